"""The Period before sheet: the crews that the last period's plan leaves away, each with the end of its last duty."""

from __future__ import annotations

import datetime as dt
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

from acpp_xl.model.clock import Calendar, duration
from acpp_xl.model.geography import Geography
from acpp_xl.model.input_columns import (
    ARR,
    DATE,
    DEP,
    DESTINATION,
    FLEET,
    FLIGHT,
    ORIGIN,
    ColumnKind,
    input_column,
)
from acpp_xl.model.repair.stored_plan import StoredDuty, StoredLeg, StoredPairing, StoredPlan, left_away
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import name_key
from acpp_xl.model.splitting import length_so_far
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.rules.rule_values import duty_limit, parse_rule
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows, date_reader
from acpp_xl.reading.sheets.rest_table_sheet import time_flown
from acpp_xl.reading.tables.rows import InputTable

_OF_LAST_LEG = Text("Of the crew's last leg in that period.", "Del último trayecto de la tripulación en ese periodo.")
PERIOD_BEFORE_COLUMNS = (
    input_column(
        "label", ColumnKind.TEXT, ("Crew", "Tripulación"),
        ("Its label in that period. One row that says none means that every crew is at its base.",
         'Su etiqueta en ese periodo. Una sola fila con la palabra "ninguna" significa que todas están en su base.'),
        "pairing, particion", required=True,
    ),
    replace(FLEET, help=Text("The crew's fleet, or fleet group.", "La flota o el grupo de flota de la tripulación.")),
    input_column(
        "base", ColumnKind.AIRPORT, ("Base", "Base"), ("Where it must return.", "Adonde debe volver."), required=True
    ),
    input_column(
        "first_day", ColumnKind.DATE, ("First day", "Primer día"),
        ("The day on which it left its base. Max days counts from there.",
         "El día en que salió de su base. Desde ahí cuenta el Máximo de días."), required=True,
    ),
    *(replace(column, help=_OF_LAST_LEG, required=True) for column in (FLIGHT, DATE, ORIGIN, DESTINATION, DEP, ARR)),
    input_column(
        "duty_minutes", ColumnKind.DURATION, ("Duty time", "Tiempo de servicio"),
        ("Of its last duty, on which its rest may depend.",
         "De su último servicio, del que puede depender su descanso."),
        required=True,
    ),
    input_column(
        "flight_minutes", ColumnKind.DURATION, ("Flight time", "Tiempo de vuelo"),
        ("Flown in its last duty.", "Volado en su último servicio."), required=True,
    ),
    input_column(
        "duties", ColumnKind.COUNT, ("Duties", "Servicios"),
        ("So far, for Max duties. Empty counts one for each day.",
         "Hasta ahora, para el Máximo de servicios. Si se deja vacío, cuenta uno por día."),
    ),
    input_column(
        "away_minutes", ColumnKind.TEXT, ("Time away", "Tiempo fuera de base"),
        ("Up to its last release, such as 52:30. Empty counts from the start of its First day.",
         "Hasta su última liberación, como 52:30. Si se deja vacío, cuenta desde que inicia su Primer día."),
    ),
)  # fmt: skip
_CREW, _FLEET, _BASE, _FIRST_DAY, _FLIGHT, _DATE, _ORIGIN, _DESTINATION, _DEP, _ARR, _DUTY, _FLOWN, _DUTIES, _AWAY = (
    PERIOD_BEFORE_COLUMNS
)
_NOBODY = Text("none", "ninguna")
_LONGEST_PAIRING = 31

_TWICE = Text(
    "Crew {crew} is also on row {row}. Keep one row.", "La tripulación {crew} también está en la fila {row}. Deje una."
)
_STARTS_LATE = Text(
    "The crew's First day is after the Date of its last leg. Mend one of them.",
    "El Primer día de la tripulación es posterior a la Fecha de su último trayecto. Corrija uno.",
)


def _pairing(cells: dict[str, Any]) -> StoredPairing:
    """Build as much of a pairing as the next period needs: its last leg stands for its last duty."""
    flown = cells[_FLOWN.key]
    route = (cells[column.key] for column in (_ORIGIN, _DESTINATION, _DEP, _ARR))
    leg = StoredLeg(cells[_FLIGHT.key], cells[_DATE.key].toordinal(), *route)
    duty = StoredDuty((leg._replace(flight_minutes=flown, deadhead=not flown),), cells[_DUTY.key])
    first_day = cells[_FIRST_DAY.key].toordinal()
    so_far = cells.get(_DUTIES.key), cells.get(_AWAY.key)
    return StoredPairing(cells[_CREW.key], cells.get(_FLEET.key), cells[_BASE.key], first_day, (duty,), so_far)


