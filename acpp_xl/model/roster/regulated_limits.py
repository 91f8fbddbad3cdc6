"""The roster rules and limits that each `regulation` brings."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from acpp_xl.model.roster.limits import Limit, Measure, Unit, Window
from acpp_xl.model.rules.presets import CAUTION
from acpp_xl.model.text import Text, join

_FOR_PILOTS = Text(
    "They are the pilots' figures, and are applied to every rank for which you set no others.",
    "Son las cifras de los pilotos, y se aplican a todo cargo para el que usted no fije otras.",
)


class RosterRegime(NamedTuple):
    values: Mapping[str, int]  # by the key of a roster rule
    limits: tuple[Limit, ...]
    source: Text  # what it leaves out, and which figures are second-hand


def _limits(of: Measure, *rows: tuple[int, int, Unit]) -> tuple[Limit, ...]:
    return tuple(Limit(of, Window(unit, length), 60 * hours) for hours, length, unit in rows)


def _source(en: str, es: str) -> Text:
    return join(" ", [Text(en, es), _FOR_PILOTS, CAUTION])


def _colombia(group: str, duty_hours: int) -> RosterRegime:
    flight = _limits("flight", (50, 15, "days"), (90, 1, "month"), (270, 1, "quarter"), (1000, 1, "year"))
    source = _source(
        f"Roster limits of Colombia, Decreto 2742 of 2009, group {group}. All are second-hand, from a study guide to "
        "RAC 121, Appendix 18. Whether its periods roll or follow the calendar is not confirmed: a fortnight is taken "
        "as any 15 days, and the others follow the calendar. It leaves out that the 9 days off come as 2+2+2+3, and "
        "the cabin crew's 6 days in a row and 7 days off.",
        f"Límites de rol de Colombia, Decreto 2742 de 2009, grupo {group}. Todos son de segunda mano, de una guía de "
        "estudio del RAC 121, apéndice 18. No está confirmado si sus periodos son móviles o de calendario: la quincena "
        "se toma como 15 días cualesquiera, y los demás siguen el calendario. Omite que los 9 días libres van como "
        "2+2+2+3, y los 6 días seguidos y 7 días libres de los auxiliares de vuelo.",
    )
    duty = _limits("duty", (duty_hours, 1, "month"))
    return RosterRegime({"max_days_in_a_row": 5, "min_days_off": 9}, duty + flight, source)


ROSTER_REGIMES = {
    "easa": RosterRegime(
        {
            "min_rest_at_base": 12 * 60,
            "long_rest": 36 * 60,
            "long_rest_nights": 2,
            "long_rest_every": 168 * 60,
            "min_days_off": 7,
        },
        _limits("duty", (60, 7, "days"), (110, 14, "days"), (190, 28, "days"))
        + _limits("flight", (100, 28, "days"), (900, 1, "year"), (1000, 12, "month")),
        _source(
            "Roster limits of EASA ORO.FTL.210 and 235. The 7 days off a month are second-hand. It leaves out the "
            "longer rests twice a month, rest for time zones and disruptive schedules, and the rules for standby, "
            "which here counts in full as duty.",
            "Límites de rol de EASA ORO.FTL.210 y 235. Los 7 días libres al mes son de segunda mano. Omite los "
            "descansos más largos dos veces al mes, el descanso por husos horarios y horarios irregulares, y las "
            "reglas de la reserva, que aquí cuenta entera como servicio.",
        ),
    ),
    # 30 hours within the 168 before a duty leave 138 from the rest's end.
    "faa-117": RosterRegime(
        {"long_rest": 30 * 60, "long_rest_every": 138 * 60},
        _limits("flight_duty", (60, 168, "hours"), (190, 672, "hours"))
        + _limits("flight", (100, 672, "hours"), (1000, 365, "days")),
        _source(
            "Roster limits of FAA 14 CFR 117.23 and 117.25. The flight hours are second-hand. For 30 hours of rest in "
            "the 168 before a duty begins, each duty must end within 138 hours of such a rest, which is a little "
            "stricter. It leaves out reserve, consecutive nights and rest after long trips across time zones.",
            "Límites de rol de FAA 14 CFR 117.23 y 117.25. Las horas de vuelo son de segunda mano. Para las 30 h de "
            "descanso en las 168 previas a un servicio, cada servicio debe terminar a 138 horas o menos de ese "
            "descanso, lo que es algo más estricto. Omite reserva, noches consecutivas y el descanso tras viajes "
            "largos entre husos horarios.",
        ),
    ),
    "colombia-a": _colombia("A", 190),
    "colombia-b": _colombia("B", 200),
}
