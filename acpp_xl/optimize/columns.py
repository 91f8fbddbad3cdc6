"""Sets of columns of the master problem, and the scores by which plans are ranked."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.column_kernels import describe, pack
from acpp_xl.optimize.compiler import Flags, Floats, Ints
from acpp_xl.pairing.network import Network

# A score has these five parts, and an objective is a weight for each.
UNCOVERED, CREWS, DEADHEADS, IDLE, COST = range(5)
PARTS = 5

Selection = Flags | NDArray[np.int64] | slice


def weights_of(part: int) -> Floats:
    weights = np.zeros(PARTS)
    weights[part] = 1
    return weights


def ranking(network: Network) -> tuple[int, ...]:
    """The parts of a score that rank plans, foremost first."""
    if network.rules.overnights:
        return UNCOVERED, COST
    return (UNCOVERED, CREWS, DEADHEADS, IDLE) if network.rules.deadheads else (UNCOVERED, CREWS, IDLE)


def _stacked(top: Ints, bottom: Ints) -> Ints:
    if top.shape[1] == bottom.shape[1]:
        return np.concatenate([top, bottom])
    both = np.full((len(top) + len(bottom), max(top.shape[1], bottom.shape[1])), -1, np.int32)
    both[: len(top), : top.shape[1]] = top
    both[len(top) :, : bottom.shape[1]] = bottom
    return both


@dataclass(frozen=True, slots=True)
class Columns:
    """Pairings, or the slacks that stand for an uncovered leg or a spare crew. Lists are padded with -1."""

    steps: Ints
    rows: Ints
    scores: Floats
    keys: NDArray[np.int64]

    @classmethod
    def of(cls, network: Network, steps: Ints) -> Columns:
        rules = network.rules
        prices = np.array([rules.cost_crew_day, rules.cost_hotel_night, rules.cost_deadhead, rules.cost_idle_hour / 60])
        capped_days = network.limits.days if rules.crews_available else 0
        return cls(steps, *describe(network.nodes, network.cap_rows, capped_days, prices, steps))

    @classmethod
    def none(cls, network: Network) -> Columns:
        return cls.of(network, np.empty((0, 1), np.int32))

    @classmethod
    def slacks(cls, network: Network, rows: NDArray[np.int64]) -> Columns:
        scores = np.zeros((len(rows), PARTS))
        scores[:, UNCOVERED] = rows < network.leg_rows
        return cls(np.full((len(rows), 1), -1, np.int32), rows.astype(np.int32)[:, None], scores, rows)

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, which: Selection) -> Columns:
        return Columns(self.steps[which], self.rows[which], self.scores[which], self.keys[which])

    def __add__(self, other: Columns) -> Columns:
        return Columns(
            _stacked(self.steps, other.steps),
            _stacked(self.rows, other.rows),
            np.concatenate([self.scores, other.scores]),
            np.concatenate([self.keys, other.keys]),
        )

    @property
    def are_pairings(self) -> Flags:
        return self.steps[:, 0] >= 0

    def use(self, rows: int) -> Floats:
        """How often these columns meet each row."""
        return np.bincount(self.rows[self.rows >= 0], minlength=rows).astype(float)

    def reduced_costs(self, weights: Floats, duals: Floats) -> Floats:
        reduced: Floats = self.scores @ weights - np.append(duals, 0)[self.rows].sum(axis=1)
        return reduced

    def fitting(self, room: Floats) -> Flags:
        """Which columns would fit, each on its own."""
        return pack(self.rows, np.arange(len(self)), room, True)

    def packed(self, order: NDArray[np.int64], room: Floats) -> Flags:
        """Which columns fit when taken in this order. They use up `room`."""
        return pack(self.rows, order, room, False)


def plan_score(network: Network, plan: Columns) -> Floats:
    """The score of pairings that fit together, with every other leg uncovered."""
    score: Floats = plan.scores.sum(axis=0)
    score[UNCOVERED] = network.leg_rows - np.count_nonzero((plan.rows >= 0) & (plan.rows < network.leg_rows))
    return score
