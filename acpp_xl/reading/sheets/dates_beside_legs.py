"""Dates on a sheet other than Legs, whose order of day and month the legs' own dates may show."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping

from acpp_xl.model.schedule import Schedule
from acpp_xl.reading.cells import dates
from acpp_xl.reading.tables.rows import InputTable


def date_reader(
    table: InputTable, cells: Mapping[str, Mapping[int, object]], schedule: Schedule, days_before: int = 1
) -> dates.DateReader:
    """A reader for these cells, by column key. They are likely to lie on a day of the legs, or a little before."""
    order = schedule.rules.general.date_order
    if order == "auto":
        flown = {entry.date for entry in schedule.entries if entry.date}
        known = {date - dt.timedelta(days) for date in flown for days in range(days_before + 1)}
        found = [dates.readings(cell) for cell in {cell for column in cells.values() for cell in column.values()}]
        fitting = [way for way in ("dmy", "mdy") if all((f.get("any") or f.get(way)) in known for f in found)]
        order = fitting[0] if len(fitting) == 1 else order
    return table.date_reader(cells, order)
