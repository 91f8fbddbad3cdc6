"""What in a legs table is a leg and what is not: titles, totals, repeated headers and the planner's own columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import islice

from acpp_xl.model.problems import Place, column_letters
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import dates
from acpp_xl.reading.cells.days import weekday_named
from acpp_xl.reading.cells.spelling import one_letter_off, spellings, squeeze, tidy, words
from acpp_xl.reading.cells.values import folded, is_dash, number, quoted, written
from acpp_xl.reading.grid import ErrorCell
from acpp_xl.reading.problem_log import capped_warnings
from acpp_xl.reading.tables.columns import DATE, DAYS, FIRST_DATE, FLEET, LAST_DATE, LEG_COLUMNS, PERIOD, InputColumn
from acpp_xl.reading.tables.headers import Choice, describe, meanings, mostly, setting_key
from acpp_xl.reading.tables.rows import InputTable, filled_rows

_COLUMNS_EXAMINED = 100
_CORE = ("origin", "destination", "route", "dep", "arr")
_MONTH_HEADERS = ("month", "mes")
_TOTAL = re.compile(r"(?:grand |gran |sub ?-?)?(?:total|totals|totales|totais|sum|suma|soma|count)\b.*|.* total:?")
_FLIGHT_NUMBER = re.compile(r"(?:[a-z\d]{1,3}[ -]?)?\d{1,5}[a-z]?")

_SKIPPED = Text(
    'This row ("{value}") has no airports or times, and was not read as a leg.',
    'Esta fila ("{value}") no tiene aeropuertos ni horas, y no se leyó como trayecto.',
)
_DAY_HEADING = Text(
    '"{value}" seems to give the day of the legs below it. Put each leg\'s day in a Date or Days column.',
    '"{value}" parece indicar el día de los trayectos siguientes. Ponga el día de cada uno en una columna Fecha o '
    "Días.",
)
_FILLED_DOWN = Text(
    "{label} is written once for each block of rows. The empty cells were read as the value above them.",
    "{label} aparece una vez por bloque de filas. Las celdas vacías se leyeron como el valor de arriba.",
)
_NOT_USED = Text(
    'Column {column} was kept as your own. If it is {label}, give it that header or set columns.{key} = "{header}".',
    "La columna {column} se conservó como suya. Si es {label}, póngale ese encabezado o fije columns.{key} = "
    '"{header}".',
)
_DATE_WINS = Text(
    "Column {column} was kept as your own, because the legs have a Date.",
    "La columna {column} se conservó como suya, porque los trayectos tienen Fecha.",
)
_HALF_OF_DAY = Text(
    "AM and PM have a column of their own. Put them in the cells of the times, like 6:05 PM.",
    "AM y PM tienen su propia columna. Póngalos en las celdas de las horas, como 6:05 p. m.",
)
_DAY_OF_MONTH = Text(
    'Column {column} could hold weekdays or days of the month. Head it "Days" for weekdays, or type whole dates.',
    'La columna {column} puede tener días de la semana o del mes. Llámela "Días" si son de la semana, o escriba '
    "fechas.",
)
_DAY_COLUMNS = Text(
    "The weekdays seem to have a column each. Put them in one Days column, like 12345.., or set columns.days = none "
    "to read the legs as one typical day.",
    "Los días de la semana parecen tener una columna cada uno. Póngalos en una sola columna Días, como 12345.., o "
    "fije columns.days = none para leer los trayectos como un día típico.",
)


def _names_a_day(cell: object) -> bool:
    first_word = next(iter(words(written(cell)[:40])), "")
    return bool(dates.readings(cell)) or (len(first_word) > 2 and bool(weekday_named(first_word)))


def drop_other_rows(table: InputTable) -> None:
    """Leave only rows that are legs, or that may be legs with something missing."""
    known = set(table.places.values())
    core = {table.places[key] for key in _CORE if key in table.places}
    airports = core - {table.places["dep"], table.places["arr"]}
    flight = table.places["flight"]
    above = [cells for row, cells in islice(filled_rows(table.grid), 200) if row <= table.header_row]
    header = {position: squeeze(written(above[-1].get(position, ""))) for position in known}
    others, notes = [], []
    for row, cells in table.rows.items():
        # A leg's departure has a digit, which is the quick way to pass nearly every row.
        departure = cells.get(table.places["dep"])
        if core <= cells.keys() and not (isinstance(departure, str) and not departure[0].isdigit()):
            continue
        texts = {at: folded(cell) for at, cell in cells.items() if not is_dash(cell) and str(cell).strip("-=_|+: ")}
        in_core = [texts[position] for position in core & texts.keys()]
        totals = [position for position, text in texts.items() if _TOTAL.fullmatch(text)]
        whole_route = airports <= texts.keys() - set(totals)
        total = totals and not whole_route and (totals[0] == min(texts) or not _is_flight(cells.get(flight)))
        repeated = cells in above or all(
            squeeze(texts.get(position, "")) == header[position]
            or any(c.key == key for c, _ in meanings(texts.get(position, "")))
            for key, position in table.places.items()
        )
        # A lone sum under Dep or Arr is no leg, but a lone airport may be the start of one.
        started = len(in_core) > 1 or any(len(texts[position]) <= 8 for position in airports & texts.keys())
        if total or repeated or not known & texts.keys() or texts[min(texts)].startswith("# "):
            others.append(row)
        elif not (started or _is_flight(cells.get(flight))):
            others.append(row)
            notes.append((row, next(iter(cells.values()))))
    table.drop(others)
    dated, last_leg = any(map(table.cells, (DATE, DAYS, FIRST_DATE, PERIOD))), max(table.rows, default=0)
    for row, cell in notes:
        if not dated and row < last_leg and _names_a_day(cell):
            table.log.error(_DAY_HEADING.format(value=quoted(cell)), table.place(row))
    table.log.warnings += capped_warnings((_SKIPPED.format(value=quoted(c)), table.place(row)) for row, c in notes)


def _is_flight(cell: object) -> bool:
    return isinstance(cell, ErrorCell) or bool(_FLIGHT_NUMBER.fullmatch(folded(cell)))


def filled_down(table: InputTable, column: InputColumn) -> dict[int, object]:
    """A column's cells, with the gaps filled where it is plain that merged cells have lost their merging."""
    cells = table.cells(column)
    gaps = len(table.rows) - len(cells)
    in_blocks = len(set(cells.values())) == len(cells) <= gaps and next(iter(table.rows)) in cells
    if not gaps or not in_blocks:
        return cells
    table.log.warn(_FILLED_DOWN.format(label=column.label), table.place(min(cells), column.key))
    above = None
    return {row: (above := cells.get(row, above)) for row in table.rows}


