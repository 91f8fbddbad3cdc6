"""What `check` prints of an input: how its columns were read, what it is sound for, and its manual plan."""

from __future__ import annotations

from acpp_xl.cli.terminal import regulation_lines
from acpp_xl.model.problems import Problem
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.studies import Check
from acpp_xl.model.text import Text
from acpp_xl.reading.sheets.columns_sheet import ROLE, SAMPLES, SOURCE, role_label

_SOUND = Text(
    "The input is sound for pairings: {legs} {legs:leg|legs}.",
    "Los datos sirven para armar particiones: {legs} {legs:trayecto|trayectos}.",
)
_ALSO_FOR_ROSTER = Text(
    "It is sound for a roster too: {count} {count:person|people}.",
    "También sirven para un rol: {count} {count:persona|personas}.",
)
_NOT_FOR_ROSTER = Text(
    "It is not sound for a roster. Faults that would stop one: {count}.",
    "No sirven para un rol. Errores que impiden generarlo: {count}.",
)
_NO_MANUAL_PLAN = Text("It has no manual plan to check.", "No hay plan manual que revisar.")
_SOUND_PLAN = Text(
    "{name}: the manual plan is legal and complete, with {crews} {crews:crew|crews} and {idle} idle "
    "{idle:minute|minutes}{cost}.",
    "{name}: el plan manual es legal y está completo, con {crews} {crews:tripulación|tripulaciones} y {idle} "
    "{idle:minuto ocioso|minutos ociosos}{cost}.",
)
_AT_A_COST = Text(", at a cost of {cost:,.2f}", ", a un costo de {cost:,.2f}")


def column_lines(schedule: Schedule) -> list[str]:
    """Return a line for each column that holds something. An SSIM file has no columns."""
    language = schedule.language
    rows = [
        (column.name, role_label(column, language) or "", column.samples)
        for column in schedule.source_columns
        if column.samples
    ]
    if not rows:
        return []
    rows.insert(0, (SOURCE.label.say(language), ROLE.label.say(language), SAMPLES.label.say(language)))
    names, roles = (min(40, max(len(row[index]) for row in rows)) for index in (0, 1))
    return [*(f"{name:{names}}  {role:{roles}}  {samples}" for name, role, samples in rows), ""]


def check_lines(check: Check) -> list[str]:
    """Say what the input is sound for, and judge its manual plan."""
    schedule, language = check.schedule, check.schedule.language
    lines = [Problem(_SOUND.format(legs=len(schedule.legs)))]
    if check.roster_faults:
        lines.append(Problem(_NOT_FOR_ROSTER.format(count=len(check.roster_faults))))
    elif schedule.roster.people:
        lines.append(Problem(_ALSO_FOR_ROSTER.format(count=len(schedule.roster.people))))
    for verdict in check.verdicts:
        totals = verdict.totals
        cost = _AT_A_COST.format(cost=totals.cost) if verdict.instance.rules.overnights else ""
        sound = _SOUND_PLAN.format(name=verdict.instance.name, crews=totals.crews, idle=totals.idle_minutes, cost=cost)
        lines += [Problem(sound)] if verdict.sound else verdict.problems(schedule)
    if not check.verdicts:
        lines.append(Problem(_NO_MANUAL_PLAN))
    return [line.say(language) for line in lines] + (regulation_lines(schedule) if check.verdicts else [])
