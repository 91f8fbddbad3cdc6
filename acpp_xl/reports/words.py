"""Headings and words that several sheets share. The Spanish headings are the thesis's, where it has them."""

from __future__ import annotations

import datetime as dt

from acpp_xl.model.clock import WEEKDAYS, Calendar
from acpp_xl.model.instances import Instance
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text

# Why a search ended with no proof. That the user stopped it is said of the whole plan.
ENDINGS = {
    "time_limit": Text("The time limit ended the search.", "La búsqueda terminó porque se agotó el límite de tiempo."),
    "good_enough": Text(
        'The search ended once its gap was within "Good enough".',
        'La búsqueda terminó cuando su brecha quedó dentro de "Brecha aceptable".',
    ),
    "method": Text("The method had no more to try.", "El método agotó sus opciones."),
}
IMPORTING_A_CALENDAR = Text(
    "Tell the crews: in Outlook, a double click on an .ics file makes a second calendar. To add it to their own, use "
    "File > Open & Export > Import/Export > Import an iCalendar file, and then Import. In the new Outlook and on the "
    "web, use Add calendar > Upload from file.",
    "Avise a los tripulantes: en Outlook, un doble clic en un archivo .ics crea un segundo calendario. Para agregarlo "
    "al propio, use Archivo > Abrir y exportar > Importar o exportar > Importar un archivo iCalendar, y luego "
    "Importar. En el nuevo Outlook y en la web, use Agregar calendario > Cargar desde archivo.",
)
STATUSES = {
    "optimal": Text("optimal", "óptimo"),
    "feasible": Text("feasible", "factible"),
    "no_plan": Text("no plan", "sin plan"),
}

INSTANCE = Text("Instance", "Instancia")
DAY_AND_FLEET = Text("Day and fleet", "Día y flota")
DAY = Text("Day", "Día")
LEGS = Text("Legs", "Trayectos")
CREW = Text("Crew", "Tripulación")
CREWS = Text("Crews", "Tripulaciones")
AIRPORT = Text("Airport", "Aeropuerto")
POSITIONING = Text("Positioning", "Posicionamiento")
BASE = Text("Base", "Base")
STATUS = Text("Status", "Estado")
UNCOVERED = Text("Uncovered", "Sin cubrir")
DEADHEAD = Text("Deadhead", "Tripadi")
DEADHEADS = Text("Deadheads", "Tripadis")
IDLE_MINUTES = Text("Idle time (min)", "Tiempo ocioso (min)")
DUTY_TIME = Text("Duty time", "Tiempo de servicio")
IDLE_TIME = Text("Idle time", "Tiempo ocioso")
DUTY_MINUTES = Text("Duty time (min)", "Tiempo de servicio (min)")
CPU = Text("CPU s", "Tiempo CPU (s)")
COST = Text("Cost", "Costo")
CREW_DAYS = Text("Crew-days", "Días de tripulación")
HOTEL_NIGHTS = Text("Hotel nights", "Noches de hotel")
GAP = Text("Gap", "Brecha")
REPORT = Text("Report", "Presentación")
RELEASE = Text("Release", "Liberación")
SIT = Text("Sit", "Espera")
LOCKED = Text("Locked", "Fijada")
OPEN_END = Text("Open end", "Extremo abierto")
TOTAL = Text("Total", "Total")
IN_INSTANCE = Text("{name}: {reason}", "{name}: {reason}")
CHANGE = Text("Change", "Cambio")
KIND = Text("Kind", "Tipo")
SOURCE_ROW = Text("Source row", "Fila de origen")

LOCAL_TIMES = Text("Times are local to each airport.", "Las horas son las locales de cada aeropuerto.")


NAME = Text("Name", "Nombre")
RANK = Text("Rank", "Cargo")
DATE = Text("Date", "Fecha")
CODE = Text("Code", "Código")
ROUTE = Text("Route", "Ruta")
FLIGHTS = Text("Flights", "Vuelos")
FLIGHT_TIME = Text("Flight time", "Tiempo de vuelo")
DAYS_OFF = Text("Days off", "Días libres")
OPEN_SEATS = Text("Open seats", "Puestos vacíos")
WORK_KINDS = {
    "pairing": Text("pairing", "partición"),
    "standby": Text("standby", "reserva"),
}
SEPARATOR = "  ·  "

_NTH_DAY = Text("Day {number}", "Día {number}")
_FROM_TO = Text("{first} to {last}", "del {first} al {last}")


def day_name(day: int, calendar: Calendar, language: str) -> dt.date | str:
    """Name a day: a date, a weekday or, in a typical day's schedule, Day 1, Day 2 and so on."""
    if calendar is Calendar.DATED:
        return dt.date.fromordinal(day)
    return (WEEKDAYS[day % 7] if calendar is Calendar.WEEKLY else _NTH_DAY.format(number=day + 1)).say(language)


def operating_day(day: int, first_day: int, instance: Instance) -> dt.date | str | None:
    """Name a day of a pairing that starts on `first_day`. Same-day pairings of a typical day have none."""
    if instance.weekdays:
        return instance.day_label
    if instance.calendar is not Calendar.TYPICAL_DAY:
        return day_name(day, instance.calendar, instance.rules.language)
    return day_name(day - first_day, instance.calendar, instance.rules.language) if instance.rules.overnights else None


def pairing_place(pairing: Pairing, instance: Instance) -> str:
    """Name a pairing's fleet and its first day, which is not its instance's where that has many days."""
    if instance.day is not None or instance.calendar is Calendar.TYPICAL_DAY:
        return instance.title
    day = day_name(pairing.first_day, instance.calendar, instance.rules.language)
    return " · ".join(filter(None, [str(day), instance.fleet]))


def period_text(roster: Roster) -> Text:
    """Name the roster's period by its first and last dates."""
    return _FROM_TO.format(first=date_of(roster.period[0]), last=date_of(roster.period[-1]))


def date_of(day: int) -> dt.date:
    return dt.date.fromordinal(day)


def weekday_of(day: int) -> Text:
    return WEEKDAYS[date_of(day).weekday()]


def is_weekend(day: int) -> bool:
    return date_of(day).isoweekday() > 5


_CANCELLED_LEGS = Text(
    "Cancelled legs, which are left out of the plan: {count}.",
    "Trayectos cancelados, que quedan fuera del plan: {count}.",
)


def cancelled_legs(schedule: Schedule) -> list[Text]:
    """Return a sentence that counts the cancelled legs, if there are any."""
    return [_CANCELLED_LEGS.format(count=count)] if (count := schedule.cancelled_legs) else []
