"""The Hotels sheet: rooms by airport and night."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace

from acpp_xl.model import input_columns as given
from acpp_xl.model.clock import DAY, Calendar
from acpp_xl.model.instances import Instance
from acpp_xl.model.pairings import Pairing, Rest
from acpp_xl.model.plan import Plan
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit
from acpp_xl.reports.pairing.crews_away import OPEN_ENDS
from acpp_xl.reports.pairing.figures import figure_column
from acpp_xl.reports.pairing.people import Crew, PairingKey, People

HOTELS_SHEET = ResultSheet(
    "hotels", Text("Hotels", "Hoteles"), Text("This plan has no overnights.", "Este plan no tiene pernoctas.")
)

_GUIDE = Text(
    "Hotel nights in all: {nights}. Rooms counts one for each crew: multiply by the people in a crew. "
    "A night is named by the operating day on which it begins. DH marks a crew that arrives as a deadhead.",
    "Noches de hotel en total: {nights}. Se cuenta una habitación por tripulación: multiplique por sus integrantes. "
    "Cada noche lleva el día de operación en que empieza. DH marca a la tripulación que llega como tripadi.",
)
_SHARED_NIGHT = Text(
    "The first night of a crew that starts away may be booked already, as the last of the period before.",
    "La primera noche de una tripulación que inicia fuera puede estar ya reservada en el periodo anterior.",
)
_BY_PERSON = Text(
    "Room nights in all: {rooms}, one for each person and each open seat. A night is named by the operating day on "
    "which it begins. DH marks a crew that arrives as a deadhead. Someone who is left away from base has only the "
    "first night here. Any price is for a whole crew.",
    "Noches de habitación en total: {rooms}, una por persona y por puesto vacío. Cada noche lleva el día de operación "
    "en que empieza. DH marca a la tripulación que llega como tripadi. De quien queda fuera de su base figura solo la "
    "primera noche. Los precios son por tripulación.",
)
_NAMES = Text("Names", "Nombres")
_OPEN_SEAT = Text("open seat", "puesto vacío")
_LEFT_AWAY = Text("left away", "queda fuera")
_WIDTHS = {"crews": 17, "names": 52}
_Booking = tuple[str, int, str, float]  # airport, night, fleet and price
_Guests = defaultdict[_Booking, list[str]]
_EVERY_NIGHT = Text("Every night", "Cada noche")


def _stays(pairing: Pairing, rules: Rules) -> Iterator[tuple[Rest, list[str]]]:
    """Yield each hotel stay of a pairing, with the marks that follow the crew's label."""
    for duty, rest in zip(pairing.duties, pairing.rests(rules), strict=False):
        yield rest, ["DH"] * duty.steps[-1].deadhead
    if stay := pairing.open_stay(rules):
        mark = OPEN_ENDS["start" if pairing.starts_open else "end"].say(rules.language).lower()
        yield stay, ["DH"] * (pairing.ends_open and pairing.steps[-1].deadhead) + [mark]


def _guests(crew: Crew, rules: Rules) -> Iterator[tuple[Rest, str]]:
    """Yield each stay of each person, and of each open seat. Someone who flies a part has only the stays of that."""
    language = rules.language
    named = [(seat.work, f"{seat.person.name} ({seat.rank}") for seat in crew.seats]
    for gap in crew.open_seats:
        named += [(gap.work, f"{_OPEN_SEAT.say(language)} ({gap.rank}")] * gap.people if gap.work else []
    for at, (work, name) in enumerate(named):
        assert work.pairing
        yield from ((stay, f"{name})") for stay in work.pairing.stays(rules))
        last = work.pairing.duties[-1].last
        if at < len(crew.seats) and last.destination != work.pairing.base and not work.pairing.ends_open:
            night = (last.local_arrival - rules.day_starts_at) // DAY
            yield Rest(last.destination, 0, night, 1, last.hotel.cost), f"{name}, {_LEFT_AWAY.say(language)})"


