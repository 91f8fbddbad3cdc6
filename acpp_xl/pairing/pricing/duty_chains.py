"""Chain duties and rests into pairings with overnights."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from acpp_xl.optimize.compiler import Flags, Floats, Ints, Records, kernel

if TYPE_CHECKING:
    from acpp_xl.pairing.network import Limits

_HOME = -1


@kernel
def value_trips(
    nodes: Records, limits: Limits, bases: Ints, first_duty: Ints, lasts: Ints, duty_costs: Floats,
    days_price: Floats, per_night: float, slack: int,
) -> tuple[Floats, Floats, Ints, Ints]:  # fmt: skip
    """The cheapest way to finish a pairing from each node, in each state. Node j's duties begin at `first_duty[j]`.

    A state is the days left after the node's own, plus `slack` for clocks that run a day back, and then a base.
    `days_price` sums, by base, the price of all days before each. Returns the cost from the start of a duty and from
    its end; the best duty; and the node that follows the rest, or -1 for home.
    """
    count, homes = len(nodes), len(bases)
    states = (limits.days + 2 * slack) * homes
    from_start, from_end = np.full((count, states), np.inf), np.full((count, states), np.inf)
    chosen, follower = np.empty((count, states), np.int32), np.empty((count, states), np.int32)
    # The best of an airport's departures from each on, with a night charged for every day since day 0.
    onward, onward_node = np.empty((count, states)), np.empty((count, states), np.int32)
    longest_report = 0
    for j in range(count):
        longest_report = max(longest_report, nodes[j].departure - nodes[j].report)

    for j in range(count - 1, -1, -1):
        node = nodes[j]
        g = node.first_rested
        while g < count:
            gone, nights = (nodes[g].day - node.day) * homes, nodes[g].day - node.arrival_day
            # From here on every departure is rested enough and costs a night a day.
            settled = nights >= 1 and nodes[g].departure >= node.arrival + limits.rest + longest_report and not slack
            if nodes[g].report >= node.arrival + limits.rest:
                for state in range(max(gone, 0), states + min(gone, 0)):
                    if settled:
                        cost, after = (
                            onward[g, state - gone] - per_night * node.arrival_day,
                            onward_node[g, state - gone],
                        )
                    else:
                        cost, after = from_start[g, state - gone] + per_night * max(1, nights), np.int32(g)
                    if cost < from_end[j, state]:
                        from_end[j, state], follower[j, state] = cost, after
            g = count if settled or gone >= states else nodes[g].next_departure
        for b in range(homes):
            if bases[b] == node.destination:
                for state in range(b, states, homes):
                    from_end[j, state] = days_price[b, node.day + 1] if state >= slack * homes else np.inf
                    follower[j, state] = _HOME

        for duty in range(first_duty[j], first_duty[j + 1]):
            last = lasts[duty]
            gone = (nodes[last].day - node.day) * homes
            for state in range(max(gone, 0), states + min(gone, 0)):
                cost = duty_costs[duty] + from_end[last, state - gone]
                if cost < from_start[j, state]:
                    from_start[j, state], chosen[j, state] = cost, duty
        later = node.next_departure
        gone = (nodes[later].day - node.day) * homes if later < count else states
        for state in range(states):
            onward[j, state], onward_node[j, state] = from_start[j, state] + per_night * node.day, j
            if 0 <= state - gone < states and onward[later, state - gone] < onward[j, state]:
                onward[j, state], onward_node[j, state] = onward[later, state - gone], onward_node[later, state - gone]
    return from_start, from_end, chosen, follower


@kernel
def trace_trips(
    nodes: Records, homes: int, duties: Ints, chosen: Ints, follower: Ints, firsts: Ints, states: Ints, found: Ints
) -> int:
    """Write the steps of the cheapest pairing from each of these first nodes and states. Returns the most steps."""
    widest = 1
    for c in range(len(firsts)):
        j, state, size, last = firsts[c], states[c], 0, 0
        while j != _HOME:
            for k, step in enumerate(duties[chosen[j, state]]):
                if step >= 0:
                    found[c, size], last = step + 2 * (size > 0 and k == 0), step >> 2
                    size += 1
            state -= (nodes[last].day - nodes[j].day) * homes
            j = follower[last, state]
            state -= (nodes[j].day - nodes[last].day) * homes
        widest = max(widest, size)
    return widest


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
