"""The Timeline's content, in minutes: a lane for each duty, made of bars."""

from __future__ import annotations

import string
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from itertools import pairwise

from acpp_xl.model.clock import DAY, Calendar
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Duty, Rest, changes_aircraft, tight_minutes
from acpp_xl.model.plan import InstancePlan
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.reports import words
from acpp_xl.reports.layout.sheet import Value
from acpp_xl.reports.pairing.crew_changes import Effect, effects_in

_UNCOVERED_GAP_MINUTES = 20  # between two uncovered legs in one lane
EFFECT_MARKS = {Effect.CHANGED: "!", Effect.NEW: "+", Effect.RETIMED: "~"}


class Activity(IntEnum):
    """What a bar stands for, in the legend's order."""

    REPORT = auto()
    LEG = auto()
    GROUND = auto()
    IDLE = auto()
    CHANGE = auto()
    TIGHT_CHANGE = auto()
    DEADHEAD = auto()
    REST = auto()
    UNCOVERED = auto()


@dataclass(frozen=True, slots=True)
class Bar:
    """A stretch of time, in minutes from the midnight of its lane's day.

    The first of its `labels` that fits is shown on it, and its `place` under it.
    """

    activity: Activity
    start: int
    end: int
    labels: Sequence[str] = ()
    place: str | None = None


@dataclass(frozen=True, slots=True)
class Lane:
    """A row of the Timeline: a duty, or some uncovered legs. Its captions are the crew, base and day."""

    captions: list[Value]
    bars: list[Bar]
    rest_before: Rest | None = None
    rest_after: Rest | None = None
    effect: Effect | None = None  # of a repair

    @property
    def start(self) -> int:
        return self.bars[0].start

    @property
    def end(self) -> int:
        return max(bar.end for bar in self.bars)


def _midnight(leg: Leg) -> int:
    """Return when the leg's operating day begins at its origin, on the clock that all legs share."""
    return leg.day * DAY - leg.departure_offset


def _flight_labels(leg: Leg, mark: str = "") -> list[str]:
    """Return a leg's flight, and the same without the airline for where room is short."""
    number = leg.flight.lstrip(string.ascii_letters + " -_") or leg.flight
    return [f"{mark} {name}".lstrip() for name in (leg.flight, number)]


def _duty_bars(duty: Duty, rules: Rules) -> list[Bar]:
    """Return a duty's bars in painting order. Legs come last, so that nothing covers them."""
    midnight = _midnight(duty.first)
    bars = [Bar(Activity.REPORT, duty.report - midnight, duty.first.departure - midnight, place=duty.first.origin)]
    for before, after in duty.connections:
        wait = Activity.GROUND
        if changes_aircraft(before, after):
            wait = Activity.TIGHT_CHANGE if tight_minutes(before, after, rules) else Activity.CHANGE
        bars.append(Bar(wait, before.arrival - midnight, after.departure - midnight, place=before.destination))
        bars.append(Bar(Activity.IDLE, before.arrival + before.ground_minutes - midnight, after.departure - midnight))
    bars.append(
        Bar(Activity.REPORT, duty.last.arrival - midnight, duty.release - midnight, place=duty.last.destination)
    )
    for step in duty.steps:
        activity, mark = (Activity.DEADHEAD, "DH") if step.deadhead else (Activity.LEG, "")
        leg = step.leg
        bars.append(Bar(activity, leg.departure - midnight, leg.arrival - midnight, _flight_labels(leg, mark)))
    return bars


def _uncovered_lanes(part: InstancePlan) -> list[Lane]:
    """Pack each day's uncovered legs into as few lanes as hold them."""
    by_day: dict[int, list[Lane]] = {}
    caption = words.UNCOVERED.say(part.instance.rules.language)
    for leg in sorted((gap.leg for gap in part.uncovered), key=lambda leg: (leg.day, leg.local_departure)):
        midnight, lanes = _midnight(leg), by_day.setdefault(leg.day, [])
        route = f"{leg.origin}-{leg.destination}"
        bar = Bar(Activity.UNCOVERED, leg.departure - midnight, leg.arrival - midnight, _flight_labels(leg), route)
        lane = next((lane for lane in lanes if lane.bars[-1].end + _UNCOVERED_GAP_MINUTES <= bar.start), None)
        if lane is None:
            day = words.operating_day(leg.day, leg.day, part.instance)
            lane = Lane([caption, None, None if part.instance.calendar is Calendar.TYPICAL_DAY else day], [])
            lanes.append(lane)
        lane.bars.append(bar)
    return [lane for lanes in by_day.values() for lane in lanes]


def lanes_of(part: InstancePlan) -> list[Lane]:
    """Return a lane for each duty of an instance, then the lanes of its uncovered legs."""
    lanes, effects = [], effects_in(part)
    for pairing in part.pairings:
        stay = pairing.open_stay(part.instance.rules)
        edges = (stay, None) if pairing.starts_open else (None, stay)
        rests = pairwise([edges[0], *pairing.rests(part.instance.rules), edges[1]])
        crew = f"{pairing.id} *" if pairing.locked else pairing.id
        if effect := effects.get(pairing):
            crew += f" {EFFECT_MARKS[effect]}"
        for duty, (before, after) in zip(pairing.duties, rests, strict=True):
            day = words.operating_day(duty.first.day, pairing.first_day, part.instance)
            lanes.append(Lane([crew, pairing.base, day], _duty_bars(duty, part.instance.rules), before, after, effect))
    return lanes + _uncovered_lanes(part)
