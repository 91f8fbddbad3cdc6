"""Settle one objective exactly: simplex for the bound, a dive, and then every pairing that fits in the gap."""

from __future__ import annotations

from acpp_xl.optimize.bounds import Certificate, Ledger
from acpp_xl.optimize.columns import IDLE, Columns
from acpp_xl.optimize.compiler import Floats
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.diving import dive_simplex
from acpp_xl.optimize.simplex import Master, best_among
from acpp_xl.pairing.pricing.same_day import Pricer

_MOST_LISTED = 100_000
_PENALTY = 100  # for each unit over an earlier objective's limit, in dearest pairings


def relaxation(pricer: Pricer, ledger: Ledger, part: int, columns: Columns, given: Floats) -> Master:
    """The master problem for one part, with the earlier parts at most as `given`."""
    columns = ledger.plan + columns
    penalty = _PENALTY * float(
        columns.scores[:, part].max(initial=pricer.network.rules.max_duty_time if part == IDLE else 1)
    )
    return Master(pricer, part, ledger.before(part), given, columns, penalty)


def tighten(master: Master, ledger: Ledger, deadline: Deadline, *, fully: bool = False) -> Certificate | None:
    """Generate columns until the rounded bound can rise no more or, `fully`, until none helps."""
    part = master.part

    def enough(certificate: Certificate | None) -> bool:
        if certificate:
            ledger.certify(certificate)
        return not fully and ledger.bound(part, master.given) >= ledger.round_up(part, master.value)

    return master.generate(deadline, enough)


def _close_gap(pricer: Pricer, ledger: Ledger, part: int, certificate: Certificate, deadline: Deadline) -> None:
    """A plan within some distance of the bound holds no pairing whose reduced cost is more than that distance."""
    step, reach = ledger.steps[part], 0.0
    while not ledger.proven(part):
        given = ledger.score.copy()
        target = min(ledger.round_up(part, ledger.bound(part) + reach), given[part] - step)
        gap = target - ledger.implied(certificate, part, given) + 1e-3 * step + 1e-6
        columns = pricer.list_below(
            certificate.weights, certificate.duals, gap * certificate.weights[part], _MOST_LISTED
        )
        if columns is None:
            return
        plan, bound = best_among(
            pricer.network, columns, part, ledger.before(part), given, deadline,
            step=step, below=given[part],
        )  # fmt: skip
        if plan is not None:
            ledger.offer(plan)
        ledger.prove(part, given, min(bound, target + step))
        deadline.check()
        if bound < min(target + step, ledger.score[part]) - step:
            return  # HiGHS gave up, and would again
        reach = max(3 * reach, 3 * step, (given[part] - target) / 16)


def settle(pricer: Pricer, ledger: Ledger, part: int, columns: Columns, deadline: Deadline, listing: bool) -> Columns:
    """Prove this part of the best plan, improving it as needed. Returns the columns met on the way.

    Without `listing` it leaves out the integer programs, which can take long.
    """
    master = relaxation(pricer, ledger, part, columns, ledger.score)
    tighten(master, ledger, deadline)
    if not ledger.proven(part):
        dive_simplex(master, ledger, deadline)
    if listing and not ledger.proven(part):
        master = relaxation(pricer, ledger, part, master.columns, ledger.score)
        if certificate := tighten(master, ledger, deadline, fully=True):
            _close_gap(pricer, ledger, part, certificate, deadline)
    return master.columns[master.columns.are_pairings]
