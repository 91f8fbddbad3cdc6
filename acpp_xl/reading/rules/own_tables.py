"""The planner's own tables among the rules: duty and rest tables that a rule names, and rows that a setting lists."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from acpp_xl.model.legs import Airport
from acpp_xl.model.problems import Place
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.rules.tables import OWN_TABLE, DutyTable, RestTable
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import name_key, spellings, squeeze
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.rules.settings import IN_RULE, Setting
from acpp_xl.reading.sheets.airports import AIRPORTS_SHEET, read_airports
from acpp_xl.reading.sheets.input_sheet import InputSheet
from acpp_xl.reading.sheets.positioning_sheet import POSITIONING_SHEET, read_positioning
from acpp_xl.reading.tables.rows import InputTable

Table = TypeVar("Table", DutyTable, RestTable)
Tables = Mapping[str | None, Any]  # by fleet; None is for all
OwnTables = Mapping[str, Tables]  # by the rule's key

_NO_OWN_TABLE = Text(
    "The rule asks for the workbook's own table, and the {sheet} sheet has no rows for it. Fill that sheet, or choose "
    "a preset.",
    "La regla pide la tabla propia del libro, y la hoja {sheet} no tiene filas para ella. Llene esa hoja o elija una "
    "tabla incluida.",
)


_UNUSED = Text(
    "This table is not used. To use it, set the rule {rule} to workbook.",
    'Esta tabla no se usa. Para usarla, ponga la regla "{rule}" en "propia".',
)
_UNREAD = Text(
    "This table is not used, and is left out of a result workbook because it cannot be read. {fault}",
    "Esta tabla no se usa y no pasa al libro de resultados, porque no se puede leer. {fault}",
)

_Row = tuple[str, Mapping[object, object], Setting]  # what errors call it, its values by key, and where it was given

_UNKNOWN_KEY = Text('there is no key "{key}". Use {keys}.', 'no existe la clave "{key}". Use {keys}.')
_NOT_ROWS = Text(
    'positioning is a list of tables, each like [[positioning]] with from = "MZL", to = "PEI", duration = "1:30".',
    'positioning es una lista de tablas, cada una como [[positioning]] con from = "MZL", to = "PEI", '
    'duration = "1:30".',
)
_NOT_AIRPORTS = Text(
    "airports has a table for each airport, like [airports.MZL] with hotel_cost = 90 or overnight = false.",
    "airports tiene una tabla por aeropuerto, como [airports.MZL] con hotel_cost = 90 u overnight = false.",
)


def own_table(
    key: str,
    fleet: str | None,
    own: Mapping[str | None, Table],
    start: RuleBook,
    chosen: dict[str | None, dict[str, Any]],
) -> Table | None:
    """Return a fleet's table from the sheet. Asked for all fleets, also put single fleets' tables in `chosen`."""
    for name, table in own.items():
        if name and fleet and name_key(name) == name_key(fleet):
            return table
        if name and not fleet:
            chosen.setdefault(name, {}).setdefault(key, table)
    kept: Table | None = getattr(start.for_fleet(fleet), key)
    for_all = own.get(None) or (kept if kept and kept.name == OWN_TABLE else None)
    if for_all is None and (fleet or not own):
        raise Unreadable(_NO_OWN_TABLE, sheet=RULES[key].label)
    return for_all


def band_key(fleet: str | None, band: Hashable) -> Hashable:
    """Identify a row of either sheet, however its fleet is spelled."""
    return fleet and name_key(fleet), band


def tables_to_write(book: RuleBook, key: str, on_sheet: Mapping[str | None, Table]) -> Mapping[str | None, Table]:
    """Return the tables for a filled template's sheet. That under None serves fleets with no other."""
    tables = {fleet: getattr(book.for_fleet(fleet), key) for fleet in (None, *book.by_fleet, *on_sheet)}
    own = {fleet: table for fleet, table in tables.items() if table and table.name == OWN_TABLE}
    # The sheet is kept whole, used or not, unless a rules file has put other tables in its place.
    if all(table == on_sheet.get(fleet, on_sheet.get(None)) for fleet, table in own.items()):
        return on_sheet
    return {fleet: table for fleet, table in own.items() if fleet is None or table != own.get(None)}


@dataclass(frozen=True)
class TableSheet:
    """A sheet that holds a rule's table. Its key and name are also the rule's."""

    sheet: InputSheet
    read: Callable[[InputTable], Tables]
    stand_in: object  # for a table that cannot be read, so that its faults are not also "there is no table"

    def is_used(self, book: RuleBook, tables: Tables) -> bool:
        """Tell whether any fleet's rules name one of these tables."""
        return any(
            getattr(book.for_fleet(fleet), self.sheet.key) in tables.values() for fleet in (None, *book.by_fleet)
        )

    @property
    def unused_code(self) -> str:
        return f"unused {self.sheet.key}"

    def kept(self, tables: Tables, book: RuleBook, faults: ProblemLog, name: str | None, log: ProblemLog) -> Tables:
        """Return the tables to keep, and log the sheet's `faults`: as errors if it is used, else as a warning."""
        if self.is_used(book, tables):
            log.adopt(faults)
        elif faults.errors:
            log.warn(_UNREAD.format(fault=faults.errors[0].text), faults.errors[0].place)
            return {}
        elif tables and name:
            log.warn(_UNUSED.format(rule=self.sheet.name), Place(name), self.unused_code)
        return tables


