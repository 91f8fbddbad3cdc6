"""Tell a workbook's sheets apart, and find the header of the legs: by its names, or else by the legs under it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from itertools import islice

from acpp_xl.model.problems import Place
from acpp_xl.model.spelling import fold, one_letter_off, spellings, squeeze
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.cells.values import quoted
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.legs.entries import LEGS_SHEET
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.roles import shapes
from acpp_xl.reading.roles.actual_roles import is_status
from acpp_xl.reading.roles.vocabulary import Word, header_words
from acpp_xl.reading.roster.crew_table import CREW_SHEET
from acpp_xl.reading.roster.inferred_table import ROLES, find_people_header, says_something
from acpp_xl.reading.roster.roster_tables import PEOPLE_SHEETS, ROSTER_RULES_SHEET, sets_no_rule
from acpp_xl.reading.rules import rules_sheet
from acpp_xl.reading.sheets.input_sheet import InputSheet
from acpp_xl.reading.sheets.registry import INPUT_SHEETS, RULES_SHEET, START_SHEET, sheet_named
from acpp_xl.reading.tables.headers import LEGS, Choice, Columns, Header, find_header, meanings
from acpp_xl.reading.tables.rows import filled_rows

NEEDED = sum(column.required for column in LEGS)
_ROWS_SEARCHED = 200
_CELLS_SEARCHED = 120

_OF_A_ROLE = Word.DATE | Word.DAY | Word.WEEK | Word.START | Word.END | Word.FLEET | Word.AIRCRAFT | Word.ACTUAL
# A table of pairings lists legs too, with each one's crew and report time.
_RESULT_HEADERS = (spellings(Text("Crew", "Tripulación")), spellings(Text("Report", "Presentación")))

_NO_TABLE = Text(
    "No table of legs was found. It needs a header row with Flight, From, To, Dep and Arr.",
    "No se encontró una tabla de trayectos. Necesita una fila de encabezados con Vuelo, Origen, Destino, Salida y "
    "Llegada.",
)
_MANY_TABLES = Text(
    'Sheets {names} each have a table of legs. Rename the right one to "Legs", or name it with the rule sheet '
    '(--set "sheet={first}").',
    'Las hojas {names} tienen cada una su tabla de trayectos. Llame "Trayectos" a la correcta, o indíquela con la '
    'regla Hoja (--set "sheet={first}").',
)
_NO_SUCH_SHEET = Text(
    'There is no sheet "{name}". The sheets are {names}.', 'No existe la hoja "{name}". Las hojas son {names}.'
)
_SAME_ROLE = Text(
    'Sheets "{one}" and "{other}" could both be the {role} sheet. Rename the one that should not be read.',
    'Las hojas "{one}" y "{other}" pueden ser ambas la hoja {role}. Cambie el nombre de la que no deba leerse.',
)
_MISNAMED = Text(
    "This sheet was not read. If it is the {role} sheet, give it that name.",
    "Esta hoja no se leyó. Si es la hoja {role}, póngale ese nombre.",
)
_BESIDE_A_SPARE = Text(
    "This sheet was not read. If it is the {role} sheet, paste its rows on the empty, hidden sheet of that name. To "
    "show that one, right-click a tab and choose Unhide.",
    "Esta hoja no se leyó. Si es la hoja {role}, pegue sus filas en la hoja vacía y oculta de ese nombre. Para verla, "
    "haga clic derecho en una pestaña y elija Mostrar.",
)
_COPY_NUMBER = re.compile(r" \(\d+\)$")  # what Excel adds to a sheet that is copied in under a name that is taken


def _is_leg(cells: Mapping[int, object]) -> bool:
    """Return whether a row has two times, and two airports or a route."""
    row = list(islice(cells.values(), _CELLS_SEARCHED))
    if len(row) < 4 or shapes.count(shapes.time, row) < 2:
        return False
    if shapes.count(shapes.airport_code, row) > 1 or shapes.count(shapes.route, row):
        return True
    return shapes.count(shapes.written_time, row) > 1 and shapes.count(shapes.place_name, row) > 1


def _under_groups(upper: Mapping[int, str], lower: Mapping[int, str]) -> dict[int, str]:
    """Join two header rows where the lower repeats itself under groups: Departure and Arrival over Time."""
    names = list(lower.values())
    if len(upper) < 2 or (len(set(names)) == len(names) and upper.keys() <= lower.keys()):
        return dict(lower)
    cells, above = {}, ""
    for column in sorted({*upper, *lower}):
        below = lower.get(column, "")
        above = upper.get(column, above if names.count(below) > 1 else "")
        cells[column] = f"{above} {below}".strip()
    return cells


def find_legs_header(grid: Grid, chosen: Mapping[str, Choice] | None = None) -> Header | None:
    """Find the header of a sheet's legs. A table that has none gets one with no cells, just above its legs."""
    listed = find_header(grid, LEGS, chosen)
    if listed and listed.score == NEEDED:
        return listed
    above: list[tuple[int, dict[int, str]]] = []
    for row, cells in islice(filled_rows(grid), _ROWS_SEARCHED):
        wide = [at for at, (_, texts) in enumerate(above) if len(texts) * 2 >= len(cells)]
        if _is_leg(cells) and not (listed and row == listed.row):
            if not wide:
                return listed or Header(grid, row - 1, {}, 1, over_legs=True)
            at = max(wide[-3:], key=lambda at: (sum(bool(header_words(t).meanings) for t in above[at][1].values()), at))
            if wide[-1] == at + 1 and above[at + 1][0] == above[at][0] + 1:
                at += 1
            header_row, texts = above[at]
            upper = above[at - 1][1] if at and above[at - 1][0] == header_row - 1 else {}
            return Header(grid, header_row, _under_groups(upper, texts), listed.score if listed else 1, over_legs=True)
        if shapes.count(shapes.place_name, cells.values()) * 2 > len(cells):
            above.append((row, {column: values.written(cell) for column, cell in cells.items()}))
    return listed


