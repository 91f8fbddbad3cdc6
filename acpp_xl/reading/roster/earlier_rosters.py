"""Give a roster's input the rosters that came before it: the published one, and the history."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.roster.grid import DrawnRoster
from acpp_xl.model.roster.history import with_grid_edits, with_work_of_leavers
from acpp_xl.model.roster.identity import as_known_today, drawn_as_known_today, recognized
from acpp_xl.model.roster.manual_roster import check_grid
from acpp_xl.model.roster.people import Activity, is_typed_in_grid
from acpp_xl.model.roster.period import dated
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.model.roster.stored_roster import StoredRoster
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.assembly import FilePath, read_grids
from acpp_xl.reading.files import load
from acpp_xl.reading.grid import Grid, stored_pieces
from acpp_xl.reading.memory import grid_sheets, read_memory
from acpp_xl.reading.plans.finding import json_in, naming_the_file
from acpp_xl.reading.plans.moving_on import following_own_plan
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.roster.crew_table import CREW_SHEET
from acpp_xl.reading.roster.roster_tables import ready_for_roster
from acpp_xl.reading.roster.typed_grid import is_of_period, with_grid
from acpp_xl.reading.sheet_finder import is_spare
from acpp_xl.reading.validation.operations import with_period_before
from acpp_xl.storage import DRAWN_ROSTER, HISTORY, PUBLISHED_ROSTER
from acpp_xl.storage.envelope import pieces_among

_NO_ROSTER = Text(
    "This file holds no roster. Use a workbook that Build roster or acpp-xl roster has written.",
    "Este archivo no contiene un rol. Use un libro escrito por Generar rol o por acpp-xl roster.",
)
_OTHER_PERIOD = Text(
    "The old roster runs from {first} to {last}, which is another period. To use it as history, give it with --after.",
    "El rol anterior va del {first} al {last}, que es otro periodo. Para usarlo como historial, indíquelo con --after.",
)
_NOT_BEFORE = Text(
    "This roster runs from {first} to {last}, and so is not of the time before {start}. Use last month's workbook.",
    "Este rol va del {first} al {last}, así que no es anterior al {start}. Use el libro del mes pasado.",
)


class EarlierRoster(NamedTuple):
    """Another run's roster, with what it rested on that a repair of it must go on respecting."""

    roster: StoredRoster
    history: StoredRoster | None
    days_away: Sequence[Activity]  # that were typed in its grid, such as SICK
    after: StoredPlan | None


def _days(roster: StoredRoster) -> range:
    return range(roster.first_day.toordinal(), roster.last_day.toordinal() + 1)


def _is_before(roster: StoredRoster | None, period: range) -> bool:
    return bool(roster and _days(roster).start < period.start and not is_of_period(_days(roster), period))


def _last_drawn(schedule: Schedule, shown: DrawnRoster) -> StoredRoster | None:
    """Return the roster that the grid of an earlier period shows, with what was typed in it since."""
    if shown.roster is None:
        return None
    grid = with_grid(schedule, _days(shown.roster), shown).roster.grid
    assert grid
    return with_grid_edits(shown.roster, grid, schedule.roster.people)


def _own_history(schedule: Schedule, period: range, own: Iterable[StoredRoster | None]) -> StoredRoster | None:
    """Return the latest earlier roster that the workbook remembers: its history, or else one of its `own`."""
    rosters = [HISTORY.recall(schedule), *(replace(roster, moved_on=True) for roster in own if roster)]
    earlier = (roster for roster in rosters if roster and _is_before(roster, period))
    return max(earlier, key=lambda roster: roster.last_day, default=None)


def for_roster(schedule: Schedule) -> Schedule:
    """Complete a roster's input with its workbook's grid, published roster and history. Raises InputError.

    A workbook that has moved on to the next period follows on from the roster that it held.
    """
    if schedule.roster.grid:
        return schedule
    schedule = ready_for_roster(schedule)
    (with_dates, period), history, people = dated(schedule), schedule.roster.history, schedule.roster.people
    if history and _days(history).start >= period.start:
        fault = _NOT_BEFORE.format(first=history.first_day, last=history.last_day, start=dt.date.fromordinal(period[0]))
        raise InputError([Problem(fault)], schedule.language)
    drawn = drawn_as_known_today(DRAWN_ROSTER.recall(schedule) or DrawnRoster(), people)
    published, shown = schedule.roster.published or PUBLISHED_ROSTER.recall(schedule), drawn.last_shown
    if history is None:
        last = _last_drawn(schedule, shown) if _is_before(shown.roster, period) else None
        history = _own_history(schedule, period, (last, published))
    if history and history.moved_on:
        schedule = following_own_plan(schedule, history.plan, with_dates)
    schedule = schedule.with_roster(
        history=history and as_known_today(history, people),
        published=as_known_today(published, people) if published and is_of_period(_days(published), period) else None,
    )
    is_drawn_now = not shown.roster or is_of_period(_days(shown.roster), period)
    return with_grid(schedule, period, drawn if is_drawn_now else DrawnRoster())


