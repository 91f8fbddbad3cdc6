"""Read a grid of people and days, ours or one drawn by hand: its cells of work and days off, and what they name."""

from __future__ import annotations

import datetime as dt
import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, islice, pairwise

from acpp_xl.model.clock import Calendar
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.repair.repeats import on_dates
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.roster.grid import (
    DrawnRoster,
    GridEntry,
    HandEntry,
    RosterGrid,
    TypedCell,
    TypedGrid,
    as_drawn,
    marks_in,
)
from acpp_xl.model.roster.parts import PART
from acpp_xl.model.roster.people import Activity, code_of, is_typed_in_grid
from acpp_xl.model.roster.problem import STANDBY_CODE
from acpp_xl.model.roster.trip_numbers import names_of
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import fold, tidy
from acpp_xl.model.text import LANGUAGES, Text
from acpp_xl.reading.cells import dates, values
from acpp_xl.reading.cells.days import weekday_named
from acpp_xl.reading.cells.formats import is_number
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.memory import last_plan
from acpp_xl.reading.roster.activity_words import Meaning, explained_codes, kind_named, with_code_questions
from acpp_xl.reading.roster.inferred_table import refusal
from acpp_xl.reading.roster.roster_cells import PeopleFinder
from acpp_xl.reading.tables.rows import filled_rows
from acpp_xl.storage import PUBLISHED_PLAN

_HEADER_ROWS = 60

_OTHER_MONTH = Text(
    "This cell shows that the grid is of another month than the legs, {first} to {last}. Mend its title and weekdays, "
    "or rename the sheet so that it is not read.",
    "Esta celda muestra que el rol es de otro mes que los trayectos, del {first} al {last}. Corrija su título y sus "
    "días de la semana, o cambie el nombre de la hoja para que no se lea.",
)
_OTHER_LAYOUT = Text(
    "This sheet was not read, so any days off on it do not hold. A roster needs one row of dates or day numbers, and "
    "under it a row for each person, with the name to the left of the days.",
    "Esta hoja no se leyó, así que sus días libres no se tienen en cuenta. Un rol necesita una fila de fechas o "
    "números de día, y debajo una fila por persona, con el nombre a la izquierda de los días.",
)

Cells = Mapping[int, object]  # of a row, by column

_CODE_OF_WORK = re.compile(rf"(?i)(?:.+/)?P\d+(?:\.\d+)?|{STANDBY_CODE}\d*")
_DAY_OFF_CODES = frozenset({"x", "do", "rdo"})


def _dated_columns(cells: Cells, period: range, date1904: bool) -> dict[int, int]:
    """The day of each column that a date heads. Days in a row show whether the day or the month comes first."""
    found = {column: each for column, cell in cells.items() if (each := dates.readings(cell, date1904))}
    ways = [
        {column: date.toordinal() for column, each in found.items() if (date := each.get("any") or each.get(order))}
        for order in ("dmy", "mdy")
    ]
    return max(ways, key=lambda days: (len(days), sum(day in period for day in days.values())))


def _numbered_columns(cells: Cells, period: range) -> dict[int, int]:
    """The day of each column that is headed 1, 2, 3 or Mon 1, Tue 2, as in the period's month."""
    days, day = dict[int, int](), period.start - 7
    numbers = {at: re.fullmatch(r"[a-z]{0,3}\.? ?(\d\d?)(?: ?[a-z]{0,3})", values.folded(c)) for at, c in cells.items()}
    for column, number in ((at, int(found[1])) for at, found in numbers.items() if found):
        starts = [*period, *range(period.start - 31, period.start)] if not days else [day + 1]
        matching = (start for start in starts if dt.date.fromordinal(start).day == number)
        if (day := next(matching, 0)) == 0:
            break
        days[column] = day
    return days


def _header(rows: Mapping[int, Cells], grid: Grid, period: range) -> tuple[int, dict[int, int]]:
    """The row that names most days, with the day of each column."""
    best: tuple[int, dict[int, int]] = 0, {}
    for row, cells in islice(rows.items(), _HEADER_ROWS):
        days = max(_dated_columns(cells, period, grid.date1904), _numbered_columns(cells, period), key=len)
        if len(days) > len(best[1]):
            best = row, days
        if len(days) >= len(period):
            break
    return best


def _other_month(grid: Grid, rows: Mapping[int, Cells], header: int, days: Mapping[int, int]) -> Place | None:
    """Return a title or a weekday that shows numbered days to be another month's."""
    if any(dates.readings(rows[header][column], grid.date1904) for column in days):
        return None
    months = {dt.date.fromordinal(day).month for day in days.values()}
    titles = {
        Place(grid.name, row, column): named
        for row, cells in rows.items()
        for column, cell in cells.items()
        if row <= header and (named := dates.months_in_title(cell))
    }
    if titles and not any(months & named for named in titles.values()):
        return next(iter(titles))
    for row in (header, header - 1, header + 1):
        texts = {at: re.sub(r"[^a-z]", "", values.folded(cell)) for at, cell in rows.get(row, {}).items() if at in days}
        weekdays = {at: weekday_named(text) for at, text in texts.items()}
        wrong = [at for at, weekday in weekdays.items() if weekday != dt.date.fromordinal(days[at]).isoweekday()]
        if wrong and all(weekdays.values()) and len(set(weekdays.values())) > 2:
            return Place(grid.name, row, wrong[0])
    return None


