"""The template's sheets, empty or filled with a schedule as it was understood."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from acpp_xl.model.clock import WEEKDAYS, Calendar, duration
from acpp_xl.model.duty_table import OWN_TABLE, DutyTable
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import Place
from acpp_xl.model.rules import RuleBook, Rules
from acpp_xl.model.schedule import ManualRow, Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.tables import columns as given
from acpp_xl.reading.tables.columns import ColumnKind
from acpp_xl.reading.tables.headers import meanings
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, column_style
from acpp_xl.reports.layout.sheet import MOST_ROWS, Area, Hint, SheetLayout, Style
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit, own_columns
from acpp_xl.reports.template.rules_page import rule_rows, rules_sheet
from acpp_xl.reports.template.start import start_sheet

_EMPTY_ROWS = 12
_SECTOR_COLUMNS = 10
_UNITS = {
    ColumnKind.DATE: Unit.DATE,
    ColumnKind.CLOCK: Unit.CLOCK,
    ColumnKind.DURATION: Unit.DURATION,
    ColumnKind.COUNT: Unit.COUNT,
    ColumnKind.YES_NO: Unit.YES_NO,
}
# Under a plain time format, a typed 0605 or 45 would show as 00:00 or 1080:00. Text keeps 0012 as it is typed.
_TYPING_FORMATS = {Unit.TEXT: "@", Unit.CLOCK: "[<5]hh:mm;General", Unit.DURATION: "[<5][h]:mm;General"}
_ROOM_TO_TYPE = {ColumnKind.DATE: 12, ColumnKind.DAY: 12, ColumnKind.DAYS: 10, ColumnKind.TEXT: 10}


def _days_text(weekdays: Sequence[int]) -> str:
    return "".join(str(day) if day in weekdays else "." for day in range(1, 8))


def _cell(record: object, column: given.InputColumn, language: str) -> Any:
    if isinstance(record, ManualRow) and column.kind is ColumnKind.DAY:
        if record.weekdays and len(record.weekdays) == 1:
            return WEEKDAYS[record.weekdays[0] - 1].say(language)
        return record.date or (_days_text(record.weekdays) if record.weekdays else record.day_number)
    value = getattr(record, column.key)
    if value is not None and column.kind is ColumnKind.DAYS:
        return _days_text(value)
    if value is not None and column.kind is ColumnKind.UTC_OFFSET:
        return ("-" if value < 0 else "+") + duration(abs(value)).zfill(5)
    return value


def _input_sheet(
    key: str, name: Text, declared: Sequence[given.InputColumn], rows: list[list[Any]], language: str,
    *, own_headers: Sequence[str] = (), choices: Mapping[str, Sequence[str]] | None = None,
) -> SheetLayout:  # fmt: skip
    """A table from A1, so that the rows of a plain source keep their numbers."""
    # A rare column is also written, empty, where it keeps an own column from being read in its place.
    rivalled = {column for header in own_headers for column, _ in meanings(header)}
    columns = []
    for index, source in enumerate(declared):
        values = {type(row[index]) for row in rows} - {type(None)}
        unit = Unit.OWN if source.kind is ColumnKind.DAY else _UNITS.get(source.kind, Unit.TEXT)
        columns.append(
            ResultColumn(source.key, source.label, unit, wanted=bool(values) or not source.rare or source in rivalled)
        )
    columns += own_columns(own_headers, columns, language)
    width = len(columns)
    rows = [row + [None] * (width - len(row)) for row in rows or [[] for _ in range(_EMPTY_ROWS)]]
    table = ResultTable(columns, rows, language).trimmed()

    page = Page(key, language, name, span=0)
    sheet = page.sheet
    area = page.table(table, buttons=True, body=None)
    header = Style(align="left", vertical="top").over(look.HEADER)
    sheet.styles = [(Area(1, 1, 1, area.right), header)]
    shown = [column for column, kept in zip(declared, columns, strict=False) if kept.wanted]
    for number, column in enumerate(table.columns, start=1):
        style = Style(number_format=_TYPING_FORMATS.get(column.unit), align="left")
        sheet.column_styles[number] = style.over(column_style(column, table.values(number - 1)))
    for number, source in enumerate(shown, start=1):
        page.widen(number, max(_ROOM_TO_TYPE.get(source.kind, 9), 1.1 * look.text_width(page.say(source.label)) + 1))
        yes_no = (page.say(words.YES), page.say(words.NO)) if source.kind is ColumnKind.YES_NO else ()
        listed = tuple((choices or {}).get(source.key, yes_no))
        sheet.hints.append(
            Hint(Area(2, number, MOST_ROWS, number), page.say(source.label), page.say(source.help), listed)
        )
        if not source.required:
            sheet.styles.append((Area.cell(1, number), Style(fill=look.BLUE)))
    if own_headers:
        sheet.styles.append((Area(1, len(shown) + 1, 1, area.right), Style(fill=look.GREY)))
    sheet.table = ("ACPP_" + key.title(), area)
    sheet.frozen, sheet.title_rows = (1, 0), (1, 1)
    sheet.tab_colour, sheet.gridlines, sheet.landscape = look.BLUE, True, area.right > 8
    return page.finish()


def _legs_sheet(schedule: Schedule, language: str) -> SheetLayout:
    rows = [
        [*(_cell(entry, column, language) for column in given.LEG_COLUMNS), *entry.extras] for entry in schedule.entries
    ]
    airports = sorted({code for entry in schedule.entries for code in (entry.origin, entry.destination)})
    choices = {"fleet": schedule.fleets, "origin": airports, "destination": airports}
    return _input_sheet(
        "legs", given.LEGS_SHEET, given.LEG_COLUMNS, rows, language, own_headers=schedule.extra_headers, choices=choices
    )


def _airports_sheet(schedule: Schedule, language: str) -> SheetLayout:
    rows = [
        [_cell(airport, column, language) for column in given.AIRPORT_COLUMNS] for airport in schedule.airports.values()
    ]
    return _input_sheet("airports", given.AIRPORTS_SHEET, given.AIRPORT_COLUMNS, rows, language)


def _manual_sheet(manual_rows: Sequence[ManualRow], language: str) -> SheetLayout:
    rows = [[_cell(row, column, language) for column in given.MANUAL_COLUMNS] for row in manual_rows]
    quiet = [[None if cell is False else cell for cell in row] for row in rows]
    return _input_sheet("manual_plan", given.MANUAL_SHEET, given.MANUAL_COLUMNS, quiet, language)


def _own_tables(schedule: Schedule) -> Mapping[str | None, DutyTable]:
    """The planner's own duty tables. One under None serves every fleet that has no other."""
    book, on_sheet = schedule.rules, schedule.duty_tables
    tables = {fleet: book.for_fleet(fleet).duty_table for fleet in (None, *book.by_fleet, *on_sheet)}
    own = {fleet: table for fleet, table in tables.items() if table and table.name == OWN_TABLE}
    # The sheet is kept whole, used or not, unless a rules file has put other tables in its place.
    if all(table == on_sheet.get(fleet, on_sheet.get(None)) for fleet, table in own.items()):
        return on_sheet
    return {fleet: table for fleet, table in own.items() if fleet is None or table != own.get(None)}


