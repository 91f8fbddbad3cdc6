"""Solve the pairings around the pins with no regard for people, and make their plan once they are rebuilt."""

from __future__ import annotations

import threading
import time
from collections.abc import Sequence
from dataclasses import replace

from acpp_xl.model.instances import Instance
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import Bounds, InstancePlan, Listener, Plan
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.roster.period import within_period
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.trip_numbers import numbered_by_trip
from acpp_xl.model.splitting import InstanceKey
from acpp_xl.model.text import Text
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.run import Cache, Pipeline
from acpp_xl.rostering.parameters import PARAMETERS
from acpp_xl.rostering.reoptimization.instance_state import InstanceState, Routes, pairing_key

_REBUILT = Text(
    "Some pairings were rebuilt so that the people can fly them. The bounds are those of pairings that ignore people.",
    "Algunas particiones se rehicieron para que las personas puedan volarlas. Las cotas son las de particiones que no "
    "consideran a las personas.",
)


def _with_locks(instance: Instance, pinned: Sequence[Pairing]) -> Instance:
    locked = {pairing_key(pairing) for pairing in instance.locked}
    more = [replace(pairing, locked=True) for pairing in pinned if pairing_key(pairing) not in locked]
    return replace(instance, manual=(*instance.manual, *more)) if more else instance


class InitialPairings:
    """The pairing pipeline as a roster runs it. `pinned` are pairings, each with the key of its instance."""

    def __init__(
        self, problem: RosterProblem, pinned: Sequence[tuple[InstanceKey, Pairing]], old: StoredPlan | None
    ) -> None:
        self._problem = problem
        self._pipeline = Pipeline(
            problem.schedule,
            within_period(old, problem.schedule) if old else None,
            lambda instance: _with_locks(
                instance, [own for key, own in pinned if key == (instance.day, instance.fleet)]
            ),
            shares_time=True,
        )
        self.plans: list[InstancePlan] = []

    def solve(
        self, seconds: float, listener: Listener | None, stop: threading.Event, cache: Cache
    ) -> list[InstanceState]:
        """Solve all instances within so many seconds, and return each one's pairings, ready to be rebuilt."""
        pipeline, split = self._pipeline, self._pipeline.split
        olds = (old for instance in split.instances for old in instance.old or ())
        if split.changes is not None and not split.changes and all(old.versions for old in olds):
            seconds = min(seconds, PARAMETERS.unchanged_repair_seconds)
        pipeline.solve(cache, listener, time.time() + seconds, stop, shared_seconds=seconds)
        self.plans = list(pipeline.parts)
        solved = zip(pipeline.reductions, pipeline.results, self.plans, strict=True)
        return [InstanceState(self._problem, *each) for each in solved]

    def _rebuild(self, number: int, state: InstanceState, routes: Routes, deadline: Deadline) -> None:
        """Put these routes in an instance's plan, and keep only the bounds that still hold."""
        before, after = map(state.objective, (state.first, routes))
        status = state.result.solution.status if before == after else "feasible"
        self._pipeline.replace_routes(number, (*state.away, *routes), status, deadline)
        if before == after:
            return
        first, plan = self.plans[number], self._pipeline.parts[number]
        # A bound is given the terms before it, so it holds only up to the first term that has moved.
        moved = next(term for term, old, new in zip(before._fields, before, after, strict=True) if old != new)
        holding = ["stranded", *before._fields[: before._fields.index(moved) + 1]]
        bounds = {term: getattr(first.bounds, term) for term in holding if term != "crews_above"}
        if "cost" in bounds and plan.repair:
            bounds["cost"] = plan.bounds.cost
        notes = (*plan.notes, _REBUILT) if after > before else plan.notes
        self._pipeline.parts[number] = replace(
            plan, bounds=Bounds(**bounds), notes=notes, ended_by="time_limit" if deadline.passed else "method"
        )

    def plan(self, states: Sequence[InstanceState], routes: Sequence[Routes], deadline: Deadline, cache: Cache) -> Plan:
        """Return the plan of these routes, numbered by trip. Pins leave no locks in it."""
        for number, (state, own) in enumerate(zip(states, routes, strict=True)):
            if set(own) != set(state.first):
                self._rebuild(number, state, own, deadline)
        self._pipeline.parts = numbered_by_trip(self._pipeline.parts)
        split, parts = self._pipeline.split, []
        for instance, part in zip(split.instances, self._pipeline.explain(deadline, cache), strict=True):
            locks = {pairing_key(pairing) for pairing in instance.locked}
            pairings = (replace(p, locked=p.locked and pairing_key(p) in locks) for p in part.pairings)
            parts.append(replace(part, instance=instance, pairings=tuple(pairings)))
        return split.plan(parts, deadline.stop.is_set())