def _has_rows(header: Header) -> bool:
    return any(True for _ in filled_rows(header.grid, header.row))


def _is_result(header: Header) -> bool:
    found = {squeeze(cell) for cell in header.cells.values()}
    return all(found & names for names in _RESULT_HEADERS)


def _whole_tables(found: list[Header]) -> list[Header]:
    """Return the headers of whole tables of legs. Hidden sheets and results count only where there is no other."""
    whole = [header for header in found if header.score == NEEDED and _has_rows(header)]
    whole = whole or [header for header in found if header.over_legs]
    whole = [header for header in whole if not header.grid.hidden] or whole
    return [header for header in whole if not _is_result(header)] or whole


def has_all_headers(grid: Grid, sheet: InputSheet) -> bool:
    """Return whether a grid has a header row with all of a sheet's required columns."""
    header = find_header(grid, sheet.columns)
    return header is not None and header.score == sum(column.required for column in sheet.columns)


def _has_own_table(grid: Grid) -> bool:
    sheet = sheet_named(grid.name)
    return bool(sheet and sheet.columns and (not sheet.of_roster or has_all_headers(grid, sheet)))


def _looks_like(name: str, role: InputSheet) -> bool:
    near = role.lookalikes and any(one_letter_off(squeeze(name), right) for right in spellings(role.name))
    return bool(near) or squeeze(name) in map(squeeze, role.lookalikes)


def is_spare(grid: Grid) -> bool:
    """Tell whether a sheet is one of the template's that is still hidden and empty. Such a sheet counts as absent."""
    role = sheet_named(grid.name) if grid.hidden else None
    if role is None or role.always_shown:
        return False
    try:
        is_empty = sets_no_rule(grid) if role is ROSTER_RULES_SHEET else len(list(islice(filled_rows(grid), 2))) < 2
    except Unreadable:
        return False  # whatever reads the sheet says that it is damaged
    return is_empty and has_all_headers(grid, role)


