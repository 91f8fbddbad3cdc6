"""An instance reduced to the numbers that decide its plan, and a method's solution to it."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.model.cost import CHANGED, Term, objective
from acpp_xl.model.plan import Ending, Status
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.text import Text
from acpp_xl.optimize.compiler import Flags, Floats, Records

# The kinds of a task's legs. The last two stand for a crew that is away, and that one pairing must bring home.
OWN = 0  # a leg of the fleet
RIDE_ONLY = 1  # another fleet's leg, a ticket, or a road transfer at one of its times
UNDER_WAY = 2  # the frozen part of a crew's latest duty, as if it were one leg
CARRIED = 3  # a crew of the period before, at `destination` and rested at `ready`; it takes no time

LEG_FIELDS = [
    (name, np.int32)
    for name in (
        "kind",
        *("origin", "destination", "tail"),  # numbered; an unknown tail is -1
        *("departure", "arrival", "ready", "report", "local_report"),  # ready is arrival plus ground time
        *("day", "arrival_day"),  # local operating days
        "closing_day",  # the operating day of its departure on its destination's clock
        *("landings", "flight", "international"),
        *("last_departure", "last_landing", "changes"),  # its departure, its arrival and 0, unless it is under way
        *("base", "last_day", "may_end_open"),  # of a crew that is away
        "past",  # of a crew under way: its place in Task.pasts; of any crew away: in Task.begun
    )
]
TIME_FIELDS = ("departure", "arrival", "ready", "report", "last_departure", "last_landing")
DAY_FIELDS = ("day", "arrival_day", "closing_day", "last_day")


class Move(NamedTuple):
    """A step of a pairing: a leg of the task, flown so many days later where the schedule repeats."""

    leg: int
    days_later: int = 0
    deadhead: bool = False
    after_rest: bool = False


class Route(NamedTuple):
    """A pairing in a task's numbers."""

    base: int
    moves: tuple[Move, ...]

    @property
    def flown(self) -> list[int]:
        return [move.leg for move in self.moves if not move.deadhead]

    def renumbered(self, numbers: NDArray[np.int64]) -> Route:
        """Return the same pairing in another task, in which leg i of this one is numbers[i]."""
        return Route(self.base, tuple([Move(int(numbers[move.leg]), *move[1:]) for move in self.moves]))


class Past(NamedTuple):
    """What a regulation needs to know of the frozen part of a pairing."""

    offset: int  # its base's clock
    credit: int  # what split duty has added to the limit of its last duty
    # Whether it opens a duty and is flown; report, local report, departure and arrival; landings and flight time.
    legs: tuple[tuple[int, ...], ...]


class Begun(NamedTuple):
    """What pay, and the limits on a whole pairing, need to know of a crew that is away."""

    duties: int  # that are over
    away_since: int | None  # its first report, for max_time_away
    left_at: int = 0  # and for pay, which counts only this period. This and the rest are of a frozen part
    ridden: int = 0  # minutes, in its last duty
    earned: float = 0.0  # the credit of the duties before that
    credited: float = 0.0  # its own credit as it stands, which the task's scores leave out


class OpenEnds(NamedTuple):
    """Where pairings may be open. A day on a base's clock is (minute - day_starts[airport]) // DAY."""

    start_before: int | None  # the first departure of an open start; None where only carried crews may start open
    end_after: int | None  # the last departure of an open end
    first_day: int  # of the schedule
    first_day_starts: tuple[int, ...]  # by airport, at the schedule's start
    last_day_starts: tuple[int, ...]  # and at its end


