"""How long this machine takes over work that cannot be interrupted, so that none is begun that would overrun."""

from __future__ import annotations

import time
from bisect import bisect_right
from functools import cache

from acpp_xl.model.legs import Entry

# In units of `_pace`: to build a leg and its node; to price it; and, with overnights, to join it to another of its day.
_TO_BUILD, _TO_PRICE, _TO_JOIN = 4.0, 1.5, 0.005
_MOST_PAIRS = 5e7  # whose duties fit in about 1 GB


@cache
def _pace() -> float:
    """Measure the seconds that it takes to make one row of legs."""

    def once() -> float:
        started = time.perf_counter()
        for row in range(20):
            Entry(row=row, flight="", origin="", destination="", dep=0, arr=0)
        return (time.perf_counter() - started) / 20

    return min(once() for _ in range(5))


def seconds_for(legs: int, days: int | None = None, pricings: int = 1) -> float:
    """Return the time to set up so many legs and price them. With overnights, they are spread over `days`."""
    pairs = legs**2 / days if days else 0
    return _pace() * (_TO_BUILD * legs + pricings * (_TO_PRICE * legs + _TO_JOIN * pairs))


def most_legs(seconds: float, days: int | None, pricings: int, room: int) -> int:
    """Return how many legs `seconds_for` allows in so many seconds, and memory does. It is at most `room`."""
    counts = range(1, min(room, int((_MOST_PAIRS * days) ** 0.5) if days else room) + 1)
    return bisect_right(counts, seconds, key=lambda legs: seconds_for(legs, days, pricings))
