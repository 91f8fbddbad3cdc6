"""A layout's cells as worksheet XML. A month has 200,000 of them, too many for openpyxl's cell objects."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Callable, Iterator
from itertools import pairwise, zip_longest

from acpp_xl.model.problems import column_letters
from acpp_xl.reports.layout import MOST_CHARACTERS, Link, Sheet, Style, Value

MOST_LINKS = 65_530
_FIRST_SOUND_DATE = dt.datetime(1900, 3, 1)  # Excel's calendar is wrong before this
# What XML cannot hold, and text that would read as Excel's escape for it.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"})


def _escaped(text: str) -> str:
    if len(text) > MOST_CHARACTERS // 2:  # Excel counts UTF-16 units
        text = text.encode("utf-16-le", "replace")[: 2 * MOST_CHARACTERS].decode("utf-16-le", "ignore")
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text).translate(_ENTITIES)


class Strings(dict[str, int]):
    """The workbook's shared strings, each with its number."""

    def __missing__(self, text: str) -> int:
        self[text] = number = len(self)
        return number

    def xml(self) -> str:
        items = "".join(f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in self)
        return (
            '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
            f'<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">{items}</sst>'
        )


def _content(value: Value, strings: Strings, epoch: dt.datetime) -> str:
    """All of a cell's XML that follows its address and style."""
    if isinstance(value, Link):
        value = value.text
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v></c>'
    if isinstance(value, dt.date):
        moment = value.replace(tzinfo=None) if isinstance(value, dt.datetime) else dt.datetime(*value.timetuple()[:3])
        value = (
            (moment - epoch) / dt.timedelta(days=1) if moment >= max(epoch, _FIRST_SOUND_DATE) else value.isoformat()
        )
    if isinstance(value, int | float) and math.isfinite(value):
        return f"><v>{value}</v></c>".replace(".0<", "<")
    return "/>" if value in (None, "") else f' t="s"><v>{strings[str(value)]}</v></c>'


def _bands(sheet: Sheet, width: int) -> Iterator[tuple[range, list[Style]]]:
    """The runs of rows that are styled alike, with the style of each column."""
    edges = {1, len(sheet.rows) + 1} | {edge for area, _ in sheet.styles for edge in (area.top, area.bottom + 1)}
    for top, end in pairwise(sorted(edges)):
        styles = [sheet.column_styles.get(column, Style()) for column in range(1, width + 1)]
        for area, style in sheet.styles:
            if area.top <= top <= area.bottom:
                below = styles[area.left - 1 : area.right]
                laid = {under: style.over(under) for under in set(below)}
                styles[area.left - 1 : area.right] = [laid[under] for under in below]
        yield range(top, end), styles


def _shows_when_empty(style: Style) -> bool:
    return bool(style.fill or style.line or style.align == "centerContinuous")


def sheet_data(sheet: Sheet, strings: Strings, style_number: Callable[[Style], int], epoch: dt.datetime) -> str:
    width = max([sheet.width, *(area.right for area, _ in sheet.styles)])
    starts = [f'<c r="{column_letters(column)}' for column in range(1, width + 1)]
    # One cache for each type, since True, 1 and 1.0 are one key.
    contents: dict[type, dict[Value, str]] = {}
    parts = ["<sheetData>"]
    for numbers, styles in _bands(sheet, width):
        columns = [
            (start, f'" s="{style_number(style)}"', _shows_when_empty(style))
            for start, style in zip(starts, styles, strict=True)
        ]
        for number in numbers:
            height, row = sheet.heights.get(number), str(number)
            parts.append(f'<row r="{row}" ht="{height}" customHeight="1">' if height else f'<row r="{row}">')
            cells = []
            for (start, style, shows), value in zip_longest(columns, sheet.rows[number - 1]):
                if value is None and not shows:
                    continue
                try:
                    content = contents[type(value)][value]
                except KeyError:
                    content = contents.setdefault(type(value), {})[value] = _content(value, strings, epoch)
                cells.append(f"{start}{row}{style}{content}")
            parts.append("".join(cells) + "</row>")
    return "".join(parts) + "</sheetData>"


def hyperlinks(sheet: Sheet) -> str:
    """Past Excel's limit, a link keeps only its text."""
    links = [
        f'<hyperlink ref="{column_letters(column)}{number}" location="{_escaped(value.target)}"/>'
        for number, row in enumerate(sheet.rows, start=1)
        if Link in map(type, row)
        for column, value in enumerate(row, start=1)
        if isinstance(value, Link)
    ]
    return f"<hyperlinks>{''.join(links[:MOST_LINKS])}</hyperlinks>" if links else ""
