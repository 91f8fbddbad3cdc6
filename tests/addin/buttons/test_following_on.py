"""Follow on from, and positioning in the open workbook, on live LibreOffice documents."""

import pytest

import acpp_xl
from tests.addin.desk import NO, week
from tests.builders import schedule_of
from tests.reports.pairing.test_operations import april, march, on


@pytest.mark.long
def test_one_month_follows_on_from_the_last(desk):
    last = desk.book(march())
    last.press("optimize")
    assert "Road transfer" in last.text("Tickets") and "Ends away" in last.text("Open ends")
    last.press("copy_to_manual")
    last.press("check_plan")
    assert "legal and complete" in last.text("Problems")
    saved = last.save()

    book = desk.book(april())
    assert "leaves away: 1" in book.press("follow_on", saved)[0]
    assert desk.excel.shown == "Period before"
    book.press("optimize")
    assert (book.named("ACPP_Total_Uncovered"), book.named("ACPP_Stale")) == (1, None)
    assert "as crew P05 of the period before" in book.text("Crew sheets")
    assert book.formula("ACPP_CHECK", "7") == "OK"

    desk.reply = NO
    assert "is not empty" in book.press("follow_on", saved)[0]
    weekly = acpp_xl.write(acpp_xl.solve(week()), desk.folder / "week.xlsx")
    assert "both have dates" in book.press("follow_on", weekly)[0]


@pytest.mark.long
def test_a_workbook_whose_legs_move_on_follows_on_from_its_own_plan(desk):
    book = desk.book(schedule_of(on(12, "6 BOG PEI 18:00 19:00"), max_days=2, open_ends=True))
    book.press("optimize")
    for header, value in (("Date", str(on(13, "")[1]["date"])), ("From", "PEI"), ("To", "BOG")):
        book[book.at("Legs", header, 2)] = value
    for _ in range(2):
        assert book.press("optimize") == []
        assert "as crew P01 of the period before" in book.text("Crew sheets")
        assert (book.named("ACPP_Total_Uncovered"), book.named("ACPP_Stale")) == (0, None)


def test_an_import_keeps_the_positioning(desk):
    (legs := desk.folder / "legs.csv").write_text("Flight,From,To,Dep,Arr\n1,BOG,CLO,06:00,07:00\n")
    desk.book(march()).press("import_schedule", legs)
    assert "=LA 40" in desk.newest.text("Positioning")
