"""A compiled primal-dual interior-point method, for linear programs of up to a few thousand rows.

A degenerate master takes simplex hundreds of pivots after each pricing, and this a few steps. Nothing rests on its
accuracy: a bound is worked out afresh from its duals, whatever they are.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from acpp_xl.optimize.compiler import Floats, Ints, kernel, subroutine, vector_kernel

_BLOCK = 4
_TO_BOUNDARY = 0.95


class SparseProgram(NamedTuple):
    """Minimize costs . x with A x = demand and x >= 0."""

    starts: Ints  # column j has the entries from starts[j] to starts[j + 1]
    rows: Ints
    entries: Floats
    costs: Floats
    demand: Floats


class Point(NamedTuple):
    """An iterate. Its values and reduced costs are positive, and need not yet agree with the program."""

    values: Floats
    duals: Floats
    reduced: Floats


@vector_kernel
def _dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for k in range(len(one)):
        total += one[k] * other[k]
    return total


@vector_kernel
def _eliminate(factor: Floats, top: int, column: int, first: int) -> None:
    """Finish one column of the four rows from `top`, whose entries before `first` add nothing."""
    a = b = c = d = 0.0
    for k in range(np.uint64(first), np.uint64(column)):
        shared = factor[np.uint64(column), k]
        a += shared * factor[np.uint64(top), k]
        b += shared * factor[np.uint64(top + 1), k]
        c += shared * factor[np.uint64(top + 2), k]
        d += shared * factor[np.uint64(top + 3), k]
    inverse = factor[column, column]
    factor[top, column] = (factor[top, column] - a) * inverse
    factor[top + 1, column] = (factor[top + 1, column] - b) * inverse
    factor[top + 2, column] = (factor[top + 2, column] - c) * inverse
    factor[top + 3, column] = (factor[top + 3, column] - d) * inverse


@kernel
def factorize(program: SparseProgram, spread: Floats) -> Floats:
    """Return the lower Cholesky factor of A diag(spread) A', with its diagonal inverted.

    A row that depends on those before it gets a 0 there, which leaves its dual where it is.
    """
    starts, rows, entries = program.starts, program.rows, program.entries
    size = -(-len(program.demand) // _BLOCK) * _BLOCK
    factor, firsts = np.zeros((size, size)), np.arange(size)
    for column in range(len(spread)):
        for k in range(np.uint32(starts[column]), np.uint32(starts[column + 1])):
            one, weighted = np.uint32(rows[k]), spread[column] * entries[k]
            for other in range(np.uint32(starts[column]), k + 1):
                two = np.uint32(rows[other])
                factor[max(one, two), min(one, two)] += weighted * entries[other]
    for top in range(0, size, _BLOCK):
        first = 0
        while first < top and not factor[top : top + _BLOCK, first].any():
            first += 1
        firsts[top : top + _BLOCK] = first
        for column in range(first, top):
            _eliminate(factor, top, column, max(first, firsts[column]))
        for row in range(top, top + _BLOCK):
            for column in range(top, row):
                rest = factor[row, column] - _dot(factor[row, first:column], factor[column, first:column])
                factor[row, column] = rest * factor[column, column]
            pivot = factor[row, row] - _dot(factor[row, first:row], factor[row, first:row])
            factor[row, row] = 1 / np.sqrt(pivot) if pivot > 1e-14 * factor[row, row] else 0.0
    return factor


@kernel
def forward(factor: Floats, line: Floats) -> None:
    """Multiply the line by the factor's inverse, in place."""
    for row in range(len(line)):
        line[row] = (line[row] - _dot(factor[row, :row], line[:row])) * factor[row, row]


@kernel
def times(program: SparseProgram, values: Floats) -> Floats:
    """Return A x."""
    sums = np.zeros(len(program.demand))
    for column in range(len(values)):
        for k in range(np.uint32(program.starts[column]), np.uint32(program.starts[column + 1])):
            sums[np.uint32(program.rows[k])] += program.entries[k] * values[column]
    return sums


@kernel
def worth(program: SparseProgram, duals: Floats) -> Floats:
    """Return A' y."""
    sums = np.empty(len(program.costs))
    for column in range(len(sums)):
        total = 0.0
        for k in range(np.uint32(program.starts[column]), np.uint32(program.starts[column + 1])):
            total += program.entries[k] * duals[np.uint32(program.rows[k])]
        sums[column] = total
    return sums


@subroutine
def _direction(
    program: SparseProgram, factor: Floats, point: Point, unmet: Floats, off: Floats, wanted: Floats
) -> Point:
    """Return the Newton step that meets the rows, mends the reduced costs, and changes each product as `wanted`."""
    values, _, reduced = point
    scaled = np.empty(len(values))
    for j in range(len(values)):
        scaled[j] = (values[j] * off[j] - wanted[j]) / reduced[j]
    duals = times(program, scaled)
    for row in range(len(duals)):
        duals[row] += unmet[row]
    forward(factor, duals)
    for row in range(len(duals) - 1, -1, -1):
        duals[row] = solved = duals[row] * factor[row, row]
        for k in range(row):
            duals[k] -= solved * factor[row, k]
    change = worth(program, duals)
    for j in range(len(values)):
        change[j] = off[j] - change[j]
        scaled[j] = (wanted[j] - values[j] * change[j]) / reduced[j]
    return Point(scaled, duals, change)


@subroutine
def _reach(positive: Floats, change: Floats) -> float:
    """Return the longest step, up to 1, that stays clear of 0."""
    step = 1 / _TO_BOUNDARY
    for j in range(len(positive)):
        if positive[j] + step * change[j] < 0:
            step = -positive[j] / change[j]
    return step * _TO_BOUNDARY


@subroutine
def _move(target: Floats, step: float, change: Floats) -> None:
    for k in range(len(target)):
        target[k] += step * change[k]


@kernel
def advance(program: SparseProgram, point: Point, least_gap: float) -> tuple[float, float]:
    """Take one predictor-corrector step, towards a gap of no less than `least_gap`.

    Returns the shares of the rows' and of the reduced costs' errors that remain.
    """
    values, duals, reduced = point
    count, unmet, off = len(values), times(program, values), worth(program, duals)
    spread, wanted = np.empty(count), np.empty(count)
    for row in range(len(unmet)):
        unmet[row] = program.demand[row] - unmet[row]
    for j in range(count):
        off[j] = program.costs[j] - off[j] - reduced[j]
        spread[j], wanted[j] = values[j] / reduced[j], -values[j] * reduced[j]
    factor, gap, predicted = factorize(program, spread), _dot(values, reduced), 0.0
    step = _direction(program, factor, point, unmet, off, wanted)
    primal, dual = _reach(values, step.values), _reach(reduced, step.reduced)
    for j in range(count):
        predicted += (values[j] + primal * step.values[j]) * (reduced[j] + dual * step.reduced[j])
    aim = max(min(predicted / gap, 1) ** 3 * gap, least_gap) / count
    for j in range(count):
        wanted[j] += aim - min(primal, dual) ** 0.5 * step.values[j] * step.reduced[j]
    step = _direction(program, factor, point, unmet, off, wanted)
    primal, dual = _reach(values, step.values), _reach(reduced, step.reduced)
    _move(values, primal, step.values)
    _move(duals, dual, step.duals)
    _move(reduced, dual, step.reduced)
    return 1 - primal, 1 - dual
