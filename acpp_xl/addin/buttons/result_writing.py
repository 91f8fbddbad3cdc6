"""Write the result of a job into the open workbook, and keep it as the last run."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from acpp_xl import reports
from acpp_xl.addin.buttons.button_context import WRITING, ButtonContext
from acpp_xl.addin.workbook import last_run, macros
from acpp_xl.addin.workbook.answers import RosterAnswers
from acpp_xl.addin.workbook.checksum import checksums, input_digest, weighted_sum
from acpp_xl.addin.workbook.own_sheets import LAST_RUN, TITLES, free_name, own_sheet, sheet_names, unused_names
from acpp_xl.addin.workbook.unhiding import unhide
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import column_letters
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.roster.typed_grid import find_typed_grid
from acpp_xl.reports.layout.sheet import Area, SheetLayout, mark_of, quoted
from acpp_xl.reports.pairing.summary import STALE_NAME
from acpp_xl.reports.registry import PLAN_RESULT_SHEETS, RESULT_SHEETS, ROSTER_RESULT_SHEETS
from acpp_xl.reports.roster.grid_sheet import GRID_COLOURS
from acpp_xl.reports.roster.roster_sheets import GRID, roster_sheets
from acpp_xl.storage import DRAWN_ROSTER, LAST_PLAN, SLOTS
from acpp_xl.template.revealing import links_in
from acpp_xl.template.workbooks import KEPT_GRID_NAME, drawn_roster, earlier_roster_sheets, slot_sheet, would_lose

# The sheets that a run may write.
PLAN_KEYS = (*(sheet.key for sheet in PLAN_RESULT_SHEETS), LAST_PLAN.key, LAST_RUN)
ROSTER_KEYS = (*PLAN_KEYS, *(sheet.key for sheet in ROSTER_RESULT_SHEETS), *(slot.key for slot in SLOTS))

_OTHER_PAIRINGS = Text(
    "The sheet {name} is as it was. Once it has entries, its codes name its own pairings, which may not be these. "
    "Check roster shows those again.",
    "La hoja {name} sigue igual. Como ya tiene asignaciones, sus códigos se refieren a las particiones con que se "
    "generó, que pueden no ser estas. Revisar rol las muestra de nuevo.",
)
_STALE_ROSTER = Text(
    "OUT OF DATE: the input or the roster has changed since. Press Check roster, or Build roster.",
    "DESACTUALIZADO: los datos o el rol cambiaron después. Presione Revisar rol o Generar rol.",
)
_KEPT = Text(
    'The sheet {sheet} held something of yours that the new one does not. It is kept, as it was, on "{copy}".',
    'La hoja {sheet} tenía algo suyo que la nueva no tiene. Quedó tal como estaba en "{copy}".',
)
_KEPT_OTHER_PERIOD = Text(
    'The sheet {sheet} showed another period. That roster is kept on "{copy}", which you may delete.',
    'La hoja {sheet} mostraba otro periodo. Ese rol quedó en la hoja "{copy}", que puede eliminar.',
)


def grid_checksums(grid: SheetLayout, name: str, days: int) -> Iterator[str]:
    """Yield formulas that change when a name or a day's cell of the grid does."""
    top, bottom = grid.frozen[0] + 1, len(grid.rows)
    for column in range(1, days + 2):
        letters = column_letters(column)
        cells = [row[column - 1] for row in grid.rows[top - 1 :] if len(row) > days]
        yield weighted_sum(f"{quoted(name)}!${letters}${top}:${letters}${bottom}", cells)


def _input_checksums(context: ButtonContext) -> list[str]:
    return [formula for sheet in context.live.loaded for formula in checksums(sheet)]


