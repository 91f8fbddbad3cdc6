"""The Manual plan sheet."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from acpp_xl.model.clock import WEEKDAYS, Calendar
from acpp_xl.model.input_columns import (
    ARR,
    DEP,
    DESTINATION,
    FLEET,
    FLIGHT,
    ORIGIN,
    ColumnKind,
    InputColumn,
    input_column,
)
from acpp_xl.model.schedule import ManualRow, Schedule
from acpp_xl.model.spelling import name_key
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import dates, values
from acpp_xl.reading.cells.days import DaysReader
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows, cell_of, date_reader, days_text
from acpp_xl.reading.tables.rows import InputTable

_WHICH_LEG = Text("Only where Flight and Day fit two legs.", "Solo si Vuelo y Día coinciden con dos trayectos.")
_WHICH_TRAVEL = Text("Only where two rows of Positioning fit.", "Solo si coinciden dos filas de Posicionamiento.")
MANUAL_COLUMNS = (
    input_column(
        "crew", ColumnKind.TEXT, ("Crew", "Tripulación"),
        ("Rows with the same label are one pairing.", "Las filas con la misma etiqueta son una partición."),
        "pairing, manual crew, particion, tripulacion manual, tripulacao", required=True,
    ),
    input_column(
        "day", ColumnKind.DAY, ("Day", "Día"),
        ("The operating day: a date, weekdays, or in a typical day the pairing's day from 1. Empty means every day.",
         "El día de operación: fecha, días de la semana o, en un día típico, el día de la partición desde 1. Si se "
         "deja vacío, aplica a todos los días."),
        "date, days, weekday, fecha, dias, data",
    ),
    replace(FLIGHT, help=Text(
        "As on the Legs sheet. For positioning: its Name, or else Ticket or Transfer.",
        "Como en la hoja Trayectos. Para un posicionamiento: su Nombre o, si no tiene, Tiquete o Terrestre.",
    )),
    replace(ORIGIN, help=_WHICH_LEG, required=False),
    input_column(
        "deadhead", ColumnKind.YES_NO, ("Deadhead", "Traslado"),
        ("yes if the crew rides this leg as passengers.",
         "Escriba sí cuando la tripulación viaja como pasajera (tripadi)."), "dh, dhd, tripadi",
    ),
    input_column(
        "lock", ColumnKind.YES_NO, ("Lock", "Fijar"),
        ("yes on any row keeps the pairing; the rest is optimized around it.",
         "Con sí en cualquiera de sus filas, la partición se conserva y se optimiza el resto."),
        "locked, keep, fija, fijo, fijada, bloquear, bloqueo, fixar",
    ),
    input_column(
        "duty", ColumnKind.COUNT, ("Duty", "Servicio"),
        ("With overnights: the duty's number in its pairing. Empty takes each long gap as a rest.",
         "Con pernoctas: el número del servicio en su partición. Si se deja vacío, cada pausa larga se toma como "
         "descanso."),
        "jornada", rare=True,
    ),
    replace(DEP, help=Text(
        "Where Flight and Day fit two legs, or to time a road transfer. Empty puts a transfer next to its leg.",
        "Si Vuelo y Día coinciden con dos trayectos, o para fijar la hora de un traslado terrestre. Si se deja vacío, "
        "el traslado queda junto a su trayecto.",
    ), required=False, rare=True),
    replace(FLEET, help=_WHICH_LEG, rare=True),
    replace(DESTINATION, help=_WHICH_TRAVEL, required=False, loose=(), rare=True),
    replace(ARR, help=_WHICH_TRAVEL, required=False, loose=(), rare=True),
    input_column(
        "crew_fleet", ColumnKind.TEXT, ("Crew fleet", "Flota de la tripulación"),
        ("On a leg that the crew only rides: its own fleet, where other fleets use the same label.",
         "En un trayecto en que solo va como tripadi: su propia flota, si otras flotas usan la misma etiqueta."),
        rare=True,
    ),
    input_column(
        "base", ColumnKind.AIRPORT, ("Base", "Base"),
        ("With open ends: the base of a pairing that begins or ends away.",
         "Con extremos abiertos: la base de una partición que inicia o termina fuera."), rare=True,
    ),
    input_column(
        "continues", ColumnKind.TEXT, ("Continues", "Continúa"),
        ("The crew on the Period before sheet that this pairing brings home.",
         "La tripulación de la hoja Periodo anterior que esta partición trae a su base."), rare=True,
    ),
)  # fmt: skip

_CREW, _DAY, _FLIGHT, _ORIGIN, _DEADHEAD, _LOCK, _DUTY, _DEP, _FLEET = MANUAL_COLUMNS[:9]
_DESTINATION, _ARR, _CREW_FLEET, _BASE, _CONTINUES = MANUAL_COLUMNS[9:]
_MOST_DAYS = 366

_NO_DATES = Text(
    '"{value}" is a date, and the legs have none. Type weekdays, or for one typical day the pairing\'s day from 1.',
    '"{value}" es una fecha, y los trayectos no tienen. Escriba días de la semana o, en un día típico, el día de la '
    "partición desde 1.",
)
_NOT_A_DAY = Text(
    '"{value}" is not a day. Type a date like 2026-03-16, or weekdays like Mon-Fri.',
    '"{value}" no es un día. Escriba una fecha como 2026-03-16, o días de la semana como L-V.',
)


def _is_date(cell: object) -> bool:
    """Return whether a cell is a date. 12.4.67 is weekdays, though it would pass for one."""
    return not re.fullmatch("1?2?3?4?5?6?7?", re.sub(r"[-., ]", "", values.folded(cell))) and bool(dates.readings(cell))


def _days(table: InputTable, schedule: Schedule) -> dict[int, dict[str, Any]]:
    cells, calendar = table.cells(_DAY), schedule.calendar
    dated = {row: cell for row, cell in cells.items() if _is_date(cell)}
    read_date = date_reader(table, {_DAY.key: dated}, schedule)
    read_days = DaysReader(cells.values())
    date_cells = set(dated.values())

    def day(cell: object) -> dict[str, Any]:
        if cell in date_cells:
            if calendar is not Calendar.DATED:
                raise Unreadable(_NO_DATES, value=values.quoted(cell))
            return {"date": read_date(cell)}
        if calendar is Calendar.TYPICAL_DAY:
            text = re.sub(r"^(?:day|dia) ?", "", values.folded(cell))
            return {"day_number": values.count(text, 1, _MOST_DAYS)} if text not in ("", "daily", "diario") else {}
        try:
            return {"weekdays": read_days(cell)}
        except Unreadable:
            if calendar is Calendar.WEEKLY:
                raise
            raise Unreadable(_NOT_A_DAY, value=values.quoted(cell)) from None

    return table.read(_DAY, day, cells)


def _unpadded(flight: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d)| ", "", flight.casefold())


def _read(table: InputTable, schedule: Schedule) -> Schedule:
    entries = schedule.entries
    if not entries:
        return schedule
    flights = {entry.flight for entry in entries}
    # Excel drops the zeros of a 0012 that is typed here, and the leg is still plain.
    twins: dict[str, list[str]] = {}
    for flight in flights:
        twins.setdefault(_unpadded(flight), []).append(flight)
    fleets = {name_key(entry.fleet): entry.fleet for entry in entries if entry.fleet}
    read_clock = table.clock_reader(_DEP)

    def known_flight(cell: object) -> str:
        typed = values.label(cell)
        alike = twins.get(_unpadded(typed), [])
        return alike[0] if len(alike) == 1 else typed

    fields: dict[str, dict[int, Any]] = {
        "crew": table.read(_CREW, values.label),
        "flight": table.read(_FLIGHT, known_flight),
        "origin": table.read(_ORIGIN, values.airport),
        "dep": table.read(_DEP, read_clock),
        "fleet": table.read(_FLEET, lambda cell: fleets.get(name_key(values.name(cell)), values.name(cell))),
        "crew_fleet": table.read(_CREW_FLEET, values.name),
        "base": table.read(_BASE, values.airport),
        "continues": table.read(_CONTINUES, values.label),
        "duty": table.read(_DUTY, lambda cell: values.count(cell, 1, _MOST_DAYS)),
        "deadhead": table.read(_DEADHEAD, lambda cell: values.folded(cell) in ("dh", "dhd") or values.yes_no(cell)),
        "lock": table.read(_LOCK, lambda cell: values.folded(cell) in ("lock", "locked") or values.yes_no(cell)),
    }
    # Beside a leg of the schedule these two say nothing new, and may be the planner's own notes.
    travels = {row for row, flight in fields["flight"].items() if flight not in flights}
    for column, parser in ((_DESTINATION, values.airport), (_ARR, read_clock)):
        cells = {row: cell for row, cell in table.cells(column).items() if row in travels}
        fields[column.key] = table.read(column, parser, cells)
    days = _days(table, schedule)
    rows = (ManualRow(place=table.place(row), **cells, **days.get(row, {})) for row, cells in table.records(fields))
    return replace(schedule, manual_rows=tuple(rows))


def _cell(row: ManualRow, column: InputColumn, language: str) -> object:
    if column is not _DAY:
        value = cell_of(row, column)
        return None if value is False else value
    if row.weekdays and len(row.weekdays) == 1:
        return WEEKDAYS[row.weekdays[0] - 1].say(language)
    return row.date or (days_text(row.weekdays) if row.weekdays else row.day_number)


def manual_plan_rows(schedule: Schedule) -> SheetRows:
    """Return the sheet's rows for the schedule's manual plan, without its outdated rows."""
    rows = [[_cell(row, column, schedule.language) for column in MANUAL_COLUMNS] for row in schedule.manual_rows]
    return SheetRows(rows, sources=[row.place for row in schedule.manual_rows])


def _write(schedule: Schedule) -> SheetRows:
    if schedule.outdated_rows:
        rows = sorted((*schedule.manual_rows, *schedule.outdated_rows), key=lambda row: row.place.row or 0)
        schedule = replace(schedule, manual_rows=tuple(rows))
    return manual_plan_rows(schedule)


MANUAL_SHEET = InputSheet(
    key="manual_plan",
    name=Text("Manual plan", "Plan manual"),
    other_names=("Plano manual",),
    lookalikes=("Manual", "Manual pairings", "Locks"),
    purpose=Text(
        "Your own plan, to check it and compare it with the model's, or to lock pairings that must stay. For a simple "
        "plan, the Manual crew column on Legs is enough.",
        "Su propio plan, para revisarlo y compararlo con el del modelo, o para fijar particiones. Para un plan "
        "sencillo basta la columna Tripulación manual de Trayectos.",
    ),
    columns=MANUAL_COLUMNS,
    read=_read,
    write=_write,
)
