"""Read the cells of a table of legs as entries, and write entries as the Legs sheet."""

from __future__ import annotations

import datetime as dt
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from acpp_xl.model import input_columns as columns
from acpp_xl.model.clock import DAY, clock, nearest_shift
from acpp_xl.model.input_columns import (
    ARR,
    DEP,
    DESTINATION,
    FLEET,
    LEG_COLUMNS,
    ORIGIN,
    UTC_MARK,
    CarriedColumns,
    SourceColumn,
)
from acpp_xl.model.legs import Entry
from acpp_xl.model.problems import Place
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import name_key, words
from acpp_xl.model.text import Text
from acpp_xl.model.timetable import is_open_ended
from acpp_xl.reading.cells import dates, times, values
from acpp_xl.reading.cells.actuals import ScheduledTimes
from acpp_xl.reading.cells.days import DaysReader
from acpp_xl.reading.cells.times import Moment, Style
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.legs.actual_columns import TIME_COLUMNS, at_offset, read_cancelled, read_moments
from acpp_xl.reading.legs.other_rows import filled_down
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows, cell_of
from acpp_xl.reading.tables.rows import InputTable

_MOST_LANDINGS = 50
_HOURS = frozenset({"h", "hrs", "hours", "horas"})
_MINUTES = frozenset({"min", "mins", "minutes", "minutos"})

_NO_DAY = Text(
    "This leg has no Date or Days, and other legs have. Fill it in.",
    "Este trayecto no tiene Fecha ni Días, y otros sí. Complételo.",
)
_UNDATED = Text(
    "This leg has Days alone, and other legs have a period. Give it a First date and a Last date too.",
    "Este trayecto solo tiene Días, y otros tienen un periodo. Póngale también Primera fecha y Última fecha.",
)
_HALF_PERIOD = Text(
    "A period needs both a First date and a Last date. Fill in the other.",
    "Un periodo necesita Primera fecha y Última fecha. Complete la que falta.",
)
_BACKWARDS = Text(
    "The Last date, {last}, is before the First date, {first}. Mend one of them.",
    "La Última fecha, {last}, es anterior a la Primera fecha, {first}. Corrija una de las dos.",
)
_DATE_AND_MORE = Text(
    "This leg has the Date {date}, and also Days or a period that say otherwise. Keep one or the other.",
    "Este trayecto tiene la Fecha {date}, y además Días o un periodo que dicen otra cosa. Deje solo uno.",
)
_TWO_DATES = Text(
    "The departure is on {dep}, but the Date is {date}. Mend one of them.",
    "La salida es el {dep}, pero la Fecha es {date}. Corrija una de las dos.",
)
_FAR_DEPARTURE = Text(
    "A departure may be on its Date or, like 25:10, the day after. Type its own date and time.",
    "Una salida puede ser en su Fecha o, como 25:10, al día siguiente. Escriba su propia fecha y hora.",
)
_NO_DURATION = Text(
    "The duration is missing, and the table has no Arr. Type it like 1:30.",
    "Falta la duración, y la tabla no tiene Llegada. Escríbala como 1:30.",
)
_DOTTED_DURATION = Text(
    '"{value}" could be hours and minutes, or decimal hours. Type it like 1:30.',
    '"{value}" puede ser horas y minutos, u horas decimales. Escríbalo como 1:30.',
)


@dataclass
class LegRows:
    """The legs that could be read, and what the later checks need to know of their source."""

    sheet: str
    entries: list[Entry] = field(default_factory=list)
    extra_headers: tuple[str, ...] = ()
    notes: CarriedColumns = field(default_factory=lambda: CarriedColumns((), {}))  # own cells on rows with no leg
    places: Mapping[str, int] = field(default_factory=dict)
    arrival_days: dict[int, int] = field(default_factory=dict)  # by row, where the source says: 1 for 00:20+1
    lost_flights: set[str] = field(default_factory=set)  # of rows that could not be read
    row_count: int = 0  # good and bad
    has_arrivals: bool = True  # or else durations, in the place of Arr
    utc_times: bool = False
    days_on_other_clock: bool = False  # local dates beside UTC times, or the reverse
    source_columns: tuple[SourceColumn, ...] = ()
    imported_columns: tuple[SourceColumn, ...] = ()
    grid: Grid | None = None
    header_row: int = 0

    def place(self, row: int, key: str) -> Place:
        return Place(self.sheet, row, self.places.get(key))


