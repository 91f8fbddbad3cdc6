"""sp and sp+g: set partitioning by column generation, then the integer program over the generated columns."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from acpp_xl.model import cost
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.text import Text
from acpp_xl.optimize.bounds import Certificate, SearchState
from acpp_xl.optimize.compiler import Floats
from acpp_xl.optimize.deadline import Deadline, OutOfTimeError
from acpp_xl.optimize.highs import best_among
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.pricer import QUICK
from acpp_xl.optimize.proof import tighten
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.optimize.simplex import SimplexMaster
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.outcome import Phases, solution_of
from acpp_xl.pairing.pricing.pricers import pricer_for
from acpp_xl.pairing.tasks.task import Solution, Task

# The places in a score of the terms that the thesis's methods minimize.
UNCOVERED, CREWS, DEADHEADS, IDLE = map(
    cost.objective(Rules()).index, (cost.UNCOVERED, cost.CREWS, cost.DEADHEADS, cost.IDLE)
)

_NO_INTEGER_PLAN = Text(
    "Among the generated pairings, no plan was found that covers as many legs as the relaxation. Try auto.",
    "Entre las particiones generadas no se encontró un plan que cubra tantos trayectos como la relajación. Pruebe "
    "auto.",
)
_NO_PROOF = Text(
    "The best plan among the generated pairings does not meet the relaxation's bounds, so it is not proven optimal.",
    "El mejor plan entre las particiones generadas no alcanza las cotas de la relajación: no se demostró que sea "
    "óptimo.",
)


class Relaxation:
    """The set-partitioning relaxation, one term after another. Its bounds go to the state."""

    def __init__(self, network: Network, state: SearchState) -> None:
        self.network, self.state, self.pricer = network, state, pricer_for(network)
        self.columns = network.problem.no_columns()
        self.targets = np.zeros(len(state.terms))  # the bounds, each given that the earlier ones are met
        self.certificates: dict[int, Certificate] = {}

    def solve(self, term: int, deadline: Deadline, given: Floats | None = None, *, fully: bool = False) -> None:
        """Bound a term, with the earlier ones as `given` or at their targets. `fully` goes on until no column helps."""
        if term == DEADHEADS and not self.network.limits.rides:
            return
        master = SimplexMaster(self.pricer, self.state.incumbent + self.columns)
        master.set_objective(term, self.targets if given is None else given)
        with suppress(OutOfTimeError):
            if certificate := tighten(master, self.state, deadline, within=-np.inf if fully else None):
                self.certificates[term] = certificate
        self.columns = master.columns.paths
        self.targets[term] = self.state.bound(term, self.targets)


class _Partitioning(Relaxation):
    def choose(self, term: int, given: Floats, deadline: Deadline, below: float = np.inf) -> None:
        """Solve the integer program over the columns so far. Its own bound says nothing of other columns."""
        columns, seed = self.state.incumbent + self.columns, self.network.rules.seed
        plan = best_among(self.network.problem, columns, term, given, deadline, below=below, seed=seed)
        if plan is not None:
            self.state.offer(plan)

    def improve(self, terms: tuple[int, ...], deadline: Deadline) -> None:
        """Look for a plan that is better in each of these terms in turn."""
        for done, term in enumerate(terms):
            if not self.state.proven(term):
                self.choose(term, self.state.score, deadline.share(1 / (len(terms) - done)), self.state.score[term])

    @property
    def meets_targets(self) -> bool:
        return bool((self.state.score <= self.targets)[[UNCOVERED, CREWS]].all())

    def add_random_columns(self, random: np.random.Generator) -> None:
        """Price with the relaxation's duals, each moved at random."""
        weights, duals = self.certificates[CREWS].weights, self.certificates[CREWS].duals
        for _ in range(PARAMETERS.sp_random_pricings):
            spread = 10 ** random.uniform(-2.5, -0.5)
            self.columns += self.pricer.price(weights, duals + random.normal(0, spread, len(duals)), QUICK, 0.5)[0]
        self.columns = self.columns.distinct()


def _solve(task: Task, deadline: Deadline, log: SearchLog, random_columns: bool) -> Solution:
    phases, network = Phases(), Network(task)
    state = log.follow(SearchState(network.problem))
    search, first = _Partitioning(network, state), deadline.share(PARAMETERS.sp_first_phase_share)
    with phases.timing("crews"), log.step("fewest crews"):
        search.solve(UNCOVERED, first.share(0.3))
        search.solve(CREWS, first.share(0.6), fully=True)
        search.improve((UNCOVERED, CREWS), first.share(0.3) if random_columns else first)
        random = np.random.default_rng(task.rules.seed)
        while random_columns and CREWS in search.certificates and not search.meets_targets and not first.passed:
            search.add_random_columns(random)
            search.choose(CREWS, search.targets, first.share(0.2), search.targets[CREWS] + 1)
            if not search.meets_targets:
                search.improve((UNCOVERED, CREWS), first.share(0.05))
    cut_short = first.passed
    with phases.timing("idle"), log.step("least idle time"):
        for term in state.terms[DEADHEADS:]:  # with any tight minutes before idle time
            search.solve(term, deadline.share(0.5), state.score, fully=True)
            search.improve((term,), deadline)
    notes = () if state.optimal else (_NO_PROOF if state.proven(UNCOVERED) else _NO_INTEGER_PLAN,)
    return solution_of(
        network, state, phases.seconds, "time_limit" if cut_short or deadline.passed else "method", notes
    )


def solve(task: Task, deadline: Deadline, log: SearchLog) -> Solution:
    """Solve a task by the method sp."""
    return _solve(task, deadline, log, random_columns=False)


def solve_with_random_columns(task: Task, deadline: Deadline, log: SearchLog) -> Solution:
    """Solve a task by the method sp+g."""
    return _solve(task, deadline, log, random_columns=True)
