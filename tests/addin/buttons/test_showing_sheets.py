"""The Sheets menu, and what other buttons bring into view."""

import pytest

from acpp_xl.addin.buttons.ribbon import EVERY_BUTTON
from acpp_xl.reading.sheets.registry import INPUT_SHEETS
from tests.addin.desk import DAY
from tests.builders import schedule_of

OPTIONAL = {sheet.key: sheet.name.en for sheet in INPUT_SHEETS if not sheet.always_shown}


def rules_in_view(book):
    labels = [row[0] for row in book.cells("Rules")]
    return [labels[row - 1] for row in book.ask("visible_rows", "Rules")]


def test_the_menu_has_every_optional_sheet():
    assert {button.argument for button in EVERY_BUTTON if button.name == "show_sheet"} == OPTIONAL.keys()


@pytest.mark.parametrize(("key", "is_missing"), [("qualifications", False), ("requirements", True), ("columns", False)])
@pytest.mark.long
def test_it_shows_a_hidden_sheet_and_adds_a_missing_one(desk, key, is_missing):
    book = desk.book(schedule_of(*DAY))
    if is_missing:
        book.ask("remove_sheet", OPTIONAL[key])
    assert book.press("show_sheet", key) == []
    assert (book.visible_sheets, desk.excel.shown) == (["Start", "Legs", "Rules", OPTIONAL[key]], OPTIONAL[key])
    assert book.formula("ACPP_CREWS") == 1


def test_a_regulations_sheet_needs_a_regulation(desk):
    book = desk.book(schedule_of(*DAY))
    assert "First choose one" in book.press("show_sheet", "regulation_rules")[0]
    book[book.rule("Regulation")] = "easa"
    assert (book.press("show_sheet", "regulation_rules"), desk.excel.shown) == ([], "Regulation rules")


@pytest.mark.long
def test_errors_and_runs_show_what_they_rest_on(desk):
    book = desk.book(schedule_of(*DAY))
    assert len(rules_in_view(book)) <= 25
    book[book.rule("Max sit")], book[book.rule("Duty table")] = "soon", "workbook"
    book.press("optimize")
    assert {"Max sit", "Duty table"} < set(rules_in_view(book)) and "Seed" not in rules_in_view(book)
    assert book.visible_sheets == ["Start", "Legs", "Rules", "Duty table", "Problems"]

    book[book.rule("Max sit")], book[book.rule("Duty table")], book[book.rule("Seed")] = "", "", 3
    book["Positioning!A2"] = "nowhere"
    book.press("optimize")
    assert "Positioning" in book.visible_sheets
    book["Positioning!A2"] = ""
    book.press("optimize")
    assert "Seed" in rules_in_view(book) and not book.named("ACPP_Stale")
    book["Rest table!A2"] = "4:00"
    assert book.named("ACPP_Stale")
