"""Rules' values and tables in words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from acpp_xl.model.clock import clock, duration
from acpp_xl.model.roster.roster_rules import ALL_RULES
from acpp_xl.model.rules.declarations import RuleKind, choice_word
from acpp_xl.model.rules.pairing_rules import EVERY_BASE, Rules
from acpp_xl.model.rules.presets import CAUTION
from acpp_xl.model.rules.provisions import FigureUnit, Provision
from acpp_xl.model.rules.regulations import REGULATIONS
from acpp_xl.model.rules.tables import DutyTable, RestTable
from acpp_xl.model.text import NO, NONE, YES, Text, join, number_text

_BAND = Text(
    "Duty table, report {first} to {last}, by sectors: {limits}. Flight time: {flight}.",
    "Tabla de servicio, presentación de {first} a {last}, por sectores: {limits}. Tiempo de vuelo: {flight}.",
)
_REST_BAND = Text(
    "Rest table, up to {flown} flown: {away} away, {at_base} at base.",
    "Tabla de descanso, hasta {flown} de vuelo: {away} fuera de base, {at_base} en base.",
)
_CITED = Text("{words} ({paragraph})", "{words} ({paragraph})")
_LEAVES_OUT = Text("It leaves out: {parts}.", "No incluye: {parts}.")
_FIGURES: dict[FigureUnit, Callable[[Any], str]] = {
    "duration": duration, "clock": clock, "count": str, "share": lambda share: f"{100 * share:.12g}%",
}  # fmt: skip
_SAME_FOR_MORE = Text("{limits} and so on", "{limits} y así sucesivamente")


def describe_duty_table(table: DutyTable) -> list[Text]:
    """Return a preset's source, or a line for each band of the planner's own table."""
    if table.source:
        return [table.source]
    lines = []
    for band in table.bands:
        limits = ", ".join("-" if limit is None else duration(limit) for limit in band.limits)
        lines.append(
            _BAND.format(
                first=clock(band.first),
                last=clock(band.last),
                limits=_SAME_FOR_MORE.format(limits=limits) if table.open_ended else limits,
                flight="-" if band.max_flight_time is None else duration(band.max_flight_time),
            )
        )
    return lines


def describe_rest_table(table: RestTable) -> list[Text]:
    """Return a preset's source, or a line for each band of the planner's own table."""
    if table.source:
        return [table.source]
    return [
        _REST_BAND.format(flown=duration(band.most_flown), away=duration(band.away), at_base=duration(band.at_base))
        for band in table.bands
    ]


def cited(words: Text, paragraph: str) -> Text:
    """Return words with the paragraph that they come from."""
    return _CITED.format(words=words, paragraph=paragraph)


def figure_text(provision: Provision, name: str) -> str:
    """Write a provision's figure so that it reads back the same."""
    value, write = getattr(provision, name), _FIGURES[provision.figures[name]]
    return ", ".join(map(write, value if isinstance(value, tuple) else [value]))


def words_of(provision: Provision) -> Text:
    """Say a provision, with its figures."""
    return provision.words.format(**{name: figure_text(provision, name) for name in provision.figures})


def source_of(name: str) -> Text:
    """Say what a regulation is drawn from, and what it leaves out."""
    regulation = REGULATIONS[name]
    left_out = join("; ", (_CITED.format(words=each.words, paragraph=each.paragraph) for each in regulation.omissions))
    return join(" ", [regulation.scope, _LEAVES_OUT.format(parts=left_out), CAUTION])


def describe_own_tables(rules: Rules) -> list[Text]:
    """Describe each table that does not come from the regulation."""
    lines: list[Text] = []
    implied = [value for each in rules.law.provisions for value in each.values.values()]
    if rules.duty_table and rules.duty_table not in implied:
        lines += describe_duty_table(rules.duty_table)
    if rules.rest_table and rules.rest_table not in implied:
        lines += describe_rest_table(rules.rest_table)
    return lines


def rule_text(key: str, value: Any, language: str) -> str:
    """Write the value of a pairing or roster rule so that it reads back the same."""
    if value is None:
        return NONE.say(language)
    match ALL_RULES[key].kind:
        case RuleKind.AIRPORTS:
            return ", ".join(value)
        case RuleKind.RANKS:
            return ", ".join(value) or NONE.say(language)
        case RuleKind.LIMIT | RuleKind.MINUTES | RuleKind.HOURS:
            return duration(value)
        case RuleKind.CLOCK:
            return clock(value)
        case RuleKind.YES_NO:
            return (YES if value else NO).say(language)
        case RuleKind.CHOICE | RuleKind.DUTY_TABLE | RuleKind.REST_TABLE:
            return choice_word(getattr(value, "name", value)).say(language)
        case RuleKind.MOMENT:
            return f"{value:%Y-%m-%d %H:%M}"
        case RuleKind.SEATS:
            return ", ".join(f"{rank} {seats}" for rank, seats in value)
        case RuleKind.SHARE:
            return f"{100 * value:.12g}%"
        case RuleKind.GAP:
            return number_text(100 * value, ".10g", language) + "%"
        case RuleKind.BASE_CAPS:
            return ", ".join(str(n) if base == EVERY_BASE and len(value) == 1 else f"{base} {n}" for base, n in value)
        case RuleKind.SECONDS | RuleKind.PRICE:
            return number_text(value, ".10g", language)
    return str(value)
