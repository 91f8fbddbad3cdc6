"""Which sheets of an open workbook are ours to write on.

A sheet is ours when a workbook name marks it and it still has a name that we give. So the planner's own Summary is
safe, and so is a result sheet that the planner has copied or renamed to keep.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING

from acpp_xl.addin.failures import RefusedError
from acpp_xl.addin.workbook import macros
from acpp_xl.model.text import Text
from acpp_xl.reports.layout.sheet import mark_of, quoted
from acpp_xl.reports.registry import RESULT_SHEETS
from acpp_xl.storage import SLOTS

if TYPE_CHECKING:
    import xlwings as xw

LAST_RUN = "last_run"
TITLES = {**{key: sheet.name for key, sheet in RESULT_SHEETS.items()}, LAST_RUN: Text("ACPP last run", "ACPP last run")}

_SLOT_SHEETS = {slot.key: slot.sheet for slot in SLOTS}
_STAND_IN = re.compile(r" \(ACPP(?: \d+)?\)$")
_OBSTACLES = {
    "protected": Text(
        "This workbook is protected. Turn off Review > Protect Workbook, and try again.",
        "Este libro está protegido. Desactive Revisar > Proteger libro e intente de nuevo.",
    ),
    "shared": Text(
        "This workbook is shared in Excel's old way. Use Review > Unshare Workbook, and try again.",
        "Este libro está compartido con la función antigua de Excel. Use Revisar > Dejar de compartir libro, e "
        "intente de nuevo.",
    ),
    "old format": Text(
        "This workbook is in Excel's old format. Save it as .xlsx, open it again, and try again.",
        "Este libro tiene el formato antiguo de Excel. Guárdelo como .xlsx, ábralo otra vez e intente de nuevo.",
    ),
}
_PROTECTED_SHEET = Text(
    "The sheet {name} is protected. Use Review > Unprotect Sheet on it, and try again.",
    "La hoja {name} está protegida. Use en ella Revisar > Desproteger hoja e intente de nuevo.",
)


def sheet_names(book: xw.Book) -> list[str]:
    """Return the name of every worksheet, hidden ones too."""
    return [sheet.name for sheet in book.sheets]


def ensure_writable(book: xw.Book, sheets: Sequence[str | None]) -> None:
    """Refuse a workbook that cannot take new sheets, or in which one of the named sheets is protected."""
    if obstacle := _OBSTACLES.get(macros.obstacle(book)):
        raise RefusedError(obstacle)
    for name in filter(None, sheets):
        if macros.is_protected(book, name):
            raise RefusedError(_PROTECTED_SHEET.format(name=name))


def is_stand_in(name: str) -> bool:
    """Whether a sheet is ours under a name that the reader does not know, such as "Summary (ACPP)"."""
    return name == TITLES[LAST_RUN].en or bool(_STAND_IN.search(name))


def own_sheet(book: xw.Book, key: str) -> str | None:
    """Return the name of our sheet of this key, or None if the workbook has none."""
    if key in _SLOT_SHEETS:  # these are read by their names alone
        return _SLOT_SHEETS[key] if _SLOT_SHEETS[key] in sheet_names(book) else None
    name = (macros.refers_to(book, mark_of(key)) or "").removeprefix("=").rpartition("!")[0].strip("'")
    return name if _STAND_IN.sub("", name) in (TITLES[key].en, TITLES[key].es) else None


def free_name(title: str, taken: set[str]) -> str:
    """Return `title`, or "title (ACPP)" and so on if that is among the lower-case names in `taken`."""
    names = (title if n == 0 else f"{title} (ACPP{f' {n}' if n > 1 else ''})" for n in count())
    return next(name for name in names if name.lower() not in taken)


def unused_names(pattern: str, taken: Iterable[str]) -> Iterator[str]:
    """Yield the pattern with each {number} from 1 that gives a name not yet taken."""
    lower = {name.lower() for name in taken}
    return (name for number in count(1) if (name := pattern.format(number=number)).lower() not in lower)


def name_cell(book: xw.Book, name: str, sheet: str, address: str) -> None:
    """Define a workbook name for a cell."""
    book.names[name] = f"={quoted(sheet)}!{address}"
