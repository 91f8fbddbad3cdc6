"""The Changes sheet of a roster: whom to tell, and what."""

from __future__ import annotations

import datetime as dt

from acpp_xl.model.clock import DAY, clock
from acpp_xl.model.repair.record import stale_now
from acpp_xl.model.roster.base_clock import BaseClock, day_text
from acpp_xl.model.roster.result import Roster, RosterChange
from acpp_xl.model.roster.stored_roster import WorkTimes
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, height_of
from acpp_xl.reports.layout.sheet import Area, SheetLayout, Style
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit
from acpp_xl.reports.pairing.changes_sheet import CHANGES_SHEET
from acpp_xl.reports.roster.changed_pages import changed_pages
from acpp_xl.reports.roster.verdicts import broken_rule_count, headline

_GIVEN, _TAKEN, _ALTERED = Text("given", "asignado"), Text("taken away", "desasignado"), Text("altered", "modificado")
_CALLED_OUT = Text("called out", "reserva activada")
_COLOURS = {_GIVEN: look.GREEN, _CALLED_OUT: look.GREEN, _TAKEN: look.RED, _ALTERED: look.AMBER}
_COLUMNS = (
    ResultColumn("name", words.NAME),
    ResultColumn("base", words.BASE),
    ResultColumn("date", words.DATE, Unit.DATE),
    ResultColumn("change", words.CHANGE),
    ResultColumn("before", Text("Published", "Publicado"), Unit.PROSE),
    ResultColumn("now", Text("Now", "Ahora"), Unit.PROSE),
)
_WHERE = ResultColumn("airport", Text("Is at", "Está en"))
_NOW = Text(
    "All that departs or begins before {day} {time} at {base} stays as it was.",
    "Todo lo que sale o empieza antes del {day} a las {time} en {base} queda como estaba.",
)
_COUNTS = Text(
    "Changes to the published roster: {changes} ({proof}). People to tell: {people}.",
    "Cambios al rol publicado: {changes} ({proof}). Personas a quienes avisar: {people}.",
)
_FEWEST = Text("proven best", "el mínimo posible")
_MAYBE_NOT_FEWEST = Text("not proven", "no se demostró que sea el mínimo")
_OPEN, _OPEN_SEATS_SHOWN = Text("Open on {day}: {reason}", "Puesto vacío el {day}: {reason}"), 3
_TO_TELL = Text("Tell {names}.", "Avise a {names}.")
_COLLEAGUES = Text(
    "On the pages and calendars of {names}, only the names of colleagues have changed.",
    "En las páginas y los calendarios de {names} solo cambiaron los nombres de los compañeros.",
)
_OTHERS_STAND = Text(
    "Everybody else's personal page and calendar still hold.",
    "Las páginas personales y los calendarios de las demás personas siguen vigentes.",
)
_BASE_TIMES = Text(
    "Times are report and release, by the base's clock. Once everyone is told, press Publish.",
    "Las horas son de presentación y liberación, en hora de la base. Cuando todos lo sepan, presione Publicar.",
)


def _described(code: str, rank: str, times: WorkTimes, flights: list[list[str]], base_clock: BaseClock) -> str:
    """Describe work with a line for each duty. Where there are several, each has its date."""
    lines = []
    for duty, own in zip(times.duties, flights or [[]], strict=True):
        span = f"{clock(base_clock.local(duty.report))}-{clock(base_clock.local(duty.release))}"
        day = f"{day_text(base_clock.day(duty.report))} " if len(times.duties) > 1 else ""
        lines.append(day + span + (f": {', '.join(own)}" if own else ""))
    return ("\n" if len(lines) > 1 else " ").join([f"{code} ({rank})", *lines])


def _kind(change: RosterChange, roster: Roster) -> Text:
    if change.before or not change.after:
        return _ALTERED if change.after else _TAKEN
    line = (seat.work for line in roster.lines if line.person.name == change.name for seat in line.assignments)
    return _CALLED_OUT if any(map(change.after.work.is_called_from, line)) else _GIVEN


