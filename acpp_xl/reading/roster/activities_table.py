"""The Activities sheet: leave, days off, duties on the ground, and requests."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import filterfalse
from typing import Any

from acpp_xl.model.clock import DAY, duration
from acpp_xl.model.input_columns import DAYS, ColumnKind, input_column
from acpp_xl.model.roster.people import KIND_NAMES, Activity, is_typed_in_grid
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import fold, spellings, squeeze
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import times, values
from acpp_xl.reading.cells.days import DaysReader
from acpp_xl.reading.problem_log import Warnings, capped_warnings
from acpp_xl.reading.roster import roster_cells
from acpp_xl.reading.roster.activity_words import Meaning, decision_of, explained_codes, kind_named, with_code_questions
from acpp_xl.reading.roster.crew_table import NAME
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows, cell_of
from acpp_xl.reading.tables.rows import InputTable
from acpp_xl.reading.validation.far_dates import warn_of_far_dates

START = input_column(
    "start", ColumnKind.CLOCK, ("Start", "Inicio"),
    ("By the base's clock: of a duty, on each of its days; of leave that begins during its first day.",
     "En hora de la base. Cuándo empieza el servicio cada día, o la ausencia en su primer día."),
    "start time, starts, begin, report, time from, hora inicio, comienzo, presentacion", "from, desde",
)  # fmt: skip
END = input_column(
    "end", ColumnKind.CLOCK, ("End", "Fin"),
    ("A time before Start is on the next day.", "Una hora anterior a Inicio es del día siguiente."),
    "end time, ends, finish, release, time to, hora fin, final, fim, liberacion", "to, until, hasta",
)  # fmt: skip
ACTIVITY_COLUMNS = (
    replace(NAME, help=Text("As on the Crew sheet.", "Como en la hoja Tripulantes.")),
    input_column(
        "kind", ColumnKind.TEXT, ("Kind", "Tipo"),
        ("leave and off allow no work, and only off counts as days off. duty is training, office or earlier flying. "
         "request is a wish for no work.",
         'En "ausencia" y "libre" no se trabaja; solo "libre" cuenta como día libre. "servicio" es entrenamiento, '
         'oficina o vuelo anterior. "solicitud" es un día que se pide libre.'),
        "type, activity type, clase, tipo actividad", "activity, actividad", required=True,
    ),
    input_column(
        "code", ColumnKind.TEXT, ("Code", "Código"),
        ("Your own short code for the grid, such as VAC or SIM.", "Su código corto para el rol, como VAC o SIM."),
        "activity code, sigla", "label, etiqueta",
    ),
    input_column(
        "first_date", ColumnKind.DATE, ("First date", "Primera fecha"), ("Its first day.", "Su primer día."),
        "date, start date, date from, from date, first day, fecha, fecha inicio, fecha inicial, primer dia, data",
        "from, start, day, first, desde, inicio, dia", required=True,
    ),
    input_column(
        "last_date", ColumnKind.DATE, ("Last date", "Última fecha"),
        ("Its last day. Empty is one day.", "Su último día. Si se deja vacío, es un solo día."),
        "end date, date to, to date, last day, fecha fin, fecha final, ultimo dia", "to, until, end, last, hasta, fin",
    ),
    START,
    END,
    input_column(
        "flight_minutes", ColumnKind.DURATION, ("Flight time", "Tiempo de vuelo"),
        ("Of a duty, on each of its days, like 4:30.", "De un servicio, cada uno de sus días, como 4:30."),
        "flight hours, block, block time, block hours, horas vuelo",
    ),
    replace(DAYS, rare=True, help=Text("Weekdays on which it repeats between its dates, like Fri or Mon-Wed.",
                                       "Días de la semana en que se repite entre sus fechas, como Vie o L-V.")),
    input_column(
        "status", ColumnKind.TEXT, ("Status", "Estado"),
        ("Leave that is pending, rejected or cancelled does not hold. Empty is granted.",
         "Una ausencia pendiente, rechazada o cancelada no se tiene en cuenta. Si se deja vacío, se toma como "
         "aprobada."), rare=True,
    ),
)  # fmt: skip
ALL_DAY = input_column("all_day", ColumnKind.YES_NO, ("All day", "Todo el día"), ("", ""))
_NAME, _KIND, _CODE, _FIRST, _LAST, _, _, _FLOWN, _DAYS, _STATUS = ACTIVITY_COLUMNS
_MOST_DAYS = 1_100

_BACKWARDS = Text(
    "The last date, {last}, is before the first, {first}. Mend the one that is wrong.",
    "La última fecha, {last}, es anterior a la primera, {first}. Corrija la que esté mal.",
)
_TOO_LONG = Text(
    "From {first} to {last} is more than three years. Mend the year that is wrong.",
    "Del {first} al {last} hay más de tres años. Corrija el año que esté mal.",
)
_NO_TIME = Text(
    "A duty needs its {label}. Type it like 08:00, or choose another Kind.",
    "A este servicio le falta el dato {label}. Escríbalo como 08:00, o elija otro Tipo.",
)
_FLIES_TOO_LONG = Text(
    "{flown} of flight does not fit in a duty of {length}. Type the flight time of one day.",
    "{flown} de vuelo no caben en un servicio de {length}. Escriba el tiempo de vuelo de un día.",
)
_WHOLE_DAYS = Text(
    "A request has no times, so this row holds for whole days.",
    "Una solicitud no tiene horas, así que esta fila aplica a días completos.",
)
_NO_SUCH_DAY = Text(
    "From {first} to {last} there is none of these weekdays. Give the Last date until which it repeats.",
    "Del {first} al {last} no hay ninguno de estos días de la semana. Indique la Última fecha hasta la que se repite.",
)
_PENDING = Text(
    'Rows with the status "{value}" are not granted yet, and do not hold. To keep those days free, make them requests.',
    'Las filas con el estado "{value}" aún no están aprobadas, y no se tienen en cuenta. Para pedir esos días, use '
    "una solicitud.",
)
_UNKNOWN_STATUS = Text(
    'Rows with the status "{value}" were taken as granted. If they are not, type rejected or pending.',
    'Las filas con el estado "{value}" se tomaron como aprobadas. Si no lo están, escriba rechazado o pendiente.',
)


def _check(table: InputTable, row: int, activity: Activity) -> None:
    first, last = activity.first_date, activity.last_date
    if not 1 <= len(activity.days) <= _MOST_DAYS:
        table.fail((_TOO_LONG if last > first else _BACKWARDS).format(first=first, last=last), row, _LAST.key)
    elif not activity.occurrences():
        table.fail(_NO_SUCH_DAY.format(first=first, last=last), row, _DAYS.key)
    if activity.kind != "duty" or not _holds(activity):
        return
    if activity.start is None or activity.end is None:
        missing = START if activity.start is None else END
        table.fail(_NO_TIME.format(label=missing.label), row, missing.key)
    elif (flown := activity.flight_minutes or 0) > (length := (activity.end - activity.start) % DAY or DAY):
        table.fail(_FLIES_TOO_LONG.format(flown=duration(flown), length=duration(length)), row, _FLOWN.key)


def _read_meanings(table: InputTable, schedule: Schedule) -> tuple[Schedule, dict[int, Meaning], dict[int, str]]:
    """Read each row's kind and code. A word that is no kind is a code, which another row or the planner explains."""
    words, codes = table.read(_KIND, values.label), table.read(_CODE, values.label)
    meanings = {row: Meaning(kind) for row, word in words.items() if (kind := kind_named(word))}
    shown = {(fold(codes[row]), meaning) for row, meaning in meanings.items() if row in codes}
    counts = Counter(code for code, _ in shown)
    known = {code: meaning for code, meaning in shown if counts[code] == 1} | explained_codes(schedule)
    meanings |= {row: known[fold(word)] for row, word in words.items() if fold(word) in known}
    unknown = {row: word for row, word in words.items() if row not in meanings}
    schedule, questions = with_code_questions(schedule, ((w, table.place(r, _KIND.key)) for r, w in unknown.items()))
    for question in questions:
        table.log.ask(question.text, question.place, question.code)
    table.failed.update(unknown)
    return schedule, meanings, {row: word for row, word in words.items() if not kind_named(word)} | codes


