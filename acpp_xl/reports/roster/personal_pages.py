"""The Personal rosters sheet: a printed page for each person, with nobody else's leave or requests."""

from __future__ import annotations

import datetime as dt
from collections.abc import Container, Iterable

from acpp_xl.model.clock import DAY, duration
from acpp_xl.model.roster.grid import GOES_ON
from acpp_xl.model.roster.result import Line, Roster
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.printing import paginate
from acpp_xl.reports.layout.sheet import Area, SheetLayout, Style, Value
from acpp_xl.reports.layout.table import Unit, time_of_day
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.roster.agenda import KIND_LABELS, Agendas, Appointment
from acpp_xl.reports.roster.changed_pages import changed_pages
from acpp_xl.reports.roster.grid_cells import KIND_STYLES, WEEKEND, line_count

PERSONAL_ROSTERS_SHEET = ResultSheet("personal_rosters", Text("Personal rosters", "Roles personales"))

Agenda = dict[int, list[Appointment]]  # by day

_CLOCK = Style(number_format=Unit.CLOCK.number_format, align="center")
_PROSE = Style(wrap=True)
_CODE_WIDTH, _ROUTE_WIDTH, _WITH_WIDTH = 12, 38, 28
_COLUMNS = (
    (words.DATE, 10.3, Style(number_format=Unit.DATE.number_format, align="left")),
    (words.DAY, 6, Style(align="left")),
    (words.CODE, _CODE_WIDTH, Style(bold=True, wrap=True)),
    (Text("Report", "Inicio"), 7, _CLOCK),
    (Text("Release", "Fin"), 7.2, _CLOCK),
    (Text("Route and flights", "Ruta y vuelos"), _ROUTE_WIDTH, _PROSE),
    (Text("With", "Con"), _WITH_WIDTH, _PROSE),
    (Text("Flight", "Vuelo"), 6.5, Style(number_format=Unit.DURATION.number_format, align="center")),
)
_ROUTE, _WITH = 5, 6  # their places among the columns
_LEAST_WITH_WIDTH = 6
_LINE_POINTS = 14.5
_TOTALS = Text(
    "Flight time {flight}. Duty time {duty}. Days off: {off}. Nights away: {nights}.",
    "Tiempo de vuelo {flight}. Tiempo de servicio {duty}. Días libres: {off}. Noches fuera: {nights}.",
)
_LAYOVER = Text("layover at {airport}", "pernocta en {airport}")
_GRANTED = Text("request granted", "solicitud concedida")
_REFUSED = Text(
    "Your request for {first} to {last} was not granted.", "No se concedió su solicitud del {first} al {last}."
)
_CHANGED = Text(
    "Days marked with # have changed since the roster was published.",
    "Los días marcados con # cambiaron desde que se publicó el rol.",
)


def _crewmates(each: Appointment) -> str:
    return ", ".join(mate.person.name for mate in each.crewmates)


def _widths(agendas: Iterable[Agenda]) -> list[float]:
    """Return the columns' widths. The route gets what the names of a small crew do not need."""
    names = {_crewmates(each) for agenda in agendas for appointments in agenda.values() for each in appointments}
    spare = max(0, _WITH_WIDTH - max([_LEAST_WITH_WIDTH, *(look.text_width(text) + 1 for text in names)]))
    widths: list[float] = [width for _, width, _ in _COLUMNS]
    widths[_ROUTE] += spare
    widths[_WITH] -= spare
    return widths


