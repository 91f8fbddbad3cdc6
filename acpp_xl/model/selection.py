"""Some days and a base, and the part of a plan or a roster that belongs to them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from acpp_xl.model.clock import WEEKDAYS, Calendar
from acpp_xl.model.instances import Instance
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.roster.result import OpenSeat, Roster
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text, join

_RUN = Text("{first} to {last}", "{first} a {last}")
_ONLY = Text("This is only a part: {part}.", "Esto es solo una parte: {part}.")
_BASE = Text("base {base}", "base {base}")


def _day_name(day: int, calendar: Calendar) -> Text:
    if calendar is not Calendar.DATED:
        return WEEKDAYS[day]
    return Text(*[dt.date.fromordinal(day).isoformat()] * 2)


def run_text(days: Sequence[int], calendar: Calendar) -> Text:
    """Name the first and the last of some days, or the only one."""
    first, last = (_day_name(day, calendar) for day in (days[0], days[-1]))
    return first if first == last else _RUN.format(first=first, last=last)


@dataclass(frozen=True, slots=True)
class Selection:
    """Operating days, in order and as the schedule's calendar counts them, and a base. None stands for all."""

    days: tuple[int, ...] | None = None
    base: str | None = None

    @property
    def is_whole(self) -> bool:
        return self.days is None and self.base is None

    def _has_any(self, days: Iterable[int], instance: Instance) -> bool:
        """Tell whether one of an instance's days is chosen, on any of the weekdays that the instance stands for."""
        weekdays, period = instance.weekdays or (1,), instance.calendar.period
        repeated = (day + weekday - weekdays[0] for day in days for weekday in weekdays)
        return self.days is None or any((day % period if period else day) in self.days for day in repeated)

    def _noted(self, schedule: Schedule) -> Schedule:
        """Add to the schedule's notice, which every sheet shows, that this is only a part."""
        runs = groupby(enumerate(self.days or ()), key=lambda each: each[1] - each[0])
        parts = [run_text([day for _, day in run], schedule.calendar) for _, run in runs]
        part = join(", ", [*parts, *([_BASE.format(base=self.base)] if self.base else [])])
        notice = " ".join(filter(None, (_ONLY.format(part=part).say(schedule.language), schedule.notice)))
        return replace(schedule, notice=notice)

    def _of_instance(self, part: InstancePlan) -> InstancePlan:
        instance = part.instance
        pairings = (p for p in part.pairings if self.base in (None, p.base) and self._has_any(p.days, instance))
        # An uncovered leg has no base, so it goes to each base of its fleet.
        gaps = part.uncovered if self.base in (None, *instance.rules.bases) else ()
        uncovered = (gap for gap in gaps if self._has_any([gap.leg.day], instance))
        return replace(part, pairings=tuple(pairings), uncovered=tuple(uncovered))

    def of_plan(self, plan: Plan) -> Plan:
        """Keep the base's pairings that are at work on a chosen day, each one whole."""
        parts = (part for part in map(self._of_instance, plan.instances) if part.pairings or part.uncovered)
        return replace(plan, schedule=self._noted(plan.schedule), instances=tuple(parts))

    def _has_seat(self, seat: OpenSeat) -> bool:
        days = seat.work.days if seat.work else [seat.day]
        is_of_base = seat.work is None or self.base in (None, seat.work.base)
        return is_of_base and (self.days is None or any(day in self.days for day in days))

    def of_roster(self, roster: Roster) -> Roster:
        """Keep the base's people with all their work, and the pairings, open seats and breaches of the chosen days."""
        lines = tuple(line for line in roster.lines if self.base in (None, line.person.base))
        others = {line.person.name for line in roster.lines} - {line.person.name for line in lines}
        plan, open_seats = self.of_plan(roster.plan), tuple(filter(self._has_seat, roster.open_seats))
        count = replace(roster.figures.open_seats, value=sum(seat.seats for seat in open_seats))
        return replace(
            roster,
            schedule=replace(roster.schedule, notice=plan.schedule.notice),
            plan=plan,
            lines=lines,
            open_seats=open_seats,
            figures=replace(roster.figures, open_seats=count),
            breaches=tuple(b for b in roster.breaches if b.name not in others and b.day in (self.days or [b.day])),
            changes=roster.changes and tuple(change for change in roster.changes if change.name not in others),
        )
