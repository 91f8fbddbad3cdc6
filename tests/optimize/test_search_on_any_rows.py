"""The masters and the proof on set-partitioning problems that have nothing to do with flying."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from acpp_xl.optimize import branching
from acpp_xl.optimize.bounds import Certificate, SearchState
from acpp_xl.optimize.columns import Columns, SetPartitioning
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.diving import dive_lagrangian
from acpp_xl.optimize.lagrangian import LagrangianMaster
from acpp_xl.optimize.listing import Listing
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.pricer import TOLERANCE, Priced, Pricer
from acpp_xl.optimize.proof import Prover
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.optimize.subset_rows import NO_CUTS

ROWS, COLUMNS = 15, 70
NO_HURRY = Deadline.after(3600)


class ListPricer(Pricer):
    """Random sets of two to four rows. The terms are unmet rows, sets and price."""

    def __init__(self, seed, dearest):
        rng, rows = np.random.default_rng(seed), np.full((COLUMNS, 4), -1, np.int32)
        for own in rows:
            size = rng.integers(2, 5)
            own[:size] = rng.choice(ROWS, size, replace=False)
        prices = rng.integers(1, 20, COLUMNS) + dearest * rng.integers(0, 2, COLUMNS)
        scores = np.column_stack([np.zeros(COLUMNS), np.ones(COLUMNS), prices]).astype(float)
        numbers = np.arange(COLUMNS, dtype=np.int32)
        self.all = Columns(numbers, numbers[:, None], rows, scores, 1000 + numbers.astype(np.int64))
        self.least_score = np.array([0.0, 1.0, 1.0])
        self.problem = SetPartitioning(
            ("unmet", "sets", "price"), np.ones(3), np.ones(ROWS), np.tile([1.0, 0, 0], (ROWS, 1)), ROWS
        )

    def price(self, weights, duals, effort=0, damping=0):
        reduced = self.all.reduced_costs(weights, duals)
        return Priced(self.all[reduced < -TOLERANCE], 0.0, min(reduced.min(), 0) - 1e-14 * abs(weights).max())

    def list_below(self, weights, duals, threshold, most):
        return self.all[self.all.reduced_costs(weights, duals) < threshold]

    def traits(self, columns):
        return np.roll(columns.rows, -1, axis=1)[:, :, None]


@cache
def optimum(pricer):
    sets = [
        (frozenset(rows) - {-1}, score[2])
        for rows, score in zip(pricer.all.rows.tolist(), pricer.all.scores, strict=True)
    ]

    @cache
    def best(left):
        if not left:
            return 0, 0, 0
        first = min(left)
        options = [np.add(best(left - {first}), (1, 0, 0))]
        options += [np.add(best(left - rows), (0, 1, price)) for rows, price in sets if first in rows and rows <= left]
        return min(map(tuple, options))

    return best(frozenset(range(ROWS)))


@pytest.mark.parametrize("dearest", [0, 10**9])
@pytest.mark.long
def test_branch_and_cut_proves_the_optimum_from_no_plan(dearest, seeds):
    fractional = 0
    for seed in seeds(25):
        pricer = ListPricer(seed, dearest)
        state = SearchState(pricer.problem)
        prover = Prover(pricer, state, pricer.problem.no_columns(), SearchLog(), 3)
        for _ in range(20):
            if not state.optimal:
                prover.advance(NO_HURRY)

        assert (state.optimal, tuple(state.score)) == (True, optimum(pricer)), f"seed {seed}"
        master = LagrangianMaster(
            pricer, np.array([1e4, 1e2, 1.0]), 40, pricer.all, np.zeros(ROWS), np.random.default_rng(0)
        )
        fractional += not dearest and master.relax(0.1, 100, NO_HURRY)[1] < state.score @ master.weights - 1
    assert dearest or fractional >= 10


def searched_whole(pricer, work):
    """The state and the search after branching on the price alone, in instalments of so much work."""
    state, given = SearchState(pricer.problem), np.array([*optimum(pricer)[:2], 0.0])
    certificate = Certificate(np.eye(3)[2], np.zeros(ROWS), [])
    search = branching.BranchAndCut(pricer, state, Listing(pricer.all, certificate, 2, given, 200), NO_CUTS)
    while not search.finished:
        search.run(work, NO_HURRY)
    return state, search


@pytest.mark.parametrize("work", [1, 10**9])
@pytest.mark.long
def test_branching_without_cuts_finds_the_optimum_and_the_same_plan_on_any_number_of_cores(work, seeds, monkeypatch):
    monkeypatch.setattr(branching, "PARAMETERS", replace(PARAMETERS, cut_rounds=0))
    trees = 0
    for seed in seeds(20):
        pricer, runs = ListPricer(seed, 0), []
        for cores in (1, 4):
            monkeypatch.setattr(branching, "cores", lambda cores=cores: cores)
            state, search = searched_whole(pricer, work)
            runs.append((tuple(state.score), search.bound, search.nodes, sorted(state.incumbent.keys)))

        assert runs[0] == runs[1], f"seed {seed}"
        assert runs[0][:2] == (optimum(pricer), optimum(pricer)[2]), f"seed {seed}"
        trees += search.nodes > 3
    assert trees >= 3


def test_the_lagrangian_master_bounds_and_dives(seeds):
    for seed in seeds(15):
        pricer, weights = ListPricer(seed, 0), np.array([300.0, 30.0, 1.0])
        master = LagrangianMaster(
            pricer, weights, 10, pricer.problem.no_columns(), np.zeros(ROWS), np.random.default_rng(0)
        )

        certificate, _ = master.relax(0.1, 100, NO_HURRY)
        plan = dive_lagrangian(master, NO_HURRY, share=0.05, rounds=6)

        assert (pricer.problem.residual(plan) >= 0).all()
        assert 0.7 * (weights @ optimum(pricer)) < certificate.value or optimum(pricer)[0]
        assert all(value <= own @ optimum(pricer) + 1e-6 for own, value in certificate.inequalities)
