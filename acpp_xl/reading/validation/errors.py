"""Errors that show only when legs and rules are put together: no bases, no zone, an impossible length."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from itertools import islice

from acpp_xl.model.clock import DAY, Calendar, clock, duration
from acpp_xl.model.expansion import LONGEST_LEG
from acpp_xl.model.geography import zone_of
from acpp_xl.model.legs import Entry, Leg
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import crew_pools, split
from acpp_xl.model.text import Text
from acpp_xl.model.timetable import flight_key, is_open_ended
from acpp_xl.reading.cells.values import quoted
from acpp_xl.reading.grid import MAX_LEGS, TOO_MANY_LEGS
from acpp_xl.reading.legs.clocks import on_local_clocks, with_days_on_its_clock, with_local_arrival
from acpp_xl.reading.legs.entries import LegRows
from acpp_xl.reading.problem_log import ProblemLog, capped_warnings
from acpp_xl.reading.validation.clock_errors import clock_question, duration_question, fits_other_clock, zone_question
from acpp_xl.reading.validation.operations import check_travel, with_travel_zones

_REPEAT = Text(
    "{leg} repeats row {row}: the same flight, day, fleet, route and times. Delete one of them.",
    "{leg} repite la fila {row}: el mismo vuelo, día, flota, ruta y horas. Borre una de las dos.",
)
_OVERLAP = Text(
    "{leg} repeats row {row} on some of its days. Mend the Days or the dates, so that each day is on one row.",
    "{leg} repite la fila {row} en algunos de sus días. Corrija los Días o las fechas, para que cada día esté en una "
    "sola fila.",
)
_TOLD_APART = Text(
    '{count} {count:row is|rows are} alike in all that was read, and differ in "{header}", as rows {one} and {other} '
    "do. If that is the Date, the Days or the Fleet, choose so on the Columns sheet, or use --set "
    '"columns.date={header}" or the like. If they are the same legs listed again, set the rule "Skip bad rows" to yes.',
    '{count} {count:fila es igual|filas son iguales} en todo lo que se leyó, y difieren en "{header}", como las filas '
    "{one} y {other}. Si esa columna es la Fecha, los Días o la Flota, elíjalo en la hoja Columnas, o use --set "
    '"columns.date={header}" o similar. Si son los mismos trayectos repetidos, ponga la regla "Omitir filas con '
    'errores" en sí.',
)

_NO_BASES = Text(
    "No bases are set{whose}. Name the airports where crews live on the Rules sheet, in a rules file, or with "
    "--set bases={example}.",
    "Faltan las bases{whose}. Indique los aeropuertos donde viven las tripulaciones en la hoja Reglas, en un archivo "
    "de reglas o con --set bases={example}.",
)
_FOR_FLEET = Text(" for fleet {fleet}", " de la flota {fleet}")
_NO_ZONE = Text(
    "Times are local, and the time zone of {code} is unknown. Check the code, or give its Time zone on the Airports "
    "sheet.",
    "Las horas son locales y se desconoce la zona horaria de {code}. Revise el código, o indique su Zona horaria en la "
    "hoja Aeropuertos.",
)
_NO_LENGTH = Text(
    "{leg} arrives at the moment that it leaves. Mend Dep or Arr.{hint}",
    "{leg} llega en el mismo momento en que sale. Corrija la Salida o la Llegada.{hint}",
)
_TOO_LONG = Text(
    "{leg} arrives at {arr}, which makes it {length} long; the most is 20 hours. Mend Dep or Arr.{hint}",
    "{leg} llega a las {arr}, así que dura {length}; el máximo es 20 horas. Corrija la Salida o la Llegada.{hint}",
)
_IF_LOCAL = Text(
    ' If each time is local to its airport, set the rule "Times" to local.',
    ' Si cada hora es la local de su aeropuerto, ponga la regla "Horas" en "local".',
)
_EARLY = Text(
    "{leg} arrives before it leaves. Mend the day of its arrival.{hint}",
    "{leg} llega antes de salir. Corrija el día de su llegada.{hint}",
)
_FLIGHT_TIME = Text(
    "A flight time of {flying} does not fit {leg}, which takes {block} from Dep to Arr. Mend it, or leave it "
    "empty.{hint}",
    "Un tiempo de vuelo de {flying} no cabe en {leg}, que dura {block} de Salida a Llegada. Corríjalo o déjelo "
    "vacío.{hint}",
)
_UTC_BY_FLEET = Text(
    'The times are UTC, and the rule "Times" differs by fleet. Give all fleets the same.',
    'Las horas son UTC, y la regla "Horas" cambia según la flota. Ponga la misma para todas.',
)
_NO_DATE_IN_PERIOD = Text(
    "No leg flies: no period holds any of its Days. Check the dates.",
    "No opera ningún trayecto: ningún periodo contiene sus Días. Revise las fechas.",
)
_NEEDS_PERIOD = Text(
    'Some legs have Days and others a Date. Say when the Days hold, with the rules "First day" and "Last day" '
    "(first_day, last_day), or give every leg a Date.",
    'Unos trayectos tienen Días y otros Fecha. Indique entre qué fechas aplican los Días, con las reglas "Primer día" '
    'y "Último día" (first_day, last_day), o dé Fecha a todos.',
)
_NONE_FLIES = Text(
    'No leg flies: each is cancelled, or lies outside "First day" and "Last day". Check those.',
    'No opera ningún trayecto: todos están cancelados o fuera de "Primer día" y "Último día". Revíselos.',
)
_PASSED_OVER = Text(
    "{fault} The row is passed over, since legs may have been cancelled after the plan was made.",
    "{fault} La fila se pasa por alto, porque pudieron cancelarse trayectos después de hacer el plan.",
)


def _telling_column(schedule: Schedule, repeats: list[tuple[Leg, Leg]]) -> str | None:
    """Find the own column in which nearly all repeats differ and that has fewest values: a date, not a row id."""
    telling = [
        index
        for index in range(len(schedule.extra_headers))
        if sum(leg.entry.extras[index] != first.entry.extras[index] for leg, first in repeats) >= 0.8 * len(repeats)
    ]
    index = min(telling, key=lambda at: len({entry.extras[at] for entry in schedule.entries}), default=None)
    return None if index is None else schedule.extra_headers[index]


def check_repeats(schedule: Schedule, log: ProblemLog) -> set[int]:
    """Report the repeats, and return their rows."""
    seen: dict[Hashable, Leg] = {}
    repeats: dict[int, tuple[Leg, Leg]] = {}
    repeated: Counter[int] = Counter()
    for leg in schedule.legs:
        entry = leg.entry
        flight = flight_key(entry.flight)
        first = seen.setdefault((flight, entry.fleet, entry.origin, entry.destination, leg.departure, leg.arrival), leg)
        if first.entry.row != entry.row:
            repeats.setdefault(entry.row, (leg, first))
            repeated[entry.row] += 1
    if not repeats:
        return set()
    pairs = list(repeats.values())
    many = len(pairs) > 1 and len(pairs) * 5 >= len(schedule.entries)
    if many and not log.skip_bad_rows and (header := _telling_column(schedule, pairs)):
        leg, first = pairs[0]
        text = _TOLD_APART.format(count=len(pairs), header=quoted(header), one=first.row, other=leg.row)
        log.ask(text, schedule.place(leg))
        return set(repeats)
    flown = Counter(leg.row for leg in schedule.legs)
    for row, (leg, first) in repeats.items():
        if repeated[row] == flown[row]:
            log.bad_row(_REPEAT.format(leg=leg, row=first.row), schedule.place(leg))
        else:  # leaving it out would lose its other days
            log.error(_OVERLAP.format(leg=leg, row=first.row), schedule.place(leg))
    return set(repeats)


def calendar_of(entries: Sequence[Entry]) -> Calendar:
    """Return the entries' calendar. One date among weekdays makes it dated."""
    if not all(map(is_open_ended, entries)):
        return Calendar.DATED
    return Calendar.WEEKLY if entries and entries[0].weekdays else Calendar.TYPICAL_DAY


