"""The Optimize button, through xlwings' Windows engine on live LibreOffice documents."""

import datetime as dt
import subprocess
import sys

import pytest

from acpp_xl import api, pairing, xlsx
from acpp_xl.addin.workbook import macros
from acpp_xl.example import example_schedule
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.template.inputs import input_sheets
from tests.addin.com_model import AUTOMATIC, Com
from tests.addin.desk import DAY, night_stop, week
from tests.builders import schedule_of

RESULTS = ["Summary", "Pairings", "Timeline", "Crew sheets", "Problems"]
INPUTS = [sheet.name for sheet in input_sheets(None)]


def differences(book, other, sheet):
    """Timings aside, which alone have three decimals."""
    return [
        (row, column, mine, theirs)
        for row, pair in enumerate(zip(book.cells(sheet), other.cells(sheet), strict=True), start=1)
        for column, (mine, theirs) in enumerate(zip(*pair, strict=True), start=1)
        if mine != theirs and book.ask("number_format", sheet, [row, column] * 2) != "0.000"
    ]


def test_the_button_gives_the_cells_of_the_command_line_twice_over(desk):
    book = desk.book(example_schedule())
    book[book.rule("Max landings")] = 6  # not saved
    command = [sys.executable, "-m", "acpp_xl", "solve", book.save(), "--out", desk.folder / "out.xlsx"]
    subprocess.run(command, check=True, capture_output=True)
    expected = desk.open(desk.folder / "out.xlsx")
    before = {sheet: book.cells(sheet) for sheet in INPUTS}
    for _ in range(2):
        assert book.press("optimize") == []
        assert book.sheets == [*INPUTS, *RESULTS, "ACPP plan", "ACPP last run"]
        for sheet in RESULTS[:-1]:
            assert differences(book, expected, sheet) == []
        assert [row[-1] for row in book.cells("Problems")] == [row[-1] for row in expected.cells("Problems")]
    assert {sheet: book.cells(sheet) for sheet in INPUTS} == before
    assert book.named("ACPP_Total_Crews") == expected.named("ACPP_Total_Crews") > 0
    assert not book.ask("sheet_property", "ACPP last run", "IsVisible")
    assert desk.excel.shown == "Summary"
    assert any("solving" in str(text) for text in desk.excel.status)
    assert desk.excel.StatusBar is False


@pytest.mark.long
def test_formulas_on_the_results_survive_a_second_run(desk):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    crews = book.ask("name", "ACPP_Total_Crews")
    book["Start!H1:H2"] = [[crews], ["=ACPP_Total_Crews"]]
    book["Pairings!A90"] = "left over"
    assert book["Start!H1:H2"] == ((1,), (1,))
    book[book.rule("Max duty time")] = "10:00"
    book.press("optimize")
    assert book["Start!H1:H2"] == ((2,), (2,))
    assert "left over" not in book.text("Pairings")
    assert book.press("export_hand_off", desk.folder / "second")[-1].startswith("Saved")


@pytest.mark.long
def test_the_planners_own_summary_and_renamed_results_are_left_alone(desk):
    book = desk.book(schedule_of(*DAY))
    book.ask("add_sheet", "SUMMARY")
    book["SUMMARY!A1"] = "mine"
    book.press("optimize")
    book.ask("sheet_property", "Pairings", "Name", "March")
    book["March!A1"] = "kept"
    book.press("optimize")
    assert (book.cells("SUMMARY"), book["March!A1"]) == ([["mine"]], "kept")
    assert desk.excel.shown == "Summary (ACPP)"
    assert [name for name in book.sheets if name.startswith(("Summary", "Pairings"))] == ["Summary (ACPP)", "Pairings"]


def test_a_result_workbook_of_the_command_line_has_its_sheets_replaced(desk):
    book = desk.open(api.write(pairing.solve_schedule(night_stop()), desk.folder / "result.xlsx"))
    assert "LET" in book.text("Hotels")
    book[book.rule("Max days")] = 1
    book.press("optimize")
    assert book.sheets == [*INPUTS, *RESULTS[:-1], "Hotels", "Problems", "ACPP plan", "ACPP last run"]
    assert book.text("Hotels") == "This plan has no overnights."


@pytest.mark.long
def test_results_change_their_language_in_place(desk):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    book[book.rule("Language")] = "es"
    book.press("optimize")
    assert book.sheets[len(INPUTS) : -2] == [
        "Resumen",
        "Particiones",
        "Cronograma",
        "Hojas de tripulación",
        "Problemas",
    ]
    book["Legs!A2"] = "99"
    assert book.named("ACPP_Stale").startswith("DESACTUALIZADO")


def test_a_method_from_the_ribbon_holds_for_one_run(desk):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize", "sp+g")
    assert book.formula("ACPP_SUMMARY")[1].count("sp+g") == 1
    assert "sp+g" in book.text("Summary")
    assert book[book.rule("Method")] == "auto"


@pytest.mark.long
def test_bad_input_lands_on_problems_and_the_results_stay(desk):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    pairings, cell = book.cells("Pairings"), book.at("Legs", "Dep", 3)
    book[cell] = "07:70"
    assert book.press("optimize") == []
    assert desk.excel.shown == "Problems"
    assert cell in book.text("Problems") and "07:70" in book.text("Problems")
    assert book.cells("Pairings") == pairings


