"""Build a sheet from the top down, out of a title, notes and tables, and fit its columns and pages to them."""

from __future__ import annotations

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple, Protocol

from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.look import BOLD_WIDENING, ROW_POINTS, text_width, wrapped
from acpp_xl.reports.layout.printing import paginate
from acpp_xl.reports.layout.sheet import Area, Link, SheetLayout, Style, Value, mark_of
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit, own_format
from acpp_xl.reports.words import LOCAL_TIMES

_LOOK_UP = Text(
    "This long sheet is for looking up, so only its first page prints. To print more, select it and choose Print "
    "Selection.",
    "Esta hoja larga es de consulta y solo se imprime su primera página. Para imprimir más, seleccione las filas y "
    "elija Imprimir selección.",
)

WIDEST_TEXT = 45
_PADDING = 1.5
_MOST_LINES = 27  # in one row of Excel's greatest height
_MOST_HEADER_LINES = 6
_LEFT_ALIGNED = (Unit.TEXT, Unit.PROSE, Unit.REMARK, Unit.DATE, Unit.YES_NO, Unit.OWN)
_TIMES = (Unit.CLOCK, Unit.DURATION)
_NUMBER_PATTERNS = {
    Unit.COUNT: ",.0f",
    Unit.MEAN: ",.1f",
    Unit.PERCENT: ".2%",
    Unit.MONEY: ",.2f",
    Unit.SECONDS: ".3f",
    Unit.CHANGE: "+,.0f",
}


def _shown_width(value: object, unit: Unit) -> float:
    """Return the column width that a value needs in its unit's format."""
    if unit is Unit.REMARK:
        return 0
    if isinstance(value, str | Link):
        return min(text_width((value if isinstance(value, str) else value.text)[:WIDEST_TEXT]), WIDEST_TEXT)
    if isinstance(value, dt.date):
        return 16 if isinstance(value, dt.datetime) else 10
    if isinstance(value, int | float):
        return len("00:00") if unit in _TIMES else len(format(value, _NUMBER_PATTERNS.get(unit, ".11g")))
    return 0


def two_line_width(label: str) -> float:
    """Return the least width at which a header fits on two lines."""
    parts = label.split()
    halves = ((" ".join(parts[:cut]), " ".join(parts[cut:])) for cut in range(min(len(parts), WIDEST_TEXT) + 1))
    return min(WIDEST_TEXT, *(max(map(text_width, pair)) for pair in halves))


def height_of(text: str, width: float) -> float:
    """Return the height in points of a row in which this text wraps, since not every spreadsheet works it out."""
    lines = sum(len(wrapped(line, width)) for line in text.splitlines())
    return min(max(1, lines), _MOST_LINES) * ROW_POINTS + 3


def column_style(column: ResultColumn, values: Sequence[object]) -> Style:
    """Return the number format and alignment of a column's cells."""
    own = own_format(values) if column.unit is Unit.OWN else None
    return Style(
        number_format=own or column.unit.number_format,
        align="left" if column.unit in _LEFT_ALIGNED else "center" if column.unit in _TIMES else "right",
        indent=1 if column.unit is Unit.REMARK else None,
        wrap=column.unit is Unit.PROSE or None,
    )


class NamedSheet(Protocol):
    """The declaration of any sheet: a key that is the same in every language, and a name."""

    @property
    def key(self) -> str: ...

    @property
    def name(self) -> Text: ...


class ResultSheet(NamedTuple):
    """A result sheet. In an open workbook, `when_absent` replaces its contents after a run that does not have it.

    A sheet that is only to `look_up` on the screen is not in the default print.
    """

    key: str
    name: Text
    when_absent: Text | None = None
    look_up: bool = False


