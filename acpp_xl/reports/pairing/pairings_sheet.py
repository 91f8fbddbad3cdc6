"""The Pairings table and sheet: a row for each leg of each crew."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from operator import itemgetter

from acpp_xl.model import input_columns as given
from acpp_xl.model.clock import Calendar
from acpp_xl.model.cost import CREDIT, TIGHT_TIME, TIME_AWAY
from acpp_xl.model.duty_limits import Usage, usages
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Entry
from acpp_xl.model.pairings import Duty, Pairing, Rest, Step, tight_minutes
from acpp_xl.model.plan import Plan
from acpp_xl.model.rules.pairing_rules import RULES, Rules
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import YES, Text
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.sheet import SheetLayout, Style
from acpp_xl.reports.layout.table import Record, ResultColumn, ResultTable, Unit, own_columns
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.pairing.crews_away import OPEN_ENDS, open_end_key
from acpp_xl.reports.pairing.figures import pairing_figures
from acpp_xl.reports.pairing.tickets import RIDE_KINDS, ride_kind

PAIRINGS_SHEET = ResultSheet("pairings", Text("Pairings", "Particiones"), look_up=True)

_GUIDE = Text(
    "A row for each leg. A shaded row starts a duty; the duty's own figures are repeated in grey on its other legs.",
    "Una fila por trayecto. Una fila sombreada inicia un servicio; sus cifras se repiten en gris en las demás.",
)
_FIRST_LEG = Style(fill=look.PALE_BLUE)
_REPEATED = Style(colour="8A949F")
_LIMIT_NAMES = {
    "max_landings": given.LANDINGS.label,
    "max_flight_time": given.FLIGHT_TIME.label,
    "max_duty_time": words.DUTY_TIME,
    "duty_table": RULES["duty_table"].label,
    "max_aircraft_changes": Text("Aircraft changes", "Cambios de avión"),
}
_DEADHEAD = Text("Deadhead", "Traslado")  # programs and formulas find the column by its released header
_TO_LAST_LANDING = Text("To last landing", "Hasta el último aterrizaje")
_TABLE_LIMIT = Text("Duty table limit", "Límite de la tabla")
_TABLE_FLIGHT_TIME = Text("Duty table, flight", "Tabla, vuelo")
_OPTIONAL = (
    ResultColumn(TIGHT_TIME.key, TIGHT_TIME.label, Unit.COUNT),
    ResultColumn(CREDIT.key, Text("Pairing's credit", "Crédito de la partición"), Unit.DURATION),
    ResultColumn(TIME_AWAY.key, TIME_AWAY.label, Unit.DURATION),
)


def _columns(schedule: Schedule, contents: Contents) -> list[ResultColumn]:
    layovers, duty_table, changes = contents.layovers, contents.duty_table, contents.aircraft_changes
    return [
        ResultColumn("instance", words.INSTANCE),
        ResultColumn("day", words.DAY, Unit.DATE, wanted=contents.days),
        ResultColumn("fleet", given.FLEET.label, wanted=len(schedule.fleets) > 1),
        ResultColumn("crew", words.CREW),
        ResultColumn("base", words.BASE),
        ResultColumn("duty", Text("Duty", "Servicio"), Unit.COUNT, wanted=layovers),
        ResultColumn("leg", Text("Leg", "N.º"), Unit.COUNT),
        ResultColumn("flight", given.FLIGHT.label),
        ResultColumn("deadhead", _DEADHEAD, Unit.YES_NO, wanted=contents.deadheads),
        ResultColumn("date", given.DATE.label, Unit.DATE, wanted=contents.calendar_dates),
        ResultColumn("from", given.ORIGIN.label),
        ResultColumn("to", given.DESTINATION.label),
        ResultColumn("dep", given.DEP.label, Unit.CLOCK),
        ResultColumn("arr", given.ARR.label, Unit.CLOCK),
        ResultColumn("sit_minutes", words.SIT, Unit.DURATION),
        ResultColumn("idle_minutes", Text("Idle (min)", "Ocioso (min)"), Unit.COUNT),
        ResultColumn("tail", given.TAIL.label, wanted=contents.tails),
        ResultColumn("report", words.REPORT, Unit.CLOCK),
        ResultColumn("release", words.RELEASE, Unit.CLOCK),
        ResultColumn("duty_landings", given.LANDINGS.label, Unit.COUNT),
        ResultColumn("max_landings", Text("Max landings", "Máx. aterrizajes"), Unit.COUNT),
        ResultColumn("duty_flight_minutes", given.FLIGHT_TIME.label, Unit.DURATION),
        ResultColumn("max_flight_minutes", Text("Max flight time", "Máx. de vuelo"), Unit.DURATION),
        ResultColumn("duty_minutes", words.DUTY_TIME, Unit.DURATION),
        ResultColumn("max_duty_minutes", Text("Max duty time", "Máx. de servicio"), Unit.DURATION),
        ResultColumn("flight_duty_minutes", _TO_LAST_LANDING, Unit.DURATION, wanted=duty_table),
        ResultColumn("duty_table_minutes", _TABLE_LIMIT, Unit.DURATION, wanted=duty_table),
        ResultColumn("aircraft_changes", _LIMIT_NAMES["max_aircraft_changes"], Unit.COUNT, wanted=changes),
        ResultColumn("max_aircraft_changes", Text("Max changes", "Máx. de cambios"), Unit.COUNT, wanted=changes),
        ResultColumn("binding_limit", Text("Binding limit", "Límite más ajustado")),
        ResultColumn("rest_minutes", Text("Rest after", "Descanso posterior"), Unit.DURATION, wanted=layovers),
        ResultColumn("layover", Text("Layover", "Pernocta"), wanted=layovers),
        ResultColumn("locked", words.LOCKED, Unit.YES_NO, wanted=contents.locked_pairings > 0),
        ResultColumn("row", words.SOURCE_ROW, Unit.COUNT),
        # These exist only where they apply, so that the planner's own columns keep their places in a CSV file.
        *[ResultColumn("positioning", words.POSITIONING)] * bool(schedule.positioning),
        *[ResultColumn("open_end", words.OPEN_END)] * contents.open_ends,
        *(column for column in _OPTIONAL if column.key in contents.figures),
    ]


def lowest_limits(taken: list[Usage]) -> dict[str, int]:
    """Return the lowest limit on each measure of a duty, since a rule and a duty table may both limit it."""
    limits: dict[str, int] = {}
    for usage in taken:
        if usage.limit is not None:
            limits[usage.measure] = min(usage.limit, limits.get(usage.measure, usage.limit))
    return limits


def _binding_limit(taken: list[Usage]) -> Text:
    """Name the limit of which the duty uses the largest share."""
    tightest = max(taken, key=lambda usage: usage.used / usage.limit if usage.limit else usage.used)
    if (tightest.rule, tightest.measure) == ("duty_table", "flight_time"):
        return _TABLE_FLIGHT_TIME
    return _LIMIT_NAMES[tightest.rule]


def _duty_record(duty: Duty, rest: Rest | None, rules: Rules, base_offset: int) -> Record:
    """Return a duty's figures beside their limits, and the rest that follows it."""
    taken = usages(duty, rules, base_offset)
    limits = lowest_limits(taken)
    return {
        "report": duty.local_report,
        "release": duty.local_release,
        "duty_landings": duty.landings,
        "max_landings": limits["landings"],
        "duty_flight_minutes": duty.flight_minutes,
        "max_flight_minutes": limits["flight_time"],
        "duty_minutes": duty.duty_minutes,
        "max_duty_minutes": limits["duty_time"],
        "flight_duty_minutes": duty.flight_duty_minutes,
        "duty_table_minutes": limits.get("flight_duty_time"),
        "aircraft_changes": duty.aircraft_changes,
        "max_aircraft_changes": limits.get("aircraft_changes"),
        "binding_limit": _binding_limit(taken).say(rules.language),
        "rest_minutes": rest.minutes if rest else None,
        "layover": rest.airport if rest else None,
    }


