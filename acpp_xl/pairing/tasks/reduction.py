"""Reduce an instance to a task, and turn the task's routes back into pairings."""

from __future__ import annotations

import math
import time
from collections import Counter
from functools import cached_property

import numpy as np

from acpp_xl.model.clock import DAY
from acpp_xl.model.cost import CHANGED, Totals, objective
from acpp_xl.model.instances import Instance
from acpp_xl.model.law_checker import break_credit
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import OPEN_WINDOW, CarriedCrew, Duty, Pairing, Step, fare
from acpp_xl.pairing.tasks.task import (
    CARRIED,
    LEG_FIELDS,
    OWN,
    RIDE_ONLY,
    UNDER_WAY,
    Begun,
    Move,
    OpenEnds,
    Past,
    Route,
    Task,
)
from acpp_xl.pairing.tasks.transfer_times import transfer_legs

# What a leg of the task stands for: a leg, the frozen part of a pairing, or a crew of the period before.
Source = Leg | Pairing | CarriedCrew
_UNDER_WAY_FROM = "(under way)"  # an airport to which nothing flies, so that nothing can come before a frozen part


def _departure(source: Source) -> int:
    if isinstance(source, Leg):
        return source.departure
    return source.duties[-1].first.departure if isinstance(source, Pairing) else source.rested_at


def _can_go_on(instance: Instance, frozen: Pairing) -> bool:
    """Return whether a pairing that is under way must, or may, take another leg."""
    rules, duty = instance.rules, frozen.duties[-1]
    assert instance.frozen_until is not None
    return duty.last.destination != frozen.base or duty.report + rules.max_duty_time > instance.frozen_until


def _settled_and_under_way(instance: Instance) -> tuple[list[Pairing], list[Pairing]]:
    """Return the pairings that are locked or over, and the frozen parts that can go on."""
    frozen = [old.frozen for old in instance.old or () if old.frozen]
    frozen = [part for part in frozen if not any(lock.begins_with(part) for lock in instance.locked)]
    over = [part for part in frozen if not _can_go_on(instance, part)]
    return [*instance.locked, *over], [part for part in frozen if _can_go_on(instance, part)]


def _numbered_airports(legs: list[Leg], under_way: list[Pairing], carried: list[CarriedCrew]) -> dict[str, int]:
    codes = {code for leg in legs for code in (leg.origin, leg.destination)}
    codes.update(code for crew in carried for code in (crew.base, crew.airport))
    codes.update(code for p in under_way for code in (p.base, p.duties[-1].last.destination, _UNDER_WAY_FROM))
    return {code: number for number, code in enumerate(sorted(codes))}


