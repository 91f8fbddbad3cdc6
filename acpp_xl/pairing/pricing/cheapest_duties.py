"""The cheapest duty between every first and last node, by the quickest exact method, and a pool of those chosen.

Chaining only the pool's duties is a pricing that costs a fraction of a full one.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.compiler import Flags, Floats, Ints, cores
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.pairing.network import scoring
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.network.graph import UNLIMITED, Graph, Prices
from acpp_xl.pairing.pricing.duty_chains import Duties
from acpp_xl.pairing.pricing.duty_labels import OUT_OF_ROOM, DutyList, Shortcuts, cheapest_by_labels
from acpp_xl.pairing.pricing.duty_recursion import cheapest_by_table, trace_by_table

StepsOf = Callable[[NDArray[np.int64]], Ints]  # from the rising numbers of some duties to their steps


class CheapestDuties:
    """Prices duties, by dynamic programming where that is exact and pays, and elsewhere by labelling."""

    def __init__(self, graph: Graph, *, paid: bool) -> None:
        self._graph, nodes, limits = graph, graph.nodes, graph.limits
        orderly = (np.diff(graph.latest_landing) <= 0).all() and (np.diff(graph.most_flight) <= 0).all()
        plain = limits.sit == UNLIMITED and nodes["tail"].max(initial=-1) < 0 and not len(graph.breaks)
        self._shortcuts = Shortcuts(bool(plain), bool(orderly))
        everyone = np.arange(len(nodes), dtype=np.int32)
        self._windows = np.maximum(np.searchsorted(nodes["departure"], nodes["last_arrival"]) - everyone, 0)
        self._threads = min(cores(), 4) if self._windows.sum() > PARAMETERS.min_visits_for_threads else 1
        self._room, self._labelled = 1, 32 * len(nodes)
        self._tabled = np.zeros(len(nodes), bool)
        self._offsets = np.zeros(len(nodes), np.int32)
        self._table_room = 0
        if self._shortcuts.plain and orderly and len(graph.rest_bands) == 1 and not paid:
            self._choose_table(everyone)

    def _choose_table(self, everyone: Ints) -> None:
        """Use the table for the first nodes from which no duty can have too much flight time, if many are reached."""
        graph, nodes = self._graph, self._graph.nodes
        most_flight = Prices(
            np.where(nodes["row"] >= 0, nodes["flight"], -np.inf), np.where(nodes["rideable"], 0, np.inf), 0.0
        )
        # In batches, so that a sparse network's windows never take room all at once.
        for firsts in np.array_split(everyone, 1 + int(self._windows.sum()) // 2_000_000):
            offsets, counts = np.zeros(len(nodes), np.int32), np.zeros(len(nodes), np.int32)
            offsets[firsts] = np.cumsum(self._windows[firsts]) - self._windows[firsts]
            room = int(self._windows[firsts].sum()) + 1
            costs = np.zeros(room)
            self._each_share(
                partial(cheapest_by_table, graph, most_flight), firsts, offsets, counts, np.empty(room, np.int32), costs
            )
            within = -np.minimum.reduceat(costs, offsets[firsts]) <= graph.most_flight[firsts].min(axis=1)
            self._tabled[firsts] = within & (
                counts[firsts]
                >= np.maximum(PARAMETERS.table_density * self._windows[firsts], PARAMETERS.table_min_nodes)
            )
            self._offsets[firsts] = np.where(self._tabled[firsts], counts[firsts], 0)
        self._table_room = int(self._offsets.sum())
        self._offsets = (np.cumsum(self._offsets) - self._offsets).astype(np.int32)

    def _side_by_side(self, jobs: list[Callable[[], object]]) -> list[object]:
        if len(jobs) == 1:
            return [jobs[0]()]
        with ThreadPoolExecutor(len(jobs) - 1) as pool:
            others = [pool.submit(job) for job in jobs[1:]]
            return [jobs[0](), *(other.result() for other in others)]

    def _each_share(self, kernel: Callable[..., None], firsts: Ints, *arrays: object) -> None:
        self._side_by_side([partial(kernel, share, *arrays) for share in np.array_split(firsts, self._threads)])

    def price(self, prices: Prices) -> tuple[Duties, StepsOf]:
        """Return the cheapest duties, and a function that traces the steps of chosen ones."""
        graph, start = self._graph, self._table_room
        shares = np.array_split(np.flatnonzero(~self._tabled).astype(np.int32), self._threads)
        while True:
            each = self._labelled // self._threads + 1
            room, counts = start + each * self._threads, np.zeros(len(graph.nodes), np.int32)
            lasts, costs, flights = np.empty(room, np.int32), np.empty(room), np.zeros(room, np.int32)
            steps, credits = (
                np.empty((room - start, graph.limits.steps), np.int32),
                np.zeros(room * bool(prices.credit)),
            )
            found, jobs = [np.empty(len(share), np.int32) for share in shares], list[Callable[[], object]]()
            for k, share in enumerate(shares):
                own = slice(start + k * each, start + (k + 1) * each)
                into = DutyList(lasts[own], costs[own], flights[own], credits[own], steps[k * each : (k + 1) * each])
                jobs.append(
                    partial(cheapest_by_labels, graph, prices, share, self._shortcuts, self._room, into, found[k])
                )
            if OUT_OF_ROOM not in self._side_by_side(jobs):
                break
            self._room, self._labelled = 2 * self._room, 2 * self._labelled
        offsets = self._offsets.copy()
        for k, share in enumerate(shares):
            counts[share], offsets[share] = found[k], start + k * each + np.cumsum(found[k]) - found[k]
        if len(tabled := np.flatnonzero(self._tabled).astype(np.int32)):
            self._each_share(partial(cheapest_by_table, graph, prices), tabled, offsets, counts, lasts, costs)

        def steps_of(chosen: NDArray[np.int64]) -> Ints:
            traced = chosen[chosen < start]
            firsts = tabled[np.searchsorted(offsets[tabled], traced, "right") - 1]
            own_steps = np.concatenate(
                [np.empty((len(traced), steps.shape[1]), np.int32), steps[chosen[len(traced) :] - start]]
            )
            if len(traced):
                cuts = np.linspace(0, len(traced), self._threads + 1).astype(int)
                parts = [slice(*ends) for ends in pairwise(cuts)]
                self._side_by_side(
                    [partial(trace_by_table, graph, prices, firsts[p], lasts[traced[p]], own_steps[p]) for p in parts]
                )
            return own_steps

        return Duties(offsets, counts, lasts, costs, flights, credits), steps_of


class MeasuredDuties(NamedTuple):
    """Duties as parallel arrays, in the order of their first nodes."""

    steps: Ints
    rows: Ints  # of the legs flown, padded with -1
    firsts: Ints
    lasts: Ints
    flights: Ints  # flight time
    costs: Floats  # of rides, sits and credit
    credits: Floats
    keys: np.ndarray

    @classmethod
    def of(cls, network: Network, steps: Ints) -> MeasuredDuties:
        """Measure the duties that have these coded steps."""
        return cls(steps, *scoring.measure_duties(network.nodes, network.tariff, steps))

    def followed_by(self, others: MeasuredDuties) -> MeasuredDuties:
        """Return these duties and then the others."""
        return MeasuredDuties._make(np.concatenate([getattr(self, f), getattr(others, f)]) for f in self._fields)

    def only(self, which: np.ndarray) -> MeasuredDuties:
        """Return the selected duties."""
        return MeasuredDuties(*(array[which] for array in self))


def by_first_node(firsts: Ints, network: Network) -> tuple[Ints, Ints]:
    """Return the offset and count of each node's duties, given the duties' rising first nodes."""
    counts = np.bincount(firsts, minlength=len(network.nodes)).astype(np.int32)
    return counts.cumsum(dtype=np.int32) - counts, counts


def beginning_with(duties: Duties, nodes: NDArray[np.intp]) -> NDArray[np.int64]:
    """Return the numbers of the duties that begin with these nodes, node by node."""
    counts = duties.counts[nodes]
    gaps = duties.offsets[nodes] - (counts.cumsum() - counts)
    numbers: NDArray[np.int64] = np.repeat(gaps, counts) + np.arange(counts.sum())
    return numbers


class DutyPool:
    """The duties that recent pricings have chosen."""

    def __init__(self, network: Network) -> None:
        self._network, self._ages = network, np.empty(0, np.int64)
        self.duties = MeasuredDuties.of(network, np.empty((0, network.limits.steps), np.int32))

    def add(self, steps: Ints) -> None:
        """Take in the duties that a full pricing has chosen, and forget those not chosen for a while."""
        new, recent = MeasuredDuties.of(self._network, steps), np.flatnonzero(self._ages < PARAMETERS.pool_memory)
        both = new.followed_by(self.duties.only(recent))
        ages = np.concatenate([np.zeros(len(steps), np.int64), self._ages[recent] + 1])
        # The first node leads the sort key, and the rest of it tells duties apart.
        _, order = np.unique((both.firsts.astype(np.int64) << 40) + (both.keys >> 24 & (2**40 - 1)), return_index=True)
        self.duties, self._ages = both.only(order), ages[order]

    def keep(self, which: Flags) -> None:
        """Forget all duties but these."""
        self.duties, self._ages = self.duties.only(which), self._ages[which]
