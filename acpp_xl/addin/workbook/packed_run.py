"""A plan as text that a workbook can keep, and back again for the same input. It is data only: JSON, never a pickle."""

from __future__ import annotations

import base64
import hashlib
import json
from dataclasses import astuple, fields, replace
from operator import attrgetter
from typing import Any

from acpp_xl.addin.workbook.stored_pairings import packed_pairing, unpacked_pairing
from acpp_xl.model.checker import check_pairings
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Entry
from acpp_xl.model.pairings import Pairing, Totals
from acpp_xl.model.plan import Bounds, InstancePlan, Plan, Stranded, Uncovered
from acpp_xl.model.repair.old_plan import split_for_repair
from acpp_xl.model.repair.pairing_changes import FreshPlan, Repair
from acpp_xl.model.repair.schedule_changes import LegMatch
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.rules.rulebook import METHODS
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import split
from acpp_xl.model.text import Text
from acpp_xl.pairing.labels import relabelled
from acpp_xl.reading import watched_rows
from acpp_xl.reading.plans.packing import pack_plan, unpack_plan

_without_extras = attrgetter(*(field.name for field in fields(Entry) if field.name != "extras"))


def digest(schedule: Schedule) -> str:
    """Of all that a plan depends on, which the planner's own columns are not part of."""
    rules = [schedule.rules.for_fleet(fleet) for fleet in (None, *schedule.fleets)]
    content = list(map(_without_extras, schedule.entries)), rules, watched_rows(schedule)
    return hashlib.sha256(ascii(content).encode()).hexdigest()


def _packed(part: InstancePlan, schedule: Schedule) -> dict[str, Any]:
    return {
        "pairings": [packed_pairing(pairing, part.instance, schedule) for pairing in part.pairings],
        "uncovered": [(gap.leg.index, gap.cause, astuple(gap.reason)) for gap in part.uncovered],
        "bounds": astuple(part.bounds),
        "notes": list(map(astuple, part.notes)),
        "plain": {name: getattr(part, name) for name in ("method", "status", "seconds", "ended_by")},
        "phase_seconds": dict(part.phase_seconds),
        "stranded": list(map(astuple, part.stranded)),
        "fresh": astuple(part.repair.fresh) if part.repair and part.repair.fresh else None,
    }


def pack(plan: Plan, method: str, old: StoredPlan | None = None) -> str:
    """`method` is the one chosen on the ribbon, or empty, and `old` the plan that this one repairs.

    Base64 keeps Excel from reading anything into the text.
    """
    parts = [_packed(part, plan.schedule) for part in plan.instances]
    return base64.b64encode(json.dumps([method, plan.interrupted, parts, old and pack_plan(old)]).encode()).decode()


def _repair(stored: dict[str, Any], instance: Instance, pairings: tuple[Pairing, ...]) -> Repair | None:
    if instance.old is None:
        return None
    labelled, repair = relabelled(instance.old, pairings)
    if labelled != pairings:
        raise ValueError("the stored plan is no repair of the old one")
    if not stored["fresh"]:
        return repair
    totals, changed, optimal = stored["fresh"]
    return replace(repair, fresh=FreshPlan(Totals(*totals), changed, optimal))


def _unpacked(stored: dict[str, Any], instance: Instance, schedule: Schedule) -> InstancePlan:
    pairings = tuple(unpacked_pairing(packed, instance, schedule) for packed in stored["pairings"])
    gaps = tuple(Uncovered(schedule.legs[index], cause, Text(*reason)) for index, cause, reason in stored["uncovered"])
    seen = [leg.index for pairing in pairings for leg in pairing.flown] + [gap.leg.index for gap in gaps]
    whole = sorted(seen) == sorted(leg.index for leg in instance.legs)
    # A pairing under way may rightly be unfinished, or keep a past that breaks a rule.
    frozen = [old.frozen for old in instance.old or () if old.frozen]
    free = [pairing for pairing in pairings if not any(map(pairing.begins_with, frozen))]
    if not whole or check_pairings(free, instance.rules, instance.calendar.period):
        raise ValueError("the stored plan does not fit its input")
    return InstancePlan(
        instance=instance,
        pairings=pairings,
        uncovered=gaps,
        bounds=Bounds(*stored["bounds"]),
        notes=tuple(Text(*note) for note in stored["notes"]),
        phase_seconds=stored["phase_seconds"],
        stranded=tuple(Stranded(*crew) for crew in stored.get("stranded", ())),
        repair=_repair(stored, instance, pairings),
        **stored["plain"],
    )


def unpack(text: str, schedule: Schedule, repairing: StoredPlan | None = None) -> Plan | None:
    """None where the text is damaged, its plan does not pass the checker, or is no repair of the plan `repairing`."""
    try:
        method, interrupted, parts, *more = json.loads(base64.b64decode(text))  # release 1 kept no old plan
        old = unpack_plan(map(str, more[0])) if any(more) else None
        if repairing and repairing != old:
            return None
        schedule = schedule.with_rules(method=method) if method in METHODS else schedule
        match = LegMatch(old, schedule) if old else None
        instances, dropped = split_for_repair(schedule, old, match) if old and match else (split(schedule), [])
        plans = tuple(_unpacked(stored, instance, schedule) for stored, instance in zip(parts, instances, strict=True))
        return Plan(schedule, plans, interrupted, match.changes if match else None, tuple(dropped))
    except (ValueError, TypeError, LookupError):
        return None
