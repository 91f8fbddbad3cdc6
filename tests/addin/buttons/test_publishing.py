"""Publish, Repair plan and =ACPP_CHANGES(), through xlwings' Windows engine on live LibreOffice documents."""

from types import SimpleNamespace

import openpyxl
import pytest
from click.testing import CliRunner

import acpp_xl
from acpp_xl.addin.buttons import pairing_buttons
from acpp_xl.cli import cli
from acpp_xl.reading.plans.finding import find_plan
from tests.addin.desk import BAD_VALUE, DAY, NO, NOT_AVAILABLE, YES, week
from tests.builders import schedule_of


def delay_the_last_leg(book):
    """One crew can then no longer fly both rotations."""
    book[book.at("Legs", "Dep", 5)], book[book.at("Legs", "Arr", 5)] = "16:30", "17:30"


def stored_changes(book):
    """What LastRun.bas sums on macOS."""
    return [row[11] for row in book.cells("ACPP last run") if row[5] == "ACPP_CHANGES"]


@pytest.mark.long
def test_publish_edit_repair(desk):
    book = desk.book(week())
    assert "Optimize pairings first" in book.press("publish")[0]
    assert "no plan to repair" in book.press("repair")[0]
    assert book.formula("ACPP_CHANGES") == NOT_AVAILABLE
    book.press("optimize")
    assert "crews now hold: 7" in book.press("publish")[0]
    assert (book.formula("ACPP_CHANGES"), book.named("ACPP_Stale")) == (0, None)

    delay_the_last_leg(book)
    choices = [(), ("Tue",), (None, "B")]
    assert [book.formula("ACPP_CHANGES", *choice) for choice in choices] == [5, 1, 0]
    assert book.press("repair") == []

    assert desk.excel.shown == "Changes"
    assert "Changed pairings: 5 of 7. New pairings: 5." in book.text("Changes")
    assert "14 BOG-CLO (goes to P02)" in book.text("Changes")
    assert (book.named("ACPP_Total_Crews"), book.named("ACPP_Stale"), book.formula("ACPP_CHANGES")) == (12, None, 5)
    assert stored_changes(book) == [1, 0, 0]
    book.press("export_hand_off", desk.folder / "hand-off.xlsx")
    assert openpyxl.load_workbook(desk.folder / "hand-off.xlsx")["Changes"]["A2"].value.startswith(
        "Changed pairings: 5"
    )

    assert len(book.press("publish")) == 1
    assert (book.formula("ACPP_CHANGES"), stored_changes(book), book.named("ACPP_Stale")) == (0, [0, 0, 0], None)
    saved = openpyxl.load_workbook(book.save())
    assert {saved[name].sheet_state for name in ("ACPP published", "ACPP plan")} == {"hidden"}


@pytest.mark.long
def test_on_a_mac_optimize_stores_what_a_repair_would_change(desk, monkeypatch):
    monkeypatch.setattr(pairing_buttons, "sys", SimpleNamespace(platform="darwin"))
    book = desk.book(week())
    book.press("optimize")
    assert stored_changes(book) == [0, 0, 0]
    book.press("publish")
    delay_the_last_leg(book)
    book.press("optimize")
    assert stored_changes(book) == [1, 0, 0]  # on each of five weekdays
    assert book.formula("ACPP_CHANGES") == 5


@pytest.mark.long
def test_optimize_asks_before_it_changes_a_published_plan(desk):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    book.press("publish")
    assert book.press("optimize") == []
    delay_the_last_leg(book)

    desk.reply = NO
    assert "changes 1 of 1 published pairing." in book.press("optimize")[0]
    assert book.named("ACPP_Total_Crews") == 1
    book.press("repair")
    desk.reply = YES
    book.press("optimize")
    assert book.text("Changes") == book.text("Changed sheets") == "The last run was no repair."

    desk.reply = NO
    assert "in place of that plan" in book.press("publish")[0]
    assert book.formula("ACPP_CHANGES") == 1


