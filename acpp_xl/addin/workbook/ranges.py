"""Read ranges of the open workbook alike on Windows and macOS."""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from acpp_xl.reports.layout.sheet import Area

if TYPE_CHECKING:
    import xlwings as xw

LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384


def area_of(address: str) -> Area:
    """Parse an A1 address. Whole rows or columns count as the whole sheet."""
    corners = [
        (int(row), sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))))
        for letters, row in re.findall(r"([A-Z]+)\$?(\d+)", address)
    ]
    if not corners:
        return Area(1, 1, LAST_ROW, _LAST_COLUMN)
    return Area(*corners[0], *corners[-1])


def as_rows(content: Any) -> list[list[Any]]:
    """Turn a range's content into rows. Excel gives one cell bare and, on macOS, one row flat."""
    if not isinstance(content, list | tuple):
        return [[content]]
    return [list(row) for row in content] if isinstance(content[0], list | tuple) else [list(content)]


def _values_on_mac(cells: xw.Range) -> list[list[Any]]:
    """Find errors by their text, since they read as empty, and xlwings' err_to_str raises for more than one row."""
    rows: list[list[Any]] = cells.options(ndim=2).value
    for row, texts in zip(rows, as_rows(cells.api.string_value.get()), strict=False):
        for column, text in enumerate(texts):
            if row[column] is None and str(text).startswith("#"):
                row[column] = text
    return rows


def values_of(cells: xw.Range) -> list[list[Any]]:
    """Return a range's values as rows, with errors as Excel shows them or as COM's codes."""
    if sys.platform == "darwin":
        return _values_on_mac(cells)
    # COM gives a cell with a currency format as a Decimal.
    rows = cells.options(ndim=2, err_to_str=True).value
    return [[float(cell) if isinstance(cell, Decimal) else cell for cell in row] for row in rows]


def number_formats(sheet: xw.Sheet, column: int, rows: Sequence[int]) -> list[str]:
    """Return the cells' number formats: in one call where they are alike, and otherwise by halving the rows."""
    number_format = sheet.range(Area(rows[0], column, rows[-1], column).address).number_format
    if number_format is not None or len(rows) == 1:
        return [number_format or ""] * len(rows)
    half = len(rows) // 2
    return number_formats(sheet, column, rows[:half]) + number_formats(sheet, column, rows[half:])
