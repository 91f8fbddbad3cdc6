"""Every result sheet, in the order in which a workbook shows them, with what lays it out and when it is needed."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import Place
from acpp_xl.model.roster.result import Roster
from acpp_xl.reports.layout.page import ResultSheet
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.reports.pairing.changes_sheet import CHANGES_SHEET, changes_sheet
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.pairing.crew_changes import is_repair
from acpp_xl.reports.pairing.crew_sheets import CHANGED_SHEETS, CREW_SHEETS, changed_sheets, crew_sheets
from acpp_xl.reports.pairing.crews_away import OPEN_ENDS_SHEET, open_ends_sheet
from acpp_xl.reports.pairing.hotels import HOTELS_SHEET, hotels_sheet
from acpp_xl.reports.pairing.methods_sheet import METHODS_SHEET
from acpp_xl.reports.pairing.pairings_sheet import PAIRINGS_SHEET, pairings_sheet
from acpp_xl.reports.pairing.people import People
from acpp_xl.reports.pairing.problems_sheet import PROBLEMS_SHEET, problems_sheet
from acpp_xl.reports.pairing.replay_sheet import REPLAY_SHEET
from acpp_xl.reports.pairing.summary import SUMMARY_SHEET, summary_sheet
from acpp_xl.reports.pairing.tickets import TICKETS_SHEET, tickets_sheet
from acpp_xl.reports.pairing.timeline import TIMELINE_SHEET, timeline_sheet
from acpp_xl.reports.pairing.what_if import WHAT_IF_SHEET
from acpp_xl.reports.roster.daily_sheet import DAILY_SHEET, daily_sheet
from acpp_xl.reports.roster.duty_records_sheet import DUTY_RECORDS_SHEET, duty_records_sheet
from acpp_xl.reports.roster.grid_sheet import ROSTER_SHEET
from acpp_xl.reports.roster.open_seats_sheet import OPEN_SEATS_SHEET, open_seats_sheet
from acpp_xl.reports.roster.personal_pages import PERSONAL_ROSTERS_SHEET, personal_pages
from acpp_xl.reports.roster.roster_changes import roster_changes_sheet

R = TypeVar("R")


@dataclass(frozen=True)
class Report(Generic[R]):
    """A result sheet as one kind of result fills it."""

    sheet: ResultSheet
    lay_out: Callable[[R], SheetLayout]
    is_needed: Callable[[R], bool] = lambda _: True


def _with_names(
    sheet: ResultSheet, lay_out: Callable[[Plan, People], SheetLayout], is_needed: Callable[[Roster], bool]
) -> Report[Roster]:
    """Make a roster's report of a plan's sheet that can carry names."""
    return Report(sheet, lambda roster: lay_out(roster.plan, People(roster)), is_needed)


PLAN_REPORTS = (
    Report[Plan](SUMMARY_SHEET, summary_sheet),
    Report[Plan](PAIRINGS_SHEET, pairings_sheet),
    Report[Plan](TIMELINE_SHEET, timeline_sheet),
    Report[Plan](CREW_SHEETS, crew_sheets),
    Report[Plan](CHANGES_SHEET, changes_sheet, is_repair),
    Report[Plan](CHANGED_SHEETS, changed_sheets, is_repair),
    Report[Plan](HOTELS_SHEET, hotels_sheet, lambda plan: Contents.of(plan).layovers),
    Report[Plan](TICKETS_SHEET, tickets_sheet, lambda plan: Contents.of(plan).tickets),
    Report[Plan](OPEN_ENDS_SHEET, open_ends_sheet, lambda plan: Contents.of(plan).open_ends),
)
# These follow a roster's Summary and grid, and come before the sheets of its plan.
ROSTER_REPORTS = (
    Report[Roster](OPEN_SEATS_SHEET, open_seats_sheet),
    Report[Roster](CHANGES_SHEET, roster_changes_sheet, lambda roster: roster.changes is not None),
    Report[Roster](DAILY_SHEET, daily_sheet),
    Report[Roster](PERSONAL_ROSTERS_SHEET, personal_pages),
    Report[Roster](DUTY_RECORDS_SHEET, duty_records_sheet, lambda roster: roster.now is not None),
    _with_names(CHANGED_SHEETS, changed_sheets, lambda roster: roster.changes is not None or is_repair(roster.plan)),
    _with_names(CREW_SHEETS, crew_sheets, lambda _: True),
    _with_names(HOTELS_SHEET, hotels_sheet, lambda roster: Contents.of(roster.plan).layovers),
)
PLAN_RESULT_SHEETS = (*(report.sheet for report in PLAN_REPORTS), PROBLEMS_SHEET)
ROSTER_RESULT_SHEETS = (*PLAN_RESULT_SHEETS, ROSTER_SHEET, *(report.sheet for report in ROSTER_REPORTS))
RESULT_SHEETS = {sheet.key: sheet for sheet in (*ROSTER_RESULT_SHEETS, METHODS_SHEET, WHAT_IF_SHEET, REPLAY_SHEET)}


def hand_off_sheets(plan: Plan, without: Container[str] = ()) -> list[SheetLayout]:
    """Lay out a plan's sheets for crews and managers, which do not refer to the input, `without` some keys."""
    return [r.lay_out(plan) for r in PLAN_REPORTS if r.sheet.key not in without and r.is_needed(plan)]


def result_sheets(plan: Plan, moved: Mapping[Place, Place] | None = None) -> list[SheetLayout]:
    """Lay out every result sheet of a plan. `moved` is as in `problems_sheet`."""
    return [*hand_off_sheets(plan), problems_sheet(plan, moved)]
