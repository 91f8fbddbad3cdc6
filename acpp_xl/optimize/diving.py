"""From a fractional solution to a plan: fix the likeliest columns, generate more for the rest, and repeat."""

from __future__ import annotations

import math
import time

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.bounds import SearchState
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Floats
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.lagrangian import LagrangianMaster
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.simplex import SimplexMaster

NEGLIGIBLE = 1e-3  # a value that no dive settles
_EXACT = 1e-6


class Batches:
    """Chooses what each step of a dive settles: this share of what is fractional, or more if time is short."""

    def __init__(self, share: float, deadline: Deadline) -> None:
        self._share, self._deadline = share, deadline
        self._pace, self._last = 0.0, time.perf_counter()  # seconds a step, and when the last began

    def likeliest(self, values: Floats) -> NDArray[np.int64]:
        """Return the places of the values to settle next, from the largest. Once time is over, those are all."""
        order = np.argsort(-values, kind="stable")[: np.count_nonzero(values > NEGLIGIBLE)]
        now, left, nearly_whole = time.perf_counter(), self._deadline.left, values >= PARAMETERS.nearly_whole
        self._pace, self._last = (self._pace + now - self._last) / 2, now
        batch = values[~nearly_whole].sum() * max(self._share, self._pace / max(left, 1e-3))
        return order[: np.count_nonzero(nearly_whole) + max(1, int(batch))] if left else order


def dive_lagrangian(master: LagrangianMaster, deadline: Deadline, *, share: float, rounds: int) -> Columns:
    """Return a plan made by fixing this share of the fractional columns at a time.

    After each step the master is solved again for at most so many `rounds`.
    """
    batches = Batches(share, deadline)
    while master.residual[: master.problem.cover_rows].any():
        is_last, chosen = deadline.passed, batches.likeliest(np.where(master.fixable, master.values, 0))
        if len(chosen):
            master.fix(chosen)
        if is_last or not len(chosen):
            break
        master.resolve(rounds, deadline)
    return master.fixed


def dive_simplex(master: SimplexMaster, state: SearchState, deadline: Deadline) -> None:
    """Offer a plan that meets the bound on the master's term if possible. A fixing that lifts it is taken back."""
    term, problem = master.term, master.problem
    half_unit, target, backtracks = problem.units[term] / 2, state.bound(term, master.given), PARAMETERS.backtracks
    to_beat = state.score[term] if (state.score <= master.given)[:term].all() else math.inf
    fixed: list[NDArray[np.int64]] = []

    def fix(which: NDArray[np.int64]) -> None:
        fixed.append(which)
        master.bound_columns(which, 1, np.inf)
        master.residual -= master.columns[which].use(problem.rows)

    def forbid_last() -> None:
        which = fixed.pop()
        master.bound_columns(which, 0, 0)
        master.residual += master.columns[which].use(problem.rows)

    while True:
        master.generate(deadline, lambda _: master.value <= target + _EXACT)  # noqa: B023
        reached = state.round_up(term, master.value)
        if reached > target + half_unit and backtracks and fixed:
            backtracks -= 1
            forbid_last()
            continue
        if reached >= to_beat - half_unit:
            return
        target, plan = max(target, reached), np.concatenate([np.empty(0, np.int64), *fixed])
        values = np.where(master.columns.are_paths, master.values, 0)
        values[plan] = 0
        if not (values > _EXACT).any():
            state.offer(master.columns[plan])
            return
        if len(unfit := np.flatnonzero((values > _EXACT) & ~master.columns.fitting(master.residual))):
            master.bound_columns(unfit, 0, 0)
            continue
        fix(np.flatnonzero(master.columns.packed(np.flatnonzero(values > 1 - _EXACT), master.residual.copy())))
        values[~master.columns.fitting(master.residual)] = 0
        fix(np.array([values.argmax()] if values.max() > _EXACT else [], np.int64))
