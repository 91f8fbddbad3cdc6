"""Excel takes each sheet's page set-up from the scratch workbook: with the sheet, or by the macro SetPages."""

import pytest

from acpp_xl.addin.workbook import drawing
from acpp_xl.xlsx import write_sheets
from tests.full_workbook import smallest_points
from tests.rosters import small_week


@pytest.mark.long
def test_no_sheet_that_a_button_draws_prints_under_8_points(desk, monkeypatch):
    points = {}

    def measured(*arguments, **options):
        path = write_sheets(*arguments, **options)
        points.update(smallest_points(path))
        return path

    monkeypatch.setattr(drawing, "write_sheets", measured)
    desk.book(small_week()).press("build_roster")
    assert {"Summary", "Roster", "Pairings", "Timeline"} < points.keys()
    assert min(points.values()) >= 8
