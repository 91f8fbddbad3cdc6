"""Find the plan that a file holds: a result, a published plan, the JSON of `solve`, or a manual plan."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from pathlib import Path

from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.repair.schedule_changes import LegMatch
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.repair.storing import store_manual_plan, stored_leg
from acpp_xl.model.rules.rulebook import RuleBook, Rules
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.assembly import FilePath, Settings, read_grids
from acpp_xl.reading.files import file_bytes, load
from acpp_xl.reading.files.delimited import decode
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.plans.packing import pieces_among, unpack_plan
from acpp_xl.reading.plans.printed_pairings import printed_plan
from acpp_xl.reading.plans.solve_json import NOT_A_PLAN, plan_of_json
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.sheets.published_plan import PUBLISHED_SHEET
from acpp_xl.reading.sources import read_file

RESULT_PLAN_SHEET = "ACPP plan"  # hidden, and named alike in both languages

_PAIRINGS_SHEET = re.compile(r"(Pairings|Particiones)( \(ACPP( \d+)?\))?")
_PROBLEMS_SHEET = re.compile(r"(Problems|Problemas)( \(ACPP( \d+)?\))?")

_NO_PLAN = Text(
    "This file holds no plan. Use a result workbook, the JSON of acpp-xl solve --json, or a schedule with a manual "
    "plan.",
    "Este archivo no contiene un plan. Use un libro de resultados, el JSON de acpp-xl solve --json o un itinerario con "
    "plan manual.",
)
_NO_OWN_PLAN = Text(
    "There is no plan to repair: this schedule has no published plan, result or manual plan. Name the old plan with "
    "--from, or in Python with old.",
    "No hay plan que reparar: este itinerario no tiene plan publicado, resultado ni plan manual. Indique el plan "
    "anterior con --from, o en Python con old.",
)
_IN_SHEET = Text("{place}: {fault}", "{place}: {fault}")


class PlanSource(Enum):
    """What a plan was in its file."""

    RESULT = Text("the result", "el resultado")
    PUBLISHED = Text("the published plan", "el plan publicado")
    MANUAL = Text("the manual plan", "el plan manual")


@dataclass(frozen=True, slots=True)
class FoundPlan:
    plan: StoredPlan
    source: PlanSource


def _packed(grids: Sequence[Grid], name: str) -> StoredPlan | None:
    for grid in grids:
        if grid.name == name and (pieces := pieces_among(cell for row in grid.rows for cell in row)):
            try:
                return unpack_plan(pieces)
            except Unreadable as fault:
                raise Unreadable(fault.text, Place(name)) from None
    return None


def _with_uncovered(plan: StoredPlan, schedule: Schedule, grids: Sequence[Grid]) -> StoredPlan:
    """Add the legs that the plan does not fly and that the Problems sheet names. The others were added later."""
    sheets = [grid for grid in grids if _PROBLEMS_SHEET.fullmatch(grid.name)]
    problems = "\n".join(cell for grid in sheets for row in grid.rows for cell in row if isinstance(cell, str))
    unflown = [change.after for change in LegMatch(plan, schedule).changes if change.after and not change.before]
    return replace(plan, uncovered=tuple(stored_leg(leg) for leg in unflown if str(leg) in problems))


def _result(grids: Sequence[Grid], rules: RuleBook) -> StoredPlan | None:
    if plan := _packed(grids, RESULT_PLAN_SHEET):
        return plan
    for grid in grids:
        if (len(grids) == 1 or _PAIRINGS_SHEET.fullmatch(grid.name)) and (plan := printed_plan(grid, rules)):
            try:
                schedule = read_grids(grids, need_bases=False) if len(grids) > 1 else None
            except InputError:
                schedule = None  # a hand-off has no input, and a fault in the input is no fault of the result
            if schedule is None or schedule.legs_sheet == grid.name or schedule.calendar is not plan.calendar:
                return plan
            return _with_uncovered(printed_plan(grid, schedule.rules) or plan, schedule, grids)
    return None


def plan_in_sheets(grids: Sequence[Grid], rules: RuleBook, *, published_first: bool = False) -> FoundPlan | None:
    """A workbook's result, or else its published plan; `published_first` turns that around. Raises Unreadable."""
    order = [PlanSource.RESULT, PlanSource.PUBLISHED]
    for source in reversed(order) if published_first else order:
        if plan := _result(grids, rules) if source is PlanSource.RESULT else _packed(grids, PUBLISHED_SHEET.name.en):
            return FoundPlan(plan, source)
    return None


