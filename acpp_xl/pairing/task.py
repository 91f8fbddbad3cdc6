"""An instance reduced to what decides its plan, and a solver's answer to it."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.model.clock import DAY
from acpp_xl.model.instances import Instance
from acpp_xl.model.pairings import Duty, Pairing, Step
from acpp_xl.model.plan import Bounds, Status
from acpp_xl.model.rules import Rules
from acpp_xl.model.text import Text
from acpp_xl.optimize.compiler import Flags, Records

LEG_FIELDS = [
    (name, np.int32)
    for name in (
        *("origin", "destination", "tail"),  # numbered; an unknown tail is -1
        *("departure", "arrival", "ready", "report", "local_report"),  # ready is arrival plus ground time
        *("day", "arrival_day", "landings", "flight", "international"),
    )
]
TIME_FIELDS = ("departure", "arrival", "ready", "report")


class Move(NamedTuple):
    """A step of a pairing: a leg of the task, flown so many days later where the schedule repeats."""

    leg: int
    days_later: int = 0
    deadhead: bool = False
    after_rest: bool = False


Route = tuple[Move, ...]


def pairing_of(instance: Instance, route: Route, label: str = "") -> Pairing:
    duties: list[list[Step]] = [[]]
    for move in route:
        if move.after_rest:
            duties.append([])
        duties[-1].append(Step(instance.legs[move.leg].later(move.days_later), move.deadhead))
    return Pairing(label, tuple(Duty(tuple(steps), instance.rules.debrief) for steps in duties))


@dataclass(frozen=True, eq=False)
class Task:
    """Legs as numbers, by departure, with days counted from the first. Equal days give equal tasks."""

    legs: Records
    needs_crew: Flags  # the others belong to locked pairings, and can only be ridden
    airports: tuple[str, ...]
    rules: Rules
    period: int | None = None  # the days after which the legs repeat, where pairings may wrap around
    crews_taken: Mapping[tuple[str, int], int] = field(default_factory=dict)  # by base and day

    @classmethod
    def of(cls, instance: Instance) -> Task:
        rules = instance.rules
        period = instance.calendar.period if rules.overnights else None
        first_day = 0 if period else min(leg.day for leg in instance.legs)
        zero = first_day * DAY
        airports = tuple(sorted({code for leg in instance.legs for code in (leg.origin, leg.destination)}))
        number = {code: index for index, code in enumerate(airports)}
        tails_matter = bool(rules.aircraft_change_time) or rules.max_aircraft_changes is not None
        tails: dict[str, int] = {}
        legs = [
            (
                number[leg.origin],
                number[leg.destination],
                tails.setdefault(leg.entry.tail, len(tails)) if tails_matter and leg.entry.tail else -1,
                leg.departure - zero,
                leg.arrival - zero,
                leg.arrival + leg.ground_minutes - zero,
                leg.departure - leg.report_minutes - zero,
                (leg.local_departure - leg.report_minutes) % DAY,
                leg.day - first_day,
                (leg.local_arrival - rules.day_starts_at) // DAY - first_day,
                leg.landings,
                leg.flight_minutes,
                leg.international,
            )
            for leg in instance.legs
        ]
        locked = {leg.index for pairing in instance.locked for leg in pairing.flown}
        taken = Counter(
            (pairing.base, day % period if period else day - first_day)
            for pairing in instance.locked
            for day in pairing.days
        )
        needs_crew = np.array([leg.index not in locked for leg in instance.legs])
        return cls(np.array(legs, dtype=LEG_FIELDS), needs_crew, airports, rules, period, dict(taken))

    @property
    def key(self) -> str:
        """The same for tasks that have the same answer."""
        facts = (self.airports, replace(self.rules, language="en"), self.period, sorted(self.crews_taken.items()))
        return hashlib.sha256(self.legs.tobytes() + self.needs_crew.tobytes() + repr(facts).encode()).hexdigest()

    def with_rules(self, rules: Rules) -> Task:
        return replace(self, rules=rules)

    def without(self, routes: Sequence[Route]) -> Task:
        """What is left to do once these pairings are settled."""
        needs_crew, taken = self.needs_crew.copy(), Counter(self.crews_taken)
        needs_crew[[move.leg for route in routes for move in route if not move.deadhead]] = False
        if self.rules.crews_available:
            taken.update(shift for route in routes for shift in self.shifts(route))
        return replace(self, needs_crew=needs_crew, crews_taken=dict(taken))

    def between(self, first_day: int, last_day: int, needs_crew: Flags) -> tuple[Task, NDArray[np.int64]]:
        """A smaller task, and its legs' numbers in this one. Days keep their numbers."""
        days = self.legs["day"]
        in_time = ((days >= first_day) & (days <= last_day)) | bool(self.period)
        kept = np.flatnonzero(in_time & (needs_crew | self.rules.deadheads))
        return replace(self, legs=self.legs[kept], needs_crew=needs_crew[kept]), kept

    def shifts(self, route: Route) -> list[tuple[str, int]]:
        """The base and each day on which a pairing takes one of its crews."""
        first, last = (int(self.legs["day"][move.leg]) + move.days_later for move in (route[0], route[-1]))
        base = self.airports[self.legs["origin"][route[0].leg]]
        return [(base, day % self.period if self.period else day) for day in range(first, last + 1)]


@dataclass(frozen=True)
class Solution:
    """A method's answer to a task. Its bounds leave out locked pairings."""

    routes: tuple[Route, ...]
    status: Status
    bounds: Bounds = field(default_factory=Bounds)
    phase_seconds: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[Text, ...] = ()
