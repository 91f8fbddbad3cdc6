"""A month's sheets on paper: no line is cut off, and only the grid runs over pages across."""

import datetime as dt
from dataclasses import replace

import pytest

import acpp_xl
from acpp_xl.model.roster.people import Standby
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.reading.assembly import apply_settings
from acpp_xl.reports.layout.printing import print_setup
from acpp_xl.reports.roster.roster_sheets import roster_sheets
from tests.reports.layout.cut_lines import cut_lines
from tests.rosters import WEEK, by_hand, small_week

ROUND_TRIPS = [
    leg
    for hour in range(6, 16, 2)
    for leg in (f"{hour}1 BOG MZL {hour}:00 {hour}:25", f"{hour}2 MZL BOG {hour + 1}:00 {hour + 1}:25")
]


@pytest.mark.parametrize("language", ["en", "es"])
def test_no_line_is_cut_off_and_only_the_grid_is_wider_than_a_page(language):
    standby = Standby(base="BOG", rank="CP", start=4 * 60, end=12 * 60)
    month = small_week(legs=ROUND_TRIPS, standby=(standby,), language=language)
    month = apply_settings(month, {"last_day": WEEK[0] + dt.timedelta(30), "limits": "flight per 7 days 5"})
    grid = {"Ana": "M1 M1", "Dan": "M1 M1"}
    published = store_roster(acpp_xl.check_roster(by_hand(month, **grid)))
    month = apply_settings(month, {"frozen_until": "2027-03-01 12:00"})
    edited = by_hand(month, **grid | {"Ana": "M1 SICK", "Bea": ". SBY,M1 M1"}).with_roster(published=published)
    sheets = roster_sheets(acpp_xl.check_roster(edited)).hand_off
    assert {"summary", "open_seats", "changes", "daily", "personal_rosters", "duty_records"} < {s.key for s in sheets}
    assert [cut for sheet in sheets for cut in cut_lines(sheet)] == []
    wide = [sheet for sheet in sheets if print_setup(replace(sheet, frozen=(0, 1))).title_columns]
    assert [sheet.key for sheet in wide if sheet.key != "pairings"] == ["roster"]
    # The column of names repeats on the second page across, and would cut a note that began in it.
    assert all(len(row) > 1 for row in wide[0].rows if any(row))
