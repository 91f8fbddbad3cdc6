"""The Roster sheet: a row for each person, a column for each day, hours at the right and open seats at the bottom."""

from __future__ import annotations

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from acpp_xl.model.clock import DAY
from acpp_xl.model.roster.limits import MEASURE_NAMES, Limit
from acpp_xl.model.roster.result import Line, Roster
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.printing import SMALLEST_POINTS, paginate, printable_width
from acpp_xl.reports.layout.sheet import CELL_PADDING, FONT_SIZE, LINE_COLOUR, Area, Hint, SheetLayout, Style, Value
from acpp_xl.reports.layout.table import Unit
from acpp_xl.reports.roster.agenda import KIND_LABELS
from acpp_xl.reports.roster.grid_cells import BROKEN, KIND_STYLES, WEEKEND, DayCell, GridCells, line_count
from acpp_xl.reports.roster.verdicts import breach_text, broken_rule_count, headline

ROSTER_SHEET = ResultSheet("roster", Text("Roster", "Rol"))

_TITLE = Text("Roster, {period}", "Rol, {period}")
_FLOWN, _FAIR = Text("Flown", "Vuelo"), Text("Fair share", "Carga equitativa")
_UNLISTED = Text("Not on the Crew sheet", "No están en Tripulantes")
_SPARE = Text("Spare people", "Personas disponibles")
_BROKEN_RULE = Text("Broken rule", "Regla incumplida")
_NOTES = Text(
    "Edit the grid, then press Check roster. P03* is pinned, and Build roster keeps it. P03 (FO) is in another rank's "
    "seat. → continues the day before. A green underline is a request that was not granted. Type OFF or SICK to keep a "
    "day free. Under each limit are the hours of its fullest window, history included.",
    "Edite las celdas y presione Revisar rol. P03* está fijada, y Generar rol la conserva. P03 (FO) ocupa el puesto "
    "de otro cargo. → continúa el día anterior. Un subrayado verde es una solicitud no concedida. Escriba LIB (libre) "
    "o INC (incapacidad) para dejar un día sin trabajo. Bajo cada límite van las horas de su periodo más cargado, con "
    "el historial.",
)
_DESCRIPTIONS = Text(
    "Type only a trip's number. Under it, › gives its night stop or else its first airport, + says that it has more, "
    "and · gives its fleet.",
    "Escriba solo el número de la partición. Debajo, › indica la pernocta o el primer destino, + que hay más "
    "destinos y · la flota.",
)
_PARTS = Text(
    "P03:1-2 is only the first two legs that P03 flies, where a seat changes hands.",
    "P03:1-2 son solo los dos primeros trayectos que vuela P03, cuando un puesto cambia de manos.",
)
_SHORT_UNITS = {"hours": Text("{count} h", "{count} h"), "days": Text("{count} d", "{count} d")}

_FIRST_DAY_COLUMN = 2
# The whole grid has one small font, since a sheet's smallest decides how far its print may shrink.
_FONT_SIZE, _LINE_POINTS = 9, 12
_SHRUNK = _FONT_SIZE / FONT_SIZE
_DAY_WIDTH, _WIDEST_DAY, _HOURS_WIDTH, _NAME_WIDTH = 4.0, 9.0, 5.2, 15
_NEAR_THE_LIMIT = 0.9
_MOST_LISTED = 20
# As text, a label such as 007 or 1-2 stays as it is typed.
_DAY = Style(number_format="@", align="center", vertical="center", wrap=True, line="E1E5EA")
_HOURS = Style(number_format=Unit.DURATION.number_format, align="right")
_COUNT = Style(align="center", colour=look.GREY)
_BAND = Style(bold=True, colour=look.NAVY, fill=look.PALE_BLUE, line=LINE_COLOUR)
# Every colour that a grid's text and fills can have, by which the planner's own are known.
_DAY_STYLES = [
    DayCell(style=kind).shown_style(weekend) for kind in (None, *KIND_STYLES.values()) for weekend in (False, True)
]
GRID_COLOURS = sorted(
    {colour for style in _DAY_STYLES for colour in (style.fill, style.colour) if colour}
    | {look.BLACK, look.WHITE, look.GREY, look.BLUE, look.PALE_BLUE, look.RED, look.AMBER, look.PALE_AMBER}
)

