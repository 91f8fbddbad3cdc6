"""The Airports sheet."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from acpp_xl.model.clock import clock
from acpp_xl.model.input_columns import GROUND_TIME, ColumnKind, input_column
from acpp_xl.model.legs import Airport
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import fold, nearest, tidy
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import times, values
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows, rows_of
from acpp_xl.reading.tables.rows import InputTable

AIRPORT_COLUMNS = (
    input_column(
        "code", ColumnKind.AIRPORT, ("Airport", "Aeropuerto"),
        ("The code used on the Legs sheet.", "El código usado en la hoja Trayectos."),
        "code, airport code, station, codigo, aeroporto", "iata, icao, oaci, iata code, icao code", required=True,
    ),
    input_column(
        "name", ColumnKind.TEXT, ("Name", "Nombre"), ("For your own use.", "Para su propio uso."), "nome, airport name"
    ),
    input_column(
        "country", ColumnKind.TEXT, ("Country", "País"),
        ("A leg between two countries is international.", "Un trayecto entre dos países es internacional."),
        "country code",
    ),
    replace(
        GROUND_TIME,
        aliases=(*GROUND_TIME.aliases, "turnaround", "turnaround time", "turn time", "min turnaround"),
        help=Text("Least time on the ground here. Empty means the rule.",
                  "Tiempo mínimo en tierra aquí. Si se deja vacío, se usa la regla."),
    ),
    input_column(
        "zone", ColumnKind.TEXT, ("Time zone", "Zona horaria"),
        ("For local times, like America/Bogota or UTC-5. Empty looks the code up.",
         "Para horas locales, como America/Bogota o UTC-5. Si se deja vacío, se busca por el código."),
        "zone, tz, utc offset, zona, huso horario, fuso, fuso horario",
    ),
    input_column(
        "hotel_cost", ColumnKind.AMOUNT, ("Hotel cost", "Costo de hotel"),
        ("A night here for the whole crew. Empty means the rule.",
         "Una noche aquí para toda la tripulación. Si se deja vacío, se usa la regla."),
        "hotel price, cost hotel night, precio hotel, tarifa hotel, custo hotel",
    ),
    input_column(
        "overnight", ColumnKind.YES_NO, ("Overnight", "Pernocta"),
        ("no forbids a rest here. Empty allows it.",
         "Escriba no para prohibir las pernoctas aquí. Si se deja vacío, se permiten."),
        "overnights, overnight allowed, pernoctas, pernoctar, pernoite",
    ),
)  # fmt: skip

_CODE, _NAME, _COUNTRY, _GROUND, _ZONE, _HOTEL_COST, _OVERNIGHT = AIRPORT_COLUMNS

_NOT_A_ZONE = Text(
    '"{value}" is not a time zone. Type it like {example} or UTC-5.',
    '"{value}" no es una zona horaria. Escríbala como {example} o UTC-5.',
)
_TWICE = Text(
    "{code} is also on row {row}, with other values. Keep one row.",
    "{code} también está en la fila {row}, con otros valores. Deje una sola fila.",
)


@cache
def _zone_names() -> dict[str, str]:
    # EST and the like are fixed offsets in the database, which is not what a planner means by them.
    return {zone.casefold(): zone for zone in available_timezones() if "/" in zone}


def _zone(value: object) -> str:
    text = tidy(values.written(value))
    if re.fullmatch(r"(utc|gmt|z)? ?[-+\d:., ]*", values.folded(value)):
        ahead = times.utc_offset(value)
        return f"UTC{'-' if ahead < 0 else '+'}{clock(abs(ahead))}"
    # Listing all zones is slow, so a name that looks right is tried first.
    if re.fullmatch(r"[A-Z][a-z]+(/[A-Z][a-z]+(_[A-Z][a-z]+)*)+", text):
        try:
            return ZoneInfo(text).key
        except (KeyError, ValueError, OSError):
            pass
    key, known = values.folded(value).replace(" ", "_"), _zone_names()
    if key not in known:
        raise Unreadable(
            _NOT_A_ZONE,
            value=values.quoted(value),
            example=lambda: known.get(nearest(key, known, 0.5) or "", "America/Bogota"),
        )
    return known[key]


def read_airports(table: InputTable) -> dict[str, Airport]:
    """Read the airports by code. One may be listed twice only with the same values."""
    names = {row: tidy(values.written(cell)) for row, cell in table.cells(_NAME).items()}
    spelling: dict[str, str] = {}
    countries = table.read(_COUNTRY, lambda cell: spelling.setdefault(fold(values.label(cell)), values.label(cell)))
    grounds, zones = table.read(_GROUND, times.short_span), table.read(_ZONE, _zone)
    costs, overnights = table.read(_HOTEL_COST, values.amount), table.read(_OVERNIGHT, values.yes_no)
    airports: dict[str, Airport] = {}
    rows: dict[str, int] = {}
    for row, code in table.read(_CODE, values.airport).items():
        airport = Airport(code, names.get(row), countries.get(row), grounds.get(row), zones.get(row))
        airport = replace(airport, hotel_cost=costs.get(row), overnight=overnights.get(row, True))
        if airports.setdefault(code, airport) != airport:
            table.fail(_TWICE.format(code=code, row=rows[code]), row, _CODE.key)
        rows.setdefault(code, row)
        table.row_keys[row] = code
    return airports


def _write(schedule: Schedule) -> SheetRows:
    rows = rows_of(schedule.airports.values(), AIRPORT_COLUMNS)
    # Overnight says only "no", so that the few bans stand out.
    rows = [[None if cell is True else cell for cell in row] for row in rows]
    return SheetRows(rows, row_keys=list(schedule.airports))


AIRPORTS_SHEET = InputSheet(
    key="airports",
    name=Text("Airports", "Aeropuertos"),
    other_names=("Aeroportos",),
    lookalikes=("Stations", "Estaciones"),
    purpose=Text(
        "Countries, which make a leg international; ground times; time zones; hotels.",
        "El país de cada aeropuerto (para saber qué trayectos son internacionales), su tiempo en tierra, su zona "
        "horaria y su hotel.",
    ),
    columns=AIRPORT_COLUMNS,
    read=lambda table, schedule: replace(schedule, airports={**schedule.airports, **read_airports(table)}),
    write=_write,
)
