"""Times are whole minutes and days are whole numbers; this module names them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from enum import Enum

from acpp_xl.model.text import Text

DAY = 24 * 60

WEEKDAYS = (
    Text("Mon", "Lun"),
    Text("Tue", "Mar"),
    Text("Wed", "Mié"),
    Text("Thu", "Jue"),
    Text("Fri", "Vie"),
    Text("Sat", "Sáb"),
    Text("Sun", "Dom"),
)
_THESIS_LETTERS = "LMIJVSD"


class Calendar(Enum):
    """How a schedule counts days: by `date.toordinal()`, from Monday as 0, or as the single day 0."""

    DATED = "dated"
    WEEKLY = "weekly"
    TYPICAL_DAY = "typical_day"

    @property
    def period(self) -> int | None:
        """The days after which the schedule repeats."""
        return {Calendar.WEEKLY: 7, Calendar.TYPICAL_DAY: 1}.get(self)

    def fits(self, day: int, date: dt.date | None, weekdays: tuple[int, ...] | None) -> bool:
        """Return whether a day is this date, or else one of these weekdays. With neither, every day fits."""
        if date:
            return self is Calendar.DATED and date.toordinal() == day
        monday = 1 if self is Calendar.DATED else 0
        return not weekdays or self is Calendar.TYPICAL_DAY or (day - monday) % 7 + 1 in weekdays


def days_around(days: Iterable[int], reach: int) -> list[int]:
    """Return, in order, each day that is at most `reach` days from one of these."""
    return sorted({day + step for day in set(days) for step in range(-reach, reach + 1)})


def clock(minute: int) -> str:
    """Format a time of day, like 05:40."""
    return f"{minute % DAY // 60:02d}:{minute % 60:02d}"


def nearest_shift(scheduled: int, actual: int) -> int:
    """Return the minutes from one time of day to another within 12 hours of it. Exactly 12 hours is a delay."""
    return DAY // 2 - (scheduled - actual + DAY // 2) % DAY


def duration(minutes: int) -> str:
    """Format a length of time, like 8:00."""
    return f"{'-' if minutes < 0 else ''}{abs(minutes) // 60}:{abs(minutes) % 60:02d}"


def weekdays_label(weekdays: Iterable[int]) -> Text:
    """Name weekdays (Monday is 1) like Mon-Fri or MonWedFri; in Spanish like the thesis's LV and LIV."""
    days = sorted(weekdays)
    names = [WEEKDAYS[day - 1].en for day in days]
    letters = [_THESIS_LETTERS[day - 1] for day in days]
    span = days[-1] - days[0] + 1
    if span == len(days) > 2:
        return Text(f"{names[0]}-{names[-1]}", letters[0] + letters[-1])
    # Two letters alone would read as a range.
    return Text("".join(names), ("+" if len(days) == 2 < span else "").join(letters))
