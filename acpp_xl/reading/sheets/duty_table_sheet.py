"""The planner's own duty limits, by report time and sectors, from the Duty table sheet or from TOML."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from acpp_xl.model.clock import DAY, clock
from acpp_xl.model.input_columns import FLEET, ColumnKind, InputColumn, input_column
from acpp_xl.model.problems import Place
from acpp_xl.model.rules.presets import PRESETS
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.rules.tables import OWN_TABLE, DutyBand, DutyTable
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import times, values
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.rules.own_tables import band_key, tables_to_write
from acpp_xl.reading.rules.rule_values import duty_limit
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows
from acpp_xl.reading.tables.rows import InputTable

# The limits follow in columns headed 1, 2, 3... sectors. A last header such as 7+ also holds for more.
DUTY_TABLE_COLUMNS = (
    input_column(
        "first", ColumnKind.CLOCK, ("Report from", "Presentación desde"),
        ("The band's first local report time.", "Primera hora local de presentación de la franja."),
        "from, first, start, desde, report, report time, presentacion", required=True,
    ),
    input_column(
        "last", ColumnKind.CLOCK, ("Report to", "Presentación hasta"),
        ("The band's last report time, included.", "Última hora de presentación de la franja, incluida."),
        "to, last, end, until, hasta",
    ),
    input_column(
        "max_flight_time", ColumnKind.DURATION, ("Max flight time", "Tiempo máximo de vuelo"),
        ("For a duty that reports in this band. May be empty.",
         "Para un servicio que se presenta en esta franja. Puede quedar vacío."),
        "flight time, tiempo vuelo",
    ),
    replace(FLEET, help=Text("Empty means every fleet.",
        "Si se deja vacío, aplica a todas las flotas."), loose=(), rare=True),
)  # fmt: skip
_SECTORS_HELP = Text(
    "Longest time from report to the last landing, with this many sectors. Empty forbids the duty.",
    "Mayor tiempo entre la presentación y el último aterrizaje, con estos sectores. Si se deja vacío, ese servicio no "
    "se permite.",
)
_EMPTY_SECTOR_COLUMNS = 10
_FIRST, _LAST, _FLIGHT_TIME, _FLEET = DUTY_TABLE_COLUMNS
_SECTORS = re.compile(
    r"(?:sectors? |sectores )?(?P<up_to>up to |hasta |<= ?|≤ ?)?(?P<first>[1-9]\d?)"
    r"(?: ?(?:-|to|or|a|o) ?(?P<last>[1-9]\d?))? ?(?P<more>\+|or more|o mas)?(?: ?(?:sectors?|sectores|legs?))?"
)
_NO_SECTORS = Text(
    "The duty table needs one column of limits for each number of sectors, headed 1, 2, 3 and so on with no gap. "
    "Only the last may read like 7+.",
    "La tabla de servicio necesita una columna de límites por número de sectores, con encabezados 1, 2, 3... sin "
    "saltos. Solo la última puede ser como 7+.",
)
_NO_END = Text(
    "This band has no end. Fill in Report to, or type the band like 0500-0559.",
    "Esta franja no tiene fin. Complete Presentación hasta, o escriba la franja como 0500-0559.",
)
_GAP = Text(
    "The duty table has no band for a report at {time}, so no duty may report then.",
    "La tabla de servicio no tiene franja para una presentación a las {time}: ningún servicio puede iniciar entonces.",
)


_BAND_KEYS = ("from", "to", "limits", "max_flight_time", "open_ended")
_MOST_BANDS = 288

_OVERLAP = Text(
    "The bands {one} and {other} overlap. Both ends count, so end one band a minute before the next, like 05:59.",
    "Las franjas {one} y {other} se cruzan. Ambos extremos cuentan: termine una un minuto antes de la otra, como "
    "05:59.",
)
_TOO_MANY = Text("A duty table has 1 to {most} bands.", "Una tabla de servicio tiene de 1 a {most} franjas.")
_BAD_BAND = Text(
    'Band {number} needs from, to and limits, like from = "05:00", to = "05:59", limits = [12, 12, 11.5]. It may also '
    "have max_flight_time, and open_ended = true.",
    'La franja {number} necesita from, to y limits, como from = "05:00", to = "05:59", limits = [12, 12, 11.5]. '
    "También "
    "puede tener max_flight_time y open_ended = true.",
)


def sector_columns(headers: Mapping[int, str]) -> list[tuple[int, range, bool]]:
    """Return each column of limits: its position, the sectors that it holds for, and whether for more too."""
    found = [(position, _SECTORS.fullmatch(values.folded(header))) for position, header in headers.items()]
    return [
        (position, range(1 if m["up_to"] else int(m["first"]), int(m["last"] or m["first"]) + 1), bool(m["more"]))
        for position, m in found
        if m
    ]


def _reports(value: object) -> tuple[int, int | None]:
    halves = re.split(r" ?- ?| (?:to|a) ", values.folded(value)) if isinstance(value, str) else []
    if len(halves) == 2:
        return times.time_of_day(halves[0]), last_minute(halves[1])
    return times.time_of_day(value), None


def _bands(table: InputTable, sectors: list[tuple[int, range, bool]]) -> dict[int, DutyBand]:
    reports, lasts = table.read(_FIRST, _reports), table.read(_LAST, last_minute)
    flight_limits = table.read(_FLIGHT_TIME, limit_or_none)
    limits = []
    for position, counts, _ in sectors:
        column = InputColumn(f"sectors {position}", ColumnKind.DURATION, _FIRST.label, _FIRST.help)
        table.places[column.key] = position
        limits += [table.read(column, limit_or_none)] * len(counts)
    bands = {}
    for row, (first, last) in reports.items():
        last = lasts.get(row, last)
        if last is not None:
            bands[row] = DutyBand(first, last, tuple(found.get(row) for found in limits), flight_limits.get(row))
        elif row not in table.failed:
            table.fail(_NO_END, row, _LAST.key)
    return bands


def read_duty_tables(table: InputTable) -> dict[str | None, DutyTable]:
    """Read the duty table of each fleet. The one under None is for every fleet."""
    if not table.rows:
        return {}
    grid, log = table.grid, table.log
    sectors = sorted(sector_columns(table.headers), key=lambda column: column[1].start)
    counts = [count for _, span, _ in sectors for count in span]
    if not counts or counts != list(range(1, len(counts) + 1)) or any(more for _, _, more in sectors[:-1]):
        log.error(_NO_SECTORS, table.place(table.header_row))
        return {}
    fleets = table.read(_FLEET, values.name)
    by_fleet: dict[str | None, dict[int, DutyBand]] = defaultdict(dict)
    for row, band in _bands(table, sectors).items():
        by_fleet[fleets.get(row)][row] = band
        table.row_keys[row] = band_key(fleets.get(row), band)
    tables = {}
    for fleet, bands in by_fleet.items():
        with log.at(Place(grid.name)):
            places = [table.place(row) for row in bands]
            own = tables[fleet] = checked_table(list(bands.values()), sectors[-1][2], places)
            gaps = [band.last + 1 for band in own.bands if own.band(band.last + 1) is None]
            if gaps and not table.failed:
                log.warn(_GAP.format(time=clock(gaps[0])), Place(grid.name))
    return tables


def _write(schedule: Schedule) -> SheetRows:
    tables = tables_to_write(schedule.rules, "duty_table", schedule.duty_tables)
    bands = [(fleet, band) for fleet, table in tables.items() for band in table.bands]
    sectors = max((len(band.limits) for _, band in bands), default=_EMPTY_SECTOR_COLUMNS)
    labels = [str(count) for count in range(1, sectors + 1)]
    if any(table.open_ended for table in tables.values()):
        labels[-1] += "+"
    columns = [InputColumn(label, ColumnKind.DURATION, Text(label, label), _SECTORS_HELP) for label in labels]
    rows = [[band.first, band.last, band.max_flight_time, fleet, *band.limits] for fleet, band in bands]
    return SheetRows(rows, more_columns=columns, row_keys=[band_key(fleet, band) for fleet, band in bands])


# It has no `read`, because a rule may name it: it is read with the rules.
DUTY_TABLE_SHEET = InputSheet(
    key="duty_table",
    name=Text("Duty table", "Tabla de servicio"),
    lookalikes=("Duty limits",),
    purpose=Text(
        "Duty limits by report time and sectors. Fill it in and set the Duty table rule to workbook, or set that rule "
        "to a preset: {presets}.",
        'Límites por hora de presentación y sectores. Llénela y ponga la regla "Tabla de servicio" en "propia", o '
        "elija una tabla incluida: {presets}.",
    ).format(presets=", ".join(PRESETS)),
    columns=DUTY_TABLE_COLUMNS,
    more_columns=lambda headers: [position for position, _, _ in sector_columns(headers)],
    write=_write,
)


def _span(band: DutyBand) -> str:
    return f"{clock(band.first)}-{clock(band.last)}"


def checked_table(bands: Sequence[DutyBand], open_ended: bool, places: Sequence[Place] = ()) -> DutyTable:
    """Return the bands as a duty table, refusing bands that overlap."""
    if not 0 < len(bands) <= _MOST_BANDS:
        raise Unreadable(_TOO_MANY, most=_MOST_BANDS)
    for (_, one), (at, other) in combinations(enumerate(bands), 2):
        if one.holds(other.first) or other.holds(one.first):
            raise Unreadable(_OVERLAP, places[at] if places else None, one=_span(one), other=_span(other))
    return DutyTable(OWN_TABLE, tuple(bands), open_ended)


def limit_or_none(value: object) -> int | None:
    """Read a duty limit, or None for a dash or "none"."""
    return None if values.is_dash(value) or values.folded(value) in ("none", "ninguno") else duty_limit(value)


def last_minute(value: object) -> int:
    """Read the end of a band. One that runs to 24:00 ends with its day."""
    minute = times.time_of_day(value)
    return DAY - 1 if not minute and values.folded(value).startswith("24") else minute


def table_from_bands(given: Sequence[object]) -> DutyTable:
    """Read a duty table from TOML's array of tables. open_ended extends a last limit to more sectors."""
    bands = []
    for number, band in enumerate(given, start=1):
        if not isinstance(band, Mapping) or not set(_BAND_KEYS[:3]) <= band.keys() <= set(_BAND_KEYS):
            raise Unreadable(_BAD_BAND, number=number)
        limits = band["limits"]
        if not isinstance(limits, list | tuple) or not 0 < len(limits) < 100:
            raise Unreadable(_BAD_BAND, number=number)
        first, last = times.time_of_day(band["from"]), last_minute(band["to"])
        read = DutyBand(first, last, tuple(map(limit_or_none, limits)), limit_or_none(band.get("max_flight_time")))
        bands.append(DutyTable(OWN_TABLE, (read,), values.yes_no(band.get("open_ended", False))))
    aligned = _aligned(bands)
    return checked_table([aligned[table].bands[0] for table in bands], any(table.open_ended for table in bands))


