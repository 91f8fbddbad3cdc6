"""Put legs, rules, airports and the manual plan together as a Schedule."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from acpp_xl.model.clock import Calendar
from acpp_xl.model.input_columns import CarriedColumns
from acpp_xl.model.legs import Airport
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import name_key
from acpp_xl.model.text import Text
from acpp_xl.reading.files import load_toml
from acpp_xl.reading.grid import Grid, stored_pieces
from acpp_xl.reading.legs.entries import LEGS_SHEET, LegRows
from acpp_xl.reading.legs.legs_table import read_legs
from acpp_xl.reading.problem_log import ProblemLog, left_out, with_offer_to_skip
from acpp_xl.reading.roles.choices import SavedColumn
from acpp_xl.reading.roster.inferred_table import is_answer, with_answers
from acpp_xl.reading.roster.roster_tables import ROSTER_SHEETS, with_roster_input
from acpp_xl.reading.rules.own_tables import OwnTables, Tables, TableSheet, is_listed_table, with_listed_tables
from acpp_xl.reading.rules.regulation_changes import REGULATION_SHEET, is_change, with_changes
from acpp_xl.reading.rules.rule_book import Options, for_fleets, gather
from acpp_xl.reading.rules.rules_sheet import WorkbookInfo, cells_of_rule, read_rules_sheet, read_workbook_info
from acpp_xl.reading.rules.settings import Setting, settings_of, split_settings
from acpp_xl.reading.sheet_finder import SheetFinder
from acpp_xl.reading.sheets.airports import AIRPORTS_SHEET
from acpp_xl.reading.sheets.columns_sheet import COLUMNS_SHEET, read_people_rows, read_saved_columns
from acpp_xl.reading.sheets.duty_table_sheet import on_one_sheet
from acpp_xl.reading.sheets.input_sheet import InputSheet, unread_columns, with_sheet
from acpp_xl.reading.sheets.positioning_sheet import POSITIONING_SHEET
from acpp_xl.reading.sheets.registry import INPUT_SHEETS, RULES_SHEET, START_SHEET, TABLE_SHEETS
from acpp_xl.reading.tables.headers import open_table
from acpp_xl.reading.tables.rows import InputTable
from acpp_xl.reading.validation.clock_errors import duration_question
from acpp_xl.reading.validation.errors import calendar_of, check_bases, check_legs_and_plan, check_period, lacks_period
from acpp_xl.reading.validation.far_dates import far_leg_dates
from acpp_xl.reading.validation.warnings import OF_WHOLE_SCHEDULE, schedule_warnings
from acpp_xl.storage import PUBLISHED_PLAN

T = TypeVar("T")
FilePath = str | os.PathLike[str]
Settings = Mapping[str, object]

_OFFSETS_RULE = Text(
    "The legs state their offsets from UTC, so their times were read as local, not on one clock.",
    "Los trayectos indican su desfase respecto a UTC, así que sus horas se leyeron como locales y no con un solo "
    "reloj.",
)
_SOME_OFFSETS = Text(
    'This leg states an offset from UTC, and others do not. State it for all or none, or set the rule "Times" to '
    "local.",
    "Este trayecto indica un desfase respecto a UTC y otros no. Indíquelo en todos o en ninguno, o ponga la regla "
    '"Horas" en "local".',
)
_TOO_LATE = Text(
    "date_order, sheet, encoding and columns say how to read a file. Give them when it is read.",
    "date_order, sheet, encoding y columns indican cómo leer un archivo. Indíquelas al leerlo.",
)


@dataclass(frozen=True, kw_only=True)
class PartlyRead:
    """What was read of an input before it was refused."""

    draft: Schedule  # the rules, the columns' roles, and whatever else could be read
    grids: Mapping[InputSheet, Grid]  # the legs and the other tables, as the source has them
    header_row: int
    row_count: int  # of legs, good and bad
    questions: tuple[Problem, ...]  # the errors that the planner answers by a choice, not by mending cells
    bad_rows: tuple[Problem, ...]
    rows_to_skip: int  # how many rows `skip_bad_rows` would leave out, where that is all it takes


class RefusedInput(InputError):
    """Bad input whose table of legs was found."""

    def __init__(self, problems: Iterable[Problem], language: str, partly_read: PartlyRead) -> None:
        super().__init__(problems, language)
        self.partly_read = partly_read

    def __reduce__(self) -> tuple[type[InputError], tuple[object, ...]]:
        """Pickle as a plain InputError, since a grid cannot cross to another process."""
        return InputError, (self.problems, self.language)


@dataclass
class Reading:
    """One pass over an input. Each step notes its faults and lets the next go on."""

    workbook: SheetFinder = field(default_factory=lambda: SheetFinder(()))
    log: ProblemLog = field(default_factory=ProblemLog)
    info: WorkbookInfo = field(default_factory=WorkbookInfo)
    own_tables: OwnTables = field(default_factory=dict)  # of a workbook that was read before
    asks_everything: bool = False  # even what a later change of the rules might settle
    roster_settings: list[list[Setting]] = field(default_factory=list)  # of each source of rules
    answers: list[Setting] = field(default_factory=list)  # about the columns and codes of the people's tables
    carried: dict[str, CarriedColumns] = field(default_factory=dict)  # own columns of the duty and rest tables

    def sheet(self, role: InputSheet, read: Callable[[Grid, ProblemLog], T], default: T) -> T:
        """Return what `read` makes of a sheet, or the default where it is missing or cannot be read."""
        with self.log.at(None):
            if grid := self.workbook.sheet(role):
                return read(grid, self.log)
        return default

    def table(self, role: InputSheet, read: Callable[[InputTable], T], default: T) -> T:
        """Read a sheet that is a table of its declared columns, or return the default."""

        def read_rows(grid: Grid, log: ProblemLog) -> T:
            table = open_table(grid, role.columns, log)
            return read(table) if table else default

        return self.sheet(role, read_rows, default)

    def _read_table_sheet(self, each: TableSheet, table: InputTable) -> Tables:
        """Read a duty or rest table sheet, and keep the planner's own columns on it."""
        tables = each.read(table)
        self.carried[each.sheet.key] = unread_columns(table)
        return tables

    def _gathered(self, sources: Sequence[Sequence[Setting]], start: RuleBook | None) -> Options:
        """Read the pairing rules and the tables that they name. Only the first source is a sheet."""
        own, logs = dict[str, Tables](), dict[str, ProblemLog]()
        for each in TABLE_SHEETS:
            key, reading = each.sheet.key, Reading(self.workbook)
            tables = reading.table(each.sheet, partial(self._read_table_sheet, each), self.own_tables.get(key, {}))
            own[key], logs[key] = {None: each.stand_in} if reading.log.errors else tables, reading.log
        rules = [sources[0], *([s for s in source if not is_listed_table(s)] for source in sources[1:])]
        options = gather(rules, self.log, start, own)
        options.listed_tables = [s for source in sources[1:] for s in source if is_listed_table(s)]
        for each in TABLE_SHEETS:
            key, name = each.sheet.key, Reading(self.workbook).sheet(each.sheet, lambda grid, _: grid.name, None)
            own[key] = each.kept(own[key], options.book, logs[key], name, self.log)
        options.own_tables = own
        return options

    def options(self, rules_file: FilePath | None, settings: Settings | None, start: RuleBook | None) -> Options:
        """Read the Rules sheet, the rules file and the settings, and set the roster's rules aside."""
        for role in (RULES_SHEET, START_SHEET):
            self.sheet(role, lambda grid, log: read_workbook_info(grid, self.info, log), None)
        if self.info.too_new:
            # Whatever else seems wrong may be right in the newer format.
            on_sheet = self.workbook.sheet(RULES_SHEET)
            sources = [read_rules_sheet(on_sheet, ProblemLog()) if on_sheet else [], settings_of(settings)]
            self.log.raise_errors(gather(sources, ProblemLog()).book.general.language)
        sources = [self.sheet(RULES_SHEET, read_rules_sheet, []), [], settings_of(settings)]
        if rules_file is not None:
            place = Place(Path(rules_file).name)
            with self.log.at(place):
                sources[1] = settings_of(load_toml(Path(rules_file)), place)
        failed, self.answers = bool(self.log.errors), [s for source in sources for s in source if is_answer(s)]
        sources = [[s for s in source if not is_answer(s)] for source in sources]
        parted = [split_settings([s for s in source if not is_change(s)], self.log) for source in sources]
        self.roster_settings = [of_roster for _, of_roster in parted]
        options = self._gathered([of_pairings for of_pairings, _ in parted], start)
        options.book = with_changes(options.book, (s for source in sources for s in source if is_change(s)), self.log)
        self.log.skip_bad_rows = options.book.general.skip_bad_rows
        if failed:
            options.unread.add("bases")  # they may be in what could not be read
        return options

    def legs(self, options: Options, last_columns: Sequence[SavedColumn] = ()) -> LegRows:
        """Read the legs. `last_columns` are another workbook's choices, for a file that has none of its own."""
        is_ours = self.info.version is not None
        saved = self.sheet(COLUMNS_SHEET, read_saved_columns, list[SavedColumn]()) or ([] if is_ours else last_columns)
        with self.log.at(None):
            header = self.workbook.legs(options.sheet, options.columns, is_ours)
            return read_legs(header, options.book.general, options.columns, saved, is_ours, self.log)
        return LegRows(LEGS_SHEET.name.en)

    def _refuse(self, draft: Schedule, legs: LegRows) -> None:
        """Raise the errors, if there are any."""
        log = self.log
        if not log.errors:
            return
        # A question may be the cause of the legs' other faults, so they wait for its answer.
        if log.questions:
            log.withdraw_bad_rows()
        problems = with_offer_to_skip(log.listed_errors(), log, legs.row_count)
        if legs.grid is None:
            raise InputError(problems, draft.language)
        others = {sheet: self.sheet(sheet, lambda grid, _: grid, None) for sheet in INPUT_SHEETS if sheet.read}
        partly_read = PartlyRead(
            draft=draft,
            grids={LEGS_SHEET: legs.grid, **{sheet: grid for sheet, grid in others.items() if grid}},
            header_row=legs.header_row,
            row_count=legs.row_count,
            questions=tuple(log.questions),
            bad_rows=tuple(log.bad_rows),
            rows_to_skip=log.rows_to_skip(legs.row_count),
        )
        raise RefusedInput(problems, draft.language, partly_read)

    def _bases_cell(self) -> Place | None:
        grid = next((grid for grid in self.workbook.grids if RULES_SHEET.is_named(grid.name)), None)
        if grid is None:
            return None
        row, _, column, is_there = cells_of_rule(grid, "bases")
        return Place(grid.name, row, column) if is_there else None

    def schedule(
        self, legs: LegRows, options: Options, path: Path | None, airports: Mapping[str, Airport], need_bases: bool
    ) -> Schedule:
        """Read the other sheets, and return the checked schedule."""
        self.workbook.warn_of_misnamed(legs.sheet, self.log)
        draft = Schedule(
            entries=tuple(legs.entries),
            calendar=calendar_of(legs.entries),
            rules=options.book,
            airports=airports,
            duty_tables=options.own_tables["duty_table"],
            rest_tables=options.own_tables["rest_table"],
            extra_headers=legs.extra_headers,
            carried={**self.carried, LEGS_SHEET.key: legs.notes},
            source_columns=legs.source_columns,
            imported_columns=legs.imported_columns,
            utc_times=legs.utc_times,
            notice=self.info.notice,
            legs_sheet=legs.sheet,
            path=path,
            published=stored_pieces(self.workbook.grids, PUBLISHED_PLAN),
        )
        for sheet in INPUT_SHEETS:
            if sheet.read and not sheet.of_roster:
                draft = self.table(sheet, partial(with_sheet, sheet, draft), draft)
        draft = with_listed_tables(draft, options.listed_tables, self.log)
        return self.finish(draft, legs, need_bases and "bases" not in options.unread)

    def _with_stated_offsets(self, book: RuleBook, draft: Schedule) -> RuleBook:
        """Set the rule `times` to local if every leg states its offsets from UTC."""
        some = next((e for e in draft.entries if (e.dep_utc_offset, e.arr_utc_offset) != (None, None)), None)
        if not some or all(book.for_fleet(fleet).times == "local" for fleet in (None, *book.by_fleet)):
            return book
        if any(None in (entry.dep_utc_offset, entry.arr_utc_offset) for entry in draft.entries):
            self.log.error(_SOME_OFFSETS, Place(draft.legs_sheet, some.row))
            return book
        if (None, "times") in book.typed:
            self.log.warn(_OFFSETS_RULE, book.place("times"))
        return book.with_values(times="local")

    def finish(self, draft: Schedule, legs: LegRows, need_bases: bool) -> Schedule:
        """Add the roster's input to a draft and validate it. Raise InputError with every error found."""
        book = self._with_stated_offsets(on_one_sheet(for_fleets(draft.rules, draft.fleets)), draft)
        spelling = {name_key(fleet): fleet for fleet in draft.fleets}
        tables = {f and spelling.get(name_key(f), f): table for f, table in draft.duty_tables.items()}
        rests = {f and spelling.get(name_key(f), f): table for f, table in draft.rest_tables.items()}
        draft = replace(draft, rules=book, duty_tables=tables, rest_tables=rests)
        roster_log = ProblemLog()
        grids = self.workbook.roster_grids(ROSTER_SHEETS, roster_log)
        grids = {sheet: grid for sheet, grid in grids.items() if grid.name != draft.legs_sheet}
        if saved := Reading(self.workbook).sheet(COLUMNS_SHEET, read_people_rows, None):
            draft = draft.with_roster(columns=saved)
        draft = with_answers(draft, self.answers, self.log)
        draft = with_roster_input(draft, grids, self.roster_settings, roster_log)
        if need_bases:
            check_bases(draft, self.log, self._bases_cell)
            check_period(draft, self.log)
        schedule = check_legs_and_plan(draft, legs, self.log, need_bases or self.asks_everything)
        skipped = left_out(self.log, legs.row_count, legs.sheet)
        self._refuse(draft, legs)
        far = far_leg_dates(schedule, legs) if legs.places else []  # only the first reading knows the cells
        read = dict.fromkeys((*skipped, *far, *schedule.warnings, *self.log.warnings))
        final = replace(
            schedule,
            warnings=(*read, *schedule_warnings(schedule)),
            rows_left_out=schedule.rows_left_out + len(skipped),
        )
        # The legs do not depend on the warnings, and expanding them again would take as long as the first time.
        vars(final)["legs"] = schedule.legs
        return final


