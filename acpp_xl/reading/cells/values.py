"""Read one cell as text, a code, a number or a yes. A cell that does not fit raises Unreadable."""

from __future__ import annotations

import datetime as dt
import math
import re

from acpp_xl.model.clock import duration
from acpp_xl.model.spelling import fold, tidy
from acpp_xl.model.text import Text
from acpp_xl.reading.grid import ErrorCell
from acpp_xl.reading.problem_log import Unreadable

_LONGEST_VALUE = 100
_YES = frozenset({"yes", "y", "true", "t", "1", "x", "on", "si", "s", "sim", "verdadero", "verdadeiro", "✓", "✔"})
_NO = frozenset({"no", "n", "false", "f", "0", "off", "nao", "falso"})
_ABROAD = frozenset({"i", "int", "intl", "inter", "international", "internacional"})
_AT_HOME = frozenset({"d", "dom", "domestic", "domestico", "nac", "nacional", "national"})

_NAME_THEN_CODES = re.compile(r"^.+ \(/?([A-Z]{3,4})(?: ?/ ?[A-Z\d]{3,4}|/)?\)$")  # Bogotá (BOG) or Bogotá (BOG/SKBO)

_ERROR = Text(
    "The cell shows the error {code}. Mend its formula, or type the value.",
    "La celda muestra el error {code}. Corrija su fórmula o escriba el valor.",
)
_UNSAVED = Text(
    "The cell has a formula with no saved value. Open the file in Excel and save it, or type the value.",
    "La celda tiene una fórmula sin valor guardado. Abra el archivo en Excel y guárdelo, o escriba el valor.",
)
_NOT_TEXT = Text(
    'Excel has turned this text into "{value}". Format the column as Text and type it again.',
    'Excel convirtió este texto en "{value}". Dé formato de Texto a la columna y escríbalo de nuevo.',
)
_NOT_A_NAME = Text('"{value}" is not a name. Type it in full.', '"{value}" no es un nombre. Escríbalo completo.')
_NOT_AIRPORT = Text(
    '"{value}" is not an airport. Type its code, like BOG.',
    '"{value}" no es un aeropuerto. Escriba su código, como BOG.',
)
_NOT_ROUTE = Text(
    '"{value}" is not a route. Type it like BOG-MZL.', '"{value}" no es una ruta. Escríbala como BOG-MZL.'
)
_NOT_YES_NO = Text('"{value}" is neither yes nor no. Type one of them.', '"{value}" no sirve aquí. Escriba sí o no.')
_NOT_COUNT = Text(
    '"{value}" does not fit. Type a whole number from {least} to {most}.',
    '"{value}" no sirve. Escriba un número entero de {least} a {most}.',
)
_NOT_AMOUNT = Text(
    '"{value}" is not an amount. Type a number from 0 up, like 600 or 12.5.',
    '"{value}" no es una cantidad. Escriba un número desde 0, como 600 o 12,5.',
)
_THOUSANDS = Text(
    '"{value}" could have thousands or decimals. Type it like 1500 or 1.5.',
    '"{value}" puede tener miles o decimales. Escríbalo como 1500 o 1,5.',
)


def check_cell(value: object) -> None:
    """Refuse a cell that shows an error, or whose formula has no saved value."""
    if isinstance(value, ErrorCell):
        raise Unreadable(_ERROR, code=value.code) if value.code else Unreadable(_UNSAVED)


def written(value: object) -> str:
    """Return a cell as a planner would write it."""
    if isinstance(value, str):
        return value
    if isinstance(value, dt.timedelta):
        return duration(round(value.total_seconds() / 60))
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(value, dt.time):
        return value.isoformat("minutes")
    if isinstance(value, list | tuple):
        return ", ".join(map(written, value))
    if isinstance(value, dict):
        return ", ".join(f"{key} {written(item)}" for key, item in value.items())
    if isinstance(value, float):
        return f"{value:.15g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def quoted(value: object) -> str:
    """Return a cell as short, printable text for a message."""
    text = "".join(letter if letter.isprintable() else " " for letter in written(value)[:61])
    return text if len(text) <= 60 else text[:57] + "..."


def folded(value: object) -> str:
    """Return a cell as text to match against. What is too long to be a value matches nothing."""
    text = written(value)
    return fold(text) if len(text) <= _LONGEST_VALUE else "?"


