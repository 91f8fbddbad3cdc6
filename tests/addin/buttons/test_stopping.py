"""Stop, and what the status bar says of a long run."""

import itertools
import threading
from types import SimpleNamespace

import pytest

from acpp_xl.addin.buttons import button_context, dispatch
from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.setup.locations import Computer
from acpp_xl.model.plan import Progress
from tests.addin.desk import week


@pytest.fixture
def stopped_at_the_first_report(desk, monkeypatch):
    """Does what the Stop button's VBA does."""

    def click_stop(context, progress):
        Computer.here().own_folder.mkdir(exist_ok=True)
        Computer.here().stop_file.touch()
        assert context.stop.wait(60)

    monkeypatch.setattr(ButtonContext, "progress", click_stop)


@pytest.mark.long
def test_a_stopped_run_keeps_its_plan_and_the_next_is_not_stopped(desk, stopped_at_the_first_report, monkeypatch):
    book = desk.book(week())
    assert book.press("optimize") == []
    assert "stopped early" in book.text("Summary") and "0012" in book.text("Pairings")
    assert book.named("ACPP_Stale") is None
    assert book.press("export_hand_off", desk.folder / "out")[-1].startswith("Saved")
    monkeypatch.setattr(ButtonContext, "progress", lambda *_: None)
    book.press("optimize")
    assert "stopped early" not in book.text("Summary")


@pytest.mark.parametrize(
    ("button", "sheet", "last"), [("what_if", "What-if", "Debrief"), ("compare_methods", "Methods", "sp+g")]
)
def test_a_study_ends_with_what_it_has(desk, stopped_at_the_first_report, button, sheet, last):
    book = desk.book(week())
    assert book.press(button) == []
    assert desk.excel.shown == sheet
    assert last not in [cell for row in book.cells(sheet) for cell in row]


@pytest.mark.parametrize(
    ("best", "language", "said"),
    [
        ({}, "en", "solving March (1 of 3 done)..."),
        ({"uncovered": 0, "crews": 12}, "en", "solving March (1 of 3 done). Best so far: crews 12. Stop keeps it..."),
        (
            {"uncovered": 2, "crews": 12, "cost": 45678.4, "gap": 0.0123},
            "es",
            "sin cubrir 2, tripulaciones 12, costo 45678, brecha 1,2%",
        ),
    ],
)
def test_the_status_bar_shows_the_best_plan_so_far(desk, best, language, said):
    ButtonContext(desk.book(week()).xw, "", language).progress(Progress(1, 3, "March", **best))
    assert desk.excel.StatusBar.startswith(button_context.TITLE) and said in desk.excel.StatusBar


@pytest.mark.parametrize(("tenths_down", "stops"), [([1], False), ([15, 15, 15], False), ([1, 21], True)])
def test_only_an_escape_that_is_held_stops_a_run(tenths_down, stops, monkeypatch, tmp_path):
    key = [down for tenths in tenths_down for down in (*[True] * tenths, False)]
    stop, over, tenths = threading.Event(), threading.Event(), itertools.count()
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setattr(dispatch, "_POLL_SECONDS", 0)
    monkeypatch.setattr(dispatch, "time", SimpleNamespace(monotonic=lambda: next(tenths) / 10))
    monkeypatch.setattr(dispatch, "_escape_is_down_in_excel", lambda: key.pop(0) if key else over.set())
    with dispatch._stop_requests(stop):
        assert (stop if stops else over).wait(60)
    assert stop.is_set() == stops


def test_on_windows_the_status_bar_says_how_to_stop(desk, monkeypatch):
    context = ButtonContext(desk.book(week()).xw, "", "en")
    monkeypatch.setattr(button_context, "sys", SimpleNamespace(platform="win32"))
    context.progress(Progress(1, 3, "March"))
    assert desk.excel.StatusBar.endswith("To stop, hold Esc for 2 seconds...")
