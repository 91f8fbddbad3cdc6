"""As much of Excel's COM object model as the add-in uses, over live LibreOffice documents.

xlwings' own Windows engine runs on top of it. Anything else that it asks for raises, and each use is counted.
"""

import datetime as dt
import re
from pathlib import Path
from types import SimpleNamespace

from openpyxl.utils import get_column_letter, range_boundaries

from tests.addin.pywin32_stub import RANGE_IID, ComError

WHOLE_SHEET = [1, 1, 1_048_576, 16_384]
AUTOMATIC = -4105
ERROR_CODES = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#NAME?": -2146826259, "#REF!": -2146826265}
ERROR_CODES["#VALUE!"] = -2146826273
_MACROS = (Path(__file__).parents[2] / "workbook/addin/vba/Macros.bas").read_text("utf-8")


class Com:
    """COM's members are those with a capital."""

    calls = 0

    def __getattribute__(self, name):
        Com.calls += name[0].isupper()
        return super().__getattribute__(name)

    def __setattr__(self, name, value):
        if name[0].isupper():
            Com.calls += 1
            assert hasattr(type(self), name), name
        super().__setattr__(name, value)


class Collection(Com):
    def __init__(self, items, **members):
        self.items = items
        vars(self).update(members)

    def __iter__(self):
        return iter(self.items())

    def __call__(self, key):
        if isinstance(key, int):
            return self.items()[key - 1]
        for item in self.items():
            if item.name.lower() == key.lower():
                return item
        raise ComError(key)

    @property
    def Count(self):
        return len(self.items())


class Application(Com):
    Hwnd = 7
    ScreenUpdating = EnableEvents = True
    Calculation = AUTOMATIC

    def __init__(self, office):
        self.office, self.books, self.status, self.shown, self.ran = office, [], [False], None, []

    StatusBar = property(lambda self: self.status[-1], lambda self, text: self.status.append(text))

    @property
    def Workbooks(self):
        return Collection(lambda: self.books, Open=lambda path, *_: self.open(path))

    def open(self, path, name=None):
        book = Workbook(self, name or Path(path).name)
        self.office("open", str(path), book.name)
        self.books.append(book)
        return book

    def Run(self, macro, *arguments):
        """Stands in for Macros.bas, whose own code runs in test_vba.py."""
        name = macro.removeprefix("'acpp-xl.xlam'!")
        declared = re.search(rf"Public (?:Sub|Function) {name}\((.*?)\)", _MACROS, re.DOTALL)
        kinds = {"String": str, "Long": int, "Boolean": bool}
        assert [type(given) for given in arguments] == [kinds[kind] for kind in re.findall(r"As (\w+)", declared[1])]
        self.ran.append((name, *arguments))
        match name, *arguments:
            case "AcppUses1904", book:
                return self.office("uses_1904", book)
            case "AcppObstacle", book:
                return "protected" if self.office("is_protected", book) else "nothing"
            case "AcppIsProtected", book, sheet:
                return self.office("is_protected", book, sheet)
            case "AcppLastCell", book, sheet:
                return Range(Worksheet(self.Workbooks(book), sheet), self.office("used", book, sheet)).Address
            case "AcppEnter", book, sheet, cell, formula:
                Worksheet(self.Workbooks(book), sheet).Range(cell).Formula = formula
            case "AcppEnterAndKeep", book, sheet, area:
                cells = Worksheet(self.Workbooks(book), sheet).Range(area)
                cells.Formula = cells.Value
                Range(cells.sheet, [at + place % 2 for place, at in enumerate(cells.area)]).Value = cells.Value
            case "AcppShow", _, sheet:
                self.shown = sheet
            case "AcppOpenCopy", path:
                self.open(path, f"{Path(path).stem}{len(self.books)}")
        return None


class Workbook(Com):
    def __init__(self, application, name):
        self.application, self.name = application, name

    def ask(self, method, *arguments):
        return self.application.office(method, self.name, *arguments)

    Name = property(lambda self: self.name)
    Application = property(lambda self: self.application)
    Date1904 = property(lambda self: self.ask("uses_1904"))
    Worksheets = property(lambda self: Collection(lambda: [Worksheet(self, name) for name in self.ask("sheets")]))
    Names = property(lambda self: Names(self))

    def Close(self, SaveChanges):
        self.ask("close")
        self.application.books.remove(self)


