"""Put a finished roster's figures beside their bounds, and tell what is proven."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from acpp_xl.model.clock import DAY
from acpp_xl.model.legs import Leg
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.record import Record
from acpp_xl.model.roster.result import Figure, Figures, Outcome, Roster
from acpp_xl.optimize.compiler import Flags
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.rostering.assignment.arrays import CHANGES, UNEVEN, Minutes
from acpp_xl.rostering.assignment.base_roster import BaseRoster
from acpp_xl.rostering.assignment.bounds import least, least_unevenness, whole_score
from acpp_xl.rostering.assignment.crew_tables import CrewTables
from acpp_xl.rostering.assignment.unevenness import Flying, least_distance, most_within_limits
from acpp_xl.rostering.parameters import PARAMETERS
from acpp_xl.rostering.under_way import UnderWay

_TIE = 1e-6  # minutes


def _snapped(bound: float, value: float) -> float:
    return value if abs(bound - value) < _TIE else bound


def _bounded(figure: Figure, bound: float) -> Figure:
    return Figure(figure.value, figure.value == bound, bound)


def _changes_counted_from(roster: Roster, record: Record) -> int:
    """Return the changes if the published roster were taken away whole, from which the kernels count."""
    counted = sum(not record.has_begun(seat.work) for seat in roster.assignments)
    for change in roster.changes or ():
        is_settled = change.after is None or record.has_begun(change.after.work)
        counted += 1 if is_settled else -(change.before is None)
    return counted


def _own_unevenness(
    problem: RosterProblem, rosters: Sequence[BaseRoster], under_way: UnderWay, deadline: Deadline
) -> float:
    """Bound the mean distance. Unlike the search, it counts the record, and the people who are only in that."""
    if not under_way.seats and not problem.former:
        return sum(least(own, UNEVEN, deadline) for own in rosters) / len(problem.members)
    flown, total = Counter[str](), 0.0
    for seat in under_way.seats:
        flown[seat.person.name] += seat.work.period_flight_minutes
    former = [member for member in problem.members if member.person.name in problem.former]
    for own in rosters:
        members = [*own.crew.members, *(member for member in former if member.person.base == own.crew.base)]
        total += least_unevenness(own, members, flown, deadline)
    return total / len(problem.members)


def _own_pairings_bounds(
    problem: RosterProblem, roster: Roster, rosters: Sequence[BaseRoster], under_way: UnderWay, deadline: Deadline
) -> Iterator[tuple[str, float]]:
    """Yield the figures' names and their bounds over the roster's own pairings, as far as the bases' bounds add up."""
    figures, scores = roster.figures, np.sum([whole_score(own) for own in rosters], axis=0).tolist()
    is_one_base = sum(bool(own.places and own.crew.members) for own in rosters) < 2
    for term, name in enumerate(("open_seats", "changes", "stand_ins", "requests_granted")):
        if (figure := getattr(figures, name)) is None:
            continue
        gap = round(scores[term] - sum(least(own, term, deadline) for own in rosters))
        bound = figure.value + gap if name == "requests_granted" else figure.value - gap
        if term == CHANGES:
            bound = max(0, _changes_counted_from(roster, under_way.record) + scores[term] - gap)
        yield name, bound
        # What one base might gain, another could give up for a later figure. And the kernels may count too few changes.
        if bound != figure.value and not (is_one_base and gap):
            return
    bound = _own_unevenness(problem, rosters, under_way, deadline)
    yield "unevenness_minutes", _snapped(bound, figures.unevenness_minutes.value)


