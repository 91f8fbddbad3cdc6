"""Rows of the Legs table, and the single departures that they stand for."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from acpp_xl.model.clock import DAY, clock

MOST_POSITIONING_A_DAY = 500  # rows that any time limit takes on


@dataclass(frozen=True, slots=True)
class Airport:
    """A row of the Airports sheet."""

    code: str
    name: str | None = None
    country: str | None = None
    ground_minutes: int | None = None
    zone: str | None = None
    hotel_cost: float | None = None  # of a night, in place of the rule's
    overnight: bool = True  # False forbids a rest there


class Hotel(NamedTuple):
    """Whether a crew may rest at an airport, and the price of a night where it is not the rule's."""

    allowed: bool = True
    cost: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Positioning:
    """A row of the Positioning sheet: a ticket with `dep` and `arr`, or a road transfer with a `duration`."""

    row: int
    origin: str
    destination: str
    name: str | None = None  # such as the other airline's flight number
    date: dt.date | None = None
    weekdays: tuple[int, ...] | None = None  # Monday is 1; with neither these nor a date, it runs every day
    dep: int | None = None
    arr: int | None = None
    duration: int | None = None
    cost: float | None = None  # in place of cost_deadhead
    fleets: frozenset[str | None] | None = None  # whose crews may take it, where not all may


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """A row of the Legs table as it was understood. None means that the planner left it to the default."""

    row: int
    flight: str
    origin: str
    destination: str
    dep: int  # clock times, 0 to 1439; the arrival is the first such time after the departure
    arr: int
    fleet: str | None = None
    date: dt.date | None = None
    weekdays: tuple[int, ...] | None = None  # Monday is 1
    first_date: dt.date | None = None  # with last_date, turns the weekdays into dated legs
    last_date: dt.date | None = None
    landings: int | None = None
    flight_minutes: int | None = None
    ground_minutes: int | None = None
    international: bool | None = None
    tail: str | None = None
    manual_crew: str | None = None
    dep_utc_offset: int | None = None  # minutes ahead of UTC, where the source states them (SSIM)
    arr_utc_offset: int | None = None
    extras: tuple[object, ...] = ()  # the planner's own cells, under Schedule.extra_headers
    actual_dep: int | None = None  # from the midnight before `dep`: 1460 is 00:20 on the next day
    actual_arr: int | None = None  # a clock time, the first such after the actual departure
    cancelled: bool | None = None
    stated_minutes: int | None = field(default=None, compare=False)  # the duration that gives Arr, if none was read


@dataclass(frozen=True, slots=True)
class Leg:
    """One departure, with every default filled in.

    `departure` and `arrival` are minutes on one clock whose day numbers are the Calendar's. Adding an offset gives
    the local time to print; both offsets are 0 unless times are local.
    """

    index: int  # its place in Schedule.legs; a repeat on a later day keeps it. Negative for positioning
    entry: Entry = field(compare=False)
    day: int  # operating day
    departure: int
    arrival: int
    departure_offset: int
    arrival_offset: int
    landings: int
    flight_minutes: int
    ground_minutes: int
    report_minutes: int
    international: bool
    minute_of_day: int | None = None  # with overnights: how long its operating day has run when it departs
    hotel: Hotel = field(default_factory=Hotel)  # at its destination
    ride_only: bool = False  # another fleet's leg, or positioning
    positioning: Positioning | None = None
    actual_departure: int | None = None  # on the clock of `departure`; either may be known without the other
    actual_arrival: int | None = None
    scheduled: Leg | None = field(default=None, compare=False, repr=False)  # once it is moved to its actual times
    has_left: bool = False  # it is moved to an actual departure that lies before now

    @property
    def planned(self) -> Leg:
        """The leg by its scheduled times."""
        return self.scheduled or self

    @property
    def row(self) -> int:
        return self.entry.row

    @property
    def flight(self) -> str:
        return self.entry.flight

    @property
    def origin(self) -> str:
        return self.entry.origin

    @property
    def destination(self) -> str:
        return self.entry.destination

    @property
    def local_departure(self) -> int:
        return self.departure + self.departure_offset

    @property
    def local_arrival(self) -> int:
        return self.arrival + self.arrival_offset

    @property
    def calendar_day(self) -> int:
        """The day of departure by the calendar, which after midnight is not the operating day."""
        return self.local_departure // DAY

    @property
    def is_transfer(self) -> bool:
        return self.positioning is not None and self.positioning.duration is not None

    def day_on_clock(self, offset: int) -> int:
        """Return the operating day of its departure on a clock with this offset, such as that of a crew's base."""
        if self.minute_of_day is None:
            return self.day
        return self.day + (self.minute_of_day + offset - self.departure_offset) // DAY

    def later(self, days: int) -> Leg:
        """Return the same leg of a repeating schedule, some days on. That one has not been flown."""
        if not days:
            return self
        shift = days * DAY
        departure, arrival = self.departure + shift, self.arrival + shift
        return replace(
            self, day=self.day + days, departure=departure, arrival=arrival, actual_departure=None, actual_arrival=None
        )

    def __str__(self) -> str:
        return f"{self.flight} {self.origin}-{self.destination} {clock(self.local_departure)}"
