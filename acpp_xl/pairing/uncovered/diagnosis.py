"""Work out why each uncovered leg of a task is uncovered."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from acpp_xl.model.clock import DAY
from acpp_xl.model.rules.rulebook import Rules
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.network.graph import UNLIMITED
from acpp_xl.pairing.tasks.task import OWN, Route, Task
from acpp_xl.pairing.uncovered.witnesses import witnesses

HOTELS = "hotels"  # beside the rules' keys: an overnight is allowed everywhere
_NO_LIMIT = 1000 * DAY


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """`witness` is a pairing that flies the leg: with free legs, with others' legs, or under `loosened` rules."""

    kind: Literal["no_inbound", "no_onward", "other_base", "rule", "free", "competition", "unknown"]
    witness: Route | None = None
    loosened: tuple[tuple[str, Any], ...] = ()


def _base_sets(network: Network) -> tuple[list[int], list[int]]:
    """By node, as bits: the bases from which connections lead to it, and those to which they lead from it."""
    links = network.nodes[["next_departure", "first_onward", "first_rested"]].tolist()
    coming, going, waiting = ([0] * (len(links) + 1) for _ in range(3))
    for node, base in network.starts[["node", "base"]].tolist():
        coming[node] |= 1 << base
    for node, airport in enumerate(network.nodes["destination"].tolist()):
        going[node] = (network.task.airports[airport] in network.rules.bases) << airport
    for base, days in zip(network.ends.bases.tolist(), network.ends.days, strict=True):
        for node in np.flatnonzero(days < UNLIMITED).tolist():
            going[node] |= 1 << base
    for j, following in enumerate(links):
        for node in following:
            coming[node] |= coming[j]
    for j, (later, onward, rested) in reversed(list(enumerate(links))):
        going[j] |= waiting[onward] | waiting[rested]
        waiting[j] = going[j] | waiting[later]
    return coming[:-1], going[:-1]


def _base_sets_in_time(network: Network) -> tuple[list[int], list[int]]:
    """The same where the schedule repeats, so that a crew that waits long enough can take any leg."""
    ends, bases = network.nodes[["origin", "destination"]].tolist(), network.rules.bases
    coming = [(code in bases) << airport for airport, code in enumerate(network.task.airports)]
    going, routes = coming.copy(), set(ends)
    for _ in coming:
        for origin, destination in routes:
            coming[destination] |= coming[origin]
            going[origin] |= going[destination]
    return [coming[origin] for origin, _ in ends], [going[destination] for _, destination in ends]


def _disconnected(network: Network, legs: set[int]) -> dict[int, Diagnosis]:
    """The legs that no limit's value could help."""
    copies: dict[int, list[tuple[int, int]]] = {leg: [] for leg in legs}
    base_sets = _base_sets_in_time(network) if network.task.period and network.rules.overnights else _base_sets(network)
    for leg, coming, going in zip(network.nodes["leg"].tolist(), *base_sets, strict=True):
        if leg in copies:
            copies[leg].append((coming, going))
    found = {}
    for leg, sets in copies.items():
        if not any(coming for coming, _ in sets):
            found[leg] = Diagnosis("no_inbound")
        elif not any(going for _, going in sets):
            found[leg] = Diagnosis("no_onward")
        elif not any(coming & going for coming, going in sets):
            found[leg] = Diagnosis("other_base")
    return found


def _loosenings(task: Task) -> Iterator[list[dict[str, Any]]]:
    """For each rule, ever looser values; last, all rules at once."""
    rules: Rules = task.rules
    longest_duty = max(rules.max_duty_time, DAY if rules.overnights else 3 * DAY)
    ladders: dict[str, list[Any]] = {
        "max_duty_time": [*(rules.max_duty_time + more for more in (30, 60, 120, 240)), longest_duty],
        "max_landings": [rules.max_landings + more for more in (1, 2, 40)],
        "max_flight_time": [rules.max_flight_time + more for more in (30, 60, 120, _NO_LIMIT)],
    }
    switches = ["duty_table", "max_sit", "aircraft_change_time", "max_aircraft_changes"]
    if rules.overnights:
        days = {rules.max_days + 1, rules.max_days + 3, max(rules.max_days + 3, (task.period or 0) + 1)}
        ladders |= {"max_days": sorted(days), "min_rest": [rules.min_rest // 2]}
        ladders |= {
            key: [value]
            for key, value in {"rest_covers_duty": False, "rest_table": None}.items()
            if getattr(rules, key)
        }
        ladders |= {HOTELS: [True]} if np.isinf(task.night_costs).any() else {}
    ladders |= {key: [None] for key in switches if getattr(rules, key) is not None}
    for key, values in ladders.items():
        yield [{key: value} for value in values]
    yield [{key: values[-1] for key, values in ladders.items()}]


def _rule_breakers(task: Task, legs: set[int], deadline: Deadline) -> dict[int, Diagnosis]:
    """For each leg that a looser rule would let be flown, a pairing that needs the least of it."""

    def under(values: dict[str, Any], wanted: set[int]) -> dict[int, Diagnosis]:
        looser = task.with_rules(**{key: value for key, value in values.items() if key != HOTELS})
        if HOTELS in values:
            looser = replace(looser, night_costs=np.zeros(len(task.airports)))
        routes, _ = witnesses(looser, wanted, deadline)
        return {leg: Diagnosis("rule", route, tuple(values.items())) for leg, route in routes.items()}

    found: dict[int, Diagnosis] = {}
    for *steps, loosest in _loosenings(task):
        helped = under(loosest, legs - found.keys())
        for values in steps:
            found |= under(values, helped.keys() - found.keys())
        found = helped | found
    return found


def diagnose(task: Task, routes: Sequence[Route], deadline: Deadline) -> dict[int, Diagnosis]:
    """For each leg that needs a crew and has none."""
    uncapped = replace(task.without_old_plan().with_rules(crews_available=None), crews_taken={})
    rest, own = uncapped.after(routes), task.legs["kind"] == OWN
    uncovered = set(np.flatnonzero(rest.needs_crew & own).tolist())
    if not uncovered:
        return {}
    whole = replace(uncapped, needs_crew=task.needs_crew | own)
    found = _disconnected(Network(whole), uncovered)
    free, _ = witnesses(rest, uncovered - found.keys(), deadline)
    found |= {leg: Diagnosis("free", route) for leg, route in free.items()}
    contested, complete = witnesses(whole, uncovered - found.keys(), deadline)
    found |= {leg: Diagnosis("competition", route) for leg, route in contested.items()}
    left = uncovered - found.keys()
    if not complete:
        return found | dict.fromkeys(left, Diagnosis("unknown"))
    return found | dict.fromkeys(left, Diagnosis("rule")) | _rule_breakers(whole, left, deadline)
