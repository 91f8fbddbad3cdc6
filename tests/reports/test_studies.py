"""The Problems, Methods and What-if sheets."""

from dataclasses import replace

import pytest

from acpp_xl import reports
from acpp_xl.model.instances import split
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.studies import Check, Comparison, Trial, WhatIf
from acpp_xl.model.text import Text
from acpp_xl.model.verdict import judge
from acpp_xl.reports.layout.sheet import Link
from tests.reports.plans import plan_of, rows_under, shuttle, text_of


def links(sheet):
    return [cell.target for row in sheet.rows for cell in row if isinstance(cell, Link)]


def test_links_lead_to_the_new_legs_sheet_or_to_the_planners_own():
    schedule = shuttle("....")
    entries = tuple(replace(entry, row=10 * entry.row) for entry in schedule.entries)
    plan = plan_of(replace(schedule, entries=entries, legs_sheet="Ana's March"), "1 2")
    assert links(reports.problems_sheet(plan)) == ["'Legs'!A4", "'Legs'!A5"]
    assert "Ana's March, row 40" in text_of(reports.problems_sheet(plan))
    assert links(reports.problems_sheet(plan, in_place=True)) == ["'Ana''s March'!A40", "'Ana''s March'!A50"]


def test_bad_input_links_to_its_cell():
    error = InputError([Problem(Text("Bad.", "Mal."), Place("Hoja1", 14, 6)), Problem(Text("No.", "No."))], "es")
    sheet = reports.problems_sheet(error, in_place=True)
    assert (sheet.name, links(sheet), sheet.rows[-2][-1]) == ("Problemas", ["'Hoja1'!F14"], "Mal.")


@pytest.mark.parametrize(
    ("manual", "verdict"), [("AABB", "is legal"), ("AAAB", "is not legal"), ("....", "no manual plan")]
)
def test_a_check_gives_its_verdict(manual, verdict):
    schedule = shuttle(manual)
    assert verdict in text_of(reports.problems_sheet(Check(schedule, tuple(filter(None, map(judge, split(schedule)))))))


def methods(refusals=None, **plans):
    return reports.methods_sheet(Comparison(plans, refusals or {}))


def test_table_2_measures_split_against_the_fastest_proof():
    sheet = methods(
        mip=plan_of(shuttle(), "1 2 3 4", method="mip", seconds=8),
        auto=plan_of(shuttle(), "1 2 3 4", seconds=4),
        sp=plan_of(shuttle(), "1 2", "3 4", method="sp", status="feasible", seconds=0),
        split=plan_of(shuttle(), "1 2", "3 4", method="split", status="feasible", seconds=1),
    )
    row = rows_under(sheet, "Split against the exact method")["Day-4"]
    assert row == [4, 2, 50, 1, -1, pytest.approx(1 / 6), 0.75, "auto"]
    assert rows_under(sheet, "Crews") == {"Instance": ["mip", "auto", "sp", "split"], "Day-4": [1, 1, 2, 2]}
    data = sheet.charts[0].data
    assert sheet.rows[data.bottom - 1][: data.right] == ["Day-4", 8, 4, 0.001, 1]


def test_no_difference_is_shown_without_a_proof_or_with_other_coverage():
    partial = plan_of(shuttle(), "1 2", method="split", status="feasible")
    heading = "Split against the exact method"
    assert rows_under(methods(split=partial), heading)["Day-4"][4:] == [None, None, None, "none proven"]
    assert rows_under(methods(auto=plan_of(shuttle(), "1 2 3 4"), split=partial), heading)["Day-4"][4:6] == [None, None]


def test_refusals_are_named():
    sheet = methods({"mip": (Problem(Text("No overnights.", "Sin pernoctas.")),)}, auto=plan_of(shuttle(), "1 2 3 4"))
    assert "mip: No overnights." in text_of(sheet)


def test_what_if_names_the_rule_that_costs_a_crew_and_not_a_saving_from_lost_legs():
    trials = (
        Trial("max_landings", True, plan_of(shuttle(max_landings=4), "1 2 3 4")),
        Trial("max_duty_time", False, plan_of(shuttle(max_landings=3, max_duty_time=210), "1 2")),
    )
    what_if = WhatIf(plan_of(shuttle(max_landings=3), "1 2", "3 4"), trials)
    assert reports.what_if_table(what_if).plain()[2:] == [
        ["Max landings", "looser", "3", "4", 0, 0, 1, -1, 60, 10, "optimal", "saves crews"],
        ["Max duty time", "tighter", "12:00", "3:30", 2, 2, 1, -1, 10, -40, "optimal", "covers fewer legs"],
    ]
    assert reports.what_if_sheet(what_if).rows[1] == ["Max landings at 4: saves crews (1)."]
