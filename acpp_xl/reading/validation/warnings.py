"""Warnings about a schedule that can be solved, but may not be what the planner meant."""

from __future__ import annotations

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import permutations
from statistics import median

from acpp_xl.model.clock import DAY, Calendar, clock, duration
from acpp_xl.model.expansion import UNDATED_CLOCKS, time_zone, utc_offset
from acpp_xl.model.geography import zone_of
from acpp_xl.model.legs import Entry, Leg
from acpp_xl.model.problems import Place, Problem
from acpp_xl.model.repair.record import stale_now
from acpp_xl.model.rules.pairing_rules import EVERY_BASE
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import fold, nearest, one_letter_off, squeeze
from acpp_xl.model.text import Text
from acpp_xl.model.timetable import flight_key
from acpp_xl.reading.cells import actuals, values
from acpp_xl.reading.legs.clocks import crosses_unstated_zones
from acpp_xl.reading.problem_log import Warnings, capped_warnings
from acpp_xl.reading.roles import shapes
from acpp_xl.reading.validation.actual_times import cancellations_of_nothing, unused_actual_times
from acpp_xl.reading.validation.airport_typos import mistyped_airports
from acpp_xl.reading.validation.clock_errors import duration_warnings
from acpp_xl.reading.validation.errors import departures
from acpp_xl.reading.validation.operations import doubtful_rules, unusable_positioning

OF_WHOLE_SCHEDULE = "schedule"  # the code of these warnings, which are found anew whenever the rules change

_STATUS_HEADER = re.compile(r".*(?:status|state|estado|estatus|situac|remark|note|nota|comment|coment|obs).*")
_STOPS_HEADER = re.compile(r"(?:n[or]?|number|numero)?(?:stops?|stopovers?|via|escalas?|paradas?)")
_NO_STOP = frozenset({"", "0", "no", "nao", "none", "false", "nonstop", "direct", "directo", "direto", "ninguna", "na"})

_STILL_PLANNED = Text(
    'Flight {flight} has "{value}" under "{header}", and was read like any other leg. If it does not fly, type '
    "yes in a column Cancelled.",
    'El vuelo {flight} tiene "{value}" en "{header}", y se leyó como cualquier otro trayecto. Si no opera, '
    "escriba sí en una columna Cancelado.",
)
_ONE_LANDING = Text(
    'Flight {flight} has "{value}" under "{header}", and was read with one landing. If it stops on the way, fill in '
    "Landings.",
    'El vuelo {flight} tiene "{value}" en "{header}", y se leyó con un aterrizaje. Si hace escalas, complete '
    "Aterrizajes.",
)

_CODES_SHOWN, _MOST_COMPARED = 12, 300
_LEAST_LEGS = 6
_NEAR = 150  # minutes on each side of the day's cut

