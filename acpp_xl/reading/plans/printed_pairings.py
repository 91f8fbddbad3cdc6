"""Read a plan back from a Pairings table, which is all that a result of release 1 keeps of it."""

from __future__ import annotations

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, islice
from typing import TypeVar

from acpp_xl.model.clock import DAY, Calendar, weekdays_label
from acpp_xl.model.problems import Place
from acpp_xl.model.repair.stored_plan import StoredDuty, StoredLeg, StoredPairing, StoredPlan
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.spelling import spellings, squeeze
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import times, values
from acpp_xl.reading.cells.dates import DateReader
from acpp_xl.reading.cells.days import weekday_named
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.tables.rows import filled_rows

T = TypeVar("T")

_NEEDED = {
    "instance": Text("Instance", "Instancia"),
    "crew": Text("Crew", "Tripulación"),
    "base": Text("Base", "Base"),
    "leg": Text("Leg", "N.º"),
    "flight": Text("Flight", "Vuelo"),
    "from": Text("From", "Origen"),
    "to": Text("To", "Destino"),
    "dep": Text("Dep", "Salida"),
    "arr": Text("Arr", "Llegada"),
    "flight_time": Text("Flight time", "Tiempo de vuelo"),
    "duty_time": Text("Duty time", "Tiempo de servicio"),
}
_HEADERS = _NEEDED | {
    "day": Text("Day", "Día"),
    "date": Text("Date", "Fecha"),
    "fleet": Text("Fleet", "Flota"),
    "duty": Text("Duty", "Servicio"),
    "deadhead": Text("Deadhead", "Traslado"),
    "positioning": Text("Positioning", "Posicionamiento"),
}
_SPELLINGS = {key: spellings(label) for key, label in _HEADERS.items()}
_HEADER_ROWS = 12
_DATES = r"\d{4}-\d\d-\d\d(?:\.\.\d{4}-\d\d-\d\d)?"

_ALTERED = Text(
    "This row of the Pairings table is not as it was written. Use a result that has not been edited.",
    "Esta fila de la tabla de particiones no está como se escribió. Use un resultado sin modificar.",
)


@dataclass(frozen=True)
class _Row:
    """A row of the table. A cell that cannot be read raises Unreadable, with its place."""

    sheet: str
    number: int
    columns: dict[str, int]
    cells: dict[int, object]

    def get(self, key: str, parser: Callable[[object], T]) -> T | None:
        cell = self.cells.get(self.columns.get(key, 0))
        try:
            return None if cell is None else parser(cell)
        except Unreadable as fault:
            raise Unreadable(fault.text, Place(self.sheet, self.number, self.columns[key])) from None

    def need(self, key: str, parser: Callable[[object], T]) -> T:
        if (value := self.get(key, parser)) is None:
            raise Unreadable(_ALTERED, Place(self.sheet, self.number, self.columns.get(key)))
        return value


def _rows(grid: Grid) -> list[_Row]:
    for top, cells in islice(filled_rows(grid), _HEADER_ROWS):
        found = {squeeze(cell): column for column, cell in reversed(cells.items()) if isinstance(cell, str)}
        columns = {key: found[name] for key, names in _SPELLINGS.items() for name in names & found.keys()}
        if _NEEDED.keys() <= columns.keys():
            rows = (_Row(grid.name, number, columns, own) for number, own in filled_rows(grid, top))
            return [row for row in rows if row.get("instance", str)]
    return []


def _length(cell: object) -> int:
    """Minutes, of a fraction of a day in a sheet or of 8:00 in the CSV."""
    return round(cell * DAY) if isinstance(cell, int | float) else times.minutes(cell)


def _weekday_sets() -> dict[str, list[int]]:
    """Each label that an instance's weekdays can have, with those days from Monday as 0."""
    subsets = ([day for day in range(7) if mask >> day & 1] for mask in range(1, 128))
    labelled = ((weekdays_label(day + 1 for day in days), days) for days in subsets)
    return {name: days for label, days in labelled for name in (label.en, label.es)}


