"""The relaxation over a list of columns, of which simplex sees only those that price out."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from acpp_xl.optimize.bounds import Certificate
from acpp_xl.optimize.column_kernels import sum_of_duals
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Flags, Floats
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.highs import DUAL, add_columns, add_rows, new_highs, run_linear
from acpp_xl.optimize.pricer import ROUNDING
from acpp_xl.optimize.problem import Partitioning

_PENALTY = 30  # for each unit by which a row is missed, in gaps
_GAP = 100  # what the gap is scaled to


class Relaxed(NamedTuple):
    """A plan's value is at least `bound` plus the `reduced` of any one of its columns."""

    bound: float
    values: Floats
    reduced: Floats


class ListedMaster:
    """Costs are the certificate's reduced costs, scaled by the gap, so that they are tame whatever the prices are."""

    def __init__(
        self, problem: Partitioning, columns: Columns, certificate: Certificate, term: int, given: Floats, cutoff: float
    ) -> None:
        self._problem, weights, duals = problem, certificate.weights, certificate.duals
        self.columns = problem.slacks(np.arange(problem.rows)) + columns
        self._sides = np.ascontiguousarray(self.columns.scores[:, :term])
        self._demand = np.concatenate([problem.demand, given[:term]])
        self._first_duals = np.concatenate([duals, -weights[:term]])
        self._own = self.columns.scores[:, term].copy()
        self._costs = self._reduced(self._first_duals)
        gap = cutoff + problem.units[term] - float(self._first_duals @ self._demand)
        self._scale = _GAP / max(gap, problem.units[term])
        self._highs, rows = new_highs(), len(self._demand)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", DUAL)
        add_rows(self._highs, self._demand, self._demand)
        numbers = np.tile(np.arange(rows, dtype=np.int32), 2)
        self._missing = len(numbers)
        self._highs.addCols(
            2 * rows, np.full(2 * rows, float(_PENALTY * _GAP)), np.zeros(2 * rows), np.full(2 * rows, np.inf),
            2 * rows, np.arange(2 * rows, dtype=np.int32), numbers, np.repeat([1.0, -1.0], rows),
        )  # fmt: skip
        self._shown, self._open = np.empty(0, np.int64), np.empty(0, bool)
        self._hidden = np.ones(len(self.columns), bool)
        self._show(np.argsort(self._costs, kind="stable")[: 4 * rows])

    def _reduced(self, duals: Floats) -> Floats:
        reduced: Floats = self._own - sum_of_duals(self.columns.rows, duals) - self._sides @ duals[self._problem.rows :]
        return reduced

    def _show(self, which: np.ndarray) -> None:
        costs = self._costs[which] * self._scale
        add_columns(self._highs, costs, self.columns.rows[which], self._sides[which], self._problem.rows)
        self._shown, self._open = np.append(self._shown, which), np.append(self._open, np.ones(len(which), bool))
        self._hidden[which] = False

    def _bound(self, duals: Floats, allowed: Flags) -> tuple[float, Floats]:
        problem, reduced = self._problem, self._reduced(duals)
        first = self.columns.rows[:, 0]
        least = np.zeros(problem.rows)
        negative = np.flatnonzero(allowed & (reduced < 0))
        np.minimum.at(least, first[negative], reduced[negative])
        error = ROUNDING * 4 * (np.abs(duals) @ self._demand + np.abs(duals).max() * self.columns.rows.shape[1])
        return float(duals @ self._demand + least @ problem.demand - error), reduced - least[first]

    def relax(self, allowed: Flags, cutoff: float, deadline: Deadline) -> Relaxed:
        wanted = allowed[self._shown]
        changed = np.flatnonzero(wanted != self._open)
        upper = np.where(wanted[changed], np.inf, 0)
        self._highs.changeColsBounds(
            len(changed), (changed + self._missing).astype(np.int32), np.zeros(len(changed)), upper
        )
        self._open = wanted
        while True:
            values, duals = np.zeros(len(self.columns)), self._first_duals
            if solved := run_linear(self._highs, deadline):
                solution = self._highs.getSolution()
                duals = duals + np.array(solution.row_dual) / self._scale
                values[self._shown] = solution.col_value[self._missing :]
            bound, reduced = self._bound(duals, allowed)
            own = self._reduced(duals)
            entering = np.flatnonzero(allowed & self._hidden & (own * self._scale < -1e-6))
            if not solved or not len(entering) or bound > cutoff + 0.01 * self._problem.units.min():
                return Relaxed(bound, values, reduced)
            self._show(entering[np.argsort(own[entering], kind="stable")[: len(self._demand)]])


def warm_up_cuts() -> None:
    pass
