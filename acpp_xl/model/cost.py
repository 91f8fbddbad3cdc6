"""A plan's totals, its cost terms, which `pairing/network/tariff.py` charges, and the lexicographic objective."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from acpp_xl.model.pairings import Pairing
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.text import Text

Item = tuple[float, float | None]  # a quantity, and its own price where that is not the rule's


class Measured(NamedTuple):
    """How much of a cost term some pairings use, and what that costs."""

    quantity: float
    cost: float


class CostTerm(NamedTuple):
    """One part of the cost: the `items` of each pairing, at the price that `rule` gives for `per` units."""

    key: str
    label: Text
    rule: str
    items: Callable[[Pairing, Rules], Iterable[Item]]
    per: int = 1

    def price(self, rules: Rules) -> float:
        return float(getattr(rules, self.rule))

    def measure(self, pairings: Iterable[Pairing], rules: Rules) -> Measured:
        """Return the quantity and the cost of this term in these pairings."""
        items, usual = [item for pairing in pairings for item in self.items(pairing, rules)], self.price(rules)
        cost = sum(quantity * (usual if price is None else price) for quantity, price in items)
        return Measured(sum(quantity for quantity, _ in items), cost / self.per)


CREW_DAYS = CostTerm(
    "crew_days",
    Text("Crew-days", "Días de tripulación"),
    "cost_crew_day",
    lambda pairing, _: [(len(pairing.days), None)],
)
HOTEL_NIGHTS = CostTerm(
    "hotel_nights",
    Text("Hotel nights", "Noches de hotel"),
    "cost_hotel_night",
    lambda pairing, rules: [(stay.nights, stay.night_cost) for stay in pairing.stays(rules)],
)
FARES = CostTerm(
    "deadheads",
    Text("Deadheads", "Tripadis"),
    "cost_deadhead",
    lambda pairing, _: [(1, leg.positioning.cost if leg.positioning else None) for leg in pairing.ridden],
)
IDLE_TIME = CostTerm(
    "idle_minutes",
    Text("Idle minutes", "Minutos ociosos"),
    "cost_idle_hour",
    lambda pairing, _: [(duty.idle_minutes, None) for duty in pairing.duties],
    per=60,
)
TIGHT_TIME = CostTerm(
    "tight_minutes",
    Text("Tight minutes", "Minutos de holgura faltante"),
    "cost_tight_minute",
    lambda pairing, rules: [(duty.tight_minutes(rules), None) for duty in pairing.duties],
)
CREDIT = CostTerm(
    "credit_minutes",
    Text("Credit", "Crédito"),
    "cost_credit_hour",
    lambda pairing, rules: [(pairing.credit(rules), None)],
    per=60,
)
TIME_AWAY = CostTerm(
    "away_minutes",
    Text("Time away", "Tiempo fuera de base"),
    "cost_away_hour",
    lambda pairing, _: [(pairing.away_minutes, None)],
    per=60,
)

COST_TERMS = (CREW_DAYS, HOTEL_NIGHTS, FARES, IDLE_TIME, TIGHT_TIME, CREDIT, TIME_AWAY)


@dataclass(frozen=True, slots=True)
class Totals:
    """The figures of some pairings. `cost` is 0 without overnights."""

    uncovered: int = 0
    crews: int = 0
    deadheads: int = 0
    idle_minutes: int = 0
    duty_minutes: int = 0
    flight_minutes: int = 0
    crew_days: int = 0
    hotel_nights: int = 0
    cost: float = 0.0
    tight_minutes: int = 0
    credit_minutes: float = 0.0
    away_minutes: int = 0

    @property
    def credit_above_flying(self) -> float | None:
        """Credit over flight time, less one. None where nothing is flown."""
        return self.credit_minutes / self.flight_minutes - 1 if self.flight_minutes else None

    @classmethod
    def of(cls, pairings: Iterable[Pairing], rules: Rules, uncovered: int = 0) -> Totals:
        """Measure these pairings. Their cost is the sum of the cost terms."""
        listed = list(pairings)
        duties = [duty for pairing in listed for duty in pairing.duties]
        measured = {term.key: term.measure(listed, rules) for term in COST_TERMS}
        # A term whose key is a field gives that field its quantity.
        own: dict[str, Any] = {key: each.quantity for key, each in measured.items() if key in cls.__dataclass_fields__}
        return cls(
            uncovered=uncovered,
            crews=len(listed),
            duty_minutes=sum(duty.duty_minutes for duty in duties),
            flight_minutes=sum(duty.flight_minutes for duty in duties),
            cost=sum(each.cost for each in measured.values()) if rules.overnights else 0.0,
            **own,
        )

    @classmethod
    def weighted(cls, parts: Iterable[tuple[Totals, int]]) -> Totals:
        """Return the sum of these totals, each counted so many times."""
        listed = list(parts)
        return cls(**{f.name: sum(getattr(part, f.name) * times for part, times in listed) for f in fields(cls)})


class Term(NamedTuple):
    """One figure by which plans are ranked. `key` is its name in Bounds and the JSON."""

    key: str
    label: Text


STRANDED = Term("stranded", Text("Stranded crews", "Tripulaciones varadas"))
UNCOVERED = Term("uncovered", Text("Uncovered", "Sin cubrir"))
CHANGED = Term("changed", Text("Changed pairings", "Particiones cambiadas"))
CREWS = Term("crews", Text("Crews", "Tripulaciones"))
DEADHEADS = Term("deadheads", FARES.label)
TIGHT = Term("tight_minutes", TIGHT_TIME.label)
IDLE = Term("idle_minutes", IDLE_TIME.label)
COST = Term("cost", Text("Cost", "Costo"))


def objective(rules: Rules, *, crews_away: bool = False, repair: bool = False) -> tuple[Term, ...]:
    """Return the terms that rank plans under these rules, foremost first. Each is to be minimized.

    With `crews_away`, bringing them home comes first. A `repair` with overnights has its changes in the cost.
    """
    home = (STRANDED,) if crews_away else ()
    if rules.overnights:
        return (*home, UNCOVERED, COST)
    changes = (CHANGED,) if repair else ()
    tight = (TIGHT,) if rules.change_buffer else ()
    return (*home, UNCOVERED, *changes, CREWS, DEADHEADS, *tight, IDLE)
