"""Which legs some legal pairing can hold, and quick plans made without the master problem."""

from __future__ import annotations

import numpy as np

from acpp_xl.optimize.columns import COST, CREWS, DEADHEADS, IDLE, PARTS, Columns
from acpp_xl.optimize.compiler import Flags, Floats
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.pricing.same_day import QUICK, THOROUGH, Pricer


def _tie_breaks(network: Network) -> Floats:
    """Weights that prefer short, tidy pairings, and come to far less than 1 for any pairing."""
    weights = np.zeros(PARTS)
    weights[[CREWS, DEADHEADS, IDLE]] = 1e-2, 1e-3, 1e-6
    if network.rules.overnights:
        weights[COST] = 1e-3 / max(1.0, network.rules.cost_crew_day, network.rules.cost_hotel_night)
    return weights


def holders(
    pricer: Pricer, wanted: Flags, deadline: Deadline, others: Floats | float = 0
) -> tuple[Columns, Flags | None]:
    """Pairings that between them hold each wanted row that any pairing can, and the rows that none can.

    The latter is None if time ran out. `others` is the gain of each other leg; minus infinity keeps it out.
    """
    network = pricer.network
    rows, weights = network.leg_rows, _tie_breaks(network)
    found, missing, effort = Columns.none(network), wanted.copy(), QUICK
    duals = np.zeros(len(network.demand))
    while missing.any():
        duals[:rows] = np.where(missing, 1.0, np.where(wanted, 0, others))
        columns, least = pricer.price(weights, duals, effort, damping=1)
        found += columns
        missing &= columns.use(len(duals))[:rows] == 0
        if not len(columns):
            if least > -0.1:
                break
            if effort == THOROUGH:
                return found, None
            effort = THOROUGH
        if deadline.passed and missing.any():
            return found, None
    return found, missing


def completed(pricer: Pricer, plan: Columns, spare: Columns, deadline: Deadline) -> Columns:
    """The plan, with pairings added greedily for the legs that it leaves: first from `spare`, then new ones."""
    network = pricer.network
    room = network.demand - plan.use(len(network.demand))
    weights, gains = _tie_breaks(network), (np.arange(len(room)) < network.leg_rows).astype(float)
    searched = False
    while True:
        taken = spare.packed(np.argsort(spare.reduced_costs(weights, gains), kind="stable"), room)
        plan += spare[taken]
        if (searched and not taken.any()) or deadline.passed or not room[: network.leg_rows].any():
            return plan
        spare, _ = pricer.price(weights, np.where(room > 0, gains, -np.inf), QUICK, damping=1)
        searched = True
