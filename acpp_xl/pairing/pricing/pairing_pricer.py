"""What pricing shares, with and without overnights."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from acpp_xl.model.cost import COST, CREWS, DEADHEADS, IDLE, TIGHT
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Floats, Ints, Records
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.pricer import QUICK, ROUNDING, THOROUGH, TOLERANCE, Priced, Pricer
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.network.graph import Prices
from acpp_xl.pairing.network.scoring import leg_traits
from acpp_xl.pairing.pricing.duty_search import OUT_OF_ROOM, Goal, search_duties
from acpp_xl.pairing.pricing.law_kernels import lawful


class PairingPricer(Pricer):
    """Finds paths in a network, and adds the columns that keep old pairings."""

    def __init__(self, network: Network) -> None:
        self.network, self.problem = network, network.problem
        self.least_score = network.weights({CREWS: 1, COST: network.least_cost})
        self.has_cheap_columns = network.rules.overnights and not network.tariff.day
        nodes = network.nodes
        self._node_rows, self._ride_charges = nodes["row"].astype(np.intp), np.where(nodes["rideable"], 0, np.inf)
        crew_rows = network.starts["crew_row"]
        self._usual_starts = crew_rows < 0
        self._starts_of_crews = [np.flatnonzero(crew_rows == row) for row in set(crew_rows[crew_rows >= 0].tolist())]
        self._horizon = float(np.abs(nodes["ready"]).max(initial=0))
        tariff, days = network.tariff, network.days + abs(network.first_day)
        dearest = float(max(tariff.fares.max(initial=0), tariff.nights.max(initial=0)))
        ends = float(np.abs(tariff.opening).max(initial=0) + np.abs(tariff.closing).max(initial=0))
        self._largest_cost = (tariff.day + dearest) * days + (tariff.idle + tariff.credit) * self._horizon + ends

    @abstractmethod
    def _cheapest(self, weights: Floats, duals: Floats, effort: int, damping: float) -> tuple[Columns, Floats]:
        """Return paths of negative reduced cost, and for each start a lower bound on its paths' reduced costs."""

    @abstractmethod
    def _listed(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        """Return every path whose reduced cost is below the threshold, or None if they are too many."""

    def cheapest_lawful(self, weights: Floats, duals: Floats, starts: Ints, effort: int) -> tuple[Columns, Floats]:
        """Like `_cheapest`, for these starts alone and only paths that keep the regulation. It may give up."""
        return self.problem.no_columns(), np.full(len(starts), -np.inf)

    def _lawful(self, columns: Columns) -> Columns:
        """Drop the paths that break what the graph cannot hold of the regulation."""
        if (law := self.network.law) is None or not len(columns):
            return columns
        return columns[lawful(self.network.nodes, law, columns.starts, np.ascontiguousarray(columns.steps))]

    def _within_law(
        self, weights: Floats, duals: Floats, effort: int, columns: Columns, floors: Floats
    ) -> tuple[Columns, Floats]:
        """Keep the lawful paths, and search again where many are not. The graph's floors are true, if too low."""
        kept = self._lawful(columns)
        if len(kept) >= (1 - PARAMETERS.most_unlawful) * len(columns):
            return kept, floors
        starts = np.setdiff1d(np.flatnonzero(floors < -TOLERANCE), kept.starts).astype(np.int32)
        more, raised = self.cheapest_lawful(weights, duals, starts, min(effort, QUICK) if len(kept) else effort)
        floors[starts] = np.maximum(floors[starts], raised)
        return kept + more, floors

    def _usable(self, columns: Columns) -> Columns:
        """Drop the paths that only ride."""
        covers = (columns.rows[:, 0] >= 0) & (columns.rows[:, 0] < self.problem.cover_rows)
        return columns if covers.all() else columns[covers]

    def _prices(self, weights: Floats, duals: Floats) -> Prices:
        network, cost = self.network, self.network.weight(weights, COST)
        rides = self._ride_charges + (network.weight(weights, DEADHEADS) + cost * network.tariff.fares)
        idle = network.weight(weights, IDLE) + cost * network.tariff.idle
        tight = network.weight(weights, TIGHT) + cost * network.tariff.tight
        return Prices(np.append(duals, -np.inf)[self._node_rows], rides, idle, tight, cost * network.tariff.credit)

    def _opening(self, weights: Floats, duals: Floats) -> Floats:
        """Return for each start the price of its crew, less the duals of the crew limit and of a carried crew."""
        network, padded = self.network, np.append(duals, 0)
        crew = network.weight(weights, CREWS) - padded[network.capacities.total_row]
        opening: Floats = np.where(network.starts["crews"], crew, 0) - padded[network.starts["carried_row"]]
        return opening

    def _rounding(self, weights: Floats, duals: Floats) -> float:
        """Bound the rounding error of the kernels' sums, which count time from the schedule's start."""
        network, finite = self.network, np.abs(duals[np.isfinite(duals)])
        cost = network.weight(weights, COST) * self._largest_cost
        return ROUNDING * (cost + network.weight(weights, IDLE) * self._horizon + 10 * float(finite.max(initial=0)))

    def _keeping(self, weights: Floats, duals: Floats) -> tuple[Columns, Floats]:
        columns = self._usable(self.network.keeping_columns)
        return columns, columns.reduced_costs(weights, duals)

    def price(self, weights: Floats, duals: Floats, effort: int = THOROUGH, damping: float = 0) -> Priced:
        columns, floors = self._cheapest(weights, duals, effort, damping)
        if self.network.law:
            columns, floors = self._within_law(weights, duals, effort, columns, floors)
        floors = np.minimum(floors - self._rounding(weights, duals), 0)
        # A plan has one pairing at most for each crew away, and for each first leg unless any number may ride it.
        least_sum = sum(float(floors[starts].min()) for starts in self._starts_of_crews)
        least_each, others = 0.0, floors[self._usual_starts]
        if self.network.limits.rides:
            least_each = float(others.min(initial=0))
        else:
            least_sum += float(others.sum())
        if self.network.task.old_routes:
            keeping, reduced = self._keeping(weights, duals)
            columns += keeping[reduced < -TOLERANCE]
            least_sum += float(np.minimum(reduced - self._rounding(weights, duals), 0).sum())
        return Priced(columns, least_sum, least_each)

    def list_below(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        threshold += self._rounding(weights, duals)
        columns = self._listed(weights, duals, threshold, most)
        columns = None if columns is None else self._lawful(columns)
        if columns is None or not self.network.task.old_routes:
            return columns
        keeping, reduced = self._keeping(weights, duals)
        return columns + keeping[reduced < threshold]

    def traits(self, columns: Columns) -> Ints:
        network = self.network
        return leg_traits(network.nodes, network.starts, columns.starts, columns.steps, columns.rows.shape[1])

    def _search(self, prices: Prices, queries: Records, goal: Goal, room: int) -> tuple[Ints | None, Ints, Floats]:
        """Return the duties' steps (None if too many), the query of each, and a lower bound for each query."""
        found, asked = np.empty((room, self.network.limits.steps), np.int32), np.empty(room, np.int32)
        count, floors = search_duties(self.network.graph, prices, queries, goal, found, asked)
        if count == OUT_OF_ROOM:
            return None, asked, floors
        return found[:count, : max(1, int((found[:count].max(axis=0, initial=-1) >= 0).sum()))], asked[:count], floors


def network_of(pricer: Pricer) -> Network:
    """Return the network of a master's pricer."""
    assert isinstance(pricer, PairingPricer)
    return pricer.network
