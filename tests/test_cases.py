"""The real schedules with known optima, through the command line and the independent checker."""

import csv
import json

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
@pytest.mark.long
def test_the_known_optimum_is_proven(legs, rules):
    report = check_plan(solved(legs, rules), legs, rules)

    assert report.startswith("0 faults")
    assert "no known optimum" not in report


@pytest.mark.parametrize(
    ("legs", "rules"), [("gerad-1", "gerad"), ("gerad-1", "gerad-long-rest"), ("southwest-day", "southwest")]
)
@pytest.mark.long
def test_a_large_case_has_a_legal_plan_at_a_short_limit(legs, rules):
    assert check_plan(solved(legs, rules, "--time-limit", "3"), legs, rules, legal_only=True).startswith("0 faults")


def test_riding_other_fleets_is_proven():
    report = check_plan(solved("french-day", "french-any-fleet"), "french-day", "french-any-fleet")

    assert report.startswith("0 faults") and "uncovered 89" in report
    assert "no known optimum" not in report


def joined(first, second, rows_before):
    """One plan of two periods. Its cost is not worked out: each half pays for the night between them."""
    (one,), (other,) = first["instances"], second["instances"]
    for leg in (*other["uncovered"], *(leg for p in other["pairings"] for duty in p["duties"] for leg in duty["legs"])):
        leg["row"] += rows_before
    earlier = {pairing["id"]: pairing for pairing in one["pairings"]}
    for pairing in other["pairings"]:
        if pairing["continues"]:
            earlier[pairing["continues"]]["duties"] += pairing["duties"]
    pairings = one["pairings"] + [pairing for pairing in other["pairings"] if not pairing["continues"]]
    sums = {key: one[key] + other[key] for key in ("deadheads", "idle_minutes", "uncovered")}
    return {"instances": [{**one, **sums, "pairings": pairings, "crews": len(pairings), "cost_bound": None}]}


@pytest.mark.long
def test_a_month_planned_half_after_half_joins_into_one_legal_plan(tmp_path):
    header, *rows = (CASES / "legs" / "gerad-1.csv").read_text().splitlines()
    cut = next(number for number, row in enumerate(rows) if "-01-16" in row)
    for name, own in (("first", rows[:cut]), ("second", rows[cut:])):
        (tmp_path / f"{name}.csv").write_text("\n".join([header, *own]))
    (tmp_path / "open.toml").write_text((CASES / "rules" / "gerad-long-rest.toml").read_text() + "open_ends = true\n")

    def half(name, *more):
        rules = ["--rules", str(tmp_path / "open.toml"), "--time-limit", "2", "--json"]
        result = CliRunner().invoke(cli, ["solve", str(tmp_path / f"{name}.csv"), *rules, *more])
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    # With a single day left, a crew of BASE3 at AIR6 could not get home, and the first half cannot know that.
    first = half("first", "--set", "max_days=4", "--out", str(tmp_path / "first.xlsx"))
    second = half("second", "--after", str(tmp_path / "first.xlsx"))
    assert any(pairing["continues"] for pairing in second["instances"][0]["pairings"])
    assert second["instances"][0]["stranded"] == []

    report = check_plan(json.dumps(joined(first, second, cut)), "gerad-1", tmp_path / "open", legal_only=True)
    *faults, closing = report.splitlines()
    assert [fault for fault in faults if "cost is" not in fault] == [] and "crew_days" in closing
