import datetime as dt
import re
from collections import Counter

import pytest

from acpp_xl import reports
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.printing import print_setup
from acpp_xl.reports.layout.sheet import CELL_PADDING, FONT_SIZE
from acpp_xl.reports.pairing.timeline import timeline_sheet
from tests.builders import schedule_of
from tests.reports.layout.cut_lines import cut_lines
from tests.reports.plans import MARCH_16, plan_of, shuttle, text_of

LETTERS = {"C9D1DA": "r", "7FB2EC": "L", "D6E6F7": "g", "FFD57E": "i", "FF8F80": "U", "D5EBD9": "h"}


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
    assert [cell for cell in lane if cell] == ["P01", "BOG", "1", "2"]
    assert [cell for cell in sheet.rows[sheet.rows.index(lane) + 1] if cell] == ["BOG", "MZL", "BOG"]
    assert lane.index("1") == axis.index("06:00")


def test_short_legs_that_touch_stay_visible_with_their_labels():
    legs = "AV8412 BOG GIR 06:00 06:30", "AV413 GIR IBE 06:30 07:00", "9 IBE BOG 07:20 07:23"
    sheet = timeline_sheet(plan_of(schedule_of(*legs, ground_time=0), "AV8412 AV413 9"))
    assert lanes(sheet, "P01")[0].startswith("rrrrrrLLLgLLiiL")
    assert {"AV8412", "AV413"} <= set(text_of(sheet).split())


def test_overnights_show_days_rests_and_layovers():
    plan = plan_of(schedule_of("1 BOG CTG 18:00 19:30", "2 CTG BOG 08:00 09:30", max_days=2), "1 | 2")
    sheets = {sheet.key: sheet for sheet in reports.result_sheets(plan)}
    assert re.fullmatch("r+L+r+h+", lanes(sheets["timeline"], "P01")[0])
    assert "CTG, rest 11:15 BOG CTG P01 BOG Day 2" in text_of(sheets["timeline"])
    assert "Layover at CTG: rest 11:15, hotel nights: 1 Day 2 2 CTG BOG" in text_of(sheets["crew_sheets"])


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize(("first", "last"), [("08:00", "18:00"), ("05:00", "22:00"), ("03:30", "23:50")])
def test_labels_print_at_eight_points_however_long_the_day(language, first, last):
    legs = f"1 BOG CTG {last} 23:59", f"2 CTG BOG {first} 09:30"
    schedule = schedule_of(*legs, max_days=2, language=language)
    sheet = timeline_sheet(plan_of(schedule, "1 | 2"))
    smallest = min(style.size for _, style in sheet.styles if style.size)
    assert smallest * sheet.print_scale / 100 >= 8
    assert re.search(r"CTG(, \w+)? \d+:\d\d", text_of(sheet))
    axis = sheet.rows[sheet.title_rows[0] - 1]
    hours = [column for column, cell in enumerate(axis) if cell and ":" in cell]
    room = (hours[1] - hours[0]) * (sheet.widths[-1][2] + CELL_PADDING)
    assert room >= look.text_width("00:00") * 10 / FONT_SIZE


def test_no_page_break_parts_the_duties_of_a_pairing():
    legs = "1 BOG CTG 18:00 19:30", "2 CTG MDE 08:00 09:30", "3 MDE BOG 07:00 08:00"
    sheet = timeline_sheet(plan_of(schedule_of(*legs, max_days=3), *["1 | 2 | 3"] * 40))
    assert len(sheet.page_breaks) > 2
    assert {sheet.rows[row - 1][2] for row in sheet.page_breaks} == {"Day 1"}


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("minutes", [5, 20, 45])
def test_no_label_is_dropped_or_cut_however_short_the_legs_and_long_the_day(language, minutes):
    airports = ["BOG", "MZL", "WWW", "CLO", "MDE", "IBE", "BOG"]
    times = [f"{22 + at // 60}:{at % 60:02d}" for at in range(0, 120, min(minutes, 15))]
    legs = [f"AV8{n}41W {airports[n]} {airports[n + 1]} {times[n]} {times[n + 1]}" for n in range(6)]
    early = f"9001 BOG EJA 03:00 03:{minutes:02d}", f"9002 EJA BOG 03:{minutes:02d} 03:{minutes + 5}"
    schedule = schedule_of(*legs, *early, "77 BOG LET 23:50 23:55", ground_time=0, language=language)
    sheet = timeline_sheet(plan_of(schedule, " ".join(leg.split()[0] for leg in legs), "9001* 9002"))
    shown = Counter(cell.removeprefix("AV") for row in sheet.rows for cell in row[2:] if cell)
    wanted = Counter([*(f"8{n}41W" for n in range(6)), *airports, "BOG", "EJA", "BOG", "DH 9001", "9002", "BOG-LET"])
    assert wanted <= shown
    assert cut_lines(sheet) == []
    assert print_setup(sheet) == (82, True, 0)


def test_a_date_that_is_like_an_earlier_one_says_so_and_one_that_differs_is_drawn():
    back = "2 MZL BOG 07:20 08:10", "2 MZL BOG 07:20 08:10", "2 MZL BOG 07:25 08:10"
    days = [({"date": MARCH_16 + dt.timedelta(day)}, leg) for day, leg in enumerate(back)]
    schedule = schedule_of(*((leg, date) for date, last in days for leg in ("1 BOG MZL 06:00 06:50", last)))
    sheet = timeline_sheet(plan_of(schedule, "1 2"))
    headings = [row[0] for row in sheet.rows if row and str(row[0]).startswith("2026")]
    assert [heading.endswith("the same as on 2026-03-16") for heading in headings] == [False, True, False]
    assert len(lanes(sheet, "P01")) == 2
