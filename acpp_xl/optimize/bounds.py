"""The best plan so far, and what has been proven about all plans."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from acpp_xl.model.plan import Bounds
from acpp_xl.model.rules import Rules
from acpp_xl.model.text import Text
from acpp_xl.optimize.columns import COST, CREWS, DEADHEADS, IDLE, PARTS, UNCOVERED, Columns, plan_score, ranking
from acpp_xl.optimize.compiler import Floats
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.task import Solution

# Bounds are rounded up only past this share of a step, which is far above the arithmetic's error.
_MARGIN = 1e-3
_FINEST_COST = 1e-4


def _cost_step(rules: Rules) -> float:
    """The amount of which every plan's cost is a multiple."""
    prices = [Fraction(str(p)) for p in (rules.cost_crew_day, rules.cost_hotel_night, rules.cost_deadhead)]
    prices.append(Fraction(str(rules.cost_idle_hour)) / 60)
    denominator = math.lcm(*(price.denominator for price in prices))
    step = math.gcd(*(int(price * denominator) for price in prices)) / denominator
    return max(step, _FINEST_COST) if step else 1.0


@dataclass(frozen=True, slots=True)
class Certificate:
    """Every legal plan has weights . score >= value, as these duals show."""

    weights: Floats
    value: float
    duals: Floats


class Ledger:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.ranking = ranking(network)
        self.steps = np.ones(PARTS)
        if network.rules.overnights:
            self.steps[COST] = _cost_step(network.rules)
        self.plan = Columns.none(network)
        self.score = plan_score(network, self.plan)
        self._certificates: list[Certificate] = []
        self._proofs: list[tuple[int, Floats, float]] = []

    def rank(self, score: Floats) -> tuple[int, ...]:
        return tuple(round(score[part] / self.steps[part]) for part in self.ranking)

    def before(self, part: int) -> list[int]:
        return list(self.ranking[: self.ranking.index(part)])

    def offer(self, plan: Columns) -> bool:
        """Keep these pairings, which must fit together, unless they are worse. Returns whether they are better."""
        score = plan_score(self.network, plan)
        better = self.rank(score) < self.rank(self.score)
        if self.rank(score) <= self.rank(self.score):
            self.plan, self.score = plan, score
        return better

    def certify(self, certificate: Certificate) -> None:
        self._certificates.append(certificate)

    def prove(self, part: int, given: Floats, value: float) -> None:
        """Record that no plan has less than `value` of this part while its earlier parts are at most as `given`."""
        self._proofs.append((part, given.copy(), value))

    def round_up(self, part: int, value: float) -> float:
        return float(math.ceil(max(value, 0) / self.steps[part] - _MARGIN) * self.steps[part])

    def implied(self, certificate: Certificate, part: int, given: Floats) -> float:
        """What a certificate says of one part, given the earlier ones. It says nothing if it weighs later ones."""
        weights, earlier = certificate.weights.tolist(), self.before(part)
        if weights[part] <= 0 or any(weights[later] for later in self.ranking[len(earlier) + 1 :]):
            return -math.inf
        return float((certificate.value - sum(weights[k] * given[k] for k in earlier)) / weights[part])

    def bound(self, part: int, given: Floats | None = None) -> float:
        """The least that a plan can have of this part, with its earlier parts at most those of the best plan."""
        given = self.score if given is None else given
        earlier = self.before(part)
        values = [self.implied(certificate, part, given) for certificate in self._certificates]
        values += [value for k, limits, value in self._proofs if k == part and (given <= limits)[earlier].all()]
        return self.round_up(part, max(values, default=0))

    def proven(self, part: int) -> bool:
        return bool(self.bound(part) > self.score[part] - self.steps[part] / 2)

    @property
    def optimal(self) -> bool:
        return all(self.proven(part) for part in self.ranking)

    def _bounds(self) -> Bounds:
        least = {part: min(self.bound(part), self.score[part]) for part in self.ranking}
        if COST in least:
            return Bounds(uncovered=round(least[UNCOVERED]), cost=float(least[COST]))
        return Bounds(*(round(least.get(part, 0)) for part in (UNCOVERED, CREWS, DEADHEADS, IDLE)))

    def solution(self, phase_seconds: Mapping[str, float], notes: tuple[Text, ...] = ()) -> Solution:
        """Flying nothing counts as a plan only where nothing can be flown."""
        if not len(self.plan) and not self.optimal:
            return Solution((), "no_plan", Bounds(uncovered=round(self.bound(UNCOVERED))), phase_seconds, notes)
        routes = tuple(self.network.route(steps) for steps in self.plan.steps)
        return Solution(routes, "optimal" if self.optimal else "feasible", self._bounds(), phase_seconds, notes)