def _read_days(table: InputTable, schedule: Schedule) -> dict[str, dict[int, Any]]:
    """Read the dates and weekdays. A small number in place of a last date is the count of days."""
    counts = {
        row: int(n) for row, cell in table.cells(_LAST).items() if (n := values.number(cell) or 0) in range(1, 367)
    }
    table.derived[_LAST.key] = {row: cell for row, cell in table.cells(_LAST).items() if row not in counts}
    firsts, lasts = roster_cells.read_dates(table, schedule, _FIRST, _LAST)
    brief = {row: first for row, first in firsts.items() if (lasts.get(row, first) - first).days < 366}
    warn_of_far_dates(table, _FIRST, brief, schedule)
    lasts |= {row: firsts[row] + dt.timedelta(count - 1) for row, count in counts.items() if row in firsts}
    weekdays = table.read(_DAYS, DaysReader(table.cells(_DAYS).values()))
    return {"first_date": firsts, "last_date": firsts | lasts, "weekdays": weekdays}


def _ends_on_the_day_after(activity: Activity) -> bool:
    """Tell whether its last date only names the end of a night's duty, or the midnight after its last day."""
    start, end, nights = activity.start or 0, activity.end, len(activity.days) - 1
    if end is None or nights < 1 or activity.weekdays:
        return False
    return end == start == 0 or (nights == 1 and end <= start) if activity.kind == "duty" else end == 0


