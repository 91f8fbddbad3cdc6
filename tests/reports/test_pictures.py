"""The Timeline and the Crew sheets, and every sheet as LibreOffice prints it."""

import re
import shutil
import subprocess
from itertools import pairwise

import pytest

from acpp_xl import reports
from acpp_xl.example import example_schedule
from acpp_xl.pairing import solve_schedule
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import paginate
from acpp_xl.reports.layout.sheet import MOST_PAGE_BREAKS, SheetLayout
from acpp_xl.reports.pairing.timeline import timeline_sheet
from acpp_xl.xlsx import write_result
from tests.builders import schedule_of
from tests.reports.plans import plan_of, shuttle, text_of

LETTERS = {"C9D1DA": "r", look.BLUE: "L", "D6E6F7": "g", "FFD57E": "i", look.RED: "U", "D5EBD9": "h"}


def lanes(sheet, caption):
    """Each row of a crew as a letter for each painted cell."""
    found = []
    for number, row in enumerate(sheet.rows, start=1):
        if row[:1] == [caption]:
            cells = [" "] * len(row)
            for area, style in sheet.styles:
                if area.top == area.bottom == number and style.fill in LETTERS:
                    cells[area.left - 1 : area.right] = LETTERS[style.fill] * (area.right - area.left + 1)
            found.append("".join(cells).strip())
    return found


def test_timeline_tells_report_legs_ground_and_idle_apart():
    sheet = timeline_sheet(plan_of(shuttle(), "1 2"))
    assert lanes(sheet, "P01") == ["rrrrrrLLLLLggiLLLLLrr"]
    assert lanes(sheet, "Uncovered") == ["UUUUU      UUUUU"]
    axis, lane = (next(row for row in sheet.rows if row[:1] == [caption]) for caption in ("Crew", "P01"))
    assert [cell for cell in lane if cell] == ["P01", "BOG", "BOG", "1", "MZL", "2"]
    assert lane.index("1") == axis.index("06:00")


def test_short_legs_that_touch_stay_visible_and_labels_are_shortened_honestly():
    legs = "AV8412 BOG GIR 06:00 06:30", "AV413 GIR IBE 06:30 07:00", "9 IBE BOG 07:20 07:23"
    sheet = timeline_sheet(plan_of(schedule_of(*legs, ground_time=0), "AV8412 AV413 9"))
    assert lanes(sheet, "P01")[0].startswith("rrrrrrLLLgLLiiL")
    assert {"8412", "413"} <= set(text_of(sheet).split())


def test_overnights_show_days_rests_and_layovers():
    plan = plan_of(schedule_of("1 BOG CTG 18:00 19:30", "2 CTG BOG 08:00 09:30", max_days=2), "1 | 2")
    sheets = {sheet.key: sheet for sheet in reports.result_sheets(plan)}
    assert re.fullmatch("r+L+r+h+", lanes(sheets["timeline"], "P01")[0])
    assert "CTG, rest 11:15 P01 BOG Day 2" in text_of(sheets["timeline"])
    assert "Layover at CTG: rest 11:15, hotel nights 1 Day 2 Report" in text_of(sheets["crew_sheets"])


def test_crew_sheets_say_so_when_they_run_out_of_rows(monkeypatch):
    monkeypatch.setattr("acpp_xl.reports.pairing.crew_sheets.MOST_ROWS", 15)
    sheet = reports.hand_off_sheets(plan_of(shuttle(), "1 2", "3 4"))[-1]
    assert len(sheet.rows) <= 15
    assert text_of(sheet).endswith("Idle 0:10 A sheet has no more rows. The other crews are on Pairings.")


def test_a_block_taller_than_a_page_shrinks_the_print_and_breaks_stay_within_the_limit():
    sheet = SheetLayout(key="crew_sheets", name="Crew sheets", rows=[["x"]] * 70 * 1100, widths=[(1, 1, 50)])
    paginate(sheet, range(1, len(sheet.rows), 70), whole_blocks=True)
    assert len(sheet.page_breaks) == MOST_PAGE_BREAKS
    assert {later - row for row, later in pairwise(sheet.page_breaks)} == {70}
    assert 70 * 15 * sheet.print_scale / 100 < 9.5 * 72


@pytest.mark.skipif(
    not (shutil.which("soffice") and shutil.which("pdftotext")), reason="needs LibreOffice and pdftotext"
)
@pytest.mark.parametrize(("language", "overnights"), [("en", False), ("es", True)])
def test_printed_sheets_have_no_hashes_no_stray_pages_and_no_cut_pairing(tmp_path, language, overnights):
    plan = solve_schedule(example_schedule(language, overnights))
    write_result(plan, tmp_path / "result.xlsx")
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
    for page in printed[reports.RESULT_NAMES["crew_sheets"].say(language)][1:]:
        assert re.match(r"\s*(Crew|Tripulación) P\d\d", page)
