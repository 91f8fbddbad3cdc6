"""`acpp-xl open`, as a planner with no macros meets it over time."""

import openpyxl
import pytest
from click.testing import CliRunner

from acpp_xl import api
from acpp_xl.cli import cli, opening
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.storage import PUBLISHED_PLAN
from tests.builders import schedule_of
from tests.rosters import small_week

DAY = ("0012 BOG MZL 06:00 07:00", "13 MZL BOG 07:30 08:30", "14 BOG CLO 14:00 15:00", "15 CLO BOG 15:30 16:30")


@pytest.fixture
def drop(tmp_path, monkeypatch):
    """Gives the command's result, with `shown` for the names of the files that it opened."""
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))

    def drop(*files, answers="", status=0):
        shown, before = [], {file: file.read_bytes() for file in files if file.exists()}
        monkeypatch.setattr(opening.viewer, "show", lambda path: not shown.append(path.name))
        result = CliRunner().invoke(cli, ["open", "--pause", *map(str, files)], input=answers)
        assert result.exit_code == status and "Traceback" not in result.output, result.output
        assert {file: file.read_bytes() for file in before} == before
        result.shown = shown
        return result

    return drop


@pytest.fixture
def day(tmp_path):
    return api.write_template(tmp_path / "day.xlsx", schedule_of(*DAY))


def edit(path, sheet, old, new):
    """Changes the first cell that begins with a text, and gives its row."""
    book = openpyxl.load_workbook(path)
    cell = next(cell for row in book[sheet].iter_rows() for cell in row if str(cell.value).startswith(old))
    cell.value = new
    book.save(path)
    return [each.value for each in book[sheet][cell.row]]


def text_of(path, sheet=None):
    book = openpyxl.load_workbook(path)
    return "\n".join(str(cell) for row in (book[sheet] if sheet else book.active).values for cell in row if cell)


def test_an_unedited_result_is_replaced_and_an_edited_one_only_on_a_yes(drop, day):
    result = day.with_name("day-result.xlsx")
    assert drop(day).shown == [result.name] and "0012" in text_of(result, "Pairings")
    edit(day, "Legs", "0012", "0099")
    again = drop(day)
    assert again.shown == [result.name] and "(y/N)" not in again.output and "0099" in text_of(result, "Pairings")
    edit(result, "Pairings", "0099", "my note")
    assert drop(day).shown == ["day-result-2.xlsx"]
    assert drop(day, answers="what?\nno\n").shown == ["day-result-3.xlsx"] and "my note" in text_of(result, "Pairings")
    assert drop(day, answers="y\n").shown == [result.name] and "my note" not in text_of(result, "Pairings")


def test_a_result_that_cannot_be_replaced_gets_a_neighbour(drop, day):
    drop(day)
    day.with_name("day-result.xlsx").chmod(0o444)
    day.with_name("~$day.xlsx").touch()
    again = drop(day)
    assert again.shown == ["day-result-2.xlsx"] and "as it was last saved" in again.output


def test_a_result_that_is_opened_while_the_question_waits_gets_a_neighbour(drop, day, monkeypatch):
    result = day.with_name("day-result.xlsx")
    result.write_text("the planner's")
    monkeypatch.setattr(opening.terminal, "confirm", lambda *_: result.chmod(0o444) or True)
    assert drop(day).shown == ["day-result-2.xlsx"] and result.read_text() == "the planner's"


def test_an_edited_result_is_an_input_and_is_repaired_if_crews_hold_it(drop, day):
    drop(day)
    result, second = day.with_name("day-result.xlsx"), day.with_name("day-result-2.xlsx")
    edit(result, "Legs", "14", "94")
    afresh = drop(result)
    assert afresh.shown == [second.name] and "already hold it" in afresh.output and "Optimizing" in afresh.output
    assert "Changes" not in openpyxl.load_workbook(second).sheetnames
    assert drop(result, answers="y\n").shown == [second.name] and "94" in text_of(second, "Changes")
    assert drop(second).shown == ["day-result-3.xlsx"]


def test_a_link_with_the_results_name_does_not_get_the_input_replaced(drop, day):
    day.with_name("day-result.xlsx").hardlink_to(day)
    assert drop(day, answers="y\n").shown == ["day-result-2.xlsx"]


def test_a_published_plan_is_repaired_with_no_question(drop, tmp_path):
    held = PUBLISHED_PLAN.pack(store_plan(api.solve(schedule_of(*DAY))))
    path = api.write_template(tmp_path / "a.xlsx", schedule_of(*DAY[:2], method="split").with_source(published=held))
    output = drop(path).output
    assert "Repairing" in output and "(y/N)" not in output
    assert "14" in text_of(tmp_path / "a-result.xlsx", "Changes")


def test_people_call_for_a_roster_whose_edits_may_be_kept_and_told(drop, tmp_path):
    path, result = api.write_template(tmp_path / "march.xlsx", small_week()), tmp_path / "march-result.xlsx"
    assert "Building the roster" in drop(path).output
    sick = edit(result, "Roster", "P01", "SICK")[0]
    assert drop(result, answers="y\n").shown == ["march-result-2.xlsx"]
    repaired = api.check_roster(tmp_path / "march-result-2.xlsx")
    assert not repaired.open_seats and not repaired.breaches
    assert sick in {change.name for change in repaired.changes} and len(repaired.changes) == 2
    assert "SICK" in text_of(tmp_path / "march-result-2.xlsx", "Roster")


def test_bad_input_opens_its_problems_and_the_other_files_go_on(drop, day, tmp_path):
    bad = api.write_template(tmp_path / "malo.xlsx", schedule_of(*DAY, language="es"))
    edit(bad, "Trayectos", "06:00", "7h70x")
    result = drop(bad, tmp_path / "gone.xlsx", day, status=2)
    assert result.shown == ["malo-problemas.xlsx", "day-result.xlsx"] and "no such file" in result.output
    assert "7h70x" in (said := text_of(tmp_path / "malo-problemas.xlsx")) and "Trayectos!" in said


def test_a_question_about_columns_comes_with_the_cells_and_a_place_to_answer(drop, tmp_path):
    path = tmp_path / "legs.csv"
    path.write_text("Flight,From,To,a,b,c\n1,BOG,MZL,06:00,06:10,07:00\n2,MZL,BOG,07:30,07:40,08:30\n")
    assert drop(path, status=2).shown == ["legs-problems.xlsx"]
    asking = tmp_path / "legs-problems.xlsx"
    assert openpyxl.load_workbook(asking).active.title == "Columns" and "06:10" in text_of(asking, "Legs")
    assert drop(asking, status=2).shown == ["legs-problems-2.xlsx"]


def test_a_click_on_the_icon_says_what_it_is_for(drop):
    assert "drop its file" in drop(status=2).output
