"""Which hidden sheets and folded rules a problem points at, so that the planner finds them in view."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from acpp_xl.model.problems import Problem
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.text import Text
from acpp_xl.reading.sheets.registry import INPUT_SHEETS, RULES_SHEET
from acpp_xl.reports.layout.sheet import Link, SheetLayout
from acpp_xl.template.rules_page import rule_rows


class Named(NamedTuple):
    """The keys of the input sheets and of the pairing rules that some errors name."""

    sheets: set[str]
    rules: set[str]


def named_in(errors: Iterable[Problem]) -> Named:
    """Find what errors and questions name as their cause or their cure."""
    problems = list(errors)
    said = "\n".join(problem.text.en for problem in problems)

    def is_said(name: Text, ending: str = "") -> bool:
        return bool(re.search(rf"\b{re.escape(name.en)}{ending}\b", said))

    asked = {problem.code for problem in problems}
    return Named(
        {s.key for s in INPUT_SHEETS if is_said(s.name, " sheet") or f" on {s.name.en}" in said},
        {key for key, spec in RULES.items() if key in asked or is_said(spec.label)},
    )


def links_in(sheets: Iterable[SheetLayout]) -> list[Link]:
    """Return the links of the Problems and Columns sheets among these."""
    pointing = (sheet for sheet in sheets if sheet.key in ("problems", "columns"))
    return [cell for sheet in pointing for row in sheet.rows for cell in row if isinstance(cell, Link)]


def revealed(sheets: Sequence[SheetLayout], errors: Iterable[Problem] = ()) -> list[SheetLayout]:
    """Return a workbook's sheets with all in view that its problems link to, or that the errors name."""
    links, named = links_in(sheets), named_in(errors)

    def in_view(sheet: SheetLayout) -> SheetLayout:
        if not (sheet.hidden or sheet.folded):
            return sheet
        rows = {link.row for link in links if link.sheet == sheet.name}
        if sheet.key == RULES_SHEET.key:
            rows |= {row for key, row in rule_rows().items() if key in named.rules}
        is_hidden = sheet.hidden and not rows and sheet.key not in named.sheets
        return replace(sheet, hidden=is_hidden, folded=sheet.folded - rows)

    return list(map(in_view, sheets))
