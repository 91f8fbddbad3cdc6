"""Words for planners, each written once in both languages."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from string import Formatter

LANGUAGES = ("en", "es")
_DECIMAL_COMMA = str.maketrans(",.", ".,")


class _Filler(Formatter):
    """Fills the fields of a message in one language."""

    def __init__(self, language: str) -> None:
        self._language = language

    def format_field(self, value: object, format_spec: str) -> str:
        if "|" in format_spec:
            one, many = format_spec.split("|")
            return one if str(value) in ("1", "1.0") else many
        written = format(say(value, self._language), format_spec)
        is_spanish_number = self._language == "es" and isinstance(value, int | float)
        return written.translate(_DECIMAL_COMMA) if is_spanish_number else written


@dataclass(frozen=True, slots=True)
class Text:
    """A message in English and Spanish. `str()` gives the English."""

    en: str
    es: str

    def say(self, language: str) -> str:
        return self.es if language == "es" else self.en

    def format(self, **values: object) -> Text:
        """Fill the {fields}. Numbers and Texts follow the language, and {count:leg|legs} agrees with the count."""
        return Text(_Filler("en").vformat(self.en, (), values), _Filler("es").vformat(self.es, (), values))

    def __str__(self) -> str:
        return self.en


YES = Text("yes", "sí")
NO = Text("no", "no")
NONE = Text("none", "ninguno")


def say(value: object, language: str) -> object:
    """Return a Text in a language, and any other value as it is."""
    return value.say(language) if isinstance(value, Text) else value


def join(separator: str | Text, parts: Iterable[Text]) -> Text:
    """Join texts in both languages."""
    en, es = (separator.en, separator.es) if isinstance(separator, Text) else (separator, separator)
    listed = list(parts)
    return Text(en.join(part.en for part in listed), es.join(part.es for part in listed))
