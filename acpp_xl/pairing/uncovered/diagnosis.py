"""Work out why each uncovered leg is uncovered, by seeking a witness: a pairing that flies it on easier terms."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from acpp_xl.model.clock import DAY
from acpp_xl.model.rules.law import Law
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.coverage import covering_columns
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.network.graph import UNLIMITED
from acpp_xl.pairing.pace import seconds_for
from acpp_xl.pairing.pricing.pricers import pricer_for
from acpp_xl.pairing.tasks.task import OWN, UNDER_WAY, Route, Task

HOTELS = "hotels"  # beside the rules' keys: an overnight is allowed everywhere
LAW = "law"  # likewise: no provisions of the regulation, beside the values that it sets
_NO_LIMIT = 1000 * DAY
_REST_RULES_OFF = (("rest_covers_duty", False), ("rest_table", None))
_SHORTER = -0.01  # the gain of a leg that is not wanted


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """The kind of cause, and a pairing that flies the leg: with free legs, others' legs, or `loosened` rules."""

    kind: Literal["no_inbound", "no_onward", "other_base", "rule", "free", "competition", "unknown"]
    witness: Route | None = None
    loosened: tuple[tuple[str, Any], ...] = ()


def _nearby(task: Task, legs: Collection[int]) -> tuple[Task, NDArray[np.int64]]:
    """Return the task without the legs too many days away to share a pairing with these, and its legs' old numbers."""
    if task.period or not task.rules.overnights:
        return task.only(task.needs_crew, task.rideable)
    days, reach = task.legs["day"], task.rules.max_days - 1 + 2 * (task.rules.times == "local")
    near = np.isin(days, np.unique(days[list(legs)])[:, None] + np.arange(-reach, reach + 1))
    near |= task.legs["kind"] >= UNDER_WAY
    return task.only(task.needs_crew & near, near)


def witnesses(task: Task, legs: Collection[int], deadline: Deadline) -> tuple[dict[int, Route], bool]:
    """Return a short pairing for each of these legs that has one, and whether the search was complete."""
    if not legs or deadline.passed:
        return {}, not legs
    task, numbers = _nearby(task, legs)
    days = len(np.unique(task.legs["day"])) if task.rules.overnights else None
    if deadline.left <= seconds_for(len(task.legs), days):
        return {}, False
    network = Network(task)
    wanted = np.isin(numbers[network.row_legs], list(legs))
    columns, uncoverable = covering_columns(pricer_for(network), wanted, deadline, _SHORTER)
    # Where the schedule repeats, a path can fly one leg twice. It is the last resort.
    order = np.lexsort((-(columns.steps >= 0).sum(axis=1), columns.fitting(network.problem.demand)))
    best = np.full(network.problem.rows + 1, -1)
    best[columns.rows[order]] = order[:, None]
    rows = np.flatnonzero(wanted & (best[: len(wanted)] >= 0))
    chosen, route_of_row = np.unique(best[rows], return_inverse=True)
    routes = [route.renumbered(numbers) for route in network.routes(columns[chosen])]
    flown, route_numbers = numbers[network.row_legs[rows]].tolist(), route_of_row.tolist()
    return {leg: routes[at] for leg, at in zip(flown, route_numbers, strict=True)}, uncoverable is not None


def _base_sets(network: Network) -> tuple[list[int], list[int]]:
    """Return two bit sets for each node: the bases from which it can be reached, and those that it can reach."""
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


def _base_sets_repeating(network: Network) -> tuple[list[int], list[int]]:
    """Return `_base_sets` for a repeating schedule, in which a crew that waits long enough can take any leg."""
    ends, bases = network.nodes[["origin", "destination"]].tolist(), network.rules.bases
    coming = [(code in bases) << airport for airport, code in enumerate(network.task.airports)]
    going, routes = coming.copy(), set(ends)
    for _ in coming:
        for origin, destination in routes:
            coming[destination] |= coming[origin]
            going[origin] |= going[destination]
    return [coming[origin] for origin, _ in ends], [going[destination] for _, destination in ends]


def _disconnected(network: Network, legs: set[int]) -> dict[int, Diagnosis]:
    """Diagnose the legs that no path joins to a base, whatever the limits."""
    copies: dict[int, list[tuple[int, int]]] = {leg: [] for leg in legs}
    base_sets = (
        _base_sets_repeating(network) if network.task.period and network.rules.overnights else _base_sets(network)
    )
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


def _relaxations(task: Task) -> Iterator[list[dict[str, Any]]]:
    """Yield ever looser values for each rule in turn, and last the loosest of all rules at once."""
    rules = task.rules
    longest_duty = max(rules.max_duty_time, DAY if rules.overnights else 3 * DAY)
    looser: dict[str, list[Any]] = {"duty_margin": [0]} if rules.duty_margin else {}
    looser |= {
        "max_duty_time": [*(rules.max_duty_time + more for more in (30, 60, 120, 240)), longest_duty],
        "max_landings": [rules.max_landings + more for more in (1, 2, 40)],
        "max_flight_time": [rules.max_flight_time + more for more in (30, 60, 120, _NO_LIMIT)],
    }
    switches = ["duty_table", "max_sit", "aircraft_change_time", "max_aircraft_changes", "max_duties", "max_time_away"]
    if rules.overnights:
        days = {rules.max_days + 1, rules.max_days + 3, max(rules.max_days + 3, (task.period or 0) + 1)}
        looser |= {"max_days": sorted(days), "min_rest": [rules.min_rest // 2]}
        looser |= {key: [off] for key, off in _REST_RULES_OFF if getattr(rules, key)}
        looser |= {HOTELS: [True]} if np.isinf(task.night_costs).any() else {}
    looser |= {key: [None] for key in switches if getattr(rules, key) is not None}
    looser |= {LAW: [Law()]} if rules.law else {}
    for key, values in looser.items():
        yield [{key: value} for value in values]
    yield [{key: values[-1] for key, values in looser.items()}]


def _rule_breakers(task: Task, legs: set[int], deadline: Deadline) -> dict[int, Diagnosis]:
    """Find, for each leg that a looser rule would let be flown, a pairing that needs the least loosening."""

    def under(values: dict[str, Any], wanted: set[int]) -> dict[int, Diagnosis]:
        if not wanted:
            return {}
        looser = task.with_rules(**{key: value for key, value in values.items() if key != HOTELS})
        if HOTELS in values:
            looser = replace(looser, night_costs=np.zeros(len(task.airports)))
        routes, _ = witnesses(looser, wanted, deadline)
        return {leg: Diagnosis("rule", route, tuple(values.items())) for leg, route in routes.items()}

    found: dict[int, Diagnosis] = {}
    for *steps, loosest in _relaxations(task):
        helped = under(loosest, legs - found.keys())
        for values in steps:
            found |= under(values, helped.keys() - found.keys())
        found = helped | found
    return found


def diagnose(task: Task, routes: Sequence[Route], deadline: Deadline) -> dict[int, Diagnosis]:
    """Diagnose each leg that needs a crew and has none in these routes."""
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
