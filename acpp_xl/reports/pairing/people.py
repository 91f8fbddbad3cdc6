"""Who flies each pairing of a roster, and whose pairings differ from the published roster's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from acpp_xl.model.clock import clock
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.repair.stored_plan import StoredPairing
from acpp_xl.model.roster.result import OpenSeat, Roster, RosterChange
from acpp_xl.model.roster.work import Assignment, Work
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.pairing.crew_changes import crew_changes

_ONLY = Text("{rank}: {name}, only on {legs}", "{rank}: {name}, solo en {legs}")
_OPEN = Text("{count:Open seat|Open seats}: {seats}", "{count:Puesto vacío|Puestos vacíos}: {seats}")
_ON = Text("{seats}, on {legs}", "{seats}, en {legs}")
_JOINS = Text("Now on this crew: {names}.", "Ahora en esta tripulación: {names}.")
_LEAVES = Text("No longer on this crew: {names}.", "Ya no en esta tripulación: {names}.")
_ALTERED = Text("Other legs, times or seat: {names}.", "Con otros trayectos, horario o puesto: {names}.")


class PairingKey(NamedTuple):
    """What tells a pairing from all others, in a roster and in the published one."""

    fleet: str | None
    base: str
    first_day: int
    label: str

    @classmethod
    def of(cls, pairing: Pairing, fleet: str | None) -> PairingKey:
        return cls(fleet, pairing.base, pairing.first_day, pairing.id)

    @classmethod
    def of_stored(cls, pairing: StoredPairing) -> PairingKey:
        return cls(pairing.fleet, pairing.base, pairing.first_day, pairing.label)


def _legs_of(part: Pairing, whole: Pairing) -> str:
    """List what a person flies and rides, with the date of each duty unless all is on the pairing's only day."""
    duties = []
    for duty in part.duties:
        steps = ((step.leg, " DH" * step.deadhead) for step in duty.steps)
        legs = ", ".join(f"{x.flight}{mark} {x.origin}-{x.destination} {clock(x.local_departure)}" for x, mark in steps)
        is_plain = len(whole.duties) == 1 and duty.first.day == whole.duties[0].first.day
        duties.append(legs if is_plain else f"{legs} ({words.date_of(duty.first.day)})")
    return "; ".join(duties)


@dataclass
class Crew:
    """The people of one pairing, its open seats, and who has joined it, left it or has other work on it."""

    seats: list[Assignment] = field(default_factory=list)
    open_seats: list[OpenSeat] = field(default_factory=list)
    joined: list[str] = field(default_factory=list)
    left: list[str] = field(default_factory=list)
    altered: list[str] = field(default_factory=list)

    def names(self) -> Iterator[Text]:
        """Yield a line of those who fly it all, by rank, and one for each person who flies a part, with the legs."""
        throughout = groupby((seat for seat in self.seats if not seat.work.whole), key=lambda seat: seat.rank)
        if names := " · ".join(f"{rank}: {', '.join(s.person.name for s in seats)}" for rank, seats in throughout):
            yield Text(names, names)
        for seat in self.seats:
            if seat.work.whole and (part := seat.work.pairing) and (whole := seat.work.whole.pairing):
                yield _ONLY.format(rank=seat.rank, name=seat.person.name, legs=_legs_of(part, whole))

    def vacancies(self) -> Iterator[Text]:
        """Yield each rank that lacks people, with the legs where that is not all of them."""
        for gap in self.open_seats:
            seats: object = gap.rank if gap.people == 1 else f"{gap.people} {gap.rank}"
            if gap.work and gap.work.whole:
                seats = _ON.format(seats=seats, legs=", ".join(leg.flight for leg in gap.work.flown))
            yield _OPEN.format(count=gap.people, seats=seats)

    def news(self, *, with_altered: bool = True) -> Text | None:
        """Say how its people differ from the published roster's, if they do."""
        groups = (_JOINS, self.joined), (_LEAVES, self.left), (_ALTERED, self.altered if with_altered else [])
        said = [text.format(names=", ".join(names)) for text, names in groups if names]
        return join(" ", said) if said else None


class People:
    """The crew of each pairing of a roster. `dropped` are the published pairings that no longer exist."""

    def __init__(self, roster: Roster) -> None:
        self._fleets = {part.instance.name: part.instance.fleet for part in roster.plan.instances}
        self._crews = defaultdict[PairingKey | None, Crew](Crew)
        for seat in sorted(roster.assignments, key=_seating_order):
            self._crews[self._key(seat.work)].seats.append(seat)
        for gap in roster.open_seats:
            self._crews[self._key(gap.work)].open_seats.append(gap)
        self._moved = self._moved_keys(roster)
        changes = roster.changes or ()
        for change in changes:
            self._add_change(change)
        current = {self._key(work) for work in roster.works}
        olds = dict.fromkeys(change.before.pairing for change in changes if change.before and change.before.pairing)
        self.dropped = [old for old in olds if old.fleet in self._fleets.values() and self._now(old) not in current]

    def _moved_keys(self, roster: Roster) -> dict[PairingKey, PairingKey]:
        """Map old keys to new: a pairing that keeps its label is the same page, though its base or day has moved."""
        moved = {
            PairingKey.of_stored(change.before): PairingKey.of(change.after, change.part.instance.fleet)
            for change in crew_changes(roster.plan)
            if change.before and change.after and change.part
        }
        for old, new in ((change.before and change.before.pairing, change.after) for change in roster.changes or ()):
            if old and new and (key := self._key(new.work)) and (key.fleet, key.label) == (old.fleet, old.label):
                moved.setdefault(PairingKey.of_stored(old), key)
        return moved

    def _key(self, work: Work | None) -> PairingKey | None:
        if work is None or work.source.pairing is None or work.instance not in self._fleets:
            return None
        return PairingKey.of(work.source.pairing, self._fleets[work.instance])

    def _now(self, old: StoredPairing) -> PairingKey:
        return self._moved.get(key := PairingKey.of_stored(old), key)

    def _add_change(self, change: RosterChange) -> None:
        old, new = change.before, change.after
        before, after = self._now(old.pairing) if old and old.pairing else None, self._key(new.work) if new else None
        if new and before == after:
            self._crews[after].altered.append(f"{change.name} ({new.rank})")
            return
        if old:
            self._crews[before].left.append(f"{change.name} ({old.rank})")
        if new:
            self._crews[after].joined.append(f"{change.name} ({new.rank})")

    def of(self, key: PairingKey) -> Crew:
        return self._crews[key]


def _seating_order(seat: Assignment) -> tuple[int, int]:
    """Order people as the complement lists their ranks, and then by when they board."""
    ranks = [rank for rank, _ in seat.work.source.seats]
    return [*ranks, seat.rank].index(seat.rank), seat.work.start
