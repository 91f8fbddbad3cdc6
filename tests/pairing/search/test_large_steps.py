"""The steps that auto takes only on large instances, run here on ones that brute force can judge."""

import datetime as dt
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from acpp_xl.example import example_schedule
from acpp_xl.model.checker import check_pairings
from acpp_xl.model.clock import Calendar
from acpp_xl.model.splitting import split
from acpp_xl.optimize.bounds import SearchState
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.lagrangian import LagrangianMaster
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.pairing import solve_schedule
from acpp_xl.pairing.coverage import covering_columns, greedy_completion
from acpp_xl.pairing.methods import solve_task
from acpp_xl.pairing.network.columns_and_rows import Network, blended_weights
from acpp_xl.pairing.pricing.pinned_duties import PinnedDuties
from acpp_xl.pairing.pricing.pricers import pricer_for
from acpp_xl.pairing.search import duty_dive
from acpp_xl.pairing.search.cuts import CutMaster, CutPricer
from acpp_xl.pairing.search.day_bounds import cut_bounds
from acpp_xl.pairing.search.improving import CutPolicy, LargeNeighbourhoodSearch
from acpp_xl.pairing.tasks.reduction import Reduction
from tests.pairing.brute_force import best_score
from tests.pairing.random_schedules import anywhere, packed_round_trips, some_extras, some_operations, with_overnights

NO_HURRY = Deadline.after(3600)


def relaxed(instance):
    network = Network(Reduction(instance).task)
    (weights, scale), none = blended_weights(network), network.problem.no_columns()
    guess = np.full(network.cover_rows, scale)
    root = LagrangianMaster(pricer_for(network), weights, scale, none, guess, np.random.default_rng(0))
    root.relax(0.1, 100, NO_HURRY)
    return root


def bounds_and_optimum(schedule):
    """The relaxation's value, the bound with cuts and the least cost, where every leg can be flown."""
    instance = split(schedule)[0]
    routes = solve_task(Reduction(instance).task, SearchLog()).solution.routes
    flown = [leg for route in routes for leg in route.flown]
    if not flown:
        return None
    network = (root := relaxed(instance)).pricer.network
    _, hopeless = covering_columns(root.pricer, np.ones(network.cover_rows, bool), NO_HURRY)
    if hopeless is None or len(flown) + hopeless.sum() < network.cover_rows:
        return None
    return (
        (root.values @ root.columns.scores)[-1],
        cut_bounds(root, network.plan(routes), NO_HURRY).cost,
        best_score(instance)[1] / 6000,
    )


@pytest.mark.long
def test_cuts_hold_at_any_prices_zones_and_rules(seeds):
    for seed in seeds(60):
        extras = set(some_extras(seed)) - {"locks"}
        if found := bounds_and_optimum(anywhere(seed, some_operations(seed), overnights=True, extras=extras)):
            assert found[1] <= found[2] + 1e-4, f"seed {seed}"


@pytest.mark.parametrize("calendar", Calendar)
@pytest.mark.long
def test_cuts_never_cut_off_the_optimum(calendar):
    extras = {seed: [rule for rule in some_extras(seed) if rule != "locks"] for seed in range(30)}
    results = [bounds_and_optimum(with_overnights(seed, calendar, extras[seed], local=seed % 2)) for seed in extras]

    assert sum(map(bool, results)) >= 10
    assert all(bound <= optimum + 1e-6 for _, bound, optimum in filter(None, results))


@pytest.mark.long
def test_cuts_raise_a_weak_bound():
    results = []
    for seed in range(60):
        schedule = packed_round_trips(seed, max_days=2)
        entries = tuple(replace(entry, date=dt.date(2026, 3, 16)) for entry in schedule.entries)
        results.append(bounds_and_optimum(replace(schedule, entries=entries, calendar=Calendar.DATED)))

    assert all(bound <= optimum + 1e-6 for _, bound, optimum in results)
    assert sum(bound > plain + 50 for plain, bound, _ in results) >= 3


@pytest.mark.parametrize(
    ("overnights", "rules", "guide"),
    [
        (False, {}, None),
        (False, {"crews_available": (("BOG", 9),)}, None),
        (True, {"deadheads": True}, None),
        (
            True,
            {"deadheads": True, "crews_available": (("BOG", 6),)},
            CutPolicy(Counter(dict.fromkeys(range(7), 2)), 1),
        ),
    ],
)
@pytest.mark.long
def test_solving_parts_anew_improves_a_greedy_plan(overnights, rules, guide):
    schedule = example_schedule(overnights=overnights).with_rules(**rules)
    instance = max(split(schedule), key=lambda instance: len(instance.legs))
    root = relaxed(instance)
    network, problem, state = root.pricer.network, root.problem, SearchState(root.problem)
    state.offer(greedy_completion(root.pricer, problem.no_columns(), problem.no_columns(), NO_HURRY))
    greedy = problem.rank(state.score)

    LargeNeighbourhoodSearch(state, root, np.zeros(network.cover_rows, bool), guide).run(3, 1, NO_HURRY)

    assert problem.rank(state.score) < greedy
    pairings = list(map(Reduction(instance).pairing, network.routes(state.incumbent)))
    assert not check_pairings(pairings, instance.rules, instance.calendar.period)


@pytest.mark.parametrize(
    ("with_cuts", "pay"),
    [(False, {}), (True, {}), (False, {"cost_credit_hour": 60.0, "duty_rig": 0.5, "trip_rig": 0.25})],
)
def test_a_dive_by_duties_flies_each_pinned_set_as_one_duty(with_cuts, pay, monkeypatch):
    rules = {"deadheads": True, "regulation": None, "max_duty_time": 420, "max_landings": 4}
    schedule = example_schedule(overnights=True).with_rules(**rules, **pay)
    monday = dt.date(2026, 3, 16)
    entries = [replace(e, weekdays=(), date=monday + dt.timedelta(d - 1)) for e in schedule.entries for d in e.weekdays]
    instance = min(split(replace(schedule, entries=tuple(entries), calendar=Calendar.DATED)), key=lambda i: len(i.legs))
    master, pinned = relaxed(instance), []
    network, relaxation = master.pricer.network, master.estimate
    if with_cuts:
        master = CutMaster.start(CutPricer(network), master.weights, master.scale, master.duals, master.random)
        master.relax(0.1, 60, NO_HURRY)
    monkeypatch.setattr(duty_dive, "PinnedDuties", lambda own: pinned.append(PinnedDuties(own)) or pinned[0])

    routes = network.routes(duty_dive.dive(master, NO_HURRY))

    plan, (pins,) = network.plan(routes), pinned
    assert len(pins.rows) > 0.9 * network.cover_rows
    assert pins.allowed(duty_dive._duties_of(network, plan)[0].rows).all()
    assert network.problem.score(plan) @ master.weights < 1.1 * relaxation
    assert not check_pairings(list(map(Reduction(instance).pairing, routes)), instance.rules, None)


def test_a_search_with_no_time_still_gives_a_legal_plan_and_valid_bounds():
    for seed in range(20):
        (part,) = solve_schedule(packed_round_trips(seed, time_limit=1e-9)).instances

        assert part.status == "feasible"
        assert part.pairings
        assert part.bounds.uncovered <= best_score(part.instance)[0]
