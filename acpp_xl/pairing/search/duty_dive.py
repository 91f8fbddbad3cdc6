"""A dive that settles duties first. Most of a relaxation's doubt is only about how the same duties are chained."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Ints
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.diving import NEGLIGIBLE, Batches, dive_lagrangian
from acpp_xl.optimize.lagrangian import LagrangianMaster
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.network.graph import AFTER_REST
from acpp_xl.pairing.pricing.cheapest_duties import MeasuredDuties
from acpp_xl.pairing.pricing.overnight import OvernightPricer
from acpp_xl.pairing.pricing.pairing_pricer import network_of
from acpp_xl.pairing.pricing.pinned_duties import PinnedDuties


def _chains_freely(network: Network) -> bool:
    """Return whether duties that a relaxation uses can nearly always be chained into whole pairings."""
    task = network.task
    return bool(
        network.rules.overnights and network.rules.deadheads and not (task.period or task.old_routes or network.law)
    )


def _duties_of(network: Network, columns: Columns) -> tuple[MeasuredDuties, NDArray[np.intp]]:
    """Return the duties of these columns, and the column of each."""
    steps, places = columns.steps, np.arange(columns.steps.shape[1])
    taken = steps >= 0
    begins = taken & ((steps & AFTER_REST > 0) | (places == 0))
    numbers = begins.cumsum().reshape(steps.shape) - 1
    within = places - np.maximum.accumulate(np.where(begins, places, 0), axis=1)
    duty_steps: Ints = np.full((int(begins.sum()), network.limits.steps), -1, np.int32)
    duty_steps[numbers[taken], within[taken]] = steps[taken] & ~AFTER_REST
    return MeasuredDuties.of(network, duty_steps), np.nonzero(begins)[0]


def dive(master: LagrangianMaster, deadline: Deadline) -> Columns:
    """Return a plan, by a dive that uses the master up."""
    if _chains_freely(network_of(master.pricer)):
        _pin_duties(master, deadline.share(0.85))
        return dive_lagrangian(master, deadline, share=PARAMETERS.chaining_share, rounds=4)
    return dive_lagrangian(master, deadline, share=0.05, rounds=6)


def _pin_duties(master: LagrangianMaster, deadline: Deadline) -> None:
    """Pin the likeliest duties and solve the master again, until it uses no others."""
    assert isinstance(master.pricer, OvernightPricer)
    network, batches = master.pricer.network, Batches(PARAMETERS.pinned_share, deadline)
    pins = PinnedDuties(network)
    pricer = master.pricer = master.pricer.under(pins)
    while not deadline.passed:
        duties, owners = _duties_of(network, master.columns)
        if not len(used := np.flatnonzero((master.values[owners] > NEGLIGIBLE) & pins.free(duties.rows))):
            break
        _, one_each, sets = np.unique(pins.keys(duties.rows[used]), return_index=True, return_inverse=True)
        values = np.asarray(np.bincount(sets, master.values[owners[used]]), float)
        pins.pin(duties.rows[used[one_each[batches.likeliest(values)]]])
        master.keep(np.bincount(owners[~pins.allowed(duties.rows)], minlength=len(master.columns)) == 0)
        pricer.follow_pins(duties)
        master.resolve(4, deadline)
