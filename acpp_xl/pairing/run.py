"""The pairing pipeline: solve or repair a whole schedule, each distinct instance once."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, MutableMapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace

from acpp_xl.model.instances import Instance
from acpp_xl.model.plan import InstancePlan, Listener, Plan, Status
from acpp_xl.model.problems import InputError
from acpp_xl.model.repair.old_plan import SplitSchedule
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.schedule import Schedule
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.pairing.first_cause import early_warnings, first_cause, sparing_earlier_legs
from acpp_xl.pairing.instance_plan import assemble
from acpp_xl.pairing.methods import TaskResult
from acpp_xl.pairing.refusals import refusals, refusals_of_repair
from acpp_xl.pairing.running import Run, ctrl_c_sets
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.tasks.task import Route
from acpp_xl.pairing.uncovered.diagnosis import diagnose
from acpp_xl.pairing.uncovered.explaining import with_uncovered_legs

Cache = MutableMapping[str, object]


class Pipeline:
    """The steps from a schedule to its plan: split and reduce it, `solve` the tasks, and `explain` uncovered legs.

    `prepare` may change each instance. With `shares_time`, one time limit is for them all. Input that the method cannot
    honour raises InputError.
    """

    def __init__(
        self,
        schedule: Schedule,
        old: StoredPlan | None = None,
        prepare: Callable[[Instance], Instance] = lambda instance: instance,
        shares_time: bool = False,
    ) -> None:
        if old and (problems := refusals_of_repair(schedule, old)):
            raise InputError(problems, schedule.language)
        self.split = SplitSchedule(schedule, old)
        instances = list(map(prepare, self.split.instances))
        if problems := refusals(schedule, instances):
            raise InputError(problems, schedule.language)
        count = len(instances)
        self.reductions = [Reduction(i, i.rules.time_limit / count if shares_time else None, count) for i in instances]
        self.results: list[TaskResult] = []  # by instance, once solved
        self.parts: list[InstancePlan] = []  # likewise, as yet without uncovered legs

    def solve(
        self,
        cache: Cache,
        listener: Listener | None,
        budget_ends: float | None,
        stop: threading.Event,
        executor: Executor | None = None,
        shared_seconds: float | None = None,
    ) -> None:
        """Solve each distinct task that is not in the cache, and check and assemble each instance's plan.

        The tasks divide any `shared_seconds` in place of their own time limits, so only optima are then cached,
        and a repair spends none on a fresh plan.
        """
        keys = [reduction.task.key for reduction in self.reductions]
        results = {key: known for key in keys if isinstance(known := cache.get(key), TaskResult)}
        to_solve: dict[str, Reduction] = {}
        for key, reduction in zip(keys, self.reductions, strict=True):
            if key not in results:
                to_solve.setdefault(key, reduction)
        if shared_seconds is not None:
            for reduction in to_solve.values():
                limit = shared_seconds * min(1, PARAMETERS.max_fair_shares / len(to_solve))
                reduction.task = replace(
                    reduction.task.with_rules(time_limit=limit), wants_fresh=False, seconds_spent=0
                )
        for key, result in Run(to_solve, listener, budget_ends, stop).results(executor).items():
            results[key] = result
            if not result.cut_short if shared_seconds is None else result.solution.status == "optimal":
                cache[key] = result
        self.results = [results[key] for key in keys]
        self.parts = list(map(assemble, self.reductions, self.results))

    def replace_routes(self, number: int, routes: Sequence[Route], status: Status, deadline: Deadline) -> None:
        """Give a solved instance other routes than the search's, and check and assemble its plan again."""
        reduction, result = self.reductions[number], self.results[number]
        solution = replace(result.solution, routes=tuple(routes), status=status, fresh=None, score={})
        result = replace(result, solution=solution, diagnoses=diagnose(reduction.task, solution.routes, deadline))
        self.results[number], self.parts[number] = result, assemble(reduction, result)

    def explain(self, deadline: Deadline, cache: Cache) -> tuple[InstancePlan, ...]:
        """Return the instances' plans with their uncovered legs and the reasons. Cures are tried until `deadline`."""
        drafts = zip(self.reductions, (result.diagnoses for result in self.results), self.parts, strict=True)
        return with_uncovered_legs(self.split.schedule, list(drafts), deadline, cache)


def solve_schedule(
    schedule: Schedule,
    *,
    old: StoredPlan | None = None,
    progress: Listener | None = None,
    executor: Executor | None = None,
    cache: Cache | None = None,
    budget: float | None = None,
    stop: threading.Event | None = None,
    cures: bool = True,
) -> Plan:
    """Return the best plan or, given the `old` one, the best repair.

    `cache` keeps results by an instance's content. `budget` is seconds for the whole call. Setting `stop` ends it with
    the best plan so far. Without `cures`, an uncovered leg gets its cause alone.
    """
    budget_ends, stop = None if budget is None else time.time() + budget, stop or threading.Event()
    pipeline, cache = Pipeline(schedule, old), {} if cache is None else cache
    with ctrl_c_sets(stop):
        pipeline.solve(cache, progress, budget_ends, stop, executor)
        if (cause := first_cause(split := pipeline.split)) is not None:
            pipeline.parts = [sparing_earlier_legs(split, part, cause, budget_ends, stop) for part in pipeline.parts]
    interrupted = any(result.cut_short for result in pipeline.results)
    spare = min(part.instance.rules.time_limit - part.seconds for part in pipeline.parts)
    if budget_ends is not None:
        spare = min(spare, budget_ends - time.time())
    for_cures = (
        PARAMETERS.min_cure_seconds
        if interrupted
        else min(max(spare, PARAMETERS.min_cure_seconds), PARAMETERS.max_cure_seconds)
    )
    plan = split.plan(pipeline.explain(Deadline.after(for_cures if cures else 0), cache), interrupted)
    return (
        plan if cause is None else replace(plan, urgent=(*plan.urgent, *early_warnings(split, plan.instances, cause)))
    )
