"""Tables of results in the model's units. One table serves a sheet, a CSV file, a formula and a frame."""

from __future__ import annotations

import csv
import datetime as dt
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import compress
from typing import Any

from acpp_xl.model.clock import DAY, clock, duration
from acpp_xl.model.text import NO, YES, Text
from acpp_xl.reports.layout.sheet import Value

Record = dict[str, Any]  # a row's values by column key


class Unit(Enum):
    """What a column holds, with its number format. CLOCK and DURATION are whole minutes."""

    TEXT = "text", "General"
    WORD = "word", "General"  # short text among numbers
    PROSE = "prose", "General"  # wraps in its cell
    REMARK = "remark", "General"  # in the last column; runs over the cells to its right
    YES_NO = "yes_no", "General"
    OWN = "own", "General"  # a column that the planner added to Legs
    COUNT = "count", "#,##0"
    CHANGE = "change", "+#,##0;-#,##0;0"
    MEAN = "mean", "#,##0.0"
    MONEY = "money", "#,##0.00"
    SECONDS = "seconds", "0.000"
    PERCENT = "percent", "0.00%"
    CLOCK = "clock", "hh:mm"
    DURATION = "duration", "[h]:mm"
    DATE = "date", "yyyy-mm-dd"

    @property
    def number_format(self) -> str:
        return self.value[1]


@dataclass(frozen=True, slots=True)
class ResultColumn:
    """A column of a table. `group` is a heading over neighbouring columns.

    A column that is not `wanted` is left off sheets and formulas, but stays in CSV files and frames.
    """

    key: str
    label: Text
    unit: Unit = Unit.TEXT
    group: Text | None = None
    wanted: bool = True
    width: float | None = None  # of prose, where it is not the page's


_OWN_FORMATS: dict[type, str] = {
    dt.date: Unit.DATE.number_format,
    dt.datetime: "yyyy-mm-dd hh:mm",
    dt.time: Unit.CLOCK.number_format,
    dt.timedelta: Unit.DURATION.number_format,
}
_RUNS_AS_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_OWN_MARK = Text("{header} (own)", "{header} (propia)")


def own_columns(headers: Sequence[str], ours: Sequence[ResultColumn], language: str) -> list[ResultColumn]:
    """Make columns for the planner's own headers, marking any that has the name of one of `ours`."""
    taken = {name.casefold() for column in ours for name in (column.key, column.label.en, column.label.es)}
    names = [_OWN_MARK.format(header=h).say(language) if h.casefold() in taken else h for h in headers]
    return [ResultColumn(name, Text(name, name), Unit.OWN) for name in names]


def _as_text(value: Any) -> Any:
    """Write a date, time or duration as text. Other values pass unchanged."""
    if isinstance(value, dt.timedelta):
        return duration(round(value / dt.timedelta(minutes=1)))
    if isinstance(value, dt.time | dt.datetime) and not value.second:
        return value.isoformat(timespec="minutes").replace("T", " ")
    return str(value) if isinstance(value, dt.date | dt.time) else value


def _in_days(value: Any) -> Any:
    """Convert a time or duration to Excel's fraction of a day. Other values pass unchanged."""
    if isinstance(value, dt.time):
        value = dt.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    return value / dt.timedelta(days=1) if isinstance(value, dt.timedelta) else value


def own_format(values: Sequence[object]) -> str | None:
    """Return the number format for a planner's column, if all but its text is one type of date or time."""
    kinds = {type(value) for value in values} - {str, type(None)}
    return _OWN_FORMATS.get(kinds.pop()) if len(kinds) == 1 else None


def time_of_day(minutes: int) -> float:
    """Convert a clock time to Excel's fraction of a day."""
    return minutes % DAY / DAY


def _safe_in_csv(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and _RUNS_AS_FORMULA.match(value) else value


@dataclass(frozen=True)
class ResultTable:
    """A table of results. None is an empty cell, and a str may stand in a column of any unit."""

    columns: Sequence[ResultColumn]
    rows: Sequence[Sequence[Any]]
    language: str

    @classmethod
    def from_records(cls, columns: Sequence[ResultColumn], records: Iterable[Record], language: str) -> ResultTable:
        """Make a table from one mapping for each row, which has a value for every column's key."""
        keys = [column.key for column in columns]
        return cls(columns, [[record[key] for key in keys] for record in records], language)

    @property
    def header(self) -> list[str]:
        return [column.label.say(self.language) for column in self.columns]

    def values(self, index: int) -> list[Any]:
        return [row[index] for row in self.rows]

    def trimmed(self) -> ResultTable:
        """Return the table without the columns that are not wanted."""
        wanted = [column.wanted for column in self.columns]
        rows = [list(compress(row, wanted)) for row in self.rows]
        return replace(self, columns=list(compress(self.columns, wanted)), rows=rows)

    def _converted(self, converters: Mapping[Unit, Callable[[Any], Any]]) -> list[list[Any]]:
        """Return the rows with each value converted for its column's unit. Text and empty cells pass unchanged."""
        yes, no = YES.say(self.language), NO.say(self.language)
        columns = []
        for index, column in enumerate(self.columns):
            values = self.values(index)
            is_mixed = column.unit is Unit.OWN and not own_format(values)  # no one number format would suit it
            if column.unit is Unit.YES_NO:
                values = [None if value is None else yes if value else no for value in values]
            elif convert := _as_text if is_mixed else converters.get(column.unit):
                values = [value if value is None or isinstance(value, str) else convert(value) for value in values]
            columns.append(values)
        return list(map(list, zip(*columns, strict=True)))

    def cells(self) -> list[list[Value]]:
        """Return the rows for a sheet, where a time is a fraction of a day."""
        return self._converted({Unit.CLOCK: time_of_day, Unit.DURATION: lambda m: m / DAY, Unit.OWN: _in_days})

    def _text_rows(self) -> list[list[Any]]:
        rows = self._converted({Unit.CLOCK: clock, Unit.DURATION: duration, Unit.DATE: _as_text, Unit.OWN: _as_text})
        return [self.header, *rows]

    def plain(self) -> list[list[Any]]:
        """Return the header and rows for cells that have no formats, with dates and times as text."""
        return self.trimmed()._text_rows()

    def csv(self) -> str:
        """Return the table as CSV, with every column, wanted or not, so that other tools can rely on their order."""
        out = io.StringIO()
        csv.writer(out).writerows(map(_safe_in_csv, row) for row in self._text_rows())
        return out.getvalue()
