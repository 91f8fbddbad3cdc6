"""What the formulas of one workbook share during one of Excel's recalculations: one reading, and one deadline."""

from __future__ import annotations

import time
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from acpp_xl.addin.formulas.background import Background
from acpp_xl.addin.formulas.hand_check import HandCheck
from acpp_xl.addin.workbook import last_run
from acpp_xl.addin.workbook.answers import Answers, Signal
from acpp_xl.addin.workbook.checksum import input_digest
from acpp_xl.addin.workbook.live import LiveBook, TooLargeError
from acpp_xl.model.problems import InputError
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.assembly import apply_settings
from acpp_xl.reading.plans.finding import remembered_plan

if TYPE_CHECKING:
    import xlwings as xw

PATIENCE_SECONDS = 3.0  # for all formulas together
MOST_ROWS = 10_000
_PAUSE_SECONDS = 0.3  # Excel calls its formulas back to back, and nobody edits a cell this fast

_SOLVING = Text(
    "Still solving. Press F9 in a moment, or press Optimize pairings.",
    "Aún se está resolviendo. Presione F9 en un momento, o presione Optimizar particiones.",
)
_TOO_SLOW = Text(
    "Too long to solve in a cell. Press Optimize pairings.",
    "El cálculo tarda demasiado para una fórmula. Presione Optimizar particiones.",
)


class NoAnswerError(Exception):
    """A formula gives `signal`, and =ACPP_STATUS() gives the reason if there is one."""

    def __init__(self, signal: Signal, reason: str | None = None) -> None:
        super().__init__(signal, reason)
        self.signal = signal
        self.reason = reason


def no_answer(error: InputError) -> NoAnswerError:
    """Turn bad input into #VALUE!, with its first problem as the reason."""
    more = f" (+{len(error.problems) - 1})" if len(error.problems) > 1 else ""
    return NoAnswerError(Signal.BAD_VALUE, error.problems[0].say(error.language) + more)


class Recalculation:
    """One workbook during one recalculation. A formula's function gets it as its first argument."""

    def __init__(self, book: xw.Book, background: Background) -> None:
        self.book = book
        self._background = background
        self._deadline = time.monotonic() + PATIENCE_SECONDS
        self._answers: dict[str, Answers | None] = {}
        self.date1904 = bool(book.api.Date1904)  # only Windows runs this code
        self.callers: set[str] = set()
        self.read_too_early = False

    @cached_property
    def _reading(self) -> Schedule | NoAnswerError:
        live = LiveBook(self.book, self.date1904, MOST_ROWS)
        try:
            reading: Schedule | NoAnswerError = live.schedule()
        except InputError as error:
            reading = no_answer(error)
        except TooLargeError:
            return NoAnswerError(Signal.ASK_LAST_RUN)
        # Excel calls a formula again after it has read a cell too early.
        self.read_too_early = any(sheet.awaits_calculation() for sheet in live.loaded)
        return NoAnswerError(Signal.NOT_AVAILABLE) if self.read_too_early else reading

    @property
    def schedule(self) -> Schedule:
        """The workbook's input. Raises NoAnswerError if it cannot be read."""
        if isinstance(self._reading, NoAnswerError):
            raise self._reading.with_traceback(None)
        return self._reading

    def with_memory(self) -> Schedule:
        """Return the schedule with all that the workbook remembers. Raises TooLargeError."""
        return LiveBook(self.book, self.date1904, MOST_ROWS).with_memory(self.schedule)

    @cached_property
    def hand_check(self) -> HandCheck:
        """The checker that all =ACPP_CHECK() cells share."""
        return HandCheck(self.schedule)

    def _find(self, schedule: Schedule, old: StoredPlan | None = None) -> Answers | None:
        digest = input_digest(schedule)
        if plan := last_run.recall(self.book, schedule, digest, old):
            return Answers(plan)
        answers = self._background.answers(schedule, digest, self._deadline, old)
        if answers and answers.plan.interrupted:
            raise NoAnswerError(Signal.NOT_AVAILABLE, _TOO_SLOW.say(schedule.language))
        return answers

    def answers(self, settings: Mapping[str, object]) -> Answers:
        """Answer under these what-if settings: from an up-to-date run, to agree with Summary, or else by solving."""
        key = repr(settings)
        if key not in self._answers:
            self._answers[key] = self._find(apply_settings(self.schedule, settings) if settings else self.schedule)
        return self._ready(self._answers[key])

    @cached_property
    def _repair(self) -> Answers | NoAnswerError | None:
        try:
            old = remembered_plan(self.schedule if self.schedule.published else self.with_memory())
        except TooLargeError:
            return NoAnswerError(Signal.ASK_LAST_RUN)
        return self._find(self.schedule, old.plan) if old else NoAnswerError(Signal.NOT_AVAILABLE)

    def repair_answers(self) -> Answers:
        """Answer for the plan that Repair plan would make now."""
        if isinstance(self._repair, NoAnswerError):
            raise self._repair.with_traceback(None)
        return self._ready(self._repair)

    def _ready(self, answers: Answers | None) -> Answers:
        if answers:
            return answers
        raise NoAnswerError(Signal.NOT_AVAILABLE, _SOLVING.say(self.schedule.language))


class Recalculations:
    """Finds the recalculation that a call belongs to.

    Excel does not say when one starts. Our formulas are volatile, so a pause or a cell's second call means a new one.
    """

    def __init__(self) -> None:
        self._background = Background()
        self._current: dict[str, Recalculation] = {}
        self._last_call = 0.0

    def of(self, cell: xw.Range, caller: str) -> Recalculation:
        """Return the recalculation of a calling cell, whose address `caller` has the form [book]sheet!cell."""
        name = caller.partition("[")[2].rpartition("]")[0]
        current = self._current.get(name)
        if time.monotonic() - self._last_call > _PAUSE_SECONDS or (current and caller in current.callers):
            self._current.clear()
            self._background.drop_queue()
        if name not in self._current or self._current[name].read_too_early:
            self._current[name] = Recalculation(cell.sheet.book, self._background)
        self._current[name].callers.add(caller)
        return self._current[name]

    def call_ended(self) -> None:
        """Note the time, from which the pause before the next call is measured."""
        self._last_call = time.monotonic()
