"""Clock times, durations and UTC offsets."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto

from acpp_xl.model.clock import DAY, clock
from acpp_xl.model.text import Text
from acpp_xl.reading.cells.formats import from_serial
from acpp_xl.reading.cells.values import folded, number, quoted, written
from acpp_xl.reading.problem_log import Unreadable

_NOT_A_TIME = Text(
    '"{value}" is not a time. Type it like 07:10 or 0710.', '"{value}" no es una hora. Escríbala como 07:10 o 0710.'
)
_TWO_TIMES = Text(
    '"{value}" could be {one} or {other}. Type the time with a colon.',
    '"{value}" puede ser {one} o {other}. Escriba la hora con dos puntos.',
)
_NOT_A_DURATION = Text(
    '"{value}" is not a length of time. Type it like 1:30, 8h or 45 min.',
    '"{value}" no es una duración. Escríbala como 1:30, 8h o 45 min.',
)
_HOURS_OR_MINUTES = Text(
    '"{value}" could be hours or minutes. Type it like 8:00, {value}h or {value} min.',
    '"{value}" puede ser horas o minutos. Escríbalo como 8:00, {value}h o {value} min.',
)
_PART_OF_A_MINUTE = Text(
    'A bare number here is minutes, and "{value}" is not whole. Type it like 1:30 or 90.',
    'Aquí un número sin unidad se lee en minutos, y "{value}" no es entero. Escríbalo como 1:30 o 90.',
)
_OVER_A_DAY = Text(
    '"{value}" is a day or more. Type a shorter time, like 0:45.',
    '"{value}" es un día o más. Escriba un tiempo menor, como 0:45.',
)
_NOT_AN_OFFSET = Text(
    '"{value}" is not an offset from UTC. Type it like +04:00 or UTC-5.',
    '"{value}" no es un desfase respecto a UTC. Escríbalo como +04:00 o UTC-5.',
)

_CLOCK = re.compile(
    r"""(?:(?P<hour>\d{1,2})(?:\ ?[:.,h]\ ?(?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?|(?P<hhmm>\d{3,4}))
    \ ?(?P<unit>h|hs|hrs?|horas|min|m(?<!12:00\ m))?\.?
    \ ?(?:(?P<half>[ap])\.?\ ?(?:m\.?)?|(?P<noon>m\.?|md))?
    \ ?(?:(?P<utc>z|utc|gmt)|lt?|local)?
    \ ?(?P<offset>[+-]\d\d:?\d\d|(?<=:\d\d:\d\d)[+-]\d\d)?
    \ ?(?:\(?(?P<days>[+-]\ ?\d)\ ?(?:d|days?|dias?)?\)?)?""",
    re.VERBOSE,
)
_DATE_THEN_TIME = re.compile(
    r"(.{6,}?\d)(?:t|,? )(\d{1,2}[:h]\d\d.*|\d{4} ?(?:z|lt?)?|\d{1,2}\.\d\d(?:\.\d\d)?(?: ?[ap]\.? ?m\.?|z)?)"
)
_SPAN = re.compile(
    r"(?:(?P<hours>\d{1,4}(?:[.,]\d+)?) ?(?:h|hs|hrs?|hours?|horas?)\.?)? ?"
    r"(?:(?P<minutes>\d{1,5}) ?(?P<unit>m|mins?|minutes?|minutos?|')?\.?)?"
)
_PADDED = re.compile(r"0\d{2,3}")
_GROUPED = re.compile(r"[12][.,\s]\d{3}")  # 1810 saved with a thousands separator
_NAMED_TIMES = {"noon": 720, "midday": 720, "mediodia": 720, "meio-dia": 720}


class Style(Enum):
    """How a bare number can stand for a time of day."""

    HHMM = auto()  # 605
    DOTTED = auto()  # 6.05
    FRACTION = auto()  # 0.2535
    DECIMAL = auto()  # 6.75: never read, because 6.25 in such a column would pass for 06:25


@dataclass(frozen=True, slots=True)
class Moment:
    """A time of day, and whatever else its cell says."""

    minute: int
    days: int = 0  # 25:10 and 01:10+1 are one day on
    date: dt.date | str | None = None  # text is left for the date reader, which knows the column's order
    utc_offset: int | None = None
    same_day: bool = False  # the cell says so, as 21:00+0 does

    @property
    def has_day_offset(self) -> bool:
        """Whether it says on which day from its row's date it falls. 24:00 is only midnight."""
        return bool(self.same_day or self.days) and (self.days, self.minute) != (1, 0)


def _moment(minutes: float) -> Moment:
    days, minute = divmod(int(minutes + 0.5 + DAY) - DAY, DAY)
    return Moment(minute, days)


def _bare(value: object) -> float | None:
    if isinstance(value, str) and (_PADDED.fullmatch(value) or _GROUPED.fullmatch(value)):
        return None
    return number(value)


def _readings(amount: float) -> dict[Style, float]:
    readings: dict[Style, float] = {}
    hours, hundredths = divmod(round(amount * 100), 100)
    if amount.is_integer() and amount % 100 < 60 and amount < 4800:
        readings[Style.HHMM] = amount // 100 * 60 + amount % 100
    if abs(amount * 100 - round(amount * 100)) < 1e-6 and hundredths < 60 and hours < 48:
        readings[Style.DOTTED] = hours * 60 + hundredths
    # Cut to two or three decimals, a fraction has lost its minute.
    if amount < 2 and (round(amount, 3) != amount or abs(amount * DAY - round(amount * DAY)) < 1e-6):
        readings[Style.FRACTION] = amount * DAY
    return readings


def styles_of(cells: Iterable[object]) -> frozenset[Style]:
    """Return the styles that some cell of a column shows beyond doubt."""
    styles, hundredths = set(), []
    for cell in cells:
        amount = None if isinstance(cell, str) and ":" in cell else _bare(cell)
        if isinstance(cell, str) and _PADDED.fullmatch(cell):
            styles.add(Style.HHMM)
        elif amount is not None and 0 < amount < 4800:
            readings = _readings(amount)
            if amount > 2 and not amount.is_integer():
                hundredths.append(0 if written(cell).endswith("0") else round(amount * 100) % 100)
            if len(readings) == 1:
                styles.update(readings)
            elif not readings and amount < 24:
                styles.add(Style.DECIMAL)
    if hundredths and set(hundredths) <= {25, 50}:
        styles.add(Style.DECIMAL)
    return frozenset(styles)


def _from_number(amount: float, value: object, styles: frozenset[Style], date1904: bool) -> Moment:
    if 30_000 < amount < 80_000 and not (isinstance(value, str) and value.isdigit()):
        return moment(from_serial(amount, date1904))
    if digits := re.fullmatch(r"(20\d{6})(\d{4})(?:00)?", written(value)):  # 202603160605
        return moment(f"{digits[1]} {digits[2]}")
    readings = _readings(amount) if amount >= 0 else {}
    if Style.DECIMAL in styles and Style.DOTTED in readings and not amount.is_integer():
        one, other = clock(int(readings[Style.DOTTED])), clock(round(amount * 60))
        raise Unreadable(_TWO_TIMES, value=quoted(value), one=one, other=other)
    # With nothing else to go by, a number cell under 1 is a time that has lost its format.
    if amount < 1 and Style.DOTTED not in styles and not isinstance(value, str):
        styles |= {Style.FRACTION}
    likely = {minutes for style, minutes in readings.items() if style in styles} or set(readings.values())
    if len(likely) > 1:
        one, other = (clock(round(minutes)) for minutes in sorted(likely)[:2])
        raise Unreadable(_TWO_TIMES, value=quoted(value), one=one, other=other)
    if not likely:
        raise Unreadable(_NOT_A_TIME, value=quoted(value))
    return _moment(likely.pop())


def _hour_and_minute(found: re.Match[str]) -> tuple[int, int] | None:
    """Return the time of a match of _CLOCK on the 24-hour clock, or None if it is no time."""
    if found["unit"] in ("m", "min") and not found["minute"]:
        return None
    if found["hhmm"]:
        hour, minute = divmod(int(found["hhmm"]), 100)
    elif found["minute"] or found["unit"] or found["half"]:
        hour, minute = int(found["hour"]), int(found["minute"] or 0)
    else:
        return None
    if found["half"] == "p":
        return (hour % 12 + 12, minute) if 0 < hour <= 23 else None
    if found["half"] == "a":
        return (hour % 12, minute) if hour <= 12 else None
    return hour, minute


def _from_text(text: str) -> Moment | None:
    if text in _NAMED_TIMES:
        return Moment(_NAMED_TIMES[text])
    if not (found := _CLOCK.fullmatch(text)) or not (time := _hour_and_minute(found)):
        return None
    (hour, minute), second = time, float((found["second"] or "0").replace(",", "."))
    if hour >= 48 or minute >= 60 or second >= 60 or (found["noon"] and hour != 12):
        return None
    plain = _moment(hour * 60 + minute + second / 60)
    offset = utc_offset(found["offset"]) if found["offset"] else 0 if found["utc"] else None
    # 24:00+1 says the same thing twice.
    days = int(found["days"].replace(" ", "")) if found["days"] else plain.days
    return Moment(plain.minute, days, None, offset, found["days"] is not None and not days)


def moment(value: object, styles: frozenset[Style] = frozenset(), date1904: bool = False) -> Moment:
    """Read a time, with any day, date or offset beside it. The column's `styles` settle what a bare number means."""
    if isinstance(value, dt.datetime | dt.time):
        found = _moment(value.hour * 60 + value.minute + (value.second + value.microsecond / 1e6) / 60)
        ahead = value.utcoffset()
        date = value.date() if isinstance(value, dt.datetime) else None
        return replace(found, date=date, utc_offset=None if ahead is None else round(ahead.total_seconds() / 60))
    if isinstance(value, dt.date):
        return Moment(0, date=value)
    if isinstance(value, dt.timedelta) and 0 <= value.days < 3:
        return _moment(value.total_seconds() / 60)
    if (amount := _bare(value)) is not None:
        return _from_number(amount, value, styles, date1904)
    if isinstance(value, str):
        text = value[0] + value[2:] if Style.HHMM in styles and _GROUPED.fullmatch(value) else folded(value)
        if alone := _from_text(text):
            return alone
        if (both := _DATE_THEN_TIME.fullmatch(text)) and (timed := _from_text(both[2])):
            if both[1] in ("1899-12-30", "1899-12-31", "1900-01-01", "30/12/1899", "12/30/1899"):
                return timed
            return replace(timed, date=both[1])
    raise Unreadable(_NOT_A_TIME, value=quoted(value))


def time_of_day(value: object) -> int:
    """Read a time that stands alone, as in a rule, where a small whole number is an hour."""
    amount = _bare(value)
    styles = {Style.FRACTION if amount and amount < 1 else Style.DOTTED}
    found = None if amount is not None and 24 < amount < 100 else moment(value, frozenset(styles))
    if found is None or found.date or (found.days and found.minute):
        raise Unreadable(_NOT_A_TIME, value=quoted(value))
    return found.minute


def _stated_span(value: object) -> int | None:
    """Return the minutes of a duration that shows its unit, or None for a bare number."""
    if isinstance(value, dt.time):
        return round(value.hour * 60 + value.minute + value.second / 60)
    if isinstance(value, dt.timedelta) and value.days >= 0:
        return round(value.total_seconds() / 60)
    if found := re.fullmatch(r"(\d{0,3}) ?: ?([0-5]\d)(?::([0-5]\d))? ?(?:h|hs|hrs?)?|(0\d)([0-5]\d)", folded(value)):
        return round(int(found[1] or found[4] or 0) * 60 + int(found[2] or found[5]) + int(found[3] or 0) / 60)
    amount = number(value)
    if amount is not None and amount >= 0:
        # A time cell that has lost its format.
        exact = round(amount, 3) != amount and abs(amount * DAY - round(amount * DAY)) < 0.1
        return round(amount * DAY) if exact and amount < 1 else None
    return _span_with_units(value)


def _span_with_units(value: object) -> int:
    found = _SPAN.fullmatch(folded(value))
    if not found or not (found["hours"] or found["unit"]) or (found["hours"] and int(found["minutes"] or 0) >= 60):
        raise Unreadable(_NOT_A_DURATION, value=quoted(value))
    return round(float((found["hours"] or "0").replace(",", ".")) * 60) + int(found["minutes"] or 0)


def minutes(value: object) -> int:
    """Read a duration in which a bare number is minutes."""
    if (stated := _stated_span(value)) is not None:
        return stated
    amount = number(value) or 0.0
    if not amount.is_integer():
        raise Unreadable(_PART_OF_A_MINUTE, value=quoted(value))
    return int(amount)


def short_span(value: object) -> int:
    """Read a duration under a day. Whole days are a number of minutes that was typed into a time cell."""
    found = value.days if isinstance(value, dt.timedelta) and value.days > 0 and not value.seconds else minutes(value)
    if found >= DAY:
        raise Unreadable(_OVER_A_DAY, value=quoted(value))
    return found


def limit(value: object) -> int:
    """Read a duration in which a bare number is hours up to 24 and minutes from 60."""
    if (stated := _stated_span(value)) is not None:
        return stated
    amount = number(value) or 0.0
    if 24 < amount < 60:
        raise Unreadable(_HOURS_OR_MINUTES, value=quoted(value))
    return round(amount * 60) if amount <= 24 else minutes(value)


def utc_offset(value: object) -> int:
    """Read an offset such as +04:00 or UTC-5 as minutes ahead of UTC."""
    found = re.fullmatch(r"(?:utc|gmt|z)? ?(?:([+-]?) ?(\d{1,2})(?::?([0-5]\d)|[.,](5|75))?)?", folded(value))
    if not found or not found[0] or int(found[2] or 0) > 14:
        raise Unreadable(_NOT_AN_OFFSET, value=quoted(value))
    ahead = int(found[2] or 0) * 60 + int(found[3] or 0) + {"5": 30, "75": 45}.get(found[4], 0)
    return -ahead if found[1] == "-" else ahead


def offset_reader(cells: Iterable[object], header: str) -> Callable[[object], int]:
    """Return the parser of a column of offsets. They are minutes if the header says so, or one such as -240 shows."""
    amounts = [_bare(cell) for cell in cells]
    whole = [abs(amount) for amount in amounts if amount is not None and amount % 15 == 0 and abs(amount) <= 14 * 60]
    is_shown = "min" in header.casefold() or any(amount % 100 not in (0, 30, 45) for amount in whole)
    return (lambda cell: round(_bare(cell) or 0)) if is_shown and len(whole) == len(amounts) else utc_offset
