"""Spare the days before the first cause of a repair that does not know now: they may be over."""

from __future__ import annotations

from collections import defaultdict

from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import Problem
from acpp_xl.model.roster.base_clock import day_text
from acpp_xl.model.roster.grid import HandEntry
from acpp_xl.model.roster.manual_roster import check_roster
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.result import Roster, RosterChange
from acpp_xl.model.roster.stored_roster import StoredRoster
from acpp_xl.model.roster.work import Work
from acpp_xl.model.text import Text
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.rostering.assignment.arrays import CHANGES
from acpp_xl.rostering.assignment.base_roster import BaseRoster, Holder
from acpp_xl.rostering.assignment.rounds import improve

_EARLY = Text(
    "This repair changes work from {first} on, before its first cause on {cause}. If those days are over, set the "
    'rule "Frozen until" (frozen_until) to now, and repair again.',
    "Esta reparación cambia asignaciones desde el {first}, antes de su primera causa, el {cause}. Si esos días ya "
    'pasaron, ponga la regla "Congelado hasta" (frozen_until) en la fecha y hora actuales y repare de nuevo.',
)


def first_cause(problem: RosterProblem, published: StoredRoster, plan: Plan) -> int | None:
    """Return the first day on which the legs have changed or the published roster breaks a rule, if there is one."""
    entries = [
        HandEntry(old.name, old.day, old.code, old.rank) for old in published.assignments if old.day in problem.period
    ]
    days = [fault.day for fault in check_roster(problem.given, entries, published.plan, published).breaches]
    for change in plan.schedule_changes or ():
        days += [change.before.day] if change.before else []
        days += [change.after.calendar_day] if change.after else []
    return min(days, default=None)


def sparing_earlier_days(roster: BaseRoster, cause: int, deadline: Deadline) -> BaseRoster:
    """Return a roster with no more open seats or changes that spares the days before `cause`, or else this one."""
    crews, published = roster.crews(), defaultdict[Work, list[Holder]](list)
    for seat, who in enumerate(roster.seats.seats["published"].tolist()):
        work, rank = roster.places[seat]
        if who >= 0 and work.days[-1] < cause and roster.seats.changes[seat, who] < 0:
            published[work].append(Holder(who, rank))
    if all(any(old[:2] == new[:2] for new in crews.get(work, ())) for work, own in published.items() for old in own):
        return roster
    pins = roster.crews(only_pinned=True)
    held = {work: [holder._replace(pinned=True) for holder in own] for work, own in published.items()}
    other = BaseRoster(roster.crew, roster.works, held | pins, roster.random)
    improve([other], deadline, lambda: None)
    if tuple(other.score[: CHANGES + 1]) > tuple(roster.score[: CHANGES + 1]):
        return roster
    found = {work: [h._replace(pinned=h in pins.get(work, ())) for h in own] for work, own in other.crews().items()}
    return BaseRoster(roster.crew, roster.works, found, roster.random)


def _last_day(change: RosterChange) -> int:
    if change.after:
        return change.after.work.days[-1]
    return change.before.flown.legs[-1].day if change.before and change.before.flown else change.day


def early_changes(roster: Roster, cause: int | None) -> list[Problem]:
    """Warn if the roster changes work that ends before the first cause."""
    early = [change.day for change in roster.changes or () if cause and _last_day(change) < cause]
    if not (early and cause):
        return []
    return [Problem(_EARLY.format(first=day_text(min(early)), cause=day_text(cause)), None, "warning")]
