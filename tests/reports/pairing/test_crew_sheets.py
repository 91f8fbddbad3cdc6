from acpp_xl import reports
from tests.reports.plans import plan_of, shuttle, text_of


def test_crew_sheets_say_so_when_they_run_out_of_rows(monkeypatch):
    monkeypatch.setattr("acpp_xl.reports.pairing.crew_sheets.MOST_ROWS", 11)
    sheet = reports.hand_off_sheets(plan_of(shuttle(), "1 2", "3 4"))[-1]
    assert len(sheet.rows) <= 11
    assert text_of(sheet).endswith("Idle 0:10 A sheet has no more rows. The other crews are on Pairings.")
