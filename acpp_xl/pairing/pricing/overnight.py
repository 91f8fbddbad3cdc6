"""Pricing for pairings with overnights: the cheapest duties, chained by a backward pass."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from acpp_xl.model.clock import DAY
from acpp_xl.model.objective import COST
from acpp_xl.optimize.column_kernels import sum_of_duals
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Floats, Ints, Records
from acpp_xl.optimize.pricer import TOLERANCE
from acpp_xl.pairing import scoring
from acpp_xl.pairing.graph import NODE, RIDE, UNLIMITED
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.pricing.cheapest_duties import CheapestDuties, StepsOf
from acpp_xl.pairing.pricing.duty_chains import (
    OUT_OF_ROOM,
    Duties,
    Endings,
    Values,
    joined_steps,
    list_pairings,
    trace_pairings,
    value_pairings,
)
from acpp_xl.pairing.pricing.duty_search import ANYWHERE, QUERY, Goal
from acpp_xl.pairing.pricing.pairing_pricer import MOST_MOVES, PairingPricer

_MOST_DUTIES = 1_000_000


class AllDuties(NamedTuple):
    """Every legal duty, by first node, then last node, then flight time."""

    steps: Ints
    rows: Ints
    firsts: Ints
    lasts: Ints
    flights: Ints
    costs: Floats  # of its rides and idle time


class _Valued(NamedTuple):
    starts: Records  # with `last_day` before any day on which the base has no crew left
    opening: Floats  # by start
    endings: Endings
    values: Values


class OvernightPricer(PairingPricer):
    """Its search is always thorough."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        nodes, starts = network.nodes, network.starts
        self._first_clock_days = nodes["clock_day"][starts["node"]]
        days_left = int((starts["last_day"] - self._first_clock_days).max(initial=0))
        self._states = (max(days_left, 0) + 1) * len(network.ends.bases)
        shortest_turn = network.limits.rest + network.limits.debrief + 1
        self._most_duties = min(len(nodes), (days_left + 4) * DAY // shortest_turn + 1)
        self._can_end = network.ends.days < UNLIMITED
        self._days_charged = np.where(self._can_end, network.ends.days + 1 - network.first_day, 0)
        open_end = network.ends.bases[:, None] != nodes["destination"]
        self._open_nights = open_end * network.tariff.nights[nodes["destination"]]

    @cached_property
    def _cheapest_duties(self) -> CheapestDuties:
        return CheapestDuties(self.network.graph)

    def _duties(self, weights: Floats, duals: Floats) -> tuple[Duties, StepsOf]:
        return self._cheapest_duties.price(self._prices(weights, duals))

    def _day_prices(self, weights: Floats, duals: Floats) -> Floats:
        """By layer and day. Infinite where the base has no crew left."""
        network = self.network
        caps = np.append(duals, 0)[network.capacities.rows[network.ends.bases]]
        prices: Floats = network.weight(weights, COST) * network.tariff.day - caps
        return prices

    def _valued(self, weights: Floats, duals: Floats, duties: Duties) -> _Valued:
        network, daily, starts = self.network, self._day_prices(weights, duals), self.network.starts
        first_days, cost = starts["first_day"] - network.first_day, network.weight(weights, COST)
        if (closed := np.isinf(daily)).any():
            closed_days = np.where(closed, network.first_day + np.arange(network.days), UNLIMITED)
            next_closed = np.minimum.accumulate(closed_days[:, ::-1], axis=1)[:, ::-1]
            starts, daily = starts.copy(), np.where(closed, 0, daily)
            starts["last_day"] = np.minimum(starts["last_day"], next_closed[starts["layer"], first_days] - 1)
        before = np.cumsum(np.pad(daily, ((0, 0), (1, 0))), axis=1)  # the price of all days before each
        nights = cost * network.tariff.nights
        opening = self._opening(weights, duals) - before[starts["layer"], first_days]
        opening += starts["nights"] * nights[network.nodes["origin"][starts["node"]]]
        prices = np.take_along_axis(before, self._days_charged, axis=1) + cost * self._open_nights
        endings = Endings(network.ends.bases, network.ends.days, np.where(self._can_end, prices, np.inf), nights)
        return _Valued(starts, opening, endings, value_pairings(network.graph, duties, endings, self._states))

    def _columns(self, starts: Ints, chains: Ints, steps_of: StepsOf) -> Columns:
        chains = chains[:, : max(1, int((chains >= 0).any(axis=0).sum()))]
        chosen = np.unique(chains[chains >= 0]).astype(np.int64)
        numbered = np.where(chains >= 0, np.searchsorted(chosen, chains), -1).astype(np.int32)
        return self._usable(
            self.network.columns(starts, joined_steps(numbered, np.ascontiguousarray(steps_of(chosen))))
        )

    def _cheapest(self, weights: Floats, duals: Floats, effort: int, damping: float) -> tuple[Columns, Floats]:
        network, layers = self.network, len(self.network.ends.bases)
        if not layers:
            return self.problem.no_columns(), np.empty(0)
        duties, steps_of = self._duties(weights, duals)
        starts, opening, _, values = self._valued(weights, duals, duties)
        left = starts["last_day"] - self._first_clock_days
        states = (starts["layer"] + layers * np.maximum(left, 0)).astype(np.int32)
        floors = np.where(left >= 0, opening + values.from_start[starts["node"], states], np.inf)
        good = np.flatnonzero(floors < -TOLERANCE).astype(np.int32)
        chains = np.full((len(good), self._most_duties), -1, np.int32)
        trace_pairings(network.nodes, layers, values, starts["node"][good], states[good], chains)
        return self._columns(good, chains, steps_of), floors

    @cached_property
    def all_duties(self) -> AllDuties | None:
        """None if they are too many."""
        network, nodes = self.network, self.network.nodes
        queries = np.zeros(len(nodes), QUERY)
        queries["node"], queries["home"], queries["last_arrival"] = (
            np.arange(len(nodes)),
            ANYWHERE,
            nodes["last_arrival"],
        )
        free = self._prices(network.weights({}), np.zeros(self.problem.rows))
        steps, firsts, _ = self._search(free, queries, Goal(1.0, True, MOST_MOVES, 0.0), _MOST_DUTIES)
        if steps is None:
            return None
        flights = np.where((steps >= 0) & (steps & RIDE == 0), nodes["flight"][steps >> NODE], 0).sum(axis=1)
        lasts = steps.max(axis=1) >> NODE
        order = np.lexsort((flights, lasts, firsts))
        steps, rows, measures = steps[order], np.full(steps.shape, -1, np.int32), np.zeros((len(steps), 4))
        scoring.measure_steps(nodes, network.tariff, steps, rows, measures, np.zeros(len(steps), np.int64))
        costs = measures[:, scoring.COST].copy()
        return AllDuties(steps, rows, firsts[order], lasts[order], flights[order].astype(np.int32), costs)

    def _by_first_node(self, firsts: Ints) -> tuple[Ints, Ints]:
        """For duties with these rising first nodes: where each node's begin, and how many they are."""
        counts = np.bincount(firsts, minlength=len(self.network.nodes)).astype(np.int32)
        return (np.cumsum(counts) - counts).astype(np.int32), counts

    def _listed(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        if not len(self.network.starts):
            return self.problem.no_columns()
        if (listed := self.all_duties) is None:
            return None
        costs = self.network.weight(weights, COST) * listed.costs - sum_of_duals(listed.rows, duals)
        duties = Duties(*self._by_first_node(listed.firsts), listed.lasts, costs, listed.flights)
        starts, opening, endings, values = self._valued(weights, duals, duties)
        chains, begun_by = np.empty((most, self._most_duties), np.int32), np.empty(most, np.int32)
        count = list_pairings(
            self.network.graph, duties, endings, values, starts, opening, float(threshold), chains, begun_by
        )
        return (
            None
            if count == OUT_OF_ROOM
            else self._columns(begun_by[:count], chains[:count], lambda chosen: listed.steps[chosen])
        )
