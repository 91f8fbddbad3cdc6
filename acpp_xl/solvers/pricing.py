"""Find the pairings that are worth adding to the master problem, given its duals."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from acpp_xl.solvers.columns import COST, CREWS, DEADHEADS, IDLE, Columns
from acpp_xl.solvers.kernels.compiler import Flags, Floats, Ints
from acpp_xl.solvers.kernels.duties import ANYWHERE, search_duties
from acpp_xl.solvers.kernels.trips import list_trips, trace_trips, value_trips
from acpp_xl.solvers.network import UNLIMITED, Network

TOLERANCE = 1e-6
QUICK, THOROUGH = 2_000, 20_000_000  # moves of the depth-first search for each first leg
_LISTING_MOVES = 100_000_000
_MOST_DUTIES = 1_000_000


class Pricer(ABC):
    """A dual of minus infinity closes its row: no pairing that meets it is found."""

    def __init__(self, network: Network, firsts: Ints) -> None:
        self.network, self.firsts = network, firsts
        self._rows = network.nodes["row"].astype(np.intp)

    @staticmethod
    def of(network: Network) -> Pricer:
        return TripPricer(network) if network.rules.overnights else DutyPricer(network)

    @abstractmethod
    def price(
        self, weights: Floats, duals: Floats, effort: int = THOROUGH, damping: float = 0
    ) -> tuple[Columns, float]:
        """Pairings of negative reduced cost, and a lower bound on the sum of reduced costs in any plan.

        Damping makes the pairings differ more, and gives up the bound.
        """

    @abstractmethod
    def list_below(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        """Every pairing whose reduced cost is below the threshold, or None if they are too many."""

    def _gains(self, duals: Floats) -> Floats:
        return np.append(duals, -np.inf)[self._rows]

    def _least_sum(self, floors: Floats) -> float:
        """A leg is flown first by one pairing at most, but any number of them may begin by riding it."""
        if self.network.limits.deadheads:
            return float(floors.min(initial=0)) * self.network.leg_rows
        return float(np.minimum(floors, 0).sum())

    def _search(
        self, starts: Ints, gains: Floats, opening: Floats, per_ride: float, per_idle: float, threshold: float,
        *, most: int | None = None, effort: int = _LISTING_MOVES, damping: float = 0,
    ) -> tuple[Ints | None, Floats]:  # fmt: skip
        network = self.network
        found = np.empty((most or len(starts), network.limits.steps), np.int32)
        count, floors = search_duties(
            network.nodes, network.limits, network.latest_landing, starts, gains, opening,
            float(per_ride), float(per_idle), float(threshold), most is not None, effort, float(damping), found,
        )  # fmt: skip
        return found[:count].copy() if count >= 0 else None, floors


class DutyPricer(Pricer):
    """For same-day pairings."""

    def __init__(self, network: Network) -> None:
        nodes = network.nodes
        firsts = np.flatnonzero(network.opens_pairing)
        homes = nodes["origin"][firsts]
        # First legs share their bounds when the same arrivals at their base are in time.
        arrivals = np.sort((nodes["destination"].astype(np.int64) << 32) + nodes["arrival"] + UNLIMITED)
        latest = (homes.astype(np.int64) << 32) + nodes["last_arrival"][firsts] + UNLIMITED
        last = arrivals[np.searchsorted(arrivals, latest, "right") - 1]
        starts = np.column_stack([firsts, homes, (last & 0xFFFFFFFF) - UNLIMITED])[
            (last >> 32 == homes) & (last <= latest)
        ]
        self._starts: Ints = starts[np.lexsort(starts.T[[0, 2, 1]])].astype(np.int32)
        super().__init__(network, self._starts[:, 0])
        self._cap_rows = network.cap_rows[self._starts[:, 1], 0]

    def _opening(self, weights: Floats, duals: Floats) -> Floats:
        opening: Floats = weights[CREWS] - np.append(duals, 0)[self._cap_rows]
        return opening

    def price(
        self, weights: Floats, duals: Floats, effort: int = THOROUGH, damping: float = 0
    ) -> tuple[Columns, float]:
        steps, floors = self._search(
            self._starts, self._gains(duals), self._opening(weights, duals), weights[DEADHEADS], weights[IDLE],
            -TOLERANCE, effort=effort, damping=damping,
        )  # fmt: skip
        assert steps is not None
        return Columns.of(self.network, steps), -np.inf if damping and len(steps) else self._least_sum(floors)

    def list_below(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        steps, _ = self._search(
            self._starts, self._gains(duals), self._opening(weights, duals), weights[DEADHEADS], weights[IDLE],
            threshold, most=most,
        )  # fmt: skip
        return None if steps is None else Columns.of(self.network, steps)


class TripPricer(Pricer):
    """For pairings with overnights. Its search is always thorough."""

    def __init__(self, network: Network) -> None:
        super().__init__(network, np.flatnonzero(network.opens_pairing).astype(np.int32))
        nodes, limits, rules = network.nodes, network.limits, network.rules
        self._plain = limits.sit == UNLIMITED and nodes["tail"].max() < 0
        self._orderly = bool((np.diff(network.latest_landing) <= 0).all())
        # With local times, a later leg can fall on an earlier operating day.
        self._slack = int((np.maximum.accumulate(nodes["day"]) - nodes["day"]).max())
        self._spans = limits.days + 2 * self._slack
        self._homes = np.searchsorted(network.bases, nodes["origin"][self.firsts])
        self._states = (self._homes * self._spans + limits.days - 1 + self._slack).astype(np.int32)
        span = (self._spans + 1) * 24 * 60
        self._width = min(len(nodes), limits.steps * (span // (limits.rest + 1) + 1))
        self._room = 1
        self._prices = np.array([rules.cost_hotel_night, rules.cost_deadhead, rules.cost_idle_hour / 60])

    def _rates(self, weights: Floats) -> tuple[float, float, float]:
        night, ride, idle = weights[COST] * self._prices
        return night, ride + weights[DEADHEADS], idle + weights[IDLE]

    def _days_price(self, weights: Floats, duals: Floats) -> Floats:
        network = self.network
        # A full base is dear rather than infinite, because these sums are subtracted from one another.
        caps = np.maximum(np.append(duals, 0)[network.cap_rows[network.bases]], -1e3 * max(1, duals.max(initial=0)))
        daily = weights[COST] * network.rules.cost_crew_day - caps
        return np.cumsum(np.column_stack([np.zeros(len(daily)), daily]), axis=1)

    def _values(self, weights: Floats, gains: Floats, days_price: Floats) -> tuple[Floats, Floats, Ints, Ints]:
        network = self.network
        while True:
            fitted, from_start, from_end, duties, follower = value_trips(
                network.nodes, network.limits, network.latest_landing, network.bases, gains, days_price,
                *self._rates(weights), self._plain, self._orderly, self._slack, self._room,
            )  # fmt: skip
            if fitted:
                return from_start, from_end, duties, follower
            self._room *= 4

    def _columns(self, steps: Ints) -> Columns:
        width = max(1, int((steps >= 0).any(axis=0).sum()))
        columns = Columns.of(self.network, np.ascontiguousarray(steps[:, :width]))
        flies: Flags = (columns.rows[:, 0] >= 0) & (columns.rows[:, 0] < self.network.leg_rows)
        return columns[flies]

    def price(
        self, weights: Floats, duals: Floats, effort: int = THOROUGH, damping: float = 0
    ) -> tuple[Columns, float]:
        nodes, days_price = self.network.nodes, self._days_price(weights, duals)
        from_start, _, duties, follower = self._values(weights, self._gains(duals), days_price)
        opening = weights[CREWS] - days_price[self._homes, nodes["day"][self.firsts]]
        floors = opening + from_start[self.firsts, self._states]
        good = floors < -TOLERANCE
        steps = trace_trips(nodes, duties, follower, self.firsts[good], self._states[good], self._width)
        return self._columns(steps), self._least_sum(floors)

    @cached_property
    def _duties(self) -> Columns | None:
        """Every legal duty, by first node."""
        nodes = self.network.nodes
        starts = np.column_stack([np.arange(len(nodes)), np.full(len(nodes), ANYWHERE), nodes["last_arrival"]])
        gains = self._gains(np.zeros(len(self.network.demand)))
        steps, _ = self._search(starts.astype(np.int32), gains, np.zeros(len(nodes)), 0, 0, 1, most=_MOST_DUTIES)
        return None if steps is None else Columns.of(self.network, steps)

    def list_below(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        if (duties := self._duties) is None:
            return None
        network, gains, days_price = self.network, self._gains(duals), self._days_price(weights, duals)
        from_start, from_end, _, _ = self._values(weights, gains, days_price)
        night, ride, idle = self._rates(weights)
        steps = duties.steps
        flown = np.where((steps >= 0) & (steps & 1 == 0), gains[steps >> 2], 0).sum(axis=1)
        costs = ride * duties.scores[:, DEADHEADS] + idle * duties.scores[:, IDLE] - flown
        first_duty = np.searchsorted(steps[:, 0] >> 2, np.arange(len(network.nodes) + 2)).astype(np.int32)
        found, count = np.empty((most, self._width), np.int32), 0
        for b, base in enumerate(network.bases.tolist()):
            own = slice(b * self._spans, (b + 1) * self._spans)
            more = list_trips(
                network.nodes, network.limits, network.opens_pairing, steps, costs, first_duty, steps.max(axis=1) >> 2,
                base, from_start[:, own].copy(), from_end[:, own].copy(), days_price[b], weights[CREWS], night,
                self._slack, float(threshold), found[count:],
            )  # fmt: skip
            if more < 0:
                return None
            count += more
        return self._columns(found[:count])
