"""What is wrong with an input, and where."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from acpp_xl.model.text import Text


def column_letters(column: int) -> str:
    """Return a column's letters: A for 1, AA for 27."""
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


FAR_DATE = "far_date"  # the code of a warning that a date lies far from all the others


@dataclass(frozen=True, slots=True)
class Place:
    """A sheet (or a text file's name), a row of it, or a cell. Rows and columns count from 1."""

    sheet: str
    row: int | None = None
    column: int | None = None

    def label(self, language: str = "en") -> str:
        """Write the place as a planner reads it, like Legs!F14."""
        if self.row is None:
            return self.sheet
        if self.column is None:
            return f"{self.sheet}, {Text('row', 'fila').say(language)} {self.row}"
        return f"{self.sheet}!{column_letters(self.column)}{self.row}"

    def __str__(self) -> str:
        return self.label()


@dataclass(frozen=True, slots=True)
class Problem:
    """A message with its place. An error stops the work, a broken rule faults a manual plan, a warning neither."""

    text: Text
    place: Place | None = None
    severity: Literal["error", "broken_rule", "warning"] = "error"
    code: str | None = field(default=None, compare=False, repr=False)  # only where a program must find it again

    def say(self, language: str = "en") -> str:
        """Return the place and the message in a language."""
        message = self.text.say(language)
        return f"{self.place.label(language)}: {message}" if self.place else message

    def __str__(self) -> str:
        return self.say()


class InputError(ValueError):
    """Bad input. `problems` holds every fault that was found, each with its place and its cure."""

    def __init__(self, problems: Iterable[Problem], language: str = "en") -> None:
        self.problems = tuple(problems)
        self.language = language
        super().__init__(self.problems, language)

    def __str__(self) -> str:
        return "\n".join(problem.say(self.language) for problem in self.problems)
