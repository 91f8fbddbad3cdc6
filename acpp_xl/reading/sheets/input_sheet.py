"""What an input sheet is. The reader, the template and the live workbook all follow from its one declaration."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat

from acpp_xl.model.clock import duration
from acpp_xl.model.input_columns import CarriedColumns, ColumnKind, InputColumn
from acpp_xl.model.problems import Place, column_letters
from acpp_xl.model.schedule import Schedule, SheetCopy
from acpp_xl.model.spelling import spellings, squeeze
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import dates
from acpp_xl.reading.cells.formats import as_shown
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.legs.own_columns import own_cells
from acpp_xl.reading.problem_log import ProblemLog
from acpp_xl.reading.tables.rows import InputTable

Cells = tuple[object, ...]


@dataclass(frozen=True)
class SheetRows:
    """What a sheet holds in the template. Each row has the declared columns, then `more_columns`, then own columns."""

    rows: Sequence[Sequence[object]] = ()
    more_columns: Sequence[InputColumn] = ()  # columns that depend on the input, such as one for each count of sectors
    labels: Mapping[str, Text] = field(default_factory=dict)  # headers other than the declared ones, by column key
    own_headers: Sequence[str] = ()
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)  # drop-downs, by column key
    sources: Sequence[Place] = ()  # where each row was read, so that Problems can link to it
    row_keys: Sequence[Hashable] = ()  # each row's key in InputTable.row_keys, to find its own cells without sources
    spare_rows: Mapping[Hashable, Sequence[object]] = field(default_factory=dict)  # by key: written only for own cells


@dataclass(frozen=True, eq=False, kw_only=True)
class InputSheet:
    """An input sheet.

    `read` takes the sheet's table and the schedule so far (legs, rules and the sheets listed before this one), and
    returns the schedule with the sheet's contents added. It is called only for a sheet that has rows. Sheets with no
    `read` come before the legs or the rules exist, and `assembly` reads them by name.
    """

    key: str
    name: Text
    other_names: tuple[str, ...] = ()  # read as this sheet too
    lookalikes: tuple[str, ...] = ()  # not read, but the planner is asked whether this sheet was meant
    purpose: Text | None = None  # its line on the Start sheet
    columns: tuple[InputColumn, ...] = ()
    more_columns: Callable[[Mapping[int, str]], Iterable[int]] | None = None  # undeclared ones that are read, by header
    read: Callable[[InputTable, Schedule], Schedule] | None = None
    write: Callable[[Schedule], SheetRows] | None = None
    watched: bool = True  # an edit makes results out of date, and formulas calculate again
    always_shown: bool = False  # otherwise a written workbook hides it unless it has rows, or is asked for
    of_roster: bool = False  # `reading.roster` reads it, and a workbook with no Crew sheet has no such sheet
    released_columns: int | None = None  # how many release 2 had, where it has more now; stored digests cover those
    rare: bool = False  # the roster's template hides it until it has rows

    def is_named(self, sheet_name: str) -> bool:
        return squeeze(sheet_name) in spellings(self.name, *self.other_names)


def days_text(weekdays: Sequence[int]) -> str:
    """Return weekdays as a pattern such as 12345.."""
    return "".join(str(day) if day in weekdays else "." for day in range(1, 8))


def cell_of(record: object, column: InputColumn) -> object:
    """Return the field of a record that a column shows, in a form that reads back the same."""
    value = getattr(record, column.key)
    if value is not None and column.kind is ColumnKind.DAYS:
        return days_text(value)
    if value is not None and column.kind is ColumnKind.UTC_OFFSET:
        return ("-" if value < 0 else "+") + duration(abs(value)).zfill(5)
    return value


def rows_of(records: Iterable[object], columns: Sequence[InputColumn]) -> list[list[object]]:
    """Return a row for each record, whose fields are named by the columns' keys."""
    return [[cell_of(record, column) for column in columns] for record in records]