def _one_spelling(names: dict[int, str]) -> dict[int, str]:
    usual: dict[str, str] = {}
    spelling = {name: usual.setdefault(name_key(name), name) for name, _ in Counter(names.values()).most_common()}
    return {row: spelling[name] for row, name in names.items()}


def _header(table: InputTable, column: columns.InputColumn) -> str:
    return table.headers.get(table.places.get(column.key, 0), "")


def _offsets(table: InputTable, column: columns.InputColumn) -> dict[int, int]:
    both = {cell for end in (columns.DEP_OFFSET, columns.ARR_OFFSET) for cell in table.cells(end).values()}
    return table.read(column, times.offset_reader(both, _header(table, column)))


def _durations(table: InputTable, column: columns.InputColumn, styles: frozenset[Style]) -> dict[int, int]:
    """Read durations. Bare numbers are all minutes or all hours: by the header, or as legs last 5 min to 20 h."""
    cells = table.cells(column)
    bare = {cell: amount for cell in set(cells.values()) if (amount := values.number(cell)) is not None}
    said = set(words(_header(table, column)))
    in_minutes = times.minutes if column is columns.FLIGHT_TIME else times.short_span
    says_hours = said & _HOURS and not said & {"mm", *_MINUTES}  # "h:mm" is a format
    says_minutes = said & _MINUTES and not said & _HOURS
    like_minutes = column is columns.GROUND_TIME or all(n >= 5 and n.is_integer() for n in bare.values())
    if says_minutes or (like_minutes and not says_hours) or any(amount > 20 for amount in bare.values()):
        return table.read(column, in_minutes)
    decimals = {cell: found[1] for cell in bare if (found := re.fullmatch(r"\d+[.,](\d\d?)", values.written(cell)))}
    could_be_minutes = all(digits < "6" for digits in decimals.values())
    like_clocks = Style.DOTTED in styles or any(len(digits) == 2 and digits != "25" for digits in decimals.values())

    def hours(cell: object) -> int:
        if cell in decimals and could_be_minutes and like_clocks:
            raise Unreadable(_DOTTED_DURATION, value=values.quoted(cell))
        return times.limit(cell) if cell in bare else in_minutes(cell)

    return table.read(column, hours)


def _plain_fields(table: InputTable, styles: frozenset[Style]) -> dict[str, Mapping[int, Any]]:
    fleets = filled_down(table, columns.FLEET)
    if fleets:
        table.require(columns.FLEET, fleets)
    fields: dict[str, Mapping[int, Any]] = {
        "flight": table.read(columns.FLIGHT, values.label),
        "fleet": _one_spelling(table.read(columns.FLEET, values.name, fleets)),
        "landings": table.read(columns.LANDINGS, lambda cell: values.count(cell, 1, _MOST_LANDINGS)),
        "flight_minutes": _durations(table, columns.FLIGHT_TIME, styles),
        "ground_minutes": _durations(table, columns.GROUND_TIME, styles),
        "international": table.read(columns.INTERNATIONAL, values.international),
        "tail": _one_spelling(table.read(columns.TAIL, values.name)),
        "manual_crew": table.read(columns.MANUAL_CREW, values.label),
        "dep_utc_offset": _offsets(table, columns.DEP_OFFSET),
        "arr_utc_offset": _offsets(table, columns.ARR_OFFSET),
        "cancelled": read_cancelled(table),
    }
    if columns.ROUTE.key in table.places:
        routes = table.read(replace(columns.ROUTE, required=True), values.route)
        fields["origin"] = {row: stops[0] for row, stops in routes.items()}
        fields["destination"] = {row: stops[-1] for row, stops in routes.items()}
        fields["landings"] = {row: len(s) - 1 for row, s in routes.items() if len(s) > 2} | dict(fields["landings"])
    else:
        fields["origin"] = table.read(columns.ORIGIN, values.airport)
        fields["destination"] = table.read(columns.DESTINATION, values.airport)
    return fields


