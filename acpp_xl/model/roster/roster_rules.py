"""The roster rules. Sheets, TOML and --set all follow from these declarations."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from acpp_xl.model.problems import Place
from acpp_xl.model.roster.limits import Limit
from acpp_xl.model.rules.declarations import RuleKind, Scope, rule, specs_of
from acpp_xl.model.rules.law import Law
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.rules.provisions import Crew, LongRest
from acpp_xl.model.rules.rulebook import Typed
from acpp_xl.model.spelling import name_key

Complement = tuple[tuple[str, int], ...]  # ranks, each with its seats


@dataclass(frozen=True, slots=True, kw_only=True)
class RosterRules:
    """The roster rules of one rank. Durations are minutes."""

    first_day: dt.date | None = rule(
        None, RuleKind.DATE, ("First day", "Primer día"),
        ("Of the roster. It gives dates to a schedule that has none.",
         "El primer día del rol. Les pone fecha a los trayectos que no la tienen."),
        scope=Scope.WORKBOOK,
    )  # fmt: skip
    last_day: dt.date | None = rule(
        None,
        RuleKind.DATE,
        ("Last day", "Último día"),
        ("Of the roster.", "El último día del rol."),
        scope=Scope.WORKBOOK,
    )
    complement: Complement | None = rule(
        None, RuleKind.SEATS, ("Complement", "Conformación"),
        ("The seats of a pairing, such as CP 1, FO 1, CC 2. Without it, one of each rank on the Crew sheet.",
         "Los puestos de una partición, como CP 1, FO 1, CC 2. Si se deja vacío, uno de cada cargo de la hoja "
         "Tripulantes."),
        scope=Scope.FLEET,
        former_es="Dotación",
    )  # fmt: skip
    cabin_ranks: tuple[str, ...] = rule(
        ("CC", "FA", "TCP"), RuleKind.RANKS, ("Cabin ranks", "Cargos de auxiliares"),
        ("The ranks that a regulation treats as cabin crew. All others are pilots.",
         "Los cargos que una norma trata como auxiliares de vuelo. Los demás son pilotos."),
        scope=Scope.WORKBOOK, since=3,
    )  # fmt: skip
    min_rest_at_base: int | None = rule(
        None, RuleKind.LIMIT, ("Min rest at base", "Descanso mínimo en base"),
        ("Between a person's pairings, standbys and duties. Without it, Min rest.",
         'Entre las particiones, reservas y servicios de una persona. Si se deja vacío, se usa "Descanso mínimo".'),
    )  # fmt: skip
    max_days_in_a_row: int = rule(
        6, RuleKind.COUNT, ("Max days in a row", "Máximo de días seguidos"),
        ("Calendar days that a pairing, a standby or a duty touches.",
         "Cuenta cada día calendario con alguna parte de una partición, una reserva o un servicio."),
        least=1, most=366, stricter=min,
    )  # fmt: skip
    min_days_off: int = rule(
        8, RuleKind.COUNT, ("Min days off", "Mínimo de días libres"),
        ("In a calendar month. Fewer, in proportion, for leave or part of a month.",
         "En un mes calendario. Se reduce en proporción si hay ausencias o el mes no está completo."), most=31,
    )  # fmt: skip
    long_rest: int | None = rule(
        None, RuleKind.HOURS, ("Long rest", "Descanso largo"),
        ("The length of the weekly rest, such as 36:00.", "La duración del descanso semanal, como 36:00."), least=1,
    )  # fmt: skip
    long_rest_nights: int = rule(
        0, RuleKind.COUNT, ("Long rest, nights", "Descanso largo, noches"),
        ("Local nights that it must hold: 8 hours between 22:00 and 08:00.",
         "Noches locales que debe incluir: 8 horas entre las 22:00 y las 08:00."), most=31,
    )  # fmt: skip
    long_rest_every: int | None = rule(
        None, RuleKind.HOURS, ("Long rest every", "Descanso largo cada"),
        ("No duty ends later than this after the last long rest, such as 168:00.",
         "Ningún servicio termina más de este tiempo después del último descanso largo, como 168:00."),
        least=1, stricter=min,
    )  # fmt: skip
    credit_deadhead: float = rule(
        0.0, RuleKind.SHARE, ("Credit for deadheads", "Crédito por tripadi"),
        ("The share of deadhead time that counts as credit, besides flight time.",
         "El porcentaje del tiempo como tripadi que cuenta como crédito, además del tiempo de vuelo."),
        former_es="Crédito por traslados",
    )  # fmt: skip
    credit_pairing: int = rule(
        0, RuleKind.MINUTES, ("Credit for a pairing", "Crédito por partición"),
        ("Credit added on each pairing's first day.", "Crédito que se suma el primer día de cada partición."),
    )  # fmt: skip
    law: Law = field(default=Law(), repr=False)  # not typed: what the regulation holds for the person

    @property
    def long_rest_to_report(self) -> bool:
        """Whether `long_rest_every` runs to a report. It does only as the figure of a regulation that says so."""
        rests = self.law.of(LongRest)
        return all(rest.to_report for rest in rests) and any(rest.every == self.long_rest_every for rest in rests)


ROSTER_RULES = specs_of(RosterRules, Scope.RANK)
ALL_RULES = RULES | ROSTER_RULES


@dataclass(frozen=True)
class RosterRuleBook:
    """The roster rules that the planner has set, by key. A regulation or the defaults supply the others."""

    general: Mapping[str, Any] = field(default_factory=dict)
    by_rank: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    by_fleet: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # of the rules whose scope is a fleet
    limits: tuple[Limit, ...] = ()
    typed: Mapping[tuple[str | None, str], Typed] = field(
        default_factory=dict, compare=False
    )  # by (rank or fleet, key)

    def set_for(self, rank: str | None) -> dict[str, Any]:
        """Return the values set for a rank, over those set for all."""
        return {**self.general, **self.by_rank.get(rank or "", {})}

    def crew_of(self, rank: str) -> Crew:
        """Return whether a regulation treats a rank as pilots or as cabin crew."""
        cabin = self.general.get("cabin_ranks", ROSTER_RULES["cabin_ranks"].default)
        return "cabin" if name_key(rank) in map(name_key, cabin) else "pilots"

    def place(self, key: str, scope: str | None = None) -> Place | None:
        """Return where a rule was typed for this rank or fleet, or for all."""
        typed = self.typed.get((scope, key))
        return typed.place if typed else None
