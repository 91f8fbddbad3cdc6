"""Branch and cut over a list of columns. Its proofs rest on Lagrangian bounds, and on no solver's tolerances."""

from __future__ import annotations

import heapq
import math
from collections import OrderedDict, deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.bounds import SearchState
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Flags, Floats, Ints, cores
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.dual_simplex import (
    ARTIFICIAL,
    Basis,
    Program,
    bound_and_fix,
    copied,
    copy_into,
    only_columns,
    reoptimize,
)
from acpp_xl.optimize.listing import ListedProgram, Listing
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.pricer import Pricer
from acpp_xl.optimize.subset_rows import NO_CUTS
from acpp_xl.optimize.traits import PseudoCosts, StrongBranch, Traits

_FRACTIONAL = 1e-6


def _product_score(gains: Floats) -> Floats:
    """Return the product of each candidate's two gains, which favours raising both bounds."""
    products: Floats = (gains + 1e-3).prod(axis=1)
    return products


class TreeNode:
    """A branch-and-bound node, pruned when its bound exceeds `limit`. It writes only to itself and its `basis`."""

    def __init__(self, listed: ListedProgram, basis: Basis, bound: float, limit: float) -> None:
        self._listed, self.basis, self.bound, self._limit = listed, basis, bound, limit
        self.work = 0  # in which a column at a pivot counts 1
        self.plans: list[Columns] = []  # the whole solutions met
        self.trials: list[StrongBranch] = []
        self.children: list[Flags] = []  # the columns that each allows, the likelier first

    def _pivot(self, program: Program, basis: Basis, most: int) -> tuple[float, int]:
        value, pivots, columns = reoptimize(program, basis, self._limit + 0.01, most)
        self.work += (pivots + 3) * (columns + len(basis.basic) ** 2 // 30) + PARAMETERS.call_overhead
        return value, pivots

    def solve(self, deadline: Deadline) -> None:
        """Raise the bound as far as time allows."""
        listed, basis = self._listed, self.basis
        pivots = min(
            PARAMETERS.pivots_per_call, PARAMETERS.work_per_call // (int(np.count_nonzero(basis.allowed)) + 1) + 1
        )
        for _ in range(0, 50 * len(basis.basic) + 1000, pivots):  # enough, unless the pivots go round in circles
            if deadline.passed or self._pivot(listed.program, basis, pivots)[1] < pivots:
                break
        self.bound = max(self.bound, bound_and_fix(listed.program, basis, self._limit))
        if self.bound <= self._limit:
            columns, values = listed.values(basis)
            if np.abs(values - values.round()).max(initial=0) < 1e-4:
                self.plans.append((listed.fixed + listed.columns[columns[values > 0.5].astype(np.int64)]).paths)

    def expand(self, traits: Traits, pseudo_costs: PseudoCosts, deadline: Deadline) -> TreeNode:
        """Solve the node and find its children. Where time has run out, its one child is itself."""
        self.solve(deadline)
        if self.bound <= self._limit:
            self.children = [self.basis.allowed] if deadline.passed else self._split(traits, pseudo_costs)
        return self

    def _split_on_a_column(self) -> list[Flags]:
        """Branch on one column, as a last resort. A node in which no row has a choice holds one plan at most."""
        listed, basis, cover_rows = self._listed, self.basis, self._listed.problem.cover_rows
        allowed = basis.allowed[: len(listed.columns)]
        rows = np.where(listed.columns.rows < cover_rows, listed.columns.rows, -1)
        has_choice = np.append(np.bincount(rows[allowed][rows[allowed] >= 0], minlength=cover_rows) > 1, False)
        likelihood = np.where(allowed & has_choice[rows].any(axis=1), 0.0, -np.inf)
        if likelihood.max(initial=-np.inf) < 0:
            self.plans.append((listed.fixed + listed.columns[allowed]).paths)
            return []
        columns, values = listed.values(basis)
        likelihood[columns] += np.where(values < 1 - _FRACTIONAL, np.maximum(values, 0), _FRACTIONAL)
        chosen, with_it, without = int(likelihood.argmax()), basis.allowed.copy(), basis.allowed.copy()
        with_it[: len(allowed)] &= ~np.isin(rows, rows[chosen][rows[chosen] >= 0]).any(axis=1)
        with_it[chosen], without[chosen] = True, False
        return [with_it, without]

    def _prober(self, value: float) -> Callable[[Flags], float]:
        """Return a function that measures how far a few pivots on the cheapest columns raise a child above `value`."""
        basis, most = self.basis, PARAMETERS.probe_columns_per_row * len(self.basis.basic)
        wanted = basis.allowed.copy()
        if np.count_nonzero(wanted) > most:
            wanted &= basis.reduced <= np.partition(basis.reduced[wanted], most)[most]
        wanted[basis.basic[basis.basic != ARTIFICIAL]] = True
        numbers = np.flatnonzero(wanted).astype(np.int64)
        program = only_columns(self._listed.program, numbers)
        basic = np.where(basis.basic == ARTIFICIAL, ARTIFICIAL, np.searchsorted(numbers, basis.basic)).astype(np.int32)
        narrow = basis._replace(basic=basic, reduced=basis.reduced[numbers], allowed=basis.allowed[numbers])
        trial = copied(narrow)

        def probe(allowed: Flags) -> float:
            copy_into(trial, narrow._replace(allowed=allowed[numbers]))
            reached, _ = self._pivot(program, trial, PARAMETERS.probe_pivots)
            return max(min(reached, self._limit + 0.01) - value, 0)

        return probe

    def _split(self, traits: Traits, pseudo_costs: PseudoCosts) -> list[Flags]:
        """Branch on the trait with the best pseudo-costs, after strong branching on the best untried ones."""
        allowed, value = self.basis.allowed, float(self.basis.duals @ self._listed.program.demand)
        columns, values = self._listed.values(self.basis)
        candidates, shares, splits = traits.fractional(columns[allowed[columns]], values[allowed[columns]])
        if not len(candidates):
            return self._split_on_a_column()
        gains = pseudo_costs.expected_gains(candidates, shares)
        order = np.argsort(-_product_score(gains), kind="stable")
        # Legs that are flown together give the same split many times over.
        order = order[np.sort(np.unique(splits[order], return_index=True)[1])][: PARAMETERS.probe_candidates]
        if untried := order[pseudo_costs.trials[candidates[order]] == 0].tolist():
            probe = self._prober(value)
        for at in untried:
            gains[at] = [probe(child) for child in traits.children(candidates[at], allowed)]
            self.trials.append(StrongBranch(candidates[at], shares[at], gains[at]))
            if gains[at].max() > self._limit - value:
                order = np.array([at])
                break
        best = order[_product_score(gains[order]).argmax()]
        children = traits.children(candidates[best], allowed)
        if any((child == allowed).all() for child in children):  # only if the pivots ran out
            return self._split_on_a_column()
        return children if gains[best, 0] * 0.5 <= gains[best, 1] + 1e-3 else children[::-1]


_LEAST_SCALED_GAP = 0.2


class _OpenNode(NamedTuple):
    bound: float
    order: int
    allowed: NDArray[np.uint8]  # a bit for each column


class BranchAndCut:
    """A resumable search for the least value of a listing's term, up to its cutoff.

    The earlier terms are held at the listing's values, which must be lower bounds. Plans go to the `state`. `cuts` are
    from an earlier search of the same problem.
    """

    def __init__(self, pricer: Pricer, state: SearchState, listing: Listing, cuts: Ints) -> None:
        self._pricer, self._state, self._term, self._given = pricer, state, listing.term, listing.given
        self._unit, self.cutoff = float(state.problem.units[listing.term]), listing.cutoff
        self._listed, self._known_cuts = ListedProgram(pricer.problem, listing), cuts
        self.nodes = self.work = 0
        self._root: Basis | None = None
        self._order, self._saved = count(-1, -1), OrderedDict[int, Basis]()
        self._open = [_OpenNode(-math.inf, 0, np.empty(0, np.uint8))]

    @property
    def badly_scaled(self) -> bool:
        """Whether plans have brought the cutoff so far down that a new search would be the more exact."""
        return self._listed.scaled(self.cutoff + self._unit) < _LEAST_SCALED_GAP

    @cached_property
    def _traits(self) -> Traits:
        assert self._root
        numbers = np.flatnonzero(self._root.allowed[: len(self._listed.columns)])
        columns = self._listed.columns[numbers]
        return Traits(columns, numbers, self._pricer.traits(columns), self._state.problem.cover_rows)

    @cached_property
    def _pseudo_costs(self) -> PseudoCosts:
        return self._traits.new_pseudo_costs()

    @property
    def rows(self) -> int:
        return len(self._listed.program.demand)

    @property
    def columns(self) -> int:
        return len(self._listed.columns)

    @property
    def cuts(self) -> Ints:
        """The cuts in use, which hold in any search of the same problem."""
        return self._listed.cuts_by_problem_rows

    @property
    def root_bytes(self) -> int:
        """The size of the root's basis, and so of any other."""
        return self._root.inverse.nbytes + self._root.reduced.nbytes if self._root else 0

    def keep_bases_within(self, most_bytes: float) -> int:
        """Forget the oldest saved bases, whose nodes then begin from the root's. Return the bytes still in use."""
        while self._saved and len(self._saved) * self.root_bytes > most_bytes:
            self._saved.popitem(last=False)
        return len(self._saved) * self.root_bytes

    @property
    def finished(self) -> bool:
        return not self._open

    @property
    def bound(self) -> float:
        return min([node.bound for node in self._open[:1]] + [self.cutoff + self._unit])

    @property
    def _limit(self) -> float:
        """The program's value above which a node is pruned."""
        return self._listed.scaled(self.cutoff + 2e-3 * self._unit)

    def _offer(self, plan: Columns) -> None:
        plan = replace(plan, rows=np.where(plan.rows < self._state.problem.rows, plan.rows, -1))  # without branches
        if (self._state.problem.residual(plan) >= 0).all():
            self._state.offer(plan)
        if (self._state.score <= self._given)[: self._term].all():
            self.cutoff = min(self.cutoff, self._state.score[self._term] - self._unit)

    def _record(self, node: TreeNode) -> None:
        self.work += node.work
        for plan in node.plans:
            self._offer(plan)
        for trial in node.trials:
            self._pseudo_costs.record(trial)

    def _root_bound(self, basis: Basis, deadline: Deadline) -> float:
        node = TreeNode(self._listed, basis, -math.inf, self._limit)
        node.solve(deadline)
        self._record(node)
        return node.bound

    def _solve_root(self, deadline: Deadline) -> None:
        """Solve the root node, with rounds of cuts while they raise its bound."""
        listed = self._listed
        basis = listed.with_cuts(listed.first_basis(np.random.default_rng(0)), listed.own_cuts(self._known_cuts))
        bounds = [self._root_bound(basis, deadline)]
        while len(bounds) <= PARAMETERS.cut_rounds and bounds[-1] <= self._limit and not deadline.passed:
            if not len(cuts := listed.violated_cuts(basis)):
                break
            basis = listed.with_cuts(basis, cuts)
            bounds.append(self._root_bound(basis, deadline))
            if len(bounds) > 3 and bounds[-1] - bounds[-4] < PARAMETERS.min_cut_gain * (self._limit - bounds[-1]):
                break
        self._root, self._open = basis, []
        if max(bounds) <= self._limit:
            self._root = listed.with_cuts(basis, NO_CUTS)
            self._leave_open(max(bounds), self._root.allowed, self._root)

    def _leave_open(self, bound: float, allowed: Flags, basis: Basis) -> None:
        order = next(self._order)
        heapq.heappush(self._open, _OpenNode(self._listed.unscaled(bound), order, np.packbits(allowed)))
        self._saved[order] = copied(basis)
        self.keep_bases_within(PARAMETERS.saved_basis_bytes)

    def _best_open_node(self) -> TreeNode | None:
        """Pop the open node with the least bound. Return None if that has passed the cutoff meanwhile."""
        assert self._root
        node = heapq.heappop(self._open)
        saved, bound = self._saved.pop(node.order, None), self._listed.scaled(node.bound)
        if bound > self._limit:
            return None
        basis = saved or copied(self._root)
        basis.allowed[:] = np.unpackbits(node.allowed, count=len(basis.allowed))
        return TreeNode(self._listed, basis, bound, self._limit)

    def _next_in_plunge(self, node: TreeNode, deadline: Deadline) -> TreeNode | None:
        """Return the likelier child of a node and leave the other open, or both once time is over."""
        if node.bound > self._limit or not node.children:
            return None
        out_of_time = deadline.passed
        for child in node.children if out_of_time else node.children[1:]:
            self._leave_open(node.bound, child, node.basis)
        if out_of_time:
            return None
        return TreeNode(self._listed, node.basis._replace(allowed=node.children[0]), node.bound, self._limit)

    def _branch(self, enough: int, pool: ThreadPoolExecutor, deadline: Deadline) -> None:
        """Plunge from the best open nodes until `enough` work is done. Nodes are taken up in the order of starting."""
        running = deque[Future[TreeNode]]()

        def start(node: TreeNode | None) -> None:
            if node:
                running.append(pool.submit(node.expand, self._traits, self._pseudo_costs.copy(), deadline))

        while True:
            while (
                self._open and len(running) < PARAMETERS.parallel_plunges and self.work < enough and not deadline.passed
            ):
                start(self._best_open_node())
            if not running:
                return
            self._record(node := running.popleft().result())
            self.nodes += 1
            start(self._next_in_plunge(node, deadline))

    def run(self, work: int, deadline: Deadline) -> int:
        """Do about so much more work, in which a column at a pivot counts 1. Return how much was done."""
        self._offer(self._state.incumbent)
        enough = self.work + work
        if self._root is None and not deadline.passed:
            self._solve_root(deadline)
        with ThreadPoolExecutor(min(cores(), PARAMETERS.parallel_plunges)) as pool:
            self._branch(enough, pool, deadline)
        return self.work + work - enough