_MEANT = Text(" Did you mean {name}?", " ¿Quiso decir {name}?")
_IDLE_BASE = Text("No leg touches the base {code}.{hint}", "Ningún trayecto pasa por la base {code}.{hint}")
_CAP_OFF_BASE = Text(
    "Crews available names {code}, which is not a base.{hint}",
    'La regla "Tripulaciones disponibles" incluye {code}, que no es base.{hint}',
)
_IDLE_FLEET = Text(
    "There are rules for fleet {fleet}, which no leg has.{hint}",
    "Hay reglas para la flota {fleet}, que ningún trayecto tiene.{hint}",
)
_NO_TAILS = Text(
    "There are rules on aircraft changes, but no leg has a Tail, so they do nothing.",
    "Hay reglas de cambio de avión, pero ningún trayecto tiene Matrícula, así que no tienen efecto.",
)
_NO_COUNTRY = Text(
    "The Airports sheet has no Country for {codes}, so legs to and from there were read as domestic.",
    "La hoja Aeropuertos no tiene País para {codes}, así que sus trayectos se leyeron como nacionales.",
)
_TWO_SPELLINGS = Text(
    'The Airports sheet has both "{one}" and "{other}", which count as two countries. If they are one, spell it alike.',
    'La hoja Aeropuertos tiene "{one}" y "{other}", que cuentan como dos países. Si son uno solo, escríbalos igual.',
)
_LONE_FLEET = Text(
    "Only this row has the fleet {fleet}, so it is planned on its own.{hint}",
    "Solo esta fila tiene la flota {fleet}, así que se planea aparte.{hint}",
)
_LOOKS_LOCAL = Text(
    "The times look local: {one}-{other} takes {out} and the way back {back}. If each time is local to its airport, "
    'set the rule "Times" to local.',
    "Las horas parecen locales: {one}-{other} dura {out} y el regreso {back}. Si cada hora es la local de su "
    'aeropuerto, ponga la regla "Horas" en "local".',
)
_BY_DURATION = Text(
    "Arrivals were worked out from durations, on one clock, and the airports lie in several time zones. If each "
    'departure is local to its airport, read the file again with the rule "Times" set to local.',
    "Las llegadas se calcularon con las duraciones, en un solo reloj, y los aeropuertos están en varias zonas. Si "
    'cada salida es hora local de su aeropuerto, lea de nuevo el archivo con la regla "Horas" en "local".',
)
_LEAVES_TWICE = Text(
    "Flight {flight} leaves {origin} twice on one day: at {one} by row {row}, and at {other} by this row. Both get a "
    "crew. If one replaces the other, mend their Days or dates.",
    "El vuelo {flight} sale de {origin} dos veces el mismo día: a las {one} según la fila {row}, y a las {other} según "
    "esta. Ambos reciben tripulación. Si uno reemplaza al otro, corrija sus Días o fechas.",
)
_CLOCKS_CHANGE = Text(
    "The clocks change at {code} around {time} on {date}, so that time comes twice or never. It was read on the clock "
    "before the change, where that fits.",
    "En {code} la hora cambia hacia las {time} del {date}, así que esa hora se repite o no existe. Se leyó con el "
    "reloj anterior al cambio, donde es posible.",
)
_NO_SEASON = Text(
    "The legs have no dates, so they were read on January's clocks. In July {one} and {other} are a different time "
    "apart: for that season add a First date and a Last date.",
    "Los trayectos no tienen fechas y se leyeron con los relojes de enero. En julio la diferencia entre {one} y "
    "{other} es otra: para esa temporada agregue Primera fecha y Última fecha.",
)
_NEVER_FLIES = Text(
    "Flight {flight} never flies: none of its Days falls between its dates.",
    "El vuelo {flight} nunca opera: ninguno de sus Días cae entre sus fechas.",
)
_BARELY_FLIES = Text(
    "{leg} has a flight time of only {flying}. If that is wrong, type it like 1:30.",
    "{leg} tiene un tiempo de vuelo de solo {flying}. Si no es así, escríbalo como 1:30.",
)
_CUT_IN_UTC = Text(
    "The times are UTC, so the operating day is cut at {local} local time at {code}, in the middle of the flying. Set "
    'the rule "Times" to local, to plan by the airports\' own clocks.',
    "Las horas son UTC, así que el día de operación se corta a las {local} hora local de {code}, en plena operación. "
    'Ponga la regla "Horas" en "local", para planear con el reloj de cada aeropuerto.',
)
_CUT = Text(
    "The operating day is cut at {cut}, in the middle of the flying, and no duty can cross that time. The quietest "
    "time is around {quiet}: if that is your night, set Day starts at to it.",
    "El día de operación se corta a las {cut}, en plena operación, y ningún servicio puede cruzar esa hora. La hora "
    'más tranquila es hacia las {quiet}: si esa es su noche, póngala en la regla "Inicio del día".',
)


def _says_cancelled(header: str, cell: object) -> bool:
    if actuals.says_cancelled(header) and shapes.fits(actuals.cancelled, cell):
        return True
    return actuals.says_cancelled(cell, codes=bool(_STATUS_HEADER.fullmatch(header)))


def _says_stops(header: str, cell: object) -> bool:
    if not _STOPS_HEADER.fullmatch(header):
        return False
    return values.number(cell) != 0 and values.folded(cell).translate(str.maketrans("", "", " -/")) not in _NO_STOP


