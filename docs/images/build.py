"""Draw the pictures in this folder from the examples: python docs/images/build.py

Needs LibreOffice, pdftoppm and ImageMagick.
"""

from __future__ import annotations

import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

from acpp_xl import api, reports
from acpp_xl.example import example_schedule
from acpp_xl.example.roster_month import roster_month
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.schedule import Schedule
from acpp_xl.pairing import solve_schedule
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.memory import read_memory
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.reports.roster.daily_sheet import daily_sheet
from acpp_xl.reports.roster.roster_sheets import roster_sheets
from acpp_xl.rostering import build_roster
from acpp_xl.template.inputs import input_sheets
from acpp_xl.template.workbooks import result_workbook
from acpp_xl.xlsx import write_sheets

FOLDER = Path(__file__).resolve().parent


def top_of(sheet: SheetLayout, rows: int) -> SheetLayout:
    styles = [(replace(a, bottom=min(a.bottom, rows)), style) for a, style in sheet.styles if a.top <= rows]
    return replace(sheet, rows=sheet.rows[:rows], styles=styles, page_breaks=[], filter=None, table=None, hints=[])


def draw(name: str, sheet: SheetLayout, dots_an_inch: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_sheets([sheet], Path(scratch, "sheet.xlsx"))
        profile = f"-env:UserInstallation={Path(scratch, 'profile').as_uri()}"
        without_footer = ["-gravity", "south", "-chop", "0x7%"]
        framed = ["-trim", "+repage", "-bordercolor", "white", "-border", "16", "+dither", "-colors", "64", "-strip"]
        for command in (
            ["soffice", profile, "--headless", "--convert-to", "pdf", "sheet.xlsx"],
            ["pdftoppm", "-png", "-singlefile", "-r", str(dots_an_inch), "sheet.pdf", "page"],
            ["convert", "page.png", *without_footer, *framed, f"png8:{FOLDER / name}.png"],
        ):
            subprocess.run(command, cwd=scratch, check=True, capture_output=True)


def _edited(roster: Roster, edits: dict[tuple[str, int], str]) -> Schedule:
    """The roster's workbook after these entries, by name and day of the month, are typed into its grid."""
    sheets = result_workbook(roster).sheets
    (grid,) = (sheet for sheet in sheets if sheet.key == "roster")
    for (name, day), text in edits.items():
        next(row for row in grid.rows if row[:1] == [name])[day] = text
    memory = read_memory([Grid(sheet.name, sheet.rows) for sheet in sheets], roster.schedule.rules)
    return roster.schedule.with_source(memory=memory)


def draw_roster() -> None:
    roster = build_roster(roster_month())
    draw("roster", roster_sheets(roster)["roster"], 150)
    seat = next(seat for seat in roster.assignments if seat.work.pairing and seat.work.days[0] == roster.period[10])
    repaired = api.roster(_edited(roster, {(seat.person.name, 11): "SICK"}), old=roster)
    draw("roster-changes", roster_sheets(repaired)["changes"], 110)
    draw("daily-sheet", daily_sheet(repaired, [roster.period[10]]), 110)


if __name__ == "__main__":
    draw_roster()
    week = solve_schedule(example_schedule())
    sheets = {sheet.key: sheet for sheet in [*input_sheets(week.schedule), *reports.result_sheets(week)]}
    draw("summary", top_of(sheets["summary"], 27), 130)
    draw("timeline", top_of(sheets["timeline"], 31), 160)
    draw("legs", top_of(sheets["legs"], 13), 130)
    draw("rules", top_of(sheets["rules"], 18), 170)
