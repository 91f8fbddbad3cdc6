"""The Rules sheet: a label, its value in the cell to the right, and perhaps a column for each fleet."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import islice

from acpp_xl.model import input_columns as columns
from acpp_xl.model.problems import Place
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.spelling import spellings, squeeze, words
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.cells.formats import as_shown
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.rules.rule_values import parse_rule
from acpp_xl.reading.rules.settings import Setting, resembles_rule, rule_key
from acpp_xl.reading.tables.rows import filled_rows

Cells = dict[int, dict[int, object]]  # by row, then column

_MOST_ROWS, _MOST_COLUMNS = 2_000, 100
_RULE_HEADERS = spellings(columns.RULE_HEADER, "rules", "reglas", "regra", "setting", "parameter", "parametro", "label")
_KEY_HEADERS = spellings(columns.KEY_HEADER)
_VALUE_HEADERS = spellings(columns.VALUE_HEADER, "values", "all", "all fleets", "todas", "todas las flotas", "general")
_REMARKS = frozenset({
    "meaning", "significado", "key", "clave", "help", "ayuda", "note", "notes", "nota", "notas", "unit", "units",
    "unidad", "unidades", "default", "defecto", "predeterminado", "typed", "escrito", "read", "leido", "comment",
    "comments", "comentario", "comentarios", "description", "descripcion", "remarks", "observacion", "observaciones",
    "source", "fuente", "example", "ejemplo",
})  # fmt: skip
_FORMAT, _NOTICE = spellings(columns.FORMAT_LABEL), spellings(columns.NOTICE_LABEL)

_NO_RULES = Text(
    "This sheet has no rule that acpp-xl knows, and was not read. Put a rule's name in a cell and its value to the "
    "right.",
    "Esta hoja no tiene ninguna regla que acpp-xl conozca, y no se leyó. Ponga el nombre de la regla en una celda y su "
    "valor a la derecha.",
)
_REMARK_COLUMN = Text(
    'Column "{header}" holds no values of rules, and was not read as a fleet.',
    'La columna "{header}" no contiene valores de reglas, y no se leyó como flota.',
)
_NO_HEADER = Text(
    '"{value}" was not read. A value goes in the cell right after its rule, or under a fleet\'s name.',
    '"{value}" no se leyó. Un valor va en la celda que sigue a su regla, o bajo el nombre de una flota.',
)
_NEWER = Text(
    "This workbook has format version {found}, and this acpp-xl reads up to {known}. Install a newer acpp-xl.",
    "Este libro tiene la versión de formato {found}, y este acpp-xl lee hasta la {known}. Instale un acpp-xl más "
    "nuevo.",
)


@dataclass
class WorkbookInfo:
    """What a workbook says of itself."""

    version: int | None = None
    notice: str | None = None
    too_new: bool = False


@dataclass
class RulesLayout:
    """Where a Rules sheet keeps its labels and values."""

    label: int
    value: int
    header_row: int = 0
    fleets: dict[int, str] = field(default_factory=dict)
    remarks: set[int] = field(default_factory=set)


def _cells(grid: Grid) -> Cells:
    return dict(islice(filled_rows(grid), _MOST_ROWS))


def _key(cell: object) -> str | None:
    return rule_key(cell) if isinstance(cell, str) and len(cell) < 100 else None


def read_workbook_info(grid: Grid, info: WorkbookInfo, log: ProblemLog) -> None:
    """Note a sheet's format version and notice in `info`, and refuse a newer format."""
    for row, cells in _cells(grid).items():
        for column, cell in cells.items():
            value, place = cells.get(column + 1), Place(grid.name, row, column + 1)
            label = squeeze(cell) if isinstance(cell, str) and len(cell) < 40 and value is not None else ""
            if label in _NOTICE:
                info.notice = values.written(value)
            elif label in _FORMAT:
                with log.at(place):
                    info.version = values.count(value, 1)
                    if info.version > columns.FORMAT_VERSION and not info.too_new:
                        info.too_new = True
                        raise Unreadable(_NEWER, found=info.version, known=columns.FORMAT_VERSION)


