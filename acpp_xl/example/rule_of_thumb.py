"""The examples' manual plans, made the way a planner in a hurry might."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from acpp_xl.model.checker import check_pairing
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Duty, Pairing, Step
from acpp_xl.model.problems import Place
from acpp_xl.model.rules import Rules
from acpp_xl.model.schedule import ManualRow

_LONGEST_WAIT = 150
_NOON = 12 * 60


def _by_tail(legs: Sequence[Leg]) -> list[list[Leg]]:
    lines = defaultdict(list)
    for leg in sorted(legs, key=lambda leg: leg.departure):
        lines[leg.entry.tail].append(leg)
    return list(lines.values())


def _round_trips(line: list[Leg]) -> Iterator[list[Leg]]:
    trip: list[Leg] = []
    for leg in line:
        trip.append(leg)
        if leg.destination == trip[0].origin:
            yield trip
            trip = []


def _can_add(crew: list[Leg], trip: list[Leg], rules: Rules) -> bool:
    if crew[-1].destination != trip[0].origin or not 0 <= trip[0].departure - crew[-1].arrival <= _LONGEST_WAIT:
        return False
    return not check_pairing(Pairing("", (Duty(tuple(map(Step, crew + trip)), rules.debrief),)), rules)


def same_day_crews(legs: Sequence[Leg], rules: Rules) -> list[list[Leg]]:
    """A crew stays with its aircraft while it legally can. Then a waiting crew takes over, or else a new one."""
    crews: list[list[Leg]] = []
    trips = sorted((trip for line in _by_tail(legs) for trip in _round_trips(line)), key=lambda t: t[0].departure)
    for number, trip in enumerate(trips):
        next_of = {later[0].entry.tail: later for later in reversed(trips[number:])}
        able = [crew for crew in crews if _can_add(crew, trip, rules)]
        own = [crew for crew in able if crew[-1].entry.tail == trip[0].entry.tail]
        free = [c for c in able if c[-1].entry.tail not in next_of or not _can_add(c, next_of[c[-1].entry.tail], rules)]
        if own or free:
            (own or free)[0].extend(trip)
        else:
            crews.append(list(trip))
    return crews


def night_stop_rows(legs: Sequence[Leg], base: str, sheet: str) -> Iterator[ManualRow]:
    """Crews change at the base after noon. One that ends the day away stays the night, and flies the next morning."""
    pairings: list[list[Leg]] = []
    for line in _by_tail(legs):
        days = [[leg for leg in line if leg.day == day] for day in range(7)]
        changes = [
            next(n for n, leg in enumerate(day) if leg.origin == base and leg.entry.dep >= _NOON) for day in days
        ]
        mornings = [day[:change] for day, change in zip(days, changes, strict=True)]
        for day, change, morning, next_morning in zip(
            days, changes, mornings, mornings[1:] + mornings[:1], strict=True
        ):
            pairings += [morning, day[change:]] if day[-1].destination == base else [day[change:] + next_morning]
    pairings.sort(key=lambda pairing: pairing[0].departure)
    tasks = [(f"M{number:02d}", leg) for number, pairing in enumerate(pairings, start=1) for leg in pairing]
    for row, (crew, leg) in enumerate(tasks, start=2):
        yield ManualRow(
            place=Place(sheet, row), crew=crew, flight=leg.flight, weekdays=(leg.day + 1,), origin=leg.origin
        )
