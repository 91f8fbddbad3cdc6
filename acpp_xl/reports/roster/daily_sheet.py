"""The Daily sheet: for each day, every flight with the names of its crew, and who is on standby."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from acpp_xl.model import input_columns as given
from acpp_xl.model.clock import DAY, clock
from acpp_xl.model.roster.base_clock import BaseClock
from acpp_xl.model.roster.grid import BREACH
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.roster.work import Assignment, Work
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.printing import printable_height, printable_width
from acpp_xl.reports.layout.sheet import CELL_PADDING, MOST_PAGE_BREAKS, SheetLayout, Style
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.roster.flight_crews import FlightCrew, OnBoard, flight_crews
from acpp_xl.reports.roster.grid_cells import KIND_STYLES, line_count
from acpp_xl.reports.roster.verdicts import as_of, breach_text

DAILY_SHEET = ResultSheet("daily", Text("Daily sheet", "Programación diaria"))

_TITLE = Text("Daily sheet, {weekday} {date}", "Programación diaria, {weekday} {date}")
_COUNTS = Text(
    "Flights: {flights}. Cancelled: {cancelled}. Open seats: {seats}.",
    "Vuelos: {flights}. Cancelados: {cancelled}. Puestos vacíos: {seats}.",
)
_HOW_TO_READ = Text(
    "Report is bold on a duty's first flight. A time after a name is that person's own report.",
    "La presentación va en negrilla en el primer vuelo del servicio. La hora junto a un nombre es la de esa persona.",
)
_ACTUAL, _REPORT, _PAIRING = Text("Actual", "Real"), Text("Report", "Pres."), Text("Pairing", "Partición")
_OPEN, _CANCELLED = Text("OPEN", "VACÍO"), Text("CANCELLED", "CANCELADO")
_UNCOVERED = Text("No pairing flies this leg.", "Ninguna partición cubre este trayecto.")
_TICKET, _BY_ROAD = Text("Ticket", "Tiquete"), Text("By road", "Traslado terrestre")
_PASSENGERS = Text("As passengers: {names}", "Como tripadi: {names}")
_STANDBY, _AT_AIRPORT = Text("Standby", "Reserva"), Text("at the airport", "en el aeropuerto")
_CALLED_OUT = Text("{name} (called out for {code} at {time})", "{name} (activación para {code} a las {time})")
_CONTINUED = Text("Continued from the page before.", "Viene de la página anterior.")

_SCALE = 73  # at which the one font prints at 8 points
_WIDEST_NAME, _WIDEST_CODE = 28, 16
_STANDBY_BAND = Style(bold=True).over(KIND_STYLES["standby"])


def _time(local_minute: int | None, day: int) -> str:
    """Write a time of the sheet's day, or of another with the days between."""
    if local_minute is None:
        return ""
    days = local_minute // DAY - day
    return clock(local_minute) + (f"{days:+d}" if days else "")


def _is_of_base(flight: FlightCrew, base: str, bases: set[str]) -> bool:
    """Tell whether a base's desk must see a flight. One that no base would see is on the sheets of all."""
    concerned = {flight.leg.origin, flight.leg.destination, flight.work and flight.work.base}
    concerned |= {own.seat.person.base for own in (*flight.crew, *flight.passengers)}
    return base in concerned or concerned.isdisjoint(bases)


