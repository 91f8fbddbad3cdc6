"""The FAA's Part 117 and 135.265 for pilots, each with the rules for flight attendants."""

from __future__ import annotations

from acpp_xl.model.rules import provisions as kind
from acpp_xl.model.rules.law import Regulation
from acpp_xl.model.rules.presets import PRESETS
from acpp_xl.model.rules.provisions import CABIN, PILOTS, Crew
from acpp_xl.model.rules.regulations.common import HOUR, hours, omissions, sets
from acpp_xl.model.text import Text


# fmt: off
def _day_free(key: str, paragraph: str, crews: tuple[Crew, ...]) -> kind.LongRest:
    """Return the 24 hours free in any 7 days, which leave 144 from the end of one such rest."""
    return kind.LongRest(
        key=key, paragraph=paragraph, crews=crews, length=24 * HOUR, every=144 * HOUR,
        words=Text(
            "Each duty ends within {every} of a rest of {length}.",
            "Cada servicio termina máximo {every} después de un descanso de {length}.",
        ),
    )


_ATTENDANTS = (
    sets("faa-121.cabin_duty", "121.467(b)(1)", "max_duty_time", 14 * HOUR, CABIN),
    sets("faa-121.cabin_rest", "121.467(b)(2)", "min_rest", 10 * HOUR, CABIN),
    _day_free("faa-121.cabin_day_free", "121.467(b)(13)", CABIN),
)
_LARGER_CABIN_CREW = (
    "121.467(b)(4)-(9)", "longer duties with more flight attendants", "servicios más largos con más auxiliares"
)
_OTHER_FLYING = ("flying for others that is not on Activities", "vuelos para terceros que no estén en Actividades")
_NIGHT = kind.DutyKind(
    key="faa-117.night_duty", paragraph="117.3", crews=PILOTS, test="touches", first=2 * HOUR, last=6 * HOUR - 1,
    flying=True, name=Text("night duty", "servicio nocturno"),
    words=Text(
        "A night duty touches {first} to {last}, between its report and its last landing.",
        "Un servicio es nocturno si ocupa alguna parte de la franja de {first} a {last}, entre su presentación y su "
        "último aterrizaje.",
    ),
)
_PART_117 = (
    sets("faa-117.duty_table", "117.11, 117.13", "duty_table", PRESETS["faa-117"], PILOTS),
    kind.TableOnBaseClock(
        key="faa-117.base_clock", paragraph="117.13", crews=PILOTS,
        words=Text("Tables A and B are read on the base's clock.", "Las tablas A y B se leen con la hora de la base."),
    ),
    sets("faa-117.rest", "117.25(e)", "min_rest", 10 * HOUR, PILOTS),
    kind.RestAfterLongRide(
        key="faa-117.rest_after_ride", paragraph="117.25(g)", crews=PILOTS,
        words=Text(
            "After riding for longer than Table B allows, the rest is as long as that ride.",
            "Tras un viaje como tripadi más largo de lo que permite la tabla B, el descanso dura tanto como ese viaje.",
        ),
    ),
    # 30 hours within the 168 before a duty leave 138 from the rest's end.
    kind.LongRest(
        key="faa-117.long_rest", paragraph="117.25(b)", crews=PILOTS, length=30 * HOUR, every=138 * HOUR,
        to_report=True,
        words=Text(
            "A flight duty or a standby begins within {every} of a rest of {length}.",
            "Un servicio de vuelo o una reserva inicia máximo {every} después de un descanso de {length}.",
        ),
    ),
    _NIGHT,
    kind.MostInARow(
        key="faa-117.nights_in_a_row", paragraph="117.27", crews=PILOTS, kinds=(_NIGHT,), most=3,
        words=Text("At most {most} night {most:duty|duties} in a row.",
            "Máximo {most} {most:servicio nocturno seguido|servicios nocturnos seguidos}."),
    ),
    *hours("faa-117.", "117.23(c)", "flight_duty", (60, 168, "hours"), (190, 672, "hours"), crews=PILOTS),
    *hours("faa-117.", "117.23(b)", "flight", (100, 672, "hours"), (1000, 365, "days"), crews=PILOTS),
    kind.StandbyRule(
        key="faa-117.airport_standby", paragraph="117.21(b)", crews=PILOTS, place="airport", is_flight_duty=True,
        words=Text(
            "Airport standby is all flight duty, and counts {duty_share} as duty.",
            "Toda la reserva en aeropuerto es servicio de vuelo, y cuenta el {duty_share} como servicio.",
        ),
    ),
    kind.StandbyRule(
        key="faa-117.home_standby", paragraph="117.21(c)", crews=PILOTS, place="home", longest=14 * HOUR,
        with_flight=16 * HOUR, over_table=4 * HOUR,
        words=Text(
            "Short-call reserve lasts at most {longest} and counts {duty_share} as duty. With a flight duty it lasts "
            "at most Table B plus {over_table}, and at most {with_flight}.",
            "La reserva en casa dura como máximo {longest} y cuenta el {duty_share} como servicio. Con un servicio de "
            "vuelo dura como máximo la tabla B más {over_table}, y nunca más de {with_flight}.",
        ),
    ),
    kind.GroundThenFlight(
        key="faa-117.ground_then_flight", paragraph="117.3", crews=PILOTS,
        words=Text(
            "Ground duty followed by flying is one flight duty, from the first report.",
            "El servicio en tierra seguido de vuelo es un solo servicio de vuelo, desde la primera presentación.",
        ),
    ),
)
_PART_135 = (
    sets("faa-135.flight_time", "135.265(a)(5)", "max_flight_time", 8 * HOUR, PILOTS),
    sets("faa-135.rest", "135.265(b)(1)", "min_rest", 9 * HOUR, PILOTS),
    kind.RestByHoursFlown(
        key="faa-135.rest_in_24_hours", paragraph="135.265(b)", crews=PILOTS, window=24 * HOUR,
        rests=(9 * HOUR, 10 * HOUR, 11 * HOUR), flown=(8 * HOUR, 9 * HOUR),
        words=Text(
            "The {window} before each arrival hold an unbroken rest of {rests}, rising at {flown} flown in them.",
            "Las {window} previas a cada llegada incluyen un descanso continuo de {rests}, que sube al volar {flown} "
            "en ellas.",
        ),
    ),
    _day_free("faa-135.day_free", "135.265(d)", PILOTS),
    *hours("faa-135.", "135.265(a)", "flight", (34, 7, "days"), (120, 1, "month"), (1200, 1, "year"), crews=PILOTS),
)
# fmt: on

