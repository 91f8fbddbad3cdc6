"""Read the open workbook, unsaved edits included, in a few blocks for each input sheet."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, Any

from acpp_xl.addin.workbook import macros
from acpp_xl.addin.workbook.own_sheets import is_stand_in
from acpp_xl.addin.workbook.ranges import area_of, as_rows, number_formats, values_of
from acpp_xl.model.schedule import Schedule
from acpp_xl.reading.assembly import read_grids
from acpp_xl.reading.grid import OUR_FORMULA, Grid
from acpp_xl.reading.memory import grid_sheets, read_memory
from acpp_xl.reading.sheet_finder import is_spare, used_columns
from acpp_xl.reading.sheets.columns_sheet import COLUMNS_SHEET, headers_with_roles
from acpp_xl.reading.sheets.input_sheet import InputSheet
from acpp_xl.reading.sheets.registry import RULES_SHEET, START_SHEET
from acpp_xl.reports.layout.sheet import Area

if TYPE_CHECKING:
    import xlwings as xw

# Past this, a used range is more likely formats than data, and is worth one more call.
_LARGE_CELLS = 100_000
_HEADER_ROWS = 50  # at the top of a spilled array, among which a header is sought


class TooLargeError(Exception):
    """A sheet has more rows than a formula can read while the planner waits."""


class LiveSheet:
    """One sheet of the open workbook. Each part of it is fetched once, when it is first needed."""

    def __init__(self, sheet: xw.Sheet, name: str, book: LiveBook) -> None:
        self.sheet = sheet
        self.name = name
        self._book = book

    def plays(self, role: InputSheet) -> bool:
        """Return whether the sheet has one of the names of an input sheet."""
        return role.is_named(self.name)

    def grid(self) -> Grid:
        """Wrap the sheet as a grid for the reader, without fetching its cells yet."""
        return Grid(
            self.name,
            lambda: self.cells,
            formats=lambda column, rows: number_formats(self.sheet, column, rows),
            merges=self._merges,
            date1904=self._book.date1904,
            hidden=self.sheet.visible not in (True, -1),
        )

    @property
    def loaded(self) -> bool:
        """Whether the cells have been fetched."""
        return "cells" in vars(self)

    @cached_property
    def _area(self) -> Area:
        used = area_of(self.sheet.used_range.address)
        if used.bottom * used.right > _LARGE_CELLS:
            # Excel's search for the last cell passes over spilled ones.
            filled = [area_of(macros.last_cell(self._book.book, self.name)), *self._spills]
            used = Area(1, 1, max(area.bottom for area in filled), max(area.right for area in filled))
        if self._book.most_rows and used.bottom > self._book.most_rows:
            raise TooLargeError(self.name)
        return Area(1, 1, used.bottom, used.right)

    @cached_property
    def _spills(self) -> list[Area]:
        """The areas that formulas spill over, each with its formula in the first cell."""
        return [area_of(address) for address in macros.spills(self._book.book, self.name)]

    @cached_property
    def _typed(self) -> list[list[str]]:
        """What was typed in each cell. Reading this, unlike a value, makes a formula depend on nothing.

        Excel gives nothing for a spilled cell, so it gets the formula that fills it.
        """
        typed = [[str(text) for text in row] for row in as_rows(self.sheet.range(self._area.address).formula)]
        if any(text[:1] == "=" for row in typed for text in row):
            for area in self._spills:
                formula = typed[area.top - 1][area.left - 1]
                for row in typed[area.top - 1 : area.bottom]:
                    row[area.left - 1 : area.right] = [formula] * (area.right - area.left + 1)
        return typed

    @cached_property
    def ours(self) -> set[tuple[int, int]]:
        """The row and column of each cell that one of our formulas fills."""
        return {
            (row, column)
            for row, texts in enumerate(self._typed, start=1)
            for column, text in enumerate(texts, start=1)
            if text[:1] == "=" and OUR_FORMULA.search(text)
        }

    @cached_property
    def constants(self) -> list[list[Any]]:
        """The typed texts, with None for each formula and empty cell."""
        return [[None if text[:1] in ("", "=") else text for text in row] for row in self._typed]

    def _with_values(self, areas: Sequence[Area]) -> list[list[Any]]:
        """Return the constants, with the values of these areas laid over them."""
        cells = [list(row) for row in self.constants]
        for area in areas:
            for row, values in enumerate(values_of(self.sheet.range(area.address)), start=area.top):
                cells[row - 1][area.left - 1 : area.right] = values
        return cells

    def _calculated_headers(self, header: int | None) -> list[Area]:
        """Return where the planner's formulas may give headers, given the row of the typed ones, if there are any."""
        if self.plays(START_SHEET) or not any(text[:1] == "=" for row in self._typed for text in row):
            return []
        if header is None and not self.ours:
            return [self._area]
        theirs = [area for area in self._spills if (area.top, area.left) not in self.ours]
        if header is None:
            return [Area(area.top, area.left, min(area.bottom, area.top + _HEADER_ROWS), area.right) for area in theirs]
        if self.plays(RULES_SHEET):
            return []
        return [Area(header, area.left, header, area.right) for area in theirs if area.top <= header <= area.bottom]

    @cached_property
    def table(self) -> tuple[int, Sequence[int]] | None:
        """The header row and the columns that the reader knows."""
        named = self._book.named_columns()
        typed = used_columns(Grid(self.name, self.constants), named)
        if calculated := self._calculated_headers(typed[0] if typed else None):
            return used_columns(Grid(self.name, self._with_values(calculated)), named)
        return typed

    def _runs(self, column: int, top: int) -> list[tuple[int, int]]:
        """Return the first and last row of each stretch of a column between our own formulas."""
        stretches = groupby(range(top, self._area.bottom + 1), key=lambda row: (row, column) in self.ours)
        return [(rows[0], rows[-1]) for rows in (list(run) for ours, run in stretches if not ours)]

    @cached_property
    def inputs(self) -> list[Area]:
        """The areas that hold input: the table, less our formulas and the planner's own calculated columns."""
        if self.table is None:
            return [] if self.ours or self.plays(START_SHEET) else [self._area]
        top, known = max(1, self.table[0]), self.table[1]

        def runs(column: int) -> list[tuple[int, int]]:
            starts = {row[column - 1][:1] for row in self._typed[top - 1 :]}
            carried = "=" not in starts and starts != {""} and not self.plays(RULES_SHEET)
            return self._runs(column, top) if column in known or carried else []

        return self._areas(runs)

    def _areas(self, runs: Callable[[int], list[tuple[int, int]]]) -> list[Area]:
        """Join each column's runs of rows with those of its neighbours, where they are alike."""
        alike = ((found, list(columns)) for found, columns in groupby(range(1, self._area.right + 1), key=runs))
        return [Area(first, columns[0], last, columns[-1]) for found, columns in alike for first, last in found]

    @cached_property
    def cells(self) -> list[list[Any]]:
        """The values for the reader, with our own formulas left empty.

        Those are never fetched. On macOS they are #N/A after any edit, and reading errors has crashed Excel there.
        """
        areas = self.inputs if self._book.most_rows else self._areas(lambda column: self._runs(column, 1))
        return self._with_values(areas)

    @property
    def holds_more_than_a_header(self) -> bool:
        """Whether anything is typed outside the header row."""
        header = self.table[0] if self.table else 0
        return any(any(texts) for row, texts in enumerate(self._typed, start=1) if row != header)

    def awaits_calculation(self) -> bool:
        """Whether a formula of the input has not had its turn yet. It then reads as empty, which "" does not."""
        for area in self.inputs:
            rows, columns = range(area.top - 1, area.bottom), range(area.left - 1, area.right)
            blank = [(r, c) for r in rows for c in columns if self.cells[r][c] is None and self._typed[r][c][:1] == "="]
            raw = as_rows(self.sheet.range(area.address).raw_value) if blank else []
            if any(raw[row - rows[0]][column - columns[0]] is None for row, column in blank):
                return True
        return False

    def _merges(self, column: int) -> Iterator[tuple[int, int]]:
        first = self.table[0] + 1 if self.table else 1
        if self.sheet.range(Area(first, column, self._area.bottom, column).address).merge_cells is False:
            return
        for row in range(first, self._area.bottom):
            if self.cells[row - 1][column - 1] is not None and self.cells[row][column - 1] is None:
                block = area_of(self.sheet.range(Area.cell(row, column).address).merge_area.address)
                yield block.top, block.bottom


