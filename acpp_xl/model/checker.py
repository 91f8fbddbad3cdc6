"""The one judge of legality. It shares no code with the solvers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from acpp_xl.model.clock import clock, duration
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Duty, Pairing, changes_aircraft
from acpp_xl.model.rules import Rules
from acpp_xl.model.text import Text


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken rule: its key (or "continuity", "flown_once"), what happened, and the leg at which it shows."""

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
_REST_AT_BASE = Text("it rests at its own base {base}", "descansa en su propia base {base}")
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
        if (flight_limit := rules.duty_table.flight_limit(duty.local_report)) is not None:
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


def _duty_faults(duty: Duty, rules: Rules) -> Iterator[tuple[str, Text, Leg]]:
    for before, after in duty.connections:
        for rule, text in _connection_faults(before, after, rules):
            yield rule, text, after
    for usage in usages(duty, rules):
        if usage.limit is None:
            yield usage.rule, _NOT_IN_TABLE.format(sectors=duty.landings, report=clock(duty.local_report)), duty.first
        elif usage.broken:
            show = duration if usage.measure.endswith("_time") else str
            yield usage.rule, _OVER[usage.measure].format(used=show(usage.used), limit=show(usage.limit)), duty.last


def _pairing_faults(pairing: Pairing, rules: Rules) -> Iterator[tuple[str, Text, Leg]]:
    steps, base = pairing.steps, pairing.base
    first, last = steps[0].leg, steps[-1].leg
    if base not in rules.bases:
        yield "bases", _NOT_A_BASE.format(airport=base), first
    elif last.destination != base:
        yield "bases", _NOT_HOME.format(airport=last.destination, base=base), last
    for before, after in pairwise(step.leg for step in steps):
        if before.destination != after.origin:
            yield "continuity", _ELSEWHERE.format(after=after, origin=after.origin, airport=before.destination), after
    for step in steps:
        if step.deadhead and not rules.deadheads:
            yield "deadheads", _NO_DEADHEADS.format(leg=step.leg), step.leg
    if not pairing.flown:
        yield "deadheads", _ONLY_RIDES, first
    if len(pairing.days) > rules.max_days:
        yield "max_days", _TOO_MANY_DAYS.format(days=len(pairing.days), limit=rules.max_days), last
    elif len(pairing.duties) > 1 and not rules.overnights:
        yield "max_days", _NO_OVERNIGHTS, last
    for rest, duty in zip(pairing.rests(rules), pairing.duties[1:], strict=True):
        if rest.minutes < rules.min_rest:
            text = _SHORT_REST.format(after=duty.first, rest=duration(rest.minutes), least=duration(rules.min_rest))
            yield "min_rest", text, duty.first
        if rest.airport == base:
            yield "min_rest", _REST_AT_BASE.format(base=base), duty.first
    for duty in pairing.duties:
        yield from _duty_faults(duty, rules)


def check_pairing(pairing: Pairing, rules: Rules) -> list[Violation]:
    return [Violation(rule, text, leg, pairing.id) for rule, text, leg in _pairing_faults(pairing, rules)]


def check_pairings(pairings: Sequence[Pairing], rules: Rules, period: int | None = None) -> list[Violation]:
    """Each pairing's faults, then those of all together. `period` is the days after which the schedule repeats."""
    violations = [violation for pairing in pairings for violation in check_pairing(pairing, rules)]
    crew_of: dict[int, str] = {}
    at_work: Counter[tuple[str, int]] = Counter()
    for pairing in pairings:
        for leg in pairing.flown:
            if leg.index in crew_of:
                text = _FLOWN_TWICE.format(leg=leg, crew=crew_of[leg.index])
                violations.append(Violation("flown_once", text, leg, pairing.id))
            crew_of.setdefault(leg.index, pairing.id)
        cap = rules.crews_at(pairing.base)
        shifts = [(pairing.base, day % period if period else day) for day in pairing.days]
        at_work.update(shifts)
        if cap is not None and any(at_work[shift] > cap for shift in shifts):
            text = _OVER_CAP.format(base=pairing.base, limit=cap)
            violations.append(Violation("crews_available", text, pairing.duties[0].first, pairing.id))
    return violations
