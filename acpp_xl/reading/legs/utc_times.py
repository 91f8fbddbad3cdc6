"""Move legs between UTC and their airports' clocks."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby

from acpp_xl.model.clock import DAY
from acpp_xl.model.expansion import UNDATED_CLOCKS, calendar_days, time_zone
from acpp_xl.model.legs import Entry
from acpp_xl.reading.legs.entries import days_later


def _ahead(zone: str, utc_minute: int) -> int:
    moment = dt.datetime.fromordinal(utc_minute // DAY).replace(tzinfo=dt.UTC) + dt.timedelta(minutes=utc_minute % DAY)
    return (moment.astimezone(time_zone(zone)).utcoffset() or dt.timedelta()) // dt.timedelta(minutes=1)


def _moved(entry: Entry, days: int) -> Entry:
    calendar = {key: getattr(entry, key) for key in ("date", "weekdays", "first_date", "last_date")}
    return replace(entry, **days_later(calendar, days)) if days else entry


def _by_offsets(entry: Entry, zones: Mapping[str, str]) -> Iterator[tuple[Entry, int, int]]:
    """An entry with its airports' offsets from UTC. A period is cut where the clocks change."""

    def offsets(day: int) -> tuple[int, int]:
        leaves = day * DAY + entry.dep
        lands = leaves + (entry.arr - entry.dep) % DAY
        return _ahead(zones[entry.origin], leaves), _ahead(zones[entry.destination], lands)

    days = calendar_days(entry) if entry.date or entry.first_date else []
    runs = [(found, list(run)) for found, run in groupby(days or [UNDATED_CLOCKS.toordinal()], offsets)]
    for found, run in runs:
        first, last = dt.date.fromordinal(run[0]), dt.date.fromordinal(run[-1])
        yield replace(entry, first_date=first, last_date=last) if len(runs) > 1 else entry, *found


def on_local_clocks(entry: Entry, zones: Mapping[str, str]) -> Iterator[Entry]:
    """An entry in UTC, as local times that state their offsets."""
    for part, leaving, landing in _by_offsets(entry, zones):
        days, dep = divmod(entry.dep + leaving, DAY)
        local = replace(part, dep=dep, arr=(entry.arr + landing) % DAY, dep_utc_offset=leaving, arr_utc_offset=landing)
        yield _moved(local, days)


def with_days_on_its_clock(entry: Entry, zones: Mapping[str, str], utc_times: bool) -> Iterator[Entry]:
    """An entry whose days are local and whose times are UTC, or the reverse, with its days on its times' clock."""
    for part, leaving, _ in _by_offsets(entry, zones):
        yield _moved(part, -((entry.dep + (leaving if utc_times else -leaving)) // DAY))
