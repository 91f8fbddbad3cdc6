"""Duties and pairings, and their totals."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields
from itertools import pairwise

from acpp_xl.model.clock import DAY
from acpp_xl.model.legs import Leg
from acpp_xl.model.rules import Rules


def changes_aircraft(before: Leg, after: Leg) -> bool:
    """An unknown tail is never a change."""
    return bool(before.entry.tail and after.entry.tail and before.entry.tail != after.entry.tail)


@dataclass(frozen=True, slots=True)
class Step:
    """A leg of a duty, flown or ridden as passengers."""

    leg: Leg
    deadhead: bool = False


@dataclass(frozen=True, slots=True)
class Duty:
    """One working period. `report` and `release` are on the legs' one clock."""

    steps: tuple[Step, ...]
    debrief: int

    @property
    def first(self) -> Leg:
        return self.steps[0].leg

    @property
    def last(self) -> Leg:
        return self.steps[-1].leg

    @property
    def flown(self) -> list[Leg]:
        return [step.leg for step in self.steps if not step.deadhead]

    @property
    def connections(self) -> list[tuple[Leg, Leg]]:
        return list(pairwise(step.leg for step in self.steps))

    @property
    def report(self) -> int:
        return self.first.departure - self.first.report_minutes

    @property
    def release(self) -> int:
        return self.last.arrival + self.debrief

    @property
    def local_report(self) -> int:
        return self.report + self.first.departure_offset

    @property
    def local_release(self) -> int:
        return self.release + self.last.arrival_offset

    @property
    def duty_minutes(self) -> int:
        return self.release - self.report

    @property
    def flight_duty_minutes(self) -> int:
        """From report to the arrival of the last leg flown: what a duty table limits."""
        flown = self.flown
        return flown[-1].arrival - self.report if flown else 0

    @property
    def landings(self) -> int:
        return sum(leg.landings for leg in self.flown)

    @property
    def flight_minutes(self) -> int:
        return sum(leg.flight_minutes for leg in self.flown)

    @property
    def idle_minutes(self) -> int:
        return sum(after.departure - before.arrival - before.ground_minutes for before, after in self.connections)

    @property
    def aircraft_changes(self) -> int:
        return sum(changes_aircraft(before, after) for before, after in self.connections)


@dataclass(frozen=True, slots=True)
class Rest:
    """A stay away from base between two duties."""

    airport: str
    minutes: int
    first_night: int  # the operating day on which the stay begins
    nights: int


@dataclass(frozen=True, slots=True)
class Pairing:
    """The work of one crew, from its base back to its base. `id` is P01 and so on, or the planner's own label."""

    id: str
    duties: tuple[Duty, ...]
    locked: bool = False

    @property
    def base(self) -> str:
        return self.duties[0].first.origin

    @property
    def steps(self) -> list[Step]:
        return [step for duty in self.duties for step in duty.steps]

    @property
    def flown(self) -> list[Leg]:
        return [leg for duty in self.duties for leg in duty.flown]

    @property
    def days(self) -> range:
        """The operating days on which the crew is at work."""
        return range(self.duties[0].first.day, self.duties[-1].last.day + 1)

    def rests(self, rules: Rules) -> list[Rest]:
        stays = []
        for before, after in pairwise(self.duties):
            landed = (before.last.local_arrival - rules.day_starts_at) // DAY
            nights = max(1, after.first.day - landed)
            stays.append(Rest(before.last.destination, after.report - before.release, landed, nights))
        return stays


@dataclass(frozen=True, slots=True)
class Totals:
    """The figures of some pairings. `cost` is 0 without overnights."""

    uncovered: int = 0
    crews: int = 0
    deadheads: int = 0
    idle_minutes: int = 0
    duty_minutes: int = 0
    flight_minutes: int = 0
    crew_days: int = 0
    hotel_nights: int = 0
    cost: float = 0.0

    @classmethod
    def of(cls, pairings: Iterable[Pairing], rules: Rules, uncovered: int = 0) -> Totals:
        listed = list(pairings)
        duties = [duty for pairing in listed for duty in pairing.duties]
        deadheads = sum(step.deadhead for duty in duties for step in duty.steps)
        idle = sum(duty.idle_minutes for duty in duties)
        crew_days = sum(len(pairing.days) for pairing in listed)
        nights = sum(rest.nights for pairing in listed for rest in pairing.rests(rules))
        cost = (
            rules.cost_crew_day * crew_days
            + rules.cost_hotel_night * nights
            + rules.cost_deadhead * deadheads
            + rules.cost_idle_hour * idle / 60
        )
        return cls(
            uncovered=uncovered,
            crews=len(listed),
            deadheads=deadheads,
            idle_minutes=idle,
            duty_minutes=sum(duty.duty_minutes for duty in duties),
            flight_minutes=sum(duty.flight_minutes for duty in duties),
            crew_days=crew_days,
            hotel_nights=nights,
            cost=cost if rules.overnights else 0.0,
        )

    @classmethod
    def weighted(cls, parts: Iterable[tuple[Totals, int]]) -> Totals:
        """The sum of totals, each counted so many times."""
        listed = list(parts)
        return cls(**{f.name: sum(getattr(part, f.name) * times for part, times in listed) for f in fields(cls)})