def read_grids(
    grids: Iterable[Grid],
    rules_file: FilePath | None = None,
    settings: Settings | None = None,
    *,
    path: Path | None = None,
    need_bases: bool = True,
    repairing: bool = False,
) -> Schedule:
    """Read a schedule from a workbook's sheets. Settings beat the rules file, which beats the Rules sheet."""
    reading = Reading(SheetFinder(grids), ProblemLog(repairing))
    options = reading.options(rules_file, settings, None)
    return reading.schedule(reading.legs(options), options, path, {}, need_bases)


def read_rules_only(grids: Iterable[Grid]) -> RuleBook:
    """Read a workbook's pairing rules and own tables, needing neither legs nor bases."""
    reading = Reading(SheetFinder(grids))
    draft = Schedule(entries=(), calendar=Calendar.DATED, rules=reading.options(None, None, None).book)
    book = reading.table(REGULATION_SHEET, partial(with_sheet, REGULATION_SHEET, draft), draft).rules
    reading.log.raise_errors(book.general.language)
    return book


def read_without_legs(grids: Iterable[Grid]) -> Schedule:
    """Read the parts of a workbook that outlast its legs: rules, airports, positioning and the published plan."""
    reading = Reading(SheetFinder(grids))
    rules, published = reading.options(None, None, None).book, stored_pieces(reading.workbook.grids, PUBLISHED_PLAN)
    draft = Schedule(entries=(), calendar=Calendar.DATED, rules=rules, carried=reading.carried, published=published)
    for sheet in (REGULATION_SHEET, AIRPORTS_SHEET, POSITIONING_SHEET):
        draft = reading.table(sheet, partial(with_sheet, sheet, draft), draft)
    reading.log.raise_errors(draft.language)
    return draft


