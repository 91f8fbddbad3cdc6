"""Branches on totals, as rows of a problem, so that listing and branch and cut need know nothing of them.

A branch has two rows: total + s = most, and s + t = most - least. So no coefficient is negative.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.column_kernels import sum_of_duals
from acpp_xl.optimize.columns import Columns, SetPartitioning
from acpp_xl.optimize.compiler import Floats, Ints
from acpp_xl.optimize.pricer import THOROUGH, Priced, Pricer


class Branch(NamedTuple):
    """A limit on how many of some marks a plan has."""

    counted: Floats  # by mark: 1 or 0
    limit: int
    sign: int  # 1 for an upper limit, and -1 for a lower one


@dataclass(frozen=True)
class _BranchedProblem(SetPartitioning):
    own_rows: int  # those before the branches'

    def slacks(self, rows: NDArray[np.int64]) -> Columns:
        joined = (rows >= self.own_rows) & ((rows - self.own_rows) % 2 == 0)
        both = np.column_stack([rows, np.where(joined, rows + 1, -1)]).astype(np.int32)
        return replace(super().slacks(rows), rows=both)


class BranchedPricer(Pricer):
    """A pricer for the plans that keep some branches. Only its lists have the branches' rows."""

    def __init__(self, pricer: Pricer, branches: Sequence[Branch]) -> None:
        self._pricer, self._branches, self.least_score, own = pricer, branches, pricer.least_score, pricer.problem
        most = [branch.limit if branch.sign > 0 else pricer.most_marks * own.cover_rows for branch in branches]
        least = [branch.limit * (branch.sign < 0) for branch in branches]
        demand = np.append(own.demand, np.column_stack([most, np.subtract(most, least)]))
        slack_scores = np.pad(own.slack_scores, ((0, 2 * len(branches)), (0, 0)))
        self.problem = _BranchedProblem(own.terms, own.units, demand, slack_scores, own.cover_rows, own.rows)

    def duals(self, own: Floats, prices: Floats) -> Floats:
        """Return the duals of all rows, from the problem's own and each branch's price, which is 0 or more."""
        signs = np.array([branch.sign for branch in self._branches])
        return np.append(own, np.column_stack([-signs * prices, -prices * (signs < 0)]))

    def _charging(self, duals: Floats) -> tuple[Pricer, Floats]:
        own, of_branches = np.split(duals, [self._pricer.problem.rows])
        charges = [-dual * branch.counted for dual, branch in zip(of_branches[::2], self._branches, strict=True)]
        return self._pricer.charging(np.sum(charges, axis=0)) if charges else self._pricer, own

    def price(self, weights: Floats, duals: Floats, effort: int = THOROUGH, damping: float = 0) -> Priced:
        pricer, own = self._charging(duals)
        return pricer.price(weights, own, effort, damping)

    def list_below(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        pricer, own = self._charging(duals)
        if (columns := pricer.list_below(weights, own, threshold, most)) is None or not self._branches:
            return columns
        marks, sizes = pricer.marks(columns), (columns.rows >= 0).sum(axis=1)
        counts = [sum_of_duals(marks, branch.counted).astype(int) for branch in self._branches]
        width = int((sizes + sum(counts)).max(initial=1))
        rows = np.pad(columns.rows, ((0, 0), (0, max(0, width - columns.rows.shape[1]))), constant_values=-1)
        for number, count in enumerate(counts):
            for repeat in range(count.max(initial=0)):
                which = np.flatnonzero(count > repeat)
                rows[which, sizes[which]] = len(own) + 2 * number
                sizes[which] += 1
        return replace(columns, rows=rows)

    def traits(self, columns: Columns) -> Ints:
        return self._pricer.traits(columns)
