"""The master problem solved approximately, which is far quicker than simplex and gives steadier duals."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.bounds import Certificate
from acpp_xl.optimize.column_kernels import lower_duals
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Flags, Floats
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.lagrangian_kernel import LinearProgram, descend
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.pricer import QUICK, THOROUGH, Pricer


class LagrangianMaster:
    """Column generation on an augmented Lagrangian. Its values are near a solution; its bounds are valid all the same.

    It minimizes the terms' sum under `weights`. `scale` is about what one cover row adds to that, and `duals` are a
    guess for the first rows. A subclass may append rows of its own, which are cuts of the form >=.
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
        self.problem = problem = pricer.problem
        self.pricer, self.weights, self.scale, self.random = pricer, weights, scale, random
        self.residual = problem.demand.copy()  # the demand that the fixed columns leave
        self.columns = problem.slacks(np.flatnonzero(self.residual > 0)) + columns[columns.fitting(self.residual)]
        self.values = np.zeros(len(self.columns))
        self.duals = np.concatenate([duals, np.zeros(problem.rows - len(duals))])
        self.fixed = problem.no_columns()
        self.violation, self.estimate = 1.0, np.inf  # of the rows, and of the relaxation's value
        self._slack_costs = problem.slack_costs(weights)
        self._penalty = self._highest_penalty = PARAMETERS.first_penalty * scale
        self._pool_is_good = False
        self._known = set(self.columns.keys.tolist())

    def fork(self) -> LagrangianMaster:
        """Return a copy that can be solved and fixed on its own."""
        other = copy.copy(self)
        other.residual, other.duals, other.values = self.residual.copy(), self.duals.copy(), self.values.copy()
        other._known = set(self._known)
        return other

    def set_weights(self, weights: Floats) -> None:
        """Go on from here under other weights of the same scale."""
        slack_costs = self.problem.slack_costs(weights)
        at_slack = np.flatnonzero((self.duals[: self.problem.rows] > 0.99 * self._slack_costs) & (slack_costs > 0))
        self.duals[at_slack] = slack_costs[at_slack]
        self.weights, self._slack_costs, self._penalty = weights, slack_costs, self.scale / 4

    def keep(self, which: Flags) -> None:
        """Drop all columns but these."""
        self.columns, self.values = self.columns[which], self.values[which]
        self._known = set(self.columns.keys.tolist())

    def _capacity(self) -> Floats:
        """Return the residual capacity of each row. Cuts have no limit."""
        capacity = self.residual.copy()
        capacity[self.problem.rows :] = np.inf
        return capacity

    @property
    def fixable(self) -> Flags:
        """The paths that meet a cover row and still fit."""
        covers = self.columns.are_paths & (self.columns.rows[:, 0] < self.problem.cover_rows)
        return covers & self.columns.fitting(self._capacity())

    def _feasible_duals(self) -> Floats:
        """Return the duals, moved so that no slack or surplus has a negative reduced cost."""
        rows = self.problem.rows
        return np.concatenate([np.minimum(self.duals[:rows], self._slack_costs), np.maximum(self.duals[rows:], 0)])

    def _price(self, duals: Floats, for_bound: bool) -> tuple[Columns, Certificate]:
        effort, damping = (
            (THOROUGH, PARAMETERS.damping * self.pricer.damping_keeps_bounds)
            if for_bound
            else (QUICK, PARAMETERS.damping)
        )
        priced = self.pricer.price(self.weights, np.where(self.residual > 0, duals, -np.inf), effort, damping)
        return priced.columns, self.pricer.certificate(self.weights, duals, self.residual, priced)

    def add_columns(self, *, for_bound: bool = False) -> Certificate:
        """Price once and add the new columns. The certificate returned holds only while nothing is fixed."""
        columns, certificate = self._price(self._feasible_duals(), for_bound)
        # While pricing still finds much, the pool is poor, and a high penalty would throw the duals far off.
        profit = -columns.reduced_costs(self.weights, certificate.duals).sum()
        self._pool_is_good = bool(profit < PARAMETERS.little_profit * self.scale * self.problem.cover_rows)
        highest = self._highest_penalty * (1.5 if self._pool_is_good else 0.6)
        self._highest_penalty = max(min(highest, self._slack_costs.max()), PARAMETERS.first_penalty * self.scale)
        fresh = {key: at for at, key in enumerate(columns.keys.tolist()) if key not in self._known}
        self._known.update(fresh)
        columns = columns[np.fromiter(fresh.values(), np.int64)]
        self.columns += columns[columns.fitting(self._capacity())] if len(self.fixed) else columns
        self.values = np.concatenate([self.values, np.zeros(len(self.columns) - len(self.values))])
        return certificate

    def descend(self) -> None:
        """Improve the values and duals over the columns at hand, and drop the dearest where they are many."""
        values, duals, equalities = self.values.copy(), self.duals.copy(), self.problem.rows
        program = LinearProgram(self.columns.rows, self.columns.scores @ self.weights, self.residual, equalities)
        sweeps, seed = (
            PARAMETERS.sweeps if self._pool_is_good else PARAMETERS.sweeps // 2,
            int(self.random.integers(2**30)),
        )
        reduced, violation = descend(program, self.values, self.duals, self._penalty, sweeps, seed)
        rows = max(1, int(np.count_nonzero(self.residual[:equalities])))
        self.violation = violation / rows
        self.estimate = float((self.duals * self.residual).sum() + (reduced * self.values).sum())
        # The penalty follows the ratio of the duals' movement to the values', so that neither lags.
        dual_move, value_move = np.square(duals - self.duals).sum(), np.square(values - self.values).sum()
        penalty = self._penalty**0.7 * (0.25 * np.sqrt((dual_move + 1e-18) / (value_move + 1e-12))) ** 0.3
        self._penalty = float(min(max(penalty, PARAMETERS.min_penalty * self.scale), self._highest_penalty))
        if len(self.columns) > (PARAMETERS.pool_per_row + 2) * rows + 50:
            reduced[(self.values > 0) | ~self.columns.are_paths] = -np.inf
            self.keep(reduced <= np.partition(reduced, PARAMETERS.pool_per_row * rows)[PARAMETERS.pool_per_row * rows])

    def bound_of(self, certificate: Certificate) -> float:
        """Return a certificate's value in the units of the estimate, by which certificates are compared."""
        score = (self.values[:, None] * self.columns.scores).sum(axis=0) if len(certificate.inequalities) > 1 else 0
        return max(
            value - float(np.sum((weights - self.weights) * score)) for weights, value in certificate.inequalities
        )

    def relax(
        self, precision: float, rounds: int, deadline: Deadline, enough: Callable[[Certificate], bool] | None = None
    ) -> tuple[Certificate, float]:
        """Generate columns until a bound is `enough`, or within `precision` of the estimate. Return the best."""
        best, worth = Certificate(self.weights, self.duals.copy(), [(self.weights, -np.inf)]), -np.inf
        for done in range(1, rounds + 1):
            if deadline.passed:
                break
            self.descend()
            certificate = self.add_columns(for_bound=done % PARAMETERS.rounds_per_bound == 0)
            worth = self.bound_of(best)  # it changes with the values, which at first fall far short of a solution
            if certificate.value > -np.inf and (value := self.bound_of(certificate)) > worth:
                best, worth = certificate, value
                if enough and enough(best):
                    break
            if self.violation < PARAMETERS.settled_violation and abs(self.estimate - worth) < precision:
                break
        return best, worth

    def repair_duals(self, precision: float, deadline: Deadline) -> tuple[Certificate, float]:
        """Lower the duals until no column prices out, and return their bound: the better one for rough duals."""
        duals, found = self._feasible_duals(), []
        pool = self.columns[self.columns.are_paths & (self.columns.rows[:, 0] < self.problem.cover_rows)]
        lower_duals(pool.rows, pool.scores @ self.weights, duals, self.problem.cover_rows)
        for _ in range(PARAMETERS.max_dual_repairs):
            columns, certificate = self._price(duals.copy(), True)
            found.append((certificate, self.bound_of(certificate)))
            if (duals * self.residual).sum() - max(worth for _, worth in found) < precision or deadline.passed:
                break
            lower_duals(columns.rows, columns.scores @ self.weights, duals, self.problem.cover_rows)
        if self.pricer.has_cheap_columns:
            found += self._shifted(certificate.duals, columns, precision)
        return max(found, key=lambda pair: pair[1])

    def _shifted(self, duals: Floats, columns: Columns, precision: float) -> Iterator[tuple[Certificate, float]]:
        """Lower all duals alike, by the most that a column gains on a row. That is rough, but ends in a few steps."""
        rows = self.problem.cover_rows
        for _ in range(PARAMETERS.max_dual_shifts):
            sizes = ((columns.rows >= 0) & (columns.rows < rows)).sum(axis=1)
            shift = float((-columns.reduced_costs(self.weights, duals) / np.maximum(sizes, 1)).max(initial=0))
            if shift * rows < precision:
                return
            duals = duals.copy()
            duals[:rows] -= shift
            columns, certificate = self._price(duals, True)
            yield certificate, self.bound_of(certificate)

    def resolve(self, rounds: int, deadline: Deadline) -> None:
        """Price and descend until the rows are nearly met again after a change."""
        for _ in range(rounds):
            self.add_columns()
            self.descend()
            if self.violation < PARAMETERS.settled_violation or deadline.passed:
                break

    def fix(self, order: NDArray[np.int64]) -> None:
        """Make these columns part of the plan, as far as they fit."""
        taken = self.columns[self.columns.packed(order, self._capacity())]
        self.fixed += taken
        self.residual = np.maximum(self.residual - taken.use(len(self.residual)), 0)  # a cut may be more than met
        self.keep(self.columns.fitting(self._capacity()))
