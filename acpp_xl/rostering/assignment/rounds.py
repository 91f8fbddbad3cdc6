"""Improve a roster in rounds, each for one term of the objective. None ever makes the best roster worse."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from acpp_xl.optimize.compiler import Floats
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.rostering.assignment.arrays import (
    CHANGES,
    COMFORT,
    EXCESS,
    OPEN,
    REFUSED,
    STAND_INS,
    TERMS,
    UNEVEN,
)
from acpp_xl.rostering.assignment.base_roster import BaseRoster
from acpp_xl.rostering.assignment.bounds import least_score
from acpp_xl.rostering.assignment.choices import Choices
from acpp_xl.rostering.parameters import PARAMETERS

_FORBIDDING = 1e6


def _weights(by_term: dict[int, float]) -> Floats:
    return np.array([by_term.get(term, 0.0) for term in range(TERMS)])


def _goal(roster: BaseRoster, term: int, value: float) -> Floats:
    """Return the roster's score with this value for the term, and infinity for the later terms."""
    goal = roster.score.copy()
    goal[term], goal[term + 1 :] = value, np.inf
    return goal


def fill_seats(roster: BaseRoster, moves: int, deadline: Deadline, least: float | None = None) -> None:
    """Seat everyone though limits are passed, and work that off by swaps. Then shed the rest, and try ejections."""
    goal, random = _goal(roster, OPEN, Choices(roster).least_open if least is None else least), roster.random
    if roster.has_reached(goal):
        return
    sticky = float(roster.crew.has_published) * random.uniform(0.3, 1)
    lenient = _weights({OPEN: PARAMETERS.open_leg_weight * random.uniform(0.3, 1.5), CHANGES: 60 * sticky, EXCESS: 1})
    roster.anneal(lenient, PARAMETERS.lenient_temperatures, 2 * moves // 3, 0.7, goal, deadline.share(0.7))
    roster.shed()
    strict = _weights({OPEN: 1, CHANGES: 0.4 * sticky, EXCESS: np.inf})
    roster.anneal(strict, (random.uniform(0.2, 0.6), 0.1), moves // 3, 0.6, goal, deadline)
    roster.settle()


def minimize(term: int, roster: BaseRoster, moves: int, deadline: Deadline, least: float) -> None:
    """Reduce changes, stand-ins or refusals. Passing through open seats and broken limits lets long chains form."""
    for _ in range(4):
        goal, random = _goal(roster, term, least), roster.random
        if roster.has_reached(goal) or deadline.passed:
            return
        weights = _weights({term: 1, EXCESS: np.inf if random.random() < 0.5 else 0.03})
        for earlier in reversed(range(term)):
            weights[earlier] = weights[earlier + 1] * (random.uniform(1.5, 4) if earlier != CHANGES else 2)
        weights[CHANGES] *= roster.crew.has_published
        # The more seats there are, the more ways to be a little worse, and the cooler it must be.
        hottest = random.uniform(1.5, 5) / np.log(10 + roster.seats.allowed.sum())
        roster.anneal(weights, (hottest, 0.1), moves // 4, 0.7, goal, deadline)
        roster.settle()


def grant_requests(roster: BaseRoster, moves: int, deadline: Deadline, least: float) -> None:
    """Insist on one more request at a time, the shortest first, and let the search make room for it."""
    requests, owners = roster.crew.people.requests, roster.crew.requesters
    state, sticky = roster.state, roster.crew.has_published
    works = roster.seats.works[0, roster.seats.seats["work"]]
    touches = (works["first_day"] < requests["day_end"][:, None]) & (works["last_day"] >= requests["day"][:, None])
    weights = _weights({OPEN: 3 * PARAMETERS.open_leg_weight, CHANGES: 200 * sticky, STAND_INS: 100, EXCESS: 1})
    lengths = requests["day_end"] - requests["day"] + roster.random.uniform(0, 2, len(requests))
    for request in np.argsort(lengths).tolist():
        if deadline.passed or roster.score[REFUSED] <= least:
            return
        in_the_way = touches & (state.best_holders == owners[:, None])
        if not in_the_way[request].any() or roster.seats.seats["pinned"][in_the_way[request]].any():
            continue
        requests["insisted"] = ~in_the_way.any(axis=1)
        requests["insisted"][request] = 1
        roster.restore()
        goal = _goal(roster, REFUSED, roster.score[REFUSED] - 1)
        roster.anneal(weights, PARAMETERS.lenient_temperatures, moves // 10, 0.8, goal, deadline)
        requests["insisted"] = 0
        roster.restore()


def balance(roster: BaseRoster, moves: int, deadline: Deadline, _least: float = 0) -> None:
    """Even out flight minutes. Weekends, nights away and early starts break ties, and then get their own round."""
    never, flights = _goal(roster, OPEN, -1), roster.seats.works["flight"]
    firm = dict.fromkeys(range(UNEVEN), _FORBIDDING) | {OPEN: 100 * _FORBIDDING, EXCESS: np.inf}
    focus = 0.8 * roster.crew.has_published  # only seats that have changed can change again
    usual = max(1.0, float(flights.mean())) if flights.size else 1.0
    if roster.random.random() < 0.3:
        # Some rosters of equal rank lie behind worse ones.
        firm |= {OPEN: 4 * usual, CHANGES: 2 * usual, STAND_INS: 2 * usual, REFUSED: 2 * usual}
    hottest = usual * roster.random.uniform(1, 5) / np.sqrt(10 + len(roster.places))
    weights = _weights(firm | {UNEVEN: 1, COMFORT: 0.3})
    roster.anneal(weights, (hottest, 1), 3 * moves // 5, focus, never, deadline.share(0.65))
    roster.anneal(_weights(firm | {UNEVEN: 1, COMFORT: 0.01}), (1, 0.1), moves // 5, focus, never, deadline.share(0.6))
    roster.settle()
    roster.anneal(_weights(firm | {UNEVEN: 1000, COMFORT: 1}), (2, 0.1), moves // 5, focus, never, deadline)
    roster.settle()


_Round = Callable[[BaseRoster, int, Deadline, float], None]
# Each with its term, and the most that it may take of the time that is left.
_ROUNDS: Sequence[tuple[_Round, int, float]] = (
    (fill_seats, OPEN, 0.4),
    (partial(minimize, CHANGES), CHANGES, 0.4),
    (partial(minimize, STAND_INS), STAND_INS, 0.3),
    (grant_requests, REFUSED, 0.55),
    (partial(minimize, REFUSED), REFUSED, 0.2),
    (balance, UNEVEN, 1.0),
)


class _BaseSearch:
    """The passes at one base, which grow in effort."""

    def __init__(self, roster: BaseRoster) -> None:
        self.roster, self._passes, self._fruitless = roster, 0, 0
        self._uneven_rounds = 0  # those that left too much unevenness
        self._was_hurried = False  # in this pass, which then does not show that there is no more to gain
        self._at_last_gain: list[float] = roster.score.tolist()

    def _moves(self, passes: int) -> int:
        effort = min(PARAMETERS.effort_growth ** min(passes, 100), PARAMETERS.most_effort)
        return int(effort * (PARAMETERS.least_improving_moves + PARAMETERS.moves_per_seat * len(self.roster.places)))

    @property
    def _is_quick(self) -> bool:
        return self._moves(self._passes) <= PARAMETERS.quick_pass_moves

    @property
    def _distance_that_matters(self) -> float:
        return PARAMETERS.minutes_that_matter * len(self.roster.crew.members)

    def _least(self, term: int, deadline: Deadline) -> float:
        return least_score(self.roster, term, deadline.share(PARAMETERS.bound_share))

    def _is_settled(self, term: int, deadline: Deadline) -> bool:
        """Tell whether a term is at its bound or, for unevenness, so near it that a round is not worth its time."""
        if term != UNEVEN:
            return bool(self.roster.score[term] <= self._least(term, deadline))
        # The first round also shares out the weekends, nights away and early starts.
        if self._is_quick or not self._passes:
            return False
        return bool(self.roster.score[UNEVEN] <= self._least(UNEVEN, deadline) + self._distance_that_matters)

    def run_round(self, run: _Round, term: int, deadline: Deadline) -> None:
        """Run one round, unless it has nothing to gain."""
        if self._is_settled(term, deadline):
            return
        if term != UNEVEN:
            run(self.roster, self._moves(self._passes), deadline, self._least(term, deadline))
        else:
            # A gain in an earlier term undoes the balance, and the effort that was enough for it will be again.
            run(self.roster, self._moves(self._uneven_rounds), deadline, 0)
            self._uneven_rounds += not self._is_settled(term, deadline)
        self._was_hurried |= deadline.passed

    def _patience(self, deadline: Deadline) -> int:
        """Return how many passes may gain nothing. A large repair changes few seats, which the first ones try well."""
        roster = self.roster
        if not roster.crew.has_published or len(roster.places) <= PARAMETERS.large_repair_seats:
            return PARAMETERS.improvement_patience
        if not self._is_settled(OPEN, deadline):
            return PARAMETERS.improvement_patience
        met = all(self._is_settled(term, deadline) for term in (CHANGES, STAND_INS))
        return 1 if met else PARAMETERS.large_repair_patience

    def goes_on(self, deadline: Deadline) -> bool:
        """End a pass, and tell whether another is worth its time."""
        score, before = self.roster.score.tolist(), self._at_last_gain
        gain = before[UNEVEN] - score[UNEVEN]
        if score[:UNEVEN] != before[:UNEVEN] or gain > (1 if self._is_quick else self._distance_that_matters):
            self._at_last_gain, self._fruitless = score, 0
        elif not self._was_hurried:
            self._fruitless += 1
        self._passes, self._was_hurried = self._passes + 1, False
        if all(self._is_settled(term, deadline) for term in range(UNEVEN + 1)):
            return False
        return self._fruitless < self._patience(deadline)


def improve(rosters: Sequence[BaseRoster], deadline: Deadline, report: Callable[[], None]) -> None:
    """Run all rounds in passes, until each base is near enough to its bounds or has long gained nothing."""
    active = [_BaseSearch(roster) for roster in rosters if roster.has_choices]
    while active and not deadline.passed:
        sizes = [len(search.roster.places) for search in active]
        for run, term, share in _ROUNDS:
            until = deadline.share(share)
            for at, search in enumerate(active):
                if not until.passed:
                    search.run_round(run, term, until.share(sizes[at] / sum(sizes[at:])))
            report()
        active = [search for search in active if not deadline.passed and search.goes_on(deadline)]
