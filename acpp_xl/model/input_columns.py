"""What an input column is, the columns of the Legs table, and how those of a planner's table were read."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from acpp_xl.model.text import Text

FORMAT_VERSION = 1
UTC_MARK = " (UTC)"  # after Dep and Arr, in a template whose times are UTC

# Headers of the Rules sheet. Any other header to the right of the value names a fleet.
RULE_HEADER = Text("Rule", "Regla")
VALUE_HEADER = Text("Value", "Valor")
HELP_HEADER = Text("Meaning", "Significado")
KEY_HEADER = Text("Key", "Clave")

# Labels on the Rules sheet that are not rules. Each has its value in the cell to its right.
FORMAT_LABEL = Text("Format version", "Versión del formato")
NOTICE_LABEL = Text("Notice", "Aviso")


class ColumnKind(Enum):
    """What a column's cells hold."""

    TEXT = auto()
    AIRPORT = auto()
    DATE = auto()
    DAYS = auto()  # weekdays, written back as text: 12345..
    DAY = auto()  # a date, weekdays, or a pairing's day number
    CLOCK = auto()
    DURATION = auto()
    COUNT = auto()
    AMOUNT = auto()  # a price
    YES_NO = auto()
    UTC_OFFSET = auto()  # written back as text: +04:00


@dataclass(frozen=True, slots=True)
class InputColumn:
    """A column of an input sheet. `key` is the field of the model's row type that it fills."""

    key: str
    kind: ColumnKind
    label: Text
    help: Text
    aliases: tuple[str, ...] = ()
    loose: tuple[str, ...] = ()  # headers with other meanings too, taken only where the cells fit
    required: bool = False
    rare: bool = False  # left out of a template that has no value for it

    def __hash__(self) -> int:
        return hash(self.key)  # hashing every alias would slow the search for headers


def input_column(
    key: str, kind: ColumnKind, label: tuple[str, str], help: tuple[str, str], aliases: str = "", loose: str = "",
    *, required: bool = False, rare: bool = False,
) -> InputColumn:  # fmt: skip
    """Declare a column. `aliases` and `loose` are headers parted by commas."""
    firm, vague = (tuple(filter(None, names.split(", "))) for names in (aliases, loose))
    return InputColumn(key, kind, Text(*label), Text(*help), firm, vague, required, rare)


