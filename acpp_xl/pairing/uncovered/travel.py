"""The positioning that would let a crew fly an uncovered leg."""

from __future__ import annotations

from collections.abc import Iterator

from acpp_xl.model.checker import least_rest
from acpp_xl.model.clock import clock, duration
from acpp_xl.model.legs import Leg, Positioning
from acpp_xl.model.pairings import Duty, Pairing, Step
from acpp_xl.model.plan import Cure
from acpp_xl.model.text import Text
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.uncovered.trials import is_legal

_OUT = Text(
    "from {base} to {airport}, arriving by {time} (a transfer of {length}, say)",
    "de {base} a {airport}, con llegada hasta las {time} (por tierra en {length}, por ejemplo)",
)
_BACK = Text(
    "from {airport} to {base}, leaving from {time} (a transfer of {length}, say)",
    "de {airport} a {base}, con salida desde las {time} (por tierra en {length}, por ejemplo)",
)
_BOTH = Text("{out}, and {back}", "{out}, y {back}")
_SHORT_TRANSFER = 60  # tried where one as long as the leg makes the duty too long
_MOST_BASES = 3


def _pairing(reduction: Reduction, leg: Leg, base: str, minutes: int, rested: bool) -> Pairing | None:
    """The leg, with a transfer of so many minutes from and to the base where needed, and a rest beside each or none."""
    instance, rules = reduction.instance, reduction.instance.rules
    day, duties = instance.day, [[Step(leg)]]

    def rest_after(steps: list[Step]) -> int:
        duty = Duty(tuple(steps), rules.debrief)
        return rules.debrief + least_rest(duty.duty_minutes, duty.flight_minutes, rules)[0]

    if leg.origin != base:
        row = Positioning(row=0, origin=base, destination=leg.origin, duration=minutes)
        out = instance.places.transfer(row, leg.departure - rules.ground_time - minutes, day)
        gap = leg.report_minutes + rest_after([Step(out, True)]) if rested else out.ground_minutes
        if gap != rules.ground_time:
            out = instance.places.transfer(row, leg.departure - gap - minutes, day)
        if instance.is_frozen(out):
            return None
        duties = [[Step(out, True)], *duties] if rested else [[Step(out, True), Step(leg)]]
    if leg.destination != base:
        row = Positioning(row=0, origin=leg.destination, destination=base, duration=minutes)
        back = instance.places.transfer(row, leg.arrival + leg.ground_minutes, day)
        if rested:
            back = instance.places.transfer(row, leg.arrival + rest_after(duties[-1]) + back.report_minutes, day)
            duties.append([])
        duties[-1].append(Step(back, True))
    return Pairing("", tuple(Duty(tuple(steps), rules.debrief) for steps in duties))


def _candidates(reduction: Reduction, leg: Leg) -> Iterator[Pairing | None]:
    rules, block = reduction.instance.rules, leg.arrival - leg.departure
    for base in sorted(rules.bases, key=lambda base: (base != leg.origin, base != leg.destination))[:_MOST_BASES]:
        if (leg.origin, leg.destination) != (base, base):
            yield _pairing(reduction, leg, base, block, False)
            if rules.overnights:
                yield _pairing(reduction, leg, base, block, True)
            if block > _SHORT_TRANSFER:
                yield _pairing(reduction, leg, base, _SHORT_TRANSFER, False)


def positioning_cure(reduction: Reduction, leg: Leg) -> Cure | None:
    instance = reduction.instance
    for pairing in _candidates(reduction, leg):
        if pairing and is_legal(pairing, reduction.settled, instance.rules, instance.calendar.period):
            rides, ways = [step.leg for step in pairing.steps if step.deadhead], []
            for ride in rides:
                length = duration(ride.arrival - ride.departure)
                if ride.departure < leg.departure:
                    ways.append(
                        _OUT.format(base=ride.origin, airport=leg.origin, time=clock(ride.local_arrival), length=length)
                    )
                else:
                    time = clock(ride.local_departure)
                    ways.append(_BACK.format(base=ride.destination, airport=leg.destination, time=time, length=length))
            advice = ways[0] if len(ways) == 1 else _BOTH.format(out=ways[0], back=ways[1])
            return Cure(advice, positioning=tuple(ride.positioning for ride in rides if ride.positioning))
    return None
