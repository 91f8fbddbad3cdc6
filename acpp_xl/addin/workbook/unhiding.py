"""Bring into view the input sheets and rules of an open workbook that a planner must see."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from acpp_xl.addin.workbook import macros
from acpp_xl.addin.workbook.live import LiveBook
from acpp_xl.reading.rules.rules_sheet import rows_of_rules
from acpp_xl.reading.sheets.registry import RULES_SHEET, sheet_named
from acpp_xl.reports.layout.sheet import Link


def unhide(
    live: LiveBook, links: Iterable[Link] = (), sheets: Collection[str] = (), rules: Collection[str] = ()
) -> None:
    """Show the sheets and the rules that the links lead to, and those with these keys.

    Rows of other sheets stay as they are, since only the planner's own filter hides those.
    """
    targets = {(link.sheet, link.row) for link in links}
    for sheet, grid in zip(live.sheets, live.grids, strict=True):
        role, rows = sheet_named(sheet.name), {row for name, row in targets if name == sheet.name}
        if role is RULES_SHEET:
            if rows := rows | {row for key, row in rows_of_rules(grid) if key in rules}:
                macros.unhide(live.book, sheet.name, rows)
        elif grid.hidden and (rows or (role and role.key in sheets and sheet is live.sheet_for(role))):
            macros.unhide(live.book, sheet.name)