def date_reader(
    table: InputTable, cells: Mapping[str, Mapping[int, object]], schedule: Schedule, days_before: int = 1
) -> dates.DateReader:
    """Return a parser for these cells, by column key, with the order of day and month that puts them near the legs."""
    order = schedule.rules.general.date_order
    if order == "auto":
        flown = {entry.date for entry in schedule.entries if entry.date}
        known = {date - dt.timedelta(days) for date in flown for days in range(days_before + 1)}
        found = [dates.readings(cell) for cell in {cell for column in cells.values() for cell in column.values()}]
        fitting = [way for way in ("dmy", "mdy") if all((f.get("any") or f.get(way)) in known for f in found)]
        order = fitting[0] if len(fitting) == 1 else order
    return table.date_reader(cells, order)


def _merge(kept: list[Cells], new: Cells) -> None:
    """Merge a repeated row's cells into the first kept row that they do not contradict, or else keep them apart."""
    for index, old in enumerate(kept):
        pairs = list(zip(old, new, strict=True))
        if all(one is None or other is None or one == other for one, other in pairs):
            kept[index] = tuple(other if one is None else one for one, other in pairs)
            return
    kept.append(new)


def unread_columns(table: InputTable) -> CarriedColumns:
    """Return the columns that a sheet's reader left unused. Call it after that reader, which notes what it used."""
    unread = sorted(table.raw.keys() - set(table.places.values()))
    columns = {position: cells for position in unread if (cells := own_cells(table, position))}
    headers: list[str] = []
    for position in columns:
        header = table.headers.get(position, "")
        is_distinct = header and header.casefold() not in map(str.casefold, headers)
        headers.append(header if is_distinct else f"{header} ({column_letters(position)})".strip())
    rows: dict[Hashable, list[Cells]] = {}
    for row in sorted({row for cells in columns.values() for row in cells}):
        own = tuple(cells.get(row) for cells in columns.values())
        _merge(rows.setdefault(table.row_keys.get(row, table.place(row)), []), own)
    return CarriedColumns(tuple(headers), rows)


def with_sheet(sheet: InputSheet, schedule: Schedule, table: InputTable) -> Schedule:
    """Add what a sheet's table says to the schedule, and keep the columns that were not read."""
    schedule = sheet.read(table, schedule) if sheet.read and table.rows else schedule
    return replace(schedule, carried={**schedule.carried, sheet.key: unread_columns(table)})


def written_rows(sheet: InputSheet, schedule: Schedule) -> SheetRows:
    """Return what a sheet holds in the template, with the planner's own cells beside the rows that they came with.

    Own cells that have no such row, or whose row has others already, follow on rows that add nothing to the schedule.
    """
    content, carried = sheet.write(schedule) if sheet.write else SheetRows(), schedule.carried.get(sheet.key)
    width = len(sheet.columns) + len(content.more_columns)
    if any(len(row) < width for row in content.rows):  # rows may leave out rare columns at their end
        content = replace(content, rows=[[*row, *[None] * (width - len(row))] for row in content.rows])
    if not carried or not carried.rows:
        return content
    keys = content.row_keys or [Place(source.sheet, source.row) for source in content.sources]
    keyed = list(zip(keys if len(keys) == len(content.rows) else repeat(None), content.rows, strict=False))
    waiting = {key: list(own) for key, own in carried.rows.items()}
    rows = [[*row, *(waiting[key].pop(0) if waiting.get(key) else ())] for key, row in keyed]
    by_key, blank = {**content.spare_rows, **dict(keyed)}, [None] * width
    rows += [[*by_key.get(key, blank), *cells] for key, own in waiting.items() for cells in own]
    return replace(content, rows=rows, own_headers=carried.headers)


def copy_of(grid: Grid) -> SheetCopy:
    """Copy a sheet's cells, with the numbers that it shows as dates or times turned into those."""
    table = InputTable(grid, 0, {}, ProblemLog())
    columns = {column: as_shown(grid, column, cells, False) for column, cells in table.raw.items()}
    widths = ((row, max(table.rows.get(row, [0]))) for row in range(1, max(table.rows, default=0) + 1))
    rows = (tuple(columns.get(column, {}).get(row) for column in range(1, width + 1)) for row, width in widths)
    return SheetCopy(grid.name, tuple(rows), grid.date1904)
