"""What has changed since a stored plan: its legs, and its pairings, which pass their labels on in a repair."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from acpp_xl.model.clock import DAY
from acpp_xl.model.cost import Totals
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.repair.record import as_flown, departure_of, now_of
from acpp_xl.model.repair.stored_plan import LegIdentity, StoredLeg, StoredPairing, StoredPlan
from acpp_xl.model.schedule import Schedule


@dataclass(frozen=True, slots=True)
class LegChange:
    """A leg that was added (no `before`), cancelled (no `after`), retimed, moved to another fleet, or rerouted."""

    before: StoredLeg | None
    after: Leg | None
    retimed: bool = False
    other_fleet: bool = False
    rerouted: bool = False  # it has departed, and was diverted or renumbered


class LegMatch:
    """Pairs each leg of a stored plan with the same leg of a schedule, one to one."""

    def __init__(self, stored: StoredPlan, schedule: Schedule) -> None:
        self._schedule, self._period = schedule, schedule.calendar.period
        self._old = [leg._replace(day=leg.day % self._period) if self._period else leg for leg in stored.scheduled_legs]
        self._new_of: dict[int, Leg] = {}
        starts_at = {fleet: schedule.rules.for_fleet(fleet).day_starts_at for fleet in {leg.fleet for leg in self._old}}
        self._now = {fleet: now_of(schedule, fleet) for fleet in {entry.fleet for entry in schedule.entries}}
        self._pair_rerouted()
        # A delay past midnight changes only the date, and one past the start of the day only the operating day.
        self._pair(lambda old: old.operating_day(starts_at[old.fleet]), lambda new: new.day)
        self._pair(lambda old: old.scheduled_day, lambda new: new.calendar_day)
        self._places: dict[tuple[LegIdentity, int], list[int]] = defaultdict(list)
        for place, old in enumerate(self._old):
            self._places[self._identity(old, old.day), old.dep].append(place)

    def _identity(self, leg: Leg | StoredLeg, day: int) -> LegIdentity:
        return LegIdentity.of(leg.flight, day, leg.origin, leg.destination, self._schedule.calendar)

    def minutes_moved(self, old: StoredLeg, new: Leg) -> int:
        """Return how much later the leg is now scheduled. Where the schedule repeats, its nearest repeat counts."""
        moved, period = new.planned.local_departure - old.scheduled_departure, self._period
        return (moved + period * DAY // 2) % (period * DAY) - period * DAY // 2 if period else moved

    def has_departed(self, leg: Leg) -> bool:
        """Tell whether a leg of the schedule is in the record."""
        return (now := self._now[leg.entry.fleet]) is not None and departure_of(leg) < now

    def _pair_rerouted(self) -> None:
        """Match each departed leg of a new flight or To with an old one that had its From and scheduled departure."""
        if not (departed := list(filter(self.has_departed, self._schedule.legs))):
            return
        still = {(self._identity(leg, leg.calendar_day), leg.local_departure) for leg in self._schedule.legs}
        known, gone = set(), defaultdict(list)
        for place, old in enumerate(self._old):
            known.add(identity := self._identity(old, old.scheduled_day))
            if (identity, old.scheduled_departure) not in still:
                gone[old.origin, old.scheduled_departure].append(place)
        pairs = [
            (old.flight != new.flight, old.destination != new.destination, old.fleet != new.entry.fleet, at, new.index)
            for new in departed
            if self._identity(new, new.calendar_day) not in known
            for at in gone.get((new.origin, new.local_departure), ())
            for old in [self._old[at]]
            # With another flight, To and fleet, it is another aircraft that left in the same minute.
            if (old.flight == new.flight or old.destination == new.destination or old.fleet == new.entry.fleet)
        ]
        self._take((place, index) for *_, place, index in sorted(pairs))

    def _take(self, pairs: Iterable[tuple[int, int]]) -> None:
        """Match each old leg, by its place, with a new one, by its index, unless either is matched already."""
        taken = {leg.index for leg in self._new_of.values()}
        for place, index in pairs:
            if place not in self._new_of and index not in taken:
                self._new_of[place] = self._schedule.legs[index]
                taken.add(index)

    def _pair(self, old_day: Callable[[StoredLeg], int], new_day: Callable[[Leg], int]) -> None:
        """Match the legs still unmatched by these days. Where a flight flies a route twice a day, the nearest match."""
        candidates = defaultdict(list)
        for new in self._schedule.legs:
            candidates[self._identity(new, new_day(new))].append(new)
        pairs = [
            (abs(self.minutes_moved(old, new)), old.fleet != new.entry.fleet, place, new.index)
            for place, old in enumerate(self._old)
            if place not in self._new_of
            for new in candidates.get(self._identity(old, old_day(old)), ())
        ]
        self._take((place, index) for *_, place, index in sorted(pairs))

    def find(self, old: StoredLeg) -> Leg | None:
        """Return the schedule's leg for one that a stored pairing flies or rides, or None if it is cancelled."""
        places = self._places.get((self._identity(old, old.day), old.dep), [])
        place = min(places, key=lambda place: self._old[place].fleet != old.fleet, default=None)
        return None if place is None else self._new_of.get(place)

    @property
    def gone(self) -> list[StoredLeg]:
        """The old legs that the schedule no longer flies."""
        return [old for place, old in enumerate(self._old) if place not in self._new_of]

    @property
    def changes(self) -> tuple[LegChange, ...]:
        """The legs that were added, cancelled or altered, by departure. The actual times of the past are no change."""
        timed = []
        for place, old in enumerate(self._old):
            if (new := self._new_of.get(place)) is None:
                timed.append((old.day * DAY + old.dep, LegChange(old, None)))
                continue
            flown = as_flown(new, None)
            moved = (flown.local_departure % DAY, flown.local_arrival % DAY) != (old.dep, old.arr)
            retimed = bool(self.minutes_moved(old, new)) or (moved and (flown is new or not self.has_departed(new)))
            rerouted = (old.flight.casefold(), old.destination) != (new.flight.casefold(), new.destination)
            if retimed or rerouted or new.entry.fleet != old.fleet:
                change = LegChange(old, flown, retimed, new.entry.fleet != old.fleet, rerouted)
                timed.append((new.local_departure, change))
        known = {leg.index for leg in self._new_of.values()}
        timed += [(leg.local_departure, LegChange(None, leg)) for leg in self._schedule.legs if leg.index not in known]
        return tuple(change for _, change in sorted(timed, key=lambda pair: pair[0]))


