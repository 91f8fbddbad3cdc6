"""Spilled cells, which have a value in Excel but no formula."""

import pytest

from tests.addin.com_model import Range
from tests.addin.desk import BAD_VALUE, DAY
from tests.builders import schedule_of

HEADER = ["Flight", "From", "To", "Dep", "Arr"]
LEGS = [leg.split() for leg in DAY]
FILTER = '=FILTER(Export!A1:E99,Export!F1:F99<>"cancelled")'


@pytest.mark.parametrize("cell", ["Rules!K1", "Rules!A90", "Legs!R1", "Legs!A8"])
@pytest.mark.long
def test_what_our_formulas_spill_is_never_input_and_never_fetched(desk, monkeypatch, cell):
    book = desk.book(schedule_of(*DAY))
    table = [["" if value is None else value for value in row] for row in book.formula("ACPP_PAIRINGS")]
    book.range(cell).spill("=ACPP_PAIRINGS()", table)
    [(spilled, _)] = book.com.spills[sheet := cell.split("!")[0]].values()
    monkeypatch.setattr(Range, "read", [])
    assert book.formula("ACPP_STATUS") == "optimal"
    book.press("optimize")
    assert all(
        area[2] < spilled[0] or area[3] < spilled[1] or area[0] > spilled[2] or area[1] > spilled[3]
        for name, area in Range.read
        if name == sheet
    )
    assert desk.excel.shown == "Summary"
    book.range(cell).spill("=ACPP_PAIRINGS()", [["changed"] * len(row) for row in table])
    assert book.named("ACPP_Stale") is None


@pytest.fixture
def filtered(desk):
    book = desk.book(schedule_of(*DAY))
    book.ask("clear", "Legs")
    return book


@pytest.mark.parametrize("header", ["typed", "spilled", "spilled, beside a formula of ours"])
@pytest.mark.parametrize(
    "edited",
    [[*LEGS[:3], [*LEGS[3][:4], "16:35"]], [*LEGS, ["16", "BOG", "MZL", "20:00", "21:00"]]],
    ids=["retimed", "longer"],
)
@pytest.mark.long
def test_legs_that_one_formula_fills_are_read_and_watched(filtered, header, edited):
    def show(legs):
        filtered.range("Legs!A2" if header == "typed" else "Legs!A1").spill(
            FILTER, legs if header == "typed" else [HEADER, *legs]
        )

    filtered["Legs!A1:E1"] = [HEADER]
    if "ours" in header:
        filtered["Legs!H2"] = "=ACPP_CREWS()"
    show(LEGS)
    assert filtered.formula("ACPP_CREWS") == 1
    filtered.press("optimize")
    assert (filtered.named("ACPP_Total_Crews"), filtered.named("ACPP_Stale")) == (1, None)
    show(edited)
    assert filtered.named("ACPP_Stale").startswith("OUT OF DATE")


def test_a_spilled_column_with_its_own_header_is_input(filtered):
    filtered["Legs!A1:E5"] = [HEADER, *LEGS]
    filtered.range("Legs!F1").spill("=Export!G1:G5", [["Landings"], [1], [1], [1], [7]])
    assert filtered.formula("ACPP_CREWS") == 2


def test_a_spill_is_read_to_its_end_on_a_sheet_formatted_to_the_last_row(filtered):
    filtered.com.formatted_to_the_end = ["Legs"]
    filtered.range("Legs!A1").spill(FILTER, [HEADER, *LEGS])
    assert filtered.formula("ACPP_CREW_OF", "15") == "P01"


def test_many_spills_are_all_seen(desk):
    book = desk.book(schedule_of(*DAY))
    for row in range(6, 66):
        book.range(f"Legs!A{row}").spill("=TRANSPOSE(ACPP_SUMMARY())", [["not", "a leg"]])
    assert book.formula("ACPP_STATUS") == "optimal"


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!"])
@pytest.mark.long
def test_a_spill_that_fails_is_an_error_and_no_flight_number(desk, monkeypatch, error):
    book, value = desk.book(schedule_of(*DAY)), Range._value
    monkeypatch.setattr(Range, "_value", lambda self, cell: value(self, {"error": error} if cell == "13" else cell))
    assert book.formula("ACPP_CREWS") == BAD_VALUE
    assert book.formula("ACPP_STATUS").startswith("Legs!A3")
