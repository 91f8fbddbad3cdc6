"""The template's sheets, empty or filled with a schedule as it was understood."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import groupby

from acpp_xl.model.clock import Calendar
from acpp_xl.model.input_columns import UNDECIDED, ColumnKind, InputColumn
from acpp_xl.model.manual.manual_copy import manual_rows_of
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import Place
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import NO, YES, Text
from acpp_xl.reading.roster.roster_tables import ROSTER_RULES_SHEET, USUAL_ROSTER_SHEETS
from acpp_xl.reading.rules.regulation_changes import REGULATION_SHEET
from acpp_xl.reading.sheets.columns_sheet import COLUMNS_SHEET, ROLE, filled_template_rows
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows, written_rows
from acpp_xl.reading.sheets.manual_plan import MANUAL_SHEET, manual_plan_rows
from acpp_xl.reading.sheets.registry import INPUT_SHEETS, RULES_SHEET, START_SHEET
from acpp_xl.reading.tables.headers import meanings
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, column_style, height_of
from acpp_xl.reports.layout.sheet import LINE_COLOUR, MOST_ROWS, Area, Hint, Link, SheetLayout, Style
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit, own_columns
from acpp_xl.template.rules_page import roster_rules_sheet, rule_rows, rules_sheet
from acpp_xl.template.start_page import start_sheet

_COLUMNS_TITLE = Text("How the columns were read", "Cómo se leyeron las columnas")
_HOW = Text(
    "To change a role, use the drop-down under Read as. Columns with one role are joined, such as a year, a month and "
    "a day. The choices stay with this workbook, and Import schedule uses them for the next file of this layout.",
    'Para cambiar un uso, abra la lista de la columna "Se lee como". Las columnas con un mismo uso se unen, como un '
    "año, un mes y un día. Las elecciones quedan en este libro, e Importar itinerario las usa con el próximo archivo "
    "de este formato.",
)
_TO_DO = Text(
    "Choose a role where there is a ?, then press Optimize pairings or Build roster.",
    "Elija un uso donde haya un ?, y luego presione Optimizar particiones o Generar rol.",
)
_PALE_RED = "F9D6D3"
_WIDTHS = (28, 46, 20, 24, 56, 16)

_REGULATION_WIDTHS = (20, 62, 10, 16, 16, 36)  # which print on one page
_TO_TYPE_IN = Style(fill=look.PALE_AMBER, line=LINE_COLOUR)

_EMPTY_ROWS = 12
_WIDEST_HEADER = 13  # a longer one takes two lines, so that Legs prints on one page across
# These list the rules of a regulation and the columns of a file, so an empty one would be of no use.
_MADE_FROM_OTHERS = (REGULATION_SHEET, COLUMNS_SHEET)
# Someone at a desk is better served by a plan within 0.5% than by a wait for the last cent.
_NEW_RULES = Rules(good_enough=0.005)
_UNITS = {
    ColumnKind.DATE: Unit.DATE,
    ColumnKind.CLOCK: Unit.CLOCK,
    ColumnKind.DURATION: Unit.DURATION,
    ColumnKind.COUNT: Unit.COUNT,
    ColumnKind.AMOUNT: Unit.MONEY,
    ColumnKind.YES_NO: Unit.YES_NO,
}
# Under a plain time format, a typed 0605 or 45 would show as 00:00 or 1080:00. Text keeps 0012 as it is typed.
_TYPING_FORMATS = {Unit.TEXT: "@", Unit.CLOCK: "[<5]hh:mm;General", Unit.DURATION: "[<5][h]:mm;General"}
_ROOM_TO_TYPE = {ColumnKind.DATE: 12, ColumnKind.DAY: 12, ColumnKind.DAYS: 10, ColumnKind.TEXT: 10}


def columns_page(
    content: SheetRows, language: str, questions: Sequence[Text] = (), links: Sequence[Link] = ()
) -> SheetLayout:
    """Lay out the Columns sheet, with the `questions` that no row shows and `links` to the rules that answer."""
    sheet = SheetLayout(key=COLUMNS_SHEET.key, name=COLUMNS_SHEET.name.say(language), tab_colour=look.BLUE)
    widths = _WIDTHS if any(row[-1] for row in content.rows) else _WIDTHS[:-1]  # only people's rows name a sheet
    sheet.widths = [(number, number, width) for number, width in enumerate(widths, start=1)]
    role_at = COLUMNS_SHEET.columns.index(ROLE)
    is_open = any(row[role_at] == UNDECIDED for row in content.rows)

    def note(text: Text, style: Style) -> None:
        for line in look.wrapped(text.say(language), sum(widths) * 0.85):
            sheet.add(line, style=style)

    sheet.heights[sheet.add(_COLUMNS_TITLE.say(language), style=look.TITLE)] = 30
    note(_HOW, look.NOTE)
    for question in [*questions, _TO_DO] if is_open else questions:
        note(question, look.ALARM)
    for link in links:
        sheet.add(link, style=look.LINK)
    sheet.add()
    top = sheet.add(*(column.label.say(language) for column in COLUMNS_SHEET.columns[: len(widths)]), style=look.HEADER)
    sheet.styles.append((Area(top, 1, top, len(widths)), Style(align="left")))
    sheet.heights[top] = 22
    for cells in content.rows:
        texts = [None if cell is None else str(cell) for cell in cells[: len(widths)]]
        row = sheet.add(*texts, style=Style(number_format="@", wrap=True, vertical="center").over(look.BODY))
        sheet.heights[row] = max(height_of(text or "", width - 2) for text, width in zip(texts, widths, strict=True))
        fill = _PALE_RED if texts[role_at] == UNDECIDED else look.PALE_AMBER
        sheet.paint(row, role_at + 1, role_at + 1, Style(fill=fill, line=LINE_COLOUR, bold=True))
        sheet.paint(row, role_at + 2, role_at + 2, Style(colour=look.GREY, align="left", indent=1))
    for name, group in groupby(enumerate(content.rows, start=top + 1), key=lambda item: item[1][-1]):
        rows = [row for row, _ in group]
        roles, listed = Area(rows[0], role_at + 1, rows[-1], role_at + 1), content.choices[str(name or ROLE.key)]
        sheet.hints.append(Hint(roles, ROLE.label.say(language), ROLE.help.say(language), tuple(listed)))
    sheet.frozen, sheet.title_rows, sheet.landscape = (top, 0), (top, top), True
    return sheet


def _column(source: InputColumn, content: SheetRows, index: int, rivalled: bool) -> ResultColumn:
    unit = Unit.OWN if source.kind is ColumnKind.DAY else _UNITS.get(source.kind, Unit.TEXT)
    wanted = rivalled or not source.rare or any(row[index] is not None for row in content.rows)
    return ResultColumn(source.key, content.labels.get(source.key, source.label), unit, wanted=wanted)


def _add_hint(page: Page, number: int, source: InputColumn, content: SheetRows) -> None:
    """Give a column room to type in, its help and its drop-down, and mark its header if it is optional."""
    on_one_line = min(1.1 * look.text_width(page.say(source.label)) + 1, _WIDEST_HEADER)
    page.widen(number, max(_ROOM_TO_TYPE.get(source.kind, 9), on_one_line))
    yes_no = (page.say(YES), page.say(NO)) if source.kind is ColumnKind.YES_NO else ()
    listed = tuple(content.choices.get(source.key, yes_no))
    page.sheet.hints.append(
        Hint(Area(2, number, MOST_ROWS, number), page.say(source.label), page.say(source.help), listed)
    )
    if not source.required:
        page.sheet.styles.append((Area.cell(1, number), Style(fill=look.BLUE)))


def table_sheet(declared: InputSheet, content: SheetRows, language: str) -> SheetLayout:
    """Lay out an input table from A1, so that the rows of a plain source keep their numbers."""
    sources, own_headers = [*declared.columns, *content.more_columns], content.own_headers
    rows = [list(row) for row in content.rows]
    # A rare column is also written, empty, where it keeps an own column from being read in its place.
    rivalled = {column for header in own_headers for column, _ in meanings(header)}
    columns = [_column(source, content, index, source in rivalled) for index, source in enumerate(sources)]
    columns += own_columns(own_headers, columns, language)
    width = len(columns)
    rows = [row + [None] * (width - len(row)) for row in rows or [[] for _ in range(_EMPTY_ROWS)]]
    table = ResultTable(columns, rows, language).trimmed()

    page = Page(declared, language, span=0)
    sheet = page.sheet
    area = page.table(table, buttons=True, body=None)
    header = Style(align="left", vertical="top").over(look.HEADER)
    sheet.styles = [(Area(1, 1, 1, area.right), header)]
    shown = [column for column, kept in zip(sources, columns, strict=False) if kept.wanted]
    for number, column in enumerate(table.columns, start=1):
        style = Style(number_format=_TYPING_FORMATS.get(column.unit), align="left")
        sheet.column_styles[number] = style.over(column_style(column, table.values(number - 1)))
    for number, source in enumerate(shown, start=1):
        _add_hint(page, number, source, content)
    if own_headers:
        sheet.styles.append((Area(1, len(shown) + 1, 1, area.right), Style(fill=look.GREY)))
    sheet.table = ("ACPP_" + declared.key.title(), area)
    sheet.frozen, sheet.title_rows = (1, 0), (1, 1)
    # The optional sheets keep a plain tab, so that the needed ones stand out.
    sheet.tab_colour = None if declared.purpose and not declared.of_roster else look.BLUE
    sheet.gridlines, sheet.landscape = True, area.right > 8
    return page.finish()


def regulation_page(content: SheetRows, language: str) -> SheetLayout:
    """Lay out the Regulation rules sheet, with room for each rule's words and the cells to type in marked."""
    sheet, last = table_sheet(REGULATION_SHEET, content, language), len(content.rows) + 1
    own = [width for width in sheet.widths if width[0] > len(_REGULATION_WIDTHS)]
    sheet.widths = [*((at, at, width) for at, width in enumerate(_REGULATION_WIDTHS, start=1)), *own]
    yours = len(_REGULATION_WIDTHS) - 1
    sheet.styles += [
        (Area(2, 1, last, yours + 1), Style(wrap=True, vertical="center", align="left", number_format="@")),
        (Area(2, yours, last, yours), _TO_TYPE_IN),
        (Area(2, yours + 1, last, yours + 1), Style(colour=look.GREY)),
    ]
    for row, cells in enumerate(content.rows, start=2):
        sheet.heights[row] = height_of(str(cells[1]), _REGULATION_WIDTHS[1])
    sheet.landscape = True
    return sheet