def _legs_at(
    crew: CrewTables, pieces: Sequence[tuple[Leg, str, int]], minutes: Minutes, stand_ins: bool
) -> tuple[Flags, Minutes]:
    """Return who at a base may take each leg's seats of a rank, in any pairing, and the most that each can fly."""
    clock, first = crew.horizon.clock, crew.horizon.days.start
    days = np.array([[clock.local(at) // DAY - first for at in (x.departure, x.arrival)] for x, _, _ in pieces])
    allowed = np.array([crew.eligibility.qualified(r, frozenset(filter(None, [x.entry.fleet]))) for x, r, _ in pieces])
    allowed = allowed.astype(bool) & crew.eligibility.available_days.T[days[:, 0]]
    if not stand_ins:
        allowed &= np.array([crew.ranks.get(rank, -1) for _, rank, _ in pieces])[:, None] == crew.people.persons["rank"]
    return allowed, most_within_limits(crew, minutes, (days[:, 0], days[:, 1]), allowed)


def _seats_of_legs(problem: RosterProblem, roster: Roster) -> list[tuple[Leg, str, int]]:
    """Return each leg with a rank and its seats, or nothing if a record or the pairings bear on what a leg counts."""
    instances, sight = [part.instance for part in roster.plan.instances], roster.plan.schedule.sight
    complements_differ = any(len({problem.complement([fleet]) for fleet in own.fleets}) > 1 for own in instances)
    may_be_handed_on = sight and any(leg.day > sight.last_day for own in instances for leg in own.legs)
    if roster.now is not None or complements_differ or may_be_handed_on:
        return []
    return [(leg, *seats) for own in instances for seats in problem.complement(own.fleets) for leg in own.legs]


def _unevenness_over_all_pairings(
    problem: RosterProblem, roster: Roster, crews: Sequence[CrewTables], deadline: Deadline
) -> float:
    """Bound the mean distance as if each leg could be given by itself."""
    pieces = [] if deadline.passed else _seats_of_legs(problem, roster)
    if not 0 < len(pieces) * len(problem.members) <= PARAMETERS.most_totals_tried:
        return 0.0
    minutes = np.array([leg.flight_minutes for leg, _, _ in pieces], np.int64)
    at_bases = [_legs_at(crew, pieces, minutes, roster.figures.stand_ins.value > 0) for crew in crews]
    allowed, most = np.hstack([own for own, _ in at_bases]), np.hstack([own for _, own in at_bases])
    wanted = np.array([seats for _, _, seats in pieces], np.int64)
    seats = np.minimum(wanted, allowed.sum(axis=1))
    spare = round(roster.figures.open_seats.value - (wanted - seats).sum())
    flying = Flying(minutes, seats, np.ones_like(seats), spare, allowed, np.zeros_like(most), most)
    return least_distance(flying, [m for crew in crews for m in crew.members], deadline) / len(problem.members)


def bounded_figures(
    problem: RosterProblem,
    roster: Roster,
    rosters: Sequence[BaseRoster],
    under_way: UnderWay,
    least_open: int,
    deadline: Deadline,
) -> Figures:
    """Return the roster's figures with their bounds. `rosters` are its bases as the search left them."""
    figures, crews = roster.figures, [own.crew for own in rosters]
    # A relief may go to another base, or begin at a later leg, which no base's search knows.
    own = {} if under_way.reliefs else dict(_own_pairings_bounds(problem, roster, rosters, under_way, deadline))
    evenest = _unevenness_over_all_pairings(problem, roster, crews, deadline)
    uneven = figures.unevenness_minutes
    figures = replace(
        figures,
        open_seats=_bounded(figures.open_seats, least_open + under_way.open_in_record),
        requests_granted=_bounded(figures.requests_granted, sum(len(crew.people.requests) for crew in crews)),
        unevenness_minutes=uneven if uneven.proven else _bounded(uneven, _snapped(evenest, uneven.value)),
    )
    changed = {}
    for name, bound in own.items():
        figure, tighter = getattr(figures, name), min if name == "requests_granted" else max
        changed[name] = replace(figure, own_pairings_bound=tighter(bound, figure.bound))
    return replace(figures, **changed)


def proven_outcome(roster: Roster) -> tuple[Outcome, float] | None:
    """Return the strongest claim that the bounds allow, with the minutes of unevenness that it leaves open."""
    figures, uneven = roster.figures, roster.figures.unevenness_minutes
    earlier = list(filter(None, (figures.open_seats, figures.changes, figures.stand_ins, figures.requests_granted)))
    if roster.plan.status == "optimal" and all(figure.proven for figure in earlier):
        if uneven.proven:
            return "optimal", 0.0
        if (gap := uneven.value - (uneven.bound or 0)) <= PARAMETERS.minutes_that_matter:
            return "near_best", gap
    gap = uneven.value - (uneven.own_pairings_bound or uneven.bound or 0)
    if gap <= PARAMETERS.minutes_that_matter and all(f.proven or f.value == f.own_pairings_bound for f in earlier):
        return "near_best_for_pairings", gap
    return None
