"""The cheapest duty between every first and last leg, by labels with dominance."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from acpp_xl.optimize.compiler import Floats, Ints, Records, kernel

if TYPE_CHECKING:
    from acpp_xl.pairing.network import Limits

# A label is a partial duty. Its cost is kept apart, being no integer.
_PARENT, _STEP, _LANDINGS, _FLIGHT, _CHANGES, _IN_TABLE, _NEXT = range(7)
_POOL = 512


@kernel
def _label_duties(
    nodes: Records, limits: Limits, latest_landing: Ints, gain: Floats, per_ride: float, per_idle: float,
    first: int, plain: bool, orderly: bool, labels: Ints, costs: Floats, arriving: Ints,
    pools: Ints, pool_costs: Floats, pool_sizes: Ints, endings: Ints,
) -> int:  # fmt: skip
    """List in `endings` the label of the cheapest duty from `first` to each last leg. Returns -1 if out of room.

    Each airport pools the undominated labels that wait there. That needs `plain` connections, on which neither
    tails nor the length of a sit bear; otherwise the pool is made anew for each departure. In an `orderly` duty
    table fewer landings are never worse.
    """
    last_arrival, flight_limit = nodes[first].last_arrival, nodes[first].flight_limit
    end = first
    while end < len(nodes) and nodes[end].departure < last_arrival:
        arriving[end] = -1
        pool_sizes[nodes[end].origin] = 0
        end += 1
    labels[0, :] = 0
    labels[0, _IN_TABLE] = 1
    made, ended = 1, 0
    for j in range(first, end):
        node = nodes[j]
        at = node.origin
        size = pool_sizes[at] if plain else 0
        # Flight time that the rest of the day cannot use up makes no difference.
        spare = flight_limit - (last_arrival - node.departure) * limits.flight_rate
        label = arriving[j]
        while label >= 0:
            this, label = label, labels[label, _NEXT]
            before = nodes[labels[this, _STEP] >> 2]
            changes = labels[this, _CHANGES]
            if not plain:
                if node.departure - before.arrival > limits.sit:
                    continue
                if node.next_departure < end:
                    labels[this, _NEXT], arriving[node.next_departure] = arriving[node.next_departure], this
                if node.tail != before.tail and min(node.tail, before.tail) >= 0:
                    changes += limits.changes < limits.steps
                    if changes > limits.changes or node.departure < before.ready + limits.change_time:
                        continue
            cost = costs[this] - per_idle * before.ready
            landings, flight, in_table = (
                labels[this, _LANDINGS],
                max(labels[this, _FLIGHT], spare),
                labels[this, _IN_TABLE],
            )
            kept, beaten = 0, False
            for p in range(size):
                other = pools[at, p, 0]
                other_landings, other_flight = labels[other, _LANDINGS], max(labels[other, _FLIGHT], spare)
                if orderly or (other_landings == landings and labels[other, _IN_TABLE] == in_table):
                    if pool_costs[at, p] <= cost and other_landings <= landings and other_flight <= flight:
                        beaten = pools[at, p, 1] <= changes
                        if beaten:
                            break
                    worse = pool_costs[at, p] >= cost and other_landings >= landings and other_flight >= flight
                    if worse and pools[at, p, 1] >= changes:
                        continue
                pools[at, kept, 0], pools[at, kept, 1], pool_costs[at, kept] = other, pools[at, p, 1], pool_costs[at, p]
                kept += 1
            if not beaten:
                if kept == pools.shape[1]:
                    return -1
                pools[at, kept, 0], pools[at, kept, 1], pool_costs[at, kept] = this, changes, cost
                size = kept + 1
        pool_sizes[at] = size
        if node.arrival > last_arrival:
            continue
        if j == first:
            pools[at, 0, 0], pools[at, 0, 1], pool_costs[at, 0] = 0, 0, -per_idle * node.departure
            size = 1
        if made + 2 * size > len(labels):
            return -1

        best = -1
        for p in range(size):
            parent = pools[at, p, 0]
            for ride in range(1 + limits.deadheads):
                cost = pool_costs[at, p] + per_idle * node.departure
                landings, flight, in_table = (
                    labels[parent, _LANDINGS],
                    labels[parent, _FLIGHT],
                    labels[parent, _IN_TABLE],
                )
                if ride:
                    cost += per_ride
                else:
                    cost, landings, flight = cost - gain[j], landings + node.landings, flight + node.flight
                    if cost == np.inf or landings > limits.landings or flight > flight_limit:
                        continue
                    in_table = node.arrival <= latest_landing[first, landings]
                    if orderly and not in_table:
                        continue
                costs[made] = cost
                labels[made, _PARENT], labels[made, _STEP], labels[made, _LANDINGS] = parent, 4 * j + ride, landings
                labels[made, _FLIGHT], labels[made, _CHANGES], labels[made, _IN_TABLE] = (
                    flight,
                    pools[at, p, 1],
                    in_table,
                )
                if node.first_onward < end:
                    labels[made, _NEXT], arriving[node.first_onward] = arriving[node.first_onward], made
                if in_table and (best < 0 or cost < costs[best]):
                    best = made
                made += 1
        if best >= 0:
            endings[ended] = best
            ended += 1
    return ended


@kernel
def cheapest_duties(
    nodes: Records, limits: Limits, latest_landing: Ints, gain: Floats, per_ride: float, per_idle: float,
    plain: bool, orderly: bool, room: int, lasts: Ints, duty_costs: Floats, steps: Ints,
) -> Ints:  # fmt: skip
    """Write the duties by first node, and return where each node's begin. Returns nothing if out of room."""
    count, airports = len(nodes), 0
    for j in range(count):
        airports = max(airports, nodes[j].origin + 1)
    labels, costs = np.empty((room * _POOL * 16, 7), np.int32), np.empty(room * _POOL * 16)
    pools, pool_costs = np.empty((airports, room * _POOL, 2), np.int32), np.empty((airports, room * _POOL))
    pool_sizes, arriving, endings = np.empty(airports, np.int32), np.empty(count, np.int32), np.empty(count, np.int32)
    first_duty, written = np.empty(count + 1, np.int32), 0
    for j in range(count):
        first_duty[j] = written
        if not limits.deadheads and gain[j] == -np.inf:
            continue
        ended = _label_duties(
            nodes, limits, latest_landing, gain, per_ride, per_idle, j, plain, orderly,
            labels, costs, arriving, pools, pool_costs, pool_sizes, endings,
        )  # fmt: skip
        if ended < 0 or written + ended > len(lasts):
            return first_duty[:0]
        for e in range(ended):
            label, size = endings[e], 0
            lasts[written], duty_costs[written] = labels[label, _STEP] >> 2, costs[label]
            while label:
                label, size = labels[label, _PARENT], size + 1
            label = endings[e]
            for k in range(steps.shape[1] - 1, -1, -1):
                steps[written, k] = labels[label, _STEP] if k < size else -1
                label = labels[label, _PARENT] if k < size else label
            written += 1
    first_duty[count] = written
    return first_duty
