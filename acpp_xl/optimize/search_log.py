"""Tell the logger `acpp_xl` what a search does, and let another thread see how it stands."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from acpp_xl.optimize.bounds import SearchState

_logger = logging.getLogger("acpp_xl")


class Standing(NamedTuple):
    """A search's best plan: its number of columns, and its score and bounds by the terms' names."""

    columns: int
    score: dict[str, float]
    bounds: dict[str, float]


def _figures(values: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:.10g}" for name, value in values.items())


class SearchLog:
    def __init__(self, name: str = "") -> None:
        self.name, self._started = name, time.perf_counter()
        self.standing: Standing | None = None

    def begin(self) -> None:
        """Start its clock."""
        self._started = time.perf_counter()

    def aside(self, what: str) -> SearchLog:
        """A log for a second search, whose plan is not the one that will be given back."""
        return SearchLog(f"{self.name} ({what})")

    def follow(self, state: SearchState) -> SearchState:
        """From now on, speak of this state."""

        def update() -> None:
            names = state.problem.terms
            bounds = {name: state.bound(term) for term, name in enumerate(names)}
            self.standing = Standing(len(state.plan), dict(zip(names, state.score.tolist(), strict=True)), bounds)

        state.listeners.append(update)
        update()
        return state

    def note(self, what: str) -> None:
        """Log a line with the time so far, the plan and the bounds."""
        if _logger.isEnabledFor(logging.INFO):
            standing = self.standing
            figures = f"; plan: {_figures(standing.score)}; bounds: {_figures(standing.bounds)}" if standing else ""
            _logger.info("%s at %.2f s: %s%s", self.name, time.perf_counter() - self._started, what, figures)

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.note(f"{name} took {time.perf_counter() - started:.2f} s")
