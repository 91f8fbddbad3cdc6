"""The master problem by interior points: one term is minimized while those before it, and some totals, stay in limits.

Its duals lie in the middle of the optimal ones. So few pricings are needed, and few columns tie at a reduced cost of 0.
"""

from __future__ import annotations

import copy
from collections.abc import Callable

import numpy as np

from acpp_xl.optimize.bounds import Certificate
from acpp_xl.optimize.branch_rows import Branch, BranchedPricer
from acpp_xl.optimize.column_kernels import sparse, sum_of_duals
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Floats, Ints
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.interior_kernel import Point, SparseProgram, advance, factorize, forward, times, worth
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.pricer import Pricer

_LEEWAY = 1e-3  # on each limit: without room inside it, its dual would grow without end
_FINEST = 1e-9  # the relative precision that the method can reach


class InteriorMaster:
    """The relaxation, with columns generated as needed. After the problem's rows, each earlier term and branch has one.

    Those limits may be broken at a penalty, so that there always is a solution.
    """

    def __init__(self, pricer: Pricer, columns: Columns, term: int, given: Floats) -> None:
        self.pricer, self.problem, self.term, self.given = pricer, pricer.problem, term, given.copy()
        self.columns = (self.problem.slacks(np.arange(self.problem.rows)) + columns).distinct()
        self.branches: tuple[Branch, ...] = ()
        self.branched_pricer = BranchedPricer(pricer, ())
        self.value = np.inf
        self._unit, scores = float(self.problem.units[term]), self.columns.scores[:, term]
        self._scale = 10 * max(float(scores.mean()), self._unit)
        self._penalty = 0.0
        self._values, self._limit_values = np.zeros(len(self.columns)), np.zeros(2 * term)
        self._duals = np.zeros(self.problem.rows + term)
        self._doubt = 100 * self._scale  # about how far the values and duals are from optimal
        self.rounds = 0  # of pricing

    @property
    def breaks_a_limit(self) -> bool:
        return bool(self._limit_values[1::2].sum() > 10 * _LEEWAY)

    def for_term_before(self) -> InteriorMaster:
        """Return a master with the same branches that minimizes the term before this one's."""
        earlier = InteriorMaster(self.pricer, self.likeliest_columns(), self.term - 1, self.given)
        for branch in self.branches:
            earlier = earlier.branched(branch, earlier._doubt)
        return earlier

    def branched(self, branch: Branch, doubt: float) -> InteriorMaster:
        """Return a master with one more branch, which may move the value by about `doubt`."""
        child = copy.copy(self)
        child.branches, child.value, child._doubt = (*self.branches, branch), np.inf, doubt
        child.branched_pricer = BranchedPricer(self.pricer, child.branches)
        child._limit_values, child._duals = np.append(self._limit_values, [0, 0]), np.append(self._duals, 0)
        child._keep_likeliest(PARAMETERS.inherited_per_row)
        return child

    def _keep_likeliest(self, per_row: int) -> None:
        order = np.argsort(np.where(self.columns.are_paths, -self._values, -np.inf), kind="stable")
        kept = order[: per_row * self.problem.rows + 100]
        self.columns, self._values = self.columns[kept], self._values[kept]

    def likeliest_columns(self) -> Columns:
        """Return the columns from which to begin another master."""
        order = np.argsort(-self._values, kind="stable")
        return self.columns[order[: PARAMETERS.inherited_per_row * self.problem.rows]].paths

    def _program(self) -> tuple[SparseProgram, Ints]:
        """Return the program, and each row's place in it. Rows that no path meets come first, where they cost least."""
        problem, columns, limits = self.problem, self.columns, self.term + len(self.branches)
        dearest = max(float(columns.scores[:, self.term].max()), self._unit)
        marks, self._penalty = self.pricer.marks(columns), max(self._penalty, PARAMETERS.limit_penalty * dearest)
        sides = [columns.scores[:, : self.term], *(b.sign * sum_of_duals(marks, b.counted) for b in self.branches)]
        starts, rows, entries = sparse(columns.rows, np.column_stack(sides), problem.rows)
        met = np.append(np.bincount(rows, minlength=problem.rows)[: problem.rows] > 1, np.ones(limits, bool))
        order = np.argsort(met, kind="stable")
        places = np.argsort(order).astype(np.int32)
        most = np.append(self.given[: self.term], [branch.sign * branch.limit for branch in self.branches]) + _LEEWAY
        program = SparseProgram(
            np.append(starts, starts[-1] + 1 + np.arange(2 * limits, dtype=np.int32)),
            np.append(places[rows], np.repeat(places[problem.rows :], 2)),
            np.append(entries, np.tile([1.0, -1.0], limits)),
            np.append(columns.scores[:, self.term], np.tile([0, self._penalty], limits)),
            np.append(problem.demand, most)[order],
        )
        return program, places

    def _centred(self, program: SparseProgram, places: Ints, gap: float) -> Point:
        """Return the point near the present values and duals at which each column adds the same to this gap."""
        values, duals = np.append(self._values, self._limit_values), self._duals[np.argsort(places)]
        product = gap / len(values)
        lead = program.costs - worth(program, duals) - self._scale * values
        larger = (np.abs(lead) + np.sqrt(lead**2 + 4 * self._scale * product)) / 2
        reduced = np.where(lead > 0, larger, self._scale * product / larger)
        return Point(product / reduced, duals, reduced)

    def _solve(self, tolerance: float, deadline: Deadline) -> bool:
        """Solve over the columns at hand, to within a gap. Return False if the numbers broke down."""
        (program, places), doubt, error = self._program(), max(self._doubt, tolerance), 1.0
        point = self._centred(program, places, doubt)
        for _ in range(PARAMETERS.max_interior_steps):
            deadline.check()
            error *= max(advance(program, point, tolerance / 2))
            if not (error * doubt >= tolerance or (point.values * point.reduced).sum() >= tolerance):
                break
        if not np.isfinite(point.values.sum() + point.duals.sum()):
            return False
        self._values, self._limit_values = np.split(point.values, [len(self.columns)])
        self._duals = point.duals[places]
        self.value = float((program.costs * point.values).sum() - _LEEWAY * self._duals[self.problem.rows :].sum())
        return True

    def _price(self) -> tuple[Columns, Certificate]:
        """Price at the present duals. The certificate holds for the plans that keep the branches."""
        problem, pricer, term = self.problem, self.branched_pricer, self.term
        weights, prices = np.zeros(len(self.given)), np.maximum(-self._duals[problem.rows :], 0)
        weights[:term], weights[term] = prices[:term], 1
        duals = pricer.duals(np.minimum(self._duals[: problem.rows], problem.slack_costs(weights)), prices[term:])
        priced = pricer.price(weights, duals.copy())
        return priced.columns, pricer.certificate(weights, duals, pricer.problem.demand, priced)

    def generate(self, deadline: Deadline, enough: Callable[[Certificate | None], bool]) -> Certificate | None:
        """Add columns until none helps, or it is `enough`. Return the best certificate."""
        best, bound, tolerance = None, -np.inf, min(self._doubt / 10, self._scale)
        for _ in range(PARAMETERS.max_interior_rounds):
            if not self._solve(tolerance, deadline):
                break
            columns, certificate = self._price()
            self.rounds += 1
            if (reached := certificate.bound(self.term, self.given)) > bound:
                best, bound = certificate, reached
            finest = max(PARAMETERS.interior_precision * self._unit, _FINEST * abs(self.value))
            columns = columns[~np.isin(columns.keys, self.columns.keys)]
            if enough(best) or (tolerance <= finest and (not len(columns) or self.value - bound < 2 * finest)):
                break
            # Dropping columns sooner would let the duals wander back to where they have been.
            if len(self.columns) > 4 * PARAMETERS.inherited_per_row * self.problem.rows + 1000:
                self._keep_likeliest(3 * PARAMETERS.inherited_per_row)
            self.columns, self._values = self.columns + columns, np.append(self._values, np.zeros(len(columns)))
            self._doubt = min(max(self.value - reached, 10 * finest), 1e3 * self._penalty)
            tolerance = max(min(tolerance / (1 if len(columns) else 4), (self.value - bound) / 10), finest)
        return best

    def firmest_totals(self, gap: float, deadline: Deadline) -> dict[int, float]:
        """Return the fractional totals with their values, first those that seem dearest to make whole.

        How freely a total can move is judged by its variance under the barrier's curvature, a `gap` from the optimum.
        """
        totals, marks = self.pricer.totals, self.pricer.marks(self.columns)
        by_mark = np.bincount(marks[marks >= 0], np.repeat(self._values, (marks >= 0).sum(axis=1)), totals.shape[1])
        sums = np.einsum("tm,m->t", totals, by_mark)
        distances = np.abs(sums - sums.round())
        # Totals with the same value are most likely made of the same columns.
        candidates = np.unique(sums.round(2), return_index=True)[1]
        candidates = candidates[distances[candidates] > PARAMETERS.least_fraction]
        program, places = self._program()
        point = self._centred(program, places, gap)
        for _ in range(PARAMETERS.centring_steps):
            deadline.check()
            advance(program, point, gap)
        spread = point.values / point.reduced
        factor = factorize(program, spread)

        def freedom(total: int) -> float:
            deadline.check()
            counts = np.append(sum_of_duals(marks, totals[total].astype(float)), 0 * self._limit_values)
            forward(factor, held := times(program, spread * counts))
            variance = (spread * counts**2).sum() - np.square(held).sum()
            return float(variance / (distances[total] * (1 - distances[total])))

        return {total: float(sums[total]) for total in sorted(candidates.tolist(), key=freedom)}
