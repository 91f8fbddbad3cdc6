"""The planner's own columns, which are carried into the results unread."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import chain

from acpp_xl.model.input_columns import (
    ARR,
    CANCELLED,
    DATE,
    DAYS,
    DEP,
    FIRST_DATE,
    FLEET,
    GROUND_TIME,
    INTERNATIONAL,
    LANDINGS,
    LAST_DATE,
    LEG_COLUMNS,
    PERIOD,
    InputColumn,
)
from acpp_xl.model.problems import Place, column_letters
from acpp_xl.model.spelling import one_letter_off, spellings, squeeze
from acpp_xl.model.text import Text
from acpp_xl.reading.cells.values import folded, written
from acpp_xl.reading.grid import ErrorCell
from acpp_xl.reading.roles import shapes
from acpp_xl.reading.roles.actual_roles import is_status
from acpp_xl.reading.roles.assignment import Assignment, Candidate
from acpp_xl.reading.roles.calendar_roles import is_dated
from acpp_xl.reading.roles.vocabulary import Word
from acpp_xl.reading.tables.headers import setting_key
from acpp_xl.reading.tables.rows import InputTable

_COLUMNS_EXAMINED = 100
_CALENDAR = (DATE, DAYS, FIRST_DATE, LAST_DATE, PERIOD)
_KNOWN_BY_HEADER = (LANDINGS, GROUND_TIME, INTERNATIONAL)
_LABELS = {name: column for column in LEG_COLUMNS for name in spellings(column.label)}

_NOT_USED = Text(
    'Column {column} was kept as your own. If it is {label}, give it that header or set columns.{key} = "{header}".',
    "La columna {column} se conservó como suya. Si es {label}, póngale ese encabezado o use la regla columns.{key} = "
    '"{header}".',
)
_HALF_OF_DAY = Text(
    "AM and PM have a column of their own. Put them in the cells of the times, like 6:05 PM.",
    "AM y PM tienen su propia columna. Póngalos en las celdas de las horas, como 6:05 p. m.",
)
_SEVERAL_CARRIERS = Text(
    "Column {column} names {count} {count:airline|airlines}, and their legs were read as one airline's, to share "
    "crews. Keep only your own airline's rows if they should not.",
    "La columna {column} tiene {count} {count:aerolínea|aerolíneas}, y sus trayectos se leyeron como de una sola, con "
    "las mismas tripulaciones. Si no debe ser así, deje solo las filas de la suya.",
)


def own_headers(assignment: Assignment) -> dict[int, str]:
    """Name the unread columns, by position, with headers that no later reading will take for ours."""
    table, own = assignment.table, {}
    read = {c.position for key, columns in assignment.roles.items() if key in table.places for c in columns}
    read -= {column.position for column in assignment.roles.get(CANCELLED.key, ()) if is_status(column.header)}
    refused = {column.key for column in LEG_COLUMNS if assignment.chosen.get(column.key) == []}
    taken: set[str] = set()
    copies: Counter[str] = Counter()
    for position, column in assignment.columns.items():
        if position in read or not (column.header or table.shown(position)):
            continue
        stem = column.header or f"({column_letters(position)})"
        name, copy = stem, 1
        while name.casefold() in taken or (copy == 1 and (refused & column.listed.keys() or squeeze(name) in _LABELS)):
            copy = max(copy, copies[stem]) + 1
            name, copies[stem] = f"{stem} ({copy})", copy
        taken.add(name.casefold())
        own[position] = name
    return own


def own_cells(table: InputTable, position: int) -> dict[int, object]:
    """Return an own column's cells by row, with errors as text."""
    cells = table.shown(position) | table.aside.get(position, {})
    return {row: str(cell) or None if isinstance(cell, ErrorCell) else cell for row, cell in cells.items()}


def _is_one(cell: object) -> bool:
    return written(cell) == "1"


def _roles_by_header(assignment: Assignment, column: Candidate) -> Iterator[InputColumn]:
    header = squeeze(column.header)
    yield from (role for name, role in _LABELS.items() if len(name) > 4 and one_letter_off(header, name))
    yield from (role for name, role in _LABELS.items() if role in _KNOWN_BY_HEADER and name in header)
    for role in LEG_COLUMNS:
        # In the template an empty column of ours wins over the planner's, which would then go unread in silence.
        if role.key in column.listed and (role is FLEET or (role.key in assignment.roles and role not in _CALENDAR)):
            yield role


def _roles_by_cells(assignment: Assignment, column: Candidate) -> Iterator[InputColumn]:
    is_small_count = not column.words.meanings and {"1", "2"} <= set(map(written, column.distinct)) <= set("1234")
    if is_small_count and column.looks(_is_one):
        yield LANDINGS
    if column.looks(shapes.aircraft_type) and not column.looks(shapes.bare_number):
        yield FLEET
    if not is_dated(assignment) and not any(map(assignment.get, _CALENDAR)):
        if column.looks(shapes.date) or column.words.meanings == Word.MONTH:
            yield DATE
        elif DAYS.key in column.listed or column.looks(shapes.written_days):
            yield DAYS


def _has_afternoons(assignment: Assignment, column: Candidate) -> bool:
    times = next((c for c in map(assignment.get, (DEP, ARR)) if c and c.position == column.position - 1), None)
    if times is None or not any(folded(cell).startswith("p") for cell in column.distinct):
        return False
    both = (f"{folded(times.cells.get(row))} {folded(cell)}" for row, cell in column.cells.items())
    return any(re.fullmatch(r"(0?[1-9]|1[01])[:.h]?\d\d p\.? ?m\.?", text) for text in both)


def warn_of_near_misses(assignment: Assignment, positions: Collection[int]) -> None:
    """Warn where one of these columns has nearly one of our headers, or says something that a plan would miss."""
    table = assignment.table
    for position in sorted(positions)[:_COLUMNS_EXAMINED]:
        column, place = assignment.columns[position], Place(table.grid.name, table.header_row or None, position)
        if not table.shown(position):
            continue
        if _has_afternoons(assignment, column):
            table.log.error(_HALF_OF_DAY, place)
        names_carriers = column.words.meanings == Word.CARRIER and column.words.all_known
        if names_carriers and (count := len(set(table.shown(position).values()))) > 1:
            table.log.warn(_SEVERAL_CARRIERS.format(column=column, count=count), place)
        roles = chain(_roles_by_header(assignment, column), _roles_by_cells(assignment, column))
        if role := next(filter(assignment.is_open, roles), None):
            text = _NOT_USED.format(column=column, label=role.label, key=setting_key(role), header=column.name)
            table.log.warn(text, place)