class LiveBook:
    """The planner's sheets at one moment. A sheet is fetched only when the reader asks for it.

    With `most_rows` it is read for a formula, which must touch no cell that might depend on a formula of ours.
    """

    def __init__(self, book: xw.Book, date1904: bool, most_rows: int | None = None) -> None:
        self.book = book
        self.date1904 = date1904
        self.most_rows = most_rows
        named = ((sheet, sheet.name) for sheet in book.sheets)
        self.sheets = [LiveSheet(sheet, name, self) for sheet, name in named if not is_stand_in(name)]
        self.grids = [sheet.grid() for sheet in self.sheets]

    @property
    def loaded(self) -> list[LiveSheet]:
        """The sheets whose cells have been fetched."""
        return [sheet for sheet in self.sheets if sheet.loaded]

    def sheet_for(self, role: InputSheet) -> LiveSheet | None:
        """Find the workbook's sheet for an input sheet, if it has one. Of several, one that is in use comes first."""
        named = [sheet for sheet in self.sheets if sheet.plays(role)]
        return min(named, key=lambda sheet: is_spare(sheet.grid())) if len(named) > 1 else next(iter(named), None)

    def uses(self, role: InputSheet) -> bool:
        """Tell whether the workbook has an input sheet that is in view or has rows."""
        return any(sheet.plays(role) and not is_spare(sheet.grid()) for sheet in self.sheets)

    def named_columns(self) -> list[str]:
        """Return the headers or letters that the Columns sheet, or rules such as columns.dep, name."""
        rules = self.sheet_for(RULES_SHEET)
        pairs = (pair for row in (rules.constants if rules else ()) for pair in pairwise(row))
        named = [value for label, value in pairs if value and str(label).lower().startswith("column")]
        chosen = self.sheet_for(COLUMNS_SHEET)
        return named + (headers_with_roles(Grid(chosen.name, chosen.constants)) if chosen else [])

    def schedule(self, repairing: bool = False) -> Schedule:
        """Read the input alone, which is all that most formulas need."""
        return read_grids(self.grids, repairing=repairing)

    def with_memory(self, schedule: Schedule, to_copy: bool = False) -> Schedule:
        """Add what the workbook remembers now. Only a grid that is `to_copy` is worth the calls for its formats."""
        fresh = LiveBook(self.book, self.date1904, self.most_rows)  # this one's loaded sheets count as input
        stand_ins = (LiveSheet(sheet, name, fresh) for sheet in self.book.sheets if is_stand_in(name := sheet.name))
        grids = [*fresh.grids, *(sheet.grid() for sheet in stand_ins)]
        bare = () if to_copy else grid_sheets(grids)
        grids = [replace(grid, formats=None) if grid in bare else grid for grid in grids]
        return schedule.with_source(memory=read_memory(grids, schedule.rules))

    def unchanged(self) -> bool:
        """Whether the input is still as it was read. The planner can go on typing while Python works."""
        # By name, since xlwings on macOS knows a listed sheet by its position.
        return all(
            LiveSheet(self.book.sheets(sheet.name), sheet.name, self).cells == sheet.cells
            for sheet in self.loaded
            if sheet.table
        )
