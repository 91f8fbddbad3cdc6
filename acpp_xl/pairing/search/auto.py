"""The exact method: a quick plan and bounds from the Lagrangian master, then exact relaxations and trees."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from acpp_xl.model.cost import COST, CREWS, DEADHEADS, IDLE, STRANDED, TIGHT, UNCOVERED, Term
from acpp_xl.model.plan import Ending
from acpp_xl.optimize.bounds import Certificate, SearchState, implied
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.deadline import Deadline, EarlyEnd, OutOfTimeError
from acpp_xl.optimize.lagrangian import LagrangianMaster
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.pricer import ROUNDING
from acpp_xl.optimize.proof import Prover
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.pairing.coverage import covering_columns, greedy_completion
from acpp_xl.pairing.network.columns_and_rows import Network, blended_weights
from acpp_xl.pairing.outcome import Phases, solution_of
from acpp_xl.pairing.pricing.pricers import pricer_for
from acpp_xl.pairing.search.day_bounds import cut_bounds
from acpp_xl.pairing.search.duty_dive import dive
from acpp_xl.pairing.search.improving import CutPolicy, LargeNeighbourhoodSearch
from acpp_xl.pairing.tasks.task import Route, Solution, Task


class _Step(NamedTuple):
    name: str
    work: Callable[[Deadline], None]
    share: float = 1.0  # of the time that the earlier steps have left


class Search:
    """A resumable search of one task. Making it finds a first plan, so that there is one whenever time ends."""

    def __init__(self, task: Task, deadline: Deadline, log: SearchLog, known: Sequence[Route] = ()) -> None:
        self._phases, self._log, self._started, self._early_end = Phases(), log, time.perf_counter(), EarlyEnd()
        self._cut_policy: CutPolicy | None = None
        self._has_known_plan = bool(known)
        self._provers: dict[int, Prover] = {}
        self._terms = len(task.terms)  # those that the current run must prove
        with self._phases.timing("crews"), log.step("first plan"):
            self.network = network = Network(task)
            self._pricer, self.state = pricer_for(network), log.follow(SearchState(network.problem))
            if task.rules.good_enough and COST in task.terms:
                self.state.listeners.append(self._end_if_good_enough)
            self._first_plan(known, deadline)
            weights, scale = blended_weights(network)
            guess = scale + network.weight(weights, COST) * network.flying_pay
            duals = np.where(self._uncoverable, network.problem.slack_costs(weights)[: network.cover_rows], guess)
            random = np.random.default_rng(task.rules.seed)
            self._root = LagrangianMaster(self._pricer, weights, scale, self._columns, duals, random)
        self._steps = self._steps_with_overnights() if COST in task.terms else self._same_day_steps()

    def _first_plan(self, known: Sequence[Route], deadline: Deadline) -> None:
        """Find the legs that no pairing can fly, which are a bound, and cover the others greedily."""
        network, problem = self.network, self.network.problem
        everything = np.ones(problem.cover_rows, bool)
        self._columns, uncoverable = covering_columns(self._pricer, everything, deadline.share(0.3))
        self._uncoverable = ~everything if uncoverable is None else uncoverable
        least = problem.slack_scores[: problem.cover_rows][self._uncoverable].sum(axis=0)
        for term in np.flatnonzero(least).tolist():
            self.state.add_bound(term, np.full(len(least), np.inf), least[term])
        # Every leg flown is paid for, unless a guarantee that a frozen part has earned takes it in.
        if COST in network.task.terms and network.flying_pay.any() and network.starts["crews"].all():
            dearest = network.flying_pay.max()
            weights = network.weights({UNCOVERED: dearest, COST: 1})
            duals = np.where(self._uncoverable & (network.flying_pay > 0), dearest, network.flying_pay)
            self.state.add_certificate(Certificate(weights, duals, [(weights, (1 - ROUNDING) * duals.sum())]))
        self._offer(problem.no_columns(), deadline.share(0))
        if known:
            self._columns += (plan := network.plan(known))
            self.state.offer(plan)
        if network.task.old_routes:
            keeping = network.keeping_columns
            self._columns += keeping
            self._offer(keeping[keeping.packed(np.arange(len(keeping)), problem.demand.copy())], deadline.share(0.1))

    def _end_if_good_enough(self) -> None:
        state, cost = self.state, self.state.terms[-1]
        near = state.score[cost] * (1 - self.network.rules.good_enough) <= state.bound(cost)
        if near and all(map(state.proven, state.terms[:-1])):
            self._early_end.at = self._started + PARAMETERS.good_enough_seconds

    def _offer(self, plan: Columns, deadline: Deadline) -> None:
        self.state.offer(greedy_completion(self._pricer, plan, self._columns, deadline))

    def _phase(self, term: int) -> AbstractContextManager[None]:
        return self._phases.timing(
            "idle" if self.network.task.terms[term] in (DEADHEADS, TIGHT, IDLE, COST) else "crews"
        )

    def proven(self, *terms: Term) -> bool:
        """Return whether those of these terms that the objective has are proven."""
        return all(self.state.proven(at) for at, term in enumerate(self.network.task.terms) if term in terms)

    def _first_unproven(self) -> int:
        return next((term for term in range(self._terms) if not self.state.proven(term)), self._terms)

    def _relax_and_dive(self, deadline: Deadline) -> None:
        """Solve the relaxation of the weighted objective, then dive for a plan."""
        root, problem = self._root, self.network.problem
        with self._phase(-1):
            precision = max(0.4 * problem.units[-1], 1e-5 * root.scale * problem.cover_rows)
            certificate, worth = root.relax(precision, PARAMETERS.root_rounds, deadline.share(0.25))
            self.state.add_certificate(certificate)
            if root.estimate - worth > precision and not deadline.passed:
                self.state.add_certificate(root.repair_duals(precision, deadline.share(0.15))[0])
            self._log.note(f"the weighted relaxation is about {root.estimate:.1f}")
            self._columns = root.columns.paths
            self._offer(dive(root.fork(), deadline.share(0.5)), deadline)

    def _dive_more_strictly(self, deadline: Deadline) -> None:
        """Dive with the weights further apart, in case they traded a crew or a leg for less idle time."""
        if not self.proven(STRANDED, UNCOVERED, CREWS, DEADHEADS, TIGHT):
            weights, scale = blended_weights(self.network, strictness=8)
            duals = self._root.duals * (scale / self._root.scale)
            self._root = LagrangianMaster(self._pricer, weights, scale, self._columns, duals, self._root.random)
            self._relax_and_dive(deadline)

    def _bound_earlier_terms(self, deadline: Deadline) -> None:
        """Relax again for each term but the last, with the terms after it left out."""
        state, terms, master = self.state, self.network.task.terms, self._root.fork()

        def relax(term: int, uncovered_discount: float = 1) -> None:
            weights = self._root.weights.copy()
            weights[term + 1 :] = 0
            weights[terms.index(UNCOVERED)] /= uncovered_discount
            if state.proven(term) or deadline.passed or term >= self._terms:
                return

            def enough(certificate: Certificate) -> bool:
                state.add_certificate(certificate)
                return state.proven(term) or out_of_reach()

            def out_of_reach() -> bool:
                """Return whether the relaxation so far lies too far below the incumbent to prove it."""
                below = implied((weights, master.estimate), term, state.score) < state.score[term] - 1.3
                return below and master.violation < 0.02 and self.network.cover_rows < PARAMETERS.simplex_legs

            with self._phase(term):
                master.set_weights(weights)
                master.relax(0.02 * weights[term], PARAMETERS.root_rounds // 2, deadline.share(0.4), enough)
                if not state.proven(term) and self.network.limits.rides and not deadline.passed and not out_of_reach():
                    state.add_certificate(master.repair_duals(0.02 * weights[term], deadline.share(0.4))[0])

        for term in reversed(state.terms[:-1]):
            relax(term)
        # Each leg that may be uncovered needlessly costs the bound its weight, so a lighter one can say more.
        if not self.proven(UNCOVERED) and CREWS in terms:
            master = self._root.fork()
            relax(terms.index(CREWS), uncovered_discount=4)

    def _prove(self, rounds: int, deadline: Deadline) -> None:
        state = self.state
        with suppress(OutOfTimeError):
            for _ in range(rounds):
                if (term := self._first_unproven()) == self._terms or deadline.passed or state.distrusted:
                    break
                with self._phase(term):
                    if self._terms not in self._provers:
                        self._provers[self._terms] = Prover(self._pricer, state, self._columns, self._log, self._terms)
                    self._provers[self._terms].advance(deadline)
                    state.offer(self.network.crediting_kept(state.incumbent))

    def _improve(self, patience: int, perturbations: int, deadline: Deadline) -> None:
        with self._phase(-1):
            LargeNeighbourhoodSearch(self.state, self._root, self._uncoverable, self._cut_policy).run(
                patience, perturbations, deadline
            )

    def _add_cuts(self, deadline: Deadline) -> None:
        """Raise the bound on the cost with cuts. They speak only of plans that fly every leg that can be flown."""
        state, problem, cost = self.state, self.network.problem, self.state.terms[-1]
        if (problem.residual(state.incumbent)[: problem.cover_rows] == self._uncoverable).all():
            with self._phase(cost):
                plain, found = state.bound(cost), cut_bounds(self._root, state.incumbent, deadline)
                state.add_bound(cost, state.score, found.cost)
                if found.routes:
                    self._offer(self.network.plan(found.routes), deadline)
                # Where cuts have closed half the gap, they are worth their time in every subproblem.
                gap = max(state.score[cost] - plain, problem.units[cost])
                self._cut_policy = CutPolicy(found.least_crews, 2 * (found.cost - plain) / gap)

    def _plan_with_fewer_days(self, deadline: Deadline) -> None:
        """Search with lower max_days: a path that outlasts the period can fly a leg twice, which misleads dives."""
        task, state, cost = self.network.task, self.state, self.state.terms[-1]
        near = all(map(state.proven, state.terms[:-1])) and state.score[cost] <= 1.01 * state.bound(cost)
        if near or not task.period or task.old_routes or self._has_known_plan:
            return
        limits, routes = range(task.period + 1, task.rules.max_days)[: PARAMETERS.shorter_limits], list[Route]()
        for done, days in enumerate(limits):
            if (share := deadline.share(1 / (len(limits) - done))).passed:
                break
            shorter = Search(task.with_rules(max_days=days), share, self._log.child(f"{days} days"), routes)
            shorter.run(share, most_steps=PARAMETERS.steps_per_shorter_limit)
            routes = shorter.network.routes(shorter.state.incumbent)
        plan = self.network.plan(routes)
        self._columns += plan
        state.offer(plan)

    def _until_the_end(self, improving_share: float) -> Iterator[_Step]:
        """Alternate neighbourhood search, which ends early where it stalls, with work on the proof."""
        legs = self.network.cover_rows
        improve = partial(self._improve, PARAMETERS.min_patience + legs // 12, legs // 20)
        while True:
            yield _Step("solving parts anew", improve, improving_share)
            yield _Step("bounds on earlier terms", self._bound_earlier_terms, 0.3)
            yield _Step("proof", partial(self._prove, 8), 0.75)

    def _same_day_steps(self) -> Iterator[_Step]:
        yield _Step("relaxation and dive", self._relax_and_dive)
        yield _Step("bounds on earlier terms", self._bound_earlier_terms, 0.2)
        if self.network.cover_rows < PARAMETERS.simplex_legs:
            yield _Step("proof", partial(self._prove, 3), 0.5)
            yield _Step("stricter dive", self._dive_more_strictly, 0.3)
            yield _Step("proof", partial(self._prove, 16), 0.7)
            yield _Step("solving parts anew", partial(self._improve, 3 * PARAMETERS.min_patience, 0), 0.2)
            yield _Step("proof", partial(self._prove, 100), 0.75)
        else:
            yield _Step("stricter dive", self._dive_more_strictly)
        yield from self._until_the_end(0.85)

    def _steps_with_overnights(self) -> Iterator[_Step]:
        legs = self.network.cover_rows
        yield _Step("relaxation and dive", self._relax_and_dive)
        yield _Step("bounds on earlier terms", self._bound_earlier_terms, 0.2)
        if self.network.task.period:
            yield _Step("plans with fewer days", self._plan_with_fewer_days, 0.3)
        improve = partial(self._improve, PARAMETERS.min_patience + legs // 50, 0)
        small = legs < PARAMETERS.simplex_legs_overnight or self.network.task.old_routes
        # The cuts need a plan that flies all that can be flown.
        if legs > PARAMETERS.few_legs and (small or not self.proven(STRANDED, UNCOVERED)):
            yield _Step("solving parts anew", improve, 0.07)
        if small:
            yield _Step("proof", partial(self._prove, 8), 0.15)
        days = self.network.task.period or self.network.days
        if busy := legs >= PARAMETERS.simplex_legs_overnight and legs > PARAMETERS.many_legs_a_day * days:
            yield _Step("solving parts anew", improve)
        yield _Step("cuts", self._add_cuts, 0.33 if small or busy else 0.55)
        yield from self._until_the_end(0.5 if legs < PARAMETERS.simplex_legs_overnight else 1)

    def run(
        self,
        deadline: Deadline,
        through: Term | None = None,
        enough: Callable[[], bool] = lambda: False,
        most_steps: float = np.inf,
    ) -> None:
        """Search until the terms up to `through`, or all, are proven; the time is over; or the plan is `enough`."""
        terms, deadline = self.network.task.terms, Deadline(deadline.end, deadline.stop, self._early_end)
        self._terms = terms.index(through) + 1 if through else len(terms)
        while self._first_unproven() < self._terms and not deadline.passed and not enough() and most_steps > 0:
            most_steps -= 1
            name, work, share = next(self._steps)
            with self._log.step(name):
                # The last moments are not worth dividing.
                work(deadline.share(share) if deadline.left > 0.2 else deadline)

    def solution(self) -> Solution:
        """Return the incumbent and the bounds as they stand."""
        ended_by: Ending = "good_enough" if time.perf_counter() >= self._early_end.at else "time_limit"
        return solution_of(self.network, self.state, self._phases.seconds, ended_by)


def solve(task: Task, deadline: Deadline, log: SearchLog) -> Solution:
    """Solve a task by the method auto."""
    search = Search(task, deadline, log)
    search.run(deadline)
    return search.solution()