LimitKey = tuple[str, object]


def _key(limit: Limit) -> LimitKey:
    return limit.of, limit.per


def _limit_heading(limit: Limit, language: str) -> str:
    short = _SHORT_UNITS.get(limit.per.unit)
    per = short.format(count=limit.per.length) if short else limit.per.label
    return f"{MEASURE_NAMES[limit.of].say(language)}\n{per.say(language)}"


class _GridSheet:
    def __init__(self, roster: Roster, grid: GridCells) -> None:
        self.roster, self.grid = roster, grid
        self.limits = {_key(use.limit): use.limit for line in roster.lines for use in line.limits}
        self.first_total = _FIRST_DAY_COLUMN + len(grid.days)
        self.last = self.first_total + 2 + len(self.limits)
        self.page = Page(ROSTER_SHEET, roster.schedule.language, span=0)
        self.sheet = self.page.sheet
        self.parts = [seat.work for seat in roster.assignments if seat.work.whole]
        needed = defaultdict[int, list[float]](list)
        for (_, day), cell in grid.cells.items():
            words_of_cell = (cell.text(self.page.language) or "").split()
            needed[day] += [_SHRUNK * look.text_width(word) for word in words_of_cell]
        # A long code widens only its own day.
        every = sorted(width for widths in needed.values() for width in widths) or [0]
        usual = max(_DAY_WIDTH, every[len(every) * 19 // 20])
        self.day_widths = {day: round(min(max([usual, *needed[day]]), _WIDEST_DAY), 1) for day in grid.days}
        longest = max((look.text_width(line.person.name) for line in roster.lines), default=0)
        self.name_width = min(max(_NAME_WIDTH, _SHRUNK * longest + 1), 2 * _NAME_WIDTH)
        self.totals = [self.page.say(label) for label in (_FLOWN, _FAIR, words.DAYS_OFF)]
        self.totals += [_limit_heading(limit, self.page.language) for limit in self.limits.values()]
        self.total_widths = [
            round(max(_HOURS_WIDTH, _SHRUNK * max(map(look.text_width, text.split()))), 1) for text in self.totals
        ]
        width = self.name_width + sum(self.day_widths.values()) + sum(self.total_widths)
        across = printable_width(SMALLEST_POINTS / _FONT_SIZE, landscape=True)
        self.spans_pages = width + self.last * CELL_PADDING > across
        # Notes end within the first page across, which has only whole columns.
        self.page.span = min(width, across - _WIDEST_DAY) - self.name_width if self.spans_pages else width

    def column(self, day: int) -> int:
        return _FIRST_DAY_COLUMN + day - self.grid.days.start

    def day_columns(self) -> Iterator[tuple[int, int, float]]:
        """Yield the first and last column of each run of days that have one width, and that width."""
        for width, run in groupby(self.grid.days, key=self.day_widths.__getitem__):
            days = list(run)
            yield self.column(days[0]), self.column(days[-1]), width

    def add_header(self) -> None:
        page, sheet, days = self.page, self.sheet, self.grid.days
        weekdays = (page.say(words.weekday_of(day))[:2] for day in days)
        style = Style(align="center", vertical="bottom").over(look.HEADER)
        top = sheet.add(None, *weekdays, *self.totals, style=Style(bold=False).over(style))
        dates = sheet.add(page.say(words.NAME), *map(dt.date.fromordinal, days), style=style, span=self.last)
        sheet.paint(dates, 1, 1, Style(align="left"))
        sheet.paint(dates, _FIRST_DAY_COLUMN, self.first_total - 1, Style(number_format="d"))
        sheet.heights[top] = _LINE_POINTS * max(line_count(text, _HOURS_WIDTH / _SHRUNK) for text in self.totals) + 2
        for day in days:
            if day not in self.roster.period or words.is_weekend(day):
                for row in (top, dates):
                    fill = look.BLUE if day in self.roster.period else look.GREY
                    sheet.paint(row, self.column(day), self.column(day), Style(fill=fill))
        sheet.frozen, sheet.title_rows = (dates, 1), (top, dates)

    def add_band(self, label: str, lines: Sequence[Line] = ()) -> None:
        """Add a group's heading, with each limit that all its people share."""
        maxima = [
            {use.limit.amount_text(use.limit.most) for line in lines for use in line.limits if _key(use.limit) == key}
            for key in self.limits
        ]
        shown = [f"≤{most.pop().removesuffix(':00')}" if len(most) == 1 else None for most in maxima]
        row = self.sheet.add(label, *[None] * (len(self.grid.days) + 3), *shown, style=_BAND)
        self.sheet.paint(row, self.first_total, self.last, Style(align="right"))

    def add_row(self, name: str, totals: Iterable[Value] = ()) -> int:
        sheet, language = self.sheet, self.page.language
        cells = [self.grid.cells.get((name, day)) for day in self.grid.days]
        texts = [cell.text(language) if cell else None for cell in cells]
        row = sheet.add(name, *texts, *totals, style=Style(vertical="center").over(look.BODY), span=self.last)
        sheet.paint(row, _FIRST_DAY_COLUMN, self.first_total - 1, _DAY)
        height = float(look.ROW_POINTS)
        for day, cell, text in zip(self.grid.days, cells, texts, strict=True):
            style = (cell or DayCell()).shown_style(words.is_weekend(day))
            if text:
                height = max(height, _LINE_POINTS * line_count(text, self.day_widths[day] / _SHRUNK) + 1)
            if style != Style():
                sheet.paint(row, self.column(day), self.column(day), style)
            if cell and cell.breaches:
                message = join(" ", map(breach_text, cell.breaches)).say(language)
                sheet.hints.append(Hint(Area.cell(row, self.column(day)), _BROKEN_RULE.say(language), message))
        sheet.heights[row] = height
        return row

    def add_person(self, line: Line) -> None:
        uses = {_key(use.limit): use for use in line.limits}
        used = [
            uses[key].used / (1 if x.counts_days else DAY) if key in uses else None for key, x in self.limits.items()
        ]
        totals = [line.flight_minutes / DAY, round(line.fair_minutes) / DAY, line.days_off, *used]
        row = self.add_row(line.person.name, totals)
        first, sheet = self.first_total, self.sheet
        sheet.paint(row, first, self.last, _HOURS)
        sheet.paint(row, first, first, Style(bold=True))
        sheet.paint(row, first + 1, first + 1, look.NOTE)
        sheet.paint(row, first + 2, first + 2, Style(number_format="0", align="center"))
        for column, (key, limit) in enumerate(self.limits.items(), start=first + 3):
            if limit.counts_days:
                sheet.paint(row, column, column, Style(number_format="0"))
            if (use := uses.get(key)) and use.used >= _NEAR_THE_LIMIT * use.limit.most:
                over = use.used > use.limit.most + 1e-6
                style = BROKEN if over else Style(colour=look.AMBER, fill=look.PALE_AMBER)
                sheet.paint(row, column, column, style)

    def add_counts(self, heading: Text, counts: dict[str, Counter[int]], alarm: bool) -> None:
        """Add a heading, then a row for each label with its count on each day."""
        self.add_band(self.page.say(heading))
        for label, by_day in counts.items():
            cells = [by_day[day] if day in self.roster.period or by_day[day] else None for day in self.grid.days]
            row = self.sheet.add(label, *cells, style=look.BODY, span=self.last)
            self.sheet.paint(row, _FIRST_DAY_COLUMN, self.first_total - 1, _COUNT)
            for day, count in zip(self.grid.days, cells, strict=True):
                if alarm and count:
                    self.sheet.paint(row, self.column(day), self.column(day), BROKEN)
                elif words.is_weekend(day):
                    self.sheet.paint(row, self.column(day), self.column(day), WEEKEND)

    def add_footer(self, groups: Sequence[tuple[str, str]]) -> None:
        """Add each day's open seats by rank, and its spare people by base and rank."""
        roster, open_seats = self.roster, {rank: Counter[int]() for _, rank in groups}
        for seat in roster.open_seats:
            open_seats.setdefault(seat.rank, Counter())[seat.day] += seat.seats
        spare = defaultdict[str, Counter[int]](Counter)
        for base, rank in groups:
            spare[f"{base} {rank}"].update({day: roster.spare.get((base, rank, day), 0) for day in roster.period})
        self.add_counts(words.OPEN_SEATS, open_seats, alarm=True)
        self.add_counts(_SPARE, spare, alarm=False)

    def move_notes_off_the_names(self, rows: Iterable[int]) -> None:
        """Start these rows' text in the first day's column. The names repeat on each page, and would cut it there."""
        moved = set(rows)
        for row in moved:
            self.sheet.rows[row - 1].insert(0, None)
        notes = [(area, style) for area, style in self.sheet.styles if area.top in moved]
        self.sheet.styles += [(replace(area, left=2, right=2), style) for area, style in notes]

    def add_legend(self) -> None:
        page, sheet = self.page, self.sheet
        sheet.add()
        # With no name at its left, this row is not read as a person's.
        row, column = sheet.add(*[None] * self.last), _FIRST_DAY_COLUMN
        for kind, style in KIND_STYLES.items() if len(self.grid.days) >= 3 * len(KIND_STYLES) else ():
            sheet.rows[row - 1][column - 1] = page.say(KIND_LABELS[kind])
            sheet.paint(row, column, column + 2, Style(align="centerContinuous").over(style))
            column += 3


def grid_sheet(roster: Roster, grid: GridCells) -> SheetLayout:
    """Lay out the roster's grid, with people grouped by base and rank."""
    builder = _GridSheet(roster, grid)
    page, sheet = builder.page, builder.sheet
    page.title(_TITLE.format(period=words.period_text(roster)))
    bad = broken_rule_count(roster) or roster.open_seats
    page.note(headline(roster), style=look.ALARM if bad else look.GOOD_NEWS)
    page.notice(roster.schedule)
    top = len(sheet.rows) + 1
    builder.add_header()
    bases = list(dict.fromkeys(line.person.base for line in roster.lines))
    ranks = list(dict.fromkeys(line.person.rank for line in roster.lines))
    groups = defaultdict(list)
    for line in sorted(roster.lines, key=lambda line: (bases.index(line.person.base), ranks.index(line.person.rank))):
        groups[line.person.base, line.person.rank].append(line)
    for (base, rank), lines in groups.items():
        builder.add_band(f"{base}{words.SEPARATOR}{rank}", lines)
        for line in lines:
            builder.add_person(line)
    names = {line.person.name for line in roster.lines}
    if unlisted := list(dict.fromkeys(name for name, _ in grid.cells if name not in names)):
        builder.add_band(page.say(_UNLISTED))
        for name in unlisted:
            builder.add_row(name)
    builder.add_footer(list(groups))
    builder.add_legend()
    sheet.styles.insert(0, (Area(top, 1, len(sheet.rows), builder.last), Style(size=_FONT_SIZE)))
    first_note = len(sheet.rows) + 1
    page.note(_NOTES, _DESCRIPTIONS, *[_PARTS] * bool(builder.parts))
    page.note(*map(breach_text, sorted(roster.breaches, key=lambda b: b.happened)[:_MOST_LISTED]), style=look.FAULT)
    if builder.spans_pages:
        builder.move_notes_off_the_names([*range(1, top), *range(first_note, len(sheet.rows) + 1)])
    page.widen(1, builder.name_width)
    page.span = 0
    totals = ((column, column, width) for column, width in enumerate(builder.total_widths, builder.first_total))
    sheet.widths = [*builder.day_columns(), *totals]
    if broken_rule_count(roster):
        sheet.tab_colour = look.RED
    paginate(page.finish(), [1], whole_blocks=True)
    return sheet
