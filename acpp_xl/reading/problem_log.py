"""Collect every fault of an input, so that the planner hears of them all at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.text import Text

_MOST_ERRORS_A_COLUMN = 25
_MOST_ERRORS = 100
_MOST_WARNINGS_A_KIND = 10

_MORE_ERRORS = Text(
    "There are {count} more problems. Mend these first and try again.",
    "Hay {count} problemas más. Corrija primero estos y vuelva a intentarlo.",
)
_MORE_WARNINGS = Text("There are {count} more warnings like the last.", "Hay {count} avisos más como el anterior.")


class Unreadable(ValueError):
    """A value or a file that cannot be read. Whoever catches it knows the place, unless it brings its own."""

    def __init__(self, text: Text, place: Place | None = None, /, **values: object) -> None:
        self.text = text.format(**values) if values else text
        self.place = place
        super().__init__(self.text.en)


def capped_warnings(found: Iterable[tuple[Text, Place | None]]) -> list[Problem]:
    """Warnings of one kind, cut short where they would drown the others."""
    problems = [Problem(text, place, "warning") for text, place in found]
    more = len(problems) - _MOST_WARNINGS_A_KIND
    if more > 1:
        problems[_MOST_WARNINGS_A_KIND:] = [Problem(_MORE_WARNINGS.format(count=more), None, "warning")]
    return problems


class ProblemLog:
    def __init__(self) -> None:
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        self._by_column: Counter[tuple[str, int | None] | None] = Counter()

    def error(self, text: Text, place: Place | None = None) -> None:
        column = (place.sheet, place.column) if place else None
        self._by_column[column] += 1
        if self._by_column[column] <= _MOST_ERRORS_A_COLUMN:
            self.errors.append(Problem(text, place))

    def warn(self, text: Text, place: Place | None = None) -> None:
        self.warnings.append(Problem(text, place, "warning"))

    def adopt(self, other: ProblemLog) -> None:
        self.errors += other.errors
        self.warnings += other.warnings
        self._by_column += other._by_column

    @contextmanager
    def at(self, place: Place | None) -> Iterator[None]:
        """Note what the block cannot read, and go on after it."""
        try:
            yield
        except Unreadable as fault:
            self.error(fault.text, fault.place or place)

    def raise_errors(self, language: str) -> None:
        if not self.errors:
            return
        sheets = list(dict.fromkeys(error.place and error.place.sheet for error in self.errors))

        def position(error: Problem) -> tuple[int, int, int]:
            place = error.place
            return (sheets.index(place.sheet), place.row or 0, place.column or 0) if place else (-1, 0, 0)

        shown = sorted(self.errors, key=position)[:_MOST_ERRORS]
        if more := self._by_column.total() - len(shown):
            shown.append(Problem(_MORE_ERRORS.format(count=more)))
        raise InputError(shown, language)
