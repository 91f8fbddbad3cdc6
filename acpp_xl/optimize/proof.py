"""Prove a plan optimal, and improve it as needed: simplex for the bounds, then every column that fits in the gap."""

from __future__ import annotations

import math

import numpy as np

from acpp_xl.optimize.bounds import Certificate, SearchState, implied
from acpp_xl.optimize.branching import BranchAndBound
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Floats
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.diving import dive_simplex
from acpp_xl.optimize.integer_program import undominated
from acpp_xl.optimize.pricer import ROUNDING, Pricer
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.optimize.simplex import SimplexMaster

_FIRST_LISTED, _MOST_LISTED = 4_000, 1_000_000
_FIRST_NODES = 100

_Level = tuple[float, ...]  # the targets of the terms before one term


def tighten(
    master: SimplexMaster, state: SearchState, deadline: Deadline, *, fully: bool = False
) -> Certificate | None:
    """Generate columns until the rounded bound can rise no more or, `fully`, until none helps."""
    term, known, latest = master.term, state.bound(master.term, master.given), None

    def enough(certificate: Certificate | None) -> bool:
        nonlocal known, latest
        if certificate is not None and certificate is not latest:
            state.add_certificate(latest := certificate)
            known = max(known, state.round_up(term, certificate.bound(term, master.given)))
        return not fully and known >= state.round_up(term, master.value)

    return master.generate(deadline, enough)


class Prover:
    """Looks for a plan that meets the lower bounds, which are its targets, and raises a target where there is none.

    It works on the first `terms` terms. Each call of `advance` tries harder than the one before.
    """

    def __init__(self, pricer: Pricer, state: SearchState, columns: Columns, log: SearchLog, terms: int) -> None:
        self._pricer, self._state, self._log, self._terms = pricer, state, log, terms
        self._master = SimplexMaster(pricer, state.plan + columns)
        self._certificates: dict[_Level, Certificate] = {}
        self._searches: dict[_Level, BranchAndBound] = {}
        self._listed: dict[_Level, int] = {}
        self._relaxed: set[_Level] = set()
        self._dived: set[_Level] = set()
        self._effort = 1

    def _met(self, term: int, targets: Floats) -> bool:
        """Whether the best plan meets the targets up to this term's."""
        problem = self._state.problem
        return problem.rank(self._state.score)[: term + 1] <= problem.rank(targets)[: term + 1]

    def _certificate(self, term: int, targets: Floats, deadline: Deadline) -> Certificate:
        level = tuple(targets[:term])
        if level not in self._certificates:
            self._master.aim(term, targets)
            certificate = tighten(self._master, self._state, deadline, fully=True)
            if certificate is None:  # simplex failed, but no reduced cost is negative at duals of zero either
                weights = np.eye(len(targets))[term]
                certificate = Certificate(weights, np.zeros(self._state.problem.rows), [(weights, 0.0)])
            self._certificates[level] = certificate
        return self._certificates[level]

    def _targets(self, deadline: Deadline) -> Floats:
        """For each term in turn, the relaxation's bound given the targets before it."""
        state, targets = self._state, np.zeros(len(self._state.terms))
        for term in range(self._terms):
            targets[term], level = state.bound(term, targets), tuple(targets[:term])
            if not self._met(term, targets) and level not in self._relaxed:
                self._master.add(state.plan)
                if term == self._terms - 1:
                    self._certificate(term, targets, deadline)
                else:
                    self._master.aim(term, targets)
                    tighten(self._master, state, deadline)
                self._relaxed.add(level)
                targets[term] = state.bound(term, targets)
                self._log.note(f"simplex bounds {state.problem.terms[term]} by {targets[term]:.10g}")
        return targets

    def _list(self, term: int, targets: Floats, most: int, deadline: Deadline) -> BranchAndBound | None:
        """A search with the highest cutoff for which at most so many columns are needed.

        A plan within some gap of a certificate's bound holds no column whose reduced cost is more than that gap.
        """
        state, certificate = self._state, self._certificate(term, targets, deadline)
        unit, floor = state.problem.units[term], implied(certificate.inequalities[0], term, targets)
        highest = state.score[term] - unit if self._met(term - 1, targets) else math.inf
        margin = 2e-3 * unit + 4 * ROUNDING * float(np.abs(certificate.duals).sum() + certificate.weights @ targets)
        cutoff, reach, found = min(targets[term], highest), max(unit, 1e-4 * targets[term]), None
        for _ in range(40):
            deadline.check()
            columns = self._pricer.list_below(certificate.weights, certificate.duals, cutoff - floor + margin, 8 * most)
            if columns is None:
                break
            columns = undominated(columns[columns.fitting(state.problem.demand)], term)
            if len(columns) > most and found:
                break
            found = cutoff, columns
            if cutoff >= highest or len(columns) > most / 2:
                break
            cutoff, reach = min(state.round_up(term, targets[term] + reach), highest), 3 * reach
        if found is None:
            return None
        self._log.note(f"listed {len(found[1])} columns for {state.problem.terms[term]} up to {found[0]:.10g}")
        return BranchAndBound(state, found[1], certificate, term, targets, found[0])

    def _search(self, term: int, targets: Floats, deadline: Deadline) -> None:
        level = tuple(targets[:term])
        search = self._searches.get(level)
        if search is None or search.finished:
            most = self._listed[level] = min(3 * self._listed.get(level, _FIRST_LISTED // 3), _MOST_LISTED)
            search = self._list(term, targets, most, deadline)
        if search:
            self._searches[level] = search
            search.run(_FIRST_NODES * self._effort, deadline)
            self._log.note(f"{search.nodes} nodes bound {self._state.problem.terms[term]} by {search.bound:.10g}")

    def advance(self, deadline: Deadline) -> None:
        """Work on each term whose target is not met, from the last: a plan found there proves all the others."""
        state, last = self._state, self._terms - 1
        targets = self._targets(deadline)
        for term in reversed(range(self._terms)):
            if self._met(term, targets):
                break
            self._search(term, targets, deadline)
            if state.bound(term, targets) > targets[term] and term < last:
                return
            if not self._met(min(term, last - 1), targets) and (level := tuple(targets[:term])) not in self._dived:
                self._dived.add(level)
                self._master.aim(term, targets)
                with self._log.step("simplex dive"):
                    dive_simplex(self._master, state, deadline)
        self._effort = min(2 * self._effort, 64)
