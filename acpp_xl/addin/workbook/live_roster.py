"""The roster of an open workbook: read it, and keep a copy of the grid before anything on it would be lost."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from acpp_xl.addin.workbook import macros
from acpp_xl.addin.workbook.checksum import weighted_sum
from acpp_xl.addin.workbook.live import LiveBook, LiveSheet
from acpp_xl.addin.workbook.own_sheets import is_stand_in
from acpp_xl.model.problems import column_letters
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.roster.roster_source import RosterSource, identity, roster_source
from acpp_xl.reading.roster.typed_grid import TypedGrid, find_typed_grid
from acpp_xl.reports.layout.sheet import SheetLayout, quoted
from acpp_xl.reports.roster.roster_sheets import RosterSheets

_KEPT = Text("Roster kept {number}", "Rol guardado {number}")


def _fresh_grids(live: LiveBook) -> list[Grid]:
    """Every sheet as it is now. They are read apart from `live`, whose loaded sheets count as input."""
    fresh = LiveBook(live.book, live.date1904, live.most_rows)
    stand_ins = (LiveSheet(sheet, name, fresh) for sheet in live.book.sheets if is_stand_in(name := sheet.name))
    return [*fresh.grids, *(sheet.grid() for sheet in stand_ins)]


def live_source(live: LiveBook, schedule: Schedule) -> RosterSource:
    """Raises InputError."""
    return roster_source(schedule, _fresh_grids(live))


def grid_now(live: LiveBook, source: RosterSource) -> TypedGrid | None:
    return find_typed_grid(_fresh_grids(live), source.schedule, source.period)


def would_lose(source: RosterSource, now: TypedGrid, sheets: RosterSheets) -> bool:
    """Whether the planner has put anything on the grid's sheet that the new sheet will not have."""
    # On macOS the planner can go on typing while Python works.
    if now != source.grid or now.frame != source.drawn.frame or any(cell.day not in sheets.days for cell in now.cells):
        return True
    if sheets.roster.ended_by == "hand":
        return False
    work = sheets.drawn.work
    return any(identity(entry) not in work for entry in source.added) or not work.isdisjoint(source.removed)


def keep_a_copy(live: LiveBook, sheet: str, language: str) -> str:
    """Copy a sheet to the end of the workbook, and give the copy's name."""
    book = live.book
    taken = {each.name.lower() for each in book.sheets}
    name = next(name for n in count(1) if (name := _KEPT.format(number=n).say(language)).lower() not in taken)
    book.sheets(sheet).copy(after=book.sheets[-1], name=name)
    macros.show(book, sheet)  # while the copy is active, Excel would find its copy of the name that marks the grid
    return name


def grid_checksums(grid: SheetLayout, name: str, days: int) -> Iterator[str]:
    """Formulas that change when a name or a day's cell of the grid does."""
    top, bottom = grid.frozen[0] + 1, len(grid.rows)
    for column in range(1, days + 2):
        letters = column_letters(column)
        cells = [row[column - 1] for row in grid.rows[top - 1 :] if len(row) > days]
        yield weighted_sum(f"{quoted(name)}!${letters}${top}:${letters}${bottom}", cells)
