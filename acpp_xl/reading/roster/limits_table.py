"""The Limits sheet, and the same limits in TOML and --set."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from acpp_xl.model.input_columns import ColumnKind, input_column
from acpp_xl.model.problems import Place
from acpp_xl.model.roster.limits import MEASURE_NAMES, Limit, Measure, Window
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.roster import roster_cells
from acpp_xl.reading.roster.crew_table import RANK
from acpp_xl.reading.roster.standby_table import NO_SUCH_RANK, known_name, ranks_of
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows
from acpp_xl.reading.tables.headers import meanings
from acpp_xl.reading.tables.rows import InputTable

LIMITS_KEY = "limits"
LIMIT_COLUMNS = (
    input_column(
        "of", ColumnKind.TEXT, ("Of", "De"),
        ("flight, duty, flight duty, credit or work days.",
         "vuelo, servicio, servicio de vuelo, crédito o días de trabajo."),
        "limit of, limite de, measure, medida", "what, kind, type, tipo", required=True,
    ),
    input_column(
        "per", ColumnKind.TEXT, ("Per", "Por"),
        ("28 days, 168 hours, month, quarter or year. The limit holds in every such window.",
         "28 días, 168 horas, mes, trimestre o año. El límite aplica a cualquier periodo de esa duración."),
        "window, period, in any, periodo, ventana, cada", required=True,
    ),
    input_column(
        "most", ColumnKind.TEXT, ("Max", "Máximo"),
        ("Hours, like 100:00, or a number of work days.", "Horas, como 100:00, o un número de días de trabajo."),
        "maximum, max hours, maximo horas", "hours, horas, limit, limite", required=True,
    ),
    replace(RANK, required=False, help=Text("Empty is every rank.", "Si se deja vacío, aplica a todos los cargos.")),
)  # fmt: skip
_OF, _PER, _MOST, _RANK = LIMIT_COLUMNS
_IN_WORDS = re.compile(r"(?i)(.+?) (?:per|por) (.+?)[ =]+(\d[\d:.,]* ?h?)")
_MOST_DAYS = 732

_DAYS_IN_HOURS = Text(
    "Work days are counted in whole days. Type Per like 7 days or month.",
    "Los días de trabajo se cuentan en días enteros. En la columna Por escriba, por ejemplo, 7 días o mes.",
)
_NOT_A_LIMIT = Text(
    '"{value}" is not a limit. Type it like {{ of = "flight", per = "28 days", max = "100:00" }}, or in words: '
    "flight per 28 days 100:00.",
    '"{value}" no es un límite. Escríbalo como {{ of = "flight", per = "28 days", max = "100:00" }}, o en palabras: '
    "vuelo por 28 días 100:00.",
)


def _most(cell: object, of: Measure, per: Window) -> int:
    """Read a limit's hours, or its work days."""
    if of != "work_days":
        return roster_cells.hours(cell)
    if per.unit == "hours":
        raise Unreadable(_DAYS_IN_HOURS)
    return values.count(cell, 0, _MOST_DAYS)


def _limit(item: object, rank: str | None, place: Place | None) -> Limit:
    parts: dict[str, object] = {}
    if isinstance(item, Mapping):
        known = {found[0][0].key: cell for name, cell in item.items() if (found := meanings(str(name), LIMIT_COLUMNS))}
        parts = known if len(known) == len(item) else {}
    elif said := _IN_WORDS.fullmatch(values.written(item)[:100].strip()):
        parts = dict(zip((_OF.key, _PER.key, _MOST.key), said.groups(), strict=True))
    if not {_OF.key, _PER.key, _MOST.key} <= parts.keys():
        raise Unreadable(_NOT_A_LIMIT, value=values.quoted(item))
    of, per = roster_cells.measure(parts[_OF.key]), roster_cells.window(parts[_PER.key])
    own_rank = values.name(parts[_RANK.key]) if parts.get(_RANK.key) else rank
    return Limit(of, per, _most(parts[_MOST.key], of, per), own_rank, place)


def limits_of(value: object, rank: str | None, place: Place | None) -> list[Limit]:
    """Read the limits in a setting: a list of tables, or limits in words with semicolons between them."""
    if isinstance(value, str):
        value = [] if values.folded(value) in ("", "none", "ninguno") else value.strip("; ").split(";")
    return [_limit(item, rank, place) for item in (value if isinstance(value, list | tuple) else [value])]


def _read(table: InputTable, schedule: Schedule) -> Schedule:
    book, ranks = schedule.roster.rules, [] if table.log.errors else ranks_of(schedule)
    if (None, LIMITS_KEY) in book.typed:  # a rules file or a setting has replaced this sheet
        return schedule
    of, per = table.read(_OF, roster_cells.measure), table.read(_PER, roster_cells.window)
    cells, most = table.read(_MOST, lambda cell: cell), dict[int, int]()
    for row in sorted(cells.keys() & of.keys() & per.keys()):
        most |= table.read(_MOST, partial(_most, of=of[row], per=per[row]), {row: cells[row]}, needed=False)
    rank = table.read(_RANK, lambda cell: known_name(cell, ranks, NO_SUCH_RANK))
    rows = (row for row in table.rows if row not in table.failed)
    limits = [Limit(of[row], per[row], most[row], rank.get(row), table.place(row)) for row in rows]
    own = (limit for limit in limits if (limit.rank, LIMITS_KEY) not in book.typed)
    of_settings = (limit for limit in book.limits if (limit.rank, LIMITS_KEY) in book.typed)
    return replace(schedule, roster=replace(schedule.roster, rules=replace(book, limits=(*own, *of_settings))))


def _write(schedule: Schedule) -> SheetRows:
    language, limits = schedule.language, schedule.roster.rules.limits
    names = {measure: name.say(language) for measure, name in MEASURE_NAMES.items()}
    return SheetRows(
        [[names[x.of], x.per.label.say(language), x.amount_text(x.most), x.rank] for x in limits],
        choices={_OF.key: list(names.values()), _RANK.key: ranks_of(schedule)},
        sources=[limit.place for limit in limits if limit.place],
    )


LIMITS_SHEET = InputSheet(
    key="limits",
    name=Text("Limits", "Límites"),
    purpose=Text(
        "The most hours that a person may fly or work in so many days, a month or a year.",
        "El máximo de horas que una persona puede volar o trabajar en cierto número de días, en un mes o en un año.",
    ),
    columns=LIMIT_COLUMNS,
    read=_read,
    write=_write,
    of_roster=True,
)