def _misspelt(cell: object) -> str | None:
    return cell if isinstance(cell, str) and len(cell) < 40 and resembles_rule(cell) else None


def _by_column(rows: Cells, key_of: Callable[[object], str | None]) -> dict[int, dict[int, str]]:
    keys: dict[int, dict[int, str]] = defaultdict(dict)
    for row, cells in rows.items():
        for column, cell in islice(cells.items(), _MOST_COLUMNS):
            if key := key_of(cell):
                keys[column][row] = key
    return keys


def layout(grid: Grid) -> RulesLayout | None:
    """Find the columns of labels, values and fleets, or return None if the sheet has no rule."""
    rows = _cells(grid)
    keys = _by_column(rows, _key) or _by_column(rows, _misspelt)
    if not keys:
        return None
    most = max(map(len, keys.values()))
    label = min(column for column in keys if len(keys[column]) * 2 >= most)
    # A column of labels and a column of keys may stand side by side.
    twins = any(keys[label].get(row) == key for row, key in keys.get(label + 1, {}).items())
    found = RulesLayout(label, label + 1 + twins)
    for row in reversed([row for row in rows if row < min(keys[label])]):
        names = {column: squeeze(values.written(cell)) for column, cell in rows[row].items()}
        headed = [
            column for column, name in names.items() if name in _VALUE_HEADERS and column != label and len(names) > 1
        ]
        if headed or names.get(label) in _RULE_HEADERS | _KEY_HEADERS:
            value = headed[0] if headed else found.value
            return _with_header(RulesLayout(min(label, value - 1), value, row), rows[row])
    return found


def rows_of_rules(grid: Grid) -> list[tuple[str, int]]:
    """Return the key and the row of each rule that the sheet names."""
    return [(key, row) for keys in _by_column(_cells(grid), _key).values() for row, key in keys.items()]


def cells_of_rule(grid: Grid, key: str) -> tuple[int, int, int, bool]:
    """Return a rule's row (or a free one), the columns of its label and value, and whether it is there."""
    found, rows = layout(grid) or RulesLayout(1, 2), _cells(grid)
    row = next((row for row, cells in rows.items() if _key(cells.get(found.label)) == key), None)
    return row or max(rows, default=0) + 1, found.label, found.value, row is not None


def _with_header(found: RulesLayout, cells: Mapping[int, object]) -> RulesLayout:
    for column, cell in cells.items():
        name = values.written(cell)
        parts = words(name)
        if column > found.value and _REMARKS.intersection(parts):
            found.remarks.add(column)
        elif column > found.value or (column == found.value and _is_fleet(name)):
            found.fleets[column] = name[5:].strip(" .:") if len(parts) > 1 and parts[0] in ("fleet", "flota") else name
    return found


def _is_fleet(header: str) -> bool:
    """Tell whether a header is like D300 or ATR, and so no word for "value" or "remarks"."""
    coded = re.fullmatch(r"[A-Z]{3}|(?i:fleet |flota )?[A-Za-z]{0,4}[ -]?\d[\w -]{0,8}", header)
    return bool(coded) and squeeze(header) not in _VALUE_HEADERS


def _fits(setting: Setting) -> bool:
    """Tell whether a cell holds a value for its rule, as opposed to a remark."""
    key = rule_key(setting.key)
    if key in ("bases", "fleet_group"):
        return bool(re.fullmatch(r"[A-Z\d]{3,5}([,; ]+[A-Z\d]{3,5})*", values.written(setting.value)))
    try:
        return key in RULES and parse_rule(RULES[key], setting.value) is not None
    except Unreadable:
        return False


