"""The buttons that plan pairings or check them: Optimize pairings, the studies, and those for a manual plan."""

from __future__ import annotations

import sys

from acpp_xl import api, reports
from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.buttons.following_on import read_following_on
from acpp_xl.addin.buttons.result_writing import PLAN_KEYS, write_plan
from acpp_xl.addin.failures import in_a_message
from acpp_xl.addin.formulas.background import BUDGET_SECONDS
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import InputError
from acpp_xl.model.repair.storing import difference
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text, join
from acpp_xl.reading.sheets.manual_plan import MANUAL_SHEET
from acpp_xl.reports.pairing.replay_sheet import REPLAY_SHEET, replay_sheet
from acpp_xl.storage import PUBLISHED_PLAN
from acpp_xl.template.inputs import manual_plan_sheet

_CHANGES = Text(
    "This plan changes {changed} of {total} published {total:pairing|pairings}.",
    "Este plan cambia {changed} de {total} {total:partición publicada|particiones publicadas}.",
)
_RELABELS = Text("It gives {count} of the others another label.", "Además, les cambia la etiqueta a otras: {count}.")
_UNKNOWN = Text(
    "This workbook has a published plan that cannot be read, so what would change for its crews is not known.",
    "Este libro tiene un plan publicado que no se puede leer, así que no se sabe qué cambiaría para sus tripulaciones.",
)
_WRITE_ANYWAY = Text(
    "Write it all the same? Repair plan changes as few as possible. The published plan stays until you publish again.",
    "¿Escribirlo de todos modos? Reparar plan cambia lo menos posible. El plan publicado sigue vigente hasta que "
    "publique otro.",
)
_COUNTING_CHANGES = Text("counting what a repair would change", "contando lo que cambiaría una reparación")
_REPLACE_MANUAL = Text(
    "The sheet {name} is not empty. Replace all that it holds with the optimized plan?",
    "La hoja {name} no está vacía. ¿Reemplazar todo su contenido por el plan optimizado?",
)


def what_would_change(plan: Plan) -> Text | None:
    """Say what a fresh plan would do to the published one, or return None if all its pairings stand as they are."""
    try:
        published = PUBLISHED_PLAN.recall(plan.schedule)
    except InputError:
        return _UNKNOWN
    found = difference(published, plan) if published else None
    if not found or not (found.changed or found.relabelled):
        return None
    changes = _CHANGES.format(changed=found.changed, total=found.total)
    return join(" ", (changes, _RELABELS.format(count=found.relabelled))) if found.relabelled else changes


def _next_repair(context: ButtonContext, schedule: Schedule) -> Plan | None:
    """Repair the published plan for =ACPP_CHANGES(), as that formula would itself, where formulas cannot solve."""
    if sys.platform != "darwin" or not schedule.published or context.stop.is_set():
        return None
    context.status(_COUNTING_CHANGES)
    try:
        plan = api.repair(schedule.with_rules(method="auto"), stop=context.stop, budget=BUDGET_SECONDS)
    except InputError:  # Repair plan says why
        return None
    return None if plan.interrupted else plan


def optimize(context: ButtonContext) -> None:
    """Solve the workbook and write the results. The button's argument, if any, is a method for this run alone."""
    schedule, method = read_following_on(context, PLAN_KEYS), context.argument
    to_solve = schedule.with_rules(method=method) if method else schedule
    plan = api.solve(to_solve, progress=context.progress, stop=context.stop)
    warning = what_would_change(plan)
    if warning is None or context.confirm(join("\n\n", (warning, _WRITE_ANYWAY))):
        write_plan(context, schedule, plan, method, next_repair=_next_repair(context, schedule))


def check_plan(context: ButtonContext) -> None:
    """Judge the manual plan, on the Problems sheet."""
    context.show(reports.problems_sheet(api.check(context.schedule(["problems"]))))


def copy_to_manual(context: ButtonContext) -> None:
    """Put the last run's plan on the Manual plan sheet, asking first if that holds anything."""
    layout = manual_plan_sheet(context.current_plan())
    if context.may_replace(MANUAL_SHEET, _REPLACE_MANUAL):
        context.replace_input(MANUAL_SHEET, layout)


def what_if(context: ButtonContext) -> None:
    """Solve with each limit one step looser and one step tighter, onto the What-if sheet."""
    study = api.what_if(context.schedule(["what_if"]), progress=context.progress, stop=context.stop)
    context.show(reports.what_if_sheet(study))


def replay(context: ButtonContext) -> None:
    """Lay the actual times on Legs over the plans, onto the Replay sheet."""
    study = api.replay(context.schedule([REPLAY_SHEET.key]), progress=context.progress, stop=context.stop)
    context.show(replay_sheet(study))


def replay_export(context: ButtonContext) -> None:
    """Lay the actual times of the chosen export over the plans, onto the Replay sheet."""
    schedule = context.schedule([REPLAY_SHEET.key])
    with in_a_message():
        study = api.replay(schedule, actuals=context.chosen_file(), progress=context.progress, stop=context.stop)
    context.show(replay_sheet(study))


def compare_methods(context: ButtonContext) -> None:
    """Solve by every method, onto the Methods sheet."""
    comparison = api.compare(context.schedule(["methods"]), progress=context.progress, stop=context.stop)
    context.show(reports.methods_sheet(comparison))
