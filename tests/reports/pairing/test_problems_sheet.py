from dataclasses import replace

import pytest

from acpp_xl import reports
from acpp_xl.model.manual.verdict import judge
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.splitting import split
from acpp_xl.model.studies import Check
from acpp_xl.model.text import Text
from acpp_xl.reports.layout.sheet import Link
from acpp_xl.template.inputs import template_places
from tests.reports.plans import plan_of, shuttle, text_of


def links(sheet):
    return [cell.target for row in sheet.rows for cell in row if isinstance(cell, Link)]


def test_links_lead_to_the_new_legs_sheet_or_to_the_planners_own():
    schedule = shuttle("....")
    entries = tuple(replace(entry, row=10 * entry.row) for entry in schedule.entries)
    plan = plan_of(replace(schedule, entries=entries, legs_sheet="Ana's March"), "1 2")
    assert links(reports.problems_sheet(plan, template_places(plan.schedule))) == ["'Legs'!A4", "'Legs'!A5"]
    assert "Ana's March, row 40" in text_of(reports.problems_sheet(plan, template_places(plan.schedule)))
    assert links(reports.problems_sheet(plan)) == ["'Ana''s March'!A40", "'Ana''s March'!A50"]


def test_bad_input_links_to_its_cell():
    error = InputError([Problem(Text("Bad.", "Mal."), Place("Hoja1", 14, 6)), Problem(Text("No.", "No."))], "es")
    sheet = reports.problems_sheet(error)
    assert (sheet.name, links(sheet), sheet.rows[-2][-1]) == ("Problemas", ["'Hoja1'!F14"], "Mal.")


@pytest.mark.parametrize(
    ("manual", "verdict"),
    [("AABB", "is legal"), ("AAAB", "breaks a rule or is incomplete"), ("....", "no manual plan")],
)
def test_a_check_gives_its_verdict(manual, verdict):
    schedule = shuttle(manual)
    assert verdict in text_of(reports.problems_sheet(Check(schedule, tuple(filter(None, map(judge, split(schedule)))))))