def is_dash(value: object) -> bool:
    """Return whether a cell is a dash or a dot, which stands for an empty cell."""
    return isinstance(value, str) and len(value) <= 3 and not fold(value).strip("-.\0")


def label(value: object) -> str:
    """Read text such as a flight number, refusing what Excel has turned into a date or a float."""
    text = tidy(written(value))
    if isinstance(value, dt.date | dt.time | dt.timedelta) or re.fullmatch(r"\d[.,]\d\dE\+\d\d", text):
        raise Unreadable(_NOT_TEXT, value=quoted(value))
    return text


def name(value: object) -> str:
    """Read the name of a fleet, a tail or a group, in capitals."""
    text = re.sub(r"^(\d+)\.0$", r"\1", label(value).upper().rstrip("."))
    if not any(letter.isalnum() for letter in text):
        raise Unreadable(_NOT_A_NAME, value=quoted(value))
    return text


def airport(value: object) -> str:
    """Read an airport's code or name, in capitals."""
    code = _NAME_THEN_CODES.sub(r"\1", label(value).upper().rstrip("."))
    if not re.fullmatch(r"\w[\w ()'’./,*–-]{0,60}", code) or code == "N/A":
        raise Unreadable(_NOT_AIRPORT, value=quoted(value))
    joined = code.replace(" ", "")
    return joined if len(joined) <= 4 else code


def airports(text: str) -> list[str]:
    """Read a list of airports. Codes of one length may be parted by spaces alone; SAN JOSE is one airport."""
    codes: list[str] = []
    for part in re.split(r"[,;/|\n]| (?:AND|Y|E|&) ", text.upper()):
        pieces = part.split()
        codes += pieces if len(set(map(len, pieces))) <= 1 else [part]
    return [airport(code) for code in codes]


def route(value: object) -> tuple[str, ...]:
    """Read the stops of a route such as BOG-MZL."""
    text = name(value)
    if re.fullmatch(r"[A-Z]{6}|[A-Z]{8}", text):
        return text[: len(text) // 2], text[len(text) // 2 :]
    stops = airports(re.sub(r"[-‐-―−>→⇒➔_\\]+| (?:TO|A|PARA) ", ",", text))
    if len(stops) < 2:
        raise Unreadable(_NOT_ROUTE, value=quoted(value))
    return tuple(stops)


def yes_no(value: object) -> bool:
    """Read yes or no, in any of the languages and usual marks."""
    word = folded(value).rstrip(".")
    if word not in _YES and word not in _NO:
        raise Unreadable(_NOT_YES_NO, value=quoted(value))
    return word in _YES


def international(value: object) -> bool:
    """Read whether a leg is international, from yes, no, or words such as Intl and Dom."""
    word = folded(value).rstrip(".").replace("'", "")
    return word in _ABROAD if word in _ABROAD | _AT_HOME else yes_no(value)


def number(value: object) -> float | None:
    """Return the value of a number cell or of text such as 7.5 and 7,5, or else None."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if abs(value) < 1e18 else None
    text = folded(value)
    if not re.fullmatch(r"[+-]?(\d{1,18}([.,]\d*)?|[.,]\d+)(e[+-]\d\d?)?", text):
        return None
    return number(float(text.replace(",", ".")))


def count(value: object, least: int = 0, most: int = 1_000_000) -> int:
    """Read a whole number from `least` to `most`."""
    found = None if re.fullmatch(r"\d+[.,]000", folded(value)) else number(value)
    if found is None or not found.is_integer() or not least <= found <= most:
        raise Unreadable(_NOT_COUNT, value=quoted(value), least=least, most=most)
    return int(found)


def amount(value: object) -> float:
    """Read a price, with or without a currency sign and thousands separators."""
    found = number(value)
    if isinstance(value, str):
        text = re.sub(r"^(?:[a-z]{0,3}[$€£]|usd|eur|cop|brl)|(?:[$€£]|usd|eur|cop|brl)$|[ ']", "", folded(value))
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
            raise Unreadable(_THOUSANDS, value=quoted(value))
        grouped = re.fullmatch(r"\d{1,3}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", text)
        found = number(text.replace(grouped[1], "") if grouped and text[0] != "0" else text)
    if found is None or not math.isfinite(found) or found < 0:
        raise Unreadable(_NOT_AMOUNT, value=quoted(value))
    return found
