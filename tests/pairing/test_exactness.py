"""auto against brute force."""

import pytest

from acpp_xl.model.checker import usages
from acpp_xl.model.clock import Calendar
from acpp_xl.model.instances import split
from acpp_xl.optimize.bounds import Ledger
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing import solve_schedule
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.task import Task
from acpp_xl.pairing.thesis.partitioning import Relaxation
from tests.pairing.brute_force import best_score, score
from tests.pairing.random_schedules import EXTRA_RULES, packed_round_trips, same_day, some_extras, with_overnights


def proven_best(schedule, seed):
    parts = solve_schedule(schedule).instances
    for part in parts:
        rules, totals = part.instance.rules, part.totals
        assert (part.status, score(totals, rules)) == ("optimal", best_score(part.instance)), f"seed {seed}"
        assert score(part.bounds, rules) == score(totals, rules), f"seed {seed}"
        assert all(gap.cause != "not_found" for gap in part.uncovered), f"seed {seed}"
    return parts


def test_same_day_schedules():
    parts = [part for seed in range(200) for part in proven_best(same_day(seed, legs=13), seed)]

    duties = [(duty, part.instance.rules) for part in parts for pairing in part.pairings for duty in pairing.duties]
    met_exactly = {usage.rule for duty, rules in duties for usage in usages(duty, rules) if usage.used == usage.limit}
    assert met_exactly == {"max_landings", "max_flight_time", "max_duty_time"}
    assert any(len({pairing.base for pairing in part.pairings}) == 2 for part in parts)
    assert any(leg.origin == leg.destination for duty, _ in duties for leg in duty.flown)


def relaxation_is_tight(part):
    relaxed = Relaxation(Ledger(Network(Task.of(part.instance))))
    for objective in relaxed.ledger.ranking:
        relaxed.solve(objective, Deadline.after(60))
    return tuple(relaxed.targets[:4]) == score(part.totals, part.instance.rules)


def test_schedules_whose_relaxation_is_not_tight():
    parts = [part for seed in range(100) for part in proven_best(packed_round_trips(seed), seed)]

    assert sum(not relaxation_is_tight(part) for part in parts) >= 5


@pytest.mark.parametrize("rule", EXTRA_RULES)
def test_each_rule_alone(rule):
    changed = 0
    for seed in range(40):
        parts = proven_best(same_day(seed, [rule]), seed)
        without = split(same_day(seed))
        changed += [best_score(instance) for instance in without] != [score(p.totals, p.instance.rules) for p in parts]
    assert changed, "the rule never made a difference"


def test_mixes_of_rules():
    for seed in range(150):
        proven_best(same_day(seed, some_extras(seed), legs=10), seed)


@pytest.mark.parametrize("calendar", Calendar)
def test_overnights(calendar):
    schedules = {seed: with_overnights(seed, calendar, some_extras(seed), local=seed % 2) for seed in range(50)}

    pairings = [
        p for seed, schedule in schedules.items() for part in proven_best(schedule, seed) for p in part.pairings
    ]

    assert any(len(pairing.duties) > 1 for pairing in pairings)
    if calendar.period:
        assert any(pairing.days[-1] >= calendar.period for pairing in pairings), "no pairing wrapped around"


@pytest.mark.parametrize("seed", [233, 241])
def test_a_later_leg_may_fall_on_an_earlier_local_day(seed):
    proven_best(with_overnights(seed, Calendar.DATED, some_extras(seed), local=True), seed)
