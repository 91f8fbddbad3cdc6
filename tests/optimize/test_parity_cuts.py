"""Cuts from sets of rows whose demand is odd."""

from itertools import combinations

import numpy as np

from acpp_xl.optimize.dual_simplex import Program
from acpp_xl.optimize.parity_cuts import separate_by_parity


def cuts_against(columns, demand, values):
    """`values` are those of the first columns."""
    starts, rows = np.cumsum([0, *map(len, columns)]), [row for column in columns for row in column]
    costs, groups = np.zeros(len(columns)), np.zeros(len(columns), np.int32)
    program = Program(starts.astype(np.int32), np.array(rows, np.int32), costs, np.array(demand, float), groups)
    return separate_by_parity(program, costs, np.arange(len(values), dtype=np.int32), np.array(values)).tolist()


def ring(size):
    return [(row, (row + 1) % size) for row in range(size)]


def test_a_ring_of_halves_is_cut_off_if_it_is_odd_however_long():
    for size in (5, 64, 71, 130, 131):
        columns = [*ring(size), *combinations(range(size), 2), *((row,) for row in range(size))]

        assert cuts_against(columns, [1] * size, [0.5] * size) == [list(range(size))] * (size % 2)


def test_a_count_that_columns_meet_in_twos_cannot_be_odd():
    columns = [(0, 1, 2, 2), (0, 1), (0, 2, 2), (1, 2, 2), (0,), (1,)]

    assert cuts_against(columns, [1, 1, 1], [0.5, 0.5]) == [[2]]


def test_a_whole_solution_is_never_cut_off():
    random = np.random.default_rng(0)
    for _ in range(100):
        columns = [tuple(random.integers(70, size=random.integers(1, 5))) for _ in range(300)]
        demand = np.bincount([row for column in columns[:40] for row in column], minlength=70)

        assert cuts_against(columns, demand, [1.0] * 40) == []