def _labels(grid: Grid, rows: Cells, found: RulesLayout, log: ProblemLog) -> dict[int, str]:
    """Return the label of each row that holds a rule, and log the values that have no label."""
    labels = {}
    for row, cells in rows.items():
        # Beside a column of keys, the label is free text.
        named = [cells[column] for column in range(found.label, found.value) if column in cells]
        keyed = [cells[column] for column in found.remarks if cells.get(column) in RULES]
        label = values.written(next((cell for cell in (*named, *keyed) if _key(cell)), named[0] if named else ""))
        if label and row > found.header_row and squeeze(label) not in _FORMAT | _NOTICE | _RULE_HEADERS:
            labels[row] = label
        elif labels and not label and 0 < len(stray := values.written(cells.get(found.value, ""))) < 12:
            log.error(_NO_HEADER.format(value=stray), Place(grid.name, row, found.value))
    return labels


def _holds_fleet_rules(header: str, given: list[Setting]) -> bool:
    """Tell a fleet's column from a column of remarks."""
    prose = all(isinstance(setting.value, str) and len(setting.value.split()) > 1 for setting in given)
    return not prose or _is_fleet(header) or any(map(_fits, given))


def _column_settings(
    grid: Grid, found: RulesLayout, column: int, given: list[Setting], log: ProblemLog
) -> list[Setting]:
    """Return those of a column's cells that set rules, and log any value that stands under no header."""
    if column == found.value:
        return [setting for setting in given if not values.is_dash(setting.value) or rule_key(setting.key)]
    if not (fleet := found.fleets.get(column)):
        for setting in filter(_fits, given):
            log.error(_NO_HEADER.format(value=values.quoted(setting.value)), setting.place)
    elif _holds_fleet_rules(fleet, given):
        return [setting for setting in given if not values.is_dash(setting.value)]
    else:
        log.warn(_REMARK_COLUMN.format(header=values.quoted(fleet)), Place(grid.name, found.header_row, column))
    return []


def read_rules_sheet(grid: Grid, log: ProblemLog) -> list[Setting]:
    """Return the settings on a Rules sheet, whatever its layout."""
    found, rows = layout(grid), _cells(grid)
    if found is None:
        if len(rows) > 1:
            log.warn(_NO_RULES, Place(grid.name))
        return []
    labels, settings = _labels(grid, rows, found, log), _second_block(grid, rows, found)
    read = {setting.place for setting in settings}
    for column in sorted({column for row in labels for column in rows[row] if column >= found.value} - found.remarks):
        cells = as_shown(grid, column, {row: rows[row][column] for row in labels if column in rows[row]})
        fleet = found.fleets.get(column)
        given = [Setting(labels[row], cell, Place(grid.name, row, column), fleet) for row, cell in cells.items()]
        settings += _column_settings(grid, found, column, [s for s in given if s.place not in read], log)
    return _without_prefilled_table(settings, rows) if "rest_table" not in map(_key, labels.values()) else settings


def _without_prefilled_table(settings: list[Setting], rows: Cells) -> list[Setting]:
    """Drop the Duty table "none" that older templates came with, so that it beats no regulation."""
    if not any(isinstance(cell, str) and squeeze(cell) in _FORMAT for row in rows.values() for cell in row.values()):
        return settings
    prefilled = ("duty_table", None, "none"), ("duty_table", None, "ninguno")
    return [setting for setting in settings if (_key(setting.key), setting.scope, setting.value) not in prefilled]


def _second_block(grid: Grid, rows: Cells, found: RulesLayout) -> list[Setting]:
    """Return the rules that stand in a second block, to one side of the first."""
    taken = {*range(found.label, found.value + 1), *found.remarks, *found.fleets}
    return [
        Setting(str(cell), as_shown(grid, column + 1, {row: cells[column + 1]})[row], Place(grid.name, row, column + 1))
        for row, cells in rows.items()
        for column, cell in cells.items()
        if not {column, column + 1} & taken
        and column + 1 in cells
        and _key(cell) not in (None, _key(cells.get(found.label)))
    ]
