"""Solve one task by the method that its rules name."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from threading import Event

import numpy as np

from acpp_xl.model.cost import UNCOVERED
from acpp_xl.model.instances import Instance
from acpp_xl.model.text import Text
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.pairing.outcome import Phases
from acpp_xl.pairing.pace import seconds_for
from acpp_xl.pairing.search.auto import Search
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.tasks.task import Solution, Task
from acpp_xl.pairing.uncovered.diagnosis import Diagnosis, diagnose
from acpp_xl.pairing.warming import warm_up_for

Method = Callable[[Task, Deadline, SearchLog], Solution]

# Imported on use, so that auto does not wait for PuLP.
_METHODS = {
    "auto": ("search.auto", "solve"),
    "mip": ("thesis.mip", "solve"),
    "mip+c": ("thesis.mip", "solve_with_bound"),
    "sp": ("thesis.partitioning", "solve"),
    "sp+g": ("thesis.partitioning", "solve_with_random_columns"),
    "split": ("thesis.split", "solve"),
}
_REPAIR = ("repairing", "solve")
_FEWER_TIMES = Text(
    "The road transfers allow more ways to travel than could be tried, so some of their times and some chains of them "
    "were left out. A better plan may exist, also for any uncovered leg. Delete the rows of the Positioning sheet that "
    'crews never use, or raise "Time limit".',
    "Los traslados terrestres permiten más formas de viajar de las que se alcanzaron a probar, así que se omitieron "
    "algunas de sus horas y combinaciones. Puede haber un plan mejor, también para los trayectos sin cubrir. Borre las "
    'filas de la hoja Posicionamiento que nadie usa, o aumente "Límite de tiempo".',
)


@dataclass(frozen=True)
class TaskResult:
    """A task's solution, with the causes of its uncovered legs."""

    solution: Solution
    diagnoses: dict[int, Diagnosis]  # by uncovered leg of the task
    seconds: float
    cut_short: bool  # by the user or the caller's budget, rather than by the time limit


def _method(task: Task) -> Method:
    module, function = _METHODS[task.rules.method] if task.old_routes is None else _REPAIR
    solve: Method = getattr(import_module(f"acpp_xl.pairing.{module}"), function)
    return solve


def _unproven(solution: Solution) -> Solution:
    """Drop the proof and the bounds, which speak only of the transfer times that were tried."""
    return replace(
        solution,
        status="feasible" if solution.status == "optimal" else solution.status,
        bounds={},
        notes=(*solution.notes, _FEWER_TIMES),
        ended_by="method" if solution.ended_by == "proof" else solution.ended_by,
        fresh=solution.fresh and _unproven(solution.fresh),
    )


def solve_task(task: Task, log: SearchLog, budget_ends: float | None = None, stop: Event | None = None) -> TaskResult:
    """Solve a task and diagnose its uncovered legs. `budget_ends` is by `time.time()`, which processes share."""
    rules, solve = task.rules, _method(task)
    warm_up_for(rules, rides=bool(task.rideable.any()))
    started = time.perf_counter()
    budget = np.inf if budget_ends is None else budget_ends - time.time()
    seconds = max(0.0, min(limit := rules.time_limit - task.seconds_spent, budget))
    reserve = min(max(seconds * PARAMETERS.explaining_share, seconds_for(len(task.legs), pricings=3)), 0.6 * seconds)
    deadline = Deadline.after(seconds - reserve, stop)
    log.begin()
    if task.needs_crew.any():
        solution = solve(task, deadline, log)
    else:
        nothing = {term.key: 0 for term in task.terms}
        solution = Solution((), "optimal", nothing, Phases().seconds, score=nothing)
    if solution.ended_by == "time_limit" and deadline.stop.is_set():
        solution = replace(solution, ended_by="user")
    if not task.has_all_times:
        solution = _unproven(solution)
    log.note(f"ended by {solution.ended_by.replace('_', ' ')}, {solution.status.replace('_', ' ')}")
    cut_short = solution.ended_by == "user" or (solution.ended_by == "time_limit" and budget < limit)
    diagnoses = {}
    if solution.status != "no_plan":
        explaining = max(PARAMETERS.min_explaining_seconds, deadline.left + reserve / 3)
        diagnoses = diagnose(
            task, solution.routes, Deadline.after(PARAMETERS.min_explaining_seconds if cut_short else explaining)
        )
    return TaskResult(solution, diagnoses, time.perf_counter() - started + task.seconds_spent, cut_short)


def fewest_uncovered(instance: Instance, to_beat: int) -> tuple[int, int]:
    """Return a lower and an upper bound on the uncovered legs, tight enough to show if `to_beat` can be beaten."""
    task = Reduction(replace(instance, rules=replace(instance.rules, good_enough=0))).task
    warm_up_for(instance.rules, "auto", rides=bool(task.rideable.any()))
    deadline, term = Deadline.after(instance.rules.time_limit), task.terms.index(UNCOVERED)
    search = Search(task, deadline, SearchLog(instance.name))
    state = search.state
    search.run(deadline, UNCOVERED, lambda: not state.bound(term) < to_beat <= state.score[term])
    return round(state.bound(term)) if task.has_all_times else 0, round(state.score[term])
