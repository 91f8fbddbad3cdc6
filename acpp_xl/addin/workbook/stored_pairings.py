"""One instance's pairings as JSON data, by the indexes of their legs, and back again for the same input."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from acpp_xl.model.clock import DAY
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Leg
from acpp_xl.model.open_ends import OpenEnd
from acpp_xl.model.pairings import Duty, Pairing, Step
from acpp_xl.model.schedule import Schedule


def _packed_step(step: Step, schedule: Schedule) -> list[object]:
    """An own leg is its index and how many days later it repeats. Any other ride has its day and departure."""
    leg = step.leg
    if leg.ride_only:
        return [leg.index, leg.day, step.deadhead, leg.departure]
    return [leg.index, leg.day - schedule.legs[leg.index].day, step.deadhead]


def packed_pairing(pairing: Pairing, instance: Instance, schedule: Schedule) -> list[object]:
    duties = [[_packed_step(step, schedule) for step in duty.steps] for duty in pairing.duties]
    crew = (instance.carried or ()).index(pairing.carried_crew) if pairing.carried_crew else None
    return [pairing.id, pairing.locked, duties, pairing.home, pairing.open_end and (pairing.starts_open, crew)]


def _ride(instance: Instance, index: int, day: int, departure: int) -> Leg:
    for row in instance.transfers:
        if row.row == -index:
            return instance.places.transfer(row, departure, day)
    repeats = [leg for leg in instance.rides if leg.index == index and not (departure - leg.departure) % DAY]
    nearest = min(repeats, key=lambda leg: abs(departure - leg.departure))
    return nearest.later((departure - nearest.departure) // DAY)


def _open_end(instance: Instance, pairing: Pairing, at_start: bool, crew: int | None) -> OpenEnd:
    if instance.edges is None:
        raise ValueError("the instance has no open ends")
    airport = pairing.duties[0].first.origin if at_start else pairing.duties[-1].last.destination
    return instance.open_end(pairing.base, airport, at_start, None if crew is None else (instance.carried or ())[crew])


def unpacked_pairing(packed: list[Any], instance: Instance, schedule: Schedule) -> Pairing:
    """Raises ValueError, TypeError or LookupError for data that does not fit. Release 1 kept the first three fields."""

    def step(index: int, days: int, deadhead: bool, departure: int | None = None) -> Step:
        leg = schedule.legs[index].later(days) if departure is None else _ride(instance, index, days, departure)
        return Step(leg, deadhead)

    label, locked, steps, *more = packed
    home, open_end = more or (None, None)
    duties = tuple(Duty(tuple(step(*fields) for fields in duty), instance.rules.debrief) for duty in steps)
    pairing = Pairing(label, duties, locked, home)
    return replace(pairing, open_end=_open_end(instance, pairing, *open_end)) if open_end else pairing
