"""Pricing for pairings with overnights."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from acpp_xl.model.clock import DAY
from acpp_xl.optimize.columns import COST, CREWS, DEADHEADS, IDLE, Columns
from acpp_xl.optimize.compiler import Flags, Floats, Ints
from acpp_xl.pairing.network import UNLIMITED, Network
from acpp_xl.pairing.pricing.duty_chains import list_trips, trace_trips, value_trips
from acpp_xl.pairing.pricing.duty_labels import cheapest_duties
from acpp_xl.pairing.pricing.duty_search import ANYWHERE
from acpp_xl.pairing.pricing.same_day import THOROUGH, TOLERANCE, Pricer

_MOST_DUTIES = 1_000_000


class PricedDuties(NamedTuple):
    """Duties in the order of their first nodes: those of node j begin at `first_duty[j]`."""

    first_duty: Ints
    lasts: Ints
    costs: Floats
    steps: Ints


class TripPricer(Pricer):
    """Its search is always thorough."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        nodes, limits, rules = network.nodes, network.limits, network.rules
        self._plain = bool(limits.sit == UNLIMITED and nodes["tail"].max() < 0)
        self._orderly = bool((np.diff(network.latest_landing) <= 0).all())
        # With local times, a later leg can fall on an earlier operating day.
        self._slack = int((np.maximum.accumulate(nodes["day"]) - nodes["day"]).max())
        self._firsts = np.flatnonzero(network.opens_pairing).astype(np.int32)
        self._homes = np.searchsorted(network.bases, nodes["origin"][self._firsts])
        self._states = ((limits.days - 1 + self._slack) * len(network.bases) + self._homes).astype(np.int32)
        span = (limits.days + 2 * self._slack + 1) * DAY
        self._width = min(len(nodes), limits.steps * (span // (limits.rest + 1) + 1))
        self._prices = np.array([rules.cost_hotel_night, rules.cost_deadhead, rules.cost_idle_hour / 60])
        self._room = 1

    def _rates(self, weights: Floats) -> tuple[float, float, float]:
        """The price of a night, a ride and an idle minute."""
        night, ride, idle = weights[COST] * self._prices
        return night, ride + weights[DEADHEADS], idle + weights[IDLE]

    def _day_prices(self, weights: Floats, duals: Floats) -> Floats:
        """By base and day."""
        network = self.network
        # A full base is dear rather than infinite, because sums of these are subtracted from one another.
        caps = np.maximum(np.append(duals, 0)[network.cap_rows[network.bases]], -1e3 * max(1, duals.max(initial=0)))
        prices: Floats = weights[COST] * network.rules.cost_crew_day - caps
        return prices

    def _cheapest_duties(self, weights: Floats, duals: Floats) -> PricedDuties:
        network, (_, ride, idle), gains = self.network, self._rates(weights), self._gains(duals)
        while True:
            most = 32 * self._room * len(network.nodes)
            lasts, costs, steps = (
                np.empty(most, np.int32),
                np.empty(most),
                np.empty((most, network.limits.steps), np.int32),
            )
            first_duty = cheapest_duties(
                network.nodes, network.limits, network.latest_landing, gains, ride, idle,
                self._plain, self._orderly, self._room, lasts, costs, steps,
            )  # fmt: skip
            if len(first_duty):
                return PricedDuties(first_duty, lasts, costs, steps)
            self._room *= 2

    def _values(
        self, weights: Floats, duals: Floats, duties: PricedDuties
    ) -> tuple[Floats, Floats, Floats, Ints, Ints]:
        network, daily = self.network, self._day_prices(weights, duals)
        days_price = np.cumsum(np.column_stack([np.zeros(len(daily)), daily]), axis=1)
        return days_price, *value_trips(
            network.nodes, network.limits, network.bases, duties.first_duty, duties.lasts, duties.costs,
            days_price, self._rates(weights)[0], self._slack,
        )  # fmt: skip

    def _columns(self, steps: Ints) -> Columns:
        columns = Columns.of(self.network, np.ascontiguousarray(steps))
        flies: Flags = (columns.rows[:, 0] >= 0) & (columns.rows[:, 0] < self.network.leg_rows)
        return columns if flies.all() else columns[flies]

    def price(
        self, weights: Floats, duals: Floats, effort: int = THOROUGH, damping: float = 0
    ) -> tuple[Columns, float]:
        nodes, duties = self.network.nodes, self._cheapest_duties(weights, duals)
        days_price, from_start, _, chosen, follower = self._values(weights, duals, duties)
        opening = weights[CREWS] - days_price[self._homes, nodes["day"][self._firsts]]
        floors = opening + from_start[self._firsts, self._states]
        good = floors < -TOLERANCE
        found = np.full((np.count_nonzero(good), self._width), -1, np.int32)
        widest = trace_trips(
            nodes, len(days_price), duties.steps, chosen, follower, self._firsts[good], self._states[good], found
        )
        return self._columns(found[:, :widest]), self._least_sum(floors)

    @cached_property
    def all_duties(self) -> Columns | None:
        """Every legal duty by first node and then last, or None if they are too many."""
        nodes = self.network.nodes
        starts = np.column_stack([np.arange(len(nodes)), np.full(len(nodes), ANYWHERE), nodes["last_arrival"]])
        gains = self._gains(np.zeros(len(self.network.demand)))
        steps, _ = self._search(starts.astype(np.int32), gains, np.zeros(len(nodes)), 0, 0, 1, most=_MOST_DUTIES)
        if steps is None:
            return None
        return Columns.of(self.network, steps[np.lexsort((steps.max(axis=1) >> 2, steps[:, 0] >> 2))])

    def _own_costs(self, weights: Floats, duties: Columns) -> Floats:
        _, ride, idle = self._rates(weights)
        return ride * duties.scores[:, DEADHEADS] + idle * duties.scores[:, IDLE]

    def _first_duties(self, steps: Ints) -> Ints:
        return np.searchsorted(steps[:, 0] >> 2, np.arange(len(self.network.nodes) + 2)).astype(np.int32)

    def list_below(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        if (listed := self.all_duties) is None:
            return None
        network, steps = self.network, listed.steps
        flown = np.where((steps >= 0) & (steps & 1 == 0), self._gains(duals)[steps >> 2], 0).sum(axis=1)
        duties = PricedDuties(
            self._first_duties(steps), steps.max(axis=1) >> 2, self._own_costs(weights, listed) - flown, steps
        )
        days_price, from_start, from_end, _, _ = self._values(weights, duals, duties)
        found, count = np.empty((most, self._width), np.int32), 0
        for b, base in enumerate(network.bases.tolist()):
            own = slice(b, None, len(network.bases))
            more = list_trips(
                network.nodes, network.limits, network.opens_pairing, steps, duties.costs, duties.first_duty,
                duties.lasts, base, from_start[:, own].copy(), from_end[:, own].copy(), days_price[b], weights[CREWS],
                self._rates(weights)[0], self._slack, float(threshold), found[count:],
            )  # fmt: skip
            if more < 0:
                return None
            count += more
        return self._columns(found[:count, : max(1, int((found[:count] >= 0).any(axis=0).sum()))])
