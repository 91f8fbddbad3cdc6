"""The Tickets sheet: the tickets, road transfers and seats on other fleets that a plan needs booked."""

from __future__ import annotations

import datetime as dt

from acpp_xl.model import input_columns as given
from acpp_xl.model.clock import DAY, Calendar, weekdays_label
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Pairing, fare
from acpp_xl.model.plan import Plan
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.reports.layout.table import Record, ResultColumn, ResultTable, Unit
from acpp_xl.reports.pairing.contents import Contents

TICKETS_SHEET = ResultSheet(
    "tickets",
    Text("Tickets", "Tiquetes"),
    Text("This plan has no positioning.", "Este plan no tiene posicionamientos."),
)

RIDE_KINDS = {
    "ticket": Text("Ticket", "Tiquete"),
    "transfer": Text("Road transfer", "Traslado terrestre"),
    "other_fleet": Text("Other fleet", "Otra flota"),
}
_TITLE = Text("Tickets and transfers to book", "Tiquetes y traslados terrestres por reservar")
_GUIDE = Text(
    "A row for each crew that travels: book a seat for each of its people. Day is that of the departure, by the "
    "calendar. Cost is for the whole crew.",
    "Una fila por tripulación que viaja: reserve un cupo para cada integrante. El Día es el de la salida, según el "
    "calendario. El Costo es de toda la tripulación.",
)
_NOTHING = Text("This plan needs none.", "Este plan no necesita ninguno.")
_EVERY_DAY = Text("Every day", "Cada día")


def ride_kind(leg: Leg) -> str:
    """Return the key in RIDE_KINDS of a leg that can only be ridden."""
    return "transfer" if leg.is_transfer else "ticket" if leg.positioning else "other_fleet"


def price_of(leg: Leg, instance: Instance) -> float | None:
    """Return a deadhead's price. Without overnights the rules set none, so only a stated Cost is known."""
    if instance.rules.overnights:
        return fare(leg, instance.rules)
    return leg.positioning.cost if leg.positioning else None


def _day(leg: Leg, instance: Instance) -> dt.date | str:
    language, weekdays = instance.rules.language, instance.weekdays
    if weekdays:
        return weekdays_label((leg.calendar_day + day - weekdays[0]) % 7 + 1 for day in weekdays).say(language)
    if instance.calendar is Calendar.TYPICAL_DAY:
        return _EVERY_DAY.say(language)
    return words.day_name(leg.calendar_day, instance.calendar, language)


def _record(leg: Leg, pairing: Pairing, instance: Instance) -> Record:
    return {
        "day": _day(leg, instance),
        "kind": ride_kind(leg),
        "travel": RIDE_KINDS[ride_kind(leg)].say(instance.rules.language),
        "flight": leg.flight,
        "from": leg.origin,
        "to": leg.destination,
        "dep": leg.local_departure,
        "arr": leg.local_arrival,
        "instance": instance.name,
        "fleet": instance.fleet,
        "crew": pairing.id,
        "base": pairing.base,
        "cost": price_of(leg, instance),
        "days": instance.repeats,
    }


def tickets_table(plan: Plan) -> ResultTable:
    """Return a row for each crew on each ticket, transfer or other fleet's leg, in order of departure."""
    period = plan.schedule.calendar.period
    rides = [
        (step.leg, pairing, part.instance)
        for part in plan.instances
        for pairing in part.pairings
        for step in pairing.steps
        if step.leg.ride_only
    ]
    rides.sort(key=lambda ride: ride[0].local_departure % (period * DAY) if period else ride[0].local_departure)
    records = [_record(*ride) for ride in rides]
    columns = [
        ResultColumn("day", words.DAY, Unit.DATE),
        ResultColumn("kind", words.KIND, wanted=False),
        ResultColumn("travel", Text("Travel", "Viaje")),
        ResultColumn("flight", Text("Flight or name", "Vuelo o nombre")),
        ResultColumn("from", given.ORIGIN.label),
        ResultColumn("to", given.DESTINATION.label),
        ResultColumn("dep", given.DEP.label, Unit.CLOCK),
        ResultColumn("arr", given.ARR.label, Unit.CLOCK),
        ResultColumn("instance", words.INSTANCE, wanted=False),
        ResultColumn("fleet", Text("Crew fleet", "Flota de la tripulación"), wanted=len(plan.schedule.fleets) > 1),
        ResultColumn("crew", words.CREW),
        ResultColumn("base", words.BASE),
        ResultColumn("cost", words.COST, Unit.MONEY, wanted=any(record["cost"] is not None for record in records)),
        ResultColumn("days", Text("Days", "Días"), Unit.COUNT, wanted=any(record["days"] > 1 for record in records)),
    ]
    return ResultTable.from_records(columns, records, plan.schedule.language)


def tickets_sheet(plan: Plan) -> SheetLayout:
    """Lay out the tickets and transfers to book."""
    page, table = Page(TICKETS_SHEET, plan.schedule.language, span=100), tickets_table(plan)
    page.title(_TITLE)
    page.note(_GUIDE if table.rows else _NOTHING)
    page.notice(plan.schedule, local_times=bool(table.rows) and Contents.of(plan).local_times)
    page.listing(table)
    return page.finish()
