"""Write a layout's cells as worksheet XML. `workbook_bytes` says why no library does this."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain, pairwise, repeat

from acpp_xl.model.problems import column_letters
from acpp_xl.reports.layout.sheet import MOST_CHARACTERS, Area, Link, SheetLayout, Style, Value

MOST_LINKS = 65_530
_FIRST_RELIABLE_DATE = dt.datetime(1900, 3, 1)  # Excel's calendar is wrong before this
# What XML cannot hold, and text that would read as Excel's escape for it.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"})


def _escaped(text: str) -> str:
    """Escape text for XML, cut to what a cell can hold."""
    if len(text) > MOST_CHARACTERS // 2:  # Excel counts UTF-16 units
        text = text.encode("utf-16-le", "replace")[: 2 * MOST_CHARACTERS].decode("utf-16-le", "ignore")
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text).translate(_ENTITIES)


class SharedStrings(dict[str, int]):
    """The workbook's shared strings, each with its number."""

    def __missing__(self, text: str) -> int:
        self[text] = number = len(self)
        return number

    def xml(self) -> str:
        """Return the workbook's sharedStrings part."""
        items = "".join(f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in self)
        return (
            '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
            f'<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">{items}</sst>'
        )


def _content(value: Value, strings: SharedStrings, epoch: dt.datetime) -> str:
    """Return all of a cell's XML that follows its address and style."""
    if isinstance(value, Link):
        value = value.text
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v></c>'
    if isinstance(value, dt.date):
        moment = value.replace(tzinfo=None) if isinstance(value, dt.datetime) else dt.datetime(*value.timetuple()[:3])
        in_excels_calendar = moment >= max(epoch, _FIRST_RELIABLE_DATE)
        value = (moment - epoch) / dt.timedelta(days=1) if in_excels_calendar else value.isoformat()
    if isinstance(value, int | float) and math.isfinite(value):
        return f"><v>{str(value).removesuffix('.0')}</v></c>"
    return "/>" if value == "" else f' t="s"><v>{strings[str(value)]}</v></c>'


class StyleTable:
    """A numbering of distinct styles that remembers combinations, so that styling a cell is one look-up.

    `register` adds a style to the workbook and gives its index there.
    """

    def __init__(self, register: Callable[[Style], int]) -> None:
        self._register = register
        self._styles = [Style()]
        self._numbers = {Style(): 0}
        self._combined: defaultdict[Style, dict[int, int]] = defaultdict(dict)
        self._attributes: dict[int, tuple[str, bool]] = {}

    def apply(self, style: Style, numbers: list[int], left: int, right: int) -> None:
        """Put a style over columns `left` to `right` of a row. `numbers` holds the row's style numbers."""
        combined = self._combined[style]
        for index in range(left - 1, right):
            under = numbers[index]
            if under not in combined:
                mixed = style.over(self._styles[under])
                if mixed not in self._numbers:
                    self._numbers[mixed] = len(self._styles)
                    self._styles.append(mixed)
                combined[under] = self._numbers[mixed]
            numbers[index] = combined[under]

    def attributes(self, numbers: list[int]) -> list[tuple[str, bool]]:
        """Return each style number's XML attribute, and whether the style is visible on an empty cell."""
        for number in sorted(set(numbers) - self._attributes.keys()):
            style = self._styles[number]
            shows = bool(style.fill or style.line or style.align == "centerContinuous")
            self._attributes[number] = f'" s="{self._register(style)}"', shows
        return [self._attributes[number] for number in numbers]


def _row_styles(sheet: SheetLayout, width: int, table: StyleTable) -> Iterator[list[tuple[str, bool]]]:
    """Yield each row's cell styles, as `StyleTable.attributes` gives them.

    Areas of several rows are few, so their styles are worked out once for each band of rows between their edges.
    Areas of one row may be as many as the legs, and go on top.
    """
    multi_row: list[tuple[Area, Style]] = []
    single_row: defaultdict[int, list[tuple[Area, Style]]] = defaultdict(list)
    for area, style in sheet.styles:
        if area.top == area.bottom:
            single_row[area.top].append((area, style))
        else:
            multi_row.append((area, style))
    edges = {1, len(sheet.rows) + 1} | {edge for area, _ in multi_row for edge in (area.top, area.bottom + 1)}
    for top, end in pairwise(sorted(edges)):
        band = [0] * width
        for column, style in sheet.column_styles.items():
            table.apply(style, band, column, column)
        for area, style in multi_row:
            if area.top <= top <= area.bottom:
                table.apply(style, band, area.left, area.right)
        plain = table.attributes(band)
        for row in range(top, end):
            own = band.copy()
            for area, style in single_row.get(row, ()):
                table.apply(style, own, area.left, area.right)
            yield table.attributes(own) if row in single_row else plain


def _row_tag(sheet: SheetLayout, row: int) -> str:
    """Return a row's opening tag, with its height and its place in the outline."""
    height = f' ht="{sheet.heights[row]}" customHeight="1"' if sheet.heights.get(row) else ""
    if row in sheet.folded:
        return f'<row r="{row}"{height} hidden="1" outlineLevel="1">'
    return f'<row r="{row}"{height} collapsed="1">' if row + 1 in sheet.folded else f'<row r="{row}"{height}>'


def sheet_data(sheet: SheetLayout, strings: SharedStrings, table: StyleTable, epoch: dt.datetime) -> str:
    """Return the sheetData element, with every row and cell. New texts and styles are added to the two tables."""
    width = max([sheet.width, *(area.right for area, _ in sheet.styles)])
    starts = [f'<c r="{column_letters(column)}' for column in range(1, width + 1)]
    # One cache for each type, since True, 1 and 1.0 are one key.
    contents: dict[type, dict[Value, str]] = {}
    parts = ["<sheetData>"]
    for number, (values, styles) in enumerate(zip(sheet.rows, _row_styles(sheet, width, table), strict=True), 1):
        row, cells = str(number), [_row_tag(sheet, number)]
        for start, (style, shows), value in zip(starts, styles, chain(values, repeat(None)), strict=False):
            if value is None:
                if shows:
                    cells.append(f"{start}{row}{style}/>")
                continue
            try:
                content = contents[type(value)][value]
            except KeyError:
                content = contents.setdefault(type(value), {})[value] = _content(value, strings, epoch)
            cells.append(f"{start}{row}{style}{content}")
        parts.append("".join(cells) + "</row>")
    return "".join(parts) + "</sheetData>"


def hyperlinks(sheet: SheetLayout) -> str:
    """Return the hyperlinks element, if the sheet has links. Past Excel's limit, a link keeps only its text."""
    links = [
        f'<hyperlink ref="{column_letters(column)}{number}" location="{_escaped(value.target)}"/>'
        for number, row in enumerate(sheet.rows, start=1)
        if Link in map(type, row)
        for column, value in enumerate(row, start=1)
        if isinstance(value, Link)
    ]
    return f"<hyperlinks>{''.join(links[:MOST_LINKS])}</hyperlinks>" if links else ""
