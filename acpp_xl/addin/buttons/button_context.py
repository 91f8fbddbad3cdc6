"""One press of a ribbon button: the workbook that it is for, and the ways to tell the planner how it goes."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from acpp_xl.addin.workbook import macros
from acpp_xl.addin.workbook.drawing import RefusedError, draw, ensure_writable, held_still
from acpp_xl.addin.workbook.live import LiveBook
from acpp_xl.addin.workbook.own_sheets import own_sheet
from acpp_xl.model.plan import Progress
from acpp_xl.model.problems import InputError
from acpp_xl.model.rules import RuleBook
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading import RULES_SHEET, read_rules_only
from acpp_xl.reports.layout.sheet import SheetLayout

if TYPE_CHECKING:
    import xlwings as xw

TITLE = "Crew Pairing"  # Buttons.bas knows a run in progress by this start of the status bar

_NOT_OURS = Text(
    "{name} has no Rules sheet. Switch to your pairing workbook, or use New workbook or Import schedule.",
    "{name} no tiene hoja Reglas. Pase a su libro de particiones, o use New workbook o Import schedule.",
)
_READING = Text("reading the workbook", "leyendo el libro")
_SOLVING = Text("solving {name} ({done} of {total} done)", "resolviendo {name} ({done} de {total} listas)")
WRITING = Text("writing the sheets", "escribiendo las hojas")
_REFRESH_SECONDS = 0.25


class Press:
    """`language` starts as Excel's own, and becomes the workbook's once that is read."""

    def __init__(self, book: xw.Book, argument: str, language: str) -> None:
        self.book = book
        self.app = book.app  # Excel closes an untouched Book1 when another workbook opens
        self.argument = argument
        self.language = language
        self._next_refresh = 0.0

    @cached_property
    def live(self) -> LiveBook:
        return LiveBook(self.book, macros.uses_1904(self.book))

    def rules(self) -> RuleBook | None:
        """None in a workbook that is not for pairings."""
        if not self.live.sheet_for(RULES_SHEET):
            return None
        rules = read_rules_only(self.live.grids)
        self.language = rules.general.language
        return rules

    def learn_language(self) -> None:
        with contextlib.suppress(InputError):
            self.rules()

    def schedule(self, writing: Sequence[str] = ()) -> Schedule:
        """`writing` has the keys of the sheets to come, so that a protected one is refused before a long solve."""
        if not self.live.sheet_for(RULES_SHEET):
            raise RefusedError(_NOT_OURS.format(name=self.book.name))
        self.learn_language()
        if writing:
            ensure_writable(self.book, [own_sheet(self.book, key) for key in writing])
        self.status(_READING)
        return self.live.schedule()

    def status(self, text: Text) -> None:
        self.app.status_bar = f"{TITLE}: {text.say(self.language)}..."

    def progress(self, progress: Progress) -> None:
        if time.monotonic() >= self._next_refresh:
            self.status(_SOLVING.format(name=progress.name, done=progress.done, total=progress.total))
            self._next_refresh = time.monotonic() + _REFRESH_SECONDS

    def tell(self, text: Text, *, bad: bool = False) -> None:
        self.app.alert(text.say(self.language), TITLE, mode="critical" if bad else "info")

    def agrees(self, question: Text) -> bool:
        return bool(self.app.alert(question.say(self.language), TITLE, buttons="yes_no") == "yes")

    def show(self, layout: SheetLayout) -> None:
        """Write one result sheet, and end on it."""
        self.status(WRITING)
        with held_still(self.book):
            names = draw(self.book, [layout], self.live.date1904)
        macros.show(self.book, names[layout.key])
