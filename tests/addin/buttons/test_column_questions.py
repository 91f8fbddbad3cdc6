"""Import schedule and Optimize pairings, where the legs' columns need the planner's choice."""

import openpyxl
import pytest

from acpp_xl.addin.buttons import pairing_buttons
from acpp_xl.addin.buttons.mending import set_rule
from acpp_xl.reading.sources import read_file
from tests.addin.desk import DAY, NO, YES
from tests.builders import schedule_of
from tests.reading.inputs import SAMPLES
from tests.rosters import leave, small_week

EXPORT = "Nr;Aqui;Alla;Sale;Llega;Cosa\n0012;BOG;MZL;06:05;06:55;319\n13;MZL;BOG;07:20;08:10;319\n"
FEW_BAD = SAMPLES / "field" / "few-bad-rows.csv"


def role_cell(book, name):
    return f"Columns!C{[row[0] for row in book.cells('Columns')].index(name) + 1}"


def imported(desk, book, text, name):
    (desk.folder / name).write_text(text)
    assert book.press("import_schedule", desk.folder / name) == []
    return desk.newest


@pytest.mark.long
def test_an_unsure_import_is_mended_on_columns_and_serves_next_month(desk):
    march = imported(desk, desk.book(schedule_of(*DAY)), EXPORT, "march.csv")
    opens_on = openpyxl.load_workbook(march.save()).active.title
    assert (opens_on, march["Legs!A2"], march[role_cell(march, "Aqui")]) == ("Columns", "0012", "?")

    march[role_cell(march, "Aqui")], march[role_cell(march, "Cosa")] = "From", "Fleet"
    assert march.press("optimize") == []
    assert (march.named("ACPP_Total_Crews"), march.named("ACPP_Total_Uncovered")) == (1, 0)
    march[role_cell(march, "Cosa")] = "Own"
    assert "out of date" in str(march.named("ACPP_Stale")).lower()
    march[role_cell(march, "Cosa")] = "Fleet"

    april = imported(desk, march, EXPORT.replace("MZL", "CLO"), "april.csv")
    may = imported(desk, april, EXPORT.replace("MZL", "PEI"), "may.csv")
    schedule = read_file(may.save())
    assert (str(schedule.legs[0]), schedule.fleets, may["Legs!A1"]) == ("0012 BOG-PEI 06:05", ("319",), "Flight")


@pytest.mark.long
def test_an_export_pasted_over_legs_leads_to_columns(desk):
    book = desk.book(schedule_of(*DAY))
    book["Legs!A1:N5"] = [[""] * 14] * 5
    book["Legs!A1:F3"] = [line.split(";") for line in EXPORT.splitlines()]
    assert (book.press("optimize"), desk.excel.shown) == ([], "Columns")
    book[role_cell(book, "Alla")], book[role_cell(book, "Cosa")] = "To", "Own"
    book.press("optimize")
    assert book.named("ACPP_Total_Crews") == 1


@pytest.mark.long
def test_a_code_of_leave_is_explained_on_columns(desk):
    book = desk.book(small_week(leave("Ana", 0, 1)))
    book["Activities!B2"] = "escuela"
    assert (book.press("build_roster"), desk.excel.shown) == ([], "Columns")
    book[role_cell(book, "escuela")] = "off"
    assert (book.press("build_roster"), desk.excel.shown) == ([], "Roster")
    assert read_file(book.save()).roster.activities[0].kind == "off"


def test_an_ambiguous_date_leads_to_its_rule(desk):
    book = imported(desk, desk.book(schedule_of(*DAY)), (SAMPLES / "refused/day-or-month.csv").read_text(), "a.csv")
    assert "Answer here: Date order" in book.text("Columns")
    book[book.rule("Date order")] = "mdy"
    assert str(read_file(book.save()).entries[0].date) == "2026-03-04"


@pytest.mark.long
def test_both_buttons_offer_to_skip_a_few_bad_rows(desk):
    first = desk.book(schedule_of("1 LIS OPO 06:00 07:00", bases=("LIS",)))
    desk.reply = NO
    assert "MAINT" in first.press("import_schedule", FEW_BAD)[0]
    assert len(desk.excel.books) == 1

    desk.reply = YES
    first.press("import_schedule", FEW_BAD)
    book = desk.newest
    assert (book["Legs!A10"], book[book.rule("Skip bad rows")]) == ("MAINT", "yes")

    book[book.rule("Skip bad rows")] = "no"
    assert "Leave them out and go on?" in book.press("optimize")[0]
    assert "Bad rows left out: 1" in book.text("Summary")
    assert "This row was left out" in book.text("Problems")


def test_a_failure_after_a_rule_was_set_does_not_say_that_the_workbook_is_as_it_was(desk, monkeypatch):
    book, desk.may_fail = desk.book(schedule_of("1 LIS OPO 06:00 07:00", bases=("LIS",))), True
    monkeypatch.setattr(pairing_buttons, "optimize", lambda each: set_rule(each, "skip_bad_rows", "yes") or 1 / 0)
    (message,) = book.press("optimize")
    assert book[book.rule("Skip bad rows")] == "yes"
    assert "ZeroDivisionError" in message and "as it was" not in message
