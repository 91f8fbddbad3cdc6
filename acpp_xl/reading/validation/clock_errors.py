"""Signs that the times are on another clock than the one on which they were read. Each is one question, not many."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial

from acpp_xl.model.clock import DAY, duration
from acpp_xl.model.expansion import LONGEST_LEG, utc_offset
from acpp_xl.model.geography import distance_km, zone_of
from acpp_xl.model.input_columns import DURATION
from acpp_xl.model.legs import Leg
from acpp_xl.model.problems import Problem
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import times, values
from acpp_xl.reading.problem_log import Unreadable, Warnings

# A file's own duration may leave out taxiing, or be rounded.
_SHORTER_BY, _LONGER_BY = 45, 15
_FASTEST_KM_A_MINUTE = 1100 / 60
_CODES_SHOWN = 8

_DISAGREES = Text(
    '{leg} takes {block} from Dep to Arr, but "{header}" says {stated}.',
    '{leg} dura {block} de Salida a Llegada, pero "{header}" dice {stated}.',
)
_MANY_DISAGREE = Text(
    'Arr minus Dep disagrees with "{header}" on {count} of {total} {total:row|rows}. {first} {cure}',
    'Llegada menos Salida no coincide con "{header}" en {count} de {total} {total:fila|filas}. {first} {cure}',
)
_SET_LOCAL = Text(
    'The times look local: set the rule "Times" to local (on the Rules sheet, or with --set times=local).',
    'Las horas parecen locales: ponga la regla "Horas" en "local" (en la hoja Reglas, o con --set times=local).',
)
_SET_ONE_CLOCK = Text(
    'The times look as if on one clock: set the rule "Times" to one_clock.',
    'Las horas parecen de un solo reloj: ponga la regla "Horas" en "mismo reloj".',
)
_MEND_OR_IGNORE = Text(
    "Mend the times, or choose the right Dep and Arr on the Columns sheet. If the times are right, make that column "
    "Own there, or use --set columns.duration=none.",
    "Corrija las horas, o elija la Salida y la Llegada correctas en la hoja Columnas. Si las horas están bien, marque "
    "allí esa columna como Propia, o use --set columns.duration=none.",
)
_TOO_LONG_ON_ONE_CLOCK = Text(
    "{count} {count:leg|legs}, such as {leg}, cannot be flown on one clock, but can in {count:its|their} airports' "
    "zones. {cure}",
    "{count} {count:trayecto|trayectos}, como {leg}, no {count:es posible|son posibles} con un solo reloj, pero sí en "
    "las zonas de sus aeropuertos. {cure}",
)
_NOT_IN_THEIR_ZONES = Text(
    "{count} {count:leg|legs}, such as {leg}, {count:has|have} no room for {count:its|their} Flight time in "
    "{count:its|their} airports' zones. {cure}",
    "En {count} {count:trayecto|trayectos}, como {leg}, el Tiempo de vuelo no cabe entre la Salida y la Llegada si "
    "las horas son locales. {cure}",
)
_WRONG_ZONES = Text(
    "The time zones found for {codes} cannot be right: {leg} would cover {km:,.0f} km in {block}. Another airport may "
    "have the same code. Give the right Time zone on the Airports sheet or, if all times are on one clock, set the "
    'rule "Times" to one_clock.',
    "Las zonas horarias encontradas para {codes} no pueden ser correctas: {leg} recorrería {km:,.0f} km en {block}. "
    "Quizá otro aeropuerto tiene el mismo código. Indique la Zona horaria correcta en la hoja Aeropuertos o, si todas "
    'las horas usan un mismo reloj, ponga la regla "Horas" en "mismo reloj".',
)

# Bare numbers may be minutes, hours, hhmm or seconds. The way that agrees best with Dep and Arr is taken.
_UNITS: tuple[Callable[[float], float], ...] = (
    lambda n: n,
    lambda n: n * 60,
    lambda n: n // 100 * 60 + n % 100,
    lambda n: n // 1 * 60 + n % 1 * 100,
    lambda n: n / 60,
    lambda n: n * DAY,
)


def _is_local(schedule: Schedule) -> bool:
    return any(schedule.rules.for_fleet(fleet).times == "local" for fleet in schedule.fleets or (None,))


def _length_on_other_clock(schedule: Schedule, leg: Leg) -> int | None:
    """Return a leg's length if the rule `times` were the other way."""
    entry = leg.entry
    if schedule.utc_times or entry.dep_utc_offset is not None:
        return None
    if leg.departure_offset or leg.arrival_offset:
        return (entry.arr - entry.dep) % DAY
    here, there = (zone_of(code, schedule.airports) for code in (leg.origin, leg.destination))
    if not (here and there):
        return None
    shift = utc_offset(there, leg.departure, schedule.calendar) - utc_offset(here, leg.departure, schedule.calendar)
    return (entry.arr - entry.dep - shift) % DAY


def _agrees(length: int | None, stated: float) -> bool:
    return length is not None and max(length - _SHORTER_BY, length / 4) <= stated <= length + _LONGER_BY


def _stated_minutes(cell: object, unit: Callable[[float], float]) -> float | None:
    if (amount := values.number(cell)) is not None:
        return unit(amount) if amount > 0 else None
    try:
        return times.minutes(cell) or None
    except Unreadable:
        return None


