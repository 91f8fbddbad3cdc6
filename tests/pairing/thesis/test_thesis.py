import random
from functools import cache

import numpy as np
import pytest

from acpp_xl.example import example_schedule
from acpp_xl.model.checker import check_pairing
from acpp_xl.model.pairings import Duty, Pairing, Step
from acpp_xl.model.problems import InputError
from acpp_xl.model.rules.pairing_rules import METHODS
from acpp_xl.model.rules.presets import PRESETS
from acpp_xl.model.splitting import split
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing import compare_methods, solve_schedule
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.search import auto
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.thesis.split import Flow, pairings_in
from tests.builders import schedule_of
from tests.pairing.brute_force import best_score, score
from tests.pairing.random_schedules import packed_round_trips, same_day, some_extras

THESIS_METHODS = METHODS[1:]
REFUSED = {
    "mip": {"deadheads", "duty_table"},
    "mip+c": {"deadheads", "duty_table"},
    "split": {"deadheads", "crews_available"},
}
ROUND_TRIP = ("1 BOG MZL 06:00 07:00", "2 MZL BOG 07:30 08:30")


@pytest.mark.parametrize("method", THESIS_METHODS)
@pytest.mark.long
def test_against_brute_force(method, monkeypatch):
    monkeypatch.setattr(auto, "solve", None)
    extras = {seed: set(some_extras(seed)) - REFUSED.get(method, set()) for seed in range(40)}
    schedules = [same_day(seed, extras[seed], legs=10) for seed in extras] + [packed_round_trips(s) for s in range(10)]
    reached = 0
    for schedule in schedules:
        for part in solve_schedule(
            schedule.with_rules(method=method, time_limit=20 if "mip" in method else 0.5)
        ).instances:
            found, best = score(part.totals, part.instance.rules), best_score(part.instance)
            assert part.method == method
            assert part.status == "optimal" or "mip" not in method
            assert found == best or part.status != "optimal"
            assert part.bounds.uncovered <= best[0]
            reached += found == best
    assert reached >= 45


def test_sp_says_when_it_has_no_proof():
    parts = [solve_schedule(packed_round_trips(seed, method="sp")).instances[0] for seed in range(60)]

    unproven = [part for part in parts if part.status == "feasible"]
    assert unproven
    assert all("not proven" in part.notes[0].en or "no plan" in part.notes[0].en for part in unproven)


@pytest.mark.parametrize("method", THESIS_METHODS)
def test_the_same_seed_gives_the_same_plan(method):
    schedule = same_day(3, legs=14).with_rules(method=method, seed=7)

    assert solve_schedule(schedule).instances[0].pairings == solve_schedule(schedule).instances[0].pairings


@pytest.mark.parametrize("method", THESIS_METHODS)
def test_no_time_gives_no_plan_and_no_claim(method):
    plan = solve_schedule(example_schedule().with_rules(method=method, time_limit=1e-9))

    assert {part.status for part in plan.instances} == {"no_plan"}


@pytest.mark.parametrize(
    ("method", "key"),
    [(method, key) for method in THESIS_METHODS for key in (*sorted(REFUSED.get(method, ())), "max_days")],
)
def test_a_rule_that_a_method_cannot_honour_is_refused_by_name(method, key):
    values = {"deadheads": True, "duty_table": PRESETS["easa"], "crews_available": (("BOG", 1),), "max_days": 2}

    with pytest.raises(InputError) as refusal:
        solve_schedule(schedule_of(*ROUND_TRIP, method=method, **{key: values[key]}))

    assert f"method {method} cannot" in str(refusal.value)
    assert f"({key})" in str(refusal.value)


def test_compare_runs_what_can_run_and_keeps_the_refusals():
    comparison = compare_methods(schedule_of(*ROUND_TRIP, deadheads=True))

    assert [plan.instances[0].method for plan in comparison.plans.values()] == ["auto", "sp", "sp+g"]
    assert list(comparison.refusals) == ["mip", "mip+c", "split"]


def best_cut(instance, order):
    @cache
    def best(start):
        if start == len(order):
            return 0, 0, 0
        options = [tuple(np.add(best(start + 1), (1, 0, 0)))]
        for end in range(start + 1, len(order) + 1):
            duty = Duty(tuple(Step(instance.legs[leg]) for leg in order[start:end]), instance.rules.debrief)
            if not check_pairing(Pairing("", (duty,)), instance.rules):
                options.append(tuple(np.add(best(end), (0, 1, duty.idle_minutes))))
        return min(options)

    return best(0)


def test_the_cut_agrees_with_brute_force():
    crews = 0
    for seed in range(80):
        extras = set(some_extras(seed)) - {"deadheads", "crews_available", "locks"}
        (instance,) = split(same_day(seed, extras, legs=14))
        network = Network(Reduction(instance).task)
        paths = Flow(network).paths(np.random.default_rng(seed), Deadline.after(60))
        random.Random(seed).shuffle(paths)
        order = [leg for path in paths for leg in path]

        found = network.problem.score(pairings_in(network, np.array(order, np.int32)))

        assert sorted(order) == list(range(len(instance.legs)))
        assert tuple(found[[0, 1, 3]]) == best_cut(instance, order), f"seed {seed}"
        crews += found[1]
    assert crews > 80


def test_the_thesis_order_of_nine_legs():
    (instance,) = split(
        schedule_of(
            *("1 BOG MZL 06:00 07:00", "2 BOG CLO 06:30 07:30", "3 MZL PEI 07:30 08:00", "4 CLO BOG 08:00 09:00"),
            *("5 BOG NVA 09:30 10:30", "6 BOG IBE 10:00 11:00", "7 PEI BOG 10:30 11:30", "8 NVA BOG 11:00 12:00"),
            "9 IBE BOG 11:30 12:30",
        )
    )
    network = Network(Reduction(instance).task)

    plan = pairings_in(network, np.array([1, 3, 7, 2, 4, 5, 8, 6, 9], np.int32) - 1)

    flights = {"".join(instance.legs[move.leg].flight for move in route.moves) for route in network.routes(plan)}
    assert flights == {"137", "2458", "69"}
