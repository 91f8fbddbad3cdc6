"""The self-test's own Excel: its scratch workbooks, and the ways to press, type and look in them."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import xlwings as xw

from acpp_xl.addin import xlwings_patches
from acpp_xl.addin.failures import RefusedError
from acpp_xl.addin.self_test.unattended import Request, press
from acpp_xl.addin.setup.locations import Computer
from acpp_xl.addin.workbook import macros
from acpp_xl.addin.workbook.live import LiveBook
from acpp_xl.addin.workbook.own_sheets import own_sheet
from acpp_xl.addin.workbook.ranges import values_of
from acpp_xl.model.rules.pairing_rules import METHODS
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reports.layout.sheet import Area, SheetLayout

PATIENCE_SECONDS = 300.0  # for a button on macOS, or a formula that is still solving
_POLL_SECONDS = 0.5
_FORMULA_CELL = "Z1"  # of the Start sheet, which is no input
_VBA_FAILED = "! "  # how Buttons.bas begins the status bar then
_BY_TRUST_CENTER = 2  # msoAutomationSecurityByUI

_DIFFERS = Text(
    "{what}: Excel has {found!r}, and the command line {wanted!r}.",
    "{what}: Excel tiene {found!r}, y la línea de comandos {wanted!r}.",
)
_SAID = Text("It said: {message}", "Mensaje: {message}")
_NO_REPLY = Text("The button's Python did not answer.", "El Python del botón no respondió.")
_CLOSE_EXCEL = Text(
    "Quit Excel first. On macOS a button cannot tell two of them apart.",
    "Cierre primero Excel. En macOS un botón no distingue entre dos.",
)


def expect(what: str, found: object, wanted: object) -> None:
    """Fail the step unless Excel has what the command line gives. Numbers may differ by rounding."""
    are_numbers = isinstance(found, int | float) and isinstance(wanted, int | float)
    if not (abs(found - wanted) < 1e-6 if are_numbers else found == wanted):  # type: ignore[operator]
        raise RefusedError(_DIFFERS.format(what=what, found=found, wanted=wanted))


def live(book: xw.Book) -> LiveBook:
    """Return a reader of the workbook as it is now."""
    return LiveBook(book, macros.uses_1904(book))


def schedule_in(book: xw.Book) -> Schedule:
    """Read a workbook's input, and all that it remembers."""
    now = live(book)
    return now.with_memory(now.schedule())


def named_cell(book: xw.Book, name: str) -> xw.Range:
    """Return the cell of a workbook's name."""
    sheet, _, address = str(book.names(name).refers_to).removeprefix("=").rpartition("!")
    return book.sheets(sheet.strip("'")).range(address)


def expect_sheet(book: xw.Book, layout: SheetLayout) -> None:
    """Compare the texts and whole numbers of one of our sheets with a layout.

    Its fractions may be CPU times, and a method may be named for being the fastest, so those are left out.
    """
    name = own_sheet(book, layout.key)
    expect(layout.key, name, layout.name)
    found = values_of(book.sheets(layout.name).range(Area(1, 1, len(layout.rows), layout.width).address))
    for row, cells in enumerate(layout.rows):
        for column, cell in enumerate(cells):
            if cell not in ("", *METHODS) and type(cell) in (str, int):
                expect(f"{name}!{Area.cell(row + 1, column + 1).address}", found[row][column], cell)


def _waiting() -> Iterator[None]:
    """Yield at once, and then after each pause until patience ends."""
    give_up = time.monotonic() + PATIENCE_SECONDS
    yield
    while time.monotonic() < give_up:
        time.sleep(_POLL_SECONDS)
        yield


class Session:
    """An Excel with the add-in, and a folder for its files. It closes only the workbooks that it has opened."""

    def __init__(self, app: xw.App, folder: Path) -> None:
        self.app, self.folder = app, folder
        self._books: list[xw.Book] = []
        self._numbers = count(1)

    def path(self, ending: str = ".xlsx") -> Path:
        """Return a new name in the folder, with the accent and the space that real names have."""
        return self.folder / f"Revisión {next(self._numbers)}{ending}"

    def open(self, path: Path) -> xw.Book:
        """Open a scratch workbook."""
        self._books.append(self.app.books.open(path))
        return self._books[-1]

    def press(self, book: xw.Book, tag: str, file: Path | None = None, *, stop: bool = False) -> None:
        """Press a button, wait for its end, and fail the step if it tells of a failure."""
        request = Request(book.name, str(self.path(".json")), str(file or ""), stop)
        request.leave()
        press(self.app, book.name, tag)
        for _ in _waiting():
            if (failures := request.failures()) is not None:
                break
            if (status := str(self.app.status_bar)).startswith(_VBA_FAILED):
                raise RefusedError(_SAID.format(message=status.removeprefix(_VBA_FAILED)))
            if sys.platform != "darwin":
                break
        if failures is None or failures:
            raise RefusedError(_SAID.format(message=failures[0]) if failures else _NO_REPLY)

    @contextmanager
    def opened_by(self, book: xw.Book, tag: str, file: Path | None = None) -> Iterator[xw.Book]:
        """Press a button that opens one new, unsaved workbook. Yield that, and then close it."""
        before = {each.name for each in self.app.books}
        self.press(book, tag, file)
        unsaved = [name for each in self.app.books if (name := each.name) not in before and "." not in name]
        expect("Workbooks", len(unsaved), 1)
        opened = self.app.books(unsaved[0])
        try:
            yield opened
        finally:
            opened.close()

    def calculate(self, book: xw.Book, formula: str) -> object:
        """Enter a formula and return its value. It is entered again while it gives #N/A, as it does while solving."""
        sheet = book.sheets[0]
        for _ in _waiting():
            macros.enter(book, sheet.name, _FORMULA_CELL, formula)
            if (value := values_of(sheet.range(_FORMULA_CELL))[0][0]) != "#N/A":
                break
        return value

    def close(self) -> None:
        """Close the scratch workbooks without saving."""
        Computer.here().self_test_request.unlink(missing_ok=True)
        for book in self._books:
            with suppress(Exception):  # Excel may be gone, and the report already says so
                book.close()


@contextmanager
def own_excel(computer: Computer) -> Iterator[xw.App]:
    """Start a new Excel with the add-in, and quit it unless the planner has opened a workbook in it meanwhile."""
    xlwings_patches.apply()
    xlwings_patches.wait_while_excel_is_busy()
    xlwings_patches.end_quietly()
    if computer.mac and len(xw.apps):
        raise RefusedError(_CLOSE_EXCEL)
    app = xw.App(visible=True, add_book=False)
    try:
        if computer.windows:
            # An Excel that a program starts loads nothing from XLSTART, and would run any macro whatever the policy.
            app.api.AutomationSecurity = _BY_TRUST_CENTER
            app.api.Workbooks.Open(str(computer.addin))
        yield app
    finally:
        with suppress(Exception):  # Excel may be gone, and the report already says so
            if computer.mac:
                if all("." not in book.name for book in app.books):  # it starts with an empty workbook
                    app.api.quit()  # xlwings' own way would not ask about unsaved work
            elif not len(app.books):
                app.api.Quit()  # xlwings' own way would also kill every Excel that has no window


def excel_version(app: xw.App) -> str:
    """Return Excel's version and, on Windows, its build, its bits and the code of its menus' language."""
    if sys.platform != "win32":
        return f"Excel {app.version}"
    excel = app.api
    return f"Excel {app.version}.{excel.Build}, {excel.OperatingSystem}, {excel.LanguageSettings.LanguageID(2)}"
