"""Find the pairings that are worth adding to the master problem, given its duals."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from acpp_xl.optimize.columns import CREWS, DEADHEADS, IDLE, Columns
from acpp_xl.optimize.compiler import Floats, Ints
from acpp_xl.pairing.network import UNLIMITED, Network
from acpp_xl.pairing.pricing.duty_search import search_duties

TOLERANCE = 1e-6
# Moves of the depth-first search, for each first leg and for a whole call, which cannot be interrupted.
QUICK, THOROUGH = 2_000, 2_000_000
_MOST_MOVES = 50_000_000


class Pricer(ABC):
    """A dual of minus infinity closes its row: no pairing that meets it is found."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._rows = network.nodes["row"].astype(np.intp)

    @staticmethod
    def of(network: Network) -> Pricer:
        from acpp_xl.pairing.pricing.overnight import TripPricer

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
        gains: Floats = np.append(duals, -np.inf)[self._rows]
        return gains

    def _least_sum(self, floors: Floats) -> float:
        """A leg is flown first by one pairing at most, but any number of them may begin by riding it."""
        if self.network.limits.deadheads:
            return float(floors.min(initial=0)) * self.network.leg_rows
        return float(np.minimum(floors, 0).sum())

    def _search(
        self, starts: Ints, gains: Floats, opening: Floats, per_ride: float, per_idle: float, threshold: float,
        *, most: int | None = None, effort: int = _MOST_MOVES, damping: float = 0,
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
        super().__init__(network)
        self._cap_rows = network.cap_rows[self._starts[:, 1], 0]

    def _opening(self, weights: Floats, duals: Floats) -> Floats:
        opening: Floats = weights[CREWS] - np.append(duals, 0)[self._cap_rows]
        return opening

    def price(
        self, weights: Floats, duals: Floats, effort: int = THOROUGH, damping: float = 0
    ) -> tuple[Columns, float]:
        steps, floors = self._search(
            self._starts, self._gains(duals), self._opening(weights, duals), weights[DEADHEADS], weights[IDLE],
            -TOLERANCE, effort=min(effort, _MOST_MOVES // (len(self._starts) + 1)), damping=damping,
        )  # fmt: skip
        assert steps is not None
        return Columns.of(self.network, steps), -np.inf if damping and len(steps) else self._least_sum(floors)

    def list_below(self, weights: Floats, duals: Floats, threshold: float, most: int) -> Columns | None:
        steps, _ = self._search(
            self._starts, self._gains(duals), self._opening(weights, duals), weights[DEADHEADS], weights[IDLE],
            threshold, most=most,
        )  # fmt: skip
        return None if steps is None else Columns.of(self.network, steps)