def input_sheets(
    schedule: Schedule | None, language: str = "en", asked_for: Collection[InputSheet] = ()
) -> list[SheetLayout]:
    """Lay out the input sheets, and hide those that are optional, empty and not asked for.

    The workbook's language rule follows `language`, so that results come in the language of the sheets.
    """
    schedule = schedule or Schedule(entries=(), calendar=Calendar.TYPICAL_DAY, rules=RuleBook(_NEW_RULES))
    schedule = schedule.with_rules(language=language)
    contents = {sheet: written_rows(sheet, schedule) for sheet in INPUT_SHEETS}
    asked_for = [*asked_for, *(USUAL_ROSTER_SHEETS if schedule.roster.people else ())]
    # The help on a Roster rules sheet is read as the planner's own columns, which makes rows of it.
    contents[ROSTER_RULES_SHEET] = written_rows(ROSTER_RULES_SHEET, replace(schedule, carried={}))
    shown = [sheet for sheet in INPUT_SHEETS if sheet.always_shown or sheet in asked_for or contents[sheet].rows]
    present = [sheet for sheet in INPUT_SHEETS if sheet in shown or sheet not in _MADE_FROM_OTHERS]
    pages = {
        START_SHEET: start_sheet(present, schedule.notice, language),
        RULES_SHEET: rules_sheet(schedule.rules, schedule.fleets, schedule.notice),
        ROSTER_RULES_SHEET: roster_rules_sheet(schedule.roster.rules, language),
    }
    if REGULATION_SHEET in shown:
        pages[REGULATION_SHEET] = regulation_page(contents[REGULATION_SHEET], language)
    if COLUMNS_SHEET in shown:
        pages[COLUMNS_SHEET] = columns_page(filled_template_rows(schedule), language)
    layouts = {sheet: pages.get(sheet) or table_sheet(sheet, contents[sheet], language) for sheet in present}
    return [replace(layout, hidden=sheet not in shown) for sheet, layout in layouts.items()]


def template_places(schedule: Schedule) -> dict[Place, Place]:
    """Map each row of the source to its place in the filled template."""
    language = schedule.language
    rows_of_rules = rule_rows()
    places = {
        Place(typed.place.sheet, typed.place.row): Place(RULES_SHEET.name.say(language), rows_of_rules[key])
        for (_, key), typed in schedule.rules.typed.items()
        if typed.place and key in rows_of_rules
    }
    for sheet in INPUT_SHEETS:
        sources = sheet.write(schedule).sources if sheet.write else ()
        # Where one source row became several, the first of them wins.
        for number, source in reversed(list(enumerate(sources, start=2))):
            places[Place(source.sheet, source.row)] = Place(sheet.name.say(language), number)
    return places


def manual_plan_sheet(plan: Plan) -> SheetLayout:
    """Lay out a Manual plan sheet that holds this plan, to be edited by hand and checked again."""
    rows = manual_plan_rows(replace(plan.schedule, manual_rows=manual_rows_of(plan)))
    return table_sheet(MANUAL_SHEET, rows, plan.schedule.language)
