"""The model's cost terms as prices on a task's network. Pricing, weights, tolerances and bounds follow from these."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from acpp_xl.model import cost
from acpp_xl.optimize.compiler import Flags, Floats, Records
from acpp_xl.pairing.network.graph import Graph
from acpp_xl.pairing.network.scoring import Tariff
from acpp_xl.pairing.tasks.task import Task

_FINEST_COST = 1e-4  # costs that differ by less count as equal


class Charge(NamedTuple):
    """So many `units` of a cost term on one field of the Tariff. No pairing's sum of them may be negative."""

    field: Literal["day", "idle", "tight", "credit", "fares", "nights", "opening", "closing"]
    units: int | Floats = 1
    prices: Floats | None = None  # where they are not all the rule's
    payable: Flags | slice = slice(None)  # those of the prices that a plan can incur


def _night_prices(task: Task) -> Floats:
    return np.where(np.isfinite(task.night_costs), task.night_costs, task.rules.cost_hotel_night)


def _time_away(task: Task, nodes: Records, starts: Records) -> list[Charge]:
    """Charge the last release less the first report or, for a pairing under way, less its frozen part's release."""
    firsts, debrief = nodes.take(starts["node"]), task.rules.debrief
    since = np.where(starts["crews"], firsts["report"], firsts["arrival"] + debrief)
    return [Charge("opening", -since.astype(float)), Charge("closing", nodes["arrival"] + float(debrief))]


# For each cost term: its charges, given the task, its nodes and its starts.
CHARGES: dict[cost.CostTerm, Callable[[Task, Records, Records], list[Charge]]] = {
    cost.CREW_DAYS: lambda *_: [Charge("day")],
    cost.HOTEL_NIGHTS: lambda task, *_: [Charge("nights", prices=_night_prices(task))],
    cost.FARES: lambda task, nodes, _: [
        Charge("fares", prices=task.fares[nodes["leg"]], payable=nodes["rideable"] > 0)
    ],
    cost.IDLE_TIME: lambda *_: [Charge("idle")],
    cost.TIGHT_TIME: lambda task, *_: [Charge("tight")] if task.rules.change_buffer else [],
    cost.CREDIT: lambda task, _, starts: [
        Charge("credit"),
        Charge("opening", task.rules.credit_pairing - starts["credited"]),
    ],
    cost.TIME_AWAY: _time_away,
}


@lru_cache(maxsize=64)
def _common_unit(amounts: frozenset[tuple[float, float, int]]) -> float:
    """Return the largest amount that divides all these, each given as a price, a share of it, and a divisor."""
    exact = [Fraction(str(price)) * Fraction(str(share)) / per for price, share, per in amounts]
    denominator = math.lcm(*(amount.denominator for amount in exact))
    return math.gcd(*(int(amount * denominator) for amount in exact)) / denominator


def tariff_of(task: Task, graph: Graph, starts: Records) -> tuple[Tariff, float]:
    """Return the sum of all terms' charges, and the amount of which every plan's cost is a multiple."""
    nodes, limits, rigs = graph.nodes, graph.limits, graph.rigs
    sizes = len(nodes), len(task.airports), len(starts), len(nodes)
    fields = Tariff._make([*[0.0] * 4, *map(np.zeros, sizes), limits.buffer, limits.debrief, rigs])._asdict()
    amounts = {(task.rules.cost_change if task.old_routes else 0.0, 1.0, 1)}
    for term in cost.COST_TERMS:
        price = term.price(task.rules)
        for field, units, prices, payable in CHARGES[term](task, nodes, starts):
            fields[field] += (price if prices is None else prices) / term.per * units
            distinct = {price} if prices is None else set(prices[payable].tolist())
            amounts.update((amount, 1.0, term.per) for amount in distinct)
    # Credit comes in shares of minutes.
    price = cost.CREDIT.price(task.rules)
    amounts.update((price, share, cost.CREDIT.per) for share in (rigs.ride, rigs.duty, rigs.trip))
    unit = _common_unit(frozenset(amounts))
    return Tariff(**fields), max(unit, _FINEST_COST) if unit else 1.0
