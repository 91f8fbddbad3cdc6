"""The planner's own columns on sheets other than Legs, which a result workbook repeats unread."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

from acpp_xl.model.problems import Place, column_letters
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.source_columns import CarriedColumns
from acpp_xl.reading.legs.own_columns import own_cells
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows
from acpp_xl.reading.tables.rows import InputTable


def unread_columns(table: InputTable) -> CarriedColumns:
    """The columns that a sheet's reader left unused. Call it after that reader, which notes what it used."""
    unread = sorted(table.raw.keys() - set(table.places.values()))
    columns = {position: cells for position in unread if (cells := own_cells(table, position))}
    headers: list[str] = []
    for position in columns:
        header = table.headers.get(position, "")
        is_distinct = header and header.casefold() not in map(str.casefold, headers)
        headers.append(header if is_distinct else f"{header} ({column_letters(position)})".strip())
    rows: dict[Hashable, tuple[object, ...]] = {}
    for row in table.rows if columns else ():
        key, own = table.row_keys.get(row, table.place(row)), [cells.get(row) for cells in columns.values()]
        # A repeated row is written once, with the first value of each column.
        rows[key] = tuple(new if old is None else old for old, new in zip(rows.get(key, own), own, strict=True))
    return CarriedColumns(tuple(headers), rows)


def with_sheet(sheet: InputSheet, schedule: Schedule, table: InputTable) -> Schedule:
    """Add what a sheet's table says to the schedule, and keep the columns that were not read."""
    schedule = sheet.read(table, schedule) if sheet.read else schedule
    return replace(schedule, carried={**schedule.carried, sheet.key: unread_columns(table)})


def written_rows(sheet: InputSheet, schedule: Schedule) -> SheetRows:
    """What a sheet holds in the template, with the planner's own cells beside the rows that they came with."""
    content, carried = sheet.write(schedule) if sheet.write else SheetRows(), schedule.carried.get(sheet.key)
    keys = content.row_keys or [Place(source.sheet, source.row) for source in content.sources]
    if not carried or len(keys) != len(content.rows):
        return content
    own = [carried.rows.get(key, ()) for key in keys]
    if not any(own):
        return content
    rows = [[*row, *cells] for row, cells in zip(content.rows, own, strict=True)]
    return replace(content, rows=rows, own_headers=carried.headers)