def settle_calendar_columns(table: InputTable, chosen: Mapping[str, Choice]) -> None:
    """Beside a Date, a column such as Weekday or Valid to is a remark. Without one, no sign of days is passed over."""
    own = {position: header for position, header in table.headers.items() if position not in table.places.values()}
    if table.cells(DATE):
        for column in (DAYS, FIRST_DATE, LAST_DATE, PERIOD):
            position = table.places.get(column.key)
            if not position or column.key in chosen:
                continue
            if column is not PERIOD and squeeze(table.headers[position]) in spellings(column.label):
                continue
            if column in (FIRST_DATE, LAST_DATE):
                table.log.warn(_DATE_WINS.format(column=describe(table, position)), _header(table, position))
            del table.places[column.key]
    elif DAYS.key not in table.places and not chosen.keys() & {DAYS.key, DATE.key}:
        by_day = [position for position, header in own.items() if weekday_named(squeeze(header))]
        if len(by_day) >= 5:
            table.log.error(_DAY_COLUMNS, _header(table, by_day[0]))
        for position, header in own.items():
            if squeeze(header) in ("day", "dia") and table.raw.get(position):
                table.places[DAYS.key] = position
    position = table.places.get(DAYS.key)
    if position and DAYS.key not in chosen and squeeze(table.headers[position]) in ("day", "dia"):
        numbers = [number(cell) or 99 for cell in set(table.cells(DAYS).values()) if cell != table.headers[position]]
        beside_a_month = any(squeeze(header) in _MONTH_HEADERS for header in own.values())
        if numbers and (0 if beside_a_month else 7) < max(numbers) <= 31:
            table.log.error(_DAY_OF_MONTH.format(column=describe(table, position)), _header(table, position))
            del table.places[DAYS.key]


