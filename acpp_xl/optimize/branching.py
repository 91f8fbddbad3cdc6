"""Branch and cut over a list of columns. Its proofs rest on Lagrangian bounds, and on no solver's tolerances."""

from __future__ import annotations

import heapq
import math
from collections import OrderedDict
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.bounds import SearchState
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Flags, Ints
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.dual_simplex import Basis, bound_and_fix, reoptimize
from acpp_xl.optimize.listed_program import ListedProgram
from acpp_xl.optimize.listing import Listing
from acpp_xl.optimize.pricer import Pricer
from acpp_xl.optimize.subset_rows import NO_CUTS, separate
from acpp_xl.optimize.traits import Traits

_FRACTIONAL = 1e-6
_PIVOTS_AT_A_TIME = 300  # the clock is read between these
_LEAST_SCALED_GAP = 0.2
_CALL_WORK = 10_000
_SAVED_BYTES = 100e6
_CUT_ROUNDS = 20
_LEAST_CUT_GAIN = 0.02  # in three rounds, as a share of the gap
_PROBE_COLUMNS_A_ROW = 6
_PROBES, _PROBE_PIVOTS, _RELIABLE = 12, 12, 3


class _Node(NamedTuple):
    bound: float
    order: int
    allowed: NDArray[np.uint8]  # a bit for each column


def _copied(basis: Basis) -> Basis:
    return Basis._make(array.copy() for array in basis)


