"""Airports' zones, clocks and hotels, and the legs that crews can only ride: transfers, tickets and other fleets'."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property

from acpp_xl.model.clock import DAY, days_around
from acpp_xl.model.expansion import hotel_at, leg_of, utc_offset
from acpp_xl.model.legs import Airport, Entry, Hotel, Leg, Positioning
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text

_EARTH_RADIUS_KM = 6371
_SHORT_GAP = 7  # days


@cache
def _published() -> dict[str, tuple[str, float, float]]:
    """Return each airport code's zone, latitude and longitude."""
    import airportsdata

    known = airportsdata.load("ICAO").values()
    return {code: (row["tz"], row["lat"], row["lon"]) for row in known for code in (row["icao"], row["iata"]) if code}


def zone_of(code: str, airports: Mapping[str, Airport]) -> str | None:
    """Return an airport's time zone from the Airports sheet, or else the published one."""
    own = airports[code].zone if code in airports else None
    return own or (code in _published() and _published()[code][0]) or None


@cache
def distance_km(one: str, other: str) -> float:
    """Return the great-circle distance between two published airports."""
    (lat1, lon1), (lat2, lon2) = (map(math.radians, _published()[code][1:]) for code in (one, other))
    haversine = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(haversine)))


_TRANSFER, _TICKET = Text("Transfer", "Terrestre"), Text("Ticket", "Tiquete")


def names_of(row: Positioning) -> set[str]:
    """Return the names by which a manual plan may refer to a row of Positioning, in either language."""
    unnamed = _TICKET if row.duration is None else _TRANSFER
    return {row.name} if row.name else {unnamed.en, unnamed.es}


class Geography:
    """A schedule's airports and positioning, under the `rules` of one fleet."""

    def __init__(self, schedule: Schedule, rules: Rules) -> None:
        self._schedule, self._rules = schedule, rules

    def hotel(self, airport: str) -> Hotel:
        return hotel_at(self._schedule.airports.get(airport))

    @cached_property
    def _offsets_seen(self) -> dict[str, list[tuple[int, int]]]:
        """The local time and the offset of each departure and arrival, by airport."""
        seen = defaultdict(list)
        for leg in self._schedule.legs:
            seen[leg.origin].append((leg.local_departure, leg.departure_offset))
            seen[leg.destination].append((leg.local_arrival, leg.arrival_offset))
        return {airport: sorted(events) for airport, events in seen.items()}

    def offset_at_local(self, airport: str, local_minute: int) -> int:
        """Return the minutes by which an airport's clock is ahead of the legs' one clock, at a local time."""
        if self._rules.times != "local":
            return 0
        if zone := self._schedule.zones.get(airport):
            return utc_offset(zone, local_minute, self._schedule.calendar)
        # A source that states its offsets, as SSIM does, needs no zones.
        events = self._offsets_seen.get(airport, [(0, 0)])
        return events[max(0, bisect_right(events, local_minute, key=lambda event: event[0]) - 1)][1]

    def offset(self, airport: str, minute: int) -> int:
        """Return an airport's offset at a minute of the legs' one clock."""
        return self.offset_at_local(airport, minute + self.offset_at_local(airport, minute))

    def _positioning_leg(self, row: Positioning, local: int, arr: int, offsets: tuple[int, int]) -> Leg:
        name = row.name or (_TICKET if row.duration is None else _TRANSFER).say(self._rules.language)
        entry = Entry(
            row=row.row, flight=name, origin=row.origin, destination=row.destination, dep=local % DAY, arr=arr % DAY
        )
        return leg_of(-row.row, entry, local, offsets, self._rules, self._schedule.airports, row)

    def runs_on(self, row: Positioning, day: int) -> bool:
        return self._schedule.calendar.fits(day, row.date, row.weekdays)

    def ride(self, row: Positioning, departure: int, minutes: int) -> Leg:
        """Build a row's journey that leaves at this minute and takes so long."""
        arrival = departure + minutes
        leaving, landing = self.offset(row.origin, departure), self.offset(row.destination, arrival)
        return self._positioning_leg(row, departure + leaving, arrival + landing, (leaving, landing))

    def transfer(self, row: Positioning, departure: int, day: int | None = None) -> Leg:
        """Build a road transfer that leaves at this minute. Without overnights it belongs to its duty's `day`."""
        assert row.duration is not None
        leg, arrival = self.ride(row, departure, row.duration), departure + row.duration
        day = leg.day if day is None else day
        return leg if (leg.day, leg.arrival) == (day, arrival) else replace(leg, day=day, arrival=arrival)

    def tickets(self, row: Positioning, days: Iterable[int]) -> Iterator[Leg]:
        """Yield another airline's flight on each of these calendar days on which it runs."""
        assert row.dep is not None and row.arr is not None
        period = self._schedule.calendar.period
        for day in days:
            if self.runs_on(row, day):
                local = day * DAY + row.dep
                if period and local < self._rules.day_starts_at:
                    local += period * DAY
                leaving = self.offset_at_local(row.origin, local)
                roughly = self.offset(row.destination, local - leaving)
                landing = self.offset(row.destination, local - leaving + (row.arr - roughly - row.dep + leaving) % DAY)
                yield self._positioning_leg(row, local, row.arr, (leaving, landing))

    @cached_property
    def _travel_days(self) -> Sequence[int]:
        """The schedule's days, with room to travel out before the first leg and home after the last."""
        if period := self._schedule.calendar.period:
            return range(period)
        days, spare = {leg.calendar_day for leg in self._schedule.legs}, self._rules.max_days
        # An earlier plan may hold a ticket on a day whose legs are cancelled, so only long gaps are left out.
        first, last = min(days) - spare, max(days) + spare
        return [day for day in days_around(days, spare + _SHORT_GAP) if first <= day <= last]

    def tickets_throughout(self, row: Positioning) -> Iterator[Leg]:
        """Yield another airline's flight on every day on which a pairing could use it."""
        return self.tickets(row, self._travel_days)

    def rides_on(self, fleets: set[str | None]) -> Iterator[Leg]:
        """Yield the legs of these other fleets, with the days and report times of the crews that ride them."""
        schedule, rules, period = self._schedule, self._rules, self._schedule.calendar.period
        for leg in schedule.legs:
            if leg.entry.fleet in fleets:
                local, offsets = leg.local_departure, (leg.departure_offset, leg.arrival_offset)
                if period:
                    local = (local - rules.day_starts_at) % (period * DAY) + rules.day_starts_at
                ride = leg_of(leg.index, leg.entry, local, offsets, rules, schedule.airports)
                yield replace(
                    ride,
                    actual_departure=leg.actual_departure,
                    actual_arrival=leg.actual_arrival,
                    ground_minutes=leg.ground_minutes,
                    ride_only=True,
                )
