"""Solve a whole schedule: each distinct instance once, side by side where that pays."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping, MutableMapping
from concurrent.futures import FIRST_COMPLETED, Executor, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager

from acpp_xl.model.instances import split
from acpp_xl.model.plan import Plan, Progress
from acpp_xl.model.problems import InputError
from acpp_xl.model.schedule import Schedule
from acpp_xl.optimize.cores import cores
from acpp_xl.pairing.instance_plan import assemble
from acpp_xl.pairing.methods import TaskResult, answer
from acpp_xl.pairing.refusals import refusals
from acpp_xl.pairing.task import Task
from acpp_xl.pairing.warming import warm_up

# Below this many legs an instance spends its time in Python, where threads only wait for one another.
_THREADS_PAY_FROM = 200
_POLL_SECONDS = 0.1


@contextmanager
def _ctrl_c_sets(stop: threading.Event) -> Iterator[None]:
    """The first Ctrl-C asks for the best plan so far; a second one interrupts as usual."""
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


def _workers(tasks: Mapping[str, Task]) -> int:
    """The thesis's methods run one at a time, because their seconds are there to be compared."""
    large = sum(task.rules.method == "auto" and len(task.legs) >= _THREADS_PAY_FROM for task in tasks.values())
    return min(large, cores())


def _answers(
    tasks: Mapping[str, Task], executor: Executor | None, budget_ends: float | None, stop: threading.Event
) -> Iterator[tuple[str, TaskResult]]:
    left = dict(tasks)
    if executor:
        in_process = isinstance(executor, ThreadPoolExecutor)
        extra = (stop,) if in_process else ()
        futures = {executor.submit(answer, task, budget_ends, *extra): key for key, task in tasks.items()}
        # Other processes cannot hear Ctrl-C, so their tasks get a quick plan here instead.
        while futures and (in_process or not stop.is_set()):
            for future in wait(futures, _POLL_SECONDS, FIRST_COMPLETED).done:
                key = futures.pop(future)
                if in_process or not stop.is_set():
                    del left[key]
                    yield key, future.result()
        for future in futures:
            future.cancel()
    for key, task in left.items():
        yield key, answer(task, budget_ends, stop)


def solve_schedule(
    schedule: Schedule,
    *,
    progress: Callable[[Progress], None] | None = None,
    executor: Executor | None = None,
    cache: MutableMapping[str, object] | None = None,
    budget: float | None = None,
) -> Plan:
    """`cache` keeps answers by an instance's content. `budget` is seconds for the whole call."""
    budget_ends = None if budget is None else time.time() + budget
    instances = split(schedule)
    if problems := refusals(schedule, instances):
        raise InputError(problems, schedule.language)
    keys, tasks, names = [], {}, {}
    answers: dict[str, TaskResult] = {}
    for instance in instances:
        task = Task.of(instance)
        keys.append(key := task.key)
        if cache is not None and isinstance(known := cache.get(key), TaskResult):
            answers[key] = known
        elif key not in tasks:
            tasks[key], names[key] = task, instance.name

    def report() -> None:
        if progress and tasks:
            progress(Progress(len(tasks) - len(names), len(tasks), next(iter(names.values()), "")))

    report()
    if not executor:
        for task in tasks.values():
            warm_up(task.rules.method, task.rules.overnights)
    stop = threading.Event()
    with ExitStack() as stack:
        stack.enter_context(_ctrl_c_sets(stop))
        if not executor and (workers := _workers(tasks)) > 1:
            executor = stack.enter_context(ThreadPoolExecutor(workers))
        stack.callback(stop.set)  # after an error, ends the searches that the pool would wait for
        for key, found in _answers(tasks, executor, budget_ends, stop):
            answers[key] = found
            if cache is not None and not found.cut_short:
                cache[key] = found
            del names[key]
            report()
    parts = tuple(assemble(instance, answers[key]) for instance, key in zip(instances, keys, strict=True))
    return Plan(schedule, parts, interrupted=any(found.cut_short for found in answers.values()))
