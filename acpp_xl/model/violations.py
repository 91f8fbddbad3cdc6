"""Each way in which a pairing can break a rule, with its code and its message."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import Enum, unique

from acpp_xl.model.legs import Leg
from acpp_xl.model.text import Text


@unique
class Fault(Enum):
    """The code of each distinct way to break a rule, with its message. Each `Usage.measure` has an OVER_ code."""

    OVER_LANDINGS = Text(
        "{used} {used:landing is|landings are} over the limit of {limit}",
        "{used} {used:aterrizaje supera|aterrizajes superan} el límite de {limit}",
    )
    OVER_FLIGHT_TIME = Text(
        "flight time of {used} is over the limit of {limit}", "el tiempo de vuelo de {used} supera el límite de {limit}"
    )
    OVER_DUTY_TIME = Text(
        "duty time of {used} is over the limit of {limit}",
        "el tiempo de servicio de {used} supera el límite de {limit}",
    )
    OVER_FLIGHT_DUTY_TIME = Text(
        "{used} from report to the last landing is over the duty table's {limit}",
        "de la presentación al último aterrizaje hay {used}, y la tabla de servicio permite {limit}",
    )
    OVER_AIRCRAFT_CHANGES = Text(
        "{used} aircraft {used:change is|changes are} over the limit of {limit}",
        "{used} {used:cambio de avión supera|cambios de avión superan} el límite de {limit}",
    )
    IN_MARGIN = Text(
        "the duty is {spare} from its limit of {limit}, under the margin of {margin}",
        "el servicio queda a {spare} de su límite de {limit}, menos que el margen de {margin}",
    )
    NOT_IN_TABLE = Text(
        "the duty table has no value for {sectors} {sectors:sector|sectors} from a report at {report}",
        "la tabla de servicio no tiene valor para {sectors} {sectors:sector|sectores} con presentación a las {report}",
    )
    ELSEWHERE = Text(
        "{leg} leaves from {origin}, but the crew is at {airport}",
        "{leg} sale de {origin}, pero la tripulación está en {airport}",
    )
    SHORT_GROUND = Text(
        "ground time before {leg} is {sit}, under the {least} needed",
        "el tiempo en tierra antes de {leg} es de {sit}, y el mínimo es {least}",
    )
    SHORT_CHANGE = Text(
        "the aircraft change before {leg} has {sit}, under the {least} needed",
        "el cambio de avión antes de {leg} es de {sit}, y el mínimo es {least}",
    )
    LONG_SIT = Text(
        "the sit before {leg} is {sit}, over the limit of {limit}",
        "la espera antes de {leg} es de {sit} y supera el límite de {limit}",
    )
    NOT_A_BASE = Text("it starts at {airport}, which is not a base", "inicia en {airport}, que no es base")
    NOT_HOME = Text("it ends at {airport}, not at its base {base}", "termina en {airport} y no en su base {base}")
    NO_DEADHEADS = Text(
        "it rides {leg} as a deadhead, and deadheads are off",
        'va como tripadi en {leg}, y la regla "Tripadis" está desactivada',
    )
    ONLY_RIDES = Text("it flies no leg", "no opera ningún trayecto")
    TOO_MANY_DAYS = Text(
        "it lasts {days} {days:day|days}, over the limit of {limit}",
        "dura {days} {days:día|días} y el límite es {limit}",
    )
    TOO_MANY_DUTIES = Text(
        "it has {duties} {duties:duty|duties}, over the limit of {limit}",
        "tiene {duties} {duties:servicio|servicios} y el límite es {limit}",
    )
    TOO_LONG_AWAY = Text(
        "its time away of {away} is over the limit of {limit}",
        "su tiempo fuera de base de {away} supera el límite de {limit}",
    )
    NO_OVERNIGHTS = Text(
        "it has a rest, and overnights are off", "tiene un descanso y las pernoctas están desactivadas"
    )
    SHORT_REST = Text(
        "the rest before {leg} is {rest}, under the {least} needed",
        "el descanso antes de {leg} es de {rest}, y el mínimo es {least}",
    )
    NOT_RESTED = Text(
        "crew {crew} of the period before reports for {leg} {early} before its rest ends",
        "la tripulación {crew} del periodo anterior se presenta para {leg} {early} antes del fin de su descanso",
    )
    REST_AT_BASE = Text("it rests at its own base {base}", "descansa en su propia base {base}")
    NO_HOTEL = Text(
        "it rests at {airport}, where the Airports sheet allows no overnight",
        "descansa en {airport}, donde la hoja Aeropuertos no permite pernoctar",
    )
    NOT_FROM_HOME = Text("it starts at {airport}, not at its base {base}", "inicia en {airport} y no en su base {base}")
    NOT_AT_AN_EDGE = Text(
        "it starts or ends away from base with {leg}, which is not in the schedule's first or last 24 hours",
        "inicia o termina fuera de su base con {leg}, que no está en las primeras ni en las últimas 24 horas del "
        "itinerario",
    )
    NO_OPEN_ENDS = Text(
        "it starts or ends away from base with {leg}, and open ends are off",
        'inicia o termina fuera de su base con {leg}, y la regla "Extremos abiertos" está desactivada',
    )
    NO_OTHER_FLEETS = Text(
        "it rides {leg} of another fleet, and riding other fleets is off",
        'va como tripadi en {leg}, de otra flota, y la regla "Tripadis en otras flotas" está desactivada',
    )
    NOT_ITS_OWN = Text("it flies {leg}, which it can only ride", "opera {leg}, en el que solo puede ir como tripadi")
    CARRIED_TWICE = Text(
        "crew {crew} of the period before is already in another pairing",
        "la tripulación {crew} del periodo anterior ya está en otra partición",
    )
    FLOWN_TWICE = Text("{leg} is already flown by crew {crew}", "{leg} ya lo opera la tripulación {crew}")
    AGAINST_REGULATION = Text('at {leg} it breaks the rule "{words}"', 'en {leg} incumple la regla "{words}"')
    OVER_CAP = Text(
        "{base} needs more than its {limit} available {limit:crew|crews} on one day",
        "{base} tiene {limit} {limit:tripulación disponible|tripulaciones disponibles} y necesita más en un día",
    )


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken rule: its key (or "continuity", "flown_once", "hotel"), what happened, and the leg at which it shows."""

    rule: str
    text: Text
    leg: Leg
    crew: str = ""
    code: Fault = field(kw_only=True, repr=False)
    subject: Hashable = field(kw_only=True, repr=False)  # the leg, base or crew at fault, with any excess over a limit
    paragraph: str | None = field(default=None, kw_only=True, repr=False)  # of the regulation, where the rule is its

    @property
    def identity(self) -> Hashable:
        """What two checks of the same fault have in common, however it is worded and whichever crew is blamed."""
        return self.code, self.rule, self.subject


def violation_of(code: Fault, rule: str, leg: Leg, subject: Hashable = None, **values: object) -> Violation:
    return Violation(rule, code.value.format(leg=leg, **values), leg, code=code, subject=subject or leg)
