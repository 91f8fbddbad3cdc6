"""An approximate solver for the master problem: coordinate descent on its augmented Lagrangian."""

from __future__ import annotations

import numpy as np

from acpp_xl.optimize.compiler import Floats, Ints, kernel

_SWEEPS_PER_REVIEW = 10
_DUAL_STEP = 0.3  # a full step after a single sweep would overshoot


@kernel
def descend(
    rows: Ints, costs: Floats, demand: Floats, values: Floats, duals: Floats,
    stiffness: float, equalities: int, sweeps: int, seed: int,
) -> tuple[Floats, float]:  # fmt: skip
    """Move `values` and `duals` towards the optimum of min costs.x with rows.x = demand and x >= 0.

    `stiffness` is the price of a squared violation. Rows after the first `equalities` may exceed their demand.
    Returns the reduced costs, and the equalities' total violation.
    """
    count, width = rows.shape
    sizes = np.zeros(count, np.int32)
    excess = -demand
    for c in range(count):
        while sizes[c] < width and rows[c, sizes[c]] >= 0:
            excess[rows[c, sizes[c]]] += values[c]
            sizes[c] += 1
    trial = duals - stiffness * excess
    surplus = np.zeros(len(duals))  # times the stiffness
    reduced = np.empty(count)
    active = np.empty(count, np.int32)
    starts = np.zeros(count + 1, np.int32)
    packed = np.empty(sizes.sum(), np.int32)
    state, live = seed * 2 + 1, 0

    for sweep in range(sweeps + 1):
        if sweep % _SWEEPS_PER_REVIEW == 0 or sweep == sweeps:
            # Only columns in use or nearly worth using are swept, in a new random order after each review.
            live = 0
            for c in range(count):
                reduced[c] = costs[c]
                for k in range(sizes[c]):
                    reduced[c] -= duals[rows[c, k]]
                if values[c] > 0 or reduced[c] < stiffness:
                    state = state * 6364136223846793005 + 1442695040888963407
                    at = ((state >> 33) & 0x3FFFFFFF) % (live + 1)
                    active[live] = active[at]
                    active[at] = c
                    live += 1
            if sweep == sweeps:
                break
            for a in range(live):
                starts[a + 1] = starts[a] + sizes[active[a]]
                for k in range(sizes[active[a]]):
                    packed[starts[a] + k] = rows[active[a], k]
        for row in range(equalities, len(duals)):
            change = max(-surplus[row], -trial[row])
            surplus[row] += change
            trial[row] += change
        for a in range(live):
            c = active[a]
            slope = costs[c]
            for k in range(starts[a], starts[a + 1]):
                slope -= trial[np.uint32(packed[np.uint32(k)])]
            if slope < 0 or values[c] > 0:
                change = max(-values[c], -slope / (stiffness * (starts[a + 1] - starts[a])))
                values[c] += change
                change *= stiffness
                for k in range(starts[a], starts[a + 1]):
                    trial[np.uint32(packed[np.uint32(k)])] -= change
        for row in range(len(duals)):
            step = _DUAL_STEP * (trial[row] - duals[row])
            duals[row] += step
            trial[row] += step
    violation = 0.0
    for row in range(equalities):
        violation += abs(trial[row] - duals[row]) / stiffness
    return reduced, violation
