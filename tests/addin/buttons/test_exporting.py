"""Daily sheet, PDF to print, and the question about days and base."""

import datetime as dt
import shutil
import subprocess

import openpyxl
import pytest

from tests.addin.desk import NO, week
from tests.rosters import small_week

pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")


def text_of(pdf):
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True, check=True).stdout


def test_tomorrows_daily_sheet_takes_one_button_and_one_answer(desk, monkeypatch):
    book = desk.book(small_week(time_limit=2.0))
    assert "Build roster first" in book.press("print_daily_sheet")[0]
    book.press("build_roster")
    monkeypatch.setattr("acpp_xl.addin.buttons.asking_now.computer_clock", lambda: dt.datetime(2027, 3, 2, 17))
    (question,) = book.press("print_daily_sheet")
    assert question.endswith("[2027-03-03]") and desk.viewed == [desk.folder / "Daily sheet 2027-03-03.pdf"]
    assert text_of(desk.viewed[0]).count("\f") == 1 and "0012" in text_of(desk.viewed[0])
    book.press("print_daily_sheet")
    assert desk.viewed[1].name == "Daily sheet 2027-03-03 (2).pdf" and desk.excel.books == [book.com]

    desk.typed = ["3-4"]
    assert "only with all the days" in book.press("export_roster", desk.folder / "part")[-1]
    assert [path.name for path in desk.folder.glob("part*")] == ["part.xlsx"]
    assert "Personal rosters" in openpyxl.load_workbook(desk.folder / "part.xlsx")


@pytest.mark.long
def test_a_wrong_answer_is_asked_again_and_cancel_saves_nothing(desk):
    book = desk.book(week(language="es"))
    book.press("optimize")
    desk.typed = ["sáb CLO", "sáb BOG"]
    _, refusal, again = book.press("print_pdf")
    assert "Las bases son BOG" in refusal and again.endswith("[sáb CLO]")
    assert [path.name for path in desk.viewed] == ["Para imprimir Sáb BOG.pdf"]
    assert "MDE" in text_of(desk.viewed[0]) and "0012" not in text_of(desk.viewed[0])
    desk.reply = NO
    assert len(book.press("export_hand_off", desk.folder / "none")) == 1 and not list(desk.folder.glob("none*"))


def test_a_daily_sheet_of_a_workbook_without_people_is_refused_and_changes_no_sheet(desk):
    book = desk.book(week())
    before = book.visible_sheets
    assert "Build roster first" in book.press("print_daily_sheet")[0]
    assert "Build roster first" in book.press("export_roster", desk.folder / "none")[0]
    assert book.visible_sheets == before