def _read(table: InputTable, schedule: Schedule) -> Schedule:
    nobody = [row for row, cell in table.cells(_CREW).items() if values.folded(cell) in (_NOBODY.en, _NOBODY.es)]
    nobody = [row for row in nobody if len(table.rows[row].keys() & table.places.values()) == 1]
    table.row_keys.update(dict.fromkeys(nobody, _NOBODY))
    table.set_aside(nobody)
    days = {column.key: table.cells(column) for column in (_FIRST_DAY, _DATE)}
    read_date = date_reader(table, days, schedule, _LONGEST_PAIRING)
    groups = {name_key(fleet): schedule.rules.for_fleet(fleet).fleet_group or fleet for fleet in schedule.fleets}
    fields: dict[str, dict[int, Any]] = {
        column.key: table.read(column, parser)
        for columns, parser in (
            ((_CREW, _FLIGHT), values.label),
            ((_FLEET,), lambda cell: groups.get(name_key(values.name(cell)), values.name(cell))),
            ((_BASE, _ORIGIN, _DESTINATION), values.airport),
            ((_FIRST_DAY, _DATE), read_date),
            ((_DEP, _ARR), table.clock_reader(_DEP, _ARR)),
            ((_DUTY,), duty_limit),
            ((_FLOWN,), time_flown),
            ((_DUTIES,), partial(parse_rule, RULES["max_duties"], date_order="auto")),
            ((_AWAY,), partial(parse_rule, RULES["max_time_away"], date_order="auto")),
        )
        for column in columns
    }
    pairings, rows = [], dict[tuple[str | None, str], int]()
    for row, cells in table.records(fields):
        pairing = _pairing(cells)
        if (other := rows.setdefault((pairing.fleet, pairing.label), row)) != row:
            table.fail(_TWICE.format(crew=pairing.label, row=other), row, _CREW.key)
        elif pairing.first_day > pairing.legs[-1].day + 1:  # the base's clock may be a day ahead
            table.fail(_STARTS_LATE, row, _FIRST_DAY.key)
        pairings.append(pairing)
        table.row_keys[row] = pairing
    return replace(schedule, after=StoredPlan(Calendar.DATED, tuple(pairings)))


def _row(pairing: StoredPairing, schedule: Schedule) -> list[object]:
    duty, leg = pairing.duties[-1], pairing.legs[-1]
    rules = schedule.rules.for_fleet(leg.fleet)
    # Only the airports of crews that are away are sure to have a time zone.
    so_far = length_so_far(pairing, rules, Geography(schedule, rules)) if pairing.ends_away else pairing.so_far
    duties, away = so_far or (None, None)
    return [
        *(pairing.label, pairing.fleet, pairing.base, dt.date.fromordinal(pairing.first_day)),
        *(leg.flight, dt.date.fromordinal(leg.day), leg.origin, leg.destination, leg.dep, leg.arr),
        duty.duty_minutes,
        sum(leg.flight_minutes for leg in duty.legs if not leg.deadhead),
        duties,
        away and duration(away),  # as text, since a time cell of five days or more would not read back
    ]


def period_before_rows(schedule: Schedule) -> SheetRows:
    """Return a row for each crew left away, or one that says none."""
    if schedule.after is None:
        return SheetRows()
    rows: dict[Hashable, list[object]] = {pairing: _row(pairing, schedule) for pairing in schedule.after.pairings}
    rows[_NOBODY] = [_NOBODY.say(schedule.language), *[None] * (len(PERIOD_BEFORE_COLUMNS) - 1)]
    keys: list[Hashable] = [*left_away(schedule.after)] or [_NOBODY]
    return SheetRows([rows[key] for key in keys], row_keys=keys, spare_rows=rows)


PERIOD_BEFORE_SHEET = InputSheet(
    key="period_before",
    name=Text("Period before", "Periodo anterior"),
    purpose=Text(
        "The crews that the last period's plan left away. This plan brings them home, and starts no other crew away. "
        "Clear its rows to plan this period on its own.",
        "Las tripulaciones que el plan del periodo anterior dejó fuera. Este plan las trae a su base, y ninguna otra "
        "inicia fuera. Borre sus filas para planear este periodo por sí solo.",
    ),
    columns=PERIOD_BEFORE_COLUMNS,
    read=_read,
    released_columns=12,
    write=period_before_rows,
)
