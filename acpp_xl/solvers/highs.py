"""Run HiGHS within a deadline, and ask it what it has really proven."""

from __future__ import annotations

from typing import Any

import highspy
import numpy as np

from acpp_xl.solvers.deadline import Deadline
from acpp_xl.solvers.kernels.compiler import Floats

_STATUS = highspy.HighsModelStatus
_HAS_SOLUTION = 2


def new_highs() -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    return highs


def run_linear(highs: highspy.Highs, deadline: Deadline) -> highspy.HighsModelStatus:
    # For a linear program the limit counts all runs of the model together.
    highs.setOptionValue("time_limit", highs.getRunTime() + deadline.left)
    highs.run()
    return highs.getModelStatus()


def run_integer(highs: highspy.Highs, step: float, seed: int, deadline: Deadline) -> tuple[Floats | None, float]:
    """The best solution found, and a lower bound. Objective values are multiples of `step`."""
    if deadline.passed:
        return None, -np.inf

    def interrupt(event: Any) -> None:
        if deadline.passed:
            event.interrupt()

    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.9 * step)
    highs.setOptionValue("random_seed", seed % 2**31)
    highs.setOptionValue("time_limit", deadline.left)
    highs.cbMipInterrupt.subscribe(interrupt)
    highs.run()
    highs.cbMipInterrupt.unsubscribe(interrupt)
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (_STATUS.kInfeasible, _STATUS.kObjectiveBound):
        return None, np.inf
    values = np.array(highs.getSolution().col_value) if info.primal_solution_status == _HAS_SOLUTION else None
    trusted = status in (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kInterrupt)
    return values, info.mip_dual_bound if trusted else -np.inf