class _InstanceRows:
    """The rows of one instance, whose name gives its days and its fleet."""

    def __init__(self, rows: list[_Row], rules: RuleBook, date1904: bool) -> None:
        self._rows, self._date = rows, DateReader((), date1904=date1904)
        weekday_sets = _weekday_sets()
        labels = "|".join(map(re.escape, sorted(weekday_sets, key=len, reverse=True)))
        name = re.fullmatch(
            f"(({_DATES})|(Week|Semana)|Day|Día|({labels}))(?:-(.+))?-\\d+", rows[0].need("instance", str)
        )
        if name is None:
            raise Unreadable(_ALTERED, Place(rows[0].sheet, rows[0].number, rows[0].columns["instance"]))
        _, dates, week, weekdays, self._fleet = name.groups()
        self.calendar = Calendar.DATED if dates else Calendar.WEEKLY if week or weekdays else Calendar.TYPICAL_DAY
        self._weekdays = weekday_sets.get(weekdays)
        self._day_starts_at = rules.for_fleet(self._fleet).day_starts_at

    def _day_named(self, cell: object) -> int:
        if self.calendar is Calendar.DATED:
            return self._date(cell).toordinal()
        if self.calendar is Calendar.TYPICAL_DAY:
            return values.count(str(cell).rpartition(" ")[2], 1, 366) - 1
        if weekday := weekday_named(values.folded(cell)):
            return weekday - 1
        raise Unreadable(_ALTERED)

    def _operating_days(self, rows: list[_Row], weekday: int | None) -> Iterator[int]:
        day = None
        for row in rows:
            if weekday is not None or (self.calendar is Calendar.TYPICAL_DAY and not row.get("day", str)):
                day = weekday or 0
            elif day is not None and self.calendar is Calendar.WEEKLY:
                # Across the date line a leg may leave on the day before that of the last.
                day += (row.need("day", self._day_named) - day + 1) % 7 - 1
            else:
                day = row.need("day", self._day_named)
            yield day

    def _leg(self, row: _Row, operating_day: int) -> StoredLeg:
        dep, arr = (row.need(key, times.time_of_day) for key in ("dep", "arr"))
        date: dt.date | None = row.get("date", self._date)
        positioning = row.get("positioning", values.folded) not in (None, "no")
        return StoredLeg(
            flight=row.need("flight", values.label),
            day=date.toordinal() if date else operating_day + (dep < self._day_starts_at),
            origin=row.need("from", values.airport),
            destination=row.need("to", values.airport),
            dep=dep,
            arr=arr,
            fleet=None if positioning else row.get("fleet", values.name) or self._fleet,
            flight_minutes=0 if positioning else (arr - dep) % DAY,
            deadhead=positioning or bool(row.get("deadhead", values.yes_no)),
            positioning=positioning,
        )

    def _duty(self, rows: list[tuple[_Row, int]]) -> StoredDuty:
        """The table has the flight time of the duty alone, so its flown legs share that by their clock times."""
        legs, first = [self._leg(row, day) for row, day in rows], rows[0][0]
        left = first.need("flight_time", _length)
        clock_left = sum(leg.flight_minutes for leg in legs if not leg.deadhead)
        for at, leg in enumerate(legs):
            if not leg.deadhead and clock_left:
                share = left * leg.flight_minutes // clock_left
                left, clock_left = left - share, clock_left - leg.flight_minutes
                legs[at] = leg._replace(flight_minutes=share)
        return StoredDuty(tuple(legs), first.need("duty_time", _length))

    def _pairing(self, label: str, rows: list[_Row], weekday: int | None) -> StoredPairing:
        # The planner may have sorted the table.
        rows = sorted(rows, key=lambda row: (row.get("duty", values.count) or 1, row.need("leg", values.count)))
        dated = list(zip(rows, self._operating_days(rows, weekday), strict=True))
        duties = [self._duty(list(own)) for _, own in groupby(dated, key=lambda pair: pair[0].get("duty", str))]
        return StoredPairing(label, self._fleet, rows[0].need("base", values.airport), dated[0][1], tuple(duties))

    def pairings(self) -> Iterator[StoredPairing]:
        crews = sorted(_grouped(self._rows, "crew").items())
        weekdays: Iterable[int | None] = self._weekdays or [None]
        return (self._pairing(label, rows, weekday) for weekday in weekdays for label, rows in crews)


def _grouped(rows: Iterable[_Row], key: str) -> dict[str, list[_Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.need(key, values.label)].append(row)
    return groups


def printed_plan(grid: Grid, rules: RuleBook) -> StoredPlan | None:
    """The pairings in a sheet's Pairings table, or None if it has none. The table has no uncovered legs."""
    instances = [_InstanceRows(rows, rules, grid.date1904) for rows in _grouped(_rows(grid), "instance").values()]
    if not instances:
        return None
    return StoredPlan(instances[0].calendar, tuple(pairing for own in instances for pairing in own.pairings()))
