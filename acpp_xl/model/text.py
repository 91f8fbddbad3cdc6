"""Words for planners, each written once in both languages."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from string import Formatter

LANGUAGES = ("en", "es")
_has_format = lru_cache(maxsize=512)(re.compile(r"\{[^}]*[:.[]").search)
_DECIMAL_COMMA = str.maketrans(",.", ".,")


class _Filler(Formatter):
    """Fills the fields of a message in one language."""

    def __init__(self, language: str) -> None:
        self._language = language

    def format_field(self, value: object, format_spec: str) -> str:
        if "|" in format_spec:
            one, many = format_spec.split("|")
            return one if str(value) in ("1", "1.0") else many
        if isinstance(value, int | float):
            return number_text(value, format_spec, self._language)
        return format(say(value, self._language), format_spec)


@dataclass(frozen=True, slots=True)
class Text:
    """A message in English and Spanish. `str()` gives the English."""

    en: str
    es: str

    def say(self, language: str) -> str:
        return self.es if language == "es" else self.en

    def format(self, **values: object) -> Text:
        """Fill the {fields}. Numbers and Texts follow the language, and {count:leg|legs} agrees with the count."""
        en, es, is_plain = values, values.copy(), not _has_format(self.en + self.es)
        for name, value in values.items():
            if isinstance(value, Text):
                en[name], es[name] = value.en, value.es
            elif isinstance(value, float):
                is_plain = False
        if is_plain:  # as most are, which the string's own method fills several times faster
            return Text(self.en.format_map(en), self.es.format_map(es))
        return Text(_Filler("en").vformat(self.en, (), en), _Filler("es").vformat(self.es, (), es))

    def __str__(self) -> str:
        return self.en


YES = Text("yes", "sí")
NO = Text("no", "no")
NONE = Text("none", "ninguno")


def say(value: object, language: str) -> object:
    """Return a Text in a language, and any other value as it is."""
    return value.say(language) if isinstance(value, Text) else value


def number_text(number: float, format_spec: str, language: str) -> str:
    """Write a number like 1,234.5, or in Spanish like 1.234,5."""
    written = format(number, format_spec)
    return written.translate(_DECIMAL_COMMA) if language == "es" else written


def join(separator: str | Text, parts: Iterable[Text]) -> Text:
    """Join texts in both languages."""
    en, es = (separator.en, separator.es) if isinstance(separator, Text) else (separator, separator)
    listed = list(parts)
    return Text(en.join(part.en for part in listed), es.join(part.es for part in listed))
