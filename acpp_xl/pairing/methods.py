"""The methods by name, and one task's way through its method."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from threading import Event

import numpy as np

from acpp_xl.model.plan import Bounds
from acpp_xl.model.rules import Rules
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.phases import Phases
from acpp_xl.pairing.task import Solution, Task
from acpp_xl.pairing.uncovered.diagnosis import Cause, find_causes
from acpp_xl.pairing.warming import warm_up

# Imported on use, so that auto does not wait for PuLP.
_SOLVERS = {
    "auto": ("auto.search", "solve"),
    "mip": ("thesis.mip", "solve"),
    "mip+c": ("thesis.mip", "solve_with_bound"),
    "sp": ("thesis.partitioning", "solve"),
    "sp+g": ("thesis.partitioning", "solve_with_random_columns"),
    "split": ("thesis.split", "solve"),
}
_EXPLAINING_SHARE, _LEAST_EXPLAINING = 0.04, 0.4  # of the time limit, and in seconds


@dataclass(frozen=True)
class TaskResult:
    solution: Solution
    causes: dict[int, Cause]
    seconds: float
    cut_short: bool  # by Ctrl-C or the caller's budget, rather than by the time limit


def _solver(method: str) -> Callable[[Task, Deadline], Solution]:
    module, function = _SOLVERS[method]
    solve: Callable[[Task, Deadline], Solution] = getattr(import_module(f"acpp_xl.pairing.{module}"), function)
    return solve


def answer(task: Task, budget_ends: float | None = None, stop: Event | None = None) -> TaskResult:
    """`budget_ends` is by `time.time()`, which other processes share."""
    rules = task.rules
    solve = _solver(rules.method)
    warm_up(rules.method, rules.overnights)
    started = time.perf_counter()
    budget = np.inf if budget_ends is None else budget_ends - time.time()
    seconds = max(0.0, min(rules.time_limit, budget))
    deadline = Deadline.after(seconds * (1 - _EXPLAINING_SHARE), stop)
    solution = solve(task, deadline) if task.needs_crew.any() else _all_locked(rules)
    cut_short = solution.status != "optimal" and (budget < rules.time_limit or deadline.stop.is_set())
    causes = {}
    if solution.status != "no_plan":
        explaining = max(_LEAST_EXPLAINING, deadline.left + seconds * _EXPLAINING_SHARE)
        causes = find_causes(task, solution.routes, Deadline.after(explaining))
    return TaskResult(solution, causes, time.perf_counter() - started, cut_short)


def _all_locked(rules: Rules) -> Solution:
    bounds = Bounds(uncovered=0, cost=0) if rules.overnights else Bounds(0, 0, 0, 0)
    return Solution((), "optimal", bounds, Phases().seconds)
