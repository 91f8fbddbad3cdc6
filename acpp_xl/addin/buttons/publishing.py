"""The buttons for a plan that crews hold: Publish and Repair plan."""

from __future__ import annotations

from acpp_xl import pairing
from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.buttons.optimize_pairings import RESULT_KEYS, write_results
from acpp_xl.addin.buttons.published_warning import what_would_change
from acpp_xl.addin.buttons.roster_buttons import build_roster
from acpp_xl.addin.buttons.roster_hand_off import has_roster, publish_roster
from acpp_xl.addin.failures import RefusedError
from acpp_xl.addin.workbook import last_run, macros
from acpp_xl.addin.workbook.drawing import held_still
from acpp_xl.addin.workbook.old_plan_sheets import keep_as_published, old_plan
from acpp_xl.addin.workbook.own_sheets import own_sheet
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.model.text import Text, join
from acpp_xl.reading.roster.packed_rosters import PUBLISHED

_NOT_WHOLE = Text(
    "Some instances have no plan, so there is nothing to hand to their crews. Raise the time limit, and run again.",
    "Hay instancias sin plan, así que no hay qué entregar a sus tripulaciones. Aumente el límite de tiempo y repita.",
)
_REPLACE = Text("Publish it in place of that plan?", "¿Publicarlo en lugar de ese plan?")
_PUBLISHED = Text(
    "Published. Pairings that crews now hold: {count}.\n\nSave the workbook to keep this. When the schedule changes, "
    "edit it and press Repair plan.",
    "Publicado. Particiones que tienen ahora las tripulaciones: {count}.\n\nGuarde el libro para conservarlo. Cuando "
    "cambie el itinerario, edítelo y pulse Reparar plan.",
)
_NOTHING_TO_REPAIR = Text(
    "This workbook has no plan to repair. Press Optimize pairings, and then Publish.",
    "Este libro no tiene un plan que reparar. Pulse Optimizar particiones y luego Publicar.",
)


def publish(context: ButtonContext) -> None:
    """Keep the last run's plan as the one that crews hold. Unless it repairs the one before, ask before replacing."""
    if has_roster(context):
        publish_roster(context)
        return
    plan, book = context.current_plan(), context.book
    if plan.status == "no_plan":
        raise RefusedError(_NOT_WHOLE)
    warning = what_would_change(plan) if plan.schedule_changes is None else None
    if warning and not context.confirm(join("\n\n", (warning, _REPLACE))):
        return
    stored = store_plan(plan)
    with held_still(book):
        keep_as_published(context.live, stored)
        last_run.clear_changes(book)
        last_run.point_to_repair(book, context.language)
    if summary := own_sheet(book, "summary"):
        macros.show(book, summary)
    context.tell(_PUBLISHED.format(count=len(stored.pairings)))


def repair(context: ButtonContext) -> None:
    """Plan the workbook again, as near as can be to the published plan or else the last run, and end on Changes."""
    if own_sheet(context.book, PUBLISHED):  # new pairings alone would leave the people's roster behind
        build_roster(context)
        return
    schedule = context.schedule(RESULT_KEYS, repairing=True)
    if (old := old_plan(context.live, schedule)) is None:
        raise RefusedError(_NOTHING_TO_REPAIR)
    # Only auto repairs. The Method rule stays as it is, for Optimize pairings.
    to_solve = schedule.with_rules(method="auto")
    plan = pairing.solve_schedule(to_solve, old=old, progress=context.progress, stop=context.stop)
    write_results(context, schedule, plan, "auto", old=old)
