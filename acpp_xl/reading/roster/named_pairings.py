"""The pairings that the codes of a grid made by hand name: those of the manual plan, or of the last result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from acpp_xl.model.clock import Calendar
from acpp_xl.model.repair.stored_plan import StoredDuty, StoredPairing, StoredPlan
from acpp_xl.model.schedule import Schedule
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.stored_plans import plan_in_sheets

_A_MONDAY = 1  # as an ordinal


def _later(pairing: StoredPairing, days: int) -> StoredPairing:
    duties = tuple(
        StoredDuty(tuple(leg._replace(day=leg.day + days) for leg in duty.legs), duty.duty_minutes)
        for duty in pairing.duties
    )
    return replace(pairing, first_day=pairing.first_day + days, duties=duties)


def _dated(plan: StoredPlan, period: range) -> StoredPlan:
    """A plan that repeats, with its pairings on each day of the period on which they start."""
    if (repeat := plan.calendar.period) is None:
        return plan
    starts = ((pairing, day) for day in period for pairing in plan.pairings)
    pairings = (_later(p, day - p.first_day) for p, day in starts if (day - _A_MONDAY - p.first_day) % repeat == 0)
    return StoredPlan(Calendar.DATED, tuple(pairings))


def manual_labels(schedule: Schedule) -> set[str]:
    labels = [entry.manual_crew for entry in schedule.entries] + [row.crew for row in schedule.manual_rows]
    return {label.casefold() for label in labels if label}


def labels_of(plan: StoredPlan) -> set[str]:
    """Every code by which a grid may name these pairings, in lower case."""
    return {code.casefold() for p in plan.pairings for code in (p.label, f"{p.fleet}/{p.label}")}


def named_pairings(schedule: Schedule, grids: Sequence[Grid], codes: Sequence[str], period: range) -> StoredPlan | None:
    """The workbook's result, or None for its manual plan where the codes name that better. Raises Unreadable."""
    found, manual = plan_in_sheets(grids, schedule.rules), manual_labels(schedule)
    if found is None:
        return None
    labels = labels_of(found.plan)
    in_result, in_manual = (sum(code.casefold() in known for code in codes) for known in (labels, manual))
    # Where both fit, the result may be an earlier check of the manual plan, which has been edited since.
    return None if in_manual and in_manual >= in_result else _dated(found.plan, period)
