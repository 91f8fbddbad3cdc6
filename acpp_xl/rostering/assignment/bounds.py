"""Bound each term of one base's score, over the rosters of its pairings that do as well in the terms before."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from acpp_xl.model.roster.availability import Availability
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.rostering.assignment.arrays import (
    CALL_OUT_SAVES,
    CHANGES,
    NOBODY,
    OPEN,
    REFUSED,
    STAND_INS,
    UNEVEN,
    Minutes,
)
from acpp_xl.rostering.assignment.base_roster import BaseRoster
from acpp_xl.rostering.assignment.choices import Choices
from acpp_xl.rostering.assignment.day_program import DayProgram
from acpp_xl.rostering.assignment.unevenness import Flying, least_distance, most_within_limits


def whole_score(roster: BaseRoster) -> tuple[int, ...]:
    """Return the terms before UNEVEN as they are reported: in whole changes and real stand-ins."""
    held = np.flatnonzero(roster.state.best_holders != NOBODY)
    holders, seats = roster.state.best_holders[held], roster.seats
    stand_ins = seats.seats["rank"][held] != roster.crew.people.persons["rank"][holders]
    changes = int(seats.changes[held, holders].sum())
    return roster.open_seats, changes, int(stand_ins.sum()), round(roster.score[REFUSED])


def _choices_for(roster: BaseRoster, term: int) -> Choices:
    """Return the choices that are left once each earlier term that is at its simplest bound must stay there."""
    choices, score = Choices(roster), whole_score(roster)
    if term > CHANGES and roster.crew.has_published and score[CHANGES] == choices.least_cost(choices.changes):
        choices.keep_cheapest(choices.changes)
    if term > STAND_INS and score[STAND_INS] == choices.least_cost(choices.stand_ins):
        choices.keep_cheapest(choices.stand_ins)
    if term > REFUSED:
        lost, costs = choices.refusals()
        if lost == score[REFUSED]:
            choices.keep_cheapest(costs)
    return choices


def _most_one_at_a_time(choices: Choices) -> Minutes:
    """Return what each person could fly with nothing in the way but their rest between pairings."""
    order = np.argsort(choices.free_at)
    before = np.searchsorted(choices.free_at[order], choices.works["needs_from"][order], "right").tolist()
    most = np.zeros((len(order) + 1, choices.allowed.shape[1]), np.int32)
    for at, place in enumerate(order.tolist()):
        most[at + 1] = np.maximum(most[at], most[before[at]] + choices.works["flight"][place] * choices.allowed[place])
    return np.asarray(most[-1], np.int64)


def least_unevenness(
    roster: BaseRoster, members: Sequence[Availability], flown: Mapping[str, int], deadline: Deadline
) -> float:
    """Bound the total distance of the `members`: the roster's people, then any others. `flown` lies outside it."""
    if deadline.passed:
        return 0.0
    choices = _choices_for(roster, UNEVEN)
    minutes, days = choices.works["flight"], (choices.works["first_day"], choices.works["last_day"])
    fixed, others = minutes @ choices.seated, (0, len(members) - len(roster.crew.members))
    most = most_within_limits(roster.crew, minutes, days, choices.allowed | choices.seated) - fixed
    flying = Flying(
        minutes,
        choices.left,
        choices.legs,
        choices.spare,
        allowed=np.pad(choices.allowed, ((0, 0), others)),
        fixed=np.pad(fixed, others) + np.array([flown.get(member.person.name, 0) for member in members], np.int64),
        most=np.pad(np.minimum(most, _most_one_at_a_time(choices)), others),
    )
    return least_distance(flying, members, deadline)


def _least(roster: BaseRoster, term: int, score: Sequence[int], deadline: Deadline) -> float:
    if term == UNEVEN:
        return least_unevenness(roster, roster.crew.members, {}, deadline)
    if not (roster.crew.has_published if term == CHANGES else score[term]):
        return 0
    choices = _choices_for(roster, term)
    if term == CHANGES:
        return choices.least_cost(choices.changes)
    if term == OPEN:
        simplest, limits = choices.least_open, {}
    elif term == STAND_INS:
        simplest, limits = choices.least_cost(choices.stand_ins), {OPEN: choices.spare}
    else:
        simplest, limits = choices.refusals()[0], {OPEN: choices.spare, STAND_INS: score[STAND_INS]}
    if simplest == score[term] or deadline.passed:
        return simplest
    by_days = DayProgram(choices).least(term, limits, deadline)
    return simplest + by_days if term == OPEN else max(simplest, by_days)


def least(roster: BaseRoster, term: int, deadline: Deadline) -> float:
    """Return the bound on a term of the `whole_score`, or on UNEVEN. Out of time, it is a weaker one."""
    score = whole_score(roster)
    if (earlier := score[:term]) not in roster.known_bounds:
        roster.known_bounds[earlier] = _least(roster, term, score, deadline)
    return roster.known_bounds[earlier]


def least_score(roster: BaseRoster, term: int, deadline: Deadline) -> float:
    """Return the bound on a term of the search's own score, in which a call-out is less than a change."""
    if term != CHANGES or not roster.crew.has_published:
        return least(roster, term, deadline)
    choices, parts = Choices(roster), round(1 / CALL_OUT_SAVES)
    return choices.least_cost(np.int8(parts) * choices.changes - choices.call_outs) / parts
