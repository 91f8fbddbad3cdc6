"""One instance's pairings while they are rebuilt."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.model.checker import check_together
from acpp_xl.model.cost import Totals
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import InstancePlan
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.work import Work
from acpp_xl.optimize.compiler import Flags
from acpp_xl.pairing.methods import TaskResult
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.tasks.natural_times import with_natural_times
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.tasks.task import OWN, UNDER_WAY, Route
from acpp_xl.rostering.parameters import PARAMETERS

Routes = tuple[Route, ...]


class ObjectiveValue(NamedTuple):
    """The lexicographic objective of some pairings. A term that the instance's objective lacks is 0."""

    uncovered: float
    crews_above: float  # the old plan's number, in a same-day repair
    changed: float
    cost: float
    crews: float
    deadheads: float
    tight_minutes: float
    idle_minutes: float


class Subproblem(NamedTuple):
    """Some pairings of a plan, as a problem of their own."""

    network: Network
    legs: NDArray[np.int64]  # its legs' numbers in the whole task
    freed: Routes
    kept: Routes

    def inside(self, routes: Iterable[Route]) -> list[Route]:
        """Renumber routes of the whole task for the subproblem."""
        numbers = np.zeros(self.legs[-1] + 1, np.int64)
        numbers[self.legs] = np.arange(len(self.legs))
        return [route.renumbered(numbers) for route in routes]

    def outside(self, routes: Iterable[Route]) -> Routes:
        """Renumber routes of the subproblem for the whole task."""
        return tuple(route.renumbered(self.legs) for route in routes)


def pairing_key(pairing: Pairing) -> tuple[object, ...]:
    """Return what tells a plan's pairings apart, whatever their labels and the times of their transfers."""
    return pairing.base, pairing.carried_crew, tuple(leg.index for leg in pairing.flown)


