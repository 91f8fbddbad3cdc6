"""A planner's changes to a regulation: from settings such as easa.split_duty=on, and on the Regulation rules sheet."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from acpp_xl.model.input_columns import ColumnKind, input_column
from acpp_xl.model.rules.provisions import CABIN, PILOTS, FigureUnit, Provision
from acpp_xl.model.rules.regulations import PROVISIONS, REGULATIONS
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.rules.wording import figure_text, words_of
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import nearest
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import times, values
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.roster import roster_cells
from acpp_xl.reading.rules.settings import Setting
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows
from acpp_xl.reading.tables.rows import InputTable

_FIGURES = {f"{key}.{name}": (each, name) for key, each in PROVISIONS.items() for name in each.figures}
_PREFIXES = {key.partition(".")[0] for key in PROVISIONS}
_ON, _OFF = Text("on", "activa"), Text("off", "inactiva")
_SWITCH = dict.fromkeys((_ON.en, _ON.es, "yes", "si", "true"), True)
_SWITCH |= dict.fromkeys((_OFF.en, _OFF.es, "no", "false", "none", "ninguno", "ninguna"), False)
_READERS: dict[FigureUnit, Callable[[object], float]] = {
    "duration": roster_cells.hours,
    "count": lambda cell: values.count(cell, 0, 366),
    "clock": times.time_of_day,
    "share": lambda cell: roster_cells.share(cell, may_be_zero=True),
}
_CREWS = {PILOTS: Text("pilots", "pilotos"), CABIN: Text("cabin crew", "auxiliares de vuelo")}
_EVERYONE = Text("all", "todos")

_UNKNOWN = Text(
    'No regulation has the rule "{key}". The nearest is {nearest}.',
    'Ninguna norma tiene la regla "{key}". La más parecida es {nearest}.',
)
_NOT_A_SWITCH = Text('"{value}" is neither on nor off.', '"{value}" no sirve aquí. Escriba activa o inactiva.')
_NOT_A_FIGURE = Text(
    '"{value}" cannot be this figure. Type it like {example}. To turn the rule off, type off for {key}.',
    '"{value}" no sirve para esta cifra. Escríbala como {example}. Para quitar la regla, escriba inactiva en {key}.',
)
_NOT_BY_FLEET = Text(
    "A change to a regulation holds for every fleet that follows it. Set it for all fleets.",
    "Un cambio a una norma aplica a toda flota que la siga. Póngalo para todas las flotas.",
)
_TWICE = Text(
    "{key} is on an earlier row with another value. Keep one.", "{key} ya está arriba con otro valor. Deje uno."
)

REGULATION_COLUMNS = (
    input_column("paragraph", ColumnKind.TEXT, ("Paragraph", "Numeral"), ("Of the regulation.", "De la norma.")),
    input_column(
        "words", ColumnKind.TEXT, ("Rule", "Regla"),
        ("As the regulation has it. Under a rule with several figures, each has a row.",
         "Como la trae la norma. Bajo una regla con varias cifras, cada una tiene su fila."),
    ),
    input_column("crews", ColumnKind.TEXT, ("For", "Para"), ("Whom it holds for.", "A quién aplica.")),
    input_column("standard", ColumnKind.TEXT, ("Regulation", "Norma"), ("Its own value.", "Su propio valor.")),
    input_column(
        "yours", ColumnKind.TEXT, ("Yours", "Suyo"),
        ("The figure of your approved scheme, or on, or off. Empty follows the regulation.",
         "La cifra de su esquema aprobado, o activa, o inactiva. Si se deja vacío, se aplica la norma."),
        required=True,
    ),
    input_column("key", ColumnKind.TEXT, ("Key", "Clave"), ("Leave this as it is.", "No la cambie."), required=True),
)  # fmt: skip
_YOURS, _KEY = REGULATION_COLUMNS[-2:]


def _figure(provision: Provision, name: str, value: object) -> object:
    """Read a figure. A list of durations must keep its length, and rise."""
    unit, own = provision.figures[name], getattr(provision, name)
    cells = [value]
    if isinstance(own, tuple):
        cells = list(value if isinstance(value, list | tuple) else re.split(r" *[,;+] *", values.written(value)))
    read = [_READERS[unit](cell) for cell in cells]
    fits = unit != "duration" or not isinstance(own, tuple) or (len(read) == len(own) and read == sorted(read))
    if not (fits and read and min(read) >= provision.lowest(name)):
        example = figure_text(provision, name)
        raise Unreadable(_NOT_A_FIGURE, value=values.quoted(value), example=example, key=provision.key)
    return tuple(read) if isinstance(own, tuple) else read[0]


def _known_key(cell: object) -> str:
    key = values.written(cell).strip().lower()
    if key not in PROVISIONS and key not in _FIGURES:
        raise Unreadable(_UNKNOWN, key=values.quoted(cell), nearest=nearest(key, [*PROVISIONS, *_FIGURES]))
    return key


def _change(key: str, value: object) -> tuple[str, object]:
    """Return a change's full key and its value. A rule with one figure takes that under its own key."""
    values.check_cell(value)
    if key in _FIGURES:
        return key, _figure(*_FIGURES[key], value)
    if (switch := value if isinstance(value, bool) else _SWITCH.get(values.folded(value))) is not None:
        return key, switch
    if len(names := list(PROVISIONS[key].figures)) != 1:
        raise Unreadable(_NOT_A_SWITCH, value=values.quoted(value))
    return _change(f"{key}.{names[0]}", value)


