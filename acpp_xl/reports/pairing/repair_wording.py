"""Sentences on a repair as a whole, for the Changes sheet, Summary and the terminal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from acpp_xl.model.clock import Calendar
from acpp_xl.model.plan import FROZEN_IGNORED, Plan
from acpp_xl.model.repair.stored_plan import StoredPairing
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.pairing.crew_changes import (
    CrewChange,
    Effect,
    crew_changes,
    fresh_totals,
    is_repair,
    total_changed,
    total_kept,
)

PROVEN_REPAIR = Text(
    "Proven the best repair of the old plan under these rules.",
    "Demostrado: es la mejor reparación del plan anterior con estas reglas.",
)
_UNPROVEN = Text(
    "Legal, but not proven the best repair. Summary has the bounds.",
    "Legal, pero sin demostrar que sea la mejor reparación. Las cotas están en la hoja Resumen.",
)
_NO_PLAN = Text(
    "Some instances have no plan, and their crews are not listed. Raise the time limit, and repair again.",
    "Hay instancias sin plan, y sus tripulaciones no aparecen. Aumente el límite de tiempo y repare de nuevo.",
)
VERDICTS = {"optimal": PROVEN_REPAIR, "feasible": _UNPROVEN, "no_plan": _NO_PLAN}
NOBODY_AFFECTED = Text("No crew is affected.", "Ninguna tripulación se ve afectada.")

_CHANGED = Text("Changed pairings: {changed} of {total}.", "Particiones cambiadas: {changed} de {total}.")
_ALSO = {
    Effect.RETIMED: Text("Kept with new times: {count}.", "Conservadas con otro horario: {count}."),
    Effect.NEW: Text("New pairings: {count}.", "Particiones nuevas: {count}."),
}
_HAPPENED_ONCE = Text("A breach has happened. {fault}", "Ocurrió un incumplimiento. {fault}")
_BY_CREW = Text("Crew {crew}: {fault}.", "Tripulación {crew}: {fault}.")
_HAPPENED = Text(
    "Breaches that have happened: {count}. The latest: {fault}",
    "Incumplimientos ocurridos: {count}. El último: {fault}",
)
_SEE_CHANGES = Text("Changes has what to tell each crew.", "La hoja Cambios indica qué decirle a cada tripulación.")
_STRANDED = Text("Stranded crews: {count}.", "Tripulaciones varadas: {count}.")
_RANKING = Text(
    "Without overnights, a repair would rather change more pairings than use more crews than the old plan.",
    "Sin pernoctas, una reparación prefiere cambiar más particiones antes que usar más tripulaciones que el plan "
    "anterior.",
)
_FRESH_OPTIMUM = Text("A fresh optimum", "Un óptimo nuevo")
_BEST_FOUND = Text("The best fresh plan found", "El mejor plan nuevo encontrado")
_PRICE = Text(
    "{fresh} would change {changed}. Against it, this repair has: {differences}.",
    "{fresh} cambiaría {changed}. Frente a él, esta reparación tiene: {differences}.",
)
_FREE = Text("{fresh} would change {changed}, and save nothing.", "{fresh} cambiaría {changed}, sin ahorrar nada.")
_DIFFERENCES = {
    "uncovered": Text("uncovered legs {by:+,}", "trayectos sin cubrir {by:+,}"),
    "crews": Text("crews {by:+,}", "tripulaciones {by:+,}"),
    "deadheads": Text("deadheads {by:+,}", "tripadis {by:+,}"),
    "tight_minutes": Text("tight minutes {by:+,}", "minutos de holgura faltante {by:+,}"),
    "idle_minutes": Text("idle minutes {by:+,}", "minutos ociosos {by:+,}"),
    "cost": Text("cost {by:+,.2f}", "costo {by:+,.2f}"),
}


def happened(faults: Sequence[Text]) -> list[Text]:
    """Count the rules that the record breaks and quote the latest one's sentence, or say nothing if there is none."""
    if len(faults) > 1:
        return [_HAPPENED.format(count=len(faults), fault=faults[-1])]
    return [_HAPPENED_ONCE.format(fault=fault) for fault in faults]


def headline(plan: Plan) -> Text:
    """Say how many pairings are changed, retimed and new, and whether the record breaks a rule."""
    if plan.status == "no_plan":
        return _NO_PLAN
    counts = Counter[Effect]()
    for change in crew_changes(plan):
        counts[change.effect] += change.repeats
    changed = total_changed(plan)
    others = (text.format(count=counts[effect]) for effect, text in _ALSO.items() if counts[effect])
    past = happened(
        [
            _BY_CREW.format(crew=violation.crew, fault=violation.text)
            for part in plan.instances
            for violation in part.happened
        ]
    )
    return join(" ", [_CHANGED.format(changed=changed, total=changed + total_kept(plan)), *others, *past])


def price_of_stability(plan: Plan) -> Text | None:
    """Say what a fresh plan would save and change, or return None if time ran out before there was one."""
    if (fresh := fresh_totals(plan)) is None:
        return None
    excess = {key: round(getattr(plan.totals, key) - getattr(fresh.totals, key), 2) for key in _DIFFERENCES}
    differences = [_DIFFERENCES[key].format(by=by) for key, by in excess.items() if by]
    name = _FRESH_OPTIMUM if fresh.optimal else _BEST_FOUND
    sentence = _PRICE if differences else _FREE
    return sentence.format(fresh=name, changed=fresh.changed, differences=join(", ", differences))


def summary_notes(plan: Plan) -> list[Text]:
    """Return Summary's notes on a repair, or on a frozen time that only a repair would have heeded."""
    if not is_repair(plan):
        return [FROZEN_IGNORED] if plan.ignores_frozen_time else []
    stranded = sum(len(part.stranded) for part in plan.instances)
    sentences = [headline(plan), _STRANDED.format(count=stranded)] if stranded else [headline(plan)]
    notes = [join(" ", [*sentences, _SEE_CHANGES])]
    if not all(part.instance.rules.overnights for part in plan.instances):
        notes.append(_RANKING)
    return notes


def stored_place(old: StoredPairing, plan: Plan) -> str:
    """Name the first day and the fleet of a pairing that is no longer flown."""
    calendar = plan.schedule.calendar
    day = "" if calendar is Calendar.TYPICAL_DAY else words.day_name(old.first_day, calendar, plan.schedule.language)
    return " · ".join(filter(None, [str(day), old.fleet]))


def where(change: CrewChange, plan: Plan) -> str:
    """Name the crew's day and fleet."""
    if change.part and change.after:
        return words.pairing_place(change.after, change.part.instance)
    if change.part and not change.part.instance.rules.overnights:
        return change.part.instance.title
    return stored_place(change.before, plan) if change.before else ""
