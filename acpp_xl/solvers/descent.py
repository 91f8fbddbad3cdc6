"""The master problem solved approximately, which is far quicker than simplex and gives steadier duals."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from acpp_xl.solvers.columns import UNCOVERED, Columns
from acpp_xl.solvers.deadline import Deadline
from acpp_xl.solvers.kernels.compiler import Flags, Floats
from acpp_xl.solvers.kernels.descent import descend
from acpp_xl.solvers.ledger import Certificate
from acpp_xl.solvers.pricing import QUICK, THOROUGH, Pricer

_SWEEPS = 40
_POOL_PER_ROW = 4
_DAMPING = 0.5
_ROUNDS_PER_BOUND = 3
_SETTLED = 2e-3  # a row's mean violation


class Descent:
    """Column generation on an augmented Lagrangian. Its values are near a solution; its bounds are valid all the same.

    `scale` is about what one leg adds to the objective. Rows that no pairing can hold are `hopeless`.
    """

    def __init__(
        self,
        pricer: Pricer,
        weights: Floats,
        scale: float,
        columns: Columns,
        hopeless: Flags,
        random: np.random.Generator,
    ) -> None:
        network = pricer.network
        self.pricer, self.weights, self.random = pricer, weights, random
        self.room = network.demand.copy()
        self.columns = Columns.slacks(network, np.flatnonzero(self.room > 0)) + columns[columns.fitting(self.room)]
        self.values = np.zeros(len(self.columns))
        self.fixed = Columns.none(network)
        self.violation = 1.0
        self.estimate = np.inf
        self._known = set(self.columns.keys.tolist())
        self._scale, self._stiffness = scale, scale / 2
        self._ceiling = np.where(np.arange(len(self.room)) < network.leg_rows, weights[UNCOVERED], 0.0)
        self.duals = np.minimum(scale, self._ceiling)
        self.duals[np.flatnonzero(hopeless)] = weights[UNCOVERED]

    def reweigh(self, weights: Floats, scale: float) -> None:
        """Go on from here under another objective."""
        ceiling = self._ceiling * (weights[UNCOVERED] / self.weights[UNCOVERED])
        self.duals = np.where(self.duals > 0.99 * self._ceiling, ceiling, self.duals * (scale / self._scale))
        self.weights, self._ceiling, self._scale, self._stiffness = weights, ceiling, scale, scale / 4

    def _keep(self, which: Flags) -> None:
        self.columns, self.values = self.columns[which], self.values[which]
        self._known = set(self.columns.keys.tolist())

    def price(self, *, for_bound: bool = False) -> Certificate:
        duals = np.minimum(self.duals, self._ceiling)
        effort, damping = (THOROUGH, 0.0) if for_bound else (QUICK, _DAMPING)
        columns, least = self.pricer.price(self.weights, np.where(self.room > 0, duals, -np.inf), effort, damping)
        keys = columns.keys.tolist()
        fresh = np.array([key not in self._known for key in keys], bool)
        if len(self.fixed):
            fresh &= columns.fitting(self.room)
        self._known.update(keys)
        self.columns += columns[fresh]
        self.values = np.concatenate([self.values, np.zeros(len(self.columns) - len(self.values))])
        return Certificate(self.weights, float(duals @ self.room) + least, duals)

    def sweep(self) -> None:
        values, duals = self.values.copy(), self.duals.copy()
        reduced, violation = descend(
            self.columns.rows, self.columns.scores @ self.weights, self.room, self.values, self.duals,
            self._stiffness, 0.0, _SWEEPS, int(self.random.integers(2**30)),
        )  # fmt: skip
        rows = max(1, int(np.count_nonzero(self.room)))
        self.violation = violation * len(self.room) / rows
        self.estimate = float(self.duals @ self.room + reduced @ self.values)
        # The stiffness follows the ratio of the duals' movement to the values', so that neither lags.
        values -= self.values
        duals -= self.duals
        balance = 0.25 * np.sqrt((duals @ duals + 1e-18) / (values @ values + 1e-12))
        stiffness = self._stiffness**0.7 * balance**0.3
        self._stiffness = float(min(max(stiffness, 0.02 * self._scale), self.weights[UNCOVERED]))
        if len(self.columns) > (_POOL_PER_ROW + 2) * rows + 50:
            reduced[(self.values > 0) | ~self.columns.are_pairings] = -np.inf
            self._keep(reduced <= np.partition(reduced, _POOL_PER_ROW * rows)[_POOL_PER_ROW * rows])

    def relax(
        self, precision: float, rounds: int, deadline: Deadline, enough: Callable[[Certificate], bool] | None = None
    ) -> Certificate:
        """Go on until the bound is within `precision` of the estimate, or is `enough`. Returns the best bound."""
        best = Certificate(self.weights, -np.inf, self.duals)
        for done in range(1, rounds + 1):
            self.sweep()
            certificate = self.price(for_bound=done % _ROUNDS_PER_BOUND == 0)
            if certificate.value > best.value:
                best = certificate
                if enough and enough(best):
                    break
            settled = self.violation < _SETTLED and abs(self.estimate - best.value) < precision
            if settled or deadline.passed:
                break
        return best

    def settle(self, rounds: int, deadline: Deadline) -> None:
        """Mend the solution after a fixing."""
        for _ in range(rounds):
            self.price()
            self.sweep()
            if self.violation < _SETTLED or deadline.passed:
                break

    def fix(self, order: NDArray[np.int64]) -> None:
        """Make these columns part of the plan, as far as they fit."""
        self.fixed += self.columns[self.columns.packed(order, self.room)]
        self._keep(self.columns.fitting(self.room))
