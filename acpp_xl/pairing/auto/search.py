"""The exact method: a quick plan and bounds by descent, then HiGHS for whatever is still unproven."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from functools import partial

import numpy as np

from acpp_xl.optimize.bounds import Certificate, Ledger
from acpp_xl.optimize.columns import COST, CREWS, DEADHEADS, IDLE, PARTS, UNCOVERED, Columns
from acpp_xl.optimize.compiler import Floats
from acpp_xl.optimize.deadline import Deadline, OutOfTimeError
from acpp_xl.optimize.diving import dive_descent
from acpp_xl.optimize.lagrangian import Descent
from acpp_xl.optimize.proof import settle
from acpp_xl.pairing.auto.coverage import completed, holders
from acpp_xl.pairing.auto.day_bounds import cut_bounds
from acpp_xl.pairing.auto.improving import Guide, Improver
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.phases import Phases
from acpp_xl.pairing.pricing.same_day import Pricer
from acpp_xl.pairing.task import Solution, Task

_ROOT_ROUNDS = 150
_FEW_LEGS, _LEAST_PATIENCE = 60, 10
_SIMPLEX_LEGS, _SIMPLEX_LEGS_OVERNIGHT = 1500, 500  # beyond these, HiGHS seldom finishes a proof


def blend(network: Network, strictness: int = 1) -> tuple[Floats, float]:
    """One objective that nearly always ranks plans as the rules do, and about what a leg adds to it."""
    weights, rules = np.zeros(PARTS), network.rules
    if rules.overnights:
        day = max(rules.cost_crew_day + rules.cost_hotel_night, rules.cost_deadhead, 4 * rules.cost_idle_hour, 1e-3)
        weights[[UNCOVERED, COST]] = 4 * day * (network.limits.days + 1), 1
        return weights, day / 3
    crew = strictness * (2000 if rules.deadheads else 600)
    weights[[UNCOVERED, CREWS, DEADHEADS, IDLE]] = 10 * crew, crew, 400 * rules.deadheads, 1
    return weights, crew / 6


class _Search:
    def __init__(self, task: Task, deadline: Deadline) -> None:
        self.phases, self.deadline = Phases(), deadline
        self.guide: Guide | None = None
        with self.phases.timing("crews"):
            self.network = network = Network(task)
            self.pricer, self.ledger = Pricer.of(network), Ledger(network)
            # A first plan, so that there is one whenever time ends.
            self.columns, hopeless = holders(self.pricer, np.ones(network.leg_rows, bool), deadline.share(0.3))
            self.hopeless = np.zeros(network.leg_rows, bool) if hopeless is None else hopeless
            self.ledger.prove(UNCOVERED, self.ledger.score, int(self.hopeless.sum()))
            self._offer(Columns.none(network), deadline.share(0))
            weights, scale = blend(network)
            duals, random = np.where(self.hopeless, weights[UNCOVERED], scale), np.random.default_rng(task.rules.seed)
            self.root = Descent(self.pricer, weights, scale, self.columns, duals, random)

    def _offer(self, plan: Columns, deadline: Deadline) -> None:
        self.ledger.offer(completed(self.pricer, plan, self.columns, deadline))

    def _phase(self, part: int) -> AbstractContextManager[None]:
        return self.phases.timing("crews" if part in (UNCOVERED, CREWS) else "idle")

    def dive(self) -> None:
        """All objectives at once."""
        ledger, root, deadline = self.ledger, self.root, self.deadline
        with self._phase(ledger.ranking[-1]):
            precision = max(0.4 * ledger.steps[ledger.ranking[-1]], 1e-5 * root.scale * self.network.leg_rows)
            certificate = root.relax(precision, _ROOT_ROUNDS, deadline.share(0.25))
            if root.estimate - certificate.value > precision and not deadline.passed:
                repaired = root.repaired(precision, deadline.share(0.1))
                certificate = max(certificate, repaired, key=lambda found: found.value)
            ledger.certify(certificate)
            self.columns = root.columns[root.columns.are_pairings]
            self._offer(dive_descent(root.fork(), deadline.share(0.5), share=0.05, rounds=6), deadline)

    def dive_more_strictly(self) -> None:
        """Where the blend may have traded a crew or a leg for less idle time."""
        if not all(map(self.ledger.proven, (UNCOVERED, CREWS))):
            weights, scale = blend(self.network, strictness=8)
            duals = self.root.duals[: self.network.leg_rows] * (scale / self.root.scale)
            self.root = Descent(self.pricer, weights, scale, self.columns, duals, self.root.random)
            self.dive()

    def bound(self, deadline: Deadline) -> None:
        """The earlier objectives, each with the later ones left out."""
        ledger, descent = self.ledger, self.root.fork()

        def relax(part: int, uncovered_discount: float = 1) -> None:
            if ledger.proven(part) or deadline.passed:
                return
            weights = self.root.weights.copy()
            weights[list(ledger.ranking[ledger.ranking.index(part) + 1 :])] = 0
            weights[UNCOVERED] /= uncovered_discount

            def enough(certificate: Certificate) -> bool:
                ledger.certify(certificate)
                return ledger.proven(part)

            with self._phase(part):
                descent.reweigh(weights)
                descent.relax(0.02 * weights[part], _ROOT_ROUNDS // 2, deadline.share(0.4), enough)
                if not ledger.proven(part) and self.network.rules.deadheads and not deadline.passed:
                    ledger.certify(descent.repaired(0.02 * weights[part], deadline.share(0.4)))

        for part in reversed(ledger.ranking[:-1]):
            relax(part)
        # Each leg that may be uncovered needlessly costs the bound its weight, so a lighter one can say more.
        if not ledger.proven(UNCOVERED) and CREWS in ledger.ranking:
            descent = self.root.fork()
            relax(CREWS, uncovered_discount=4)

    def prove(self, deadline: Deadline, listing: bool = True) -> None:
        ledger = self.ledger
        with suppress(OutOfTimeError):
            for part in ledger.ranking:
                if not ledger.proven(part):
                    with self._phase(part):
                        self.columns = settle(self.pricer, ledger, part, self.columns, deadline, listing)

    def improve(self, patience: int, deadline: Deadline, shakes: int = 0) -> None:
        with self._phase(self.ledger.ranking[-1]):
            Improver(self.ledger, self.root, self.hopeless, self.guide).run(patience, shakes, deadline)

    def cut(self, deadline: Deadline) -> None:
        """The cuts speak of plans that fly every leg that can be flown."""
        ledger = self.ledger
        if ledger.score[UNCOVERED] == np.count_nonzero(self.hopeless):
            with self._phase(COST):
                plain, (bound, least_crews) = ledger.bound(COST), cut_bounds(self.root, ledger.plan, deadline)
                ledger.prove(COST, ledger.score, bound)
                # Cuts are worth their time in the search as far as they have closed the gap.
                self.guide = Guide(least_crews, (bound - plain) / max(ledger.score[COST] - plain, ledger.steps[COST]))


def _steps(search: _Search, deadline: Deadline) -> Iterator[Callable[[], None]]:
    """The work in order. Each step's share is of the time that the earlier ones have left."""
    legs = search.network.leg_rows
    yield search.dive
    yield partial(search.bound, deadline.share(0.2))
    if search.network.rules.overnights:
        if legs > _FEW_LEGS:
            yield partial(search.improve, _LEAST_PATIENCE + legs // 50, deadline.share(0.15))
        if legs < _SIMPLEX_LEGS_OVERNIGHT:
            yield partial(search.prove, deadline.share(0.15))
        yield partial(search.cut, deadline.share(0.4))
        yield partial(search.improve, _LEAST_PATIENCE + legs // 12, deadline, shakes=legs // 20)
        if legs < _SIMPLEX_LEGS_OVERNIGHT:
            yield partial(search.prove, deadline)
    else:
        yield search.dive_more_strictly
        if legs < _SIMPLEX_LEGS:
            yield partial(search.prove, deadline.share(0.2), listing=False)
            yield partial(search.improve, 3 * _LEAST_PATIENCE, deadline.share(0.2))
            yield partial(search.prove, deadline.share(0.75))
        yield partial(search.improve, _LEAST_PATIENCE + legs // 12, deadline.share(0.85), shakes=legs // 20)
        yield partial(search.bound, deadline.share(0.5))
        yield partial(search.prove, deadline)


def solve(task: Task, deadline: Deadline) -> Solution:
    search = _Search(task, deadline)
    for step in _steps(search, deadline):
        if search.ledger.optimal or deadline.passed:
            break
        step()
    return search.ledger.solution(search.phases.seconds)
