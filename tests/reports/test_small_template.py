"""The template shows what the simple job needs, and all that is filled in. What it hides is still read."""

from dataclasses import replace

import openpyxl
import pytest

from acpp_xl import api
from acpp_xl.model.problems import InputError
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.reading.roster.earlier_rosters import history_from
from acpp_xl.reading.sheets.registry import INPUT_SHEETS
from acpp_xl.template.rules_page import rule_rows
from tests.builders import schedule_of

LEGS = ("1 BOG MZL 06:00 07:00", "2 MZL BOG 07:30 08:30")


def in_view(path):
    """The visible sheets, and the first cell of each visible row on Rules."""
    book = openpyxl.load_workbook(path)
    rules = book.worksheets[2]
    rows = [cell.value for cell in rules["A"] if not rules.row_dimensions[cell.row].hidden]
    return [sheet.title for sheet in book if sheet.sheet_state == "visible"], rows


def filled(folder, **sheets):
    """A template with two legs, in which cells are typed by their addresses and nothing is unhidden."""
    book = openpyxl.load_workbook(path := api.write_template(folder / "filled.xlsx", schedule_of(*LEGS)))
    for name, cells in sheets.items():
        for address, value in cells.items():
            (book[name] if name in book else book.create_sheet(name))[address] = value
    book.save(path)
    return path


@pytest.mark.parametrize("language", ["en", "es"])
def test_it_opens_small_and_has_all_the_rest(tmp_path, language):
    sheets, rows = in_view(path := api.write_template(tmp_path / "new.xlsx", language=language))
    assert len(sheets) == 3 and len(rows) <= 25
    book = openpyxl.load_workbook(path)
    lacking = [sheet.key for sheet in INPUT_SHEETS if sheet.name.say(language) not in book]
    assert lacking == ["regulation_rules", "columns"]
    rules = book.worksheets[2]
    assert not rules.sheet_properties.outlinePr.summaryBelow
    for number, row in list(rules.row_dimensions.items()):
        assert row.outlineLevel == row.hidden
        assert row.collapsed == (rules.row_dimensions[number + 1].hidden and not row.hidden)


def test_what_is_typed_out_of_sight_is_read_and_comes_into_view(tmp_path):
    typed = {f"B{rule_rows()['max_sit']}": "2:00", "C1": "ATR", f"C{rule_rows()['seed']}": 4}
    people = {"A2": "Ana", "B2": "BOG", "C2": "CP"}
    path = filled(tmp_path, Rules=typed, Airports={"A2": "MZL", "B2": "Manizales"}, Crew=people)
    schedule = api.read(path)
    assert (schedule.rules.general.max_sit, list(schedule.airports), len(schedule.roster.people)) == (120, ["MZL"], 1)
    sheets, rows = in_view(api.write_template(tmp_path / "again.xlsx", schedule))
    assert {"Airports", "Crew"} < set(sheets) and "Qualifications" not in sheets
    assert {"Max sit", "Seed"} < set(rows) and "Max days" not in rows


def test_empty_hidden_sheets_do_nothing_and_stay_hidden(tmp_path):
    own = {"Reserve": {"A1": "Fuel", "A2": "30 min"}, "Leave": {"A1": "x"}, "Roster": {"A1": "mine", "A2": "too"}}
    schedule = api.read(path := filled(tmp_path, **own))
    assert (schedule.warnings, schedule.roster.faults, history_from(path, "en")) == ((), (), None)
    assert in_view(api.write_template(tmp_path / "again.xlsx", schedule)) == (
        ["Start", "Legs", "Rules"],
        in_view(path)[1],
    )


def test_a_sheet_that_is_filled_in_before_the_crew_is_not_lost(tmp_path):
    schedule = api.read(filled(tmp_path, Activities={"A2": "Ana", "B2": "leave"}))
    book = openpyxl.load_workbook(api.write_template(tmp_path / "again.xlsx", schedule))
    assert (book["Activities"]["A2"].value, book["Activities"].sheet_state) == ("Ana", "visible")


@pytest.mark.parametrize("name", ["Crew (2)", "Positioning (2)", "Stations"])
def test_a_sheet_whose_name_a_hidden_one_has_taken_is_not_passed_over_in_silence(tmp_path, name):
    (warning,) = api.read(filled(tmp_path, **{name: {"A1": "Name", "A2": "Ana"}})).warnings
    assert warning.place.sheet == name and "Unhide" in warning.text.en


def test_the_hidden_sheets_of_a_file_of_people_replace_nothing(tmp_path):
    crew = {"A2": "Ana", "B2": "BOG", "C2": "CP"}
    people = filled(tmp_path, Crew=crew).rename(tmp_path / "people.xlsx")
    own = filled(tmp_path, Crew=crew, Qualifications={"A2": "Ana", "B2": "Medical"})
    assert len(api.load(own, crew=people).roster.qualifications) == 1


def test_a_question_unfolds_the_rule_that_answers_it(tmp_path):
    source = tmp_path / "legs.csv"
    source.write_text("Date,Flight,From,To,Dep,Arr\n03/04/2026,1,BOG,MZL,06:00,07:00\n")
    with pytest.raises(InputError) as refusal:
        api.read(source, bases="BOG")
    assert RULES["date_order"].label.en in in_view(api.write_problems(refusal.value, tmp_path / "asked.xlsx"))[1]


def test_no_rule_that_differs_from_its_default_is_folded_in_an_example(tmp_path):
    for schedule in (api.example_schedule("es", overnights=True), api.example_schedule(roster=True)):
        _, rows = in_view(api.write_template(tmp_path / "example.xlsx", replace(schedule, entries=())))
        changed = [spec for key, spec in RULES.items() if getattr(schedule.rules.general, key) != spec.default]
        assert changed and {spec.label.say(schedule.language) for spec in changed} <= set(rows)
