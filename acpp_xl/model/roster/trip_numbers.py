"""Number a roster's pairings, so that a trip has the same number on each day that it runs."""

from __future__ import annotations

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import count

from acpp_xl.model.clock import DAY
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import InstancePlan
from acpp_xl.model.repair.changes import Change
from acpp_xl.model.repair.stored_plan import StoredPairing
from acpp_xl.model.repair.storing import stored_pairing

_NUMBER = re.compile(r"P(\d{1,6})", re.IGNORECASE)
_WITH_DAY = re.compile(r"((?:.+/)?P\d+)\.\d+", re.IGNORECASE)


def without_day(code: str) -> str:
    """Return P03 for P03.12, which is that trip's run of the 12th. Any other code stays as it is."""
    return found[1] if (found := _WITH_DAY.fullmatch(code)) else code


def names_of(code: str, label: str) -> set[str]:
    """Return what a grid may call a pairing with this code and label, in lower case."""
    return {name.casefold() for full in (code, label) for name in (full, without_day(full))}


def _trip(pairing: StoredPairing) -> Hashable:
    """Return what all the runs of a trip share. Flight numbers and the times of positioning may differ by day."""
    midnight = pairing.first_day * DAY
    duties = (
        tuple((x.origin, x.destination, x.deadhead, x.positioning or x.scheduled_departure - midnight) for x in d.legs)
        for d in pairing.duties
    )
    return pairing.fleet, pairing.base, *duties


class _TripNumbers:
    """The numbers of trips, beginning with those of a published plan."""

    def __init__(self, published: Sequence[StoredPairing]) -> None:
        numbered = [(without_day(old.label).upper(), old) for old in published]
        self._taken = {(number, old.first_day) for number, old in numbered}
        self._uses = defaultdict[Hashable, Counter[str]](Counter)
        highest = 0
        for number, old in numbered:
            if found := _NUMBER.fullmatch(number):
                self._uses[_trip(old)][number] += 1
                highest = max(highest, int(found[1]))
        self._unused = (f"P{number:02d}" for number in count(highest + 1))

    def take(self, pairing: StoredPairing) -> str:
        """Return the trip's usual number, or a new one if it has none that is free on that day."""
        uses, day = self._uses[_trip(pairing)], pairing.first_day
        number = next((own for own, _ in uses.most_common() if (own, day) not in self._taken), "") or next(self._unused)
        uses[number] += 1
        self._taken.add((number, day))
        return number


def _new_pairings(part: InstancePlan) -> Iterable[Pairing]:
    return [c.after for c in part.repair.changes if c.after and not c.before] if part.repair else part.pairings


def _labels(part: InstancePlan, numbers: dict[str, str]) -> dict[str, str]:
    """Return the label of each new pairing. It has the day too, where the instance has its number more than once."""
    taken, labels = {old.stored.label.upper() for old in part.instance.old or ()}, {}
    runs = Counter([*map(without_day, taken), *numbers.values()])
    for pairing in _new_pairings(part):
        number, date = numbers[pairing.id], dt.date.fromordinal(pairing.first_day)
        label = number if runs[number] == 1 else f"{number}.{date:%d}"
        labels[pairing.id] = f"{number}.{date:%Y%m%d}" if label in taken else label
        taken.add(labels[pairing.id])
    return labels


def _renamed(part: InstancePlan, labels: dict[str, str]) -> InstancePlan:
    pairings = {pairing.id: replace(pairing, id=labels.get(pairing.id, pairing.id)) for pairing in part.pairings}
    if repair := part.repair:
        new = (Change(labels[c.label], None, pairings[c.label]) for c in repair.changes if not c.before)
        repair = replace(repair, changes=(*(change for change in repair.changes if change.before), *new))
    return replace(part, pairings=tuple(pairings[p.id] if p.id in labels else p for p in part.pairings), repair=repair)


def numbered_by_trip(parts: Sequence[InstancePlan]) -> list[InstancePlan]:
    """Number a dated plan's trips by fleet and time of report. In a repair, only new pairings get a number."""

    def order(new: tuple[int, Pairing]) -> tuple[str, int, int]:
        at, pairing = new
        return parts[at].instance.fleet or "", pairing.duties[0].local_report - pairing.first_day * DAY, at

    trips = _TripNumbers([old.stored for part in parts for old in part.instance.old or ()])
    numbers: list[dict[str, str]] = [{} for _ in parts]
    for at, pairing in sorted(((at, p) for at, part in enumerate(parts) for p in _new_pairings(part)), key=order):
        numbers[at][pairing.id] = trips.take(stored_pairing(pairing, parts[at].instance.fleet))
    return [_renamed(part, _labels(part, own)) for part, own in zip(parts, numbers, strict=True)]
