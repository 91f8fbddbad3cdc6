"""The planner's own least rests, by the time flown before them, from the Rest table sheet or from TOML."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from acpp_xl.model.clock import duration
from acpp_xl.model.input_columns import FLEET, ColumnKind, input_column
from acpp_xl.model.problems import Place
from acpp_xl.model.rules.presets import REST_PRESETS
from acpp_xl.model.rules.tables import OWN_TABLE, RestBand, RestTable
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.rules.own_tables import band_key, tables_to_write
from acpp_xl.reading.rules.rule_values import duty_limit
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows
from acpp_xl.reading.tables.rows import InputTable

REST_TABLE_COLUMNS = (
    input_column(
        "most_flown", ColumnKind.DURATION, ("Flown up to", "Volado hasta"),
        ("Flight time in the duty before, included. The last row also holds for more.",
         "Tiempo de vuelo del servicio anterior, incluido. La última fila aplica también a tiempos mayores."),
        "flown, hours flown, flight time, flight time up to, flight hours, up to, horas voladas, tiempo vuelo, hasta",
        required=True,
    ),
    input_column(
        "away", ColumnKind.DURATION, ("Rest away", "Descanso fuera"),
        ("Least rest away from base, like 10:00.", "Descanso mínimo fuera de la base, como 10:00."),
        "away, rest, min rest, descanso, fuera, descanso fuera base", required=True,
    ),
    input_column(
        "at_base", ColumnKind.DURATION, ("Rest at base", "Descanso en base"),
        ("Between a person's pairings, in a roster. Empty means the rest away.",
         "Entre las particiones de una persona, en un rol. Si se deja vacío, se usa el descanso fuera de base."),
        "at base, base, home, rest at home, en base",
    ),
    replace(FLEET, help=Text("Empty means every fleet.",
        "Si se deja vacío, aplica a todas las flotas."), loose=(), rare=True),
)  # fmt: skip
_FLOWN, _AWAY, _AT_BASE, _FLEET = REST_TABLE_COLUMNS

_MOST_BANDS = 100

_TOO_MANY = Text("A rest table has 1 to {most} bands.", "Una tabla de descanso tiene de 1 a {most} franjas.")
_TWICE = Text(
    "Two bands end at {flown} flown. Keep one of them.", "Dos franjas terminan en {flown} de vuelo. Deje solo una."
)
_FALLS = Text(
    "The rest after up to {more} flown is shorter than that after up to {less}. More flying cannot need less rest: "
    "mend one of them.",
    "El descanso de la franja de {more} de vuelo es menor que el de la franja de {less}. Volar más no puede exigir "
    "menos descanso: corrija uno.",
)
_BAD_BAND = Text(
    'Band {number} needs flown and away, like flown = "4:00", away = "10:00". It may also have at_base.',
    'La franja {number} necesita flown y away, como flown = "4:00", away = "10:00". También puede tener at_base.',
)


def read_rest_tables(table: InputTable) -> dict[str | None, RestTable]:
    """Read the rest table of each fleet. The one under None is for every fleet."""
    flown, fleets = table.read(_FLOWN, time_flown), table.read(_FLEET, values.name)
    away, at_base = table.read(_AWAY, duty_limit), table.read(_AT_BASE, duty_limit)
    by_fleet: dict[str | None, dict[int, RestBand]] = defaultdict(dict)
    for row in (row for row in table.rows if row not in table.failed):
        band = by_fleet[fleets.get(row)][row] = RestBand(flown[row], away[row], at_base.get(row, away[row]))
        table.row_keys[row] = band_key(fleets.get(row), band)
    tables = {}
    for fleet, bands in by_fleet.items():
        with table.log.at(Place(table.grid.name)):
            tables[fleet] = checked_rests(list(bands.values()), [table.place(row) for row in bands])
    return tables


def _write(schedule: Schedule) -> SheetRows:
    tables = tables_to_write(schedule.rules, "rest_table", schedule.rest_tables)
    bands = [(fleet, band) for fleet, table in tables.items() for band in table.bands]
    rows = [[band.most_flown, band.away, band.at_base, fleet] for fleet, band in bands]
    return SheetRows(rows, row_keys=[band_key(fleet, band) for fleet, band in bands])


# It has no `read`, because a rule may name it: it is read with the rules.
REST_TABLE_SHEET = InputSheet(
    key="rest_table",
    name=Text("Rest table", "Tabla de descanso"),
    purpose=Text(
        "Least rest by the hours flown. Fill it in and set the Rest table rule to workbook, or set that rule to a "
        "preset: {presets}.",
        'Descanso mínimo según las horas voladas. Llénela y ponga la regla "Tabla de descanso" en "propia", o elija '
        "una tabla incluida: {presets}.",
    ).format(presets=", ".join(REST_PRESETS)),
    columns=REST_TABLE_COLUMNS,
    write=_write,
)


def checked_rests(bands: Sequence[RestBand], places: Sequence[Place] = ()) -> RestTable:
    """Sort the bands into a rest table, refusing repeats and rests that fall as flight time rises."""
    if not 0 < len(bands) <= _MOST_BANDS:
        raise Unreadable(_TOO_MANY, most=_MOST_BANDS)
    ordered = sorted(enumerate(bands), key=lambda numbered: numbered[1].most_flown)
    for (_, less), (at, more) in pairwise(ordered):
        place = places[at] if places else None
        if less.most_flown == more.most_flown:
            raise Unreadable(_TWICE, place, flown=duration(more.most_flown))
        if more.away < less.away or more.at_base < less.at_base:
            raise Unreadable(_FALLS, place, more=duration(more.most_flown), less=duration(less.most_flown))
    return RestTable(OWN_TABLE, tuple(band for _, band in ordered))


def time_flown(value: object) -> int:
    """Read the flight time at which a band ends. It may be 0:00, for a duty of deadheads alone."""
    return duty_limit(value, 0)


def rests_from_bands(given: Sequence[object]) -> RestTable:
    """Read a rest table from TOML's array of tables."""
    bands = []
    for number, band in enumerate(given, start=1):
        if not isinstance(band, Mapping) or band.keys() - {"at_base"} != {"flown", "away"}:
            raise Unreadable(_BAD_BAND, number=number)
        at_base = band.get("at_base", band["away"])
        bands.append(RestBand(time_flown(band["flown"]), duty_limit(band["away"]), duty_limit(at_base)))
    return checked_rests(bands)
