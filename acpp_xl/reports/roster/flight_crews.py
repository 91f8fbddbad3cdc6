"""Who is on board each flight, ticket and road transfer of a roster, and which seats are open there."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from acpp_xl.model.expansion import expand
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Duty
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.roster.work import Assignment, Work


class OnBoard(NamedTuple):
    """A person's seat, and their own duty that has the leg."""

    seat: Assignment
    duty: Duty


@dataclass
class FlightCrew:
    """A leg with its people. `work` is the pairing that flies it, and `seats` are those that it needs, by rank."""

    leg: Leg
    work: Work | None = None
    seats: Counter[str] = field(default_factory=Counter)
    crew: list[OnBoard] = field(default_factory=list)
    passengers: list[OnBoard] = field(default_factory=list)

    @property
    def open_seats(self) -> Counter[str]:
        return self.seats - Counter(own.seat.rank for own in self.crew)

    @property
    def is_cancelled(self) -> bool:
        return bool(self.leg.entry.cancelled)

    @property
    def is_uncovered(self) -> bool:
        return not (self.work or self.leg.positioning or self.is_cancelled)

    @property
    def duty(self) -> Duty | None:
        """The duty of its pairing that has it. Someone who takes over a seat has another."""
        duties = self.work.pairing.duties if self.work and self.work.pairing else ()
        return next((duty for duty in duties if self.leg in duty.flown), None)

    @property
    def local_report(self) -> int | None:
        return duty.local_report if (duty := self.duty) else None


def _identity(leg: Leg) -> Hashable:
    return (leg.flight, leg.origin, leg.destination, leg.departure) if leg.positioning else leg.index


def flight_crews(roster: Roster) -> list[FlightCrew]:
    """Return every flight, cancelled ones too, and all positioning that someone takes, by scheduled departure."""
    schedule = roster.plan.schedule
    flights = {_identity(leg): FlightCrew(leg) for part in roster.plan.instances for leg in part.instance.legs}
    for work in roster.works:
        for leg in work.flown:
            flights[_identity(leg)] = FlightCrew(leg, work, Counter(dict(work.seats)))
    for gap in roster.open_seats:
        if gap.leg:
            flights[_identity(gap.leg)].seats[gap.rank] = gap.people
    for seat in roster.assignments:
        for duty in seat.work.pairing.duties if seat.work.pairing else ():
            for step in duty.steps:
                flight = flights.setdefault(_identity(step.leg), FlightCrew(step.leg))
                (flight.passengers if step.deadhead else flight.crew).append(OnBoard(seat, duty))
    marked = [(entry, day) for entry, day in schedule.departures() if entry.cancelled]
    cancelled = map(FlightCrew, expand(marked, schedule.calendar, schedule.rules, schedule.airports, schedule.zones))
    return sorted((*flights.values(), *cancelled), key=lambda own: (own.leg.planned.departure, own.leg.flight))
