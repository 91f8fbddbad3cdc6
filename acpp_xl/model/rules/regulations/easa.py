"""EASA's Subpart FTL and CS FTL.1, for pilots and cabin crew alike."""

from __future__ import annotations

from acpp_xl.model.rules import provisions as kind
from acpp_xl.model.rules.law import Regulation
from acpp_xl.model.rules.presets import PRESETS
from acpp_xl.model.rules.regulations.common import HOUR, PART_OF_A_MONTH, hours, omissions, sets
from acpp_xl.model.text import Text

# fmt: off
_NIGHT = kind.DutyKind(
    key="easa.night_duty", paragraph="ORO.FTL.105(9)", test="touches", first=2 * HOUR, last=5 * HOUR - 1,
    name=Text("night duty", "servicio nocturno"),
    words=Text("A night duty touches {first} to {last}.",
        "Un servicio es nocturno si ocupa alguna parte de la franja de {first} a {last}."),
)
_EARLY = kind.DutyKind(
    key="easa.early_start", paragraph="ORO.FTL.105(8)", test="report", first=5 * HOUR, last=6 * HOUR - 1,
    name=Text("early start", "inicio temprano"),
    words=Text("An early start reports from {first} to {last}.",
        "Un inicio temprano es una presentación entre las {first} y las {last}."),
)
_LATE = kind.DutyKind(
    key="easa.late_finish", paragraph="ORO.FTL.105(8)", test="release", first=23 * HOUR, last=2 * HOUR - 1,
    name=Text("late finish", "final tardío"),
    words=Text("A late finish is released from {first} to {last}.",
        "Un final tardío es una liberación entre las {first} y las {last}."),
)
_PROVISIONS = (
    sets("easa.duty_table", "ORO.FTL.205(b)", "duty_table", PRESETS["easa"]),
    kind.SplitDuty(
        key="easa.split_duty", paragraph="CS FTL.1.220", on=False, least=3 * HOUR, duties=30, share=0.5,
        without_bed=6 * HOUR, night_first=2 * HOUR, night_last=6 * HOUR - 1,
        words=Text(
            "Split duty: a break on the ground of at least {least}, net of {duties}, raises the duty table's limit by "
            "{share} of it. Where crews cannot stay overnight, the time beyond {without_bed} and that from "
            "{night_first} to {night_last} earn nothing.",
            "Servicio partido: una pausa en tierra de al menos {least}, descontados {duties}, sube el límite de la "
            "tabla en el {share} de ella. Donde no se puede pernoctar, no cuenta lo que pase de {without_bed} ni lo "
            "que caiga de {night_first} a {night_last}.",
        ),
    ),
    sets("easa.rest_away", "ORO.FTL.235(b)", "min_rest", 10 * HOUR),
    sets("easa.rest_at_base", "ORO.FTL.235(a)", "min_rest_at_base", 12 * HOUR),
    sets("easa.rest_covers_duty", "ORO.FTL.235(a), (b)", "rest_covers_duty", True),
    kind.LongRest(
        key="easa.recovery_rest", paragraph="ORO.FTL.235(d)", length=36 * HOUR, nights=2, every=168 * HOUR,
        words=Text(
            "The recovery rest lasts {length} and holds {nights} local {nights:night|nights}. At most {every} lie "
            "between two.",
            "El descanso de recuperación dura {length} e incluye {nights} {nights:noche local|noches locales}. Entre "
            "dos pasan como máximo {every}.",
        ),
    ),
    kind.DaysOffBlocks(
        key="easa.two_days_off", paragraph="ORO.FTL.235(d)", blocks=(2, 2), leave_counts=True,
        words=Text(
            "Each month has blocks of {blocks} whole days off. They may be joined, and leave counts.",
            "Cada mes tiene bloques de {blocks} días libres completos. Pueden unirse, y las ausencias cuentan.",
        ),
    ),
    sets("easa.days_off", "2000/79/EC", "min_days_off", 7),
    _NIGHT, _EARLY, _LATE,
    kind.Variant(
        key="easa.late_type", paragraph="ORO.FTL.105(8)(b)", on=False,
        changes=((_EARLY.key, "last", 7 * HOUR - 1), (_LATE.key, "first", 0)),
        words=Text(
            "The state has chosen the late type of disruptive schedule: early starts run to 06:59, and late finishes "
            "from 00:00.",
            "El Estado eligió el tipo tardío de horario irregular: los inicios tempranos van hasta las 06:59, y los "
            "finales tardíos desde las 00:00.",
        ),
    ),
    kind.SectorsInARow(
        key="easa.night_sectors", paragraph="CS FTL.1.205(a)(1)", kinds=(_NIGHT,), most=4,
        words=Text(
            "Night duties in a row have at most {most} {most:sector|sectors} each.",
            "Los servicios nocturnos seguidos tienen como máximo {most} {most:sector|sectores} cada uno.",
        ),
    ),
    kind.RestBetween(
        key="easa.night_before_early", paragraph="CS FTL.1.235(a)(1)", kinds=(_NIGHT, _LATE), then=_EARLY, nights=1,
        words=Text(
            "At base, the rest between a night duty or late finish and an early start holds {nights} local "
            "{nights:night|nights}.",
            "En la base, el descanso entre un servicio nocturno o final tardío y un inicio temprano incluye {nights} "
            "{nights:noche local|noches locales}.",
        ),
    ),
    kind.LongerRestAfter(
        key="easa.longer_recovery", paragraph="CS FTL.1.235(a)(2)", kinds=(_NIGHT, _EARLY, _LATE), count=4,
        length=60 * HOUR,
        words=Text(
            "After {count} or more night duties, early starts or late finishes, the next recovery rest lasts {length}.",
            "Tras {count} o más servicios nocturnos, inicios tempranos o finales tardíos, el siguiente descanso de "
            "recuperación dura {length}.",
        ),
    ),
    *hours("easa.", "ORO.FTL.210(a)", "duty", (60, 7, "days"), (110, 14, "days"), (190, 28, "days")),
    *hours("easa.", "ORO.FTL.210(b)", "flight", (100, 28, "days"), (900, 1, "year"), (1000, 12, "month")),
    kind.StandbyRule(
        key="easa.airport_standby", paragraph="CS FTL.1.225(a)", place="airport", free=4 * HOUR, with_flight=16 * HOUR,
        words=Text(
            "Airport standby counts {duty_share} as duty. A flight duty called from it loses the standby beyond "
            "{free}, and both last at most {with_flight}.",
            "La reserva en aeropuerto cuenta el {duty_share} como servicio. Si se activa, la reserva que pase de "
            "{free} se descuenta del límite del servicio de vuelo, y los dos suman como máximo {with_flight}.",
        ),
    ),
    kind.StandbyRule(
        key="easa.home_standby", paragraph="CS FTL.1.225(b)", place="home", longest=16 * HOUR, duty_share=0.25,
        free=6 * HOUR, night_first=23 * HOUR, night_end=7 * HOUR,
        words=Text(
            "Home standby lasts at most {longest} and counts {duty_share} as duty. A flight duty called from it loses "
            "the standby beyond {free}. Of one that begins from {night_first} to {night_end}, that time is not lost.",
            "La reserva en casa dura como máximo {longest} y cuenta el {duty_share} como servicio. Si se activa, la "
            "reserva que pase de {free} se descuenta del límite del servicio de vuelo. Si inicia entre las "
            "{night_first} y las {night_end}, el tiempo de esa franja no se descuenta.",
        ),
    ),
    kind.GroundThenFlight(
        key="easa.ground_then_flight", paragraph="ORO.FTL.225(d)",
        words=Text(
            "Ground duty followed by flying is one duty, from the first report.",
            "El servicio en tierra seguido de vuelo es un solo servicio, desde la primera presentación.",
        ),
    ),
)
# fmt: on

