"""Files and frames that replace a workbook's Crew and Activities sheets."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from acpp_xl.model.problems import Place, Problem
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.files import load
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.roster.activities_table import ACTIVITIES_SHEET
from acpp_xl.reading.roster.crew_table import CREW_SHEET
from acpp_xl.reading.roster.roster_tables import PEOPLE_SHEETS, with_roster_input
from acpp_xl.reading.sheet_finder import SheetFinder, has_all_headers
from acpp_xl.reading.sheets.input_sheet import InputSheet
from acpp_xl.reading.sources import frame_rows

if TYPE_CHECKING:
    import pandas as pd

Table: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"

_NO_TABLE = Text(
    'This file has no sheet "{name}". Give that name to the sheet that should be read.',
    'Este archivo no tiene la hoja "{name}". Póngale ese nombre a la hoja que deba leerse.',
)


def _grid(table: Table, sheet: InputSheet, log: ProblemLog) -> Grid | None:
    if not isinstance(table, str | os.PathLike):
        if not hasattr(table, "itertuples"):
            raise TypeError(f"Expected a path or a pandas frame for {sheet.key}, not {type(table).__name__}.")
        return Grid(sheet.name.en, frame_rows(table.reset_index() if any(table.index.names) else table))
    path = Path(table)
    with log.at(Place(path.name or str(path))):
        grids = load(path, log).grids
        fitting = grids if len(grids) == 1 else [grid for grid in grids if has_all_headers(grid, sheet)]
        if grid := SheetFinder(grids).sheet(sheet) or (fitting[0] if len(fitting) == 1 else None):
            return grid
        raise Unreadable(_NO_TABLE, name=sheet.name)
    return None


def with_tables(
    schedule: Schedule, workbook: Sequence[Grid], crew: Table | None = None, activities: Table | None = None
) -> Schedule:
    """Replace the Crew and Activities. `workbook` has the schedule's own sheets, which are read again beside them."""
    tables = {CREW_SHEET: crew, ACTIVITIES_SHEET: activities}
    log = ProblemLog()
    given = {sheet: _grid(table, sheet, log) for sheet, table in tables.items() if table is not None}
    if not given:
        return schedule
    own = SheetFinder(workbook).roster_grids(PEOPLE_SHEETS, log)
    log.raise_errors(schedule.language)
    read_again = [*own, *given]

    def still_holds(problem: Problem) -> bool:
        return not (problem.place and any(sheet.is_named(problem.place.sheet) for sheet in read_again))

    roster = replace(
        schedule.roster,
        people=() if CREW_SHEET in given else schedule.roster.people,
        activities=() if ACTIVITIES_SHEET in given else schedule.roster.activities,
        faults=tuple(filter(still_holds, schedule.roster.faults)),
    )
    cleared = replace(schedule, roster=roster, warnings=tuple(filter(still_holds, schedule.warnings)))
    return with_roster_input(cleared, own | {sheet: grid for sheet, grid in given.items() if grid}, (), log)
