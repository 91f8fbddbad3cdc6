"""Find, for uncovered legs, a pairing that flies them under other rules or with other legs."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.coverage import covering_columns
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.pricing.pricers import pricer_for
from acpp_xl.pairing.tasks.task import UNDER_WAY, Route, Task

_SHORTER = -0.01  # the gain of a leg that is not wanted
_SECONDS_A_LEG = 4e-5


def _nearby(task: Task, legs: Collection[int]) -> tuple[Task, NDArray[np.int64]]:
    """Without the legs that are too many days from these to share a pairing with them; and its legs' numbers."""
    days, reach = task.legs["day"], task.rules.max_days - 1 + 2 * (task.rules.times == "local")
    near = np.isin(days, np.unique(days[list(legs)])[:, None] + np.arange(-reach, reach + 1))
    near |= (task.legs["kind"] >= UNDER_WAY) | bool(task.period) | (not task.rules.overnights)
    return task.only(task.needs_crew & near, near)


def has_time_for(legs: int, deadline: Deadline) -> bool:
    """Whether there is time to set up and price so many legs once, which cannot be interrupted."""
    return deadline.left > _SECONDS_A_LEG * legs


def witnesses(task: Task, legs: Collection[int], deadline: Deadline) -> tuple[dict[int, Route], bool]:
    """A short pairing for each of these legs that has one, and whether the search was complete."""
    if not legs or deadline.passed:
        return {}, not legs
    task, numbers = _nearby(task, legs)
    if not has_time_for(len(task.legs), deadline):
        return {}, False
    network = Network(task)
    wanted = np.isin(numbers[network.row_legs], list(legs))
    columns, uncoverable = covering_columns(pricer_for(network), wanted, deadline, _SHORTER)
    # Where the schedule repeats, a path can fly one leg twice. It is the last resort.
    order = np.lexsort((-(columns.steps >= 0).sum(axis=1), columns.fitting(network.problem.demand)))
    best = np.full(network.problem.rows + 1, -1)
    best[columns.rows[order]] = order[:, None]
    rows = np.flatnonzero(wanted & (best[: len(wanted)] >= 0))
    chosen = np.unique(best[rows])
    routes = {
        at: route.renumbered(numbers)
        for at, route in zip(chosen.tolist(), network.routes(columns[chosen]), strict=True)
    }
    found = {
        leg: routes[at] for leg, at in zip(numbers[network.row_legs[rows]].tolist(), best[rows].tolist(), strict=True)
    }
    return found, uncoverable is not None
