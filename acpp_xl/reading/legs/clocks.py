"""Find which clock a table's times and dates are on, and move legs between UTC and their airports' clocks."""

from __future__ import annotations

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from acpp_xl.model.clock import DAY, Calendar
from acpp_xl.model.expansion import UNDATED_CLOCKS, time_zone, utc_offset
from acpp_xl.model.geography import zone_of
from acpp_xl.model.input_columns import ARR, DEP, DEP_OFFSET
from acpp_xl.model.legs import Entry
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.spelling import words
from acpp_xl.model.text import Text
from acpp_xl.model.timetable import calendar_days
from acpp_xl.reading.legs.entries import LegRows, days_later
from acpp_xl.reading.roles import shapes
from acpp_xl.reading.roles.assignment import Assignment
from acpp_xl.reading.roles.time_roles import utc_twin
from acpp_xl.reading.roles.vocabulary import Word
from acpp_xl.reading.tables.rows import InputTable, filled_rows

_MIXED_CLOCKS = Text(
    "One of Dep and Arr is headed as UTC and the other as local. Give both on one clock, or both local.",
    "Entre Salida y Llegada, una figura como UTC y la otra como local. Use un mismo reloj, o ambas locales.",
)
_LOCAL_AS_ONE_CLOCK = Text(
    "The header says local and the airports lie in several time zones, but times were read on one clock. Set the rule "
    '"Times" to local.',
    "El encabezado dice local y los aeropuertos están en varias zonas, pero se leyó con un solo reloj. Ponga la regla "
    '"Horas" en "local".',
)


def title_clock(table: InputTable) -> Word | None:
    """Return the clock that a line above the header names: "All times in UTC"."""
    above = takewhile(lambda filled: filled[0] < table.header_row, filled_rows(table.grid))
    lines = [cell.casefold() for _, cells in above for cell in cells.values() if isinstance(cell, str)]
    # "Printed 10:32 UTC" and "UTC-5" say nothing of the kind.
    plain = [line for line in lines if len(line) < 200 and not re.search(r"(utc|gmt) ?[-+] ?\d", line)]
    said = {word for line in plain if {"times", "horas", "horarios"} & set(words(line)) for word in words(line)}
    utc, local = bool(said & {"utc", "gmt", "zulu"}), bool(said & {"local", "locales", "locais"})
    return None if utc == local else Word.UTC if utc else Word.LOCAL


def _offset(local: int, utc: object, airport: str) -> int | None:
    if (minute := shapes.minute_of(utc)) is None:
        return None
    ahead = (local - minute) % DAY
    if 12 * 60 <= ahead <= 14 * 60:  # +13 and -11 show the same time of day
        zone = time_zone(zone_of(airport, {}) or "UTC")
        published = zone.utcoffset(dt.datetime.combine(UNDATED_CLOCKS, dt.time()))
        return ahead - DAY if published and published.days < 0 else ahead
    return ahead if ahead < 12 * 60 else ahead - DAY


def _add_offsets(assignment: Assignment, legs: LegRows) -> bool:
    """Give local times the offsets that UTC columns beside them show, and return whether they show any."""
    dep, arr = utc_twin(assignment, DEP), utc_twin(assignment, ARR)
    if not (dep and arr) or any(entry.dep_utc_offset is not None for entry in legs.entries):
        return False
    offsets = [
        (_offset(e.dep, dep.cells.get(e.row), e.origin), _offset(e.arr, arr.cells.get(e.row), e.destination))
        for e in legs.entries
    ]
    found = {offset for pair in offsets for offset in pair}
    if any(offset is None or offset % 15 for offset in found):
        return False
    by_airport = defaultdict(set)
    for entry, pair in zip(legs.entries, offsets, strict=True):
        for code, offset in zip((entry.origin, entry.destination), pair, strict=True):
            by_airport[code].add(offset or 0)
    if any(seen - {min(seen), min(seen) + 60} for seen in by_airport.values()):  # more than summer time
        return False
    if len(found) > 1:
        pairs = zip(legs.entries, offsets, strict=True)
        legs.entries = [replace(entry, dep_utc_offset=one, arr_utc_offset=other) for entry, (one, other) in pairs]
    return True


def _stated_offsets(entries: Sequence[Entry]) -> set[int | None]:
    return {offset for entry in entries for offset in (entry.dep_utc_offset, entry.arr_utc_offset)}


def _note_utc(table: InputTable, legs: LegRows, clock: Word | None) -> None:
    """Note whether the times are UTC: by `clock`, or by a Z in every cell, which then is no offset."""
    offsets = _stated_offsets(legs.entries)
    stamped = offsets == {0} and clock is not Word.LOCAL and not table.cells(DEP_OFFSET)
    if stamped:
        legs.entries = [replace(entry, dep_utc_offset=None, arr_utc_offset=None) for entry in legs.entries]
    legs.utc_times = stamped or (clock is Word.UTC and offsets == {None})


