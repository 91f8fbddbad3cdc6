"""Pairings that begin or end away from base, at the edges of a dated schedule."""

from __future__ import annotations

from dataclasses import dataclass

from acpp_xl.model.clock import DAY
from acpp_xl.model.legs import Hotel

# A pairing may be open where its outermost leg departs less than this from the schedule's first or last departure.
OPEN_WINDOW = DAY


@dataclass(frozen=True, slots=True)
class Edges:
    """A dated schedule's first and last departure, over all fleets, and its first operating day."""

    first_departure: int
    last_departure: int
    first_day: int


@dataclass(frozen=True, slots=True)
class CarriedCrew:
    """A crew that the period before leaves away from its base."""

    label: str
    base: str
    airport: str
    first_day: int  # on which its pairing began, which counts toward max_days
    rested_at: int  # the earliest report, on the legs' one clock


@dataclass(frozen=True, slots=True)
class OpenEnd:
    """The end of a pairing at which its crew is away."""

    at_start: bool
    edges: Edges
    base_offset: int  # the base's clock, in minutes ahead of the legs' one clock
    hotel: Hotel
    crew: CarriedCrew | None = None
