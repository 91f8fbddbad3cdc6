"""auto against brute force."""

from dataclasses import replace
from itertools import pairwise

import pytest

from acpp_xl.model.clock import Calendar
from acpp_xl.model.cost import Totals
from acpp_xl.model.duty_limits import usages
from acpp_xl.model.rules.law import Law
from acpp_xl.model.splitting import split
from acpp_xl.optimize.bounds import SearchState
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.pairing import solve_schedule
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.thesis.partitioning import Relaxation
from tests.pairing.brute_force import all_scores, best_score, score
from tests.pairing.random_schedules import (
    EXTRA_RULES,
    OPERATIONS,
    REGULATIONS,
    anywhere,
    by_road,
    packed_round_trips,
    same_day,
    some_extras,
    some_operations,
    under_regulation,
    with_overnights,
)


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
    network = Network(Reduction(part.instance).task)
    relaxed = Relaxation(network, SearchState(network.problem))
    for objective in relaxed.state.terms:
        relaxed.solve(objective, Deadline.after(60))
    return tuple(relaxed.targets[:4]) == score(part.totals, part.instance.rules)


@pytest.mark.long
def test_schedules_whose_relaxation_is_not_tight():
    parts = [part for seed in range(100) for part in proven_best(packed_round_trips(seed), seed)]

    assert sum(not relaxation_is_tight(part) for part in parts) >= 5


@pytest.mark.parametrize("rule", EXTRA_RULES)
@pytest.mark.long
def test_each_rule_alone(rule):
    changed = 0
    for seed in range(40):
        parts = proven_best(same_day(seed, [rule]), seed)
        without = split(same_day(seed))
        changed += [best_score(instance) for instance in without] != [score(p.totals, p.instance.rules) for p in parts]
    assert changed, "the rule never made a difference"


@pytest.mark.long
def test_mixes_of_rules():
    for seed in range(150):
        proven_best(same_day(seed, some_extras(seed), legs=10), seed)


@pytest.mark.parametrize("calendar", Calendar)
@pytest.mark.long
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


def assert_bounds_hold(instance, totals, bounds, scores, seed):
    """Each bound is for the plans that are no worse than this one in every earlier term."""
    found = score(totals, instance.rules)
    keys = "uncovered", "crews", "deadheads", "tight_minutes", "idle_minutes", "cost"
    known = {key: getattr(bounds, key) or 0 for key in keys}
    for term, bound in enumerate(score(replace(totals, **known), instance.rules)):
        rivals = [other for other in scores if all(other[k] <= found[k] for k in range(term))]
        assert bound <= min(other[term] for other in rivals), f"seed {seed}"


@pytest.fixture
def statuses(monkeypatch):
    """Every plan and bounds that a search would have given back, had it been stopped at that moment."""
    seen, follow = [], SearchLog.follow

    def watching(log, state):
        follow(log, state).listeners.append(lambda: seen.append((log.name, log.status)))
        return state

    monkeypatch.setattr(SearchLog, "follow", watching)
    return seen


@pytest.mark.long
def test_any_prices_zones_and_hours(seeds, statuses):
    unproven = across_the_date_line = 0
    for seed in seeds(150):
        statuses.clear()
        for part in proven_best(anywhere(seed, some_operations(seed) if seed % 2 else ()), seed):
            instance, scores = part.instance, all_scores(part.instance)
            locked = Totals.of(instance.locked, instance.rules)
            for status in (status for name, status in statuses if name == instance.name):
                totals, bounds = (Totals.weighted([(Totals(**some), 1), (locked, 1)]) for some in status[1:])
                assert_bounds_hold(instance, totals, bounds, scores, seed)
                unproven += totals != bounds
            across_the_date_line += any(b.leg.day < a.leg.day for p in part.pairings for a, b in pairwise(p.steps))
    assert unproven > 100
    assert across_the_date_line


def test_the_bounds_of_a_search_that_time_cuts_short(seeds):
    for seed in seeds(40):
        for part in solve_schedule(anywhere(seed).with_rules(time_limit=10.0 ** -(2 + seed % 3))).instances:
            if part.status == "no_plan":  # which holds no pairing, not even a locked one
                assert (part.pairings, part.bounds.crews) == ((), None)
                assert part.bounds.uncovered <= best_score(part.instance)[0], f"seed {seed}"
            else:
                assert_bounds_hold(part.instance, part.totals, part.bounds, all_scores(part.instance), seed)


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.long
def test_each_rule_of_operations_alone(operation, seeds):
    changed = 0
    for seed in seeds(40):
        schedule = anywhere(seed, [operation], calendar=Calendar.DATED, overnights=True, extras=())
        found = [score(part.totals, part.instance.rules) for part in proven_best(schedule, seed)]
        off = {"rest_covers_duty": False, "ride_other_fleets": False, "open_ends": False}
        without = replace(schedule, positioning=(), airports={}).with_rules(rest_table=None, duty_table=None, **off)
        changed += found != [best_score(instance) for instance in split(without)]
    assert changed, "the rule never made a difference"


@pytest.mark.parametrize("regulation", REGULATIONS)
@pytest.mark.long
def test_each_regulation(regulation, seeds):
    changed = 0
    for seed in seeds(30):
        schedule = under_regulation(anywhere(seed, some_operations(seed) if seed % 2 else ()), regulation, seed)
        for part in proven_best(schedule, seed):
            lawless = replace(part.instance, rules=replace(part.instance.rules, law=Law()))
            changed += score(part.totals, part.instance.rules) != best_score(lawless)
    assert changed, "the regulation never made a difference"


@pytest.mark.parametrize("overnights", [False, True])
def test_road_transfers_at_any_time(overnights, seeds):
    used = 0
    for seed in seeds(6 if overnights else 25):
        schedule, times = by_road(seed, overnights)
        for part in solve_schedule(schedule).instances:
            # Brute force leaves out a third transfer in a row, which the search may come upon.
            assert part.status == "optimal", f"seed {seed}"
            assert score(part.totals, part.instance.rules) <= best_score(part.instance, times), f"seed {seed}"
            used += any(step.leg.is_transfer for pairing in part.pairings for step in pairing.steps)
    assert used >= 3


def test_the_last_unit_of_a_very_high_cost_is_proven():
    (part,) = proven_best(anywhere(115718079, some_operations(115718079)), 115718079)

    assert part.totals.cost > 1e9
