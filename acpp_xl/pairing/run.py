"""Solve or repair a whole schedule: each distinct instance once."""

from __future__ import annotations

import threading
import time
from collections.abc import MutableMapping
from concurrent.futures import Executor

from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import InputError
from acpp_xl.model.repair.old_plan import split_for_repair
from acpp_xl.model.repair.schedule_changes import LegMatch
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import split
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.instance_plan import assemble
from acpp_xl.pairing.methods import TaskResult
from acpp_xl.pairing.refusals import refusals, refusals_of_repair
from acpp_xl.pairing.running import Listener, Run, ctrl_c_sets
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.uncovered.explaining import with_uncovered_legs

_LEAST_FOR_CURES, _MOST_FOR_CURES = 0.25, 5.0  # seconds


def solve_schedule(
    schedule: Schedule,
    *,
    old: StoredPlan | None = None,
    progress: Listener | None = None,
    executor: Executor | None = None,
    cache: MutableMapping[str, object] | None = None,
    budget: float | None = None,
    stop: threading.Event | None = None,
    cures: bool = True,
) -> Plan:
    """The best plan or, given the `old` one, the best repair.

    `cache` keeps results by an instance's content. `budget` is seconds for the whole call. Setting `stop` ends it with
    the best plan so far. Without `cures`, an uncovered leg gets its cause alone.
    """
    budget_ends, stop = None if budget is None else time.time() + budget, stop or threading.Event()
    if old and (problems := refusals_of_repair(schedule, old)):
        raise InputError(problems, schedule.language)
    match = LegMatch(old, schedule) if old else None
    instances, dropped = split_for_repair(schedule, old, match) if old and match else (split(schedule), [])
    if problems := refusals(schedule, instances):
        raise InputError(problems, schedule.language)
    reductions = list(map(Reduction, instances))
    keys, cache = [reduction.task.key for reduction in reductions], {} if cache is None else cache
    results = {key: known for key in keys if isinstance(known := cache.get(key), TaskResult)}
    to_solve: dict[str, Reduction] = {}
    for key, reduction in zip(keys, reductions, strict=True):
        if key not in results:
            to_solve.setdefault(key, reduction)
    with ctrl_c_sets(stop):
        solved = Run(to_solve, progress, budget_ends, stop).results(executor)
    cache.update({key: result for key, result in solved.items() if not result.cut_short})
    results |= solved
    interrupted = any(result.cut_short for result in results.values())
    spare = min(
        reduction.task.rules.time_limit - results[key].seconds for key, reduction in zip(keys, reductions, strict=True)
    )
    if budget_ends is not None:
        spare = min(spare, budget_ends - time.time())
    drafts = [(r, results[key].diagnoses, assemble(r, results[key])) for key, r in zip(keys, reductions, strict=True)]
    for_cures = _LEAST_FOR_CURES if interrupted else min(max(spare, _LEAST_FOR_CURES), _MOST_FOR_CURES)
    parts = with_uncovered_legs(schedule, drafts, Deadline.after(for_cures if cures else 0), cache)
    return Plan(schedule, parts, interrupted, match.changes if match else None, tuple(dropped))
