"""Collect every fault of an input, so that the planner hears of them all at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.text import Text, join

Warnings = Iterator[tuple[Text, Place | None]]

IN_COLUMN_ROW = "column_row"  # the code of a question that a row of the Columns sheet shows

_MOST_ERRORS_A_COLUMN = 25
_MOST_ERRORS = 100
_MOST_WARNINGS_A_KIND = 10

_MORE_ERRORS = Text(
    "There {count:is|are} {count} more {count:problem|problems}. Mend these first and try again.",
    "Hay {count} {count:problema|problemas} más. Corrija primero estos y vuelva a intentarlo.",
)
_MORE_WARNINGS = Text(
    "There {count:is|are} {count} more {count:warning|warnings} like the last.",
    "Hay {count} {count:advertencia|advertencias} más como la anterior.",
)

_OFFER = Text(
    'To plan the other {good} {good:row|rows} without the bad ones, set the rule "Skip bad rows" to yes (on the Rules '
    "sheet, or with --set skip_bad_rows=yes).",
    'Para planear solo con {good} {good:fila correcta|filas correctas}, ponga la regla "Omitir filas con errores" en '
    "sí (en la hoja Reglas, o con --set skip_bad_rows=sí).",
)
_TOO_MANY = Text(
    "{bad} of {total} {total:row|rows} {bad:is|are} bad, which is too many to skip. Check that the columns were read "
    "as you meant.",
    "{bad} de {total} {total:fila|filas} {bad:tiene|tienen} errores: son demasiadas para omitirlas. Revise que las "
    "columnas se hayan leído como usted quería.",
)
_LEFT_OUT = Text("This row was left out. {fault}", "Esta fila se omitió. {fault}")


class Unreadable(ValueError):
    """A value or a file that cannot be read. Whoever catches it knows the place, unless it brings its own.

    A value that is slow to find may be a function, which is called only if the message is wanted.
    """

    def __init__(self, text: Text, place: Place | None = None, /, **values: object) -> None:
        self._text, self.place, self._values = text, place, values

    @cached_property
    def text(self) -> Text:
        values = {name: value() if callable(value) else value for name, value in self._values.items()}
        return self._text.format(**values) if values else self._text

    def __str__(self) -> str:
        return self.text.en


def capped_warnings(found: Iterable[tuple[Text, Place | None]], code: str | None = None) -> list[Problem]:
    """Return warnings of one kind, cut short where they would drown the others."""
    problems = [Problem(text, place, "warning", code) for text, place in found]
    more = len(problems) - _MOST_WARNINGS_A_KIND
    if more > 1:
        problems[_MOST_WARNINGS_A_KIND:] = [Problem(_MORE_WARNINGS.format(count=more), None, "warning", code)]
    return problems


class ProblemLog:
    """The faults of one input. Errors refuse it, as do questions and bad rows that are not skipped."""

    def __init__(self, repairing: bool = False) -> None:
        self.repairing = repairing  # legs may then be gone that the manual plan still names
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        self.questions: list[Problem] = []  # also among the errors
        self.skip_bad_rows = False
        self.bad_rows: list[Problem] = []  # also among the errors, unless they are skipped
        self._by_column: Counter[tuple[str, int | None] | None] = Counter()

    def error(self, text: Text, place: Place | None = None) -> None:
        """Note a fault that refuses the input."""
        self._add_error(Problem(text, place))

    def _is_shown(self, place: Place | None) -> bool:
        """Count an error, and tell whether its column has had so few that it is shown."""
        column = (place.sheet, place.column) if place else None
        self._by_column[column] += 1
        return self._by_column[column] <= _MOST_ERRORS_A_COLUMN

    def _add_error(self, problem: Problem) -> None:
        if self._is_shown(problem.place):
            self.errors.append(problem)

    def unreadable(self, fault: Unreadable, place: Place | None, as_bad_row: bool = False) -> None:
        """Note a value that cannot be read. Its message is worked out only if it will be shown."""
        if as_bad_row and place:
            self.bad_row(fault.text, place)
        elif self._is_shown(place := fault.place or place):
            self.errors.append(Problem(fault.text, place))

    def ask(self, text: Text, place: Place | None = None, answer_at: str | None = None) -> None:
        """Note what the input does not settle. `answer_at`, a rule's key or IN_COLUMN_ROW, becomes its code."""
        self.error(text, place)
        self.questions.append(Problem(text, place, code=answer_at))

    def bad_row(self, text: Text, place: Place) -> None:
        """Note a fault that leaving out one row of legs would cure."""
        self.bad_rows.append(Problem(text, place))
        if not self.skip_bad_rows:
            self._add_error(self.bad_rows[-1])

    def withdraw_bad_rows(self) -> None:
        """Forget the bad rows and their errors."""
        withdrawn = set(map(id, self.bad_rows))
        kept = [error for error in self.errors if id(error) not in withdrawn]
        self.errors, self.bad_rows, self._by_column = [], [], Counter()
        for error in kept:
            self._add_error(error)

    def first_faults(self) -> list[Problem]:
        """Return the first fault of each bad row, in the order of the rows."""
        first: dict[int | None, Problem] = {}
        for fault in sorted(self.bad_rows, key=lambda fault: (fault.place and fault.place.row) or 0):
            first.setdefault(fault.place.row if fault.place else None, fault)
        return list(first.values())

    def rows_to_skip(self, total: int) -> int:
        """Count the rows that `skip_bad_rows` would leave out, where they are few and nothing else is wrong, or 0."""
        bad, is_all = len(self.first_faults()), self._by_column.total() == len(self.bad_rows)
        return bad if is_all and not self.skip_bad_rows and bad * 3 <= total else 0

    def warn(self, text: Text, place: Place | None = None, code: str | None = None) -> None:
        self.warnings.append(Problem(text, place, "warning", code))

    def adopt(self, other: ProblemLog) -> None:
        """Add another log's errors and warnings."""
        self.errors += other.errors
        self.warnings += other.warnings
        self._by_column += other._by_column

    @contextmanager
    def at(self, place: Place | None, as_bad_row: bool = False) -> Iterator[None]:
        """Note what the block cannot read, and go on after it."""
        try:
            yield
        except Unreadable as fault:
            self.unreadable(fault, place, as_bad_row)

    def raise_errors(self, language: str) -> None:
        if self.errors:
            raise InputError(self.listed_errors(), language)

    def listed_errors(self) -> list[Problem]:
        """Return the errors by sheet, row and column, cut short where there are too many."""
        sheets = list(dict.fromkeys(error.place and error.place.sheet for error in self.errors))

        def position(error: Problem) -> tuple[int, int, int]:
            place = error.place
            return (sheets.index(place.sheet), place.row or 0, place.column or 0) if place else (-1, 0, 0)

        shown = sorted(self.errors, key=position)[:_MOST_ERRORS]
        if more := self._by_column.total() - len(shown):
            shown.append(Problem(_MORE_ERRORS.format(count=more)))
        return shown


def with_offer_to_skip(errors: list[Problem], log: ProblemLog, total: int) -> list[Problem]:
    """Return the errors, the last of them ending in the offer where it holds."""
    if bad := log.rows_to_skip(total):
        return [*errors[:-1], replace(errors[-1], text=join(" ", (errors[-1].text, _OFFER.format(good=total - bad))))]
    return errors


def left_out(log: ProblemLog, total: int, sheet: str) -> list[Problem]:
    """Return a warning for each skipped row. If most rows are bad, their faults become errors after all."""
    faults = log.first_faults() if log.skip_bad_rows and not log.questions else []
    if len(faults) * 2 > total:
        log.error(_TOO_MANY.format(bad=len(faults), total=total), Place(sheet))
        for fault in log.bad_rows:
            log.error(fault.text, fault.place)
    return [Problem(_LEFT_OUT.format(fault=fault.text), fault.place, "warning") for fault in faults]
