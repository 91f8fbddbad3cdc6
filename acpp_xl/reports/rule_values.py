"""A rule's value in words that the reader takes back."""

from __future__ import annotations

from typing import Any

from acpp_xl.model.clock import clock, duration
from acpp_xl.model.rules import EVERY_BASE, RULES, Kind
from acpp_xl.reports.words import NO, NONE, YES


def _caps(caps: tuple[tuple[str, int], ...]) -> str:
    if [base for base, _ in caps] == [EVERY_BASE]:
        return str(caps[0][1])
    return ", ".join(f"{base} {crews}" for base, crews in caps)


def rule_text(key: str, value: Any, language: str) -> str:
    if value is None:
        return NONE.say(language)
    match RULES[key].kind:
        case Kind.AIRPORTS:
            return ", ".join(value)
        case Kind.LIMIT | Kind.MINUTES:
            return duration(value)
        case Kind.CLOCK:
            return clock(value)
        case Kind.YES_NO:
            return (YES if value else NO).say(language)
        case Kind.DUTY_TABLE:
            return str(value.name)
        case Kind.BASE_CAPS:
            return _caps(value)
        case Kind.SECONDS | Kind.PRICE:
            return f"{value:.10g}"
    return str(value)
