"""`acpp-xl repair` and `acpp_xl.repair`."""

import csv
import json

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

import acpp_xl
from acpp_xl.cli import cli
from tests.shared_data import CASES, needs_shared

LEGS = """Flight,Date,From,To,Dep,Arr,Manual crew
1,2026-03-16,BOG,MZL,06:00,07:00,A
2,2026-03-16,MZL,BOG,07:30,08:30,A
3,2026-03-16,BOG,CLO,09:00,10:00,A
4,2026-03-16,CLO,BOG,10:30,11:30,A
5,2026-03-17,BOG,CLO,09:00,10:00,A
6,2026-03-17,CLO,BOG,10:30,11:30,A
"""


def run(*arguments, status=0):
    result = CliRunner().invoke(cli, list(map(str, arguments)))
    assert result.exit_code == status, result.output
    return result


@pytest.fixture
def files(tmp_path, monkeypatch):
    """new.csv has lost a round trip of the first day, and all of the second."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.csv").write_text(LEGS)
    (tmp_path / "new.csv").write_text("\n".join(line.rpartition(",")[0] for line in LEGS.splitlines()[:3]))
    (tmp_path / "old.json").write_text(
        run("solve", "old.csv", "--set", "bases=BOG", "--json", "--out", "old.xlsx").stdout
    )
    return tmp_path


def known_repairs():
    if not CASES.is_dir():
        return [None]
    with (CASES / "changes" / "expected.csv").open(newline="") as file:
        return [pytest.param(row, id=row["after"]) for row in csv.DictReader(file)]


def repaired_case(row, after):
    before, after = (CASES / "changes" / f"{name}.csv" for name in (row["before"], after))
    rules = CASES / "rules" / f"{row['rules']}.toml"
    return json.loads(run("repair", after, "--from", before, "--rules", rules, "--json").stdout)


@needs_shared
@pytest.mark.parametrize("row", known_repairs())
@pytest.mark.long
def test_the_known_repair_is_proven(row):
    plan, keys = repaired_case(row, row["after"]), ("uncovered", "changed", "crews", "idle_minutes")

    assert plan["status"] == "optimal"
    assert {key: plan["totals"][key] for key in keys} == {key: int(row[key]) for key in keys}
    assert sum(instance["changed"] for instance in plan["instances"]) == int(row["changed"])


@needs_shared
def test_an_unchanged_schedule_changes_nothing():
    plan = repaired_case({"before": "hawaiian-day", "rules": "island-tight"}, "hawaiian-day")

    (instance,) = plan["instances"]
    assert (instance["kept"], instance["changed"], instance["crew_changes"]) == (instance["crews"], 0, [])
    assert (plan["status"], plan["schedule_changes"]) == ("optimal", [])


@pytest.mark.parametrize(("old", "label"), [("old.csv", "A"), ("old.json", "P01"), ("old.xlsx", "P01")])
def test_each_kind_of_old_plan_serves_and_a_day_that_is_gone_counts(files, old, label):
    plan = json.loads(run("repair", "new.csv", "--from", old, "--set", "bases=BOG", "--json").stdout)

    (instance,) = plan["instances"]
    assert (instance["kept"], instance["changed"], instance["bounds"]["changed"]) == (0, 1, 1)
    assert (plan["totals"]["changed"], instance["pairings"][0]["id"]) == (2, label)
    assert [crew["change"] for crew in (*instance["crew_changes"], *plan["dropped"])] == ["changed", "dropped"]
    assert [change["changes"] for change in plan["schedule_changes"]] == [["cancelled"]] * 4


def test_a_result_that_was_edited_is_repaired_against_itself(files):
    book = openpyxl.load_workbook("old.xlsx")
    book["Legs"].cell(5, [cell.value for cell in book["Legs"][1]].index("Arr") + 1, "11:45")
    book.save("old.xlsx")

    result = run("repair", "old.xlsx")

    assert "The old plan is the result in old.xlsx" in result.stderr
    assert "Changed pairings: 0 of 2. Kept with new times: 1." in result.stdout
    assert "New times: 4 CLO-BOG 10:30–11:45. Release is at BOG at 12:00." in result.stdout
    assert {"Changes", "Changed sheets"} < set(openpyxl.load_workbook("old-repair.xlsx").sheetnames)


def test_no_old_plan_and_writing_over_it_are_refused(files):
    before = (files / "old.xlsx").read_bytes()

    assert "no plan to repair" in run("repair", "new.csv", "--set", "bases=BOG", status=2).stderr
    over = run("repair", "new.csv", "--set", "bases=BOG", "--from", "old.xlsx", "--out", "old.xlsx", status=2)
    assert "is the input" in over.stderr
    assert (files / "old.xlsx").read_bytes() == before


def test_python_takes_a_plan_a_path_a_schedule_or_a_frame(files):
    olds = [acpp_xl.solve("old.csv", bases="BOG"), "old.json", acpp_xl.read("old.csv"), pd.read_csv("old.csv")]

    assert [acpp_xl.to_json(acpp_xl.repair("new.csv", old, bases="BOG"))["totals"]["changed"] for old in olds] == [
        2
    ] * 4


def test_frozen_time_is_said_to_be_ignored_outside_a_repair(files):
    frozen = ("old.csv", "--set", "bases=BOG", "--set", "frozen_until=2026-03-16 08:00", "--json")

    assert '"Frozen until" was ignored' in run("solve", *frozen).stderr
    assert "ignored" not in run("repair", *frozen).stderr


def test_an_old_export_is_read_with_the_settings_of_the_new_one(files):
    for name in ("old.csv", "new.csv"):
        (files / name).write_text((files / name).read_text().replace("MZL", "ЮЖЯ"), encoding="cp1251")

    printed = run("repair", "new.csv", "--from", "old.csv", "--set", "bases=BOG", "--set", "encoding=cp1251", "--json")

    assert [change["before"]["flight"] for change in json.loads(printed.stdout)["schedule_changes"]] == list("3456")
