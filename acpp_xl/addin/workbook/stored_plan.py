"""A plan as text that a workbook can keep, and back again for the same input. It is data only: JSON, never a pickle."""

from __future__ import annotations

import base64
import hashlib
import json
from dataclasses import astuple, fields
from operator import attrgetter
from typing import Any

from acpp_xl.model.checker import check_pairings
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Entry
from acpp_xl.model.pairings import Duty, Pairing, Step
from acpp_xl.model.plan import Bounds, InstancePlan, Plan, Uncovered
from acpp_xl.model.rules import METHODS
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import split
from acpp_xl.model.text import Text
from acpp_xl.reading import watched_rows

_without_extras = attrgetter(*(field.name for field in fields(Entry) if field.name != "extras"))


def digest(schedule: Schedule) -> str:
    """Of all that a plan depends on, which the planner's own columns are not part of."""
    rules = [schedule.rules.for_fleet(fleet) for fleet in (None, *schedule.fleets)]
    content = list(map(_without_extras, schedule.entries)), rules, watched_rows(schedule)
    return hashlib.sha256(ascii(content).encode()).hexdigest()


def _packed(part: InstancePlan, schedule: Schedule) -> dict[str, Any]:
    def steps(duty: Duty) -> list[tuple[int, int, bool]]:
        return [(s.leg.index, s.leg.day - schedule.legs[s.leg.index].day, s.deadhead) for s in duty.steps]

    return {
        "pairings": [(pairing.id, pairing.locked, list(map(steps, pairing.duties))) for pairing in part.pairings],
        "uncovered": [(gap.leg.index, gap.cause, astuple(gap.reason)) for gap in part.uncovered],
        "bounds": astuple(part.bounds),
        "notes": list(map(astuple, part.notes)),
        "plain": {name: getattr(part, name) for name in ("method", "status", "seconds")},
        "phase_seconds": dict(part.phase_seconds),
    }


def pack(plan: Plan, method: str) -> str:
    """`method` is the one chosen on the ribbon, or empty. Base64 keeps Excel from reading anything into the text."""
    parts = [_packed(part, plan.schedule) for part in plan.instances]
    return base64.b64encode(json.dumps([method, plan.interrupted, parts]).encode()).decode()


def _unpacked(stored: dict[str, Any], instance: Instance, schedule: Schedule) -> InstancePlan:
    def duty(steps: list[tuple[int, int, bool]]) -> Duty:
        made = (Step(schedule.legs[index].later(days), deadhead) for index, days, deadhead in steps)
        return Duty(tuple(made), instance.rules.debrief)

    pairings = tuple(Pairing(crew, tuple(map(duty, duties)), locked) for crew, locked, duties in stored["pairings"])
    gaps = tuple(Uncovered(schedule.legs[index], cause, Text(*reason)) for index, cause, reason in stored["uncovered"])
    seen = [leg.index for pairing in pairings for leg in pairing.flown] + [gap.leg.index for gap in gaps]
    whole = sorted(seen) == sorted(leg.index for leg in instance.legs)
    if not whole or check_pairings(pairings, instance.rules, instance.calendar.period):
        raise ValueError("the stored plan does not fit its input")
    return InstancePlan(
        instance=instance,
        pairings=pairings,
        uncovered=gaps,
        bounds=Bounds(*stored["bounds"]),
        notes=tuple(Text(*note) for note in stored["notes"]),
        phase_seconds=stored["phase_seconds"],
        **stored["plain"],
    )


def unpack(text: str, schedule: Schedule) -> Plan | None:
    """None where the text is damaged, or its plan does not pass the checker."""
    try:
        method, interrupted, parts = json.loads(base64.b64decode(text))
        schedule = schedule.with_rules(method=method) if method in METHODS else schedule
        pairs = zip(parts, split(schedule), strict=True)
        return Plan(schedule, tuple(_unpacked(stored, instance, schedule) for stored, instance in pairs), interrupted)
    except (ValueError, TypeError, LookupError):
        return None