def calendar_fields(
    table: InputTable, moments: Mapping[str, dict[int, Moment]], rules: Rules
) -> dict[str, dict[int, Any]]:
    dated = (columns.DATE, columns.FIRST_DATE, columns.LAST_DATE)
    cells = {column.key: table.cells(column) for column in (*dated, columns.DAYS)}
    if columns.PERIOD.key in table.places:
        periods = table.read(columns.PERIOD, dates.period)
        for end, column in enumerate((columns.FIRST_DATE, columns.LAST_DATE)):
            cells[column.key] = {row: ends[end] for row, ends in periods.items()}
            table.places[column.key] = table.places[columns.PERIOD.key]
    in_times = {key: {row: m.date for row, m in found.items() if m.date} for key, found in moments.items()}
    used = [column for column in (*dated, columns.DAYS) if cells[column.key]]
    if used in ([columns.DATE], [columns.DAYS]) and not in_times["dep"]:
        cells[used[0].key] = filled_down(table, used[0])
    reader = table.date_reader({**{column.key: cells[column.key] for column in dated}, **in_times}, rules.date_order)
    fields: dict[str, dict[int, Any]] = {c.key: table.read(c, reader, cells[c.key]) for c in dated}
    days = cells[columns.DAYS.key]
    fields[columns.DAYS.key] = table.read(columns.DAYS, DaysReader(days.values(), _header(table, columns.DAYS)), days)
    for column in TIME_COLUMNS:
        for row, date in table.read(replace(column, required=False), reader, in_times[column.key]).items():
            moments[column.key][row] = replace(moments[column.key][row], date=date)
    return fields


def _settle_day(leg: dict[str, Any], dep: Moment) -> None:
    """Make the row's day that of its departure, and refuse days that contradict each other."""
    if isinstance(dep.date, dt.date):
        if not 0 <= (dep.date - leg.get("date", dep.date)).days <= 1:
            raise Unreadable(_TWO_DATES, dep=dep.date, date=leg["date"])
        leg["date"] = dep.date
    first, last = leg.get("first_date"), leg.get("last_date")
    if date := leg.get("date"):
        if first or last or leg.pop("weekdays", (date.isoweekday(),)) != (date.isoweekday(),):
            raise Unreadable(_DATE_AND_MORE, date=date)
    elif bool(first) != bool(last):
        raise Unreadable(_HALF_PERIOD)
    elif first and last and last < first:
        raise Unreadable(_BACKWARDS, first=first, last=last)
    if dep.days not in (0, 1):
        raise Unreadable(_FAR_DEPARTURE)
    if dep.days:
        leg.update(days_later(leg, dep.days))


def days_later(leg: Mapping[str, Any], days: int) -> dict[str, Any]:
    """Return an entry's dates and weekdays, moved by some days."""
    moved = {key: leg[key] + dt.timedelta(days) for key in ("date", "first_date", "last_date") if leg.get(key)}
    if leg.get("weekdays"):
        moved["weekdays"] = tuple(sorted((day - 1 + days) % 7 + 1 for day in leg["weekdays"]))
    return moved


def _check_one_calendar(table: InputTable, entries: list[Entry]) -> None:
    """Refuse rows with no day among rows that have one. Days alone may stand beside single dates."""
    dated, has_periods = any(entry.date for entry in entries), any(entry.first_date for entry in entries)
    if dated or has_periods or any(entry.weekdays for entry in entries):
        key = "date" if (dated or has_periods) and "date" in table.places else "weekdays"
        for entry in filter(is_open_ended, entries):
            if has_periods or not entry.weekdays:
                table.fail(_UNDATED if entry.weekdays else _NO_DAY, entry.row, key)


