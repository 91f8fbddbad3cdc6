"""Improve a large plan by solving a part of it anew, again and again."""

from __future__ import annotations

from collections import Counter, deque
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.bounds import Ledger
from acpp_xl.optimize.columns import COST, UNCOVERED, Columns, plan_score
from acpp_xl.optimize.compiler import Flags
from acpp_xl.optimize.cores import cores
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.diving import dive_descent
from acpp_xl.optimize.lagrangian import Descent
from acpp_xl.optimize.simplex import best_among
from acpp_xl.pairing.auto.cuts import CutDescent, CutPricer
from acpp_xl.pairing.auto.day_bounds import crews_at_work
from acpp_xl.pairing.auto.neighbourhoods import Neighbourhoods, days_of
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.pricing.same_day import Pricer

# Attempts are started and taken up in a fixed order, so the result does not depend on the number of cores.
_UNDER_WAY = 4
_SHAKEN, _PATIENCE_AFTER_A_SHAKE = 2.0, 10  # a shake frees so many times the legs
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


def _swapped(plan: Columns, old: Columns, new: Columns) -> Columns:
    return plan[~np.isin(plan.keys, old.keys)] + new


def _dive(descent: Descent, deadline: Deadline) -> Columns:
    return Columns.of(descent.pricer.network, dive_descent(descent, deadline, share=0.02, rounds=4).steps)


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
        if with_cuts and (descent := CutDescent.start(CutPricer(part), root.weights, root.scale, guess, random)):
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
        pool = Columns.of(part, pool.steps)  # without the rows of any cuts
        dived = _dive(descent, deadline)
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
        self, plan: Columns, among: Flags, random: np.random.Generator, deadline: Deadline, shake: bool = False
    ) -> tuple[Columns, Columns]:
        """Pairings around one of those `among`, and others to take their place. After a `shake` those may be worse."""
        network = self._network
        uncovered = (plan.use(len(network.demand))[: network.leg_rows] == 0) & ~self._hopeless
        freed = self._neighbourhoods.choose(plan, among, uncovered, _SHAKEN if shake else 1, random)
        part, legs = self._part(plan, freed, uncovered)
        current = _moved(plan[freed], network, part, np.searchsorted(legs, np.arange(len(network.task.legs))))
        if shake:
            descent = self._descent(part, legs, plan[~freed], Columns.none(part), random)
            descent.relax(0, _ROUNDS, deadline)
            found = _dive(descent, deadline)
        else:
            found = self._solve(self._descent(part, legs, plan[~freed], current, random), current, deadline)
        old, new = plan[freed], _moved(found, part, network, legs)
        return old[~np.isin(old.keys, new.keys)], new[~np.isin(new.keys, old.keys)]

    def _polish(self, ledger: Ledger, patience: int, pool: ThreadPoolExecutor, deadline: Deadline) -> None:
        """Go on until so many attempts in a row bring nothing. A trial plan is worked on where it differs."""
        fruitless, attempts = 0, deque[Future[tuple[Columns, Columns]]]()
        while fruitless < patience and not ledger.optimal and not deadline.passed:
            among = ~np.isin(ledger.plan.keys, self._ledger.plan.keys) | (ledger is self._ledger)
            if not among.any():
                break
            while len(attempts) < _UNDER_WAY:
                (random,) = self._root.random.spawn(1)
                attempts.append(pool.submit(self._attempt, ledger.plan, among, random, deadline))
            swapped = _swapped(ledger.plan, *attempts.popleft().result())
            # Other attempts may have changed the plan, so that this one no longer fits.
            fits = (swapped.use(len(self._network.demand)) <= self._network.demand).all()
            fruitless = 0 if fits and ledger.offer(swapped) else fruitless + 1
        for attempt in attempts:
            attempt.cancel()

    def run(self, patience: int, shakes: int, deadline: Deadline) -> None:
        """Polish the plan. Then shake a part of it and polish that, until so many shakes in a row bring nothing."""
        ledger, fruitless = self._ledger, 0
        with ThreadPoolExecutor(min(cores(), _UNDER_WAY)) as pool:
            self._polish(ledger, patience, pool, deadline)
            while fruitless < shakes and len(ledger.plan) and not ledger.optimal and not deadline.passed:
                trial, anywhere = Ledger(self._network), np.ones(len(ledger.plan), bool)
                shaken = self._attempt(ledger.plan, anywhere, self._root.random, deadline, shake=True)
                trial.offer(_swapped(ledger.plan, *shaken))
                self._polish(trial, _PATIENCE_AFTER_A_SHAKE, pool, deadline)
                fruitless = 0 if ledger.offer(trial.plan) else fruitless + 1
