"""Bounds for overnight plans that fly given legs: on each day's crews and then, with those as cuts, on the cost."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from acpp_xl.optimize.columns import COST, PARTS, UNCOVERED, Columns
from acpp_xl.optimize.compiler import Floats, Ints
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.lagrangian import Descent
from acpp_xl.pairing.auto.cuts import ROUNDS_PER_SEPARATION, CutDescent, CutPricer
from acpp_xl.pairing.auto.neighbourhoods import days_of
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.task import Task

_DAYS_AROUND = 2
_CREWS_A_LEG = 0.25  # a first guess


class _DayCounter(CutPricer):
    """Here a pairing costs only the times that it is at work on one day."""

    def __init__(self, network: Network, day: int) -> None:
        super().__init__(network)
        self._counted = np.arange(network.cap_rows.shape[1]) % self.period == day

    def _rates(self, weights: Floats) -> tuple[float, float, float]:
        return 0.0, 0.0, 0.0

    def _day_prices(self, weights: Floats, duals: Floats) -> Floats:
        return np.tile(weights[COST] * self._counted, (len(self.network.bases), 1))

    def _columns(self, steps: Ints) -> Columns:
        columns, before = super()._columns(steps), np.append(0, np.cumsum(self._counted))
        first, last = days_of(self.network, columns)
        columns.scores[:, COST] = np.maximum(before[last + 1] - before[first], 0)
        return columns


def _least_crews(task: Task, day: int, most: int, random: np.random.Generator, deadline: Deadline) -> int:
    """The crews that a day needs when only the days around it must be flown, and all other legs may be ridden."""
    rules = replace(task.rules, deadheads=True, duty_table=None, crews_available=None)
    apart = np.abs(task.legs["day"] - day)
    if task.period:
        apart = np.minimum(apart, task.period - apart)
    needs_crew, reach = task.needs_crew & (apart <= _DAYS_AROUND), _DAYS_AROUND + rules.max_days + 1
    if not needs_crew.any():
        return 0
    network = Network(task.with_rules(rules).between(day - reach, day + reach, needs_crew)[0])
    weights = np.zeros(PARTS)
    weights[[UNCOVERED, COST]] = 3, 1
    guess = _CREWS_A_LEG * (apart[needs_crew] == 0)
    descent = CutDescent.start(_DayCounter(network, day), weights, _CREWS_A_LEG, guess, random)
    return math.ceil(max(0, descent.tighten(most - 1, 0.02, 6, deadline) - 1e-3)) if descent else 0


def crews_at_work(network: Network, plan: Columns) -> Counter[int]:
    return Counter(day for steps in plan.steps for _, day in network.task.shifts(network.route(steps)))


def cut_bounds(root: Descent, plan: Columns, deadline: Deadline) -> tuple[float, Counter[int]]:
    """For plans that fly the same legs as this one: a bound on their cost, and on their crews on each day."""
    whole, least = root.pricer.network, Counter[int]()
    flown = plan.use(len(whole.demand))[: whole.leg_rows] > 0
    needs_crew = np.zeros(len(whole.task.legs), bool)
    needs_crew[whole.row_legs[flown]] = True
    task = replace(whole.task, needs_crew=needs_crew)
    descent = CutDescent.start(
        CutPricer(Network(task)), root.weights, root.scale, root.duals[: whole.leg_rows][flown], root.random
    )
    if descent is None:
        return 0, least
    descent.relax(0, 5 * ROUNDS_PER_SEPARATION, deadline.share(0.2))
    counting = deadline.share(0.5)
    for day, crews in sorted(crews_at_work(whole, plan).items()):
        if not counting.passed:
            least[day] = _least_crews(task, day, crews, root.random, counting)
    descent.require(least)
    cost = float(plan.scores[:, COST].sum())
    return descent.tighten(cost, 3e-5 * cost, 40, deadline) / float(root.weights[COST]), least
