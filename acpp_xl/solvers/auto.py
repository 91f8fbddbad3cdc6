"""The exact method: a quick plan and bounds by descent, then HiGHS for whatever is still unproven."""

from __future__ import annotations

import time
from contextlib import suppress

import numpy as np

from acpp_xl.solvers.columns import COST, CREWS, DEADHEADS, IDLE, PARTS, UNCOVERED, Columns
from acpp_xl.solvers.deadline import Deadline, OutOfTimeError
from acpp_xl.solvers.descent import Descent
from acpp_xl.solvers.diving import dive_descent
from acpp_xl.solvers.kernels.compiler import Floats
from acpp_xl.solvers.ledger import Certificate, Ledger
from acpp_xl.solvers.network import Network
from acpp_xl.solvers.pricing import Pricer
from acpp_xl.solvers.proof import settle
from acpp_xl.solvers.reach import completed, holders
from acpp_xl.solvers.task import Solution, Task


def blend(network: Network) -> tuple[Floats, float]:
    """One objective that nearly always ranks plans as the rules do, and about what a leg adds to it."""
    weights, rules = np.zeros(PARTS), network.rules
    if rules.overnights:
        day = max(rules.cost_crew_day + rules.cost_hotel_night, rules.cost_deadhead, 4 * rules.cost_idle_hour, 1e-3)
        weights[[UNCOVERED, COST]] = 4 * day * (network.limits.days + 1), 1
        return weights, day / 3
    crew = 2000 if rules.deadheads else 600
    weights[[UNCOVERED, CREWS, DEADHEADS, IDLE]] = 10 * crew, crew, 400 * rules.deadheads, 1
    return weights, crew / 6


class _Search:
    def __init__(self, task: Task, deadline: Deadline) -> None:
        self.network = Network(task)
        self.pricer, self.ledger = Pricer.of(self.network), Ledger(self.network)
        self.deadline = deadline
        self.random = np.random.default_rng(task.rules.seed)
        self.weights, self.scale = blend(self.network)
        self.columns = Columns.none(self.network)
        self.hopeless = np.zeros(self.network.leg_rows, bool)
        self.idle_seconds = 0.0

    def start(self) -> None:
        """A first plan, so that there is one whenever time ends."""
        self.columns, hopeless = holders(self.pricer, ~self.hopeless, self.deadline)
        if hopeless is not None:
            self.hopeless = hopeless
            self.ledger.prove(UNCOVERED, self.ledger.score, np.count_nonzero(hopeless))
        self.offer(Columns.none(self.network))

    def offer(self, plan: Columns) -> None:
        self.ledger.offer(completed(self.pricer, plan, self.columns, self.deadline))

    def descend(self) -> None:
        ledger, deadline = self.ledger, self.deadline
        root = Descent(self.pricer, self.weights, self.scale, self.columns, self.hopeless, self.random)
        ledger.certify(root.relax(0.4 * ledger.steps[ledger.ranking[-1]], 120, deadline.share(0.3)))
        self.columns = root.columns[root.columns.are_pairings]
        import copy

        dive = copy.copy(root)
        dive.room = root.room.copy()
        dive.duals = root.duals.copy()
        dive.values = root.values.copy()
        dive._known = set(root._known)
        self.offer(dive_descent(dive, 0.05, 6, deadline.share(0.7)))
        for part in reversed(ledger.ranking[:-1]):
            if ledger.proven(part) or deadline.passed:
                continue
            weights = self.weights.copy()
            weights[list(ledger.ranking[ledger.ranking.index(part) + 1 :])] = 0
            root.reweigh(weights, self.scale)

            def enough(certificate: Certificate, part: int = part) -> bool:
                ledger.certify(certificate)
                return ledger.proven(part)

            root.relax(0.02 * weights[part], 60, deadline.share(0.3), enough)

    def prove(self) -> None:
        for part in self.ledger.ranking:
            if not self.ledger.proven(part):
                started = time.perf_counter()
                self.columns = settle(self.pricer, self.ledger, part, self.columns, self.deadline)
                if part == IDLE:
                    self.idle_seconds += time.perf_counter() - started


def solve(task: Task, deadline: Deadline) -> Solution:
    started = time.perf_counter()
    search = _Search(task, deadline)
    with suppress(OutOfTimeError):
        search.start()
        if not search.ledger.optimal:
            deadline.check()
            search.descend()
            search.prove()
    ledger = search.ledger
    phases = {"crews": time.perf_counter() - started - search.idle_seconds, "idle": search.idle_seconds}
    return ledger.solution(phases)
