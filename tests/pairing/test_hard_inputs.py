"""Invented inputs at which a proof or a piece of advice is easily wrong."""

import logging
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import acpp_xl
from acpp_xl.cli import cli
from acpp_xl.example import example_schedule
from acpp_xl.model.legs import Positioning
from acpp_xl.model.problems import Place
from acpp_xl.model.schedule import ManualRow
from acpp_xl.optimize.bounds import STRICT, InvalidBoundError
from acpp_xl.optimize.pricer import Priced
from acpp_xl.pairing import check_schedule, solve_schedule
from acpp_xl.pairing.pricing.pairing_pricer import PairingPricer
from tests.builders import schedule_of
from tests.pairing.random_schedules import packed_round_trips

SAMPLES = Path(__file__).parent / "samples"


def test_a_dear_idle_hour_hides_no_leg():
    plan = acpp_xl.solve(SAMPLES / "price.csv", rules=SAMPLES / "price.toml")

    assert (plan.status, plan.totals.uncovered) == ("optimal", 0)


def test_a_dear_deadhead_hides_no_leg():
    plan = acpp_xl.solve(SAMPLES / "price-deadhead.xlsx")

    assert (plan.status, plan.totals.uncovered) == ("optimal", 6)


@pytest.mark.parametrize("name", ["dateline-dated.csv", "dateline-weekly.csv"])
def test_days_are_counted_on_the_clock_of_the_base(name):
    plan = acpp_xl.solve(SAMPLES / name, bases="APW", times="local", max_days=2)

    assert (plan.status, plan.totals.uncovered, plan.totals.crews, plan.totals.crew_days) == ("optimal", 0, 1, 1)
    (pairing,) = acpp_xl.to_json(plan)["instances"][0]["pairings"]
    assert [leg["day_offset"] for leg in pairing["duties"][0]["legs"]] == [0, 0]


def test_a_red_eye_is_told_of_the_cut_between_days():
    gaps = [gap for part in acpp_xl.solve(SAMPLES / "redeye.csv", bases="BOG").instances for gap in part.uncovered]

    assert [gap.cause for gap in gaps] == ["day_boundary", "day_boundary"]
    assert all("the cut between operating days, at 03:00" in gap.reason.en for gap in gaps)
    assert all('Set "Day starts at" to 04:00' in gap.reason.en for gap in gaps)
    assert acpp_xl.solve(SAMPLES / "redeye.csv", bases="BOG", day_starts_at="04:00").totals.uncovered == 0


def test_crews_of_neighbouring_days_at_work_at_once_are_warned_of():
    (warning,) = acpp_xl.solve(SAMPLES / "cap.csv", bases="BOG", crews_available=1).problems

    assert "2 crews of BOG are at work at once at 04:00 on 2026-03-17" in str(warning)
    assert not acpp_xl.solve(SAMPLES / "cap.csv", bases="BOG", crews_available=2).problems


def test_a_typical_day_overlaps_its_own_repeat():
    long_night = schedule_of(
        "1 BOG MIA 22:00 01:40", "2 MIA BOG 02:30 06:10", day_starts_at=180, crews_available=(("BOG", 1),)
    )

    assert not solve_schedule(long_night).problems
    all_day = schedule_of("1 BOG MIA 04:00 14:00", "2 MIA BOG 20:00 04:00", max_duty_time=1800, max_flight_time=1200)
    assert "2 crews of BOG" in str(solve_schedule(all_day.with_rules(crews_available=(("BOG", 1),))).problems[0])


def test_the_search_does_not_give_up():
    (part,) = acpp_xl.solve(SAMPLES / "gives-up.xlsx").instances

    assert (part.status, part.ended_by) == ("optimal", "proof")


def test_the_result_says_that_time_ended_a_search():
    result = acpp_xl.to_json(solve_schedule(packed_round_trips(1, time_limit=1e-9)))

    assert [(part["status"], part["ended_by"]) for part in result["instances"]] == [("feasible", "time_limit")]


@pytest.fixture
def overstated_bounds(monkeypatch):
    price = PairingPricer.price

    def overstating(pricer, weights, *more, **options):
        priced = price(pricer, weights, *more, **options)
        return Priced(priced.columns, priced.least_sum + 10_000 * (weights[-1] == 1), priced.least_each)

    monkeypatch.setattr(PairingPricer, "price", overstating)


def test_an_invalid_bound_fails_a_test(overstated_bounds):
    with pytest.raises(InvalidBoundError, match="idle_minutes"):
        solve_schedule(packed_round_trips(1))


def test_for_a_planner_an_invalid_bound_is_dropped_with_a_warning(overstated_bounds, monkeypatch):
    monkeypatch.delenv(STRICT)

    plan = solve_schedule(packed_round_trips(1, time_limit=0.3))

    assert (plan.status, plan.instances[0].bounds.idle_minutes) == ("feasible", None)
    assert "was dropped" in str(plan.problems[0])


def test_check_does_not_trust_a_search_that_had_no_time():
    whole = example_schedule()
    entries = [replace(entry, manual_crew=None) if at < 2 else entry for at, entry in enumerate(whole.entries)]

    check = check_schedule(replace(whole, entries=tuple(entries)).with_rules(time_limit=1e-9))

    short = [verdict for verdict in check.verdicts if verdict.missing]
    assert short
    assert all(verdict.undecided and not verdict.complete for verdict in short)
    assert any("It is not known whether a plan can cover more" in str(problem) for problem in check.problems)


def test_check_stops_as_soon_as_a_plan_covers_more():
    row = ManualRow(place=Place("Manual plan", 2), crew="A", flight="F2")

    (verdict,) = check_schedule(replace(packed_round_trips(1), manual_rows=(row,))).verdicts

    assert (verdict.complete, verdict.undecided, verdict.faulty) == (False, False, True)


def test_the_logger_hears_of_each_step(caplog):
    with caplog.at_level(logging.INFO, "acpp_xl"):
        solve_schedule(packed_round_trips(1))

    assert "first plan took" in caplog.messages[0]
    assert all("plan: uncovered" in line and "bounds: uncovered" in line for line in caplog.messages)
    assert "ended by proof, optimal" in caplog.messages[-1]


def test_verbose_prints_the_steps_on_standard_error():
    arguments = ["solve", str(SAMPLES / "price.csv"), "--set", "bases=BOG", "--json"]

    loud, quiet = (CliRunner().invoke(cli, [*arguments, *flag]) for flag in (["--verbose"], []))

    assert "ended by proof" in loud.stderr
    assert "ended by proof" not in loud.stdout + quiet.stderr


@pytest.mark.parametrize("leg", ["1 BOG MZL 08:00 09:00", "1 CLO BOG 12:00 13:00"])
def test_a_crew_can_take_several_transfers_in_a_row(leg):
    roads = ["BOG MZL", "MZL PEI", "PEI IBE", "IBE CLO", "CLO BOG"]
    rows = [Positioning(row=2 + at, origin=r[:3], destination=r[4:], duration=30) for at, r in enumerate(roads)]

    totals = solve_schedule(replace(schedule_of(leg), positioning=tuple(rows))).totals

    assert (totals.uncovered, totals.deadheads, totals.idle_minutes) == (0, 4, 0)
