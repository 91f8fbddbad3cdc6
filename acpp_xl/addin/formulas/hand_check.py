"""=ACPP_CHECK(): judge one pairing that the planner gives as a list of flights."""

from __future__ import annotations

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

from acpp_xl.addin.workbook.answers import FormulaValue, Keys, Signal, day_keys, flight_key, key_of
from acpp_xl.model.checker import check_pairing
from acpp_xl.model.clock import Calendar
from acpp_xl.model.geography import Geography, names_of
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Leg
from acpp_xl.model.manual.manual_legs import LegFinder
from acpp_xl.model.manual.manual_plan import pairings_of, with_open_ends
from acpp_xl.model.problems import InputError, Place
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.schedule import ManualRow, Schedule
from acpp_xl.model.splitting import crew_pools, each_day_and_fleet
from acpp_xl.model.text import Text, join

_DEADHEAD = re.compile(r"^dh\s+|\s+dh$")
_TIMED = re.compile(r"(.+?)\s+([01]?\d|2[0-3]):([0-5]\d)")
_BROKEN = Text("{rule}: {fault}", "{rule}: {fault}")
_MIXED = Text(
    "These legs are of fleets that do not share crews", "Estos trayectos son de flotas que no comparten tripulaciones"
)
_SEVERAL = Text(
    "The crew rests at its base, so these are two pairings", "La tripulación descansa en su base: son dos particiones"
)


class _Item(NamedTuple):
    """A name in the list: the legs or tickets that it may stand for, or else a road transfer."""

    legs: Sequence[Leg] = ()
    deadhead: bool = False
    transfer: ManualRow | None = None


class HandCheck:
    """Checks lists of flights as pairings of one schedule."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._pools = schedule, crew_pools(schedule)
        self._finder = LegFinder(schedule, self._pools)
        geography = Geography(schedule, schedule.rules.for_fleet(next(iter(self._pools), None)))
        self._legs: dict[str, list[Leg]] = defaultdict(list)
        self._transfers: dict[str, ManualRow] = {}
        for leg in sorted(schedule.legs, key=lambda leg: leg.departure):
            for name in (leg.flight, leg.flight + leg.origin):
                self._legs[flight_key(name)].append(leg)
        tickets: dict[str, list[Leg]] = defaultdict(list)
        for row in schedule.positioning:
            for name, origin in product(names_of(row), (None, row.origin)):
                key = flight_key(name + (origin or ""))
                if row.duration is None:
                    tickets[key] += geography.tickets_throughout(row)
                else:
                    place = Place(schedule.positioning_sheet, row.row)
                    self._transfers[key] = ManualRow(place=place, crew="", flight=name, origin=origin)
        self._legs = tickets | self._legs

    @cached_property
    def _instances(self) -> dict[str | None, Instance]:
        """The instances whose pairings may start or end away from base, by fleet."""
        return {instance.fleet: instance for instance in each_day_and_fleet(self._schedule) if instance.edges}

    def _item(self, text: str) -> _Item | None:
        name = _DEADHEAD.sub("", text)
        if legs := self._legs.get(flight_key(name)):
            return _Item(legs, name != text or legs[0].ride_only)
        timed = _TIMED.fullmatch(name)
        if row := self._transfers.get(flight_key(timed[1] if timed else name)):
            return _Item(transfer=replace(row, dep=int(timed[2]) * 60 + int(timed[3])) if timed else row)
        return None

    def _items(self, cells: Iterable[object]) -> list[_Item | None]:
        items: list[_Item | None] = []
        for text in filter(None, (part.strip() for cell in cells for part in re.split("[,;]", key_of(cell)))):
            # Spaces part flights only where the whole is not one, as AV 205 and 205 BOG are.
            whole = self._item(text)
            items += [whole] if whole else map(self._item, re.split(r"\s+(?!dh\b|\d\d?:)", text))
        return items

    def _departing_after(self, last: Leg, legs: Sequence[Leg]) -> list[Leg]:
        """Return the legs that depart after `last`, with their repeats in the next period if the schedule has one."""
        period = self._schedule.calendar.period
        turns = (last.day // period, last.day // period + 1) if period else (0,)
        repeats = (leg.later(turn * (period or 0)) for turn in turns for leg in legs)
        return [leg for leg in repeats if leg.departure > last.departure]

    def _rows(self, items: Sequence[_Item], day: int) -> list[ManualRow] | None:
        """Take each name's legs on `day` or, with overnights, when they next follow on. None if one does not fly."""
        flown = [item.legs[0].entry.fleet for item in items if item.legs and not item.deadhead]
        overnights = self._schedule.rules.for_fleet(flown[0] if flown else None).overnights
        rows: list[ManualRow] = []
        last: Leg | None = None
        for number, (legs, deadhead, transfer) in enumerate(items):
            if transfer:
                rows.append(transfer)
                continue
            if number and items[number - 1] == items[number] and len(legs) > len({leg.day for leg in legs}):
                continue  # A flight with several legs may be named once, or once for each.
            if last and overnights:
                legs = self._departing_after(last, legs)
                day = min((leg.day for leg in legs), default=day)
            if not (on_day := [leg for leg in legs if leg.day == day]):
                return None
            rows += [self._row(leg, deadhead) for leg in on_day]
            last = on_day[-1]
        return rows

    def _row(self, leg: Leg, deadhead: bool) -> ManualRow:
        calendar = self._schedule.calendar
        return ManualRow(
            place=self._schedule.place(leg),
            crew="",
            flight=leg.flight,
            date=dt.date.fromordinal(leg.day) if calendar is Calendar.DATED else None,
            weekdays=(leg.day % 7 + 1,) if calendar is Calendar.WEEKLY else None,
            day_number=leg.day + 1 if calendar is Calendar.TYPICAL_DAY else None,
            origin=leg.origin,
            dep=leg.entry.dep,
            fleet=leg.entry.fleet,
            destination=leg.destination,
            deadhead=deadhead,
        )

    def _faults(self, rows: Sequence[ManualRow]) -> Iterator[Text]:
        """Yield the rules that the rows break, as a pairing on the Manual plan sheet."""
        try:
            pairings = list(pairings_of(self._finder.tasks(rows), self._schedule, self._pools))
        except InputError as error:
            yield error.problems[0].text
            return
        if len(pairings) > 1:
            yield _MIXED if len({manual.group for manual in pairings}) > 1 else _SEVERAL
            return
        group, pairing = pairings[0].group, pairings[0].pairing
        rules = dict(self._pools.values())[group]
        if (rules.open_ends or self._schedule.after) and group in self._instances:
            (pairing,) = with_open_ends(self._instances[group], pairings)
        for violation in check_pairing(pairing, rules):
            rule = RULES.get(violation.rule)
            yield _BROKEN.format(rule=rule.label, fault=violation.text) if rule else violation.text

    def verdict(self, cells: Iterable[object], days: Keys) -> FormulaValue:
        """Return "OK" or the broken rules. With no `days`, check each day on which the flights all fly."""
        named = self._items(cells)
        items = [item for item in named if item]
        first = next((item.legs for item in items if item.legs), None)
        if first is None or len(items) < len(named):
            return Signal.NOT_AVAILABLE
        starts = sorted({leg.day for leg in first})
        chosen = (day for day in starts if not days or days & day_keys(self._schedule.calendar, [day]))
        pairings = [rows for day in chosen if (rows := self._rows(items, day))]
        for rows in pairings:
            if faults := list(self._faults(rows)):
                return join("; ", faults).say(self._schedule.language)
        return "OK" if pairings else Signal.NOT_AVAILABLE
