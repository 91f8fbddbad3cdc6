"""The buttons for a plan or a roster that crews hold: Publish and Repair plan."""

from __future__ import annotations

from acpp_xl import api
from acpp_xl.addin.buttons.asking_now import has_set_now
from acpp_xl.addin.buttons.button_context import WRITING, ButtonContext
from acpp_xl.addin.buttons.pairing_buttons import what_would_change
from acpp_xl.addin.buttons.result_writing import PLAN_KEYS, write_plan, write_roster
from acpp_xl.addin.buttons.roster_buttons import build_roster, grid_roster, has_roster, may_hand_out, read_book_to_check
from acpp_xl.addin.failures import RefusedError
from acpp_xl.addin.workbook import last_run, macros
from acpp_xl.addin.workbook.own_sheets import LAST_RUN, own_sheet
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.model.text import Text, join
from acpp_xl.reading.plans.finding import remembered_plan
from acpp_xl.reports.roster.roster_sheets import GRID
from acpp_xl.storage import PUBLISHED_PLAN, PUBLISHED_ROSTER
from acpp_xl.template.workbooks import slot_sheet

_NOT_WHOLE = Text(
    "Some instances have no plan, so there is nothing to hand to their crews. Raise the time limit, and run again.",
    "Hay instancias sin plan, así que no hay nada que entregarles a sus tripulaciones. Aumente el límite de tiempo e "
    "intente de nuevo.",
)
_REPLACE = Text("Publish it in place of that plan?", "¿Publicarlo en lugar de ese plan?")
_PUBLISHED = Text(
    "Published. Pairings that crews now hold: {count}.\n\nSave the workbook to keep this. When the schedule changes, "
    "edit it and press Repair plan.",
    "Publicado. Particiones que tienen ahora las tripulaciones: {count}.\n\nGuarde el libro para conservarlo. Cuando "
    "cambie el itinerario, edítelo y presione Reparar plan.",
)
_ROSTER_PUBLISHED = Text(
    "The roster of {people} {people:person|people} is published.\n\nSave the workbook to keep this. After a sick call "
    "or a change of schedule, press Build roster: it changes as little as it can, and lists whom to tell.",
    "El rol de {people} {people:persona|personas} quedó publicado.\n\nGuarde el libro para conservarlo. Tras una "
    "incapacidad o un cambio de itinerario, presione Generar rol: cambia lo menos posible y dice a quién avisar.",
)
_NOTHING_TO_REPAIR = Text(
    "This workbook has no plan to repair. Press Optimize pairings, and then Publish.",
    "Este libro no tiene un plan que reparar. Presione Optimizar particiones y luego Publicar.",
)


def _publish_plan(context: ButtonContext) -> None:
    plan, book = context.current_plan(), context.book
    if plan.status == "no_plan":
        raise RefusedError(_NOT_WHOLE)
    warning = what_would_change(plan) if plan.schedule_changes is None else None
    if warning and not context.confirm(join("\n\n", (warning, _REPLACE))):
        return
    stored = store_plan(plan)
    found = {key: own_sheet(book, key) for key in (LAST_RUN, "summary")}
    editing = [key for key, name in found.items() if name and not macros.is_protected(book, name)]
    context.status(WRITING)
    with context.writer.redrawing([slot_sheet(PUBLISHED_PLAN, stored)], editing=editing):
        if LAST_RUN in editing:
            last_run.clear_changes(book)
        if "summary" in editing:
            last_run.point_to_repair(book, context.language)
    context.activate("summary")
    context.tell(_PUBLISHED.format(count=len(stored.pairings)))


def _publish_roster(context: ButtonContext) -> None:
    book = read_book_to_check(context)
    if may_hand_out(context, roster := grid_roster(book)):
        published = store_roster(roster)
        if book.grid.added or book.grid.removed or book.grid.drawn.roster is None:
            roster = api.check_roster(book.completed.with_roster(published=published))
            write_roster(context, book.as_read, roster, settled=True)
        else:  # the sheets show this very roster, with what its search has proven
            context.show(slot_sheet(PUBLISHED_ROSTER, published), ending_on=GRID)
        context.tell(_ROSTER_PUBLISHED.format(people=len(roster.lines)))


def publish(context: ButtonContext) -> None:
    """Keep the roster's grid as it stands, or else the last run's plan, as the one that crews hold."""
    (_publish_roster if has_roster(context) else _publish_plan)(context)


def repair(context: ButtonContext) -> None:
    """Plan the workbook again, as near as can be to the published plan or else the last run, and end on Changes."""
    if own_sheet(context.book, PUBLISHED_ROSTER.key):  # new pairings alone would leave the people's roster behind
        build_roster(context)
        return
    schedule = context.schedule(PLAN_KEYS, repairing=True)
    if (old := remembered_plan(schedule)) is None:
        raise RefusedError(_NOTHING_TO_REPAIR)
    if has_set_now(context, schedule):
        schedule = context.schedule(PLAN_KEYS, repairing=True)
    # Only auto repairs. The Method rule stays as it is, for Optimize pairings.
    plan = api.repair(schedule.with_rules(method="auto"), old.plan, progress=context.progress, stop=context.stop)
    write_plan(context, schedule, plan, "auto", old.plan)
