"""Split a schedule into the instances that are solved apart."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace

from acpp_xl.model.clock import DAY, Calendar, weekdays_label
from acpp_xl.model.legs import Leg
from acpp_xl.model.manual import manual_pairings
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.rules import RULES, Rules, Scope
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text

_GROUP_DIFFERS = Text(
    'Fleets {one} and {other} share crews, but differ in "{rule}". Give them one value, or separate groups.',
    'Las flotas {one} y {other} comparten tripulaciones, pero difieren en "{rule}". Use un solo valor o grupos aparte.',
)


@dataclass(frozen=True)
class Instance:
    """The legs of one fleet (or fleet group) on one operating day or, with overnights, on all days."""

    fleet: str | None
    calendar: Calendar
    rules: Rules
    legs: tuple[Leg, ...]  # by departure
    date: dt.date | None = None
    weekdays: tuple[int, ...] | None = None  # the legs are those of the first of these
    manual: tuple[Pairing, ...] = ()

    @property
    def day_label(self) -> str:
        if self.weekdays:
            return weekdays_label(self.weekdays).say(self.rules.language)
        if self.calendar is Calendar.DATED:
            days = [leg.day for leg in self.legs]
            return "..".join(str(dt.date.fromordinal(day)) for day in sorted({min(days), max(days)}))
        whole = Text("Week", "Semana") if self.calendar is Calendar.WEEKLY else Text("Day", "Día")
        return whole.say(self.rules.language)

    @property
    def name(self) -> str:
        return "-".join(filter(None, (self.day_label, self.fleet, str(len(self.legs)))))

    @property
    def repeats(self) -> int:
        """How often the instance counts in totals."""
        return len(self.weekdays or (1,))

    @property
    def locked(self) -> tuple[Pairing, ...]:
        return tuple(pairing for pairing in self.manual if pairing.locked)

    @property
    def fleets(self) -> set[str | None]:
        return {leg.entry.fleet for leg in self.legs}


def _crew_pools(schedule: Schedule) -> dict[str | None, tuple[str | None, Rules]]:
    """Each fleet's group name and rules. A fleet with no group is its own."""
    pools: dict[str | None, tuple[str | None, Rules]] = {}
    founders: dict[str | None, str | None] = {}
    problems = []
    for fleet in sorted({entry.fleet for entry in schedule.entries}, key=str):
        rules = schedule.rules.for_fleet(fleet)
        group = rules.fleet_group or fleet
        founder = founders.setdefault(group, fleet)
        pools[fleet] = (group, rules) if founder == fleet else pools[founder]
        problems += [
            Problem(_GROUP_DIFFERS.format(one=founder, other=fleet, rule=spec.label), schedule.rules.place(key, fleet))
            for key, spec in RULES.items()
            if spec.scope is Scope.GROUP and getattr(rules, key) != getattr(pools[fleet][1], key)
        ]
    if problems:
        raise InputError(problems, schedule.language)
    return pools


def _look(leg: Leg) -> Hashable:
    """A leg without its day and row."""
    entry, start = leg.entry, leg.day * DAY
    return (
        (entry.flight, entry.fleet, entry.origin, entry.destination, entry.tail),
        (leg.departure - start, leg.arrival - start, leg.departure_offset, leg.arrival_offset),
        (leg.landings, leg.flight_minutes, leg.ground_minutes, leg.report_minutes),
    )


def _merge_weekdays(instances: list[Instance]) -> list[Instance]:
    """Weekdays that are alike in legs and manual plan become one instance."""
    merged: dict[Hashable, Instance] = {}
    for instance in instances:
        manual = frozenset((p.locked, *((_look(s.leg), s.deadhead) for s in p.steps)) for p in instance.manual)
        key = (instance.fleet, frozenset(map(_look, instance.legs)), manual, len(instance.manual))
        twin = merged.get(key)
        merged[key] = replace(twin, weekdays=(*(twin.weekdays or ()), *(instance.weekdays or ()))) if twin else instance
    return list(merged.values())


def split(schedule: Schedule) -> list[Instance]:
    """The instances by day, then fleet. Raises InputError for fleet groups or manual rows that make no sense."""
    pools = _crew_pools(schedule)

    def home(leg: Leg) -> tuple[int | None, str | None]:
        group, rules = pools[leg.entry.fleet]
        return None if rules.overnights else leg.day, group

    legs_of, manual_of = defaultdict(list), defaultdict(list)
    for leg in sorted(schedule.legs, key=lambda leg: (leg.departure, leg.arrival, leg.flight, leg.origin)):
        legs_of[home(leg)].append(leg)
    for pairing in manual_pairings(schedule, pools):
        manual_of[home(pairing.duties[0].first)].append(pairing)

    instances = []
    for day, group in sorted(legs_of, key=lambda key: (key[0] or 0, key[1] or "")):
        legs = tuple(legs_of[day, group])
        instance = Instance(
            fleet=group,
            calendar=schedule.calendar,
            rules=pools[legs[0].entry.fleet][1],
            legs=legs,
            date=dt.date.fromordinal(day) if day is not None and schedule.calendar is Calendar.DATED else None,
            weekdays=(day + 1,) if day is not None and schedule.calendar is Calendar.WEEKLY else None,
            manual=tuple(manual_of[day, group]),
        )
        instances.append(instance)
    return _merge_weekdays(instances) if schedule.calendar is Calendar.WEEKLY else instances
