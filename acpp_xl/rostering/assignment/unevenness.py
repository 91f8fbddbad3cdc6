"""Bound unevenness from the totals that each person can reach with whole pieces of flying."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acpp_xl.model.roster.availability import Availability
from acpp_xl.optimize.compiler import Flags, Floats
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.rostering.assignment.arrays import MEASURES, Minutes
from acpp_xl.rostering.assignment.crew_tables import CrewTables
from acpp_xl.rostering.parameters import PARAMETERS

_FAR = 1e15  # minutes: the distance to a total that a person cannot reach


class Flying(NamedTuple):
    """Pieces of flying that cannot be divided, such as pairings or legs, and the people who share them."""

    minutes: Minutes  # by piece
    seats: Minutes  # likewise: the most people who get it
    legs: Minutes  # likewise: the open seats that each one fewer leaves
    spare: int  # the open seats that may be left in all
    allowed: Flags  # by piece and person
    fixed: Minutes  # by person: what they fly in any case
    most: Minutes  # likewise: what they can add to that


def _sums(minutes: Minutes, counts: Minutes | Flags, most: int) -> Minutes:
    """Return every sum up to `most` of pieces that can each be taken so many times."""
    reached, mask, times = 1, (2 << most) - 1, np.bincount(minutes, counts).astype(int)
    for size in np.flatnonzero(times).tolist():
        left, step = int(times[size]), 1
        while left > 0:
            reached |= (reached << (size * min(step, left))) & mask
            left, step = left - step, 2 * step
    packed = np.frombuffer(reached.to_bytes(most // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little"))


def _group_totals(flying: Flying, group: Sequence[int]) -> tuple[Minutes, Minutes] | None:
    """Return the totals that a group can fly and the seats of each piece that it must take, unless too many."""
    minutes, inside = flying.minutes, flying.allowed[:, group].sum(axis=1)
    can = np.minimum(flying.seats, inside)
    own = np.clip(flying.seats - (flying.allowed.sum(axis=1) - inside), 0, can)
    must = np.where(flying.legs > flying.spare, own, 0)
    may_be_left = int(flying.spare * (minutes / np.maximum(flying.legs, 1))[own > must].max(initial=0) + 1e-6)
    spread = int(minutes @ can - max(minutes @ must, minutes @ own - may_be_left))
    if spread * len(group) > PARAMETERS.most_totals_tried:
        return None
    return flying.fixed[group].sum() + minutes @ can - _sums(minutes, can - must, spread), must


def _distances(flying: Flying, who: int, fair: Floats) -> tuple[Floats, Floats]:
    """Return how far below and above each fair share the nearest totals lie that a person can reach."""
    most = min(int(flying.most[who]), int(fair.max() + flying.minutes.max(initial=0)) + 1)
    reached = np.concatenate([[-_FAR], flying.fixed[who] + _sums(flying.minutes, flying.allowed[:, who], most), [_FAR]])
    at = np.searchsorted(reached, fair, "right")
    return fair - reached[at - 1], reached[at] - fair


def _surplus_by_rounding(below: Floats, above: Floats) -> Floats:
    """Return for each row the least surplus if everyone ends below or above their share, and the two sides cancel.

    For any t from 0 to 1 the surplus is t times itself plus 1 - t times the shortfall, so it is at least the sum of
    each person's cheaper side at those prices. The best t is one at which somebody's two sides cost the same.
    """
    order = np.argsort(above / (below + above), axis=1)
    below, above = np.take_along_axis(below, order, 1), np.take_along_axis(above, order, 1)
    raised, lowered = np.cumsum(above, axis=1), np.zeros_like(below)
    lowered[:, :-1] = np.cumsum(below[:, :0:-1], axis=1)[:, ::-1]
    return np.asarray(((below * raised + above * lowered) / (below + above)).max(axis=1))


def _surplus_of_large_pieces(minutes: Minutes, must: Minutes, room: Floats) -> Floats:
    """Return for each row of `room`, by person, the surplus from pieces that are larger than anyone's."""
    times, widest = np.bincount(minutes, must), np.maximum(room.max(axis=1), 0)
    surplus: Floats = np.maximum(-room, 0).sum(axis=1)
    for size in np.flatnonzero(times).tolist():
        surplus += times[size] * np.maximum(size - widest, 0)
    return surplus


def _least_of_group(flying: Flying, group: Sequence[int], weights: Floats, deadline: Deadline) -> float:
    if deadline.passed or not (found := _group_totals(flying, group)):
        return 0.0
    totals, must = found
    if not weights.any():
        return float(totals.min())
    fair = totals[:, None] * weights / weights.sum()
    below, above = np.empty_like(fair), np.empty_like(fair)
    for at, who in enumerate(group):
        if deadline.passed:
            return 0.0
        below[:, at], above[:, at] = _distances(flying, who, fair[:, at])
    large = _surplus_of_large_pieces(flying.minutes, must, fair - flying.fixed[group])
    # What some fly above their shares, the others fly below.
    return 2 * float(np.maximum(_surplus_by_rounding(below, above), large).min())


def least_distance(flying: Flying, members: Sequence[Availability], deadline: Deadline) -> float:
    """Return a bound on the sum of the members' distances from their fair shares. A group left unfinished adds 0."""
    groups: dict[object, list[int]] = {}
    for who, person in enumerate(member.person for member in members):
        groups.setdefault((person.base, person.rank, frozenset(person.fleets)), []).append(who)
    weights = np.array([member.weight for member in members], float)
    return sum(_least_of_group(flying, group, weights[group], deadline) for group in groups.values())


def most_within_limits(crew: CrewTables, minutes: Minutes, days: tuple[Minutes, Minutes], allowed: Flags) -> Minutes:
    """Return what each person can fly under their limits on flight and credit. `days` are the first and last."""
    persons, windows = crew.people.persons, crew.people.windows
    begun, ended = np.zeros((2, len(crew.horizon.days) + 1, len(persons)), np.int64)
    for before, own in zip((begun, ended), days, strict=True):
        for day in np.unique(own).tolist():
            before[day + 1 :] += minutes[own == day] @ allowed[own == day]
    owners = np.repeat(np.arange(len(persons)), persons["windows_end"] - persons["windows"])
    counts = np.isin(windows["measure"], [MEASURES.index("flight"), MEASURES.index("credit")])
    owners, windows, most = owners[counts], windows[counts], begun[-1].copy()
    outside = begun[windows["day"], owners] + most[owners] - ended[windows["day_end"], owners]
    np.minimum.at(most, owners, outside + (windows["room"] + 1e-3).astype(np.int64))
    return np.asarray(most)
