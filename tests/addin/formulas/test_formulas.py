"""The formulas, through xlwings' own COM server code, on live LibreOffice documents."""

import datetime as dt
import threading
import time
from dataclasses import replace

import pytest

from acpp_xl import pairing
from acpp_xl.addin.formulas import recalculation
from acpp_xl.pairing import run, running
from tests.addin.com_model import ERROR_CODES, Range
from tests.addin.desk import ASK_LAST_RUN, BAD_VALUE, DAY, NOT_AVAILABLE, night_stop, week
from tests.builders import schedule_of


@pytest.fixture
def solved(monkeypatch):
    """The sizes of the instances that were solved."""
    sizes, solve = [], running.solve_task
    monkeypatch.setattr(running, "solve_task", lambda task, *more: sizes.append(len(task.legs)) or solve(task, *more))
    return sizes


def in_one_recalculation(book, *formulas):
    return [book.formula(*formula, cell=f"Start!J{row}") for row, formula in enumerate(formulas, start=1)]


def test_totals_by_day_and_fleet(desk):
    monday = dt.datetime(2026, 3, 2, tzinfo=dt.UTC)
    expected = {
        ("ACPP_CREWS",): 7,
        ("ACPP_CREWS", "Mon"): 2,
        ("ACPP_CREWS", monday, " b "): 1,
        ("ACPP_CREWS", "sábado"): 1,
        ("ACPP_CREWS", 2.0, "B"): 0,
        ("ACPP_CREWS", "Sunday"): 0,
        ("ACPP_CREWS", None, "A"): 5,
        ("ACPP_CREWS", "Someday"): NOT_AVAILABLE,
        ("ACPP_CREWS", None, "Z"): NOT_AVAILABLE,
        ("ACPP_CREWS", ERROR_CODES["#REF!"]): BAD_VALUE,
        ("ACPP_CREWS", (("Mon", "Tue"),)): BAD_VALUE,
        ("ACPP_IDLE", "Tue"): 10 + 310 + 10,
        ("ACPP_UNCOVERED",): 0,
        ("ACPP_COST",): NOT_AVAILABLE,
        ("ACPP_STATUS",): "optimal",
        ("ACPP_CREW_OF", 12.0, "Fri"): "P01",
        ("ACPP_CREW_OF", "21", "Fri"): NOT_AVAILABLE,
    }
    assert dict(zip(expected, in_one_recalculation(desk.book(week()), *expected), strict=True)) == expected


def test_overnights_are_priced_and_belong_to_their_first_day(desk):
    asked = ("ACPP_COST",), ("ACPP_COST", "Mon"), ("ACPP_CREWS", "Tue"), ("ACPP_CREW_OF", 32.0, "Fri")
    assert in_one_recalculation(desk.book(night_stop()), *asked) == [2700, 1350, 0, "P02"]


def test_tables_spill(desk):
    book = desk.book(week())
    header, *rows = book.formula("ACPP_PAIRINGS", "Tue")
    assert [row[header.index("Flight")] for row in rows] == ["0012", "13", "14", "15"]
    assert [row[0] for row in book.formula("ACPP_SUMMARY", None, "B")] == ["Instance", "MonSat-B-2"]


@pytest.mark.long
def test_formulas_are_for_their_own_workbook_and_follow_its_edits(desk):
    book, other = desk.book(schedule_of(*DAY)), desk.book(week())
    assert (book.formula("ACPP_CREWS"), other.formula("ACPP_CREWS")) == (1, 7)
    book[book.rule("Max landings")] = 2
    assert book.formula("ACPP_CREWS") == 2
    book[book.at("Legs", "To", 5)] = "MDE"
    assert (book.formula("ACPP_UNCOVERED"), book.formula("ACPP_STATUS")) == (2, "optimal; uncovered legs: 2")


def test_a_new_formula_after_a_pause_sees_the_edit(desk, monkeypatch):
    book = desk.book(schedule_of(*DAY))
    assert book.formula("ACPP_CREWS") == 1
    book[book.rule("Max landings")] = 2
    monkeypatch.setattr(recalculation, "_PAUSE_SECONDS", -1)
    assert book.formula("ACPP_CREWS", cell="Start!H2") == 2


def test_what_if(desk):
    book = desk.book(schedule_of(*DAY))
    book.ask("number_format", "Start", book.range("Start!L2:L3").area, "[h]:mm")
    book["Start!K1:L3"] = [["Max duty time", 10], ["max_duty_time", 11 / 24], ["max_duty_time", 1]]
    tight = (("max_duty_time", 3.0),)
    assert in_one_recalculation(
        book,
        *(("ACPP_CREWS", None, None, book.range(f"Start!K{row}:L{row}")) for row in (1, 2, 3)),
        ("ACPP_CREWS", None, None, (("max_landings",), (2.0,))),
        ("ACPP_CREWS", None, None, tight),
        ("ACPP_UNCOVERED", None, None, tight),
        ("ACPP_CREWS", None, None, (("max_dutty", 3.0),)),
        ("ACPP_CREWS", None, None, "max_landings"),
    ) == [2, 2, 1, 2, NOT_AVAILABLE, 4, BAD_VALUE, BAD_VALUE]
    assert "max_duty_time" in book.formula("ACPP_STATUS", (("max_dutty", 3.0),))


