"""From a schedule to a plan. NumPy, Numba and HiGHS are imported only when something is solved."""

from __future__ import annotations

from collections.abc import Callable, MutableMapping
from concurrent.futures import Executor

from acpp_xl.model.plan import Plan, Progress
from acpp_xl.model.schedule import Schedule
from acpp_xl.pairing.experiments import check_schedule, compare_methods, what_if

__all__ = ["check_schedule", "compare_methods", "compile_kernels", "solve_schedule", "what_if"]


def solve_schedule(
    schedule: Schedule,
    *,
    progress: Callable[[Progress], None] | None = None,
    executor: Executor | None = None,
    cache: MutableMapping[str, object] | None = None,
    budget: float | None = None,
) -> Plan:
    from acpp_xl.pairing import run

    return run.solve_schedule(schedule, progress=progress, executor=executor, cache=cache, budget=budget)


def compile_kernels() -> None:
    """Compile every kernel into Numba's cache, or load it from there."""
    from acpp_xl.pairing.warming import warm_up

    warm_up("auto", False)
    warm_up("auto", True)
    warm_up("split", False)
