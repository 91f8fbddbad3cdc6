"""The calls into xlwings, held to a list whose Windows and macOS source has been read.

Before adding one, read it in xlwings' _xlwindows.py and _xlmac.py. The buttons are tested on the first alone.
"""

import ast
import atexit
import importlib
import sys
from pathlib import Path
from unittest import mock

import pytest
import xlwings as xw

from acpp_xl.addin.buttons import launch
from acpp_xl.addin.setup.locations import built_stamp
from acpp_xl.addin.workbook import drawing
from acpp_xl.addin.workbook.ranges import values_of
from tests.addin import pywin32_stub
from tests.addin.desk import DAY
from tests.builders import schedule_of

READ = {
    "App": "alert books calculation enable_events macro screen_updating status_bar",
    "Book": "app close name names sheets to_pdf",
    "Books": "open",
    "Collection": "__call__ __getitem__ __iter__",
    "Macro": "run",
    "Name": "delete",
    "Names": "__call__ __setitem__",
    "Range": "address copy formula merge_area merge_cells number_format options value",
    "Sheet": "cells clear copy name range used_range visible",
    "Sheets": "__call__",
}
FORMULAS_ONLY = {
    "Book.api",
    "Range.raw_value",
    "Range.sheet",
    "Sheet.book",
}  # which never run on macOS
PRODUCT = str(Path(drawing.__file__).parents[1])


def traced(action):
    """What the product calls in xlwings' public classes, and what those call in the engine."""
    public, engine = set(), set()

    def note(frame, event, _):
        if event != "call" or frame.f_back is None:
            return
        called, caller = frame.f_code, frame.f_back.f_code.co_filename
        if called.co_filename == xw.main.__file__ and caller.startswith(PRODUCT):
            public.add(called.co_qualname)
        elif called.co_filename == xw._xlwindows.__file__ != caller and not called.co_qualname.startswith("COMRetry"):
            engine.add(called.co_qualname)

    sys.setprofile(note)
    try:
        action()
    finally:
        sys.setprofile(None)
    return public, engine


def mac_members():
    """Those that do something, by qualified name."""
    source = ast.parse(Path(xw.__file__).with_name("_xlmac.py").read_text("utf-8"))
    return {
        f"{owner.name}.{member.name}"
        for owner in source.body
        if isinstance(owner, ast.ClassDef)
        for member in owner.body
        if isinstance(member, ast.FunctionDef) and not isinstance(member.body[-1], ast.Raise | ast.Pass)
    }


@pytest.mark.long
def test_every_call_has_been_read_and_exists_on_macos(desk):
    book = desk.book(schedule_of(*((leg, {"fleet": "A"}) for leg in DAY)))
    fleets = book.range(book.at("Legs", "Fleet", 2) + ":" + book.at("Legs", "Fleet", 3)[5:])
    book[book.at("Legs", "Fleet", 3)] = ""
    book.ask("merge", "Legs", fleets.area)
    book[book.at("Legs", "Tail", 2)] = '=""'
    presses = [
        ("optimize",),
        ("export_hand_off", desk.folder / "out"),
        ("print_pdf",),
        ("copy_to_manual",),
        ("check_plan",),
        ("show_help",),
    ]
    public, engine = traced(lambda: [book.press(*press) for press in presses])
    listed = {f"{owner}.{member}" for owner, members in READ.items() for member in members.split()}
    assert public <= listed
    assert engine - mac_members() == {"Range.sheet"}  # a plain attribute there
    in_formulas, _ = traced(lambda: book.formula("ACPP_CREWS", book.range("Start!K1")))
    assert in_formulas - listed == FORMULAS_ONLY


@pytest.fixture
def mac_engine(monkeypatch):
    """xlwings' real macOS code, over an appscript that accepts anything."""
    for name in ("aem", "appscript", "appscript.reference", "osax", "psutil"):
        monkeypatch.setitem(sys.modules, name, mock.MagicMock(name=name))
    engine = importlib.import_module("xlwings._xlmac")
    atexit.unregister(engine.cleanup)
    yield engine
    del sys.modules["xlwings._xlmac"], xw._xlmac


@pytest.mark.parametrize(
    ("values", "texts", "expected"),
    [
        ([[1.0, ""], ["", "#1"]], [["###", "#¡REF!"], ["", "#1"]], [[1.0, "#¡REF!"], [None, "#1"]]),
        (["", 2.0], ["#N/A", "2"], [["#N/A", 2.0]]),
        ("a", "a", [["a"]]),
    ],
    ids=["block", "row", "cell"],
)
def test_a_mac_reads_values_and_errors(mac_engine, monkeypatch, values, texts, expected):
    excel = mock.MagicMock()
    excel.AS_appdata.target().addressdesc.coerce().data = bytes(4)
    cells = mac_engine.Sheet(mac_engine.Book(mac_engine.App(xl=excel), "a.xlsx"), "Legs").range("A1:B2")
    cells._coords = (1, 1, len(expected), len(expected[0]))
    cells.xl.value.get.return_value, cells.xl.string_value.get.return_value = values, texts
    monkeypatch.setattr(sys, "platform", "darwin")
    assert values_of(xw.Range(impl=cells)) == expected


def test_a_press_drops_xlwings_exit_hooks_but_a_crash_on_a_mac_is_still_shown(mac_engine, monkeypatch, tmp_path):
    pywin32_stub.load()
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    dropped = []
    monkeypatch.setattr(atexit, "unregister", dropped.append)
    monkeypatch.setattr(launch, "_excel", mock.Mock())
    monkeypatch.setattr(launch, "run_button", mock.Mock(side_effect=[OSError, None]))
    with pytest.raises(SystemExit):
        launch.main("", "", "", "en", built_stamp())
    assert dropped == [xw._xlwindows.cleanup]
    launch.main("", "", "", "en", built_stamp())
    assert dropped[-1] is mac_engine.cleanup
