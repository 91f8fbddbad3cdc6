"""The seconds spent in the thesis's two phases."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal


class Phases:
    def __init__(self) -> None:
        self.seconds = {"crews": 0.0, "idle": 0.0}

    @contextmanager
    def timing(self, phase: Literal["crews", "idle"]) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[phase] += time.perf_counter() - started
