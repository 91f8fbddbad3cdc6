"""Gather a job's whole input from whatever a door was given: files, frames, earlier results and settings."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from acpp_xl.model.clock import Calendar
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.model.roster.period import has_first_day
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.actuals import with_actuals
from acpp_xl.reading.assembly import FilePath, Settings, apply_settings
from acpp_xl.reading.files import load as load_file
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.plans.finding import FoundPlan, PlanSource, find_plan, naming_the_file, own_plan
from acpp_xl.reading.plans.moving_on import moved_on
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.roster.activities_table import ACTIVITIES_SHEET
from acpp_xl.reading.roster.crew_table import CREW_SHEET
from acpp_xl.reading.roster.earlier_rosters import history_from
from acpp_xl.reading.roster.roster_tables import PEOPLE_SHEETS, with_faults, with_roster_input
from acpp_xl.reading.sheet_finder import SheetFinder, has_all_headers, is_spare
from acpp_xl.reading.sheets.input_sheet import InputSheet
from acpp_xl.reading.sources import frame_rows, grids_in, read_file, read_frame
from acpp_xl.reading.tables.rows import filled_rows
from acpp_xl.reading.validation.operations import with_period_before

if TYPE_CHECKING:
    import pandas as pd

Table: TypeAlias = "FilePath | pd.DataFrame"
Source: TypeAlias = "Schedule | FilePath | pd.DataFrame"
Earlier: TypeAlias = "Plan | Roster | Source"

_NO_TABLE = Text(
    'This file has no sheet "{name}". Give that name to the sheet that should be read.',
    'Este archivo no tiene la hoja "{name}". Póngale ese nombre a la hoja que deba leerse.',
)
_NO_HISTORY = Text(
    "The period before came with no roster, so nobody's hours or rest were taken from it. For those, give the workbook "
    "of its roster, or the JSON of acpp-xl roster --json.",
    "El periodo anterior no trae un rol, así que de él no se tomaron las horas ni el descanso de nadie. Para eso, "
    "indique el libro de su rol, o el JSON de acpp-xl roster --json.",
)


def _grid(table: Table, sheet: InputSheet, log: ProblemLog) -> Grid | None:
    if not isinstance(table, str | os.PathLike):
        if not hasattr(table, "itertuples"):
            raise TypeError(f"Expected a path or a pandas frame for {sheet.key}, not {type(table).__name__}.")
        return Grid(sheet.name.en, frame_rows(table.reset_index() if any(table.index.names) else table))
    path = Path(table)
    with log.at(Place(path.name or str(path))):
        grids = [grid for grid in load_file(path, log).grids if not is_spare(grid)]
        fitting = grids if len(grids) == 1 else [grid for grid in grids if has_all_headers(grid, sheet)]
        fitting = fitting or [grid for grid in grids if not grid.hidden and any(filled_rows(grid))]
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
    if isinstance(crew, str | os.PathLike) and given[CREW_SHEET] and Path(crew).is_file():
        # A workbook of people brings its qualifications along.
        beside = SheetFinder(load_file(Path(crew), ProblemLog()).grids)
        given |= beside.roster_grids([sheet for sheet in PEOPLE_SHEETS if sheet.rare], log)
    own = SheetFinder(workbook).roster_grids(PEOPLE_SHEETS, log)
    log.raise_errors(schedule.language)
    read_again = [*own, *given]

    def still_holds(problem: Problem) -> bool:
        return not (problem.place and any(sheet.is_named(problem.place.sheet) for sheet in read_again))

    roster = replace(
        schedule.roster,
        people=() if CREW_SHEET in given else schedule.roster.people,
        activities=() if ACTIVITIES_SHEET in given else schedule.roster.activities,
        not_granted=() if ACTIVITIES_SHEET in given else schedule.roster.not_granted,
        faults=tuple(filter(still_holds, schedule.roster.faults)),
    )
    cleared = replace(schedule, roster=roster, warnings=tuple(filter(still_holds, schedule.warnings)))
    return with_roster_input(cleared, own | {sheet: grid for sheet, grid in given.items() if grid}, (), log)


def _under_rules(
    source: Source, rules_file: FilePath | None, settings: Settings, need_bases: bool, repairing: bool
) -> Schedule:
    if isinstance(source, Schedule):
        return apply_settings(source, settings, rules_file)
    if isinstance(source, str | os.PathLike):
        return read_file(source, rules_file, settings, need_bases=need_bases, repairing=repairing)
    if not hasattr(source, "itertuples"):
        raise TypeError(f"Expected a Schedule, a path or a pandas frame, not {type(source).__name__}.")
    return read_frame(source, rules_file, settings, need_bases=need_bases)


def _with_people(schedule: Schedule, source: Source, crew: Table | None, activities: Table | None) -> Schedule:
    """Replace the Crew and Activities sheets. The workbook's other sheets name people, so they are read again."""
    if not isinstance(source, str | os.PathLike) or not Path(source).is_file():  # a pipe can be read only once
        return with_tables(schedule, (), crew, activities)
    with naming_the_file(Path(source), schedule.language):
        grids = load_file(Path(source), ProblemLog()).grids
    return with_tables(schedule, grids, crew, activities)