def _aligned(tables: Collection[DutyTable]) -> dict[DutyTable, DutyTable]:
    """Give the tables one set of columns. Among open-ended tables, a closed one ends in a forbidden column."""
    open_ended = any(table.open_ended for table in tables)
    widths = [len(band.limits) + (open_ended and not table.open_ended) for table in tables for band in table.bands]
    counts = range(1, max(widths, default=0) + 1)
    return {
        table: replace(
            table,
            bands=tuple(replace(b, limits=tuple(table.limit(b.first, n) for n in counts)) for b in table.bands),
            open_ended=open_ended,
        )
        for table in tables
    }


def on_one_sheet(book: RuleBook) -> RuleBook:
    """Return the same rules, with the fleets' own tables in a form that one Duty table sheet can hold."""
    tables = (book.for_fleet(fleet).duty_table for fleet in (None, *book.by_fleet))
    aligned = _aligned({table for table in tables if table and table.name == OWN_TABLE})
    if len(aligned) < 2:
        return book
    general = book.general.duty_table
    by_fleet = {
        fleet: {**own, "duty_table": aligned[own["duty_table"]]} if own.get("duty_table") in aligned else own
        for fleet, own in book.by_fleet.items()
    }
    return replace(
        book, general=replace(book.general, duty_table=general and aligned.get(general, general)), by_fleet=by_fleet
    )
