"""Build pairings from the planner's own plan: the Manual plan sheet, or the Manual crew column."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from acpp_xl.model.clock import Calendar
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Duty, Pairing, Step
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.rules import Rules
from acpp_xl.model.schedule import ManualRow, Schedule
from acpp_xl.model.text import Text

Pools = Mapping[str | None, tuple[str | None, Rules]]

_NO_SUCH_LEG = Text(
    "No leg matches flight {flight} here. Check its Flight, Day and From against the Legs sheet.",
    "Ningún trayecto coincide con el vuelo {flight}. Compare su Vuelo, Día y Origen con la hoja de trayectos.",
)
_MANY_LEGS = Text(
    "Flight {flight} could be {legs}. Fill in From, or add a Dep or Fleet column, to say which.",
    "El vuelo {flight} puede ser {legs}. Indique cuál con Origen, o con una columna Salida o Flota.",
)


@dataclass(frozen=True, slots=True)
class _Task:
    """A row of the manual plan on one of the legs that it names."""

    row: ManualRow
    leg: Leg


def _matches(row: ManualRow, legs: Sequence[Leg], calendar: Calendar) -> list[Leg]:
    fitting = [
        leg
        for leg in legs
        if row.origin in (None, leg.origin)
        and row.dep in (None, leg.entry.dep)
        and row.fleet in (None, leg.entry.fleet)
    ]
    if row.date:
        day = row.date.toordinal()
        return [leg for leg in fitting if leg.day == day] or [leg for leg in fitting if leg.calendar_day == day]
    if row.weekdays and calendar is not Calendar.TYPICAL_DAY:
        monday = 1 if calendar is Calendar.DATED else 0
        return [leg for leg in fitting if (leg.day - monday) % 7 + 1 in row.weekdays]
    return fitting


def _sheet_tasks(schedule: Schedule) -> list[_Task]:
    by_flight = defaultdict(list)
    for leg in schedule.legs if schedule.manual_rows else ():
        by_flight[leg.flight.casefold()].append(leg)
    tasks, problems = [], []
    for row in schedule.manual_rows:
        legs = _matches(row, by_flight[row.flight.casefold()], schedule.calendar)
        if not legs:
            problems.append(Problem(_NO_SUCH_LEG.format(flight=row.flight), row.place))
        elif len({leg.day for leg in legs}) < len(legs):
            choices = " / ".join(dict.fromkeys(map(str, legs)))
            problems.append(Problem(_MANY_LEGS.format(flight=row.flight, legs=choices), row.place))
        tasks += [_Task(row, leg) for leg in legs]
    if problems:
        raise InputError(problems, schedule.language)
    return tasks


def _in_flying_order(tasks: list[_Task], period: int | None) -> list[_Task]:
    """A repeating schedule has no first day, so there the sheet's order says what follows what."""
    if period is None:
        return sorted(tasks, key=lambda task: task.leg.departure)
    if all(task.row.day_number for task in tasks):
        first = min(task.row.day_number or 1 for task in tasks)
        dated = [replace(task, leg=task.leg.later((task.row.day_number or 1) - first)) for task in tasks]
        return _in_flying_order(dated, None)
    ordered = tasks[:1]
    for task in tasks[1:]:
        leg = task.leg
        while leg.departure <= ordered[-1].leg.departure:
            leg = leg.later(period)
        ordered.append(replace(task, leg=leg))
    return ordered


def _starts_duty(duty: list[_Task], task: _Task, base: str, rules: Rules) -> bool:
    before, after = duty[-1], task.leg
    if before.row.duty is not None and task.row.duty is not None:
        return before.row.duty != task.row.duty
    first = duty[0].leg
    overlong = after.arrival + rules.debrief - first.departure + first.report_minutes > rules.max_duty_time
    rested = after.departure - after.report_minutes - before.leg.arrival - rules.debrief >= rules.min_rest
    # A night that is too short is still a night, and is best reported as one.
    return (rested and before.leg.destination != base) or (overlong and after.day > before.leg.day)


def _trips(tasks: list[_Task], rules: Rules) -> Iterator[list[list[_Task]]]:
    """Cut one crew's legs into duties. A rest at its base ends a pairing, and the label goes on to the next."""
    duties = [[tasks[0]]]
    for task in tasks[1:]:
        base = duties[0][0].leg.origin
        if not _starts_duty(duties[-1], task, base, rules):
            duties[-1].append(task)
        elif duties[-1][-1].leg.destination == base and task.leg.day > duties[-1][-1].leg.day:
            yield duties
            duties = [[task]]
        else:
            duties.append([task])
    yield duties


def _days(tasks: list[_Task]) -> Iterator[list[list[_Task]]]:
    ordered = sorted(tasks, key=lambda task: (task.leg.day, task.leg.departure))
    return ([list(duty)] for _, duty in groupby(ordered, key=lambda task: task.leg.day))


def _pairing(duties: list[list[_Task]], rules: Rules) -> Pairing:
    return Pairing(
        id=duties[0][0].row.crew,
        duties=tuple(Duty(tuple(Step(task.leg, task.row.deadhead) for task in duty), rules.debrief) for duty in duties),
        locked=any(task.row.lock for duty in duties for task in duty),
    )


def manual_pairings(schedule: Schedule, pools: Pools) -> Iterator[Pairing]:
    """The sheet's pairings, and the column's on those days and fleets of which the sheet says nothing."""
    on_sheet = _sheet_tasks(schedule)
    planned = {(task.leg.day, pools[task.leg.entry.fleet][0]) for task in on_sheet}
    in_column = [
        _Task(ManualRow(place=schedule.place(leg), crew=leg.entry.manual_crew, flight=leg.flight), leg)
        for leg in schedule.legs
        if leg.entry.manual_crew and (leg.day, pools[leg.entry.fleet][0]) not in planned
    ]
    for source in (on_sheet, in_column):
        crews = defaultdict(list)
        for task in source:
            crews[task.row.crew.casefold(), pools[task.leg.entry.fleet][0]].append(task)
        for tasks in crews.values():
            rules = pools[tasks[0].leg.entry.fleet][1]
            one_leg_a_row = len({task.row for task in tasks}) == len(tasks)
            if rules.overnights and source is on_sheet and one_leg_a_row:
                trips = _trips(_in_flying_order(tasks, schedule.calendar.period), rules)
            else:
                trips = _days(tasks)
            yield from (_pairing(duties, rules) for duties in trips)
