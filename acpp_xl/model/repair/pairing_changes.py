"""An old plan as a repair meets it, and what the repair did to it."""

from __future__ import annotations

from dataclasses import dataclass

from acpp_xl.model.pairings import Pairing, Totals
from acpp_xl.model.repair.stored_plan import StoredPairing


@dataclass(frozen=True, slots=True)
class OldPairing:
    """A pairing of the old plan, laid on the new schedule."""

    stored: StoredPairing
    versions: tuple[Pairing, ...]  # the legal ways to keep it, which differ only in rests and the times of transfers
    legs: frozenset[int]  # the indexes of those of its legs that are still scheduled
    frozen: Pairing | None = None  # the part that departs before frozen_until


@dataclass(frozen=True, slots=True)
class Change:
    """What one crew must be told. With no `before` the pairing is new, and with no `after` it is dropped."""

    label: str
    before: StoredPairing | None
    after: Pairing | None


@dataclass(frozen=True, slots=True)
class FreshPlan:
    """The best plan found with no regard for the old one, against which the price of stability is told."""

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
        """The old pairings that are not kept."""
        return sum(change.before is not None for change in self.changes)
