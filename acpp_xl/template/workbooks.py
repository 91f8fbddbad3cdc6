"""Which sheets make up a written workbook: the input as it was understood, the results, and all that it remembered."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from acpp_xl import reports
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import InputError
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.model.replay import Replay
from acpp_xl.model.roster.grid import DrawnRoster, RosterGrid, TypedGrid, as_copied
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.schedule import Schedule, SheetCopy
from acpp_xl.model.studies import Check, Comparison, WhatIf
from acpp_xl.model.text import Text
from acpp_xl.reading.assembly import PartlyRead, RefusedInput
from acpp_xl.reading.cells.values import written
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.legs.entries import LEGS_SHEET
from acpp_xl.reading.problem_log import IN_COLUMN_ROW, ProblemLog
from acpp_xl.reading.roster.inferred_table import RefusedPeople
from acpp_xl.reading.roster.roster_cells import PeopleFinder
from acpp_xl.reading.roster.roster_tables import ROSTER_SHEETS
from acpp_xl.reading.roster.typed_grid import read_typed_grid
from acpp_xl.reading.sheets.columns_sheet import COLUMNS_SHEET, column_rows
from acpp_xl.reading.sheets.input_sheet import InputSheet
from acpp_xl.reading.sheets.registry import RULES_SHEET
from acpp_xl.reading.tables.rows import InputTable
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.sheet import Area, Link, SheetLayout, Style, Value, mark_of
from acpp_xl.reports.pairing.replay_sheet import replay_sheet
from acpp_xl.reports.roster.roster_sheets import GRID, RosterSheets, roster_sheets
from acpp_xl.storage import DRAWN_ROSTER, HISTORY, LAST_PLAN, PUBLISHED_ROSTER, SLOTS, Slot
from acpp_xl.storage.envelope import Pieces
from acpp_xl.template.inputs import columns_page, input_sheets, template_places
from acpp_xl.template.revealing import revealed
from acpp_xl.template.rules_page import rule_rows

T = TypeVar("T")

KEPT_GRID_NAME = Text("Roster kept {number}", "Rol guardado {number}")
_FORMATS = {dt.date: "ddd d", dt.datetime: "ddd d", dt.time: "hh:mm", dt.timedelta: "[h]:mm"}

Result = Plan | Check | Comparison | WhatIf | Replay | Roster

_ROWS_MEASURED = 50
_ANSWER_HERE = Text("Answer here: {rule}", "Responda aquí: {rule}")


def _packed_sheet(slot: Slot[Any], pieces: Pieces) -> SheetLayout:
    rows: list[list[Value]] = [[piece] for piece in pieces]
    return SheetLayout(key=slot.key, name=slot.sheet, rows=rows, names={mark_of(slot.key): (1, 1)}, hidden=True)


def slot_sheet(slot: Slot[T], value: T) -> SheetLayout:
    """Lay out the hidden sheet that keeps a value in a slot."""
    return _packed_sheet(slot, slot.pack(value))


def drawn_roster(sheets: RosterSheets, settled: bool = False) -> DrawnRoster:
    """Record what a grid shows. The edits of a checked one still count as edits until publishing has `settled` it."""
    roster, cells, before = sheets.roster, sheets.cells, sheets.roster.schedule.roster.grid
    typed = read_typed_grid(
        Grid(GRID, sheets[GRID].rows), PeopleFinder(line.person for line in roster.lines), roster.period
    )
    assert typed is not None
    drawn = DrawnRoster(store_roster(roster), frozenset(cells.work))
    if before and roster.ended_by == "hand" and not settled:
        # From its first entry on, a grid made by hand keeps its pairings, whatever Optimize finds later.
        named = drawn.roster if before.pairings and before.entries else None
        shown = replace(drawn, activities=frozenset(cells.activities))
        removed = before.removed
        work = frozenset(entry if entry in removed else cells.shown_as(entry) for entry in before.drawn.work)
        drawn = replace(before.drawn, roster=before.drawn.roster or named, work=work, checked=shown)
    return replace(drawn, activities=frozenset(cells.activities), frame=typed.frame)


def earlier_roster_sheets(schedule: Schedule) -> list[SheetLayout]:
    """Lay out the published roster and the history that a job was given, which may differ from the workbook's own."""
    given = {PUBLISHED_ROSTER: schedule.roster.published, HISTORY: schedule.roster.history}
    return [slot_sheet(slot, roster) for slot, roster in given.items() if roster]


def _copied_cell(cell: object) -> Value:
    if isinstance(cell, str):
        return as_copied(cell)
    if isinstance(cell, dt.time):
        cell = dt.timedelta(hours=cell.hour, minutes=cell.minute)
    if isinstance(cell, dt.timedelta):
        return cell / dt.timedelta(days=1)
    return cell if cell is None or isinstance(cell, int | float | dt.date) else str(cell)


