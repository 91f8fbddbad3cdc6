"""Split a schedule into the instances that are solved apart."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from functools import cache

from acpp_xl.model.carried_crews import carried_crews
from acpp_xl.model.clock import DAY, Calendar
from acpp_xl.model.geography import Geography
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Leg
from acpp_xl.model.manual.manual_plan import manual_pairings, with_open_ends
from acpp_xl.model.open_ends import Edges
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.rules.rulebook import RULES, Rules, Scope
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text

_GROUP_DIFFERS = Text(
    'Fleets {one} and {other} share crews, but differ in "{rule}". Give them one value, or separate groups.',
    'Las flotas {one} y {other} comparten tripulaciones, pero difieren en "{rule}". Use un solo valor o grupos aparte.',
)


def crew_pools(schedule: Schedule) -> dict[str | None, tuple[str | None, Rules]]:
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


def _pairing_look(pairing: Pairing) -> Hashable:
    return pairing.locked, *((_look(step.leg), step.deadhead) for step in pairing.steps)


def _instance_look(instance: Instance) -> Hashable:
    """All that decides an instance's plan, without its day."""
    old = frozenset(
        (p.stored.label, *(leg._replace(day=leg.day - p.stored.first_day) for leg in p.stored.legs), len(p.versions))
        for p in instance.old or ()
    )
    legs, rides = (frozenset(map(_look, legs)) for legs in (instance.legs, instance.rides))
    manual = frozenset(map(_pairing_look, instance.manual)), len(instance.manual)
    return instance.fleet, legs, rides, instance.transfers, manual, old


def merge_weekdays(instances: list[Instance]) -> list[Instance]:
    """In a weekly schedule, weekdays that are alike become one instance."""
    if not any(instance.weekdays for instance in instances):
        return instances
    merged: dict[Hashable, Instance] = {}
    for instance in instances:
        twin = merged.get(key := _instance_look(instance))
        merged[key] = replace(twin, weekdays=(*(twin.weekdays or ()), *(instance.weekdays or ()))) if twin else instance
    return list(merged.values())


def _rides(schedule: Schedule, geography: Geography, rules: Rules, own_fleets: set[str | None]) -> list[Leg]:
    """The tickets and other fleets' legs that a fleet's crews can ride, on all days."""
    rides = [leg for row in schedule.positioning if row.duration is None for leg in geography.tickets_throughout(row)]
    if rules.deadheads and rules.ride_other_fleets:
        others = {entry.fleet for entry in schedule.entries} - own_fleets
        # Times on one clock cannot be set against local ones.
        rides += geography.rides_on({fleet for fleet in others if schedule.rules.for_fleet(fleet).times == rules.times})
    return sorted(rides, key=_by_departure)


def _by_departure(leg: Leg) -> tuple[int, int, str, str]:
    return leg.departure, leg.arrival, leg.flight, leg.origin


def each_day_and_fleet(schedule: Schedule) -> list[Instance]:
    """The instances by day, then fleet. Raises InputError for fleet groups or manual rows that make no sense."""
    pools, calendar = crew_pools(schedule), schedule.calendar
    rules_of = dict(pools.values())

    def home(leg: Leg) -> tuple[int | None, str | None]:
        group, rules = pools[leg.entry.fleet]
        return None if rules.overnights else leg.day, group

    @cache
    def surroundings(group: str | None) -> tuple[Geography, dict[int | None, list[Leg]]]:
        rules, rides_on = rules_of[group], defaultdict(list)
        geography = Geography(schedule, rules)
        for ride in _rides(schedule, geography, rules, {fleet for fleet, pool in pools.items() if pool[0] == group}):
            rides_on[None if rules.overnights else ride.day].append(ride)
        return geography, rides_on

    legs_of, manual_of = defaultdict(list), defaultdict(list)
    ordered = sorted(schedule.legs, key=_by_departure)
    for leg in ordered:
        legs_of[home(leg)].append(leg)
    for manual in manual_pairings(schedule, pools):
        first_day = None if rules_of[manual.group].overnights else manual.pairing.duties[0].first.day
        manual_of[first_day, manual.group].append(manual)

    instances = []
    for day, group in sorted(legs_of, key=lambda key: (key[0] or 0, key[1] or "")):
        rules, (geography, rides_on) = rules_of[group], surroundings(group)
        transfers = [row for row in schedule.positioning if row.duration is not None]
        has_edges = day is None and calendar is Calendar.DATED
        instance = Instance(
            fleet=group,
            calendar=calendar,
            rules=rules,
            legs=tuple(legs_of[day, group]),
            date=dt.date.fromordinal(day) if day is not None and calendar is Calendar.DATED else None,
            weekdays=(day + 1,) if day is not None and calendar is Calendar.WEEKLY else None,
            rides=tuple(rides_on.get(day, ())),
            transfers=tuple(row for row in transfers if day is None or geography.runs_on(row, day)),
            edges=Edges(ordered[0].departure, ordered[-1].departure, ordered[0].day) if has_edges else None,
            carried=carried_crews(schedule.after, group, rules, geography) if has_edges and schedule.after else None,
            geography=geography,
        )
        instances.append(replace(instance, manual=with_open_ends(instance, manual_of[day, group])))
    return instances


def split(schedule: Schedule) -> list[Instance]:
    """The instances to solve. Raises InputError for fleet groups or manual rows that make no sense."""
    return merge_weekdays(each_day_and_fleet(schedule))
