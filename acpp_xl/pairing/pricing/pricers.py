"""The pricer for pairings of one duty, and the choice between it and the one for overnights."""

from __future__ import annotations

import copy
from functools import cached_property

import numpy as np

from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Flags, Floats, Ints, Records
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.pricer import TOLERANCE
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.network.graph import NODE, RIDE, UNLIMITED
from acpp_xl.pairing.network.trips import has_trip_rules
from acpp_xl.pairing.pricing.duty_search import QUERY, Goal
from acpp_xl.pairing.pricing.overnight import OvernightPricer
from acpp_xl.pairing.pricing.pairing_pricer import PairingPricer
from acpp_xl.pairing.pricing.trip_pricer import TripPricer


class SameDayPricer(PairingPricer):
    """The pricer for pairings of one duty, by a depth-first search from each start."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        nodes, starts = network.nodes, network.starts
        # Starts share their bounds when the same arrivals at their base are in time, so each takes the last of those.
        arrivals = np.sort((nodes["destination"].astype(np.int64) << 32) + nodes["arrival"] + UNLIMITED)
        latest = (starts["base"].astype(np.int64) << 32) + nodes["last_arrival"][starts["node"]] + UNLIMITED
        last = arrivals[np.searchsorted(arrivals, latest, "right") - 1]
        order = np.lexsort((starts["node"], last))
        self._starts = order[((last >> 32 == starts["base"]) & (last <= latest))[order]]
        own = starts[self._starts]
        self._queries = np.zeros(len(own), QUERY)
        self._queries["node"], self._queries["home"] = own["node"], own["base"]
        self._queries["last_arrival"] = (last[self._starts] & 0xFFFFFFFF) - UNLIMITED
        cap_rows = network.capacities.rows[own["base"], own["first_day"] - network.first_day]
        self._cap_rows = np.where(own["crews"], cap_rows, -1)
        self.most_marks = network.limits.steps + 1

    @cached_property
    def totals(self) -> Flags:
        """The rides between two airports; and, up to each moment, an airport's rides in and out and a base's reports.

        A mark is a node that is ridden or, after those, a start. Old pairings and regulations are priced without them.
        """
        network, nodes, starts = self.network, self.network.nodes, self.network.starts
        if not network.limits.rides or network.law or network.task.old_routes:
            return super().totals

        most_of_a_kind = max(PARAMETERS.max_total_entries // (4 * (len(nodes) + len(starts))), 1)

        def sets(groups: Ints, moments: Ints) -> Flags:
            """Flag each group's members up to each of its moments or, where those are too many, up to some."""
            leads = np.unique(np.column_stack([groups, moments]), axis=0)[::-1]
            leads = leads[:: len(leads) // most_of_a_kind + 1]
            members: Flags = (groups == leads[:, :1]) & (moments <= leads[:, 1:])
            return members

        origins, destinations, departures = nodes["origin"], nodes["destination"], nodes["departure"]
        routes = origins * (destinations.max() + 1) + destinations
        rides = np.vstack([sets(destinations, nodes["arrival"]), sets(origins, departures), sets(routes, 0 * routes)])
        reports = sets(starts["base"], departures[starts["node"]])
        return np.vstack([np.pad(rides, ((0, 0), (0, len(starts)))), np.pad(reports, ((0, 0), (len(nodes), 0)))])

    def marks(self, columns: Columns) -> Ints:
        ridden = np.where((columns.steps >= 0) & (columns.steps & RIDE > 0), columns.steps >> NODE, -1)
        marks = np.column_stack([np.where(columns.are_paths, columns.starts + len(self.network.nodes), -1), ridden])
        return np.ascontiguousarray(-np.sort(-marks, axis=1), np.int32)

    def charging(self, prices: Floats) -> SameDayPricer:
        charged, (rides, starts) = copy.copy(self), np.split(prices, [len(self.network.nodes)])
        charged._ride_charges, charged._queries = self._ride_charges + rides, self._queries.copy()
        charged._queries["opening"] += starts[self._starts]
        return charged

    def _asked(self, weights: Floats, duals: Floats) -> Records:
        queries = self._queries.copy()
        queries["opening"] += self._opening(weights, duals)[self._starts] - np.append(duals, 0)[self._cap_rows]
        return queries

    def _cheapest(self, weights: Floats, duals: Floats, effort: int, damping: float) -> tuple[Columns, Floats]:
        count = len(self._starts)
        goal = Goal(-TOLERANCE, False, min(effort, PARAMETERS.max_moves // (count + 1) + 1), float(damping))
        steps, asked, least = self._search(self._prices(weights, duals), self._asked(weights, duals), goal, count)
        assert steps is not None
        floors = np.full(len(self.network.starts), np.inf)
        floors[self._starts] = -np.inf if damping and len(steps) else least
        return self.network.columns(self._starts[asked], steps), floors

    def cheapest_lawful(self, weights: Floats, duals: Floats, starts: Ints, effort: int) -> tuple[Columns, Floats]:
        """List each start's duties, in ever wider bands of cost above its cheapest, until one is lawful."""
        prices, queries, found = self._prices(weights, duals), self._asked(weights, duals), self.problem.no_columns()
        floors = np.full(len(starts), -np.inf)
        for at, start in enumerate(starts.tolist()):
            query = queries[self._starts == start]
            least = min(self._search(prices, query, Goal(-TOLERANCE, False, effort, 0.0), 1)[2][0], -TOLERANCE)
            for threshold in (0.99 * least, 0.9 * least, 0.6 * least, 0):
                floor = min(threshold, -TOLERANCE)
                steps = self._search(prices, query, Goal(floor, True, effort, 0.0), PARAMETERS.lawful_listing)[0]
                if steps is None:
                    break
                kept = self._lawful(self.network.columns(np.full(len(steps), start, np.int32), steps))
                costs = kept.reduced_costs(weights, duals)
                floors[at] = costs.min(initial=floor)
                if len(kept):
                    found += kept[np.argsort(costs)[:1]]
                    break
        return found, floors

    def _listed(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        goal = Goal(float(threshold), True, PARAMETERS.max_moves, 0.0)
        steps, asked, _ = self._search(self._prices(weights, duals), self._asked(weights, duals), goal, most)
        return None if steps is None else self.network.columns(self._starts[asked], steps)


def pricer_for(network: Network) -> PairingPricer:
    """Return the pricer for same-day pairings, or for those with overnights."""
    if has_trip_rules(network.rules):
        return TripPricer(network)
    return OvernightPricer(network) if network.rules.overnights else SameDayPricer(network)