def _grid_copy(copy: SheetCopy, is_ours: bool) -> SheetLayout:
    """Lay out a grid's cells at their own addresses, without its colours."""
    sheet = SheetLayout(key=GRID if is_ours else copy.name, name=copy.name, gridlines=True, landscape=True)
    sheet.names = {mark_of(GRID): (1, 1)} if is_ours else {}
    for row, cells in enumerate(copy.rows, start=1):
        sheet.rows.append([_copied_cell(cell) for cell in cells])
        if len(cells) > 1:
            sheet.paint(row, 2, len(cells), Style(wrap=True, align="center"))
        for column, cell in enumerate(cells, start=1):
            if number_format := _FORMATS.get(type(cell)):
                sheet.styles.append((Area.cell(row, column), Style(number_format=number_format)))
    names = (str(cells[0]) for cells in copy.rows if len(cells) > 1)
    sheet.widths = [(1, 1, 2 + max(map(look.text_width, names), default=8))]
    return sheet


def would_lose(grid: RosterGrid, now: TypedGrid, sheets: RosterSheets) -> bool:
    """Tell whether the planner has put anything on the grid's sheet that the new sheet will not have."""
    # On macOS the planner can go on typing while Python works.
    if now != grid.typed or now.frame != grid.drawn.frame or any(c.day not in sheets.cells.days for c in now.cells):
        return True
    if sheets.roster.ended_by == "hand":
        return False
    work = sheets.cells.work
    return any(entry.identity not in work for entry in grid.added) or not work.isdisjoint(grid.removed)


def _kept_grid(sheets: RosterSheets) -> list[SheetLayout]:
    """Lay out a copy of the grid that a new one replaces, if that would lose anything of the planner's."""
    schedule = sheets.roster.schedule
    grid, name = schedule.roster.grid, KEPT_GRID_NAME.format(number=1).say(schedule.language)
    if not (grid and grid.typed and would_lose(grid, grid.typed, sheets)):
        return []
    copies = (copy for copy in schedule.memory.roster_sheets if copy.name == grid.typed.sheet)
    return [_grid_copy(copy._replace(name=name), False) for copy in copies]


def memory_sheets(schedule: Schedule, fresh: Sequence[SheetLayout] = ()) -> list[SheetLayout]:
    """Lay out all that the schedule's workbook remembered, less what the `fresh` sheets of a result replace."""
    is_drawn = bool(DRAWN_ROSTER.pieces_in(schedule))
    has_grid = (is_drawn or schedule.roster.people or schedule.roster.faulty_sheets) and all(
        sheet.key != GRID for sheet in fresh
    )
    copies = schedule.memory.roster_sheets if has_grid else ()
    grids = [_grid_copy(copy, is_drawn and copy is copies[0]) for copy in copies]
    hidden = {slot.key: _packed_sheet(slot, pieces) for slot in SLOTS if (pieces := slot.pieces_in(schedule))}
    hidden |= {sheet.key: sheet for sheet in earlier_roster_sheets(schedule)}
    return [*grids, *(sheet for key, sheet in hidden.items() if all(key != other.key for other in fresh))]


class Workbook(NamedTuple):
    """A workbook's sheets, and the key of the one to open on."""

    sheets: Sequence[SheetLayout]
    opens_on: str | None = None


def plan_of(result: Plan | Comparison | WhatIf | Replay | Roster) -> Plan:
    """Return the plan that a result's workbook shows."""
    if isinstance(result, Comparison):
        return result.plans["auto"]
    return result if isinstance(result, Plan) else result.plan


def schedule_of(result: Result) -> Schedule:
    """Return the input that a result was made from."""
    return result.schedule if isinstance(result, Check | Roster) else plan_of(result).schedule


def _inputs(schedule: Schedule, language: str, asked_for: Collection[InputSheet] = ()) -> list[SheetLayout]:
    """Lay out the input as it was understood, but a roster's sheet with faults as it was typed."""
    copies = {sheet: copy for sheet in ROSTER_SHEETS if (copy := schedule.roster.faulty_sheets.get(sheet.key))}
    typed = {sheet.key: _source_sheet(sheet, Grid(copy.name, copy.rows), 1, language) for sheet, copy in copies.items()}
    return [typed.get(layout.key, layout) for layout in input_sheets(schedule, language, [*asked_for, *copies])]


def template_workbook(schedule: Schedule | None, language: str, asked_for: Collection[InputSheet] = ()) -> Workbook:
    """Lay out the template, empty or filled with a schedule and all that its workbook remembered."""
    if schedule is None:
        return Workbook(input_sheets(None, language, asked_for))
    return Workbook([*_inputs(schedule, language, asked_for), *memory_sheets(schedule)])