def _marked(
    schedule: Schedule, entries: list[Entry], says: Callable[[str, object], bool], text: Text
) -> Iterator[tuple[Text, Place]]:
    for index, header in enumerate(schedule.extra_headers):
        name = squeeze(header)
        marks = {cell for cell in {entry.extras[index] for entry in entries} - {None} if says(name, cell)}
        for entry in entries if marks else ():
            if (cell := entry.extras[index]) in marks:
                said = text.format(flight=entry.flight, value=values.quoted(cell), header=values.quoted(header))
                yield said, Place(schedule.legs_sheet, entry.row)


def cancelled_legs(schedule: Schedule) -> Iterator[tuple[Text, Place]]:
    """Warn of each leg that an own column calls cancelled, and that is still planned."""
    return _marked(
        schedule, [entry for entry in schedule.entries if not entry.cancelled], _says_cancelled, _STILL_PLANNED
    )


def uncounted_stops(schedule: Schedule) -> Iterator[tuple[Text, Place]]:
    """Warn of each leg that has no Landings, and stops according to an own column."""
    return _marked(schedule, [entry for entry in schedule.entries if entry.landings is None], _says_stops, _ONE_LANDING)


def _hint(name: str, known: list[str]) -> Text | str:
    likely = next((other for other in known if one_letter_off(name, other)), None) or nearest(name, known, 0.5)
    return _MEANT.format(name=likely) if likely else ""


def _unused_bases(schedule: Schedule) -> Warnings:
    book, fleets = schedule.rules, list(schedule.fleets)
    used = Counter(code for entry in schedule.entries for code in (entry.origin, entry.destination))
    used.update(code for row in schedule.positioning for code in (row.origin, row.destination))
    by_use = [code for code, _ in used.most_common(2000)]
    flown: list[str | None] = [*fleets] or [None]
    said = set()
    for fleet in flown:
        for base in book.for_fleet(fleet).bases:
            if base not in used and base not in said:
                said.add(base)
                yield _IDLE_BASE.format(code=base, hint=_hint(base, by_use)), book.place("bases", fleet)
    bases = sorted({base for fleet in (None, *fleets) for base in book.for_fleet(fleet).bases})
    for fleet in flown:
        for code, _ in book.for_fleet(fleet).crews_available or ():
            if code not in (*bases, *said, EVERY_BASE):
                said.add(code)
                yield _CAP_OFF_BASE.format(code=code, hint=_hint(code, bases)), book.place("crews_available", fleet)


def _unused_rules(schedule: Schedule) -> Warnings:
    yield from _unused_bases(schedule)
    book, fleets = schedule.rules, list(schedule.fleets)
    for fleet, own in book.by_fleet.items():
        if own and fleet not in fleets:
            yield _IDLE_FLEET.format(fleet=fleet, hint=_hint(fleet, fleets)), book.place(next(iter(own)), fleet)
    in_use = [book.for_fleet(fleet) for fleet in schedule.fleets or (None,)]
    on_changes = any(r.aircraft_change_time or r.change_buffer or r.max_aircraft_changes is not None for r in in_use)
    if on_changes and not any(entry.tail for entry in schedule.entries):
        yield (
            _NO_TAILS,
            book.place("aircraft_change_time") or book.place("max_aircraft_changes") or book.place("change_buffer"),
        )


def _missing_countries(schedule: Schedule) -> Warnings:
    """Warn of airports with no country where countries decide what is international: a report may be too short."""
    known = {code for code, airport in schedule.airports.items() if airport.country}
    undecided = (entry for entry in schedule.entries if known and entry.international is None)
    lacking = {c: e.row for e in reversed(list(undecided)) for c in (e.origin, e.destination) if c not in known}
    if lacking:
        codes = ", ".join(sorted(lacking)[:_CODES_SHOWN]) + "…" * (len(lacking) > _CODES_SHOWN)
        yield _NO_COUNTRY.format(codes=codes), Place(schedule.legs_sheet, min(lacking.values()))


