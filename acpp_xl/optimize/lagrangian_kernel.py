"""An approximate solver for the master problem: coordinate descent on its augmented Lagrangian."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from acpp_xl.optimize.compiler import Floats, Ints, kernel, subroutine

_SWEEPS_PER_REVIEW = 10
_DUAL_STEP = 0.3  # a full step after a single sweep would overshoot


class LinearProgram(NamedTuple):
    """Minimize costs . x with rows . x = demand and x >= 0. Rows after the first `equalities` may exceed theirs."""

    rows: Ints  # by column: the rows that it meets, padded with -1
    costs: Floats
    demand: Floats
    equalities: int


class _Active(NamedTuple):
    """The columns that are swept. The rows of the k-th are rows[starts[k] : starts[k + 1]]."""

    columns: Ints
    starts: Ints
    rows: Ints


@subroutine
def _review(
    program: LinearProgram, sizes: Ints, values: Floats, duals: Floats, within: float, seed: int,
    reduced: Floats, active: _Active,
) -> int:  # fmt: skip
    """Update `reduced`, and make active, in random order, the columns in use or `within` of use. Returns how many."""
    rows, columns, count, state = program.rows, active.columns, 0, seed * 2 + 1
    for column in range(len(rows)):
        cost = program.costs[column]
        for k in range(sizes[column]):
            cost -= duals[np.uint32(rows[column, k])]
        reduced[column] = cost
        if values[column] > 0 or cost < within:
            state = state * 6364136223846793005 + 1442695040888963407
            at = ((state >> 33) & 0x3FFFFFFF) * (count + 1) >> 30
            columns[count] = columns[at]
            columns[at] = column
            count += 1
    for at in range(count):
        active.starts[at + 1] = active.starts[at] + sizes[columns[at]]
        for k in range(sizes[columns[at]]):
            active.rows[active.starts[at] + k] = rows[columns[at], k]
    return count


@subroutine
def _sweep(costs: Floats, active: _Active, count: int, values: Floats, trial: Floats, penalty: float) -> None:
    """Minimize over each active column in turn. `trial` holds the duals less the penalty times each row's excess."""
    columns, starts, rows = active
    for at in range(count):
        column = columns[at]
        slope = costs[column]
        # Unsigned indexes spare Numba the test for negative ones.
        for k in range(starts[at], starts[at + 1]):
            slope -= trial[np.uint32(rows[np.uint32(k)])]
        if slope < 0 or values[column] > 0:
            change = max(-values[column], -slope / (penalty * (starts[at + 1] - starts[at])))
            values[column] += change
            change *= penalty
            for k in range(starts[at], starts[at + 1]):
                trial[np.uint32(rows[np.uint32(k)])] -= change


@kernel
def descend(
    program: LinearProgram, values: Floats, duals: Floats, penalty: float, sweeps: int, seed: int
) -> tuple[Floats, float]:
    """Move `values` (by column) and `duals` (by row) towards the optimum. `penalty` prices a squared violation.

    Returns the reduced costs, and the equalities' total violation.
    """
    rows, equalities = program.rows, program.equalities
    sizes, excess = np.zeros(len(rows), np.int32), -program.demand
    for column in range(len(rows)):
        while sizes[column] < rows.shape[1] and rows[column, sizes[column]] >= 0:
            excess[rows[column, sizes[column]]] += values[column]
            sizes[column] += 1
    trial = duals - penalty * excess
    surplus = np.zeros(len(duals))  # of the inequalities, times the penalty
    reduced, count = np.empty(len(rows)), 0
    active = _Active(np.zeros(len(rows), np.int32), np.zeros(len(rows) + 1, np.int32), np.empty(sizes.sum(), np.int32))
    for sweep in range(sweeps + 1):
        if sweep % _SWEEPS_PER_REVIEW == 0 or sweep == sweeps:
            count = _review(program, sizes, values, duals, penalty, seed * 1000003 + sweep, reduced, active)
        if sweep == sweeps:
            break
        for row in range(equalities, len(duals)):
            change = max(-surplus[row], -trial[row])
            surplus[row] += change
            trial[row] += change
        _sweep(program.costs, active, count, values, trial, penalty)
        for row in range(len(duals)):
            step = _DUAL_STEP * (trial[row] - duals[row])
            duals[row] += step
            trial[row] += step
    violation = 0.0
    for row in range(equalities):
        violation += abs(trial[row] - duals[row]) / penalty
    return reduced, violation
