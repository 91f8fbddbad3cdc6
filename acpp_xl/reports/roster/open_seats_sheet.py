"""The Open seats sheet: each seat that nobody fills, why, and how many more people would fill them."""

from __future__ import annotations

import datetime as dt

from acpp_xl.model.roster.base_clock import BaseClock
from acpp_xl.model.roster.result import OpenSeat, Roster
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit
from acpp_xl.reports.roster.verdicts import headline, shortages

OPEN_SEATS_SHEET = ResultSheet("open_seats", words.OPEN_SEATS)

_COLUMNS = (
    ResultColumn("date", words.DATE, Unit.DATE),
    ResultColumn("base", words.BASE),
    ResultColumn("rank", words.RANK),
    ResultColumn("code", words.CODE),
    ResultColumn("start", Text("Start", "Inicio"), Unit.CLOCK),
    ResultColumn("people", Text("People missing", "Faltan"), Unit.COUNT),
    ResultColumn("seats", words.OPEN_SEATS, Unit.COUNT),
    ResultColumn("reason", Text("Why", "Por qué"), Unit.PROSE),
)
_HOW_COUNTED = Text(
    "A seat is counted once for each leg, and once for a standby. A leg that no pairing flies has all its seats open.",
    "Un puesto cuenta una vez por trayecto, y una por reserva. En un trayecto sin partición, todos los puestos están "
    "vacíos.",
)


def open_seats_table(roster: Roster) -> ResultTable:
    """Return a row for each pairing, standby or leg that lacks people of a rank, with the reason."""
    language = roster.schedule.language
    clocks = {base: BaseClock(roster.plan.schedule, base) for base in {work.base for work in roster.works}}

    def row(seat: OpenSeat) -> list[object]:
        work, leg = seat.work, seat.leg
        start = clocks[work.base].local(work.start) if work else leg and leg.local_departure
        what = [work and work.base, seat.rank, work.code if work else leg and leg.flight, start]
        return [dt.date.fromordinal(seat.day), *what, seat.people, seat.seats, seat.reason.say(language)]

    return ResultTable(_COLUMNS, list(map(row, roster.open_seats)), language)


def open_seats_sheet(roster: Roster) -> SheetLayout:
    """Lay out the open seats under the shortages of people that explain them."""
    page = Page(OPEN_SEATS_SHEET, roster.schedule.language, span=130, prose_width=80)
    page.title(words.OPEN_SEATS)
    page.note(headline(roster), style=look.ALARM if roster.open_seats else look.GOOD_NEWS)
    page.note(*shortages(roster), style=look.LEAD)
    if roster.open_seats:
        page.note(_HOW_COUNTED)
        page.listing(open_seats_table(roster), look.PROSE_BODY)
        page.sheet.tab_colour = look.RED
    page.sheet.landscape = True
    return page.finish()
