"""Cuts on each day's duties and crews, for overnight plans that fly every leg. They raise bounds and guide dives."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Floats, Ints
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.lagrangian import Descent
from acpp_xl.pairing.auto.parity_kernels import CUTS_A_DAY, cheapest_with_cuts, cut_rows, odd_sets
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.pricing.overnight import PricedDuties, TripPricer

_TRIES, _NEW_CUTS_A_DAY, _LEAST_VIOLATION = 20, 8, 0.04
ROUNDS_PER_SEPARATION = 6


class CutPricer(TripPricer):
    """Prices from the list of all duties. After the network's rows come one for each day's crews, then the cuts."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self.period = network.task.period or int(network.nodes["day"].max()) + 1
        self.days: Ints = network.task.legs["day"][network.row_legs]
        self.members = np.zeros(network.leg_rows, np.int64)
        self.first_row = len(network.demand)
        self._extra_width = 4 * CUTS_A_DAY
        if (duties := self.all_duties) is not None:
            ends = np.column_stack([duties.steps[:, 0] >> 2, duties.steps.max(axis=1) >> 2])
            starts = np.flatnonzero(np.diff(ends, axis=0, prepend=-1).any(axis=1))
            self._bundles = np.append(starts, len(duties)).astype(np.int32)
            self._bundle_firsts, self._bundle_lasts = self._first_duties(duties.steps[starts]), ends[starts, 1]

    def _cheapest_duties(self, weights: Floats, duals: Floats) -> PricedDuties:
        duties = self.all_duties
        assert duties is not None
        cut_duals = np.maximum(duals[self.first_row + self.period :], 0).reshape(self.period, CUTS_A_DAY)
        best, costs = cheapest_with_cuts(
            duties.rows, self._own_costs(weights, duties), self._bundles, duals, self.days, self.members, cut_duals
        )
        return PricedDuties(self._bundle_firsts, self._bundle_lasts, costs, duties.steps[best])

    def _day_prices(self, weights: Floats, duals: Floats) -> Floats:
        prices = super()._day_prices(weights, duals)
        rewarded: Floats = prices - np.maximum(duals[self.first_row + np.arange(prices.shape[1]) % self.period], 0)
        return rewarded

    def _columns(self, steps: Ints) -> Columns:
        # A pairing that only rides can earn a day's dual here, so it must be allowed in.
        return self.with_cuts(Columns.of(self.network, np.ascontiguousarray(steps)))

    def with_cuts(self, columns: Columns) -> Columns:
        own = np.where(columns.rows < self.first_row, columns.rows, -1)
        own = own[:, : max(1, int((own >= 0).any(axis=0).sum()))]
        while True:
            rows = np.pad(own, ((0, 0), (0, self._extra_width)), constant_values=-1)
            widest = cut_rows(
                self.network.nodes, columns.steps, self.days, self.members, self.period, self.first_row, rows
            )
            if widest > 0:
                return replace(columns, rows=rows[:, :widest].copy())
            self._extra_width *= 2


