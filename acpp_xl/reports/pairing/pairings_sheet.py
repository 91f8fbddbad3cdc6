"""The Pairings table and sheet: a row for each leg of each crew."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from typing import Any

from acpp_xl.model.checker import Usage, usages
from acpp_xl.model.clock import Calendar
from acpp_xl.model.pairings import Duty, Rest
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.rules import RULES, Rules
from acpp_xl.model.text import Text
from acpp_xl.reading.tables import columns as given
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page
from acpp_xl.reports.layout.sheet import SheetLayout, Style
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit, own_columns

_TITLE = Text("Pairings", "Particiones")
_GUIDE = Text(
    "A row for each leg. A shaded row starts a duty; the duty's own figures are repeated in grey on its other legs.",
    "Una fila por trayecto. Una fila sombreada inicia un servicio; sus cifras se repiten en gris en las demás.",
)
_FIRST_LEG = Style(fill=look.PALE_BLUE)
_REPEATED = Style(colour="8A949F")
_DUTY_TIME = Text("Duty time", "Tiempo de servicio")
_LIMIT_NAMES = {
    "max_landings": given.LANDINGS.label,
    "max_flight_time": given.FLIGHT_TIME.label,
    "max_duty_time": _DUTY_TIME,
    "duty_table": RULES["duty_table"].label,
    "max_aircraft_changes": Text("Aircraft changes", "Cambios de avión"),
}
_TABLE_FLIGHT_TIME = Text("Duty table, flight", "Tabla, vuelo")


def _columns(plan: Plan) -> list[ResultColumn]:
    schedule = plan.schedule
    rules = [part.instance.rules for part in plan.instances]
    overnights = any(rule.overnights for rule in rules)
    tabled = any(rule.duty_table for rule in rules)
    changes = any(rule.max_aircraft_changes is not None or rule.aircraft_change_time for rule in rules)
    after_midnight = schedule.calendar is Calendar.DATED and any(leg.day != leg.calendar_day for leg in schedule.legs)
    locks = any(pairing.locked for part in plan.instances for pairing in part.pairings)
    return [
        ResultColumn("instance", words.INSTANCE),
        ResultColumn("day", words.DAY, Unit.DATE, wanted=overnights or schedule.calendar is not Calendar.TYPICAL_DAY),
        ResultColumn("fleet", given.FLEET.label, wanted=len(schedule.fleets) > 1),
        ResultColumn("crew", words.CREW),
        ResultColumn("base", words.BASE),
        ResultColumn("duty", Text("Duty", "Servicio"), Unit.COUNT, wanted=overnights),
        ResultColumn("leg", Text("Leg", "N.º"), Unit.COUNT),
        ResultColumn("flight", given.FLIGHT.label),
        ResultColumn("deadhead", words.DEADHEAD, Unit.YES_NO, wanted=any(rule.deadheads for rule in rules)),
        ResultColumn("date", given.DATE.label, Unit.DATE, wanted=after_midnight),
        ResultColumn("from", given.ORIGIN.label),
        ResultColumn("to", given.DESTINATION.label),
        ResultColumn("dep", given.DEP.label, Unit.CLOCK),
        ResultColumn("arr", given.ARR.label, Unit.CLOCK),
        ResultColumn("sit_minutes", words.SIT, Unit.DURATION),
        ResultColumn("idle_minutes", Text("Idle (min)", "Ocioso (min)"), Unit.COUNT),
        ResultColumn("tail", given.TAIL.label, wanted=any(entry.tail for entry in schedule.entries)),
        ResultColumn("report", words.REPORT, Unit.CLOCK),
        ResultColumn("release", words.RELEASE, Unit.CLOCK),
        ResultColumn("duty_landings", given.LANDINGS.label, Unit.COUNT),
        ResultColumn("max_landings", Text("Max landings", "Máx. aterrizajes"), Unit.COUNT),
        ResultColumn("duty_flight_minutes", given.FLIGHT_TIME.label, Unit.DURATION),
        ResultColumn("max_flight_minutes", Text("Max flight time", "Máx. de vuelo"), Unit.DURATION),
        ResultColumn("duty_minutes", _DUTY_TIME, Unit.DURATION),
        ResultColumn("max_duty_minutes", Text("Max duty time", "Máx. de servicio"), Unit.DURATION),
        ResultColumn(
            "flight_duty_minutes", Text("To last landing", "Hasta el último aterrizaje"), Unit.DURATION, None, tabled
        ),
        ResultColumn(
            "duty_table_minutes", Text("Duty table limit", "Límite de la tabla"), Unit.DURATION, wanted=tabled
        ),
        ResultColumn("aircraft_changes", _LIMIT_NAMES["max_aircraft_changes"], Unit.COUNT, wanted=changes),
        ResultColumn("max_aircraft_changes", Text("Max changes", "Máx. de cambios"), Unit.COUNT, wanted=changes),
        ResultColumn("binding_limit", Text("Binding limit", "Límite más ajustado")),
        ResultColumn("rest_minutes", Text("Rest after", "Descanso posterior"), Unit.DURATION, wanted=overnights),
        ResultColumn("layover", Text("Layover", "Pernocta"), wanted=overnights),
        ResultColumn("locked", words.LOCKED, Unit.YES_NO, wanted=locks),
        ResultColumn("row", words.SOURCE_ROW, Unit.COUNT),
    ]


def limits_of(taken: list[Usage]) -> dict[str, int]:
    """The lowest limit on each measure."""
    limits: dict[str, int] = {}
    for usage in taken:
        if usage.limit is not None:
            limits[usage.measure] = min(usage.limit, limits.get(usage.measure, usage.limit))
    return limits


def _binding(taken: list[Usage]) -> Text:
    """The limit of which the duty takes the largest share."""
    tightest = max(taken, key=lambda usage: usage.used / usage.limit if usage.limit else usage.used)
    if (tightest.rule, tightest.measure) == ("duty_table", "flight_time"):
        return _TABLE_FLIGHT_TIME
    return _LIMIT_NAMES[tightest.rule]


def _duty_figures(duty: Duty, rest: Rest | None, rules: Rules) -> list[Any]:
    taken = usages(duty, rules)
    limits = limits_of(taken)
    return [
        *(duty.local_report, duty.local_release),
        *(duty.landings, limits["landings"]),
        *(duty.flight_minutes, limits["flight_time"]),
        *(duty.duty_minutes, limits["duty_time"]),
        *(duty.flight_duty_minutes, limits.get("flight_duty_time")),
        *(duty.aircraft_changes, limits.get("aircraft_changes")),
        _binding(taken).say(rules.language),
        *((rest.minutes, rest.airport) if rest else (None, None)),
    ]


def _rows(part: InstancePlan, own: int) -> Iterator[list[Any]]:
    instance = part.instance
    name, dated = instance.name, instance.calendar is Calendar.DATED
    for pairing in part.pairings:
        rests = [*pairing.rests(instance.rules), None]
        for number, (duty, rest) in enumerate(zip(pairing.duties, rests, strict=True), start=1):
            figures = _duty_figures(duty, rest, instance.rules)
            sits = [after.departure - before.arrival for before, after in duty.connections]
            for place, (step, sit) in enumerate(zip(duty.steps, [*sits, None], strict=True), start=1):
                leg, entry = step.leg, step.leg.entry
                yield [
                    *(name, words.operating_day(leg.day, pairing.days[0], instance), entry.fleet),
                    *(pairing.id, pairing.base, number, place, entry.flight, step.deadhead),
                    dt.date.fromordinal(leg.calendar_day) if dated else None,
                    *(entry.origin, entry.destination, leg.local_departure, leg.local_arrival),
                    *(sit, None if sit is None else sit - leg.ground_minutes, entry.tail),
                    *(*figures, pairing.locked, entry.row),
                    *(*entry.extras, *[None] * (own - len(entry.extras))),
                ]


def pairings_table(plan: Plan) -> ResultTable:
    schedule, columns = plan.schedule, _columns(plan)
    own = own_columns(schedule.extra_headers, columns, schedule.language)
    return ResultTable(
        [*columns, *own], [row for part in plan.instances for row in _rows(part, len(own))], schedule.language
    )


def has_local_times(plan: Plan) -> bool:
    return any(part.instance.rules.times == "local" for part in plan.instances)


def pairings_sheet(plan: Plan) -> SheetLayout:
    page = Page("pairings", plan.schedule.language, span=150)
    page.title(_TITLE)
    page.note(_GUIDE, *[words.LOCAL_TIMES] * has_local_times(plan))
    page.notice(plan.schedule)
    table = pairings_table(plan)
    area = page.listing(table)
    sheet = page.finish()
    sheet.landscape = True
    at = {column.key: n for n, column in enumerate((c for c in table.columns if c.wanted), start=1)}
    sheet.frozen = (area.top, at["crew"])
    for row, cells in enumerate(sheet.rows[area.top :], start=area.top + 1):
        if cells[at["leg"] - 1] == 1:
            sheet.paint(row, 1, area.right, _FIRST_LEG)
        else:
            sheet.paint(row, at["report"], at["row"] - 1, _REPEATED)
        if "deadhead" in at and cells[at["deadhead"] - 1] == page.say(words.YES):
            sheet.paint(row, at["flight"], at["arr"], look.DEADHEAD)
    return sheet
