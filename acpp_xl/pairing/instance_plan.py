"""Turn a task's answer into an instance's plan, past the checker."""

from __future__ import annotations

from dataclasses import replace

from acpp_xl.model.checker import check_pairings
from acpp_xl.model.instances import Instance
from acpp_xl.model.pairings import Pairing, Totals
from acpp_xl.model.plan import Bounds, InstancePlan
from acpp_xl.pairing.methods import TaskResult
from acpp_xl.pairing.task import pairing_of
from acpp_xl.pairing.uncovered.diagnosis import Cause
from acpp_xl.pairing.uncovered.messages import Explainer


def _numbered(pairings: list[Pairing]) -> tuple[Pairing, ...]:
    ordered = sorted(pairings, key=lambda p: (p.duties[0].report, [step.leg.departure for step in p.steps], p.base))
    digits = max(2, len(str(len(ordered))))
    return tuple(replace(pairing, id=f"P{number:0{digits}d}") for number, pairing in enumerate(ordered, start=1))


def _with_locked(bounds: Bounds, locked: Totals) -> Bounds:
    known = {part: getattr(bounds, part) for part in ("crews", "deadheads", "idle_minutes", "cost")}
    return replace(
        bounds, **{part: value + getattr(locked, part) for part, value in known.items() if value is not None}
    )


def assemble(instance: Instance, answer: TaskResult) -> InstancePlan:
    solution, rules = answer.solution, instance.rules
    locked = instance.locked if solution.status != "no_plan" else ()
    pairings = _numbered([*locked, *(pairing_of(instance, route) for route in solution.routes)])
    if violations := check_pairings(pairings, rules, instance.calendar.period):
        raise RuntimeError(f"{rules.method} made an illegal plan for {instance.name}: {violations[0].text}")
    flown = {leg.index for pairing in pairings for leg in pairing.flown}
    explainer = Explainer(instance, pairings)
    return InstancePlan(
        instance=instance,
        pairings=pairings,
        uncovered=tuple(
            explainer.explain(leg, answer.causes.get(number, Cause("unknown")))
            for number, leg in enumerate(instance.legs)
            if leg.index not in flown
        ),
        method=rules.method,
        status=solution.status,
        bounds=_with_locked(solution.bounds, Totals.of(instance.locked, rules)),
        seconds=answer.seconds,
        phase_seconds=solution.phase_seconds,
        notes=solution.notes,
    )
