"""Read a rule's date and time, in any form that the Legs table takes."""

from __future__ import annotations

import datetime as dt
from contextlib import suppress

from acpp_xl.model.text import Text
from acpp_xl.reading.cells import dates, times, values
from acpp_xl.reading.problem_log import Unreadable

_NOT_A_MOMENT = Text(
    '"{value}" is not a date and time. Type it like 2026-03-16 14:30.',
    '"{value}" no es una fecha con hora. Escríbala como 2026-03-16 14:30.',
)
_HAS_OFFSET = Text(
    '"{value}" names a time zone. Type it as the legs at your first base show it, like 2026-03-16 14:30.',
    '"{value}" indica una zona horaria. Escríbala como la muestran los trayectos de su primera base, como 2026-03-16 '
    "14:30.",
)
_BETWEEN = frozenset({"at", "a", "la", "las", "as", "@", "-"})


def _date_and_time(value: object) -> tuple[object, times.Moment]:
    """The date, still unread, and the time. A date alone stands for its midnight."""
    with suppress(Unreadable):
        if (whole := times.moment(value)).date:
            return whole.date, whole
    words = values.folded(value).split()
    for cut in range(1, len(words)):
        for date, time in ((words[:cut], words[cut:]), (words[cut:], words[:cut])):
            day, hour = (" ".join(word for word in part if word not in _BETWEEN).strip(",") for part in (date, time))
            with suppress(Unreadable):
                if dates.readings(day) and not (moment := times.moment(hour, frozenset([times.Style.DOTTED]))).date:
                    return day, moment
    # The reader of dates passes over a time after one, even a time that is none.
    if dates.readings(value) and ":" not in values.written(value):
        return value, times.Moment(0)
    raise Unreadable(_NOT_A_MOMENT, value=values.quoted(value))


def date_and_time(value: object, date_order: str = "auto") -> dt.datetime:
    date, time = _date_and_time(value)
    if time.utc_offset is not None:
        raise Unreadable(_HAS_OFFSET, value=values.quoted(value))
    read_date = dates.DateReader([date], date_order)
    if read_date.question:
        raise Unreadable(read_date.question[1])
    return dt.datetime.combine(read_date(date), dt.time()) + dt.timedelta(time.days, minutes=time.minute)
