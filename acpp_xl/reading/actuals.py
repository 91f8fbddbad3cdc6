"""Fill a schedule's actual times and cancellations from another export, matched by flight, date and From."""

from __future__ import annotations

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from acpp_xl.model.clock import DAY, Calendar, nearest_shift
from acpp_xl.model.geography import zone_of
from acpp_xl.model.legs import Entry
from acpp_xl.model.problems import Place
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.model.timetable import departures, flight_key, on_date
from acpp_xl.reading.assembly import checked_again
from acpp_xl.reading.cells.actuals import ScheduledTimes
from acpp_xl.reading.cells.times import Moment
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.legs.actuals_table import Report, Reports, read_reports
from acpp_xl.reading.legs.clocks import zone_ahead
from acpp_xl.reading.problem_log import ProblemLog, Unreadable, capped_warnings
from acpp_xl.reading.roles.vocabulary import Word

_NUMBER = re.compile(r"([a-z]{2,3}|[a-z]\d|\d[a-z])?-?0*(\d{1,4}[a-z]?)")
_EVERY_DAY = tuple(range(1, 8))

_MATCHES_NOTHING = Text(
    "Flight {flight} from {origin}{when} matches no leg, or one that another row has matched, so this row was not "
    "used. If it was flown, add it to the legs.",
    "El vuelo {flight} desde {origin}{when} no coincide con ningún trayecto, o solo con uno que ya tomó otra fila, así "
    "que esta fila no se usó. Si operó, agréguelo a los trayectos.",
)
_ON = Text(" on {date}", " del {date}")
_UNUSED_ROWS = Text("Rows of actual times that match no leg: {rows}.", "Filas de horas reales sin trayecto: {rows}.")
_NONE_MATCHES = Text(
    "No row of actual times matches a leg by flight, date and From. Choose the export of this period.",
    "Ninguna fila de horas reales coincide con un trayecto por vuelo, fecha y Origen. Elija las de este periodo.",
)
_ELSEWHERE = Text(
    "Flight {flight} from {origin} goes to {other} here, and to {to} on the legs. Its times were taken. If it "
    "was diverted, change its To.",
    "El vuelo {flight} desde {origin} va aquí a {other}, y a {to} en los trayectos. Se tomaron sus horas. Si "
    "se desvió, cambie su Destino.",
)
_WHICH_CLOCK = Text(
    'These times are UTC, and the legs do not say which clock theirs are on. Set the rule "Times" to local or, if '
    'they are UTC too, head them "Dep (UTC)" and "Arr (UTC)".',
    'Estas horas son UTC, y los trayectos no indican si las suyas son locales o UTC. Ponga la regla "Horas" en '
    '"local" o, si también son UTC, póngales los encabezados "Salida (UTC)" y "Llegada (UTC)".',
)
_NO_ZONE = Text(
    "These times and the legs' are on different clocks, and the time zone of {code} is unknown. Give its Time zone on "
    "the Airports sheet.",
    "Estas horas y las de los trayectos usan relojes distintos, y se desconoce la zona horaria de {code}. Indíquela en "
    "la hoja Aeropuertos.",
)


def carrier_and_number(flight: str) -> tuple[str | None, str]:
    """Split a flight into its airline, if it names one, and its number without leading zeros."""
    found = _NUMBER.fullmatch(key := flight_key(flight))
    return (found[1], found[2]) if found else (None, key)


def _date_of(report: Report) -> dt.date | None:
    dates = (report.date, *(moment.date for moment in (report.left, report.landed) if moment))
    return next((date for date in dates if isinstance(date, dt.date)), None)


