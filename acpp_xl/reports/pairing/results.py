"""Which sheets make up a result."""

from __future__ import annotations

from acpp_xl.model.plan import Plan
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.reports.pairing.changes_sheet import changes_sheet
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.pairing.crew_changes import is_repair
from acpp_xl.reports.pairing.crew_sheets import changed_sheets, crew_sheets
from acpp_xl.reports.pairing.crews_away import open_ends_sheet
from acpp_xl.reports.pairing.hotels import hotels_sheet
from acpp_xl.reports.pairing.pairings_sheet import pairings_sheet
from acpp_xl.reports.pairing.problems_sheet import problems_sheet
from acpp_xl.reports.pairing.summary import summary_sheet
from acpp_xl.reports.pairing.tickets import tickets_sheet
from acpp_xl.reports.pairing.timeline import timeline_sheet


def hand_off_sheets(plan: Plan) -> list[SheetLayout]:
    """The sheets for crews and managers, which do not refer to the input."""
    sheets = [summary_sheet(plan), pairings_sheet(plan), timeline_sheet(plan), crew_sheets(plan)]
    if is_repair(plan):
        sheets += [changes_sheet(plan), changed_sheets(plan)]
    contents = Contents.of(plan)
    if contents.layovers:
        sheets.append(hotels_sheet(plan))
    if contents.tickets:
        sheets.append(tickets_sheet(plan))
    if contents.open_ends:
        sheets.append(open_ends_sheet(plan))
    return sheets


def result_sheets(plan: Plan, *, in_place: bool = False) -> list[SheetLayout]:
    """Every result sheet of a plan. With `in_place`, links lead to the sheets that the plan was read from."""
    return [*hand_off_sheets(plan), problems_sheet(plan, in_place=in_place)]
