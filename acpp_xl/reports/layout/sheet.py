"""A sheet described without any Excel library. Rows and columns count from 1, and colours are RRGGBB."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from acpp_xl.model.problems import column_letters

FONT = "Calibri"
FONT_SIZE = 11
LINE_COLOUR = "B8C2CC"
CELL_PADDING = 5 / 7  # in characters; a column is this much wider than Excel says
MARGIN_INCHES = 0.5  # left and right; top and bottom have half as much again
MOST_CHARACTERS = 32_767  # in one cell
MOST_ROWS = 1_048_576
MOST_PAGE_BREAKS = 1_023


@dataclass(frozen=True, slots=True)
class Link:
    """A cell that shows `text` and leads to a cell of another sheet."""

    text: str
    sheet: str
    row: int = 1
    column: int = 1

    @property
    def target(self) -> str:
        return f"{quoted(self.sheet)}!{column_letters(self.column)}{self.row}"


# A str is always text, never a formula or a number. A time is a float, in days, under a style that shows it as one.
Value = str | bool | int | float | dt.date | dt.datetime | Link | None


def mark_of(key: str) -> str:
    """Return the workbook name that marks the result sheet of this key."""
    return f"_acpp_{key}"


def quoted(sheet: str) -> str:
    """Quote a sheet's name for use in a reference."""
    return "'" + sheet.replace("'", "''") + "'"


@dataclass(frozen=True, slots=True)
class Area:
    """A rectangle of cells, edges included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def cell(cls, row: int, column: int) -> Area:
        return cls(row, column, row, column)

    @property
    def address(self) -> str:
        return f"{column_letters(self.left)}{self.top}:{column_letters(self.right)}{self.bottom}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Style:
    """The formatting of cells. A field that is None leaves that part as it is."""

    number_format: str | None = None
    bold: bool | None = None
    italic: bool | None = None
    size: float | None = None
    colour: str | None = None
    fill: str | None = None
    align: Literal["left", "center", "right", "centerContinuous"] | None = None
    vertical: Literal["top", "center", "bottom"] | None = None
    wrap: bool | None = None
    indent: int | None = None
    line: str | None = None  # the colour of a line under each cell
    thick: bool | None = None

    def over(self, below: Style) -> Style:
        """Combine two styles. What this one sets wins over `below`."""
        own = {name: value for name in self.__slots__ if (value := getattr(self, name)) is not None}
        return replace(below, **own)


@dataclass(frozen=True, slots=True)
class Hint:
    """The tip that shows on selecting an input cell, and its drop-down. Other values may still be typed."""

    area: Area
    title: str
    text: str
    choices: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Chart:
    """A clustered column chart. The first row of `data` names the series, and its first column the categories."""

    title: str
    data: Area
    place: Area
    logarithmic: bool = False
    number_format: str = "General"  # of the values' axis
    step: float | None = None  # between the lines of that axis, which then starts at 0


@dataclass(kw_only=True)
class SheetLayout:
    """A sheet's cells, styles and print set-up. `key` is the same in every language.

    Nothing refers to a result sheet by its `name`, so the name may be changed.
    """

    key: str
    name: str
    rows: list[list[Value]] = field(default_factory=list)  # from A1; rows may differ in length
    widths: list[tuple[int, int, float]] = field(default_factory=list)  # first and last column, characters
    heights: dict[int, float] = field(default_factory=dict)  # points; other rows fit their text
    styles: list[tuple[Area, Style]] = field(default_factory=list)  # later over earlier, and one row over many
    names: dict[str, tuple[int, int]] = field(default_factory=dict)  # of cells, by row and column; _name is hidden
    charts: list[Chart] = field(default_factory=list)
    frozen: tuple[int, int] = (0, 0)  # how many rows and columns stay in view
    filter: Area | None = None
    hidden: bool = False
    tab_colour: str | None = None
    gridlines: bool = False

    landscape: bool = False
    title_rows: tuple[int, int] | None = None  # repeated on each page
    print_scale: int | None = None  # percent, at most; `print_setup` has the last word
    look_up_notice: str | None = None  # heads the print of a sheet to look things up in, if only its top is printed
    page_breaks: list[int] = field(default_factory=list)  # rows that start a page

    # Input sheets only.
    table: tuple[str, Area] | None = None
    hints: list[Hint] = field(default_factory=list)
    folded: set[int] = field(default_factory=set)  # rows that are hidden until a click on the + of the row above
    column_styles: dict[int, Style] = field(default_factory=dict)  # whole columns, so new rows look right

    def add(self, *cells: Value, style: Style | None = None, span: int | None = None) -> int:
        """Append a row and give its number. The style covers `span` columns, or the cells."""
        self.rows.append(list(cells))
        row = len(self.rows)
        if style:
            self.styles.append((Area(row, 1, row, span or len(cells)), style))
        return row

    def paint(self, row: int, left: int, right: int, style: Style) -> None:
        """Style the cells of one row, from column `left` to `right` inclusive."""
        self.styles.append((Area(row, left, row, right), style))

    def paint_values(self, area: Area, styles: Mapping[str, Style]) -> None:
        """Style the cells of an area by the text that they hold."""
        for row in range(area.top, area.bottom + 1):
            for column, value in enumerate(self.rows[row - 1][area.left - 1 : area.right], start=area.left):
                if isinstance(value, str) and value in styles:
                    self.paint(row, column, column, styles[value])

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)
