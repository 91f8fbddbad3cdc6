"""The provisions that several regulations have, with their words."""

from __future__ import annotations

from acpp_xl.model.roster.limits import MEASURES, Measure, Unit, Window
from acpp_xl.model.rules.law import Omission
from acpp_xl.model.rules.provisions import CABIN, PILOTS, Crew, FigureUnit, HoursLimit, Sets
from acpp_xl.model.text import Text

HOUR = 60
EVERYONE = (*PILOTS, *CABIN)
PART_OF_A_MONTH = (
    "a whole month's days off, where a roster has only part of the month",
    "los días libres del mes entero, cuando el rol abarca solo parte del mes",
)

_RULES: dict[str, tuple[FigureUnit | None, str, str]] = {
    "duty_table": (
        None, "The duty table limits each duty by its report time and sectors.",
        "La tabla de servicio limita cada servicio según su hora de presentación y sus sectores.",
    ),
    "rest_table": (
        None, "The rest table gives the least rest by the hours flown before it.",
        "La tabla de descanso da el descanso mínimo según las horas voladas antes.",
    ),
    "rest_covers_duty": (
        None, "A rest lasts at least as long as the duty before it.",
        "El descanso dura al menos tanto como el servicio anterior.",
    ),
    "min_rest": ("duration", "A rest lasts at least {value}.", "El descanso dura al menos {value}."),
    "min_rest_at_base": (
        "duration", "A rest at base lasts at least {value}.", "El descanso en la base dura al menos {value}."
    ),
    "max_duty_time": (
        "duration", "A duty lasts at most {value}, from report to release.",
        "Un servicio dura como máximo {value}, de la presentación a la liberación.",
    ),
    "max_flight_time": (
        "duration", "Flight time between two rests is at most {value}.",
        "El tiempo de vuelo entre dos descansos es como máximo {value}.",
    ),
    "max_days_in_a_row": ("count", "At most {value} work {value:day|days} in a row.",
    "Máximo {value} {value:día de trabajo seguido|días de trabajo seguidos}."),
    "min_days_off": ("count", "At least {value} {value:day|days} off a month.",
    "Al menos {value} {value:día libre|días libres} al mes."),
}  # fmt: skip
_HOURS = Text("At most {most} of {of} per {per}.", "Máximo {most} de {of} por {per}.")


def sets(key: str, paragraph: str, rule: str, value: object, crews: tuple[Crew, ...] = EVERYONE) -> Sets:
    """Return the provision that gives a pairing or roster rule a value."""
    unit, *words = _RULES[rule]
    return Sets(key=key, paragraph=paragraph, words=Text(*words), crews=crews, rule=rule, value=value, unit=unit)


def hours(
    prefix: str, paragraph: str, of: Measure, *rows: tuple[int, int, Unit], crews: tuple[Crew, ...] = EVERYONE
) -> tuple[HoursLimit, ...]:
    """Return a limit for each row of hours, window length and window unit. Its key is like easa.duty_7_days."""
    return tuple(
        HoursLimit(
            key=f"{prefix}{of}_{length}_{unit}", paragraph=paragraph, crews=crews, of=of, per=Window(unit, length),
            most=HOUR * most, words=_HOURS.format(most="{most}", of=MEASURES[of], per=Window(unit, length).label),
        )
        for most, length, unit in rows
    )  # fmt: skip


def omissions(*rows: tuple[str, str, str]) -> tuple[Omission, ...]:
    """Return an omission for each row of paragraph, English and Spanish."""
    return tuple(Omission(paragraph, Text(*words)) for paragraph, *words in rows)
