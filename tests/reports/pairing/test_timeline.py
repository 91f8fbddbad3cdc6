import re

import pytest

from acpp_xl import reports
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.sheet import CELL_PADDING, FONT_SIZE
from acpp_xl.reports.pairing.timeline import timeline_sheet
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


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize(("first", "last"), [("08:00", "18:00"), ("05:00", "22:00"), ("03:30", "23:50")])
def test_labels_print_at_seven_points_however_long_the_day(language, first, last):
    legs = f"1 BOG CTG {last} 23:59", f"2 CTG BOG {first} 09:30"
    schedule = schedule_of(*legs, max_days=2, language=language)
    sheet = timeline_sheet(plan_of(schedule, "1 | 2"))
    smallest = min(style.size for _, style in sheet.styles if style.size)
    assert smallest * sheet.print_scale / 100 >= 7
    assert re.search(r"CTG(, \w+)? \d+:\d\d", text_of(sheet))
    axis = sheet.rows[sheet.title_rows[0] - 1]
    hours = [column for column, cell in enumerate(axis) if cell and ":" in cell]
    room = (hours[1] - hours[0]) * (sheet.widths[-1][2] + CELL_PADDING)
    assert room >= look.text_width("00:00") * 9 / FONT_SIZE


def test_no_page_break_parts_the_duties_of_a_pairing():
    legs = "1 BOG CTG 18:00 19:30", "2 CTG MDE 08:00 09:30", "3 MDE BOG 07:00 08:00"
    sheet = timeline_sheet(plan_of(schedule_of(*legs, max_days=3), *["1 | 2 | 3"] * 40))
    assert len(sheet.page_breaks) > 2
    assert {sheet.rows[row - 1][2] for row in sheet.page_breaks} == {"Day 1"}
