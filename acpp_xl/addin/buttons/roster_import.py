"""What Import schedule takes along of the active workbook's roster."""

from __future__ import annotations

from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.model.schedule import Schedule
from acpp_xl.reading.plans.packing import pieces_among
from acpp_xl.reading.problem_log import ProblemLog
from acpp_xl.reading.roster.packed_rosters import HIDDEN_SHEETS, HISTORY, PUBLISHED
from acpp_xl.reading.roster.roster_tables import ROSTER_SHEETS, with_roster_input
from acpp_xl.reading.sheet_finder import SheetFinder
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.reports.roster.roster_sheets import hidden_sheet


def with_own_people(context: ButtonContext, schedule: Schedule) -> Schedule:
    """Add the active workbook's roster sheets, unless the imported file has people of its own."""
    if schedule.roster.people:
        return schedule
    log = ProblemLog()
    return with_roster_input(schedule, SheetFinder(context.live.grids).roster_grids(ROSTER_SHEETS, log), (), log)


def kept_rosters(context: ButtonContext) -> list[SheetLayout]:
    """The published roster and the history, for the new workbook to repair or to follow on from."""
    return [
        hidden_sheet(key, pieces_among(cell for row in grid.rows for cell in row))
        for key in (PUBLISHED, HISTORY)
        for grid in context.live.grids
        if grid.name == HIDDEN_SHEETS[key]
    ]
