"""Tell when the input has changed: by plain formulas, which need no add-in, and by a digest of what was read."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import fields
from operator import attrgetter
from typing import Any

from acpp_xl.addin.workbook.live import LiveSheet
from acpp_xl.addin.workbook.ranges import LAST_ROW
from acpp_xl.model.legs import Entry
from acpp_xl.model.problems import column_letters
from acpp_xl.model.rules.pairing_rules import CREDIT_RULES, RULES, Rules
from acpp_xl.model.schedule import Schedule
from acpp_xl.reading.sheets.registry import RULES_SHEET, watched_rows
from acpp_xl.reports.layout.sheet import quoted

_MOST_CHARACTERS = 120


def weighted_sum(cells: str, values: Sequence[Any]) -> str:
    """Make a formula that sums a column's numbers and character codes, each with an irregular weight from 1 to 3."""
    # One more than the longest text, so that a longer one shows.
    width = min(max((len(value) for value in values if isinstance(value, str)), default=0) + 1, _MOST_CHARACTERS)
    places = "{" + ",".join(str(place) for place in range(1, width + 1)) + "}"
    numbers = f"SUMPRODUCT({cells},2+SIN(ROW({cells})*0.71))"
    codes = f'UNICODE(MID({cells}&REPT("~",{width}),{places},1))'
    texts = f"SUMPRODUCT((1-ISNUMBER({cells}))*{codes}*(2+SIN(ROW({cells})*({places}+0.37))))"
    # An error in a column that the reader passes over would otherwise mean stale for good.
    return f"=IFERROR({numbers}+{texts},0)"


def checksums(sheet: LiveSheet) -> Iterator[str]:
    """Yield a formula for each column of input, then counts that show a new row or column."""
    if sheet.table is None:
        return
    prefix, header = quoted(sheet.name), sheet.table[0]
    whole = []
    for area in sheet.inputs:
        for column in range(area.left, area.right + 1):
            letters = column_letters(column)
            values = [row[column - 1] for row in sheet.cells[area.top - 1 : area.bottom]]
            yield weighted_sum(f"{prefix}!${letters}${area.top}:${letters}${area.bottom}", values)
            if (area.top, area.bottom) == (max(1, header), len(sheet.cells)):
                whole.append(f"=COUNTA({prefix}!${letters}${area.top}:${letters}${LAST_ROW})")
    # A formula of ours is likely to be typed under the rules' values, and on macOS it reads these checksums.
    yield from whole[:1] if sheet.plays(RULES_SHEET) else whole
    if header and not any(row == header for row, _ in sheet.ours):
        yield f"=COUNTA({prefix}!${header}:${header})"


def comparison(now: str, then: str) -> str:
    """Make a formula that is TRUE while two ranges of checksums agree."""
    # Computers may differ in a sine's last digit. A minute is 0.0007.
    return f"=IFERROR(SUMPRODUCT(--(ABS({now}-{then})>0.00001+ABS({then})/1E+13))=0,FALSE)"


# Workbooks store the digest, so what release 2 did not have counts only where it is set.
_ENTRY_FIELDS = [field.name for field in fields(Entry)]
_release_2_cells = attrgetter(*_ENTRY_FIELDS[: _ENTRY_FIELDS.index("extras")])
_later_cells = attrgetter(*_ENTRY_FIELDS[_ENTRY_FIELDS.index("extras") + 1 :])
# The digest covers a preset's source too. These are today's words, and those of release 2.
_RELEASE_2_WORDING = {
    "en vuelo, servicio partido, reserva": "en vuelo, servicio partido, imaginaria",
    "article 1(5), pilots. It has no rest away for": (
        "pilots, as a study guide to RAC 121, Appendix 18 gives it: these figures are second-hand. It has none for"
    ),
    "artículo 1(5), pilotos. No fija descanso fuera tras": (
        "pilotos, según una guía de estudio del RAC 121, apéndice 18: son cifras de segunda mano. No tiene valores para"
    ),
}


def _cells(entry: Entry) -> object:
    later = _later_cells(entry)
    return _release_2_cells(entry) + (later if any(cell is not None for cell in later) else ())


def _rules_text(rules: Rules) -> str:
    # The rules of credit are copies of roster rules, which count with their sheet.
    changed = [f.name for f in fields(rules) if getattr(rules, f.name) != f.default and f.name not in CREDIT_RULES]
    keys = dict.fromkeys([*(key for key, spec in RULES.items() if not spec.since), *changed])
    text = f"Rules({', '.join(f'{key}={getattr(rules, key)!r}' for key in keys)})"
    for today, released in _RELEASE_2_WORDING.items():
        text = text.replace(today, released)
    return text.encode("ascii", "backslashreplace").decode()


def input_digest(schedule: Schedule) -> str:
    """Hash all that a plan depends on, which leaves out the planner's own columns."""
    rules = ", ".join(_rules_text(schedule.rules.for_fleet(fleet)) for fleet in (None, *schedule.fleets))
    content = f"({list(map(_cells, schedule.entries))!a}, [{rules}], {watched_rows(schedule)!a})"
    return hashlib.sha256(content.encode()).hexdigest()
