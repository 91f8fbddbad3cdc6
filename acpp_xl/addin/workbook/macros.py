"""The add-in's own VBA (Macros.bas and Backups.bas), for what xlwings lacks or does differently on macOS.

Only short texts, numbers and booleans go in and out, which is all that AppleScript carries to a macro.
"""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from acpp_xl.addin.setup.locations import ADDIN_NAME
from acpp_xl.reports.layout.sheet import SheetLayout

if TYPE_CHECKING:
    import xlwings as xw

_ROWS_IN_A_CALL = 30  # which keeps their list under 255 characters


def _run(book: xw.Book, macro: str, *arguments: str | int | bool) -> Any:
    return book.app.macro(f"'{ADDIN_NAME}'!{macro}")(*arguments)


def _expect_done(reply: object, macro: str, subject: str) -> None:
    if reply != "done":
        raise OSError(f"{macro} of {subject}: {reply}")


def _carry_out(book: xw.Book, macro: str, sheet: str, *arguments: str | int | bool) -> None:
    """Run a macro that changes a sheet, and raise the error that it returns."""
    _expect_done(_run(book, macro, book.name, sheet, *arguments), macro, sheet)


def add_sheet(book: xw.Book, sheet: str, *, hidden: bool) -> None:
    """Add an empty sheet at the end."""
    _carry_out(book, "AcppAddSheet", sheet, hidden)


def copy_cells(book: xw.Book, sheet: str, onto: str, with_charts: bool) -> None:
    """Copy all of a sheet's cells, filtered ones too, onto an empty sheet of the same workbook."""
    _carry_out(book, "AcppCopyCells", sheet, onto, with_charts)


def copy_sheet(book: xw.Book, sheet: str, name: str) -> None:
    """Copy a sheet to the end of its workbook, under another name."""
    _carry_out(book, "AcppCopySheet", sheet, name)


def delete_sheet(book: xw.Book, sheet: str) -> None:
    """Delete a sheet without Excel's question."""
    _carry_out(book, "AcppDeleteSheet", sheet)


def refers_to(book: xw.Book, name: str) -> str | None:
    """Return what a workbook name refers to, if it is defined. xlwings takes a failed call for a missing name."""
    reply = str(_run(book, "AcppRefersTo", book.name, name))
    return None if reply == "nothing" else reply


def ask(book: xw.Book, prompt: str, title: str, offered: str) -> str | None:
    """Return what the planner types in a box that holds the `offered` text, or None if they cancel or empty it."""
    return str(_run(book, "AcppAsk", prompt, title, offered)).removeprefix("=").strip() or None


def uses_1904(book: xw.Book) -> bool:
    """Return whether the workbook counts dates from 1904."""
    return bool(_run(book, "AcppUses1904", book.name))


def folder_of(book: xw.Book) -> str:
    """Return the workbook's folder, which may be a web address, or "" if it was never saved."""
    return str(_run(book, "AcppFolderOf", book.name)).removeprefix("=")


def obstacle(book: xw.Book) -> str:
    """Say why sheets cannot be copied into the workbook: "protected", "shared", "old format" or "nothing"."""
    return str(_run(book, "AcppObstacle", book.name))


def is_protected(book: xw.Book, sheet: str) -> bool:
    """Return whether a sheet is protected against changes."""
    return bool(_run(book, "AcppIsProtected", book.name, sheet))


def is_marked(book: xw.Book, sheet: str, own_colours: Iterable[str]) -> bool:
    """Tell whether a sheet has what we never write: a comment, a formula, a conditional format or another colour."""
    return bool(_run(book, "AcppIsMarked", book.name, sheet, ",".join(own_colours)))


def last_cell(book: xw.Book, sheet: str) -> str:
    """Return an address that ends where the sheet's contents do."""
    return str(_run(book, "AcppLastCell", book.name, sheet))


def spills(book: xw.Book, sheet: str) -> list[str]:
    """Return the address of each area that a formula spills over. The list comes in pieces, and ends in a full stop."""
    listed = ""
    while not listed.endswith("."):
        piece = _run(book, "AcppSpills", book.name, sheet, len(listed))
        if not piece:
            raise OSError(f"Excel did not list the spilled cells of {sheet}")
        listed += piece
    return listed.split(",")[:-1]


def strip(book: xw.Book, sheet: str, with_charts: bool) -> None:
    """Remove the tables, filter and charts that would outlive the clearing of a sheet."""
    _carry_out(book, "AcppStrip", sheet, with_charts)


def dress(book: xw.Book, sheet: str, source: xw.Book) -> None:
    """Give a refilled sheet the filter of its namesake in `source`, and cut its links to that workbook."""
    _carry_out(book, "AcppDress", sheet, source.name)


def set_view(book: xw.Book, layout: SheetLayout, source: xw.Book) -> None:
    """Give a refilled sheet the panes, tab colour and page set-up of its namesake in `source`."""
    # The 0 keeps the text from being empty, which AppleScript would leave out.
    breaks = ",".join(map(str, [0, *layout.page_breaks]))
    _carry_out(book, "AcppSetView", layout.name, source.name, *layout.frozen, breaks)


def enter(book: xw.Book, sheet: str, cell: str, formula: str) -> None:
    """Enter a formula in a cell."""
    _carry_out(book, "AcppEnter", sheet, cell, formula)


def enter_and_keep(book: xw.Book, sheet: str, area: str) -> None:
    """Turn texts in the cells into formulas, which are too long to pass, and keep each value on its right."""
    _carry_out(book, "AcppEnterAndKeep", sheet, area)


def show(book: xw.Book, sheet: str) -> None:
    """Activate a sheet. xlwings' way needs one more permission on macOS, and fails behind another Excel."""
    _carry_out(book, "AcppShow", sheet)


def unhide(book: xw.Book, sheet: str, rows: Iterable[int] = ()) -> None:
    """Bring a sheet and some of its rows into view, as far as protection allows."""
    listed = sorted(rows)
    for start in range(0, len(listed) or 1, _ROWS_IN_A_CALL):
        _carry_out(book, "AcppUnhide", sheet, ",".join(map(str, [0, *listed[start : start + _ROWS_IN_A_CALL]])))


def open_copy(book: xw.Book, path: Path) -> None:
    """Open a file as a new, unsaved workbook."""
    _expect_done(_run(book, "AcppOpenCopy", str(path)), "AcppOpenCopy", path.name)
