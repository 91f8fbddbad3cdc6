"""Run tasks: side by side where that pays, with progress, and until the user stops them."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager

from acpp_xl.model.plan import Listener, Progress
from acpp_xl.optimize.compiler import cores
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.pairing.methods import TaskResult, solve_task
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.warming import warm_up_for

_POLL_SECONDS, _PROGRESS_SECONDS = 0.1, 1.0


@contextmanager
def ctrl_c_sets(stop: threading.Event) -> Iterator[None]:
    """Let the first Ctrl-C set `stop`, which asks for the incumbent. A second one interrupts as usual."""
    usual = signal.default_int_handler
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is not usual:
        yield
        return

    def ask_to_stop(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def _workers(reductions: Mapping[str, Reduction]) -> int:
    """Return the number of threads to use. The thesis's methods run alone, so that their times can be compared."""
    tasks = [reduction.task for reduction in reductions.values()]
    return min(
        sum(task.rules.method == "auto" and len(task.legs) >= PARAMETERS.min_legs_for_threads for task in tasks),
        cores(),
    )


class Run:
    """One run of distinct tasks, whose `reductions` are by task key. `budget_ends` is by `time.time()`."""

    def __init__(
        self,
        reductions: Mapping[str, Reduction],
        listener: Listener | None,
        budget_ends: float | None,
        stop: threading.Event,
    ) -> None:
        self._total, self._left = len(reductions), dict(reductions)
        self._listener, self._budget_ends, self._stop = listener, budget_ends, stop
        self._logs = {key: SearchLog(reduction.instance.name) for key, reduction in reductions.items()}
        self._reported = 0.0

    def _report(self) -> None:
        self._reported, key = time.perf_counter(), next(iter(self._left), None)
        if not self._listener or not self._total:
            return
        done, reduction = self._total - len(self._left), self._left.get(key or "")
        status = self._logs[key].status if key else None
        if reduction is None or status is None or not status.columns:
            self._listener(Progress(done, self._total, reduction.instance.name if reduction else ""))
            return
        score, settled = status.score, reduction.settled_totals
        gaps = (1 - status.bounds[term] / value for term, value in score.items() if value > status.bounds[term] + 1e-6)
        crews = status.columns + len(reduction.settled)
        cost = score["cost"] + settled.cost if "cost" in score else None
        name, uncovered = reduction.instance.name, round(score["uncovered"])
        self._listener(Progress(done, self._total, name, uncovered, crews, cost, next(gaps, 0.0)))

    def _on(self, executor: Executor, keys: list[str]) -> Iterator[tuple[str, TaskResult]]:
        in_process = isinstance(executor, ThreadPoolExecutor)
        extra = (self._stop,) if in_process else ()
        futures = {
            executor.submit(solve_task, self._left[key].task, self._logs[key], self._budget_ends, *extra): key
            for key in keys
        }
        # Other processes cannot hear the user, so their tasks are left for a quick plan here.
        while futures and (in_process or not self._stop.is_set()):
            for future in wait(futures, _POLL_SECONDS, FIRST_COMPLETED).done:
                key = futures.pop(future)
                if in_process or not self._stop.is_set():
                    yield key, future.result()
            if time.perf_counter() - self._reported > _PROGRESS_SECONDS:
                self._report()
        for future in futures:
            future.cancel()

    def _results(self, executor: Executor | None, stack: ExitStack) -> Iterator[tuple[str, TaskResult]]:
        if not executor:
            for reduction in self._left.values():
                warm_up_for(reduction.task.rules, rides=bool(reduction.task.rideable.any()))
            if (workers := _workers(self._left)) > 1:
                executor = stack.enter_context(ThreadPoolExecutor(workers))
        # A listener is called on this thread, so the searches need another.
        aside = stack.enter_context(ThreadPoolExecutor(1)) if self._listener else None
        # An error ends the searches, which a pool would otherwise wait for.
        stack.push(lambda error, *_: self._stop.set() if error else None)
        if executor:
            yield from self._on(executor, list(self._left))
        for key in list(self._left):
            if aside:
                yield from self._on(aside, [key])
            else:
                yield key, solve_task(self._left[key].task, self._logs[key], self._budget_ends, self._stop)

    def results(self, executor: Executor | None) -> dict[str, TaskResult]:
        """Solve the tasks, on the executor if there is one, and return their results by key."""
        results = {}
        self._report()
        with ExitStack() as stack:
            for key, result in self._results(executor, stack):
                results[key] = result
                del self._left[key]
                self._report()
        return results
