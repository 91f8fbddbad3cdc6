"""The planner's own columns on sheets other than Legs, which a result workbook repeats unread."""

from __future__ import annotations

from dataclasses import replace

from acpp_xl.model.problems import Place, column_letters
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.source_columns import CarriedColumns
from acpp_xl.reading.legs.own_columns import own_cells
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows
from acpp_xl.reading.tables.rows import InputTable


def with_sheet(sheet: InputSheet, schedule: Schedule, table: InputTable) -> Schedule:
    """Add what a sheet's table says to the schedule, and keep the columns that were not read."""
    schedule = sheet.read(table, schedule) if sheet.read else schedule
    unread = sorted(table.raw.keys() - set(table.places.values()))
    columns = {position: cells for position in unread if (cells := own_cells(table, position))}
    headers: list[str] = []
    for position in columns:
        header = table.headers.get(position, "")
        is_distinct = header and header.casefold() not in map(str.casefold, headers)
        headers.append(header if is_distinct else f"{header} ({column_letters(position)})".strip())
    rows = {table.place(row): tuple(cells.get(row) for cells in columns.values()) for row in table.rows if columns}
    return replace(schedule, carried={**schedule.carried, sheet.key: CarriedColumns(tuple(headers), rows)})


def written_rows(sheet: InputSheet, schedule: Schedule) -> SheetRows:
    """What a sheet holds in the template, with the planner's own cells beside the rows that they came with."""
    content, carried = sheet.write(schedule) if sheet.write else SheetRows(), schedule.carried.get(sheet.key)
    if not carried or len(content.sources) != len(content.rows):
        return content
    own = [carried.rows.get(Place(source.sheet, source.row), ()) for source in content.sources]
    if not any(own):
        return content
    rows = [[*row, *cells] for row, cells in zip(content.rows, own, strict=True)]
    return replace(content, rows=rows, own_headers=carried.headers)
