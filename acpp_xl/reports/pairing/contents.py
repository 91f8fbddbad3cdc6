"""What a plan's results show. Sheets, tables and JSON ask here which figures, columns and sheets apply."""

from __future__ import annotations

from dataclasses import dataclass

from acpp_xl.model.clock import Calendar
from acpp_xl.model.objective import COST, DEADHEADS, Term, objective
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.rules.rulebook import Rules

_ALWAYS_REPORTED = ("crews", "deadheads", "idle_minutes", "duty_minutes", "flight_minutes")
COST_FIGURES = ("crew_days", "hotel_nights", "cost")


def is_costed(rules: Rules) -> bool:
    """Whether plans under these rules are ranked by cost, and so have a cost, a bound on it and a gap."""
    return COST in objective(rules)


def reported_figures(costed: bool) -> tuple[str, ...]:
    """The fields of Totals that are reported beside the uncovered legs."""
    return _ALWAYS_REPORTED + COST_FIGURES if costed else _ALWAYS_REPORTED


@dataclass(frozen=True, slots=True, kw_only=True)
class Contents:
    """The optional parts of a plan's results. Fleets may differ in their rules; a part is shown if any needs it."""

    bounded: tuple[Term, ...]  # the terms shown beside their bounds, foremost first; cost has its own table
    costed: tuple[InstancePlan, ...]  # the instances that are ranked by cost
    layovers: bool  # duties and their days, rests, and the Hotels sheet
    days: bool  # each leg's operating day
    calendar_dates: bool  # some leg leaves after midnight, so its date is not its operating day
    repeats: bool  # an instance stands for several weekdays
    deadheads: bool
    tickets: bool  # crews may ride what their fleet does not fly, which the Tickets sheet lists
    open_ends: bool  # crews may be away at the schedule's edges, which the Open ends sheet lists
    duty_table: bool
    aircraft_changes: bool
    tails: bool
    local_times: bool
    locked_pairings: int

    @classmethod
    def of(cls, plan: Plan) -> Contents:
        """Decide what the results of this plan show."""
        schedule, parts = plan.schedule, plan.instances
        all_rules = [part.instance.rules for part in parts]
        layovers = any(rules.overnights for rules in all_rules)
        dated = schedule.calendar is Calendar.DATED
        deadheads = any(part.instance.has_rides for part in parts)
        repair = plan.schedule_changes is not None
        crews_away = any(part.instance.carried for part in parts)
        terms = dict.fromkeys(
            term for rules in all_rules for term in objective(rules, crews_away=crews_away, repair=repair)
        )
        travel = [s.leg for part in parts for pairing in part.pairings for s in pairing.steps if s.leg.positioning]
        left_out = {COST} if deadheads else {COST, DEADHEADS}
        return cls(
            bounded=tuple(term for term in terms if term not in left_out),
            costed=tuple(part for part in parts if is_costed(part.instance.rules)),
            layovers=layovers,
            days=layovers or schedule.calendar is not Calendar.TYPICAL_DAY,
            calendar_dates=dated and any(leg.day != leg.calendar_day for leg in (*schedule.legs, *travel)),
            repeats=any(part.instance.weekdays for part in parts),
            deadheads=deadheads,
            tickets=any(part.instance.rides or part.instance.transfers for part in parts),
            open_ends=any(
                one.edges and (one.rules.open_ends or one.carried is not None) for one in (p.instance for p in parts)
            ),
            duty_table=any(rules.duty_table for rules in all_rules),
            aircraft_changes=any(
                rules.max_aircraft_changes is not None or rules.aircraft_change_time for rules in all_rules
            ),
            tails=any(entry.tail for entry in schedule.entries),
            local_times=any(rules.times == "local" for rules in all_rules),
            locked_pairings=sum(pairing.locked for part in parts for pairing in part.pairings),
        )