FLIGHT = input_column(
    "flight", ColumnKind.TEXT, ("Flight", "Vuelo"),
    ("Flight number, as text. One number may have several legs.",
     "Número de vuelo, como texto. Un número puede tener varios trayectos."),
    "flt, fl, flight id, flight code, flight designator, flightnum, fltno, fltnum, vlo, voo, codigo vuelo",
    "leg, leg id, trayecto, callsign, service, designator, no, number, numero, id", required=True,
)  # fmt: skip
DATE = input_column(
    "date", ColumnKind.DATE, ("Date", "Fecha"),
    ("Date of departure. Leave it empty to use Days, or leave both empty for one typical day.",
     "Fecha de salida. Déjela vacía para usar Días, o deje ambas vacías para un día típico."),
    "flight date, flt date, fl date, dep date, departure date, date departure, op date, operating date, dof, "
    "fecha vuelo, fecha salida, fecha operacion, data, data voo, data partida",
    "day, dia, dt",
)  # fmt: skip
DAYS = input_column(
    "weekdays", ColumnKind.DAYS, ("Days", "Días"),
    ("Weekdays, instead of Date: 12345.., Mon-Fri or Daily. Monday is 1.",
     "Días de la semana, en vez de Fecha: 12345.., L-V o Diario. El lunes es 1."),
    "weekdays, days week, days operation, operating days, op days, days op, dow, doop, frequency, freq, "
    "frecuencia, frec, frequencia, dias semana, dias operacion, dias operacao",
    "day, dia, weekday, day week, dia semana, pattern",
)  # fmt: skip
FIRST_DATE = input_column(
    "first_date", ColumnKind.DATE, ("First date", "Primera fecha"),
    ("With Last date, turns Days into dated legs.", "Con Última fecha, convierte los Días en trayectos con fecha."),
    "start date, from date, date from, valid from, effective, effective from, effective date, eff, eff from, "
    "eff date, period from, period start, fecha inicio, fecha inicial, fecha desde, vigencia desde, valido desde, "
    "vigente desde, inicio vigencia, data inicio, data inicial, primeira data",
    "from, start, begin, first, desde, inicio, de", rare=True,
)  # fmt: skip
LAST_DATE = input_column(
    "last_date", ColumnKind.DATE, ("Last date", "Última fecha"),
    ("The last date on which the leg may fly.", "La última fecha en que el trayecto puede operar."),
    "end date, to date, date to, valid to, valid until, effective to, effective until, discontinue, discontinued, "
    "discontinue date, disc, disc date, eff to, period to, period end, fecha fin, fecha final, fecha hasta, "
    "vigencia hasta, valido hasta, vigente hasta, fin vigencia, data fim, data final, ultima data, fim vigencia",
    "to, end, until, till, last, hasta, fin, fim, ate", rare=True,
)  # fmt: skip
FLEET = input_column(
    "fleet", ColumnKind.TEXT, ("Fleet", "Flota"),
    ("Aircraft type. Each fleet has its own crews.", "Tipo de avión. Cada flota tiene sus tripulaciones."),
    "aircraft type, ac type, acft type, fleet type, equipment, equipment type, equip, eqp, eqpt, eqt, subfleet, "
    "equipo, tipo avion, tipo aeronave, tipo equipo, frota, equipamento",
    "ac, acft, aircraft, type, model, avion, aeronave, aviao, tipo, modelo",
)  # fmt: skip
ORIGIN = input_column(
    "origin", ColumnKind.AIRPORT, ("From", "Origen"), ("Airport of departure.", "Aeropuerto de salida."),
    "origin, orig, org, ori, adep, origin airport, from airport, departure airport, dep airport, dep apt, dep arp, "
    "departure station, dep station, dep stn, dep sta, aeropuerto origen, aeropuerto salida, origem, "
    "aeroporto origem",
    "dep, dept, departure, departs, salida, sale, partida, saida, desde, de", required=True,
)  # fmt: skip
DESTINATION = input_column(
    "destination", ColumnKind.AIRPORT, ("To", "Destino"), ("Airport of arrival.", "Aeropuerto de llegada."),
    "destination, dest, dst, des, ades, destination airport, dest airport, to airport, arrival airport, "
    "arr airport, arr apt, arr arp, arrival station, arr station, arr stn, arr sta, arvl sta, aeropuerto destino, "
    "aeropuerto llegada, aeroporto destino",
    "arr, arrival, arrives, llegada, llega, chegada, hasta, hacia, a, para", required=True,
)  # fmt: skip
DEP = input_column(
    "dep", ColumnKind.CLOCK, ("Dep", "Salida"), ("Time of departure, like 06:05.", "Hora de salida, como 06:05."),
    "std, etd, departure, depart, departs, dept, dep time, dept time, departure time, sched dep, sched dep time, "
    "scheduled departure, scheduled departure time, crs dep time, off block, off blocks, sobt, hora salida, sale, "
    "partida, saida, hora partida, hora saida, horario salida, horario partida, horario saida, partida prevista",
    "atd, out, start, start time, despegue, decolagem", required=True,
)  # fmt: skip
ARR = input_column(
    "arr", ColumnKind.CLOCK, ("Arr", "Llegada"),
    ("Time of arrival. A time before Dep is on the next day.",
     "Hora de llegada. Una hora anterior a la Salida es del día siguiente."),
    "sta, eta, arrival, arrive, arrives, arr time, arvl time, arrival time, sched arr, sched arr time, "
    "scheduled arrival, scheduled arrival time, crs arr time, on block, on blocks, sibt, hora llegada, llega, arribo, "
    "chegada, hora chegada, horario llegada, horario chegada, chegada prevista",
    "ata, in, end, end time, aterrizaje, pouso", required=True,
)  # fmt: skip
LANDINGS = input_column(
    "landings", ColumnKind.COUNT, ("Landings", "Aterrizajes"),
    ("Empty means 1. A leg with stops has more.", "Si se deja vacío, es 1. Un trayecto con escalas tiene más."),
    "ldg, ldgs, pousos, aterragens, aterrissagens", "sectors, sectores, cycles, ciclos",
)  # fmt: skip
FLIGHT_TIME = input_column(
    "flight_minutes", ColumnKind.DURATION, ("Flight time", "Tiempo de vuelo"),
    ("Empty means Arr minus Dep. A leg with stops has less.",
     "Si se deja vacío, es la Llegada menos la Salida. Un trayecto con escalas tiene menos."),
    "flt time, flying time, flight minutes, flight hours, horas vuelo, tempo voo, horas voo",
)  # fmt: skip
GROUND_TIME = input_column(
    "ground_minutes", ColumnKind.DURATION, ("Ground time", "Tiempo en tierra"),
    ("Least time on the ground after this leg. Empty means the airport's value, or else the rule.",
     "Tiempo mínimo en tierra tras este trayecto. Si se deja vacío, se usa el valor del aeropuerto o, si no hay, la "
     "regla."),
    "min ground time, minimum ground time, ground minutes, mgt, min turn, min turn time, tiempo minimo tierra, "
    "tempo solo, tempo minimo solo",
)  # fmt: skip
INTERNATIONAL = input_column(
    "international", ColumnKind.YES_NO, ("International", "Internacional"),
    ("yes or no. Empty follows the countries on the Airports sheet.",
     "Escriba sí o no. Si se deja vacío, se decide por los países de la hoja Aeropuertos."),
    "intl", "int, dom int, int dom, dom intl, nac int",
)  # fmt: skip
TAIL = input_column(
    "tail", ColumnKind.TEXT, ("Tail", "Matrícula"),
    ("The aircraft or its line of flying. Only the rules on aircraft changes use it.",
     "El avión o su línea de vuelo. Solo la usan las reglas de cambio de avión."),
    "tailnum, registration, reg, rego, ac reg, aircraft registration, aircraft reg, prefixo",
)  # fmt: skip
MANUAL_CREW = input_column(
    "manual_crew", ColumnKind.TEXT, ("Manual crew", "Tripulación manual"),
    ("Your own plan: legs of one day and fleet with the same label are one pairing.",
     "Su propio plan: los trayectos de un día y flota con la misma etiqueta son una partición."),
    "manual pairing, particion manual, tripulacao manual",
)  # fmt: skip
_OFFSET_HELP = (
    "How far the local time is ahead of UTC, like +04:00. It beats the airport's time zone.",
    "La diferencia entre la hora local y UTC, como +04:00. Prevalece sobre la zona horaria del aeropuerto.",
)
DEP_OFFSET = input_column(
    "dep_utc_offset", ColumnKind.UTC_OFFSET, ("Dep UTC offset", "Desfase UTC de salida"), _OFFSET_HELP, rare=True
)
ARR_OFFSET = input_column(
    "arr_utc_offset", ColumnKind.UTC_OFFSET, ("Arr UTC offset", "Desfase UTC de llegada"), _OFFSET_HELP, rare=True
)
ACTUAL_DEP = input_column(
    "actual_dep", ColumnKind.CLOCK, ("Actual dep", "Salida real"),
    ("When it really left the gate. Over 12 hours from Dep, add the day: 09:40+1.",
     "Cuándo salió en realidad. A más de 12 horas de la Salida, agregue el día: 09:40+1."), rare=True,
)  # fmt: skip
ACTUAL_ARR = input_column(
    "actual_arr", ColumnKind.CLOCK, ("Actual arr", "Llegada real"),
    ("When it really reached the gate.", "Cuándo llegó en realidad."), rare=True,
)  # fmt: skip
CANCELLED = input_column(
    "cancelled", ColumnKind.YES_NO, ("Cancelled", "Cancelado"),
    ("yes leaves the leg out of every plan.", "Con sí, el trayecto queda fuera de todos los planes."),
    "canceled, is cancelled, is canceled, cancelled flag, canceled flag, cancel, cnl, cncl, cxl, canx, cancelada, "
    "anulado, vuelo cancelado, flight cancelled, flight canceled", rare=True,
)  # fmt: skip
LEG_COLUMNS = (
    FLIGHT, DATE, DAYS, FIRST_DATE, LAST_DATE, FLEET, ORIGIN, DESTINATION, DEP, ARR,
    LANDINGS, FLIGHT_TIME, GROUND_TIME, INTERNATIONAL, TAIL, MANUAL_CREW, DEP_OFFSET, ARR_OFFSET,
    ACTUAL_DEP, ACTUAL_ARR, CANCELLED,
)  # fmt: skip