def _settle_times(leg: dict[str, Any], moments: Sequence[Moment | None], row: int, legs: LegRows) -> None:
    """Give a row its day, and its scheduled and actual times. Note its arrival's day, where it states one."""
    dep, arr, left, landed = moments
    assert dep
    # Where times are local, validation moves such an arrival onto its own airport's clock.
    arr = arr or Moment((dep.minute + leg["stated_minutes"]) % DAY, utc_offset=0 if dep.utc_offset == 0 else None)
    _settle_day(leg, dep)
    if isinstance(arr.date, dt.date) and "date" in leg:
        legs.arrival_days[row] = (arr.date - leg["date"]).days + arr.days
    elif arr.days:
        legs.arrival_days[row] = arr.days - dep.days
    leg["dep"], leg["arr"] = dep.minute, arr.minute
    leaving, landing = (
        leg.setdefault("dep_utc_offset", dep.utc_offset),
        leg.setdefault("arr_utc_offset", arr.utc_offset),
    )
    if left or landed:
        scheduled = ScheduledTimes(
            leg.get("date"), dep.minute, arr.minute, legs.arrival_days.get(row) or None, dep.days
        )
        leg["actual_dep"], leg["actual_arr"] = scheduled.actual(at_offset(left, leaving), at_offset(landed, landing))


def read_entries(table: InputTable, rules: Rules, own: Sequence[Mapping[int, object]], legs: LegRows) -> None:
    """Add to `legs` an entry for each row that can be read. `own` has the cells of the planner's own columns."""
    moments, styles = read_moments(table, has_arrivals=legs.has_arrivals)
    fields: dict[str, Mapping[int, Any]] = {**calendar_fields(table, moments, rules)}
    if table.log.questions:  # with the order of its dates open, a row's other faults may be none
        return
    fields |= _plain_fields(table, styles)
    if not legs.has_arrivals:
        lengths = replace(columns.DURATION, key=ARR.key)
        fields["stated_minutes"] = _durations(table, lengths, styles)
        for row in table.rows.keys() - table.cells(lengths).keys():
            table.fail(_NO_DURATION, row, ARR.key)
    filled = [(key, found) for key, found in fields.items() if found]
    for row in table.rows:
        if row in table.failed:
            continue
        leg = {key: found[row] for key, found in filled if row in found}
        try:
            _settle_times(leg, [moments[column.key].get(row) for column in TIME_COLUMNS], row, legs)
        except Unreadable as fault:
            table.fail(fault.text, row)
            continue
        legs.entries.append(Entry(row=row, extras=tuple([cells.get(row) for cells in own]), **leg))
    _check_one_calendar(table, legs.entries)
    legs.entries = [entry for entry in legs.entries if entry.row not in table.failed]
    legs.lost_flights = {fields["flight"].get(row, "").casefold() for row in table.failed}


def legs_headers(schedule: Schedule) -> dict[str, Text]:
    """Return each column's header. UTC times say so, or a later `times = local` would take them for local ones."""
    headers = {column.key: column.label for column in LEG_COLUMNS}
    for column in (DEP, ARR) if schedule.utc_times else ():
        headers[column.key] = Text(column.label.en + UTC_MARK, column.label.es + UTC_MARK)
    return headers


def _cell(entry: Entry, column: columns.InputColumn) -> object:
    """Return an entry's cell. An actual departure states its day only where Dep would suggest another."""
    if column is not columns.ACTUAL_DEP or entry.actual_dep is None:
        return cell_of(entry, column)
    days, minute = divmod(entry.actual_dep, DAY)
    return minute if entry.dep + nearest_shift(entry.dep, minute) == entry.actual_dep else f"{clock(minute)}{days:+}"


def _write(schedule: Schedule) -> SheetRows:
    entries = schedule.entries
    airports = sorted({code for entry in entries for code in (entry.origin, entry.destination)})
    return SheetRows(
        [[*(_cell(entry, column) for column in LEG_COLUMNS), *entry.extras] for entry in entries],
        labels=legs_headers(schedule),
        own_headers=schedule.extra_headers,
        choices={FLEET.key: schedule.fleets, ORIGIN.key: airports, DESTINATION.key: airports},
        sources=[Place(schedule.legs_sheet, entry.row) for entry in entries],
    )


LEGS_SHEET = InputSheet(
    key="legs", name=Text("Legs", "Trayectos"), columns=LEG_COLUMNS, write=_write, always_shown=True
)
