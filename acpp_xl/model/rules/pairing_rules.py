"""The pairing rules. Sheets, TOML and --set all follow from these declarations."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field

from acpp_xl.model.rules.declarations import RuleKind, Scope, Section, rule, specs_of
from acpp_xl.model.rules.law import Law
from acpp_xl.model.rules.presets import PRESETS, REST_PRESETS
from acpp_xl.model.rules.regulations import REGULATIONS
from acpp_xl.model.rules.tables import OWN_TABLE, DutyTable, RestTable
from acpp_xl.model.text import LANGUAGES

METHODS = ("auto", "mip", "mip+c", "sp", "sp+g", "split")
EVERY_BASE = "*"


@dataclass(frozen=True, slots=True, kw_only=True)
class Rules:
    """The rules of one fleet. Durations are minutes."""

    bases: tuple[str, ...] = rule(
        (), RuleKind.AIRPORTS, ("Bases", "Bases"),
        ("Airports where crews live, such as BOG, MDE.", "Aeropuertos donde viven las tripulaciones, como BOG, MDE."),
        section=Section.BASIC,
    )  # fmt: skip
    max_landings: int = rule(
        8, RuleKind.COUNT, ("Max landings", "Máximo de aterrizajes"), ("In one duty.", "En un servicio."), least=1,
        most=999, stricter=min,
    )  # fmt: skip
    max_flight_time: int = rule(
        8 * 60,
        RuleKind.LIMIT,
        ("Max flight time", "Tiempo máximo de vuelo"),
        ("In one duty.", "En un servicio."),
        least=1,
        stricter=min,
    )
    max_duty_time: int = rule(
        12 * 60, RuleKind.LIMIT, ("Max duty time", "Tiempo máximo de servicio"),
        ("From report to release.", "Desde la presentación hasta la liberación."), least=1, stricter=min,
    )  # fmt: skip
    ground_time: int = rule(
        20, RuleKind.MINUTES, ("Ground time", "Tiempo en tierra"),
        ("Least time between two legs.", "Tiempo mínimo entre dos trayectos."), scope=Scope.FLEET,
    )  # fmt: skip
    report_domestic: int = rule(
        60, RuleKind.MINUTES, ("Report, domestic", "Presentación nacional"),
        ("Before a duty that starts with a domestic leg.", "Antes de un servicio que inicia con un trayecto nacional."),
        scope=Scope.FLEET,
    )  # fmt: skip
    report_international: int = rule(
        90, RuleKind.MINUTES, ("Report, international", "Presentación internacional"),
        ("Before a duty that starts with an international leg.",
         "Antes de un servicio que inicia con un trayecto internacional."),
        scope=Scope.FLEET,
    )  # fmt: skip
    debrief: int = rule(
        15, RuleKind.MINUTES, ("Debrief", "Permanencia"),
        ("After a duty's last leg.", "Después del último trayecto del servicio."),
    )  # fmt: skip
    day_starts_at: int = rule(
        3 * 60, RuleKind.CLOCK, ("Day starts at", "Inicio del día"),
        ("A leg that departs earlier belongs to the day before.",
         "Un trayecto que sale antes pertenece al día anterior."), section=Section.SOLVING,
    )  # fmt: skip
    times: str = rule(
        "one_clock", RuleKind.CHOICE, ("Times", "Horas"),
        ("one_clock: all times are on one clock. local: each time is local to its airport.",
         "mismo reloj: todas las horas están en una misma zona horaria. local: cada hora es la local de su "
         "aeropuerto."),
        choices=("one_clock", "local"),
    )  # fmt: skip
    method: str = rule(
        "auto", RuleKind.CHOICE, ("Method", "Método"),
        ("auto is exact and the fastest. The others are the thesis's.",
         "auto es exacto y el más rápido. Los demás son los de la tesis."),
        choices=METHODS,
    )  # fmt: skip
    time_limit: float = rule(
        60.0, RuleKind.SECONDS, ("Time limit", "Límite de tiempo"),
        ("Seconds for each instance.", "Segundos para cada instancia."),
    )  # fmt: skip
    seed: int = rule(
        0, RuleKind.COUNT, ("Seed", "Semilla"),
        ("The same input and seed give the same plan.", "Los mismos datos y semilla dan el mismo plan."),
        most=2**31 - 1,
    )  # fmt: skip
    language: str = rule(
        "en", RuleKind.CHOICE, ("Language", "Idioma"),
        ("Of results and messages: en (English) or es (Spanish).",
         "De los resultados y los mensajes: es (español) o en (inglés)."),
        choices=LANGUAGES, scope=Scope.WORKBOOK,
    )  # fmt: skip
    date_order: str = rule(
        "auto", RuleKind.CHOICE, ("Date order", "Orden de la fecha"),
        ("How to read 03/04/2026: dmy is 3 April, mdy is 4 March.",
         "Cómo leer 03/04/2026: con dma es el 3 de abril, y con mda, el 4 de marzo."),
        choices=("auto", "dmy", "mdy"), scope=Scope.WORKBOOK,
    )  # fmt: skip
    skip_bad_rows: bool = rule(
        False, RuleKind.YES_NO, ("Skip bad rows", "Omitir filas con errores"),
        ("Leave out the legs that cannot be read, and list each on Problems.",
         "Omite los trayectos que no se pueden leer, y los muestra en la hoja Problemas."),
        scope=Scope.WORKBOOK,
    )  # fmt: skip
    deadheads: bool = rule(
        False, RuleKind.YES_NO, ("Deadheads", "Tripadis"),
        ("Crews may ride legs of their fleet as passengers.",
         "Permite que una tripulación viaje como pasajera (tripadi) en trayectos de su flota."),
        section=Section.DEADHEADS,
        former_es="Traslados",
    )  # fmt: skip
    ride_other_fleets: bool = rule(
        False, RuleKind.YES_NO, ("Ride other fleets", "Tripadis en otras flotas"),
        ("With deadheads, crews may ride any leg of the schedule.",
         'Permite viajar como tripadi en cualquier trayecto del itinerario. Requiere "Tripadis".'),
        former_es="Traslados en otras flotas",
    )  # fmt: skip
    regulation: str | None = rule(
        None, RuleKind.CHOICE, ("Regulation", "Norma"),
        ("Holds plans and rosters to a regime's rules. Your own limits hold too.",
         "La norma que deben cumplir los planes y los roles. Los límites que usted ponga también aplican."),
        choices=tuple(REGULATIONS), section=Section.BASIC,
    )  # fmt: skip
    duty_table: DutyTable | None = rule(
        None, RuleKind.DUTY_TABLE, ("Duty table", "Tabla de servicio"),
        ("More limits, by report time and sectors: a preset, or workbook for your own table.",
         'Más límites, según presentación y sectores: una tabla incluida, o "propia" para usar la suya.'),
        choices=(*PRESETS, OWN_TABLE), section=Section.LIMITS,
    )  # fmt: skip
    max_sit: int | None = rule(
        None, RuleKind.MINUTES, ("Max sit", "Espera máxima"),
        ("Longest time from an arrival to the next departure in a duty.",
         "Mayor tiempo entre una llegada y la siguiente salida de un servicio."),
    )  # fmt: skip
    aircraft_change_time: int | None = rule(
        None, RuleKind.MINUTES, ("Aircraft change time", "Tiempo de cambio de avión"),
        ("Added to the ground time when the Tail changes.", "Se suma al tiempo en tierra cuando cambia la Matrícula."),
    )  # fmt: skip
    max_aircraft_changes: int | None = rule(
        None, RuleKind.COUNT, ("Max aircraft changes", "Máximo de cambios de avión"),
        ("In one duty, by the Tail column.", "En un servicio, según la columna Matrícula."), most=999,
    )  # fmt: skip
    change_buffer: int = rule(
        0, RuleKind.MINUTES, ("Change buffer", "Holgura en cambios de avión"),
        ("Idle time that a change of Tail should leave, so that a delay does not break it.",
         "Tiempo ocioso que conviene dejar en un cambio de Matrícula, para no perder la conexión por una demora."),
        since=3,
    )  # fmt: skip
    duty_margin: int = rule(
        0, RuleKind.MINUTES, ("Duty margin", "Margen de servicio"),
        ("Planned duties end this long before their limit, to leave room for a delay.",
         "Los servicios se planean para terminar este tiempo antes de su límite, por si hay demoras."),
        since=3,
    )  # fmt: skip
    fleet_group: str | None = rule(
        None, RuleKind.NAME, ("Fleet group", "Grupo de flota"),
        ("Fleets with the same group share crews.", "Las flotas del mismo grupo comparten tripulaciones."),
        scope=Scope.FLEET,
    )  # fmt: skip
    crews_available: tuple[tuple[str, int], ...] | None = rule(
        None, RuleKind.BASE_CAPS, ("Crews available", "Tripulaciones disponibles"),
        ("Most crews at work on a day: BOG 10, MDE 3, or one number for each base.",
         "Máximo de tripulaciones trabajando en un día: BOG 10, MDE 3, o un número para cada base."),
    )  # fmt: skip
    max_days: int = rule(
        1, RuleKind.COUNT, ("Max days", "Máximo de días"),
        ("Above 1, pairings may stay overnight.", "Con más de 1, las particiones pueden pernoctar."), least=1,
        section=Section.OVERNIGHTS, most=31,
    )  # fmt: skip
    max_duties: int | None = rule(
        None, RuleKind.COUNT, ("Max duties", "Máximo de servicios"), ("In one pairing.", "En una partición."), least=1,
        most=99, stricter=min, since=3,
    )  # fmt: skip
    max_time_away: int | None = rule(
        None, RuleKind.HOURS, ("Max time away", "Tiempo máximo fuera de base"),
        ("From a pairing's first report to its last release, such as 96:00.",
         "Desde la primera presentación de una partición hasta su última liberación, como 96:00."),
        least=1, stricter=min, since=3,
    )  # fmt: skip
    min_rest: int = rule(
        10 * 60, RuleKind.LIMIT, ("Min rest", "Descanso mínimo"),
        ("From release to the next report.", "Desde la liberación hasta la siguiente presentación."),
    )  # fmt: skip
    rest_covers_duty: bool = rule(
        False, RuleKind.YES_NO, ("Rest covers duty", "Descanso igual al servicio"),
        ("A rest also lasts at least as long as the duty before it.",
         "El descanso dura además al menos tanto como el servicio anterior."),
    )  # fmt: skip
    rest_table: RestTable | None = rule(
        None, RuleKind.REST_TABLE, ("Rest table", "Tabla de descanso"),
        ("Least rest by the hours flown before it: a preset, or workbook for your own table.",
         'Descanso mínimo según las horas voladas antes: una tabla incluida, o "propia" para usar la suya.'),
        choices=(*REST_PRESETS, OWN_TABLE),
    )  # fmt: skip
    open_ends: bool = rule(
        False, RuleKind.YES_NO, ("Open ends", "Extremos abiertos"),
        ("On the first and last day of a dated schedule, a pairing may begin or end away from its base.",
         "El primer y el último día de un itinerario con fechas, una partición puede iniciar o terminar fuera."),
    )  # fmt: skip
    good_enough: float = rule(
        0.0, RuleKind.GAP, ("Good enough", "Brecha aceptable"),
        ("After five seconds, stop once the cost is proven this near to the least, such as 0.5%.",
         "Pasados cinco segundos, la búsqueda termina al demostrar que el costo está así de cerca del mínimo, como "
         "0,5 %."),
        section=Section.SOLVING,
    )  # fmt: skip
    cost_crew_day: float = rule(
        600.0, RuleKind.PRICE, ("Cost of a crew-day", "Costo por día de tripulación"),
        ("With overnights only.", "Solo con pernoctas."), section=Section.PRICES,
    )  # fmt: skip
    cost_hotel_night: float = rule(
        150.0, RuleKind.PRICE, ("Cost of a hotel night", "Costo por noche de hotel"),
        ("For the whole crew. With overnights only.", "Para toda la tripulación. Solo con pernoctas."),
    )  # fmt: skip
    cost_deadhead: float = rule(
        100.0, RuleKind.PRICE, ("Cost of a deadhead", "Costo por tripadi"),
        ("With overnights only.", "Solo con pernoctas."),
        former_es="Costo por traslado",
    )  # fmt: skip
    cost_idle_hour: float = rule(
        30.0, RuleKind.PRICE, ("Cost of an idle hour", "Costo por hora ociosa"),
        ("With overnights only.", "Solo con pernoctas."),
    )  # fmt: skip
    cost_tight_minute: float = rule(
        5.0, RuleKind.PRICE, ("Cost of a tight minute", "Costo por minuto de holgura faltante"),
        ("For each minute that a change of aircraft lacks of its buffer. With overnights only.",
         "Por cada minuto de holgura que le falta a un cambio de avión. Solo con pernoctas."),
        since=3,
    )  # fmt: skip
    cost_credit_hour: float = rule(
        0.0, RuleKind.PRICE, ("Cost of a credit hour", "Costo por hora de crédito"),
        ("Pay for the whole crew. With overnights only.", "Pago de toda la tripulación. Solo con pernoctas."),
        since=3,
    )  # fmt: skip
    cost_away_hour: float = rule(
        0.0, RuleKind.PRICE, ("Cost of an hour away", "Costo por hora fuera de base"),
        ("Per diem for the whole crew. With overnights only.", "Viáticos de toda la tripulación. Solo con pernoctas."),
        since=3,
    )  # fmt: skip
    duty_guarantee: int = rule(
        0, RuleKind.LIMIT, ("Duty guarantee", "Garantía por servicio"),
        ("The least credit of a duty, such as 4:00.", "El crédito mínimo de un servicio, como 4:00."),
        section=Section.PAY, since=3,
    )  # fmt: skip
    duty_rig: float = rule(
        0.0, RuleKind.SHARE, ("Duty rig", "Crédito por tiempo de servicio"),
        ("The least credit of a duty, as a share of its duty time, such as 50%.",
         "El crédito mínimo de un servicio, como porcentaje de su duración, por ejemplo 50 %."),
        since=3,
    )  # fmt: skip
    trip_rig: float = rule(
        0.0, RuleKind.SHARE, ("Trip rig", "Crédito por tiempo fuera de base"),
        ("The least credit of a pairing, as a share of its time away, such as 25%.",
         "El crédito mínimo de una partición, como porcentaje de su tiempo fuera de base, por ejemplo 25 %."),
        since=3,
    )  # fmt: skip
    cost_change: float = rule(
        300.0, RuleKind.PRICE, ("Cost of a change", "Costo por cambio"),
        ("In a repair with overnights: for each pairing that is changed.",
         "En una reparación con pernoctas: por cada partición que cambia."), section=Section.REPAIR,
    )  # fmt: skip
    frozen_until: dt.datetime | None = rule(
        None, RuleKind.MOMENT, ("Frozen until", "Congelado hasta"),
        ("In a repair: legs that depart before this date and time, at the first base, keep their crews.",
         "En una reparación: los trayectos que salen antes de esta fecha y hora, en la primera base, no cambian."),
    )  # fmt: skip
    law: Law = field(default=Law(), repr=False)  # not typed: what `regulation` holds for the fleet's complement
    # These two are typed among the roster rules. Pairings take the values that hold for all ranks.
    credit_deadhead: float = 0.0
    credit_pairing: int = 0

    @property
    def overnights(self) -> bool:
        return self.max_days > 1

    @property
    def uses_credit(self) -> bool:
        """Whether a pairing rule defines credit or prices it."""
        return bool(self.duty_guarantee or self.duty_rig or self.trip_rig or self.cost_credit_hour)

    @property
    def uses_time_away(self) -> bool:
        """Whether time away is limited, earns credit or has a price."""
        return bool(self.max_time_away or self.trip_rig or self.cost_away_hour)

    def crews_at(self, base: str) -> int | None:
        """Return the cap on a base's crews, if it has one."""
        caps = dict(self.crews_available or ())
        return caps.get(base, caps.get(EVERY_BASE))


RULES = specs_of(Rules, Scope.GROUP)
CREDIT_RULES = ("credit_deadhead", "credit_pairing")
