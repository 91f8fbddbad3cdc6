import re
import shutil
import subprocess
from itertools import pairwise

import openpyxl
import pytest

import acpp_xl
from acpp_xl import reports
from acpp_xl.api import write
from acpp_xl.example import example_schedule
from acpp_xl.model.text import Text
from acpp_xl.pairing import solve_schedule
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.printing import paginate, print_area, print_setup
from acpp_xl.reports.layout.sheet import MOST_PAGE_BREAKS, SheetLayout, Style
from acpp_xl.reports.pairing.crew_sheets import CREW_SHEETS
from acpp_xl.xlsx import write_sheets
from tests.builders import schedule_of
from tests.full_workbook import full_workbook, smallest_points


def blocks_of(rows, count):
    sheet = SheetLayout(key="crew_sheets", name="Crew sheets", rows=[["x"]] * rows * count, widths=[(1, 1, 50)])
    paginate(sheet, range(1, len(sheet.rows), rows), whole_blocks=True)
    return sheet


def test_a_block_taller_than_a_page_shrinks_the_print_and_breaks_stay_within_the_limit():
    sheet = blocks_of(55, 1100)
    assert len(sheet.page_breaks) == MOST_PAGE_BREAKS
    assert {later - row for row, later in pairwise(sheet.page_breaks)} == {55}
    assert 55 * 15 * sheet.print_scale / 100 < 9.5 * 72


def test_a_block_that_would_fit_only_under_8_points_is_cut_instead():
    sheet = blocks_of(70, 1)
    assert (sheet.print_scale, len(sheet.page_breaks)) == (100, 1)


@pytest.mark.parametrize(
    ("columns", "size", "expected"),
    [
        (8, 11, (100, False, 0)),
        (11, 11, (75, False, 0)),
        (11, 9, (100, True, 0)),
        (15, 11, (76, True, 0)),
        (40, 11, (73, True, 2)),
        (40, 8, (100, True, 2)),
    ],
)
def test_a_wide_sheet_shrinks_then_turns_then_runs_over_pages_with_its_frozen_columns(columns, size, expected):
    sheet = SheetLayout(key="wide", name="Wide", widths=[(1, columns, 10)], frozen=(1, 2))
    sheet.add(*range(columns), style=Style(size=size))
    assert print_setup(sheet) == expected


@pytest.mark.parametrize(("look_up", "rows", "area"), [(True, 2000, "$A$1:$H$43"), (True, 200, ""), (False, 2000, "")])
def test_a_long_sheet_for_looking_up_prints_its_first_page_and_says_so(tmp_path, look_up, rows, area):
    page = Page(ResultSheet("long", Text("Long", "Larga"), look_up=look_up), "en", span=0)
    page.sheet.rows = [list(range(8))] * rows
    sheet = openpyxl.load_workbook(write_sheets([page.sheet], tmp_path / "long.xlsx"))["Long"]
    assert sheet.print_area.removeprefix("'Long'!") == area
    assert ("only its first page prints" in (sheet.oddHeader.center.text or "")) == bool(area)


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.long
def test_no_sheet_of_a_full_workbook_prints_under_8_points(tmp_path, language):
    full = acpp_xl.check_roster(full_workbook(tmp_path), language=language)
    plan = solve_schedule(example_schedule(language, True))
    points = {}
    for result in (full, plan):
        points |= smallest_points(write(result, tmp_path / "result.xlsx"))
    assert len(points) > 15
    assert {name: size for name, size in points.items() if size < 8} == {}


@pytest.mark.skipif(
    not (shutil.which("soffice") and shutil.which("pdftotext")), reason="needs LibreOffice and pdftotext"
)
@pytest.mark.parametrize(("language", "overnights"), [("en", False), ("es", True)])
@pytest.mark.long
def test_printed_sheets_have_no_hashes_no_stray_pages_and_no_cut_pairing(tmp_path, language, overnights):
    plan = solve_schedule(example_schedule(language, overnights))
    write(plan, tmp_path / "result.xlsx")
    profile = f"-env:UserInstallation={(tmp_path.parent / 'print-profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "result.xlsx"], cwd=tmp_path, check=True)
    text = subprocess.check_output(["pdftotext", "-layout", "result.pdf", "-"], cwd=tmp_path, encoding="utf-8")
    assert "##" not in text
    printed = {}
    for page in filter(str.strip, text.split("\f")):
        printed.setdefault(re.search(r"(\S[^\n]*?) +\d+ / \d+\s*$", page)[1], []).append(page)
    for sheet in reports.result_sheets(plan):
        if sheet.print_scale:
            assert len(printed[sheet.name]) == len(sheet.page_breaks) + 1, sheet.name
    for page in printed[CREW_SHEETS.name.say(language)][1:]:
        assert re.match(r"\s*(Crew|Tripulación) P\d\d", page)


def test_the_first_page_of_a_sheet_for_looking_up_ends_at_its_page_break():
    sheet = SheetLayout(key="long", name="Long", rows=[[1]] * 2000, page_breaks=[30, 60], look_up_notice="Look")
    assert print_area(sheet, print_setup(sheet)).bottom == 29


def test_a_summary_that_turns_to_landscape_does_not_grow_its_print():
    legs = ("1 BOG MZL 06:00 07:00", "2 MZL BOG 07:30 08:30")
    plan = solve_schedule(schedule_of(*((leg, {"fleet": "ATR 42 and ATR 72, leased or own"}) for leg in legs)))
    assert print_setup(reports.result_sheets(plan)[0])[:2] == (80, True)
