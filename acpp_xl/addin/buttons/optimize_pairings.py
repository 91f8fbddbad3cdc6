"""Optimize pairings, and the writing of a plan's result sheets into the open workbook."""

from __future__ import annotations

from collections.abc import Sequence

from acpp_xl import pairing, reports
from acpp_xl.addin.buttons.button_context import WRITING, ButtonContext
from acpp_xl.addin.workbook import last_run, macros, stored_plan
from acpp_xl.addin.workbook.checksum import checksums
from acpp_xl.addin.workbook.drawing import draw, held_still
from acpp_xl.addin.workbook.own_sheets import LAST_RUN, mark_of, own_sheet
from acpp_xl.model.plan import Plan
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reports.layout.sheet import Area, SheetLayout
from acpp_xl.reports.pairing.summary import STALE_NAME

RESULT_KEYS = ("summary", "pairings", "timeline", "crew_sheets", "hotels", "problems", LAST_RUN)

_NO_HOTELS = Text("This plan has no overnights.", "Este plan no tiene pernoctas.")


def optimize(context: ButtonContext) -> None:
    """Solve the workbook and write the results. The button's argument, if any, is a method for this run alone."""
    schedule, method = context.schedule(RESULT_KEYS), context.argument
    to_solve = schedule.with_rules(method=method) if method else schedule
    plan = pairing.solve_schedule(to_solve, progress=context.progress, stop=context.stop)
    write_results(context, schedule, plan, method)


def write_results(
    context: ButtonContext, schedule: Schedule, plan: Plan, method: str = "", more_sheets: Sequence[SheetLayout] = ()
) -> None:
    """Write the plan's sheets, keep it as the last run, and end on Summary. `schedule` is the input as it was read."""
    book, language = context.book, context.language
    context.status(WRITING)
    watching = [formula for sheet in context.live.loaded for formula in checksums(sheet)]
    layouts = [*reports.result_sheets(plan, in_place=True), *more_sheets]
    # Summary warns until the last step has put a formula there, so a run that fails midway does not look whole.
    row, column = layouts[0].names[STALE_NAME]
    layouts[0].rows[row - 1][column - 1] = last_run.STALE.say(language)
    layouts.append(last_run.layout(plan, stored_plan.digest(schedule), method, watching))
    if own_sheet(book, "hotels") and all(layout.key != "hotels" for layout in layouts):
        name, note = (text.say(language) for text in (reports.RESULT_NAMES["hotels"], _NO_HOTELS))
        layouts.append(SheetLayout(key="hotels", name=name, rows=[[note]], names={mark_of("hotels"): (1, 1)}))
    with held_still(book):
        last_run.forget(book)
        names = draw(book, layouts, context.live.date1904)
        last_run.stamp(context.live, names[LAST_RUN], len(watching))
        macros.enter(book, names["summary"], Area.cell(row, column).address, last_run.stale_formula(language))
    macros.show(book, names["summary"])
