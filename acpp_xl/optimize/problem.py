"""A set-partitioning problem: its rows, and the terms of its objective. The columns come from a pricer."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Floats


@dataclass(frozen=True)
class Partitioning:
    """Choose columns so that each row, with its slack, is met exactly `demand` times.

    A score has one value for each term, and plans are ranked by the first term in which they differ. No score is
    negative. The first `cover_rows` rows have a demand of 1, and every column lists at least one of them first.
    """

    terms: tuple[str, ...]  # their names, for the log
    units: Floats  # by term: the amount of which every plan's value is a multiple
    demand: Floats  # by row
    slack_scores: Floats  # by row and term: the score of leaving one unit of demand unmet
    cover_rows: int

    @property
    def rows(self) -> int:
        return len(self.demand)

    def no_columns(self) -> Columns:
        return self.slacks(np.empty(0, np.int64))

    def slacks(self, rows: NDArray[np.int64]) -> Columns:
        none = np.full(len(rows), -1, np.int32)
        return Columns(none, none[:, None], rows.astype(np.int32)[:, None], self.slack_scores[rows], rows)

    def slack_costs(self, weights: Floats) -> Floats:
        """By row. A dual above this would give the slack a negative reduced cost."""
        return self.slack_scores @ weights

    def residual(self, plan: Columns) -> Floats:
        """The demand that these columns leave unmet. It is negative where they do not fit together."""
        return self.demand - plan.use(self.rows)

    def score(self, plan: Columns) -> Floats:
        """The score of columns that fit together, with slacks for the rest."""
        score: Floats = plan.scores.sum(axis=0) + self.residual(plan) @ self.slack_scores
        return score

    def rank(self, score: Floats) -> tuple[int, ...]:
        """Whole numbers that compare as plans do."""
        return tuple(round(value) for value in (score / self.units).tolist())