# Read in place of From and To, and never written.
ROUTE = input_column(
    "route", ColumnKind.TEXT, ("Route", "Ruta"),
    ("From and To in one cell: BOG-MZL.", "Origen y Destino juntos: BOG-MZL."),
    "routing, city pair, from to, orig dest, origin destination, od, origen destino, rota, origem destino",
    "sector, segment, leg, tramo, trayecto, trecho, etapa",
)  # fmt: skip
# Likewise in place of First date and Last date.
PERIOD = input_column(
    "period", ColumnKind.TEXT, ("Period", "Periodo"),
    ("First date and Last date in one cell: 16MAR26-29MAR26.", "Primera y Última fecha juntas: 16MAR26-29MAR26."),
    loose="period operation, validity, valid, dates, effective dates, season, vigencia, fechas, periodo operacion, "
    "temporada, validade",
)  # fmt: skip
# Checked against Dep and Arr, and carried as the planner's own.
DURATION = input_column(
    "duration", ColumnKind.DURATION, ("Duration", "Duración"),
    ("The file's own length of the leg.", "La duración del trayecto según el archivo."),
)  # fmt: skip


OWN = "own"  # only carried into the results, by the planner's choice
UNREAD = "unread"  # likewise, because no role was found for it
UNDECIDED = "?"


@dataclass(frozen=True, slots=True)
class SourceColumn:
    """A row of the Columns sheet. `role` is the key of an input column, one of the above, or None."""

    name: str  # its header, made unique: "Note", "Note (2)", or "(C)" where it has none
    role: str | None
    samples: str = ""
    note: Text | None = None
    own_header: str | None = None  # its name in Schedule.extra_headers, if it is carried
    sheet: str | None = None  # the key of a table of people; None for the legs


@dataclass(frozen=True, slots=True)
class CarriedColumns:
    """The planner's own columns of a sheet other than Legs, with their cells by each row's key or place."""

    headers: tuple[str, ...]
    rows: Mapping[Hashable, Sequence[tuple[object, ...]]]  # several, where rows with one key differ in these cells