class Page:
    """A sheet that is being built from the top down.

    `span` is the width, in characters, to which notes are wrapped, and `prose_width` that of a column of prose.
    """

    def __init__(self, declared: NamedSheet, language: str, *, span: float = 105, prose_width: float = 95) -> None:
        self.sheet = SheetLayout(key=declared.key, name=declared.name.say(language), tab_colour=look.GREEN)
        if isinstance(declared, ResultSheet):  # how a result sheet is told from a planner's own of the same name
            self.sheet.names[mark_of(declared.key)] = (1, 1)
            self.sheet.look_up_notice = _LOOK_UP.say(language) if declared.look_up else None
        self.language = language
        self.span = span
        self._prose_width = prose_width
        self.block_starts: list[int] = []
        self._widths: defaultdict[int, float] = defaultdict(float)
        self._headers: dict[int, tuple[list[str], bool]] = {}

    def say(self, text: Text) -> str:
        return text.say(self.language)

    def widen(self, column: int, width: float) -> None:
        """Make a column at least this wide."""
        self._widths[column] = max(self._widths[column], width)

    def title(self, text: Text) -> None:
        """Add the sheet's title."""
        self.sheet.heights[self.sheet.add(self.say(text), style=look.TITLE)] = 30

    def heading(self, text: Text) -> None:
        """Add a heading, which starts a block that printing keeps on one page if it can."""
        row = self.sheet.add(self.say(text), style=look.HEADING)
        self.sheet.heights[row] = 32
        self.block_starts.append(row)

    def note(self, *texts: Text, style: Style = look.NOTE) -> None:
        """Add each text as wrapped lines. A line is a row, since Excel cannot fit the height of merged cells."""
        top = len(self.sheet.rows) + 1
        room = self.span / BOLD_WIDENING if style.bold else self.span
        self.sheet.rows += [[line] for text in texts for line in wrapped(self.say(text), room)]
        if len(self.sheet.rows) >= top:
            self.sheet.styles.append((Area(top, 1, len(self.sheet.rows), 1), style))

    def notice(self, schedule: Schedule, *, local_times: bool = False) -> None:
        """Add the schedule's notice, if it has one. With `local_times`, first say that times are local."""
        if local_times:
            self.note(LOCAL_TIMES)
        if schedule.notice:
            self.note(Text(schedule.notice, schedule.notice), style=look.NOTICE)

    def _add_group_headings(self, columns: Sequence[ResultColumn], span: int) -> None:
        row = self.sheet.add(*[None] * len(columns), style=look.HEADER, span=span)
        self.sheet.heights[row] = ROW_POINTS + 3
        for group, members in groupby(enumerate(columns, start=1), key=lambda member: member[1].group):
            numbers = [number for number, _ in members]
            if group:
                self.sheet.rows[-1][numbers[0] - 1] = self.say(group)
                style = Style(align="centerContinuous", wrap=False, line=look.WHITE)
                self.sheet.styles.append((Area(row, numbers[0], row, numbers[-1]), style))
                for number in numbers:
                    self.widen(number, (text_width(self.say(group)) * BOLD_WIDENING + _PADDING) / len(numbers))

    def table(
        self,
        table: ResultTable,
        *,
        totals: int = 0,
        span: int = 0,
        buttons: bool = False,
        body: Style | None = look.BODY,
    ) -> Area:
        """Add a table whose last rows may be totals, and give its area from the header down.

        `span` is how many columns it fills, where a remark runs past its own. `buttons` leaves room for a filter.
        """
        sheet, table = self.sheet, table.trimmed()
        if any(column.group for column in table.columns):
            self._add_group_headings(table.columns, span)
        top = sheet.add(*table.header, style=look.HEADER, span=span)
        self._headers[top] = table.header, buttons
        cells = table.cells()
        sheet.rows += cells
        area = Area(top, 1, len(sheet.rows), span or len(table.columns))
        if cells and body:
            sheet.styles.append((Area(top + 1, 1, area.bottom, area.right), body))
        if totals:
            sheet.styles.append((Area(area.bottom - totals + 1, 1, area.bottom, area.right), look.TOTAL))
        for number, (column, label) in enumerate(zip(table.columns, table.header, strict=True), start=1):
            style = column_style(column, table.values(number - 1))
            if buttons and style.align == "right":
                style = replace(style, align="center")
            if cells:
                sheet.styles.append((Area(top + 1, number, area.bottom, number), style))
            # A filter's button sits in a line of its own, under the header.
            sheet.paint(
                top, number, number, Style(align=style.align, indent=style.indent, vertical="top" if buttons else None)
            )
            values: set[Value] = {row[number - 1] for row in cells}
            longest = max((_shown_width(value, column.unit) for value in values), default=0)
            fitting = max(longest * (BOLD_WIDENING if totals else 1), two_line_width(label) * BOLD_WIDENING) + _PADDING
            prose_width = column.width or self._prose_width
            self.widen(number, prose_width if column.unit is Unit.PROSE else fitting)
            if column.unit is Unit.PROSE:
                for row, own in enumerate(cells, start=top + 1):
                    sheet.heights[row] = max(sheet.heights.get(row, 0), height_of(str(own[number - 1]), prose_width))
        return area

    def listing(self, table: ResultTable, body: Style = look.BODY) -> Area:
        """Add a sheet's only table, with a filter and a header that stays in view and on every page."""
        area = self.table(table, buttons=True, body=body)
        self.sheet.filter = area
        self.sheet.frozen = (area.top, 0)
        self.sheet.title_rows = (area.top, area.top)
        return area

    def finish(self) -> SheetLayout:
        """Set widths, header heights and page breaks. Columns are widened until the notes print whole."""
        sheet = self.sheet
        if not self._widths and not sheet.widths:  # a sheet of notes alone
            self.widen(1, 0)
        spare = max(0.0, self.span - math.fsum(self._widths.values())) / max(1, len(self._widths))
        widths = {column: round(width + spare, 1) for column, width in sorted(self._widths.items())}
        sheet.widths = [(column, column, width) for column, width in widths.items()] + sheet.widths
        for row, (labels, buttons) in self._headers.items():
            rooms = ((widths[column] - 1) / BOLD_WIDENING for column in range(1, len(labels) + 1))
            lines = max(len(wrapped(label, room)) for label, room in zip(labels, rooms, strict=True))
            lines = min(max(lines, 1), _MOST_HEADER_LINES)
            if buttons:
                lines += 1
            sheet.heights[row] = lines * ROW_POINTS + 4
        if self.block_starts:
            paginate(sheet, self.block_starts)
        return sheet
