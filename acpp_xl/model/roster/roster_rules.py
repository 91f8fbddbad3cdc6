"""Every rule of a roster, declared once, as the rules of pairings are."""

# ruff: noqa: RUF009 (_rule makes a field)
from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import Enum, auto
from typing import Any, Literal, TypeVar

from acpp_xl.model.roster.limits import Limit
from acpp_xl.model.rules.rulebook import RuleKind, Typed
from acpp_xl.model.text import Text

Complement = tuple[tuple[str, int], ...]  # ranks, each with its seats


class RosterKind(Enum):
    """Ways to type a value that only a roster's rules have."""

    SEATS = auto()  # CP 1, FO 1, CC 2
    DATE = auto()
    HOURS = auto()  # a duration; a bare number is hours


@dataclass(frozen=True, slots=True)
class RosterRuleSpec:
    key: str
    default: object
    kind: RuleKind | RosterKind
    label: Text
    help: Text
    least: int = 0
    varies_by: Literal["rank", "fleet"] | None = "rank"


_T = TypeVar("_T")


def _rule(default: _T, kind: RuleKind | RosterKind, label: tuple[str, str], help: tuple[str, str], **more: Any) -> _T:
    return field(default=default, metadata={"kind": kind, "label": Text(*label), "help": Text(*help), **more})


@dataclass(frozen=True, slots=True, kw_only=True)
class RosterRules:
    """The roster rules of one rank. Durations are minutes."""

    first_day: dt.date | None = _rule(
        None, RosterKind.DATE, ("First day", "Primer día"),
        ("Of the roster. It gives dates to a schedule that has none.",
         "Del rol. Da fechas a un itinerario que no las tiene."),
        varies_by=None,
    )  # fmt: skip
    last_day: dt.date | None = _rule(
        None, RosterKind.DATE, ("Last day", "Último día"), ("Of the roster.", "Del rol."), varies_by=None
    )
    complement: Complement | None = _rule(
        None, RosterKind.SEATS, ("Complement", "Dotación"),
        ("The seats of a pairing, such as CP 1, FO 1, CC 2. Without it, one of each rank on the Crew sheet.",
         "Los puestos de una partición, como CP 1, FO 1, CC 2. Sin ella, uno de cada cargo de la tripulación."),
        varies_by="fleet",
    )  # fmt: skip
    min_rest_at_base: int | None = _rule(
        None, RuleKind.LIMIT, ("Min rest at base", "Descanso mínimo en base"),
        ("Between a person's pairings, standbys and duties. Without it, Min rest.",
         "Entre las particiones, reservas y servicios de una persona. Sin él, el Descanso mínimo."),
    )  # fmt: skip
    max_days_in_a_row: int = _rule(
        6, RuleKind.COUNT, ("Max days in a row", "Máximo de días seguidos"),
        ("Calendar days that a pairing, a standby or a duty touches.",
         "Días calendario que toca una partición, una reserva o un servicio."),
        least=1,
    )  # fmt: skip
    min_days_off: int = _rule(
        8, RuleKind.COUNT, ("Min days off", "Mínimo de días libres"),
        ("In a calendar month. Fewer, in proportion, for leave or part of a month.",
         "En un mes calendario. Menos, en proporción, con vacaciones o parte de un mes."),
    )  # fmt: skip
    long_rest: int | None = _rule(
        None, RosterKind.HOURS, ("Long rest", "Descanso largo"),
        ("The length of the weekly rest, such as 36:00.", "La duración del descanso semanal, como 36:00."), least=1,
    )  # fmt: skip
    long_rest_nights: int = _rule(
        0, RuleKind.COUNT, ("Long rest, nights", "Descanso largo, noches"),
        ("Local nights that it must hold: 8 hours between 22:00 and 08:00.",
         "Noches locales que debe incluir: 8 horas entre las 22:00 y las 08:00."),
    )  # fmt: skip
    long_rest_every: int | None = _rule(
        None, RosterKind.HOURS, ("Long rest every", "Descanso largo cada"),
        ("No duty ends later than this after the last long rest, such as 168:00.",
         "Ningún servicio termina más de este tiempo después del último descanso largo, como 168:00."),
        least=1,
    )  # fmt: skip
    credit_deadhead: float = _rule(
        0.0, RuleKind.SHARE, ("Credit for deadheads", "Crédito por traslados"),
        ("The share of deadhead time that counts as credit, besides flight time.",
         "La parte del tiempo de traslado que cuenta como crédito, además del tiempo de vuelo."),
    )  # fmt: skip
    credit_pairing: int = _rule(
        0, RuleKind.MINUTES, ("Credit for a pairing", "Crédito por partición"),
        ("Credit added on each pairing's first day.", "Crédito que se suma el primer día de cada partición."),
    )  # fmt: skip


ROSTER_RULES = {rule.name: RosterRuleSpec(rule.name, rule.default, **rule.metadata) for rule in fields(RosterRules)}


@dataclass(frozen=True)
class RosterRuleBook:
    """Only the values that the planner set, by key, so that a regulation can supply the others."""

    general: Mapping[str, Any] = field(default_factory=dict)
    by_rank: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    by_fleet: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # only the complement
    limits: tuple[Limit, ...] = ()
    typed: Mapping[tuple[str | None, str], Typed] = field(default_factory=dict, compare=False)  # by (rank, key)

    def set_for(self, rank: str | None) -> dict[str, Any]:
        return {**self.general, **self.by_rank.get(rank or "", {})}