class CutDescent(Descent):
    """Its bounds hold for plans that leave no leg uncovered."""

    pricer: CutPricer

    @classmethod
    def start(
        cls, pricer: CutPricer, weights: Floats, scale: float, duals: Floats, random: np.random.Generator
    ) -> CutDescent | None:
        """None where the duties are too many to list."""
        if pricer.all_duties is None:
            return None
        descent = cls(pricer, weights, scale, Columns.none(pricer.network), duals, random)
        extra = np.zeros(pricer.period * (1 + CUTS_A_DAY))
        descent.room, descent.duals = np.concatenate([descent.room, extra]), np.concatenate([descent.duals, extra])
        return descent

    def require(self, crews: Counter[int]) -> None:
        """At least so many crews at work on each day."""
        for day, least in crews.items():
            if day < self.pricer.period:
                self.room[self.pricer.first_row + day] = least

    def settle(self, rounds: int, deadline: Deadline) -> None:
        super().settle(rounds, deadline)
        if self.separate():
            super().settle(rounds, deadline)

    def _duty_values(self) -> dict[int, dict[tuple[int, ...], float]]:
        """By day: the fractional value of each set of legs that is flown in one duty."""
        pricer, used = self.pricer, self.columns.are_pairings & (self.values > 1e-3)
        steps = self.columns.steps[used]
        flown = (steps >= 0) & (steps & 1 == 0)
        rows = np.where(flown, pricer.network.nodes["row"][steps >> 2], -1)
        days = pricer.days.tolist()
        found: dict[int, dict[tuple[int, ...], float]] = defaultdict(dict)
        for legs, duties, value in zip(
            rows.tolist(), np.cumsum(steps & 2, axis=1).tolist(), self.values[used].tolist(), strict=True
        ):
            parts: dict[tuple[int, int], list[int]] = {}
            for row, duty in zip(legs, duties, strict=True):
                if row >= 0:
                    parts.setdefault((duty, days[row]), []).append(row)
            for (_, day), part in parts.items():
                found[day][tuple(part)] = found[day].get(tuple(part), 0) + value
        return found

    def _violated(self, values: dict[tuple[int, ...], float]) -> list[list[int]]:
        fractional = {duty: value for duty, value in values.items() if value < 0.98}
        duties_of: dict[int, list[int]] = {}
        for number, duty in enumerate(fractional):
            for row in duty:
                duties_of.setdefault(row, []).append(number)
        whole = {row for duty in values.keys() - fractional.keys() for row in duty}
        rows = sorted(duties_of.keys() - whole)
        if len(rows) < 3:
            return []
        table = np.full((len(rows), max(map(len, duties_of.values()))), -1, np.int32)
        for line, row in zip(table, rows, strict=True):
            line[: len(duties_of[row])] = duties_of[row]
        sets, violations = odd_sets(
            table, np.array(list(fractional.values())), _TRIES, int(self.random.integers(2**31))
        )
        _, distinct = np.unique(-violations.round(6), return_index=True)
        return [
            np.array(rows)[sets[at]].tolist() for at in distinct[:_NEW_CUTS_A_DAY] if violations[at] > _LEAST_VIOLATION
        ]

    def separate(self) -> int:
        """Swap cuts that do not bind for violated ones. Returns how many are new."""
        pricer, added = self.pricer, 0
        first = pricer.first_row + pricer.period
        demands, duals = (array[first:].reshape(pricer.period, CUTS_A_DAY) for array in (self.room, self.duals))
        for day, values in self._duty_values().items():
            free = np.flatnonzero(duals[day] < 2e-3 * self.scale).tolist()
            pricer.members[pricer.days == day] &= ~sum(1 << cut for cut in free)
            demands[day, free] = duals[day, free] = 0
            for cut, rows in zip(free, self._violated(values), strict=False):
                pricer.members[rows] |= 1 << cut
                demands[day, cut], added = 1, added + 1
        self.columns = pricer.with_cuts(self.columns)
        return added

    def tighten(self, target: float, precision: float, separations: int, deadline: Deadline) -> float:
        """Separate until the bound passes the target, or gains less than `precision` in three rounds."""
        separating = deadline.share(0.7)
        self.relax(precision, 8 * ROUNDS_PER_SEPARATION, separating)
        estimates = [self.estimate]
        while self.estimate < target + 4 * precision and len(estimates) <= separations and not separating.passed:
            if not self.separate() or (len(estimates) > 3 and estimates[-1] - estimates[-4] < precision):
                break
            self.relax(0, ROUNDS_PER_SEPARATION, separating)
            estimates.append(self.estimate)
        bound = self.relax(precision, 6 * ROUNDS_PER_SEPARATION, deadline.share(0.6)).value
        return bound if deadline.passed else max(bound, self.repaired(precision, deadline).value)