def problems_workbook(error: InputError) -> Workbook:
    """Lay out the problems of bad input, after the input itself if it has questions to answer."""
    problems = reports.problems_sheet(error, {})
    if isinstance(error, RefusedPeople):
        sheets = [*template_workbook(error.schedule, error.language).sheets, problems]
        return Workbook(revealed(sheets, error.problems), COLUMNS_SHEET.key)
    if not (isinstance(error, RefusedInput) and (file := error.partly_read).questions):
        return Workbook([problems])
    sheets = [*unread_source_sheets(file, error.language), problems, *memory_sheets(file.draft)]
    return Workbook(revealed(sheets, error.problems), COLUMNS_SHEET.key)


def _results(result: Result) -> Workbook:
    moved = template_places(schedule_of(result))
    if isinstance(result, Check):
        return Workbook([reports.problems_sheet(result, moved)], "problems")
    kept = slot_sheet(LAST_PLAN, store_plan(plan_of(result)))
    if isinstance(result, Roster):
        sheets = roster_sheets(result, moved)
        drawn = slot_sheet(DRAWN_ROSTER, drawn_roster(sheets))
        return Workbook([*sheets.shown, *_kept_grid(sheets), kept, drawn], sheets.opens_on)
    shown = reports.result_sheets(plan_of(result), moved)
    if isinstance(result, Plan):
        return Workbook([*shown, kept], "summary")
    if isinstance(result, Replay):
        study = replay_sheet(result)
    else:
        study = reports.methods_sheet(result) if isinstance(result, Comparison) else reports.what_if_sheet(result)
    return Workbook([*shown, study, kept], study.key)


def result_workbook(result: Result) -> Workbook:
    """Lay out the workbook of any job's result."""
    schedule, (fresh, opens_on) = schedule_of(result), _results(result)
    sheets = [*_inputs(schedule, schedule.language), *fresh, *memory_sheets(schedule, fresh)]
    return Workbook(revealed(sheets), opens_on)


def _as_it_reads(cell: object) -> Value:
    """Turn dates and times into text, which needs no format to mean the same."""
    if isinstance(cell, dt.datetime):
        return cell.isoformat(" ", "seconds" if cell.second else "minutes")
    return cell if isinstance(cell, bool | int | float) else written(cell)


def _source_sheet(declared: InputSheet, grid: Grid, header_row: int, language: str) -> SheetLayout:
    """Copy a sheet with every cell at its address, so that the messages about the file still hold."""
    table = InputTable(grid, 0, {}, ProblemLog())
    rows: dict[int, dict[int, Value]] = defaultdict(dict)
    sheet = SheetLayout(key=declared.key, name=declared.name.say(language), tab_colour=look.BLUE, gridlines=True)
    for column in sorted(table.raw):
        cells = {row: _as_it_reads(cell) for row, cell in table.shown(column).items()}
        for row, cell in cells.items():
            rows[row][column] = cell
        shown = [str(cell) for row, cell in cells.items() if header_row <= row < header_row + _ROWS_MEASURED]
        sheet.widths.append((column, column, min(40, 3 + 1.1 * max(map(look.text_width, shown), default=8))))
    for row in range(1, max(rows, default=0) + 1):
        sheet.rows.append([rows[row].get(column) for column in range(1, max(rows[row], default=0) + 1)])
    if header_row and rows[header_row]:
        sheet.styles.append((Area(header_row, 1, header_row, sheet.width), Style(align="left").over(look.HEADER)))
        sheet.frozen = (header_row, 0) if header_row < 10 else (0, 0)
    return sheet


def questions_page(partly_read: PartlyRead, language: str, with_links: bool = True) -> SheetLayout:
    """Lay out the Columns sheet for legs that still have the source's own headers."""
    columns = partly_read.draft.source_columns
    others = [question for question in partly_read.questions if question.code != IN_COLUMN_ROW]
    asked = {question.code: RULES[question.code].label for question in others if question.code and with_links}
    links = [
        Link(_ANSWER_HERE.format(rule=label).say(language), RULES_SHEET.name.say(language), rule_rows()[key], 2)
        for key, label in asked.items()
    ]
    content = column_rows(columns, [column.name for column in columns], language, partly_read.draft.roster.columns)
    return columns_page(content, language, [question.text for question in others], links)


def unread_source_sheets(partly_read: PartlyRead, language: str, skip_bad_rows: bool = False) -> list[SheetLayout]:
    """Lay out a template that holds the unread cells and the questions about them."""
    draft = partly_read.draft
    draft = draft.with_rules(skip_bad_rows=True) if skip_bad_rows else draft
    sources = {
        sheet.key: _source_sheet(sheet, grid, partly_read.header_row if sheet is LEGS_SHEET else 0, language)
        for sheet, grid in partly_read.grids.items()
        if sheet is LEGS_SHEET or (sheet.write and not sheet.write(draft).rows and len(grid.rows) > 1)
    }
    sources[COLUMNS_SHEET.key] = questions_page(partly_read, language)
    layouts = input_sheets(draft, language, asked_for=[COLUMNS_SHEET, *partly_read.grids])
    return revealed([sources.get(layout.key, layout) for layout in layouts], partly_read.questions)
