"""The two ways in which a button fails: a refusal that the planner can mend, and a fault of ours, which is logged."""

from __future__ import annotations

import contextlib
import traceback
from collections.abc import Iterator, Sequence
from enum import Enum
from pathlib import Path

from acpp_xl.addin.setup.locations import Computer
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.text import Text, join

OUTDATED_ADDIN = Text(
    "The add-in is from another version of acpp-xl. Close Excel and run this in a terminal: acpp-xl install",
    "El complemento es de otra versión de acpp-xl. Cierre Excel y ejecute en una terminal: acpp-xl install",
)
_FAILED = Text(
    "That did not finish: {error}\n\n{outcome} The details are in {log}. "
    "To check the installation, run: acpp-xl doctor",
    "No se pudo terminar: {error}\n\n{outcome} Los detalles están en {log}. "
    "Para revisar la instalación, ejecute: acpp-xl doctor",
)
_MORE = Text("And {count} more.", "Y {count} más.")
_MOST_IN_A_MESSAGE = 6


class Outcome(Enum):
    """What a press has left the workbook as, in the words for a failure."""

    UNCHANGED = Text("Your workbook is as it was.", "Su libro quedó como estaba.")
    WRITTEN = Text(
        "The sheets that it had written by then are whole, and nothing of yours is lost.",
        "Las hojas que alcanzó a escribir están completas, y no se perdió nada suyo.",
    )
    IN_DOUBT = Text(
        "Nothing of yours is lost. If a sheet is half written or empty, press a Crew Pairing button in this workbook "
        "before you edit it: that puts it back.",
        "No se perdió nada suyo. Si una hoja quedó a medias o vacía, presione un botón de Crew Pairing en este libro "
        "antes de editarla: así se restaura.",
    )


class RefusedError(Exception):
    """A button will not go on, for a reason that the planner can mend. Its text is shown in a message box."""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


def problems_message(problems: Sequence[Problem]) -> Text:
    """List as many problems as fit in a message box, and count the rest."""
    paragraphs = [Text(problem.say("en"), problem.say("es")) for problem in problems[:_MOST_IN_A_MESSAGE]]
    if rest := len(problems) - len(paragraphs):
        paragraphs.append(_MORE.format(count=rest))
    return join("\n\n", paragraphs)


def log_failure() -> Path:
    """Write the traceback of the exception that is being handled over the log, and return the log's path."""
    log = Computer.here().log
    with contextlib.suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_text(traceback.format_exc(), encoding="utf-8")
    return log


def failure_message(error: Exception, outcome: Outcome = Outcome.IN_DOUBT) -> Text:
    """Log the exception that is being handled, and return what to tell the planner in place of its traceback."""
    return _FAILED.format(error=f"{type(error).__name__}: {error}"[:300], outcome=outcome.value, log=log_failure())


@contextlib.contextmanager
def in_a_message() -> Iterator[None]:
    """Show the block's bad input in a message box, since it is not about the cells of the active workbook."""
    try:
        yield
    except InputError as error:
        raise RefusedError(problems_message(error.problems)) from None
