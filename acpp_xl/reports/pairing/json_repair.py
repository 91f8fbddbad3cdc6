"""What a repair adds to the JSON of `solve`."""

from __future__ import annotations

import datetime as dt
from typing import Any

from acpp_xl.model.clock import Calendar, clock
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.repair.stored_plan import StoredLeg
from acpp_xl.model.repair.storing import stored_leg
from acpp_xl.reports.pairing import crew_changes
from acpp_xl.reports.pairing.briefing import Briefing
from acpp_xl.reports.pairing.changes_tables import edits_of
from acpp_xl.reports.pairing.contents import is_costed, reported_figures

Json = dict[str, Any]


def _leg(leg: StoredLeg, calendar: Calendar) -> Json:
    return {
        "flight": leg.flight,
        "fleet": leg.fleet,
        "from": leg.origin,
        "to": leg.destination,
        "date": dt.date.fromordinal(leg.day).isoformat() if calendar is Calendar.DATED else None,
        **({"weekday": leg.day % 7 + 1} if calendar is Calendar.WEEKLY else {}),
        "dep": clock(leg.dep),
        "arr": clock(leg.arr),
    }


def _crew(change: crew_changes.CrewChange, briefing: Briefing, plan: Plan) -> Json:
    calendar, old_legs = plan.schedule.calendar, change.before.legs if change.before else []
    return {
        "id": change.label,
        "change": change.effect.name.lower(),
        "before": [_leg(leg, calendar) | {"deadhead": leg.deadhead} for leg in old_legs],
        "message": briefing.message(change).say(plan.schedule.language),
    }


def _fresh(part: InstancePlan) -> Json | None:
    if not (part.repair and (fresh := part.repair.fresh)):
        return None
    keys = ("uncovered", *reported_figures(is_costed(part.instance.rules)))
    figures = {key: round(getattr(fresh.totals, key), 4) for key in keys}
    return {"status": "optimal" if fresh.optimal else "feasible", "changed": fresh.changed, **figures}


def add_repair(whole: Json, plan: Plan) -> None:
    """Add a repair's keys to the JSON of its plan."""
    briefing, calendar = Briefing(plan), plan.schedule.calendar
    for instance, part in zip(whole["instances"], plan.instances, strict=True):
        assert part.repair
        instance["kept"], instance["changed"] = len(part.repair.kept), part.repair.changed
        instance["bounds"]["changed"] = part.bounds.changed
        instance["kept_ids"] = list(part.repair.kept)
        instance["crew_changes"] = [_crew(change, briefing, plan) for change in crew_changes.changes_in(part)]
        instance["stranded"] = [{"id": c.label, "base": c.base, "airport": c.airport} for c in part.stranded]
        instance["fresh"] = _fresh(part)
    whole["totals"] |= {"kept": crew_changes.total_kept(plan), "changed": crew_changes.total_changed(plan)}
    whole["dropped"] = [_crew(change, briefing, plan) for change in crew_changes.dropped_changes(plan)]
    whole["schedule_changes"] = [
        {
            "changes": edits,
            "row": change.after and change.after.row,
            "before": change.before and _leg(change.before, calendar),
            "after": change.after and _leg(stored_leg(change.after), calendar),
        }
        for change in plan.schedule_changes or ()
        if (edits := edits_of(change, plan))
    ]
