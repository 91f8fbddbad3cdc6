"""Read the cells that only a roster has: people, ranks, hours, shares, seats, and the parts of a limit."""

from __future__ import annotations

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping

from acpp_xl.model.input_columns import InputColumn
from acpp_xl.model.roster.identity import id_key, name_words
from acpp_xl.model.roster.limits import Measure, Unit, Window
from acpp_xl.model.roster.people import Person
from acpp_xl.model.roster.roster_rules import Complement
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import fold, name_key, nearest, squeeze, tidy
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import dates, times, values
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.tables.rows import InputTable

_MOST_HOURS = 9_000  # more than a year has
_MOST_SEATS = 30
_MEASURES: dict[Measure, str] = {
    "flight": "flight flying block vuelo voo bloque",
    "duty": "duty service servicio jornada",
    "flight_duty": "flightduty fdp serviciovuelo psv",
    "credit": "credit credito",
    "work_days": "workdays workday workingdays daysworked dutydays diastrabajo diastrabajados diastrabalho",
}
# Each unit's words, and the most of it that a window may span.
_UNITS: dict[Unit, tuple[str, int]] = {
    "hours": ("h hr hrs hour hours hora horas", 24 * 366),
    "days": ("d day days dia dias daily diario", 732),
    "month": ("month months monthly mes meses mensual", 24),
    "quarter": ("quarter quarters quarterly trimestre trimestres trimestral", 8),
    "year": ("year years yearly annual ano anos anual", 2),
}
_WEEKS = frozenset({"week", "weeks", "weekly", "semana", "semanas", "semanal"})
_WINDOW_FILLERS = re.compile(r"\b(per|in|any|a|each|por|en|cada|un|consecutiv\w+|calendar\w*|rolling|seguid\w+)\b")
_AT_WORK = re.compile(
    r"(?:full|part)[ -]?time|permanent|(?:on )?probation(?:ary)?|"
    r"acti?v[eoa]?|ativ[oa]|current|employed|available|enabled|vigente|disponi[bv]\w+|alta|trabalhando"
)
_GONE = re.compile(
    r"(?:not?|nao) (?:acti?v|ativ|avail|disponi|employ|current|vigent).*|left|leaver|(?:de )?baja|"
    r"(?:inac?tiv|terminat|resign|retir|suspen|grounded|dismiss|separat|decease|disabl|archiv|unavail|expired|former|"
    r"desvinc|despedid|cesad|vencid|desligad|demitid|afastad|aposentad).*"
)
_NO_DATE = re.compile(
    r"n/?a|none|null|never|no aplica|indefinid[oa]|indeterminad[oa]|.*\b(?:9999|4712|2999)\b.*|0+[/.-]0+[/.-]0+"
)

_NOT_HOURS = Text(
    '"{value}" is not a number of hours. Type it like 100:00 or 87.5.',
    '"{value}" no es un número de horas. Escríbalo como 100:00 o 87,5.',
)
_NOT_A_SHARE = Text(
    '"{value}" is not a share of up to 100%. Type it like 50% or 0.5.',
    '"{value}" no es un porcentaje de hasta 100 %. Escríbalo como 50 % o 0,5.',
)
_NOT_SEATS = Text(
    '"{value}" is not a list of seats. Type each rank once, like CP 1, FO 1, CC 2.',
    '"{value}" no es una lista de puestos. Escriba cada cargo una vez, como CP 1, FO 1, CC 2.',
)
_NOT_A_MEASURE = Text(
    '"{value}" is not one of flight, duty, flight duty, credit, work days.',
    '"{value}" no es una de las opciones vuelo, servicio, servicio de vuelo, crédito, días de trabajo.',
)
_NOT_A_WINDOW = Text(
    '"{value}" is not a window of up to two years. Type it like 28 days, 168 hours, month, quarter or year.',
    '"{value}" no es un periodo de hasta dos años. Escríbalo como 28 días, 168 horas, mes, trimestre o año.',
)
_NOBODY = Text(
    'Nobody on the Crew sheet is called "{value}". The nearest is {nearest}. Mend the name, or add the person.',
    'Nadie en la hoja Tripulantes se llama "{value}". El nombre más parecido es {nearest}. Corrija el nombre o '
    "agregue a la persona.",
)
_SEVERAL = Text(
    'Several people are called "{value}". Type the ID of the one meant, or one of these: {names}.',
    'Varias personas se llaman "{value}". Escriba el ID de la que corresponda, o uno de estos nombres: {names}.',
)
_NOT_A_BASE = Text(
    "{base} is not a base. Type one of {bases}, or add it to the rule Bases.",
    "{base} no es una base. Escriba una de {bases}, o agréguela a la regla Bases.",
)


