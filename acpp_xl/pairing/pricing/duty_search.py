"""Search for duties by reduced cost: a backward bound, then depth first under the exact rules."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from acpp_xl.optimize.compiler import Floats, Ints, Records, inlined, kernel, subroutine
from acpp_xl.pairing.graph import NODE, RIDE, Graph, Limits, Prices
from acpp_xl.pairing.task import UNDER_WAY

ANYWHERE = -1
OUT_OF_ROOM = -1
_TIE = 1e-9

# Where duties begin and must end. Queries that agree in `home` and `last_arrival` are adjacent, and share their bounds.
QUERY = np.dtype(
    [("node", np.int32), ("home", np.int32), ("last_arrival", np.int32), ("opening", np.float64)], align=True
)
# A partial duty. `step` is its last one, and `cursor` the next to try after it.
_PARTIAL = np.dtype(
    [
        ("cost", np.float64),
        *((name, np.int32) for name in ("step", "cursor", "landings_left", "flight", "changes", "landed")),
    ]
)
# The latest partial duty to fly a node with so many landings left, and the search in which it did.
_VISIT = np.dtype([("cost", np.float64), *((name, np.int32) for name in ("search", "flight", "changes"))], align=True)


class Goal(NamedTuple):
    threshold: float  # only duties that cost less are wanted
    list_all: bool  # every such duty, and not each query's cheapest
    effort: int  # the most moves for each query or, in a listing, for all together
    damping: float  # the share of a found duty's profit to take off its legs' gains, so that the next one differs


class _Tables(NamedTuple):
    """By node and landings left."""

    after: Floats  # a lower bound on the cost of getting home after this node
    waiting: Floats  # the same from this departure or a later one, with idle time counted from minute 0
    visits: Records
    stack: Records  # by depth


@subroutine
def _bound_ways_home(graph: Graph, prices: Prices, query: Any, tables: _Tables) -> int:
    """Fill `after` and `waiting` under the limits on landings and duty time alone. Returns the first node too late."""
    nodes, after, waiting, width = graph.nodes, tables.after, tables.waiting, graph.limits.landings + 1
    end = int(query.node)
    while end < len(nodes) and nodes[end].departure < query.last_arrival:
        end += 1
    for left in range(width):
        waiting[end, left] = np.inf
    for j in range(end - 1, query.node - 1, -1):
        node = nodes[j]
        onward, later = min(node.first_onward, end), min(node.next_departure, end)
        at_home = node.destination == query.home or query.home == ANYWHERE
        stop = 0.0 if at_home and node.arrival <= query.last_arrival else np.inf
        ready, board = prices.idle * node.ready, prices.idle * node.departure
        flown, ridden = board - prices.gain[j], board + prices.ride[j]
        for left in range(width):
            after[j, left] = min(stop, waiting[onward, left] - ready)
            waiting[j, left] = min(waiting[later, left], ridden + after[j, left])
        for left in range(node.landings, width):
            waiting[j, left] = min(waiting[j, left], flown + after[j, left - node.landings])
    return end


@inlined
def _extend(partial: Any, longer: Any, before: Any, node: Any, flies: bool, limits: Limits) -> bool:
    """Set the resources of `longer`, which takes the node after `before`. Returns whether the connection is legal."""
    longer.landings_left, longer.flight = partial.landings_left, partial.flight
    longer.changes, longer.landed = partial.changes + node.changes, partial.landed
    if flies:
        longer.landings_left -= node.landings
        longer.flight += node.flight
        longer.landed = node.last_landing
    if partial.step >= 0 and node.tail != before.tail and min(node.tail, before.tail) >= 0:
        longer.changes += 1
        return bool(longer.changes <= limits.changes and node.departure >= before.ready + limits.change_time)
    return True


@inlined
def _dominated(visit: Any, partial: Any, search: int) -> bool:
    """Whether a partial duty that is no worse has been here. If not, this one is remembered."""
    no_worse = visit.cost <= partial.cost and visit.flight <= partial.flight and visit.changes <= partial.changes
    if visit.search == search and no_worse:
        return True
    visit.search, visit.cost, visit.flight, visit.changes = search, partial.cost, partial.flight, partial.changes
    return False


@subroutine
def _depth_first(
    graph: Graph, prices: Prices, query: Any, end: int, goal: Goal, first_will_do: bool, search: int,
    tables: _Tables, found: Ints,
) -> tuple[int, float, int]:  # fmt: skip
    """Write a query's duties into `found`. Returns their number or OUT_OF_ROOM, the least cost, and the moves made."""
    nodes, limits, (after, waiting, visits, stack) = graph.nodes, graph.limits, tables
    first, best, written, moves, depth = query.node, goal.threshold, 0, 0, 0
    root = stack[0]
    root.cost, root.step, root.cursor, root.landings_left = query.opening, -1, first << NODE, limits.landings
    root.flight = root.changes = root.landed = 0
    must_fly = query.home != ANYWHERE and nodes[first].kind != UNDER_WAY
    while depth >= 0 and moves < goal.effort:
        partial, longer = stack[depth], stack[depth + 1]
        step, j = partial.cursor, partial.cursor >> NODE
        if j >= end:
            depth -= 1
            continue
        node, before, flies = nodes[j], nodes[max(partial.step, 0) >> NODE], not step & RIDE
        partial.cursor = step | RIDE if flies and node.rideable else (node.next_departure if depth else end) << NODE
        moves += 1
        cost = partial.cost
        if depth:
            cost -= prices.idle * before.ready
            if cost + waiting[j, partial.landings_left] >= best or node.departure - before.arrival > limits.sit:
                depth -= 1
                continue
            cost += prices.idle * node.departure
        longer.cost, longer.step = cost - prices.gain[j] if flies else cost + prices.ride[j], step
        if not _extend(partial, longer, before, node, flies, limits):
            continue
        left = longer.landings_left
        if left < 0 or longer.flight > nodes[first].flight_limit or longer.cost + after[j, left] >= best:
            continue
        if flies and not goal.list_all and _dominated(visits[j, left], longer, search):
            continue
        landings = limits.landings - left
        may_end = (node.destination == query.home or query.home == ANYWHERE) and (landings > 0 or not must_fly)
        if (
            may_end and longer.cost < best and node.arrival <= query.last_arrival
            and longer.landed <= graph.latest_landing[first, landings]
            and longer.flight <= graph.most_flight[first, landings]
        ):  # fmt: skip
            at = written if goal.list_all else 0
            if at == len(found):
                return OUT_OF_ROOM, best, moves
            for k in range(found.shape[1]):
                found[at, k] = stack[k + 1].step if k <= depth else -1
            written, best = at + 1, best if goal.list_all else longer.cost - _TIE
            if first_will_do:
                break
        if depth + 1 < limits.steps:
            longer.cursor = node.first_onward << NODE
            depth += 1
    return written, best, moves