def repairing(schedule: Schedule, old: EarlierRoster) -> Schedule:
    """Make the old roster the published one of an input that `for_roster` has completed. Raises InputError.

    Its history and its period before hold unless the input has its own, and so do its grid's days off.
    """
    own = schedule.roster
    if not is_of_period(_days(old.roster), dated(schedule)[1]):
        fault = _OTHER_PERIOD.format(first=old.roster.first_day, last=old.roster.last_day)
        raise InputError([Problem(fault)], schedule.language)
    if schedule.after is None and old.after:
        schedule = with_period_before(schedule, old.after)
    today = {} if own.grid and own.grid.is_current else recognized(old.roster.everyone, own.people)
    away = (replace(each, name=today[each.name].name) for each in old.days_away if each.name in today)
    return schedule.with_roster(
        published=as_known_today(old.roster, own.people),
        history=own.history or (old.history and as_known_today(old.history, own.people)),
        activities=(*own.activities, *away),
    )


def _earlier(roster: StoredRoster, schedule: Schedule) -> EarlierRoster:
    days_away = list(filter(is_typed_in_grid, schedule.roster.activities))
    return EarlierRoster(roster, schedule.roster.history, days_away, schedule.after)


def _grid_roster(schedule: Schedule, as_flown: bool) -> StoredRoster | None:
    """Return the roster on the grid of a completed input: as crews were given it, or else with its actual times."""
    grid = schedule.roster.grid
    assert grid
    drawn = grid.drawn.roster
    has_actuals = as_flown and any(leg.actual_departure or leg.actual_arrival for leg in schedule.legs)
    if drawn and not grid.added and not grid.removed and not (has_actuals and grid.entries):
        return drawn  # with the times that crews were given, whatever the legs say now
    if not grid.entries:
        return None
    edited = store_roster(check_grid(schedule))
    return with_work_of_leavers(edited, drawn, schedule.roster.people) if as_flown else edited


def _workbook(grids: Sequence[Grid]) -> Schedule:
    schedule = read_grids(grids)
    return schedule.with_source(memory=read_memory(grids, schedule.rules))


def earlier_roster(source: Roster | FilePath, language: str) -> EarlierRoster:
    """Return a result's roster, or a workbook's with the edits of its grid. Raises InputError that names the file."""
    if isinstance(source, Roster):
        return _earlier(store_roster(source), source.schedule)
    with naming_the_file(Path(source), language):
        if grid_sheets(grids := load(Path(source), ProblemLog()).grids):
            schedule = for_roster(_workbook(grids))
            if roster := _grid_roster(schedule, as_flown=False):
                return _earlier(roster, schedule)
        raise Unreadable(_NO_ROSTER)


def _history_left_by(schedule: Schedule) -> StoredRoster | None:
    """Return a workbook's roster or, where it has none of its own period, the history that it holds."""
    if not (schedule.memory.roster_sheets and (schedule.roster.people or schedule.roster.faults)):
        return PUBLISHED_ROSTER.recall(schedule) or schedule.roster.history or HISTORY.recall(schedule)
    schedule = for_roster(schedule)
    return _grid_roster(schedule, as_flown=True) or schedule.roster.published or schedule.roster.history


def _history_in_file(path: Path) -> StoredRoster | None:
    if (parsed := json_in(path)) is not None:
        pieces = parsed.get("roster", {}).get(HISTORY.key) if isinstance(parsed.get("roster"), dict) else None
        return HISTORY.unpack(pieces_among(pieces if isinstance(pieces, list) else ()))
    grids = load(path, ProblemLog()).grids
    if grid_sheets(grids) and any(CREW_SHEET.is_named(grid.name) and not is_spare(grid) for grid in grids):
        return _history_left_by(_workbook(grids))
    kept = (slot.unpack(stored_pieces(grids, slot)) for slot in (PUBLISHED_ROSTER, HISTORY))
    return next(filter(None, kept), None)


def history_from(source: object, language: str) -> StoredRoster | None:
    """Return the history that an earlier result, schedule or file hands on, if any. Raises InputError."""
    history = None
    if isinstance(source, Roster):
        history = store_roster(source)
    elif isinstance(source, Plan | Schedule):
        history = _history_left_by(source.schedule if isinstance(source, Plan) else source)
    elif isinstance(source, str | os.PathLike) and Path(source).is_file():  # a pipe can be read only once
        with naming_the_file(Path(source), language):
            history = _history_in_file(Path(source))
    return history and replace(history, moved_on=False)
