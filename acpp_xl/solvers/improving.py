"""Improve a large plan by solving a part of it anew, again and again."""

from __future__ import annotations

from collections import Counter, deque
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.solvers.columns import COST, UNCOVERED, Columns, plan_score
from acpp_xl.solvers.cores import cores
from acpp_xl.solvers.cuts import CutDescent, crews_at_work
from acpp_xl.solvers.deadline import Deadline
from acpp_xl.solvers.descent import Descent
from acpp_xl.solvers.diving import dive_descent
from acpp_xl.solvers.kernels.compiler import Flags
from acpp_xl.solvers.ledger import Ledger
from acpp_xl.solvers.master import best_among
from acpp_xl.solvers.neighbourhoods import Neighbourhoods, days_of
from acpp_xl.solvers.network import Network
from acpp_xl.solvers.pricing import Pricer

# Attempts are started and taken up in a fixed order, so the result does not depend on the number of cores.
_UNDER_WAY = 4
_ATTEMPTS_TO_DOUBLE = 100  # after so many fruitless ones, parts are twice as large
_ROUNDS = 15
_MOST_FOR_HIGHS = 1500  # columns


class Guide(NamedTuple):
    """The share of parts to solve with cuts, which is slower but surer, and each day's bound on crews."""

    least_crews: Counter[int]
    share: float


def _moved(columns: Columns, source: Network, target: Network, legs: NDArray[np.int64]) -> Columns:
    """The same pairings in another network, in which leg i of the source is legs[i]."""
    routes = [tuple(move._replace(leg=int(legs[move.leg])) for move in source.route(steps)) for steps in columns.steps]
    return Columns.of(target, target.steps(routes))


class Improver:
    """`root` is the relaxation of the whole. It lends its duals to each part."""

    def __init__(self, ledger: Ledger, root: Descent, hopeless: Flags, guide: Guide | None = None) -> None:
        self._ledger, self._network, self._root, self._hopeless = ledger, ledger.network, root, hopeless
        self._neighbourhoods, self._guide = Neighbourhoods(root), guide or Guide(Counter(), 0)

    def _part(self, plan: Columns, freed: Flags, uncovered: Flags) -> tuple[Network, NDArray[np.int64]]:
        network, task = self._network, self._network.task
        open_rows = uncovered | (plan[freed].use(len(network.demand))[: network.leg_rows] > 0)
        needs_crew = np.zeros(len(task.legs), bool)
        needs_crew[network.row_legs[open_rows]] = True
        if network.rules.crews_available:
            task = task.without([network.route(steps) for steps in plan.steps[~freed]])
        first, last = days_of(network, plan[freed])
        task, legs = task.between(int(first.min()), int(last.max()), needs_crew)
        return Network(task), legs

    def _descent(
        self, part: Network, legs: NDArray[np.int64], kept: Columns, current: Columns, random: np.random.Generator
    ) -> Descent:
        root = self._root
        guess = root.duals[np.searchsorted(self._network.row_legs, legs[part.row_legs])]
        guess += random.normal(0, 0.1 * root.scale, len(guess))
        with_cuts = random.random() < self._guide.share
        if with_cuts and (descent := CutDescent.start(part, root.weights, root.scale, guess, random)):
            descent.require(self._guide.least_crews - crews_at_work(self._network, kept))
            return descent
        return Descent(Pricer.of(part), root.weights, root.scale, current, guess, random)

    def _solve(self, descent: Descent, current: Columns, deadline: Deadline) -> Columns:
        root, ledger, part = self._root, self._ledger, descent.pricer.network
        descent.relax(0.2 * root.scale, _ROUNDS, deadline)
        descent.settle(4, deadline)
        gap = plan_score(part, current) @ root.weights - descent.estimate
        if gap < 0.02 * root.scale:
            return current

        def better(one: Columns, other: Columns) -> Columns:
            return min(one, other, key=lambda columns: ledger.rank(plan_score(part, columns)))

        pool = descent.columns[descent.fixable]
        reduced = pool.reduced_costs(root.weights, descent.duals)
        # Made anew from their steps, the columns lose the rows of any cuts.
        pool = Columns.of(part, pool.steps)
        dived = Columns.of(part, dive_descent(descent, deadline, share=0.02, rounds=4).steps)
        best = better(dived, current)
        if not part.rules.overnights:
            return best
        pool = current + dived + pool[np.argsort(reduced)[: min(_MOST_FOR_HIGHS, np.count_nonzero(reduced < gap))]]
        score = plan_score(part, best)
        chosen, _ = best_among(
            part, pool, COST, [UNCOVERED], score, deadline, step=ledger.steps[COST], below=score[COST], quick=True
        )
        return best if chosen is None else better(chosen, best)

    def _attempt(
        self, plan: Columns, growth: float, random: np.random.Generator, deadline: Deadline
    ) -> tuple[Columns, Columns]:
        """Pairings of the plan, and others to take their place."""
        network = self._network
        uncovered = (plan.use(len(network.demand))[: network.leg_rows] == 0) & ~self._hopeless
        freed = self._neighbourhoods.choose(plan, uncovered, growth, random)
        part, legs = self._part(plan, freed, uncovered)
        current = _moved(plan[freed], network, part, np.searchsorted(legs, np.arange(len(network.task.legs))))
        descent = self._descent(part, legs, plan[~freed], current, random)
        old, new = plan[freed], _moved(self._solve(descent, current, deadline), part, network, legs)
        return old[~np.isin(old.keys, new.keys)], new[~np.isin(new.keys, old.keys)]

    def _swap(self, old: Columns, new: Columns) -> bool:
        """Whether the plan improved. Other attempts may have changed it, so that this swap no longer fits."""
        plan = self._ledger.plan
        swapped = plan[~np.isin(plan.keys, old.keys)] + new
        fits = (swapped.use(len(self._network.demand)) <= self._network.demand).all()
        return bool(fits) and self._ledger.offer(swapped)

    def run(self, patience: int, deadline: Deadline) -> None:
        """Go on until so many attempts in a row have brought nothing."""
        ledger, fruitless = self._ledger, 0
        attempts: deque[Future[tuple[Columns, Columns]]] = deque()
        with ThreadPoolExecutor(min(cores(), _UNDER_WAY)) as pool:
            while fruitless < patience and len(ledger.plan) and not ledger.optimal and not deadline.passed:
                growth = 1 + min(fruitless / _ATTEMPTS_TO_DOUBLE, 1)
                while len(attempts) < _UNDER_WAY:
                    (random,) = self._root.random.spawn(1)
                    attempts.append(pool.submit(self._attempt, ledger.plan, growth, random, deadline))
                fruitless = 0 if self._swap(*attempts.popleft().result()) else fruitless + 1
            for attempt in attempts:
                attempt.cancel()
