"""A roster as JSON: that of its plan, and the key "roster"."""

from __future__ import annotations

import math
from collections.abc import Sequence

from acpp_xl.model.clock import DAY, clock
from acpp_xl.model.roster.base_clock import BaseClock, day_text
from acpp_xl.model.roster.result import Line, OpenSeat, Roster
from acpp_xl.model.roster.work import Assignment
from acpp_xl.reports.pairing.json_plan import Json, plan_json
from acpp_xl.reports.regulation import Statement
from acpp_xl.reports.roster.verdicts import named_figures


def _seat(seat: Assignment, base_clock: BaseClock) -> Json:
    work = seat.work
    start, end = base_clock.local(work.start), base_clock.local(work.end)
    times = {"date": day_text(start // DAY), "start": clock(start), "end_date": day_text(end // DAY), "end": clock(end)}
    named: Json = {"instance": work.instance, "id": work.pairing.id} if work.pairing else {}
    if work.whole and work.pairing:
        named["part"] = [
            {"flight": s.leg.flight, "from": s.leg.origin, "deadhead": s.deadhead} for s in work.pairing.steps
        ]
    return named | {"rank": seat.rank, "code": work.code, **times, "pinned": seat.pinned}


def _person(line: Line, roster: Roster) -> Json:
    person = line.person
    base_clock = BaseClock(roster.plan.schedule, person.base)
    return {
        "name": person.name,
        "id": person.id,
        "base": person.base,
        "rank": person.rank,
        "airport": line.airport,
        "pairings": [_seat(seat, base_clock) for seat in line.assignments if seat.work.pairing],
        "standby": [_seat(seat, base_clock) for seat in line.assignments if not seat.work.pairing],
        "flight_minutes": line.flight_minutes,
        "fair_minutes": round(line.fair_minutes, 1),
        "duty_minutes": line.duty_minutes,
        "days_off": line.days_off,
        "requests_granted": len(line.granted),
        "requests_refused": len(line.refused),
    }


def _open_seat(seat: OpenSeat, language: str) -> Json:
    work = seat.work
    return {
        "date": day_text(seat.day),
        "base": work and work.base,
        "rank": seat.rank,
        "instance": work and work.instance,
        "code": work and work.code,
        "row": seat.leg and seat.leg.row,
        "people": seat.people,
        "seats": seat.seats,
        "reason": seat.reason.say(language),
    }


def roster_json(roster: Roster, history: Sequence[str]) -> Json:
    """Return the object that `roster --json` prints. `history` is the roster, packed for the next period."""
    language, fitting = roster.schedule.language, roster.fitting
    figures: Json = {"changes": None}
    for key, _, figure in named_figures(roster):
        bound = None if figure.bound is None else round(figure.bound)
        figures |= {key: round(figure.value), f"{key}_bound": bound, f"{key}_proven": bool(figure.proven)}
        if figure.own_pairings_bound is not None:
            figures[f"{key}_own_pairings_bound"] = round(figure.own_pairings_bound)
    own = {
        "first_day": day_text(roster.period[0]),
        "last_day": day_text(roster.period[-1]),
        **figures,
        "requests": roster.figures.requests,
        "ended_by": roster.ended_by,
        "outcome": roster.outcome,
        "within_minutes": roster.within_minutes and math.ceil(10 * roster.within_minutes) / 10,
        "seconds": round(roster.seconds, 3),
        "fitting": fitting
        and {
            "rebuilt": fitting.rebuilt,
            "added_cost": round(fitting.added_cost, 2),
            "cost_before": round(fitting.before.cost, 2),
            "added_crews": fitting.after.crews - fitting.before.crews,
        },
        "people": [_person(line, roster) for line in roster.lines],
        "open": [_open_seat(seat, language) for seat in roster.open_seats],
        "shortages": [
            {"base": s.base, "rank": s.rank, "people": s.people, "seats": s.seats, "fleets": list(s.fleets)}
            for s in roster.shortages
        ],
        "expiring": [
            {"name": row.name, "qualification": row.qualification, "valid_until": day_text(row.days[-1])}
            for row in roster.expiring
        ],
        "changed": [
            {
                "name": c.name,
                "date": day_text(c.day),
                "before": c.before and c.before.code,
                "after": c.after and c.after.work.code,
            }
            for c in roster.changes or ()
        ],
        "breaches": [
            {
                "name": b.name,
                "date": day_text(b.day),
                "rule": b.rule,
                "paragraph": b.paragraph,
                "message": b.text.say(language),
                "happened": b.happened,
            }
            for b in roster.breaches
        ],
        "warnings": [warning.say(language) for warning in roster.warnings],
        "history": list(history),
    }
    return plan_json(roster.plan) | {"regulations": Statement(roster.schedule, of_roster=True).json(), "roster": own}
