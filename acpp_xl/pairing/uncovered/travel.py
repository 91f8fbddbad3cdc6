"""Advise the tickets, or the road transfers, with which a legal pairing could fly an uncovered leg."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from acpp_xl.model.clock import DAY, clock, duration
from acpp_xl.model.duty_limits import least_rest
from acpp_xl.model.legs import Leg, Positioning
from acpp_xl.model.pairings import Duty, Pairing, Step
from acpp_xl.model.plan import Cure
from acpp_xl.model.text import Text, join
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.uncovered.trials import is_legal

_TICKET_OUT = Text(
    "a ticket from {origin} to {destination}, arriving by {time} (a flight of {length}, say)",
    "un tiquete de {origin} a {destination}, que llegue a más tardar a las {time} (un vuelo de {length}, por ejemplo)",
)
_TICKET_BACK = Text(
    "a ticket from {origin} to {destination}, leaving from {time} (a flight of {length}, say)",
    "un tiquete de {origin} a {destination}, que salga a partir de las {time} (un vuelo de {length}, por ejemplo)",
)
_ROAD_OUT = Text(
    "a road transfer of {length} from {origin} to {destination}, arriving by {time}",
    "un traslado terrestre de {length} de {origin} a {destination}, que llegue a más tardar a las {time}",
)
_ROAD_BACK = Text(
    "a road transfer of {length} from {origin} to {destination}, leaving from {time}",
    "un traslado terrestre de {length} de {origin} a {destination}, que salga a partir de las {time}",
)
_AND = Text(", and ", ", y ")
_MOST_BASES = 3

_Way = tuple[str, str]  # from and to


def _quickest(ways: Sequence[tuple[int, str, str]]) -> dict[_Way, int]:
    """Return the least minutes from one airport to another. A way that is not listed takes as long as the way back."""
    least = {(origin, destination): minutes for minutes, origin, destination in sorted(ways, reverse=True)}
    return {(destination, origin): minutes for (origin, destination), minutes in least.items()} | least


def _described(ride: Leg, leg: Leg) -> Text:
    out, back = (_ROAD_OUT, _ROAD_BACK) if ride.is_transfer else (_TICKET_OUT, _TICKET_BACK)
    words, time = (out, ride.local_arrival) if ride.departure < leg.departure else (back, ride.local_departure)
    length = duration(ride.arrival - ride.departure)
    return words.format(origin=ride.origin, destination=ride.destination, time=clock(time), length=length)


class TravelAdviser:
    """Finds positioning for one instance's legs. It knows of a road only where the planner has `listed` one."""

    def __init__(self, reduction: Reduction, listed: Sequence[Positioning]) -> None:
        self._instance, self._settled = reduction.instance, reduction.settled
        self._roads = _quickest([(row.duration, row.origin, row.destination) for row in listed if row.duration])
        flights = (leg for leg in (*self._instance.legs, *self._instance.rides) if not leg.is_transfer)
        self._flights = _quickest([(leg.arrival - leg.departure, leg.origin, leg.destination) for leg in flights])

    def _ticket(self, way: _Way, departure: int, minutes: int) -> Leg:
        places, (origin, destination) = self._instance.places, way
        dep = (departure + places.offset(origin, departure)) % DAY
        arr = (departure + minutes + places.offset(destination, departure + minutes)) % DAY
        return places.ride(
            Positioning(row=0, origin=origin, destination=destination, dep=dep, arr=arr), departure, minutes
        )

    def _ride(self, way: _Way, departure: int, minutes: int, by_road: bool) -> Leg:
        if not by_road:
            return self._ticket(way, departure, minutes)
        row = Positioning(row=0, origin=way[0], destination=way[1], duration=minutes)
        return self._instance.places.transfer(row, departure, self._instance.day)

    def _means(self, way: _Way, leg: Leg, may_drive: bool) -> tuple[int, bool]:
        """Return a way's minutes, and whether it is by road. A flight that nobody lists takes as long as the leg."""
        if may_drive and way in self._roads:
            return self._roads[way], True
        return self._flights.get(way, leg.arrival - leg.departure), False

    def _rest_after(self, steps: Sequence[Step]) -> int:
        rules = self._instance.rules
        duty = Duty(tuple(steps), rules.debrief)
        return rules.debrief + least_rest(duty.duty_minutes, duty.flight_minutes, rules)[0]

    def _pairing(self, leg: Leg, base: str, *, may_drive: bool, rested: bool) -> Pairing:
        """Join the leg to a base, with a rest beside each ride or with none."""
        rules, duties = self._instance.rules, [[Step(leg)]]
        if leg.origin != base:
            minutes, by_road = self._means(way := (base, leg.origin), leg, may_drive)
            out = self._ride(way, leg.departure - rules.ground_time - minutes, minutes, by_road)
            gap = leg.report_minutes + self._rest_after([Step(out, True)]) if rested else out.ground_minutes
            if gap != rules.ground_time:
                out = self._ride(way, leg.departure - gap - minutes, minutes, by_road)
            duties = [[Step(out, True)], *duties] if rested else [[Step(out, True), Step(leg)]]
        if leg.destination != base:
            means = self._means(way := (leg.destination, base), leg, may_drive)
            back = self._ride(way, leg.arrival + leg.ground_minutes, *means)
            if rested:
                back = self._ride(way, leg.arrival + self._rest_after(duties[-1]) + back.report_minutes, *means)
                duties.append([])
            duties[-1].append(Step(back, True))
        return Pairing("", tuple(Duty(tuple(steps), rules.debrief) for steps in duties))

    def _candidates(self, leg: Leg) -> Iterator[Pairing]:
        rules = self._instance.rules
        for base in sorted(rules.bases, key=lambda base: (base != leg.origin, base != leg.destination))[:_MOST_BASES]:
            has_road = (base, leg.origin) in self._roads or (leg.destination, base) in self._roads
            for may_drive in (True, False)[not has_road :] if (leg.origin, leg.destination) != (base, base) else ():
                for rested in (False, True)[: 1 + rules.overnights]:
                    yield self._pairing(leg, base, may_drive=may_drive, rested=rested)

    def cure(self, leg: Leg) -> Cure | None:
        """Return the rows of Positioning with which a legal pairing could fly the leg, or None if none is found."""
        instance = self._instance
        for pairing in self._candidates(leg):
            rides = pairing.ridden
            # Without overnights, a crew can take only the tickets of its own operating day.
            if any(instance.is_frozen(ride) or instance.day not in (None, ride.day) for ride in rides):
                continue
            if is_legal(pairing, self._settled, instance.rules, instance.calendar.period):
                advice = join(_AND, (_described(ride, leg) for ride in rides))
                return Cure(advice, positioning=tuple(ride.positioning for ride in rides if ride.positioning))
        return None
