"""As much of Excel's COM object model as the add-in uses, over live LibreOffice documents.

xlwings' own Windows engine runs on top of it. The objects are late-bound, so whatever only pywin32's generated wrappers
have, such as CLSID or GetAddress, raises like anything else that is not here. Each use by xlwings is counted, and may
be made to fail.
"""

import datetime as dt
import re
import sys
from collections import defaultdict
from pathlib import Path
from types import MethodType, SimpleNamespace

from openpyxl.utils import get_column_letter, range_boundaries

from tests.addin.pywin32_stub import RANGE_IID, ComError, LateBound

WHOLE_SHEET = [1, 1, 1_048_576, 16_384]
AUTOMATIC = -4105
ERROR_CODES = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#NAME?": -2146826259, "#REF!": -2146826265}
ERROR_CODES |= {"#VALUE!": -2146826273, "#SPILL!": -2146826243, "#CALC!": -2146826238}
REJECTED, RETRY_LATER, IGNORED = (code - 2**32 for code in (0x80010001, 0x8001010A, 0x800AC472))
_VBA = Path(__file__).parents[2] / "workbook/addin/vba"
_MACROS = "".join((_VBA / name).read_text("utf-8") for name in ("Macros.bas", "Backups.bas"))
_SIGNATURES = {
    name: [{"String": str, "Long": int, "Boolean": bool}[kind] for kind in re.findall(r"As (\w+)", declared)]
    for name, declared in re.findall(r"Public (?:Sub|Function) (\w+)\(([^)]*)\)", _MACROS)
    if "As Object" not in declared
}
_HANDLED = set(re.findall(r"(\w+) = AcppOutcome\(", _MACROS))  # these return their errors


def _look_up(_, name):
    """What xlwings asks of a member that pywin32 has reported missing."""
    if error := Com.lookup_error:
        Com.lookup_error = None
        raise error
    raise ComError(f"Excel's model has no {name}")


def _use(member, act):
    """One call into Excel. What the model or a test does by itself is none."""
    if not sys._getframe(2).f_code.co_filename.endswith("_xlwindows.py"):
        return act()
    Com.calls += 1
    return Com.fault(member, act) if Com.fault else act()


def turn_away(member, code, *, carried=False, at_lookup=False):
    """Raise as pywin32 does when Excel is busy. It hides the code where it was asking for a name or an enumerator."""
    error = ComError("busy", scode=code) if carried else ComError("busy", scode=None, hresult=code)
    if member == "_NewEnum":
        raise TypeError("This object does not support enumeration")
    if at_lookup and member != "Item" and not member.endswith("()"):
        Com.lookup_error = None if member.endswith("=") else error
        raise AttributeError(member)
    raise error


class Com(LateBound):
    """COM's members are those with a capital."""

    calls = 0
    fault = None  # a test may put a function here, which gets each use ("Name", "Name=" or "Copy()") and its action
    lookup_error = None
    _oleobj_ = SimpleNamespace(GetIDsOfNames=_look_up)

    def __getattribute__(self, name):
        get = super().__getattribute__
        if not name[0].isupper():
            return get(name)
        if callable(getattr(type(self), name, None)):
            return MethodType(lambda _, *given, **named: _use(f"{name}()", lambda: get(name)(*given, **named)), self)
        return _use(name, lambda: get(name))

    def __setattr__(self, name, value):
        put = super().__setattr__
        if not name[0].isupper():
            return put(name, value)
        assert hasattr(type(self), name), name
        return _use(f"{name}=", lambda: put(name, value))


class Collection(Com):
    def __init__(self, items):
        self.items = items

    def __iter__(self):
        return _use("_NewEnum", lambda: iter(self.items()))

    def __call__(self, key):
        return _use("Item", lambda: self.item(key))

    def item(self, key):
        if isinstance(key, int):
            return self.items()[key - 1]
        for item in self.items():
            if item.name.lower() == key.lower():
                return item
        raise ComError(key)

    @property
    def Count(self):
        return len(self.items())


class Workbooks(Collection):
    def __init__(self, application):
        super().__init__(lambda: application.books)
        self.application = application

    def Open(self, path, *_):
        return self.application.open(path)


