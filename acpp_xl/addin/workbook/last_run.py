"""The hidden sheet on which Optimize keeps its run.

A1 is TRUE while the input is as it was. Column B has the checksums, C their values at the run, D the input's digest
and then the plan, and from F on are the formulas' answers, for LastRun.bas.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

from acpp_xl.addin.workbook import macros
from acpp_xl.addin.workbook.answers import CHANGES, Answers
from acpp_xl.addin.workbook.checksum import comparison
from acpp_xl.addin.workbook.live import LiveBook
from acpp_xl.addin.workbook.own_sheets import LAST_RUN, TITLES, own_sheet
from acpp_xl.addin.workbook.ranges import values_of
from acpp_xl.model.plan import Plan
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reports.layout.sheet import SheetLayout, Value, mark_of
from acpp_xl.reports.pairing.summary import STALE_NAME
from acpp_xl.storage.runs import pack_run, unpack_run

if TYPE_CHECKING:
    import xlwings as xw

STALE = Text(
    "OUT OF DATE: the input has changed since these results were made. Press Optimize pairings.",
    "DESACTUALIZADO: los datos cambiaron después de obtener estos resultados. Presione Optimizar particiones.",
)
STALE_SINCE_PUBLISHED = Text(
    "OUT OF DATE: the input has changed since these results were made. Press Repair plan.",
    "DESACTUALIZADO: los datos cambiaron después de obtener estos resultados. Presione Reparar plan.",
)


def layout(
    plan: Plan,
    input_digest: str,
    method: str,
    checksums: Sequence[str] = (),
    old: StoredPlan | None = None,
    more_facts: Iterable[list[Value]] = (),
    next_repair: Plan | None = None,
) -> SheetLayout:
    """Lay out the hidden sheet. `method` is the one chosen on the ribbon, or empty; `old` is a repair's.

    `next_repair` is what Repair plan would make of the published plan, where `plan` is something else.
    """
    pieces = pack_run(plan, method, old)
    kept: list[Value] = [input_digest, len(pieces), *pieces]
    facts = Answers(plan).rows(is_old_plan=not plan.schedule.published, next_repair=next_repair)
    columns = zip_longest(checksums, kept, [*facts, *more_facts])
    rows = [[None, checksum, None, piece, None, *(row or ())] for checksum, piece, row in columns]
    return SheetLayout(
        key=LAST_RUN, name=TITLES[LAST_RUN].en, rows=rows, names={mark_of(LAST_RUN): (1, 1)}, hidden=True
    )


def forget(book: xw.Book) -> None:
    """Clear the last run, so that the results count as out of date."""
    if name := own_sheet(book, LAST_RUN):
        book.sheets(name).clear()


def stamp(live: LiveBook, sheet: str, checksums: int) -> None:
    """Start watching the input, unless it has changed since it was read."""
    if live.unchanged():
        now, then = (f"{column}1:{column}{checksums}" for column in "BC")
        macros.enter_and_keep(live.book, sheet, now)
        macros.enter(live.book, sheet, "A1", comparison(now, then))


def clear_changes(book: xw.Book) -> None:
    """Make the stored answers of =ACPP_CHANGES() zero, now that the run's plan is the published one."""
    if name := own_sheet(book, LAST_RUN):
        sheet = book.sheets(name)
        ((key, facts),) = values_of(sheet.range("F1:G1"))
        if key == CHANGES and isinstance(facts, float):
            sheet.range(f"L1:L{int(facts)}").value = [[0]] * int(facts)


def stale_formula(language: str, stale: Text = STALE) -> str:
    """Make the formula that shows the text `stale` once the input has changed."""
    return f'=IF(IFERROR({mark_of(LAST_RUN)},FALSE),"","{stale.say(language)}")'


def point_to_repair(book: xw.Book, language: str) -> None:
    """Have Summary answer an edit with Repair plan, now that crews hold its plan."""
    summary = own_sheet(book, "summary")
    sheet, _, cell = (macros.refers_to(book, STALE_NAME) or "").removeprefix("=").rpartition("!")
    if summary and sheet.strip("'") == summary and cell.startswith("$"):  # not so once the planner has deleted that row
        macros.enter(book, summary, cell.replace("$", ""), stale_formula(language, STALE_SINCE_PUBLISHED))


def _column(sheet: xw.Sheet, top: int, bottom: int) -> Sequence[object]:
    return [row[0] for row in values_of(sheet.range(f"D{top}:D{bottom}"))]


def recall(book: xw.Book, schedule: Schedule, input_digest: str, repairing: StoredPlan | None = None) -> Plan | None:
    """Return the last run's plan if it was made for this very input and, if `repairing` is given, repairs that."""
    if not (name := own_sheet(book, LAST_RUN)):
        return None
    sheet = book.sheets(name)
    stored_digest, pieces = _column(sheet, 1, 2)
    if stored_digest != input_digest or not isinstance(pieces, float) or not 0 < pieces < 1e6:
        return None
    return unpack_run(list(map(str, _column(sheet, 3, 2 + int(pieces)))), schedule, repairing)