def hours(value: object) -> int:
    """Read a long duration as minutes. A bare number is hours."""
    text = values.folded(value)
    if found := re.fullmatch(r"(\d{1,4}) ?: ?([0-5]\d)(?::00)? ?(?:h|hs|hrs?)?", text):
        minutes = int(found[1]) * 60 + int(found[2])
    else:
        bare = re.sub(r"(?<=\d) ?(?:h|hs|hrs?|hours?|horas?)$", "", text) if isinstance(value, str) else value
        try:
            minutes = times.minutes(value) if values.number(bare) is None else round(values.amount(bare) * 60)
        except Unreadable:
            raise Unreadable(_NOT_HOURS, value=values.quoted(value)) from None
    if minutes > _MOST_HOURS * 60:
        raise Unreadable(_NOT_HOURS, value=values.quoted(value))
    return minutes


def share(value: object, may_be_zero: bool = False) -> float:
    """Read a fraction. A number from 10 up is a percentage that has lost its sign."""
    text = values.folded(value)
    number = values.number(text.removesuffix("%").strip() if isinstance(value, str) else value)
    if number is not None and (text.endswith("%") or number >= 10):
        number /= 100
    if number is None or not 0 <= number <= 1 or not (number or may_be_zero):
        raise Unreadable(_NOT_A_SHARE, value=values.quoted(value))
    return number


def says_gone(cell: object) -> bool:
    """Test for a status such as Inactive or Retired."""
    return bool(_GONE.fullmatch(values.folded(cell)))


def is_active(cell: object) -> bool:
    """Read a person's status: yes or no, or a word such as Active or Retired."""
    return not says_gone(cell) and (bool(_AT_WORK.fullmatch(values.folded(cell))) or values.yes_no(cell))


def is_standing(cell: object) -> bool:
    return is_active(cell) is not None


def is_no_date(cell: object) -> bool:
    """Test for what stands for no date, such as N/A or 31/12/9999."""
    return bool(_NO_DATE.fullmatch(values.folded(cell)))


def _seats_in(part: str) -> list[tuple[object, object]]:
    if found := re.fullmatch(r"(\d+) ?(?:[x×] ?)?(\D.*)", part):
        return [(found[2], found[1])]
    pair = r" ?(.+?)[ :=]+[x×]?(\d+)\b"
    return re.findall(pair, part) if not re.sub(pair, "", part) else [(part, 1)]


def seats(value: object) -> Complement:
    """Read a complement: CP 1, FO 1, CC 2, or 1 CP + 1 FO + 2 CC, or CP, FO, 2 CC, or a mapping."""
    pairs: list[tuple[object, object]]
    if isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        parts = re.split(r"[,;+\n]", re.sub(r"[{}\"']", "", values.written(value)[:500]))
        pairs = [pair for part in map(tidy, parts) if part for pair in _seats_in(part)]
    try:
        counts = {values.name(rank): values.count(count, 0, _MOST_SEATS) for rank, count in pairs}
    except Unreadable:
        counts = {}
    if len(counts) < len(pairs) or not any(counts.values()) or any(rank.isdigit() for rank in counts):
        raise Unreadable(_NOT_SEATS, value=values.quoted(value))
    return tuple((rank, count) for rank, count in counts.items() if count)


def measure(value: object) -> Measure:
    """Read what a limit counts, such as flight or duty time."""
    word = re.sub(r"time|hours|tiempo|horas|periodo?", "", squeeze(values.folded(value)))
    for known, names in _MEASURES.items():
        if word in names.split():
            return known
    raise Unreadable(_NOT_A_MEASURE, value=values.quoted(value))


def window(value: object) -> Window:
    """Read a limit's window, such as 28 days or month."""
    if found := re.fullmatch(r"(\d{1,4})?[ -]*([a-z]+)", _WINDOW_FILLERS.sub("", values.folded(value)).strip()):
        length, word = int(found[1] or 1), found[2]
        length, word = (7 * length, "days") if word in _WEEKS else (length, word)
        for unit, (names, most) in _UNITS.items():
            if word in names.split() and 1 <= length <= most:
                return Window(unit, length)
    raise Unreadable(_NOT_A_WINDOW, value=values.quoted(value))


