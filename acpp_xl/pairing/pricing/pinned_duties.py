"""Sets of legs that a dive has settled are flown as one duty, whichever pairing that duty ends up in."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.compiler import Flags, Ints
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.pricing.cheapest_duties import MeasuredDuties, StepsOf, beginning_with, by_first_node
from acpp_xl.pairing.pricing.duty_chains import Duties


class PinnedDuties:
    """The sets pinned so far, and the known `duties` that fly one of them, which may differ in their rides."""

    def __init__(self, network: Network) -> None:
        self._network = network
        # The last of each array stands for padding.
        self._row_keys = np.append(np.random.default_rng(0).integers(1, 2**56, network.cover_rows), 0)
        self._pinned_in = np.zeros(network.cover_rows + 1, np.int64)  # by row: the key of its set, or 0
        self.duties = MeasuredDuties.of(network, np.empty((0, network.limits.steps), np.int32))

    def keys(self, rows: Ints) -> NDArray[np.int64]:
        """Return a fingerprint of each duty's set of legs, which is 0 for one that only rides."""
        keys: NDArray[np.int64] = self._row_keys[rows].sum(axis=1)
        return keys

    @property
    def rows(self) -> NDArray[np.intp]:
        return np.flatnonzero(self._pinned_in)

    def free(self, rows: Ints) -> Flags:
        """Flag the duties that fly some leg, and none that is pinned."""
        flags: Flags = (rows[:, 0] >= 0) & ~self._pinned_in[rows].any(axis=1)
        return flags

    def allowed(self, rows: Ints) -> Flags:
        """Flag the duties that fly a pinned set exactly, or no part of any."""
        sets = self._pinned_in[rows]
        flags: Flags = ((sets == 0) | (sets == self.keys(rows)[:, None])).all(axis=1)
        return flags

    def pin(self, rows: Ints) -> None:
        """Pin these duties' sets of legs in turn, as far as they are still free."""
        for own, key in zip(rows, self.keys(rows), strict=True):
            if not self._pinned_in[own].any():
                self._pinned_in[own[own >= 0]] = key

    def learn(self, duties: MeasuredDuties) -> None:
        """Keep those of these duties that fly a pinned set."""
        fitting = duties.only(self.allowed(duties.rows) & (self._pinned_in[duties.rows[:, 0]] != 0))
        known = self.duties.followed_by(fitting)
        distinct = np.unique(known.keys, return_index=True)[1]
        self.duties = known.only(distinct[np.argsort(known.firsts[distinct], kind="stable")])

    def added_to(self, free: Duties, steps_of: StepsOf, pinned: Duties) -> tuple[Duties, StepsOf]:
        """Return the free and the pinned duties together. A node that begins both has its list copied to the end."""
        size, shared = len(free.lasts), np.flatnonzero(pinned.counts)
        copied = beginning_with(free, shared)
        firsts = np.append(np.repeat(shared, free.counts[shared]), self.duties.firsts).astype(np.int32)
        order = np.argsort(firsts, kind="stable")
        sources = np.append(copied, size + np.arange(len(pinned.lasts)))[order]
        offsets, counts = by_first_node(firsts, self._network)

        def joined(field: str) -> np.ndarray:
            own: np.ndarray = getattr(free, field)
            return np.append(own, np.append(own[copied], getattr(pinned, field))[order]) if len(own) else own

        def steps_of_both(chosen: NDArray[np.int64]) -> Ints:
            originals = np.append(chosen[chosen < size], sources[chosen[chosen >= size] - size])
            distinct, places = np.unique(originals, return_inverse=True)
            steps = steps_of(distinct[distinct < size]), self.duties.steps[distinct[distinct >= size] - size]
            both: Ints = np.concatenate(steps)[places]
            return both

        places = np.where(counts, size + offsets, free.offsets), np.where(counts, counts, free.counts)
        return Duties(*places, *map(joined, Duties._fields[2:])), steps_of_both