def _duty_table_sheet(schedule: Schedule, language: str) -> SheetLayout:
    tables = _own_tables(schedule)
    bands = [(fleet, band) for fleet, table in tables.items() for band in table.bands]
    sectors = max((len(band.limits) for _, band in bands), default=_SECTOR_COLUMNS)
    labels = [str(count) for count in range(1, sectors + 1)]
    labels[-1] += "+" * any(table.open_ended for table in tables.values())
    columns = [
        given.InputColumn(label, ColumnKind.DURATION, Text(label, label), given.SECTORS_HELP) for label in labels
    ]
    rows = [
        [*(fleet if c.key == "fleet" else _cell(band, c, language) for c in given.DUTY_TABLE_COLUMNS), *band.limits]
        for fleet, band in bands
    ]
    return _input_sheet("duty_table", given.DUTY_TABLE_SHEET, [*given.DUTY_TABLE_COLUMNS, *columns], rows, language)


def input_sheets(schedule: Schedule | None, language: str = "en") -> list[SheetLayout]:
    """The workbook's language rule follows `language`, so that results come in the language of the sheets."""
    schedule = schedule or Schedule(entries=(), calendar=Calendar.TYPICAL_DAY, rules=RuleBook(Rules()))
    return [
        start_sheet(schedule.notice, language),
        _legs_sheet(schedule, language),
        rules_sheet(schedule.rules.with_values(language=language), schedule.fleets, schedule.notice),
        _airports_sheet(schedule, language),
        _manual_sheet(schedule.manual_rows, language),
        _duty_table_sheet(schedule, language),
    ]


def template_places(schedule: Schedule) -> dict[Place, Place]:
    """Where each row of the source is in the filled template."""
    language = schedule.language
    rows_of_rules = rule_rows()
    places = {
        Place(typed.place.sheet, typed.place.row): Place(given.RULES_SHEET.say(language), rows_of_rules[key])
        for (_, key), typed in schedule.rules.typed.items()
        if typed.place and key in rows_of_rules
    }
    for name, sources in (
        (given.MANUAL_SHEET, [Place(row.place.sheet, row.place.row) for row in schedule.manual_rows]),
        (given.LEGS_SHEET, [Place(schedule.legs_sheet, entry.row) for entry in schedule.entries]),
    ):
        # Where one source row became several, the first of them wins.
        for number, source in reversed(list(enumerate(sources, start=2))):
            places[source] = Place(name.say(language), number)
    return places


def _rows_of(plan: Plan) -> Iterator[ManualRow]:
    schedule = plan.schedule
    alike = Counter((leg.flight.casefold(), leg.day, leg.origin) for leg in schedule.legs)
    unclear = {(flight, origin) for (flight, _, origin), count in alike.items() if count > 1}
    for part in plan.instances:
        instance, overnights = part.instance, part.instance.rules.overnights
        weekly, typical = instance.calendar is Calendar.WEEKLY, instance.calendar is Calendar.TYPICAL_DAY
        for pairing in part.pairings:
            for number, duty in enumerate(pairing.duties, start=1):
                for step in duty.steps:
                    leg = step.leg
                    spell_out = (leg.flight.casefold(), leg.origin) in unclear
                    yield ManualRow(
                        place=schedule.place(leg),
                        crew=pairing.id,
                        flight=leg.flight,
                        date=None if weekly or typical else dt.date.fromordinal(leg.day),
                        weekdays=(instance.weekdays or (leg.day % 7 + 1,)) if weekly else None,
                        day_number=leg.day - pairing.days[0] + 1 if typical and overnights else None,
                        origin=leg.origin,
                        dep=leg.entry.dep if spell_out else None,
                        fleet=leg.entry.fleet if spell_out else None,
                        duty=number if overnights else None,
                        deadhead=step.deadhead,
                        lock=pairing.locked,
                    )


def manual_plan_sheet(plan: Plan) -> SheetLayout:
    """The Manual plan sheet holding this plan, to be edited by hand and checked again."""
    return _manual_sheet(list(_rows_of(plan)), plan.schedule.language)
