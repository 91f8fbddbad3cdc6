"""Type checks for a plan's data, which comes from files that anyone can edit. Each raises ValueError."""

from __future__ import annotations

import datetime as dt
from typing import TypeVar

from acpp_xl.model.clock import DAY, Calendar
from acpp_xl.model.repair.stored_plan import StoredLeg, StoredPlan

T = TypeVar("T")

_DATES = range(dt.date(1900, 1, 1).toordinal(), dt.date(2300, 1, 1).toordinal())
_DAYS_OF_A_REPEATING_PLAN = range(-400, 400)
_LENGTHS = range(31 * DAY)


def typed(value: object, kind: type[T]) -> T:
    if type(value) is not kind:
        raise ValueError(f"{value!r:.40} is not of type {kind.__name__}")
    return value


def _check_number(value: object, allowed: range) -> None:
    if typed(value, int) not in allowed:
        raise ValueError(f"{value} is out of range")


def _check_leg(leg: StoredLeg, days: range) -> None:
    for text in (leg.flight, leg.origin, leg.destination, leg.fleet or ""):
        typed(text, str)
    for flag in (leg.deadhead, leg.positioning):
        typed(flag, bool)
    _check_number(leg.day, days)
    _check_number(leg.dep, range(DAY))
    _check_number(leg.arr, range(DAY))
    _check_number(leg.flight_minutes, _LENGTHS)


def checked(plan: StoredPlan) -> StoredPlan:
    """Return the plan if each of its fields has a value of the right type and range."""
    days = _DATES if plan.calendar is Calendar.DATED else _DAYS_OF_A_REPEATING_PLAN
    for pairing in plan.pairings:
        for text in (pairing.label, pairing.base, pairing.fleet or ""):
            typed(text, str)
        _check_number(pairing.first_day, days)
        if not pairing.duties or not all(duty.legs for duty in pairing.duties):
            raise ValueError("a pairing or a duty has no legs")
        for duty in pairing.duties:
            typed(duty.duty_minutes, int)
    for leg in (*plan.uncovered, *(leg for pairing in plan.pairings for leg in pairing.legs)):
        _check_leg(leg, days)
    return plan
