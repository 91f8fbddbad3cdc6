"""Errors that show only when legs and rules are put together: no bases, no zone, a repeat, an impossible length."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace

from acpp_xl.model.clock import DAY, Calendar, clock, duration
from acpp_xl.model.legs import Entry, Leg
from acpp_xl.model.problems import InputError
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import split
from acpp_xl.model.text import Text
from acpp_xl.reading.legs.entries import LegRows
from acpp_xl.reading.problem_log import ProblemLog
from acpp_xl.reading.size_limits import MAX_LEGS, TOO_MANY_LEGS
from acpp_xl.reading.zones import zone_of

_LONGEST_LEG = 20 * 60

_NO_BASES = Text(
    "No bases are set{whose}. Name the airports where crews live on the Rules sheet, in a rules file, or with "
    "--set bases={example}.",
    "Faltan las bases{whose}. Indique los aeropuertos donde viven las tripulaciones en la hoja Reglas, en un archivo "
    "de "
    "reglas o con --set bases={example}.",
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
    " If each time is local to its airport, set the rule times to local.",
    " Si cada hora es la local de su aeropuerto, fije la regla times en local.",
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
_REPEAT = Text(
    "{leg} repeats row {row}: the same flight, day, fleet, route and times. Delete one of them.",
    "{leg} repite la fila {row}: el mismo vuelo, día, flota, ruta y horas. Borre una de las dos.",
)
_NO_DATE_IN_PERIOD = Text(
    "No leg flies: no period holds any of its Days. Check the dates.",
    "No opera ningún trayecto: ningún periodo contiene sus Días. Revise las fechas.",
)


def calendar_of(entries: Iterable[Entry]) -> Calendar:
    first = next(iter(entries), None)
    if first and (first.date or first.first_date):
        return Calendar.DATED
    return Calendar.WEEKLY if first and first.weekdays else Calendar.TYPICAL_DAY


def departures(entry: Entry) -> int:
    """How many legs an entry stands for, without listing them."""
    if not entry.first_date or not entry.last_date:
        return len(entry.weekdays or (1,))
    days, start = (entry.last_date - entry.first_date).days + 1, entry.first_date.isoweekday()
    return sum((days - (weekday - start) % 7 + 6) // 7 for weekday in entry.weekdays or range(1, 8))


def check_bases(schedule: Schedule, log: ProblemLog) -> None:
    book = schedule.rules
    fleets = {entry.fleet for entry in schedule.entries} or {None, *book.by_fleet}
    bare = sorted((fleet for fleet in fleets if not book.for_fleet(fleet).bases), key=str)
    if bare and (schedule.entries or len(bare) == len(fleets)):
        whose = _FOR_FLEET.format(fleet=", ".join(map(str, bare))) if len(bare) < len(fleets) else ""
        origins = [entry.origin for entry in schedule.entries[:500]]
        example = max(origins, key=origins.count, default="BOG")
        log.error(_NO_BASES.format(whose=whose, example=example), book.place("bases"))


def _with_zones(schedule: Schedule, source: LegRows, log: ProblemLog) -> Schedule:
    """The schedule with its zones, less the entries that have none."""
    local = {fleet for fleet in {None, *schedule.fleets} if schedule.rules.for_fleet(fleet).times == "local"}
    zones: dict[str, str | None] = {}
    kept = []
    for entry in schedule.entries:
        ends = (
            ("origin", entry.origin, entry.dep_utc_offset),
            ("destination", entry.destination, entry.arr_utc_offset),
        )
        needed = [(key, code) for key, code, offset in ends if offset is None] if entry.fleet in local else []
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


def _length_fault(leg: Leg, stated_days: int | None) -> tuple[Text, str, dict[str, str]] | None:
    block = leg.arrival - leg.departure
    if stated_days is not None:
        extra_days = stated_days - (leg.local_arrival // DAY - leg.calendar_day)
        # Date plus time, summed in a sheet, gives an arrival after midnight the date of its departure.
        block += extra_days * DAY if (stated_days, extra_days) != (0, -1) else 0
    if not 0 < block <= _LONGEST_LEG:
        text = _TOO_LONG if block > 0 else _EARLY if block else _NO_LENGTH
        return text, "arr", {"arr": clock(leg.local_arrival), "length": duration(block)}
    if not 0 < leg.flight_minutes <= block:
        return _FLIGHT_TIME, "flight_minutes", {"flying": duration(leg.flight_minutes), "block": duration(block)}
    return None


def _check_legs(schedule: Schedule, source: LegRows, log: ProblemLog) -> None:
    seen: dict[Hashable, int] = {}
    faulty = set()
    for leg in schedule.legs:
        entry = leg.entry
        if entry.row in faulty:
            continue
        flight = entry.flight.casefold().replace(" ", "")
        key = (flight, entry.fleet, entry.origin, entry.destination, leg.departure, leg.arrival)
        if seen.setdefault(key, entry.row) != entry.row:
            faulty.add(entry.row)
            log.error(_REPEAT.format(leg=leg, row=seen[key]), schedule.place(leg))
        elif fault := _length_fault(leg, source.arrival_days.get(entry.row)):
            faulty.add(entry.row)
            text, column, facts = fault
            # Zones differ by whole hours or so, and seldom by many.
            near = (entry.dep - entry.arr) % DAY <= 240 and column == "arr"
            hint = _IF_LOCAL if near and schedule.rules.for_fleet(entry.fleet).times != "local" else ""
            log.error(text.format(leg=leg, hint=hint, **facts), source.place(entry.row, column))
    source.lost_flights |= {entry.flight.casefold() for entry in schedule.entries if entry.row in faulty}


def check_legs_and_plan(schedule: Schedule, source: LegRows, log: ProblemLog) -> Schedule:
    """The schedule with its time zones. Its faults go to `log`."""
    total = sum(map(departures, schedule.entries))
    if schedule.entries and not 0 < total <= MAX_LEGS:
        log.error(TOO_MANY_LEGS if total else _NO_DATE_IN_PERIOD, source.place(schedule.entries[0].row, "last_date"))
    if not 0 < total <= MAX_LEGS:
        return schedule
    schedule = _with_zones(schedule, source, log)
    _check_legs(schedule, source, log)
    # A manual row that names a faulty leg is not a second fault.
    sound = tuple(row for row in schedule.manual_rows if row.flight.casefold() not in source.lost_flights)
    try:
        split(schedule if len(sound) == len(schedule.manual_rows) else replace(schedule, manual_rows=sound))
    except InputError as error:
        for problem in error.problems:
            log.error(problem.text, problem.place)
    return schedule