def read_columns_only(grids: Iterable[Grid], language: str = "en") -> list[SavedColumn]:
    """Read the choices on a workbook's Columns sheet, with which to read another file."""
    reading = Reading(SheetFinder(grids))
    saved = reading.sheet(COLUMNS_SHEET, read_saved_columns, list[SavedColumn]())
    reading.log.raise_errors(language)
    return saved


def checked_again(schedule: Schedule, need_bases: bool) -> Schedule:
    """Validate a schedule whose legs were flown or cancelled since it was read. Raises InputError."""
    kept = tuple(warning for warning in schedule.warnings if warning.code != OF_WHOLE_SCHEDULE)
    legs = LegRows(schedule.legs_sheet, row_count=len(schedule.entries))
    return Reading(log=ProblemLog(repairing=True)).finish(replace(schedule, warnings=kept), legs, need_bases)


def apply_settings(schedule: Schedule, settings: Settings | None, rules_file: FilePath | None = None) -> Schedule:
    """Return the same legs under other rules, checked again."""
    has_bases = all(schedule.rules.for_fleet(fleet).bases for fleet in schedule.fleets or (None,))
    is_settled = has_bases and not lacks_period(schedule)
    if is_settled and not settings and rules_file is None and not duration_question(schedule):
        return schedule
    reading = Reading(own_tables={"duty_table": schedule.duty_tables, "rest_table": schedule.rest_tables})
    options = reading.options(rules_file, settings, schedule.rules)
    order, before = options.book.general.date_order, schedule.rules.general.date_order
    if options.sheet or options.encoding or options.columns or (order != before and "auto" not in (order, before)):
        reading.log.error(_TOO_LATE)
    used = [each for each in TABLE_SHEETS if each.is_used(options.book, reading.own_tables[each.sheet.key])]
    stale = {OF_WHOLE_SCHEDULE, *(each.unused_code for each in used)}
    kept = tuple(warning for warning in schedule.warnings if warning.code not in stale)
    draft = with_listed_tables(replace(schedule, rules=options.book, warnings=kept), options.listed_tables, reading.log)
    return reading.finish(
        draft, LegRows(schedule.legs_sheet, row_count=len(schedule.entries)), "bases" not in options.unread
    )