class Application(Com):
    Hwnd = 7
    ScreenUpdating = EnableEvents = True
    Calculation = AUTOMATIC

    def __init__(self, office):
        self.office, self.books, self.status, self.shown, self.ran = office, [], [False], None, []

    StatusBar = property(lambda self: self.status[-1], lambda self, text: self.status.append(text))

    @property
    def Workbooks(self):
        return Workbooks(self)

    def open(self, path, name=None):
        book = Workbook(self, name or Path(path).name)
        book.folder = "" if name else str(Path(path).parent)
        self.office("open", str(path), book.name)
        self.books.append(book)
        return book

    def named(self, name):
        return next(book for book in self.books if book.name == name)

    def Run(self, macro, *arguments):
        """Stands in for the macros, whose own code runs in test_vba.py."""
        name = macro.removeprefix("'acpp-xl.xlam'!")
        assert [type(given) for given in arguments] == _SIGNATURES[name]
        assert all(0 < len(given) < 256 for given in arguments if isinstance(given, str))  # as AppleScript needs
        self.ran.append((name, *arguments))
        try:
            reply = self.macro(name, arguments)
        except ComError as error:
            if name not in _HANDLED:
                raise
            return f"1004 {error}"
        return "done" if name in _HANDLED else reply

    def macro(self, name, arguments):
        if step := getattr(Workbook, f"macro_{name}", None):
            return step(self.named(arguments[0]), *arguments[1:])
        match name, *arguments:
            case "AcppAsk", prompt, _, offered:
                return "=" + self.input_box(prompt, offered)
            case "AcppUses1904", book:
                return self.office("uses_1904", book)
            case "AcppObstacle", book:
                return "protected" if self.office("is_protected", book) else "nothing"
            case "AcppIsProtected", book, sheet:
                return self.office("is_protected", book, sheet)
            case "AcppRefersTo", book, defined:
                return self.office("name", book, defined) or "nothing"
            case "AcppIsMarked", book, sheet, colours:
                typed = Range(Worksheet(self.named(book), sheet), self.office("used", book, sheet)).formulas()
                foreign = set(self.office("colours", book, sheet)) - set(colours.split(","))
                formulas = [text for row in typed for text in row if text.startswith("=")]
                return bool(self.office("comments", book, sheet) or foreign or formulas)
            case "AcppLastCell", book, sheet:
                return Worksheet(self.named(book), sheet).last_typed_cell()
            case "AcppSpills", book, sheet, start:
                areas = (
                    Range(None, area).address().replace("$", "") for area, _ in self.named(book).spills[sheet].values()
                )
                return "".join([*(f"{area}," for area in areas), "."])[start : start + 250]
            case "AcppEnter", book, sheet, cell, formula:
                Worksheet(self.named(book), sheet).at(cell).enter(formula)
            case "AcppEnterAndKeep", book, sheet, area:
                cells = Worksheet(self.named(book), sheet).at(area)
                cells.enter(cells.values())
                Range(cells.sheet, [at + place % 2 for place, at in enumerate(cells.area)]).enter(cells.values())
            case "AcppShow", _, sheet:
                self.shown = sheet
                self.office("sheet_property", arguments[0], sheet, "IsVisible", True)
            case "AcppOpenCopy", path:
                self.open(path, f"{Path(path).stem}{len(self.books)}")
        return None


class Workbook(Com):
    def __init__(self, application, name):
        self.application, self.name = application, name
        self.spills = defaultdict(dict)  # by sheet and first cell: the area and its formula

    def ask(self, method, *arguments):
        return self.application.office(method, self.name, *arguments)

    Name = property(lambda self: self.name)
    Application = property(lambda self: self.application)
    Date1904 = property(lambda self: self.ask("uses_1904"))
    Worksheets = property(lambda self: Collection(lambda: [Worksheet(self, name) for name in self.ask("sheets")]))
    Names = property(lambda self: Names(self))

    def macro_AcppAddSheet(self, sheet, hidden):
        self.ask("add_sheet", sheet)
        self.ask("sheet_property", sheet, "IsVisible", not hidden)

    def macro_AcppUnhide(self, sheet, rows):
        self.ask("sheet_property", sheet, "IsVisible", True)
        self.ask("show_rows", sheet, [int(row) for row in rows.split(",")[1:]])

    def macro_AcppCopyCells(self, sheet, onto, with_charts):
        self.ask("copy_within", sheet, onto)
        self.spills[onto] = dict(self.spills[sheet])

    def macro_AcppCopySheet(self, sheet, name):
        self.ask("duplicate", sheet, name)
        self.spills[name] = dict(self.spills[sheet])

    def macro_AcppDeleteSheet(self, sheet):
        self.ask("remove_sheet", sheet)
        self.spills.pop(sheet, None)

    def macro_AcppFolderOf(self):
        return f"={self.folder}"

    def ExportAsFixedFormat(self, Type, Filename, Quality, IncludeDocProperties, IgnorePrintAreas, OpenAfterPublish):
        assert (Type, OpenAfterPublish) == (0, False)
        self.ask("save", Filename, "calc_pdf_Export")

    def Close(self, SaveChanges):
        self.ask("close")
        self.application.books.remove(self)


