"""The plans that an open workbook keeps for a repair: the published one, and that of the last run."""

from __future__ import annotations

from acpp_xl.addin.workbook.drawing import copy_in, ensure_writable
from acpp_xl.addin.workbook.live import LiveBook
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.schedule import Schedule
from acpp_xl.reading.plans.packing import pack_plan, unpack_plan
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.sheets.published_plan import PIECE, PUBLISHED_SHEET
from acpp_xl.reading.stored_plans import plan_in_sheets
from acpp_xl.reports.layout.sheet import SheetLayout


def old_plan(live: LiveBook, schedule: Schedule) -> StoredPlan | None:
    """The published plan, or else the last run's, however the input has changed since. Raises InputError."""
    try:
        if schedule.published:
            return unpack_plan(schedule.published)
        # Apart from `live`, whose loaded sheets count as input and are watched.
        found = plan_in_sheets(LiveBook(live.book, live.date1904, live.most_rows).grids, schedule.rules)
    except Unreadable as fault:
        problem = Problem(fault.text, fault.place or Place(PUBLISHED_SHEET.name.en))
        raise InputError([problem], schedule.language) from None
    return found.plan if found else None


def keep_as_published(live: LiveBook, plan: StoredPlan) -> None:
    earlier = live.sheet_for(PUBLISHED_SHEET)
    name = earlier.name if earlier else None
    ensure_writable(live.book, [name])
    layout = SheetLayout(key=PUBLISHED_SHEET.key, name=name or PUBLISHED_SHEET.name.en)
    layout.rows += [[text] for text in (PIECE.label.en, *pack_plan(plan))]
    copy_in(live.book, [layout], {layout.key: name}, live.date1904)
    live.book.sheets(layout.name).visible = False
