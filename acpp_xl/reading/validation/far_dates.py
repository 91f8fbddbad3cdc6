"""Name a date that lies far from all the others, as one with a mistyped year does."""

from __future__ import annotations

import datetime as dt
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping

from acpp_xl.model.input_columns import InputColumn
from acpp_xl.model.problems import FAR_DATE, Place, Problem
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.legs.entries import LegRows
from acpp_xl.reading.problem_log import capped_warnings
from acpp_xl.reading.tables.rows import InputTable

# Gaps in days: around a leg that is alone; before legs that cannot be the next season's; and in another sheet.
_ALONE, _MOST_OF_A_YEAR, _OVER_A_YEAR = 20, 300, 400
_DATE_KEYS = ("date", "first_date", "last_date")

_FAR = Text(
    "{date} is far from the other dates, of which the nearest is {nearest}. Check its day, month and year.",
    "{date} está lejos de las demás fechas, de las cuales la más cercana es {nearest}. Revise su día, mes y año.",
)


def _runs(dates: Iterable[dt.date], gap: int) -> list[list[dt.date]]:
    """Return the distinct dates in order, cut wherever more than `gap` days pass."""
    runs: list[list[dt.date]] = []
    for date in sorted(set(dates)):
        if not runs or (date - runs[-1][-1]).days > gap:
            runs.append([])
        runs[-1].append(date)
    return runs


def _warnings(far: Iterable[tuple[dt.date, Place]], usual: Iterable[dt.date]) -> list[Problem]:
    usual = sorted(usual)

    def nearest(date: dt.date) -> dt.date:
        at = bisect_left(usual, date)
        return min(usual[max(at - 1, 0) : at + 1], key=lambda other: abs(other - date))

    said = ((_FAR.format(date=date, nearest=nearest(date)), place) for date, place in far if usual)
    return capped_warnings(said, FAR_DATE)


def _lone_dates(schedule: Schedule) -> set[dt.date]:
    flying = Counter(dt.date.fromordinal(leg.calendar_day) for leg in schedule.legs)
    return {run[0] for run in _runs(flying, _ALONE) if len(run) == flying[run[0]] == 1}


def far_leg_dates(schedule: Schedule, source: LegRows) -> list[Problem]:
    """Warn of each leg that is alone on its date for weeks around, and of the few dates that lie in another year."""
    cells = [
        (date, entry.row, key) for entry in schedule.entries for key in _DATE_KEYS if (date := getattr(entry, key))
    ]
    counts = Counter(date for date, _, _ in cells)
    if len(cells) < 3:
        return []
    runs = _runs(counts, _MOST_OF_A_YEAR if all(key == "date" for _, _, key in cells) else _OVER_A_YEAR)
    sizes = [sum(counts[date] for date in run) for run in runs]
    far = {date for run, size in zip(runs, sizes, strict=True) if 3 * size <= max(sizes) for date in run}
    lone = _lone_dates(schedule)
    found = [
        (date, source.place(row, key)) for date, row, key in cells if date in far or (key == "date" and date in lone)
    ]
    return _warnings(found, counts.keys() - far - lone)


def warn_of_far_dates(table: InputTable, column: InputColumn, dates: Mapping[int, dt.date], schedule: Schedule) -> None:
    """Warn of the dates, given by row, that more than a year parts from the legs and from the rows that lead there."""
    if not dates or not (known := set(schedule.named_dates)):
        return
    far = {date for run in _runs([*known, *dates.values()], _OVER_A_YEAR) if known.isdisjoint(run) for date in run}
    found = ((date, table.place(row, column.key)) for row, date in dates.items() if date in far)
    table.log.warnings += _warnings(found, known.union(dates.values()) - far)
