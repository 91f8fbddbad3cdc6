"""Pairings as columns of the master problem."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.compiler import Flags, Floats, Ints, Records, kernel


@kernel
def describe(
    nodes: Records, cap_rows: Ints, capped_days: int, prices: Floats, steps: Ints
) -> tuple[Ints, Floats, NDArray[np.int64]]:
    """Each pairing's rows, its score and a fingerprint. `prices` are of a day, a night, a ride and an idle minute."""
    count, width = steps.shape
    rows = np.full((count, width + capped_days), -1, np.int32)
    scores = np.zeros((count, 5))
    keys = np.zeros(count, np.int64)
    for c in range(count):
        size = rides = idle = nights = key = 0
        first = last = steps[c, 0] >> 2
        for k in range(width):
            step = steps[c, k]
            if step < 0:
                break
            node = nodes[step >> 2]
            if step & 2:
                nights += max(1, node.day - nodes[last].arrival_day)
            elif k:
                idle += node.departure - nodes[last].ready
            if step & 1:
                rides += 1
            else:
                rows[c, size] = node.row
                size += 1
            last = step >> 2
            key = (key ^ (key >> 29) ^ (step + 1)) * 0x2545F4914F6CDD1D
        days = max(0, nodes[last].day - nodes[first].day + 1)
        for day in range(nodes[first].day, nodes[first].day + min(days, capped_days)):
            if cap_rows[nodes[first].origin, day] >= 0:
                rows[c, size] = cap_rows[nodes[first].origin, day]
                size += 1
        scores[c, 1], scores[c, 2], scores[c, 3] = 1, rides, idle
        scores[c, 4] = prices[0] * days + prices[1] * nights + prices[2] * rides + prices[3] * idle
        keys[c] = key
    return rows, scores, keys


@kernel
def pack(rows: Ints, order: NDArray[np.int64], room: Floats, alone: bool) -> Flags:
    """Take columns in order while they fit, using up `room`. With `alone`, each is tried on the untouched room."""
    taken = np.zeros(len(rows), np.bool_)
    for c in order:
        fits = True
        for row in rows[c]:
            if row >= 0:
                room[row] -= 1
                fits = fits and room[row] > -0.5
        taken[c] = fits
        if alone or not fits:
            for row in rows[c]:
                if row >= 0:
                    room[row] += 1
    return taken


@kernel
def sparse(rows: Ints, scores: Floats, row_numbers: Ints, side_rows: Ints) -> tuple[Ints, Ints, Floats]:
    """Columns as HiGHS takes them: starts, row numbers and values. A row numbered -1 is left out."""
    count = len(rows)
    starts = np.zeros(count + 1, np.int32)
    numbers = np.empty(count * (rows.shape[1] + len(side_rows)), np.int32)
    values = np.empty(len(numbers))
    size = 0
    for c in range(count):
        for row in rows[c]:
            if row < 0:
                break
            if row_numbers[row] < 0:
                continue
            # Where the schedule repeats, a pairing can meet a row twice.
            at = starts[c]
            while at < size and numbers[at] != row_numbers[row]:
                at += 1
            if at == size:
                numbers[size], values[size] = row_numbers[row], 0.0
                size += 1
            values[at] += 1
        for k in range(len(side_rows)):
            if side_rows[k] >= 0 and scores[c, k]:
                numbers[size], values[size] = side_rows[k], scores[c, k]
                size += 1
        starts[c + 1] = size
    return starts, numbers[:size], values[:size]


@kernel
def lower_duals(rows: Ints, costs: Floats, duals: Floats, leg_rows: int) -> None:
    """Lower the legs' duals, evenly along each column, until none of these has a negative reduced cost."""
    for c in range(len(rows)):
        reduced, legs = costs[c], 0
        for row in rows[c]:
            if row >= 0:
                reduced -= duals[row]
                legs += row < leg_rows
        if reduced < 0:
            for k in range(legs):
                duals[rows[c, k]] += reduced / legs
