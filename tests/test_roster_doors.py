"""The roster command and acpp_xl.roster."""

import json

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

import acpp_xl
from acpp_xl.cli import cli
from tests.rosters import CAPTAINS, WEEK, leave, small_week


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def built(tmp_path):
    path = acpp_xl.write_template(tmp_path / "week.xlsx", small_week(leave("Ana", 0, 1)))
    assert "Every seat is filled." in run("roster", path, "--calendars", tmp_path / "new" / "ics").stdout
    return tmp_path / "week-roster.xlsx"


def edit(path, name, day, text):
    workbook = openpyxl.load_workbook(path)
    next(row for row in workbook["Roster"].iter_rows() if row[0].value == name)[day + 1].value = text
    workbook.save(path)


def flying(path, day):
    frame = acpp_xl.roster_frame(acpp_xl.check_roster(path))
    return set(frame[(frame.kind == "pairing") & (frame.date == WEEK[day])].name)


def test_a_result_is_checked_edited_and_built_around_its_pins(built, tmp_path):
    assert len(list((tmp_path / "new" / "ics").iterdir())) == 6
    assert run("check", built).exit_code == 0
    (other,) = {"Bea", "Carl"} - flying(built, 0)
    edit(built, other, 0, "P01*")
    checked = run("check", built, "--out", tmp_path / "checked.xlsx")
    assert (checked.exit_code, "Roster!B" in checked.stdout, "Broken rules: 2." in checked.stdout) == (1, True, True)
    assert len(acpp_xl.check_roster(tmp_path / "checked.xlsx").breaches) == 2
    people = json.loads(run("roster", tmp_path / "checked.xlsx", "--json").stdout)["roster"]["people"]
    pinned = [(p["name"], seat["date"]) for p in people for seat in p["pairings"] if seat["pinned"]]
    assert pinned == [(other, "2027-03-01")]


def test_from_repairs_an_old_roster_and_never_writes_over_it(built, tmp_path):
    (sick,) = flying(built, 2) & set(CAPTAINS)
    (activities := tmp_path / "sick.csv").write_text(
        f"Name,Kind,First date,Last date\nAna,leave,2027-03-01,2027-03-02\n{sick},sick,2027-03-03,\n"
    )
    arguments = "roster", tmp_path / "week.xlsx", "--activities", activities, "--from", built
    result = json.loads(run(*arguments, "--json").stdout)["roster"]
    assert (result["open_seats"], result["changes"]) == (0, 2)
    assert {"name": sick, "date": "2027-03-03", "before": "P01", "after": None} in result["changed"]
    assert run(*arguments, "--out", built).exit_code == 2


def test_a_delay_in_a_results_own_legs_is_told_to_those_who_fly_it(built):
    workbook = openpyxl.load_workbook(built)
    workbook["Legs"].cell(3, [cell.value for cell in workbook["Legs"][1]].index("Arr") + 1).value = "09:00"
    workbook.save(built)
    changes = acpp_xl.roster(built, old=built).changes
    assert len(changes) == 14
    assert {change.after.work.end - change.before.times.duties[0].release for change in changes} == {30}


def test_after_takes_a_roster_as_the_history(built):
    later = run(
        "roster",
        built.with_name("week.xlsx"),
        "--after",
        built,
        "--set",
        "first_day=2027-03-08",
        "--set",
        "last_day=2027-03-09",
    )
    assert "The history is the roster of 2027-03-01 to 2027-03-07." in later.stdout


def test_frames_give_the_people_and_too_few_are_told(tmp_path):
    crew = pd.DataFrame({"Name": ["=1+1", "Dan"], "Base": "BOG", "Rank": ["CP", "FO"]})
    roster = acpp_xl.roster(small_week(), crew=crew)
    assert acpp_xl.open_seats_frame(roster).seats.sum() == roster.figures.open_seats.value == 4
    assert "\n'=1+1,BOG,CP," in acpp_xl.write(roster, tmp_path / "flat.csv").read_text(encoding="utf-8-sig")
    text = [
        cell
        for row in openpyxl.load_workbook(acpp_xl.write(roster, tmp_path / "r.xlsx"))["Open seats"].values
        for cell in row
    ]
    assert "BOG CP: 1 more person, at full time, would fill 2 open seats." in text


def test_only_a_template_for_a_roster_shows_its_sheets(tmp_path):
    run("new", tmp_path / "plain.xlsx")
    run("new", tmp_path / "people.xlsx", "--roster")
    plain, people = (
        [sheet.title for sheet in openpyxl.load_workbook(tmp_path / f"{name}.xlsx") if sheet.sheet_state == "visible"]
        for name in ("plain", "people")
    )
    assert people == [*plain, "Crew", "Activities", "Standby", "Limits", "Roster rules"]
    run("new", tmp_path / "week.xlsx", "--example")
    refused = run("roster", tmp_path / "week.xlsx")
    assert (refused.exit_code, "A roster needs people." in refused.stderr) == (2, True)


def test_check_names_what_would_stop_a_roster_and_solve_goes_on(tmp_path):
    path = acpp_xl.write_template(tmp_path / "week.xlsx", small_week())
    assert "has the rank CC" in run("check", path, "--set", "complement=CP 1, CC 2").stderr
    assert run("solve", path, "--json", "--set", "complement=CP 1, CC 2").exit_code == 0


def test_the_example_month_has_no_open_seat(tmp_path):
    path = acpp_xl.write_template(tmp_path / "mes.xlsx", acpp_xl.example_schedule("es", roster=True))
    roster = acpp_xl.roster(path, time_limit=60)  # it stops by its bounds long before
    assert (roster.figures.open_seats.value, roster.schedule.warnings, roster.warnings) == (0, (), ())
    assert "inventados" in roster.schedule.notice