def _is_for(setting: Setting, sheet: InputSheet) -> bool:
    return setting.scope is None and sheet.is_named(setting.key.partition(".")[0])


def is_listed_table(setting: Setting) -> bool:
    """Tell whether a setting holds rows of a sheet rather than a rule."""
    return _is_for(setting, POSITIONING_SHEET) or _is_for(setting, AIRPORTS_SHEET)


class _Rows:
    """Rows from a setting, arranged as a table of a sheet's columns."""

    def __init__(self, sheet: InputSheet, rows: Sequence[_Row], first_row: int) -> None:
        self._rows, self._first_row = rows, first_row
        self._keys = [column.label.en.lower().replace(" ", "_") for column in sheet.columns]
        self._places = {
            name: at for at, c in enumerate(sheet.columns) for name in spellings(c.label, c.key, *c.aliases)
        }
        cells: list[list[object]] = [[None] * len(self._keys) for _ in rows]
        for own, (_, given, _) in zip(cells, rows, strict=True):
            for key, value in given.items():
                if (at := self._places.get(squeeze(str(key)))) is not None:
                    own[at] = ", ".join(map(str, value)) if isinstance(value, list | tuple | Mapping) else value
        self.table = InputTable(Grid(sheet.key, cells, first_row), first_row - 1, {}, ProblemLog())
        self.table.places = {column.key: at for at, column in enumerate(sheet.columns, start=1)}

    def report(self, log: ProblemLog) -> None:
        """Log the rows' faults, each with its row's name and key."""
        for name, given, setting in self._rows:
            for key in (key for key in given if squeeze(str(key)) not in self._places):
                fault = _UNKNOWN_KEY.format(key=values.quoted(key), keys=", ".join(self._keys))
                log.error(IN_RULE.format(rule=name, fault=fault), setting.place)
        for error in self.table.log.errors:
            assert error.place and error.place.row and error.place.column
            name, _, setting = self._rows[error.place.row - self._first_row]
            row = f"{name}, {self._keys[error.place.column - 1]}"
            log.error(IN_RULE.format(rule=row, fault=error.text), setting.place)


def _with_positioning(schedule: Schedule, setting: Setting, log: ProblemLog) -> Schedule:
    """Append the rows to the sheet's. A row that differs from one of those only in Cost replaces it."""
    given = setting.value
    if not isinstance(given, list | tuple) or not all(isinstance(row, Mapping) for row in given):
        log.error(_NOT_ROWS, setting.place)
        return schedule
    listed = [(f"positioning {number}", row, setting) for number, row in enumerate(given, start=1)]
    rows = _Rows(POSITIONING_SHEET, listed, max((row.row for row in schedule.positioning), default=1) + 1)
    added = read_positioning(rows.table, schedule)
    rows.report(log)
    twins = {replace(row, row=0, cost=None) for row in added}
    kept = (row for row in schedule.positioning if replace(row, row=0, cost=None) not in twins)
    return replace(schedule, positioning=(*kept, *added))


def _with_airports(schedule: Schedule, setting: Setting, log: ProblemLog) -> Schedule:
    """Replace cells of the Airports sheet with the setting's values."""
    given = setting.value
    for part in reversed(setting.key.split(".")[1:]):
        given = {part: given}
    if not isinstance(given, Mapping) or not all(isinstance(row, Mapping) for row in given.values()):
        log.error(_NOT_AIRPORTS, setting.place)
        return schedule
    airports = dict(schedule.airports)
    for code, own in given.items():
        rows = _Rows(AIRPORTS_SHEET, [(f"airports.{code}", {**own, "code": code}, setting)], 2)
        for airport in read_airports(rows.table).values():
            keys = [column.key for column in AIRPORTS_SHEET.columns if rows.table.cells(column)]
            before = airports.get(airport.code, Airport(airport.code))
            airports[airport.code] = replace(before, **{key: getattr(airport, key) for key in keys})
        rows.report(log)
    return replace(schedule, airports=airports)


def with_listed_tables(schedule: Schedule, settings: Iterable[Setting], log: ProblemLog) -> Schedule:
    """Add the positioning rows and airports that the settings hold."""
    for setting in settings:
        add = _with_positioning if _is_for(setting, POSITIONING_SHEET) else _with_airports
        schedule = add(schedule, setting, log)
    return schedule
