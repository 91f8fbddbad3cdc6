"""Follow on from: take last period's roster, and the crews that its plan leaves away, into this workbook."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from acpp_xl import api
from acpp_xl.addin.buttons.button_context import WRITING, ButtonContext
from acpp_xl.addin.failures import in_a_message
from acpp_xl.addin.workbook import last_run, macros
from acpp_xl.addin.workbook.own_sheets import LAST_RUN
from acpp_xl.model.repair.stored_plan import left_away
from acpp_xl.model.roster.stored_roster import StoredRoster
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.loading import earlier_plan
from acpp_xl.reading.plans.moving_on import moved_on, needs_period_before
from acpp_xl.reading.roster.crew_table import CREW_SHEET
from acpp_xl.reading.roster.earlier_rosters import for_roster, history_from
from acpp_xl.reading.sheets.period_before import PERIOD_BEFORE_SHEET, period_before_rows
from acpp_xl.reading.validation.operations import as_period_before
from acpp_xl.reports.roster.roster_sheets import GRID
from acpp_xl.storage import HISTORY
from acpp_xl.template.inputs import table_sheet
from acpp_xl.template.workbooks import slot_sheet

_REPLACE = Text(
    "The sheet {name} is not empty. Replace all that it holds with the crews of that file?",
    "La hoja {name} no está vacía. ¿Reemplazar todo su contenido por las tripulaciones de ese archivo?",
)
_MOVED_ON = Text(
    "The legs have moved on to a new period. Replace all that the sheet {name} holds with the crews that this "
    "workbook's last plan left away?",
    "Los trayectos pasaron a un periodo nuevo. ¿Reemplazar todo el contenido de la hoja {name} por las tripulaciones "
    "que dejó fuera el último plan de este libro?",
)
_TAKEN = Text(
    "Crews that {source} in {file} leaves away: {count}. They are on the sheet {name}.\n\nPress Optimize pairings to "
    "bring them home.",
    "Tripulaciones que {source} de {file} deja fuera: {count}. Están en la hoja {name}.\n\nPresione Optimizar "
    "particiones para traerlas a su base.",
)
_HISTORY_KEPT = Text(
    "The roster of {first} to {last} is now this workbook's history. Its hours and rests count from the next Build "
    "roster or Check roster.",
    "El rol del {first} al {last} es ahora el historial de este libro. Sus horas y descansos cuentan la próxima vez "
    "que presione Generar rol o Revisar rol.",
)
_NOBODY = Text(
    "No crew is left away by {source} in {file}, so none will start away.",
    "Ninguna tripulación queda fuera en {source} de {file}, así que ninguna iniciará fuera.",
)


def _history(context: ButtonContext, schedule: Schedule, path: Path) -> StoredRoster | None:
    """Return another workbook's roster as this one's history, if both are for rosters. Raises InputError."""
    if not context.live.uses(CREW_SHEET) or not (found := history_from(path, schedule.language)):
        return None
    return for_roster(schedule.with_roster(history=found)).roster.history


def read_following_on(context: ButtonContext, writing: Sequence[str]) -> Schedule:
    """Read the workbook. If it has moved on, first fill Period before from the last plan, which a run will replace."""
    schedule = context.schedule(writing)
    if (following := moved_on(schedule)) is schedule or not context.may_replace(PERIOD_BEFORE_SHEET, _MOVED_ON):
        return schedule
    layout = table_sheet(PERIOD_BEFORE_SHEET, period_before_rows(following), context.language)
    context.replace_input(PERIOD_BEFORE_SHEET, layout)
    del context.live  # it has the sheets as they were
    return context.schedule(writing)


def follow_on(context: ButtonContext) -> None:
    """Fill the Period before sheet from the chosen file, asking first if that sheet holds anything."""
    schedule, path = context.schedule(), context.chosen_file()
    with in_a_message():
        found = earlier_plan(path, schedule)
        before, history = as_period_before(found.plan, schedule), _history(context, schedule, path)
        away, is_needed = len(left_away(before)), not history or needs_period_before(schedule, before)
        following = api.follow_on(schedule, found.plan) if is_needed else None
    layouts = [slot_sheet(HISTORY, history)] if history else []
    crews, over = None, None
    if following and context.may_replace(PERIOD_BEFORE_SHEET, _REPLACE):
        table = table_sheet(PERIOD_BEFORE_SHEET, period_before_rows(following), context.language)
        crews, over = context.placed(PERIOD_BEFORE_SHEET, table)
        layouts.append(crews)
    if not layouts:
        return
    context.status(WRITING)
    with context.writer.redrawing(layouts, over=over, editing=[LAST_RUN] if history else []):
        if history:
            last_run.forget(context.book)
    if history:
        context.activate(GRID)
        context.tell(_HISTORY_KEPT.format(first=history.first_day, last=history.last_day))
    if crews:
        macros.show(context.book, crews.name)
        said = _TAKEN if away else _NOBODY
        context.tell(said.format(source=found.source.value, file=path.name, count=away, name=crews.name))
