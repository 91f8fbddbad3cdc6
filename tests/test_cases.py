"""The real schedules with known optima, through the command line and the independent checker."""

import csv

import pytest
from click.testing import CliRunner

from acpp_xl.cli import cli
from tests.shared_data import CASES, check_plan, needs_shared

pytestmark = needs_shared


def known_cases():
    if not CASES.is_dir():
        return [(None, None)]
    with (CASES / "expected.csv").open(newline="") as file:
        return sorted({(row["legs"], row["rules"]) for row in csv.DictReader(file)})


def solved(legs, rules, *more):
    arguments = ["solve", str(CASES / "legs" / f"{legs}.csv"), "--rules", str(CASES / "rules" / f"{rules}.toml")]
    result = CliRunner().invoke(cli, [*arguments, "--json", *more])
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize(("legs", "rules"), known_cases())
def test_the_known_optimum_is_proven(legs, rules):
    report = check_plan(solved(legs, rules), legs, rules)

    assert report.startswith("0 faults")
    assert "no known optimum" not in report


@pytest.mark.parametrize(("legs", "rules"), [("gerad-1", "gerad"), ("southwest-day", "southwest")])
def test_a_large_case_has_a_legal_plan_at_a_short_limit(legs, rules):
    assert check_plan(solved(legs, rules, "--time-limit", "3"), legs, rules, legal_only=True).startswith("0 faults")
