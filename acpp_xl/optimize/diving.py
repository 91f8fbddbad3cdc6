"""From a fractional solution to a plan: fix the likeliest pairings, generate columns for the rest, and repeat."""

from __future__ import annotations

import math
import time

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.bounds import Ledger
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.lagrangian import Descent
from acpp_xl.optimize.simplex import Master

_NEARLY_WHOLE = 0.95
_NOTHING = 1e-3
_WHOLE = 1 - 1e-6
_BACKTRACKS = 6


def dive_descent(descent: Descent, deadline: Deadline, *, share: float, rounds: int) -> Columns:
    """Fix this share of the fractional pairings at a time, or more where time would not suffice."""
    pace = 0.0  # seconds a step
    while descent.room[: descent.pricer.network.leg_rows].any():
        values = np.where(descent.fixable, descent.values, 0)
        order = np.argsort(-values, kind="stable")[: np.count_nonzero(values > _NOTHING)]
        if not len(order):
            break
        if deadline.passed:
            descent.fix(order)
            break
        fractional = float(values[values < _NEARLY_WHOLE].sum())
        batch = max(1, int(fractional * share), int(fractional * pace / max(deadline.left, 1e-3)))
        descent.fix(order[: np.count_nonzero(values >= _NEARLY_WHOLE) + batch])
        started = time.monotonic()
        descent.settle(rounds, deadline)
        pace = (pace + time.monotonic() - started) / 2
    return descent.fixed


def dive_simplex(master: Master, ledger: Ledger, deadline: Deadline) -> None:
    """Offer the ledger a plan that meets its bound if possible. A fixing that lifts the bound is taken back."""
    part, half_step = master.part, ledger.steps[master.part] / 2
    target, backtracks = ledger.bound(part), _BACKTRACKS
    fixed: list[NDArray[np.int64]] = []

    def fix(which: NDArray[np.int64], sign: int) -> None:
        master.bound_columns(which, sign > 0, np.inf if sign > 0 else 0)
        master.room -= sign * master.columns[which].use(len(master.room))

    while True:
        master.generate(deadline, lambda _: master.value <= target + 1e-6)  # noqa: B023
        reached = ledger.round_up(part, master.value) if math.isfinite(master.value) else math.inf
        if reached > target + half_step and backtracks and fixed:
            backtracks -= 1
            fix(fixed.pop(), -1)
            continue
        if reached > ledger.score[part] - half_step:
            return
        target = max(target, reached)
        values = np.where(master.columns.are_pairings, master.values, 0)
        values[np.concatenate([np.empty(0, np.int64), *fixed])] = 0
        if not (values > 1e-6).any():
            ledger.offer(master.columns[np.concatenate([np.empty(0, np.int64), *fixed])])
            return
        if len(unfit := np.flatnonzero((values > 1e-6) & ~master.columns.fitting(master.room))):
            master.bound_columns(unfit, 0, 0)
            continue
        whole = np.flatnonzero(master.columns.packed(np.flatnonzero(values > _WHOLE), master.room.copy()))
        fixed.append(whole)
        fix(whole, 1)
        values[whole] = 0
        values[~master.columns.fitting(master.room)] = 0
        fixed.append(np.flatnonzero(values > 1e-6)[np.argsort(-values[values > 1e-6], kind="stable")[:1]])
        fix(fixed[-1], 1)
