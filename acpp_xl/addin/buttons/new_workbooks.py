"""The buttons that open a workbook to start from: New workbook, Open example and Import schedule."""

from __future__ import annotations

from dataclasses import replace

from acpp_xl import api
from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.failures import RefusedError, in_a_message, problems_message
from acpp_xl.model.problems import InputError
from acpp_xl.model.text import Text, join
from acpp_xl.reading.actuals import reports_on, with_actuals
from acpp_xl.reading.assembly import PartlyRead, RefusedInput
from acpp_xl.reading.sheets.columns_sheet import COLUMNS_SHEET
from acpp_xl.reading.sources import ActiveWorkbook, grids_in
from acpp_xl.template.workbooks import Workbook, memory_sheets, template_workbook, unread_source_sheets

_NEW_NAME = Text("Crew pairing", "Particiones")
_EXAMPLE_NAME = Text("Example", "Ejemplo")
_AS_ACTUALS = Text(
    "This file has actual times or cancellations of this workbook's legs. Fill those in, in a copy of the workbook?\n\n"
    "No imports the file as a new schedule.",
    "Este archivo tiene horas reales o cancelaciones de los trayectos de este libro. ¿Anotarlas en una copia del "
    "libro?\n\nSi responde No, el archivo se importa como itinerario nuevo.",
)
_SKIP = Text(
    "Rows that cannot be read: {count}. Import the file all the same, and leave them out of the plan until they are "
    "mended?",
    "Filas que no se pueden leer: {count}. ¿Importar el archivo de todos modos, y omitirlas del plan hasta que se "
    "corrijan?",
)


def new_workbook(context: ButtonContext) -> None:
    """Open the empty template."""
    context.learn_language()
    context.open_unsaved(_NEW_NAME, template_workbook(None, context.language))


def open_example(context: ButtonContext) -> None:
    """Open the example that the button's argument names."""
    context.learn_language()
    kind = context.argument
    example = api.example_schedule(context.language, overnights=kind == "overnights", roster=kind == "roster")
    context.open_unsaved(_EXAMPLE_NAME, template_workbook(example, context.language))


def _import_as_it_is(context: ButtonContext, file: PartlyRead) -> None:
    """Open a file's own cells, where a choice of columns or leaving out its bad rows is all that it needs."""
    skips = not file.questions
    question = join("\n\n", (problems_message(file.bad_rows), _SKIP.format(count=file.rows_to_skip)))
    if not skips or context.confirm(question):
        sheets = [*unread_source_sheets(file, context.language, skip_bad_rows=skips), *memory_sheets(file.draft)]
        context.open_unsaved(_NEW_NAME, Workbook(sheets, None if skips else COLUMNS_SHEET.key))


def _import_actual_times(context: ButtonContext) -> bool:
    """Offer to fill the active workbook's legs from a file that reports on them, and return whether that was chosen."""
    try:
        schedule = context.live.with_memory(context.live.schedule(True), to_copy=True)
        grids = grids_in(context.chosen_file(), context.language)
    except InputError:
        return False  # it has no legs to fill, or else importing the file says what is wrong with that
    if not reports_on(schedule, grids) or not context.confirm(_AS_ACTUALS):
        return False
    with in_a_message():
        filled = with_actuals(schedule, grids)
    context.open_unsaved(_NEW_NAME, template_workbook(filled, context.language))
    if warnings := [warning for warning in filled.warnings if warning not in schedule.warnings]:
        context.tell(problems_message(warnings))
    return True


def import_schedule(context: ButtonContext) -> None:
    """Open the chosen file as a new workbook, with all of the active one that does not belong to its legs."""
    if context.rules() and _import_actual_times(context):
        return
    active = ActiveWorkbook(context.live.grids if context.rules() else ())
    active.schedule = context.live.with_memory(active.schedule, to_copy=True) if active.grids else active.schedule
    try:
        schedule = active.imported(context.chosen_file())
    except InputError as error:
        file = error.partly_read if isinstance(error, RefusedInput) else None
        if not file or not (file.questions or file.rows_to_skip):
            raise RefusedError(problems_message(error.problems)) from None
        _import_as_it_is(context, replace(file, draft=active.carried_into(file.draft)))
        return
    asked_for = [COLUMNS_SHEET] if schedule.source_columns else []
    context.open_unsaved(_NEW_NAME, template_workbook(schedule, context.language, asked_for))
    if schedule.warnings:
        context.tell(problems_message(schedule.warnings))