def _leg_record(step: Step, sit: int | None, first_day: int, instance: Instance) -> Record:
    """Describe a leg of a pairing that starts on `first_day`. `sit` is the time to the duty's next leg, if any."""
    leg, entry = step.leg, step.leg.entry
    return {
        "day": words.operating_day(leg.day, first_day, instance),
        "fleet": entry.fleet,
        "flight": entry.flight,
        "deadhead": step.deadhead,
        "date": dt.date.fromordinal(leg.calendar_day) if instance.calendar is Calendar.DATED else None,
        "from": entry.origin,
        "to": entry.destination,
        "dep": leg.local_departure,
        "arr": leg.local_arrival,
        "sit_minutes": sit,
        "idle_minutes": None if sit is None else sit - leg.ground_minutes,
        "tail": entry.tail,
        "row": None if leg.positioning else entry.row,
        "positioning": RIDE_KINDS[ride_kind(leg)].say(instance.rules.language) if leg.positioning else None,
    }


def _records(instance: Instance, pairings: Iterable[Pairing]) -> Iterator[tuple[Record, Entry]]:
    """Yield a record for each leg of each pairing, with the row of Legs that it comes from."""
    name = instance.name
    for pairing in pairings:
        crew = {"instance": name, "crew": pairing.id, "base": pairing.base, "locked": pairing.locked}
        first_day, end = pairing.first_day, open_end_key(pairing)
        crew["open_end"] = end and OPEN_ENDS[end].say(instance.rules.language)
        # A pairing's own figures stand on its first row alone, so that their columns can be summed.
        once: Record = {**pairing_figures(pairing, instance.rules)}
        duties = zip_longest(pairing.duties, pairing.rests(instance.rules))
        for duty_number, (duty, rest) in enumerate(duties, start=1):
            of_duty = {**crew, "duty": duty_number, **_duty_record(duty, rest, instance.rules, pairing.base_offset)}
            sits = [after.departure - before.arrival for before, after in duty.connections]
            tight = [tight_minutes(before, after, instance.rules) or None for before, after in duty.connections]
            for leg_number, (step, sit, lacks) in enumerate(zip_longest(duty.steps, sits, tight), start=1):
                own = {CREDIT.key: None, TIME_AWAY.key: None, **once, TIGHT_TIME.key: lacks, "leg": leg_number}
                yield {**of_duty, **own, **_leg_record(step, sit, first_day, instance)}, step.leg.entry
                once = {}


