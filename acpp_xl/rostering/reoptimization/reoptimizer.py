"""The search for pairings that the people can fly: the fewest open seats, and then the best pairings."""

from __future__ import annotations

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from acpp_xl.model.clock import DAY
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.work import Work
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.pricer import QUICK
from acpp_xl.pairing.network.columns_and_rows import blended_weights
from acpp_xl.pairing.pricing.pricers import pricer_for
from acpp_xl.pairing.tasks.task import Route
from acpp_xl.rostering.assignment.base_roster import BaseRoster
from acpp_xl.rostering.assignment.line_kernel import FITS
from acpp_xl.rostering.parameters import PARAMETERS
from acpp_xl.rostering.reoptimization.capacity import CapacityModel
from acpp_xl.rostering.reoptimization.capacity_pricing import day_price, solve_subproblem
from acpp_xl.rostering.reoptimization.instance_state import InstanceState, Routes, Subproblem
from acpp_xl.rostering.reoptimization.joint_solution import JointSolution


def nearby_routes(
    state: InstanceState, routes: Routes, centre: Work, legs: float, random: np.random.Generator
) -> list[Route]:
    """Choose routes with about so many legs near in time to the `centre`, first those that call where it does."""
    works, moment = [state.work(route) for route in routes], random.uniform(centre.start, centre.end)
    starts, ends, sizes = np.array([(work.start, work.end, work.legs) for work in works]).T
    distances = np.maximum(np.maximum(starts - moment, moment - ends), 0) / DAY * random.uniform(0.3, 1.5)
    distances += random.random(len(routes))
    origins, bases = state.task.legs["origin"].tolist(), {route.base for route in routes}
    distances[[work is centre for work in works]] = -np.inf
    nearest = np.argsort(distances)[: 5 * int(legs)].tolist()
    calls = {at: {origins[move.leg] for move in routes[at].moves} - bases for at in nearest}
    reached = calls[nearest[0]]
    for _ in range(2):
        related = [at for at in nearest if calls[at] & reached]
        distances[related] -= 0.4
        reached = reached.union(*(calls[at] for at in related[:4]))
    order = np.argsort(distances)
    return [routes[at] for at in order[: np.searchsorted(np.cumsum(sizes[order]), legs) + 1].tolist()]


def _linked_groups(routes: Sequence[Route]) -> Iterator[list[Route]]:
    """Yield the connected groups of routes that share legs."""
    holding, seen = defaultdict(list), set()
    for route in routes:
        for leg in route.flown:
            holding[leg].append(route)
    for first in (route for route in routes if route not in seen):
        group = [first]
        seen.add(first)
        for route in group:
            new = list(dict.fromkeys(other for leg in route.flown for other in holding[leg] if other not in seen))
            seen.update(new)
            group += new
        yield group


def exchanges(routes: Routes, others: Routes) -> Iterator[tuple[Routes, Routes]]:
    """Yield the smallest sets of routes that can be exchanged for `others` that fly the same legs, or more."""
    own, common = set(routes), set(routes) & set(others)
    for group in _linked_groups([route for route in (*routes, *others) if route not in common]):
        old, new = tuple(route for route in group if route in own), tuple(route for route in group if route not in own)
        if new and {leg for route in old for leg in route.flown} <= {leg for route in new for leg in route.flown}:
            yield old, new


def _candidates(subproblem: Subproblem, random: np.random.Generator) -> Routes:
    """Price pairings of all sizes, by giving duals to only some of the legs each time."""
    network, pricer = subproblem.network, pricer_for(subproblem.network)
    (weights, scale), found = blended_weights(network), network.problem.no_columns()
    for _ in range(PARAMETERS.candidate_pricings):
        duals = np.where(network.problem.demand > 0, 0, -np.inf)
        wanted = random.random(network.cover_rows) < random.uniform(0.3, 1.1)
        duals[: network.cover_rows] = np.where(wanted, random.uniform(30, 32, len(wanted)) * scale, -np.inf)
        found += pricer.price(weights, duals, QUICK).columns
    routes = list(dict.fromkeys(subproblem.outside(network.routes(found))))
    return tuple(routes[at] for at in random.permutation(len(routes))[: PARAMETERS.most_candidates].tolist())


def _seat_all(roster: BaseRoster, seats: Sequence[int], random: np.random.Generator) -> bool:
    """Give each seat to a random person whom it fits, and return whether any was filled."""
    seated = False
    for seat in seats:
        if len(able := np.flatnonzero(roster.causes(seat) == FITS)):
            roster.take(seat, int(random.choice(able)))
            seated = True
    return seated