def lacks_period(schedule: Schedule) -> bool:
    """Tell whether a timetable has rows for single dates, and no First day or Last day."""
    return None in schedule.stated_days and schedule.is_timetable_with_dates


def check_period(schedule: Schedule, log: ProblemLog) -> None:
    """Report a timetable that `lacks_period`, at its first row of the rarer kind."""
    if lacks_period(schedule):
        kinds = ([entry for entry in schedule.entries if is_open_ended(entry) is kind] for kind in (False, True))
        log.error(_NEEDS_PERIOD, Place(schedule.legs_sheet, min(filter(None, kinds), key=len)[0].row))


def departures(entry: Entry) -> int:
    """Count the legs that an entry stands for, without listing them."""
    if not entry.first_date or not entry.last_date:
        return len(entry.weekdays or (1,))
    days, start = (entry.last_date - entry.first_date).days + 1, entry.first_date.isoweekday()
    return sum((days - (weekday - start) % 7 + 6) // 7 for weekday in entry.weekdays or range(1, 8))


def check_bases(schedule: Schedule, log: ProblemLog, empty_cell: Callable[[], Place | None]) -> None:
    """Report the fleets that have no bases, at the cell where bases were typed or else should be."""
    book = schedule.rules
    fleets = {entry.fleet for entry in schedule.entries} or {None, *book.by_fleet}
    bare = sorted((fleet for fleet in fleets if not book.for_fleet(fleet).bases), key=str)
    if bare and (schedule.entries or len(bare) == len(fleets)):
        whose = _FOR_FLEET.format(fleet=", ".join(map(str, bare))) if len(bare) < len(fleets) else ""
        origins = [entry.origin for entry in schedule.entries[:500]]
        example = max(origins, key=origins.count, default="BOG")
        log.error(_NO_BASES.format(whose=whose, example=example), book.place("bases") or empty_cell())


def _ends(entry: Entry) -> tuple[tuple[str, str, int | None], ...]:
    return ("origin", entry.origin, entry.dep_utc_offset), ("destination", entry.destination, entry.arr_utc_offset)


def _with_zones(schedule: Schedule, source: LegRows, log: ProblemLog) -> Schedule:
    """Return the schedule with its zones, less the entries that have none."""
    local = {fleet for fleet in {None, *schedule.fleets} if schedule.rules.for_fleet(fleet).times == "local"}
    zones: dict[str, str | None] = {}
    kept = []
    for entry in schedule.entries:
        needed = [(key, code) for key, code, offset in _ends(entry) if offset is None] if entry.fleet in local else []
        for key, code in needed:
            if code not in zones:
                zones[code] = zone_of(code, schedule.airports)
                if zones[code] is None:
                    log.error(_NO_ZONE.format(code=code), source.place(entry.row, key))
        if all(zones[code] for _, code in needed):
            kept.append(entry)
        else:
            source.lost_flights.add(entry.flight.casefold())
    return replace(schedule, entries=tuple(kept), zones={code: zone for code, zone in zones.items() if zone})


def _with_arrivals(schedule: Schedule) -> Schedule:
    """Work out the arrivals of a source that has durations in their place, on the clock of the rule `times`."""
    if not any(entry.stated_minutes for entry in schedule.entries):
        return schedule
    local = {fleet for fleet in {None, *schedule.fleets} if schedule.rules.for_fleet(fleet).times == "local"}
    entries: list[Entry] = []
    for entry in schedule.entries:
        if (minutes := entry.stated_minutes) and entry.fleet in local:
            entries += with_local_arrival(entry, minutes, schedule.zones)
        else:
            entries.append(replace(entry, arr=(entry.dep + minutes) % DAY) if minutes else entry)
    return replace(schedule, entries=tuple(entries))


def _length_fault(leg: Leg, stated_days: int | None) -> tuple[Text, str, dict[str, str]] | None:
    block = leg.arrival - leg.departure
    if stated_days is not None:
        extra_days = stated_days - (leg.local_arrival // DAY - leg.calendar_day)
        # Date plus time, summed in a sheet, gives an arrival after midnight the date of its departure.
        block += extra_days * DAY if (stated_days, extra_days) != (0, -1) else 0
    if not 0 < block <= LONGEST_LEG:
        text = _TOO_LONG if block > 0 else _EARLY if block else _NO_LENGTH
        return text, "arr", {"arr": clock(leg.local_arrival), "length": duration(block)}
    if not 0 < leg.flight_minutes <= block:
        return _FLIGHT_TIME, "flight_minutes", {"flying": duration(leg.flight_minutes), "block": duration(block)}
    return None


def _check_lengths(schedule: Schedule, source: LegRows, log: ProblemLog, faulty: set[int]) -> None:
    """Report each row whose leg cannot be flown, unless it is `faulty` already, and add it to those."""
    for leg in schedule.legs:
        entry = leg.entry
        if entry.row not in faulty and (fault := _length_fault(leg, source.arrival_days.get(entry.row))):
            faulty.add(entry.row)
            text, column, facts = fault
            # Zones differ by whole hours or so, and seldom by many.
            near = (entry.dep - entry.arr) % DAY <= 240 and column == "arr" and not schedule.utc_times
            near = near or fits_other_clock(schedule, leg)
            hint = _IF_LOCAL if near and schedule.rules.for_fleet(entry.fleet).times != "local" else ""
            log.bad_row(text.format(leg=leg, hint=hint, **facts), source.place(entry.row, column))


def _zones_of_all(schedule: Schedule, source: LegRows, log: ProblemLog) -> dict[str, str] | None:
    """Return every airport's zone, or None if one is unknown."""
    zones: dict[str, str | None] = {}
    for entry in schedule.entries:
        for key, code, _ in _ends(entry):
            if code not in zones and not zones.setdefault(code, zone_of(code, schedule.airports)):
                log.ask(_NO_ZONE.format(code=code), source.place(entry.row, key))
    known = {code: zone for code, zone in zones.items() if zone}
    return known if len(known) == len(zones) else None


def _impossible_arrival_days(entries: Sequence[Entry], stated: dict[int, int]) -> dict[int, int]:
    """Keep only the impossible counts of days from departure to arrival. The others are counted anew on each clock."""
    over_a_day = {entry.row: 2 for entry in entries if stated.get(entry.row) == 1 and entry.arr >= entry.dep}
    return {row: days for row, days in stated.items() if days not in (0, 1)} | over_a_day


def _on_the_rules_clock(schedule: Schedule, source: LegRows, log: ProblemLog) -> Schedule:
    """Put the schedule's days and times on one clock, and make UTC times local if the rules ask for that."""
    local = [schedule.rules.for_fleet(fleet).times == "local" for fleet in schedule.fleets or (None,)]
    to_local = schedule.utc_times and any(local)
    if to_local and not all(local):
        log.ask(_UTC_BY_FLEET, schedule.rules.place("times"), "times")
    zones = _zones_of_all(schedule, source, log) if to_local or source.days_on_other_clock else None
    if zones is None:
        return schedule
    entries: Sequence[Entry] = schedule.entries
    if source.days_on_other_clock:
        entries = [part for entry in entries for part in with_days_on_its_clock(entry, zones, schedule.utc_times)]
    if to_local:
        source.arrival_days = _impossible_arrival_days(entries, source.arrival_days)
        entries = [part for entry in entries for part in on_local_clocks(entry, zones)]
    return replace(schedule, entries=tuple(entries), utc_times=schedule.utc_times and not to_local)


def _faults(schedule: Schedule) -> tuple[Problem, ...]:
    has_plan = schedule.manual_rows or any(entry.manual_crew for entry in schedule.entries)
    try:
        (split if has_plan else crew_pools)(schedule)
    except InputError as error:
        return error.problems
    return ()


def _checked_manual_plan(schedule: Schedule, lost_flights: set[str], log: ProblemLog) -> Schedule:
    """Log the faults of the manual plan, and return the schedule with its outdated rows set apart."""
    # In a repair, and once a plan is published, cancelling a leg must not wait on mending the manual plan.
    if (schedule.published or log.repairing) and schedule.manual_rows and (problems := _faults(schedule)):
        faults = {problem.place: problem.text for problem in problems}
        outdated = tuple(row for row in schedule.manual_rows if row.place in faults)
        log.warnings += capped_warnings((_PASSED_OVER.format(fault=faults[row.place]), row.place) for row in outdated)
        current = tuple(row for row in schedule.manual_rows if row.place not in faults)
        schedule = replace(schedule, manual_rows=current, outdated_rows=schedule.outdated_rows + outdated)
    # A manual row that names a faulty leg is not a second fault.
    sound = tuple(row for row in schedule.manual_rows if row.flight.casefold() not in lost_flights)
    for problem in _faults(replace(schedule, manual_rows=sound) if sound != schedule.manual_rows else schedule):
        log.error(problem.text, problem.place)
    return schedule


def _has_a_fit_size(schedule: Schedule, source: LegRows, log: ProblemLog) -> bool:
    """Report a schedule of which no leg flies or that has too many, and return whether it is neither."""
    if schedule.is_timetable_with_dates:
        total = sum(1 for _ in islice(schedule.departures(), MAX_LEGS + 1))
    elif not (total := sum(map(departures, schedule.entries))):
        if schedule.entries:
            log.error(_NO_DATE_IN_PERIOD, source.place(schedule.entries[0].row, "last_date"))
        return False
    if total > MAX_LEGS:
        log.error(TOO_MANY_LEGS, source.place(schedule.entries[0].row, "last_date"))
    elif all(entry.cancelled for entry, _ in schedule.departures()):
        log.error(_NONE_FLIES, source.place(schedule.entries[0].row, "cancelled"))
    else:
        return True
    return False


def check_legs_and_plan(schedule: Schedule, source: LegRows, log: ProblemLog, is_final: bool) -> Schedule:
    """Log the schedule's faults, and return it with its time zones, less any rows that are skipped.

    Unless the rules are final, a question that the rule `times` may yet answer is left to the warnings.
    """
    if not _has_a_fit_size(schedule, source, log):
        return schedule
    schedule = _on_the_rules_clock(schedule, source, log)
    if log.questions:
        return schedule
    schedule = with_travel_zones(_with_arrivals(_with_zones(schedule, source, log)), log)
    question = zone_question(schedule) or (is_final and duration_question(schedule)) or clock_question(schedule)
    if question:
        log.ask(question.text, question.place, question.code)
        return schedule
    faulty = check_repeats(schedule, log)
    if log.questions:
        return schedule
    _check_lengths(schedule, source, log, faulty)
    if log.skip_bad_rows:
        source.lost_flights.clear()
        if faulty:
            schedule = replace(schedule, entries=tuple(e for e in schedule.entries if e.row not in faulty))
    else:
        source.lost_flights |= {entry.flight.casefold() for entry in schedule.entries if entry.row in faulty}
    check_travel(schedule, log)
    return _checked_manual_plan(schedule, source.lost_flights, log)
