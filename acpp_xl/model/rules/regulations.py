"""Whole regimes: the rules that one choice of `regulation` sets."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from acpp_xl.model.rules.presets import CAUTION, PRESETS, REST_PRESETS, with_colombian_flight_time
from acpp_xl.model.text import Text, join

_LEAST_REST = 10 * 60
_OWN_LIMITS_HOLD = Text(
    "Max landings, Max flight time and Max duty time still hold beside it.",
    "Los máximos de aterrizajes, de vuelo y de servicio siguen vigentes junto a ella.",
)


@dataclass(frozen=True)
class Regulation:
    """`values` are by rule key. Each holds unless the planner sets that rule."""

    name: str
    values: Mapping[str, object]
    scope: Text  # what it sets, what it leaves out, and which figures are second-hand

    @property
    def source(self) -> Text:
        return join(" ", [self.scope, _OWN_LIMITS_HOLD, CAUTION])


_EASA = Regulation(
    "easa",
    {"duty_table": PRESETS["easa"], "min_rest": _LEAST_REST, "rest_covers_duty": True},
    Text(
        "EASA ORO.FTL.205 (Table 2, acclimatised crews, from a single transcription) and 235: a rest away lasts as "
        "long as the duty before it, and at least 10:00. It leaves out unknown acclimatisation, extensions, in-flight "
        "rest, split duty, standby, reduced rest, and rest for time zones and disruptive schedules.",
        "EASA ORO.FTL.205 (tabla 2, tripulación aclimatada, de una sola transcripción) y 235: el descanso fuera dura "
        "tanto como el servicio anterior, y al menos 10:00. Omite aclimatación desconocida, extensiones, descanso en "
        "vuelo, servicio partido, imaginaria, descanso reducido y descanso por husos horarios y horarios irregulares.",
    ),
)
_FAA = Regulation(
    "faa-117",
    {"duty_table": PRESETS["faa-117"], "min_rest": _LEAST_REST},
    Text(
        "FAA 14 CFR 117, Tables A and B (unaugmented crews) and 117.25: a rest lasts at least 10:00. It leaves out "
        "acclimation, extensions, split duty, reserve, consecutive nights and the 8 hours of sleep within a rest.",
        "FAA 14 CFR 117, tablas A y B (tripulación sin refuerzo) y 117.25: el descanso dura al menos 10:00. Omite "
        "aclimatación, extensiones, servicio partido, reserva, noches seguidas y las 8 horas de sueño del descanso.",
    ),
)


def _colombia(group: str, aircraft: Text) -> Regulation:
    name = f"colombia-{group.lower()}"
    scope = Text(
        "Colombia, Decreto 2742 of 2009, group {group} ({aircraft}), two pilots: duty time and daily flight time by "
        "sectors, and rest by the hours flown. The groups, the flight times and the rests are second-hand, from a "
        "study guide to RAC 121, Appendix 18. It leaves out larger crews and any later change. The decree has report "
        "1:00 (1:30 international) and no debrief: set those rules yourself.",
        "Colombia, Decreto 2742 de 2009, grupo {group} ({aircraft}), dos pilotos: tiempo de servicio y de vuelo diario "
        "por sectores, y descanso según las horas voladas. Los grupos, los tiempos de vuelo y los descansos son de "
        "segunda mano, de una guía de estudio del RAC 121, apéndice 18. Omite tripulaciones reforzadas y todo cambio "
        "posterior. El decreto fija presentación de 1:00 (1:30 internacional) y ninguna permanencia: ajuste usted esas "
        "reglas.",
    ).format(group=group, aircraft=aircraft)
    table = with_colombian_flight_time(PRESETS[name])
    return Regulation(
        name, {"duty_table": table, "min_rest": _LEAST_REST, "rest_table": REST_PRESETS["colombia"]}, scope
    )


REGULATIONS = {
    regulation.name: regulation
    for regulation in (
        _EASA,
        _FAA,
        _colombia(
            "A", Text("transport jets and four-engined turboprops", "jets de transporte y turbohélices cuatrimotores")
        ),
        _colombia("B", Text("all aircraft outside group A", "todo avión fuera del grupo A")),
    )
}
