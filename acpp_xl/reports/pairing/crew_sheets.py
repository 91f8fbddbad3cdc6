"""The Crew sheets: one printable block for each pairing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import zip_longest

from acpp_xl.model import input_columns as given
from acpp_xl.model.clock import DAY, duration
from acpp_xl.model.duty_limits import usages
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Duty, Pairing, Step, changes_aircraft, tight_minutes
from acpp_xl.model.plan import Plan
from acpp_xl.model.repair.stored_plan import StoredPairing
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import WIDEST_TEXT, Page, ResultSheet, column_style
from acpp_xl.reports.layout.printing import paginate
from acpp_xl.reports.layout.sheet import LINE_COLOUR, MOST_ROWS, Area, SheetLayout, Style, Value
from acpp_xl.reports.layout.table import ResultColumn, Unit, time_of_day
from acpp_xl.reports.pairing.briefing import DO_NOT_REPORT, Briefing
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.pairing.crew_changes import Effect, crew_changes, effects_in
from acpp_xl.reports.pairing.pairings_sheet import lowest_limits
from acpp_xl.reports.pairing.people import Crew, PairingKey, People
from acpp_xl.reports.pairing.repair_wording import NOBODY_AFFECTED, stored_place, where
from acpp_xl.reports.pairing.tickets import RIDE_KINDS, ride_kind

CHANGED_SHEETS = ResultSheet(
    "changed_sheets",
    Text("Changed sheets", "Hojas cambiadas"),
    Text("The last run was no repair.", "La última ejecución no fue una reparación."),
)

CREW_SHEETS = ResultSheet("crew_sheets", Text("Crew sheets", "Hojas de tripulación"))

_CHANGED_CREW_LINE = Style(fill=look.AMBER).over(look.BLOCK_TITLE)
_MESSAGE_LINE = Style(bold=False, fill=look.PALE_AMBER)
_NAMES_LINE = Style(bold=True)
_DEADHEAD_LINE = look.DEADHEAD.over(look.BODY)
_LIMITS_LINE = Style(bold=False, colour=look.GREY, fill=look.PALE_GREY, line=LINE_COLOUR)
_REST_LINE = Style(bold=True, colour=look.GREEN, line=LINE_COLOUR)
_NOTES_WIDTH = 21
_COLUMNS = (
    (words.DAY, Unit.DATE, 10.5),
    (words.REPORT, Unit.CLOCK, 7),
    (given.FLIGHT.label, Unit.TEXT, 8),
    (given.ORIGIN.label, Unit.TEXT, 6),
    (given.DESTINATION.label, Unit.TEXT, 6),
    (given.DEP.label, Unit.CLOCK, 6),
    (given.ARR.label, Unit.CLOCK, 6),
    (words.RELEASE, Unit.CLOCK, 7),
    (Text("Flight time", "T. de vuelo"), Unit.DURATION, 6),
    (words.SIT, Unit.DURATION, 6),
    (Text("Notes", "Notas"), Unit.REMARK, _NOTES_WIDTH + 1),
)
_BOLD_COLUMNS = (words.DAY, words.REPORT, words.RELEASE)

_MEASURES = {
    "landings": Text("Landings {} of {}", "Aterrizajes {} de {}"),
    "flight_time": Text("Flight time {} of {}", "Vuelo {} de {}"),
    "duty_time": Text("Duty time {} of {}", "Servicio {} de {}"),
    "flight_duty_time": Text("Duty table {} of {}", "Tabla {} de {}"),
}
_IDLE = Text("Idle {}", "Ocioso {}")
_LANDINGS = Text("Landings: {}", "Aterrizajes: {}")
_CHANGE = Text("Change to {}", "Cambio a {}")
_TIGHT_CHANGE = Text("Tight change to {}", "Cambio ajustado a {}")
_INTERNATIONAL = Text("Intl", "Intl")
_REST = Text("Layover at {airport}: rest {rest}, hotel nights: {nights}",
             "Pernocta en {airport}: descanso de {rest}, noches de hotel: {nights}")  # fmt: skip
_STARTS_AWAY = Text("Starts away from base, at {airport}", "Inicia fuera de la base, en {airport}")
_CONTINUES = Text(
    "Starts at {airport}, as crew {crew} of the period before",
    "Inicia en {airport}, como tripulación {crew} del periodo anterior",
)
_ENDS_AWAY = Text(
    "Stays at {airport}: the next period brings this crew home",
    "Se queda en {airport}: el periodo siguiente la trae a su base",
)
_NO_MORE_ROWS = Text(
    "A sheet has no more rows. The other crews are on Pairings.",
    "La hoja no admite más filas. Las demás tripulaciones están en Particiones.",
)
_REPLACES = Text(
    "Only the crews that the repair affects. Each sheet replaces the one that its crew holds.",
    "Solo las tripulaciones afectadas por la reparación. Cada hoja reemplaza la que tiene su tripulación.",
)
_SPAN = 108
_PERCENT = 76  # a month has hundreds of blocks
_LINE_POINTS, _GAP_POINTS = 14, 8
_SEPARATOR = "   ·   "

_Line = tuple[Style, list[Value]]


def crew_heading(label: str, base: str | None, details: Iterable[str | None], language: str) -> str:
    """Return the line that heads a crew's block: its label, its base, and the details that are not empty."""
    crew = [f"{words.CREW.say(language)} {label}", base and f"{words.BASE.say(language)} {base}"]
    return _SEPARATOR.join(filter(None, [*crew, *details]))


