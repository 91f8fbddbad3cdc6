"""sp and sp+g: set partitioning by column generation, then the integer program over the generated columns."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from acpp_xl.model.text import Text
from acpp_xl.optimize.bounds import Certificate, Ledger
from acpp_xl.optimize.columns import CREWS, PARTS, UNCOVERED, Columns
from acpp_xl.optimize.compiler import Floats
from acpp_xl.optimize.deadline import Deadline, OutOfTimeError
from acpp_xl.optimize.proof import relaxation, tighten
from acpp_xl.optimize.simplex import best_among
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.phases import Phases
from acpp_xl.pairing.pricing.same_day import QUICK, Pricer
from acpp_xl.pairing.task import Solution, Task

_FIRST_PHASE_SHARE = 0.8
_PRICINGS_A_ROUND = 10

_NO_INTEGER_PLAN = Text(
    "Among the generated pairings, no plan was found that covers as many legs as the relaxation. Try auto.",
    "Entre las particiones generadas no se halló un plan que cubra tantos trayectos como la relajación. Pruebe auto.",
)
_NO_PROOF = Text(
    "The best plan among the generated pairings does not meet the relaxation's bounds, so it is not proven optimal.",
    "El mejor plan entre las particiones generadas no alcanza las cotas de la relajación: no está probado óptimo.",
)


class Relaxation:
    """The set-partitioning relaxation, one objective after another. Its bounds go to the ledger."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.pricer = ledger, Pricer.of(ledger.network)
        self.columns = Columns.none(ledger.network)
        self.targets = np.zeros(PARTS)  # the bounds, each given that the earlier ones are met
        self.certificates: dict[int, Certificate] = {}

    def solve(self, part: int, deadline: Deadline, given: Floats | None = None, *, fully: bool = False) -> None:
        master = relaxation(self.pricer, self.ledger, part, self.columns, self.targets if given is None else given)
        with suppress(OutOfTimeError):
            if certificate := tighten(master, self.ledger, deadline, fully=fully):
                self.certificates[part] = certificate
        self.columns = master.columns[master.columns.are_pairings]
        self.targets[part] = self.ledger.bound(part, self.targets)


class _Partitioning(Relaxation):
    def choose(self, part: int, given: Floats, deadline: Deadline, below: float = np.inf) -> None:
        """The integer program over the columns so far. Its own bound says nothing of other columns."""
        ledger, network = self.ledger, self.ledger.network
        columns, earlier = ledger.plan + self.columns, ledger.before(part)
        plan, _ = best_among(network, columns, part, earlier, given, deadline, below=below)
        if plan is not None:
            ledger.offer(plan)

    def improve(self, parts: tuple[int, ...], deadline: Deadline) -> None:
        for done, part in enumerate(parts):
            if not self.ledger.proven(part):
                self.choose(part, self.ledger.score, deadline.share(1 / (len(parts) - done)), self.ledger.score[part])

    @property
    def meets_targets(self) -> bool:
        return bool((self.ledger.score <= self.targets)[[UNCOVERED, CREWS]].all())

    def add_random_columns(self, random: np.random.Generator) -> None:
        """Price with the relaxation's duals, each moved at random."""
        weights, duals = self.certificates[CREWS].weights, self.certificates[CREWS].duals
        for _ in range(_PRICINGS_A_ROUND):
            spread = 10 ** random.uniform(-2.5, -0.5)
            self.columns += self.pricer.price(weights, duals + random.normal(0, spread, len(duals)), QUICK, 0.5)[0]
        self.columns = self.columns[np.sort(np.unique(self.columns.keys, return_index=True)[1])]


def _solve(task: Task, deadline: Deadline, random_columns: bool) -> Solution:
    phases, ledger = Phases(), Ledger(Network(task))
    search, first = _Partitioning(ledger), deadline.share(_FIRST_PHASE_SHARE)
    with phases.timing("crews"):
        search.solve(UNCOVERED, first.share(0.3))
        search.solve(CREWS, first.share(0.6), fully=True)
        search.improve((UNCOVERED, CREWS), first.share(0.3) if random_columns else first)
        random = np.random.default_rng(task.rules.seed)
        while random_columns and CREWS in search.certificates and not search.meets_targets and not first.passed:
            search.add_random_columns(random)
            search.choose(CREWS, search.targets, first.share(0.2), search.targets[CREWS] + 1)
            if not search.meets_targets:
                search.improve((UNCOVERED, CREWS), first.share(0.05))
    with phases.timing("idle"):
        for part in ledger.ranking[2:]:
            search.solve(part, deadline.share(0.5), ledger.score, fully=True)
            search.improve((part,), deadline)
    notes = () if ledger.optimal else (_NO_PROOF if ledger.proven(UNCOVERED) else _NO_INTEGER_PLAN,)
    return ledger.solution(phases.seconds, notes)


def solve(task: Task, deadline: Deadline) -> Solution:
    return _solve(task, deadline, random_columns=False)


def solve_with_random_columns(task: Task, deadline: Deadline) -> Solution:
    return _solve(task, deadline, random_columns=True)
