"""How a pairing or roster rule is declared: its kind of value, its scope, and its words."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from enum import Enum, auto
from typing import Any, TypeVar

from acpp_xl.model.text import Text


class RuleKind(Enum):
    """How a rule's value is typed. A rule whose default is None also takes "none"."""

    AIRPORTS = auto()
    COUNT = auto()
    LIMIT = auto()  # a duration; a bare number is hours up to 24 and minutes from 60
    MINUTES = auto()  # a duration; a bare number is minutes
    CLOCK = auto()
    SECONDS = auto()
    PRICE = auto()
    YES_NO = auto()
    CHOICE = auto()
    NAME = auto()
    DUTY_TABLE = auto()
    REST_TABLE = auto()
    BASE_CAPS = auto()
    MOMENT = auto()  # a date and a time
    GAP = auto()  # an optimality gap of up to 25%
    SHARE = auto()  # a fraction of up to 100%
    SEATS = auto()  # CP 1, FO 1, CC 2
    RANKS = auto()  # CC, PU
    DATE = auto()
    HOURS = auto()  # a duration; a bare number is hours


class Scope(Enum):
    """How far a rule's value may vary."""

    FLEET = auto()
    GROUP = auto()  # by fleet, but alike among fleets that share crews
    RANK = auto()
    WORKBOOK = auto()


class Section(Enum):
    """The headings of the Rules sheet, in the order shown."""

    BASIC = Text("Bases and duty limits", "Bases y límites del servicio")
    LIMITS = Text("Further limits", "Otros límites")
    DEADHEADS = Text("Crews as passengers", "Tripadis (tripulantes como pasajeros)")
    OVERNIGHTS = Text("Overnights", "Pernoctas")
    PRICES = Text("Prices, with overnights", "Precios, con pernoctas")
    PAY = Text("Pay and credit", "Pago y crédito")
    REPAIR = Text("Repairing a plan", "Reparación de un plan")
    SOLVING = Text("Reading and solving", "Lectura y optimización")


@dataclass(frozen=True, slots=True, kw_only=True)
class RuleSpec:
    """The declaration of one pairing or roster rule."""

    key: str
    default: object
    kind: RuleKind
    label: Text
    help: Text
    scope: Scope
    section: Section | None  # the Roster rules sheet has none
    former_es: str | None = None  # the Spanish label that released workbooks have, where it has changed since
    choices: tuple[str, ...] = ()
    least: int = 0
    most: int = 1_000_000  # of a count
    stricter: Callable[[int, int], int] = max  # picks between two regulations' values, for a person under both
    # The release that brought it, if after the second. Workbooks store digests of their rules, so a later rule
    # counts in those only where it is set.
    since: int | None = None


_SPANISH_CHOICES = {"one_clock": "mismo reloj", "workbook": "propia", "dmy": "dma", "mdy": "mda"}
_T = TypeVar("_T")


def choice_word(choice: str) -> Text:
    """Return the word that a planner types for a rule's choice."""
    return Text(choice, _SPANISH_CHOICES.get(choice, choice))


def rule(default: _T, kind: RuleKind, label: tuple[str, str], help: tuple[str, str], **more: Any) -> _T:
    """Declare a rule as a dataclass field. `more` holds other fields of its RuleSpec."""
    return field(default=default, metadata={"kind": kind, "label": Text(*label), "help": Text(*help), **more})


def specs_of(declared: type, usual_scope: Scope) -> dict[str, RuleSpec]:
    """Return a dataclass's rules by key. A rule that names no section stays in that of the rule before it."""
    specs, section = {}, None
    for each in (each for each in fields(declared) if each.metadata):
        given = {"scope": usual_scope, "section": section, **each.metadata}
        specs[each.name] = RuleSpec(key=each.name, default=each.default, **given)
        section = given["section"]
    return specs