def _notes(step: Step, before: Leg | None, rules: Rules) -> str:
    """Say what the crew must know about a leg: deadhead, aircraft, stops, and whether it goes abroad."""
    leg, notes, language = step.leg, [], rules.language
    if step.deadhead:
        notes.append((RIDE_KINDS[ride_kind(leg)] if leg.positioning else words.DEADHEAD).say(language))
    if leg.ride_only and leg.entry.fleet:
        notes.append(leg.entry.fleet)
    if before and changes_aircraft(before, leg):
        change = _TIGHT_CHANGE if tight_minutes(before, leg, rules) else _CHANGE
        notes.append(change.say(language).format(leg.entry.tail))
    elif leg.entry.tail and not before:
        notes.append(leg.entry.tail)
    if leg.landings > 1 and not step.deadhead:
        notes.append(_LANDINGS.say(language).format(leg.landings))
    if leg.international:
        notes.append(_INTERNATIONAL.say(language))
    return ", ".join(notes)


def _limits_line(duty: Duty, rules: Rules, base_offset: int) -> str:
    """Return a duty's figures against their limits, as one line of text."""
    taken = usages(duty, rules, base_offset)
    limits, used = lowest_limits(taken), {usage.measure: usage.used for usage in taken}
    figures = []
    for measure, text in _MEASURES.items():
        if measure in limits:
            show = duration if measure.endswith("_time") else str
            figures.append(text.say(rules.language).format(show(used[measure]), show(limits[measure])))
    return _SEPARATOR.join([*figures, _IDLE.say(rules.language).format(duration(duty.idle_minutes))])


def _duty_lines(duty: Duty, pairing: Pairing, instance: Instance) -> Iterator[_Line]:
    """Yield a line for each leg, with the report on the first and the release on the last, and then the limits."""
    legs = [step.leg for step in duty.steps]
    for before, step, after in zip([None, *legs], duty.steps, [*legs[1:], None], strict=False):
        leg, style = step.leg, _DEADHEAD_LINE if step.deadhead else look.BODY
        note, *more_notes = look.wrapped(_notes(step, before, instance.rules), _NOTES_WIDTH) or [""]
        cells: list[Value] = [
            None if before and before.day == leg.day else words.operating_day(leg.day, pairing.first_day, instance),
            None if before else time_of_day(duty.local_report),
            leg.flight,
            leg.origin,
            leg.destination,
            time_of_day(leg.local_departure),
            time_of_day(leg.local_arrival),
            None if after else time_of_day(duty.local_release),
            None if step.deadhead else leg.flight_minutes / DAY,
            (after.departure - leg.arrival) / DAY if after else None,
        ]
        yield style, [*cells, note or None]
        for line in more_notes:
            yield style, [*[None] * len(cells), line]
    yield _LIMITS_LINE, [_limits_line(duty, instance.rules, pairing.base_offset)]


def _wrapped(text: Text, style: Style, language: str) -> list[_Line]:
    return [(style, [line]) for line in look.wrapped(text.say(language), _SPAN / look.BOLD_WIDENING)]


def _block(pairing: Pairing, instance: Instance, effect: Effect | None, crew: Crew) -> Iterator[_Line]:
    """Yield the lines of one pairing: its heading, its people if it has any, and its duties."""
    language = instance.rules.language
    locked = words.LOCKED.say(language) if pairing.locked else None
    details = words.pairing_place(pairing, instance), locked, effect.value.say(language).upper() if effect else None
    heading = crew_heading(pairing.id, pairing.base, details, language)
    yield _CHANGED_CREW_LINE if effect else look.BLOCK_TITLE, [heading]
    for names in crew.names():
        yield from _wrapped(names, _NAMES_LINE, language)
    yield from _wrapped(join(" · ", crew.vacancies()), look.ALARM, language)
    yield look.BLOCK_HEADER, [label.say(language) for label, _, _ in _COLUMNS]
    if pairing.starts_open:
        before, airport = pairing.carried_crew, pairing.duties[0].first.origin
        text = _CONTINUES.format(airport=airport, crew=before.label) if before else _STARTS_AWAY.format(airport=airport)
        yield _REST_LINE, [text.say(language)]
    for duty, rest in zip_longest(pairing.duties, pairing.rests(instance.rules)):
        yield from _duty_lines(duty, pairing, instance)
        if rest:
            text = _REST.format(airport=rest.airport, rest=duration(rest.minutes), nights=rest.nights)
            yield _REST_LINE, [text.say(language)]
    if pairing.ends_open:
        yield _REST_LINE, [_ENDS_AWAY.format(airport=pairing.duties[-1].last.destination).say(language)]


