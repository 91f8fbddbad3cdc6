"""office_server.Office without LibreOffice, for tests that press a button thousands of times. It calculates nothing.

A sheet has an identity, as in Excel, so a test can tell a sheet that was put back from a new one of the same name,
to which no formula of the planner's would point.
"""

import datetime as dt
import io
import itertools
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import openpyxl
from openpyxl.utils.datetime import to_excel

from tests.addin.pywin32_stub import ComError

_identities = itertools.count()


@dataclass
class Sheet:
    Name: str
    cells: dict = field(default_factory=dict)  # by row and column; replaced on each change, so copies may share it
    IsVisible: bool = True
    identity: int = field(default_factory=lambda: next(_identities))


@dataclass
class Document:
    sheets: list
    names: dict  # each with its sheet's identity and its address

    def copy(self):
        return Document([replace(sheet) for sheet in self.sheets], dict(self.names))


def _as_stored(value):
    if isinstance(value, dt.date):
        return {"date": float(to_excel(value))}
    if isinstance(value, dt.time | dt.timedelta):
        return float(to_excel(value))
    return value if isinstance(value, str) else float(value)


@lru_cache(8)
def _load(content):
    book, sheets, names = openpyxl.load_workbook(io.BytesIO(content)), {}, {}
    for sheet in book:
        cells = {(c.row, c.column): _as_stored(c.value) for row in sheet.rows for c in row if c.value is not None}
        sheets[sheet.title] = Sheet(sheet.title, cells, sheet.sheet_state == "visible")
    for name, defined in book.defined_names.items():
        names.update((name, (sheets[title].identity, address)) for title, address in defined.destinations)
    return Document(list(sheets.values()), names)


class MemoryOffice:
    def __init__(self):
        self.books = {}

    def __call__(self, method, *arguments):
        try:
            return getattr(self, method)(*arguments)
        except (KeyError, StopIteration) as error:
            raise ComError(f"{method}{arguments}: {error!r}") from None

    def _sheet(self, book, sheet):
        return next(each for each in self.books[book].sheets if each.Name == sheet)

    def _insert(self, book, sheet, position=None):
        sheets = self.books[book].sheets
        if sheet.Name in self.sheets(book):
            raise KeyError(sheet.Name)
        sheets.insert(len(sheets) if position is None else position, sheet)

    def open(self, path, book):
        self.books[book] = _load(Path(path).read_bytes()).copy()

    def close(self, book):
        del self.books[book]

    def sheets(self, book):
        return [sheet.Name for sheet in self.books[book].sheets]

    def add_sheet(self, book, sheet):
        self._insert(book, Sheet(sheet))

    def remove_sheet(self, book, sheet):
        self.books[book].sheets.remove(self._sheet(book, sheet))

    def sheet_property(self, book, sheet, name, *value):
        if name == "Name" and value and value[0] != sheet and value[0] in self.sheets(book):
            raise KeyError(value)
        return setattr(self._sheet(book, sheet), name, *value) if value else getattr(self._sheet(book, sheet), name)

    def is_protected(self, book, sheet=None):
        return not (self._sheet(book, sheet) if sheet else self.books[book])

    uses_1904 = is_protected

    def show_rows(self, book, sheet, rows):
        self._sheet(book, sheet)

    def comments(self, book, sheet):
        return []

    colours = comments

    def number_format(self, book, sheet, area):
        return "General"

    def merged(self, book, sheet, area):
        return area, False

    def used(self, book, sheet):
        rows, columns = zip(*self._sheet(book, sheet).cells or [(1, 1)], strict=True)
        return [min(rows), min(columns), max(rows), max(columns)]

    def _rows(self, book, sheet, area):
        cells, (top, left, bottom, right) = self._sheet(book, sheet).cells, area
        return [[cells.get((row, column), "") for column in range(left, right + 1)] for row in range(top, bottom + 1)]

    values = _rows

    def formulas(self, book, sheet, area):
        rows = self._rows(book, sheet, area)
        return [[str(cell["date"] if isinstance(cell, dict) else cell) for cell in row] for row in rows]

    def enter(self, book, sheet, area, rows):
        target = self._sheet(book, sheet)
        typed = {(r, c): _as_stored(v) for r, row in enumerate(rows, area[0]) for c, v in enumerate(row, area[1])}
        target.cells = {at: value for at, value in (target.cells | typed).items() if value != ""}

    def clear(self, book, sheet):
        self._sheet(book, sheet).cells = {}

    def copy_sheet(self, source, sheet, book, position):
        self._insert(book, Sheet(sheet, self._sheet(source, sheet).cells), position)

    def duplicate(self, book, sheet, name):
        self._insert(book, Sheet(name, self._sheet(book, sheet).cells))

    def copy_cells(self, source, source_sheet, book, sheet):
        target = self._sheet(book, sheet)
        target.cells = target.cells | self._sheet(source, source_sheet).cells

    def copy_within(self, book, source, sheet):
        self.copy_cells(book, source, book, sheet)

    def remove_name(self, book, name):
        del self.books[book].names[name]

    def name(self, book, name, refers_to=None):
        document = self.books[book]
        if refers_to:
            sheet, _, address = refers_to[1:].rpartition("!")
            document.names[name] = self._sheet(book, sheet.strip("'")).identity, address
        if name not in document.names:
            return None
        identity, address = document.names[name]
        sheet = next((f"'{each.Name}'" for each in document.sheets if each.identity == identity), "#REF")
        return f"={sheet}!{address}"
