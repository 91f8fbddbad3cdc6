"""Dates. Whether the day or the month comes first is settled for a whole table, never cell by cell."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable

from acpp_xl.model.text import Text
from acpp_xl.reading.cells.days import weekday_named
from acpp_xl.reading.cells.formats import from_serial
from acpp_xl.reading.cells.values import folded, number, quoted
from acpp_xl.reading.problem_log import Unreadable

_MONTH_NAMES = (
    "january enero janeiro", "february febrero fevereiro", "march marzo marco", "april abril", "may mayo maio",
    "june junio junho", "july julio julho", "august agosto", "september septiembre setiembre setembro",
    "october octubre outubro", "november noviembre novembro", "december diciembre dezembro",
)  # fmt: skip
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_FILLERS = frozenset({"de", "del", "of", "st", "nd", "rd", "th", "o", "feira"})
_TIME_AFTER = re.compile(
    r"(?<=\d)(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?|z|utc|[+-][\d:]{2,5})?$"
)
_YEARS = range(1950, 2200)
_SERIALS = range(35_000, 73_100)  # about 1996 to 2100

_NOT_A_DATE = Text(
    '"{value}" is not a date. Type it with its year, like 2026-03-16 or 16MAR26.',
    '"{value}" no es una fecha. Escríbala con su año, como 2026-03-16 o 16MAR26.',
)
_NOT_A_PERIOD = Text(
    '"{value}" is not a period. Type both dates with their years, like 16MAR26-29MAR26.',
    '"{value}" no es un periodo. Escriba ambas fechas con su año, como 16MAR26-29MAR26.',
)
_WRONG_WEEKDAY = Text(
    '"{value}" names a weekday on which that date does not fall. Mend the one that is wrong.',
    '"{value}" nombra un día de la semana en el que no cae esa fecha. Corrija el que esté mal.',
)
_OTHER_ORDER = Text(
    '"{value}" is not a date with the {first} first, as the rule "Date order" or the other dates have it. Type it '
    "like 2026-03-16.",
    '"{value}" no es una fecha con el {first} primero, como indican la regla "Orden de la fecha" o las demás fechas. '
    "Escríbala como 2026-03-16.",
)
_DAY_OR_MONTH = Text(
    '"{value}" could be {dmy} or {mdy}. Set the rule "Date order" to dmy or mdy (on the Rules sheet, or with --set '
    "date_order=dmy), or type dates like 2026-03-16.",
    '"{value}" puede ser el {dmy} o el {mdy}. Ponga la regla "Orden de la fecha" en dma o mda (en la hoja Reglas, o '
    "con --set date_order=dma), o escriba las fechas como 2026-03-16.",
)
_YEAR_FIRST = Text(
    '"{value}" and the dates around it seem to start with the year. Type years with four digits, like 2026-03-16.',
    '"{value}" y las fechas vecinas parecen empezar por el año. Escriba el año con cuatro cifras, como 2026-03-16.',
)
_HALF_CONVERTED = Text(
    '"{value}" is text, while other cells are dates in which Excel seems to have swapped day and month. Import the '
    "column again as text, or retype the dates like 2026-03-16.",
    '"{value}" es texto, y otras celdas son fechas en las que Excel parece haber cambiado día por mes. Importe la '
    "columna de nuevo como texto, o escriba las fechas como 2026-03-16.",
)


def _date(year: int, month: int, day: int) -> dt.date | None:
    year += (2000 if year < 70 else 1900) if year < 100 else 0
    try:
        return dt.date(year, month, day) if year in _YEARS else None
    except (ValueError, OverflowError):
        return None


def _weekday_and_rest(text: str) -> tuple[int | None, list[str]]:
    text = _TIME_AFTER.sub("", text)
    if re.search(r"[^\w ,./'-]", text):
        return None, []
    tokens = [token for token in re.findall(r"\d+|[^\W\d_]+", text) if token not in _FILLERS]
    # "mar" is Tuesday as well as March, so a weekday is dropped only where there is a word to spare.
    for at in (0, 3) if len(tokens) == 4 else ():
        if weekday := weekday_named(tokens[at]):
            return weekday, tokens[:at] + tokens[at + 1 :]
    return None, tokens


def _from_tokens(tokens: list[str]) -> dict[str, dt.date | None]:
    if len(tokens) == 1 and re.fullmatch(r"\d{8}", digits := tokens[0]):
        if found := _date(int(digits[:4]), int(digits[4:6]), int(digits[6:])) if digits[:2] in ("19", "20") else None:
            return {"any": found}
        tokens = [digits[:2], digits[2:4], digits[4:]]
    figures = [token for token in tokens if token.isdecimal()]
    months = [_MONTHS[token] for token in tokens if token in _MONTHS]
    if len(tokens) != 3 or len(figures) + len(months) != 3 or len(months) > 1:
        return {}
    if len(figures[0]) == 4:
        return {"any": _date(int(figures[0]), months[0] if months else int(figures[1]), int(figures[-1]))}
    if len(figures[-1]) not in (2, 4):
        return {}
    if months:
        return {"any": _date(int(figures[1]), months[0], int(figures[0]))}
    one, other, year = map(int, figures)
    return {"dmy": _date(year, other, one), "mdy": _date(year, one, other)}


def readings(value: object, date1904: bool = False) -> dict[str, dt.date]:
    """Return the dates that a cell can mean: under "dmy" and "mdy", or under "any" where the order is plain."""
    if isinstance(value, dt.datetime):
        value = (value + dt.timedelta(seconds=30)).date() if value.year in _YEARS else None
    if isinstance(value, dt.date):
        return {"any": value} if value.year in _YEARS else {}
    serial = number(value)
    if serial is not None and int(serial) in _SERIALS:
        return readings(from_serial(serial, date1904))
    weekday, tokens = _weekday_and_rest(folded(value))
    dates = _from_tokens(tokens)
    return {order: date for order, date in dates.items() if date and weekday in (None, date.isoweekday())}


def _has_wrong_weekday(value: object) -> bool:
    weekday, tokens = _weekday_and_rest(folded(value))
    return weekday is not None and any(_from_tokens(tokens).values())


def months_in_title(value: object) -> set[int]:
    """Return the months that a text names in full or beside a year, unless it also has the number of a day."""
    parts = re.findall(r"[a-z]+|\d+", folded(value))
    figures, names = [part for part in parts if part.isdigit()], " ".join(_MONTH_NAMES).split()
    is_title = all(len(figure) == 4 for figure in figures)
    return {_MONTHS[part] for part in parts if is_title and part in _MONTHS and (figures or part in names)}


def period(value: object) -> tuple[str, str]:
    """Split a period such as 16MAR26-29MAR26 into its two dates, still as text."""
    text = folded(value)
    for cut in re.finditer(r" ?[-/] ?| (?:(?:to|until|a|al|ate|hasta) )?", text):
        first, last = re.sub(r"^(?:from|del?|desde) ", "", text[: cut.start()]), text[cut.end() :]
        if readings(first) and readings(last):
            return first, last
    raise Unreadable(_NOT_A_PERIOD, value=quoted(value))


def _span(dates: Iterable[dt.date]) -> int:
    days = [date.toordinal() for date in dates]
    return max(days) - min(days)


def _spoken(date: dt.date) -> Text:
    english, spanish = _MONTH_NAMES[date.month - 1].split()[:2]
    return Text(f"{date.day} {english.title()}", f"{date.day} de {spanish}")


class DateReader:
    """A parser of one table's dates. `question` is a fault of the whole table, with the first cell to show it."""

    def __init__(self, cells: Iterable[object], order: str = "auto", date1904: bool = False) -> None:
        self._date1904 = date1904
        self._readings = {cell: readings(cell, date1904) for cell in dict.fromkeys(cells)}
        figures = {cell: found for cell, found in self._readings.items() if found and "any" not in found}
        shown = [next(iter(found)) for found in figures.values() if len(found) == 1]
        self.order = order if order != "auto" or not shown else max(shown[:1] + shown[-1:], key=shown.count)
        self.question = (
            self._open_order(figures)
            or self._half_converted(figures)
            or (order == "auto" and self._year_first(figures))
        ) or None

    def __call__(self, value: object) -> dt.date:
        found = self._readings.get(value) or readings(value, self._date1904)
        if not found:
            raise Unreadable(_WRONG_WEEKDAY if _has_wrong_weekday(value) else _NOT_A_DATE, value=quoted(value))
        date = found.get("any") or found.get(self.order)
        if not date and self.order != "auto":
            first = Text("day", "día") if self.order == "dmy" else Text("month", "mes")
            raise Unreadable(_OTHER_ORDER, value=quoted(value), first=first)
        # With the order open, `question` has the fault, and any reading lets the other checks go on.
        return date or next(iter(found.values()))

    def _open_order(self, figures: dict[object, dict[str, dt.date]]) -> tuple[object, Text] | None:
        for cell, found in figures.items() if self.order == "auto" else ():
            if found["dmy"] != found["mdy"]:
                dmy, mdy = _spoken(found["dmy"]), _spoken(found["mdy"])
                return cell, _DAY_OR_MONTH.format(value=quoted(cell), dmy=dmy, mdy=mdy)
        return None

    def _half_converted(self, figures: dict[object, dict[str, dt.date]]) -> tuple[object, Text] | None:
        """Detect dates that a foreign Excel swapped: it makes 3 December of 12/03, and leaves 13/03 as text."""
        real = [found["any"] for cell, found in self._readings.items() if found and isinstance(cell, dt.date)]
        if not real or not figures or any(date.day > 12 for date in real) or any(len(f) > 1 for f in figures.values()):
            return None
        typed = [date for found in figures.values() for date in found.values()]
        if _span([date.replace(month=date.day, day=date.month) for date in real] + typed) >= _span(real + typed):
            return None
        cell = next(iter(figures))
        return cell, _HALF_CONVERTED.format(value=quoted(cell))

    def _year_first(self, figures: dict[object, dict[str, dt.date]]) -> tuple[object, Text] | None:
        """Detect years that come first: 26-03-16 and 26-03-17 are two days in a row, not a year apart."""
        dates = [found["dmy"] for found in figures.values() if "dmy" in found]
        short = all(not re.search(r"\d{4}", str(cell)) for cell in figures)
        if not short or len({date.day for date in dates}) != 1 or not dates or _span(dates) < 360:
            return None
        cell = next(iter(figures))
        return cell, _YEAR_FIRST.format(value=quoted(cell))