@dataclass(frozen=True, eq=False)
class Task:
    """Legs as numbers, by departure, with days counted from the first. Equal days give equal tasks."""

    legs: Records
    needs_crew: Flags  # by leg; the others can at most be ridden
    fares: Floats  # by leg: the price of riding it
    airports: tuple[str, ...]
    night_costs: Floats  # by airport; infinite where no crew may rest
    rules: Rules
    period: int | None = None  # the days after which the legs repeat, where pairings may wrap around
    crews_taken: Mapping[tuple[str, int], int] = field(default_factory=dict)  # by base and day
    open_ends: OpenEnds | None = None
    old_routes: tuple[tuple[Route, ...], ...] | None = None  # in a repair: the ways to keep each old pairing
    most_crews: int | None = None  # in a same-day repair
    terms: tuple[Term, ...] = ()  # the objective; without it, that of the rules
    pasts: tuple[Past, ...] = ()  # under a regulation
    begun: tuple[Begun, ...] = ()
    last_start_day: int | None = None  # on which a pairing may leave its base
    wants_fresh: bool = True  # in a repair: a fresh plan is to be set against it
    has_all_times: bool = True  # worth trying, of its road transfers. Only then do its bounds hold for the instance
    seconds_spent: float = 0.0  # of its time limit, on finding those times

    def __post_init__(self) -> None:
        if not self.terms:
            object.__setattr__(self, "terms", objective(self.rules))

    @property
    def key(self) -> str:
        """A hash that is the same for tasks with the same solution."""
        facts = (
            *(self.airports, replace(self.rules, language="en"), self.period, sorted(self.crews_taken.items())),
            *(self.open_ends, self.old_routes, self.most_crews, self.terms, self.rules.law, self.pasts, self.begun),
            *(self.last_start_day, self.has_all_times),
        )
        arrays = (self.legs, self.needs_crew, self.fares, self.night_costs)
        return hashlib.sha256(b"".join(array.tobytes() for array in arrays) + repr(facts).encode()).hexdigest()

    @property
    def rideable(self) -> Flags:
        kinds = self.legs["kind"]
        flags: Flags = (kinds == RIDE_ONLY) | ((kinds == OWN) & self.rules.deadheads)
        return flags

    def with_rules(self, **values: object) -> Task:
        """Return the task with these rules changed."""
        return replace(self, rules=replace(self.rules, **values))  # type: ignore[arg-type]

    def without_old_plan(self) -> Task:
        """Return the task of planning afresh."""
        return replace(
            self, old_routes=None, most_crews=None, terms=tuple(term for term in self.terms if term != CHANGED)
        )

    def after(self, routes: Iterable[Route], shifts: Iterable[tuple[str, int]] = ()) -> Task:
        """Return what is left once these pairings are settled, which take a crew at each of these bases and days."""
        needs_crew, most_crews = self.needs_crew.copy(), self.most_crews
        for route in routes:
            needs_crew[route.flown] = False
            if most_crews is not None:
                most_crews -= int(self.legs["kind"][route.moves[0].leg] < UNDER_WAY)
        taken = Counter(self.crews_taken) + Counter(shifts)
        return replace(self, needs_crew=needs_crew, crews_taken=dict(taken), most_crews=most_crews)

    def part(self, needs_crew: Flags, first_day: int, last_day: int) -> tuple[Task, NDArray[np.int64]]:
        """Return the subproblem with these legs to crew and the rides of these days, and its legs' numbers here."""
        days = self.legs["day"]
        return self.only(needs_crew, ((days >= first_day) & (days <= last_day)) | bool(self.period))

    def only(self, needs_crew: Flags, may_ride: Flags) -> tuple[Task, NDArray[np.int64]]:
        """Return the subproblem with these legs to crew and these to ride, if rideable, and its legs' numbers here."""
        present = needs_crew | (self.rideable & may_ride)
        old_routes = self.old_routes
        if old_routes:
            old_routes = tuple(ways for ways in old_routes if needs_crew[ways[0].flown].all())
            present[[move.leg for ways in old_routes for route in ways for move in route.moves]] = True
            numbers = np.cumsum(present) - 1
            old_routes = tuple(tuple(route.renumbered(numbers) for route in ways) for ways in old_routes)
        kept = np.flatnonzero(present)
        part = replace(
            self, legs=self.legs.take(kept), needs_crew=needs_crew[kept], fares=self.fares[kept], old_routes=old_routes
        )
        return part, kept


@dataclass(frozen=True)
class Solution:
    """A method's plan for a task. Its bounds and score are by term key, and leave out the settled pairings."""

    routes: tuple[Route, ...]
    status: Status
    bounds: Mapping[str, float] = field(default_factory=dict)
    phase_seconds: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[Text, ...] = ()
    ended_by: Ending = "proof"
    fresh: Solution | None = None  # in a repair: the best plan found with no regard for the old one
    score: Mapping[str, float] = field(default_factory=dict)  # what the search claims for its routes, like `bounds`
