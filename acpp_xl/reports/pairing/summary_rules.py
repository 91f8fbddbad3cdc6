"""The end of Summary: each rule as it was read, and where it came from."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from acpp_xl.model import input_columns as given
from acpp_xl.model.plan import Plan
from acpp_xl.model.rules.declarations import RuleSpec
from acpp_xl.model.rules.pairing_rules import RULES, Rules
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.rules.wording import describe_own_tables, rule_text
from acpp_xl.model.text import Text
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page
from acpp_xl.reports.layout.sheet import Area, Style, Value

_RULES_HEADING = Text("Rules used", "Reglas usadas")
_READ_AS = Text("Read as", "Leído como")
_TYPED = Text("Typed", "Escrito")
_DEFAULT = Text("default", "por defecto")
_FROM_REGULATION = Text("regulation {name}", "norma {name}")
_EXAMPLES_ONLY = Text(
    "The defaults are examples, not a regulation.", "Los valores por defecto son ejemplos, no una norma."
)

# Rules that are listed only once this one is on.
_SHOWN_WITH = {"cost_tight_minute": "change_buffer"} | {
    key: key
    for key in (
        *("change_buffer", "duty_margin", "max_duties", "max_time_away", "cost_credit_hour", "cost_away_hour"),
        *("duty_guarantee", "duty_rig", "trip_rig"),
    )
}
_TYPED_COLUMN = 5
_VALUE_WIDTH = 32
_BLANKS_BEFORE_TYPED = (None,) * (_TYPED_COLUMN - 3)  # the value runs over them


def _rules_shown(regimes: Collection[Rules]) -> dict[str, RuleSpec]:
    off = {key for key, switch in _SHOWN_WITH.items() if not any(getattr(rules, switch) for rules in regimes)}
    return {key: spec for key, spec in RULES.items() if key not in off}


def _rule_rows(book: RuleBook, language: str) -> Iterator[list[Value]]:
    """Yield a row for each rule and each fleet's own value of it: the label, the value as read, and what was typed."""
    in_force = {fleet: book.for_fleet(fleet) for fleet in (None, *book.by_fleet)}
    regulated = {fleet: book.regulated(fleet) for fleet in in_force}
    for key, spec in _rules_shown(in_force.values()).items():
        general = getattr(in_force[None], key)
        values = {fleet: getattr(rules, key) for fleet, rules in in_force.items()}
        for fleet, value in values.items():
            if fleet and value == general and key not in book.by_fleet[fleet]:
                continue
            typed = book.typed.get((fleet, key))
            source = _DEFAULT.say(language) if not fleet and value == spec.default else None
            if key in regulated[fleet]:
                source = _FROM_REGULATION.format(name=in_force[fleet].regulation).say(language)
            elif typed:
                text = typed.text if len(typed.text) <= _VALUE_WIDTH else f"{typed.text[: _VALUE_WIDTH - 1]}…"
                source = f'"{text}"' + (f"  ({typed.place.label(language)})" if typed.place else "")
            first, *more = look.wrapped(rule_text(key, value, language), _VALUE_WIDTH) or [""]
            label = spec.label.say(language) + (f" ({fleet})" if fleet else "")
            yield [label, first, *_BLANKS_BEFORE_TYPED, source]
            for line in more:
                yield [None, line]


def add_rules(page: Page, plan: Plan, columns: int) -> None:
    """Add the table of the rules used, across so many columns."""
    sheet = page.sheet
    page.heading(_RULES_HEADING)
    labels = page.say(given.RULE_HEADER), page.say(_READ_AS), *_BLANKS_BEFORE_TYPED, page.say(_TYPED)
    top = sheet.add(*labels, style=Style(wrap=False).over(look.HEADER), span=columns) + 1
    rows = list(_rule_rows(plan.schedule.rules, page.language))
    sheet.rows += rows
    sheet.styles += [
        (Area(top, 1, len(sheet.rows), columns), look.BODY),
        (Area(top, _TYPED_COLUMN, len(sheet.rows), _TYPED_COLUMN), look.NOTE),
    ]
    page.widen(1, max(look.text_width(str(row[0])) for row in rows) + 1)
    regimes = {part.instance.fleet: part.instance.rules for part in plan.instances}.values()
    page.note(_EXAMPLES_ONLY, *dict.fromkeys(line for rules in regimes for line in describe_own_tables(rules)))
