"""The Positioning sheet: other airlines' flights and road transfers on which crews may travel."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from acpp_xl.model.clock import Calendar, duration
from acpp_xl.model.input_columns import ARR, DATE, DAYS, DEP, DESTINATION, ORIGIN, ColumnKind, input_column
from acpp_xl.model.legs import MOST_POSITIONING_A_DAY, Positioning
from acpp_xl.model.problems import Place
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import times, values
from acpp_xl.reading.cells.days import DaysReader
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows, date_reader, rows_of
from acpp_xl.reading.tables.rows import InputTable
from acpp_xl.reading.validation.far_dates import warn_of_far_dates

POSITIONING_COLUMNS = (
    ORIGIN,
    DESTINATION,
    replace(DATE, help=Text("The one date on which it runs. With no Date and no Days it runs every day.",
                            "La única fecha en que opera. Sin Fecha ni Días, opera todos los días.")),
    DAYS,
    replace(DEP, required=False, help=Text("For another airline's flight, like 06:05.",
                                           "Para un vuelo de otra aerolínea, como 06:05.")),
    replace(ARR, required=False),
    input_column(
        "duration", ColumnKind.DURATION, ("Duration", "Duración"),
        ("For a road transfer, which leaves at any time, like 1:30. Leave Dep and Arr empty.",
         "Para un traslado terrestre, que sale a cualquier hora, como 1:30. Deje vacías Salida y Llegada."),
        "travel time, transfer time, minutes, tiempo viaje, duracao",
    ),
    input_column(
        "cost", ColumnKind.AMOUNT, ("Cost", "Costo"),
        ("For the whole crew. Empty means the rule Cost of a deadhead.",
         'Para toda la tripulación. Si se deja vacío, se usa la regla "Costo por tripadi".'),
        "price, fare, precio, tarifa, coste, custo",
    ),
    input_column(
        "name", ColumnKind.TEXT, ("Name", "Nombre"),
        ("A flight number, or Van. Results and the Manual plan call it so. Empty means Ticket or Transfer.",
         "Un número de vuelo, o Van. Así se llama en resultados y Plan manual. Si se deja vacío, es Tiquete o "
         "Terrestre."),
        "flight, flight number, vuelo, voo, nome",
    ),
)  # fmt: skip
_ORIGIN, _DESTINATION, _DATE, _DAYS, _DEP, _ARR, _DURATION, _COST, _NAME = POSITIONING_COLUMNS
_LONGEST_TRANSFER = 20 * 60
_MOST_BARE_HOURS = 9

_TOO_MANY = Text(
    'More than {most} rows run on one day, so a run is refused if "Time limit" is too short for them. Keep only the '
    "tickets and road transfers that crews may really use.",
    'Más de {most} filas operan un mismo día, así que la ejecución se rechaza si el "Límite de tiempo" no alcanza. '
    "Deje solo los tiquetes y traslados terrestres que de verdad se usan.",
)
_NOT_A_LENGTH = Text(
    '"{value}" reads as {read}. A transfer takes from a minute to 20 hours: type it like 1:30.',
    '"{value}" se lee como {read}. Un traslado terrestre dura de un minuto a 20 horas: escríbalo como 1:30.',
)
_GOES_NOWHERE = Text(
    "From and To are both {airport}. Mend one of them.", "Origen y Destino son ambos {airport}. Corrija uno."
)
_WHICH_KIND = Text(
    "Give either Dep and Arr, for another airline's flight, or Duration alone, for a road transfer.",
    "Indique Salida y Llegada, para un vuelo de otra aerolínea, o solo Duración, para un traslado terrestre.",
)
_DATE_AND_DAYS = Text(
    "This row has both a Date and Days. Keep one of them.", "Esta fila tiene Fecha y Días. Deje solo uno."
)
_NO_DATES = Text(
    "This row has a Date, and the legs have none. Use Days, or leave both empty for every day.",
    "Esta fila tiene Fecha y los trayectos no. Use Días, o deje ambos vacíos para todos los días.",
)


def _length(cell: object) -> int:
    """Read a transfer's duration. A bare 2 is hours, and a bare 45 is minutes."""
    bare = values.number(cell)
    minutes = times.limit(cell) if bare is not None and bare <= _MOST_BARE_HOURS else times.minutes(cell)
    if not 0 < minutes <= _LONGEST_TRANSFER:
        raise Unreadable(_NOT_A_LENGTH, value=values.quoted(cell), read=duration(minutes))
    return minutes