def test_formulas_honour_deadheads_and_base_limits(desk):
    book = desk.book(schedule_of(*DAY[:2], "16 BOG MZL 05:00 06:00", deadheads=True))
    assert (book.formula("ACPP_CREWS"), book.formula("ACPP_UNCOVERED")) == (2, 0)
    assert book.formula("ACPP_CHECK", "16, 13 DH") == "OK"
    assert book.formula("ACPP_CREWS", None, None, (("crews_available", "BOG 1"),)) == NOT_AVAILABLE


def test_bad_input_is_an_error_that_status_explains_in_the_workbooks_language(desk):
    book = desk.book(schedule_of(*DAY, language="es"))
    cell = book.at("Trayectos", "Salida", 3)
    book[cell] = "07:70"
    assert book.formula("ACPP_CREWS") == BAD_VALUE
    assert book.formula("ACPP_STATUS").startswith(f'{cell}: "07:70" no es')


def test_a_fault_of_ours_is_an_error_value_too(desk, monkeypatch):
    monkeypatch.delattr(pairing, "solve_schedule")
    desk.may_fail = True
    assert desk.book(week()).formula("ACPP_CREWS") == BAD_VALUE


def test_a_hundred_formulas_read_once_and_an_edit_solves_one_instance(desk, solved, monkeypatch):
    book = desk.book(week())
    monkeypatch.setattr(Range, "read", [])
    assert in_one_recalculation(book, *[("ACPP_CREWS",)] * 100) == [7] * 100
    assert len(Range.read) == len({str(block) for block in Range.read}) <= len(book.sheets)
    assert sorted(solved) == [2, 4]
    book.formula("ACPP_CREWS", cell="Start!J1")
    book[book.at("Legs", "Arr", 7)] = "11:35"
    book.formula("ACPP_CREWS", cell="Start!J1")
    assert solved[2:] == [2]


def test_formulas_beside_the_input_are_never_read_nor_in_the_checksums(desk, monkeypatch):
    book = desk.book(schedule_of(*DAY))
    book["Legs!R1:S3"] = [["Crew", "Early crew"], *(["=ACPP_CREW_OF(A2)", '=R2="P01"'],) * 2]
    book["Rules!K3:K4"] = [["=ACPP_CREWS()"], ["=K3*2"]]
    monkeypatch.setattr(Range, "read", [])
    assert book.formula("ACPP_CREW_OF", "13", cell="Legs!R3") == "P01"
    edges = {"Legs": 18, "Rules": 11}
    assert all(area[3] < edges[sheet] for sheet, area in Range.read if sheet in edges)
    book.press("optimize")
    checksums = str(book.ask("formulas", "ACPP last run", [1, 2, 99, 2]))
    assert "$Legs.$A$1" in checksums
    assert not any(column in checksums for column in ("$Legs.$R", "$Legs.$S", "$Rules.$K"))
    assert book.named("ACPP_Stale") is None


def test_a_cell_that_is_not_calculated_yet_is_not_taken_for_empty(desk, monkeypatch):
    book = desk.book(schedule_of(*DAY))
    book[book.at("Legs", "Landings", 2)] = "=3+4"
    with monkeypatch.context() as midway:
        value = Range._value
        midway.setattr(Range, "_value", lambda self, cell: None if cell == 7 else value(self, cell))
        assert book.formula("ACPP_CREWS") == NOT_AVAILABLE
    assert book.formula("ACPP_CREWS", cell="Start!H2") == 2


def test_a_formula_does_not_wait_for_the_compiler(desk, monkeypatch):
    book, compiled = desk.book(week()), threading.Event()
    monkeypatch.setattr(pairing, "compile_kernels", lambda: compiled.wait(60))
    monkeypatch.setattr(recalculation, "PATIENCE_SECONDS", 0.05)
    assert book.formula("ACPP_CREWS") == NOT_AVAILABLE
    assert book.formula("ACPP_STATUS").startswith("Still solving")
    compiled.set()
    give_up = time.monotonic() + 60
    while (crews := book.formula("ACPP_CREWS")) == NOT_AVAILABLE and time.monotonic() < give_up:
        time.sleep(0.02)
    assert crews == 7


@pytest.mark.long
def test_what_is_too_slow_for_a_cell_comes_from_an_up_to_date_run(desk, monkeypatch, solved):
    def outlasts_any_budget(schedule, budget=None, **more):
        return replace(run.solve_schedule(schedule, **more), interrupted=budget is not None)

    monkeypatch.setattr(pairing, "solve_schedule", outlasts_any_budget)
    book = desk.book(night_stop())
    assert book.formula("ACPP_COST") == NOT_AVAILABLE
    assert book.formula("ACPP_STATUS").startswith("Too long")
    book.press("optimize")
    solved.clear()
    assert book.formula("ACPP_COST") == book.named("ACPP_Total_Cost") == 2700
    assert solved == []
    book[book.rule("Cost of a hotel night")] = 200
    assert book.formula("ACPP_COST") == NOT_AVAILABLE


def test_a_very_long_sheet_is_left_to_the_last_run(desk, monkeypatch):
    monkeypatch.setattr(recalculation, "MOST_ROWS", 3)
    assert desk.book(week()).formula("ACPP_CREWS") == ASK_LAST_RUN


def test_check_takes_cells(desk):
    book = desk.book(schedule_of(*DAY, max_landings=2))
    assert book.formula("ACPP_CHECK", book.range("Legs!A2:A3")) == "OK"
    assert book.formula("ACPP_CHECK", book.range("Legs!A2:A9")).startswith("Max landings: ")
