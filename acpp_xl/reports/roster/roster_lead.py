"""What a roster's Summary leads with: whether it can be handed out, and what to do next."""

from __future__ import annotations

from collections.abc import Iterator

from acpp_xl.model.roster.result import Roster
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.pairing.summary_lead import Lead, bookings
from acpp_xl.reports.roster.verdicts import avoidable_count, broken_rule_count

_TITLE = Text("Roster summary, {period}", "Resumen del rol, {period}")
_FILLED = Text("Every seat is filled.", "Todos los puestos están cubiertos.")
_OPEN = Text("{count:,} {count:seat is|seats are} open.", "Hay {count:,} {count:puesto vacío|puestos vacíos}.")
_BROKEN = Text(
    "{count} {count:rule is|rules are} broken.", "Se {count:incumple|incumplen} {count} {count:regla|reglas}."
)
_HAPPENED = Text(
    "{count} {count:breach has|breaches have} happened.",
    "Ya {count:ocurrió|ocurrieron} {count} {count:incumplimiento|incumplimientos}.",
)
_MEND = Text(
    "Mend the red cells on Roster, and press Check roster. Problems lists each broken rule.",
    "Corrija las celdas rojas de la hoja Rol y presione Revisar rol. La hoja Problemas muestra cada regla incumplida.",
)
_FILL = Text(
    "Read on Open seats why each seat is open, and what would fill it.",
    "Lea en Puestos vacíos por qué quedó vacío cada puesto y cómo cubrirlo.",
)
_BRING_HOME = Text(
    "Arrange the way home of those who are left away from base. Problems names them.",
    "Organice el regreso de quienes quedan fuera de su base. La hoja Problemas dice quiénes son.",
)
_TELL = Text(
    "Tell the people on Changes, hand out Changed sheets, and press Publish.",
    "Avise a las personas de la hoja Cambios, entregue las Hojas cambiadas y presione Publicar.",
)
_AS_PUBLISHED = Text(
    "Nobody needs to be told anything: the work to come is as published.",
    "No hay que avisar a nadie: lo que viene sigue como se publicó.",
)
_PUBLISH = Text(
    "Look the month over on Roster. Then press Publish, and Export to hand it out.",
    "Revise el mes en la hoja Rol. Luego presione Publicar, y Exportar para entregarlo.",
)


def _steps(roster: Roster) -> Iterator[Text]:
    if avoidable_count(roster):
        yield _MEND
    if roster.open_seats:
        yield _FILL
    if roster.left_away:
        yield _BRING_HOME
    yield _PUBLISH if roster.changes is None else _TELL if roster.changes else _AS_PUBLISHED
    if roster.changes != ():
        yield from bookings(roster.plan)


def roster_lead(roster: Roster) -> Lead:
    """Say whether every seat is filled and any rule is broken, and what the planner should do now."""
    open_seats, broken = round(roster.figures.open_seats.value), avoidable_count(roster)
    happened = broken_rule_count(roster) - broken
    said = [_OPEN.format(count=open_seats) if open_seats else _FILLED]
    said += [text.format(count=count) for text, count in ((_BROKEN, broken), (_HAPPENED, happened)) if count]
    style = look.ALARM if open_seats or broken or happened else look.GOOD_NEWS
    return Lead(_TITLE.format(period=words.period_text(roster)), join(" ", said), style, list(_steps(roster)))