PART_117 = Regulation(
    "faa-117",
    Text("FAA Part 117", "FAA parte 117"),
    Text(
        "14 CFR 117 for unaugmented crews, and 121.467 for flight attendants. Table B is second-hand.",
        "14 CFR 117 para tripulaciones sin refuerzo, y 121.467 para auxiliares. La tabla B viene de una fuente "
        "secundaria.",
    ),
    (*_PART_117, *_ATTENDANTS),
    omissions(
        (
            "117.13(b)",
            "acclimation, also after a long rest away",
            "aclimatación, también tras un descanso largo fuera de base",
        ),
        ("117.15", "split duty", "servicio partido"),
        ("117.17, 117.19", "larger crews and extensions", "tripulaciones reforzadas y extensiones"),
        ("117.21(d), (e)", "long-call reserve", "reserva con aviso largo"),
        ("117.23(a)", *_OTHER_FLYING),
        ("117.25(d)", "rest after long trips across time zones", "descanso tras viajes largos entre husos horarios"),
        ("117.25(e), (f)", "the 8 hours of sleep within a rest", "las 8 horas de sueño del descanso"),
        _LARGER_CABIN_CREW,
    ),
)
PART_135 = Regulation(
    "faa-135",
    Text("FAA 135.265", "FAA 135.265"),
    Text(
        "14 CFR 135.265 for scheduled commuters with two pilots. Flight attendants follow 121.467.",
        "14 CFR 135.265 para vuelos regulares regionales con dos pilotos. Los auxiliares siguen 121.467.",
    ),
    (*_PART_135, *_ATTENDANTS),
    omissions(
        ("135.265(a)", *_OTHER_FLYING),
        ("135.265(a)(4)", "crews of one pilot", "tripulaciones de un solo piloto"),
        ("135.265(c)", "reduced rest", "descanso reducido"),
        ("135.267, 135.269", "unscheduled flying", "vuelos no regulares"),
        ("135.273", "this part's own rules for flight attendants", "las reglas propias de esta parte para auxiliares"),
        _LARGER_CABIN_CREW,
    ),
)