EASA = Regulation(
    "easa",
    Text("EASA ORO.FTL", "EASA ORO.FTL"),
    Text(
        "Regulation (EU) 83/2014 and CS FTL.1, for acclimatised crews. The 7 days off a month are second-hand.",
        "Reglamento (UE) 83/2014 y CS FTL.1, para tripulaciones aclimatadas. Los 7 días libres al mes vienen de una "
        "fuente secundaria.",
    ),
    _PROVISIONS,
    omissions(
        ("ORO.FTL.205(b)(2), (3)", "unknown acclimatisation", "aclimatación desconocida"),
        ("ORO.FTL.205(d)-(f)", "extensions and in-flight rest", "extensiones y descanso en vuelo"),
        ("ORO.FTL.205(g)", "delayed reporting", "presentación retrasada"),
        ("ORO.FTL.230", "reserve with long notice", "reserva con aviso largo"),
        (
            "ORO.FTL.235(b)",
            "the 8 hours of sleep within a rest away",
            "las 8 horas de sueño del descanso fuera de base",
        ),
        ("ORO.FTL.235(d)", *PART_OF_A_MONTH),
        ("CS FTL.1.200(b)", "rest after a change of base", "descanso tras un cambio de base"),
        ("CS FTL.1.205(a)(2)", "fatigue on night duties over 10 hours", "fatiga en noches de más de 10 horas"),
        ("CS FTL.1.225(b)(2)", "18 hours awake after home standby", "18 horas de vigilia tras la reserva en casa"),
        ("CS FTL.1.235(b)", "rest for time zones", "descanso por husos horarios"),
        ("CS FTL.1.235(c)", "reduced rest", "descanso reducido"),
        ("2000/79/EC", "a year's days off and working time", "días libres y tiempo de trabajo del año"),
    ),
)