def _pages(plan: Plan, people: People | None) -> Iterator[tuple[Pairing, Instance, Effect | None, Crew]]:
    """Yield each pairing with what a repair did to it, and its people. Other people make it a changed one too."""
    for part in plan.instances:
        effects = effects_in(part)
        for pairing in part.pairings:
            crew = people.of(PairingKey.of(pairing, part.instance.fleet)) if people else Crew()
            yield pairing, part.instance, effects.get(pairing) or (Effect.CHANGED if crew.news() else None), crew


def _dropped_block(old: StoredPairing, place: str, message: Text, people: People | None, language: str) -> list[_Line]:
    details = place, Effect.DROPPED.value.say(language).upper()
    news = people.of(PairingKey.of_stored(old)).news() if people else None
    lines = _wrapped(join(" ", filter(None, [message, news])), _MESSAGE_LINE, language)
    return [(_CHANGED_CREW_LINE, [crew_heading(old.label, None, details, language)]), *lines]


def _changed_blocks(plan: Plan, people: People | None) -> Iterator[list[_Line]]:
    """Yield each affected crew's block, with its message under the heading. A dropped pairing has only those two."""
    briefing, changes, language = Briefing(plan), crew_changes(plan), plan.schedule.language
    change_of = {(c.after, c.part.instance.name): c for c in changes if c.after and c.part}
    for pairing, instance, effect, crew in _pages(plan, people):
        if effect:
            change = change_of.get((pairing, instance.name))
            messages = [briefing.message(change) if change else None, crew.news(with_altered=change is None)]
            heading, *lines = _block(pairing, instance, effect, crew)
            yield [heading, *_wrapped(join(" ", filter(None, messages)), _MESSAGE_LINE, language), *lines]
    dropped = [(c.before, where(c, plan), briefing.message(c)) for c in changes if c.before and not c.after]
    known = {PairingKey.of_stored(old) for old, _, _ in dropped}
    for old in people.dropped if people else ():
        if PairingKey.of_stored(old) not in known:
            dropped.append((old, stored_place(old, plan), DO_NOT_REPORT))
    for old, place, message in dropped:
        yield _dropped_block(old, place, message, people, language)


def crew_sheets(plan: Plan, people: People | None = None) -> SheetLayout:
    """Lay out a block for each pairing, with a roster's `people`, so that no page break cuts one."""
    return _sheet_of_blocks(CREW_SHEETS, plan, (list(_block(*page)) for page in _pages(plan, people)))


def changed_sheets(plan: Plan, people: People | None = None) -> SheetLayout:
    """Lay out only the blocks that differ from the published ones, in legs or in `people`, to be printed alone."""
    blocks = list(_changed_blocks(plan, people))
    return _sheet_of_blocks(CHANGED_SHEETS, plan, blocks, _REPLACES if blocks else NOBODY_AFFECTED)


def _sheet_of_blocks(declared: ResultSheet, plan: Plan, blocks: Iterable[list[_Line]], *notes: Text) -> SheetLayout:
    schedule = plan.schedule
    page = Page(declared, schedule.language, span=_SPAN)
    page.title(declared.name)
    page.note(*notes)
    page.notice(schedule, local_times=Contents.of(plan).local_times)
    sheet, starts = page.sheet, []
    for block in blocks:
        blank_row = sheet.add()
        if blank_row + len(block) + 2 > MOST_ROWS:
            sheet.add(page.say(_NO_MORE_ROWS), style=look.ALARM)
            break
        sheet.heights[blank_row] = _GAP_POINTS
        starts.append(len(sheet.rows) + 1)
        for style, cells in block:
            sheet.heights[sheet.add(*cells, style=style, span=len(_COLUMNS))] = _LINE_POINTS

    flights = {entry.flight for entry in schedule.entries} | {row.name or "" for row in schedule.positioning}
    airports = {code for entry in schedule.entries for code in (entry.origin, entry.destination)}
    for number, texts in ((3, flights), (4, airports), (5, airports)):
        page.widen(number, min(max(map(look.text_width, texts), default=0), WIDEST_TEXT) + 1)
    for number, (label, unit, width) in enumerate(_COLUMNS, start=1):
        page.widen(number, max(width, look.text_width(page.say(label)) * look.BOLD_WIDENING))
        if starts:
            style = replace(column_style(ResultColumn("", label, unit), ()), bold=label in _BOLD_COLUMNS or None)
            sheet.styles.append((Area(starts[0], number, len(sheet.rows), number), style))
    sheet.print_scale = _PERCENT
    paginate(page.finish(), starts, whole_blocks=True)
    return sheet