def crosses_unstated_zones(entries: Sequence[Entry]) -> bool:
    """Tell whether the airports lie in several time zones, and no entry states an offset."""
    codes = {code for entry in entries for code in (entry.origin, entry.destination)}
    return _stated_offsets(entries) == {None} and len({zone_of(code, {}) for code in codes} - {None}) > 1


def settle_clocks(assignment: Assignment, rules: Rules, legs: LegRows, is_template: bool) -> None:
    """Note in `legs` whether the times are UTC, and whether the days are counted on the other clock."""
    table, dep, arr = assignment.table, assignment.get(DEP), assignment.get(ARR if legs.has_arrivals else DEP)
    if not (dep and arr and legs.entries):
        return
    said = {dep.words.clock, arr.words.clock} - {None}
    if len(said) > 1:
        table.log.ask(_MIXED_CLOCKS, table.place(table.header_row, ARR.key))
        return
    clock = said.pop() if said else title_clock(table)
    _note_utc(table, legs, clock)
    day = assignment.day_column
    if day and not dep.looks(shapes.date_and_time) and (legs.utc_times or clock):
        legs.days_on_other_clock = day.words.clock is (Word.LOCAL if legs.utc_times else Word.UTC)
    # In the template, times are edited and the planner's own UTC columns go stale.
    if legs.utc_times or (not is_template and _add_offsets(assignment, legs)):
        return
    if clock is Word.LOCAL and rules.times != "local" and crosses_unstated_zones(legs.entries):
        table.log.warn(_LOCAL_AS_ONE_CLOCK, table.place(table.header_row, DEP.key))


def zone_ahead(zone: str, utc_minute: int) -> int:
    """Return the minutes by which a zone is ahead of UTC at a minute of UTC."""
    moment = dt.datetime.fromordinal(utc_minute // DAY).replace(tzinfo=dt.UTC) + dt.timedelta(minutes=utc_minute % DAY)
    return (moment.astimezone(time_zone(zone)).utcoffset() or dt.timedelta()) // dt.timedelta(minutes=1)


def _moved(entry: Entry, days: int) -> Entry:
    calendar = {key: getattr(entry, key) for key in ("date", "weekdays", "first_date", "last_date")}
    return replace(entry, **days_later(calendar, days)) if days else entry


def _by_offsets(entry: Entry, zones: Mapping[str, str]) -> Iterator[tuple[Entry, int, int]]:
    """Yield an entry with its airports' offsets from UTC. A period is cut where the clocks change."""

    def offsets(day: int) -> tuple[int, int]:
        leaves = day * DAY + entry.dep
        lands = leaves + (entry.arr - entry.dep) % DAY
        return zone_ahead(zones[entry.origin], leaves), zone_ahead(zones[entry.destination], lands)

    return _cut_where_offsets_change(entry, offsets)


def _cut_where_offsets_change(
    entry: Entry, offsets: Callable[[int], tuple[int, int]]
) -> Iterator[tuple[Entry, int, int]]:
    days = calendar_days(entry) if entry.date or entry.first_date else []
    runs = [(found, list(run)) for found, run in groupby(days or [UNDATED_CLOCKS.toordinal()], offsets)]
    for found, run in runs:
        first, last = dt.date.fromordinal(run[0]), dt.date.fromordinal(run[-1])
        yield replace(entry, first_date=first, last_date=last) if len(runs) > 1 else entry, *found


def on_local_clocks(entry: Entry, zones: Mapping[str, str]) -> Iterator[Entry]:
    """Convert an entry in UTC to local times that state their offsets."""
    for part, leaving, landing in _by_offsets(entry, zones):
        days, dep = divmod(entry.dep + leaving, DAY)
        local = replace(part, dep=dep, arr=(entry.arr + landing) % DAY, dep_utc_offset=leaving, arr_utc_offset=landing)
        left = None if entry.actual_dep is None else entry.actual_dep + dep - entry.dep
        landed = None if entry.actual_arr is None else (entry.actual_arr + landing) % DAY
        yield _moved(replace(local, actual_dep=left, actual_arr=landed), days)


def with_local_arrival(entry: Entry, minutes: int, zones: Mapping[str, str]) -> Iterator[Entry]:
    """Give an entry with a local Dep the local Arr that lies these minutes later."""

    def offsets(day: int) -> tuple[int, int]:
        local, leaving, landing = day * DAY + entry.dep, entry.dep_utc_offset, entry.arr_utc_offset
        leaving = utc_offset(zones[entry.origin], local, Calendar.DATED) if leaving is None else leaving
        return leaving, zone_ahead(zones[entry.destination], local - leaving + minutes) if landing is None else landing

    for part, leaving, landing in _cut_where_offsets_change(entry, offsets):
        yield replace(part, arr=(entry.dep + minutes + landing - leaving) % DAY)


def with_days_on_its_clock(entry: Entry, zones: Mapping[str, str], utc_times: bool) -> Iterator[Entry]:
    """Move an entry's days onto the clock of its times, where one is local and the other UTC."""
    for part, leaving, _ in _by_offsets(entry, zones):
        yield _moved(part, -((entry.dep + (leaving if utc_times else -leaving)) // DAY))
