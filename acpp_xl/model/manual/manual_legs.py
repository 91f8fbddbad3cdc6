"""Find the legs, other fleets' legs and positioning that rows of the manual plan name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from acpp_xl.model.geography import Geography, names_of
from acpp_xl.model.legs import Leg, Positioning
from acpp_xl.model.manual.manual_tasks import (
    MANY_TRAVELS,
    NO_SUCH_TRAVEL,
    ManualTask,
    Pools,
    RowFault,
    TransferPlacer,
    matching,
)
from acpp_xl.model.pairings import fare
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.schedule import ManualRow, Schedule
from acpp_xl.model.text import Text

_NO_SUCH_LEG = Text(
    "No leg matches flight {flight} here. Check its Flight, Day and From against the Legs sheet.",
    "Ningún trayecto coincide con el vuelo {flight}. Compare su Vuelo, Día y Origen con la hoja Trayectos.",
)
_MANY_LEGS = Text(
    "Flight {flight} could be {legs}. Fill in From, or add a Dep or Fleet column, to say which.",
    "El vuelo {flight} puede ser {legs}. Indique cuál con Origen, o con una columna Salida o Flota.",
)
_WHOSE = Text(
    "The fleet of the crew that rides {flight} is not clear. Give one of the legs' fleets in a Crew fleet column.",
    "No está clara la flota de la tripulación que viaja en {flight}. Indique una de las flotas de los trayectos en "
    "una columna Flota de la tripulación.",
)


@contextmanager
def _recording_faults(problems: dict[int, Problem], position: int) -> Iterator[None]:
    try:
        yield
    except RowFault as fault:
        problems[position] = fault.problem


class LegFinder:
    """Finds the legs of manual rows. A crew belongs to the fleet that it flies, and rides under that fleet's rules."""

    def __init__(self, schedule: Schedule, pools: Pools) -> None:
        self._schedule, self._pools, self._rules = schedule, pools, dict(pools.values())
        self._geography = {group: Geography(schedule, rules) for group, rules in self._rules.items()}
        self._rides: dict[tuple[str | None, str | None], dict[int, Leg]] = {}
        self._tickets: dict[tuple[str | None, Positioning], list[Leg]] = {}
        self._legs: dict[str, list[Leg]] = defaultdict(list)
        self._days: dict[str | None, set[int]] = defaultdict(set)
        for leg in schedule.legs:
            self._legs[leg.flight.casefold()].append(leg)
            self._days[pools[leg.entry.fleet][0]].add(leg.day)
        self._positioning: dict[str, list[Positioning]] = defaultdict(list)
        for row in schedule.positioning:
            for name in names_of(row):
                self._positioning[name.casefold()].append(row)

    def _scheduled(self, row: ManualRow) -> list[Leg]:
        """Return the schedule's legs that a row names, or none where it may name positioning."""
        named = (leg for leg in self._legs[row.flight.casefold()] if row.fleet in (None, leg.entry.fleet))
        legs = matching(row, named, self._schedule.calendar)
        if len({leg.day for leg in legs}) < len(legs):
            raise RowFault(_MANY_LEGS, row, legs=" / ".join(dict.fromkeys(map(str, legs))))
        if not legs and not self._positioning[row.flight.casefold()]:
            raise RowFault(_NO_SUCH_LEG, row)
        return legs

    def _group(self, row: ManualRow, position: int, flown: Sequence[ManualTask], leg: Leg | None) -> str | None:
        """Return a riding crew's fleet: as stated, or the leg's if the label flies it, or the nearest flown row's."""
        if row.crew_fleet:
            groups = {str(name).casefold(): own for fleet, (own, _) in self._pools.items() for name in (fleet, own)}
            if row.crew_fleet.casefold() not in groups:
                raise RowFault(_WHOSE, row)
            return groups[row.crew_fleet.casefold()]
        calendar = self._schedule.calendar

        def flies_then(task: ManualTask) -> bool:
            same_day = task.leg.day == leg.day if leg else calendar.fits(task.leg.day, row.date, row.weekdays)
            return same_day or self._rules[task.group].overnights

        tasks = list(filter(flies_then, flown))
        if leg and (own := self._pools[leg.entry.fleet][0]) in ({task.group for task in tasks} or {own}):
            return own
        if tasks or flown:
            return min(tasks or flown, key=lambda task: abs(task.position - position)).group
        if len(self._rules) > 1:
            raise RowFault(_WHOSE, row)
        return next(iter(self._rules))

    def _can_travel(self, group: str | None, leg: Leg) -> bool:
        return self._rules[group].overnights or leg.day in self._days[group]

    def _ride(self, row: ManualRow, position: int, flown: Sequence[ManualTask], leg: Leg) -> ManualTask:
        group, fleet = self._group(row, position, flown, leg), leg.entry.fleet
        own, own_rules = self._pools[fleet]
        # Times on one clock cannot be set against local ones.
        if group != own and self._rules[group].times == own_rules.times:
            if (group, fleet) not in self._rides:
                self._rides[group, fleet] = {ride.index: ride for ride in self._geography[group].rides_on({fleet})}
            if self._can_travel(group, ride := self._rides[group, fleet][leg.index]):
                return ManualTask(row, ride, group, position)
        return ManualTask(row, leg, own, position)

    def _named_positioning(self, row: ManualRow) -> list[Positioning]:
        named = self._positioning[row.flight.casefold()]
        return [p for p in named if row.origin in (None, p.origin) and row.destination in (None, p.destination)]

    def _ticket_legs(self, row: ManualRow, group: str | None, flown: Sequence[ManualTask]) -> list[Leg]:
        rows = [p for p in self._named_positioning(row) if p.duration is None and row.arr in (None, p.arr)]
        for ticket in rows:
            if (group, ticket) not in self._tickets:
                self._tickets[group, ticket] = list(self._geography[group].tickets_throughout(ticket))
        legs = matching(row, (leg for ticket in rows for leg in self._tickets[group, ticket]), self._schedule.calendar)
        legs = [leg for leg in legs if self._can_travel(group, leg)]
        # A row for several days holds on those on which its crew works.
        at_work = {task.leg.day for task in flown if task.group == group}
        legs = [leg for leg in legs if leg.day in at_work] or legs
        dearest_first = sorted(legs, key=lambda leg: (fare(leg, self._rules[group]), leg.row), reverse=True)
        legs = list({(leg.departure, leg.arrival, leg.origin, leg.destination): leg for leg in dearest_first}.values())
        if len({leg.day for leg in legs}) < len(legs):
            raise RowFault(MANY_TRAVELS, row, legs=" / ".join(sorted(set(map(str, legs)))))
        return legs

    def _crew_tasks(self, rows: dict[int, ManualRow], problems: dict[int, Problem]) -> list[ManualTask]:
        """Return the tasks of one label's rows. Flown legs come first, since they show the crew's fleet."""
        legs: dict[int, list[Leg]] = {}
        for at, row in rows.items():
            with _recording_faults(problems, at):
                legs[at] = self._scheduled(row)
        flown = [
            ManualTask(rows[at], leg, self._pools[leg.entry.fleet][0], at)
            for at, own in legs.items()
            for leg in own
            if not rows[at].deadhead
        ]
        tasks, by_road = list(flown), defaultdict[str | None, dict[int, ManualRow]](dict)
        for at, own in legs.items():
            row = rows[at]
            with _recording_faults(problems, at):
                if own:
                    tasks += [self._ride(row, at, flown, leg) for leg in own if row.deadhead]
                    continue
                row, group = replace(row, deadhead=True), self._group(row, at, flown, None)
                if tickets := self._ticket_legs(row, group, flown):
                    tasks += [ManualTask(row, leg, group, at) for leg in tickets]
                elif any(each.duration for each in self._named_positioning(row)):
                    by_road[group][at] = row
                else:
                    raise RowFault(NO_SUCH_TRAVEL, row)
        for group, own_rows in by_road.items():
            beside = [task for task in tasks if task.group == group]
            placer = TransferPlacer(self._geography[group], self._rules[group], self._schedule.calendar, group, beside)
            for at in placer.placing_order(own_rows):
                with _recording_faults(problems, at):
                    tasks += placer.place(own_rows[at], at, self._named_positioning(own_rows[at]))
        return tasks

    def tasks(self, rows: Sequence[ManualRow]) -> list[ManualTask]:
        """Return a task for each row and each leg that it names, in the rows' order. Raise InputError for bad rows."""
        by_label: dict[str, dict[int, ManualRow]] = defaultdict(dict)
        for position, row in enumerate(rows):
            by_label[row.crew.casefold()][position] = row
        problems: dict[int, Problem] = {}
        tasks = [task for own in by_label.values() for task in self._crew_tasks(own, problems)]
        if problems:
            raise InputError([problems[position] for position in sorted(problems)], self._schedule.language)
        return sorted(tasks, key=lambda task: task.position)
