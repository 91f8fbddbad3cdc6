"""Drives LibreOffice for the tests: a JSON request a line in, a JSON reply a line out.

It runs under the system's Python, which alone has the uno module. Arguments: the soffice program and a profile folder.
"""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import uno

DATE_FORMAT = 2
EVERYTHING = 1023
EXCEL_A1 = 1
EXCEL_ENGLISH = 4
ALL_OPCODES = 0x7FFFFFFF
ERRORS = {532: "#DIV/0!", 32767: "#N/A", 525: "#NAME?", 524: "#REF!"}


def options(**values):
    return tuple(uno.createUnoStruct("com.sun.star.beans.PropertyValue", name, 0, v, 0) for name, v in values.items())


def corners(at):
    return [at.StartRow + 1, at.StartColumn + 1, at.EndRow + 1, at.EndColumn + 1]


class Office:
    def __init__(self, desktop):
        self.desktop = desktop
        self.books = {}
        self.parsers = {}
        self.opcodes = None

    def _sheet(self, book, sheet):
        return self.books[book].getSheets().getByName(sheet)

    def _cells(self, book, sheet, area):
        top, left, bottom, right = area
        return self._sheet(book, sheet).getCellRangeByPosition(left - 1, top - 1, right - 1, bottom - 1)

    def open(self, path, book):
        self.books[book] = self.desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, options(Hidden=True))

    def save(self, book, path, kind="Calc MS Excel 2007 XML"):
        self.books[book].storeToURL(Path(path).as_uri(), options(FilterName=kind))

    def close(self, book):
        self.parsers.pop(book, None)
        self.books.pop(book).close(True)

    def sheets(self, book):
        return list(self.books[book].Sheets.ElementNames)

    def add_sheet(self, book, sheet):
        sheets = self.books[book].Sheets
        sheets.insertNewByName(sheet, sheets.Count)

    def remove_sheet(self, book, sheet):
        self.books[book].Sheets.removeByName(sheet)

    def sheet_property(self, book, sheet, name, *value):
        return setattr(self._sheet(book, sheet), name, *value) if value else getattr(self._sheet(book, sheet), name)

    def show_rows(self, book, sheet, rows):
        for row in rows:
            self._sheet(book, sheet).Rows.getByIndex(row - 1).IsVisible = True

    def visible_rows(self, book, sheet):
        rows = self._sheet(book, sheet).Rows
        return [row for row in range(1, self.used(book, sheet)[2] + 1) if rows.getByIndex(row - 1).IsVisible]

    def protect(self, book, sheet=None):
        (self._sheet(book, sheet) if sheet else self.books[book]).protect("")

    def is_protected(self, book, sheet=None):
        return (self._sheet(book, sheet) if sheet else self.books[book]).isProtected()

    def add_comment(self, book, sheet, area, text):
        cell = self._cells(book, sheet, area).getCellByPosition(0, 0)
        self._sheet(book, sheet).Annotations.insertNew(cell.CellAddress, text)

    def comments(self, book, sheet):
        return [comment.String for comment in self._sheet(book, sheet).Annotations]

    def uses_1904(self, book):
        return self.books[book].NullDate.Year == 1904

    def used(self, book, sheet):
        cursor = self._sheet(book, sheet).createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return corners(cursor.RangeAddress)

    def values(self, book, sheet, area):
        """A date comes as {"date": serial} and an error as {"error": text}."""
        cells = self._cells(book, sheet, area)
        rows = [list(row) for row in cells.DataArray]
        # Asking for formats is slow, and no test has a date before 1955.
        if any(isinstance(value, float) and 20_000 < value < 60_000 for row in rows for value in row):
            formats = self.books[book].getNumberFormats()
            for alike in cells.getUniqueCellFormatRanges():
                if formats.getByKey(alike.getPropertyValue("NumberFormat")).getPropertyValue("Type") & DATE_FORMAT:
                    for top, left, bottom, right in map(corners, alike.getRangeAddresses()):
                        for row in rows[top - area[0] : bottom - area[0] + 1]:
                            for at in range(left - area[1], right - area[1] + 1):
                                row[at] = {"date": row[at]} if isinstance(row[at], float) else row[at]
        for down, row in enumerate(rows):
            for across in [at for at, value in enumerate(row) if value is None]:
                row[across] = {"error": ERRORS.get(cells.getCellByPosition(across, down).getError(), "#VALUE!")}
        return rows

    def formulas(self, book, sheet, area):
        return [[text.removeprefix("'") for text in row] for row in self._cells(book, sheet, area).FormulaArray]

    def _parser(self, book):
        if book not in self.parsers:
            parser = self.parsers[book] = self.books[book].createInstance("com.sun.star.sheet.FormulaParser")
            mapper = self.books[book].createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
            self.opcodes = self.opcodes or mapper.getAvailableMappings(EXCEL_ENGLISH, ALL_OPCODES)
            parser.FormulaConvention, parser.OpCodeMap = EXCEL_A1, self.opcodes
        return self.parsers[book]

    def enter(self, book, sheet, area, rows):
        """As typing does: a text that starts with = is a formula in Excel's English syntax."""
        cells = self._cells(book, sheet, area)
        if not any(isinstance(value, str) for row in rows for value in row):
            cells.setDataArray([["" if value is None else value for value in row] for row in rows])  # None is #N/A
            return
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                cell = cells.getCellByPosition(across, down)
                if not isinstance(value, str):
                    cell.setValue(value)
                elif value.startswith("="):
                    cell.setTokens(self._parser(book).parseFormula(value[1:], cell.getCellAddress()))
                else:
                    cell.setString(value)

    def number_format(self, book, sheet, area, code=None):
        """None where the cells differ."""
        formats, cells = self.books[book].getNumberFormats(), self._cells(book, sheet, area)
        if code:
            locale = uno.createUnoStruct("com.sun.star.lang.Locale", "en", "US", "")
            key = formats.queryKey(code, locale, False)
            cells.NumberFormat = key if key >= 0 else formats.addNew(code, locale)
        if cells.getPropertyState("NumberFormat").value == "AMBIGUOUS_VALUE":
            return None
        return formats.getByKey(cells.getPropertyValue("NumberFormat")).getPropertyValue("FormatString")

    def merge(self, book, sheet, area):
        self._cells(book, sheet, area).merge(True)

    def merged(self, book, sheet, area):
        """The area, grown to the merged blocks that it meets, and whether it meets any."""
        cells = self._cells(book, sheet, area)
        cursor = self._sheet(book, sheet).createCursorByRange(cells)
        cursor.collapseToMergedArea()
        return corners(cursor.RangeAddress), cursor.getIsMerged()

    def clear(self, book, sheet):
        self._sheet(book, sheet).clearContents(EVERYTHING)

    def copy_sheet(self, source, sheet, book, position):
        self.books[book].Sheets.importSheet(self.books[source], sheet, position)

    def copy_cells(self, source, source_sheet, book, sheet):
        giver, taker = self.books[source].CurrentController, self.books[book].CurrentController
        giver.select(self._cells(source, source_sheet, [1, 1, *self.used(source, source_sheet)[2:]]))
        target = self._sheet(book, sheet)
        visible, target.IsVisible = target.IsVisible, True  # Unlike Excel, LibreOffice pastes only where it can select.
        taker.select(self._cells(book, sheet, [1, 1, 1, 1]))
        taker.insertTransferable(giver.getTransferable())
        target.IsVisible = visible

    def copy_within(self, book, source, sheet):
        cells = self._cells(book, source, [1, 1, *self.used(book, source)[2:]])
        target = self._sheet(book, sheet)
        target.copyRange(target.getCellByPosition(0, 0).CellAddress, cells.RangeAddress)

    def duplicate(self, book, sheet, name):
        sheets = self.books[book].Sheets
        sheets.copyByName(sheet, name, sheets.Count)

    def paint(self, book, sheet, area, part, colour):
        """`part` is CellBackColor or CharColor."""
        self._cells(book, sheet, area).setPropertyValue(part, int(colour, 16))

    def colours(self, book, sheet):
        alike = self._cells(book, sheet, self.used(book, sheet)).getUniqueCellFormatRanges()
        found = {cells.getPropertyValue(part) for cells in alike for part in ("CellBackColor", "CharColor")}
        return sorted(f"{colour:06X}" for colour in found if colour >= 0)

    def remove_name(self, book, name):
        self.books[book].NamedRanges.removeByName(name)

    def name(self, book, name, refers_to=None):
        """What a workbook's name refers to, in Excel's syntax, or None."""
        names = self.books[book].NamedRanges
        if refers_to:
            content = "$" + refers_to[1:].replace("!$", ".$")
            if names.hasByName(name):
                names.getByName(name).Content = content
            else:
                names.addNewByName(name, content, uno.createUnoStruct("com.sun.star.table.CellAddress"), 0)
        if names.hasByName(name):
            return "=" + re.sub(r"\.(?=\$)", "!", names.getByName(name).Content.removeprefix("$"))
        return None


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(600):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        except uno.getClass("com.sun.star.connection.NoConnectException"):
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


def main(soffice, profile):
    pipe = f"acpp{os.getpid()}"
    flags = ["--headless", "--norestore", f"-env:UserInstallation={Path(profile).as_uri()}"]
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    process = subprocess.Popen([soffice, *flags, f"--accept=pipe,name={pipe};urp;"], **quiet)
    office = Office(connect(pipe))
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            reply = {"value": getattr(office, method)(*arguments)}
        except Exception as error:
            reply = {"failure": f"{method}: {error!r}"}
        print(json.dumps(reply), flush=True)
    for book in list(office.books):
        office.close(book)
    office.desktop.terminate()
    process.wait(30)


if __name__ == "__main__":
    main(*sys.argv[1:])