def is_change(setting: Setting) -> bool:
    """Tell whether a setting is meant for a rule of a regulation."""
    # In fleet.D300.easa.split_duty, the scope has taken the regulation's name.
    heads = [setting.key.partition(".")[0], *(setting.scope or "").split(".")[1:]]
    return any(head.strip().lower() in _PREFIXES for head in heads)


def _flat(key: str, value: object) -> Iterator[tuple[str, object]]:
    if isinstance(value, Mapping):
        yield from (pair for inner, item in value.items() for pair in _flat(f"{key}.{inner}", item))
    elif value is not None:
        yield key.removesuffix(".on"), value


def with_changes(book: RuleBook, settings: Iterable[Setting], log: ProblemLog) -> RuleBook:
    """Return the book with these changes to regulations. A later one beats an earlier one."""
    changes = dict(book.changes)
    for setting in settings:
        for key, value in _flat(setting.key, setting.value):
            try:
                if setting.scope:
                    raise Unreadable(_NOT_BY_FLEET)
                changes.update([_change(_known_key(key), value)])
            except Unreadable as fault:
                setting.log_fault(key, fault, log)
    return replace(book, changes=changes)


def _read(table: InputTable, schedule: Schedule) -> Schedule:
    cells, changes = table.cells(_YOURS), dict[str, object]()
    keys = table.read(_KEY, _known_key, {row: key for row, key in table.cells(_KEY).items() if row in cells}, False)
    for row, cell in cells.items():
        try:
            if row not in table.failed:
                key, value = _change(keys.get(row) or _known_key(""), cell)
                if changes.setdefault(key, value) != value:
                    raise Unreadable(_TWICE, key=key)
        except Unreadable as fault:
            table.fail(fault.text, row, _YOURS.key if row in keys else _KEY.key)
    table.row_keys |= {row: values.written(key) for row, key in table.cells(_KEY).items()}
    # A rules file and the settings beat this sheet.
    return replace(schedule, rules=replace(schedule.rules, changes=changes | dict(schedule.rules.changes)))


def _rows(provision: Provision, changes: Mapping[str, Any], language: str) -> Iterator[list[object]]:
    """Yield a provision's row, and one for each figure unless its own row can show the only one."""
    key, names = provision.key, list(provision.figures)
    own = {name: changes[f"{key}.{name}"] for name in names if f"{key}.{name}" in changes}
    figures = {
        name: (figure_text(provision, name), figure_text(replace(provision, **own), name) if name in own else None)
        for name in names
    }
    switch = [
        (_ON if on else _OFF).say(language) if on is not None else None for on in (provision.on, changes.get(key))
    ]
    head = [
        provision.paragraph,
        words_of(provision).say(language),
        _CREWS.get(provision.crews, _EVERYONE).say(language),
    ]
    if len(names) == 1 and not (own and key in changes):
        standard, yours = figures[names[0]]
        yield [*head, standard, yours or switch[1], key]
        return
    yield [*head, *switch, key]
    for name, texts in figures.items():
        yield [None, f"· {_FIGURE_NAMES[name].say(language)}", None, *texts, f"{key}.{name}"]


def _write(schedule: Schedule) -> SheetRows:
    book = schedule.rules
    names = dict.fromkeys(filter(None, map(book.regulation_of, (None, *book.by_fleet))))
    keys = [each.key for name in names for each in REGULATIONS[name].provisions]
    keys += [_FIGURES[key][0].key if key in _FIGURES else key for key in book.changes]
    rows = [row for key in dict.fromkeys(keys) for row in _rows(PROVISIONS[key], book.changes, schedule.language)]
    return SheetRows(rows, row_keys=[row[-1] for row in rows])


_FIGURE_NAMES = {
    name: Text(*words)
    for name, *words in (
        ("value", "value", "valor"), ("most", "at most", "como máximo"), ("length", "length", "duración"),
        ("nights", "local nights", "noches locales"), ("every", "time between two", "tiempo entre dos"),
        ("first", "from", "desde"), ("last", "to", "hasta"), ("count", "duties", "servicios"),
        ("blocks", "blocks", "bloques"), ("begins_after", "begins after", "inicia tras"),
        ("ends_before", "ended before", "terminó antes de"), ("most_duty", "service time", "tiempo de servicio"),
        ("most_flight", "flight time", "tiempo de vuelo"), ("window", "hours looked back on", "horas previas"),
        ("rests", "rests", "descansos"), ("flown", "hours flown", "horas voladas"),
        ("longest", "longest standby", "reserva máxima"), ("duty_share", "counts as duty", "cuenta como servicio"),
        ("free", "standby not lost", "reserva que no se descuenta"), ("night_first", "night from", "noche desde"),
        ("night_end", "night to", "noche hasta"), ("night_last", "night to", "noche hasta"),
        ("with_flight", "longest with flying", "máximo con vuelo"), ("over_table", "over the table", "sobre la tabla"),
        ("least", "least break", "pausa mínima"), ("duties", "taken off the break", "descontado de la pausa"),
        ("share", "share added", "parte que se suma"), ("without_bed", "most without a bed", "máximo sin cama"),
    )
}  # fmt: skip

REGULATION_SHEET = InputSheet(
    key="regulation_rules",
    name=Text("Regulation rules", "Reglas de la norma"),
    purpose=Text(
        "Each rule of your regulation, with its paragraph. Change a figure or turn a rule off under Yours.",
        "Cada regla de su norma, con su numeral. Cambie una cifra o desactive una regla en la columna Suyo.",
    ),
    columns=REGULATION_COLUMNS,
    read=_read,
    write=_write,
)
