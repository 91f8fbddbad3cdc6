"""The sheets that are handed out or printed, for all of a result or for some days and a base."""

from __future__ import annotations

from acpp_xl.model.plan import Plan
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.selection import Selection
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.pairing.crew_sheets import CREW_SHEETS, crew_sheets
from acpp_xl.reports.pairing.hotels import HOTELS_SHEET, hotels_sheet
from acpp_xl.reports.pairing.people import People
from acpp_xl.reports.registry import PLAN_REPORTS, RESULT_SHEETS, hand_off_sheets
from acpp_xl.reports.roster.daily_sheet import daily_sheet
from acpp_xl.reports.roster.grid_cells import GridCells
from acpp_xl.reports.roster.grid_sheet import grid_sheet
from acpp_xl.reports.roster.open_seats_sheet import OPEN_SEATS_SHEET, open_seats_sheet
from acpp_xl.reports.roster.personal_pages import personal_pages
from acpp_xl.reports.roster.roster_sheets import roster_sheets

# These judge or compare a whole plan, and would mislead about a part.
_OF_THE_WHOLE = ("summary", "changes", "changed_sheets")
# The grid and the personal pages say all that these do of a whole period, on half the paper.
_FOR_CHOSEN_DAYS = ("daily", "crew_sheets", "timeline")


def _of_pairings(part: Plan, selection: Selection, people: People | None) -> list[SheetLayout]:
    """Lay out the sheets of a plan's part. Hotels has only the chosen nights, since it knows no others in full."""
    own = {CREW_SHEETS.key: crew_sheets(part, people)}
    if Contents.of(part).layovers:
        own[HOTELS_SHEET.key] = hotels_sheet(part, people, selection.days)
    sheets = {sheet.key: sheet for sheet in hand_off_sheets(part, without=(*_OF_THE_WHOLE, *own))} | own
    return [sheets[report.sheet.key] for report in PLAN_REPORTS if report.sheet.key in sheets]


def _of_people(roster: Roster, selection: Selection) -> list[SheetLayout]:
    """Lay out the sheets of a roster's part. The grid is of the whole period, and one day needs no personal pages."""
    part, days = selection.of_roster(roster), selection.days
    return [
        *([grid_sheet(part, GridCells(part, ()))] if days is None else []),
        daily_sheet(roster, days, selection.base),
        *([open_seats_sheet(part)] if part.open_seats else []),
        *([personal_pages(part, days)] if days is None or len(days) > 1 else []),
        *_of_pairings(part.plan, selection, People(roster)),  # a relief may be of another base
    ]


def hand_off(result: Plan | Roster, selection: Selection) -> list[SheetLayout]:
    """Lay out the sheets for crews and managers, which do not refer to the input."""
    if isinstance(result, Roster):
        return roster_sheets(result).hand_off if selection.is_whole else _of_people(result, selection)
    return hand_off_sheets(result) if selection.is_whole else _of_pairings(selection.of_plan(result), selection, None)


def _is_worth_paper(sheet: SheetLayout) -> bool:
    is_empty_list = sheet.filter is not None and sheet.filter.top == sheet.filter.bottom
    return not (RESULT_SHEETS[sheet.key].look_up or is_empty_list)


def printout(result: Plan | Roster, selection: Selection) -> list[SheetLayout]:
    """Lay out the hand-off without its empty lists, and without the sheets that are only for looking up.

    A roster's daily sheet, Crew sheets and Timeline are printed only for chosen days.
    """
    left_out: list[str] = []
    if isinstance(result, Roster):
        left_out += _FOR_CHOSEN_DAYS if selection.days is None else ()
        left_out += () if result.open_seats else (OPEN_SEATS_SHEET.key,)
    return [sheet for sheet in hand_off(result, selection) if _is_worth_paper(sheet) and sheet.key not in left_out]
