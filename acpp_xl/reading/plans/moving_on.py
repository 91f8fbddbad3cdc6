"""Let a workbook that has moved on to the next period follow on from the plan that it remembers."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from acpp_xl.model.clock import Calendar
from acpp_xl.model.problems import InputError
from acpp_xl.model.repair.stored_plan import StoredPlan, left_away, plan_before
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import split
from acpp_xl.reading.memory import last_plan
from acpp_xl.reading.validation.operations import with_period_before


def _days(plan: StoredPlan | None) -> list[int]:
    return [leg.day for pairing in plan.pairings for leg in pairing.legs] if plan else []


def needs_period_before(schedule: Schedule, plan: StoredPlan) -> bool:
    """Tell whether following on from the plan changes anything: some crew is away, is said to be, or may start so."""
    may_start_away = any(schedule.rules.for_fleet(fleet).open_ends for fleet in schedule.fleets or (None,))
    return bool(left_away(plan) or schedule.after or may_start_away)


def following_own_plan(schedule: Schedule, plan: StoredPlan, dated: Schedule) -> Schedule:
    """Take the crews that the plan leaves away, unless Period before has some of that period or a later one.

    `dated` is the schedule with dates. A crew is left out where its fleet no longer has overnights from its base.
    """
    if not plan.calendar is dated.calendar is Calendar.DATED:
        return schedule
    first_day = min(leg.calendar_day for leg in dated.legs)
    before = plan_before(plan, first_day, schedule.rules)
    if not (flown := [leg.day for leg in before.scheduled_legs]) or not needs_period_before(schedule, before):
        return schedule
    if min(flown) >= first_day or max(flown) > first_day + 1 or max(_days(schedule.after), default=0) >= min(flown):
        return schedule
    homes = {(instance.fleet, base) for instance in split(dated) if instance.edges for base in instance.rules.bases}
    if not homes:
        return schedule
    pairings = tuple(pairing for pairing in plan.pairings if (pairing.fleet, pairing.base) in homes)
    return with_period_before(schedule, replace(plan, pairings=pairings))


def _plan_left_behind(schedule: Schedule) -> StoredPlan | None:
    """Return the workbook's last plan, if all of that lies before its legs."""
    plan = None
    with suppress(InputError):  # a job that needs the last plan says that it is damaged
        plan = last_plan(schedule.memory, schedule.language)
    days = _days(plan)
    # A plan that shares more than a date with the legs is of this period.
    return plan if days and schedule.legs and max(days) <= min(leg.calendar_day for leg in schedule.legs) else None


def moved_on(schedule: Schedule) -> Schedule:
    """Follow on from the workbook's last plan, if all of that lies before its legs."""
    overnights = any(schedule.rules.for_fleet(fleet).overnights for fleet in schedule.fleets or (None,))
    plan = _plan_left_behind(schedule) if overnights else None
    return following_own_plan(schedule, plan, schedule) if plan else schedule


def thawed(schedule: Schedule) -> Schedule:
    """Clear Frozen until where the legs have moved on, since it was set for the period before."""
    plan = _plan_left_behind(schedule)
    # A plan of one date may well be of the same date as the legs.
    if plan and min(_days(plan)) < min(leg.calendar_day for leg in schedule.legs):
        return schedule.with_rules(frozen_until=None)
    return schedule
