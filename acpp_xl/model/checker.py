"""The independent check of a pairing's legality. It shares no code with the solvers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from acpp_xl.model.clock import clock, duration
from acpp_xl.model.duty_limits import least_rest, table_report, usages
from acpp_xl.model.law_checker import broken_provisions
from acpp_xl.model.legs import Hotel, Leg
from acpp_xl.model.pairings import OPEN_WINDOW, CarriedCrew, Duty, OpenEnd, Pairing, Step, changes_aircraft
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.rules.provisions import TableToLastArrival
from acpp_xl.model.rules.wording import cited, words_of
from acpp_xl.model.text import Text
from acpp_xl.model.violations import Fault, Violation, violation_of

_WITH_RIDES = Text("{fault}, which counts rides too", "{fault}, que también cuenta el tiempo como tripadi")


def _connection_faults(before: Leg, after: Leg, rules: Rules) -> Iterator[Violation]:
    sit, ground = after.departure - before.arrival, before.ground_minutes
    least = ground + (rules.aircraft_change_time or 0)
    if after.has_left and sit >= 0:
        ground = least = 0  # a turn that was really flown was long enough
    if sit < ground:
        yield violation_of(Fault.SHORT_GROUND, "ground_time", after, sit=duration(sit), least=duration(ground))
    elif sit < least and changes_aircraft(before, after):
        yield violation_of(Fault.SHORT_CHANGE, "aircraft_change_time", after, sit=duration(sit), least=duration(least))
    if rules.max_sit is not None and sit > rules.max_sit:
        yield violation_of(Fault.LONG_SIT, "max_sit", after, sit=duration(sit), limit=duration(rules.max_sit))


def _duty_faults(duty: Duty, rules: Rules, base_offset: int) -> Iterator[Violation]:
    for before, after in duty.connections:
        yield from _connection_faults(before, after, rules)
    for usage in usages(duty, rules, base_offset):
        # A duty that goes on has the same fault only while its excess does not grow.
        if usage.limit is None:
            subject, report = (duty.first, duty.landings), clock(table_report(duty, rules, base_offset))
            yield violation_of(
                Fault.NOT_IN_TABLE, usage.rule, duty.first, subject, sectors=duty.landings, report=report
            )
        elif usage.broken:
            code, subject = Fault[f"OVER_{usage.measure.upper()}"], (duty.first, usage.used - usage.limit)
            show = duration if usage.measure.endswith("_time") else str
            yield violation_of(code, usage.rule, duty.last, subject, used=show(usage.used), limit=show(usage.limit))
        elif usage.measure.endswith("duty_time") and usage.limit - usage.used < rules.duty_margin:
            times = {"spare": usage.limit - usage.used, "limit": usage.limit, "margin": rules.duty_margin}
            shown = {name: duration(minutes) for name, minutes in times.items()}
            if not duty.first.has_left:
                yield violation_of(Fault.IN_MARGIN, "duty_margin", duty.last, duty.first, **shown)


def _stay_faults(pairing: Pairing, airport: str, hotel: Hotel, leg: Leg) -> Iterator[Violation]:
    if airport == pairing.base:
        yield violation_of(Fault.REST_AT_BASE, "min_rest", leg, base=airport)
    elif not hotel.allowed:
        yield violation_of(Fault.NO_HOTEL, "hotel", leg, (leg, airport), airport=airport)


def _open_end_faults(pairing: Pairing, end: OpenEnd, rules: Rules) -> Iterator[Violation]:
    first, last, edges = pairing.duties[0].first, pairing.duties[-1].last, end.edges
    leg, airport = (first, first.origin) if end.at_start else (last, last.destination)
    if crew := end.crew:
        if (airport, pairing.base) != (crew.airport, crew.base):
            yield violation_of(Fault.ELSEWHERE, "continuity", first, origin=airport, airport=crew.airport)
        if (early := crew.rested_at - pairing.duties[0].report) > 0:
            yield violation_of(Fault.NOT_RESTED, "min_rest", first, crew=crew.label, early=duration(early))
        return
    distance = first.departure - edges.first_departure if end.at_start else edges.last_departure - last.departure
    if not (rules.open_ends and rules.overnights):
        yield violation_of(Fault.NO_OPEN_ENDS, "open_ends", leg)
    elif distance >= OPEN_WINDOW:
        yield violation_of(Fault.NOT_AT_AN_EDGE, "open_ends", leg)
    yield from _stay_faults(pairing, airport, end.hotel, leg)


def _route_faults(pairing: Pairing, steps: list[Step], rules: Rules) -> Iterator[Violation]:
    base, first, last = pairing.base, steps[0].leg, steps[-1].leg
    if base not in rules.bases:
        yield violation_of(Fault.NOT_A_BASE, "bases", first, airport=base)
    elif last.destination != base and not pairing.ends_open:
        yield violation_of(Fault.NOT_HOME, "bases", last, airport=last.destination, base=base)
    if first.origin != base and not pairing.starts_open:
        yield violation_of(Fault.NOT_FROM_HOME, "bases", first, airport=first.origin, base=base)
    if pairing.open_end:
        yield from _open_end_faults(pairing, pairing.open_end, rules)
    for before, after in pairwise(step.leg for step in steps):
        if before.destination != after.origin:
            yield violation_of(Fault.ELSEWHERE, "continuity", after, origin=after.origin, airport=before.destination)


def _deadhead_faults(pairing: Pairing, steps: list[Step], rules: Rules) -> Iterator[Violation]:
    for step in steps:
        leg = step.leg
        if not step.deadhead:
            if leg.ride_only:
                yield violation_of(Fault.NOT_ITS_OWN, "deadheads", leg)
        elif not leg.positioning and not rules.deadheads:
            yield violation_of(Fault.NO_DEADHEADS, "deadheads", leg)
        elif not leg.positioning and leg.ride_only and not rules.ride_other_fleets:
            yield violation_of(Fault.NO_OTHER_FLEETS, "ride_other_fleets", leg)
    # A crew of the period before did its flying there.
    if all(step.deadhead for step in steps) and not pairing.carried_crew:
        yield violation_of(Fault.ONLY_RIDES, "deadheads", steps[0].leg)


def _rest_faults(pairing: Pairing, rules: Rules) -> Iterator[Violation]:
    days, first, last, crew = pairing.days, pairing.duties[0].first, pairing.duties[-1].last, pairing.carried_crew
    length = days[-1] + 1 - crew.first_day if crew else len(days)
    if (excess := length - rules.max_days) > 0:
        yield violation_of(Fault.TOO_MANY_DAYS, "max_days", last, (first, excess), days=length, limit=rules.max_days)
    elif len(pairing.duties) > 1 and not rules.overnights:
        yield violation_of(Fault.NO_OVERNIGHTS, "max_days", last, pairing.duties[-1].first)
    for before, after in pairwise(pairing.duties):
        rest = after.report - before.release
        least, rule = least_rest(before.duty_minutes, before.flight_minutes, rules)
        if rest < least:
            yield violation_of(Fault.SHORT_REST, rule, after.first, rest=duration(rest), least=duration(least))
        yield from _stay_faults(pairing, before.last.destination, before.last.hotel, after.first)


def _length_faults(pairing: Pairing, rules: Rules) -> Iterator[Violation]:
    """Yield what it has too much of, with what a carried crew did in the period before."""
    first, last, crew = pairing.duties[0], pairing.duties[-1], pairing.carried_crew
    duties = len(pairing.duties) + (crew.duties if crew else 0)
    if (most := rules.max_duties) and duties > most:
        subject = first.first, duties - most
        yield violation_of(Fault.TOO_MANY_DUTIES, "max_duties", last.last, subject, duties=duties, limit=most)
    away = last.release - (crew.left_at if crew and crew.left_at is not None else first.report)
    if (most := rules.max_time_away) and away > most:
        shown = {"away": duration(away), "limit": duration(most)}
        yield violation_of(Fault.TOO_LONG_AWAY, "max_time_away", last.last, (first.first, away - most), **shown)


def _cited(violation: Violation, rules: Rules) -> Violation:
    """Add the paragraph to a violation of a value that the regulation sets."""
    paragraph = rules.law.paragraph_of(violation.rule, getattr(rules, violation.rule, None))
    if paragraph is None or violation.code is Fault.REST_AT_BASE:
        return violation
    text, rides = cited(violation.text, paragraph), rules.law.first(TableToLastArrival)
    if rides and violation.code is Fault.OVER_FLIGHT_DUTY_TIME:
        text = cited(_WITH_RIDES.format(fault=text), rides.paragraph)
    return replace(violation, text=text, paragraph=paragraph)


def _law_faults(pairing: Pairing, rules: Rules) -> list[Violation]:
    found = []
    for provision, leg in broken_provisions(pairing, rules):
        violation = violation_of(Fault.AGAINST_REGULATION, provision.key, leg, words=words_of(provision))
        found.append(replace(violation, text=cited(violation.text, provision.paragraph), paragraph=provision.paragraph))
    return found


def check_pairing(pairing: Pairing, rules: Rules) -> list[Violation]:
    """Return the rules that a pairing breaks on its own."""
    steps = pairing.steps
    found = [*_route_faults(pairing, steps, rules), *_deadhead_faults(pairing, steps, rules)]
    found += [*_rest_faults(pairing, rules), *_length_faults(pairing, rules)]
    for duty in pairing.duties:
        found += _duty_faults(duty, rules, pairing.base_offset)
    if rules.law:
        found = [_cited(violation, rules) for violation in found] + _law_faults(pairing, rules)
    return [replace(violation, crew=pairing.id) for violation in found]


def check_pairings(pairings: Sequence[Pairing], rules: Rules, period: int | None = None) -> list[Violation]:
    """Return each pairing's violations, then those of all together. The schedule repeats after `period` days."""
    alone = [violation for pairing in pairings for violation in check_pairing(pairing, rules)]
    return alone + check_together(pairings, rules, period)


