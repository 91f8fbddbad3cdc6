"""From the state of a search to the solution that a method gives back."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Literal

from acpp_xl.model.plan import Ending
from acpp_xl.model.text import Text
from acpp_xl.optimize.bounds import SearchState
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.tasks.task import Solution

_BOUND_DROPPED = Text(
    "A lower bound turned out to be wrong and was dropped, so the plan is legal but not proven optimal. This is a "
    "fault of acpp-xl: please report it, with the workbook.",
    "Una cota inferior resultó errónea y se descartó: el plan es legal, pero no se demostró que sea óptimo. Es una "
    "falla de acpp-xl: por favor repórtela, con el libro.",
)


class Phases:
    """The seconds spent in each of the thesis's two phases."""

    def __init__(self) -> None:
        self.seconds = {"crews": 0.0, "idle": 0.0}

    @contextmanager
    def timing(self, phase: Literal["crews", "idle"]) -> Iterator[None]:
        """Add the enclosed work's time to a phase."""
        started = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[phase] += time.perf_counter() - started


def solution_of(
    network: Network,
    state: SearchState,
    phase_seconds: Mapping[str, float],
    unproven_end: Ending = "time_limit",
    notes: tuple[Text, ...] = (),
) -> Solution:
    """Return the incumbent with its score and bounds. `unproven_end` is why a search without a proof ended."""
    credited = network.crediting_kept(state.incumbent)
    if set(credited.keys.tolist()) != set(state.incumbent.keys.tolist()):  # time ran out before the search had done so
        state.offer(credited)
    score = dict(zip(state.problem.terms, state.score.tolist(), strict=True))
    bounds = {
        name: score[name] if state.proven(term) else state.bound(term)
        for term, name in enumerate(state.problem.terms)
        if term not in state.distrusted
    }
    if state.distrusted:
        notes += (_BOUND_DROPPED,)
    solution = Solution(tuple(network.routes(state.incumbent)), "optimal", bounds, phase_seconds, notes, score=score)
    if state.optimal:
        return solution
    if solution.routes:
        return replace(solution, status="feasible", ended_by=unproven_end)
    # Flying nothing counts as a plan only where that is proven to be the best.
    return replace(solution, status="no_plan", bounds=dict(list(bounds.items())[:1]), ended_by=unproven_end)
