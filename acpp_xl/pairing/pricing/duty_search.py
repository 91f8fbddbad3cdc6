"""Search for duties by reduced cost: a backward bound, then depth first under the exact rules."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from acpp_xl.optimize.compiler import Floats, Ints, Records, kernel

if TYPE_CHECKING:
    from acpp_xl.pairing.network import Limits

ANYWHERE = -1
_TIE = 1e-9


@kernel
def _bound_completions(
    nodes: Records, limits: Limits, gain: Floats, per_ride: float, per_idle: float,
    first: int, home: int, last_arrival: int, after: Floats, waiting: Floats,
) -> int:  # fmt: skip
    """The cheapest way home by landings left, under the limits on landings and duty time alone.

    `after` is for a crew that has just landed from a leg. `waiting` is for one that may take that departure or a
    later one, with idle time counted from minute 0. Returns the first node that departs too late.
    """
    end = first
    while end < len(nodes) and nodes[end].departure < last_arrival:
        end += 1
    width = limits.landings + 1
    for left in range(width):
        waiting[end, left] = np.inf
    for j in range(end - 1, first - 1, -1):
        node = nodes[j]
        onward, later = min(node.first_onward, end), min(node.next_departure, end)
        at_home = node.destination == home or home < 0
        stop = 0.0 if at_home and node.arrival <= last_arrival else np.inf
        ready, board = per_idle * node.ready, per_idle * node.departure
        for left in range(width):
            after[j, left] = min(stop, waiting[onward, left] - ready)
            waiting[j, left] = waiting[later, left]
        flown = board - gain[j]
        for left in range(node.landings, width):
            waiting[j, left] = min(waiting[j, left], flown + after[j, left - node.landings])
        if limits.deadheads:
            for left in range(width):
                waiting[j, left] = min(waiting[j, left], board + per_ride + after[j, left])
    return end


@kernel
def search_duties(
    nodes: Records, limits: Limits, latest_landing: Ints, starts: Ints, gain: Floats, opening: Floats,
    per_ride: float, per_idle: float, threshold: float, list_all: bool, effort: int, damping: float, found: Ints,
) -> tuple[int, Floats]:  # fmt: skip
    """Write into `found` each start's cheapest duty below the threshold or, with `list_all`, every such duty.

    A row of `starts` is (first node, airport to end at, latest arrival there); rows that agree in the last two are
    adjacent and share their bounds. A duty costs its start's `opening`, plus rides and idle time, less the `gain` of
    each leg flown. `damping` takes that share of a duty's profit off its legs' gains, so that the next one differs.
    A start gets at most `effort` moves; with `list_all` that is for all starts together.

    Returns the number found (-1 if a listing ran out of room or effort) and a lower bound for each start.
    """
    count, depths, width = len(nodes), limits.steps + 1, limits.landings + 1
    after, waiting = np.empty((count + 1, width)), np.empty((count + 1, width))
    # The cheapest arrival yet at each node and landings left, to skip dominated paths.
    seen_in = np.zeros((count, width), np.int32)
    seen = np.empty((count, width, 3))
    cursor, path = np.empty(depths, np.int32), np.empty(depths, np.int32)
    costs = np.empty(depths)
    used = np.empty((depths, 4), np.int32)  # landings left, flight time, aircraft changes, last landing
    floors = np.empty(len(starts))
    written = end = visit = moves = 0

    for s in range(len(starts)):
        first, home, last_arrival = starts[s, 0], starts[s, 1], starts[s, 2]
        if s == 0 or home != starts[s - 1, 1] or last_arrival != starts[s - 1, 2]:
            end = _bound_completions(nodes, limits, gain, per_ride, per_idle, first, home, last_arrival, after, waiting)
        floor = np.inf
        if first < end and nodes[first].landings < width:
            floor = opening[s] - gain[first] + after[first, width - 1 - nodes[first].landings]
        if first < end and limits.deadheads:
            floor = min(floor, opening[s] + per_ride + after[first, width - 1])
        floors[s] = floor
        if floor >= threshold:
            continue

        best, has_duty = threshold, False
        if not list_all:
            moves = 0
        # The bound is usually met, so the first pass looks for nothing worse.
        for attempt in range(1 if list_all else 0, 2):
            best = threshold if attempt else min(threshold, floor + 1e-6)
            visit += 1
            depth, cursor[0], costs[0] = 0, 2 * first, opening[s]
            used[0, 0], used[0, 1], used[0, 2], used[0, 3] = width - 1, 0, 0, 0
            while depth >= 0 and moves < effort:
                j, ride = cursor[depth] >> 1, cursor[depth] & 1
                if j >= end:
                    depth -= 1
                    continue
                node = nodes[j]
                cost, left, flight = costs[depth], used[depth, 0], used[depth, 1]
                changes, landed = used[depth, 2], used[depth, 3]
                moves += 1
                if limits.deadheads and not ride:
                    cursor[depth] += 1
                else:
                    cursor[depth] = 2 * (node.next_departure if depth else end)
                if depth:
                    before = nodes[path[depth - 1] >> 2]
                    cost -= per_idle * before.ready
                    if cost + waiting[j, left] >= best or node.departure - before.arrival > limits.sit:
                        depth -= 1
                        continue
                    cost += per_idle * node.departure
                    if node.tail != before.tail and min(node.tail, before.tail) >= 0:
                        changes += 1
                        if changes > limits.changes or node.departure < before.ready + limits.change_time:
                            continue
                if ride:
                    cost += per_ride
                else:
                    cost, left, flight, landed = (
                        cost - gain[j],
                        left - node.landings,
                        flight + node.flight,
                        node.arrival,
                    )
                    if left < 0 or flight > nodes[first].flight_limit:
                        continue
                if cost + after[j, left] >= best:
                    continue
                if not list_all and not ride:
                    known = seen_in[j, left] == visit
                    if (
                        known
                        and seen[j, left, 0] <= cost
                        and seen[j, left, 1] <= flight
                        and seen[j, left, 2] <= changes
                    ):
                        continue
                    seen_in[j, left] = visit
                    seen[j, left, 0], seen[j, left, 1], seen[j, left, 2] = cost, flight, changes
                path[depth] = 4 * j + ride

                ends = home == ANYWHERE or (node.destination == home and left < width - 1)
                on_time = node.arrival <= last_arrival and landed <= latest_landing[first, width - 1 - left]
                if ends and on_time and cost < best:
                    if written == len(found):
                        return -1, floors
                    for k in range(found.shape[1]):
                        found[written, k] = path[k] if k <= depth else -1
                    if list_all:
                        written += 1
                    else:
                        best, has_duty = cost - _TIE, True
                        if attempt == 0:
                            break
                if depth + 1 < limits.steps:
                    depth += 1
                    cursor[depth], costs[depth] = 2 * node.first_onward, cost
                    used[depth, 0], used[depth, 1], used[depth, 2], used[depth, 3] = left, flight, changes, landed
            if has_duty:
                break
        if moves >= effort and list_all:
            return -1, floors
        if moves < effort and attempt:
            floors[s] = best
        if has_duty:
            if damping:
                flown = 0
                for step in found[written]:
                    flown += step >= 0 and not step & 1
                for step in found[written]:
                    if step >= 0 and not step & 1:
                        gain[step >> 2] += damping * best / flown
            written += 1
    return written, floors
