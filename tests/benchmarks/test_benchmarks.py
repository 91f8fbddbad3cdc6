"""The benchmarks are not run with the tests, so these keep them in working order."""

from importlib import import_module

import pytest

from acpp_xl.model.splitting import split
from acpp_xl.pairing import solve_schedule
from tests.benchmarks.baseline import solve_by_listing
from tests.builders import schedule_of


@pytest.mark.parametrize(
    "name",
    [
        "delays_and_pay",
        "hard_cases",
        "large",
        "limits",
        "methods",
        "mornings",
        "overnights",
        "reading",
        "repairs",
        "rosters",
        "speed",
    ],
)
def test_a_benchmark_can_start(name):
    assert callable(import_module(f"tests.benchmarks.{name}").main)


def test_the_baseline_finds_the_optimum():
    schedule = schedule_of("1 BOG MZL 06:00 07:00", "2 MZL BOG 07:45 08:30", "3 BOG BOG 07:00 08:00")
    totals = solve_schedule(schedule).totals

    assert solve_by_listing(split(schedule)[0])[1:] == (totals.crews, totals.idle_minutes)