def _disagreeing(schedule: Schedule) -> tuple[str, int, list[tuple[Leg, float]]]:
    """Return the Duration column's header, its count of rows, and each leg that it contradicts, with its minutes."""
    header = next((column.own_header for column in schedule.source_columns if column.role == DURATION.key), None)
    if header is None or header not in schedule.extra_headers:
        return "", 0, []
    index = schedule.extra_headers.index(header)
    legs = [leg for leg in {leg.row: leg for leg in schedule.legs}.values() if leg.entry.extras[index] is not None]
    cells = {leg.entry.extras[index] for leg in legs}

    sample = legs[:: len(legs) // 200 + 1]

    def agreeing(unit: Callable[[float], float], length: Callable[[Leg], int | None]) -> int:
        stated = ((leg, _stated_minutes(leg.entry.extras[index], unit)) for leg in sample)
        return sum(minutes is None or _agrees(length(leg), minutes) for leg, minutes in stated)

    counts = {unit: agreeing(unit, lambda leg: leg.arrival - leg.departure) for unit in _UNITS}
    if max(counts.values()) < len(sample):
        other = partial(_length_on_other_clock, schedule)
        counts = {unit: max(count, agreeing(unit, other)) for unit, count in counts.items()}
    unit = max(counts, key=counts.__getitem__)
    minutes = {cell: _stated_minutes(cell, unit) for cell in cells}
    found = [
        (leg, stated)
        for leg in legs
        if (stated := minutes[leg.entry.extras[index]])
        and not (_agrees(leg.arrival - leg.departure, stated) or _agrees(leg.flight_minutes, stated))
    ]
    return header, len(legs), found


def _disagreement(header: str, leg: Leg, stated: float) -> Text:
    block = duration(leg.arrival - leg.departure)
    return _DISAGREES.format(leg=leg, block=block, header=values.quoted(header), stated=duration(round(stated)))


def duration_question(schedule: Schedule) -> Problem | None:
    """Ask where the file's own durations contradict Dep and Arr on most rows, or as the time zones would explain."""
    header, total, found = _disagreeing(schedule)
    explained = sum(_agrees(_length_on_other_clock(schedule, leg), stated) for leg, stated in found)
    by_zones = explained * 2 > len(found)
    if not by_zones and len(found) * 2 <= total:
        return None
    cure = _MEND_OR_IGNORE if not by_zones else _SET_ONE_CLOCK if _is_local(schedule) else _SET_LOCAL
    first = _disagreement(header, *found[0])
    text = _MANY_DISAGREE.format(header=values.quoted(header), count=len(found), total=total, first=first, cure=cure)
    return Problem(text, schedule.place(found[0][0]), code="times" if by_zones else None)


def duration_warnings(schedule: Schedule) -> Warnings:
    """Warn where the file's own durations contradict Dep and Arr."""
    if question := duration_question(schedule):
        yield question.text, question.place
    else:
        header, _, found = _disagreeing(schedule)
        yield from ((_disagreement(header, leg, stated), schedule.place(leg)) for leg, stated in found)


def fits_other_clock(schedule: Schedule, leg: Leg) -> bool:
    """Tell whether a leg would have a likely length, and room for its Flight time, with the rule `times` changed."""
    length, flying = _length_on_other_clock(schedule, leg) or 0, leg.entry.flight_minutes
    return 0 < flying <= length <= flying + 2 * _SHORTER_BY if flying else 0 < length <= 12 * 60


def clock_question(schedule: Schedule) -> Problem | None:
    """Ask where several legs land before they leave, or too soon for their Flight time, and the zones explain it."""
    is_local = _is_local(schedule)
    odd = {
        leg.row: leg
        for leg in schedule.legs
        if not 0 < leg.flight_minutes <= leg.arrival - leg.departure <= LONGEST_LEG
    }
    # A mistyped time may fit one clock by chance, so only a Flight time speaks against local ones.
    sound = [
        leg for leg in odd.values() if (leg.entry.flight_minutes or not is_local) and fits_other_clock(schedule, leg)
    ]
    if len(sound) < 2:
        return None
    text = _NOT_IN_THEIR_ZONES if is_local else _TOO_LONG_ON_ONE_CLOCK
    text = text.format(count=len(sound), leg=sound[0], cure=_SET_ONE_CLOCK if is_local else _SET_LOCAL)
    return Problem(text, schedule.place(sound[0]), code="times")


def zone_question(schedule: Schedule) -> Problem | None:
    """Ask where a zone that was looked up by code puts an airport farther away than its legs could fly."""
    looked_up = {code for code in schedule.zones if not (code in schedule.airports and schedule.airports[code].zone)}
    if len({schedule.zones[code] for code in looked_up}) < 2:
        return None
    legs = {leg.row: leg for leg in schedule.legs if {leg.origin, leg.destination} <= looked_up}.values()
    traffic, absurd = Counter(code for leg in legs for code in (leg.origin, leg.destination)), Counter[str]()
    example: dict[str, tuple[Leg, float, int]] = {}
    for leg in legs:
        km, block = distance_km(leg.origin, leg.destination), leg.arrival - leg.departure
        is_far = leg.departure_offset != leg.arrival_offset and km > 2000
        if is_far and (km > block * _FASTEST_KM_A_MINUTE or block > LONGEST_LEG):
            stranger = min((leg.origin, leg.destination), key=traffic.__getitem__)
            absurd[stranger] += 1
            example.setdefault(stranger, (leg, km, block))
    codes = [code for code in absurd if absurd[code] * 2 >= traffic[code]]
    if not codes:
        return None
    leg, km, block = example[codes[0]]
    named = ", ".join(f"{code} ({schedule.zones[code]})" for code in codes[:_CODES_SHOWN])
    text = _WRONG_ZONES.format(codes=named, leg=leg, km=km, block=duration(block))
    return Problem(text, schedule.place(leg), code="times")
