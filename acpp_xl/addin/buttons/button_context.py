"""What a button's function works with: the workbook, and the ways to talk to the planner."""

from __future__ import annotations

import contextlib
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from acpp_xl.addin import xlwings_patches
from acpp_xl.addin.buttons.ribbon import TITLE
from acpp_xl.addin.failures import RefusedError, in_a_message, log_failure
from acpp_xl.addin.setup.onedrive import local_path
from acpp_xl.addin.workbook import last_run, macros
from acpp_xl.addin.workbook.checksum import input_digest
from acpp_xl.addin.workbook.drawing import SheetWriter, scratch_folder
from acpp_xl.addin.workbook.live import LiveBook
from acpp_xl.addin.workbook.own_sheets import ensure_writable, own_sheet
from acpp_xl.addin.workbook.unhiding import unhide
from acpp_xl.model.clock import Calendar
from acpp_xl.model.plan import Plan, Progress
from acpp_xl.model.problems import InputError
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text, join
from acpp_xl.reading.assembly import read_rules_only
from acpp_xl.reading.rules.regulation_changes import REGULATION_SHEET
from acpp_xl.reading.sheets.input_sheet import InputSheet, written_rows
from acpp_xl.reading.sheets.registry import RULES_SHEET
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.template.inputs import regulation_page
from acpp_xl.template.revealing import links_in
from acpp_xl.template.workbooks import Workbook
from acpp_xl.xlsx import write_sheets

if TYPE_CHECKING:
    import xlwings as xw

_NOT_OURS = Text(
    "{name} has no Rules sheet. Switch to your pairing workbook, or use New workbook or Import schedule.",
    "{name} no tiene hoja Reglas. Pase a su libro de particiones, o use Libro nuevo o Importar itinerario.",
)
_NO_FRESH_RUN = Text(
    "There are no results for the input as it is now. Press Optimize pairings first.",
    "No hay resultados para los datos actuales. Presione primero Optimizar particiones.",
)
_NO_FRESH_REPAIR = Text(
    "There are no results for the input as it is now. Press Repair plan first.",
    "No hay resultados para los datos actuales. Presione primero Reparar plan.",
)
_READING = Text("reading the workbook", "leyendo el libro")
_SOLVING = Text("solving {name} ({done} of {total} done)", "resolviendo {name} (van {done} de {total})")
_BEST_SO_FAR = Text(
    "{doing}. Best so far: {figures}. Stop keeps it", "{doing}. Mejor plan: {figures}. Si presiona Detener, se conserva"
)
_UNCOVERED = Text("uncovered {value}", "sin cubrir {value}")
_CREWS = Text("crews {value}", "tripulaciones {value}")
_COST = Text("cost {value:.0f}", "costo {value:.0f}")
_GAP = Text("gap {value:.1%}", "brecha {value:.1%}")
_HOLD_ESCAPE = Text(
    "{doing}. To stop, hold Esc for {seconds} seconds",
    "{doing}. Para detener, mantenga presionada Esc {seconds} segundos",
)
ESCAPE_SECONDS = 2  # a tap, as when closing a menu, must not end a run
WRITING = Text("writing the sheets", "escribiendo las hojas")
_REFRESH_SECONDS = 0.25


def _progress_text(progress: Progress) -> Text:
    doing = _SOLVING.format(name=progress.name, done=progress.done, total=progress.total)
    best = {_UNCOVERED: progress.uncovered or None, _CREWS: progress.crews, _COST: progress.cost, _GAP: progress.gap}
    figures = [text.format(value=value) for text, value in best.items() if value is not None]
    return _BEST_SO_FAR.format(doing=doing, figures=join(", ", figures)) if figures else doing


