"""Cuts on each day's duties and crews, for overnight plans that fly every leg. They raise bounds and guide dives."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from acpp_xl.model.cost import COST
from acpp_xl.optimize.bounds import Certificate
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Floats, Ints
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.lagrangian import LagrangianMaster
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.network.trips import has_trip_rules
from acpp_xl.pairing.pricing.cheapest_duties import MeasuredDuties, StepsOf, by_first_node
from acpp_xl.pairing.pricing.duty_chains import Duties
from acpp_xl.pairing.pricing.overnight import OvernightPricer
from acpp_xl.pairing.search.odd_sets import replace_loose_cuts
from acpp_xl.pairing.search.parity_kernels import CUTS_A_DAY, ParityCuts, cheapest_with_cuts, cut_rows


class CutPricer(OvernightPricer):
    """Prices from the list of all duties. After the problem's rows come the days' crews, then parity cuts."""

    prices_duties_alone = False

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self.days = network.task.period or network.days
        self.day_numbers = self.day_number(network.first_day + np.arange(network.days))
        row_days = self.day_number(network.task.legs["day"][network.row_legs])
        self.cuts = ParityCuts(row_days, np.zeros(network.cover_rows, np.int64), self.problem.rows + self.days)
        self._extra_width = 4 * CUTS_A_DAY
        if not has_trip_rules(network.rules) and (duties := self.all_duties) is not None:
            self._bundle(duties)

    def _bundle(self, duties: MeasuredDuties) -> None:
        """Price from these duties. A bundle is those between two nodes that need the same rest; its cheapest counts."""
        bands = np.searchsorted(self.network.graph.rest_bands[:-1, 0], duties.flights)
        bundle = np.column_stack([duties.firsts, duties.lasts, bands])
        starts = np.flatnonzero(np.diff(bundle, axis=0, prepend=-1).any(axis=1))
        self.all_duties, self._bundles = duties, np.append(starts, len(bundle)).astype(np.int32)
        self._bundled = *by_first_node(duties.firsts[starts], self.network), duties.lasts[starts]

    def follow_pins(self, seen: MeasuredDuties) -> None:
        assert self._pins and self.all_duties
        self._bundle(self.all_duties.only(self._pins.allowed(self.all_duties.rows)))

    def day_number(self, days: NDArray[np.signedinteger] | int) -> Ints:
        """Return the place of a task's day among the rows of days."""
        return np.asarray((days - self.network.first_day) % self.days, np.int32)

    def _duties(self, weights: Floats, duals: Floats) -> tuple[Duties, StepsOf]:
        duties = self.all_duties
        assert duties is not None
        cut_duals = np.maximum(duals[self.cuts.first_row :], 0).reshape(self.days, CUTS_A_DAY)
        own_costs = self.network.weight(weights, COST) * duties.costs
        best, costs = cheapest_with_cuts(duties.rows, own_costs, self._bundles, duals, self.cuts, cut_duals)
        return Duties(*self._bundled, costs, duties.flights[best]), lambda chosen: duties.steps[best[chosen]]

    def _cheapest(self, weights: Floats, duals: Floats, effort: int, damping: float) -> tuple[Columns, Floats]:
        return super()._cheapest(weights, duals, effort, 0)  # damping knows nothing of cuts

    def _day_prices(self, weights: Floats, duals: Floats) -> Floats:
        return super()._day_prices(weights, duals) - np.maximum(duals[self.problem.rows + self.day_numbers], 0)

    def _keeping(self, weights: Floats, duals: Floats) -> tuple[Columns, Floats]:
        # A cut that asks for nothing is closed like a full row, yet any column may meet it.
        rows = self.problem.rows
        return super()._keeping(weights, np.concatenate([duals[:rows], np.maximum(duals[rows:], 0)]))

    def _usable(self, columns: Columns) -> Columns:
        # A pairing that only rides can earn a day's dual here, so it must be allowed in.
        return self.with_cuts(columns)

    def with_cuts(self, columns: Columns) -> Columns:
        """Return the columns with the rows of their days and of the current cuts."""
        own = np.where(columns.rows < self.problem.rows, columns.rows, -1)
        own = own[:, : max(1, int((own >= 0).any(axis=0).sum()))]
        spans = np.zeros((len(columns), 2), np.int32)
        spans[columns.are_paths] = np.column_stack(self.network.days_at_work(columns.paths)) - self.network.first_day
        day_rows = (self.problem.rows + self.day_numbers).astype(np.int32)
        while True:
            rows = np.full((len(own), own.shape[1] + self._extra_width), -1, np.int32)
            rows[:, : own.shape[1]] = own
            if (widest := cut_rows(self.network.nodes, columns.steps, spans, day_rows, self.cuts, rows)) > 0:
                return replace(columns, rows=rows[:, :widest].copy())
            self._extra_width *= 2


