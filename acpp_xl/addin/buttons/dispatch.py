"""Run the function of a button, watch for Stop, and turn whatever goes wrong into something that a planner can read."""

from __future__ import annotations

import contextlib
import os
import pkgutil
import sys
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from acpp_xl import reports
from acpp_xl.addin.buttons.button_context import ESCAPE_SECONDS, ButtonContext
from acpp_xl.addin.buttons.mending import agrees_to_skip, show_column_questions, show_people_questions
from acpp_xl.addin.buttons.ribbon import BUTTONS
from acpp_xl.addin.failures import RefusedError, failure_message
from acpp_xl.addin.setup.locations import Computer
from acpp_xl.addin.workbook.unhiding import unhide
from acpp_xl.model.problems import InputError
from acpp_xl.model.text import Text, join
from acpp_xl.reading.assembly import RefusedInput
from acpp_xl.reading.roster.inferred_table import RefusedPeople
from acpp_xl.template.revealing import named_in

if TYPE_CHECKING:
    import xlwings as xw

_POLL_SECONDS = 0.05
_ESCAPE, _IS_DOWN = 0x1B, 0x8000

_PUT_BACK = Text(
    "An earlier run was cut off while it wrote. The sheets are now as they were before that run. Look them over, and "
    "press the button again.",
    "Una ejecución anterior se interrumpió mientras escribía. Las hojas quedaron como estaban antes de ella. "
    "Revíselas y presione otra vez el botón.",
)
_SET_ASIDE = Text(
    'In case you have worked on {sheet} since, what it held just now is kept on "{copy}".',
    'Por si trabajó después en {sheet}, lo que contenía hasta ahora quedó en "{copy}".',
)


def _escape_is_down_in_excel() -> bool:
    """On Windows a macro waits for Python, and Excel may hold a click on the ribbon back until it has ended."""
    if sys.platform != "win32":
        return False
    import ctypes

    user, kind = ctypes.windll.user32, ctypes.create_unicode_buffer(16)
    if not user.GetAsyncKeyState(_ESCAPE) & _IS_DOWN:
        return False
    user.GetClassNameW(user.GetForegroundWindow(), kind, len(kind))
    return kind.value == "XLMAIN"


@contextlib.contextmanager
def _stop_requests(stop: threading.Event) -> Iterator[None]:
    """Set `stop` if the planner asks for it meanwhile. Buttons.bas removes an older request before Python starts."""
    request, ended = Computer.here().stop_file, threading.Event()

    def watch() -> None:
        last_up = time.monotonic()
        while not os.path.exists(request):  # noqa: PTH110 - Path's can raise
            if not _escape_is_down_in_excel():
                last_up = time.monotonic()
            elif time.monotonic() - last_up >= ESCAPE_SECONDS:
                break
            if ended.wait(_POLL_SECONDS):
                return
        stop.set()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()
        with contextlib.suppress(OSError):
            request.unlink()


def _put_back_an_earlier_run(context: ButtonContext) -> bool:
    """Undo a redraw that was cut off, and say so. The planner should see those sheets before a button acts on them."""
    settled = context.writer.recover(context.language)
    if settled.undone:
        context.learn_language()
        context.tell(join("\n\n", [_PUT_BACK, *(_SET_ASIDE.format(sheet=s, copy=copy) for s, copy in settled.kept)]))
    return settled.undone


def _act(name: str, context: ButtonContext) -> None:
    try:
        with _stop_requests(context.stop):
            pkgutil.resolve_name(f"{__package__}.{BUTTONS[name].action}")(context)
    except InputError as error:
        context.show(reports.problems_sheet(error))
        named = named_in(error.problems)
        unhide(context.live, sheets=named.sheets, rules=named.rules)
        if isinstance(error, RefusedPeople):
            show_people_questions(context, error.schedule)
        if isinstance(error, RefusedInput):
            show_column_questions(context, error)
            if name in ("optimize", "repair", "build_roster") and agrees_to_skip(context, error):
                _act(name, context)


def run_button(name: str, book: xw.Book, argument: str = "", language: str = "en") -> None:
    """Run a button on a workbook. Bad input lands on the Problems sheet, and any other failure in a message box."""
    context = ButtonContext(book, argument, language)
    try:
        if not _put_back_an_earlier_run(context):
            _act(name, context)
    except RefusedError as refusal:
        context.tell(refusal.text, bad=True)
    except Exception as error:
        context.tell(failure_message(error, context.writer.outcome), bad=True)
    finally:
        context.status(None)