def actual_grids(table: Table, language: str) -> Sequence[Grid]:
    """Return the sheets of an export of actual times."""
    if isinstance(table, str | os.PathLike):
        return grids_in(table, language)
    if not hasattr(table, "itertuples"):
        raise TypeError(f"Expected a path or a pandas frame for actuals, not {type(table).__name__}.")
    return [Grid("Actuals", frame_rows(table.reset_index() if any(table.index.names) else table))]


def load(
    source: Source,
    settings: Settings | None = None,
    *,
    rules: FilePath | Mapping[str, Any] | None = None,
    after: Earlier | None = None,
    crew: Table | None = None,
    activities: Table | None = None,
    actuals: Table | None = None,
    need_bases: bool = True,
    repairing: bool = False,
) -> Schedule:
    """Return the schedule with all that its workbook remembers, and the names of all files read. Raises InputError."""
    rules_file, settings = (None, {**rules, **(settings or {})}) if isinstance(rules, Mapping) else (rules, settings)
    schedule = _under_rules(source, rules_file, settings or {}, need_bases, repairing)
    if crew is not None or activities is not None:
        schedule = _with_people(schedule, source, crew, activities)
    if actuals is not None:
        schedule = with_actuals(schedule, actual_grids(actuals, schedule.language), need_bases=need_bases)
    if after is not None:
        schedule = following(schedule, after)
    elif isinstance(source, str | os.PathLike):
        schedule = moved_on(schedule)
    if schedule is not source and schedule.roster.grid:  # it was read for other people or days
        schedule = schedule.with_roster(grid=None)
    return schedule.made_from(rules_file, crew, activities, actuals, after)


def earlier_plan(
    source: Earlier, schedule: Schedule, settings: Settings | None = None, rules_file: FilePath | None = None
) -> FoundPlan:
    """Return the plan of an earlier result, file or schedule. `settings` and `rules_file` are the new schedule's."""
    if isinstance(source, Plan | Roster):
        return FoundPlan(store_plan(source.plan if isinstance(source, Roster) else source), PlanSource.RESULT)
    if isinstance(source, Schedule):
        return own_plan(source)
    if not isinstance(source, str | os.PathLike):
        return own_plan(replace(load(source, need_bases=False), rules=schedule.rules))
    # Most likely an earlier export of the same system, which needs the same columns, sheet and encoding.
    is_alike = schedule.path and Path(source).suffix.lower() == schedule.path.suffix.lower()
    return find_plan(source, schedule.rules, *((settings, rules_file) if is_alike else ()))


def with_history(schedule: Schedule, before: Earlier) -> Schedule:
    """Take the roster of the period before, if it has one, as the history. A fault in it stops only a roster."""
    try:
        if history := history_from(before, schedule.language):
            return schedule.with_roster(history=history, grid=None)
    except InputError as error:
        return with_faults(schedule, error.problems)
    if not schedule.roster.people:
        return schedule
    return schedule.with_source(warnings=(*schedule.warnings, Problem(_NO_HISTORY, None, "warning")))


def following(schedule: Schedule, before: Earlier) -> Schedule:
    """Add what the period before leaves behind: the crews that are away, and its roster as the history."""
    plan = earlier_plan(before, schedule).plan
    # A repeating plan leaves nobody away, and a timetable with a First day needs nothing from it.
    if schedule.calendar is Calendar.DATED or not has_first_day(schedule) or plan.calendar is Calendar.DATED:
        schedule = with_period_before(schedule, plan)
    return with_history(schedule, before)