def test_summary_shows_every_kind_of_edit_and_its_undoing(desk):
    book = desk.book(week())
    book.press("optimize")
    assert book.named("ACPP_Stale") is None
    for address, value in [
        (book.at("Legs", "Dep", 2), book[book.at("Legs", "Dep", 2)] + 1 / 1440),
        (book.at("Legs", "To", 2), "MLZ"),
        (book.at("Legs", "Flight", 2), "00120"),
        (book.at("Legs", "Landings", 4), 2),
        (book.rule("Max duty time"), "12:01"),
        ("Legs!A500", "99"),
        ("Legs!Z1", "Tail"),
        ("Manual plan!A2", "M1"),
    ]:
        old, book[address] = book[address], value
        assert book.named("ACPP_Stale").startswith("OUT OF DATE"), address
        book[address] = "" if old is None else old
        assert book.named("ACPP_Stale") is None, address


def test_an_edit_during_the_solve_leaves_the_results_out_of_date(desk, monkeypatch):
    book, solve = desk.book(schedule_of(*DAY)), pairing.solve_schedule

    def edited_meanwhile(schedule, **more):
        book["Legs!A2"] = "99"
        return solve(schedule, **more)

    monkeypatch.setattr(pairing, "solve_schedule", edited_meanwhile)
    book.press("optimize")
    assert book.named("ACPP_Stale").startswith("OUT OF DATE")


@pytest.mark.long
def test_a_failure_midway_restores_excel_and_the_results(desk, monkeypatch):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    held, sheets, pairings = [], book.sheets, book.cells("Pairings")
    book["Start!H1"] = book.ask("name", "ACPP_Total_Crews")
    duty, book[book.rule("Max duty time")] = book[book.rule("Max duty time")], "10:00"

    def fail(_book, sheet, _source):
        if sheet != "ACPP last run":
            return
        held.append((desk.excel.ScreenUpdating, desk.excel.Calculation == AUTOMATIC))
        raise OSError("disk full")

    monkeypatch.setattr(macros, "dress", fail)
    desk.may_fail = True
    [message] = book.press("optimize")
    assert "disk full" in message and "as it was" in message and "Traceback" not in message
    excel = desk.excel
    assert held == [(False, False)]
    assert (excel.ScreenUpdating, excel.Calculation, excel.EnableEvents, excel.StatusBar) == (
        True,
        AUTOMATIC,
        True,
        False,
    )
    assert excel.books == [book.com]
    assert book.named("ACPP_Stale").startswith("OUT OF DATE")
    assert (book.sheets, book.cells("Pairings"), book["Start!H1"]) == (sheets, pairings, 1)
    book[book.rule("Max duty time")] = duty
    assert book.named("ACPP_Stale") is None
    assert book.press("export_hand_off", desk.folder / "out")[-1].startswith("Saved")


@pytest.mark.parametrize(("sheet", "words"), [((), "workbook is protected"), (("Timeline",), "Timeline is protected")])
@pytest.mark.long
def test_protection_gets_a_sentence(desk, sheet, words):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    book.ask("protect", *sheet)
    [message] = book.press("optimize")
    assert words in message
    assert book.named("ACPP_Stale") is None


@pytest.mark.parametrize("button", ["import_schedule", "export_hand_off"])
@pytest.mark.long
def test_a_web_address_from_a_dialog_gets_a_sentence(desk, button):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    assert "a folder on this computer" in book.press(button, "https://cloud.example/Documents/March.xlsx")[0]


def test_the_wrong_workbook_gets_a_sentence_in_excels_language(desk):
    sheet = SheetLayout(key="budget", name="Budget", rows=[["Fuel", 3]])
    book = desk.open(xlsx.write_sheets([sheet], desk.folder / "budget.xlsx"))
    assert "budget.xlsx no tiene hoja Reglas" in book.press("optimize", language="es")[0]
    assert book.sheets == ["Budget"]


def dated(days):
    first = dt.date(2026, 3, 2)
    return schedule_of(*((leg, {"date": first + dt.timedelta(day)}) for day in range(days) for leg in DAY))


@pytest.mark.long
def test_calls_into_excel_do_not_grow_with_the_legs(desk):
    def calls_of_two_runs(schedule):
        book, counts = desk.book(schedule), []
        for _ in range(2):
            Com.calls, desk.excel.status = 0, [False]
            book.press("optimize")
            # Progress goes by the clock: not by the legs.
            counts.append(Com.calls - len(desk.excel.status))
        book.com.Close(False)
        return counts

    assert calls_of_two_runs(dated(2)) == calls_of_two_runs(dated(60))


def test_dates_keep_their_day_in_a_1904_workbook(desk):
    book = desk.open(xlsx.write_sheets(input_sheets(dated(1)), desk.folder / "mac.xlsx", date1904=True))
    book.press("optimize")
    serial = (dt.date(2026, 3, 2) - dt.date(1904, 1, 1)).days
    assert {"date": serial} in book.cells("Pairings")[-1]
    assert book.formula("ACPP_CREWS", float(serial)) == 1


@pytest.mark.long
def test_naming_a_regulation_adds_the_sheet_of_its_rules_and_a_change_there_is_read(desk):
    book = desk.book(schedule_of(*DAY))
    book[book.rule("Regulation")] = "faa-135"
    book.press("optimize")
    assert "Checked against FAA 135.265." in book.text("Summary")
    assert not book.named("ACPP_Stale")
    book["Regulation rules!E2"] = "7:00"
    assert book.named("ACPP_Stale")
    book.press("optimize")
    assert "Flight time between two rests is at most 7:00." in book.text("Summary")
    assert book.sheets.count("Regulation rules") == 1
