"""Branch and bound over a list of columns. Its proofs rest on Lagrangian bounds, not on HiGHS' tolerances."""

from __future__ import annotations

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.bounds import Certificate, SearchState
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Flags, Floats
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.listed_master import ListedMaster, Relaxed

_FRACTIONAL = 1e-6


class _Node(NamedTuple):
    bound: float
    order: int
    allowed: NDArray[np.uint8]  # a bit for each column


class BranchAndBound:
    """Finds the least value of a term, up to `cutoff`, among plans whose earlier terms are exactly as `given`.

    `columns` must hold every column that such a plan needs. Plans go to the `state`. It can be run in instalments.
    """

    def __init__(
        self, state: SearchState, columns: Columns, certificate: Certificate, term: int, given: Floats, cutoff: float
    ) -> None:
        self._state, self._problem, self._term, self._given = state, state.problem, term, given.copy()
        self._unit, self.cutoff, self.nodes = float(state.problem.units[term]), cutoff, 0
        self._master = ListedMaster(state.problem, columns, certificate, term, given, cutoff)
        self._order = count(0, -1)
        self._open = [_Node(-math.inf, 0, np.packbits(np.ones(len(self._master.columns), bool)))]

    @property
    def finished(self) -> bool:
        return not self._open

    @property
    def bound(self) -> float:
        return min([node.bound for node in self._open[:1]] + [self.cutoff + self._unit])

    def _beyond(self, bound: float) -> bool:
        return self._state.round_up(self._term, bound) > self.cutoff + self._unit / 2

    def _offer(self, plan: Columns) -> None:
        if (self._problem.residual(plan) >= 0).all():
            self._state.offer(plan)
        if (self._state.score <= self._given)[: self._term].all():
            self.cutoff = min(self.cutoff, self._state.score[self._term] - self._unit)

    def _pair_to_branch_on(self, relaxed: Relaxed) -> tuple[int, int] | None:
        """Two cover rows that follow one another in columns whose values sum to nearest a half (Ryan and Foster)."""
        cover_rows, used = self._problem.cover_rows, np.flatnonzero(relaxed.values > _FRACTIONAL)
        rows = self._master.columns.rows[used].astype(np.int64)
        follows = (rows[:, 1:] >= 0) & (rows[:, 1:] < cover_rows)
        pairs, which = np.unique((rows[:, :-1] * cover_rows + rows[:, 1:])[follows], return_inverse=True)
        together = np.bincount(which, np.repeat(relaxed.values[used], follows.sum(axis=1)), len(pairs))
        balance = np.minimum(together, 1 - together)
        if not len(pairs) or balance.max() < _FRACTIONAL:
            return None
        one, other = divmod(int(pairs[np.where(balance > 0.05, together, balance - 1).argmax()]), cover_rows)
        return one, other

    def _children(self, allowed: Flags, relaxed: Relaxed) -> list[Flags]:
        """Split a node's plans in two, the likelier half first. A node with nothing to split on has one plan."""
        columns = self._master.columns
        if pair := self._pair_to_branch_on(relaxed):
            one, other = ((columns.rows == row).any(axis=1) for row in pair)
            if (allowed & (one ^ other)).any():
                return [allowed & ~(one ^ other), allowed & ~(one & other)]
        covering = columns.rows[allowed]
        choices = np.bincount(covering[covering >= 0], minlength=self._problem.rows)[: self._problem.cover_rows]
        contested = allowed & np.append(choices > 1, False)[
            np.where(columns.rows < len(choices), columns.rows, -1)
        ].any(1)
        if not contested.any():
            self._offer(columns[allowed & columns.are_paths])
            return []
        values = np.where(contested, np.where(relaxed.values < 1 - _FRACTIONAL, relaxed.values, _FRACTIONAL), -1)
        chosen, without = int(values.argmax()), allowed.copy()
        without[chosen] = False
        rows = columns.rows[chosen]
        with_it = allowed & ~np.isin(columns.rows, rows[(rows >= 0) & (rows < len(choices))]).any(axis=1)
        with_it[chosen] = True
        return [with_it, without]

    def _plunge(self, node: _Node, deadline: Deadline) -> None:
        """Follow the likelier child down from a node, and leave the others open."""
        allowed, bound = np.unpackbits(node.allowed, count=len(self._master.columns)).astype(bool), node.bound
        while True:
            if deadline.passed:
                heapq.heappush(self._open, _Node(bound, next(self._order), np.packbits(allowed)))
                return
            self.nodes += 1
            relaxed = self._master.relax(allowed, self.cutoff, deadline)
            bound = max(bound, relaxed.bound)
            if not self._beyond(bound) and np.abs(relaxed.values - relaxed.values.round()).max(initial=0) < 1e-4:
                self._offer(self._master.columns[(relaxed.values > 0.5) & self._master.columns.are_paths])
            if self._beyond(bound):
                return
            allowed &= relaxed.bound + relaxed.reduced <= self.cutoff + 1e-3 * self._unit
            if not (children := self._children(allowed, relaxed)):
                return
            allowed = children[0]
            heapq.heappush(self._open, _Node(bound, next(self._order), np.packbits(children[1])))

    def run(self, nodes: int, deadline: Deadline) -> None:
        """Search about so many more nodes, and record the bound reached."""
        self._offer(self._state.plan)
        enough = self.nodes + nodes
        while self._open and self.nodes < enough and not deadline.passed:
            node = heapq.heappop(self._open)
            if not self._beyond(node.bound):
                self._plunge(node, deadline)
        self._state.add_bound(self._term, self._given, self.bound)
