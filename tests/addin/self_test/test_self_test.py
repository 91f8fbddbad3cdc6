"""`doctor --in-excel` on the stand-in: it tries all that is declared, and names the first step that is broken."""

import ast
import contextlib
import re
from dataclasses import replace

import pytest
import xlwings as xw

from acpp_xl.addin.buttons import launch, pairing_buttons
from acpp_xl.addin.buttons.ribbon import EVERY_BUTTON, TITLE, Button
from acpp_xl.addin.formulas import FORMULAS
from acpp_xl.addin.self_test import report, session, walk
from acpp_xl.addin.self_test.unattended import Request
from acpp_xl.addin.setup import doctor
from acpp_xl.addin.setup.locations import Computer, built_stamp
from acpp_xl.addin.workbook.answers import Answers
from acpp_xl.model.text import Text
from tests.addin.com_model import ERROR_CODES, Application
from tests.addin.desk import Book, week
from tests.addin.pywin32_stub import ComError

ERRORS = {code: text for text, code in ERROR_CODES.items()}


def digits(text):
    return text.encode("utf-16-be").hex()


class AddIn:
    """Plays Buttons.bas and Formulas.bas, whose own code runs in test_vba.py, for the model of Excel."""

    def __init__(self, desk, monkeypatch):
        self.desk, self.pressed, self.calculated, self.stamp = desk, [], [], built_stamp()
        run = Application.Run

        def with_add_in(excel, macro, *arguments):
            if macro.endswith("!AcppTry"):
                return self.press(*arguments)
            if macro.endswith("!AcppEnter") and (call := re.search(r"(ACPP_[A-Z_]+)\((.*?)\)", arguments[-1])):
                return self.calculate(*arguments, *call.groups())
            return run(excel, macro, *arguments)

        monkeypatch.setattr(Application, "Run", with_add_in)
        monkeypatch.setattr(Application, "Version", "16.0", raising=False)
        app = xw.App(impl=xw._xlwindows.App(xl=xw._xlwindows.COMRetryObjectWrapper(desk.excel)))
        monkeypatch.setattr(launch, "_excel", lambda: app)
        monkeypatch.setattr(session, "own_excel", lambda computer: contextlib.nullcontext(app))
        monkeypatch.setattr(session, "PATIENCE_SECONDS", 0)
        monkeypatch.setattr(doctor, "findings", lambda computer: ())

    def press(self, book, tag):
        self.pressed.append(tag)
        if tag == "stop":
            assert self.desk.excel.StatusBar.startswith(TITLE)
            Computer.here().stop_file.touch()
            return
        self.desk.excel.StatusBar = f"{TITLE}..."
        name, _, argument = tag.partition(" ")
        launch.unattended(digits(name), digits(book), digits(argument), "en", self.stamp)

    def calculate(self, book, sheet, cell, formula, name, arguments):
        self.calculated.append(name)
        book = Book(self.desk, self.desk.excel.named(book))
        value = book.formula(name, *ast.literal_eval(f"[{arguments}]"), cell=f"{sheet}!{cell}")
        book[f"{sheet}!{cell}"] = len(value) if formula.startswith("=ROWS(") else ERRORS.get(value, value)
        return "done"

    def self_test(self):
        self.desk.may_fail = True
        outcome = report.self_test(lambda line: None, replace(Computer.here(), system="win32"))
        written = Computer.here().self_test_report.read_text("utf-8")
        assert outcome.ok == ("FAILED" not in written) and written.splitlines() == outcome.lines[:-1]
        assert str(self.desk.folder) not in written
        return written


@pytest.fixture
def add_in(desk, monkeypatch):
    return AddIn(desk, monkeypatch)


@pytest.fixture
def only(monkeypatch):
    """Shortens the walk to the buttons with these tags."""
    return lambda *tags: monkeypatch.setattr(walk, "EVERY_BUTTON", [b for b in EVERY_BUTTON if b.tag in tags])