def _frame(rows: Mapping[int, Cells], read: set[tuple[int, int]]) -> str:
    """Return a checksum of the cells that were not read as entries."""
    others = (cell for row, own in rows.items() for column, cell in own.items() if (row, column) not in read)
    frame = sorted(tidy(as_drawn(cell)) if isinstance(cell, str) else "" for cell in others)
    return hashlib.sha256(ascii(frame).encode()).hexdigest()


def read_typed_grid(grid: Grid, people: PeopleFinder, period: range) -> TypedGrid | None:
    """None where the sheet has no row of days with names to the left under it."""
    rows = dict(filled_rows(grid))
    header, days = _header(rows, grid, period)
    if len(days) < min(2, len(period)):
        return None
    body = {row: cells for row, cells in rows.items() if row > header}

    def name_in(cells: Cells, columns: Sequence[int]) -> str:
        return tidy(" ".join(values.written(cells[column]) for column in columns if column in cells))

    def people_in(columns: Sequence[int]) -> int:
        return sum(bool(people.find(name_in(cells, columns))) for cells in body.values())

    # A name may be whole, an ID, or in two columns.
    left = range(1, min(days))
    name_columns = max([*combinations(left, 1), *pairwise(left)], key=people_in, default=None)
    if name_columns is None:
        return None
    cells, read, seen_a_person = list[TypedCell](), set[tuple[int, int]](), False
    for row, own in body.items():
        typed = name_in(own, name_columns)
        name, filled = people.find(typed), {column: own[column] for column in days if column in own}
        seen_a_person = seen_a_person or bool(name)
        # A row of counts is no person's, and neither is a second header, such as the weekdays.
        is_a_heading = not seen_a_person and len(filled) == len(days) > 1
        if name or (typed and not is_a_heading and not all(map(is_number, filled.values()))):
            places = {column: Place(grid.name, row, column) for column in filled}
            cells += [TypedCell(name or typed, days[at], values.written(filled[at]), places[at]) for at in filled]
            read |= {(row, column) for column in filled}
    return TypedGrid(
        grid.name, tuple(days.values()), tuple(cells), _frame(rows, read), _other_month(grid, rows, header, days)
    )


def find_typed_grid(schedule: Schedule, period: range, drawn: DrawnRoster) -> TypedGrid | None:
    """Read the first of the workbook's roster sheets that holds a grid."""
    people = PeopleFinder(schedule.roster.people, drawn.renamed)
    sheets = (Grid(copy.name, copy.rows, date1904=copy.date1904) for copy in schedule.memory.roster_sheets)
    return next(filter(None, (read_typed_grid(sheet, people, period) for sheet in sheets)), None)


def _marks(grid: TypedGrid, schedule: Schedule, drawn: DrawnRoster, period: range) -> Iterator[HandEntry]:
    """Yield the grid's entries, less those that only show a row of Activities, now or when the grid was drawn."""
    near = range(period.start - 1, period.stop + 1)  # a duty around midnight can start just outside the period
    shown = drawn.activities | {
        GridEntry(activity.name, day, code_of(activity, language).casefold())
        for listed in schedule.roster.activities
        for activity in listed.occurrences()
        for language in LANGUAGES
        for day in range(max(activity.days.start, near.start), min(activity.days.stop, near.stop))
    }
    known = {entry.code for entry in shown | drawn.work} | manual_labels(schedule)
    drawn_days = {entry.day for entry in drawn.work}  # someone can take over a seat days after the period
    for cell in grid.cells:
        for mark in marks_in(cell.text, known) if cell.day in near or cell.day in drawn_days else ():
            entry = HandEntry(cell.name, cell.day, mark.code, mark.rank, mark.pinned, cell.place)
            if entry.identity not in shown or entry.identity in drawn.work:
                yield entry


def _days_away(
    entries: Sequence[HandEntry], schedule: Schedule, labels: set[str]
) -> tuple[dict[HandEntry, Activity], list[HandEntry]]:
    """Return entries such as OFF or an explained code, each as an activity of one day, and those of unknown codes."""
    given = (*schedule.roster.not_granted, *schedule.roster.activities)
    meanings = dict.fromkeys(_DAY_OFF_CODES, Meaning("off")) | {fold(a.code): Meaning(a.kind) for a in given if a.code}
    meanings |= explained_codes(schedule)
    names, found, unknown = {person.name for person in schedule.roster.people}, {}, []
    for entry in (entry for entry in entries if entry.name in names and entry.code.casefold() not in labels):
        kind, start, end = meanings.get(fold(entry.code)) or (kind_named(entry.code), None, None)
        date, whole = dt.date.fromordinal(entry.day), entry.code.partition(PART)[0].strip()
        if kind and (kind != "duty" or start is not None):
            found[entry] = Activity(
                name=entry.name, kind=kind, code=entry.code, first_date=date, last_date=date, start=start, end=end,
                place=entry.place,
            )  # fmt: skip
        elif not (kind or whole.casefold() in labels or _CODE_OF_WORK.fullmatch(whole)):
            unknown.append(entry)
    return found, unknown