def _json_plan(path: Path, rules: RuleBook) -> StoredPlan | None:
    data = file_bytes(path)
    # PowerShell's > writes UTF-16, with a byte order mark.
    if not data[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith((b"{", b"[{")):
        return None
    try:
        parsed = json.loads(decode(data, path.name, ProblemLog()))
    except (ValueError, RecursionError):
        raise Unreadable(NOT_A_PLAN) from None
    return plan_of_json(parsed, rules)


def _manual_plan(path: Path, rules: RuleBook, settings: Settings | None, rules_file: FilePath | None) -> FoundPlan:
    try:
        plan = store_manual_plan(read_file(path, rules_file, settings, base_rules=rules, need_bases=False))
    except InputError as error:
        raise InputError([_in_file(problem, path) for problem in error.problems], rules.general.language) from None
    if not plan.pairings:
        raise Unreadable(_NO_PLAN)
    return FoundPlan(plan, PlanSource.MANUAL)


def _in_file(problem: Problem, path: Path) -> Problem:
    """Name the file too, since a run that reads a plan has two."""
    place = problem.place
    if place and place.sheet == path.name:
        return problem
    text = _IN_SHEET.format(place=Text(place.label("en"), place.label("es")), fault=problem.text) if place else None
    return Problem(text or problem.text, Place(path.name or str(path)))


def find_plan(
    path: FilePath,
    rules: RuleBook | None = None,
    settings: Settings | None = None,
    *,
    rules_file: FilePath | None = None,
    published_first: bool = False,
) -> FoundPlan:
    """The plan in a file: its result, or else its published plan, or else its manual plan. Raises InputError.

    `rules` are those of the schedule that the plan is wanted for. They give the language of errors, and stand in where
    the file has no rules of its own. `settings` and `rules_file` apply to reading a schedule with a manual plan.
    """
    path, rules = Path(path), rules or RuleBook(Rules())
    try:
        if plan := _json_plan(path, rules):
            return FoundPlan(plan, PlanSource.RESULT)
        found = plan_in_sheets(load(path, ProblemLog()).grids, rules, published_first=published_first)
        return found or _manual_plan(path, rules, settings, rules_file)
    except Unreadable as fault:
        raise InputError([_in_file(Problem(fault.text, fault.place), path)], rules.general.language) from None


def read_plan(path: FilePath, rules: RuleBook | None = None, settings: Settings | None = None) -> StoredPlan:
    """The plan that `find_plan` finds."""
    return find_plan(path, rules, settings).plan


def own_plan(schedule: Schedule) -> FoundPlan:
    """The plan that came with a schedule: its published plan, or else its file's result, or else its manual plan."""
    path = schedule.path
    try:
        if schedule.published:
            return FoundPlan(unpack_plan(schedule.published), PlanSource.PUBLISHED)
        grids = load(path, ProblemLog()).grids if path and path.is_file() else ()
        if found := plan_in_sheets(grids, schedule.rules):
            return found
    except Unreadable as fault:
        place = fault.place or Place(PUBLISHED_SHEET.name.en if schedule.published else str(path))
        raise InputError([Problem(fault.text, place)], schedule.language) from None
    if (manual := store_manual_plan(schedule)).pairings:
        return FoundPlan(manual, PlanSource.MANUAL)
    raise InputError([Problem(_NO_OWN_PLAN, Place(path.name) if path else None)], schedule.language)
