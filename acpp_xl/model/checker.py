"""The one judge of legality. It shares no code with the solvers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from acpp_xl.model.clock import clock, duration
from acpp_xl.model.legs import Leg
from acpp_xl.model.open_ends import OPEN_WINDOW, CarriedCrew
from acpp_xl.model.pairings import Duty, Pairing, Step, changes_aircraft
from acpp_xl.model.rules.rulebook import Rules
from acpp_xl.model.text import Text


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken rule: its key (or "continuity", "flown_once", "hotel"), what happened, and the leg at which it shows."""

    rule: str
    text: Text
    leg: Leg
    crew: str = ""


@dataclass(frozen=True, slots=True)
class Usage:
    """How much of a limit a duty takes. A limit of None forbids the duty."""

    rule: str
    measure: str  # landings, flight_time, duty_time, flight_duty_time or aircraft_changes
    used: int
    limit: int | None

    @property
    def broken(self) -> bool:
        return self.limit is None or self.used > self.limit


Fault = tuple[str, Text, Leg]  # as in a Violation

_OVER = {
    "landings": Text(
        "{used} landings are over the limit of {limit}", "{used} aterrizajes superan el límite de {limit}"
    ),
    "flight_time": Text(
        "flight time of {used} is over the limit of {limit}", "el tiempo de vuelo de {used} supera el límite de {limit}"
    ),
    "duty_time": Text(
        "duty time of {used} is over the limit of {limit}",
        "el tiempo de servicio de {used} supera el límite de {limit}",
    ),
    "flight_duty_time": Text(
        "{used} from report to the last landing is over the duty table's {limit}",
        "{used} desde la presentación hasta el último aterrizaje supera las {limit} de la tabla de servicio",
    ),
    "aircraft_changes": Text(
        "{used} aircraft changes are over the limit of {limit}", "{used} cambios de avión superan el límite de {limit}"
    ),
}
_NOT_IN_TABLE = Text(
    "the duty table has no value for {sectors} sectors from a report at {report}",
    "la tabla de servicio no tiene valor para {sectors} sectores con presentación a las {report}",
)
_ELSEWHERE = Text(
    "{after} leaves from {origin}, but the crew is at {airport}",
    "{after} sale de {origin}, pero la tripulación está en {airport}",
)
_SHORT_GROUND = Text(
    "ground time before {after} is {sit}, under the {least} needed",
    "el tiempo en tierra antes de {after} es {sit}, menos que el mínimo de {least}",
)
_SHORT_CHANGE = Text(
    "the aircraft change before {after} has {sit}, under the {least} needed",
    "el cambio de avión antes de {after} tiene {sit}, menos que el mínimo de {least}",
)
_LONG_SIT = Text(
    "the sit before {after} is {sit}, over the limit of {limit}",
    "la espera antes de {after} es {sit} y supera el límite de {limit}",
)
_NOT_A_BASE = Text("it starts at {airport}, which is not a base", "inicia en {airport}, que no es base")
_NOT_HOME = Text("it ends at {airport}, not at its base {base}", "termina en {airport} y no en su base {base}")
_NO_DEADHEADS = Text(
    "it rides {leg} as a deadhead, and deadheads are off", "usa {leg} como traslado y los traslados están desactivados"
)
_ONLY_RIDES = Text("it flies no leg", "no opera ningún trayecto")
_TOO_MANY_DAYS = Text("it lasts {days} days, over the limit of {limit}", "dura {days} días y el límite es {limit}")
_NO_OVERNIGHTS = Text("it has a rest, and overnights are off", "tiene un descanso y las pernoctas están desactivadas")
_SHORT_REST = Text(
    "the rest before {after} is {rest}, under the {least} needed",
    "el descanso antes de {after} es {rest}, menos que el mínimo de {least}",
)
_NOT_RESTED = Text(
    "crew {crew} of the period before reports for {after} {early} before its rest ends",
    "la tripulación {crew} del periodo anterior se presenta para {after} {early} antes del fin de su descanso",
)
_REST_AT_BASE = Text("it rests at its own base {base}", "descansa en su propia base {base}")
_NO_HOTEL = Text(
    "it rests at {airport}, where the Airports sheet allows no overnight",
    "descansa en {airport}, donde la hoja Aeropuertos no permite pernoctar",
)
_NOT_FROM_HOME = Text("it starts at {airport}, not at its base {base}", "inicia en {airport} y no en su base {base}")
_NOT_AT_AN_EDGE = Text(
    "it is open at {leg}, which is not within 24 hours of the schedule's edge",
    "queda abierta en {leg}, que no está a menos de 24 horas del borde del itinerario",
)
_NO_OPEN_ENDS = Text(
    "it is open at {leg}, and open ends are off", "queda abierta en {leg} y los extremos abiertos están desactivados"
)
_NO_OTHER_FLEETS = Text(
    "it rides {leg} of another fleet, and riding other fleets is off",
    "se traslada en {leg}, de otra flota, y los traslados en otras flotas están desactivados",
)
_NOT_ITS_OWN = Text("it flies {leg}, which it can only ride", "opera {leg}, en el que solo puede trasladarse")
_CARRIED_TWICE = Text(
    "crew {crew} of the period before is already in another pairing",
    "la tripulación {crew} del periodo anterior ya está en otra partición",
)
_FLOWN_TWICE = Text("{leg} is already flown by crew {crew}", "{leg} ya lo opera la tripulación {crew}")
_OVER_CAP = Text(
    "{base} needs more than its {limit} available crews on one day",
    "{base} necesita más de sus {limit} tripulaciones disponibles en un día",
)