def _cells(page: Page, each: Appointment, own_rank: str, route_width: float) -> list[Value]:
    times = [time_of_day(minute) for minute in each.local_span] if each.local_span else [None, None]
    if each.steps:
        layover = f", {page.say(_LAYOVER.format(airport=each.layover))}" if each.layover else ""
        details = f"{each.route}  {each.flights}{layover}"
        if look.text_width(details) > route_width:
            route = (line.replace(" ", "-") for line in look.wrapped(each.route.replace("-", " "), route_width))
            details = "-\n".join(route) + f"\n{each.flights}{layover}"
    else:
        details = page.say(_GRANTED if each.kind == "request" else KIND_LABELS[each.kind])
    code = each.code_for(own_rank)
    if look.text_width(code) > _CODE_WIDTH:  # Excel breaks no line at a slash
        code = code.replace("/", "/\n", 1)
    return [code, *times, details, _crewmates(each) or None, each.flight_minutes / DAY or None]


def _add_day(page: Page, day: int, each: Appointment | None, line: Line, changed: bool, widths: list[float]) -> None:
    sheet = page.sheet
    cells = _cells(page, each, line.person.rank, widths[_ROUTE]) if each else [GOES_ON] * (day in line.work_days)
    weekday = page.say(words.weekday_of(day)) + " #" * changed
    row = sheet.add(dt.date.fromordinal(day), weekday, *cells)
    if words.is_weekend(day):
        sheet.paint(row, 1, len(_COLUMNS), WEEKEND)
    if each:
        sheet.paint(row, 3, 3, KIND_STYLES[each.kind])
        texts = zip(cells, widths[2:], strict=True)
        lines = max(line_count(cell, width) for cell, width in texts if isinstance(cell, str))
        sheet.heights[row] = max(look.ROW_POINTS, lines * _LINE_POINTS)
    if changed:
        sheet.paint(row, 1, 2, Style(bold=True, colour=look.AMBER, fill=look.PALE_AMBER))


def _add_person(page: Page, roster: Roster, line: Line, agenda: Agenda, changed: set[int], widths: list[float]) -> None:
    sheet, person = page.sheet, line.person
    page.title(Text(person.name, person.name))
    about = [person.base, person.rank, page.say(words.period_text(roster))]
    sheet.add(words.SEPARATOR.join(about), style=look.NOTE)
    top = sheet.add(*(page.say(label) for label, _, _ in _COLUMNS), style=look.HEADER)
    for day, appointments in agenda.items():
        for appointment in appointments or (None,):
            _add_day(page, day, appointment, line, day in changed, widths)
    for column, (_, _, style) in enumerate(_COLUMNS, start=1):
        sheet.paint(top, column, column, Style(align=style.align))
        body = Area(top + 1, column, len(sheet.rows), column)
        sheet.styles.append((body, Style(vertical="center").over(style).over(look.BODY)))
    flight, duty = duration(line.flight_minutes), duration(line.duty_minutes)
    totals = _TOTALS.format(flight=flight, duty=duty, off=line.days_off, nights=line.nights_away)
    page.note(totals, style=Style(bold=True))
    refused = [_REFUSED.format(first=request.first_date, last=request.last_date) for request in line.refused]
    page.note(join(" ", refused + ([] if changed.isdisjoint(agenda) else [_CHANGED])))


def personal_pages(roster: Roster, days: Container[int] | None = None) -> SheetLayout:
    """Lay out each person's days, or only these, starting on a new page. The totals are those of the period."""
    page, agendas = Page(PERSONAL_ROSTERS_SHEET, roster.schedule.language, span=110), Agendas(roster)
    changed, starts, local_times = changed_pages(roster).days, [], Contents.of(roster.plan).local_times
    whole = [agendas.by_day(line) for line in roster.lines]
    widths = _widths(whole)
    for line, by_day in zip(roster.lines, whole, strict=True):
        starts.append(len(page.sheet.rows) + 1)
        agenda = {day: own for day, own in by_day.items() if days is None or day in days}
        _add_person(page, roster, line, agenda, changed.get(line.person.name, set()), widths)
        page.notice(roster.schedule, local_times=local_times)
    for column, width in enumerate(widths, start=1):
        page.widen(column, width)
    sheet = page.finish()
    paginate(sheet, starts, whole_blocks=True, own_pages=True)
    return sheet
