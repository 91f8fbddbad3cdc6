"""Compile a method's kernels, or load them from the cache, before any time limit starts."""

from __future__ import annotations

from functools import cache

import numpy as np

from acpp_xl.model.rules import Rules
from acpp_xl.optimize.bounds import Ledger
from acpp_xl.optimize.column_kernels import lower_duals
from acpp_xl.optimize.columns import PARTS, UNCOVERED, Columns
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.lagrangian import Descent
from acpp_xl.optimize.simplex import Model
from acpp_xl.pairing.auto.day_bounds import cut_bounds
from acpp_xl.pairing.auto.parity_kernels import odd_sets
from acpp_xl.pairing.auto.search import blend
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.pricing.same_day import Pricer
from acpp_xl.pairing.task import LEG_FIELDS, Task


def _round_trip(overnights: bool) -> Network:
    legs = np.zeros(2, LEG_FIELDS)
    legs["origin"], legs["destination"], legs["tail"], legs["landings"] = (0, 1), (1, 0), -1, 1
    legs["report"] = legs["departure"] = 400, 500
    legs["ready"] = legs["arrival"] = 450, 550
    return Network(Task(legs, np.ones(2, bool), ("A", "B"), Rules(bases=("A",), max_days=1 + overnights)))


@cache
def warm_up(method: str, overnights: bool) -> None:
    """Calls each kernel once, on one round trip."""
    network, random, forever = _round_trip(overnights), np.random.default_rng(0), Deadline.after(np.inf)
    pricer, (weights, scale) = Pricer.of(network), blend(network)
    duals = np.full(2, weights[UNCOVERED])
    plan = pricer.list_below(weights, duals, 0, 10) or Columns.none(network)
    root = Descent(pricer, weights, scale, plan, duals, random)
    root.settle(1, forever)
    lower_duals(plan.rows, plan.scores @ weights, duals, 2)
    Model(network, UNCOVERED, [], np.zeros(PARTS)).add(plan)
    if overnights:
        cut_bounds(root, plan, forever)
        odd_sets(plan.rows, np.ones(2), 1, 0)
    if method == "split":
        from acpp_xl.pairing.thesis.split import improve

        improve(Ledger(network), [[0], [1]], 1, random, forever)