class InstanceState:
    """One instance's `first` routes, which may be rebuilt, and its `fixed` work: locked, pinned or away."""

    def __init__(self, problem: RosterProblem, reduction: Reduction, result: TaskResult, plan: InstancePlan) -> None:
        self._problem, self.reduction, self.result = problem, reduction, result
        self.instance, self.task = reduction.instance, reduction.task
        self.first_day = min(leg.day for leg in self.instance.legs)  # the task's day 0
        self.seats = sum(seats for _, seats in problem.complement(self.instance.fleets))
        routes, kinds = () if plan.status == "no_plan" else result.solution.routes, self.task.legs["kind"]
        self.away = tuple(route for route in routes if kinds[route.moves[0].leg] >= UNDER_WAY)
        self.first = tuple(route for route in routes if kinds[route.moves[0].leg] < UNDER_WAY)
        works = {pairing_key(pairing): problem.work_of(pairing, self.instance) for pairing in plan.pairings}
        self._works = {route: works.pop(pairing_key(reduction.pairing(route))) for route in self.first}
        self.fixed = list(works.values())
        self.old = {route for ways in self.task.old_routes or () for route in ways}
        self.to_fly = self.task.needs_crew & (kinds == OWN)
        self.to_fly[[leg for route in self.away for leg in route.flown]] = False
        self.published = tuple(route for route in self._published_ways() if self.to_fly[route.flown].all())
        # What an unproven repair saves is what the first search missed: no reason to change a published pairing.
        self.keeps_published = bool(self.old) and result.solution.status != "optimal" and self.instance.rules.overnights
        rules, days = self.instance.rules, self.keeps_published * PARAMETERS.change_crew_days
        self._cost_change = rules.cost_change + days * (rules.cost_crew_day + rules.cost_hotel_night)
        self.duals = np.full(len(kinds), np.nan)  # by leg, from the last subproblem that held it
        self._terms: dict[Route, tuple[float, ...]] = {}
        self._unfixed_legs = len(self.instance.legs) - sum(work.legs for work in self.fixed)

    @cached_property
    def to_seat(self) -> list[Work]:
        """The fixed work that has not begun. The rest keeps its people, and is among their fixed duties."""
        return [w for w in self.fixed if w.pairing and not self.instance.is_frozen(w.pairing.duties[0].first)]

    def _published_ways(self) -> Iterator[Route]:
        """Yield a route for each published pairing that is not under way: the one in use, if any."""
        for ways in self.task.old_routes or ():
            route = next((way for way in ways if way in self._works), ways[0])
            if self.task.legs["kind"][route.moves[0].leg] < UNDER_WAY:
                yield route

    def work(self, route: Route) -> Work:
        """Return a route's pairing as work, always the same object."""
        if route not in self._works:
            pairing = self.reduction.pairing(route)
            if self.instance.transfers and route not in self.old:
                pairing = with_natural_times(self.instance, pairing)
            self._works[route] = self._problem.work_of(pairing, self.instance)
        return self._works[route]

    def forget_all_but(self, routes: Iterable[Route]) -> None:
        """Drop what is cached of routes other than these and the first."""
        self._works = {route: self._works[route] for route in (*self.first, *routes) if route in self._works}
        self._terms = {route: terms for route, terms in self._terms.items() if route in self._works}

    def _pairings(self, routes: Iterable[Route]) -> list[Pairing]:
        return [work.pairing for work in (*self.fixed, *map(self.work, routes)) if work.pairing]

    def objective(self, routes: Routes) -> ObjectiveValue:
        """Return the objective of these routes. The fixed work counts only as covering its legs."""
        rules = self.instance.rules
        for route in routes:
            if route not in self._terms:
                totals = Totals.of(filter(None, [self.work(route).pairing]), rules)
                costs = totals.cost, totals.deadheads, totals.tight_minutes, totals.idle_minutes
                self._terms[route] = len(route.flown), route in self.old, *costs
        flown, kept, cost, *others = np.array([(0,) * 6, *map(self._terms.get, routes)]).sum(axis=0).tolist()
        uncovered, changed = self._unfixed_legs - flown, len(self.task.old_routes or ()) - kept
        if rules.overnights:
            return ObjectiveValue(uncovered, 0, 0, round(cost + self._cost_change * changed, 4), 0, 0, 0, 0)
        above = 0 if self.task.most_crews is None else max(0, len(routes) - self.task.most_crews)
        return ObjectiveValue(uncovered, above, changed, 0, len(routes), *others)

    def within_caps(self, routes: Routes) -> bool:
        """Return whether the routes break no cap on crews that the fixed work does not break alone."""
        rules = self.instance.rules
        if not rules.crews_available:
            return True
        return len(check_together(self._pairings(routes), rules)) <= len(check_together(self._pairings(()), rules))

    def _rides(self, needs_crew: Flags, in_time: Flags, random: np.random.Generator) -> Flags:
        """Sample the other legs that can be ridden, since all of them would take most of the pricing's time."""
        legs, rides = self.task.legs, self.task.rideable & in_time & ~needs_crew
        calls = np.concatenate([legs["origin"][needs_crew], legs["destination"][needs_crew]])
        nearby = np.isin(legs["origin"], calls) & np.isin(legs["destination"], calls)
        order = np.argsort(random.random(len(legs)) + ~nearby + 2 * ~rides)
        rides[order[random.integers(*PARAMETERS.rideable_legs) :]] = False
        return rides

    def subproblem(self, routes: Routes, freed: Sequence[Route], random: np.random.Generator) -> Subproblem:
        """Return the subproblem of the `freed` routes' legs, and the uncovered legs of their days."""
        task, gone = replace(self.task.with_rules(cost_change=self._cost_change), most_crews=None), set(freed)
        kept, days = tuple(route for route in routes if route not in gone), task.legs["day"]
        needs_crew = self.to_fly.copy()
        needs_crew[[move.leg for route in kept for move in route.moves if not move.deadhead]] = False
        used = days[[move.leg for route in freed for move in route.moves]] if kept else days
        first, last = int(used.min()), int(used.max())
        needs_crew &= (days >= first) & (days <= last)
        if task.rules.crews_available:
            at_work = [self.reduction.pairing(route) for route in self.away] + self._pairings(kept)[len(self.fixed) :]
            task = task.after((), [(base, day - self.first_day) for p in at_work for base, day in p.shifts(None)])
        if task.old_routes:
            task = replace(task, old_routes=tuple(ways for ways in task.old_routes if needs_crew[ways[0].flown].all()))
        present = needs_crew | self._rides(needs_crew, (days >= first) & (days <= last), random)
        present[[move.leg for route in freed for move in route.moves]] = True
        small, legs = task.part(present, 1, 0)
        return Subproblem(Network(replace(small, needs_crew=needs_crew[legs])), legs, tuple(freed), kept)