@subroutine
def _damp(gain: Floats, steps: Ints, amount: float) -> None:
    flown = 0
    for step in steps:
        flown += step >= 0 and not step & RIDE
    for step in steps:
        if step >= 0 and not step & RIDE:
            gain[step >> NODE] += amount / flown


@kernel
def search_duties(
    graph: Graph, prices: Prices, queries: Records, goal: Goal, found: Ints, asked: Ints
) -> tuple[int, Floats]:
    """Write the steps of the duties that meet the goal into `found`, and their queries' numbers into `asked`.

    A duty costs its query's `opening`, plus rides and idle time, less the gain of each leg flown. Returns how many
    were found, or OUT_OF_ROOM if a listing ran out of room or effort; and a lower bound for each query.
    """
    nodes, most = graph.nodes, graph.limits.landings
    shape = (len(nodes) + 1, most + 1)
    tables = _Tables(
        np.empty(shape), np.empty(shape), np.zeros(shape, _VISIT), np.zeros(graph.limits.steps + 1, _PARTIAL)
    )
    floors, written, end, effort = np.full(len(queries), np.inf), 0, 0, goal.effort
    for q in range(len(queries)):
        query, first = queries[q], queries[q].node
        if q == 0 or query.home != queries[q - 1].home or query.last_arrival != queries[q - 1].last_arrival:
            end = _bound_ways_home(graph, prices, query, tables)
        if first < end:
            floors[q] = query.opening + prices.ride[first] + tables.after[first, most]
            if nodes[first].landings <= most:
                flown = query.opening - prices.gain[first] + tables.after[first, most - nodes[first].landings]
                floors[q] = min(floors[q], flown)
        if floors[q] >= goal.threshold:
            continue
        count, best, moves = 0, goal.threshold, 0
        if not goal.list_all:  # the bound is usually met, so look first for nothing worse
            at_the_bound = Goal(min(goal.threshold, floors[q] + 1e-6), False, effort, 0.0)
            count, best, moves = _depth_first(
                graph, prices, query, end, at_the_bound, True, 2 * q + 1, tables, found[written:]
            )
        if not count:
            rest = Goal(goal.threshold, goal.list_all, effort - moves, 0.0)
            count, best, moves = _depth_first(
                graph, prices, query, end, rest, False, 2 * q + 2, tables, found[written:]
            )
            if goal.list_all:
                effort -= moves
                if count == OUT_OF_ROOM or effort <= 0:
                    return OUT_OF_ROOM, floors
            elif moves < rest.effort:
                floors[q] = best
        if count and goal.damping:
            _damp(prices.gain, found[written], goal.damping * best)
        for _ in range(count):
            asked[written] = q
            written += 1
    return written, floors
