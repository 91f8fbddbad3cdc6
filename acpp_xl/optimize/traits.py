"""What to branch on: whether the column that meets a cover row has some trait there, such as what it does next."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Flags, Floats, Ints

_FRACTIONAL = 1e-4


class Traits:
    """Numbers each trait of each row, and keeps the gains that branching on it has brought (pseudo-costs).

    `numbers` are the columns' rising numbers in the program, and `codes` is as `Pricer.traits` gives it.
    """

    def __init__(self, columns: Columns, numbers: NDArray[np.int64], codes: Ints, cover_rows: int) -> None:
        rows = columns.rows[:, : codes.shape[1]]
        covers, self._kinds = (rows >= 0) & (rows < cover_rows), codes.shape[2]
        keys = (rows[covers].astype(np.int64)[:, None] * self._kinds + np.arange(self._kinds) << 32) + codes[covers] + 1
        distinct, traits = np.unique(keys, return_inverse=True)
        self._row, self._kind = np.divmod(distinct >> 32, self._kinds)
        self._of_column = np.full((*rows.shape, self._kinds), len(distinct), np.int32)
        self._of_column[covers] = traits = traits.reshape(keys.shape)
        by_row = np.argsort(rows[covers], kind="stable")
        self._row_starts = np.searchsorted(rows[covers][by_row], np.arange(cover_rows + 1))
        self._row_columns, self._row_traits = numbers[np.nonzero(covers)[0][by_row]], traits[by_row]
        self._numbers = numbers
        self.trials, self._gains = np.zeros(len(distinct)), np.zeros((len(distinct), 2))
        self._kind_trials, self._kind_gains = np.ones(self._kinds), np.ones((self._kinds, 2))

    def fractional(self, columns: NDArray[np.int32], values: Floats) -> tuple[NDArray[np.int64], Floats]:
        """The traits that these columns have in part, and those parts."""
        partial = (values > _FRACTIONAL / 100) & (values < 1 - _FRACTIONAL / 100)
        traits = self._of_column[np.searchsorted(self._numbers, columns[partial])]
        shares = np.bincount(traits.ravel(), np.repeat(values[partial], traits[:1].size), len(self._row) + 1)[:-1]
        candidates = np.flatnonzero((shares > _FRACTIONAL) & (shares < 1 - _FRACTIONAL))
        return candidates.astype(np.int64), shares[candidates].astype(float)

    def children(self, trait: int, allowed: Flags) -> list[Flags]:
        """The columns that are allowed where the row has the trait, and where it has not."""
        own = slice(*self._row_starts[self._row[trait] : self._row[trait] + 2])
        columns, has = self._row_columns[own], self._row_traits[own, self._kind[trait]] == trait
        with_it, without = allowed.copy(), allowed.copy()
        with_it[columns[~has]] = without[columns[has]] = False
        return [with_it, without]

    def expected_gains(self, traits: NDArray[np.int64], shares: Floats) -> Floats:
        """For each trait, of its two children. One that is untried counts as the mean of its kind."""
        usual = (self._kind_gains / self._kind_trials[:, None])[self._kind[traits]]
        trials = self.trials[traits, None]
        rates = np.where(trials > 0, self._gains[traits] / np.maximum(trials, 1), usual)
        gains: Floats = rates * np.column_stack([1 - shares, shares])
        return gains

    def record(self, trait: int, share: float, gains: Floats) -> None:
        rates = gains / np.maximum([1 - share, share], 0.05)
        self._gains[trait] += rates
        self._kind_gains[self._kind[trait]] += rates
        self.trials[trait] += 1
        self._kind_trials[self._kind[trait]] += 1