class CutMaster(LagrangianMaster):
    """A Lagrangian master with cuts, whose bounds hold only for plans that meet every cover row."""

    pricer: CutPricer

    @classmethod
    def start(
        cls, pricer: CutPricer, weights: Floats, scale: float, duals: Floats, random: np.random.Generator
    ) -> CutMaster | None:
        """Return a master with no cuts yet, or None where the duties are too many to enumerate, or do not add up."""
        if has_trip_rules(pricer.network.rules) or pricer.all_duties is None:
            return None
        master = cls(pricer, weights, scale, pricer.problem.no_columns(), duals, random)
        extra = np.zeros(pricer.days * (1 + CUTS_A_DAY))
        master.residual, master.duals = np.concatenate([master.residual, extra]), np.concatenate([master.duals, extra])
        return master

    def require(self, crews: Counter[int]) -> None:
        """Require at least so many crews at work on each day."""
        network = self.pricer.network
        for day, least in crews.items():
            if network.task.period or 0 <= day - network.first_day < network.days:
                self.residual[self.problem.rows + self.pricer.day_number(day)] = least

    def resolve(self, rounds: int, deadline: Deadline) -> None:
        super().resolve(rounds, deadline)
        if self.separate():
            super().resolve(rounds, deadline)

    def separate(self) -> int:
        """Swap cuts that do not bind for violated ones. Returns how many are new."""
        cuts, used = self.pricer.cuts, self.columns.are_paths & (self.values > 1e-3)
        demands, duals = (array[cuts.first_row :].reshape(-1, CUTS_A_DAY) for array in (self.residual, self.duals))
        loose, seed = duals < 2e-3 * self.scale, int(self.random.integers(2**31))
        duals[loose], nodes = 0, self.pricer.network.nodes
        added = replace_loose_cuts(nodes, self.columns.steps[used], self.values[used], cuts, loose, demands, seed)
        self.columns = self.pricer.with_cuts(self.columns)
        return added

    def tighten(self, target: float, precision: float, separations: int, deadline: Deadline) -> float:
        """Separate until the bound passes the target, or gains under `precision` in three rounds. Returns it."""
        separating, nothing_uncovered = deadline.share(0.7), np.zeros(len(self.weights))
        best = -np.inf

        def passes(certificate: Certificate) -> bool:
            nonlocal best
            best = max(best, certificate.bound(len(self.weights) - 1, nothing_uncovered))
            return bool(best > target)

        self.relax(precision, 8 * PARAMETERS.rounds_per_separation, separating, passes)
        estimates = [self.estimate]
        while best <= target and self.estimate < target + 4 * precision and len(estimates) <= separations:
            stalled = len(estimates) > 3 and estimates[-1] - estimates[-4] < precision
            if separating.passed or stalled or not self.separate():
                break
            self.relax(0, PARAMETERS.rounds_per_separation, separating, passes)
            estimates.append(self.estimate)
        if best <= target:
            self.relax(precision, 6 * PARAMETERS.rounds_per_separation, deadline.share(0.6), passes)
        if best <= target and not deadline.passed:
            passes(self.repair_duals(precision, deadline)[0])
        return best