def routes_for_free_people(
    solution: JointSolution, state: InstanceState, subproblem: Subproblem, random: np.random.Generator
) -> tuple[Routes, dict[str, BaseRoster]]:
    """Choose pairings that someone is free to fly, long ones first. Return them, and rosters with them."""
    candidates = [route for route in _candidates(subproblem, random) if route not in subproblem.kept]
    candidates.sort(key=lambda route: -len(route.flown) * random.uniform(0.4, 1))
    freed, rosters, seats = set(map(state.work, subproblem.freed)), {}, defaultdict(list)
    for base, old in solution.rosters.items():
        works = [work for work in old.works if work not in freed]
        works += [work for work in map(state.work, candidates) if work.base == base]
        crews = {work: crew for work, crew in old.crews().items() if work not in freed}
        rosters[base] = BaseRoster(old.crew, works, crews, random, fill=False)
        for seat, work, _ in rosters[base].open_places():
            seats[work].append(seat)
    chosen, flown, most = list[Route](), set[int](), random.integers(1, len(subproblem.freed) + 3)
    for route in candidates:
        work = state.work(route)
        if len(chosen) < most and flown.isdisjoint(route.flown) and _seat_all(rosters[work.base], seats[work], random):
            chosen.append(route)
            flown.update(route.flown)
    return tuple(chosen), rosters


_logger = logging.getLogger("acpp_xl")


def _exchanged(routes: Routes, old: Routes, new: Routes) -> Routes:
    gone = set(old)
    return (*(route for route in routes if route not in gone), *new)


def with_published_pairings(solution: JointSolution) -> JointSolution:
    """Restore each published pairing that can be had back. They fitted the people, and a repair may not."""
    routes = list(solution.routes)
    for number, state in enumerate(solution.states):
        for old, new in exchanges(routes[number], state.published):
            if state.within_caps(back := _exchanged(routes[number], old, new)):
                routes[number] = back
    return solution.with_routes(routes, afresh=True)


