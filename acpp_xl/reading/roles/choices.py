"""The planner's choices of roles, from the Columns sheet and the `columns` rules, and how each column was read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from acpp_xl.model.input_columns import OWN, UNDECIDED, UNREAD, SourceColumn
from acpp_xl.model.problems import Place, column_letters
from acpp_xl.model.spelling import tidy
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.roles.assignment import Assignment
from acpp_xl.reading.tables.headers import Choice, describe
from acpp_xl.reading.tables.rows import InputTable

_SAMPLES, _SAMPLE_LENGTH, _ROWS_SAMPLED = 3, 24, 50

_NO_SUCH_COLUMN = Text(
    'The table has no single column "{name}". Give a header or a column letter; the headers are {headers}.',
    'La tabla no tiene una única columna "{name}". Indique un encabezado o una letra de columna; hay {headers}.',
)
_WERE_JOINED = Text(
    'Several columns were joined as "{header}" on Legs, and now have different roles. Press Import schedule in this '
    "workbook to read the file again in that way.",
    'Varias columnas se unieron como "{header}" en Trayectos, y ahora tienen usos distintos. Presione Importar '
    "itinerario en este libro para leer así el archivo de nuevo.",
)
_OTHER_LAYOUT = Text(
    "The Columns sheet is for a table with other headers, and was not used.",
    "La hoja Columnas es de una tabla con otros encabezados, y no se usó.",
)
_JOINED = Text("Joined with {others}.", "Unida con {others}.")


@dataclass(frozen=True, slots=True)
class SavedColumn:
    """A row of the Columns sheet."""

    column: SourceColumn
    on_legs: str | None
    place: Place


@dataclass
class ColumnChoices:
    """The columns to which the planner has given a role, and those kept as the planner's own."""

    by_role: dict[str, list[int]] = field(default_factory=dict)  # no position says that there is no such column
    own: set[int] = field(default_factory=set)
    saved: list[tuple[SavedColumn, int | None]] = field(default_factory=list)  # the sheet's rows, and their columns

    @property
    def has_open_question(self) -> bool:
        return any(position and saved.column.role == UNDECIDED for saved, position in self.saved)


def column_names(table: InputTable) -> dict[int, str]:
    """Return a name for each column, by which the Columns sheet finds it again in another file."""
    names, copies = {}, Counter[str]()
    for position in sorted({*table.headers, *table.raw}):
        name = tidy(table.headers.get(position, "")) or f"({column_letters(position)})"
        copies[name.casefold()] += 1
        names[position] = name if copies[name.casefold()] == 1 else f"{name} ({copies[name.casefold()]})"
    return names


def _located(
    table: InputTable, saved: Sequence[SavedColumn], is_template: bool
) -> list[tuple[SavedColumn, int | None]]:
    """Find each saved column in this table. The list is empty if the table has another layout."""
    positions = {name.casefold(): position for position, name in column_names(table).items()}
    by_source = [(row, positions.get(row.column.name.casefold())) for row in saved]
    if is_template:
        return [(row, positions.get(row.on_legs.casefold(), at) if row.on_legs else None) for row, at in by_source]
    return by_source if sum(at is not None for _, at in by_source) * 4 >= len(saved) * 3 else []


def _named_positions(table: InputTable, choice: Choice) -> list[int]:
    """Find the column with a header or letter, or several parted by +."""
    name = choice.name or ""
    whole = [
        at for at in choice.positions(table.headers) if tidy(table.headers.get(at, "")).count("+") == name.count("+")
    ]
    found = []
    for part in [name] if whole else name.split("+"):
        alike = [at for at in Choice(part.strip()).positions(table.headers) if at in table.headers or at in table.raw]
        if len(alike) != 1:
            headers = ", ".join(describe(table, position) for position in islice(table.headers, 30))
            raise Unreadable(_NO_SUCH_COLUMN, choice.place, name=values.quoted(part), headers=headers)
        found += alike
    return found


def column_choices(
    table: InputTable, rules: Mapping[str, Choice], saved: Sequence[SavedColumn], is_template: bool, in_workbook: bool
) -> ColumnChoices:
    """Gather the choices; a `columns` rule beats the Columns sheet. `in_workbook`: that sheet is beside the legs."""
    choices = ColumnChoices(saved=_located(table, saved, is_template))
    if saved and in_workbook and not choices.saved:
        table.log.warn(_OTHER_LAYOUT, Place(saved[0].place.sheet))
    named = {key: _named_positions(table, choice) if choice.name else [] for key, choice in rules.items()}
    roles: dict[int, str] = {}
    for row, position in choices.saved:
        role = row.column.role
        if position and role and role not in (UNDECIDED, UNREAD) and roles.setdefault(position, role) != role:
            raise Unreadable(_WERE_JOINED, row.place, header=row.on_legs)
    for position, role in roles.items():
        if role == OWN:
            choices.own.add(position)
        elif role not in named and not any(position in positions for positions in named.values()):
            choices.by_role.setdefault(role, []).append(position)
    choices.by_role |= named
    return choices


def _samples(cells: Mapping[int, object]) -> str:
    texts = dict.fromkeys(values.quoted(cell) for cell in islice(cells.values(), _ROWS_SAMPLED))
    return " | ".join(
        t if len(t) <= _SAMPLE_LENGTH else t[: _SAMPLE_LENGTH - 3] + "..." for t in islice(texts, _SAMPLES)
    )


def source_columns(assignment: Assignment, own_headers: Mapping[int, str]) -> dict[int, SourceColumn]:
    """Return each column as it was read, by position."""
    table, names = assignment.table, column_names(assignment.table)
    roles = {column.position: key for key, columns in assignment.roles.items() for column in columns}
    asked = {position: question.text for question in assignment.questions for position in question.positions}
    refused = {key for key, positions in assignment.chosen.items() if not positions}
    columns = {}
    for position, name in names.items():
        cells, role, note = table.shown(position), roles.get(position), asked.get(position)
        if note:
            role = UNDECIDED
        elif role and len(assignment.roles[role]) > 1:
            others = (names[other.position] for other in assignment.roles[role] if other.position != position)
            note = _JOINED.format(others=", ".join(others))
        elif not role and (cells or position in assignment.own):
            role = OWN if refused or position in assignment.own else UNREAD
        columns[position] = SourceColumn(name, role, _samples(cells), note, own_headers.get(position))
    return columns
