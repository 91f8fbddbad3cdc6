"""The master problem on HiGHS: set partitioning with a slack for each leg, and limits on earlier objectives."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.bounds import Certificate
from acpp_xl.optimize.column_kernels import sparse
from acpp_xl.optimize.columns import PARTS, UNCOVERED, Columns, weights_of
from acpp_xl.optimize.compiler import Floats
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.highs import new_highs, run_integer, run_linear
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.pricing.same_day import QUICK, THOROUGH, Pricer

_QUICK_NODES = 30
_MOST_TO_PRESOLVE = 3000  # columns; beyond this, presolve can run far past the time limit
_PRIMAL, _DUAL = 4, 1  # HiGHS's simplex strategies


class Model:
    """Minimize one part of the score while the `earlier` parts stay at most as `given`."""

    def __init__(self, network: Network, part: int, earlier: Sequence[int], given: Floats) -> None:
        self.network, self.part, self.earlier, self.given = network, part, list(earlier), given.copy()
        self.highs = new_highs()
        rows = len(network.demand)
        self._row_numbers = np.arange(rows, dtype=np.int32)
        self._side_rows = np.full(PARTS, -1, np.int32)
        self._side_rows[self.earlier] = rows + np.arange(len(earlier))
        lower = np.concatenate([network.demand, np.full(len(earlier), -np.inf)])
        upper = np.concatenate([network.demand, given[self.earlier]])
        self.highs.addRows(len(lower), lower, upper, 0, np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))
        self.columns = Columns.none(network)
        self._known: set[int] = set()

    def add(self, columns: Columns) -> int:
        """Returns how many of the columns were new."""
        place = {key: at for at, key in enumerate(columns.keys.tolist()) if key not in self._known}
        if len(place) < len(columns):
            columns = columns[np.fromiter(place.values(), np.int64)]
        if count := len(columns):
            self._known.update(place)
            starts, numbers, values = sparse(columns.rows, columns.scores, self._row_numbers, self._side_rows)
            costs, lower, upper = columns.scores[:, self.part].copy(), np.zeros(count), np.full(count, np.inf)
            self.highs.addCols(count, costs, lower, upper, len(numbers), starts[:-1], numbers, values)
            self.columns += columns
        return count

    def add_slacks(self) -> None:
        self.add(Columns.slacks(self.network, np.arange(len(self.network.demand))))


def _undominated(columns: Columns, part: int, earlier: Sequence[int]) -> Columns:
    """Of pairings that differ only in their rides and rests, one is enough."""
    columns = columns[np.argsort(columns.scores[:, part], kind="stable")]
    facts = np.column_stack([columns.rows, columns.scores[:, list(earlier)].astype(np.int32)])
    return columns[np.unique(facts, axis=0, return_index=True)[1]] if len(columns) else columns


def best_among(
    network: Network, columns: Columns, part: int, earlier: Sequence[int], given: Floats, deadline: Deadline,
    *, step: float = 1, below: float = np.inf, quick: bool = False,
) -> tuple[Columns | None, float]:  # fmt: skip
    """The best plan of these pairings with less than `below`, if one is found, and a bound on such plans.

    A `quick` search gives up after a few nodes.
    """
    model = Model(network, part, earlier, given)
    model.add_slacks()
    model.add(_undominated(columns[columns.fitting(network.demand)], part, earlier))
    count, highs = len(model.columns), model.highs
    pairings = np.flatnonzero(model.columns.are_pairings)
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    highs.setOptionValue("objective_bound", below - step / 2)
    if count > _MOST_TO_PRESOLVE:
        highs.setOptionValue("presolve", "off")
    if quick:
        highs.setOptionValue("mip_max_nodes", _QUICK_NODES)
    values, bound = run_integer(highs, step, network.rules.seed, deadline)
    chosen = None if values is None else model.columns[pairings[values[pairings] > 0.5]]
    return chosen, min(bound, below)


class Master(Model):
    """The relaxation, with columns generated as needed. Breaking a limit is allowed at a `penalty`, for dives."""

    def __init__(
        self, pricer: Pricer, part: int, earlier: Sequence[int], given: Floats, columns: Columns, penalty: float
    ) -> None:
        super().__init__(pricer.network, part, earlier, given)
        self.pricer = pricer
        self.room = self.network.demand.copy()
        self.value = np.inf
        count = len(earlier)
        self.highs.setOptionValue("presolve", "off")
        self.highs.addCols(
            count, np.full(count, penalty), np.zeros(count), np.full(count, np.inf),
            count, np.arange(count, dtype=np.int32), self._side_rows[self.earlier], np.full(count, -1.0),
        )  # fmt: skip
        self.add_slacks()
        self.add(columns)
        self._strategy = _DUAL

    @property
    def values(self) -> Floats:
        solved = np.array(self.highs.getSolution().col_value)[len(self.earlier) :]
        return np.concatenate([solved, np.zeros(len(self.columns) - len(solved))])

    def _solve(self, deadline: Deadline) -> bool:
        self.highs.setOptionValue("simplex_strategy", self._strategy)
        self._strategy = _PRIMAL
        if not (solved := run_linear(self.highs, deadline)):
            deadline.check()
        self.value = self.highs.getObjectiveValue() if solved else np.inf
        return solved

    def prices(self) -> tuple[Floats, Floats]:
        """The weights and duals of the last solve, clipped so that no slack has a negative reduced cost."""
        duals = np.array(self.highs.getSolution().row_dual)
        weights, rows, legs = weights_of(self.part), len(self.room), self.network.leg_rows
        weights[self.earlier] = np.maximum(-duals[rows:], 0)
        return weights, np.concatenate([np.minimum(duals[:legs], weights[UNCOVERED]), np.minimum(duals[legs:rows], 0)])

    def generate(self, deadline: Deadline, enough: Callable[[Certificate | None], bool]) -> Certificate | None:
        """Add columns until none helps, or it is `enough`. The bound returned holds only while nothing is fixed."""
        best, best_value = None, -np.inf
        while self._solve(deadline) and not enough(best):
            deadline.check()
            weights, duals = self.prices()
            open_duals = np.where(self.room > 0, duals, -np.inf)
            diving = bool((self.room < self.network.demand).any())
            columns, least = self.pricer.price(weights, open_duals, QUICK if diving else THOROUGH)
            certificate = Certificate(weights, float(duals @ self.network.demand) + least, duals)
            value = certificate.value - float(weights[self.earlier] @ self.given[self.earlier])
            if value > best_value:
                best, best_value = certificate, value
            if enough(best) or not self.add(columns[columns.fitting(self.room)] if diving else columns):
                break
        return best

    def bound_columns(self, which: NDArray[np.int64], lower: float, upper: float) -> None:
        count, numbers = len(which), (which + len(self.earlier)).astype(np.int32)
        self.highs.changeColsBounds(count, numbers, np.full(count, float(lower)), np.full(count, float(upper)))
        self._strategy = _DUAL
