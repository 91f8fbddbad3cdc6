import datetime as dt
from dataclasses import replace

import pytest

from acpp_xl.model.legs import Positioning
from acpp_xl.pairing import solve_schedule
from tests.builders import schedule_of

ROUND_TRIP = ("1 BOG MZL 06:00 07:00", "2 MZL BOG 07:30 08:30")


def gaps(*legs, **rules):
    (part,) = solve_schedule(schedule_of(*legs, **rules)).instances
    return {gap.leg.flight: gap for gap in part.uncovered}


def test_no_inbound_flight():
    gap = gaps("205 LIH HNL 05:40 06:10", "206 HNL LIH 15:00 15:30", bases=("HNL",))["205"]

    assert gap.cause == "no_inbound"
    assert gap.reason.en == (
        "205 LIH-HNL 05:40 is uncovered: no crew can reach LIH by 05:20. Allow an overnight at LIH, or make it a base. "
        "Positioning would cover it: a ticket from HNL to LIH, arriving by 05:20 (a flight of 0:30, say)."
    )
    assert gap.reason.es.startswith("205 LIH-HNL 05:40 queda sin cubrir")


def test_a_cure_that_would_not_work_is_not_offered():
    gap = gaps("205 LIH HNL 05:40 06:10", bases=("HNL",))["205"]

    assert [bool(cure.positioning) for cure in gap.cures] == [True]


def test_the_edge_of_a_dated_schedule_is_named_with_the_date():
    legs = [("1 MZL BOG 06:00 07:00", 16), ("2 BOG BOG 08:00 09:00", 18), ("3 BOG MZL 20:00 21:00", 20)]

    found = gaps(*((leg, {"date": dt.date(2026, 3, day)}) for leg, day in legs), max_days=2)

    assert [gap.cause for gap in found.values()] == ["edge", "edge"]
    assert found["1"].reason.en.startswith(
        "1 MZL-BOG 06:00 on 2026-03-16 is uncovered: it lies at the schedule's first"
    )
    assert "last edge" in found["3"].reason.en and 'Switch "Open ends" on' in found["3"].reason.en
    assert "a base" not in found["1"].reason.en


def test_no_onward_flight():
    gap = gaps(*ROUND_TRIP, "3 BOG CLO 21:00 22:00")["3"]

    assert gap.cause == "no_onward"
    assert "from CLO at 22:20 or later" in gap.reason.en


def test_a_flight_between_bases_needs_a_way_back():
    assert "their own base" in gaps("1 BOG MDE 06:00 07:00", bases=("BOG", "MDE"))["1"].reason.en


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"max_landings": 1}, '2 landings are over the limit of 1. Loosen "Max landings"'),
        ({"max_flight_time": 119}, 'flight time of 2:00 is over the limit of 1:59. Loosen "Max flight time"'),
        ({"max_duty_time": 224}, 'duty time of 3:45 is over the limit of 3:44. Loosen "Max duty time"'),
        ({"max_sit": 29}, 'is 0:30, over the limit of 0:29. Loosen "Max sit"'),
        ({"max_landings": 1, "max_flight_time": 60}, 'Loosen "Max landings", "Max flight time"'),
    ],
)
def test_the_rule_that_is_in_the_way_is_named(rules, words):
    found = gaps(*ROUND_TRIP, **rules)

    assert [gap.cause for gap in found.values()] == ["rule", "rule"]
    assert words in found["1"].reason.en


def test_two_legs_compete_for_one_way_home():
    (gap,) = gaps(*ROUND_TRIP, "0 BOG MZL 05:00 06:00").values()

    assert (gap.leg.flight, gap.cause) == ("0", "competition")
    assert "competes with 1 BOG-MZL 06:00 for the same way home, 2 MZL-BOG 07:30" in gap.reason.en
    assert "Allow deadheads" in gap.reason.en
    assert not gaps(*ROUND_TRIP, "0 BOG MZL 05:00 06:00", deadheads=True)


def test_a_cap_on_crews_says_so():
    found = gaps(*ROUND_TRIP, "3 BOG CLO 06:10 07:10", "4 CLO BOG 08:00 09:00", crews_available=(("BOG", 1),))

    assert {gap.cause for gap in found.values()} == {"crews_available"}
    assert "BOG has no crew left of the 1 available" in found["3"].reason.en


def test_riding_an_uncovered_leg_is_warned_of():
    long_way_out = ("1 BOG MIA 06:00 10:00", "2 MIA BOG 10:30 13:00")

    plan = solve_schedule(schedule_of(*long_way_out, deadheads=True, max_flight_time=180))

    assert (plan.totals.uncovered, plan.totals.deadheads) == (1, 1)
    assert "rides 1 BOG-MIA 06:00, which is uncovered" in str(plan.problems[0])


def test_a_way_home_in_the_next_week_needs_more_days():
    legs = [("1 BOG MZL 08:00 09:00", {"weekdays": (5,)}), ("2 MZL BOG 10:00 11:00", {"weekdays": (2,)})]

    found = gaps(*legs, max_days=2)

    assert [gap.cause for gap in found.values()] == ["rule", "rule"]
    assert all('Loosen "Max days"' in gap.reason.en for gap in found.values())


def test_a_crew_that_lands_in_time_but_has_a_long_ground_time():
    gap = gaps(("1 BOG MZL 08:00 09:00", {"ground_minutes": 60}), "2 MZL BOG 09:45 11:00")["2"]

    assert "no crew can reach MZL and have its ground time by 09:45" in gap.reason.en


def test_a_rest_that_is_shorter_than_the_ground_time_still_connects():
    first, second = {"date": dt.date(2026, 3, 2), "ground_minutes": 14 * 60}, {"date": dt.date(2026, 3, 3)}
    legs = [("1 BOG MZL 18:00 19:00", first), ("2 MZL BOG 07:00 08:00", second), ("3 MZL BOG 07:30 08:30", second)]

    assert [gap.cause for gap in gaps(*legs, max_days=2).values()] == ["competition"]


@pytest.mark.parametrize(
    ("roads", "advice"),
    [
        ((), "a ticket from BOG to ADZ, arriving by 11:40 (a flight of 2:00, say)"),
        (("BOG GIR",), "a ticket from BOG to ADZ, arriving by 11:40 (a flight of 2:00, say)"),
        (("ADZ BOG",), "a road transfer of 3:10 from BOG to ADZ, arriving by 11:40"),
    ],
)
def test_a_road_is_advised_only_where_the_planner_lists_one_between_those_airports(roads, advice):
    rows = [Positioning(row=2, origin=way[:3], destination=way[4:], duration=190) for way in roads]

    (part,) = solve_schedule(replace(schedule_of("1 ADZ BOG 12:00 14:00"), positioning=tuple(rows))).instances

    assert part.uncovered[0].reason.en.endswith(f"Positioning would cover it: {advice}.")


def test_no_ticket_is_advised_that_is_quicker_than_the_flight_or_of_another_operating_day():
    assert not any(cure.positioning for cure in gaps("1 MAD BOG 12:00 19:30")["1"].cures)
    assert not any(cure.positioning for cure in gaps("1 ADZ BOG 05:00 07:00", day_starts_at=240)["1"].cures)