class Reduction:
    """An instance and its task. `settled` pairings (locked or over) stay out of it, and those `under_way` go on.

    `seconds` is the time that its search will have, where that is not its own time limit. It is one `among` so
    many that are held at once.
    """

    def __init__(self, instance: Instance, seconds: float | None = None, among: int = 1) -> None:
        self.instance, rules = instance, instance.rules
        self.settled, self.under_way = _settled_and_under_way(instance)
        in_use = {pairing.carried_crew for pairing in (*self.settled, *self.under_way)}
        carried = [crew for crew in instance.carried or () if crew not in in_use]
        self._away: list[Pairing | CarriedCrew] = [*self.under_way, *carried]
        started, seconds = time.perf_counter(), rules.time_limit if seconds is None else seconds
        transfers, self._has_all_times = transfer_legs(instance, self.under_way, carried, seconds, among)
        self._seconds_spent = time.perf_counter() - started
        legs = [*instance.legs, *instance.rides, *transfers]
        if instance.frozen_until is not None:
            legs = [leg for leg in legs if not instance.is_frozen(leg)]
        self.sources: list[Source] = sorted([*self._away, *legs], key=_departure)
        self._period = instance.period
        self._first_day = 0 if self._period else min(leg.day for leg in instance.legs)
        self._last_day = instance.edges.last_day if instance.edges else None
        self._airports = _numbered_airports(legs, self.under_way, carried)
        self._tails: dict[str, int] = {}
        self._tails_matter = (
            bool(rules.aircraft_change_time or rules.change_buffer) or rules.max_aircraft_changes is not None
        )

    @cached_property
    def settled_totals(self) -> Totals:
        """The totals of the settled pairings and frozen parts, which the task's scores leave out."""
        return Totals.of([*self.settled, *self.under_way], self.instance.rules)

    def _leg_record(self, leg: Leg) -> tuple[int, ...]:
        """Return a leg's values in the order of LEG_FIELDS."""
        day, zero, tail = self._first_day, self._first_day * DAY, leg.entry.tail
        departure, arrival = leg.departure - zero, leg.arrival - zero
        return (
            RIDE_ONLY if leg.ride_only else OWN,
            self._airports.get(leg.origin, -1),
            self._airports[leg.destination],
            self._tails.setdefault(tail, len(self._tails)) if self._tails_matter and tail else -1,
            departure,
            arrival,
            arrival + leg.ground_minutes,
            departure - leg.report_minutes,
            (leg.local_departure - leg.report_minutes) % DAY,
            leg.day - day,
            (leg.local_arrival - self.instance.rules.day_starts_at) // DAY - day,
            leg.day_on_clock(leg.arrival_offset) - day,
            leg.landings,
            leg.flight_minutes,
            leg.international,
            *(departure, arrival, 0),
            *(-1, 0, 0, 0),
        )

    def _crew_record(self, source: Pairing | CarriedCrew) -> tuple[int, ...]:
        day, zero, max_days = self._first_day, self._first_day * DAY, self.instance.rules.max_days
        names = [name for name, _ in LEG_FIELDS]
        if isinstance(source, CarriedCrew):
            record = dict.fromkeys(names, 0) | {
                "kind": CARRIED,
                "destination": self._airports[source.airport],
                "ready": source.rested_at - zero,
                "last_day": source.first_day + max_days - 1 - day,
            }
        else:
            duty, crew, days = source.duties[-1], source.carried_crew, source.days
            record = dict(zip(names, self._leg_record(duty.last), strict=True)) | {
                "kind": UNDER_WAY,
                "origin": self._airports[_UNDER_WAY_FROM],
                "departure": duty.first.departure - zero,
                "report": duty.report - zero,
                "local_report": duty.local_report % DAY,
                "day": days[-1] - day,
                "closing_day": days[-1] - day,
                "landings": duty.landings,
                "flight": duty.flight_minutes,
                "last_landing": duty.report + duty.flight_duty_minutes - zero,
                "changes": duty.aircraft_changes if self._tails_matter else 0,
                "last_day": max(days[-1], (crew.first_day if crew else days[0]) + max_days - 1) - day,
                "may_end_open": not source.starts_open,
            }
        return tuple((record | {"base": self._airports[source.base], "past": self._away.index(source)}).values())

    def _begun(self, source: Pairing | CarriedCrew) -> Begun:
        zero, rules = self._first_day * DAY, self.instance.rules
        if isinstance(source, CarriedCrew):
            return Begun(source.duties, None if source.left_at is None else source.left_at - zero)
        *over, last = source.duties
        before = self._begun(source.carried_crew) if source.carried_crew else Begun(0, None)
        left_at, earned = source.duties[0].report - zero, sum(duty.credit(rules) for duty in over)
        away_since = left_at if before.away_since is None else before.away_since
        return Begun(before.duties + len(over), away_since, left_at, last.ridden_minutes, earned, source.credit(rules))

    def _past(self, frozen: Pairing) -> Past:
        zero, last = self._first_day * DAY, frozen.duties[-1]
        legs = tuple(
            (at == 0, not step.deadhead, duty.report - zero, duty.local_report % DAY, leg.departure - zero,
             leg.arrival - zero, leg.landings, leg.flight_minutes)
            for duty in frozen.duties
            for at, step in enumerate(duty.steps)
            for leg in [step.leg]
        )  # fmt: skip
        return Past(frozen.base_offset, break_credit(last, self.instance.rules, last.release), legs)

    def _open_ends(self) -> OpenEnds | None:
        instance, edges, zero = self.instance, self.instance.edges, self._first_day * DAY
        if edges is None or not (instance.rules.open_ends or instance.carried):
            return None

        def day_starts(edge: int) -> tuple[int, ...]:
            return tuple(instance.rules.day_starts_at - instance.places.offset(code, edge) for code in self._airports)

        open_starts = instance.rules.open_ends and instance.carried is None
        return OpenEnds(
            edges.first_departure + OPEN_WINDOW - zero if open_starts else None,
            edges.last_departure - OPEN_WINDOW - zero if instance.rules.open_ends else None,
            edges.first_day - self._first_day,
            day_starts(edges.first_departure),
            day_starts(edges.last_departure),
        )

    def _night_cost(self, airport: str) -> float:
        hotel = self.instance.places.hotel(airport)
        price = self.instance.rules.cost_hotel_night if hotel.cost is None else hotel.cost
        return price if hotel.allowed else math.inf

    @cached_property
    def _needs_crew(self) -> list[bool]:
        flown = {leg.index for pairing in self.settled for leg in pairing.flown}
        return [not (isinstance(s, Leg) and (s.ride_only or s.index in flown)) for s in self.sources]

    @cached_property
    def task(self) -> Task:
        instance, rules, sources = self.instance, self.instance.rules, self.sources
        records = [self._leg_record(s) if isinstance(s, Leg) else self._crew_record(s) for s in sources]
        shifts = (shift for p in (*self.settled, *self.under_way) for shift in p.shifts(self._period))
        crews_away = any(not isinstance(source, Leg) for source in sources)
        terms = objective(rules, crews_away=crews_away, repair=instance.old is not None)
        old_routes, most_crews = None, None
        if instance.old is not None:
            ways = (tuple(filter(None, map(self._old_route, old.versions))) for old in instance.old)
            old_routes = tuple(filter(None, ways))
            if CHANGED in terms:
                most_crews = len(instance.old) - len(self.settled) - len(self.under_way)
        return Task(
            legs=np.array(records, dtype=LEG_FIELDS),
            needs_crew=np.array(self._needs_crew, bool),
            fares=np.array([fare(s, rules) if isinstance(s, Leg) else 0 for s in sources], float),
            airports=tuple(self._airports),
            night_costs=np.array([self._night_cost(code) for code in self._airports], float),
            rules=rules,
            period=self._period,
            crews_taken=dict(Counter((base, day - self._first_day) for base, day in shifts)),
            open_ends=self._open_ends(),
            old_routes=old_routes,
            most_crews=most_crews,
            terms=terms,
            pasts=tuple(map(self._past, self.under_way)) if rules.law else (),
            begun=tuple(map(self._begun, self._away)),
            last_start_day=None if self._last_day is None else self._last_day - self._first_day,
            has_all_times=self._has_all_times,
            seconds_spent=self._seconds_spent,
        )

    def _place(self, source: Source) -> object:
        if isinstance(source, Leg):
            return source.index, source.departure % (self._period * DAY) if self._period else source.departure
        return source

    @cached_property
    def _numbers(self) -> dict[object, int]:
        return {self._place(source): number for number, source in enumerate(self.sources)}

    def _old_route(self, version: Pairing) -> Route | None:
        """Return the route that keeps an old pairing, or None where a settled one is it or has one of its legs."""
        steps = [
            (step, at == 0 and k > 0) for k, duty in enumerate(version.duties) for at, step in enumerate(duty.steps)
        ]
        crew: Source | None = version.carried_crew
        if self.instance.is_frozen(steps[0][0].leg):
            crew = next((p for p in self.under_way if p.id == version.id and version.begins_with(p)), None)
            if crew is None:
                return None
            steps = steps[len(crew.steps) :]
        if crew is not None and crew not in self._numbers:
            return None
        if crew is None and self._last_day is not None and version.first_day > self._last_day:
            return None
        moves = [] if crew is None else [Move(self._numbers[crew])]
        for step, after_rest in steps:
            leg = self.sources[number := self._numbers[self._place(step.leg)]]
            assert isinstance(leg, Leg)
            moves.append(Move(number, step.leg.day - leg.day, step.deadhead, after_rest))
        route = Route(self._airports[version.base], tuple(moves))
        return route if all(self._needs_crew[leg] for leg in route.flown) else None

    def frozen_part(self, route: Route) -> Pairing | None:
        """Return the frozen part that a route continues, if any."""
        source = self.sources[route.moves[0].leg]
        return source if isinstance(source, Pairing) else None

    def pairing(self, route: Route) -> Pairing:
        """Turn a route into a pairing, which has a label only if it was under way."""
        instance, base = self.instance, self.task.airports[route.base]
        label, open_end, duties = "", None, [list[Step]()]
        for move in route.moves:
            source = self.sources[move.leg]
            if isinstance(source, Leg):
                if move.after_rest:
                    duties.append([])
                duties[-1].append(Step(source.later(move.days_later), move.deadhead))
            elif isinstance(source, Pairing):
                label, open_end, duties = source.id, source.open_end, [list(duty.steps) for duty in source.duties]
            else:
                open_end = instance.open_end(base, source.airport, True, source)
        start, end = duties[0][0].leg.origin, duties[-1][-1].leg.destination
        if instance.edges and open_end is None and end != base:
            open_end = instance.open_end(base, end, False)
        elif instance.edges and open_end is None and start != base and not self.frozen_part(route):
            open_end = instance.open_end(base, start, True)
        made = tuple(Duty(tuple(steps), instance.rules.debrief) for steps in duties)
        return Pairing(label, made, home=base, open_end=open_end)
