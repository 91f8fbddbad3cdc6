"""The Requirements and Qualifications sheets."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from acpp_xl.model.input_columns import FLEET, FLIGHT, ColumnKind, input_column
from acpp_xl.model.problems import Place
from acpp_xl.model.roster.qualifications import Qualification, Requirement, qualification_key
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.model.timetable import flight_key
from acpp_xl.reading.cells import values
from acpp_xl.reading.problem_log import capped_warnings
from acpp_xl.reading.roster import roster_cells
from acpp_xl.reading.roster.crew_table import NAME, RANK, fleets_named
from acpp_xl.reading.roster.standby_table import NO_SUCH_RANK, known_name, ranks_of
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows, rows_of
from acpp_xl.reading.tables.rows import InputTable

_QUALIFICATION = input_column(
    "qualification", ColumnKind.TEXT, ("Qualification", "Habilitación"),
    ("Your own word for a rating, an airport clearance or a check.",
     "El nombre que usted le da a una habilitación, una autorización de aeropuerto o un chequeo."),
    "qualifications, qual, rating, certificate, calificacion, certificado, habilitacao", "check, chequeo, code, codigo",
    required=True,
)  # fmt: skip
QUALIFICATION_COLUMNS = (
    replace(NAME, help=Text("A name or an ID of the Crew sheet.", "Un nombre o un ID de la hoja Tripulantes.")),
    _QUALIFICATION,
    input_column(
        "valid_from", ColumnKind.DATE, ("Valid from", "Válida desde"),
        ("Its first day. Empty is always.", "Su primer día. Si se deja vacío, no tiene fecha de inicio."),
        "issued, issue date, valido desde, vigente desde, expedicion", "from, desde, start, inicio",
    ),
    input_column(
        "valid_until", ColumnKind.DATE, ("Valid until", "Válida hasta"),
        ("Its last day. Empty never expires. A renewal may be another row.",
         "Su último día. Si se deja vacío, no vence. Una renovación puede ser otra fila."),
        "valid to, expiry, expires, expiry date, expiration, valido hasta, vigente hasta, vence, vencimiento",
        "until, to, hasta, end, fin, due",
    ),
)  # fmt: skip
_NAME, _, _VALID_FROM, _VALID_UNTIL = QUALIFICATION_COLUMNS
REQUIREMENT_COLUMNS = (
    _QUALIFICATION,
    replace(RANK, required=False, help=Text("Of the seat. Empty is all.",
        "El cargo del puesto. Si se deja vacío, aplica a todos.")),
    replace(FLEET, help=Text("With no Fleet, Airport or Flight, it is needed for all flying and standby.",
                             "Sin Flota, Aeropuerto ni Vuelo, se exige para todo vuelo y toda reserva.")),
    input_column(
        "airport", ColumnKind.TEXT, ("Airport", "Aeropuerto"),
        ("It is needed to fly to or from these, with commas.",
         "Los aeropuertos de origen o destino que la exigen, separados por comas."),
        "airports, aeropuertos, aerodrome, aerodromo, aeroporto", "station, destination, destino",
    ),
    replace(FLIGHT, required=False, loose=(),
            help=Text("It is needed to fly these, with commas.",
                "Las flotas o los vuelos que la exigen, separados por comas.")),
)  # fmt: skip
_, _RANK, _FLEET, _AIRPORT, _FLIGHT = REQUIREMENT_COLUMNS

_BACKWARDS = Text(
    "Valid until, {last}, is before Valid from, {first}. Mend the one that is wrong.",
    "Válida hasta, {last}, es anterior a Válida desde, {first}. Corrija la que esté mal.",
)
_NO_SUCH_LEG = Text(
    "No leg has {column} {value}, so {qualification} is not asked for there. Mend it if it is mistyped.",
    "Ningún trayecto tiene {column} {value}, así que allí no se exige {qualification}. Corríjalo si está mal escrito.",
)
_NOT_ASKED_FOR = Text(
    "Nothing asks for {qualification}, so it does not change who flies. To ask for it, give it a row on a sheet "
    "Requirements, with the columns Qualification, Rank, Fleet, Airport and Flight.",
    "Ningún requisito exige {qualification}, así que no influye en quién vuela. Para exigirla, agregue una fila en "
    "una hoja Requisitos, con las columnas Habilitación, Cargo, Flota, Aeropuerto y Vuelo.",
)


def _flights(cell: object) -> tuple[str, ...]:
    return tuple(values.name(part) for part in re.split(r"[,;/]", values.label(cell)) if part.strip())


def _unmatched(table: InputTable, row: int, needed: Requirement, schedule: Schedule) -> Iterator[tuple[Text, Place]]:
    """Yield a warning for each fleet, airport and flight of a requirement that no leg has."""
    airports = {airport for entry in schedule.entries for airport in (entry.origin, entry.destination)}
    flights = {flight_key(entry.flight) for entry in schedule.entries}
    unknown = {
        _FLEET: [fleet for fleet in needed.fleets if fleet not in schedule.fleets],
        _AIRPORT: [airport for airport in needed.airports if airport not in airports],
        _FLIGHT: [flight for flight in needed.flights if flight_key(flight) not in flights],
    }
    for column, names in unknown.items():
        if names and schedule.entries:
            text = _NO_SUCH_LEG.format(column=column.label, value=", ".join(names), qualification=needed.qualification)
            yield text, table.place(row, column.key)


def _read_requirements(table: InputTable, schedule: Schedule) -> Schedule:
    ranks = [] if table.log.errors else ranks_of(schedule)
    fields: dict[str, dict[int, Any]] = {
        "qualification": table.read(_QUALIFICATION, values.label),
        "rank": table.read(_RANK, lambda cell: known_name(cell, ranks, NO_SUCH_RANK)),
        "fleets": table.read(_FLEET, partial(fleets_named, schedule=schedule)),
        "airports": table.read(_AIRPORT, lambda cell: tuple(values.airports(values.label(cell)))),
        "flights": table.read(_FLIGHT, _flights),
    }
    by_row = {row: Requirement(place=table.place(row), **cells) for row, cells in table.records(fields)}
    table.log.warnings += capped_warnings(
        warning for row, needed in by_row.items() for warning in _unmatched(table, row, needed, schedule)
    )
    return schedule.with_roster(requirements=tuple(by_row.values()))


def _write_requirements(schedule: Schedule) -> SheetRows:
    rows = schedule.roster.requirements
    return SheetRows(
        [
            [
                row.qualification,
                row.rank,
                *(", ".join(names) or None for names in (row.fleets, row.airports, row.flights)),
            ]
            for row in rows
        ],
        choices={_RANK.key: ranks_of(schedule)},
        sources=[row.place for row in rows if row.place],
        row_keys=[row.place for row in rows],
    )


def _read_qualifications(table: InputTable, schedule: Schedule) -> Schedule:
    given = schedule.roster
    # After a fault on Crew, its people are not all known.
    find = values.label if table.log.errors else roster_cells.PeopleFinder(given.people)
    firsts, lasts = roster_cells.read_dates(table, schedule, _VALID_FROM, _VALID_UNTIL, may_be_open=True)
    for row in sorted(firsts.keys() & lasts.keys()):
        if lasts[row] < firsts[row]:
            table.fail(_BACKWARDS.format(first=firsts[row], last=lasts[row]), row, _VALID_UNTIL.key)
    fields: dict[str, dict[int, Any]] = {
        "name": table.read(_NAME, find),
        "qualification": table.read(_QUALIFICATION, values.label),
        "valid_from": firsts,
        "valid_until": lasts,
    }
    held = tuple(Qualification(place=table.place(row), **cells) for row, cells in table.records(fields))
    asked_for = {qualification_key(needed.qualification) for needed in given.requirements}
    asked_for |= {qualification_key(name) for p in given.people for name in (p.fly_with, *dict(p.expiries)) if name}
    idle = {key: row for row in reversed(held) if (key := qualification_key(row.qualification)) not in asked_for}
    table.log.warnings += capped_warnings(
        (_NOT_ASKED_FOR.format(qualification=row.qualification), row.place) for row in reversed(idle.values())
    )
    return schedule.with_roster(qualifications=held)


def _write_qualifications(schedule: Schedule) -> SheetRows:
    rows = schedule.roster.qualifications
    return SheetRows(
        rows_of(rows, QUALIFICATION_COLUMNS),
        sources=[row.place for row in rows if row.place],
        row_keys=[row.place for row in rows],
    )


REQUIREMENTS_SHEET = InputSheet(
    key="requirements",
    name=Text("Requirements", "Requisitos"),
    purpose=Text(
        "The qualifications that a fleet, an airport, a flight or all flying needs.",
        "Las habilitaciones que exige una flota, un aeropuerto, un vuelo o todo vuelo.",
    ),
    columns=REQUIREMENT_COLUMNS,
    read=_read_requirements,
    write=_write_requirements,
    of_roster=True,
    rare=True,
)
QUALIFICATIONS_SHEET = InputSheet(
    key="qualifications",
    name=Text("Qualifications", "Habilitaciones"),
    other_names=("Calificaciones",),
    lookalikes=("Quals", "Ratings", "Licences", "Licenses", "Expiries", "Vencimientos"),
    purpose=Text(
        "Each person's ratings, airports and checks, and until when they are valid.",
        "Las habilitaciones, los aeropuertos y los chequeos de cada persona, con su vigencia.",
    ),
    columns=QUALIFICATION_COLUMNS,
    read=_read_qualifications,
    write=_write_qualifications,
    of_roster=True,
    rare=True,
)
