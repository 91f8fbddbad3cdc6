"""=ACPP_CHECK(): judge one pairing that the planner gives as a list of flights."""

from __future__ import annotations

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from acpp_xl.addin.workbook.answers import FormulaValue, Keys, Signal, day_keys, flight_key, key_of
from acpp_xl.model.checker import check_pairing
from acpp_xl.model.clock import Calendar
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Step
from acpp_xl.model.rules import RULES
from acpp_xl.model.schedule import ManualRow, Schedule
from acpp_xl.model.splitting import split
from acpp_xl.model.text import Text, join

_DEADHEAD = re.compile(r"^dh\s+|\s+dh$")
_BROKEN = Text("{rule}: {fault}", "{rule}: {fault}")
_MIXED = Text("These legs are of fleets that do not share crews", "Estos trayectos son de flotas sin tripulación común")
_SEVERAL = Text(
    "The crew rests at its base, so these are two pairings", "La tripulación descansa en su base: son dos particiones"
)

NamedLegs = tuple[list[Leg], bool]  # the legs that a name may stand for, and whether it is a deadhead


class HandCheck:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._legs: dict[str, list[Leg]] = defaultdict(list)
        for leg in sorted(schedule.legs, key=lambda leg: leg.departure):
            for name in (leg.flight, leg.flight + leg.origin):
                self._legs[flight_key(name)].append(leg)

    def _named_legs(self, cells: Iterable[object]) -> list[NamedLegs]:
        items = []
        for text in filter(None, (part.strip() for cell in cells for part in re.split("[,;]", key_of(cell)))):
            # Spaces part flights only where the whole is not one, as AV 205 and 205 BOG are.
            names = [text] if flight_key(_DEADHEAD.sub("", text)) in self._legs else re.split(r"\s+(?!dh\b)", text)
            items += [(self._legs.get(flight_key(_DEADHEAD.sub("", n)), []), bool(_DEADHEAD.search(n))) for n in names]
        return items

    def _steps(self, items: Sequence[NamedLegs], day: int) -> list[Step] | None:
        """Take each name's legs on `day` or, with overnights, when they next follow on. None if one does not fly."""
        period = self._schedule.calendar.period
        steps: list[Step] = []
        for number, (legs, deadhead) in enumerate(items):
            if number and items[number - 1] == (legs, deadhead) and len(legs) > len({leg.day for leg in legs}):
                continue  # A flight with several legs may be named once, or once for each.
            if steps and self._schedule.rules.for_fleet(legs[0].entry.fleet).overnights:
                last = steps[-1].leg
                turns = (last.day // period, last.day // period + 1) if period else (0,)
                repeats = (leg.later(turn * (period or 0)) for turn in turns for leg in legs)
                legs = [leg for leg in repeats if leg.departure > last.departure]
                day = min((leg.day for leg in legs), default=day)
            if not (flown := [Step(leg, deadhead) for leg in legs if leg.day == day]):
                return None
            steps += flown
        return steps

    def _row(self, step: Step) -> ManualRow:
        leg, calendar = step.leg, self._schedule.calendar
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
            deadhead=step.deadhead,
        )

    def _faults(self, steps: Sequence[Step]) -> Iterator[Text]:
        """Yield the rules that the steps break, when cut into duties as a pairing on the Manual plan sheet is."""
        entries = {id(step.leg.entry): replace(step.leg.entry, manual_crew=None) for step in steps}
        alone = replace(self._schedule, entries=tuple(entries.values()), manual_rows=tuple(map(self._row, steps)))
        pairings = [(pairing, instance) for instance in split(alone) for pairing in instance.manual]
        if len(pairings) > 1:
            yield _MIXED if len({instance.fleet for _, instance in pairings}) > 1 else _SEVERAL
            return
        pairing, instance = pairings[0]
        for violation in check_pairing(pairing, instance.rules):
            rule = RULES.get(violation.rule)
            yield _BROKEN.format(rule=rule.label, fault=violation.text) if rule else violation.text

    def verdict(self, cells: Iterable[object], days: Keys) -> FormulaValue:
        """Return "OK" or the broken rules. With no `days`, check each day on which the flights all fly."""
        items = self._named_legs(cells)
        if not items or not all(legs for legs, _ in items):
            return Signal.NOT_AVAILABLE
        starts = sorted({leg.day for leg in items[0][0]})
        chosen = (day for day in starts if not days or days & day_keys(self._schedule.calendar, [day]))
        pairings = [steps for day in chosen if (steps := self._steps(items, day))]
        for steps in pairings:
            if faults := list(self._faults(steps)):
                return join("; ", faults).say(self._schedule.language)
        return "OK" if pairings else Signal.NOT_AVAILABLE