class BranchAndCut:
    """Finds the least value of a listing's term, up to its cutoff, among plans whose earlier terms are as it gives.

    Those must be lower bounds, so that they can be held exactly. Plans go to the `state`. `cuts` are from an earlier
    search of the same problem. It can be run in instalments.
    """

    def __init__(self, pricer: Pricer, state: SearchState, listing: Listing, cuts: Ints) -> None:
        self._pricer, self._state, self._term, self._given = pricer, state, listing.term, listing.given
        self._unit, self.cutoff = float(state.problem.units[listing.term]), listing.cutoff
        self._listed, self._known_cuts = ListedProgram(state.problem, listing), cuts
        self.nodes = self.pivots = self.work = 0
        self._root: Basis | None = None
        self._order, self._saved = count(-1, -1), OrderedDict[int, Basis]()
        self._open = [_Node(-math.inf, 0, np.empty(0, np.uint8))]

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

    @property
    def rows(self) -> int:
        return len(self._listed.program.demand)

    @property
    def cuts(self) -> Ints:
        """Those in use, which hold in any search of the same problem."""
        return self._listed.cuts_by_problem_rows

    @property
    def finished(self) -> bool:
        return not self._open

    @property
    def bound(self) -> float:
        return min([node.bound for node in self._open[:1]] + [self.cutoff + self._unit])

    @property
    def _limit(self) -> float:
        """The value of the program above which a node holds nothing of use."""
        return self._listed.scaled(self.cutoff + 2e-3 * self._unit)

    def _offer(self, plan: Columns) -> None:
        if (self._state.problem.residual(plan) >= 0).all():
            self._state.offer(plan)
        if (self._state.score <= self._given)[: self._term].all():
            self.cutoff = min(self.cutoff, self._state.score[self._term] - self._unit)

    def _pivot(self, basis: Basis, most: int, within: float) -> tuple[float, int]:
        value, pivots, columns = reoptimize(self._listed.program, basis, self._limit + 0.01, most, within)
        self.pivots += pivots
        self.work += (pivots + 3) * (columns + self.rows**2 // 30) + _CALL_WORK
        return value, pivots

    def _solve(self, basis: Basis, deadline: Deadline) -> float:
        """Solve a node as far as time allows, and return its bound. A whole solution is offered."""
        listed, pivots, most = self._listed, _PIVOTS_AT_A_TIME, self.pivots + 50 * self.rows + 1000
        while pivots == _PIVOTS_AT_A_TIME and self.pivots < most and not deadline.passed:
            _, pivots = self._pivot(basis, _PIVOTS_AT_A_TIME, np.inf)
        bound = bound_and_fix(listed.program, basis, self._limit)
        if bound <= self._limit:
            columns, values = listed.values(basis)
            if np.abs(values - values.round()).max(initial=0) < 1e-4:
                self._offer((listed.fixed + listed.columns[columns[values > 0.5].astype(np.int64)]).paths)
        return bound

    def _add_cuts(self, basis: Basis, deadline: Deadline) -> Basis:
        """Solve the root, with rounds of cuts while they raise its bound."""
        listed, bounds = self._listed, [self._solve(basis, deadline)]
        while len(bounds) <= _CUT_ROUNDS and bounds[-1] <= self._limit and not deadline.passed:
            if not len(cuts := separate(listed.program, listed.cover_rows, *listed.values(basis))):
                break
            basis = listed.with_cuts(basis, cuts)
            bounds.append(self._solve(basis, deadline))
            if len(bounds) > 3 and bounds[-1] - bounds[-4] < _LEAST_CUT_GAIN * (self._limit - bounds[-1]):
                break
        return listed.with_cuts(basis, NO_CUTS) if bounds[-1] <= self._limit else basis

    def _split_on_a_column(self, basis: Basis) -> list[Flags]:
        """The last resort. A node in which no row has a choice left holds one plan at most."""
        listed, cover_rows = self._listed, self._state.problem.cover_rows
        allowed, rows = (
            basis.allowed[: len(listed.columns)],
            np.where(listed.columns.rows < cover_rows, listed.columns.rows, -1),
        )
        has_choice = np.append(np.bincount(rows[allowed][rows[allowed] >= 0], minlength=cover_rows) > 1, False)
        likelihood = np.where(allowed & has_choice[rows].any(axis=1), 0.0, -np.inf)
        if likelihood.max(initial=-np.inf) < 0:
            self._offer((listed.fixed + listed.columns[allowed]).paths)
            return []
        columns, values = listed.values(basis)
        likelihood[columns] += np.where(values < 1 - _FRACTIONAL, np.maximum(values, 0), _FRACTIONAL)
        chosen, with_it, without = int(likelihood.argmax()), basis.allowed.copy(), basis.allowed.copy()
        with_it[: len(allowed)] &= ~np.isin(rows, rows[chosen][rows[chosen] >= 0]).any(axis=1)
        with_it[chosen], without[chosen] = True, False
        return [with_it, without]

    def _probe(self, basis: Basis, allowed: Flags, value: float, within: float) -> float:
        """By how much a few pivots raise a child's value."""
        trial = _copied(basis)
        trial.allowed[:] = allowed
        reached, _ = self._pivot(trial, _PROBE_PIVOTS, within)
        return max(min(reached, self._limit + 0.01) - value, 0)

    def _split(self, basis: Basis) -> list[Flags]:
        """Split a node's plans by the trait that promises to raise both bounds most, the likelier half first."""
        traits, value = self._traits, float(basis.duals @ self._listed.program.demand)
        columns, values = self._listed.values(basis)
        candidates, shares = traits.fractional(columns[basis.allowed[columns]], values[basis.allowed[columns]])
        if not len(candidates):
            return self._split_on_a_column(basis)
        gains = traits.expected_gains(candidates, shares)
        reduced, most = basis.reduced[basis.allowed], _PROBE_COLUMNS_A_ROW * self.rows
        within = float(np.partition(reduced, most)[most]) if len(reduced) > most else np.inf
        order = np.argsort(-(gains + 1e-3).prod(axis=1), kind="stable")
        for at in [at for at in order[:_PROBES].tolist() if traits.trials[candidates[at]] < _RELIABLE]:
            gains[at] = [
                self._probe(basis, child, value, within) for child in traits.children(candidates[at], basis.allowed)
            ]
            traits.record(candidates[at], shares[at], gains[at])
            if gains[at].max() > self._limit - value:
                order = np.array([at])
                break
        best = order[:_PROBES][(gains[order[:_PROBES]] + 1e-3).prod(axis=1).argmax()]
        children = traits.children(candidates[best], basis.allowed)
        if any((child == basis.allowed).all() for child in children):  # only if the pivots ran out
            return self._split_on_a_column(basis)
        return children if gains[best, 0] * 0.5 <= gains[best, 1] + 1e-3 else children[::-1]

    def _leave_open(self, bound: float, allowed: Flags, basis: Basis) -> None:
        heapq.heappush(
            self._open, _Node(self._listed.unscaled(bound), order := next(self._order), np.packbits(allowed))
        )
        self._saved[order] = _copied(basis)
        while len(self._saved) * (basis.inverse.nbytes + basis.reduced.nbytes) > _SAVED_BYTES:
            self._saved.popitem(last=False)

    def _plunge(self, node: _Node, deadline: Deadline) -> None:
        """Follow the likelier child down from a node, and leave the others open."""
        if self._root is None:
            basis = self._listed.first_basis(np.random.default_rng(0))
            basis = self._add_cuts(self._listed.with_cuts(basis, self._listed.own_cuts(self._known_cuts)), deadline)
            self._root = _copied(basis)
        else:
            basis = self._saved.pop(node.order) if node.order in self._saved else _copied(self._root)
            basis.allowed[:] = np.unpackbits(node.allowed, count=len(basis.allowed))
        bound = self._listed.scaled(node.bound)
        while True:
            self.nodes += 1
            bound = max(bound, self._solve(basis, deadline))
            if bound > self._limit:
                return
            if deadline.passed:
                self._leave_open(bound, basis.allowed, basis)
                return
            if not (children := self._split(basis)):
                return
            self._leave_open(bound, children[1], basis)
            basis.allowed[:] = children[0]

    def run(self, work: int, deadline: Deadline) -> None:
        """Do about so much more work, in which a column at a pivot counts 1, and record the bound reached."""
        self._offer(self._state.plan)
        enough = self.work + work
        while self._open and self.work < enough and not deadline.passed:
            node = heapq.heappop(self._open)
            if self._listed.scaled(node.bound) <= self._limit:
                self._plunge(node, deadline)
        self._state.add_bound(self._term, self._given, self.bound)
