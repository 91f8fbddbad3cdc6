"""The other buttons, through xlwings' Windows engine on live LibreOffice documents."""

import datetime as dt
import sys

import openpyxl
import pytest
import xlwings as xw

from acpp_xl import pairing, xlsx
from acpp_xl.addin.buttons import launch
from acpp_xl.addin.formulas import FORMULAS
from acpp_xl.addin.setup.locations import built_stamp
from acpp_xl.reading.sources import read_file
from acpp_xl.reports.layout.sheet import SheetLayout
from tests.addin.desk import DAY, NO, night_stop, week
from tests.builders import schedule_of


@pytest.mark.parametrize("schedule", [week(), night_stop()], ids=["same day", "overnights"])
@pytest.mark.long
def test_the_optimized_plan_can_be_copied_edited_and_checked(desk, schedule):
    book = desk.book(schedule)
    assert "Optimize pairings first" in book.press("copy_to_manual")[0]
    book.press("optimize")
    assert book.press("copy_to_manual") == []
    assert desk.excel.shown == "Manual plan"
    book.press("check_plan")
    assert "is legal and complete" in book.text("Problems")
    book["Manual plan!A2"] = "alone"
    book.press("check_plan")
    assert "Manual crew alone" in book.text("Problems")
    assert desk.excel.shown == "Problems"


def test_a_filled_manual_plan_is_replaced_only_on_a_yes(desk):
    book = desk.book(schedule_of(*DAY))
    book["Manual plan!A2:C2"] = [["mine", "", "13"]]
    book.press("optimize")
    yes, desk.reply = desk.reply, NO
    assert "not empty" in book.press("copy_to_manual")[0]
    assert book["Manual plan!A2"] == "mine"
    desk.reply = yes
    book.press("copy_to_manual")
    assert book["Manual plan!A2:C2"] == (("P01", None, "0012"),)


def test_a_missing_manual_plan_sheet_is_added(desk):
    book = desk.book(schedule_of(*DAY))
    book.ask("remove_sheet", "Manual plan")
    book.press("optimize")
    book.press("copy_to_manual")
    assert book["Manual plan!C2"] == "0012"


@pytest.mark.parametrize(
    ("button", "sheet", "words"), [("what_if", "What-if", "Max duty time"), ("compare_methods", "Methods", "sp+g")]
)
@pytest.mark.long
def test_a_study_has_its_own_sheet_and_leaves_the_results_fresh(desk, button, sheet, words):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    for _ in range(2):
        assert book.press(button) == []
    assert book.sheets[-2:] == ["ACPP last run", sheet]
    assert desk.excel.shown == sheet
    assert words in book.text(sheet)
    assert book.named("ACPP_Stale") is None


def test_new_workbook_and_help_follow_the_workbooks_language(desk):
    book = desk.book(schedule_of(*DAY, language="es"))
    book.press("new_workbook")
    assert desk.newest.sheets[:3] == ["Inicio", "Trayectos", "Reglas"]
    assert "0012" not in desk.newest.text("Trayectos")
    book.press("show_help")
    assert all(f"={name}(" in desk.newest.text("Ayuda") for name in FORMULAS)


@pytest.mark.parametrize(("argument", "max_days"), [("", 1), ("overnights", 3)])
def test_the_examples_open(desk, argument, max_days):
    desk.book(schedule_of(*DAY)).press("open_example", argument)
    example = desk.newest
    assert example[example.rule("Max days")] == max_days
    assert "invented" in example.text("Start")


def test_import_opens_a_new_workbook_with_the_current_rules(desk):
    book = desk.book(schedule_of(*DAY, max_landings=3))
    book["Airports!A2:C2"] = [["BOG", "El Dorado", "CO"]]
    source = desk.folder / "O'Higgins año.csv"
    source.write_text("Vuelo;Origen;Destino;STD;STA\n007;BOG;MDE;0600;0700\n008;MDE;BOG;0730;0830\n")
    legs = book.cells("Legs")
    book.press("import_schedule", source)
    imported = read_file(desk.newest.save())
    assert [entry.flight for entry in imported.entries] == ["007", "008"]
    assert (imported.rules.general.max_landings, imported.airports["BOG"].country) == (3, "CO")
    assert book.cells("Legs") == legs


