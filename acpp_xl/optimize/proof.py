"""Prove a plan optimal, and improve it as needed: relaxations give each term a target, and trees meet or raise it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from acpp_xl.optimize.bounds import Certificate, SearchState, implied, trivial_certificate
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Floats
from acpp_xl.optimize.deadline import Deadline, Pace
from acpp_xl.optimize.diving import dive_simplex
from acpp_xl.optimize.interior import InteriorMaster
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.pricer import Pricer
from acpp_xl.optimize.proof_tree import Leaf, ProofTree
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.optimize.simplex import SimplexMaster

_Level = tuple[float, ...]  # the targets of the terms before one term


def tighten(
    master: SimplexMaster | InteriorMaster, state: SearchState, deadline: Deadline, *, within: float | None = None
) -> Certificate | None:
    """Generate columns until the rounded bound can rise no more, or its duals are `within` so much of optimal."""
    term, known, latest = master.term, state.bound(master.term, master.given), None

    def enough(certificate: Certificate | None) -> bool:
        nonlocal known, latest
        if certificate is not None and certificate is not latest:
            state.add_certificate(latest := certificate)
            known = max(known, state.round_up(term, certificate.bound(term, master.given)))
        if within is None:
            return known >= state.round_up(term, master.value)
        return latest is not None and master.value - implied(latest.inequalities[0], term, master.given) < within

    return master.generate(deadline, enough)


class Prover:
    """Looks for a plan that meets the lower bounds, which are its targets, and raises a target where there is none.

    It works on the first `terms` terms. Each call of `advance` tries harder than the one before.
    """

    def __init__(self, pricer: Pricer, state: SearchState, columns: Columns, log: SearchLog, terms: int) -> None:
        self._pricer, self._state, self._log, self._terms = pricer, state, log, terms
        self._columns = columns  # from which the next master begins
        self._on_totals = pricer.problem.rows <= PARAMETERS.max_interior_rows and len(pricer.totals) > 0
        self._masters: dict[_Level, InteriorMaster] = {}
        self._certificates: dict[_Level, Certificate] = {}
        self._trees: dict[_Level, ProofTree] = {}
        self._relaxed: set[_Level] = set()
        self._dived: set[_Level] = set()
        self._pace, self._effort = Pace(), 1

    def _met(self, term: int, targets: Floats) -> bool:
        """Return whether the incumbent meets the targets up to this term's."""
        problem = self._state.problem
        return problem.rank(self._state.score)[: term + 1] <= problem.rank(targets)[: term + 1]

    @cached_property
    def _simplex(self) -> SimplexMaster:
        return SimplexMaster(self._pricer, self._state.incumbent + self._columns)

    def _tighten(self, term: int, targets: Floats, deadline: Deadline, *, fully: bool = False) -> Certificate | None:
        """Solve a term's relaxation. Where there are totals it is degenerate, which is slow work for simplex."""
        state, level = self._state, tuple(targets[:term])
        if not self._on_totals:
            self._simplex.add(state.incumbent)
            self._simplex.set_objective(term, targets)
            return tighten(self._simplex, state, deadline, within=-np.inf if fully else None)
        if level not in self._masters:
            self._masters[level] = InteriorMaster(self._pricer, state.incumbent + self._columns, term, targets)
        precision = PARAMETERS.root_precision * state.problem.units[term]
        certificate = tighten(self._masters[level], state, deadline, within=precision if fully else None)
        self._columns = self._masters[level].likeliest_columns()
        return certificate

    def _certificate(self, term: int, targets: Floats, deadline: Deadline) -> Certificate:
        if (level := tuple(targets[:term])) not in self._certificates:
            found = self._tighten(term, targets, deadline, fully=True)
            self._certificates[level] = found or trivial_certificate(self._state.problem, term)
        return self._certificates[level]

    def _targets(self, deadline: Deadline) -> Floats:
        """Return for each term in turn the relaxation's bound, given the targets before it."""
        state, targets = self._state, np.zeros(len(self._state.terms))
        for term in range(self._terms):
            targets[term], level = state.bound(term, targets), tuple(targets[:term])
            if not self._met(term, targets) and level not in self._relaxed:
                (self._certificate if term == self._terms - 1 else self._tighten)(term, targets, deadline)
                self._relaxed.add(level)
                targets[term] = state.bound(term, targets)
                self._log.note(f"the relaxation bounds {state.problem.terms[term]} by {targets[term]:.10g}")
        return targets

    def _search(self, term: int, targets: Floats, deadline: Deadline) -> None:
        level = tuple(targets[:term])
        if level not in self._trees:
            root = Leaf(self._pricer, self._certificate(term, targets, deadline), self._masters.get(level))
            self._trees[level] = ProofTree(self._state, root, term, targets, self._pace, self._log)
        # No use in a longer list than the one on which it is being settled whether any plan meets the earlier targets.
        earlier = self._trees.get(level[:-1]) if level and not self._met(term - 1, targets) else None
        work = PARAMETERS.first_work * self._effort * (2 if term == self._terms - 1 else 1)
        self._trees[level].run(work, earlier.columns_in_search if earlier else np.inf, deadline)

    def _in_doubt(self, targets: Floats) -> list[int]:
        """Return the terms to search, from the last: a plan found there proves all the others."""
        columns, last = self._columns if self._on_totals else self._simplex.columns, self._terms - 1
        unmet = [term for term in reversed(range(self._terms)) if not self._met(term, targets)]
        if self._on_totals and self._effort == 1:  # the last term's tree finds most targets that are too low
            return unmet[:1]
        if self._effort >= PARAMETERS.doubt_effort:  # short lists have held no plan, so the target before is suspect
            unmet[:2] = reversed(unmet[:2])
        return [term for term in unmet if term == last or columns.scores[:, term].any() or self._met(term - 1, targets)]

    def advance(self, deadline: Deadline) -> None:
        """Work on each term whose target is not met."""
        state, last, targets = self._state, self._terms - 1, self._targets(deadline)
        self._trees = {level: tree for level, tree in self._trees.items() if level == tuple(targets[: len(level)])}

        def stand(terms: int) -> bool:
            """Return whether the first so many targets are still the bounds."""
            return all(state.bound(term, targets) == targets[term] for term in range(terms))

        for term in self._in_doubt(targets):
            if stand(term) and not self._met(term, targets):
                self._search(term, targets, deadline)
        level = tuple(targets[:last])
        may_dive = self._effort >= PARAMETERS.dive_effort and level not in self._dived
        if may_dive and stand(last) and not self._met(last - 1, targets):
            self._dived.add(level)
            self._simplex.add(self._columns)
            self._simplex.set_objective(last, targets)
            with self._log.step("simplex dive"):
                dive_simplex(self._simplex, state, deadline)
        self._effort = min(2 * self._effort, PARAMETERS.max_effort)
