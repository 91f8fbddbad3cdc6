"""Spare the legs before the first cause of a repair that does not know now: they may have departed."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import replace

from acpp_xl.model.checker import check_pairings
from acpp_xl.model.clock import Calendar
from acpp_xl.model.legs import Leg
from acpp_xl.model.plan import InstancePlan
from acpp_xl.model.problems import Problem
from acpp_xl.model.repair.old_plan import PairingMatcher, SplitSchedule
from acpp_xl.model.roster.base_clock import day_text
from acpp_xl.model.text import Text
from acpp_xl.pairing.instance_plan import assemble
from acpp_xl.pairing.running import Run
from acpp_xl.pairing.tasks.reduction import Reduction

_EARLY = Text(
    "This repair changes crews from {leg} of {day} on, before its first cause. If that leg has departed, set the rule "
    '"Frozen until" (frozen_until) to now, and repair again.',
    "Esta reparación cambia tripulaciones desde {leg} del {day}, antes de su primera causa. Si ese trayecto ya salió, "
    'ponga la regla "Congelado hasta" (frozen_until) en la fecha y hora actuales y repare de nuevo.',
)


def first_cause(split: SplitSchedule) -> int | None:
    """Return when the first leg that has changed departs, or the first pairing that a rule no longer allows.

    Return None if nothing has changed, if the legs have no dates, or if the repair knows now.
    """
    instances = split.instances
    if split.changes is None or split.schedule.calendar is not Calendar.DATED:
        return None
    if not instances or any(instance.frozen_until is not None for instance in instances):
        return None
    places, moments = instances[0].places, [change.after.departure for change in split.changes if change.after]
    olds = [change.before for change in split.changes if change.before]
    changed = {leg._replace(deadhead=False) for leg in olds}
    for old in (old for instance in instances for old in instance.old or () if not old.versions):
        if changed.isdisjoint(leg._replace(deadhead=False) for leg in old.stored.legs):
            olds.append(old.stored.legs[0])
    moments += [x.scheduled_departure - places.offset_at_local(x.origin, x.scheduled_departure) for x in olds]
    return min(moments, default=None)


def _early_changes(part: InstancePlan, cause: int) -> list[Leg]:
    """Return the legs before the cause that a crew gains or loses."""
    instance = part.instance
    before = {(old.stored.label, index) for old in instance.old or () for index in old.legs}
    after = {(pairing.id, step.leg.index) for pairing in part.pairings for step in pairing.steps}
    moved = {index for _, index in before ^ after}
    return [
        leg
        for leg in (*instance.legs, *instance.rides)
        if leg.index in moved and leg.index >= 0
        if leg.departure < cause
    ]


def _is_as_good(other: InstancePlan, part: InstancePlan) -> bool:
    """Tell whether another repair is legal, flies the same legs, and takes no more up to its number of changes."""
    assert other.repair and part.repair
    flown = [{leg.index for pairing in own.pairings for leg in pairing.flown} for own in (other, part)]
    if other.stranded != part.stranded or flown[0] != flown[1]:
        return False
    # What is held is excused from some rules, which hold here for all of the plan.
    rules, period = part.instance.rules, part.instance.calendar.period
    if other.repair.changed != part.repair.changed or check_pairings(other.pairings, rules, period):
        return False
    if part.instance.rules.overnights:
        return other.totals.cost <= part.totals.cost + 1e-6
    return len(other.pairings) <= max(len(part.pairings), len(part.instance.old or ()))


def sparing_earlier_legs(
    split: SplitSchedule, part: InstancePlan, cause: int, budget_ends: float | None, stop: threading.Event
) -> InstancePlan:
    """Return a repair with no more changes that leaves the legs before the cause alone, or else this one."""
    instance, seconds = part.instance, part.instance.rules.time_limit - part.seconds
    if part.status == "no_plan" or seconds <= 0 or stop.is_set() or not _early_changes(part, cause):
        return part
    assert split.match and part.repair
    held = replace(instance, frozen_until=cause)
    matcher = PairingMatcher(held, split.match)
    reduction = Reduction(
        replace(held, old=tuple(matcher.old_pairing(old.stored) for old in instance.old or ())), seconds
    )
    reduction.task = replace(reduction.task.with_rules(time_limit=seconds), wants_fresh=False)
    (result,) = Run({reduction.task.key: reduction}, None, budget_ends, stop).results(None).values()
    if not _is_as_good(other := assemble(reduction, result), part):
        return part
    assert other.repair
    part = replace(
        part,
        pairings=other.pairings,
        repair=replace(other.repair, fresh=part.repair.fresh),
        seconds=part.seconds + other.seconds,
    )
    if instance.rules.overnights:
        return part
    # The terms after the changes are now ranked among the plans that spare those legs.
    bounds = replace(other.bounds, **{key: getattr(part.bounds, key) for key in ("uncovered", "changed", "stranded")})
    unproven = other if part.status == "optimal" else part
    return replace(part, bounds=bounds, status=unproven.status, ended_by=unproven.ended_by)


def early_warnings(split: SplitSchedule, parts: Sequence[InstancePlan], cause: int) -> list[Problem]:
    """Warn if a repair changes the crew of a leg that departs before its first cause."""
    early = [leg for part in parts if part.status != "no_plan" for leg in _early_changes(part, cause)]
    if not (first := min(early, key=lambda leg: leg.departure, default=None)):
        return []
    text = _EARLY.format(leg=first, day=day_text(first.calendar_day))
    return [Problem(text, split.schedule.rules.place("frozen_until"), "warning")]
