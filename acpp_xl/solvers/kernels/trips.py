"""Search for pairings with overnights: labels within a duty, and a backward pass over duties and rests."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from acpp_xl.solvers.kernels.compiler import Flags, Floats, Ints, Records, kernel

if TYPE_CHECKING:
    from acpp_xl.solvers.network import Limits

# A label is a partial duty. Its cost is kept apart, being no integer.
_PARENT, _STEP, _LANDINGS, _FLIGHT, _CHANGES, _IN_TABLE, _NEXT = range(7)
_HOME = -1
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
def value_trips(
    nodes: Records, limits: Limits, latest_landing: Ints, bases: Ints, gain: Floats, days_price: Floats,
    per_night: float, per_ride: float, per_idle: float, plain: bool, orderly: bool, slack: int, room: int,
) -> tuple[bool, Floats, Floats, Ints, Ints]:  # fmt: skip
    """The cheapest way to finish a pairing from each node, in each state.

    A state is a base and the days left after the node's own, plus `slack` for clocks that run a day back.
    `days_price` sums, by base, the price of all days before each. Returns whether `room` sufficed; the cost from the
    start of a duty and from its end; the best duty's steps; and the node that follows the rest, or -1 for home.
    """
    count, spans = len(nodes), limits.days + 2 * slack
    states = len(bases) * spans
    from_start, from_end = np.full((count, states), np.inf), np.full((count, states), np.inf)
    duties = np.empty((count, states, limits.steps + 1), np.int32)
    follower = np.full((count, states), _HOME, np.int32)
    # The best of an airport's departures from each on, with a night charged for every day since day 0.
    onward, onward_node = np.full((count, states), np.inf), np.zeros((count, states), np.int32)
    longest_report = airports = 0
    for j in range(count):
        longest_report = max(longest_report, nodes[j].departure - nodes[j].report)
        airports = max(airports, nodes[j].origin + 1)
    labels, costs = np.empty((room * _POOL * 16, 7), np.int32), np.empty(room * _POOL * 16)
    pools, pool_costs = np.empty((airports, room * _POOL, 2), np.int32), np.empty((airports, room * _POOL))
    pool_sizes, arriving, endings = np.zeros(airports, np.int32), np.empty(count, np.int32), np.empty(count, np.int32)
    chosen = np.empty(states, np.int32)

    for j in range(count - 1, -1, -1):
        node = nodes[j]
        g = node.first_rested
        while g < count and nodes[g].day - node.day < spans:
            gone, nights = nodes[g].day - node.day, nodes[g].day - node.arrival_day
            # From here on every departure is rested enough and costs a night a day.
            settled = nights >= 1 and nodes[g].departure >= node.arrival + limits.rest + longest_report
            if nodes[g].report >= node.arrival + limits.rest:
                for b in range(len(bases)):
                    for state in range(b * spans + max(gone, 0), (b + 1) * spans + min(gone, 0)):
                        if settled:
                            cost, after = (
                                onward[g, state - gone] - per_night * node.arrival_day,
                                onward_node[g, state - gone],
                            )
                        else:
                            cost, after = from_start[g, state - gone] + per_night * max(1, nights), np.int32(g)
                        if cost < from_end[j, state]:
                            from_end[j, state], follower[j, state] = cost, after
            g = count if settled else nodes[g].next_departure
        for b in range(len(bases)):
            if bases[b] == node.destination:
                from_end[j, b * spans : b * spans + slack] = np.inf
                from_end[j, b * spans + slack : (b + 1) * spans] = days_price[b, node.day + 1]
                follower[j, b * spans : (b + 1) * spans] = _HOME

        ended = 0
        if limits.deadheads or gain[j] > -np.inf:
            ended = _label_duties(
                nodes, limits, latest_landing, gain, per_ride, per_idle, j, plain, orderly,
                labels, costs, arriving, pools, pool_costs, pool_sizes, endings,
            )  # fmt: skip
        if ended < 0:
            return False, from_start, from_end, duties, follower
        for e in range(ended):
            label = endings[e]
            last = labels[label, _STEP] >> 2
            gone = nodes[last].day - node.day
            for b in range(len(bases)):
                for state in range(b * spans + max(gone, 0), (b + 1) * spans + min(gone, 0)):
                    cost = costs[label] + from_end[last, state - gone]
                    if cost < from_start[j, state]:
                        from_start[j, state], chosen[state] = cost, label
        later = node.next_departure
        gone = nodes[later].day - node.day if later < count else spans
        for state in range(states):
            onward[j, state], onward_node[j, state] = from_start[j, state] + per_night * node.day, j
            if 0 <= state % spans - gone < spans and onward[later, state - gone] < onward[j, state]:
                onward[j, state], onward_node[j, state] = onward[later, state - gone], onward_node[later, state - gone]
            if from_start[j, state] < np.inf:
                size, label = 0, chosen[state]
                while label:
                    size += 1
                    duties[j, state, size], label = labels[label, _STEP], labels[label, _PARENT]
                duties[j, state, 0] = size  # then the steps, last first
    return True, from_start, from_end, duties, follower


@kernel
def trace_trips(nodes: Records, duties: Ints, follower: Ints, firsts: Ints, states: Ints, width: int) -> Ints:
    """The steps of the cheapest pairing from each of these first nodes and states."""
    found = np.full((len(firsts), width), -1, np.int32)
    for c in range(len(firsts)):
        j, state, size = firsts[c], states[c], 0
        while j != _HOME:
            opening = size
            for k in range(duties[j, state, 0], 0, -1):
                found[c, size] = duties[j, state, k]
                size += 1
            found[c, opening] += 2 * (opening > 0)
            last = found[c, size - 1] >> 2
            state -= nodes[last].day - nodes[j].day
            j = follower[last, state]
            state -= nodes[j].day - nodes[last].day
    return found


@kernel
def list_trips(
    nodes: Records, limits: Limits, opens: Flags, duties: Ints, duty_costs: Floats, first_duty: Ints, lasts: Ints,
    base: int, from_start: Floats, from_end: Floats, days_price: Floats, opening: float, per_night: float,
    slack: int, threshold: float, found: Ints,
) -> int:  # fmt: skip
    """Write into `found` every pairing of one base that costs less than the threshold. Returns -1 if out of room.

    `duties` lists all duties by first node, those of node j from `first_duty[j]`. The value tables are this base's.
    """
    count, spans, written = len(nodes), from_start.shape[1], 0
    depths = found.shape[1] + 1
    starts, cursor, costs = np.empty(depths, np.int32), np.empty(depths, np.int32), np.empty(depths)
    for first in range(count):
        if not opens[first] or nodes[first].origin != base:
            continue
        final = nodes[first].day + limits.days - 1 + slack
        depth, starts[0], cursor[0], costs[0] = 0, first, first_duty[first], opening - days_price[nodes[first].day]
        while depth >= 0:
            j = starts[depth]
            if j == count:
                depth -= 1
                continue
            cost, possible = costs[depth], 0 <= final - nodes[j].day < spans
            if depth:
                before = nodes[lasts[cursor[depth - 1] - 1]]
                cost += per_night * max(1, nodes[j].day - before.arrival_day)
                possible = possible and nodes[j].report >= before.arrival + limits.rest
            duty = cursor[depth]
            if not possible or duty == first_duty[j + 1] or cost + from_start[j, final - nodes[j].day] >= threshold:
                starts[depth] = nodes[j].next_departure if depth else count
                cursor[depth] = first_duty[starts[depth]]
                continue
            cursor[depth] += 1
            last = lasts[duty]
            cost += duty_costs[duty]
            if not 0 <= final - nodes[last].day < spans or cost + from_end[last, final - nodes[last].day] >= threshold:
                continue
            if nodes[last].destination != base:
                depth += 1
                starts[depth], costs[depth] = nodes[last].first_rested, cost
                cursor[depth] = first_duty[starts[depth]]
                continue
            if written == len(found):
                return -1
            size = 0
            found[written, :] = -1
            for level in range(depth + 1):
                for k, step in enumerate(duties[cursor[level] - 1]):
                    if step >= 0:
                        found[written, size] = step + 2 * (level > 0 and k == 0)
                        size += 1
            written += 1
    return written
