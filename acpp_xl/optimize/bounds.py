"""A search's incumbent, and the lower bounds that it has proven on all plans."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from acpp_xl.optimize.columns import Columns, SetPartitioning
from acpp_xl.optimize.compiler import Floats

# Where this environment variable is set, as in the tests, a bug that the search detects in itself is an error.
STRICT = "ACPP_XL_STRICT"
# A bound is rounded up only past this share of a unit, plus this share of itself: floats lose its last digits.
_MARGIN, _RELATIVE_MARGIN = 1e-3, 1e-15

Inequality = tuple[Floats, float]  # weights by term, and a value: every plan has weights . score >= value


class InvalidBoundError(AssertionError):
    """A lower bound lies above a known plan, which only a bug can cause."""


def report_bug(error: AssertionError) -> None:
    """Raise the error in strict mode. Otherwise log it, and the caller drops the bounds that it puts in doubt."""
    if os.environ.get(STRICT):
        raise error
    logging.getLogger("acpp_xl").info("Dropped: %s", error)


def implied(inequality: Inequality, term: int, given: Floats) -> float:
    """Return the bound on a term for plans whose earlier terms are at most `given`. A later weight voids it."""
    weights, value = inequality[0].tolist(), inequality[1]
    if weights[term] <= 0 or any(weights[term + 1 :]):
        return -math.inf
    return float((value - sum(w * g for w, g in zip(weights[:term], given.tolist(), strict=False))) / weights[term])


class Certificate(NamedTuple):
    """Duals and the inequalities that they prove, the first of which is for the `weights` of their pricing."""

    weights: Floats
    duals: Floats
    inequalities: Sequence[Inequality]

    @property
    def value(self) -> float:
        return self.inequalities[0][1]

    def bound(self, term: int, given: Floats) -> float:
        """Return the best bound on a term, for plans whose earlier terms are at most `given`."""
        return max(implied(inequality, term, given) for inequality in self.inequalities)


def trivial_certificate(problem: SetPartitioning, term: int) -> Certificate:
    """Return duals of 0, at which no reduced cost is negative."""
    weights = np.eye(len(problem.terms))[term]
    return Certificate(weights, np.zeros(problem.rows), [(weights, 0.0)])


class SearchState:
    """The incumbent and the bounds. It is optimal when it meets a bound on each term, given the terms before it."""

    def __init__(self, problem: SetPartitioning) -> None:
        self.problem = problem
        self.terms = range(len(problem.terms))
        self.incumbent = problem.no_columns()
        self.score = problem.score(self.incumbent)
        self.distrusted: set[int] = set()  # terms whose bounds were dropped, because one was invalid
        self.listeners: list[Callable[[], None]] = []  # called when the plan or a bound improves
        self._inequalities: list[Inequality] = []
        self._conditional: list[tuple[int, Floats, float]] = []
        self._bounds = [0.0] * len(self.terms)  # given the plan's own score

    def round_up(self, term: int, value: float) -> float:
        """Round a bound up to a multiple of the term's unit."""
        unit = float(self.problem.units[term])
        return value if value == math.inf else math.ceil(max(value, 0) / unit * (1 - _RELATIVE_MARGIN) - _MARGIN) * unit

    def bound(self, term: int, given: Floats | None = None) -> float:
        """Return the lower bound on a term, with the earlier ones at most `given`, or as in the incumbent."""
        if term in self.distrusted:
            return 0.0
        if given is None:
            return self._bounds[term]
        values = [implied(inequality, term, given) for inequality in self._inequalities]
        values += [value for k, limits, value in self._conditional if k == term and (given <= limits)[:term].all()]
        return self.round_up(term, max(values, default=0))

    def proven(self, term: int) -> bool:
        """Return whether the incumbent meets the bound on this term."""
        return term not in self.distrusted and self._bounds[term] > self.score[term] - self.problem.units[term] / 2

    @property
    def optimal(self) -> bool:
        return all(map(self.proven, self.terms))

    def _set_bounds(self, bounds: list[float]) -> None:
        self._bounds = bounds
        for term in self.terms:
            if bounds[term] > self.score[term] + self.problem.units[term] / 2 and term not in self.distrusted:
                name = self.problem.terms[term]
                fault = f"the bound of {bounds[term]} on {name} is above a plan with {self.score[term]}"
                report_bug(InvalidBoundError(fault))
                self.distrusted.add(term)
        for listener in self.listeners:
            listener()

    def offer(self, plan: Columns) -> bool:
        """Make a feasible plan the incumbent, unless it is worse. Return whether it is better."""
        score = self.problem.score(plan)
        new, old = self.problem.rank(score), self.problem.rank(self.score)
        if new <= old:
            assert (self.problem.residual(plan) >= 0).all(), "the columns of a plan overlap"
            self.incumbent, self.score = plan, score
        if new < old:
            self._set_bounds([self.bound(term, score) for term in self.terms])
        return new < old

    def add_certificate(self, certificate: Certificate) -> None:
        """Raise the bounds by what a certificate proves."""
        self._inequalities += certificate.inequalities
        self._set_bounds([max(self._bounds[k], self.round_up(k, certificate.bound(k, self.score))) for k in self.terms])

    def add_bound(self, term: int, given: Floats, value: float) -> None:
        """Record that no plan has less than `value` of this term while its earlier terms are at most as `given`."""
        self._conditional.append((term, given.copy(), value))
        self._set_bounds([self.bound(k, self.score) if k == term else self._bounds[k] for k in self.terms])
