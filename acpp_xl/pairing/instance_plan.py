"""Turn a task's result into an instance's plan, and have the model check its legality and its score."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, replace

from acpp_xl.model.checker import check_pairing, check_together, new_violations
from acpp_xl.model.cost import Totals
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import Bounds, Ending, InstancePlan, Stranded
from acpp_xl.model.repair.changes import FreshPlan, Repair, kept_places, numbered, relabelled
from acpp_xl.model.text import Text
from acpp_xl.model.violations import Violation
from acpp_xl.optimize.bounds import report_bug
from acpp_xl.pairing.methods import TaskResult
from acpp_xl.pairing.tasks.natural_times import with_natural_times
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.tasks.task import Solution

_SCORE_DIFFERS = Text(
    "The search measured this plan differently from the checker, so its bounds were dropped. The plan is legal and "
    "its totals are the checker's, but it is not proven optimal. This is a fault of acpp-xl: please report it, with "
    "the workbook.",
    "La búsqueda midió este plan de otra forma que el verificador, y sus cotas se descartaron. El plan es legal y sus "
    "totales son los del verificador, pero no se demostró que sea óptimo. Es una falla de acpp-xl: por favor "
    "repórtela, con el libro.",
)


class ScoreMismatchError(AssertionError):
    """The search's score of a plan is not the model's, which only a bug can cause."""


class _Decoded:
    """A solution's routes as the pairings of the whole instance, measured by the model."""

    def __init__(self, reduction: Reduction, solution: Solution) -> None:
        self._reduction, self._solution = reduction, solution
        instance, made = reduction.instance, list(map(reduction.pairing, solution.routes))
        self._changed = len(instance.old or ()) - len(kept_places(instance.old or (), [*reduction.settled, *made]))
        if instance.transfers:
            kept = set(kept_places(instance.old or (), made).values())
            made = [pairing if at in kept else with_natural_times(instance, pairing) for at, pairing in enumerate(made)]
        continued = list(map(reduction.frozen_part, solution.routes)) if reduction.under_way else []
        # Frozen parts with no way on, and crews of the period before that nothing brings home.
        self.unfinished = [part for part in reduction.under_way if not any(part is other for other in continued)]
        self.pairings = [*reduction.settled, *self.unfinished, *made]
        brought_home = {pairing.carried_crew for pairing in self.pairings}
        self.left_away = [crew for crew in instance.carried or () if crew not in brought_home]
        flown = sum(len(pairing.flown) for pairing in self.pairings)
        self.totals = Totals.of(self.pairings, instance.rules, len(instance.legs) - flown)

    def confirms_score(self, *, is_repair: bool) -> bool:
        """Return whether the model gives each term the value that the search claims, and report a bug if not."""
        instance, outside = self._reduction.instance, _outside_task(self._reduction)
        measured = asdict(self.totals) | {
            "changed": self._changed,
            "stranded": len(self.unfinished) + len(self.left_away),
        }
        if is_repair:
            measured["cost"] += instance.rules.cost_change * (self._changed - outside["changed"])
        for key, value in self._solution.score.items():
            if not math.isclose(claimed := value + outside.get(key, 0), measured[key], rel_tol=1e-11, abs_tol=1e-6):
                fault = f"the search claims {claimed} for {key} in {instance.name}, and the model finds {measured[key]}"
                report_bug(ScoreMismatchError(fault))
                return False
        return True


def _violations(reduction: Reduction, pairings: Sequence[Pairing], unfinished: Sequence[Pairing]) -> list[Violation]:
    """Return the rules that the plan breaks, beyond those that its frozen past does."""
    instance, rules, period = reduction.instance, reduction.instance.rules, reduction.instance.calendar.period
    frozen = [old.frozen for old in instance.old or () if old.frozen]
    violations = []
    for pairing in pairings:
        if (own := check_pairing(pairing, rules)) and not any(pairing is part for part in unfinished):
            violations += new_violations(own, next(filter(pairing.begins_with, frozen), None), rules)
    # Pairings that are frozen come first, so a cap that they alone pass is blamed on them.
    past = {found.identity for found in check_together([*reduction.settled, *reduction.under_way], rules, period)}
    ordered = sorted(pairings, key=lambda pairing: not instance.is_frozen(pairing.duties[0].first))
    for violation in check_together(ordered, rules, period):
        if not (violation.identity in past and instance.is_frozen(violation.leg)):
            violations.append(violation)
    return violations