def _row(change: RosterChange, roster: Roster, bases: dict[str, str]) -> list[object]:
    old, new, before, now = change.before, change.after, None, None
    # Someone who has left the Crew sheet has a base only in the published pairing.
    base = bases.get(change.name) or (old.pairing.base if old and old.pairing else None)
    base_clock = BaseClock(roster.plan.schedule, base or roster.lines[0].person.base)
    if old:
        flights = [[x.flight + " DH" * x.deadhead for x in duty.legs] for duty in old.flown.duties] if old.flown else []
        before = _described(old.code, old.rank, old.times, flights, base_clock)
    if new:
        duties = new.work.pairing.duties if new.work.pairing else ()
        flights = [[step.leg.flight + " DH" * step.deadhead for step in duty.steps] for duty in duties]
        now = _described(new.work.code, new.rank, new.work.times, flights, base_clock)
    kind = _kind(change, roster).say(roster.schedule.language)
    return [change.name, base, dt.date.fromordinal(change.day), kind, before, now]


def changes_table(roster: Roster) -> ResultTable:
    """Return a row for each change to the published roster, with the work before and now, and where the person is."""
    bases = {line.person.name: line.person.base for line in roster.lines}
    columns, rows = list(_COLUMNS), [_row(change, roster, bases) for change in roster.changes or ()]
    if roster.now is not None:
        airports = {line.person.name: line.airport for line in roster.lines}
        columns, rows = [*columns, _WHERE], [[*row, airports.get(str(row[0]))] for row in rows]
    return ResultTable(columns, rows, roster.schedule.language)


def _record_note(roster: Roster) -> list[Text]:
    if roster.now is None:
        return []
    base = roster.plan.instances[0].instance.rules.bases[0]
    local = BaseClock(roster.plan.schedule, base).local(roster.now)
    return [_NOW.format(day=dt.date.fromordinal(local // DAY), time=clock(local), base=base)]


def _next_open_seats(roster: Roster) -> list[Text]:
    """Give the reasons for the first few open seats that someone could still take."""
    ahead = (
        seat
        for seat in roster.open_seats
        if roster.now is None or (seat.work.end if seat.work else seat.leg.departure if seat.leg else 0) > roster.now
    )
    return [_OPEN.format(day=day_text(seat.day), reason=seat.reason) for seat in ahead][:_OPEN_SEATS_SHOWN]


def whom_to_tell(roster: Roster) -> list[Text]:
    """Say how many changes there are and who must be told, or nothing if no roster is published."""
    if roster.changes is None or roster.figures.changes is None:
        return []
    away = {x.person.name: x.airport for x in roster.lines if x.airport not in (None, x.person.base)}
    names = [
        f"{name} ({away[name]})" if name in away else name for name in dict.fromkeys(c.name for c in roster.changes)
    ]
    proof = _FEWEST if roster.figures.changes.proven else _MAYBE_NOT_FEWEST
    counts = _COUNTS.format(changes=len(roster.changes), proof=proof, people=len(names))
    return [counts, _TO_TELL.format(names=", ".join(names))] if names else [counts]


def _other_pages(roster: Roster) -> list[Text]:
    """Say what has become of the pages of those whose own work is as it was."""
    names = changed_pages(roster).colleagues_only
    return [*[_COLLEAGUES.format(names=", ".join(names))] * bool(names), _OTHERS_STAND] if roster.changes else []


def roster_changes_sheet(roster: Roster) -> SheetLayout:
    """Lay out the changes to the published roster."""
    page = Page(CHANGES_SHEET, roster.schedule.language, span=130, prose_width=45)
    page.title(CHANGES_SHEET.name)
    page.note(*whom_to_tell(roster), style=look.LEAD)
    page.note(join(" ", _other_pages(roster)))
    page.note(headline(roster), style=look.ALARM if roster.open_seats or broken_rule_count(roster) else look.NOTE)
    page.note(*_record_note(roster))
    page.note(*(text for text, _ in stale_now(roster.schedule)), style=look.ALARM)
    page.note(*_next_open_seats(roster), *(warning.text for warning in roster.urgent), style=look.FAULT)
    page.notice(roster.schedule)
    if (table := changes_table(roster)).rows:
        page.note(_BASE_TIMES)
        area = page.listing(table, look.PROSE_BODY)
        colours = {page.say(kind): Style(colour=colour, bold=True) for kind, colour in _COLOURS.items()}
        page.sheet.paint_values(Area(area.top + 1, 4, area.bottom, 4), colours)
        for number, row in enumerate(table.rows, start=area.top + 1):
            page.sheet.heights[number] = max(height_of(text or "", 45) for text in row[4:6])
    page.sheet.landscape = True
    return page.finish()
