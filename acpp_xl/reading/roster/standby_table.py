"""The Standby sheet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from acpp_xl.model.input_columns import DATE, DAYS, FLEET, ColumnKind, input_column
from acpp_xl.model.roster.people import Standby, StandbyKind
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import name_key, squeeze
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.cells.days import DaysReader
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.roster import roster_cells
from acpp_xl.reading.roster.activities_table import END, START
from acpp_xl.reading.roster.crew_table import BASE, RANK
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows, rows_of
from acpp_xl.reading.tables.rows import InputTable
from acpp_xl.reading.validation.far_dates import warn_of_far_dates

STANDBY_COLUMNS = (
    BASE,
    replace(RANK, help=Text("As on the Crew sheet.", "Como en la hoja Tripulantes.")),
    replace(FLEET, help=Text("That the person must be able to fly. Empty is any.",
                             "La que la persona debe poder volar. Si se deja vacío, es cualquiera.")),
    replace(DATE, help=Text("For one day only.", "Para un solo día.")),
    replace(DAYS, help=Text("Weekdays, instead of Date, like Mon-Fri. With neither, every day.",
                            "Días de la semana, en vez de Fecha, como L-V. Si faltan ambos, aplica a todos los días.")),
    replace(START, required=True, help=Text("By the base's clock.", "En hora de la base.")),
    replace(END, required=True),
    input_column(
        "people", ColumnKind.COUNT, ("People", "Personas"),
        ("How many are needed. Empty is 1.", "Cuántas personas se necesitan. Si se deja vacío, es 1."),
        "persons, count, how many, number, needed, quantity, qty, cantidad, numero, pessoas",
    ),
    input_column(
        "kind", ColumnKind.TEXT, ("Kind", "Tipo"),
        ("home or airport, which a regulation counts differently. Empty is home.",
         "Escriba casa o aeropuerto: las normas las cuentan de modo distinto. Si se deja vacío, es casa."),
        "standby kind, standby type, tipo reserva, where, donde",
    ),
)  # fmt: skip
_BASE, _RANK, _FLEET, _DATE, _DAYS, _START, _END, _PEOPLE, _KIND = STANDBY_COLUMNS
_MOST_PEOPLE = 200
_KIND_NAMES: dict[StandbyKind, Text] = {"home": Text("home", "casa"), "airport": Text("airport", "aeropuerto")}
_KIND_WORDS: dict[StandbyKind, str] = {
    "home": "home athome homestandby shortcall hotel hsby casa encasa domicilio residencia sobreaviso",
    "airport": "airport attheairport atairport airportstandby asby aeropuerto enaeropuerto enelaeropuerto aeroporto",
}

NO_SUCH_RANK = Text(
    "Nobody on the Crew sheet has the rank {name}. The ranks are {known}.",
    "Nadie en la hoja Tripulantes tiene el cargo {name}. Los cargos son {known}.",
)
NO_SUCH_FLEET = Text(
    "No leg has the fleet {name}. Type one of {known}, or leave it empty.",
    "Ningún trayecto es de la flota {name}. Escriba una de {known}, o déjela vacía.",
)
_NOT_A_KIND = Text(
    "{value} is not a kind of standby. Type home or airport, or leave it empty for home.",
    "{value} no es un tipo de reserva. Escriba casa o aeropuerto, o déjelo vacío para casa.",
)
_DATE_AND_DAYS = Text(
    "{date} is not one of these weekdays. Keep either the Date or the Days.",
    "El {date} no cae en estos días de la semana. Deje solo la Fecha o los Días.",
)


def ranks_of(schedule: Schedule) -> list[str]:
    """Return every rank that someone has, or stands in as."""
    return list(dict.fromkeys(rank for p in schedule.roster.people for rank in (p.rank, *p.stands_in_as)))


def known_name(cell: object, known: Sequence[str], unknown: Text) -> str:
    """Read a rank or a fleet in its known spelling, or raise `unknown`. With none to go by, any is taken."""
    name, spelling = values.name(cell), {name_key(name): name for name in known}
    if known and name_key(name) not in spelling:
        raise Unreadable(unknown, name=name, known=", ".join(known))
    return spelling.get(name_key(name), name)


def _kind(cell: object) -> StandbyKind:
    for kind, words in _KIND_WORDS.items():
        if squeeze(values.folded(cell)) in words.split():
            return kind
    raise Unreadable(_NOT_A_KIND, value=values.quoted(cell))


def _read(table: InputTable, schedule: Schedule) -> Schedule:
    ranks = [] if table.log.errors else ranks_of(schedule)
    (dates,) = roster_cells.read_dates(table, schedule, _DATE)
    warn_of_far_dates(table, _DATE, dates, schedule)
    starts, ends = roster_cells.read_clocks(table, _START, _END)
    weekdays = table.read(_DAYS, DaysReader(table.cells(_DAYS).values()))
    for row in dates.keys() & weekdays.keys():
        if dates[row].isoweekday() not in weekdays.pop(row):
            table.fail(_DATE_AND_DAYS.format(date=dates[row]), row, _DAYS.key)
    fields: dict[str, dict[int, Any]] = {
        "base": table.read(_BASE, roster_cells.base_reader(schedule)),
        "rank": table.read(_RANK, lambda cell: known_name(cell, ranks, NO_SUCH_RANK)),
        "fleet": table.read(_FLEET, lambda cell: known_name(cell, schedule.fleets, NO_SUCH_FLEET)),
        "date": dates,
        "weekdays": weekdays,
        "start": starts,
        "end": ends,
        "people": table.read(_PEOPLE, lambda cell: values.count(cell, 1, _MOST_PEOPLE)),
        "kind": table.read(_KIND, _kind),
    }
    standby = tuple(Standby(place=table.place(row), **cells) for row, cells in table.records(fields))
    return replace(schedule, roster=replace(schedule.roster, standby=standby))


def _write(schedule: Schedule) -> SheetRows:
    standby, kinds = schedule.roster.standby, {kind: name.say(schedule.language) for kind, name in _KIND_NAMES.items()}
    rows = rows_of(standby, STANDBY_COLUMNS[:-1])
    return SheetRows(
        [[*cells, row.kind and kinds[row.kind]] for cells, row in zip(rows, standby, strict=True)],
        choices={
            _BASE.key: schedule.rules.general.bases,
            _RANK.key: ranks_of(schedule),
            _FLEET.key: schedule.fleets,
            _KIND.key: list(kinds.values()),
        },
        sources=[row.place for row in standby if row.place],
        row_keys=[row.place for row in standby],
    )


STANDBY_SHEET = InputSheet(
    key="standby",
    name=Text("Standby", "Reservas"),
    other_names=("Standbys", "Reserva", "Reserve", "Reserves", "Sobreaviso"),
    purpose=Text(
        "Duties with no legs that someone must be given.", "Servicios sin trayectos que hay que asignar a alguien."
    ),
    columns=STANDBY_COLUMNS,
    read=_read,
    write=_write,
    released_columns=8,
    of_roster=True,
)
