"""What each start brings to the rules on a whole pairing: its trip rig, and its limits on duties and time away."""

from __future__ import annotations

import numpy as np

from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.optimize.compiler import Ints, Records
from acpp_xl.pairing.network.graph import UNLIMITED
from acpp_xl.pairing.tasks.task import UNDER_WAY, Task


def has_trip_rules(rules: Rules) -> bool:
    """Tell whether a pairing's cost or legality is more than the sum of its duties', rests' and days'."""
    priced_rig = rules.trip_rig and rules.cost_credit_hour
    return rules.overnights and bool(priced_rig or rules.max_duties or rules.max_time_away)


def set_trips(task: Task, nodes: Records, starts: Records, end_days: Ints) -> None:
    """Fill in the starts' fields of pay and length. `end_days` are by layer and last node."""
    rules, firsts, row_legs = task.rules, nodes.take(starts["node"]), np.flatnonzero(task.needs_crew)
    most_duties, longest = rules.max_duties or UNLIMITED, rules.max_time_away or UNLIMITED
    starts["left_at"], starts["most_duties"] = firsts["report"], most_duties
    starts["last_release"] = firsts["report"] + longest
    for at in np.flatnonzero(starts["crew_row"] >= 0).tolist():
        start, crew = starts[at], task.legs[row_legs[starts["crew_row"][at]]]
        begun = task.begun[crew["past"]]
        start["most_duties"] -= begun.duties
        if begun.away_since is not None:
            start["last_release"] = begun.away_since + longest
        if crew["kind"] == UNDER_WAY:  # it stands as it is, even over a limit
            start["most_duties"] = max(start["most_duties"], 1)
            start["last_release"] = max(start["last_release"], crew["arrival"] + rules.debrief)
            start["left_at"], start["earned"], start["credited"] = begun.left_at, begun.earned, begun.credited
    if rules.max_time_away and rules.overnights and len(starts):
        # Pricing counts days, so its bounds are the closer for having none that no pairing can reach.
        latest = np.maximum.accumulate(np.where(end_days < UNLIMITED, end_days, -UNLIMITED), axis=1)
        reached = np.maximum(np.searchsorted(nodes["departure"], starts["last_release"], "right") - 1, 0)
        last_days = np.maximum(latest[starts["layer"], reached], starts["first_day"] + starts["nights"] + 1)
        starts["last_day"] = np.minimum(starts["last_day"], last_days)
