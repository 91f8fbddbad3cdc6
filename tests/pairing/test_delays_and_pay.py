"""Buffers, margins, credit and the limits on a whole pairing, against brute force and by hand."""

import datetime as dt
from dataclasses import replace

import pytest

import acpp_xl
from acpp_xl.model.clock import Calendar
from acpp_xl.model.cost import Totals
from acpp_xl.model.problems import InputError
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.model.roster.roster_rules import RosterRules
from acpp_xl.model.roster.work import Work, times_of
from acpp_xl.model.splitting import split
from acpp_xl.pairing import solve_schedule
from tests.builders import schedule_of
from tests.pairing.brute_force import all_scores, best_score, score
from tests.pairing.random_schedules import (
    DELAYS_AND_PAY,
    REGULATIONS,
    anywhere,
    by_road,
    same_day,
    some_extras,
    some_operations,
    under_regulation,
    with_delays_and_pay,
)
from tests.pairing.test_exactness import assert_bounds_hold, proven_best, statuses  # noqa: F401


@pytest.mark.parametrize("key", DELAYS_AND_PAY)
@pytest.mark.long
def test_each_rule_alone_with_overnights(key, seeds):
    changed = 0
    for seed in seeds(60 if key == "change_buffer" else 15):  # few of these duties change aircraft
        plain = anywhere(seed, calendar=Calendar.DATED, overnights=True, extras=["deadheads"] * (seed % 2))
        (part,) = proven_best(with_delays_and_pay(plain, seed, [key]), seed)
        (without,) = split(with_delays_and_pay(plain, seed, []))
        changed += score(part.totals, part.instance.rules) != best_score(without)
    assert changed, "the rule never made a difference"


@pytest.mark.parametrize("method", ["auto", "sp"])
@pytest.mark.long
def test_a_buffer_never_costs_a_crew(method, seeds):
    eased = 0
    for seed in seeds(40):
        plain = same_day(seed, set(some_extras(seed)) - {"locks"})
        buffered = plain.with_rules(change_buffer=60, method=method)
        parts = proven_best(buffered, seed) if method == "auto" else solve_schedule(buffered).instances
        for part, before in zip(parts, solve_schedule(plain).instances, strict=True):
            found, rules = score(part.totals, part.instance.rules), part.instance.rules
            if part.status == "optimal":
                assert found == best_score(part.instance), f"seed {seed}"
                assert found[:3] == score(before.totals, rules)[:3], f"seed {seed}"
                eased += part.totals.tight_minutes < Totals.of(before.pairings, rules).tight_minutes
    assert eased


def test_mixes_of_rules_and_their_bounds_at_every_moment(seeds, statuses):  # noqa: F811
    unproven = 0
    for seed in seeds(40):
        statuses.clear()
        schedule = with_delays_and_pay(anywhere(seed, some_operations(seed) if seed % 2 else ()), seed)
        for part in proven_best(schedule, seed):
            scores = all_scores(part.instance)
            for status in (status for name, status in statuses if name == part.instance.name):
                totals, bounds = (Totals(**some) for some in status[1:])
                assert_bounds_hold(part.instance, totals, bounds, scores, seed)
                unproven += totals != bounds
    assert unproven > 20


@pytest.mark.parametrize("regulation", REGULATIONS)
@pytest.mark.long
def test_under_a_regulation(regulation, seeds):
    for seed in seeds(10):
        proven_best(with_delays_and_pay(under_regulation(anywhere(seed), regulation, seed), seed), seed)


def test_a_road_transfer_goes_home_as_early_as_it_may(seeds):
    for seed in seeds(4):
        schedule, times = by_road(seed, overnights=True)
        for part in solve_schedule(with_delays_and_pay(schedule, seed, ["cost_away_hour", "trip_rig"])).instances:
            assert part.status == "optimal", f"seed {seed}"
            assert score(part.totals, part.instance.rules) <= best_score(part.instance, times), f"seed {seed}"


