"""The roster of one base while it is searched for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from acpp_xl.model.roster.work import Work
from acpp_xl.optimize.compiler import Flags, Floats, Ints, Records
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.rostering.assignment import arrays
from acpp_xl.rostering.assignment.annealing_kernel import anneal
from acpp_xl.rostering.assignment.arrays import (
    CHANGES,
    EXCESS,
    FIXED_LEAD_IN,
    NO_LEAD_IN,
    NOBODY,
    OPEN,
    TERMS,
    Scratch,
    Seats,
    State,
)
from acpp_xl.rostering.assignment.crew_tables import CrewTables, WorkArrays
from acpp_xl.rostering.assignment.line_kernel import allow_for_fixed_duties
from acpp_xl.rostering.assignment.move_kernels import FILL, FIND_CAUSES, LOAD, SHED, dispatch_operation, keep_if_best
from acpp_xl.rostering.assignment.run_tables import duty_table
from acpp_xl.rostering.parameters import PARAMETERS

_MOST_STEPS = 40  # of one move
_NONE = np.empty(0, np.int32)
_LENIENT = np.zeros(TERMS)
_LEGAL = np.where(np.arange(TERMS) == EXCESS, np.inf, 0)


class Holder(NamedTuple):
    """A person, by their number at the base, in a seat of some rank."""

    person: int
    rank: str
    pinned: bool = False


Crews = Mapping[Work, Sequence[Holder]]


def _ints(*shape: int) -> Ints:
    return np.zeros(shape, np.int32)


def _published_holders(places: Sequence[tuple[int, int]], published: Flags) -> list[int]:
    """Return a person for each seat from those flagged for it, and nobody twice on one work and rank."""
    holders, named = [NOBODY] * len(places), set()
    for seat, who in np.argwhere(published).tolist():
        if holders[seat] == NOBODY and (places[seat], who) not in named:
            holders[seat] = who
            named.add((places[seat], who))
    return holders


def _work_tables(encoded: Sequence[WorkArrays], rule_sets: int) -> tuple[Records, Floats, Records]:
    """Join the arrays of several works into the tables of works, amounts and stretches."""
    rows = np.empty((rule_sets, len(encoded)), arrays.WORK)
    for number, own in enumerate(encoded):
        rows[:, number] = own.rows
    rows["amounts"] = np.cumsum([0, *(own.amounts.shape[1] for own in encoded)])[:-1]
    ends = np.cumsum([0, *(own.stretches.shape[1] for own in encoded)])
    rows["stretches"], rows["stretches_end"] = ends[:-1], ends[1:]
    amounts = np.concatenate([np.empty((rule_sets, 0, 4)), *(own.amounts for own in encoded)], axis=1)
    stretches = np.empty((rule_sets, ends[-1]), arrays.STRETCH)
    for own, first in zip(encoded, ends[:-1].tolist(), strict=True) if ends[-1] else ():
        stretches[:, first : first + own.stretches.shape[1]] = own.stretches
    return rows, np.ascontiguousarray(amounts), stretches


def _seats(
    crew: CrewTables, works: Sequence[Work], places: Sequence[tuple[int, int]], without: Collection[int]
) -> Seats:
    """Build the seat tables. `places` has each seat's work, and its rank's place in the complement."""
    encoded, people = [crew.encoded(work) for work in works], len(crew.members)
    numbers = {work: number for number, work in enumerate(works)}
    joined, lead_ins, variants = np.full((len(works), people), NO_LEAD_IN, np.int32), [], list[WorkArrays]()
    for number, own in enumerate(encoded):
        for lead_in, (variant, whose) in own.after_lead_ins.items():
            if lead_in in numbers or not lead_in.seats:
                joined[number, whose] = len(works) + len(variants)
                lead_ins.append(numbers.get(lead_in, FIXED_LEAD_IN))
                variants.append(variant)
    every, rule_sets = [*(own.arrays for own in encoded), *variants], len(crew.rule_sets)
    rows, amounts, stretches = _work_tables(every, rule_sets)
    duties, ends = duty_table([crew.fixed_duties, *(own.duties[at] for at in range(rule_sets) for own in every)])
    rows["duties"], rows["duties_end"] = ends[1:-1].reshape(rows.shape), ends[2:].reshape(rows.shape)
    rows["lead_in"] = [NO_LEAD_IN] * len(works) + lead_ins
    allowed = np.array([encoded[work].allowed[rank] for work, rank in places], bool).reshape(len(places), people)
    allowed[:, list(without)] = False
    changes = np.array([encoded[work].changes[rank] for work, rank in places], np.int8).reshape(allowed.shape)
    seats = np.zeros(len(places), arrays.SEAT)
    seats["work"] = [work for work, _ in places]
    seats["rank"] = [crew.ranks.get(works[work].seats[rank][0], -1) for work, rank in places]
    seats["legs"] = [works[work].legs for work, _ in places]
    seats["crew"] = np.searchsorted(seats["work"], seats["work"])
    together = np.array([works[work].pairing is not None for work, _ in places], bool)
    seats["crew_end"] = np.where(together, np.searchsorted(seats["work"], seats["work"], "right"), 0)
    seats["people_end"] = np.cumsum(allowed.sum(axis=1))
    seats["people"] = seats["people_end"] - allowed.sum(axis=1)
    seats["published"] = _published_holders(places, allowed & (changes <= 0)) if crew.has_published else NOBODY
    candidates = np.nonzero(allowed)[1].astype(np.int32)
    shape = len(works), len(crew.eligibility.supervising), people + 1
    supervisors = np.array([own.supervisors for own in encoded], bool).reshape(shape)
    joined = joined[seats["work"]]
    return Seats(seats, rows, amounts, stretches, *duties, allowed, changes, joined, candidates, supervisors)


class BaseRoster:
    """One base's roster, which starts from those of the `crews` that fit, and then the published people.

    The people whom it is `without` get no work.
    """

    def __init__(
        self,
        crew: CrewTables,
        works: Sequence[Work],
        crews: Crews,
        random: np.random.Generator,
        fill: bool = True,
        without: Collection[int] = (),
    ) -> None:
        self.crew, self.random = crew, random
        # A standby comes before any pairing that it can lead into.
        self.works = sorted(works, key=lambda work: (work.start, work.pairing is not None, work.end))
        places = [(n, r) for n, work in enumerate(self.works) for r, (_, k) in enumerate(work.seats) for _ in range(k)]
        self.places = [(self.works[number], self.works[number].seats[rank][0]) for number, rank in places]
        self.seats = _seats(crew, self.works, places, without)
        self.known_bounds: dict[tuple[int, ...], float] = {}  # on a term, by the values of those before it
        self.state, self._move = self._empty_state()
        self._tables = (crew.people, self.seats, self.state, self._move)
        allow_for_fixed_duties(crew.people, self.seats, self._move)
        self._start_from(crews)
        if fill:
            self._fill()
        keep_if_best(self.state)

    def _empty_state(self) -> tuple[State, Scratch]:
        seats, people, affected = len(self.places), len(self.crew.members), 2 * _MOST_STEPS
        groups = int(self.crew.people.persons["group"].max(initial=0)) + 1
        width, stretches = seats + 1, len(self.crew.people.stretches) + self.seats.stretches.shape[1]

        state = State(
            holders=_ints(seats),
            lines=_ints(people, width),
            lengths=_ints(people),
            figures=np.zeros((people, TERMS)),
            flown=np.zeros(groups),
            score=np.zeros(TERMS),
            best_holders=_ints(seats),
            best_score=np.full(TERMS, np.inf),
            random=self.random.integers(1, 2**63, 1, np.uint64),
        )
        move = Scratch(
            seats=_ints(_MOST_STEPS),
            takers=_ints(_MOST_STEPS),
            givers=_ints(_MOST_STEPS),
            people=_ints(affected),
            lines=_ints(affected, width),
            lengths=_ints(affected),
            figures=np.zeros((affected, TERMS)),
            flown=np.zeros(groups),
            score=np.zeros(TERMS),
            works=_ints(width),
            duties=_ints(len(self.seats.duties)),
            sums=np.zeros((arrays.DAYS_WORKED + 1, len(self.crew.horizon.days) + 1)),
            edges=np.empty((2 * stretches, 3)),
            focus_seats=_ints(seats),
        )
        return state, move

    def _dispatch(self, operation: int, weights: Floats, seats: Ints = _NONE, people: Ints = _NONE) -> None:
        dispatch_operation(*self._tables, operation, weights, seats, people)

    def _fill(self) -> None:
        """Fill what is easy, and again while an instructor who was seated may have made room for a trainee."""
        before = self.state.holders.copy()
        self._dispatch(FILL, _LEGAL)
        if self.crew.eligibility.supervising and (before != self.state.holders).any():
            self._fill()

    def _find_instructors(self, holders: Ints, pinned: Flags) -> list[int]:
        """Give each pinned trainee an instructor in `holders`, where one fits. Return these seats in their order."""
        seats, needs, order = self.seats.seats, self.crew.people.persons["fly_with"], np.flatnonzero(pinned).tolist()

        def seated(order: list[int]) -> Flags:
            self._dispatch(LOAD, _LEGAL, np.array(order * 2, np.int32), holders)
            return np.asarray(self.state.holders == holders)

        for trainee in [seat for seat in order if needs[holders[seat]] >= 0]:
            if (before := seated(order))[trainee]:
                continue
            able = self.seats.supervisors[seats["work"][trainee], needs[holders[trainee]], :-1]
            free = [seat for seat in range(seats["crew"][trainee], seats["crew_end"][trainee]) if seat not in order]
            offers = [(seat, who) for seat in free for who in np.flatnonzero(able & self.seats.allowed[seat]).tolist()]
            for seat, who in sorted(offers, key=lambda offer: holders[offer[0]] != offer[1]):
                wanted, holders[seat] = holders[seat], who
                if (after := seated([*order, seat]))[trainee] and (after >= before)[order].all():
                    order.append(seat)
                    break
                holders[seat] = wanted
        return [*order, *order]

    def _start_from(self, crews: Crews) -> None:
        seats, waiting = self.seats.seats, defaultdict(list)
        for work, holders in crews.items():
            for holder in sorted(holders, key=lambda holder: holder.pinned):
                waiting[work, holder.rank].append(holder)
        holders, pinned = seats["published"].astype(np.int32), np.zeros(len(seats), bool)
        turn = np.full(len(seats), 2)
        for seat, place in enumerate(self.places):
            if waiting.get(place):
                holders[seat], _, pinned[seat] = waiting[place].pop()
                turn[seat] = not pinned[seat]
        # Of the published people, those whose seat is unaltered come first.
        if len(self.crew.members):
            turn += (turn == 2) & (self.seats.changes[np.arange(len(seats)), holders] >= 0)
        first = self._find_instructors(holders, pinned) if self.crew.eligibility.supervising else []
        self._dispatch(LOAD, _LEGAL, np.array([*first, *np.argsort(turn, kind="stable")], np.int32), holders)
        held = (self.state.holders == holders) & (holders != NOBODY)
        # Those who have reported keep their seats, though no leg has departed yet.
        past = [self.crew.now is not None and work.start < self.crew.now for work, _ in self.places]
        self._pinned = pinned & held
        seats["pinned"] = self._pinned | (held & np.array(past, bool) & (holders == seats["published"]))

    def settle(self) -> None:
        """Make the current roster legal, fill what is easy, and go back to the best."""
        self.shed()
        self._fill()
        keep_if_best(self.state)
        self.restore()

    def restore(self) -> None:
        """Go back to the best roster, with all its seats even on the days of a request that is insisted on."""
        order = np.arange(len(self.places), dtype=np.int32)
        self._dispatch(LOAD, _LENIENT, order, self.state.best_holders)

    def anneal(
        self,
        weights: Floats,
        temperatures: tuple[float, float],
        moves: int,
        focus: float,
        enough: Floats,
        deadline: Deadline,
    ) -> None:
        """Cool from one temperature to the other: over the moves or, if that is sooner, by the deadline."""
        calls, seconds = max(PARAMETERS.least_calls, moves // PARAMETERS.moves_per_call), deadline.left
        for call in range(calls if self.places and self.crew.members else 0):
            if deadline.passed or self.has_reached(enough):
                break
            # The clock counts only once time is truly short, so that a seed decides all other runs.
            spent = 1 - deadline.left / seconds if seconds < np.inf else 0
            cooled = max(call / (calls - 1), min(1, 1.25 * spent) if spent > 0.2 else 0)
            temperature = temperatures[0] * (temperatures[1] / temperatures[0]) ** cooled
            run = arrays.AnnealingRun(weights, float(temperature), moves // calls + 1, float(focus), enough)
            anneal(*self._tables, run)

    def shed(self) -> None:
        """Open seats until the current roster is legal, or else go back to the best."""
        self._dispatch(SHED, _LENIENT)
        if self.state.score[EXCESS] >= 1:
            self.restore()

    @property
    def score(self) -> Floats:
        return self.state.best_score

    @property
    def open_seats(self) -> int:
        return round(float(self.score[OPEN]))

    @property
    def has_choices(self) -> bool:
        """Whether there are seats and people, and some seat lacks its published person."""
        return bool(self.places and self.crew.members) and self.score[CHANGES] > -len(self.places)

    def has_reached(self, score: Floats) -> bool:
        """Return whether the best roster ranks no lower than this score."""
        return tuple(np.round(self.score[:EXCESS], 5)) <= tuple(np.round(score[:EXCESS], 5))

    def crews(self, only_pinned: bool = False) -> dict[Work, list[Holder]]:
        """Return the people of the best roster, by work."""
        crews = defaultdict(list)
        holders = zip(self.places, self.state.best_holders.tolist(), self._pinned.tolist(), strict=True)
        for (work, rank), who, pinned in holders:
            if who != NOBODY and (pinned or not only_pinned):
                crews[work].append(Holder(who, rank, pinned))
        return dict(crews)

    def open_places(self) -> Iterator[tuple[int, Work, str]]:
        """Yield the number, work and rank of each open seat of the best roster."""
        for seat in np.flatnonzero(self.state.best_holders == NOBODY).tolist():
            yield seat, *self.places[seat]

    def take(self, seat: int, who: int) -> None:
        """Give an open seat to a person whom it fits."""
        self.state.best_holders[seat] = who
        self.restore()
        self.state.best_score[:] = self.state.score

    def causes(self, seat: int) -> Ints:
        """Return for each person what keeps them from an open seat, or -1 if they are not eligible for it."""
        found = np.full(len(self.crew.members), -1, np.int32)
        self._dispatch(FIND_CAUSES, _LEGAL, np.array([seat], np.int32), found)
        return found
