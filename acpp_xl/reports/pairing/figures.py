"""The figures of instances and their sums. A measure is the name of a field of Totals, or a repair's "changed"."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from acpp_xl.model.cost import COST, COST_TERMS, TIGHT_TIME, Term, Totals, objective
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.layout.table import ResultColumn, Unit
from acpp_xl.reports.pairing.contents import optional_figures

FIGURE_LABELS = {
    "uncovered": words.UNCOVERED,
    "crews": words.CREWS,
    "deadheads": words.DEADHEADS,
    "idle_minutes": words.IDLE_MINUTES,
    "duty_minutes": words.DUTY_MINUTES,
    "flight_minutes": Text("Flight time (min)", "Tiempo de vuelo (min)"),
    "crew_days": words.CREW_DAYS,
    "hotel_nights": words.HOTEL_NIGHTS,
    "cost": words.COST,
    "tight_minutes": TIGHT_TIME.label,
    "credit_minutes": Text("Credit (min)", "Crédito (min)"),
    "away_minutes": Text("Time away (min)", "Fuera de base (min)"),
}


def figure_column(measure: str, *, wanted: bool = True) -> ResultColumn:
    """Return the column that shows a measure."""
    return ResultColumn(measure, FIGURE_LABELS[measure], Unit.MONEY if measure == "cost" else Unit.COUNT, wanted=wanted)


def saving(before: float | None, after: float | None) -> float | None:
    """Return (before - after) / before, as in the thesis, or None if a figure is missing or rises from zero."""
    if before is None or after is None:
        return None
    if before == 0:
        return 0.0 if after == 0 else None
    return (before - after) / before


def total_legs(parts: Iterable[InstancePlan]) -> int:
    """Count the legs of the instances, once for each weekday that an instance stands for."""
    return sum(len(part.instance.legs) * part.instance.repeats for part in parts)


def figure(part: InstancePlan, measure: str) -> Any:
    """Return one measure of an instance, or None if it has no plan, since zero crews would look like a good result."""
    if part.status == "no_plan":
        return None
    if measure == "stranded":
        return len(part.stranded)
    return getattr(part.repair if measure == "changed" else part.totals, measure)


def pairing_figures(pairing: Pairing, rules: Rules) -> dict[str, float]:
    """Return those of a pairing's optional figures that the rules call for."""
    keys = optional_figures(rules)
    return {term.key: term.measure([pairing], rules).quantity for term in COST_TERMS if term.key in keys}


def total_figure(parts: Sequence[InstancePlan], measure: str) -> Any:
    """Sum a measure, once for each weekday that an instance stands for. Return None if any instance has no plan."""
    figures = [figure(part, measure) for part in parts]
    return None if None in figures else sum(f * part.instance.repeats for f, part in zip(figures, parts, strict=True))


def comparable_manual(part: InstancePlan) -> Totals | None:
    """Return the manual plan's totals, if it is legal and covers as many legs as the optimized plan."""
    manual = part.manual
    if not manual or not manual.comparable or part.status == "no_plan":
        return None
    return manual.totals if manual.totals.uncovered == part.totals.uncovered else None


def total_cost_bound(parts: Sequence[InstancePlan]) -> float | None:
    """Return the sum of the instances' bounds on cost, or None unless every one has a bound."""
    bounds = [part.bounds.cost for part in parts if part.bounds.cost is not None]
    return sum(bounds) if parts and len(bounds) == len(parts) else None


def total_gap(parts: Sequence[InstancePlan]) -> float | None:
    """Return the share of the instances' total cost that lies above its bound."""
    gap = saving(total_figure(parts, "cost"), total_cost_bound(parts))
    return None if gap is None else max(0.0, gap)


def _first_open_term(part: InstancePlan) -> Term | None:
    """Return the foremost term of the objective in which the plan is not known to meet its bound."""
    crews_away = bool(part.instance.carried or part.stranded)
    for term in objective(part.instance.rules, crews_away=crews_away, repair=part.repair is not None):
        if (bound := getattr(part.bounds, term.key)) is None or figure(part, term.key) > bound:
            return term
    return None


def open_gap(plan: Plan) -> float | None:
    """Return the largest share by which an unproven figure may be too high, or None if one has no bound.

    Costs count as one sum, as on Summary.
    """
    if plan.status == "no_plan":
        return None
    unproven = [(part, _first_open_term(part)) for part in plan.instances if part.status != "optimal"]
    costed = [part for part in plan.instances if COST in objective(part.instance.rules)]
    gaps = [
        total_gap(costed) if term == COST else saving(figure(part, term.key), getattr(part.bounds, term.key))
        for part, term in unproven
        if term
    ]
    # With no open term, what is unproven lies in a figure that has no bound, such as a repair's extra crews.
    known = [gap for gap in gaps if gap is not None]
    return max(known, default=0.0) if len(known) == len(unproven) else None