def on(day, *legs, **more):
    return [(leg, {"date": dt.date(2026, 3, day), **more}) for leg in legs]


# Duties of 6:15 and 3:15 that fly 5:00 and 2:00, and 40 hours away.
TWO_DAYS = [*on(16, "1 BOG MZL 06:00 11:00"), *on(17, "2 MZL BOG 18:45 20:45")]


@pytest.mark.parametrize(
    ("rules", "hours"),
    [({}, 7), ({"duty_guarantee": 240}, 9), ({"duty_rig": 0.8}, 7.6), ({"duty_guarantee": 240, "trip_rig": 0.25}, 10)],
)
def test_credit_by_hand_in_the_plan_and_in_a_roster(rules, hours):
    plan = solve_schedule(schedule_of(*TWO_DAYS, max_days=2, cost_credit_hour=1.0, cost_away_hour=2.0, **rules))

    ((pairing,),), found = [part.pairings for part in plan.instances], acpp_xl.to_json(plan)["totals"]
    assert (found["credit_minutes"], found["away_minutes"]) == (pytest.approx(60 * hours), 2400)
    assert found["cost"] == pytest.approx(2 * 600 + 150 + hours + 2 * 40)
    work = Work("pairing", "P01", "BOG", pairing.days, times_of(pairing), plan.instances[0].instance.rules)
    credit = sum(stretch.minutes for stretch in work.stretches("credit", RosterRules(credit_pairing=30)))
    assert credit == pytest.approx(60 * hours + 30)


@pytest.mark.parametrize(
    ("limit", "covered"),
    [
        ({"max_duties": 2}, True),
        ({"max_duties": 1}, False),
        ({"max_time_away": 2400}, True),
        ({"max_time_away": 2399}, False),
    ],
)
def test_limits_on_a_pairing_hold_across_periods_and_a_saved_workbook(limit, covered, tmp_path):
    rules = {"max_days": 3, "open_ends": True, **limit}
    # The round trips keep the pairing away from the schedule's edges.
    whole = solve_schedule(
        schedule_of(*on(12, "8 BOG BOG 06:00 07:00"), *TWO_DAYS, *on(22, "9 BOG BOG 06:00 07:00"), **rules)
    )
    before = store_plan(solve_schedule(schedule_of(TWO_DAYS[0], **rules)))
    following = solve_schedule(replace(schedule_of(TWO_DAYS[1], **rules), after=before))
    acpp_xl.write(following, tmp_path / "next.xlsx")

    again = solve_schedule(acpp_xl.read(tmp_path / "next.xlsx"))

    assert [not plan.totals.uncovered for plan in (whole, following, again)] == [covered] * 3
    for gap in whole.instances[0].uncovered:
        assert (*limit, None) in [rule for cure in gap.cures for rule in cure.rules]


def test_a_delay_may_use_the_margin_only_of_a_duty_that_has_begun():
    def day(lands, **rules):
        legs = on(16, "1 BOG MZL 06:00 07:00", f"2 MZL BOG 08:00 {lands}")
        return schedule_of(*legs, max_duty_time=300, duty_margin=45, **rules)

    old = store_plan(solve_schedule(day("09:00")))
    before, during, after = (
        solve_schedule(day("09:01", frozen_until=dt.datetime(2026, 3, 16, hour)), old=old) for hour in (4, 7, 12)
    )

    assert [plan.totals.uncovered for plan in (before, during, after)] == [2, 0, 0]
    assert "under the margin of 0:45" in before.instances[0].uncovered[0].reason.en
    assert not during.problems and not after.problems


@pytest.mark.parametrize("method", ["mip", "mip+c", "split"])
def test_a_method_that_cannot_honour_a_buffer_says_so(method):
    with pytest.raises(InputError, match="Change buffer"):
        solve_schedule(schedule_of("1 BOG BOG 06:00 07:00", method=method, change_buffer=20))
