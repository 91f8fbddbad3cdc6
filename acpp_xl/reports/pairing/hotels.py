"""The Hotels sheet: rooms by airport and night."""

from __future__ import annotations

from collections import defaultdict

from acpp_xl.model.clock import Calendar
from acpp_xl.model.plan import Plan
from acpp_xl.model.text import Text
from acpp_xl.reading import AIRPORTS_SHEET
from acpp_xl.reading.tables import columns as given
from acpp_xl.reports import words
from acpp_xl.reports.layout.look import BODY
from acpp_xl.reports.layout.page import Page
from acpp_xl.reports.layout.sheet import SheetLayout, Style
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit

_GUIDE = Text(
    "Hotel nights in all: {nights}. Rooms counts one for each crew: multiply by the people in a crew. "
    "A night is named by the operating day on which it begins. DH marks a crew that arrives as a deadhead.",
    "Noches de hotel en total: {nights}. Habitaciones cuenta una por tripulación: multiplique por sus integrantes. "
    "Cada noche lleva el día de operación en que empieza. DH marca a la tripulación que llega en traslado.",
)
_EVERY_NIGHT = Text("Every night", "Cada noche")


def hotels_table(plan: Plan) -> ResultTable:
    """A row for each airport, night and fleet, with the crews that stay there."""
    calendar, language = plan.schedule.calendar, plan.schedule.language
    guests: defaultdict[tuple[str, int, str], list[str]] = defaultdict(list)
    for part in plan.instances:
        for pairing in part.pairings:
            for duty, rest in zip(pairing.duties, pairing.rests(part.instance.rules), strict=False):
                for day in range(rest.first_night, rest.first_night + rest.nights):
                    night = day % calendar.period if calendar.period else day
                    crew = f"{pairing.id} (DH)" if duty.steps[-1].deadhead else pairing.id
                    guests[rest.airport, night, part.instance.fleet or ""].append(crew)
    columns = [
        ResultColumn("airport", AIRPORTS_SHEET.columns[0].label),
        ResultColumn("night", Text("Night", "Noche"), Unit.DATE),
        ResultColumn("fleet", given.FLEET.label, wanted=bool(plan.schedule.fleets)),
        ResultColumn("rooms", Text("Rooms", "Habitaciones"), Unit.COUNT),
        ResultColumn("crews", words.CREWS, Unit.PROSE),
    ]
    every = _EVERY_NIGHT.say(language) if calendar is Calendar.TYPICAL_DAY else None
    rows = [
        [airport, every or words.day_name(night, calendar, language), fleet or None, len(crews), ", ".join(crews)]
        for (airport, night, fleet), crews in sorted(guests.items())
    ]
    return ResultTable(columns, rows, language)


def hotels_sheet(plan: Plan) -> SheetLayout:
    """Lay out the rooms to book."""
    page = Page("hotels", plan.schedule.language, span=95, prose_width=50)
    page.title(words.RESULT_NAMES["hotels"])
    page.note(_GUIDE.format(nights=plan.totals.hotel_nights))
    page.notice(plan.schedule)
    page.listing(hotels_table(plan), Style(vertical="top").over(BODY))
    return page.finish()