def _fault(row: Positioning, calendar: Calendar) -> tuple[Text, str] | None:
    """Return what is wrong with a row as a whole, and the key of the column to mend."""
    if row.origin == row.destination:
        return _GOES_NOWHERE.format(airport=row.origin), _DESTINATION.key
    if row.duration is not None and (row.dep, row.arr) != (None, None):
        return _WHICH_KIND, _DURATION.key
    if row.duration is None and None in (row.dep, row.arr):
        return _WHICH_KIND, _DEP.key if row.dep is None else _ARR.key
    if row.date and row.weekdays:
        return _DATE_AND_DAYS, _DAYS.key
    return (_NO_DATES, _DATE.key) if row.date and calendar is not Calendar.DATED else None


def _first_too_many(rows: Sequence[Positioning]) -> Positioning | None:
    """Return the row with which some day has too many."""
    running = Counter[object]()  # by date, and by weekday for the rows that repeat
    for row in sorted(rows, key=lambda row: bool(row.date)):
        days = [row.date] if row.date else row.weekdays or range(1, 8)
        running.update(days)
        repeating = running[row.date.isoweekday()] if row.date else 0
        if max(running[day] for day in days) + repeating > MOST_POSITIONING_A_DAY:
            return row
    return None


def read_positioning(table: InputTable, schedule: Schedule) -> tuple[Positioning, ...]:
    """Read the sheet's sound rows, and log the faults of the others."""
    fields: dict[str, dict[int, Any]] = {
        column.key: table.read(column, parser)
        for column, parser in (
            (_ORIGIN, values.airport),
            (_DESTINATION, values.airport),
            (_DATE, date_reader(table, {_DATE.key: table.cells(_DATE)}, schedule)),
            (_DAYS, DaysReader(table.cells(_DAYS).values())),
            (_DEP, table.clock_reader(_DEP, _ARR)),
            (_ARR, table.clock_reader(_DEP, _ARR)),
            (_DURATION, _length),
            (_COST, values.amount),
            (_NAME, values.label),
        )
    }
    warn_of_far_dates(table, _DATE, fields[_DATE.key], schedule)
    sound = []
    for number, cells in table.records(fields):
        row = Positioning(row=number, **cells)
        if schedule.entries and (fault := _fault(row, schedule.calendar)):
            table.fail(fault[0], number, fault[1])
        else:
            sound.append(row)
    if excess := _first_too_many(sound):
        table.log.warn(_TOO_MANY.format(most=MOST_POSITIONING_A_DAY), table.place(excess.row))
    return tuple(sound)


def _write(schedule: Schedule) -> SheetRows:
    rows = schedule.positioning
    airports = sorted({code for entry in schedule.entries for code in (entry.origin, entry.destination)})
    return SheetRows(
        rows_of(rows, POSITIONING_COLUMNS),
        choices={ORIGIN.key: airports, DESTINATION.key: airports},
        sources=[Place(schedule.positioning_sheet, row.row) for row in rows],
    )


POSITIONING_SHEET = InputSheet(
    key="positioning",
    name=Text("Positioning", "Posicionamiento"),
    other_names=("Posicionamento",),
    purpose=Text(
        "Other airlines' flights and road transfers that can take a crew to its work, or home.",
        "Vuelos de otras aerolíneas y traslados terrestres que pueden llevar una tripulación a su trabajo o a su base.",
    ),
    columns=POSITIONING_COLUMNS,
    read=lambda table, schedule: replace(
        schedule, positioning=read_positioning(table, schedule), positioning_sheet=table.grid.name
    ),
    write=_write,
)
