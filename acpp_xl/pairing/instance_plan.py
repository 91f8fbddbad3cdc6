"""Turn a task's result into an instance's plan, past the checker."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from acpp_xl.model.checker import Violation, check_pairing, check_together, frozen_violations, new_violations
from acpp_xl.model.pairings import Pairing, Totals
from acpp_xl.model.plan import Bounds, InstancePlan, Stranded
from acpp_xl.model.repair.pairing_changes import FreshPlan, Repair
from acpp_xl.model.text import Text
from acpp_xl.pairing.labels import keepers, numbered, relabelled
from acpp_xl.pairing.methods import TaskResult
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.tasks.task import Route, Solution
from acpp_xl.pairing.tasks.transfer_times import with_natural_times

_FROZEN_BREACH = Text(
    "The frozen part of crew {crew} breaks a rule, and is kept as it is: {fault}.",
    "La parte congelada de la tripulación {crew} incumple una regla y se deja como está: {fault}.",
)


def _pairings(reduction: Reduction, routes: Sequence[Route]) -> tuple[list[Pairing], list[Pairing]]:
    """All pairings of the plan, and those of them that are only a frozen part with no way on."""
    instance = reduction.instance
    made = list(map(reduction.pairing, routes))
    if instance.transfers:
        kept = set(keepers(instance.old or (), made).values())
        made = [pairing if at in kept else with_natural_times(instance, pairing) for at, pairing in enumerate(made)]
    continued = [reduction.frozen_part(route) for route in routes] if reduction.under_way else []
    unfinished = [part for part in reduction.under_way if not any(part is other for other in continued)]
    return [*reduction.settled, *unfinished, *made], unfinished


def _violations(reduction: Reduction, pairings: Sequence[Pairing], unfinished: Sequence[Pairing]) -> list[Violation]:
    """What the plan breaks, beyond what the past that it had to keep does."""
    instance, rules, period = reduction.instance, reduction.instance.rules, reduction.instance.calendar.period
    frozen = [old.frozen for old in instance.old or () if old.frozen]
    violations = []
    for pairing in pairings:
        if (own := check_pairing(pairing, rules)) and not any(pairing is part for part in unfinished):
            violations += new_violations(own, next(filter(pairing.begins_with, frozen), None), rules)
    # Pairings that are frozen come first, so a cap that they alone pass is laid on them.
    past = {violation.text for violation in check_together([*reduction.settled, *reduction.under_way], rules, period)}
    ordered = sorted(pairings, key=lambda pairing: not instance.is_frozen(pairing.duties[0].first))
    for violation in check_together(ordered, rules, period):
        if not (violation.text in past and instance.is_frozen(violation.leg)):
            violations.append(violation)
    return violations


def _bounds(reduction: Reduction, solution: Solution, repair: Repair | None) -> Bounds:
    """The task's bounds, plus what was settled before it."""
    instance, rules, task = reduction.instance, reduction.instance.rules, reduction.task
    before = [*reduction.settled, *reduction.under_way]
    flown = {leg.index for pairing in before for leg in pairing.flown}
    missed = sum(instance.is_frozen(leg) and leg.index not in flown for leg in instance.legs)
    totals = replace(reduction.settled_totals, uncovered=missed)
    added = {key: getattr(totals, key) for key in ("uncovered", "crews", "deadheads", "idle_minutes", "cost")}
    if repair and instance.old is not None:
        added["changed"] = (
            len(instance.old) - len(task.old_routes or ()) - len(keepers(instance.old, reduction.settled))
        )
        # The task's cost counts changes too. Without them the bound holds for plans that change no more than this one.
        added["cost"] -= rules.cost_change * (repair.changed - added["changed"])
    bounds = {key: value + added.get(key, 0) for key, value in solution.bounds.items()}
    cost = bounds.pop("cost", None)
    return Bounds(cost=None if cost is None else max(cost, 0.0), **{key: round(value) for key, value in bounds.items()})


def _fresh_plan(reduction: Reduction, fresh: Solution | None) -> FreshPlan | None:
    if fresh is None or fresh.status == "no_plan":
        return None
    instance, (pairings, _) = reduction.instance, _pairings(reduction, fresh.routes)
    totals = Totals.of(pairings, instance.rules, len(instance.legs) - sum(len(pairing.flown) for pairing in pairings))
    old = instance.old or ()
    return FreshPlan(totals, len(old) - len(keepers(old, pairings)), fresh.status == "optimal")


def assemble(reduction: Reduction, result: TaskResult) -> InstancePlan:
    """The plan, as yet without its uncovered legs."""
    instance, rules, solution = reduction.instance, reduction.instance.rules, result.solution
    if solution.status == "no_plan" and instance.frozen_until is not None:
        solution = replace(solution, status="feasible")  # the past, at least, stands
    pairings, unfinished = ([], []) if solution.status == "no_plan" else _pairings(reduction, solution.routes)
    if violations := _violations(reduction, pairings, unfinished):
        raise RuntimeError(f"{rules.method} made an illegal plan for {instance.name}: {violations[0].text}")
    repair = None
    if instance.old is None:
        labelled = numbered(pairings)
    else:
        labelled, repair = relabelled(instance.old, pairings)
        repair = replace(repair, fresh=_fresh_plan(reduction, solution.fresh))
    brought_home = {pairing.carried_crew for pairing in pairings}
    stranded = [Stranded(c.label, c.base, c.airport) for c in instance.carried or () if c not in brought_home]
    stranded += [Stranded(part.id, part.base, part.duties[-1].last.destination) for part in unfinished]
    breaches = [v for old in instance.old or () if old.frozen for v in frozen_violations(old.frozen, rules)]
    return InstancePlan(
        instance=instance,
        pairings=labelled,
        uncovered=(),
        method=rules.method,
        status=solution.status,
        bounds=_bounds(reduction, solution, repair),
        seconds=result.seconds,
        phase_seconds=solution.phase_seconds,
        notes=(*solution.notes, *(_FROZEN_BREACH.format(crew=v.crew, fault=v.text) for v in breaches)),
        ended_by=solution.ended_by,
        stranded=tuple(crew for crew in stranded if crew.airport != crew.base),
        repair=repair,
    )