def _bookings(stay: Rest, instance: Instance) -> Iterator[_Booking]:
    period = instance.calendar.period
    price = instance.rules.cost_hotel_night if stay.night_cost is None else stay.night_cost
    for day in range(stay.first_night, stay.first_night + stay.nights):
        yield stay.airport, day % period if period else day, instance.fleet or "", price


def _by_booking(plan: Plan, people: People | None) -> tuple[_Guests, _Guests]:
    """Return the crews of each booking, and its people."""
    crews: _Guests = defaultdict(list)
    names: _Guests = defaultdict(list)
    for part in plan.instances:
        instance = part.instance
        for pairing in part.pairings:
            for stay, marks in _stays(pairing, instance.rules):
                for booking in _bookings(stay, instance):
                    crews[booking].append(f"{pairing.id} ({', '.join(marks)})" if marks else pairing.id)
            crew = people.of(PairingKey.of(pairing, instance.fleet)) if people else Crew()
            for stay, name in _guests(crew, instance.rules):
                for booking in _bookings(stay, instance):
                    names[booking].append(name)
    return crews, names


def hotels_table(plan: Plan, people: People | None = None, nights: Container[int] | None = None) -> ResultTable:
    """Return a row for each airport, night and fleet, with its crews, and prices where airports have their own.

    With a roster's `people`, it has their names, and a room for each. With `nights`, it has only those.
    """
    calendar, language = plan.schedule.calendar, plan.schedule.language
    columns = [
        ResultColumn("airport", words.AIRPORT),
        ResultColumn("night", Text("Night", "Noche"), Unit.DATE),
        ResultColumn("fleet", given.FLEET.label, wanted=bool(plan.schedule.fleets)),
        ResultColumn("rooms", Text("Rooms", "Habitaciones"), Unit.COUNT),
        ResultColumn("crews", words.CREWS, Unit.PROSE),
        *[ResultColumn("names", _NAMES, Unit.PROSE)] * bool(people),
    ]
    if any(airport.hotel_cost is not None for airport in plan.schedule.airports.values()):
        columns += [ResultColumn("price", Text("Price", "Precio"), Unit.MONEY), figure_column("cost")]
    every = _EVERY_NIGHT.say(language) if calendar is Calendar.TYPICAL_DAY else None
    crews, names = _by_booking(plan, people)
    records = [
        {
            "airport": airport,
            "night": every or words.day_name(night, calendar, language),
            "fleet": fleet or None,
            "rooms": len((names if people else crews)[booking]),
            "crews": ", ".join(crews[booking]),
            "names": ", ".join(names[booking]),
            "price": price,
            "cost": price * len(crews[booking]),
        }
        for booking in sorted({*crews, *names})
        for airport, night, fleet, price in [booking]
        if nights is None or night in nights
    ]
    return ResultTable.from_records(columns, records, language)


def hotels_sheet(plan: Plan, people: People | None = None, nights: Container[int] | None = None) -> SheetLayout:
    """Lay out the rooms to book, for crews or for a roster's `people`."""
    page = Page(HOTELS_SHEET, plan.schedule.language, span=95, prose_width=40)
    table = hotels_table(plan, people, nights)
    page.title(HOTELS_SHEET.name)
    if people:
        page.note(_BY_PERSON.format(rooms=sum(table.values(3))))
    else:
        page.note(_GUIDE.format(nights=plan.totals.hotel_nights if nights is None else sum(table.values(3))))
    if any(pairing.starts_open for part in plan.instances for pairing in part.pairings):
        page.note(_SHARED_NIGHT)
    page.notice(plan.schedule)
    if people:
        columns = [replace(column, width=_WIDTHS.get(column.key)) for column in table.columns]
        table = replace(table, columns=columns)
    page.listing(table, look.PROSE_BODY)
    return page.finish()
