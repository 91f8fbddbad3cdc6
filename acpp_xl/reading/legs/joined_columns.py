"""Read columns that share a role as one: a year, month and day; an hour and minute; a column for each weekday."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from acpp_xl.model.input_columns import ARR, DATE, DAYS, DEP, DURATION, FLEET, FLIGHT, TAIL, InputColumn
from acpp_xl.model.problems import Place
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.cells.days import weekday_in, weekdays_of_initials
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.roles import shapes
from acpp_xl.reading.roles.assignment import Assignment, Candidate
from acpp_xl.reading.roles.vocabulary import Word
from acpp_xl.reading.tables.headers import LEGS
from acpp_xl.reading.tables.rows import InputTable

Join = Callable[[Sequence[object]], str]

_CANNOT_JOIN = Text(
    "Columns {columns} cannot all be {label}. Give that role to one of them, and make the others Own.",
    "Las columnas {columns} no pueden ser todas {label}. Asígnele ese uso a una, y marque las demás como Propia.",
)


def _text(cell: object) -> str:
    if cell is None:
        return "?"
    number = values.number(cell)
    return str(int(number)) if number is not None and number.is_integer() else values.written(cell)


def _first(columns: Sequence[Candidate], *tests: Callable[[Candidate], bool]) -> int | None:
    """Return the index of the column that alone passes a test, trying the tests in order."""
    passing = ([index for index, column in enumerate(columns) if test(column)] for test in tests)
    return next((found[0] for found in passing if len(found) == 1), None)


def _date(columns: Sequence[Candidate]) -> Join | None:
    year = _first(columns, lambda c: c.words.has(Word.YEAR), lambda c: c.looks(shapes.year))
    if year is None or len(columns) != 3:
        return None
    one, other = (index for index in range(3) if index != year)
    rest = [columns[one], columns[other]]
    day = _first(
        rest,
        lambda c: c.words.has(Word.DAY),
        lambda c: not c.words.has(Word.MONTH),
        lambda c: c.looks(shapes.bare_number),
    )
    if day is None:  # the date reader will find the order, or ask
        return lambda cells: "/".join(_text(cells[index]) for index in (one, other, year))
    month, day = (other, one) if day == 0 else (one, other)

    def join(cells: Sequence[object]) -> str:
        text = _text(cells[year])
        return f"{'20' + text if len(text) == 2 else text}-{_text(cells[month]).zfill(2)}-{_text(cells[day]).zfill(2)}"

    return join


def _time(columns: Sequence[Candidate]) -> Join | None:
    if len(columns) != 2 or not all(column.looks(shapes.small_count) for column in columns):
        return None
    minutes = _first(
        columns,
        lambda c: c.words.has(Word.MINUTE),
        lambda c: not c.words.has(Word.HOUR),
        lambda c: any((values.number(cell) or 0) > 24 for cell in c.distinct),
    )
    hour, minute = (1, 0) if minutes == 0 else (0, 1)
    return lambda cells: f"{_text(cells[hour])}:{_text(cells[minute]).zfill(2)}"


def _days(columns: Sequence[Candidate]) -> Join | None:
    named = [weekday_in(column.header) for column in columns]
    if not all(named) or len(set(named)) < len(named):
        if len(columns) not in (5, 6, 7):
            return None
        named = list(weekdays_of_initials([column.header for column in columns]) or range(1, len(columns) + 1))

    def join(cells: Sequence[object]) -> str:
        marks = [cell is not None and shapes.day_mark(cell) for cell in cells]
        if None in marks:  # which then fails as weekdays, in the planner's own words
            return f"{columns[marks.index(None)].header}: {values.written(cells[marks.index(None)])}"
        flown = {day for day, mark in zip(named, marks, strict=True) if mark}
        return "".join(str(day) if day in flown else "." for day in range(1, 8))

    return join


def _flight(columns: Sequence[Candidate]) -> Join:
    order = sorted(range(len(columns)), key=lambda index: columns[index].looks(shapes.bare_number))
    return lambda cells: "".join(values.written(cells[index]) for index in order if cells[index] is not None)


_JOINS: dict[str, Callable[[Sequence[Candidate]], Join | None]] = {
    DATE.key: _date,
    DEP.key: _time,
    ARR.key: _time,
    DAYS.key: _days,
    FLIGHT.key: _flight,
}


def _joined(table: InputTable, role: InputColumn, columns: Sequence[Candidate]) -> dict[int, object]:
    join = _JOINS[role.key](columns) if role.key in _JOINS else None
    if join is None:
        place = Place(table.grid.name, table.header_row, columns[1].position)
        raise Unreadable(_CANNOT_JOIN, place, columns=", ".join(map(str, columns)), label=role.label)
    parts = {row: tuple(column.cells.get(row) for column in columns) for row in table.rows}
    joined = {cells: join(cells) for cells in set(parts.values()) if any(c is not None for c in cells)}
    return {row: joined[cells] for row, cells in parts.items() if cells in joined}


def place_columns(assignment: Assignment) -> None:
    """Tell the table where each role is, and give it the cells of the roles that are joined or split."""
    table = assignment.table
    for role in LEGS:
        columns = assignment.roles.get(role.key)
        if not columns or role is DURATION:  # a duration is checked, and carried as the planner's own
            continue
        table.places[role.key] = columns[0].position
        table.read_columns.update(column.position for column in columns)
        if len(columns) > 1:
            table.derived[role.key] = _joined(table, role, columns)
    fleet = assignment.get(FLEET)
    if fleet and fleet.looks(shapes.type_and_tail):
        halves = {cell: shapes.type_and_tail(cell) for cell in fleet.distinct}
        table.derived[FLEET.key] = {row: (halves[cell] or (cell,))[0] for row, cell in fleet.cells.items()}
        if not assignment.get(TAIL):
            table.places[TAIL.key] = fleet.position
            table.derived[TAIL.key] = {row: both[1] for row, cell in fleet.cells.items() if (both := halves[cell])}