@pytest.mark.long
def test_it_passes_having_tried_every_button_and_formula_and_no_open_workbook(desk, add_in):
    planners = desk.book(week())
    before = {sheet: planners.cells(sheet) for sheet in planners.sheets}
    written = add_in.self_test()
    assert f"All {2 + len(EVERY_BUTTON) + len(FORMULAS)} steps passed" in written, written
    assert "Excel 16.0" in written and built_stamp() in written and len(written.splitlines()) == 4
    assert set(add_in.pressed) == {button.tag for button in EVERY_BUTTON}
    assert add_in.calculated == list(FORMULAS)
    assert desk.messages == [] and desk.excel.books == [planners.com]
    assert {sheet: planners.cells(sheet) for sheet in planners.sheets} == before


def test_a_button_that_the_walk_does_not_know_fails_it(add_in, monkeypatch):
    monkeypatch.setattr(walk, "EVERY_BUTTON", [Button("new:novelty", Text("a", "a"), Text("a", "a"))])
    assert re.search(r"(?s)FAILED.*novelty", add_in.self_test())


def test_macros_that_do_not_run(add_in, monkeypatch):
    def disabled(*_):
        raise ComError("Cannot run the macro")

    monkeypatch.setattr(Application, "Run", disabled)
    assert re.search(r"(?s)Step 2: VBA FAILED.*Cannot run the macro", add_in.self_test())


def test_a_python_that_does_not_start_or_is_of_another_build(desk, add_in, monkeypatch):
    add_in.stamp = "older"
    assert re.search(r"(?s)Step 3: Optimize pairings \(optimize\) FAILED.*acpp-xl install", add_in.self_test())
    monkeypatch.setattr(add_in, "press", lambda *_: None)
    assert re.search(r"(?s)Step 3: .* FAILED.*did not answer", add_in.self_test())
    monkeypatch.setattr(add_in, "press", lambda *_: setattr(desk.excel, "StatusBar", "! Permission denied"))
    assert re.search(r"(?s)Step 3: .* FAILED.*It said: Permission denied", add_in.self_test())
    assert not Computer.here().self_test_request.exists() and desk.excel.books == []


def test_a_button_that_crashes_brings_its_log_and_an_older_log_stays_out(add_in, monkeypatch):
    Computer.here().own_folder.mkdir()
    Computer.here().log.write_text("KeyError: 'a planner's secret'")
    monkeypatch.setattr(pairing_buttons, "write_plan", lambda *_, **__: None)
    assert re.search(r"Step 3: .* FAILED", written := add_in.self_test()) and "secret" not in written
    monkeypatch.setattr(pairing_buttons, "write_plan", lambda *_, **__: 1 / 0)
    assert re.search(r"(?s)Step 3: .* FAILED.*pairing_buttons.py.*ZeroDivisionError", add_in.self_test())


@pytest.mark.long
def test_a_redraw_that_leaves_the_old_result(add_in, only, monkeypatch):
    only("optimize", "optimize auto")
    write = pairing_buttons.write_plan
    monkeypatch.setattr(pairing_buttons, "write_plan", lambda *given, **more: given[3] or write(*given, **more))
    assert re.search(r"(?s)\(optimize auto\) FAILED.*ACPP_Total_Crews: Excel has -1", add_in.self_test())


def test_a_stop_that_does_not_arrive(add_in, only, monkeypatch):
    only("stop")
    monkeypatch.setattr(launch, "press", lambda *_: None)
    assert "Step 3: Stop (stop) FAILED" in add_in.self_test()


@pytest.mark.long
def test_a_formula_that_is_wrong(add_in, only, monkeypatch):
    only("build_roster")
    total = Answers.total
    monkeypatch.setattr(Answers, "total", lambda self, name, *more: total(self, name, *more) + (name == "ACPP_IDLE"))
    assert "Step 5: =ACPP_IDLE FAILED" in add_in.self_test()


def test_a_step_that_never_ends_is_in_the_report(add_in, monkeypatch):
    def closed(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(add_in, "press", closed)
    with pytest.raises(KeyboardInterrupt):
        add_in.self_test()
    assert "Step 3: Optimize pairings (optimize) did not end" in Computer.here().self_test_report.read_text("utf-8")


def test_without_a_request_for_that_workbook_no_button_runs_unattended(desk, add_in):
    book = desk.book(week())
    add_in.press(book.com.name, "optimize")
    Computer.here().own_folder.mkdir(exist_ok=True)
    Request("another.xlsx", str(desk.folder / "reply")).leave()
    add_in.press(book.com.name, "optimize")
    assert "Summary" not in book.sheets