class ButtonContext:
    """One click of a button. `language` starts as Excel's own, and becomes the workbook's once that is read."""

    def __init__(self, book: xw.Book, argument: str, language: str) -> None:
        self.book = book
        self.app = book.app  # Excel closes an untouched Book1 when another workbook opens
        self.writer = SheetWriter(book)
        self.argument = argument
        self.language = language
        self.stop = threading.Event()  # for a solver: set when the planner clicks Stop
        self._next_refresh = 0.0

    @cached_property
    def live(self) -> LiveBook:
        """The reader of the workbook's sheets, which fetches each only once."""
        return LiveBook(self.book, macros.uses_1904(self.book))

    def rules(self) -> RuleBook | None:
        """Read the Rules sheet and adopt its language. Return None if the workbook has no such sheet."""
        if not self.live.sheet_for(RULES_SHEET):
            return None
        rules = read_rules_only(self.live.grids)
        self.language = rules.general.language
        return rules

    def learn_language(self) -> None:
        """Adopt the workbook's language, if its rules can be read."""
        with contextlib.suppress(InputError):
            self.rules()

    def schedule(self, writing: Sequence[str] = (), *, repairing: bool = False) -> Schedule:
        """Read the workbook's input, and all that it remembers.

        `writing` has the keys of the sheets that the button will write, so that a protected one is refused before a
        long solve.
        """
        if not self.live.sheet_for(RULES_SHEET):
            raise RefusedError(_NOT_OURS.format(name=self.book.name))
        self.learn_language()
        if writing:
            ensure_writable(self.book, [own_sheet(self.book, key) for key in writing])
            self.add_regulation_sheet()
        self.status(_READING)
        return self.live.with_memory(self.live.schedule(repairing))

    def add_regulation_sheet(self) -> None:
        """Give a workbook that names a regulation the sheet of its rules, if it has none."""
        with contextlib.suppress(InputError):  # reading the schedule reports it
            if self.live.sheet_for(REGULATION_SHEET) or not (rules := self.rules()):
                return
            content = written_rows(REGULATION_SHEET, Schedule(entries=(), calendar=Calendar.DATED, rules=rules))
            # Changes that are typed on the Rules sheet stay there alone.
            if content.rows and not rules.changes:
                page = regulation_page(content, self.language)
                self.writer.redraw([page], over={page.key: None})
                del self.live

    def current_plan(self) -> Plan:
        """Return the plan of the last run, or refuse if there is none for the input as it is now."""
        try:
            schedule = self.schedule(repairing=True)  # the last run may have been a repair
        except InputError:
            raise RefusedError(_NO_FRESH_RUN) from None
        if plan := last_run.recall(self.book, schedule, input_digest(schedule)):
            return plan
        raise RefusedError(_NO_FRESH_REPAIR if schedule.published else _NO_FRESH_RUN)

    def chosen_file(self) -> Path:
        """Return the file that the planner picked in the button's dialog."""
        with in_a_message():
            return local_path(self.argument)

    def status(self, text: Text | None) -> None:
        """Say in the status bar what is going on, or give it back to Excel. No failure of this ends a run."""
        try:
            with xlwings_patches.unless_busy() if text else contextlib.nullcontext():
                self.app.status_bar = f"{TITLE}: {text.say(self.language)}..." if text else False
        except Exception:
            if text:  # the last call must not write over the log of a run's own failure
                log_failure()

    def search_status(self, text: Text) -> None:
        """Say how a search is going and, on Windows, how the keyboard stops it."""
        self.status(_HOLD_ESCAPE.format(doing=text, seconds=ESCAPE_SECONDS) if sys.platform == "win32" else text)

    def progress(self, progress: Progress) -> None:
        """Show how a search is going, and its best plan so far. This is the callback to give a solver."""
        if time.monotonic() >= self._next_refresh:
            self.search_status(_progress_text(progress))
            self._next_refresh = time.monotonic() + _REFRESH_SECONDS

    def tell(self, text: Text, *, bad: bool = False) -> None:
        """Show a message box."""
        self.app.alert(text.say(self.language), TITLE, mode="critical" if bad else "info")

    def confirm(self, question: Text) -> bool:
        """Ask a yes-or-no question, and return whether the answer is yes."""
        return bool(self.app.alert(question.say(self.language), TITLE, buttons="yes_no") == "yes")

    def ask(self, question: Text, offered: str) -> str | None:
        """Ask for a text, and return None if the planner cancels. A macro takes no question above 255 characters."""
        return macros.ask(self.book, question.say(self.language), TITLE, offered)

    def show(self, layout: SheetLayout, ending_on: str | None = None) -> None:
        """Write one sheet of ours into the workbook, and activate it, or the sheet with the key `ending_on`."""
        self.status(WRITING)
        self.writer.redraw([layout])
        if links := links_in([layout]):
            unhide(self.live, links)
        self.activate(ending_on or layout.key)

    def activate(self, key: str) -> None:
        """Activate our sheet of this key, if there is one."""
        if name := own_sheet(self.book, key):
            macros.show(self.book, name)

    def may_replace(self, role: InputSheet, question: Text) -> bool:
        """Ask the question, with {name} for the sheet's name, if an input sheet holds anything."""
        if (old := self.live.sheet_for(role)) is None:
            return True
        ensure_writable(self.book, [old.name])
        return not old.holds_more_than_a_header or self.confirm(question.format(name=old.name))

    def placed(self, role: InputSheet, layout: SheetLayout) -> tuple[SheetLayout, dict[str, str | None]]:
        """Return an input sheet's layout under the name that the workbook has for it, and the writer's `over`."""
        old = self.live.sheet_for(role)
        return replace(layout, name=old.name if old else layout.name), {layout.key: old.name if old else None}

    def replace_input(self, role: InputSheet, layout: SheetLayout) -> None:
        """Write an input sheet and activate it."""
        layout, over = self.placed(role, layout)
        self.writer.redraw([layout], over)
        macros.show(self.book, layout.name)

    def open_unsaved(self, name: Text, workbook: Workbook) -> None:
        """Open sheets as a new workbook that has not been saved anywhere."""
        with scratch_folder() as folder:
            path = folder / f"{name.say(self.language)}.xlsx"
            macros.open_copy(self.book, write_sheets(workbook.sheets, path, self.language, opens_on=workbook.opens_on))
