import pytest

from acpp_xl import reports
from acpp_xl.model.problems import Problem
from acpp_xl.model.studies import Comparison
from acpp_xl.model.text import Text
from tests.reports.plans import plan_of, rows_under, shuttle, text_of


def methods(refusals=None, **plans):
    return reports.methods_sheet(Comparison(plans, refusals or {}))


def test_table_2_measures_split_against_the_fastest_proof():
    sheet = methods(
        mip=plan_of(shuttle(), "1 2 3 4", method="mip", seconds=8),
        auto=plan_of(shuttle(), "1 2 3 4", seconds=4),
        sp=plan_of(shuttle(), "1 2", "3 4", method="sp", status="feasible", seconds=0),
        split=plan_of(shuttle(), "1 2", "3 4", method="split", status="feasible", seconds=1),
    )
    row = rows_under(sheet, "Split against the exact method")["Every day"]
    assert row == [4, 2, 50, 1, -1, pytest.approx(1 / 6), 0.75, "auto"]
    assert rows_under(sheet, "Crews") == {"Instance": ["mip", "auto", "sp", "split"], "Every day": [1, 1, 2, 2]}
    data = sheet.charts[0].data
    assert sheet.rows[data.bottom - 1][: data.right] == ["Every day", 8, 4, 0.001, 1]


def test_no_difference_is_shown_without_a_proof_or_with_other_coverage():
    partial = plan_of(shuttle(), "1 2", method="split", status="feasible")
    heading = "Split against the exact method"
    assert rows_under(methods(split=partial), heading)["Every day"][4:] == [None, None, None, "none proven"]
    assert rows_under(methods(auto=plan_of(shuttle(), "1 2 3 4"), split=partial), heading)["Every day"][4:6] == [
        None,
        None,
    ]


def test_refusals_are_named():
    sheet = methods({"mip": (Problem(Text("No overnights.", "Sin pernoctas.")),)}, auto=plan_of(shuttle(), "1 2 3 4"))
    assert "mip: No overnights." in text_of(sheet)


@pytest.mark.parametrize(("language", "words"), [("en", ("annealing", "a bound")), ("es", ("recocido", "una cota"))])
def test_the_sheet_says_what_our_split_adds_to_the_thesis(language, words):
    text = text_of(methods(split=plan_of(shuttle(language=language), "1 2 3 4", method="split")))
    assert all(word in text for word in words)
