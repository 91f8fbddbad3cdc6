"""Optimize pairings, and the writing of a plan's result sheets into the open workbook."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from acpp_xl import pairing, reports
from acpp_xl.addin.buttons.button_context import WRITING, ButtonContext
from acpp_xl.addin.buttons.published_warning import what_would_change
from acpp_xl.addin.workbook import last_run, macros, packed_run
from acpp_xl.addin.workbook.checksum import checksums
from acpp_xl.addin.workbook.drawing import draw, held_still
from acpp_xl.addin.workbook.own_sheets import LAST_RUN, mark_of, own_sheet
from acpp_xl.model.plan import Plan
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text, join
from acpp_xl.reports.layout.sheet import Area, SheetLayout
from acpp_xl.reports.pairing.plan_sheet import PLAN_KEY, plan_sheet
from acpp_xl.reports.pairing.summary import STALE_NAME

_NO_REPAIR = Text("The last run was no repair.", "La última corrida no fue una reparación.")
# What stands on a sheet of an earlier run that this run does not have.
_LEFT_OVER = {
    "hotels": Text("This plan has no overnights.", "Este plan no tiene pernoctas."),
    "tickets": Text("This plan has no positioning.", "Este plan no tiene posicionamientos."),
    "open_ends": Text("This plan has no open ends.", "Este plan no tiene extremos abiertos."),
    "changes": _NO_REPAIR,
    "changed_sheets": _NO_REPAIR,
}
RESULT_KEYS = ("summary", "pairings", "timeline", "crew_sheets", *_LEFT_OVER, "problems", PLAN_KEY, LAST_RUN)

_OTHER_PAIRINGS = Text(
    "The sheet {name} is as it was. Once it has entries, its codes name its own pairings, which may not be these. "
    "Check roster shows those again.",
    "La hoja {name} sigue igual. Una vez tiene entradas, sus códigos nombran sus propias particiones, que pueden no "
    "ser estas. Revisar rol las muestra de nuevo.",
)
_WRITE_ANYWAY = Text(
    "Write it all the same? Repair plan changes as few as possible. The published plan stays until you publish again.",
    "¿Escribirlo de todos modos? Reparar plan cambia las menos posibles. El plan publicado sigue hasta que publique "
    "otro.",
)


def optimize(context: ButtonContext) -> None:
    """Solve the workbook and write the results. The button's argument, if any, is a method for this run alone."""
    schedule, method = context.schedule(RESULT_KEYS), context.argument
    to_solve = schedule.with_rules(method=method) if method else schedule
    plan = pairing.solve_schedule(to_solve, progress=context.progress, stop=context.stop)
    warning = what_would_change(plan)
    if warning is None or context.confirm(join("\n\n", (warning, _WRITE_ANYWAY))):
        write_results(context, schedule, plan, method)


def write_results(
    context: ButtonContext,
    schedule: Schedule,
    plan: Plan,
    method: str = "",
    more_sheets: Sequence[SheetLayout] = (),
    old: StoredPlan | None = None,
) -> None:
    """Write the plan's sheets, keep it as the last run, and end on Summary, or on Changes for a repair of `old`.

    `schedule` is the input as it was read.
    """
    context.status(WRITING)
    watching = [formula for sheet in context.live.loaded for formula in checksums(sheet)]
    layouts = [*reports.result_sheets(plan, in_place=True), *more_sheets, plan_sheet(plan)]
    run = last_run.layout(plan, packed_run.digest(schedule), method, watching, old)
    stale = last_run.STALE_SINCE_PUBLISHED if schedule.published else last_run.STALE
    names = draw_run(context, layouts, run, len(watching), stale)
    macros.show(context.book, names["changes" if old else "summary"])
    if grid := own_sheet(context.book, "roster"):
        context.tell(_OTHER_PAIRINGS.format(name=grid))


def draw_run(
    context: ButtonContext, sheets: Sequence[SheetLayout], run: SheetLayout, watched: int, stale: Text
) -> dict[str, str]:
    """Write a run's sheets, Summary first, and start watching the input. Return each sheet's name by its key."""
    book, language = context.book, context.language
    layouts = [*(replace(sheet, hidden=False) for sheet in sheets), run]  # a sheet is hidden once it is copied
    # Summary warns until the last step has put a formula there, so a run that fails midway does not look whole.
    row, column = layouts[0].names[STALE_NAME]
    layouts[0].rows[row - 1][column - 1] = stale.say(language)
    for key, note in _LEFT_OVER.items():
        if own_sheet(book, key) and all(layout.key != key for layout in layouts):
            name = reports.RESULT_NAMES[key].say(language)
            layouts.append(SheetLayout(key=key, name=name, rows=[[note.say(language)]], names={mark_of(key): (1, 1)}))
    with held_still(book):
        last_run.forget(book)
        names = draw(book, layouts, context.live.date1904)
        for key in (sheet.key for sheet in sheets if sheet.hidden):
            book.sheets(names[key]).visible = False
        last_run.stamp(context.live, names[LAST_RUN], watched)
        macros.enter(book, names["summary"], Area.cell(row, column).address, last_run.stale_formula(language, stale))
    return names