class Names(Com):
    def __init__(self, book):
        self.book = book

    def __call__(self, name):
        return _use("Item", lambda: self.item(name))

    def item(self, name):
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

    def Delete(self):
        self.book.ask("remove_name", self.name)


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
        return self.at(first)

    def at(self, address):
        left, top, right, bottom = range_boundaries(address)
        return Range(self, [top or 1, left or 1, bottom or WHOLE_SHEET[2], right or WHOLE_SHEET[3]])

    def last_typed_cell(self):
        """As Find gives it when it looks in formulas."""
        rows = Range(self, [1, 1, *self.ask("used")[2:]]).formulas()
        typed = [(down, across) for down, row in enumerate(rows, 1) for across, text in enumerate(row, 1) if text]
        return Range(self, [*map(max, zip((1, 1), *typed, strict=True))] * 2).address()

    def Copy(self, Before, After):
        position = After.book.ask("sheets").index(After.name) + 1
        self.ask("copy_sheet", After.book.name, position)


class Range(Com):
    read = None  # a test may put a list here, to see whose values are asked for
    _oleobj_ = SimpleNamespace(
        GetIDsOfNames=_look_up,
        GetTypeInfo=lambda: SimpleNamespace(GetTypeAttr=lambda: SimpleNamespace(iid=RANGE_IID)),
    )

    def __init__(self, sheet, area):
        self.sheet, self.area = sheet, area

    def __call__(self, row, column):
        return Range(self.sheet, [self.area[0] + row - 1, self.area[1] + column - 1] * 2)

    Worksheet = property(lambda self: self.sheet)
    Row = property(lambda self: self.area[0])
    Column = property(lambda self: self.area[1])
    Rows = property(lambda self: Collection(lambda: range(self.area[0], self.area[2] + 1)))
    Columns = property(lambda self: Collection(lambda: range(self.area[1], self.area[3] + 1)))
    NumberFormat = property(lambda self: self.sheet.ask("number_format", self.area))
    MergeCells = property(lambda self: None if self.sheet.ask("merged", self.area)[1] else False)
    MergeArea = property(lambda self: Range(self.sheet, self.sheet.ask("merged", self.area)[0]))

    def address(self):
        top, left, bottom, right = self.area
        if (left, right) == (1, WHOLE_SHEET[3]):
            return f"${top}:${bottom}"
        if (top, bottom) == (1, WHOLE_SHEET[2]):
            return f"${get_column_letter(left)}:${get_column_letter(right)}"
        return ":".join(dict.fromkeys([f"${get_column_letter(left)}${top}", f"${get_column_letter(right)}${bottom}"]))

    Address = property(address)

    @property
    def Count(self):
        if (count := (self.area[2] - self.area[0] + 1) * (self.area[3] - self.area[1] + 1)) >= 2**31:
            raise ComError("Overflow")
        return count

    def _as_com(self, rows):
        return rows[0][0] if self.area[:2] == self.area[2:] else tuple(map(tuple, rows))

    def _value(self, cell):
        if not isinstance(cell, dict):
            return None if cell == "" else cell
        if "error" in cell:
            return ERROR_CODES[cell["error"]]
        return self.epoch + dt.timedelta(seconds=round(cell["date"] * 86_400))

    def values(self):
        if Range.read is not None:
            Range.read.append((self.sheet.name, self.area))
        start = (1904, 1, 1) if self.sheet.book.ask("uses_1904") else (1899, 12, 30)
        self.epoch = dt.datetime(*start, tzinfo=dt.UTC)
        return self._as_com([[self._value(cell) for cell in row] for row in self.sheet.ask("values", self.area)])

    def enter(self, value):
        self.sheet.ask("enter", self.area, value if isinstance(value, list | tuple) else [[value]])

    def formulas(self):
        """A spill's formula is in its first cell, and its other cells have none."""
        rows = self.sheet.ask("formulas", self.area)
        for (top, left, bottom, right), formula in self.sheet.book.spills[self.sheet.name].values():
            for row in range(max(top, self.area[0]), min(bottom, self.area[2]) + 1):
                for column in range(max(left, self.area[1]), min(right, self.area[3]) + 1):
                    rows[row - self.area[0]][column - self.area[1]] = formula if (row, column) == (top, left) else ""
        return rows

    def spill(self, formula, rows):
        """Show `rows` from this cell on, as the result of a formula that LibreOffice cannot calculate."""
        top, left = self.area[:2]
        area = [top, left, top + len(rows) - 1, left + len(rows[0]) - 1]
        Range(self.sheet, area).enter(rows)
        self.sheet.book.spills[self.sheet.name][top, left] = area, formula

    Value = property(values, enter)
    Formula = property(lambda self: self._as_com(self.formulas()), enter)

    def Clear(self):
        assert self.area == WHOLE_SHEET
        self.sheet.ask("clear")
        self.sheet.book.spills.pop(self.sheet.name, None)

    def Copy(self, Destination):
        assert (self.area, Destination.area) == (WHOLE_SHEET, [1, 1, 1, 1])
        self.sheet.ask("copy_cells", Destination.sheet.book.name, Destination.sheet.name)