class Reoptimizer:
    """A large-neighbourhood search. It keeps an incumbent, and a working solution that the capacity prices guide."""

    def __init__(
        self, problem: RosterProblem, starts: Sequence[JointSolution], least: int, random: np.random.Generator
    ) -> None:
        self._first = min(starts, key=lambda solution: solution.objective)
        self.incumbent = self._working = first = min(starts, key=lambda solution: solution.rank)
        self._least, self._random = least, random
        self._capacities, self._drawn = CapacityModel(problem, first), Counter[object]()
        self._legs = sum(int(state.to_fly.sum()) for state in first.states)

    def _offer(self, solution: JointSolution) -> None:
        if solution.rank <= self.incumbent.rank:
            self.incumbent = solution

    def _try(self, trial: JointSolution, deadline: Deadline) -> None:
        """Roster a change to the incumbent, and keep it if it is no worse."""
        trial.fill(0.4, deadline, unlike=self.incumbent)
        self._offer(trial)

    def _centre(self, solution: JointSolution, routes: Sequence[Routes], on_open: float) -> tuple[int, Work]:
        """Choose an instance and a work: one with an open seat, by this chance, or one that pays high prices."""
        random, states = self._random, solution.states
        short = [work for roster in solution.rosters.values() for _, work, _ in roster.open_places()]
        own = [(number, states[number].work(route)) for number, flown in enumerate(routes) for route in flown]
        if short and random.random() < on_open:
            centre = short[random.integers(len(short))]
            days_away = [abs(work.start - centre.start) // 720 + (work is not centre) for _, work in own]
            return own[int(np.argmin(days_away + random.random(len(own))))][0], centre
        sample: list[tuple[int, Work]] = [own[at] for at in random.integers(len(own), size=3).tolist()]
        prices = self._capacities.prices(self._capacities.usage)
        paid = [(prices * self._capacities.total_usage(states[n], [work])).sum() / len(work.days) for n, work in sample]
        return sample[int(np.argmax(paid))]

    def _subproblem(
        self, solution: JointSolution, routes: Sequence[Routes], sizes: tuple[int, int], on_open: float
    ) -> tuple[int, Subproblem]:
        legs = float(np.exp(self._random.uniform(*np.log(sizes))))
        number, centre = self._centre(solution, routes, on_open)
        state = solution.states[number]
        freed = nearby_routes(state, routes[number], centre, legs, self._random)
        return number, state.subproblem(routes[number], freed, self._random)

    def _rebuild_by_prices(self, routes: list[Routes], deadline: Deadline) -> None:
        number, subproblem = self._subproblem(self._working, routes, PARAMETERS.legs_freed, 0.3)
        state, capacities, network = self._working.states[number], self._capacities, subproblem.network
        new = solve_subproblem(state, subproblem, capacities, True, self._random, deadline)
        before, after = (network.problem.score(network.plan(subproblem.inside(own))) for own in (subproblem.freed, new))
        taken, freed = (capacities.total_usage(state, map(state.work, own)) for own in (new, subproblem.freed))
        usage = capacities.usage + taken - freed
        added = (after - before) @ blended_weights(network)[0] / day_price(network)
        added += capacities.penalty(usage) - capacities.penalty(capacities.usage)
        if added < 1e-9 and sum(len(r.flown) for r in new) >= sum(len(r.flown) for r in subproblem.freed):
            routes[number], capacities.usage = (*subproblem.kept, *new), usage

    def _epoch(self, deadline: Deadline) -> None:
        routes = list(self._working.routes)
        is_large = self._legs > PARAMETERS.legs_freed[0]
        for _ in range(2 + self._legs // PARAMETERS.legs_per_subproblem if is_large else 1):
            if not deadline.passed:
                self._rebuild_by_prices(routes, deadline)
        self._working = self._working.with_routes(routes)
        self._working.fill(0.3 if self._capacities.overload > 0.01 else 1.5, deadline)
        self._capacities.learn(self._working)
        self._offer(self._working)

    def _rebuild_for_free_people(self, deadline: Deadline) -> None:
        """Build pairings for those who are free, and cover the other legs as cheaply as can be."""
        incumbent, random = self.incumbent, self._random
        number, subproblem = self._subproblem(incumbent, incumbent.routes, PARAMETERS.legs_for_free_people, 0.8)
        forced, rosters = routes_for_free_people(incumbent, incumbent.states[number], subproblem, random)
        # A small subproblem offers few choices, and one that is drawn again and again need not be solved again.
        self._drawn[choice := (number, frozenset(subproblem.freed), frozenset(forced))] += 1
        if self._drawn[choice] > PARAMETERS.most_repeats:
            return
        new = solve_subproblem(incumbent.states[number], subproblem, self._capacities, False, random, deadline, forced)
        if set(new) != set(subproblem.freed):
            self._try(incumbent.with_instance(number, (*subproblem.kept, *new), rosters), deadline)

    def _try_exchanges(self, others: Sequence[Routes], deadline: Deadline) -> None:
        """Try the pairings of another plan where they are better, a few at a time."""
        gains = []
        for number, (state, own) in enumerate(zip(self.incumbent.states, self.incumbent.routes, strict=True)):
            for old, new in exchanges(own, others[number]):
                if state.objective(new) < state.objective(old):
                    gains.append((number, old, new))
        for at in self._random.permutation(len(gains))[: PARAMETERS.trials_per_epoch].tolist():
            number, old, new = gains[at]
            routes = _exchanged(self.incumbent.routes[number], old, new)
            if not deadline.passed and self.incumbent.states[number].within_caps(routes):
                self._try(self.incumbent.with_instance(number, routes), deadline)

    def _improve_incumbent(self, fruitless: int, now: Deadline) -> None:
        """Try small changes to the incumbent, after so many epochs without a gain."""
        is_small = self._legs < PARAMETERS.legs_freed[0]
        if self.incumbent.unfilled and (fruitless or is_small):
            self.incumbent.fill(1, now)
        for _ in range(PARAMETERS.trials_per_epoch if is_small or (fruitless and self.incumbent.unfilled) else 0):
            if not now.passed and any(self.incumbent.routes):
                self._rebuild_for_free_people(now)
        if fruitless % 5 == 1:
            self._try_exchanges(self._first.routes, now)
        if self._working is not self.incumbent and self.incumbent.open_seats <= self._least:
            self._try_exchanges(self._working.routes, now)

    @property
    def _is_done(self) -> bool:
        best = self.incumbent
        found = (state.result.solution for state in best.states if not state.keeps_published)
        settled = all(own.status == "optimal" or own.ended_by == "good_enough" for own in found)
        return settled and best.open_seats <= self._least and best.objective <= self._first.objective

    def run(self, deadline: Deadline, while_short: Deadline, report: Callable[[int], None]) -> bool:
        """Search until the `deadline` or, while seats are open, the later one. Return whether time ran out."""
        fruitless, fewest = 0, self._working.open_seats
        patience = min(PARAMETERS.reoptimization_patience, 2 * self._legs)
        while any(self.incumbent.routes) and not self._is_done and fruitless < patience:
            now, before = while_short if self.incumbent.open_seats > self._least else deadline, self.incumbent.rank
            if now.passed:
                return True
            self._epoch(now)
            self._improve_incumbent(fruitless, now)
            fruitless = 0 if self.incumbent.rank < before or self._working.open_seats < fewest else fruitless + 1
            fewest = min(fewest, self._working.open_seats)
            for number, state in enumerate(self.incumbent.states):
                state.forget_all_but((*self.incumbent.routes[number], *self._working.routes[number]))
            _logger.info("fitting, %.1f s left: %s; working solution: %s", now.left, self.incumbent, self._working)
            report(self.incumbent.open_seats)
        return False
