"""The Airports sheet, and each airport's time zone."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from acpp_xl.model.clock import clock
from acpp_xl.model.legs import Airport
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import times, values
from acpp_xl.reading.cells.spelling import fold, nearest, tidy
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.tables.columns import AIRPORT_COLUMNS
from acpp_xl.reading.tables.headers import open_table
from acpp_xl.reading.validation.problem_log import ProblemLog, Unreadable

_CODE, _NAME, _COUNTRY, _GROUND, _ZONE = AIRPORT_COLUMNS

_NOT_A_ZONE = Text(
    '"{value}" is not a time zone. Type it like {example} or UTC-5.',
    '"{value}" no es una zona horaria. Escríbala como {example} o UTC-5.',
)
_TWICE = Text(
    "{code} is also on row {row}, with other values. Keep one row.",
    "{code} también está en la fila {row}, con otros valores. Deje una sola fila.",
)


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
    # EST and the like are fixed offsets in the database, which is not what a planner means by them.
    known = {zone.casefold(): zone for zone in available_timezones() if "/" in zone}
    key = values.folded(value).replace(" ", "_")
    if key not in known:
        example = known.get(nearest(key, known, 0.5) or "", "America/Bogota")
        raise Unreadable(_NOT_A_ZONE, value=values.quoted(value), example=example)
    return known[key]


def read_airports(grid: Grid, findings: ProblemLog) -> dict[str, Airport]:
    table = open_table(grid, AIRPORT_COLUMNS, findings)
    if table is None:
        return {}
    names = {row: tidy(values.written(cell)) for row, cell in table.cells(_NAME).items()}
    spelling: dict[str, str] = {}
    countries = table.read(_COUNTRY, lambda cell: spelling.setdefault(fold(values.label(cell)), values.label(cell)))
    grounds, zones = table.read(_GROUND, times.short_span), table.read(_ZONE, _zone)
    airports: dict[str, Airport] = {}
    rows: dict[str, int] = {}
    for row, code in table.read(_CODE, values.airport).items():
        airport = Airport(code, names.get(row), countries.get(row), grounds.get(row), zones.get(row))
        if airports.setdefault(code, airport) != airport:
            table.fail(_TWICE.format(code=code, row=rows[code]), row, _CODE.key)
        rows.setdefault(code, row)
    return airports


@cache
def _published_zones() -> dict[str, str]:
    import airportsdata

    known = airportsdata.load("ICAO").values()
    return {code: airport["tz"] for airport in known for code in (airport["icao"], airport["iata"]) if code}


def zone_of(code: str, airports: Mapping[str, Airport]) -> str | None:
    own = airports[code].zone if code in airports else None
    return own or _published_zones().get(code) or None
