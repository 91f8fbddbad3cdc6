"""Warn of what a fresh plan would do to the crews of the published one."""

from __future__ import annotations

from acpp_xl.model.plan import Plan
from acpp_xl.model.repair.plan_difference import difference
from acpp_xl.model.text import Text, join
from acpp_xl.reading.plans.packing import unpack_plan
from acpp_xl.reading.problem_log import Unreadable

_CHANGES = Text(
    "This plan changes {changed} of the {total} published pairings.",
    "Este plan cambia {changed} de las {total} particiones publicadas.",
)
_RELABELS = Text("It gives {count} of the others another label.", "Da otra etiqueta a {count} de las demás.")
_UNKNOWN = Text(
    "This workbook has a published plan that cannot be read, so what would change for its crews is not known.",
    "Este libro tiene un plan publicado que no se puede leer, así que no se sabe qué cambiaría para sus tripulaciones.",
)


def what_would_change(plan: Plan) -> Text | None:
    """None if nothing is published for this schedule, or if every published pairing stands as it is."""
    if not plan.schedule.published:
        return None
    try:
        found = difference(unpack_plan(plan.schedule.published), plan)
    except Unreadable:
        return _UNKNOWN
    if not found or not (found.changed or found.relabelled):
        return None
    changes = _CHANGES.format(changed=found.changed, total=found.total)
    return join(" ", (changes, _RELABELS.format(count=found.relabelled))) if found.relabelled else changes
