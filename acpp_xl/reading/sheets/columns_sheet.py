"""The Columns sheet: each column of the source, and the role in which it is read."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from acpp_xl.model.input_columns import (
    ARR_OFFSET,
    DEP_OFFSET,
    OWN,
    UNDECIDED,
    UNREAD,
    ColumnKind,
    SourceColumn,
    input_column,
)
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import spellings, squeeze, tidy
from acpp_xl.model.text import Text, say
from acpp_xl.reading.cells import values
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.legs.entries import LEGS_SHEET, legs_headers
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.roles.choices import SavedColumn
from acpp_xl.reading.roster.activity_words import CODES, Meaning, meaning_in
from acpp_xl.reading.roster.inferred_table import ROLES, inferred_sheet, role_named
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows
from acpp_xl.reading.tables.headers import LEGS, find_header, open_table

ROLE_LABELS = {OWN: Text("Own", "Propia"), **{column.key: column.label for column in LEGS}}
_SHOWN = {**ROLE_LABELS, UNREAD: Text("not read", "no se lee")}  # no choice: the next file is looked at anew
_ROLES = {name: key for key, label in _SHOWN.items() for name in spellings(label)} | {"none": OWN}

SOURCE = input_column(
    "source", ColumnKind.TEXT, ("Source column", "Columna original"),
    ("The column's header in your file.", "El encabezado de la columna en su archivo."), required=True,
)  # fmt: skip
SAMPLES = input_column(
    "samples", ColumnKind.TEXT, ("Sample values", "Valores de muestra"), ("Its first values.", "Sus primeros valores.")
)
ROLE = input_column(
    "role", ColumnKind.TEXT, ("Read as", "Se lee como"),
    ("Choose what the column holds. Own carries it into the results unread. Empty lets acpp-xl decide.",
     "Elija qué contiene la columna. Propia la pasa a los resultados sin leerla. Si se deja vacío, acpp-xl decide."),
    required=True,
)  # fmt: skip
ON_LEGS = input_column(
    "on_legs", ColumnKind.TEXT, ("Header on Legs", "Encabezado en Trayectos"),
    ("Where the column is in this workbook. Leave it as it is.", "Dónde está la columna en este libro. No lo cambie."),
)  # fmt: skip
NOTE = input_column("note", ColumnKind.TEXT, ("Note", "Nota"), ("Why you are asked.", "Por qué se le pregunta."))
SHEET = input_column(
    "sheet", ColumnKind.TEXT, ("Sheet", "Hoja"), ("Empty is Legs.", "Si se deja vacío, es Trayectos."), rare=True
)
_COLUMNS = (SOURCE, SAMPLES, ROLE, ON_LEGS, NOTE, SHEET)
_CODES = Text("Codes", "Códigos")
_MEANINGS = (Meaning("leave"), Meaning("off"), Meaning("request"), Meaning("duty"), Meaning("duty", 8 * 60, 17 * 60))

_NOT_A_TABLE = Text(
    '"{value}" is not one of Crew, Activities, Standby, Qualifications, Codes. Leave it empty for Legs.',
    '"{value}" no es Tripulantes, Actividades, Reservas, Habilitaciones ni Códigos. Déjelo vacío para Trayectos.',
)
_NOT_A_ROLE = Text(
    '"{value}" is not a role of a column. Choose one from the list, or Own.',
    '"{value}" no es un uso de columna. Elija uno de la lista, o Propia.',
)


def _role(cell: object) -> str:
    text = values.written(cell).strip()
    if text != UNDECIDED and squeeze(text) not in _ROLES:
        raise Unreadable(_NOT_A_ROLE, value=values.quoted(cell))
    return _ROLES.get(squeeze(text), UNDECIDED)


def _people_role(cell: object, sheet: InputSheet | None) -> str:
    """Read the role of a column of a table of people or, with no sheet, the meaning of a code."""
    text = values.written(cell).strip()
    if sheet is None:
        return text if text == UNDECIDED else meaning_in(cell).say("en")
    if role := role_named(sheet, text):
        return role.key
    if (key := _role(cell)) not in (OWN, UNREAD, UNDECIDED):
        raise Unreadable(_NOT_A_ROLE, value=values.quoted(cell))
    return key


def _table_of(cell: object) -> InputSheet | None:
    name = values.written(cell)
    if not (sheet := inferred_sheet(name)) and squeeze(name) not in spellings(_CODES):
        raise Unreadable(_NOT_A_TABLE, value=values.quoted(cell))
    return sheet


def _saved_rows(grid: Grid, log: ProblemLog) -> list[SavedColumn]:
    """Read the rows of a Columns sheet. One without its headers has none: a planner may use the name otherwise."""
    header = find_header(grid, _COLUMNS)
    table = open_table(grid, _COLUMNS, log) if header and header.score == 2 else None
    if table is None:
        return []
    names, samples, on_legs = (
        {row: tidy(values.written(cell)) for row, cell in table.cells(column).items()}
        for column in (SOURCE, SAMPLES, ON_LEGS)
    )
    of_people = {row: cell for row, cell in table.cells(SHEET).items() if not LEGS_SHEET.is_named(values.written(cell))}
    sheets, roles = table.read(SHEET, _table_of, of_people), dict[int, str]()
    for row, cell in table.cells(ROLE).items():
        roles |= table.read(
            ROLE, partial(_people_role, sheet=sheets[row]) if row in sheets else _role, {row: cell}, False
        )
    keys = {row: sheet.key if sheet else CODES for row, sheet in sheets.items()}
    return [
        SavedColumn(
            SourceColumn(name, roles.get(row), samples.get(row, ""), sheet=keys.get(row)),
            on_legs.get(row),
            table.place(row, ROLE.key),
        )
        for row, name in names.items()
    ]


def read_saved_columns(grid: Grid, log: ProblemLog) -> list[SavedColumn]:
    """Read the rows about the legs, and note the faults of all rows."""
    return [row for row in _saved_rows(grid, log) if not row.column.sheet]


def read_people_rows(grid: Grid, log: ProblemLog) -> tuple[SourceColumn, ...]:
    """Read the choices about the people's columns and codes."""
    rows = (row.column for row in _saved_rows(grid, log))
    return tuple(row for row in rows if row.sheet and row.role not in (None, UNREAD, UNDECIDED))


