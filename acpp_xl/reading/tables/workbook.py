"""Tell a workbook's sheets apart."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import islice

from acpp_xl.model.problems import Place
from acpp_xl.model.text import Text
from acpp_xl.reading.cells.spelling import fold, one_letter_off, spellings, squeeze
from acpp_xl.reading.cells.values import quoted
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.rules import rules_sheet
from acpp_xl.reading.sheets.duty_tables import sector_columns
from acpp_xl.reading.tables import columns
from acpp_xl.reading.tables.headers import LEGS, Header, Named, find_header, meanings
from acpp_xl.reading.tables.rows import filled_rows
from acpp_xl.reading.validation.problem_log import ProblemLog, Unreadable

_ROLES = {
    name: role
    for role, more in {
        columns.START_SHEET: (),
        columns.LEGS_SHEET: (),
        columns.RULES_SHEET: ("Regras",),
        columns.AIRPORTS_SHEET: ("Aeroportos",),
        columns.MANUAL_SHEET: ("Plano manual",),
        columns.DUTY_TABLE_SHEET: (),
    }.items()
    for name in spellings(role, *more)
}
_LOOKALIKES = {
    columns.RULES_SHEET: ("Settings", "Parameters", "Parámetros", "Limits", "Límites"),
    columns.AIRPORTS_SHEET: ("Stations", "Estaciones"),
    columns.MANUAL_SHEET: ("Manual", "Manual pairings", "Locks"),
    columns.DUTY_TABLE_SHEET: ("Duty limits",),
}
_TABLES = {
    columns.AIRPORTS_SHEET: columns.AIRPORT_COLUMNS,
    columns.MANUAL_SHEET: columns.MANUAL_COLUMNS,
    columns.DUTY_TABLE_SHEET: columns.DUTY_TABLE_COLUMNS,
}
_NEEDED = sum(column.required for column in LEGS)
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
    'regla sheet (--set "sheet={first}").',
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


def _has_rows(header: Header) -> bool:
    return any(True for _ in filled_rows(header.grid, header.row))


def _is_result(header: Header) -> bool:
    found = {squeeze(cell) for cell in header.cells.values()}
    return all(found & names for names in _RESULT_HEADERS)


class Workbook:
    def __init__(self, grids: Iterable[Grid]) -> None:
        self.grids = list(grids)

    def sheet(self, role: Text) -> Grid | None:
        named = [grid for grid in self.grids if _ROLES.get(squeeze(grid.name)) is role]
        if len(named) > 1 and role is not columns.START_SHEET:
            filled = [grid for grid in named if len(list(islice(filled_rows(grid), 2))) > 1]
            if len(filled) > 1:
                raise Unreadable(_SAME_ROLE, one=filled[0].name, other=filled[1].name, role=role)
            named = filled or named
        return named[0] if named else None

    def warn_of_misnamed(self, legs_sheet: str, findings: ProblemLog) -> None:
        """Only its name makes a sheet the rules or the manual plan, so a near miss would go unread in silence."""
        names = {grid.name: squeeze(grid.name) for grid in self.grids if grid.name != legs_sheet}
        present = {_ROLES.get(name) for name in names.values()}
        for role, more in _LOOKALIKES.items():
            for sheet, name in names.items() if role not in present else ():
                if name in spellings(role, *more) or any(one_letter_off(name, right) for right in spellings(role)):
                    findings.warn(_MISNAMED.format(role=role), Place(sheet))

    def legs(self, sheet: Named | None, chosen: Mapping[str, Named], ours: bool) -> Header:
        """The header of the legs: on the sheet that is named, on the Legs sheet, or on the one sheet that has any."""
        if sheet and sheet.name:
            grids = [grid for grid in self.grids if fold(grid.name) == fold(sheet.name)]
            if not grids:
                names = ", ".join(f'"{grid.name}"' for grid in self.grids)
                raise Unreadable(_NO_SUCH_SHEET, sheet.place, name=quoted(sheet.name), names=names)
            return self._search(grids, chosen, None, False)
        named = self.sheet(columns.LEGS_SHEET)
        header = find_header(named, LEGS, chosen) if named else None
        if header and _has_rows(header):
            return header
        others = [g for g in self.grids if g is not named and _ROLES.get(squeeze(g.name)) is not columns.MANUAL_SHEET]
        return self._search(others, chosen, header, ours or named is not None)

    def _search(self, grids: list[Grid], chosen: Mapping[str, Named], empty: Header | None, ours: bool) -> Header:
        found, faults = [], []
        for grid in grids:
            try:
                header = find_header(grid, LEGS, chosen)
            except Unreadable as fault:
                faults.append(fault)
                continue
            if header and not (ours and _is_result(header)):
                found.append(header)
        whole = [header for header in found if header.score == _NEEDED and _has_rows(header)]
        for is_better in (lambda header: not header.grid.hidden, lambda header: not _is_result(header)):
            whole = list(filter(is_better, whole)) or whole
        if len(whole) > 1:
            names = ", ".join(f'"{header.grid.name}"' for header in whole)
            raise Unreadable(_MANY_TABLES, names=names, first=whole[0].grid.name)
        if faults and not whole:
            raise faults[0]
        best = whole[0] if whole else empty or max(found, key=lambda header: header.score, default=None)
        if best is None:
            raise Unreadable(_NO_TABLE, Place(grids[0].name) if len(grids) == 1 else None)
        return best


def used_columns(grid: Grid, also: Iterable[str] = ()) -> tuple[int, list[int]] | None:
    """The header row and the columns that reading may use, judged by headers alone; None for a sheet with no input.

    `also` has the headers or letters that the rules name. On a Rules sheet with no header, the row is 0.
    """
    role = _ROLES.get(squeeze(grid.name))
    if role is columns.RULES_SHEET:
        layout = rules_sheet.layout(grid)
        if layout is None:
            return None
        return layout.header_row, sorted({*range(layout.label, layout.value + 1), *layout.fleets})
    table = _TABLES.get(role, LEGS) if role else LEGS
    header = find_header(grid, table)
    if header is None:
        return None
    used = {position for position, cell in header.cells.items() if meanings(cell, table)}
    used |= {position for name in also if table is LEGS for position in Named(name).positions(header.cells)}
    if role is columns.DUTY_TABLE_SHEET:
        used |= {position for position, _, _ in sector_columns(header.cells)}
    return header.row, sorted(used)
