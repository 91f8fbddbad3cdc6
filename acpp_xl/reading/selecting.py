"""Read the days and the base that a planner wants to print."""

from __future__ import annotations

import datetime as dt
import re
from contextlib import suppress

from acpp_xl.model.clock import Calendar
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.selection import Selection, run_text
from acpp_xl.model.spelling import fold
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import dates
from acpp_xl.reading.cells.days import DaysReader
from acpp_xl.reading.cells.values import quoted
from acpp_xl.reading.problem_log import Unreadable

_ALL = ("", "all", "todo", "todos", "todas")
_FROM_TODAY = {"today": 0, "hoy": 0, "tomorrow": 1, "manana": 1}
_RANGE = re.compile(r" (?:to|a|al|hasta|[-–]) |\.\.|(?:(?<=^\d)|(?<=^\d\d))[-–](?=\d\d?$)")

_NOT_DAYS = Text(
    '"{value}" is not understood. Type days like all, tomorrow, 16, 16-20, Mon-Fri or 2026-03-16. The bases are '
    "{bases}.",
    'No se entiende "{value}". Escriba los días como todo, mañana, 16, 16-20, lun-vie o 2026-03-16. Las bases son '
    "{bases}.",
)
_OUTSIDE = Text(
    '"{value}" does not name days from {days}. Choose among those, with the earlier day first.',
    '"{value}" no está entre los días disponibles ({days}). Elija entre esos, y en un rango escriba primero el día '
    "inicial.",
)
_TWO_DAYS = Text(
    '"{value}" fits more than one day. Type the whole date, like 2026-03-16.',
    '"{value}" corresponde a más de un día. Escriba la fecha completa, como 2026-03-16.',
)
_NO_SUCH_BASE = Text(
    '"{value}" is not a base. The bases are {bases}.', '"{value}" no es una base. Las bases son {bases}.'
)


class Choices:
    """The days and the bases among which a planner can choose. A roster gives its `period`."""

    def __init__(self, schedule: Schedule, period: range | None = None) -> None:
        self._schedule = schedule
        self.calendar = Calendar.DATED if period else schedule.calendar
        flown = [leg.day for leg in schedule.legs] or [0]
        self.days = period or range(self.calendar.period or 0) or range(min(flown), max(flown) + 1)
        rules = (schedule.rules.for_fleet(fleet) for fleet in schedule.fleets or (None,))
        self.bases = list(dict.fromkeys(base for each in rules for base in each.bases))

    def split(self, answer: str) -> tuple[str, str | None]:
        """Part an answer such as "16-20 BOG" into its days and its base."""
        for base in self.bases:
            if found := re.search(rf"(?i)(?:^|[ ,;]+){re.escape(base)}(?:[ ,;]+|$)", answer):
                return f"{answer[: found.start()]} {answer[found.end() :]}".strip(), base
        return answer, None

    def _day_of(self, date: dt.date) -> int:
        period = self.calendar.period
        return date.weekday() % period if period else date.toordinal()

    def _day(self, text: str) -> int:
        """Read one day: a date, a day of the month, today or tomorrow."""
        if text in _FROM_TODAY:
            meant = {self._day_of(dt.date.today() + dt.timedelta(_FROM_TODAY[text]))}
        elif re.fullmatch(r"\d\d?", text) and self.calendar is Calendar.DATED:
            meant = {day for day in self.days if dt.date.fromordinal(day).day == int(text)}
        elif readings := dates.readings(text):
            stated = readings.get(self._schedule.rules.general.date_order)
            meant = set(map(self._day_of, [stated] if stated else readings.values()))
        else:
            raise Unreadable(_NOT_DAYS, value=quoted(text), bases=", ".join(self.bases))
        if not (fitting := [day for day in meant if day in self.days]):
            raise Unreadable(_OUTSIDE, value=quoted(text), days=run_text(self.days, self.calendar))
        if len(fitting) > 1:
            raise Unreadable(_TWO_DAYS, value=quoted(text))
        return fitting[0]

    def _days(self, text: str) -> list[int]:
        """Read one item of a list: a day, a range of days, or weekdays."""
        weekdays: tuple[int, ...] = ()
        if self.calendar is Calendar.WEEKLY or not re.search(r"\d", text):
            with suppress(Unreadable):
                weekdays = () if text in _FROM_TODAY or dates.readings(text) else DaysReader()(text)
        if weekdays:
            found = [day for day in self.days if self.calendar.fits(day, None, weekdays)]
        else:
            ends = [self._day(end.strip()) for end in _RANGE.split(text, maxsplit=1)]
            length = ends[-1] - ends[0]
            period = self.calendar.period
            found = [d for d in self.days if (d - ends[0]) % period <= length % period] if period else []
            found = found or list(range(ends[0], ends[-1] + 1))
        if not found:
            raise Unreadable(_OUTSIDE, value=quoted(text), days=run_text(self.days, self.calendar))
        return found

    def select(self, days: str | dt.date | None, base: str | None) -> Selection:
        """Read days, listed with commas, and a base. Raises InputError."""
        text, bases = fold(str(days or "")).strip(), {fold(each): each for each in self.bases}
        try:
            if base and fold(base) not in bases:
                raise Unreadable(_NO_SUCH_BASE, value=quoted(base), bases=", ".join(self.bases))
            items = [] if text in _ALL else re.split(r"[,;]| and | y ", text)
            chosen = sorted({day for item in items for day in self._days(item.strip())})
        except Unreadable as fault:
            raise InputError([Problem(fault.text)], self._schedule.language) from None
        is_all = not chosen or self.calendar is Calendar.TYPICAL_DAY
        return Selection(None if is_all else tuple(chosen), bases[fold(base)] if base else None)
