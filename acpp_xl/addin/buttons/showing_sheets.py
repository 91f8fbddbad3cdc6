"""The Sheets menu, which shows an input sheet that is hidden and adds one that is missing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.failures import RefusedError
from acpp_xl.addin.workbook import macros
from acpp_xl.addin.workbook.own_sheets import ensure_writable
from acpp_xl.model.problems import InputError
from acpp_xl.model.schedule import RosterInput, Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.rules.regulation_changes import REGULATION_SHEET
from acpp_xl.reading.sheets.columns_sheet import COLUMNS_SHEET, column_rows
from acpp_xl.reading.sheets.input_sheet import InputSheet
from acpp_xl.reading.sheets.registry import INPUT_SHEETS
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.template.inputs import columns_page, input_sheets

_NO_REGULATION = Text(
    'This sheet lists the rules of a regulation. First choose one under "Regulation" on the Rules sheet. If you have '
    "typed changes to it on the Rules sheet, they stay there and this sheet is not added.",
    'Esta hoja enumera las reglas de una norma. Elija primero una en "Norma", en la hoja Reglas. Si escribió cambios a '
    "la norma en la hoja Reglas, se quedan allí y esta hoja no se agrega.",
)


def _new_sheets(context: ButtonContext, roles: Sequence[InputSheet]) -> list[SheetLayout]:
    """Lay out empty sheets, whose drop-downs follow the legs if those can be read."""
    if COLUMNS_SHEET in roles:
        read = context.schedule()
        names = [column.name for column in read.source_columns]
        rows = column_rows(read.source_columns, names, read.language, read.roster.columns)
        return [columns_page(rows, read.language)]
    try:
        schedule: Schedule | None = replace(context.schedule(), roster=RosterInput())
    except InputError:
        schedule = None  # the legs can wait
    return [page for page in input_sheets(schedule, context.language, roles) if any(page.key == r.key for r in roles)]


def bring_out(context: ButtonContext, roles: Sequence[InputSheet]) -> list[str]:
    """Show these input sheets, adding those that the workbook lacks. End on the first, and return their names."""
    context.learn_language()
    found = {role: context.live.sheet_for(role) for role in roles}
    names = {role.key: sheet.name for role, sheet in found.items() if sheet}
    if hidden := [sheet for sheet in found.values() if sheet and sheet.grid().hidden]:
        ensure_writable(context.book, [])
    if missing := [role for role, sheet in found.items() if not sheet]:
        layouts = _new_sheets(context, missing)
        names |= context.writer.redraw(layouts, over=dict.fromkeys(layout.key for layout in layouts))
    for sheet in hidden:
        macros.unhide(context.book, sheet.name)
    macros.show(context.book, names[roles[0].key])
    return [names[role.key] for role in roles]


def show_sheet(context: ButtonContext) -> None:
    """Go to the input sheet whose key is the button's argument."""
    role = next(sheet for sheet in INPUT_SHEETS if sheet.key == context.argument)
    if role is REGULATION_SHEET and not context.live.sheet_for(role):
        context.rules()  # a fault in them goes to Problems
        context.add_regulation_sheet()
        if not context.live.sheet_for(role):
            raise RefusedError(_NO_REGULATION)
    bring_out(context, [role])
