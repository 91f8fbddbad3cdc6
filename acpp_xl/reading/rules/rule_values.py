"""Read the value of one rule."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from acpp_xl.model.clock import duration
from acpp_xl.model.rules.declarations import RuleKind, RuleSpec, choice_word
from acpp_xl.model.rules.pairing_rules import EVERY_BASE
from acpp_xl.model.rules.presets import PRESETS, REST_PRESETS
from acpp_xl.model.rules.tables import OWN_TABLE, DutyTable, RestTable
from acpp_xl.model.text import Text, join
from acpp_xl.reading.cells import dates, times, values
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.roster import roster_cells

_NONE = frozenset({"none", "no", "off", "false", "ninguno", "ninguna", "nenhum", "nenhuma", "no limit", "sin limite"})
_SYNONYMS = {
    "en": "english ingles",
    "es": "spanish espanol castellano",
    "auto": "automatic automatico",
    "one_clock": "utc unreloj mismoreloj",
    "local": "locales localtime horalocal",
    "dmy": "dma ddmmyyyy ddmmaaaa",
    "mdy": "mda mmddyyyy mmddaaaa",
    "colombia": "colombiaa colombiab",
    "faa-117": "faa 117 far117 part117 faapart117",
    "faa-135": "135 far135 part135 faapart135 135265 faa135265",
    OWN_TABLE: "own sheet libro propia hoja",
}
_LARGEST_GAP = 0.25
_BETWEEN = frozenset({"at", "a", "la", "las", "as", "@", "-"})  # a date and its time
_LONGEST_LIMIT = 31 * 24 * 60

_NOT_A_CHOICE = Text('"{value}" is not one of {choices}.', '"{value}" no es una de las opciones {choices}.')
_OUT_OF_RANGE = Text(
    '"{value}" reads as {read}, which cannot be this limit. Type it like 8:00.',
    '"{value}" se lee como {read}, que no puede ser este límite. Escríbalo como 8:00.',
)
_NOT_SECONDS = Text(
    '"{value}" is not a time limit. Type seconds above 0, like 60, or 5 min.',
    '"{value}" no es un límite de tiempo. Escriba segundos mayores que 0, como 60, o 5 min.',
)
_NOT_CAPS = Text(
    '"{value}" is not a list of crews by base. Type it like BOG 10, MDE 3, or one number for each base.',
    '"{value}" no es una lista de tripulaciones por base. Escríbala como BOG 10, MDE 3, o un número para cada base.',
)
_NOT_A_GAP = Text(
    '"{value}" is not a share of up to 25%. Type it with its sign, like 0.5%.',
    '"{value}" no es un porcentaje de hasta 25 %. Escríbalo con su signo, como 0,5 %.',
)
_NOT_BASES = Text(
    '"{value}" is not a list of airports. Type it like BOG, MDE.',
    '"{value}" no es una lista de aeropuertos. Escríbala como BOG, MDE.',
)
_NOT_A_MOMENT = Text(
    '"{value}" is not a date and time. Type it like 2026-03-16 14:30.',
    '"{value}" no es una fecha con hora. Escríbala como 2026-03-16 14:30.',
)
_HAS_OFFSET = Text(
    '"{value}" names a time zone. Type it as the legs at your first base show it, like 2026-03-16 14:30.',
    '"{value}" indica una zona horaria. Escríbala como la muestran los trayectos de su primera base, como 2026-03-16 '
    "14:30.",
)
_READ_AS = Text(
    '{rule} "{value}" was read as {read}. If you meant something else, type it like 7:30.',
    '{rule} "{value}" se leyó como {read}. Si quería otra cosa, escríbalo como 7:30.',
)


def _bare_word(text: str) -> str:
    return re.sub(r"[^\w+]|_", "", text)


def _choice(value: object, choices: tuple[str, ...]) -> str:
    word = _bare_word(values.folded(value))
    for choice in choices:
        if word in (_bare_word(choice), *_SYNONYMS.get(choice, "").split()):
            return choice
    raise Unreadable(_NOT_A_CHOICE, value=values.quoted(value), choices=join(", ", map(choice_word, choices)))


def _bases(value: object) -> tuple[str, ...]:
    if isinstance(value, list | tuple | set | frozenset):
        listed = value if isinstance(value, list | tuple) else sorted(value, key=str)
        codes = [code for item in listed for code in _bases(item)]
    elif isinstance(value, bool | Mapping):
        raise Unreadable(_NOT_BASES, value=values.quoted(value))
    else:
        codes = values.airports(re.sub(r"[\[\]\"']|(?<=\b\w{3})[-+](?=\w{3}\b)", ",", values.written(value)))
    return tuple(dict.fromkeys(codes))


def _ranks(value: object) -> tuple[str, ...]:
    text = re.sub(r"[\[\]\"']", "", values.written(value))
    names = () if values.folded(text) in _NONE or values.is_dash(text) else re.split(r"[,;/]", text)
    return tuple(dict.fromkeys(values.name(name) for name in names if name.strip()))


def _seconds(value: object) -> float:
    found = re.fullmatch(r"([\d.,]+) ?(s|secs?|seconds?|seg|segundos?)?", values.folded(value))
    try:
        seconds = values.amount(found[1] if isinstance(value, str) else value) if found else times.minutes(value) * 60.0
    except Unreadable:
        seconds = 0.0
    # 1:30 could be minutes and seconds, or hours and minutes.
    if seconds <= 0 or ":" in values.written(value):
        raise Unreadable(_NOT_SECONDS, value=values.quoted(value))
    return seconds


def _caps(value: object) -> tuple[tuple[str, int], ...] | None:
    if values.number(value) is not None:
        return ((EVERY_BASE, values.count(value)),)
    if isinstance(value, Mapping):
        pairs = list(value.items())
    elif isinstance(value, list | tuple) and all(isinstance(p, list | tuple) and len(p) == 2 for p in value):
        pairs = [(base, crews) for base, crews in value]
    else:
        text = re.sub(r"[{}\"']", "", values.written(value))
        pair = r"(\*|[^\W\d][\w ]*?)[ :=]+(\d+)\b"
        pairs = re.findall(pair, text) if len(text) < 2000 else []
        if not pairs or re.sub(pair, "", text).strip(",;/| \n"):
            raise Unreadable(_NOT_CAPS, value=values.quoted(value))
    caps = {base if base == EVERY_BASE else values.airport(base): values.count(crews) for base, crews in pairs}
    if len(caps) < len(pairs):
        raise Unreadable(_NOT_CAPS, value=values.quoted(value))
    return tuple(caps.items()) or None


def _gap(value: object) -> float:
    """Read a gap. 0.5% is 0.005, and so is the bare number 0.005, which is how Excel keeps it."""
    text = values.written(value).strip()
    share = values.amount(text.removesuffix("%").strip()) / 100 if text.endswith("%") else values.amount(value)
    if share > _LARGEST_GAP:
        raise Unreadable(_NOT_A_GAP, value=values.quoted(value))
    return share


def _split_moment(value: object) -> tuple[object, times.Moment]:
    """Return the date, still unread, and the time. A date alone stands for its midnight."""
    with suppress(Unreadable):
        if (whole := times.moment(value)).date:
            return whole.date, whole
    words = values.folded(value).split()
    for cut in range(1, len(words)):
        for date, time in ((words[:cut], words[cut:]), (words[cut:], words[:cut])):
            day, hour = (" ".join(word for word in part if word not in _BETWEEN).strip(",") for part in (date, time))
            with suppress(Unreadable):
                if dates.readings(day) and not (moment := times.moment(hour, frozenset([times.Style.DOTTED]))).date:
                    return day, moment
    # The reader of dates passes over a time after one, even a time that is none.
    if dates.readings(value) and ":" not in values.written(value):
        return value, times.Moment(0)
    raise Unreadable(_NOT_A_MOMENT, value=values.quoted(value))


def _date(value: object, read_date: dates.DateReader) -> dt.date:
    if read_date.question:
        raise Unreadable(read_date.question[1])
    return read_date(value)


def _moment(value: object, date_order: str) -> dt.datetime:
    date, time = _split_moment(value)
    if time.utc_offset is not None:
        raise Unreadable(_HAS_OFFSET, value=values.quoted(value))
    midnight = dt.datetime.combine(_date(date, dates.DateReader([date], date_order)), dt.time())
    return midnight + dt.timedelta(time.days, minutes=time.minute)


def duty_limit(value: object, least: int = 1, read: Callable[[object], int] = times.limit) -> int:
    """Read a duration in minutes, from `least` up to 31 days."""
    minutes = read(value)
    if not least <= minutes <= _LONGEST_LIMIT:
        raise Unreadable(_OUT_OF_RANGE, value=values.quoted(value), read=duration(minutes))
    return minutes


def parse_rule(spec: RuleSpec, value: object, date_order: str = "auto", all_dates: Sequence[object] = ()) -> object:
    """Read the value of a pairing or roster rule. A table that is on its own sheet reads as OWN_TABLE.

    `all_dates` are the cells that together show a date's order of day and month.
    """
    values.check_cell(value)
    if spec.default is None and (value is None or values.folded(value) in _NONE or values.is_dash(value)):
        return None
    if (type(value), spec.kind) in ((DutyTable, RuleKind.DUTY_TABLE), (RestTable, RuleKind.REST_TABLE)):
        return value
    parsers: dict[RuleKind, Callable[[object], object]] = {
        RuleKind.AIRPORTS: _bases,
        RuleKind.COUNT: lambda cell: values.count(cell, spec.least, spec.most),
        RuleKind.LIMIT: lambda cell: duty_limit(cell, spec.least),
        RuleKind.MINUTES: lambda cell: (
            duty_limit(cell, 0, times.minutes) if spec.key == "max_sit" else times.short_span(cell)
        ),
        RuleKind.CLOCK: times.time_of_day,
        RuleKind.SECONDS: _seconds,
        RuleKind.PRICE: values.amount,
        RuleKind.YES_NO: values.yes_no,
        RuleKind.CHOICE: lambda cell: _choice(cell, spec.choices),
        RuleKind.NAME: values.name,
        RuleKind.DUTY_TABLE: lambda cell: PRESETS.get(_choice(cell, spec.choices), OWN_TABLE),
        RuleKind.REST_TABLE: lambda cell: REST_PRESETS.get(_choice(cell, spec.choices), OWN_TABLE),
        RuleKind.BASE_CAPS: _caps,
        RuleKind.MOMENT: lambda cell: _moment(cell, date_order),
        RuleKind.GAP: _gap,
        RuleKind.SHARE: lambda cell: roster_cells.share(cell, may_be_zero=True),
        RuleKind.SEATS: roster_cells.seats,
        RuleKind.RANKS: _ranks,
        RuleKind.DATE: lambda cell: _date(cell, dates.DateReader(all_dates or [cell], date_order)),
        RuleKind.HOURS: lambda cell: duty_limit(cell, spec.least, roster_cells.hours),
    }
    return parsers[spec.kind](value)


def unlikely_value_warning(spec: RuleSpec, value: object, parsed: object) -> Text | None:
    """Warn of a duration that can be read, but seldom as it was meant."""
    if not isinstance(parsed, int):
        return None
    bare = values.number(value) is not None
    if spec.kind is RuleKind.LIMIT:
        clock_like = re.fullmatch(r"\d+[.,](15|30?|45)|[78][03]0|[12]\d[03]0", values.folded(value))
        odd = clock_like or (bare and 0 < parsed < 60) or (parsed >= 48 * 60 and not parsed % 1440)
    else:
        odd = spec.kind is RuleKind.MINUTES and bare and 0 < parsed < 5
    return _READ_AS.format(rule=spec.label, value=values.quoted(value), read=duration(parsed)) if odd else None