def _draw_run(
    context: ButtonContext,
    sheets: Sequence[SheetLayout],
    watched: int,
    stale: Text,
    over: Mapping[str, str | None] | None = None,
    copying: Mapping[str, str] | None = None,
) -> dict[str, str]:
    """Write a run's sheets, Summary first, and start watching the input. Return each sheet's name by its key."""
    book, language, layouts = context.book, context.language, list(sheets)
    # Summary warns until the last step has put a formula there, so a run that is killed midway does not look whole.
    row, column = layouts[0].names[STALE_NAME]
    layouts[0].rows[row - 1][column - 1] = stale.say(language)
    for key, name, note, _ in RESULT_SHEETS.values():
        if note and own_sheet(book, key) and all(layout.key != key for layout in layouts):
            marks = {mark_of(key): (1, 1)}
            layouts.append(SheetLayout(key=key, name=name.say(language), rows=[[note.say(language)]], names=marks))
    with context.writer.redrawing(layouts, over=over, copying=copying) as names:
        last_run.stamp(context.live, names[LAST_RUN], watched)
        macros.enter(book, names["summary"], Area.cell(row, column).address, last_run.stale_formula(language, stale))
    return names


def _show_input_that_counts(context: ButtonContext, schedule: Schedule, layouts: Sequence[SheetLayout]) -> None:
    """Unfold the rules that are not at their defaults, and show what the problems link to."""
    unhide(context.live, links_in(layouts), rules=list(filter(schedule.rules.is_changed, RULES)))


def write_plan(
    context: ButtonContext,
    schedule: Schedule,
    plan: Plan,
    method: str = "",
    old: StoredPlan | None = None,
    next_repair: Plan | None = None,
) -> None:
    """Write a plan's sheets, and end on Summary, or on Changes for a repair of `old`. `schedule` is as it was read."""
    context.status(WRITING)
    watching = _input_checksums(context)
    run = last_run.layout(plan, input_digest(schedule), method, watching, old, next_repair=next_repair)
    layouts = [*reports.result_sheets(plan), slot_sheet(LAST_PLAN, store_plan(plan)), run]
    stale = last_run.STALE_SINCE_PUBLISHED if schedule.published else last_run.STALE
    names = _draw_run(context, layouts, len(watching), stale)
    _show_input_that_counts(context, schedule, layouts)
    macros.show(context.book, names["changes" if old else "summary"])
    if grid := own_sheet(context.book, GRID):
        context.tell(_OTHER_PAIRINGS.format(name=grid))


def write_roster(context: ButtonContext, schedule: Schedule, roster: Roster, *, settled: bool = False) -> None:
    """Write a roster's sheets, and end on the grid, or on Changes if there are any. `schedule` is as it was read."""
    book, live, language, grid = context.book, context.live, context.language, roster.schedule.roster.grid
    assert grid
    context.status(WRITING)
    now, ours = find_typed_grid(live.with_memory(roster.schedule), roster.period, grid.drawn), own_sheet(book, GRID)
    replaced = now.sheet if now else ours
    present = sheet_names(book)
    name = free_name(TITLES[GRID].say(language), {each.lower() for each in present if each != replaced})
    sheets, copying = roster_sheets(roster, grid_name=name), {}
    if replaced and (now is None or would_lose(grid, now, sheets) or macros.is_marked(book, replaced, GRID_COLOURS)):
        copying[replaced] = next(unused_names(KEPT_GRID_NAME.say(language), present))
    watching = [*_input_checksums(context), *grid_checksums(sheets[GRID], name, len(sheets.cells.days))]
    kept = [slot_sheet(LAST_PLAN, store_plan(roster.plan)), slot_sheet(DRAWN_ROSTER, drawn_roster(sheets, settled))]
    run = last_run.layout(roster.plan, input_digest(schedule), "", watching, more_facts=RosterAnswers(roster).rows())
    layouts = [*sheets.shown, *kept, *earlier_roster_sheets(roster.schedule), run]
    names = _draw_run(context, layouts, len(watching), _STALE_ROSTER, {GRID: replaced}, copying)
    _show_input_that_counts(context, schedule, layouts)
    macros.show(book, names[sheets.opens_on])
    for sheet, copy in copying.items():
        context.tell((_KEPT_OTHER_PERIOD if now and not grid.is_current else _KEPT).format(sheet=sheet, copy=copy))
