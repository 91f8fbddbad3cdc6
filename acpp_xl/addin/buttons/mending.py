"""When the workbook's legs or people cannot be read: lead the planner to the place where a choice mends it."""

from __future__ import annotations

from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.failures import Outcome
from acpp_xl.addin.workbook import macros
from acpp_xl.addin.workbook.own_sheets import ensure_writable
from acpp_xl.model.input_columns import UNDECIDED
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import YES, Text
from acpp_xl.reading.assembly import RefusedInput, read_columns_only
from acpp_xl.reading.rules.rules_sheet import cells_of_rule
from acpp_xl.reading.sheet_finder import has_all_headers
from acpp_xl.reading.sheets.columns_sheet import COLUMNS_SHEET, column_rows
from acpp_xl.reading.sheets.registry import RULES_SHEET
from acpp_xl.reports.layout.sheet import Area
from acpp_xl.template.inputs import columns_page
from acpp_xl.template.workbooks import questions_page

_ROWS_FOR_EACH_BAD_ONE = 8  # in a shorter table, mending the row is as quick as answering

_REPLACE_COLUMNS = Text(
    "Some columns need your choice, and the sheet {name} holds something else. Replace all that it holds?",
    "Algunas columnas requieren su elección, y la hoja {name} contiene otra cosa. ¿Reemplazar todo su contenido?",
)
_SKIP = Text(
    "Rows that cannot be read: {count}. Leave them out and go on?\n\nThat sets Skip bad rows on the Rules sheet. The "
    "rows stay where they are, and Problems lists them.",
    'Filas que no se pueden leer: {count}. ¿Omitirlas y continuar?\n\nEso activa "Omitir filas con errores" en la '
    "hoja Reglas. Las filas quedan donde están, y aparecen en la hoja Problemas.",
)


def show_column_questions(context: ButtonContext, refusal: RefusedInput) -> None:
    """End on a Columns sheet, if a column's role is in question."""
    columns = refusal.partly_read.draft.source_columns
    if all(column.role != UNDECIDED for column in columns):
        return
    old = context.live.sheet_for(COLUMNS_SHEET)
    if old:
        saved = {row.column.name for row in read_columns_only(context.live.grids, context.language)}
        is_for_these_legs = saved and saved <= {column.name for column in columns}
        if not is_for_these_legs and not context.confirm(_REPLACE_COLUMNS.format(name=old.name)):
            return
    context.replace_input(COLUMNS_SHEET, questions_page(refusal.partly_read, context.language, with_links=False))


def show_people_questions(context: ButtonContext, schedule: Schedule) -> None:
    """End on a Columns sheet with the people's columns and codes, under whatever it says of the legs."""
    old, language = context.live.sheet_for(COLUMNS_SHEET), context.language
    if (
        old
        and not has_all_headers(old.grid(), COLUMNS_SHEET)
        and not context.confirm(_REPLACE_COLUMNS.format(name=old.name))
    ):
        return
    legs = read_columns_only(context.live.grids, language)
    rows = column_rows([row.column for row in legs], [row.on_legs for row in legs], language, schedule.roster.columns)
    context.replace_input(COLUMNS_SHEET, columns_page(rows, language))


def agrees_to_skip(context: ButtonContext, refusal: RefusedInput) -> bool:
    """Offer to leave out a few bad rows, and on a yes set the rule in the workbook."""
    bad, rules = refusal.partly_read.rows_to_skip, context.live.sheet_for(RULES_SHEET)
    if not (bad and rules) or bad * _ROWS_FOR_EACH_BAD_ONE > refusal.partly_read.row_count:
        return False
    if not context.confirm(_SKIP.format(count=bad)):
        return False
    set_rule(context, "skip_bad_rows", YES.say(context.language))
    return True


def set_rule(context: ButtonContext, key: str, value: str) -> None:
    """Type a rule's value on the Rules sheet, with its label if it has no row there."""
    rules = context.live.sheet_for(RULES_SHEET)
    assert rules
    ensure_writable(context.book, [rules.name])
    row, label_column, value_column, is_listed = cells_of_rule(rules.grid(), key)
    context.writer.outcome = Outcome.WRITTEN  # a later failure must not say that the workbook is as it was
    if not is_listed:
        rules.sheet.range(Area.cell(row, label_column).address).value = RULES[key].label.say(context.language)
    rules.sheet.range(Area.cell(row, value_column).address).value = value
    macros.unhide(context.book, rules.name, [row])
    del context.live  # it has read the old value
