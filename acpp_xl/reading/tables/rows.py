"""The rows under a header, read a column at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any, TypeVar

from acpp_xl.model.input_columns import ColumnKind, InputColumn
from acpp_xl.model.problems import Place
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import times
from acpp_xl.reading.cells.dates import DateReader
from acpp_xl.reading.cells.formats import as_shown, plain
from acpp_xl.reading.cells.values import check_cell, is_dash
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.problem_log import ProblemLog, Unreadable

T = TypeVar("T")

_EMPTY = Text("{label} is empty. Fill it in, or delete the row.", "Falta el dato {label}. Escríbalo o borre la fila.")
_EMPTY_TIME = {
    "dep": Text(
        "The departure time (Dep) is missing. Type it like 07:10; midnight is 00:00.",
        "Falta la hora de salida. Escríbala como 07:10; la medianoche es 00:00.",
    ),
    "arr": Text(
        "The arrival time (Arr) is missing. Type it like 07:10; midnight is 00:00.",
        "Falta la hora de llegada. Escríbala como 07:10; la medianoche es 00:00.",
    ),
}


def filled_rows(grid: Grid, after: int = 0) -> Iterator[tuple[int, dict[int, object]]]:
    """Yield each row that holds something, with its plain cells by column."""
    plain_text = cache(plain)  # a schedule has few distinct texts
    for row, cells in enumerate(grid.rows, start=grid.first_row):
        if cells and row > after:
            filled = {
                column: value
                for column, cell in enumerate(cells, start=grid.first_column)
                if cell is not None and (value := plain_text(cell) if type(cell) is str else plain(cell)) is not None
            }
            if filled:
                yield row, filled


def _without(cells: Mapping[int, object], rows: set[int]) -> dict[int, object]:
    return {row: cell for row, cell in cells.items() if row not in rows}


class InputTable:
    """The rows under a header. `places` has each known key's column, and `failed` the rows with a bad cell."""

    def __init__(
        self, grid: Grid, header_row: int, headers: Mapping[int, str], log: ProblemLog, holds_legs: bool = False
    ) -> None:
        self._report = log.bad_row if holds_legs else log.error
        self._holds_legs = holds_legs
        self.grid = grid
        self.header_row = header_row
        self.headers = headers
        self.log = log
        self.places: dict[str, int] = {}
        self.read_columns: set[int] = set()  # more than `places`, where columns are joined
        self.derived: dict[str, dict[int, object]] = {}  # by key, the cells of columns that were joined or split
        self.failed: set[int] = set()
        self.row_keys: dict[int, Hashable] = {}  # by row: what names it in a written sheet, such as an airport code
        self.aside: dict[int, dict[int, object]] = {}  # by column and row: the cells of rows that were set aside
        self.rows = dict(filled_rows(grid, header_row))
        self.raw: dict[int, dict[int, object]] = defaultdict(dict)
        for row, cells in self.rows.items():
            for column, cell in cells.items():
                self.raw[column][row] = cell
        self._shown: dict[tuple[int, bool], dict[int, object]] = {}

    def place(self, row: int, key: str | None = None) -> Place:
        return Place(self.grid.name, row or None, self.places.get(key) if key else None)

    def fail(self, text: Text, row: int, key: str | None = None) -> None:
        """Report a fault of a row, at the column with this key."""
        self.failed.add(row)
        self._report(text, self.place(row, key))

    def drop(self, rows: Iterable[int]) -> None:
        """Leave rows out of the table."""
        gone = set(rows)
        for row in gone:
            del self.rows[row]
        if gone:
            self._shown = {key: _without(cells, gone) for key, cells in self._shown.items()}
            self.derived = {key: _without(cells, gone) for key, cells in self.derived.items()}

    def set_aside(self, rows: Collection[int]) -> None:
        """Drop rows that give no record, and keep their cells, so that the planner's own can be written again."""
        for column in {column for row in rows for column in self.rows[row]}:
            cells = self.shown(column)
            self.aside.setdefault(column, {}).update((row, cells[row]) for row in rows if row in cells)
        self.drop(rows)

    def records(self, fields: Mapping[str, Mapping[int, Any]]) -> list[tuple[int, dict[str, Any]]]:
        """Return each row that has not failed, with its values by key. `fields` has them by key and row."""
        sound = (row for row in self.rows if row not in self.failed)
        return [(row, {key: read[row] for key, read in fields.items() if row in read}) for row in sound]

    def shown(self, column: int, as_text: bool = True) -> dict[int, object]:
        """Return a column's cells by row, as the sheet shows them. A merged cell holds for each of its rows."""
        if (column, as_text) not in self._shown:
            cells = as_shown(self.grid, column, self.raw.get(column, {}), as_text)
            if self.grid.merges and cells and not self.rows.keys() <= cells.keys():
                cells = self._unmerged(cells, self.grid.merges(column))
            self._shown[column, as_text] = {row: cell for row, cell in cells.items() if row in self.rows}
        return self._shown[column, as_text]

    def _unmerged(self, cells: dict[int, object], blocks: Iterable[tuple[int, int]]) -> dict[int, object]:
        done, end = 0, self.grid.first_row + len(self.grid.rows)
        for top, bottom in sorted(blocks):
            if top > done and top in cells:
                cells.update(dict.fromkeys(range(top + 1, min(bottom, end) + 1), cells[top]))
                done = bottom
        return dict(sorted(cells.items(), key=lambda item: item[0]))

    def filled(self, column: int, as_text: bool = True) -> dict[int, object]:
        """Return a column's cells as shown, less the dashes that stand for empty cells."""
        cells = self.shown(column, as_text)
        dashes = {cell for cell in set(cells.values()) if is_dash(cell)}
        return {row: cell for row, cell in cells.items() if cell not in dashes} if dashes else cells

    def cells(self, column: InputColumn) -> dict[int, object]:
        """Return a declared column's filled cells by row."""
        if column.key in self.derived or column.key not in self.places:
            return self.derived.get(column.key, {})
        is_number = column.kind in (ColumnKind.COUNT, ColumnKind.AMOUNT, ColumnKind.DURATION)
        return self.filled(self.places[column.key], not is_number)

    def read(
        self,
        column: InputColumn,
        parser: Callable[[object], T],
        cells: Mapping[int, object] | None = None,
        needed: bool = True,
    ) -> dict[int, T]:
        """Parse a column's cells by row. Those that cannot be read, and gaps in a required column, are reported."""
        cells = self.cells(column) if cells is None else cells
        values: dict[int, T] = {}
        known: dict[object, T] = {}
        for row, cell in cells.items():
            # True equals 1, and one moment in two zones equals itself.
            key = cell if type(cell) is str else (type(cell), cell, getattr(cell, "tzinfo", None))
            if key not in known:
                try:
                    check_cell(cell)
                    known[key] = parser(cell)
                except Unreadable as fault:
                    self.failed.add(row)
                    self.log.unreadable(fault, self.place(row, column.key), self._holds_legs)
                    continue
            values[row] = known[key]
        if column.required and needed:
            self.require(column, cells)
        return values

    def clock_reader(self, *columns: InputColumn) -> Callable[[object], int]:
        """Return a parser of times of day that reads bare numbers in the style that these columns show."""
        styles = times.styles_of({cell for column in columns for cell in self.cells(column).values()})
        return lambda cell: times.moment(cell, styles).minute

    def require(self, column: InputColumn, cells: Mapping[int, object]) -> None:
        """Report each row that has none of these cells."""
        text = _EMPTY_TIME.get(column.key) or _EMPTY.format(label=column.label)
        for row in self.rows if len(cells) < len(self.rows) else ():
            if row not in cells:
                self.fail(text, row, column.key)

    def date_reader(self, cells: Mapping[str, Mapping[int, object]], order: str) -> DateReader:
        """Return one parser for all these columns' dates, and report its question once."""
        reader = DateReader((cell for found in cells.values() for cell in found.values()), order, self.grid.date1904)
        if reader.question:
            culprit, text = reader.question
            row, key = min((row, key) for key, found in cells.items() for row in found if found[row] == culprit)
            self.log.ask(text, self.place(row, key), "date_order" if reader.order == "auto" else None)
        return reader
