"""Compile a method's kernels, or load them from the cache, before any time limit starts."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from acpp_xl.model.clock import Calendar
from acpp_xl.model.legs import Entry
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.rules.provisions import TableToLastArrival
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import split
from acpp_xl.optimize.bounds import Certificate, SearchState
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.dual_simplex import bound_and_fix, only_columns, reoptimize
from acpp_xl.optimize.interior import InteriorMaster
from acpp_xl.optimize.interior_kernel import SparseProgram, factorize, forward, times
from acpp_xl.optimize.lagrangian import LagrangianMaster
from acpp_xl.optimize.listing import ListedProgram, Listing
from acpp_xl.optimize.simplex import SimplexMaster
from acpp_xl.pairing.network.columns_and_rows import Network, blended_weights
from acpp_xl.pairing.network.graph import Prices
from acpp_xl.pairing.network.law_tables import binding_in_one_duty
from acpp_xl.pairing.network.trips import has_trip_rules
from acpp_xl.pairing.pricing.duty_recursion import trace_by_table
from acpp_xl.pairing.pricing.pricers import pricer_for
from acpp_xl.pairing.search.cuts import CutMaster, CutPricer
from acpp_xl.pairing.search.day_bounds import cut_bounds
from acpp_xl.pairing.tasks.reduction import Reduction


def _round_trip(overnights: bool, **more_rules: Any) -> Network:
    entries = (
        Entry(row=2, flight="1", origin="A", destination="B", dep=400, arr=450),
        Entry(row=3, flight="2", origin="B", destination="A", dep=500, arr=550),
    )
    rules = RuleBook(Rules(bases=("A",), max_days=1 + overnights, **more_rules))
    return Network(Reduction(split(Schedule(entries=entries, calendar=Calendar.TYPICAL_DAY, rules=rules))[0]).task)


def warm_up_for(rules: Rules, method: str | None = None, *, rides: bool = False) -> None:
    """Compile the kernels that these rules need, with their own method or another.

    With `rides`, there are tickets or road transfers, which crews ride even where deadheads are off.
    """
    warm_up(method or rules.method, rules.overnights)
    if (rides or rules.deadheads) and not rules.overnights:
        warm_up_interior()
    if has_trip_rules(rules):
        warm_up_trips()
    if rules.law and (rules.overnights or binding_in_one_duty(rules) or rules.law.of(TableToLastArrival)):
        warm_up_law(rules.overnights)


@cache
def warm_up_interior() -> None:
    """Call the kernels of the master by interior points."""
    network, forever = _round_trip(False, deadheads=True), Deadline.after(np.inf)
    master = InteriorMaster(pricer_for(network), network.problem.no_columns(), 0, np.zeros(len(network.task.terms)))
    master.generate(forever, lambda _: True)
    master.firmest_totals(1, forever)
    # No total of a round trip is fractional, so the kernels that rank totals have not run yet.
    one = np.ones(1)
    program = SparseProgram(np.arange(2, dtype=np.int32), np.zeros(1, np.int32), one, one, one)
    forward(factorize(program, one), times(program, one))


@cache
def warm_up_trips() -> None:
    """Call the kernels that chain duties under rules on a whole pairing."""
    network = _round_trip(True, max_duties=1)
    weights = blended_weights(network)[0]
    pricer_for(network).price(weights, network.problem.slack_costs(weights), damping=1)


@cache
def warm_up_law(overnights: bool) -> None:
    """Call the kernels that judge paths by a regulation."""
    network = _round_trip(overnights, regulation="faa-135")
    pricer, weights = pricer_for(network), blended_weights(network)[0]
    duals = network.problem.slack_costs(weights)
    pricer.list_below(weights, duals, 0, 10)
    pricer.cheapest_lawful(weights, duals, np.zeros(1, np.int32), 1)


@cache
def warm_up(method: str, overnights: bool) -> None:
    """Call each kernel once, on one round trip."""
    network, random, forever = _round_trip(overnights), np.random.default_rng(0), Deadline.after(np.inf)
    pricer, (weights, scale) = pricer_for(network), blended_weights(network)
    duals = network.problem.slack_costs(weights)
    listed = pricer.list_below(weights, duals, 0, 10)
    assert listed
    plan = listed[:1]
    root = LagrangianMaster(pricer, weights, scale, plan, duals, random)
    root.resolve(1, forever)
    root.repair_duals(np.inf, forever)
    SimplexMaster(pricer, plan)
    certificate = Certificate(np.eye(len(weights))[0], 0 * duals, [])
    listed_program = ListedProgram(network.problem, Listing(listed, certificate, 0, 0 * weights, 2))
    basis = listed_program.with_cuts(listed_program.first_basis(random), listed_program.cuts)
    reoptimize(listed_program.program, basis, 1.0, 1)
    only_columns(listed_program.program, np.arange(1, dtype=np.int64))
    bound_and_fix(listed_program.program, basis, 1.0)
    listed_program.violated_cuts(basis)
    pricer.traits(plan)
    if overnights:
        pricer.price(weights, duals, damping=1)
        cut_bounds(root, plan, forever)
        with_cuts = CutMaster.start(CutPricer(network), weights, scale, duals, random)
        assert with_cuts
        with_cuts.resolve(1, forever)
        first, free = np.zeros(1, np.int32), np.zeros(len(network.nodes))
        trace_by_table(network.graph, Prices(free, free + np.inf, 0.0), first, first, np.empty((1, 1), np.int32))
    if method == "split":
        from acpp_xl.pairing.thesis.split import improve

        improve(network, SearchState(network.problem), [[0], [1]], 1, random, forever)