def check_together(pairings: Sequence[Pairing], rules: Rules, period: int | None = None) -> list[Violation]:
    """Return what pairings break only together: a leg or a carried crew used twice, or too many crews at a base."""
    violations: list[Violation] = []
    crew_of: dict[int, str] = {}
    carried: set[CarriedCrew] = set()
    at_work: Counter[tuple[str, int]] = Counter()
    for pairing in pairings:
        found, base, first = [], pairing.base, pairing.duties[0].first
        for leg in pairing.flown:
            if leg.index in crew_of:
                found.append(violation_of(Fault.FLOWN_TWICE, "flown_once", leg, crew=crew_of[leg.index]))
            crew_of.setdefault(leg.index, pairing.id)
        if crew := pairing.carried_crew:
            if crew in carried:
                found.append(violation_of(Fault.CARRIED_TWICE, "flown_once", first, crew, crew=crew.label))
            carried.add(crew)
        if (cap := rules.crews_at(base)) is not None:
            at_work.update(shifts := pairing.shifts(period))
            if any(at_work[shift] > cap for shift in shifts):
                found.append(violation_of(Fault.OVER_CAP, "crews_available", first, base, base=base, limit=cap))
        violations += [replace(violation, crew=pairing.id) for violation in found]
    return violations


def new_violations(violations: list[Violation], frozen: Pairing | None, rules: Rules) -> list[Violation]:
    """Return those of a pairing's violations that its `frozen` part, which cannot be changed, does not have too."""
    if frozen is None or not violations:
        return violations
    # Going on cannot mend the past, but it must bring the crew home.
    past = {violation.identity for violation in check_pairing(frozen, rules) if violation.code is not Fault.NOT_HOME}
    # The margin is there for a duty that has begun to use.
    past |= {(Fault.IN_MARGIN, "duty_margin", duty.first) for duty in frozen.duties}
    return [violation for violation in violations if violation.identity not in past]


def frozen_violations(pairing: Pairing, rules: Rules) -> list[Violation]:
    """Return what a pairing's frozen part breaks, apart from being unfinished or having used its margin."""
    excused = Fault.NOT_HOME, Fault.ONLY_RIDES, Fault.IN_MARGIN
    return [found for found in check_pairing(pairing, rules) if found.code not in excused]
