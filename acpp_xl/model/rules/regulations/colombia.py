"""Colombia's Decreto 2742 of 2009: article 1 for pilots, and article 2 for cabin crew."""

from __future__ import annotations

from typing import Literal

from acpp_xl.model.rules import provisions as kind
from acpp_xl.model.rules.law import Regulation
from acpp_xl.model.rules.presets import PRESETS, REST_PRESETS, with_colombian_flight_time
from acpp_xl.model.rules.provisions import CABIN, PILOTS
from acpp_xl.model.rules.regulations.common import HOUR, PART_OF_A_MONTH, hours, omissions, sets
from acpp_xl.model.text import Text, join

_BLOCKS = Text(
    "Each month has blocks of {blocks} days off at base, which may be joined; fewer, in proportion, after leave. A "
    "block begins {begins_after} after the last arrival, and its days last 24 hours.",
    "Cada mes tiene bloques de {blocks} días libres en la base, acumulables, que se reducen en proporción si hay "
    "ausencias. Un bloque inicia {begins_after} después de la última llegada, y sus días duran 24 horas.",
)
_LONGEST_SERVICE = 12 * HOUR + 30
_STANDBY_PLACES: dict[Literal["airport", "home"], Text] = {
    "airport": Text("Airport standby", "La reserva en aeropuerto"),
    "home": Text("Home standby", "La reserva en casa"),
}
_STANDBY = Text(
    "lasts at most {longest} and counts {duty_share} as service time. A flight duty called from it loses all beyond "
    "{free}.",
    "dura como máximo {longest} y cuenta el {duty_share} como servicio. Si se activa, la reserva que pase de {free} "
    "se descuenta del límite del servicio de vuelo.",
)

# fmt: off
_BOTH_GROUPS = (
    kind.TableToLastArrival(
        key="colombia.ride_is_service", paragraph="art. 1(2)(b)",
        words=Text(
            "A ride is service time, so the duty table's limit runs to the last arrival, flown or ridden.",
            "El tiempo como tripadi es tiempo de servicio, así que el límite de la tabla cuenta hasta la última "
            "llegada, aunque sea como tripadi.",
        ),
    ),
    sets("colombia.rest", "art. 1(5)", "min_rest", 10 * HOUR),
    sets("colombia.rest_table", "art. 1(5)", "rest_table", REST_PRESETS["colombia"]),
    kind.OneAssignmentADay(
        key="colombia.one_assignment", paragraph="art. 1(4)", crews=PILOTS, ends_before=3 * HOUR,
        most_duty=_LONGEST_SERVICE, most_flight=9 * HOUR,
        words=Text(
            "No second assignment on a calendar day, unless the first ended before {ends_before} and both together "
            "have at most {most_duty} of service and {most_flight} of flight.",
            "No hay segunda asignación en un día calendario, salvo que la primera termine antes de las {ends_before} y "
            "ambas sumen como máximo {most_duty} de servicio y {most_flight} de vuelo.",
        ),
    ),
    sets("colombia.days_in_a_row", "art. 1(8)(a)", "max_days_in_a_row", 5, PILOTS),
    kind.DaysOffBlocks(
        key="colombia.days_off", paragraph="art. 1(7)", crews=PILOTS, blocks=(2, 2, 2, 3), begins_after=HOUR,
        words=_BLOCKS,
    ),
    *hours("colombia.", "Decreto 2058, art. 1", "flight", (90, 30, "days"), crews=PILOTS),
    *hours("colombia.", "RAC 4", "flight", (50, 15, "days"), (270, 1, "quarter"), (1000, 1, "year"), crews=PILOTS),
    *(
        kind.StandbyRule(
            key=f"colombia.{place}_standby", paragraph="art. 1(2)(a)", place=place, longest=_LONGEST_SERVICE, free=0,
            words=join(" ", [name, _STANDBY]),
        )
        for place, name in _STANDBY_PLACES.items()
    ),
    kind.GroundThenFlight(
        key="colombia.ground_then_flight", paragraph="art. 1(6)",
        words=Text(
            "Standby, a ride or ground duty followed by flying is one assignment.",
            "La reserva, el tripadi o el servicio en tierra seguidos de vuelo son una sola asignación.",
        ),
    ),
    *hours("colombia.cabin_", "art. 2(1)", "flight", (9, 1, "days"), (50, 15, "days"), (90, 1, "month"), crews=CABIN),
    sets("colombia.cabin_days_in_a_row", "art. 2(2)(d)", "max_days_in_a_row", 6, CABIN),
    kind.DaysOffBlocks(
        key="colombia.cabin_days_off", paragraph="art. 2(2)(a)", crews=CABIN, blocks=(2, 2, 3), begins_after=HOUR,
        words=_BLOCKS,
    ),
)
# fmt: on
_OMISSIONS = omissions(
    (
        "art. 1(3)",
        "larger crews and flight engineers",
        "tripulaciones múltiples e ingenieros de vuelo",
    ),
    ("art. 1(6)", "limits on training and test flights", "límites de entrenamiento y vuelos de prueba"),
    ("art. 1(7), 2(2)(a)", *PART_OF_A_MONTH),
    ("art. 1(8)(a)", "a ride home on a sixth day", "el regreso como tripadi en un sexto día"),
    ("art. 1(8)(b)", "extensions", "extensiones"),
    ("art. 2(1)", "longer days with more cabin crew", "servicios más largos con más auxiliares"),
    ("art. 3", "unscheduled flying", "vuelos no regulares"),
    ("RAC 121", "any later change", "todo cambio posterior"),
)


def _group(group: str, duty_hours: int, aircraft: Text) -> Regulation:
    name = f"colombia-{group.lower()}"
    scope = Text(
        "Decreto 2742 of 2009, for two pilots on {aircraft}. The groups and the figures of RAC 4 are second-hand. The "
        "90 hours are taken to hold in any 30 days. Cabin crew take the pilots' duty table and rests. The decree has "
        "report 1:00 (1:30 international) and no debrief: set those rules yourself.",
        "Decreto 2742 de 2009, para dos pilotos en {aircraft}. Los grupos y las cifras del RAC 4 vienen de una fuente "
        "secundaria. Las 90 horas se aplican a cualquier lapso de 30 días. A los auxiliares de vuelo se les aplican "
        "la tabla y los descansos de los pilotos. El decreto fija presentación de 1:00 (1:30 internacional) y ninguna "
        "permanencia: ajuste usted esas reglas.",
    ).format(aircraft=aircraft)
    own = (
        sets(f"{name}.duty_table", "art. 1(1), 1(3)", "duty_table", with_colombian_flight_time(PRESETS[name])),
        *hours(f"{name}.", "art. 1(3)(b)", "duty", (duty_hours, 1, "month"), crews=PILOTS),
    )
    title = Text("Decreto 2742, group {group}", "Decreto 2742, grupo {group}").format(group=group)
    return Regulation(name, title, scope, (*own, *_BOTH_GROUPS), _OMISSIONS)


GROUP_A = _group(
    "A", 190, Text("transport jets and four-engined turboprops", "jets de transporte y turbohélices cuatrimotores")
)
GROUP_B = _group("B", 200, Text("aircraft outside group A", "aviones fuera del grupo A"))
