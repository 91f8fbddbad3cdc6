"""The Import schedule button."""

from __future__ import annotations

from acpp_xl import reports
from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.buttons.new_workbooks import NEW_NAME
from acpp_xl.addin.failures import RefusedError, problems_message
from acpp_xl.model.problems import InputError
from acpp_xl.reading import read_airports_only, read_file


def import_schedule(context: ButtonContext) -> None:
    """Open the chosen file as a new workbook, with the active workbook's rules and airports.

    The file's problems go in a message, since they are not about the cells of the active workbook.
    """
    rules = context.rules()
    airports = read_airports_only(context.live.grids, context.language) if rules else None
    try:
        schedule = read_file(context.chosen_file(), base_rules=rules, base_airports=airports, need_bases=False)
    except InputError as error:
        raise RefusedError(problems_message(error.problems)) from None
    context.open_unsaved(NEW_NAME, reports.input_sheets(schedule, context.language))
    if schedule.warnings:
        context.tell(problems_message(schedule.warnings))