def _outside_task(reduction: Reduction) -> dict[str, float]:
    """Return by term what the task's scores leave out: the past, the locks, and old pairings that cannot be kept."""
    instance, old = reduction.instance, reduction.instance.old or ()
    flown = {leg.index for pairing in (*reduction.settled, *reduction.under_way) for leg in pairing.flown}
    missed = sum(leg.index not in flown for leg in filter(instance.is_frozen, instance.legs))
    changed = len(old) - len(reduction.task.old_routes or ()) - len(kept_places(old, reduction.settled))
    return asdict(reduction.settled_totals) | {"uncovered": missed, "changed": changed}


def _bounds(reduction: Reduction, solution: Solution, repair: Repair | None) -> Bounds:
    """Return the task's bounds, plus what was settled before it."""
    added = _outside_task(reduction)
    if repair:
        # The task's cost counts changes too. Without them the bound holds for plans that change no more than this one.
        added["cost"] -= reduction.instance.rules.cost_change * (repair.changed - added["changed"])
    bounds = {key: value + added.get(key, 0) for key, value in solution.bounds.items()}
    cost = bounds.pop("cost", None)
    return Bounds(cost=None if cost is None else max(cost, 0.0), **{key: round(value) for key, value in bounds.items()})


def _fresh_plan(reduction: Reduction, fresh: Solution | None) -> FreshPlan | None:
    if fresh is None or fresh.status == "no_plan":
        return None
    decoded, old = _Decoded(reduction, fresh), reduction.instance.old or ()
    optimal = decoded.confirms_score(is_repair=False) and fresh.status == "optimal"
    return FreshPlan(decoded.totals, len(old) - len(kept_places(old, decoded.pairings)), optimal)


def assemble(reduction: Reduction, result: TaskResult) -> InstancePlan:
    """Return the instance's plan, checked for legality and cost, and as yet without its uncovered legs."""
    instance, rules, solution = reduction.instance, reduction.instance.rules, result.solution
    if solution.status == "no_plan" and instance.frozen_until is not None:
        solution = replace(solution, status="feasible")  # the past, at least, stands
    decoded, has_plan = _Decoded(reduction, solution), solution.status != "no_plan"
    pairings, unfinished = (decoded.pairings, decoded.unfinished) if has_plan else ([], [])
    if violations := _violations(reduction, pairings, unfinished):
        raise RuntimeError(f"{rules.method} made an illegal plan for {instance.name}: {violations[0].text}")
    if has_plan and not decoded.confirms_score(is_repair=instance.old is not None):
        ended_by: Ending = "method" if solution.ended_by == "proof" else solution.ended_by
        notes = (*solution.notes, _SCORE_DIFFERS)
        solution = replace(solution, status="feasible", bounds={}, notes=notes, ended_by=ended_by)
    repair = None
    if instance.old is None:
        labelled = numbered(pairings)
    else:
        labelled, repair = relabelled(instance.old, pairings)
        repair = replace(repair, fresh=_fresh_plan(reduction, solution.fresh))
    away = decoded.left_away if has_plan else instance.carried or ()
    stranded = [Stranded(crew.label, crew.base, crew.airport) for crew in away]
    stranded += [Stranded(part.id, part.base, part.duties[-1].last.destination) for part in unfinished]
    return InstancePlan(
        instance=instance,
        pairings=labelled,
        uncovered=(),
        method=rules.method,
        status=solution.status,
        bounds=_bounds(reduction, solution, repair),
        seconds=result.seconds,
        phase_seconds=solution.phase_seconds,
        notes=solution.notes,
        ended_by=solution.ended_by,
        stranded=tuple(crew for crew in stranded if crew.airport != crew.base),
        repair=repair,
    )
