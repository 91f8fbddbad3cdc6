"""The master problem solved approximately, which is far quicker than simplex and gives steadier duals."""

from __future__ import annotations

import copy
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.bounds import Certificate
from acpp_xl.optimize.column_kernels import lower_duals
from acpp_xl.optimize.columns import UNCOVERED, Columns
from acpp_xl.optimize.compiler import Flags, Floats
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.lagrangian_kernel import descend
from acpp_xl.pairing.pricing.same_day import QUICK, THOROUGH, Pricer

_SWEEPS = 40
_POOL_PER_ROW = 4
_DAMPING = 0.5
_ROUNDS_PER_BOUND = 3
_MOST_REPAIRS = 25
_SOFTEST, _GENTLE, _CALM = 0.02, 0.08, 0.02  # two stiffnesses and a profit for each leg, in scales
_SETTLED = 2e-3  # a row's mean violation


class Descent:
    """Column generation on an augmented Lagrangian. Its values are near a solution; its bounds are valid all the same.

    `scale` is about what one leg adds to the objective, and `duals` are a guess for the legs.
    """

    def __init__(
        self,
        pricer: Pricer,
        weights: Floats,
        scale: float,
        columns: Columns,
        duals: Floats,
        random: np.random.Generator,
    ) -> None:
        network = pricer.network
        self.pricer, self.weights, self.random = pricer, weights, random
        self.room = network.demand.copy()
        self.columns = Columns.slacks(network, np.flatnonzero(self.room > 0)) + columns[columns.fitting(self.room)]
        self.values = np.zeros(len(self.columns))
        self.duals = np.concatenate([duals, np.zeros(len(self.room) - len(duals))])
        self.fixed = Columns.none(network)
        self.violation, self.estimate = 1.0, np.inf
        self._stiffness = self._stiffest = _GENTLE * scale
        self._calm = False
        self.scale = scale
        self._known = set(self.columns.keys.tolist())

    def fork(self) -> Descent:
        other = copy.copy(self)
        other.room, other.duals, other.values = self.room.copy(), self.duals.copy(), self.values.copy()
        other._known = set(self._known)
        return other

    def reweigh(self, weights: Floats) -> None:
        """Go on from here under an objective of the same scale."""
        self.duals[self.duals > 0.99 * self.weights[UNCOVERED]] = weights[UNCOVERED]
        self.weights, self._stiffness = weights, self.scale / 4

    def _keep(self, which: Flags) -> None:
        self.columns, self.values = self.columns[which], self.values[which]
        self._known = set(self.columns.keys.tolist())

    def _space(self) -> Floats:
        """The room, with none of the limits that rows after the network's own do not have."""
        return np.where(np.arange(len(self.room)) < len(self.pricer.network.demand), self.room, np.inf)

    @property
    def fixable(self) -> Flags:
        """The pairings that fly a leg and still fit."""
        flies = self.columns.are_pairings & (self.columns.rows[:, 0] < self.pricer.network.leg_rows)
        return flies & self.columns.fitting(self._space())

    def _clipped_duals(self) -> Floats:
        """The duals, moved so that no slack has a negative reduced cost."""
        network = self.pricer.network
        legs, caps, cuts = np.split(self.duals, [network.leg_rows, len(network.demand)])
        return np.concatenate([np.minimum(legs, self.weights[UNCOVERED]), np.minimum(caps, 0), np.maximum(cuts, 0)])

    def _price(self, duals: Floats, for_bound: bool) -> tuple[Columns, Certificate]:
        closed = np.where(self.room > 0, duals, -np.inf)
        columns, least = self.pricer.price(self.weights, closed, *((THOROUGH, 0.0) if for_bound else (QUICK, _DAMPING)))
        return columns, Certificate(self.weights, float(duals @ self.room) + least, duals)

    def price(self, *, for_bound: bool = False) -> Certificate:
        columns, certificate = self._price(self._clipped_duals(), for_bound)
        # While pricing still finds much, the pool is poor, and stiff steps would throw the duals far off.
        profit = -columns.reduced_costs(self.weights, certificate.duals).sum()
        self._calm = bool(profit < _CALM * self.scale * self.pricer.network.leg_rows)
        stiffest = self._stiffest * (1.5 if self._calm else 0.6)
        self._stiffest = min(max(stiffest, _GENTLE * self.scale), self.weights[UNCOVERED])
        keys = columns.keys.tolist()
        fresh = np.array([key not in self._known for key in keys], bool)
        if len(self.fixed):
            fresh &= columns.fitting(self._space())
        self._known.update(keys)
        self.columns += columns[fresh]
        self.values = np.concatenate([self.values, np.zeros(len(self.columns) - len(self.values))])
        return certificate

    def sweep(self) -> None:
        values, duals, equalities = self.values.copy(), self.duals.copy(), len(self.pricer.network.demand)
        reduced, violation = descend(
            self.columns.rows, self.columns.scores @ self.weights, self.room, self.values, self.duals,
            self._stiffness, equalities, _SWEEPS if self._calm else _SWEEPS // 2, int(self.random.integers(2**30)),
        )  # fmt: skip
        rows = max(1, int(np.count_nonzero(self.room[:equalities])))
        self.violation = violation / rows
        self.estimate = float(self.duals @ self.room + reduced @ self.values)
        # The stiffness follows the ratio of the duals' movement to the values', so that neither lags.
        values -= self.values
        duals -= self.duals
        balance = 0.25 * np.sqrt((duals @ duals + 1e-18) / (values @ values + 1e-12))
        stiffness = self._stiffness**0.7 * balance**0.3
        self._stiffness = float(min(max(stiffness, _SOFTEST * self.scale), self._stiffest))
        if len(self.columns) > (_POOL_PER_ROW + 2) * rows + 50:
            reduced[(self.values > 0) | ~self.columns.are_pairings] = -np.inf
            self._keep(reduced <= np.partition(reduced, _POOL_PER_ROW * rows)[_POOL_PER_ROW * rows])

    def relax(
        self, precision: float, rounds: int, deadline: Deadline, enough: Callable[[Certificate], bool] | None = None
    ) -> Certificate:
        """Go on until the bound is within `precision` of the estimate, or is `enough`. Returns the best bound."""
        best = Certificate(self.weights, -np.inf, self.duals.copy())
        for done in range(1, rounds + 1):
            if deadline.passed:
                break
            self.sweep()
            certificate = self.price(for_bound=done % _ROUNDS_PER_BOUND == 0)
            if certificate.value > best.value:
                best = certificate
                if enough and enough(best):
                    break
            if self.violation < _SETTLED and abs(self.estimate - best.value) < precision:
                break
        return best

    def repaired(self, precision: float, deadline: Deadline) -> Certificate:
        """A bound from duals that are lowered until no pairing prices out. It is the better one for rough duals."""
        duals, best = self._clipped_duals(), None
        for _ in range(_MOST_REPAIRS):
            columns, certificate = self._price(duals.copy(), True)
            best = certificate if best is None or certificate.value > best.value else best
            if duals @ self.room - best.value < precision or deadline.passed:
                break
            for some in (columns, self.columns[self.columns.are_pairings]):
                lower_duals(some.rows, some.scores @ self.weights, duals, self.pricer.network.leg_rows)
        assert best is not None
        return best

    def settle(self, rounds: int, deadline: Deadline) -> None:
        """Mend the solution after a change."""
        for _ in range(rounds):
            self.price()
            self.sweep()
            if self.violation < _SETTLED or deadline.passed:
                break

    def fix(self, order: NDArray[np.int64]) -> None:
        """Make these columns part of the plan, as far as they fit."""
        taken = self.columns[self.columns.packed(order, self._space())]
        self.fixed += taken
        self.room = np.maximum(self.room - taken.use(len(self.room)), 0)
        self._keep(self.columns.fitting(self._space()))
