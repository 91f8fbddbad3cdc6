"""Which sheets make up a roster's result."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import Place, Problem
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.text import Text
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.reports.pairing.problems_sheet import problems_sheet
from acpp_xl.reports.pairing.summary import summary_sheet
from acpp_xl.reports.registry import ROSTER_REPORTS, hand_off_sheets
from acpp_xl.reports.roster.grid_cells import GridCells
from acpp_xl.reports.roster.grid_sheet import ROSTER_SHEET, grid_sheet
from acpp_xl.reports.roster.roster_lead import roster_lead
from acpp_xl.reports.roster.roster_summary import RosterSummary
from acpp_xl.reports.roster.verdicts import roster_problems

GRID = ROSTER_SHEET.key

_OPEN_SEATS = Text(
    "Open seats: {count}. The sheet Open seats gives the reason for each.",
    "Puestos vacíos: {count}. La hoja Puestos vacíos da el motivo de cada uno.",
)


def _as_summarized(roster: Roster) -> Plan:
    """Return the roster's plan for Summary, with no note on how a search ended if it was only checked."""
    if roster.ended_by != "hand":
        return roster.plan
    return replace(roster.plan, instances=tuple(replace(part, ended_by="proof") for part in roster.plan.instances))


def _problems(roster: Roster, grid: SheetLayout, days: range, moved: Mapping[Place, Place] | None) -> SheetLayout:
    """Lay out the plan's problems and the roster's, with each breach linked to its cell in the grid as now drawn."""
    rows = {row[0]: number for number, row in reversed(list(enumerate(grid.rows, start=1))) if row}
    breaches = tuple(replace(b, place=Place(grid.name, rows[b.name], 2 + days.index(b.day))) for b in roster.breaches)
    problems = roster_problems(replace(roster, breaches=breaches))
    if roster.open_seats:
        problems.append(Problem(_OPEN_SEATS.format(count=round(roster.figures.open_seats.value)), None, "warning"))
    moved = None if moved is None else {**moved, **{b.place: b.place for b in breaches if b.place}}
    return problems_sheet(roster.plan, moved, more=problems)


@dataclass(frozen=True)
class RosterSheets:
    """A roster's result sheets, from Summary to Problems, and the cells of its grid."""

    roster: Roster
    shown: list[SheetLayout]
    cells: GridCells

    @property
    def opens_on(self) -> str:
        """The key of the sheet to show first: Changes after a repair, and otherwise the grid."""
        return "changes" if self.roster.changes and self.roster.ended_by != "hand" else GRID

    @property
    def hand_off(self) -> list[SheetLayout]:
        """The sheets that do not refer to the input, with the grid first."""
        return sorted(self.shown[:-1], key=lambda sheet: sheet.key != GRID)

    def __getitem__(self, key: str) -> SheetLayout:
        return next(sheet for sheet in self.shown if sheet.key == key)


def roster_sheets(
    roster: Roster, moved: Mapping[Place, Place] | None = None, grid_name: str | None = None
) -> RosterSheets:
    """Lay out a roster's result sheets. `moved` is as in `problems_sheet`, and `grid_name` replaces the usual one."""
    typed = roster.schedule.roster.grid
    cells = GridCells(roster, typed.entries if typed and roster.ended_by == "hand" else ())
    grid = grid_sheet(roster, cells)
    grid.name = grid_name or grid.name
    own = [summary_sheet(_as_summarized(roster), RosterSummary(roster), roster_lead(roster)), grid]
    own += [report.lay_out(roster) for report in ROSTER_REPORTS if report.is_needed(roster)]
    of_plan = hand_off_sheets(roster.plan, without={sheet.key for sheet in own})
    return RosterSheets(roster, [*own, *of_plan, _problems(roster, grid, cells.days, moved)], cells)