def test_import_offers_to_fill_the_legs_with_a_file_s_actual_times(desk):
    book = desk.book(schedule_of(*((leg, {"date": dt.date(2026, 3, 16)}) for leg in DAY)))
    source, legs = desk.folder / "flown.csv", book.cells("Legs")
    source.write_text(
        "Flight,Date,From,To,STD,STA,ATD,ATA,Status\n13,2026-03-16,MZL,BOG,0730,0830,0741,0838,Landed\n"
        "14,2026-03-16,BOG,CLO,1400,1500,,,Cancelled\n99,2026-03-16,BOG,CLO,1800,1900,1800,1900,Landed\n"
    )
    question, unmatched = book.press("import_schedule", source)
    assert "actual times" in question and "Flight 99" in unmatched
    entries = read_file(desk.newest.save()).entries
    assert [(e.actual_dep, e.cancelled) for e in entries] == [(None, None), (461, None), (None, True), (None, None)]
    desk.reply = NO
    book.press("import_schedule", source)
    assert [entry.flight for entry in read_file(desk.newest.save("other.xlsx")).entries] == ["13", "14", "99"]
    assert book.cells("Legs") == legs


def test_import_needs_no_pairing_workbook(desk):
    book = desk.open(xlsx.write_sheets([SheetLayout(key="blank", name="Sheet1")], desk.folder / "Book1.xlsx"))
    source = desk.folder / "legs.csv"
    source.write_text("Flight,From,To,Dep,Arr\n7,BOG,MDE,06:00,07:00\n")
    book.press("import_schedule", source, language="es")
    assert desk.newest["Trayectos!A2"] == "7"


def test_a_bad_import_is_told_and_changes_nothing(desk):
    book = desk.book(schedule_of(*DAY))
    source, sheets = desk.folder / "bad.csv", book.sheets
    source.write_text("Flight,From,To,Dep,Arr\n" + "".join(f"{n},BOG,MDE,07:{70 + n},08:00\n" for n in range(8)))
    [message] = book.press("import_schedule", source)
    assert "07:70" in message and "more" in message
    assert (book.sheets, len(desk.excel.books)) == (sheets, 1)


@pytest.mark.long
def test_export_saves_the_very_run_and_refuses_a_stale_one(desk, monkeypatch):
    book = desk.book(week())
    book.press("optimize")
    monkeypatch.delattr(pairing, "solve_schedule")
    assert "week 3.1.csv" in book.press("export_hand_off", desk.folder / "week 3.1")[-1]
    saved = desk.open(desk.folder / "week 3.1.xlsx")
    assert saved.sheets == ["Summary", "Pairings", "Timeline", "Crew sheets"]
    assert all(saved.cells(sheet) == book.cells(sheet) for sheet in saved.sheets)
    sheets = openpyxl.load_workbook(desk.folder / "week 3.1.xlsx")
    assert not [cell for sheet in sheets for row in sheet.rows for cell in row if cell.data_type == "f"]
    assert ",0012," in (desk.folder / "week 3.1.csv").read_text("utf-8-sig")

    book["Legs!A2"] = "99"
    assert "Optimize pairings first" in book.press("export_hand_off", desk.folder / "stale.xlsx")[0]
    assert not list(desk.folder.glob("stale*"))


@pytest.mark.long
def test_export_asks_before_replacing_and_never_replaces_an_open_workbook(desk):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    assert "is open" in book.press("export_hand_off", desk.folder / book.com.name)[0]
    old = desk.folder / "out.csv"
    old.write_text("mine")
    desk.reply = NO
    assert book.press("export_hand_off", desk.folder / "out.xlsx") == ["Replace out.csv?"]
    assert old.read_text() == "mine"


def test_python_finds_the_workbook_by_its_encoded_name(desk, monkeypatch):
    desk.book(week())
    book = desk.open(desk.newest.save("a=b 'ñ' $(x) & 100% ✈.xlsx"))
    monkeypatch.setattr(sys, "argv", ["-c", "--wb=none", "--from_xl=1", "--hwnd=7"])
    monkeypatch.setattr(xw._xlwindows, "get_xl_app_from_hwnd", {7: desk.excel}.get)
    launch.main(
        *(text.encode("utf-16-be").hex().upper() for text in ("check_plan", book.com.name, "")), "en", built_stamp()
    )
    assert book.sheets[-1] == "Problems"


def test_replay_without_actual_times_says_how_to_give_them(desk, tmp_path):
    book = desk.book(schedule_of(*DAY))
    book.press("replay")
    assert "A replay needs actual times" in book.text("Problems")
    (other := tmp_path / "other.csv").write_text(
        "Flight,Date,From,To,Dep,Arr,Actual dep,Actual arr\n999,2026-03-16,BOG,MZL,06:00,07:00,06:10,07:10"
    )
    (message,) = book.press("replay_export", other)
    assert "no delays of these flights" in message and "Replay" not in book.sheets
