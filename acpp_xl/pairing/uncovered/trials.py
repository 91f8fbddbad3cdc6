"""Propose and try changes to the input, and find the uncovered legs that each would let a legal pairing fly."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, MutableMapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from acpp_xl.model.checker import check_pairing, check_pairings, check_together
from acpp_xl.model.clock import DAY
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.problems import InputError
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import each_day_and_fleet
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.pace import seconds_for
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.tasks.task import Route, Task
from acpp_xl.pairing.uncovered.diagnosis import witnesses
from acpp_xl.pairing.warming import warm_up

Found = dict[int, Pairing]  # by the index of a leg that it flies

_MOST_NEW_BASES_OVERNIGHT = 4  # each is one more pass of the pricing


def is_legal(pairing: Pairing, settled: Sequence[Pairing], rules: Rules, period: int | None) -> bool:
    """Return whether the checker passes a pairing beside those that cannot be changed."""
    alone = not (settled or rules.crews_available or period)
    return not check_pairing(pairing, rules) and (alone or not check_together([*settled, pairing], rules, period))


def _in_one_day(pairing: Pairing, day_starts_at: int) -> bool:
    legs = [step.leg for step in pairing.steps if not step.leg.is_transfer]
    return len({(leg.local_departure - day_starts_at) // DAY for leg in legs}) <= 1


class Trials:
    """Changes tried for the `uncovered` legs, given by index. A trial that the time does not allow finds nothing."""

    def __init__(
        self, schedule: Schedule, size: int, uncovered: set[int], deadline: Deadline, cache: MutableMapping[str, object]
    ) -> None:
        self._schedule, self._uncovered, self._deadline, self._cache = schedule, uncovered, deadline, cache
        self._size = size  # the legs and rides of all instances

    def _routes(self, reduction: Reduction, task: Task, legs: Collection[int]) -> dict[int, Route]:
        """Return, by leg index, a path of the task for each of these legs that one can fly."""
        sources, task = reduction.sources, task.without_old_plan()
        asked = ((at, leg.index) for at, leg in enumerate(sources) if isinstance(leg, Leg) and leg.index in legs)
        wanted = {at: index for at, index in asked if task.needs_crew[at]}
        if not wanted:
            return {}
        key = f"{task.key} {list(wanted)}"
        routes: Any = self._cache.get(key)
        if routes is None:
            routes, complete = witnesses(task, list(wanted), self._deadline)
            if complete:
                self._cache[key] = routes
        return {wanted[at]: route for at, route in routes.items()}

    def _legal_pairings(self, reduction: Reduction, task: Task, legs: Collection[int]) -> Found:
        """Return, by leg index, a pairing of the task that flies the leg and that the checker passes."""
        routes, period = self._routes(reduction, task, legs), reduction.instance.calendar.period
        pairings = {route: reduction.pairing(route) for route in set(routes.values())}
        legal = {route for route, p in pairings.items() if is_legal(p, reduction.settled, task.rules, period)}
        return {index: pairings[route] for index, route in routes.items() if route in legal}

    def _uncovered_only(self, reduction: Reduction, task: Task) -> Task:
        """Return the task in which only the uncovered legs can be flown."""
        free = [isinstance(source, Leg) and source.index in self._uncovered for source in reduction.sources]
        return replace(task, needs_crew=task.needs_crew & np.array(free))

    def _instances_with(self, **values: Any) -> Iterator[Reduction]:
        """Yield the instances with an uncovered leg under these changed rules, unless that would break a lock."""
        if self._deadline.left <= seconds_for(self._size):
            return
        try:
            instances = each_day_and_fleet(self._schedule.with_rules(**values))
        except InputError:
            return
        for instance in instances:
            wanted = any(leg.index in self._uncovered for leg in instance.legs) and not self._deadline.passed
            if wanted and not check_pairings(instance.locked, instance.rules, instance.calendar.period):
                yield Reduction(instance, self._deadline.left, len(instances))

    def with_deadheads(self, reduction: Reduction) -> Found:
        """Return the pairings that deadheads would allow for the uncovered legs."""
        task = self._uncovered_only(reduction, reduction.task.with_rules(deadheads=True))
        return {} if reduction.task.rules.deadheads else self._legal_pairings(reduction, task, self._uncovered)

    def new_bases(self, reduction: Reduction, legs: Sequence[Leg]) -> dict[int, str]:
        """Return, by leg index, an airport whose crews could fly the leg if it were a base."""
        rules, indexes = reduction.task.rules, {leg.index for leg in legs}
        airports = Counter(code for leg in legs for code in (leg.origin, leg.destination) if code not in rules.bases)
        new = [code for code, _ in airports.most_common(_MOST_NEW_BASES_OVERNIGHT if rules.overnights else None)]
        task = reduction.task.with_rules(bases=(*rules.bases, *new))
        if task.period:  # only then can a path meet one leg, or one day's cap, twice
            return {index: pairing.base for index, pairing in self._legal_pairings(reduction, task, indexes).items()}
        return {index: task.airports[route.base] for index, route in self._routes(reduction, task, indexes).items()}

    @cached_property
    def with_other_fleets(self) -> Found:
        found: Found = {}
        schedule = self._schedule
        if len(schedule.fleets) > 1 and not all(schedule.rules.for_fleet(f).ride_other_fleets for f in schedule.fleets):
            for reduction in self._instances_with(deadheads=True, ride_other_fleets=True):
                found |= self._legal_pairings(
                    reduction, self._uncovered_only(reduction, reduction.task), self._uncovered
                )
        return {leg: p for leg, p in found.items() if any(s.leg.ride_only and not s.leg.positioning for s in p.steps)}

    @cached_property
    def with_open_ends(self) -> Found:
        found: Found = {}
        for reduction in self._instances_with(open_ends=True):
            if reduction.instance.edges:
                found |= self._legal_pairings(reduction, reduction.task, self._uncovered)
        return {index: pairing for index, pairing in found.items() if pairing.open_end}

    def beyond_the_edges(self, reduction: Reduction) -> Found:
        """Return pairings that could fly the uncovered legs if they went on after the schedule, or began before it."""
        edges, rules = reduction.instance.edges, reduction.instance.rules
        if edges is None or self._deadline.left <= seconds_for(len(reduction.sources)):
            return {}
        # An open end costs one day, and each further day of the window one more in the hotel.
        wider = (rules.max_days - 2) * DAY
        last = edges.last_departure - wider
        edges = replace(edges, first_departure=edges.first_departure + wider, last_departure=last)
        opened = replace(reduction.instance, edges=edges, rules=replace(rules, open_ends=True), old=None, carried=None)
        trial = Reduction(opened, self._deadline.left)
        found = self._legal_pairings(trial, trial.task, self._uncovered)
        legs = (*trial.instance.legs, *trial.instance.rides)
        left, reached = {leg.origin for leg in legs}, {leg.destination for leg in legs}

        def lacks_only_days(pairing: Pairing) -> bool:
            if pairing.starts_open:
                return pairing.duties[0].first.origin in reached
            return pairing.ends_open and pairing.duties[-1].last.destination in left

        return {index: pairing for index, pairing in found.items() if lacks_only_days(pairing)}

    @cached_property
    def _over_all_days(self) -> list[Reduction]:
        schedule = self._schedule
        if not schedule.calendar.period and len({leg.day for leg in schedule.legs}) == 1:
            return []
        return list(self._instances_with(max_days=2))

    @cached_property
    def with_overnights(self) -> Found:
        if self._over_all_days:
            # Compiling is no part of any time limit.
            left = self._deadline.left
            warm_up("auto", True)
            self._deadline = Deadline.after(left)
        return {
            index: p
            for r in self._over_all_days
            for index, p in self._legal_pairings(r, r.task, self._uncovered).items()
        }

    def _day_starts(self, instance: Instance, pairing: Pairing) -> list[int]:
        """Return the times of day that would put this duty on one operating day, and cut no locked pairing."""
        cap, locks = instance.rules.crews_at(pairing.base), instance.locked
        if cap is not None and cap <= sum(lock.base == pairing.base for lock in locks):
            return []
        if self._schedule.manual_rows or any(s.leg.is_transfer for s in pairing.steps):
            return []  # their days would move, which only a run can judge
        first = pairing.duties[0].first.local_departure % DAY
        return [start for start in dict.fromkeys((*range(0, DAY, 60), first)) if _in_one_day(pairing, start)]

    @cached_property
    def with_another_day_start(self) -> dict[int, tuple[Pairing, int]]:
        """The duty that could fly each leg across the start of a day, and a start that would allow it."""
        found = {}
        for reduction in self._over_all_days:
            instance, rules = reduction.instance, replace(reduction.instance.rules, crews_available=None)
            task = replace(reduction.task.with_rules(max_days=1, crews_available=None), terms=(), open_ends=None)
            routes, any_days = self._routes(reduction, task, self._uncovered), replace(rules, max_days=4)
            pairings = ((index, reduction.pairing(route)) for index, route in routes.items())
            across = ((index, pairing) for index, pairing in pairings if not _in_one_day(pairing, rules.day_starts_at))
            duties = {index: p for index, p in across if is_legal(p, (), any_days, instance.calendar.period)}
            starts = {index: self._day_starts(instance, pairing) for index, pairing in duties.items()}
            votes = Counter(start for own in starts.values() for start in own)
            for index, own in starts.items():
                if own:
                    away = {start: abs((start - rules.day_starts_at + DAY // 2) % DAY - DAY // 2) for start in own}
                    found[index] = duties[index], min(own, key=lambda start: (-votes[start], start % 60, away[start]))
        return found