class SheetFinder:
    """A workbook's sheets, found by the declarations that they match."""

    def __init__(self, grids: Iterable[Grid]) -> None:
        self.grids = list(grids)

    def sheet(self, role: InputSheet) -> Grid | None:
        """Find an input sheet by its name, refusing two that both have rows."""
        named = [grid for grid in self.grids if role.is_named(grid.name) and not is_spare(grid)]
        if len(named) > 1 and role is not START_SHEET:
            filled = [grid for grid in named if len(list(islice(filled_rows(grid), 2))) > 1]
            if len(filled) > 1:
                raise Unreadable(_SAME_ROLE, one=filled[0].name, other=filled[1].name, role=role.name)
            named = filled or named
        return named[0] if named else None

    def _spare(self, role: InputSheet) -> Grid | None:
        return next((grid for grid in self.grids if role.is_named(grid.name) and is_spare(grid)), None)

    def roster_grids(self, roles: Collection[InputSheet], log: ProblemLog) -> dict[InputSheet, Grid]:
        """Find those of these sheets that the workbook has, and log any that it has twice."""
        found = {}
        for role in roles:
            with log.at(None):
                if grid := self.sheet(role):
                    found[role] = grid
        # With no Crew sheet the others are not read, and a planner may well fill in the template's in any order.
        is_begun = any(found[role].name in (role.name.en, role.name.es) for role in found if role in PEOPLE_SHEETS)
        if is_begun and CREW_SHEET in roles and (spare := self._spare(CREW_SHEET)):
            found.setdefault(CREW_SHEET, spare)
        return found

    def warn_of_misnamed(self, legs_sheet: str, log: ProblemLog) -> None:
        """Warn of a sheet with nearly an input sheet's name, which would go unread in silence."""
        present = {role for grid in self.grids if (role := sheet_named(grid.name)) and not is_spare(grid)}
        roles = [role for role in INPUT_SHEETS if CREW_SHEET in present or not role.of_roster]
        unread = [grid.name for grid in self.grids if grid.name != legs_sheet and sheet_named(grid.name) not in roles]
        for role in (role for role in INPUT_SHEETS if role not in present):
            spare = self._spare(role)
            for name in unread:
                is_copy = spare and _COPY_NUMBER.search(name) and role.is_named(_COPY_NUMBER.sub("", name))
                if is_copy or (role in roles and _looks_like(name, role)):
                    log.warn((_BESIDE_A_SPARE if spare else _MISNAMED).format(role=role.name), Place(name))

    def legs(self, sheet: Choice | None, chosen: Mapping[str, Choice], is_template: bool) -> Header:
        """Find the legs' header: on the sheet that is named, on the Legs sheet, or on the one sheet that has any."""
        if sheet and sheet.name:
            grids = [grid for grid in self.grids if fold(grid.name) == fold(sheet.name)]
            if not grids:
                names = ", ".join(f'"{grid.name}"' for grid in self.grids)
                raise Unreadable(_NO_SUCH_SHEET, sheet.place, name=quoted(sheet.name), names=names)
            return self._search(grids, chosen, None, False)
        named = self.sheet(LEGS_SHEET)
        header = find_legs_header(named, chosen) if named else None
        if header and _has_rows(header):
            return header
        # A sheet such as Manual plan lists flights too, but they are not the legs.
        others = [g for g in self.grids if g is not named and not (len(self.grids) > 1 and _has_own_table(g))]
        return self._search(others, chosen, header, is_template or named is not None)

    def _search(
        self, grids: list[Grid], chosen: Mapping[str, Choice], empty: Header | None, is_template: bool
    ) -> Header:
        found, faults = [], []
        for grid in grids:
            try:
                header = find_header(grid, LEGS, chosen) if is_template else find_legs_header(grid, chosen)
            except Unreadable as fault:
                faults.append(fault)
                continue
            if header and not (is_template and _is_result(header)):
                found.append(header)
        whole = _whole_tables(found)
        if len(whole) > 1:
            names = ", ".join(f'"{header.grid.name}"' for header in whole)
            raise Unreadable(_MANY_TABLES, names=names, first=whole[0].grid.name)
        if faults and not whole:
            raise faults[0]
        best = whole[0] if whole else empty or max(found, key=lambda header: header.score, default=None)
        if best is None:
            raise Unreadable(_NO_TABLE, Place(grids[0].name) if len(grids) == 1 else None)
        return best


def _columns_with_roles(header: Header, table: Columns, also: Iterable[str]) -> set[int]:
    # Under a header that is known only by the legs below it, any column may have a role.
    used = {position for position, cell in header.cells.items() if header.over_legs or meanings(cell, table)}
    if table is LEGS:
        used |= {position for name in also for position in Choice(name).positions(header.cells)}
        used |= {position for position, cell in header.cells.items() if header_words(cell).has(_OF_A_ROLE)}
        used |= {position for position, cell in header.cells.items() if is_status(cell)}
    return used


def used_columns(grid: Grid, also: Iterable[str] = ()) -> tuple[int, list[int]] | None:
    """Return the header row and the columns that reading may use, by their headers; None for a sheet not watched.

    `also` has the headers or letters that the rules name. On a Rules sheet with no header, the row is 0.
    """
    role = sheet_named(grid.name)
    if role and not role.watched:
        return None
    if role is RULES_SHEET:
        layout = rules_sheet.layout(grid)
        if layout is None:
            return None
        return layout.header_row, sorted({*range(layout.label, layout.value + 1), *layout.fleets})
    table = role.columns if role and role.columns and role is not LEGS_SHEET else LEGS
    if role and role in ROLES and (header := find_people_header(grid, role, also)):
        used = {position for name in also for position in Choice(name).positions(header.cells)}
        return header.row, sorted(used | {at for at, cell in header.cells.items() if says_something(cell, role)})
    header = find_header(grid, table) if role not in (None, LEGS_SHEET) else find_legs_header(grid)
    if header is None:
        return None
    used = _columns_with_roles(header, table, also)
    if role and role.more_columns:
        used |= set(role.more_columns(header.cells))
    return header.row, sorted(used)