def usages(duty: Duty, rules: Rules) -> list[Usage]:
    """Every limit that applies to a duty, with what the duty takes of it."""
    found = [
        Usage("max_landings", "landings", duty.landings, rules.max_landings),
        Usage("max_flight_time", "flight_time", duty.flight_minutes, rules.max_flight_time),
        Usage("max_duty_time", "duty_time", duty.duty_minutes, rules.max_duty_time),
    ]
    if rules.duty_table and duty.flown:
        limit = rules.duty_table.limit(duty.local_report, duty.landings)
        found.append(Usage("duty_table", "flight_duty_time", duty.flight_duty_minutes, limit))
        if (flight_limit := rules.duty_table.flight_limit(duty.local_report, duty.landings)) is not None:
            found.append(Usage("duty_table", "flight_time", duty.flight_minutes, flight_limit))
    if rules.max_aircraft_changes is not None:
        changes = duty.aircraft_changes
        found.append(Usage("max_aircraft_changes", "aircraft_changes", changes, rules.max_aircraft_changes))
    return found


def _connection_faults(before: Leg, after: Leg, rules: Rules) -> Iterator[tuple[str, Text]]:
    sit = after.departure - before.arrival
    with_change = before.ground_minutes + (rules.aircraft_change_time or 0)
    if sit < before.ground_minutes:
        yield "ground_time", _SHORT_GROUND.format(after=after, sit=duration(sit), least=duration(before.ground_minutes))
    elif sit < with_change and changes_aircraft(before, after):
        yield "aircraft_change_time", _SHORT_CHANGE.format(after=after, sit=duration(sit), least=duration(with_change))
    if rules.max_sit is not None and sit > rules.max_sit:
        yield "max_sit", _LONG_SIT.format(after=after, sit=duration(sit), limit=duration(rules.max_sit))


def _duty_faults(duty: Duty, rules: Rules) -> Iterator[Fault]:
    for before, after in duty.connections:
        for rule, text in _connection_faults(before, after, rules):
            yield rule, text, after
    for usage in usages(duty, rules):
        if usage.limit is None:
            yield usage.rule, _NOT_IN_TABLE.format(sectors=duty.landings, report=clock(duty.local_report)), duty.first
        elif usage.broken:
            show = duration if usage.measure.endswith("_time") else str
            yield usage.rule, _OVER[usage.measure].format(used=show(usage.used), limit=show(usage.limit)), duty.last


