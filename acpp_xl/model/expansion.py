"""Turn rows of the Legs table into single departures on one clock."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from zoneinfo import ZoneInfo

from acpp_xl.model.clock import DAY, Calendar, nearest_shift
from acpp_xl.model.legs import Airport, Entry, Hotel, Leg, Positioning
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.rules.rulebook import RuleBook

# An undated schedule has no season, so it is read on the clocks of one fixed day.
UNDATED_CLOCKS = dt.date(2026, 1, 15)
LONGEST_LEG = 20 * 60
_MINUTE = dt.timedelta(minutes=1)


@cache
def time_zone(name: str) -> dt.tzinfo:
    """Return the zone for a name such as America/Bogota, or for a fixed offset written like UTC-05:00."""
    if name.startswith(("UTC+", "UTC-")):
        return dt.datetime.strptime(name[3:], "%z").tzinfo or dt.UTC
    return ZoneInfo(name)


def utc_offset(zone: str, local_minute: int, calendar: Calendar) -> int:
    """Return the minutes by which a zone is ahead of UTC at a local time."""
    if calendar is not Calendar.DATED:
        local_minute = UNDATED_CLOCKS.toordinal() * DAY
    moment = dt.datetime.fromordinal(local_minute // DAY) + local_minute % DAY * _MINUTE
    return (time_zone(zone).utcoffset(moment) or dt.timedelta()) // _MINUTE


def _offsets(entry: Entry, local_departure: int, calendar: Calendar, zones: Mapping[str, str]) -> tuple[int, int]:
    leaving = entry.dep_utc_offset
    if leaving is None:
        leaving = utc_offset(zones[entry.origin], local_departure, calendar)
    if entry.arr_utc_offset is not None:
        return leaving, entry.arr_utc_offset
    # Across the date line the arrival's local date can be anything from the day before to two days on.
    midnight = local_departure - entry.dep
    arrivals = (midnight + days * DAY + entry.arr for days in range(-2, 4))
    offsets = ((local, utc_offset(zones[entry.destination], local, calendar)) for local in arrivals)
    return leaving, next(offset for local, offset in offsets if local - offset >= local_departure - leaving)


def _is_international(entry: Entry, airports: Mapping[str, Airport]) -> bool:
    if entry.international is not None:
        return entry.international
    if not airports:
        return False
    countries = [airports[code].country if code in airports else None for code in (entry.origin, entry.destination)]
    return len({country.casefold() for country in countries if country}) == 2


def _ground_minutes(entry: Entry, airports: Mapping[str, Airport], rules: Rules) -> int:
    if entry.ground_minutes is not None:
        return entry.ground_minutes
    airport = airports.get(entry.destination)
    return airport.ground_minutes if airport and airport.ground_minutes is not None else rules.ground_time


_USUAL_HOTEL = Hotel()


def hotel_at(airport: Airport | None) -> Hotel:
    """Return the overnight terms of an airport, or the defaults where the Airports sheet has no row for it."""
    return Hotel(airport.overnight, airport.hotel_cost) if airport else _USUAL_HOTEL


def leg_of(
    index: int,
    entry: Entry,
    local: int,
    offsets: tuple[int, int],
    rules: Rules,
    airports: Mapping[str, Airport],
    positioning: Positioning | None = None,
) -> Leg:
    """Build the entry's leg at this local minute. `offsets` are those of its origin and its destination."""
    leaving, landing = offsets
    international = _is_international(entry, airports)
    block = (entry.arr - landing - entry.dep + leaving) % DAY
    day, minute_of_day = divmod(local - rules.day_starts_at, DAY)
    return Leg(
        index=index,
        entry=entry,
        day=day,
        departure=local - leaving,
        arrival=local - leaving + block,
        departure_offset=leaving,
        arrival_offset=landing,
        landings=0 if positioning else 1 if entry.landings is None else entry.landings,
        flight_minutes=0 if positioning else block if entry.flight_minutes is None else entry.flight_minutes,
        ground_minutes=_ground_minutes(entry, airports, rules),
        report_minutes=rules.report_international if international else rules.report_domestic,
        international=international,
        minute_of_day=minute_of_day if rules.overnights else None,
        hotel=hotel_at(airports.get(entry.destination)),
        ride_only=positioning is not None,
        positioning=positioning,
    )


def _as_flown(leg: Leg, calendar: Calendar, zones: Mapping[str, str] | None) -> Leg:
    """Give a leg the actual times of its entry. `zones` is None where all times are on one clock."""
    entry = leg.entry
    if not entry.date or (entry.actual_dep is None and entry.actual_arr is None):
        return leg
    if entry.actual_dep is None:
        assert entry.actual_arr is not None
        return replace(leg, actual_arrival=leg.arrival + nearest_shift(entry.arr, entry.actual_arr))
    local = leg.local_departure - entry.dep + entry.actual_dep
    flown = replace(entry, dep=local % DAY, arr=entry.arr if entry.actual_arr is None else entry.actual_arr)
    leaving, landing = (0, 0) if zones is None else _offsets(flown, local, calendar, zones)
    block = (flown.arr - landing - flown.dep + leaving) % DAY
    has_landed = entry.actual_arr is not None and 0 < block <= LONGEST_LEG  # any other length gets a warning
    return replace(
        leg, actual_departure=local - leaving, actual_arrival=local - leaving + block if has_landed else None
    )


def expand(
    departures: Iterable[tuple[Entry, int]],
    calendar: Calendar,
    rule_book: RuleBook,
    airports: Mapping[str, Airport],
    zones: Mapping[str, str],
) -> Iterator[Leg]:
    """Yield a leg for each entry and calendar day."""
    rules_of = cache(rule_book.for_fleet)
    period = calendar.period
    for index, (entry, calendar_day) in enumerate(departures):
        rules = rules_of(entry.fleet)
        local = calendar_day * DAY + entry.dep
        if period and local < rules.day_starts_at:
            local += period * DAY
        offsets = _offsets(entry, local, calendar, zones) if rules.times == "local" else (0, 0)
        leg = leg_of(index, entry, local, offsets, rules, airports)
        yield _as_flown(leg, calendar, zones if rules.times == "local" else None)
