"""The steps that auto takes only on large instances, run here on ones that brute force can judge."""

import datetime as dt
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from acpp_xl.example import example_schedule
from acpp_xl.model.checker import check_pairings
from acpp_xl.model.clock import Calendar
from acpp_xl.model.instances import split
from acpp_xl.optimize.bounds import Ledger
from acpp_xl.optimize.columns import COST, Columns
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.lagrangian import Descent
from acpp_xl.pairing import solve_schedule
from acpp_xl.pairing.auto.coverage import completed, holders
from acpp_xl.pairing.auto.day_bounds import cut_bounds
from acpp_xl.pairing.auto.improving import Guide, Improver
from acpp_xl.pairing.auto.search import blend
from acpp_xl.pairing.methods import answer
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.pricing.same_day import Pricer
from acpp_xl.pairing.task import Task, pairing_of
from tests.pairing.brute_force import best_score
from tests.pairing.random_schedules import packed_round_trips, some_extras, with_overnights

NO_HURRY = Deadline.after(3600)


def relaxed(instance):
    network = Network(Task.of(instance))
    (weights, scale), none = blend(network), Columns.none(network)
    root = Descent(Pricer.of(network), weights, scale, none, np.full(network.leg_rows, scale), np.random.default_rng(0))
    root.relax(0.1, 100, NO_HURRY)
    return root


def bounds_and_optimum(schedule):
    """The relaxation's value, the bound with cuts and the least cost, where every leg can be flown."""
    (instance,) = split(schedule)
    task = Task.of(instance)
    routes = answer(task).solution.routes
    flown = [move.leg for route in routes for move in route if not move.deadhead]
    if not flown:
        return None
    network = (root := relaxed(instance)).pricer.network
    plan = Columns.of(network, network.steps(list(routes)))
    _, hopeless = holders(root.pricer, np.ones(network.leg_rows, bool), NO_HURRY)
    if len(flown) + hopeless.sum() < network.leg_rows:
        return None
    return (
        (root.values @ root.columns.scores)[COST],
        cut_bounds(root, plan, NO_HURRY)[0],
        best_score(instance)[1] / 6000,
    )


@pytest.mark.parametrize("calendar", Calendar)
def test_cuts_never_cut_off_the_optimum(calendar):
    extras = {seed: [rule for rule in some_extras(seed) if rule != "locks"] for seed in range(30)}
    results = [bounds_and_optimum(with_overnights(seed, calendar, extras[seed], local=seed % 2)) for seed in extras]

    assert sum(map(bool, results)) >= 10
    assert all(bound <= optimum + 1e-6 for _, bound, optimum in filter(None, results))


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
        (True, {"deadheads": True, "crews_available": (("BOG", 6),)}, Guide(Counter(dict.fromkeys(range(7), 2)), 1)),
    ],
)
def test_solving_parts_anew_improves_a_greedy_plan(overnights, rules, guide):
    schedule = example_schedule(overnights=overnights).with_rules(**rules)
    instance = max(split(schedule), key=lambda instance: len(instance.legs))
    root = relaxed(instance)
    network, ledger = root.pricer.network, Ledger(root.pricer.network)
    ledger.offer(completed(root.pricer, Columns.none(network), Columns.none(network), NO_HURRY))
    greedy = ledger.rank(ledger.score)

    Improver(ledger, root, np.zeros(network.leg_rows, bool), guide).run(3, 1, NO_HURRY)

    assert ledger.rank(ledger.score) < greedy
    pairings = [pairing_of(instance, route) for route in ledger.solution({}).routes]
    assert not check_pairings(pairings, instance.rules, instance.calendar.period)


def test_a_search_with_no_time_still_gives_a_legal_plan_and_valid_bounds():
    for seed in range(20):
        (part,) = solve_schedule(packed_round_trips(seed, time_limit=1e-9)).instances

        assert part.status == "feasible"
        assert part.pairings
        assert part.bounds.uncovered <= best_score(part.instance)[0]
