"""Work out why each uncovered leg of a task is uncovered."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from acpp_xl.model.clock import DAY
from acpp_xl.model.rules import Rules
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.auto.coverage import holders
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.pricing.same_day import Pricer
from acpp_xl.pairing.task import Route, Task

_NO_LIMIT = 1000 * DAY


@dataclass(frozen=True, slots=True)
class Cause:
    """`witness` is a pairing that holds the leg: of free legs, of legs that others fly, or one that breaks a rule."""

    kind: Literal["no_inbound", "no_onward", "other_base", "rule", "free", "competition", "unknown"]
    witness: Route = ()


def _base_sets(network: Network) -> tuple[list[int], list[int]]:
    """By node, as bits: the bases from which connections lead to it, and those to which they lead from it."""
    nodes = network.nodes[["origin", "destination", "next_departure", "first_onward"]].tolist()
    bit = {base: 1 << base for base in network.bases.tolist()}
    coming, going, waiting = ([0] * (len(nodes) + 1) for _ in range(3))
    for j, (origin, _, later, onward) in enumerate(nodes):
        coming[j] |= bit.get(origin, 0)
        coming[later] |= coming[j]
        coming[onward] |= coming[j]
    for j, (_, destination, later, onward) in reversed(list(enumerate(nodes))):
        going[j] = bit.get(destination, 0) | waiting[onward]
        waiting[j] = going[j] | waiting[later]
    return coming[:-1], going[:-1]


def _disconnected(network: Network, legs: set[int]) -> dict[int, Cause]:
    """The legs that no rule's value could help."""
    copies: dict[int, list[tuple[int, int]]] = {leg: [] for leg in legs}
    for leg, coming, going in zip(network.nodes["leg"].tolist(), *_base_sets(network), strict=True):
        if leg in copies:
            copies[leg].append((coming, going))
    causes = {}
    for leg, sets in copies.items():
        if not any(coming for coming, _ in sets):
            causes[leg] = Cause("no_inbound")
        elif not any(going for _, going in sets):
            causes[leg] = Cause("no_onward")
        elif not any(coming & going for coming, going in sets):
            causes[leg] = Cause("other_base")
    return causes


def _witnesses(task: Task, legs: set[int], deadline: Deadline, others: float = 0) -> tuple[dict[int, Route], bool]:
    """A pairing for each of these legs that has one, and whether the search was complete."""
    if not legs or deadline.passed:
        return {}, not legs
    network = Network(task)
    columns, hopeless = holders(Pricer.of(network), np.isin(network.row_legs, list(legs)), deadline, others)
    found: dict[int, Route] = {}
    for route in sorted(map(network.route, columns.steps), key=len, reverse=True):
        found.update({move.leg: route for move in route if move.leg in legs and not move.deadhead})
    return found, hopeless is not None


def _loosenings(rules: Rules) -> Iterator[list[dict[str, Any]]]:
    """For each rule, ever looser values; last, all rules at once."""
    longest_duty = max(rules.max_duty_time, DAY if rules.overnights else 3 * DAY)
    ladders: dict[str, list[Any]] = {
        "max_duty_time": [*(rules.max_duty_time + more for more in (30, 60, 120, 240)), longest_duty],
        "max_landings": [rules.max_landings + more for more in (1, 2, 40)],
        "max_flight_time": [rules.max_flight_time + more for more in (30, 60, 120, _NO_LIMIT)],
    }
    for key in ("duty_table", "max_sit", "aircraft_change_time", "max_aircraft_changes"):
        if getattr(rules, key) is not None:
            ladders[key] = [None]
    if rules.overnights:
        ladders |= {"max_days": [rules.max_days + 1, rules.max_days + 3], "min_rest": [rules.min_rest // 2]}
    for key, values in ladders.items():
        yield [{key: value} for value in values]
    yield [{key: values[-1] for key, values in ladders.items()}]


def _rule_breakers(task: Task, legs: set[int], deadline: Deadline) -> dict[int, Route]:
    found: dict[int, Route] = {}
    for *steps, loosest in _loosenings(task.rules):
        held, _ = _witnesses(task.with_rules(replace(task.rules, **loosest)), legs - found.keys(), deadline)
        for values in steps:
            nearer, _ = _witnesses(task.with_rules(replace(task.rules, **values)), held.keys() - found.keys(), deadline)
            found |= nearer
        found = held | found
    return found


def find_causes(task: Task, routes: Sequence[Route], deadline: Deadline) -> dict[int, Cause]:
    """A cause for each leg that needs a crew and has none."""
    uncapped = replace(task, rules=replace(task.rules, crews_available=None), crews_taken={})
    rest = uncapped.without(routes)
    uncovered = set(np.flatnonzero(rest.needs_crew).tolist())
    if not uncovered:
        return {}
    whole = replace(uncapped, needs_crew=np.ones(len(task.legs), bool))
    causes = _disconnected(Network(whole), uncovered)
    free, _ = _witnesses(rest, uncovered - causes.keys(), deadline)
    causes |= {leg: Cause("free", route) for leg, route in free.items()}
    contested, complete = _witnesses(whole, uncovered - causes.keys(), deadline, others=-0.01)
    causes |= {leg: Cause("competition", route) for leg, route in contested.items()}
    left = uncovered - causes.keys()
    if not complete:
        return causes | dict.fromkeys(left, Cause("unknown"))
    breakers = _rule_breakers(whole, left, deadline)
    return causes | {leg: Cause("rule", breakers.get(leg, ())) for leg in left}
