"""From a schedule to a plan. NumPy, Numba and HiGHS are imported only when something is solved."""

from __future__ import annotations

from acpp_xl.pairing.experiments import check_schedule, compare_methods, solve_schedule, what_if

__all__ = ["check_schedule", "compare_methods", "compile_kernels", "solve_schedule", "what_if"]


def compile_kernels() -> None:
    """Compile every kernel into Numba's cache, or load it from there."""
    from acpp_xl.pairing.warming import warm_up, warm_up_interior

    warm_up("auto", False)
    warm_up("auto", True)
    warm_up("split", False)
    warm_up_interior()