def _countries_spelt_twice(schedule: Schedule) -> Warnings:
    """Warn of a country's code beside the name that it begins, as CO beside Colombia."""
    countries = sorted({airport.country for airport in schedule.airports.values() if airport.country})
    for one, other in permutations(countries[:_MOST_COMPARED], 2):
        if len(one) <= 3 and fold(other).startswith(fold(one)):
            yield _TWO_SPELLINGS.format(one=one, other=other), None


def _mistyped_fleets(schedule: Schedule) -> Warnings:
    """Warn of a fleet that leaves an airport and never comes back, one letter off a fleet that flies more."""
    rows = Counter(entry.fleet for entry in schedule.entries if entry.fleet)
    others = [fleet for fleet, count in rows.most_common(_MOST_COMPARED) if count > 1]
    for entry in schedule.entries:
        lone = entry.fleet and rows[entry.fleet] == 1 and entry.origin != entry.destination
        if lone and (likely := next((fleet for fleet in others if one_letter_off(str(entry.fleet), fleet)), None)):
            text = _LONE_FLEET.format(fleet=entry.fleet, hint=_MEANT.format(name=likely))
            yield text, Place(schedule.legs_sheet, entry.row)


def _looks_local(schedule: Schedule) -> Warnings:
    """Warn of a route that takes much longer one way than the other, where the zones would explain it."""
    if schedule.utc_times:
        return
    local = {fleet for fleet in (None, *schedule.fleets) if schedule.rules.for_fleet(fleet).times == "local"}
    routes: dict[tuple[str, str], list[Leg]] = defaultdict(list)
    for leg in schedule.legs:
        if leg.landings == 1 and leg.entry.fleet not in local:
            routes[leg.origin, leg.destination].append(leg)
    lengths = {route: round(median(leg.arrival - leg.departure for leg in legs)) for route, legs in routes.items()}
    both = [(routes[route][0], out, lengths[route[::-1]]) for route, out in lengths.items() if route[::-1] in lengths]
    uneven = [(leg, out, back) for leg, out, back in both if out - back >= max(50, (out + back) // 7)]

    def evening(leg: Leg, out: int, back: int) -> int:
        """Return 1 if local times would make a route's two ways more alike, and -1 if less."""
        zones = [zone_of(code, schedule.airports) for code in (leg.origin, leg.destination)]
        here, there = (utc_offset(zone or "UTC", leg.departure, schedule.calendar) for zone in zones)
        gain = abs(out - back) - abs(out - back - 2 * (there - here)) if all(zones) else 0
        return (gain > 0) - (gain < 0)

    explained = next((route for route in uneven if evening(*route) > 0), None)
    if explained and sum(evening(*route) for route in both) > 0:
        leg, out, back = explained
        text = _LOOKS_LOCAL.format(one=leg.origin, other=leg.destination, out=duration(out), back=duration(back))
        yield text, schedule.place(leg)


def _arrivals_on_one_clock(schedule: Schedule) -> Warnings:
    """Warn where arrivals come from durations, since nothing then shows whether the departures are local."""
    derived = [e for e in schedule.entries if e.stated_minutes and not schedule.zones and not schedule.utc_times]
    if derived and crosses_unstated_zones(derived):
        yield _BY_DURATION, Place(schedule.legs_sheet, derived[0].row)


def _flights_listed_twice(schedule: Schedule) -> Warnings:
    """Warn of two rows by which a flight leaves an airport again before it has landed, as overlapping periods do."""
    latest, said = dict[tuple[str, str], Leg](), set()
    for leg in sorted(schedule.legs, key=lambda leg: leg.departure):
        before = latest.get(key := (flight_key(leg.flight), leg.origin))
        latest[key] = leg
        is_twin = before and (leg.destination == before.destination or leg.departure == before.departure)
        if before and is_twin and leg.departure < before.arrival and leg.row not in said:
            said.add(leg.row)
            times = {"one": clock(before.local_departure), "other": clock(leg.local_departure)}
            text = _LEAVES_TWICE.format(flight=leg.flight, origin=leg.origin, row=before.row, **times)
            yield text, schedule.place(leg)


def _clock_changes(schedule: Schedule) -> Warnings:
    if not schedule.zones:
        return
    if schedule.calendar is not Calendar.DATED:
        winter, summer = (dt.datetime(UNDATED_CLOCKS.year, month, 15) for month in (1, 7))
        shifts = {
            (time_zone(zone).utcoffset(summer) or dt.timedelta())
            - (time_zone(zone).utcoffset(winter) or dt.timedelta()): code
            for code, zone in schedule.zones.items()
        }
        if len(shifts) > 1:
            one, other, *_ = shifts.values()
            yield _NO_SEASON.format(one=one, other=other), schedule.rules.place("times")
        return
    for leg in schedule.legs:
        ends = (
            (leg.origin, leg.local_departure, leg.entry.dep_utc_offset),
            (leg.destination, leg.local_arrival, leg.entry.arr_utc_offset),
        )
        for code, minute, stated in ends:
            if stated is None and code in schedule.zones:
                moment = dt.datetime.fromordinal(minute // DAY) + dt.timedelta(minutes=minute % DAY)
                zone = time_zone(schedule.zones[code])
                if zone.utcoffset(moment) != zone.utcoffset(moment.replace(fold=1)):
                    yield _CLOCKS_CHANGE.format(code=code, time=clock(minute), date=moment.date()), schedule.place(leg)


def _odd_legs(schedule: Schedule) -> Warnings:
    for entry in schedule.entries:
        if not departures(entry):
            yield _NEVER_FLIES.format(flight=entry.flight), Place(schedule.legs_sheet, entry.row)
    brief = {leg.row: leg for leg in schedule.legs if leg.flight_minutes * 15 < leg.arrival - leg.departure}
    for leg in brief.values():
        yield _BARELY_FLIES.format(leg=leg, flying=duration(leg.flight_minutes)), schedule.place(leg)


def _day_cut_in_the_flying(schedule: Schedule) -> Warnings:
    """Warn where the operating day starts amid the flying, as when a far-off airline plans in UTC."""
    rules, legs = schedule.rules.general, schedule.legs
    if len(legs) < _LEAST_LEGS or any("day_starts_at" in own for own in schedule.rules.by_fleet.values()):
        return
    leaving = Counter(entry.dep for entry in schedule.entries)

    def departures(start: int, minutes: int) -> int:
        return sum(count for minute, count in leaving.items() if (minute - start) % DAY < minutes)

    before, after = departures(rules.day_starts_at - _NEAR, _NEAR), departures(rules.day_starts_at, _NEAR)
    if min(before, after) * 20 < len(schedule.entries):
        return
    around = {hour * 60: departures(hour * 60 - _NEAR, 2 * _NEAR) for hour in range(24)}
    quietest = [minute for minute, count in around.items() if count == min(around.values())]
    quiet = quietest[len(quietest) // 2]
    if around[quiet] * 4 > before + after:
        return
    code = next(iter(rules.bases), legs[0].origin)
    zone = zone_of(code, schedule.airports) if schedule.utc_times else None
    if zone and (ahead := utc_offset(zone, legs[0].departure, schedule.calendar)):
        yield _CUT_IN_UTC.format(local=clock(rules.day_starts_at + ahead), code=code), schedule.rules.place("times")
    elif not rules.overnights:
        yield _CUT.format(cut=clock(rules.day_starts_at), quiet=clock(quiet)), schedule.rules.place("day_starts_at")


def schedule_warnings(schedule: Schedule) -> list[Problem]:
    """Return every warning about a schedule that can be solved."""
    kinds = (
        _unused_rules, mistyped_airports, _missing_countries, _looks_local, _clock_changes, _odd_legs, cancelled_legs,
        uncounted_stops, _countries_spelt_twice, _mistyped_fleets, duration_warnings, _day_cut_in_the_flying,
        doubtful_rules, unusable_positioning, unused_actual_times, cancellations_of_nothing, _arrivals_on_one_clock,
        _flights_listed_twice, stale_now,
    )  # fmt: skip
    return [replace(warning, code=OF_WHOLE_SCHEDULE) for kind in kinds for warning in capped_warnings(kind(schedule))]