def headers_with_roles(grid: Grid) -> list[str]:
    """Return the headers of the columns that are read, which a formula must therefore fetch."""
    saved = [row for row in _saved_rows(grid, ProblemLog()) if row.column.sheet != CODES]
    return [
        name for row in saved if row.column.role not in (OWN, UNREAD) for name in (row.column.name, row.on_legs) if name
    ]


def role_label(column: SourceColumn, language: str) -> str | None:
    """Return what the sheet shows under Read as for a column."""
    return _SHOWN[column.role].say(language) if column.role in _SHOWN else column.role


def _people_rows(columns: Sequence[SourceColumn], language: str) -> tuple[list[list[object]], dict[str, list[str]]]:
    """Return the rows about people, and the drop-down for each name under Sheet."""
    names = {sheet.key: sheet.name.say(language) for sheet in ROLES} | {CODES: _CODES.say(language)}
    labels = {s.key: {r.key: r.label.say(language) for r in roles} for s, roles in ROLES.items()}
    choices = {names[key]: [ROLE_LABELS[OWN].say(language), *own.values()] for key, own in labels.items()}
    rows: list[list[object]] = []
    for column in sorted(columns, key=lambda column: list(names).index(column.sheet or "")):
        sheet, role = column.sheet or "", column.role or ""
        is_explained = sheet == CODES and role != UNDECIDED
        label = meaning_in(role).say(language) if is_explained else labels.get(sheet, {}).get(role)
        label = label or role_label(column, language)
        rows.append([column.name, column.samples or None, label, None, say(column.note, language), names[sheet]])
    return rows, choices | {names[CODES]: [meaning.say(language) for meaning in _MEANINGS]}


def column_rows(
    columns: Sequence[SourceColumn], on_legs: Sequence[str | None], language: str, people: Sequence[SourceColumn] = ()
) -> SheetRows:
    """Return the sheet's rows for these columns, whose headers on the Legs sheet are `on_legs`, then the people's."""
    rows: list[list[object]] = [
        [column.name, column.samples or None, role_label(column, language), header, say(column.note, language), None]
        for column, header in zip(columns, on_legs, strict=True)
    ]
    # A drop-down holds 255 characters, so the rarest roles are left to be typed.
    listed = (label for key, label in ROLE_LABELS.items() if key not in (DEP_OFFSET.key, ARR_OFFSET.key))
    more, choices = _people_rows(people, language)
    return SheetRows(rows + more, choices={ROLE.key: [label.say(language) for label in listed], **choices})


def _people_columns(schedule: Schedule) -> list[SourceColumn]:
    """Return the people's rows, less the choices that would misread a sheet once it has the template's headers."""
    rewritten = {sheet.key: sheet for sheet in ROLES if sheet.key not in schedule.roster.faulty_sheets}

    def is_outdated(column: SourceColumn) -> bool:
        ours = rewritten[column.sheet].columns if column.sheet in rewritten else ()
        return any(
            squeeze(column.name) in spellings(role.label) and column.role not in (None, role.key) for role in ours
        )

    return [column for column in schedule.roster.columns if not is_outdated(column)]


def filled_template_rows(schedule: Schedule) -> SheetRows:
    """Return the sheet's rows beside a Legs sheet that has the template's headers."""
    columns, headers = schedule.imported_columns or schedule.source_columns, legs_headers(schedule)
    on_legs = [
        headers[column.role].say(schedule.language) if column.role in headers else column.own_header
        for column in columns
    ]
    return column_rows(columns, on_legs, schedule.language, _people_columns(schedule))


def _write(schedule: Schedule) -> SheetRows:
    """Return the sheet's rows, or none where every column was read under the template's own header."""
    headers = legs_headers(schedule)

    def is_plain(column: SourceColumn) -> bool:
        if column.role in headers:
            return squeeze(column.name) in spellings(headers[column.role])
        return column.role in (None, UNREAD)

    is_worth_showing = (
        schedule.imported_columns or _people_columns(schedule) or not all(map(is_plain, schedule.source_columns))
    )
    return filled_template_rows(schedule) if is_worth_showing else SheetRows()


# It has no `read`, because it says how to read the legs.
COLUMNS_SHEET = InputSheet(
    key="columns",
    name=Text("Columns", "Columnas"),
    purpose=Text(
        "How each column of your file was read. Change one with its drop-down. Import schedule, pressed in this "
        "workbook, reads the next file of that layout in the same way.",
        "Cómo se leyó cada columna de su archivo. Cambie una con su lista. Si presiona Importar itinerario en este "
        "libro, el próximo archivo con ese formato se leerá igual.",
    ),
    columns=_COLUMNS,
    write=_write,
)