def name_list(value: object, known: Collection[str]) -> tuple[str, ...]:
    """Read ranks or fleets in their known spelling. Spaces part them too, unless a known name has that space."""
    spelling, names = {name_key(name): name for name in known}, list[str]()
    text = values.label(value).upper()
    for part in [text] if name_key(text) in spelling else re.split(r"[,;/|+&]| (?:AND|Y|E) ", text):
        pieces = part.split()
        apart = name_key(part) not in spelling and any(name_key(piece) in spelling for piece in pieces)
        names += [values.name(piece) for piece in (pieces if apart or not pieces else [part])]
    return tuple(dict.fromkeys(spelling.get(name_key(name), name) for name in names))


class PeopleFinder:
    """A lookup of people by ID, or by name in any case, accents and order: "PEREZ, Ana" is Ana Pérez.

    `renamed` has today's name for each one that has changed since the text to be read was written.
    """

    def __init__(self, people: Iterable[Person], renamed: Mapping[str, str] | None = None) -> None:
        self._by_spelling: dict[str, str] = {}
        self._by_id: dict[str, str] = {}
        self._by_words: defaultdict[tuple[str, ...], set[str]] = defaultdict(set)
        for person in people:
            self._by_spelling[fold(person.name)] = person.name
            self._by_id |= {id_key(person.id): person.name} if person.id else {}
            for name in filter(None, (person.name, person.shared_name, person.given_name)):
                self._by_words[name_words(name)].add(person.name)
        self._by_spelling |= {fold(old): new for old, new in (renamed or {}).items()}

    def called(self, typed: str) -> set[str]:
        """Return the people whose names have these words."""
        return self._by_words.get(name_words(typed), set())

    def find(self, typed: str) -> str | None:
        """Return the name of the one person whom a text names, or None."""
        alike = self.called(typed)
        by_words = next(iter(alike)) if len(alike) == 1 else None
        return self._by_spelling.get(fold(typed)) or (self._by_id.get(id_key(typed)) if typed else None) or by_words

    def __call__(self, value: object) -> str:
        typed = values.label(value)
        if name := self.find(typed):
            return name
        if alike := self.called(typed):
            raise Unreadable(_SEVERAL, value=values.quoted(value), names="; ".join(sorted(alike)))
        raise Unreadable(_NOBODY, value=values.quoted(value), nearest=lambda: self._nearest(typed))

    def _nearest(self, typed: str) -> str | None:
        return self._by_spelling.get(nearest(fold(typed), self._by_spelling) or "")


def bases_of(schedule: Schedule) -> list[str]:
    return sorted({base for fleet in (None, *schedule.fleets) for base in schedule.rules.for_fleet(fleet).bases})


def base_reader(schedule: Schedule) -> Callable[[object], str]:
    """Return a reader of airports that must be bases, once the rules name any."""
    bases = bases_of(schedule)

    def read(value: object) -> str:
        base = values.airport(value)
        if bases and base not in bases:
            raise Unreadable(_NOT_A_BASE, base=base, bases=", ".join(bases))
        return base

    return read


def read_clocks(table: InputTable, *columns: InputColumn) -> list[dict[int, int]]:
    """Read times of day from columns that together show how they are written."""
    styles = times.styles_of({cell for column in columns for cell in table.cells(column).values()})

    def read(cell: object) -> int:
        is_an_hour = isinstance(cell, int | str) and re.fullmatch(r"1?\d|2[0-4]", str(cell))
        return times.time_of_day(cell) if is_an_hour and not styles else times.moment(cell, styles).minute

    return [table.read(column, read) for column in columns]


def date_order_of(cells: Iterable[object], schedule: Schedule) -> str:
    """Return the rule's order of day and month or, without one, the only one that fits the period."""
    order, known = schedule.rules.general.date_order, schedule.named_dates
    if order != "auto" or not known:
        return order
    first, last = min(known) - dt.timedelta(14), max(known) + dt.timedelta(14)
    found = [each for each in map(dates.readings, set(cells)) if each and "any" not in each]
    if any(len(each) == 1 for each in found):
        return order  # the cells show it themselves
    fitting = [way for way in ("dmy", "mdy") if all(first <= each[way] <= last for each in found)]
    return fitting[0] if len(fitting) == 1 else order


def read_dates(
    table: InputTable, schedule: Schedule, *columns: InputColumn, may_be_open: bool = False
) -> list[dict[int, dt.date]]:
    """Read dates from columns that share one order of day and month. `may_be_open` takes N/A or 9999 as none."""
    cells = {
        c.key: {row: cell for row, cell in table.cells(c).items() if not (may_be_open and is_no_date(cell))}
        for c in columns
    }
    order = date_order_of((cell for column in cells.values() for cell in column.values()), schedule)
    reader = table.date_reader(cells, order)
    return [table.read(column, reader, cells[column.key]) for column in columns]