class _Matcher:
    """Sets an export's rows against a schedule's departures, on the schedule's clock."""

    def __init__(self, schedule: Schedule, reports: Reports) -> None:
        self._schedule, self._reports = schedule, reports
        days = {date.toordinal() + more for row in reports.rows if (date := _date_of(row)) for more in range(-2, 2)}
        self._departures: dict[tuple[str, str, int], list[Entry]] = defaultdict(list)
        for entry, day in departures(schedule.entries, dict.fromkeys(sorted(days))):
            self._departures[carrier_and_number(entry.flight)[1], entry.origin, day].append(entry)

    def _shift(self, entry: Entry, day: int, at_origin: bool, clock: Word | None, stated: int | None = None) -> int:
        """Return the minutes to add to a time of the export, at one end of a leg, to put it on the legs' clock."""
        schedule, code = self._schedule, entry.origin if at_origin else entry.destination
        theirs = 0 if stated is None and clock is Word.UTC else stated
        if theirs is None and not (clock is Word.LOCAL and schedule.utc_times):
            return 0
        if schedule.utc_times and theirs is not None:
            return -theirs
        if not schedule.utc_times and schedule.rules.for_fleet(entry.fleet).times != "local":
            if theirs == 0:
                raise Unreadable(_WHICH_CLOCK)
            return 0
        if (ahead := entry.dep_utc_offset if at_origin else entry.arr_utc_offset) is None:
            if (zone := zone_of(code, schedule.airports)) is None:
                raise Unreadable(_NO_ZONE, code=code)
            minute = day * DAY + entry.dep
            ahead = zone_ahead(zone, minute if schedule.utc_times else minute - zone_ahead(zone, minute))
        return -ahead if theirs is None else ahead - theirs

    def _on_our_clock(self, row: Report, entry: Entry, day: int, at_origin: bool) -> Moment | None:
        if (moment := row.left if at_origin else row.landed) is None:
            return None
        shift = self._shift(entry, day, at_origin, self._reports.actual_clock, moment.utc_offset)
        days, minute = divmod(moment.minute + shift, DAY)
        date = moment.date or (row.date if moment.has_day_offset else None)
        return Moment(minute, moment.days + days, date) if date else Moment(minute)

    def _distance(self, row: Report, entry: Entry, day: int) -> int | None:
        """Return how far a row's times are from a departure's, or None if it is of another date."""
        if row.date is None:
            if not (moment := self._on_our_clock(row, entry, day, row.left is not None)):
                return None
            if not isinstance(moment.date, dt.date):
                return None
            apart = abs((moment.date.toordinal() + moment.days - day) * DAY + moment.minute - entry.dep)
            return apart if apart <= DAY // 2 else None
        shift = self._shift(entry, day, True, self._reports.schedule_clock, row.dep.utc_offset if row.dep else None)
        days, dep = divmod(entry.dep - shift, DAY)
        if day + days != row.date.toordinal() + (row.dep.days if row.dep else 0):
            return None
        if row.dep:
            return abs(nearest_shift(dep, row.dep.minute))
        left = self._on_our_clock(row, entry, day, True)
        return abs(nearest_shift(entry.dep, left.minute)) if left else 0

    def _candidates(self, row: Report) -> Iterator[tuple[tuple[bool, bool, int], Entry, int]]:
        (carrier, number), date = carrier_and_number(row.flight), _date_of(row)
        for day in range(date.toordinal() - 2, date.toordinal() + 2) if date else ():
            for entry in self._departures.get((number, row.origin, day), ()):
                own = carrier_and_number(entry.flight)[0]
                if (own == carrier or None in (own, carrier)) and (
                    apart := self._distance(row, entry, day)
                ) is not None:
                    yield (own != carrier, row.destination not in (None, entry.destination), apart), entry, day

    def matches(self) -> dict[Report, tuple[Entry, int]]:
        """Match rows and departures one to one, the likeliest first."""
        pairs = [
            (misfit, row, entry, day) for row in self._reports.rows for misfit, entry, day in self._candidates(row)
        ]
        found, taken = dict[Report, tuple[Entry, int]](), set()
        for _, row, entry, day in sorted(
            pairs, key=lambda pair: (pair[0], pair[1].cancelled != bool(pair[2].cancelled))
        ):
            if row not in found and (id(entry), day) not in taken:
                found[row] = entry, day
                taken.add((id(entry), day))
        return found

    def filled(self, row: Report, entry: Entry, day: int) -> Entry:
        """Return the entry of one date with what a row says. What the row leaves empty stays as it was."""
        entry, moments = on_date(entry, day), [self._on_our_clock(row, entry, day, end) for end in (True, False)]
        if moments[0] is None and entry.actual_dep is not None:
            moments[0] = Moment(entry.actual_dep % DAY, entry.actual_dep // DAY, entry.date)
        left, landed = ScheduledTimes(entry.date, entry.dep, entry.arr).actual(*moments)
        cancelled = True if row.cancelled else False if entry.cancelled else entry.cancelled
        return replace(
            entry, actual_dep=left, actual_arr=entry.actual_arr if landed is None else landed, cancelled=cancelled
        )


def _in_runs(numbers: Sequence[int]) -> str:
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _matches_nothing(row: Report) -> Text:
    when = _ON.format(date=date) if (date := _date_of(row)) else ""
    return _MATCHES_NOTHING.format(flight=row.flight, origin=row.origin, when=when)


def _warn_of_misfits(reports: Reports, found: dict[Report, tuple[Entry, int]], log: ProblemLog) -> None:
    unused = [row for row in reports.rows if row not in found]
    listed = capped_warnings((_matches_nothing(row), row.place) for row in unused)
    log.warnings += listed
    if len(listed) < len(unused):
        rows = _in_runs([row.place.row or 0 for row in unused])
        log.warn(_UNUSED_ROWS.format(rows=rows), Place(unused[0].place.sheet))
    log.warnings += capped_warnings(
        (_ELSEWHERE.format(flight=row.flight, origin=row.origin, other=row.destination, to=own.destination), row.place)
        for row, (own, _) in found.items()
        if row.destination not in (None, own.destination)
    )


def reports_on(schedule: Schedule, grids: Sequence[Grid]) -> bool:
    """Tell whether a file has actual times or cancellations of the schedule's legs."""
    try:
        reports = read_reports(grids, schedule, log := ProblemLog())
    except Unreadable:
        return False
    try:
        return bool(log.questions or _Matcher(schedule, reports).matches())
    except Unreadable:
        return True  # only a row with the flight, From and date of a leg raises a question of clocks


def is_of_period(schedule: Schedule, grids: Sequence[Grid]) -> bool:
    """Tell whether half of an export's rows or half of the legs match. One with faults does, so that they are told."""
    try:
        reports = read_reports(grids, schedule, log := ProblemLog())
        matched = len(_Matcher(schedule, reports).matches())
    except Unreadable:
        return True
    return bool(log.questions) or matched * 2 >= min(len(reports.rows), len(schedule.legs))


def with_actuals(schedule: Schedule, grids: Sequence[Grid], *, need_bases: bool = True) -> Schedule:
    """Return the schedule with an export's actual times and cancellations. Raises InputError.

    A row with Days or a period stays as it is, and gets a row with a Date for each day that the export reports.
    """
    log, filled = ProblemLog(), defaultdict[int, list[Entry]](list)
    with log.at(Place(grids[0].name) if len(grids) == 1 else None):
        reports = read_reports(grids, schedule, log)
        found = (matcher := _Matcher(schedule, reports)).matches()
        if reports.rows and not found and not log.errors:
            raise Unreadable(_NONE_MATCHES)
        for row, (entry, day) in sorted(found.items(), key=lambda match: match[1][1]):
            with log.at(row.place):
                filled[id(entry)].append(matcher.filled(row, entry, day))
        _warn_of_misfits(reports, found, log)
    log.raise_errors(schedule.language)
    kept = [filled[id(entry)][0] if entry.date and filled[id(entry)] else entry for entry in schedule.entries]
    added = [each for entry in schedule.entries if not entry.date for each in filled[id(entry)]]
    if added and schedule.calendar is Calendar.TYPICAL_DAY:
        kept = [replace(entry, weekdays=_EVERY_DAY) for entry in kept]
    calendar = Calendar.DATED if added else schedule.calendar
    warnings = (*schedule.warnings, *log.warnings)
    return checked_again(replace(schedule, entries=(*kept, *added), calendar=calendar, warnings=warnings), need_bases)
