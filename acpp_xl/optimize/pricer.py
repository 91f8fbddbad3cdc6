"""The pricing problem, as a search sees it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from acpp_xl.optimize.bounds import Certificate
from acpp_xl.optimize.columns import Columns, SetPartitioning
from acpp_xl.optimize.compiler import Flags, Floats, Ints

TOLERANCE = 1e-6  # a column must price out by more than this
# How hard a pricer may look from each start. Its bounds are valid either way.
QUICK, THOROUGH = 2_000, 2_000_000
# More than a sum of floats can be off, as a share of the sum of its terms' sizes.
ROUNDING = 4e-15


class Priced(NamedTuple):
    """Columns of negative reduced cost, and two lower bounds, neither above 0, that between them cover all columns."""

    columns: Columns
    least_sum: float  # on the sum of reduced costs of a plan's columns of some kinds
    least_each: float  # on the reduced cost of each other column


class Pricer(ABC):
    """Solves the pricing problem, for `weights` by term and `duals` by row. A dual of -inf closes its row."""

    problem: SetPartitioning
    damping_keeps_bounds = False
    has_cheap_columns = False  # so that `least_score` gives a weak bound, or none, while any column prices out
    most_marks = 0  # of one column
    least_score: Floats  # by term: no column that `least_each` speaks of scores less

    @abstractmethod
    def price(self, weights: Floats, duals: Floats, effort: int = THOROUGH, damping: float = 0) -> Priced:
        """Find columns of negative reduced cost. Damping makes them differ more, and may give up the bounds."""

    @abstractmethod
    def list_below(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        """Return every column whose reduced cost is below the threshold, or None if they are more than `most`.

        It may leave out a column where one with the same rows scores no more in any term.
        """

    @abstractmethod
    def traits(self, columns: Columns) -> Ints:
        """Return what to branch on: a code from -1 up, by column, place among its cover rows, and kind of trait."""

    @property
    def totals(self) -> Flags:
        """Sets of marks, by total and mark, whose count in a plan is worth branching on. Most pricers have none."""
        return np.zeros((0, 0), bool)

    def marks(self, columns: Columns) -> Ints:
        """Return each column's marks, padded with -1: the things that it does which `totals` count."""
        return np.full((len(columns), 1), -1, np.int32)

    def charging(self, prices: Floats) -> Pricer:
        """Return a pricer whose `price` also charges so much for each mark."""
        raise NotImplementedError

    def certificate(self, weights: Floats, duals: Floats, demand: Floats, priced: Priced) -> Certificate:
        """Return the Lagrangian bound of duals that give no slack a negative reduced cost."""
        terms = duals * demand
        value = float(terms.sum() - ROUNDING * np.abs(terms).sum()) + priced.least_sum
        # No plan has more columns than cover rows.
        inequalities = [(weights, value + priced.least_each * self.problem.cover_rows)]
        if priced.least_each < 0:
            # Or weigh a term that every column scores in just enough more that none prices out (Farley's bound).
            for term in np.flatnonzero(self.least_score).tolist():
                heavier = weights.copy()
                heavier[term] -= priced.least_each / self.least_score[term]
                inequalities.append((heavier, value))
        return Certificate(weights, duals, inequalities)