def least_rest(duty_minutes: int, flight_minutes: int, rules: Rules) -> tuple[int, str]:
    """The rest away that must follow such a duty, and the key of the rule that asks for it."""
    needs = [(rules.min_rest, "min_rest")]
    if rules.rest_covers_duty:
        needs.append((duty_minutes, "rest_covers_duty"))
    if rules.rest_table:
        needs.append((rules.rest_table.least(flight_minutes), "rest_table"))
    return max(needs, key=lambda need: need[0])


def _open_end_faults(pairing: Pairing, rules: Rules) -> Iterator[Fault]:
    end, first, last = pairing.open_end, pairing.duties[0].first, pairing.duties[-1].last
    assert end
    leg, airport = (first, first.origin) if end.at_start else (last, last.destination)
    if crew := end.crew:
        if (airport, pairing.base) != (crew.airport, crew.base):
            yield "continuity", _ELSEWHERE.format(after=first, origin=airport, airport=crew.airport), first
        if (early := crew.rested_at - pairing.duties[0].report) > 0:
            yield "min_rest", _NOT_RESTED.format(crew=crew.label, after=first, early=duration(early)), first
        return
    distance = (
        first.departure - end.edges.first_departure if end.at_start else end.edges.last_departure - last.departure
    )
    if not (rules.open_ends and rules.overnights):
        yield "open_ends", _NO_OPEN_ENDS.format(leg=leg), leg
    elif distance >= OPEN_WINDOW:
        yield "open_ends", _NOT_AT_AN_EDGE.format(leg=leg), leg
    if airport == pairing.base:
        yield "min_rest", _REST_AT_BASE.format(base=airport), leg
    elif not end.hotel.allowed:
        yield "hotel", _NO_HOTEL.format(airport=airport), leg


def _route_faults(pairing: Pairing, steps: list[Step], rules: Rules) -> Iterator[Fault]:
    base, first, last = pairing.base, steps[0].leg, steps[-1].leg
    if base not in rules.bases:
        yield "bases", _NOT_A_BASE.format(airport=base), first
    elif last.destination != base and not pairing.ends_open:
        yield "bases", _NOT_HOME.format(airport=last.destination, base=base), last
    if first.origin != base and not pairing.starts_open:
        yield "bases", _NOT_FROM_HOME.format(airport=first.origin, base=base), first
    if pairing.open_end:
        yield from _open_end_faults(pairing, rules)
    for before, after in pairwise(step.leg for step in steps):
        if before.destination != after.origin:
            yield "continuity", _ELSEWHERE.format(after=after, origin=after.origin, airport=before.destination), after


def _ride_faults(pairing: Pairing, steps: list[Step], rules: Rules) -> Iterator[Fault]:
    for step in steps:
        leg = step.leg
        if not step.deadhead:
            if leg.ride_only:
                yield "deadheads", _NOT_ITS_OWN.format(leg=leg), leg
        elif not leg.positioning and not rules.deadheads:
            yield "deadheads", _NO_DEADHEADS.format(leg=leg), leg
        elif not leg.positioning and leg.ride_only and not rules.ride_other_fleets:
            yield "ride_other_fleets", _NO_OTHER_FLEETS.format(leg=leg), leg
    # A crew of the period before did its flying there.
    if all(step.deadhead for step in steps) and not pairing.carried_crew:
        yield "deadheads", _ONLY_RIDES, steps[0].leg