class _DailySheet:
    def __init__(self, roster: Roster, flights: dict[int, list[FlightCrew]], base: str | None) -> None:
        self._roster, self._flights, self._base = roster, flights, base
        self.page = Page(DAILY_SHEET, roster.schedule.language, span=0)
        self._top = 1  # the row that began this page
        self._at_fault = {(breach.name, breach.day) for breach in roster.breaches}
        self._lines = {line.person.name: line for line in roster.lines}
        self._local_times = Contents.of(roster.plan).local_times
        self._crews = defaultdict[Work, list[Assignment]](list)
        for seat in roster.assignments:
            self._crews[seat.work].append(seat)
        every = [flight for own in flights.values() for flight in own]
        self._ranks = list(dict.fromkeys(r for f in every for r in (*f.seats, *(own.seat.rank for own in f.crew))))
        cells = [self._cells(flight, day) for day, own in flights.items() for flight in own]
        used = {label for row in cells for label, text in row.items() if text}
        used -= {given.FLEET.label} if len(roster.plan.schedule.fleets) < 2 else set()
        self._labels = [label for label in next(iter(cells), ()) if label in used]
        self._set_widths(cells)

    def _set_widths(self, cells: Sequence[dict[Text, str]]) -> None:
        """Fit the columns across a page: upright if each name has room there, and otherwise on its side."""
        page, bold = self.page, look.BOLD_WIDENING
        fixed = [
            min(bold * max(map(look.text_width, (page.say(label), *(row[label] for row in cells)))), _WIDEST_CODE) + 1
            for label in self._labels
        ]
        name = min(max(map(look.text_width, self._lines), default=0), _WIDEST_NAME) + 2
        seats = [max([1, *(f.seats[rank] for own in self._flights.values() for f in own)]) for rank in self._ranks]
        shares = [min(count, 2) for count in seats] or [1]
        for landscape in (False, True):
            room = printable_width(_SCALE / 100, landscape=landscape) - 1
            room -= sum(fixed) + (len(fixed) + len(shares)) * CELL_PADDING
            if room >= name * len(shares):
                break
        page.sheet.landscape = landscape
        one_each = min(name, room / len(shares))
        more = (room - one_each * len(shares)) / (sum(shares) - len(shares) or len(shares))
        extra = [more * (share - 1 if max(shares) > 1 else 1) for share in shares]
        self._widths = [*fixed, *(max(one_each + own, 10) for own in extra)]
        page.span = sum(self._widths) - 1
        for column, width in enumerate(self._widths, start=1):
            page.widen(column, width)

    def _cells(self, flight: FlightCrew, day: int) -> dict[Text, str]:
        leg, planned = flight.leg, flight.leg.planned
        departure, arrival = leg.actual_departure, leg.actual_arrival
        left = _time(departure and departure + leg.departure_offset, day)
        landed = _time(arrival and arrival + leg.arrival_offset, day)
        return {
            given.FLIGHT.label: leg.flight,
            given.FLEET.label: leg.entry.fleet or "",
            given.TAIL.label: leg.entry.tail or "",
            words.ROUTE: f"{leg.origin}-{leg.destination}",
            given.DEP.label: _time(planned.local_departure, day),
            given.ARR.label: _time(planned.local_arrival, day),
            _ACTUAL: f"{left}-{landed}" if left or landed else "",
            _PAIRING: flight.work.pairing.id if flight.work and flight.work.pairing else "",
            _REPORT: _time(flight.local_report, day),
        }

    def _name(self, seat: Assignment, day: int) -> str:
        return seat.person.name + f" {BREACH}" * ((seat.person.name, day) in self._at_fault)

    def _with_report(self, own: OnBoard, usual: int | None, day: int) -> str:
        report = own.duty.local_report
        return self._name(own.seat, day) + ("" if report == usual else f" ({_time(report, day)})")

    def _names_of_rank(self, flight: FlightCrew, rank: str, day: int, width: float) -> str:
        """List a rank's people and open seats, and break lines only between names."""
        names = [self._with_report(own, flight.local_report, day) for own in flight.crew if own.seat.rank == rank]
        lines: list[str] = []
        for name in names + [self.page.say(_OPEN)] * flight.open_seats[rank]:
            if lines and look.text_width(f"{lines[-1]}, {name}") < width:
                lines[-1] += f", {name}"
            else:
                lines.append(name)
        return "\n".join(lines)

    def _remarks(self, flight: FlightCrew, day: int) -> Iterator[tuple[Text, Style]]:
        if flight.is_uncovered:
            yield _UNCOVERED, look.FAULT
        if flight.passengers:
            riding = _PASSENGERS.format(names=", ".join(self._with_report(own, None, day) for own in flight.passengers))
            how = [_BY_ROAD if flight.leg.is_transfer else _TICKET] if flight.leg.positioning else []
            yield join(". ", [*how, riding]), Style(italic=True, colour=look.PURPLE)

    def _start_page(self, day: int, *notes: Text, style: Style = look.NOTE) -> None:
        page, sheet = self.page, self.page.sheet
        self._top = len(sheet.rows) + 1
        sheet.page_breaks += [self._top] * (self._top > 1)
        title = _TITLE.format(weekday=words.weekday_of(day), date=words.date_of(day))
        page.title(join(words.SEPARATOR, [title, Text(self._base, self._base)]) if self._base else title)
        page.note(*notes, style=style)

    def _make_room(self, lines: int, day: int) -> bool:
        """Go on to another page of the day unless so many lines fit on this one, and return whether it is new."""
        sheet = self.page.sheet
        used = sum(sheet.heights.get(row, look.ROW_POINTS) for row in range(self._top, len(sheet.rows) + 1))
        if is_full := used + lines * look.ROW_POINTS > printable_height(_SCALE / 100, landscape=sheet.landscape):
            self._start_page(day, _CONTINUED)
        return is_full

    def _add_lines(self, texts: Iterable[Text], day: int, style: Style = look.NOTE) -> None:
        for text in texts:
            self._make_room(len(look.wrapped(self.page.say(text), self.page.span)), day)
            self.page.note(text, style=style)

    def _add_header(self) -> None:
        self.page.sheet.add(*map(self.page.say, self._labels), *self._ranks, style=look.HEADER, span=len(self._widths))

    def _add_flight(self, flight: FlightCrew, day: int) -> None:
        page, sheet, first_rank = self.page, self.page.sheet, len(self._labels) + 1
        cells, widths = self._cells(flight, day), zip(self._ranks, self._widths[first_rank - 1 :], strict=False)
        names = [self._names_of_rank(flight, rank, day, width) for rank, width in widths]
        texts = [*(cells[label] for label in self._labels), *([page.say(_CANCELLED)] if flight.is_cancelled else names)]
        room, lines = page.span - self._widths[0], max(map(line_count, texts, self._widths))
        remarks = [(x, style) for text, style in self._remarks(flight, day) for x in look.wrapped(page.say(text), room)]
        if self._make_room(lines + len(remarks), day):
            self._add_header()
        style = Style(vertical="top", wrap=True, colour=look.GREY if flight.is_cancelled else None)
        row = sheet.add(*(text or None for text in texts), style=style, span=len(self._widths))
        sheet.heights[row] = lines * look.ROW_POINTS
        if flight.duty and flight.duty.flown[0] == flight.leg:
            sheet.paint(row, first_rank - 1, first_rank - 1, Style(bold=True))
        for column, rank in enumerate(self._ranks, start=first_rank):
            if flight.open_seats[rank]:
                sheet.paint(row, column, column, look.FAULT)
        for remark, style in remarks:
            row = sheet.add(None, remark, style=style)
        sheet.paint(row, 1, len(self._widths), look.BODY)

    def _standby_name(self, seat: Assignment, day: int, base_clock: BaseClock) -> str:
        name, own = self._name(seat, day), self._lines[seat.person.name].assignments
        if called := next((other.work for other in own if other.work.is_called_from(seat.work)), None):
            time = _time(base_clock.local(called.start), day)
            return self.page.say(_CALLED_OUT.format(name=name, code=called.code, time=time))
        return name

    def _add_standby(self, work: Work, day: int) -> None:
        base_clock, crew = BaseClock(self._roster.plan.schedule, work.base), self._crews[work]
        hours = f"{_time(base_clock.local(work.start), day)}-{_time(base_clock.local(work.end), day)}"
        about = [
            work.base,
            work.seats[0][0],
            *work.fleets,
            hours,
            *[self.page.say(_AT_AIRPORT)] * work.times.at_airport,
        ]
        names = [self._standby_name(seat, day, base_clock) for seat in crew]
        line = f"{' '.join(about)}: {', '.join(names + [self.page.say(_OPEN)] * self._missing(work))}"
        self._add_lines([Text(line, line)], day, look.FAULT if self._missing(work) else Style(colour=look.BLACK))

    def _missing(self, standby: Work) -> int:
        return max(0, standby.seats[0][1] - len(self._crews[standby]))

    def _broken_rules(self, day: int) -> Iterator[Text]:
        for breach in self._roster.breaches:
            line = self._lines.get(breach.name)
            if breach.day == day and (line is None or self._base in (None, line.person.base)):
                yield join(" ", [Text(BREACH, BREACH), breach_text(breach)])

    def add_day(self, day: int) -> None:
        """Add a day's title, flights, standby and broken rules."""
        page, roster, flights = self.page, self._roster, self._flights[day]
        standby = [w for w in roster.works if not w.pairing and day in w.days and self._base in (None, w.base)]
        cancelled = sum(flight.is_cancelled for flight in flights)
        flying = sum(not flight.leg.positioning for flight in flights) - cancelled
        seats = sum(flight.open_seats.total() for flight in flights) + sum(map(self._missing, standby))
        counts = _COUNTS.format(flights=flying, cancelled=cancelled, seats=seats)
        self._start_page(day, join(" ", [counts, *as_of(roster)]), style=look.ALARM if seats else look.LEAD)
        page.notice(roster.schedule, local_times=self._local_times)
        if flights:
            page.note(_HOW_TO_READ)
            self._add_header()
        for flight in flights:
            self._add_flight(flight, day)
        if standby:
            self._make_room(1 + min(len(standby), 12), day)
            page.sheet.add(page.say(_STANDBY), style=_STANDBY_BAND, span=len(self._widths))
        for work in sorted(standby, key=lambda work: (work.base, work.start)):
            self._add_standby(work, day)
        self._add_lines(self._broken_rules(day), day, look.FAULT)


def daily_sheet(roster: Roster, days: Iterable[int] | None = None, base: str | None = None) -> SheetLayout:
    """Lay out these days of the period, or all, each from a new page. A flight is on the sheet of its operating day."""
    wanted, bases = set(roster.period if days is None else days), {line.person.base for line in roster.lines}
    flights: dict[int, list[FlightCrew]] = {day: [] for day in roster.period if day in wanted}
    for flight in flight_crews(roster):
        day = max(flight.leg.planned.day, roster.period.start)
        if day in flights and (base is None or _is_of_base(flight, base, bases)):
            flights[day].append(flight)
    builder = _DailySheet(roster, flights, base)
    for day in flights:
        builder.add_day(day)
    sheet = builder.page.finish()
    sheet.print_scale, sheet.page_breaks = _SCALE, sheet.page_breaks[:MOST_PAGE_BREAKS]
    return sheet
