"""The grid of the Roster sheet: what its cells say, what was drawn there, and what the planner has changed since."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from acpp_xl.model.problems import Place, Problem
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.roster.stored_roster import StoredRoster
from acpp_xl.model.spelling import tidy
from acpp_xl.model.text import LANGUAGES, Text

PIN = "*"
GOES_ON = "→"  # work that began on an earlier day
BREACH = "!"  # starts a line that names a broken rule
TO, ON_FLEET = "›", "·"  # start the lines that describe a trip, which are never read
LEGAL = Text("No rule is broken.", "No se incumple ninguna regla.")
_NOT_CHECKED = Text(
    "Copied as it was, and not checked since. Press Check roster, or run acpp-xl check. At the last check:",
    "Copiado tal como estaba, y sin revisar desde entonces. Presione Revisar rol, o ejecute acpp-xl check. En la "
    "última revisión:",
)

_WORD = r"[^\s*,;(]"  # it ends where a planner may have added to the cell
_DESCRIPTION = re.compile(rf"\s*{TO}{_WORD}*(\s*{ON_FLEET}{_WORD}*)?")
_SEPARATOR = re.compile(r"[,;]| \+ ")
_WITH_RANK = re.compile(r"(.+?) ?\((.+)\)")


def _with_start_replaced(text: str, old: Text, new: Text) -> str:
    for language in LANGUAGES:
        if text.startswith(start := old.say(language)):
            return new.say(language) + text.removeprefix(start)
    return text


def as_copied(text: str) -> str:
    """Return a cell's text for a copy of the grid, which must not claim to be legal."""
    return _with_start_replaced(text, LEGAL, _NOT_CHECKED)


def as_drawn(text: str) -> str:
    """Return a cell's text as it was before the grid was copied."""
    return _with_start_replaced(text, _NOT_CHECKED, LEGAL)


class Mark(NamedTuple):
    """One entry of a cell."""

    code: str
    rank: str | None = None
    pinned: bool = False

    def __str__(self) -> str:
        # A day's column is narrow, and Excel breaks no line at a slash.
        return self.code.replace("/", "/\n", 1) + PIN * self.pinned + (f" ({self.rank})" if self.rank else "")


def description(airports: Sequence[str], fleets: Sequence[str]) -> list[str]:
    """Return a line with a trip's first airport, and one with its fleet if any is given. + stands for more."""
    return [
        sign + "".join(re.findall(_WORD, names[0])) + "+" * (len(names) > 1)
        for sign, names in ((TO, airports), (ON_FLEET, fleets))
        if airports and names
    ]


def marks_in(text: str, known: Container[str] = ()) -> list[Mark]:
    """The entries of a cell. A code among the `known` ones, in lower case, is taken whole, whatever signs it has."""
    marks = []
    for line in map(tidy, re.sub(r"/\s+", "/", _DESCRIPTION.sub("", text)).splitlines()):
        bare = line.removesuffix(PIN)
        if bare.casefold() in known or line.casefold() in known:
            marks.append(Mark(line) if line.casefold() in known else Mark(bare, None, True))
            continue
        for part in _SEPARATOR.split(line) if not line.startswith(BREACH) else ():
            code = part.replace(PIN, "").replace(GOES_ON, "").strip()
            ranked = _WITH_RANK.fullmatch(code)
            if code.strip("-–—."):
                marks.append(
                    Mark(ranked[1], ranked[2].upper(), PIN in part) if ranked else Mark(code, None, PIN in part)
                )
    return marks


class GridEntry(NamedTuple):
    """What makes an entry of the grid the same entry. `code` is in lower case."""

    name: str
    day: int
    code: str
    rank: str | None = None


@dataclass(frozen=True, slots=True)
class HandEntry:
    """A cell of a grid. A pairing of several days may be entered on any or all of them."""

    name: str
    day: int
    code: str
    rank: str | None = None  # without it the person's own or, where that has no free seat, one they stand in as
    pinned: bool = False
    place: Place | None = None

    @property
    def identity(self) -> GridEntry:
        return GridEntry(self.name, self.day, self.code.casefold(), self.rank)


class TypedCell(NamedTuple):
    """What a planner typed for one person and day on the Roster sheet."""

    name: str  # as on the Crew sheet, if it is there
    day: int
    text: str
    place: Place


@dataclass(frozen=True)
class TypedGrid:
    """`frame` is a digest of all else on the sheet, which shows whether the planner has added anything there."""

    sheet: str
    days: tuple[int, ...]
    cells: tuple[TypedCell, ...]
    frame: str
    other_month: Place | None = None  # a title or a weekday that does not fit the days as they were read


@dataclass(frozen=True)
class DrawnRoster:
    """What the Roster sheet held when it was drawn, which tells the planner's edits from the rest."""

    roster: StoredRoster | None = None  # as last built or published; the grid's codes name its pairings
    work: frozenset[GridEntry] = frozenset()  # the entries of that roster
    activities: frozenset[GridEntry] = frozenset()  # the entries that showed rows of Activities
    frame: str = ""  # as in TypedGrid
    checked: DrawnRoster | None = None  # as last checked, where that was after it was built or published
    renamed: Mapping[str, str] = field(default_factory=dict)  # today's name for each that has changed since; not stored

    @property
    def last_shown(self) -> DrawnRoster:
        return self.checked or self


@dataclass(frozen=True)
class RosterGrid:
    """A workbook's grid as it was understood for one period. A grid of another period has no entries."""

    typed: TypedGrid | None = None
    is_current: bool = False  # there is a grid, and it is of this period
    entries: tuple[HandEntry, ...] = ()  # of work; days off that were typed in the grid are among the activities
    pairings: StoredPlan | None = None  # that the entries name; None for the manual plan
    drawn: DrawnRoster = field(default_factory=DrawnRoster)
    days_away: frozenset[tuple[str, int]] = frozenset()  # the name and day of each cell such as SICK or OFF
    questions: tuple[Problem, ...] = ()  # about the planner's codes; a check waits for their answers

    @property
    def added(self) -> list[HandEntry]:
        """The entries that the planner has typed since the roster was built or published."""
        return [entry for entry in self.entries if entry.identity not in self.drawn.work]

    @property
    def removed(self) -> frozenset[GridEntry]:
        """The entries that the planner has deleted since then."""
        return self.drawn.work.difference(entry.identity for entry in self.entries) if self.is_current else frozenset()

    @property
    def typed_over(self) -> list[HandEntry]:
        """The deleted entries whose cells now say that the person is away."""
        return [HandEntry(*entry) for entry in sorted(self.removed, key=str) if entry[:2] in self.days_away]
