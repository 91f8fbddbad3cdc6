"""Bounds for overnight plans that fly given legs: on each day's crews and then, with those as cuts, on the cost."""

from __future__ import annotations

import math
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from acpp_xl.model.cost import COST, COST_TERMS, STRANDED, UNCOVERED
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Floats, cores
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.lagrangian import LagrangianMaster
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.pricing.pairing_pricer import network_of
from acpp_xl.pairing.search.cuts import CutMaster, CutPricer
from acpp_xl.pairing.search.duty_dive import dive
from acpp_xl.pairing.tasks.task import UNDER_WAY, Route, Task


class _DayCounter(CutPricer):
    """A pricer in which a pairing costs the times that it is at work on one day. Its task's prices are all 0."""

    def __init__(self, network: Network, day: int) -> None:
        super().__init__(network)
        self._counted = self.day_numbers == self.day_number(day)

    def _day_prices(self, weights: Floats, duals: Floats) -> Floats:
        return np.tile(self.network.weight(weights, COST) * self._counted, (len(self.network.ends.bases), 1))

    def _usable(self, columns: Columns) -> Columns:
        columns, before = super()._usable(columns), np.append(0, np.cumsum(self._counted))
        first, last = (days - self.network.first_day for days in self.network.days_at_work(columns))
        columns.scores[:, -1] = np.maximum(before[last + 1] - before[first], 0)
        return columns


def _least_crews(task: Task, day: int, most: int, random: np.random.Generator, deadline: Deadline) -> int:
    """Bound the crews that a day needs when only the days around it must be flown, and all else may be ridden."""
    apart, crews_away = np.abs(task.legs["day"] - day), task.needs_crew & (task.legs["kind"] >= UNDER_WAY)
    if task.period:
        apart = np.minimum(apart, task.period - apart)
    # Airports' dates can be two days apart.
    needs_crew, reach = (
        task.needs_crew & (apart <= PARAMETERS.days_around),
        PARAMETERS.days_around + task.rules.max_days + 2,
    )
    # A crew that is away could fly these legs in a way that the smaller task lacks.
    if not needs_crew.any() or (task.legs["last_day"][crews_away] >= day - PARAMETERS.days_around - 2).any():
        return 0
    free = {term.rule: 0.0 for term in COST_TERMS}
    relaxed = replace(
        task.with_rules(deadheads=True, duty_table=None, crews_available=None, **free),
        fares=0 * task.fares,
        night_costs=np.where(np.isinf(task.night_costs), np.inf, 0),
        old_routes=None,
    )
    needs_crew &= ~crews_away
    network = Network(relaxed.part(needs_crew, day - reach, day + reach)[0])
    weights, guess = (
        network.weights({STRANDED: 3, UNCOVERED: 3, COST: 1}),
        PARAMETERS.crews_per_leg * (apart[needs_crew] == 0),
    )
    master = CutMaster.start(_DayCounter(network, day), weights, PARAMETERS.crews_per_leg, guess, random)
    return math.ceil(max(0, master.tighten(most - 0.99, 0.02, 6, deadline) - 1e-3)) if master else 0


def crews_at_work(network: Network, plan: Columns) -> Counter[int]:
    """Count a plan's crews at work, by day."""
    return Counter(day for _, day in network.shifts(plan).elements())


class CutBounds(NamedTuple):
    """What cuts prove of the plans that meet certain cover rows, and the plan of a dive that they guided."""

    cost: float
    least_crews: Counter[int]  # by day
    routes: list[Route]


def cut_bounds(root: LagrangianMaster, plan: Columns, deadline: Deadline) -> CutBounds:
    """Bound the cost, and each day's crews, of plans that meet the same cover rows as this one."""
    whole, least, bounding = network_of(root.pricer), Counter[int](), deadline.share(0.85)
    flown = whole.problem.residual(plan)[: whole.cover_rows] == 0
    needs_crew = np.zeros(len(whole.task.legs), bool)
    needs_crew[whole.row_legs[flown]] = True
    task = replace(whole.task, needs_crew=needs_crew)
    duals = np.delete(root.duals, np.flatnonzero(~flown))[: flown.sum() + len(task.old_routes or ())]
    master = (
        CutMaster.start(CutPricer(Network(task)), root.weights, root.scale, duals, root.random) if len(plan) else None
    )
    if master is None:
        return CutBounds(0, least, [])
    master.relax(0, 5 * PARAMETERS.rounds_per_separation, bounding.share(0.2))
    counting, planned = bounding.share(0.75), crews_at_work(whole, plan)

    def count(day: int, random: np.random.Generator) -> int:
        return 0 if counting.passed else _least_crews(task, day, planned[day], random, counting)

    days = sorted(planned)
    with ThreadPoolExecutor(min(cores(), PARAMETERS.max_attempts)) as pool:
        least.update(dict(zip(days, pool.map(count, days, root.random.spawn(len(days))), strict=True)))
    master.require(least)
    cost = float(whole.problem.score(plan)[-1])
    bound = master.tighten(cost, 3e-5 * cost, 40, bounding)
    dived = dive(master, deadline) if bound < cost and not deadline.passed else plan[:0]
    return CutBounds(bound, least, master.pricer.network.routes(dived))
