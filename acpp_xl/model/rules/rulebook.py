"""The pairing rules that a planner has set, and those in force for each fleet once its regulation is applied."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from acpp_xl.model.problems import Place
from acpp_xl.model.rules.declarations import RuleSpec
from acpp_xl.model.rules.law import NO_LIMITS, Changes, Law
from acpp_xl.model.rules.pairing_rules import RULES, Rules
from acpp_xl.model.rules.presets import PRESETS
from acpp_xl.model.rules.provisions import PILOTS, Crew
from acpp_xl.model.rules.regulations import REGULATIONS


def values_of(law: Law, specs: Mapping[str, RuleSpec]) -> dict[str, Any]:
    """Return the values that a law gives these rules. Of two, the stricter holds, and with none there is no limit."""
    values: dict[str, Any] = {}
    for key, value in (item for each in law.provisions for item in each.values.items() if item[0] in specs):
        values[key] = specs[key].stricter(value, values.get(key, value)) if isinstance(value, int) else value
    return {key: value for key, value in NO_LIMITS.items() if law and key in specs} | values


# The planner's value of these holds beside a regulation's, and not in its place.
_FLAT_LIMITS = ("max_landings", "max_flight_time", "max_duty_time")
# The rules that a regulation may move from their defaults.
REGULATED = frozenset(
    RULES.keys() & {*NO_LIMITS, *(key for r in REGULATIONS.values() for each in r.provisions for key in each.values)}
)


@dataclass(frozen=True, slots=True)
class Typed:
    """A rule's value as the planner typed it, so that results can show how it was read."""

    text: str
    place: Place | None = None


@dataclass(frozen=True)
class RuleBook:
    """The rules for all fleets, and the values in which single fleets differ.

    Both hold what the planner gave. `for_fleet` gives the rules in force, with those that the regulation sets.
    """

    general: Rules
    by_fleet: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    typed: Mapping[tuple[str | None, str], Typed] = field(default_factory=dict, compare=False)  # by (fleet, key)
    kept_defaults: frozenset[str] = frozenset()  # REGULATED rules that the planner set to their defaults
    changes: Changes = field(default_factory=dict)  # to the regulations
    # The schedule keeps these up to date from its roster's input: the kinds of crew in each fleet's complement, and
    # under None in all; and the roster rules' keys and the limits' measures and windows that the planner has set.
    crews: Mapping[str | None, tuple[Crew, ...]] = field(default_factory=dict, compare=False)
    replaced: frozenset[object] = field(default=frozenset(), compare=False)
    credit: Mapping[str, Any] = field(default_factory=dict, compare=False)  # those of CREDIT_RULES that are set

    def is_set(self, key: str, fleet: str | None = None) -> bool:
        """Tell whether the planner gave this rule a value that beats the regulation's."""
        own = key in self.by_fleet.get(fleet or "", ())
        return own or key in self.kept_defaults or getattr(self.general, key) != RULES[key].default

    def is_changed(self, key: str) -> bool:
        """Tell whether the planner has set this rule, for all fleets or for one."""
        return any(self.is_set(key, fleet) for fleet in (None, *self.by_fleet))

    def regulation_of(self, fleet: str | None) -> str | None:
        name: str | None = self.by_fleet.get(fleet or "", {}).get("regulation", self.general.regulation)
        return name

    def law(self, fleets: Iterable[str | None], crews: Iterable[Crew]) -> Law:
        """Return the provisions in force for these kinds of crew, on any of these fleets."""
        key = frozenset(filter(None, map(self.regulation_of, fleets))), frozenset(crews)
        if key not in self._laws:
            self._laws[key] = Law.of_regulations((REGULATIONS[name] for name in key[0]), key[1], self.changes)
        return self._laws[key]

    @cached_property
    def _laws(self) -> dict[object, Law]:
        return {}

    def _law_of_fleet(self, fleet: str | None, crews: Iterable[Crew] | None) -> Law:
        law = self.law([fleet], crews or self.crews.get(fleet) or self.crews.get(None) or PILOTS)
        return law.without(self.replaced) if self.replaced else law

    def regulated(self, fleet: str | None, crews: Iterable[Crew] | None = None) -> dict[str, Any]:
        """Return the values that a fleet takes from its regulation."""
        own, name = self.by_fleet.get(fleet or "", {}), self.regulation_of(fleet)
        values = values_of(self._law_of_fleet(fleet, crews), RULES)
        # Naming the regulation's own duty table asks for no other.
        same_table = name in PRESETS and own.get("duty_table", self.general.duty_table) == PRESETS[name]

        def holds(key: str, value: Any) -> bool:
            if key in _FLAT_LIMITS and value < min(NO_LIMITS[key], own.get(key, getattr(self.general, key))):
                return True
            return not self.is_set(key, fleet) or (key == "duty_table" and same_table)

        return {key: value for key, value in values.items() if holds(key, value)}

    def for_fleet(self, fleet: str | None, crews: Iterable[Crew] | None = None) -> Rules:
        """Return the rules in force for a fleet, which suit every kind of crew in its complement, or these kinds."""
        own = {**self.by_fleet.get(fleet or "", {}), **self.credit}
        if self.regulation_of(fleet):
            own |= self.regulated(fleet, crews) | {"law": self._law_of_fleet(fleet, crews)}
        return replace(self.general, **own) if own else self.general

    def for_people_of(self, fleets: Collection[str]) -> Rules:
        """Return the rules for work on no one fleet, such as a standby, by the regulations of its people's fleets."""
        if all(self.regulation_of(fleet) == self.general.regulation for fleet in fleets):
            return self.for_fleet(None)
        law = self.law(fleets, self.crews.get(None) or PILOTS).without(self.replaced)
        values = {key: value for key, value in values_of(law, RULES).items() if not self.is_set(key)}
        return replace(self.general, **self.credit, **values, law=law)

    def place(self, key: str, fleet: str | None = None) -> Place | None:
        """Return where a rule was typed for this fleet, or else for all."""
        typed = self.typed.get((fleet, key)) or self.typed.get((None, key))
        return typed.place if typed else None

    def with_values(self, **values: Any) -> RuleBook:
        """Return the book with these values, already parsed, set for every fleet."""
        by_fleet = {fleet: {k: v for k, v in own.items() if k not in values} for fleet, own in self.by_fleet.items()}
        typed = {(fleet, key): source for (fleet, key), source in self.typed.items() if key not in values}
        defaults = {key for key in REGULATED & values.keys() if values[key] == RULES[key].default}
        kept = self.kept_defaults.difference(values) | defaults
        return replace(
            self, general=replace(self.general, **values), by_fleet=by_fleet, typed=typed, kept_defaults=kept
        )
