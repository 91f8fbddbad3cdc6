"""Every input sheet, in the order in which the template shows them and the reader reads them."""

from __future__ import annotations

from collections.abc import Sequence

from acpp_xl.model.rules.tables import OWN_TABLE, DutyTable, RestBand, RestTable
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.legs.entries import LEGS_SHEET
from acpp_xl.reading.roster.roster_tables import ROSTER_SHEETS
from acpp_xl.reading.rules.own_tables import TableSheet
from acpp_xl.reading.rules.regulation_changes import REGULATION_SHEET
from acpp_xl.reading.sheets.airports import AIRPORTS_SHEET
from acpp_xl.reading.sheets.columns_sheet import COLUMNS_SHEET
from acpp_xl.reading.sheets.duty_table_sheet import DUTY_TABLE_SHEET, read_duty_tables
from acpp_xl.reading.sheets.input_sheet import InputSheet
from acpp_xl.reading.sheets.manual_plan import MANUAL_SHEET
from acpp_xl.reading.sheets.period_before import PERIOD_BEFORE_SHEET
from acpp_xl.reading.sheets.positioning_sheet import POSITIONING_SHEET
from acpp_xl.reading.sheets.rest_table_sheet import REST_TABLE_SHEET, read_rest_tables

# These two are not tables. `reading.rules` reads them, and each has its own page in `template`.
START_SHEET = InputSheet(key="start", name=Text("Start", "Inicio"), always_shown=True)
RULES_SHEET = InputSheet(
    key="rules",
    name=Text("Rules", "Reglas"),
    other_names=("Regras",),
    lookalikes=("Settings", "Parameters", "Parámetros", "Limits", "Límites"),
    always_shown=True,
)

INPUT_SHEETS = (
    START_SHEET,
    LEGS_SHEET,
    RULES_SHEET,
    REGULATION_SHEET,
    AIRPORTS_SHEET,
    MANUAL_SHEET,
    DUTY_TABLE_SHEET,
    REST_TABLE_SHEET,
    POSITIONING_SHEET,
    PERIOD_BEFORE_SHEET,
    *ROSTER_SHEETS,
    COLUMNS_SHEET,
)
TABLE_SHEETS = (
    TableSheet(DUTY_TABLE_SHEET, read_duty_tables, DutyTable(OWN_TABLE, ())),
    TableSheet(REST_TABLE_SHEET, read_rest_tables, RestTable(OWN_TABLE, (RestBand(0, 0, 0),))),
)


def sheet_named(name: str) -> InputSheet | None:
    return next((sheet for sheet in INPUT_SHEETS if sheet.is_named(name)), None)


def _as_released(rows: Sequence[Sequence[object]], width: int | None) -> Sequence[Sequence[object]]:
    """Leave out the columns that came after release 2, in each row where they are all empty."""
    if not (rows and width):
        return rows
    return [row[:width] if all(cell is None for cell in row[width:]) else row for row in rows]


def watched_rows(schedule: Schedule) -> list[object]:
    """What the watched sheets hold, besides the legs, their columns and the rules: the rest that a plan depends on."""
    apart = (LEGS_SHEET, COLUMNS_SHEET, REGULATION_SHEET)
    held = {
        sheet: _as_released(sheet.write(schedule).rows, sheet.released_columns)
        for sheet in INPUT_SHEETS
        if sheet.write and sheet.watched and sheet not in apart
    }
    # An empty rare sheet adds nothing, so the checksums that earlier releases stored still hold.
    return [*(rows for sheet, rows in held.items() if rows or not sheet.rare), *sorted(schedule.rules.changes.items())]
