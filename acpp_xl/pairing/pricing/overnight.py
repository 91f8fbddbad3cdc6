"""Pricing for pairings with overnights: the cheapest duties, chained by a backward pass."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import Self

import numpy as np

from acpp_xl.model.clock import DAY
from acpp_xl.model.cost import COST
from acpp_xl.optimize.column_kernels import sum_of_duals
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Floats, Ints, Records
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.pricer import THOROUGH, TOLERANCE
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.network.graph import NODE, UNLIMITED
from acpp_xl.pairing.pricing.cheapest_duties import (
    CheapestDuties,
    DutyPool,
    MeasuredDuties,
    StepsOf,
    beginning_with,
    by_first_node,
)
from acpp_xl.pairing.pricing.duty_chains import (
    OUT_OF_ROOM,
    Duties,
    Endings,
    Valued,
    earliest_reports,
    joined_steps,
    list_pairings,
    trace_pairings,
    value_pairings,
)
from acpp_xl.pairing.pricing.duty_search import ANYWHERE, QUERY, Goal
from acpp_xl.pairing.pricing.law_kernels import Chaining, cheapest_lawful
from acpp_xl.pairing.pricing.pairing_pricer import PairingPricer
from acpp_xl.pairing.pricing.pinned_duties import PinnedDuties
from acpp_xl.pairing.pricing.rollouts import Choices, roll_out


class OvernightPricer(PairingPricer):
    """The pricer for pairings of several duties. Only a quick pricing, from the duty pool, gives up the bounds."""

    damping_keeps_bounds = True
    prices_duties_alone = True  # whether `_priced` gives a duty's whole reduced cost

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        nodes, starts = network.nodes, network.starts
        self._first_clock_days = nodes["clock_day"][starts["node"]]
        days_left = int((starts["last_day"] - self._first_clock_days).max(initial=0))
        self._states = (max(days_left, 0) + 1) * len(network.ends.bases)
        shortest_turn = network.limits.rest + network.limits.debrief + 1
        self._most_duties = min(len(nodes), (days_left + 4) * DAY // shortest_turn + 1)
        self._pool, self._pool_turns = DutyPool(network), 0
        self._pins: PinnedDuties | None = None
        self._can_end = network.ends.days < UNLIMITED
        self._days_charged = np.where(self._can_end, network.ends.days + 1 - network.first_day, 0)
        self._days_charged += (network.days + 1) * np.arange(len(network.ends.bases), dtype=np.int32)[:, None]
        self._latest_ends: dict[bytes, tuple[Records, Floats, Endings]] = {}
        open_end = network.ends.bases[:, None] != nodes["destination"]
        self._closing = open_end * network.tariff.nights[nodes["destination"]] + network.tariff.closing

    @cached_property
    def _cheapest_duties(self) -> CheapestDuties:
        return CheapestDuties(self.network.graph, paid=bool(self.network.tariff.credit))

    def _duties(self, weights: Floats, duals: Floats) -> tuple[Duties, StepsOf]:
        if (pins := self._pins) is None:
            return self._cheapest_duties.price(self._prices(weights, duals))
        of_free_rows = duals.copy()
        of_free_rows[pins.rows] = -np.inf
        free = self._cheapest_duties.price(self._prices(weights, of_free_rows))
        return pins.added_to(*free, self._priced(weights, duals, pins.duties))

    def under(self, pins: PinnedDuties) -> Self:
        """Return a copy for a dive, whose paths keep these pins, and whose bounds so hold for nothing else."""
        pinned = copy.copy(self)
        pinned._pins, pinned._pool = pins, copy.copy(self._pool)
        return pinned

    def follow_pins(self, seen: MeasuredDuties) -> None:
        """Take account of new pins. Their duties are looked for in the pool, and among those `seen`."""
        assert self._pins
        self._pool.keep(self._pins.allowed(self._pool.duties.rows))
        self._pins.learn(seen.followed_by(self._pool.duties))
        self._pool_turns = 0

    def _day_prices(self, weights: Floats, duals: Floats) -> Floats:
        """Return the price of a day at work, by layer and day. It is infinite where the base has no crew left."""
        network = self.network
        caps = np.append(duals, 0)[network.capacities.rows[network.ends.bases]]
        prices: Floats = network.weight(weights, COST) * network.tariff.day - caps
        return prices

    def _ends(self, weights: Floats, daily: Floats) -> tuple[Records, Floats, Endings]:
        """Return the starts, their prices and the endings, given the price of each layer's days."""
        network, starts = self.network, self.network.starts
        first_days, cost = starts["first_day"] - network.first_day, network.weight(weights, COST)
        if (closed := np.isinf(daily)).any():
            closed_days = np.where(closed, network.first_day + np.arange(network.days), UNLIMITED)
            next_closed = np.minimum.accumulate(closed_days[:, ::-1], axis=1)[:, ::-1]
            starts, daily = starts.copy(), np.where(closed, 0, daily)
            starts["last_day"] = np.minimum(starts["last_day"], next_closed[starts["layer"], first_days] - 1)
        before = np.zeros((len(daily), network.days + 1))  # the price of all days before each
        before[:, 1:] = daily.cumsum(axis=1)
        nights = cost * network.tariff.nights
        opening = cost * (network.tariff.opening + network.tariff.credit * starts["earned"])
        opening += starts["nights"] * nights[network.nodes["origin"][starts["node"]]]
        opening -= before[starts["layer"], first_days]
        prices = np.where(self._can_end, before.ravel()[self._days_charged] + cost * self._closing, np.inf)
        return starts, opening, Endings(network.ends.bases, network.ends.days, prices, nights)

    def _priced_ends(self, weights: Floats, duals: Floats) -> tuple[Records, Floats, Endings]:
        daily = self._day_prices(weights, duals)
        # Without caps or cuts these prices stay the same from one pricing to the next.
        if (key := weights.tobytes() + daily.tobytes()) not in self._latest_ends:
            self._latest_ends = {key: self._ends(weights, daily)}
        starts, opening, endings = self._latest_ends[key]
        return starts, opening + self._opening(weights, duals), endings

    def _valued(self, weights: Floats, duals: Floats, duties: Duties) -> Valued:
        starts, opening, endings = self._priced_ends(weights, duals)
        return Valued(starts, opening, endings, value_pairings(self.network.graph, duties, endings, self._states))

    def _columns(self, starts: Ints, chains: Ints, duty_steps: Ints) -> Columns:
        return self._usable(self.network.columns(starts, joined_steps(chains, duty_steps)))

    def _priced(self, weights: Floats, duals: Floats, duties: MeasuredDuties) -> Duties:
        costs = self.network.weight(weights, COST) * duties.costs - sum_of_duals(duties.rows, duals)
        return Duties(*by_first_node(duties.firsts, self.network), duties.lasts, costs, duties.flights, duties.credits)

    def _floors(self, valued: Valued) -> tuple[Floats, Ints]:
        """Return for each start the least reduced cost of a pairing, and its first state."""
        starts, left = valued.starts, valued.starts["last_day"] - self._first_clock_days
        states = (starts["layer"] + len(self.network.ends.bases) * np.maximum(left, 0)).astype(np.int32)
        return np.where(left >= 0, valued.opening + valued.values.from_start[starts["node"], states], np.inf), states

    def _best_of_each_start(self, valued: Valued, steps_of: StepsOf) -> tuple[Columns, Floats]:
        (floors, states), layers = self._floors(valued), len(self.network.ends.bases)
        good = np.flatnonzero(floors < -TOLERANCE).astype(np.int32)
        chains = np.full((len(good), self._most_duties), -1, np.int32)
        trace_pairings(self.network.nodes, layers, valued.values, valued.starts["node"][good], states[good], chains)
        chosen = np.unique(chains[chains >= 0]).astype(np.int64)
        numbered = np.where(chains >= 0, np.searchsorted(chosen, chains), -1).astype(np.int32)
        return self._columns(good, numbered, steps_of(chosen)), floors

    def _rolled_out(self, weights: Floats, duals: Floats, valued: Valued) -> Columns:
        """Return pairings of the pool's duties that share few legs. This overwrites the values."""
        network, duties, floors = self.network, self._pool.duties, self._floors(valued)[0]
        order = np.argsort(floors, kind="stable")[: np.count_nonzero(floors < -TOLERANCE)].astype(np.int32)
        costs = network.weight(weights, COST) * duties.costs
        rested = earliest_reports(network.graph, duties.firsts, duties.lasts, duties.flights)
        choices = Choices(*by_first_node(duties.firsts, network), duties.lasts, costs, duties.rows, rested)
        most = int(PARAMETERS.rollouts_per_row * self.problem.cover_rows) + 10
        chains, begun_by = np.empty((most, self._most_duties), np.int32), np.empty(most, np.int32)
        count = roll_out(network.nodes, choices, duals.copy(), valued, order, chains, begun_by)
        return self._columns(begun_by[:count], chains[:count], duties.steps)

    def _cheapest(self, weights: Floats, duals: Floats, effort: int, damping: float) -> tuple[Columns, Floats]:
        if not len(self.network.starts):
            return self.problem.no_columns(), np.empty(0)
        if damping and effort < THOROUGH and self._pool_turns:
            self._pool_turns -= 1
            valued = self._valued(weights, duals, self._priced(weights, duals, self._pool.duties))
            if len(columns := self._rolled_out(weights, duals, valued)):
                return columns, np.full(len(self.network.starts), -np.inf)
        duties, steps_of = self._duties(weights, duals)
        valued = self._valued(weights, duals, duties)
        floors = self._floors(valued)[0]
        if not damping or floors.min() >= -TOLERANCE:
            return self._best_of_each_start(valued, steps_of)
        chosen = np.zeros(len(duties.lasts), bool)
        chosen[valued.values.duty[valued.values.from_start < np.inf]] = True
        self._pool.add(steps_of(np.flatnonzero(chosen)))
        self._pool_turns = PARAMETERS.pool_pricings
        return self._rolled_out(weights, duals, valued), floors

    @staticmethod
    def _traced(duties: Duties, steps_of: StepsOf) -> tuple[Duties, Ints]:
        """Return the duties with no gaps between those of different nodes, and the steps of all."""
        offsets = duties.counts.cumsum(dtype=np.int32) - duties.counts
        numbers = beginning_with(duties, np.arange(len(offsets)))
        rising = np.sort(numbers)
        packed = Duties(offsets, duties.counts, duties.lasts[numbers], duties.costs[numbers], duties.flights[numbers])
        return packed, steps_of(rising)[np.searchsorted(rising, numbers)]

    def cheapest_lawful(self, weights: Floats, duals: Floats, starts: Ints, effort: int) -> tuple[Columns, Floats]:
        """Chain all duties where the search is thorough and they can be listed, and else the cheapest ones."""
        network = self.network
        assert network.law
        every = self.all_duties if effort >= THOROUGH and self.prices_duties_alone else None
        if every is None:
            duties, steps = self._traced(*self._duties(weights, duals))
        else:
            duties, steps = self._priced(weights, duals, every), every.steps
        firsts = np.ascontiguousarray(steps[:, 0] >> NODE)
        rested = earliest_reports(network.graph, firsts, duties.lasts, duties.flights)
        allowed = min(10 * effort, PARAMETERS.max_moves // (len(starts) + 1))
        chaining = Chaining(duties, steps, rested, self._most_duties, allowed)
        valued = self._valued(weights, duals, duties)
        found, floors = cheapest_lawful(network.nodes, network.law, chaining, valued, starts, -TOLERANCE)
        used = found[:, 0] >= 0
        columns = self._usable(network.columns(starts[used], found[used, : max(1, (found >= 0).any(axis=0).sum())]))
        return columns, np.full(len(starts), -np.inf) if every is None else floors

    @cached_property
    def all_duties(self) -> MeasuredDuties | None:
        """Every legal duty by first node, then last node, then flight time; or None if they are too many."""
        network, nodes = self.network, self.network.nodes
        queries = np.zeros(len(nodes), QUERY)
        queries["node"], queries["home"] = np.arange(len(nodes)), ANYWHERE
        queries["last_arrival"] = nodes["last_arrival"]
        free = self._prices(network.weights({}), np.zeros(self.problem.rows))
        steps, _, _ = self._search(free, queries, Goal(1.0, True, PARAMETERS.max_moves, 0.0), PARAMETERS.max_duties)
        if steps is None:
            return None
        duties = MeasuredDuties.of(network, np.ascontiguousarray(steps))
        return duties.only(np.lexsort((duties.flights, duties.lasts, duties.firsts)))

    def _listed(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        if not len(self.network.starts):
            return self.problem.no_columns()
        if (listed := self.all_duties) is None:
            return None
        duties = self._priced(weights, duals, listed)
        chains, begun_by = np.empty((most, self._most_duties), np.int32), np.empty(most, np.int32)
        count = list_pairings(
            self.network.graph, duties, self._valued(weights, duals, duties), float(threshold), chains, begun_by
        )
        if count == OUT_OF_ROOM:
            return None
        return self._columns(begun_by[:count], chains[:count], listed.steps)
