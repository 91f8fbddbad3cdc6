"""When a search must end."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from threading import Event


class OutOfTimeError(Exception):
    """Unwinds a search, which keeps its best plan elsewhere."""


@dataclass(frozen=True)
class Deadline:
    """A moment on the monotonic clock, and a flag that Ctrl-C sets."""

    end: float
    stop: Event = field(default_factory=Event)

    @classmethod
    def after(cls, seconds: float, stop: Event | None = None) -> Deadline:
        return cls(time.monotonic() + seconds, stop or Event())

    @property
    def left(self) -> float:
        return 0.0 if self.stop.is_set() else max(0.0, self.end - time.monotonic())

    @property
    def passed(self) -> bool:
        return self.left == 0

    def share(self, fraction: float) -> Deadline:
        """An earlier deadline, after this much of the time that is left."""
        return Deadline.after(self.left * fraction, self.stop)

    def check(self) -> None:
        if self.passed:
            raise OutOfTimeError
