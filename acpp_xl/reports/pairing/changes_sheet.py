"""The Changes sheet: what changed in the schedule, what to tell each crew, and what stability cost."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from acpp_xl.model import input_columns as given
from acpp_xl.model.clock import Calendar, weekdays_label
from acpp_xl.model.cost import Totals
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.repair.changes import FreshPlan
from acpp_xl.model.repair.stored_plan import StoredLeg, StoredPairing
from acpp_xl.model.repair.storing import stored_leg
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import WIDEST_TEXT, Page, ResultSheet
from acpp_xl.reports.layout.sheet import SheetLayout, Style, Value
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit
from acpp_xl.reports.pairing import repair_wording
from acpp_xl.reports.pairing.briefing import Briefing, times_of
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.pairing.crew_changes import CrewChange, crew_changes, edits_of, fresh_totals, total_changed
from acpp_xl.reports.pairing.crew_sheets import CHANGED_SHEETS, crew_heading
from acpp_xl.reports.pairing.figures import figure_column
from acpp_xl.reports.pairing.summary_lead import is_in_doubt

CHANGES_SHEET = ResultSheet("changes", Text("Changes", "Cambios"), CHANGED_SHEETS.when_absent)

_URGENT = Text("Needs your attention", "Requiere su atención")
_UNCOVERED = Text(
    "Uncovered legs: {count}. Problems gives the reason for each.",
    "Trayectos sin cubrir: {count}. La hoja Problemas da el motivo de cada uno.",
)
_SCHEDULE = Text("What changed in the schedule", "Qué cambió en el itinerario")
_SAME_SCHEDULE = Text("No leg has changed.", "Ningún trayecto cambió.")
_CREWS = Text("What to tell each crew", "Qué decirle a cada tripulación")
_KEY = Text(
    "(−) is a leg that the crew loses, (+) one that it gains, and (*) one with new times. DH is a deadhead.",
    "(−) es un trayecto que pierde, (+) uno que gana y (*) uno con otro horario. DH es un tripadi.",
)
_STABILITY = Text("What stability cost", "Cuánto cuesta conservar el plan")
_STABILITY_NOTE = Text(
    "A fresh plan pays no regard to the old one, beyond what is frozen. Best found is one that is not proven optimal. "
    "Totals count all days and fleets.",
    'Un plan nuevo no tiene en cuenta el anterior, salvo lo congelado. "Mejor encontrado" es un plan que no se '
    "demostró óptimo. Los totales cuentan todos los días y flotas.",
)
_NO_FRESH = Text(
    "Time ran out before every instance had a fresh plan to compare with.",
    "El tiempo se agotó antes de tener un plan nuevo con el que comparar cada instancia.",
)
_FROZEN = Text(
    "Legs that depart before {moment} keep their crews.",
    "Los trayectos que salen antes de {moment} conservan su tripulación.",
)
_BEFORE, _NOW = Text("Before", "Antes"), Text("Now", "Ahora")
_EDITS = {
    "added": Text("Added", "Agregado"),
    "cancelled": Text("Cancelled", "Cancelado"),
    "retimed": Text("Retimed", "Otro horario"),
    "other_fleet": Text("Other fleet", "Otra flota"),
    "rerouted": Text("Diverted or renumbered", "Desviado o renumerado"),
}
_REPAIR = Text("Repair", "Reparación")
_FRESH = {True: Text("Fresh optimum", "Óptimo nuevo"), False: Text("Best found", "Mejor encontrado")}
_DIFFERENCE = Text("Difference", "Diferencia")
_MEASURES = ("uncovered", "crews", "deadheads", "idle_minutes", "cost")

_SIDE = 4  # columns for each of before and now
_LEG = Style(number_format=Unit.DATE.number_format, align="left").over(look.BODY)
# The marks beside the colours are for printing in black and white.
_LOST = "−", Style(colour=look.RED, fill="FBE9E7")
_GAINED = "+", Style(colour=look.GREEN, fill="E3F3E7", bold=True)
_MOVED = "*", Style(colour=look.AMBER, fill=look.PALE_AMBER, bold=True)
_Mark = tuple[str, Style]


def _schedule_changes_table(plan: Plan) -> ResultTable:
    """Return a row for each edited leg. In a weekly schedule, one row serves all weekdays that were edited alike."""
    calendar, language = plan.schedule.calendar, plan.schedule.language
    days_of: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for change in plan.schedule_changes or ():
        before, after = change.before, change.after and stored_leg(change.after)
        if (leg := after or before) and (edits := edits_of(change, plan)):
            cells = (
                join(", ", (_EDITS[edit] for edit in edits)).say(language),
                leg.flight,
                f"{leg.origin}-{leg.destination}",
                before and times_of(before),
                after and times_of(after),
                before.fleet if before and "other_fleet" in edits else None,
                leg.fleet,
            )
            days_of[None if calendar is Calendar.WEEKLY else leg.day, *cells].append(leg.day)
    rows = []
    for (_, edit, *others), days in days_of.items():
        weekdays = weekdays_label({day % 7 + 1 for day in days}).say(language)
        when = words.day_name(days[0], calendar, language) if calendar is Calendar.DATED else weekdays
        rows.append([edit, when, *others])
    columns = [
        ResultColumn("change", words.CHANGE),
        ResultColumn("day", words.DAY, Unit.DATE, wanted=calendar is not Calendar.TYPICAL_DAY),
        ResultColumn("flight", given.FLIGHT.label),
        ResultColumn("route", words.ROUTE),
        ResultColumn("before", _BEFORE),
        ResultColumn("now", _NOW),
        ResultColumn("fleet_before", Text("Fleet before", "Flota anterior"), wanted=any(row[-2] for row in rows)),
        ResultColumn("fleet", given.FLEET.label, wanted=any(row[-1] for row in rows)),
    ]
    return ResultTable(columns, rows, language)


def _figures(totals: Totals, changed: int) -> list[Any]:
    return [changed, *(getattr(totals, measure) for measure in _MEASURES)]


def _differs_from_fresh(part: InstancePlan, fresh: FreshPlan | None) -> bool:
    return part.status != "no_plan" and (fresh is None or bool(fresh.changed) or fresh.totals != part.totals)


def _stability_table(plan: Plan) -> tuple[ResultTable, int]:
    """Compare the repair with a fresh plan where they differ. Return the table, and how many last rows are totals."""
    language, contents, whole = plan.schedule.language, Contents.of(plan), fresh_totals(plan)
    rows: list[list[Any]] = []
    for part in plan.instances if len(plan.instances) > 1 or whole is None else ():
        if part.repair and _differs_from_fresh(part, fresh := part.repair.fresh):
            rows.append([part.instance.title, _REPAIR.say(language), *_figures(part.totals, part.repair.changed)])
            if fresh:
                rows.append([None, _FRESH[fresh.optimal].say(language), *_figures(fresh.totals, fresh.changed)])
    totals = []
    if whole:
        ours, theirs = _figures(plan.totals, total_changed(plan)), _figures(whole.totals, whole.changed)
        totals = [
            [words.TOTAL.say(language), _REPAIR.say(language), *ours],
            [None, _FRESH[whole.optimal].say(language), *theirs],
            [None, _DIFFERENCE.say(language), *(one - other for one, other in zip(ours, theirs, strict=True))],
        ]
    shown = {"deadheads": contents.deadheads, "cost": bool(contents.costed)}
    columns = [
        ResultColumn("instance", words.DAY_AND_FLEET),
        ResultColumn("plan", Text("Plan", "Plan")),
        ResultColumn("changed", Text("Changed", "Cambiadas"), Unit.COUNT),
        *(figure_column(measure, wanted=shown.get(measure, True)) for measure in _MEASURES),
    ]
    return ResultTable(columns, rows + totals, language), len(totals)


def _day(leg: StoredLeg, pairing: StoredPairing, change: CrewChange, plan: Plan) -> Value:
    calendar, instance = plan.schedule.calendar, change.part.instance if change.part else None
    if instance and instance.repeats > 1:
        return instance.day_label
    if calendar is not Calendar.TYPICAL_DAY:
        return words.day_name(leg.day, calendar, plan.schedule.language)
    several_days = instance.rules.overnights if instance else len(pairing.duties) > 1
    return words.day_name(leg.day - pairing.first_day, calendar, plan.schedule.language) if several_days else None


def _leg_cells(
    pairing: StoredPairing | None, marks: dict[StoredLeg, _Mark], change: CrewChange, plan: Plan
) -> Iterator[tuple[list[Value], Style | None]]:
    """Yield the cells and style of each leg of a crew's old or new pairing. A duty's first leg shows its day."""
    if pairing is None:
        return
    for duty in pairing.duties:
        for at, leg in enumerate(duty.legs):
            day = _day(leg, pairing, change, plan) if at == 0 or leg.day != duty.legs[at - 1].day else None
            sign, style = marks.get(leg, ("", None))
            flight = " ".join(filter(None, [leg.flight, "DH" if leg.deadhead else "", sign and f"({sign})"]))
            yield [day, flight, f"{leg.origin}-{leg.destination}", times_of(leg)], style


def _add_crew(page: Page, change: CrewChange, briefing: Briefing, plan: Plan) -> None:
    sheet, after, legs = page.sheet, change.stored_after, briefing.differences(change)
    base = next(pairing.base for pairing in (after, change.before) if pairing)
    details = repair_wording.where(change, plan), page.say(change.effect.value)
    sheet.add(crew_heading(change.label, base, details, page.language), style=look.BLOCK_TITLE, span=2 * _SIDE)
    page.note(briefing.message(change), style=Style(colour=look.BLACK))
    labels = [page.say(label) for label in (given.FLIGHT.label, words.ROUTE, Text("Times", "Horario"))]
    sheet.add(page.say(_BEFORE), *labels, page.say(_NOW), *labels, style=look.BLOCK_HEADER)
    old_side = _leg_cells(change.before, dict.fromkeys(legs.lost, _LOST), change, plan)
    new_side = _leg_cells(after, dict.fromkeys(legs.gained, _GAINED) | dict.fromkeys(legs.moved, _MOVED), change, plan)
    blank: tuple[list[Value], Style | None] = [None] * _SIDE, None
    for (old, old_style), (new, new_style) in zip_longest(old_side, new_side, fillvalue=blank):
        row = sheet.add(*old, *new, style=_LEG)
        for left, style in ((2, old_style), (_SIDE + 2, new_style)):
            if style:
                sheet.paint(row, left, left + _SIDE - 2, style)
        for column, cell in enumerate([*old, *new], start=1):
            page.widen(column, min(look.text_width(str(cell or "")) * look.BOLD_WIDENING, WIDEST_TEXT) + 2)


def _add_crews(page: Page, plan: Plan) -> None:
    changes, briefing = crew_changes(plan), Briefing(plan)
    page.heading(_CREWS)
    page.note(_KEY if changes else repair_wording.NOBODY_AFFECTED)
    for number, change in enumerate(changes):
        page.sheet.heights[page.sheet.add()] = 8
        if number:
            page.block_starts.append(len(page.sheet.rows) + 1)
        _add_crew(page, change, briefing, plan)


def _add_urgent(page: Page, plan: Plan) -> None:
    """List the stranded crews, the frozen parts that break a rule, and the number of uncovered legs."""
    urgent = [problem.text for part in plan.instances for problem in part.warnings(plan.schedule)]
    urgent += [problem.text for problem in plan.urgent]
    if plan.totals.uncovered and plan.status != "no_plan":
        urgent.append(_UNCOVERED.format(count=plan.totals.uncovered))
    if urgent:
        page.heading(_URGENT)
        page.note(*urgent, style=look.FAULT)


def changes_sheet(plan: Plan) -> SheetLayout:
    """Lay out a repair's changes, so that no page break cuts a crew's block."""
    page = Page(CHANGES_SHEET, plan.schedule.language, span=100)
    page.title(CHANGES_SHEET.name)
    if plan.status != "no_plan":
        page.note(repair_wording.headline(plan), style=look.LEAD)
    doubt = look.ALARM if plan.status == "no_plan" else look.CAUTION
    page.note(repair_wording.VERDICTS[plan.status], style=doubt if is_in_doubt(plan) else look.NOTE)
    page.note(*filter(None, [repair_wording.price_of_stability(plan)]))
    moments = sorted({moment for part in plan.instances if (moment := part.instance.rules.frozen_until)})
    page.note(*(_FROZEN.format(moment=f"{moment:%Y-%m-%d %H:%M}") for moment in moments))
    page.notice(plan.schedule, local_times=Contents.of(plan).local_times)
    _add_urgent(page, plan)

    page.heading(_SCHEDULE)
    if (edits := _schedule_changes_table(plan)).rows:
        page.table(edits, span=2 * _SIDE)
    else:
        page.note(_SAME_SCHEDULE)
    _add_crews(page, plan)

    page.heading(_STABILITY)
    table, totals = _stability_table(plan)
    if table.rows:
        page.table(table, totals=totals, span=2 * _SIDE)
    page.note(_STABILITY_NOTE if totals else _NO_FRESH)
    for column in range(1, 2 * _SIDE + 1):
        page.widen(column, 14 if column in (_SIDE, _SIDE + 2) else 11)
    return page.finish()
