"""When a search must end."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, field
from threading import Event


class OutOfTimeError(Exception):
    """The deadline has passed. This unwinds a search, whose state keeps the incumbent."""


@dataclass
class EarlyEnd:
    """A moment that a search sets for itself once its plan is good enough. All its deadlines share it."""

    at: float = math.inf


@dataclass(frozen=True)
class Deadline:
    """A moment by `perf_counter`, which on Windows too is finer than a search's steps, and a flag to stop early."""

    end: float
    stop: Event = field(default_factory=Event)
    early: EarlyEnd = field(default_factory=EarlyEnd)

    @classmethod
    def after(cls, seconds: float, stop: Event | None = None) -> Deadline:
        """Return the deadline so many seconds from now."""
        return cls(time.perf_counter() + seconds, stop or Event())

    @property
    def left(self) -> float:
        now = time.perf_counter()
        return 0.0 if self.stop.is_set() or now >= self.early.at else max(0.0, self.end - now)

    @property
    def passed(self) -> bool:
        return self.left == 0

    def share(self, fraction: float) -> Deadline:
        """Return an earlier deadline, after this share of the time that is left."""
        return self.within(self.left * fraction if fraction else 0.0)

    def within(self, seconds: float) -> Deadline:
        """Return this deadline, or an earlier one after so many seconds."""
        return Deadline(min(self.end, time.perf_counter() + seconds), self.stop, self.early)

    def check(self) -> None:
        """Raise OutOfTimeError if the deadline has passed."""
        if self.passed:
            raise OutOfTimeError


class Pace:
    """How quickly some work that cannot be interrupted has gone on this machine, in this search."""

    _MARGIN = 2  # a larger piece takes longer for its size
    _GRACE = 0.25  # seconds

    def __init__(self) -> None:
        self._amount = self._seconds = 0.0

    def record(self, amount: float, seconds: float) -> None:
        """Take note of a piece of the work."""
        self._amount, self._seconds = self._amount + amount, self._seconds + seconds

    def in_time(self, amount: float, deadline: Deadline) -> bool:
        """Return whether so much would end within a moment of the deadline. A first piece always may be tried."""
        needed = self._MARGIN * amount * self._seconds / self._amount if self._amount else 0
        return needed <= deadline.left + self._GRACE