def _header(table: InputTable, position: int) -> Place:
    return Place(table.grid.name, table.header_row, position)


def _likely_meanings(table: InputTable, position: int, filled: set[str]) -> Iterator[InputColumn]:
    header = table.headers.get(position, "")
    for column in LEG_COLUMNS:
        if any(len(name) > 4 and one_letter_off(squeeze(header), name) for name in spellings(column.label)):
            yield column
    for column, _ in meanings(header):
        # In the template an empty column of ours wins over the planner's, which would then go unread in silence.
        if column is FLEET or (column.key in table.places and column not in (DATE, DAYS, FIRST_DATE, LAST_DATE)):
            yield column
    if not filled & {DATE.key, DAYS.key, FIRST_DATE.key, PERIOD.key}:
        if mostly(table, position, dates.readings) or squeeze(header) in _MONTH_HEADERS:
            yield DATE
        elif any(column is DAYS for column, _ in meanings(header)) or mostly(table, position, _like_days):
            yield DAYS


def _like_days(cell: object) -> bool:
    return _names_a_day(cell) or bool(re.fullmatch(r"[1-7.]{7}", folded(cell)))


def _examine(table: InputTable, position: int, chosen: Mapping[str, Choice]) -> None:
    """Speak up where a column of the planner's seems to hold something that the legs need."""
    if position - 1 in (table.places["dep"], table.places["arr"]):
        clocks = table.shown(position - 1)
        both = (f"{folded(clocks.get(row))} {folded(cell)}" for row, cell in table.shown(position).items())
        if any(re.fullmatch(r"(0?[1-9]|1[01])[:.h]?\d\d p\.? ?m\.?", text) for text in both):
            table.log.error(_HALF_OF_DAY, _header(table, position))
    filled = {key for key, at in table.places.items() if table.raw.get(at)}
    for column in _likely_meanings(table, position, filled):
        if column.key not in filled and column.key not in chosen:
            name = quoted(tidy(table.headers.get(position, "")) or column_letters(position))
            text = _NOT_USED.format(
                column=describe(table, position), label=column.label, key=setting_key(column), header=name
            )
            table.log.warn(text, _header(table, position))
            return


def own_columns(table: InputTable, chosen: Mapping[str, Choice]) -> dict[str, dict[int, object]]:
    """The planner's own columns, under headers that no later reading will take for ours."""
    own: dict[str, dict[int, object]] = {}
    taken: set[str] = set()
    copies: Counter[str] = Counter()
    labels = {name for column in LEG_COLUMNS for name in spellings(column.label)}
    for position in sorted({*table.headers, *table.raw} - set(table.places.values())):
        cells = table.shown(position)
        header = tidy(table.headers.get(position, ""))
        if not cells and not header:
            continue
        if cells and len(own) < _COLUMNS_EXAMINED:
            _examine(table, position, chosen)
        refused = any(column.key in chosen and not chosen[column.key].name for column, _ in meanings(header))
        stem = header or f"({column_letters(position)})"
        name, copy = stem, 1
        while name.casefold() in taken or (copy == 1 and (refused or squeeze(name) in labels)):
            copy = max(copy, copies[stem]) + 1
            name, copies[stem] = f"{stem} ({copy})", copy
        taken.add(name.casefold())
        own[name] = {row: str(cell) or None if isinstance(cell, ErrorCell) else cell for row, cell in cells.items()}
    return own