def pairings_table(plan: Plan) -> ResultTable:
    """Return a row for each leg of each crew, ending in the planner's own columns."""
    schedule = plan.schedule
    ours = _columns(schedule, Contents.of(plan))
    own = own_columns(schedule.extra_headers, ours, schedule.language)
    in_order = itemgetter(*(column.key for column in ours))
    rows = []
    for part in plan.instances:
        for record, entry in _records(part.instance, part.pairings):
            blanks = [None] * (len(own) - len(entry.extras))
            rows.append([*in_order(record), *entry.extras, *blanks])
    return ResultTable([*ours, *own], rows, schedule.language)


def pairings_sheet(plan: Plan) -> SheetLayout:
    """Lay out the Pairings table, with each duty's first leg shaded and deadheads marked."""
    page = Page(PAIRINGS_SHEET, plan.schedule.language, span=150)
    page.title(PAIRINGS_SHEET.name)
    page.note(_GUIDE)
    page.notice(plan.schedule, local_times=Contents.of(plan).local_times)
    table = pairings_table(plan)
    area = page.listing(table)
    sheet = page.finish()
    sheet.landscape = True
    shown = [column.key for column in table.columns if column.wanted]
    column_of = {key: number for number, key in enumerate(shown, start=1)}
    sheet.frozen = (area.top, column_of["crew"])
    for row, cells in enumerate(sheet.rows[area.top :], start=area.top + 1):
        if cells[column_of["leg"] - 1] == 1:
            sheet.paint(row, 1, area.right, _FIRST_LEG)
        else:
            sheet.paint(row, column_of["report"], column_of["row"] - 1, _REPEATED)
        if "deadhead" in column_of and cells[column_of["deadhead"] - 1] == page.say(YES):
            sheet.paint(row, column_of["flight"], column_of["arr"], look.DEADHEAD)
    return sheet