@pytest.mark.long
def test_the_published_plan_survives_sorting_mailing_an_import_and_the_command_line(desk):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    book.press("publish")
    for header in ("Flight", "From", "To", "Dep", "Arr"):
        for row, leg in enumerate(reversed(DAY), start=2):
            cells = dict(zip(("Flight", "From", "To", "Dep", "Arr"), leg.split(), strict=True))
            book[book.at("Legs", header, row)] = cells[header]
    mailed = book.save("mailed.xlsx")
    published = acpp_xl.read(mailed).published

    result = acpp_xl.write(acpp_xl.solve(mailed, max_landings=2), desk.folder / "result.xlsx")
    assert acpp_xl.read(result).published == published != find_plan(result).plan
    assert acpp_xl.to_json(acpp_xl.repair(result))["totals"]["changed"] == 1
    received = desk.open(mailed)
    assert received.formula("ACPP_CHANGES") == 0

    (new := desk.folder / "new.csv").write_text(
        "Flight,From,To,Dep,Arr\n0012,BOG,MZL,6:00,7:00\n13,MZL,BOG,7:30,8:30\n"
    )
    received.press("import_schedule", new)
    imported = desk.newest
    imported.press("repair")
    assert "No longer: 14 BOG-CLO (cancelled), 15 CLO-BOG (cancelled)." in imported.text("Changes")


@pytest.mark.long
def test_with_nothing_published_the_last_run_is_repaired_even_one_of_the_command_line(desk):
    path = acpp_xl.write(acpp_xl.solve(schedule_of(*DAY)), desk.folder / "result.xlsx")
    book = desk.open(path)
    delay_the_last_leg(book)
    assert book.formula("ACPP_CHANGES") == 1

    book.press("repair")
    assert "Changed pairings: 1 of 1." in book.text("Changes")
    book.press("repair")
    assert "Changed pairings: 0 of 2." in book.text("Changes")
    assert [name for name in book.sheets if "ACPP" in name] == ["ACPP plan", "ACPP last run"]


@pytest.mark.long
def test_a_damaged_published_plan_stops_only_the_repair(desk):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    book.press("publish")
    book["ACPP published!A1"] = book["ACPP published!A1"][:-8]

    assert book.formula("ACPP_CHANGES") == BAD_VALUE
    book.press("repair")
    assert "is damaged" in book.text("Problems")
    assert "cannot be read" in book.press("optimize")[0]
    book.press("publish")
    assert book.formula("ACPP_CHANGES") == 0


@pytest.mark.long
def test_a_manual_plan_that_names_a_cancelled_leg_stops_nothing_and_loses_nothing(desk):
    book = desk.book(schedule_of(*DAY))
    for button in ("optimize", "copy_to_manual", "optimize", "publish"):
        book.press(button)
    for row in (4, 5):
        for header in ("Flight", "From", "To", "Dep", "Arr"):
            book[book.at("Legs", header, row)] = ""

    book.press("repair")

    assert "Changed pairings: 1 of 1." in book.text("Changes")
    assert book.text("Problems").count("The row is passed over") == 2
    result = acpp_xl.write(acpp_xl.repair(book.save()), desk.folder / "result.xlsx")
    flights = [cell.value for cell in openpyxl.load_workbook(result)["Manual plan"]["C"][1:]]
    assert flights == ["0012", "13", "14", "15"]


@pytest.mark.long
def test_a_published_workbook_answers_an_edit_with_repair_plan(desk):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    delay_the_last_leg(book)
    assert book.named("ACPP_Stale").endswith("Press Optimize pairings.")
    book.press("optimize")
    book.press("publish")
    for departure in ("16:20", "16:10"):
        book[book.at("Legs", "Dep", 5)] = departure
        assert book.named("ACPP_Stale").endswith("Press Repair plan.")
        assert "Press Repair plan first" in book.press("publish")[0]
        book.press("repair")


@pytest.mark.long
def test_a_cancelled_leg_of_the_manual_plan_stops_no_repair_of_an_unpublished_run(desk):
    book = desk.book(schedule_of(*DAY))
    for button in ("optimize", "copy_to_manual", "optimize"):
        book.press(button)
    for row in (4, 5):
        for header in ("Flight", "From", "To", "Dep", "Arr"):
            book[book.at("Legs", header, row)] = ""
    saved = book.save()
    with pytest.raises(acpp_xl.InputError):
        acpp_xl.solve(saved)
    assert acpp_xl.to_json(acpp_xl.repair(saved))["totals"]["changed"] == 1
    assert CliRunner().invoke(cli, ["repair", str(saved)]).exit_code == 0

    book.press("repair")

    assert "Changed pairings: 1 of 1." in book.text("Changes")
    assert "crews now hold: 1" in book.press("publish")[0]