def _unread_sheets(schedule: Schedule, typed: TypedGrid | None) -> Iterator[Problem]:
    """Warn of a roster sheet that names people, but not where a grid has them."""
    names, people = {person.name for person in schedule.roster.people}, PeopleFinder(schedule.roster.people)
    is_read = typed is not None and (not typed.cells or any(cell.name in names for cell in typed.cells))
    for copy in () if is_read else schedule.memory.roster_sheets:
        if any(isinstance(cell, str) and people.find(cell) for row in copy.rows for cell in row):
            yield Problem(_OTHER_LAYOUT, Place(copy.name), "warning")


def manual_labels(schedule: Schedule) -> set[str]:
    """Return the labels of the manual plan, in lower case."""
    labels = [entry.manual_crew for entry in schedule.entries] + [row.crew for row in schedule.manual_rows]
    return {label.casefold() for label in labels if label}


def _labels_of(plan: StoredPlan) -> set[str]:
    """Return every code by which a grid may name these pairings, in lower case."""
    return {code for p in plan.pairings for code in names_of(f"{p.fleet}/{p.label}", p.label)}


def _named_pairings(schedule: Schedule, entries: Sequence[HandEntry], period: range) -> StoredPlan | None:
    """Return the workbook's last result, or None for its manual plan where the entries' codes name that better."""
    plan = last_plan(schedule.memory, schedule.language) or PUBLISHED_PLAN.recall(schedule)
    if plan is None:
        return None
    codes = [entry.code.casefold() for entry in entries]
    in_result, in_manual = (
        sum(map(known.__contains__, codes)) for known in (_labels_of(plan), manual_labels(schedule))
    )
    # Where both fit, the result may be an earlier check of the manual plan, which has been edited since.
    if in_manual and in_manual >= in_result:
        return None
    return plan if plan.calendar is Calendar.DATED else StoredPlan(Calendar.DATED, tuple(on_dates(plan, period)))


def is_of_period(days: Sequence[int], period: range) -> bool:
    """Tell whether these days are mostly the period's, or the period's days mostly these."""
    return 2 * sum(day in period for day in days) > min(len(days), len(period))


def with_grid(schedule: Schedule, period: range, drawn: DrawnRoster) -> Schedule:
    """Add the workbook's grid to the roster's input, and the days off that were typed in it to the activities."""
    listed = tuple(activity for activity in schedule.roster.activities if not is_typed_in_grid(activity))
    schedule = schedule.with_roster(activities=listed)
    typed = find_typed_grid(schedule, period, drawn)
    is_current = typed is not None and is_of_period(typed.days, period)
    if typed and is_current and typed.other_month:
        fault = _OTHER_MONTH.format(first=dt.date.fromordinal(period[0]), last=dt.date.fromordinal(period[-1]))
        raise InputError([Problem(fault, typed.other_month)], schedule.language)
    entries = list(_marks(typed, schedule, drawn, period)) if typed and is_current else []
    pairings = drawn.roster.plan if drawn.roster and typed else _named_pairings(schedule, entries, period)
    away, unknown = _days_away(entries, schedule, _labels_of(pairings) if pairings else manual_labels(schedule))
    codes = [(entry.code, entry.place) for entry in unknown if entry.identity not in drawn.work]
    schedule, questions = with_code_questions(schedule, codes)
    warnings = (*(replace(question, severity="warning") for question in questions), *_unread_sheets(schedule, typed))
    work = tuple(entry for entry in entries if entry not in away)
    days_away = frozenset((entry.name, entry.day) for entry in away)
    # In a grid that acpp-xl drew, or where none repeats, unknown codes are more likely slips, and show as breaches.
    are_slips = drawn.frame or len(codes) == len(questions)
    return schedule.with_source(warnings=tuple(dict.fromkeys((*schedule.warnings, *warnings)))).with_roster(
        activities=(*listed, *away.values()),
        grid=RosterGrid(typed, is_current, work, pairings, drawn, days_away, () if are_slips else tuple(questions)),
    )


def with_known_codes(schedule: Schedule) -> Schedule:
    """Return the schedule for a check of its grid. Raises InputError while that has unknown codes."""
    grid = schedule.roster.grid
    if grid and grid.questions:
        raise refusal(grid.questions, schedule)
    return schedule
