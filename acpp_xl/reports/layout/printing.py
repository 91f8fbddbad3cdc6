"""Fit a sheet to paper: its scale, its orientation and its page breaks. Nothing prints under 8 points."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from acpp_xl.reports.layout.look import ROW_POINTS
from acpp_xl.reports.layout.sheet import CELL_PADDING, FONT_SIZE, MARGIN_INCHES, MOST_PAGE_BREAKS, Area, SheetLayout

SMALLEST_POINTS = 8  # a font's size times the scale of the print

# What fits on both A4 and Letter, less a little, since printers differ in how they measure cells.
_SHORT_SIDE_POINTS = 8.27 * 72
_LONG_SIDE_POINTS = 11.0 * 72
_PRINTER_SLACK = 0.95
_DIGIT_POINTS = 5.6
_MOST_LOOK_UP_PAGES = 12
_DEFAULT_WIDTH = 8.43
_OPENING_POINTS = 8 * ROW_POINTS  # a heading and a few rows


def _printable_points(landscape: bool) -> tuple[float, float]:
    """Return the width and height of a page inside its margins."""
    across, down = (_LONG_SIDE_POINTS, _SHORT_SIDE_POINTS) if landscape else (_SHORT_SIDE_POINTS, _LONG_SIDE_POINTS)
    return (across - 2 * 72 * MARGIN_INCHES) * _PRINTER_SLACK, (down - 3 * 72 * MARGIN_INCHES) * _PRINTER_SLACK


def printable_width(scale: float, *, landscape: bool) -> float:
    """Return how many digits of column width, padding included, fit across a page at this scale."""
    return _printable_points(landscape)[0] / scale / _DIGIT_POINTS


def printable_height(scale: float, *, landscape: bool) -> float:
    """Return how many points of row height fit down a page at this scale."""
    return _printable_points(landscape)[1] / scale


def least_scale(sheet: SheetLayout) -> int:
    """Return the percentage at which the sheet's smallest font prints at 8 points."""
    styles = (*(style for _, style in sheet.styles), *sheet.column_styles.values())
    sizes = {FONT_SIZE, *(style.size for style in styles if style.size)}
    return math.ceil(100 * SMALLEST_POINTS / min(sizes))


def _width(sheet: SheetLayout, columns: int) -> float:
    """Return the width in digits of the first `columns` columns, padding included."""
    widths = {column: width for first, last, width in sheet.widths for column in range(first, last + 1)}
    return math.fsum(widths.get(column, _DEFAULT_WIDTH) + CELL_PADDING for column in range(1, columns + 1))


class PrintSetup(NamedTuple):
    """How a sheet prints. `scale` is a percentage, and the first `title_columns` columns repeat on each page."""

    scale: int
    landscape: bool
    title_columns: int = 0


def print_setup(sheet: SheetLayout) -> PrintSetup:
    """Fit the sheet's width to a page, as far as its fonts allow. Every sheet that is written is set up by this.

    A sheet that is too wide turns to landscape. If it still is, it runs over pages that repeat its frozen columns.
    """
    least = least_scale(sheet)
    width = _width(sheet, max([sheet.width, *(last for _, last, _ in sheet.widths), 1]))
    for landscape in (sheet.landscape, True):
        fitting = int(100 * printable_width(1, landscape=landscape) / width)
        if fitting >= least:
            return PrintSetup(max(least, min(fitting, sheet.print_scale or 100)), landscape)
    leave_room = _width(sheet, sheet.frozen[1]) < printable_width(least / 100, landscape=True) / 2
    return PrintSetup(least, True, sheet.frozen[1] if leave_room else 0)


def _height(sheet: SheetLayout, rows: range) -> float:
    return sum(sheet.heights.get(row, ROW_POINTS) for row in rows)


def print_area(sheet: SheetLayout, setup: PrintSetup) -> Area | None:
    """Return the first page of a long sheet that is only for looking up, so that printing a workbook skips the rest."""
    if not sheet.look_up_notice:
        return None
    across, down = (100 * points / setup.scale for points in _printable_points(setup.landscape))
    rows, width = range(1, len(sheet.rows) + 1), _width(sheet, sheet.width) * _DIGIT_POINTS
    if math.ceil(_height(sheet, rows) / down) * math.ceil(width / across) <= _MOST_LOOK_UP_PAGES:
        return None
    bottom = bisect(rows, down, key=lambda row: _height(sheet, rows[:row]))
    bottom = min([bottom, *(row - 1 for row in sheet.page_breaks)])
    right = bisect(range(1, sheet.width + 1), across, key=lambda column: _width(sheet, column) * _DIGIT_POINTS)
    return Area(1, 1, max(1, bottom), max(1, right))


def _page_breaks(sheet: SheetLayout, blocks: Iterable[range], page_height: float, title_height: float) -> list[int]:
    """Return the rows that start a page. A block moves to the next page rather than be cut, if it fits there."""
    used, breaks = 0.0, []
    for block in blocks:
        block_height = _height(sheet, block)
        opening = block_height if block_height <= page_height - title_height else _OPENING_POINTS
        for row in block:
            row_height = sheet.heights.get(row, ROW_POINTS)
            needed = opening if row == block.start else row_height
            if used + needed > page_height and used > title_height:
                breaks.append(row)
                used = title_height
            used += row_height
    return breaks


def paginate(sheet: SheetLayout, starts: Iterable[int], *, whole_blocks: bool = False, own_pages: bool = False) -> None:
    """Scale the sheet to the page's width, and break pages at the rows where blocks start.

    A block that is taller than a page is cut, unless `whole_blocks` can shrink the print legibly until it fits.
    With `own_pages`, no two blocks share a page.
    """
    sheet.print_scale, sheet.landscape, _ = print_setup(sheet)
    _, down = _printable_points(sheet.landscape)
    blocks = [range(top, end) for top, end in pairwise([*sorted({1, *starts}), len(sheet.rows) + 1])]
    title_height = _height(sheet, range(sheet.title_rows[0], sheet.title_rows[1] + 1)) if sheet.title_rows else 0
    if whole_blocks:
        least = least_scale(sheet)
        fitting = (int(100 * down / (_height(sheet, block) + title_height or 1)) for block in blocks)
        sheet.print_scale = min([sheet.print_scale, *(scale for scale in fitting if scale >= least)])
    breaks = []
    for run in ([block] for block in blocks) if own_pages else [blocks]:
        breaks += [run[0].start, *_page_breaks(sheet, run, down * 100 / sheet.print_scale, title_height)]
    sheet.page_breaks = breaks[1 : MOST_PAGE_BREAKS + 1]
