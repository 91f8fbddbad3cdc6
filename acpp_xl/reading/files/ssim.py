"""IATA SSIM chapter 7: records of 200 characters, of which type 2 is a carrier and type 3 a leg."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from acpp_xl.model.clock import DAY
from acpp_xl.model.legs import Entry
from acpp_xl.model.problems import Place
from acpp_xl.model.text import Text
from acpp_xl.model.timetable import calendar_days
from acpp_xl.reading.cells import dates, values
from acpp_xl.reading.grid import MAX_LEGS, TOO_MANY_LEGS
from acpp_xl.reading.legs.entries import LegRows, days_later
from acpp_xl.reading.problem_log import ProblemLog, Unreadable, capped_warnings
from acpp_xl.reading.validation.errors import departures

T = TypeVar("T")

_LENGTH = 200
_OPEN_DATE = "00XXX00"
_CODE_SHARES = "LZ"
_SURFACE = frozenset({"BUS", "TRN", "TRS", "RFS", "LMO", "LCH", "HOV"})

_BAD_FIELD = Text(
    'Characters {first} to {last} should be {what}, and are "{value}". Export the SSIM file again, or mend the line.',
    'Los caracteres {first} a {last} deberían ser {what}, y son "{value}". Exporte de nuevo el SSIM o corrija la '
    "línea.",
)
_DATE = Text("a date like 16MAR26", "una fecha como 16MAR26")
_TIME = Text("a time like 0605", "una hora como 0605")
_OFFSET = Text("an offset from UTC like -0500", "un desfase respecto a UTC como -0500")
_AIRPORT = Text("an airport's code", "el código de un aeropuerto")
_DAYS = Text("weekdays like 1 3 5", "días de la semana como 1 3 5")
_FLIGHT = Text("an airline and a flight number", "una aerolínea y un número de vuelo")
_RATE = Text("blank, 1 or 2 (every other week)", "un espacio, 1 o 2 (cada dos semanas)")
_VARIATION = Text("day offsets like 01", "desfases de día como 01")
_MODE = Text("L for local times or U for UTC", "L para horas locales o U para UTC")
_TYPE = Text("a record type from 1 to 5", "un tipo de registro de 1 a 5")
_NO_MODE = Text(
    "No carrier record (type 2) before this leg says whether its times are local or UTC. Export the whole SSIM file.",
    "Ningún registro de aerolínea (tipo 2) antes de este trayecto dice si sus horas son locales o UTC. Exporte el SSIM "
    "completo.",
)
_BAD_PERIOD = Text(
    "The leg's period ends before it starts, or is open and the carrier record sets no dates. Give it both dates.",
    "El periodo del trayecto termina antes de empezar, o es abierto y el registro de aerolínea no fija fechas. "
    "Póngale ambas fechas.",
)
_NO_LEGS = Text("The SSIM file has no flight legs (type 3).", "El archivo SSIM no tiene trayectos (tipo 3).")
_NOT_FLOWN = Text(
    "Flight {flight} was left out: it goes by road, rail or sea, or another airline operates it.",
    "Se omitió el vuelo {flight}: va por tierra o por mar, o lo opera otra aerolínea.",
)
_NONE_FLOWN = Text(
    "Every record was left out ({count}): {shares} as code shares that another airline operates, and {surface} as "
    "going by road, rail or sea. Export the operating airline's SSIM file.",
    "Se omitieron todos los registros ({count}): {shares} por ser códigos compartidos que opera otra aerolínea, y "
    "{surface} por ir por tierra o por mar. Exporte el SSIM de la aerolínea operadora.",
)
_CUT_SHORT = Text(
    "The file has no closing record (type 5), so it may have been cut short.",
    "El archivo no tiene registro de cierre (tipo 5), así que puede estar incompleto.",
)


@dataclass(frozen=True, slots=True)
class _Carrier:
    utc: bool
    first: dt.date | None
    last: dt.date | None


def is_ssim(text: str) -> bool:
    """Return whether text starts like an SSIM file."""
    start = text[:5000].lstrip()
    leg = r"(?m)^3.{13}\d\d[A-Z]{3}\d\d\d\d[A-Z]{3}\d\d[1-7 ]{7}"
    return start.startswith("1AIRLINE STANDARD SCHEDULE") or bool(re.search(leg, start))


def _records(text: str) -> Iterator[tuple[int, str]]:
    lines = re.split(r"\r\n|\r|\n", text.rstrip("\r\n"))
    # Some systems write the records end to end, or five to a line.
    if len(lines[0]) >= 2 * _LENGTH:
        lines = [line[at : at + _LENGTH] for line in lines for at in range(0, len(line), _LENGTH)]
    return ((row, line.ljust(_LENGTH)) for row, line in enumerate(lines, start=1) if line.strip("0 "))


def _field(record: str, first: int, last: int, what: Text, pattern: str, convert: Callable[[str], T | None]) -> T:
    text = record[first - 1 : last]
    value = convert(text) if re.fullmatch(pattern, text, re.ASCII) else None
    if value is None:
        raise Unreadable(_BAD_FIELD, first=first, last=last, what=what, value=values.quoted(text))
    return value


def _date(record: str, first: int) -> dt.date | None:
    if record[first - 1 : first + 6].strip() in (_OPEN_DATE, ""):
        return None
    return _field(record, first, first + 6, _DATE, r"\d\d[A-Za-z]{3}\d\d", lambda text: dates.readings(text).get("any"))


def _minutes(text: str) -> int:
    return (int(text[-4:-2]) * 60 + int(text[-2:])) * (-1 if text[0] == "-" else 1)


def _time(record: str, first: int) -> int:
    return _field(record, first, first + 3, _TIME, r"([01]\d|2[0-3])[0-5]\d|2400", _minutes)


def _offset(record: str, first: int) -> int:
    return _field(record, first, first + 4, _OFFSET, r"[+-](0\d|1[0-4])[0-5]\d", _minutes)


def _variation(record: str, at: int) -> int | None:
    mark = _field(record, at, at, _VARIATION, r"[\dA ]", str)
    return None if mark == " " else -1 if mark == "A" else int(mark)


def _period(record: str, carrier: _Carrier) -> dict[str, object]:
    first, last = _date(record, 15) or carrier.first, _date(record, 22) or carrier.last
    if not first or not last or last < first:
        raise Unreadable(_BAD_PERIOD)
    weekdays = _field(
        record, 29, 35, _DAYS, r"[1-7 ]+", lambda text: tuple(sorted(map(int, set(text) - {" "}))) or None
    )
    return {"first_date": first, "last_date": last, "weekdays": weekdays}


def _late_start(record: str, before: str, late_before: int) -> int:
    """Return the days by which a leg leaves after those that its record names.

    A later leg of a flight should name its own days. Where it repeats those of the leg before, they are the flight's.
    """
    stated = _variation(record, 193)
    if record[11:13] in ("01", " 1", "  "):
        return stated or 0
    same_days = before[1:11] == record[1:11] and before[14:35] == record[14:35]
    if not same_days or stated is not None:
        return (stated or 0) if same_days else 0
    return late_before + (_time(record, 44) < _time(before, 44))


def _leg(row: int, record: str, late: int, carrier: _Carrier) -> tuple[Entry, int | None]:
    """Return the entry in local times, and the days from departure to arrival if the record states them."""
    flight = _field(record, 3, 9, _FLIGHT, r"\w\w[\w ] *\d+ *", str)
    leaving, landing = _offset(record, 48), _offset(record, 66)
    dep_days, dep = divmod(_time(record, 44) + (leaving if carrier.utc else 0), DAY)
    arr_days, arr = divmod(_time(record, 58) + (landing if carrier.utc else 0), DAY)
    entry = Entry(
        row=row,
        flight=f"{flight[:3].strip()}{int(flight[3:])}{record[1].strip()}",
        origin=_field(record, 37, 39, _AIRPORT, r"\w{3}", str.upper),
        destination=_field(record, 55, 57, _AIRPORT, r"\w{3}", str.upper),
        dep=dep,
        arr=arr,
        fleet=record[72:75].strip().upper() or None,
        dep_utc_offset=leaving,
        arr_utc_offset=landing,
        **days_later(_period(record, carrier), late + dep_days),
    )
    left, landed = _variation(record, 193), _variation(record, 194)
    return entry, None if left is None or landed is None else landed + arr_days - left - dep_days


def _every_other_week(entry: Entry) -> list[Entry]:
    days = calendar_days(entry)
    chosen = (dt.date.fromordinal(day) for day in days if (day - days[0]) // 7 % 2 == 0)
    return [replace(entry, date=date, weekdays=None, first_date=None, last_date=None) for date in chosen]


def read_ssim(text: str, name: str, log: ProblemLog) -> LegRows:
    """Read the legs of an SSIM file, leaving out code shares and surface travel."""
    legs, left_out, surface = LegRows(name), [], 0
    carrier, before, late, total, closed, errors = None, "", 0, 0, False, len(log.errors)
    for row, record in _records(text):
        legs.row_count += record[0] == "3"
        with log.at(Place(name, row), as_bad_row=record[0] == "3" and carrier is not None):
            kind = _field(record, 1, 1, _TYPE, "[1-5]", str)
            closed = kind == "5"
            if kind == "2":
                carrier = _Carrier(False, None, None)  # so that its fault is not also each leg's
                is_utc = _field(record, 2, 2, _MODE, "[LU]", str) == "U"
                carrier = _Carrier(is_utc, _date(record, 15), _date(record, 22))
            elif kind == "3" and carrier is None:
                carrier = _Carrier(False, None, None)
                raise Unreadable(_NO_MODE)
            elif kind == "3" and carrier:
                late, before = _late_start(record, before, late), record
                entry, arrival_days = _leg(row, record, late, carrier)
                if entry.fleet in _SURFACE or record[148] in _CODE_SHARES:
                    left_out.append((_NOT_FLOWN.format(flight=entry.flight), Place(name, row)))
                    surface += entry.fleet in _SURFACE
                    continue
                fortnightly = _field(record, 36, 36, _RATE, "[ 12]", str) == "2"
                total += departures(entry) // (1 + fortnightly) or 1
                if total > MAX_LEGS:
                    log.error(TOO_MANY_LEGS, Place(name))
                    return LegRows(name)
                legs.entries += _every_other_week(entry) if fortnightly else [entry]
                if arrival_days:
                    legs.arrival_days[row] = arrival_days
    if not legs.entries and len(log.errors) == errors:
        why = _NONE_FLOWN.format(count=len(left_out), shares=len(left_out) - surface, surface=surface)
        log.error(why if left_out else _NO_LEGS, Place(name))
    log.warnings += capped_warnings([*([] if closed else [(_CUT_SHORT, Place(name))]), *left_out])
    return legs