class Names(Com):
    def __init__(self, book):
        self.book = book

    def __call__(self, name):
        if self.book.ask("name", name) is None:
            raise ComError(name)
        return Name(self.book, name)

    def Add(self, name, refers_to):
        self.book.ask("name", name, refers_to)
        return Name(self.book, name)


class Name(Com):
    def __init__(self, book, name):
        self.book, self.name = book, name

    RefersTo = property(
        lambda self: self.book.ask("name", self.name), lambda self, to: Names(self.book).Add(self.name, to)
    )


class Worksheet(Com):
    def __init__(self, book, name):
        self.book, self.name = book, name

    def ask(self, method, *arguments):
        return self.book.ask(method, self.name, *arguments)

    def rename(self, name):
        self.ask("sheet_property", "Name", name)
        self.name = name

    Name = property(lambda self: self.name, rename)
    Parent = property(lambda self: self.book)
    Cells = property(lambda self: Range(self, WHOLE_SHEET))
    Visible = property(
        lambda self: -self.ask("sheet_property", "IsVisible"),
        lambda self, visible: self.ask("sheet_property", "IsVisible", visible),
    )

    @property
    def UsedRange(self):
        formatted = self.name in getattr(self.book, "formatted_to_the_end", ())
        return Range(self, WHOLE_SHEET if formatted else self.ask("used"))

    def Range(self, first, second=None):
        if second is not None:
            return Range(self, [*first.area[:2], *second.area[2:]])
        left, top, right, bottom = range_boundaries(first)
        return Range(self, [top, left, bottom, right])

    def Copy(self, Before, After):
        position = After.book.ask("sheets").index(After.name) + 1
        self.ask("copy_sheet", After.book.name, position)


class Range(Com):
    read = None  # a test may put a list here, to see whose values are asked for
    _oleobj_ = SimpleNamespace(
        GetTypeInfo=lambda: SimpleNamespace(GetTypeAttr=lambda: SimpleNamespace(iid=RANGE_IID)),
    )

    def __init__(self, sheet, area):
        self.sheet, self.area = sheet, area

    def __call__(self, row, column):
        return Range(self.sheet, [self.area[0] + row - 1, self.area[1] + column - 1] * 2)

    Worksheet = property(lambda self: self.sheet)
    Row = property(lambda self: self.area[0])
    Column = property(lambda self: self.area[1])
    Rows = property(lambda self: SimpleNamespace(Count=self.area[2] - self.area[0] + 1))
    Columns = property(lambda self: SimpleNamespace(Count=self.area[3] - self.area[1] + 1))
    Count = property(lambda self: self.Rows.Count * self.Columns.Count)
    NumberFormat = property(lambda self: self.sheet.ask("number_format", self.area))
    MergeCells = property(lambda self: None if self.sheet.ask("merged", self.area)[1] else False)
    MergeArea = property(lambda self: Range(self.sheet, self.sheet.ask("merged", self.area)[0]))

    @property
    def Address(self):
        corners = (f"${get_column_letter(self.area[at + 1])}${self.area[at]}" for at in (0, 2))
        return ":".join(dict.fromkeys(corners))

    def _as_com(self, rows):
        return rows[0][0] if self.area[:2] == self.area[2:] else tuple(map(tuple, rows))

    def _value(self, cell):
        if not isinstance(cell, dict):
            return None if cell == "" else cell
        if "error" in cell:
            return ERROR_CODES[cell["error"]]
        return self.epoch + dt.timedelta(seconds=round(cell["date"] * 86_400))

    def _values(self):
        if Range.read is not None:
            Range.read.append((self.sheet.name, self.area))
        start = (1904, 1, 1) if self.sheet.book.ask("uses_1904") else (1899, 12, 30)
        self.epoch = dt.datetime(*start, tzinfo=dt.UTC)
        return self._as_com([[self._value(cell) for cell in row] for row in self.sheet.ask("values", self.area)])

    def _enter(self, value):
        self.sheet.ask("enter", self.area, value if isinstance(value, list | tuple) else [[value]])

    Value = property(_values, _enter)
    Formula = property(lambda self: self._as_com(self.sheet.ask("formulas", self.area)), _enter)

    def Clear(self):
        assert self.area == WHOLE_SHEET
        self.sheet.ask("clear")

    def Copy(self, Destination):
        assert (self.area, Destination.area) == (WHOLE_SHEET, [1, 1, 1, 1])
        self.sheet.ask("copy_cells", Destination.sheet.book.name, Destination.sheet.name)