def _rest_faults(pairing: Pairing, rules: Rules) -> Iterator[Fault]:
    days, last, crew = pairing.days, pairing.duties[-1].last, pairing.carried_crew
    length = days[-1] + 1 - crew.first_day if crew else len(days)
    if length > rules.max_days:
        yield "max_days", _TOO_MANY_DAYS.format(days=length, limit=rules.max_days), last
    elif len(pairing.duties) > 1 and not rules.overnights:
        yield "max_days", _NO_OVERNIGHTS, last
    for before, after in pairwise(pairing.duties):
        rest, airport = after.report - before.release, before.last.destination
        least, rule = least_rest(before.duty_minutes, before.flight_minutes, rules)
        if rest < least:
            yield rule, _SHORT_REST.format(after=after.first, rest=duration(rest), least=duration(least)), after.first
        if airport == pairing.base:
            yield "min_rest", _REST_AT_BASE.format(base=airport), after.first
        elif not before.last.hotel.allowed:
            yield "hotel", _NO_HOTEL.format(airport=airport), after.first


def _pairing_faults(pairing: Pairing, rules: Rules) -> Iterator[Fault]:
    steps = pairing.steps
    yield from _route_faults(pairing, steps, rules)
    yield from _ride_faults(pairing, steps, rules)
    yield from _rest_faults(pairing, rules)
    for duty in pairing.duties:
        yield from _duty_faults(duty, rules)


def check_pairing(pairing: Pairing, rules: Rules) -> list[Violation]:
    return [Violation(rule, text, leg, pairing.id) for rule, text, leg in _pairing_faults(pairing, rules)]


def check_pairings(pairings: Sequence[Pairing], rules: Rules, period: int | None = None) -> list[Violation]:
    """Each pairing's faults, then those of all together. `period` is the days after which the schedule repeats."""
    alone = [violation for pairing in pairings for violation in check_pairing(pairing, rules)]
    return alone + check_together(pairings, rules, period)


def check_together(pairings: Sequence[Pairing], rules: Rules, period: int | None = None) -> list[Violation]:
    """What pairings break only together: a leg or a carried crew used twice, or more crews than are available."""
    violations = []
    crew_of: dict[int, str] = {}
    carried: set[CarriedCrew] = set()
    at_work: Counter[tuple[str, int]] = Counter()
    for pairing in pairings:
        for leg in pairing.flown:
            if leg.index in crew_of:
                text = _FLOWN_TWICE.format(leg=leg, crew=crew_of[leg.index])
                violations.append(Violation("flown_once", text, leg, pairing.id))
            crew_of.setdefault(leg.index, pairing.id)
        if crew := pairing.carried_crew:
            if crew in carried:
                text = _CARRIED_TWICE.format(crew=crew.label)
                violations.append(Violation("flown_once", text, pairing.duties[0].first, pairing.id))
            carried.add(crew)
        if (cap := rules.crews_at(pairing.base)) is None:
            continue
        at_work.update(shifts := pairing.shifts(period))
        if any(at_work[shift] > cap for shift in shifts):
            text = _OVER_CAP.format(base=pairing.base, limit=cap)
            violations.append(Violation("crews_available", text, pairing.duties[0].first, pairing.id))
    return violations


def new_violations(violations: list[Violation], frozen: Pairing | None, rules: Rules) -> list[Violation]:
    """Those of a pairing's violations that its `frozen` part, which can no longer be changed, does not have too."""
    if frozen is None or not violations:
        return violations
    # Going on cannot mend the past, but it must bring the crew home.
    away = _NOT_HOME.format(airport=frozen.duties[-1].last.destination, base=frozen.base)
    past = {violation.text for violation in check_pairing(frozen, rules)} - {away}
    return [violation for violation in violations if violation.text not in past]


def frozen_violations(pairing: Pairing, rules: Rules) -> list[Violation]:
    """What a pairing's frozen part breaks, apart from being unfinished."""
    away = _NOT_HOME.format(airport=pairing.duties[-1].last.destination, base=pairing.base)
    return [violation for violation in check_pairing(pairing, rules) if violation.text not in (away, _ONLY_RIDES)]
