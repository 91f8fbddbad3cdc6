"""The crews that a repair affects, and its totals. Sheets, JSON and the terminal all count by these."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from acpp_xl.model.cost import Totals
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.repair.changes import LegChange
from acpp_xl.model.repair.stored_plan import StoredPairing
from acpp_xl.model.repair.storing import stored_pairing
from acpp_xl.model.text import Text


class Effect(Enum):
    """What a repair does to a crew's pairing. A retimed one counts as kept, and a dropped one as changed."""

    CHANGED = Text("Changed", "Cambiada")
    NEW = Text("New", "Nueva")
    DROPPED = Text("Dropped", "Eliminada")
    RETIMED = Text("Retimed", "Otro horario")


@dataclass(frozen=True, slots=True)
class CrewChange:
    """One crew's pairing before and after a repair. `part` is None if its day or fleet has no legs any more."""

    effect: Effect
    label: str
    before: StoredPairing | None
    after: Pairing | None
    part: InstancePlan | None

    @property
    def stored_after(self) -> StoredPairing | None:
        return stored_pairing(self.after, self.part.instance.fleet) if self.after and self.part else None

    @property
    def repeats(self) -> int:
        return self.part.instance.repeats if self.part else 1


def is_repair(plan: Plan) -> bool:
    """Return whether the plan was made by repairing an older one."""
    return plan.schedule_changes is not None


def edits_of(change: LegChange, plan: Plan) -> list[str]:
    """Return what was done to a leg: added, cancelled, or any of retimed, other_fleet and rerouted."""
    if not (change.before and change.after):
        return ["added" if change.after else "cancelled"]
    # The JSON of release 1 gives only the fleet group.
    group = plan.schedule.rules.for_fleet(change.after.entry.fleet).fleet_group
    other_fleet = change.other_fleet and (group is None or change.before.fleet != group)
    edits = {"retimed": change.retimed, "other_fleet": other_fleet, "rerouted": change.rerouted}
    return [edit for edit, done in edits.items() if done]


def _timetable(pairing: StoredPairing, period: int | None) -> list[tuple[int, int, int, int]]:
    """Return each leg's duty, day, departure and arrival."""
    first = pairing.legs[0].day
    shift = first - first % period if period else 0
    return [(at, leg.day - shift, leg.dep, leg.arr) for at, duty in enumerate(pairing.duties) for leg in duty.legs]


def _retimed(part: InstancePlan) -> list[CrewChange]:
    """Return the kept pairings whose legs or rests to come have moved. How the past turned out is no news."""
    instance, period = part.instance, part.instance.calendar.period
    flown = {(pairing.id, pairing.duties): pairing for pairing in part.pairings}
    found = []
    for old in instance.old or ():
        now = next(filter(None, (flown.get((old.stored.label, way.duties)) for way in old.versions)), None)
        if not now:
            continue
        past = sum(instance.is_frozen(step.leg) for step in now.steps)
        if _timetable(stored_pairing(now, instance.fleet), period)[past:] != _timetable(old.stored, period)[past:]:
            found.append(CrewChange(Effect.RETIMED, now.id, old.stored, now, part))
    return found


def changes_in(part: InstancePlan) -> list[CrewChange]:
    """Return an instance's crew changes in order of label, or none if it has no plan to tell its crews about."""
    if part.repair is None or part.status == "no_plan":
        return []
    found = _retimed(part)
    for change in part.repair.changes:
        effect = Effect.NEW if not change.before else Effect.CHANGED if change.after else Effect.DROPPED
        found.append(CrewChange(effect, change.label, change.before, change.after, part))
    return sorted(found, key=lambda change: (len(change.label), change.label))


def dropped_changes(plan: Plan) -> list[CrewChange]:
    """Return a change for each old pairing whose day or fleet has no legs any more."""
    return [CrewChange(Effect.DROPPED, pairing.label, pairing, None, None) for pairing in plan.dropped]


def crew_changes(plan: Plan) -> list[CrewChange]:
    """Return the changes of every crew that a repair affects."""
    return [change for part in plan.instances for change in changes_in(part)] + dropped_changes(plan)


def effects_in(part: InstancePlan) -> dict[Pairing, Effect]:
    """Return the repair's effect on each of the instance's pairings that differs from the old plan."""
    return {change.after: change.effect for change in changes_in(part) if change.after}


def total_changed(plan: Plan) -> int:
    """Count the old pairings that are not kept, each once for each weekday that its instance stands for."""
    return len(plan.dropped) + sum(p.repair.changed * p.instance.repeats for p in plan.instances if p.repair)


def total_kept(plan: Plan) -> int:
    """Count the old pairings that are kept, each once for each weekday that its instance stands for."""
    return sum(len(part.repair.kept) * part.instance.repeats for part in plan.instances if part.repair)


@dataclass(frozen=True, slots=True)
class FreshTotals:
    """The summed figures of the plans that were optimized from scratch, for comparison with a repair."""

    totals: Totals
    changed: int
    optimal: bool


def fresh_totals(plan: Plan) -> FreshTotals | None:
    """Sum the fresh plans, or return None unless every instance has both a repair and a fresh plan."""
    found = [(part.repair.fresh, part.instance.repeats) for part in plan.instances if part.repair and part.repair.fresh]
    if len(found) < len(plan.instances) or plan.status == "no_plan":
        return None
    return FreshTotals(
        Totals.weighted((fresh.totals, repeats) for fresh, repeats in found),
        len(plan.dropped) + sum(fresh.changed * repeats for fresh, repeats in found),
        all(fresh.optimal for fresh, _ in found),
    )
