"""A repair's changes as lines for a terminal."""

from __future__ import annotations

from acpp_xl.model.plan import Plan
from acpp_xl.model.text import Text
from acpp_xl.reports.pairing import repair_wording
from acpp_xl.reports.pairing.briefing import Briefing
from acpp_xl.reports.pairing.crew_changes import crew_changes, is_repair

_CREWS_SHOWN = 10

AGAINST = Text("The old plan is {source} in {path}.", "El plan anterior es {source} de {path}.")
_CREW = Text("  {crew} ({where}): {message}", "  {crew} ({where}): {message}")
_MORE = Text(
    "  And {count} more, on the Changes sheet and in --json.", "  Y {count} más, en la hoja Cambios y en --json."
)


def repair_lines(plan: Plan) -> list[str]:
    """No lines for a plan that is no repair."""
    if not is_repair(plan):
        return []
    changes, briefing = crew_changes(plan), Briefing(plan)
    lines = [repair_wording.headline(plan)]
    for change in changes[:_CREWS_SHOWN]:
        where = repair_wording.where(change, plan) or change.effect.value
        lines.append(_CREW.format(crew=change.label, where=where, message=briefing.message(change)))
    if len(changes) > _CREWS_SHOWN:
        lines.append(_MORE.format(count=len(changes) - _CREWS_SHOWN))
    lines += filter(None, [repair_wording.price_of_stability(plan)])
    return ["", *(line.say(plan.schedule.language) for line in lines)]
