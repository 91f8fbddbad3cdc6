"""Rows of the Legs table, and the single departures that they stand for."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field, replace

from acpp_xl.model.clock import DAY, clock


@dataclass(frozen=True, slots=True)
class Airport:
    """A row of the Airports sheet."""

    code: str
    name: str | None = None
    country: str | None = None
    ground_minutes: int | None = None
    zone: str | None = None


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


@dataclass(frozen=True, slots=True)
class Leg:
    """One departure, with every default filled in.

    `departure` and `arrival` are minutes on one clock whose day numbers are the Calendar's. Adding an offset gives
    the local time to print; both offsets are 0 unless times are local.
    """

    index: int  # its place in Schedule.legs; a repeat of the leg on a later day keeps it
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

    def later(self, days: int) -> Leg:
        """The same leg of a repeating schedule, some days on."""
        if not days:
            return self
        shift = days * DAY
        return replace(self, day=self.day + days, departure=self.departure + shift, arrival=self.arrival + shift)

    def __str__(self) -> str:
        return f"{self.flight} {self.origin}-{self.destination} {clock(self.local_departure)}"
