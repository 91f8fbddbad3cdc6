"""Sets of columns of the master problem."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.column_kernels import pack, sum_of_duals
from acpp_xl.optimize.compiler import Flags, Floats, Ints

Selection = Flags | NDArray[np.int64] | slice


def stacked(top: Ints, bottom: Ints) -> Ints:
    """Two tables of lists as one, the narrower padded with -1."""
    if top.shape[1] == bottom.shape[1]:
        return np.concatenate([top, bottom])
    both = np.full((len(top) + len(bottom), max(top.shape[1], bottom.shape[1])), -1, np.int32)
    both[: len(top), : top.shape[1]] = top
    both[len(top) :, : bottom.shape[1]] = bottom
    return both


@dataclass(frozen=True, slots=True)
class Columns:
    """Paths of the pricer's network, or slacks. Each array has a line for each column, and lists are padded with -1."""

    starts: Ints  # where the path begins, in the pricer's own numbering; -1 for a slack
    steps: Ints  # the path, in the pricer's own coding
    rows: Ints  # the rows that it meets; one that it meets twice is listed twice
    scores: Floats  # by term of the objective
    keys: NDArray[np.int64]  # a fingerprint, by which a column is recognised

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, which: Selection) -> Columns:
        return Columns(self.starts[which], self.steps[which], self.rows[which], self.scores[which], self.keys[which])

    def __add__(self, other: Columns) -> Columns:
        return Columns(
            np.concatenate([self.starts, other.starts]),
            stacked(self.steps, other.steps),
            stacked(self.rows, other.rows),
            np.concatenate([self.scores, other.scores]),
            np.concatenate([self.keys, other.keys]),
        )

    @property
    def are_paths(self) -> Flags:
        return self.starts >= 0

    @property
    def paths(self) -> Columns:
        """Without the slacks."""
        return self[self.are_paths]

    def distinct(self) -> Columns:
        return self[np.sort(np.unique(self.keys, return_index=True)[1])]

    def use(self, rows: int) -> Floats:
        """How often these columns meet each row."""
        return np.bincount(self.rows[self.rows >= 0], minlength=rows).astype(float)

    def reduced_costs(self, weights: Floats, duals: Floats) -> Floats:
        """`weights` are by term, and `duals` by row."""
        return self.scores @ weights - sum_of_duals(self.rows, duals)

    def fitting(self, residual: Floats) -> Flags:
        """Which columns would fit in each row's residual capacity, each on its own."""
        return pack(self.rows, np.arange(len(self)), residual, True)

    def packed(self, order: NDArray[np.int64], residual: Floats) -> Flags:
        """Which columns fit when taken in this order. They use up `residual`."""
        return pack(self.rows, order, residual, False)