def _with_hours(activity: Activity, ends_at_a_moment: bool, is_all_day: bool) -> Activity:
    """Put an activity's last date and times as our sheet has them."""
    start, end, is_daily = activity.start, activity.end, len(activity.days) == 1 or activity.weekdays
    if ends_at_a_moment and _ends_on_the_day_after(activity):
        activity = replace(activity, last_date=activity.last_date - dt.timedelta(1))
    if activity.kind == "duty":
        return activity
    if is_all_day or activity.kind == "request" or (start == end and is_daily):
        start = end = None
    return replace(activity, start=start or None, end=None if end in (0, DAY - 1) else end, flight_minutes=None)


def _holds(activity: Activity) -> bool:
    decision = decision_of(activity.status or "")
    return decision != "refused" and (decision != "pending" or activity.kind in ("duty", "request"))


def _status_warnings(table: InputTable, activities: Mapping[int, Activity]) -> Warnings:
    statuses = {
        a.status or "": row
        for row, a in reversed(list(activities.items()))
        if a.status and (not decision_of(a.status) or not _holds(a))
    }
    for status, row in statuses.items():
        if (decision := decision_of(status)) != "refused":
            yield (
                (_PENDING if decision else _UNKNOWN_STATUS).format(value=values.quoted(status)),
                table.place(row, _STATUS.key),
            )


def _read(table: InputTable, schedule: Schedule) -> Schedule:
    people = schedule.roster.people
    # While the Crew sheet has faults, a name that is not found may be on one of its bad rows.
    names = table.read(_NAME, roster_cells.PeopleFinder(people) if people and not table.log.errors else values.label)
    schedule, meanings, codes = _read_meanings(table, schedule)
    (starts, ends), all_day = roster_cells.read_clocks(table, START, END), table.read(ALL_DAY, values.yes_no)
    fields: dict[str, dict[int, Any]] = {
        "name": names,
        "code": codes,
        **_read_days(table, schedule),
        "start": {row: meaning.start for row, meaning in meanings.items()} | starts,
        "end": {row: meaning.end for row, meaning in meanings.items()} | ends,
        "flight_minutes": table.read(_FLOWN, times.limit),
        "status": table.read(_STATUS, values.label),
    }
    typed = {
        row: Activity(kind=meanings[row].kind, place=table.place(row), **cells) for row, cells in table.records(fields)
    }
    # Our own Last date counts whole, and so does one that some row shares with its first date at midnight.
    ends_at_a_moment = squeeze(table.headers.get(table.places.get(_LAST.key, 0), "")) not in spellings(
        _LAST.label
    ) and not any(a.start == a.end == 0 and len(a.days) == 1 and row in table.cells(_LAST) for row, a in typed.items())
    activities = {row: _with_hours(a, ends_at_a_moment, all_day.get(row, False)) for row, a in typed.items()}
    for row, activity in activities.items():
        _check(table, row, activity)
    table.log.warnings += capped_warnings(_status_warnings(table, activities)) + capped_warnings(
        (_WHOLE_DAYS, table.place(row, START.key)) for row, a in typed.items() if a.kind == "request" and a.start
    )
    sound = [activity for row, activity in activities.items() if row not in table.failed]
    return schedule.with_roster(activities=tuple(filter(_holds, sound)), not_granted=tuple(filterfalse(_holds, sound)))


def _row(activity: Activity, language: str) -> list[object]:
    row = [cell_of(activity, column) for column in ACTIVITY_COLUMNS]
    row[ACTIVITY_COLUMNS.index(_KIND)] = KIND_NAMES[activity.kind].say(language)
    return row if any(row[-2:]) else row[:-2]  # a stored run's checksum covers these rows


def _write(schedule: Schedule) -> SheetRows:
    given, language = schedule.roster, schedule.language
    listed = [activity for activity in given.activities if not is_typed_in_grid(activity)]
    if given.not_granted:
        listed = sorted((*listed, *given.not_granted), key=lambda each: (each.place and each.place.row) or 0)
    return SheetRows(
        [_row(activity, language) for activity in listed],
        choices={
            _KIND.key: [name.say(language) for name in KIND_NAMES.values()],
            _NAME.key: [person.name for person in given.people],
        },
        sources=[activity.place for activity in listed if activity.place],
        row_keys=[activity.place for activity in listed],
    )


ACTIVITIES_SHEET = InputSheet(
    key="activities",
    name=Text("Activities", "Actividades"),
    other_names=("Atividades",),
    lookalikes=("Leave", "Absences", "Requests", "Vacaciones", "Ausencias", "Novedades"),
    purpose=Text(
        "Each person's leave, days off, training and requests, and the flying before the period.",
        "Las ausencias, días libres, entrenamientos y solicitudes de cada persona, y lo volado antes del periodo.",
    ),
    columns=ACTIVITY_COLUMNS,
    read=_read,
    write=_write,
    of_roster=True,
)