@dataclass(frozen=True, slots=True)
class OldPairing:
    """A pairing of the old plan, matched to the legs of the new schedule."""

    stored: StoredPairing
    versions: tuple[Pairing, ...]  # the legal ways to keep it, which differ only in rests and the times of transfers
    legs: frozenset[int]  # the indexes of those of its legs that are still scheduled
    frozen: Pairing | None = None  # the part that departs before now


@dataclass(frozen=True, slots=True)
class Change:
    """What one crew must be told. With no `before` the pairing is new, and with no `after` it is dropped."""

    label: str
    before: StoredPairing | None
    after: Pairing | None


@dataclass(frozen=True, slots=True)
class FreshPlan:
    """The best plan found with no regard for the old one, which shows what keeping pairings costs."""

    totals: Totals
    changed: int
    optimal: bool


@dataclass(frozen=True, slots=True)
class Repair:
    """How one instance's plan differs from the old one."""

    kept: tuple[str, ...]  # labels
    changes: tuple[Change, ...]
    fresh: FreshPlan | None = None

    @property
    def changed(self) -> int:
        """The number of old pairings that are not kept."""
        return sum(change.before is not None for change in self.changes)


def in_report_order(pairings: Sequence[Pairing]) -> list[Pairing]:
    """Sort pairings by their first report time."""
    return sorted(pairings, key=lambda p: (p.duties[0].report, [step.leg.departure for step in p.steps], p.base))


def _new_labels(pairings: int, taken: set[str]) -> Iterator[str]:
    digits = max(2, len(str(pairings)))
    return (label for number in count(1) if (label := f"P{number:0{digits}d}").casefold() not in taken)


def numbered(pairings: Sequence[Pairing]) -> tuple[Pairing, ...]:
    """Label pairings P01, P02 and so on, in report order."""
    labels = _new_labels(len(pairings), set())
    return tuple(replace(pairing, id=next(labels)) for pairing in in_report_order(pairings))


def kept_places(old: Sequence[OldPairing], pairings: Sequence[Pairing]) -> dict[int, int]:
    """Map the index of each old pairing that is kept to its index among the pairings."""
    places = defaultdict(list)  # crews that ride together have equal pairings
    for place, pairing in enumerate(pairings if old else ()):
        places[pairing.base, pairing.duties].append(place)
    found = {}
    for number, before in enumerate(old):
        if same := next(filter(None, (places.get((v.base, v.duties)) for v in before.versions)), None):
            found[number] = same.pop(0)
    return found


def _successors(old: Sequence[OldPairing], pairings: Sequence[Pairing], kept: dict[int, int]) -> dict[int, int]:
    """Map each changed old pairing to the one that continues its frozen part, or else shares the most legs."""
    holding = defaultdict(list)
    for place, pairing in enumerate(pairings):
        for index in {step.leg.index for step in pairing.steps}:
            holding[index].append(place)
    claims = []
    for number, before in enumerate(old):
        shared = Counter(place for index in before.legs for place in holding[index])
        if frozen := before.frozen:
            shared.update(place for place in holding[frozen.steps[0].leg.index] if place not in shared)
        for place, legs in shared.items():
            under_way = frozen is not None and pairings[place].begins_with(frozen)
            if under_way or frozen is None:
                claims.append((not under_way, -legs, pairings[place].base != before.stored.base, number, place))
    successors, taken = dict[int, int](), set(kept.values())
    for *_, number, place in sorted(claims):
        if number not in kept and number not in successors and place not in taken:
            successors[number] = place
            taken.add(place)
    return successors


def relabelled(old: Sequence[OldPairing], pairings: Sequence[Pairing]) -> tuple[tuple[Pairing, ...], Repair]:
    """Return the pairings of a repair with their labels, and how they differ from the old ones."""
    ordered = in_report_order(pairings)
    kept = kept_places(old, ordered)
    successors = _successors(old, ordered, kept)
    inherited = {place: old[number].stored.label for number, place in (kept | successors).items()}
    # A dropped pairing's label is not used again, so that nobody takes a new sheet for the old one.
    labels = _new_labels(len(ordered), {before.stored.label.casefold() for before in old})
    named = tuple(replace(p, id=inherited.get(place) or next(labels)) for place, p in enumerate(ordered))
    changes = [
        Change(before.stored.label, before.stored, named[successors[number]] if number in successors else None)
        for number, before in enumerate(old)
        if number not in kept
    ]
    changes += [Change(pairing.id, None, pairing) for place, pairing in enumerate(named) if place not in inherited]
    return named, Repair(tuple(old[number].stored.label for number in kept), tuple(changes))
