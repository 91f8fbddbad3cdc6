"""Read the Roster rules sheet and the rest of a roster's input. Its faults stop a roster, but no pairings."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from acpp_xl.model.input_columns import HELP_HEADER, KEY_HEADER, RULE_HEADER, VALUE_HEADER, ColumnKind, InputColumn
from acpp_xl.model.problems import Place, Problem
from acpp_xl.model.roster.roster_rules import ROSTER_RULES, Complement, RosterRuleBook
from acpp_xl.model.rules.declarations import Scope
from acpp_xl.model.rules.wording import rule_text
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import name_key, spellings, squeeze
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.problem_log import ProblemLog
from acpp_xl.reading.roster.activities_table import ACTIVITIES_SHEET
from acpp_xl.reading.roster.crew_table import CREW_SHEET
from acpp_xl.reading.roster.inferred_table import ROLES, open_inferred_table, refusal
from acpp_xl.reading.roster.limits_table import LIMITS_SHEET
from acpp_xl.reading.roster.qualification_tables import QUALIFICATIONS_SHEET, REQUIREMENTS_SHEET
from acpp_xl.reading.roster.roster_cells import PeopleFinder, base_reader
from acpp_xl.reading.roster.standby_table import NO_SUCH_FLEET, NO_SUCH_RANK, STANDBY_SHEET, known_name, ranks_of
from acpp_xl.reading.rules.rule_book import with_roster_settings
from acpp_xl.reading.rules.settings import IN_RULE, Setting, roster_key, unknown_roster_rule
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows, copy_of, with_sheet
from acpp_xl.reading.tables.headers import meanings, open_table
from acpp_xl.reading.tables.rows import InputTable, filled_rows

_RULE = InputColumn("rule", ColumnKind.TEXT, RULE_HEADER, RULE_HEADER, ("setting", "parameter"), required=True)
_VALUE = InputColumn("value", ColumnKind.TEXT, VALUE_HEADER, VALUE_HEADER, ("all", "todos", "general"), required=True)
_COLUMNS = (_RULE, _VALUE)
_REMARKS = spellings(HELP_HEADER, "note", "notes", "nota", "notas", "comment", "comentario") | spellings(KEY_HEADER)

_NO_HEADER = Text(
    '"{value}" was not read. Head its column with a rank or, for the complement, a fleet.',
    '"{value}" no se leyó. Encabece su columna con un cargo o, para la conformación, una flota.',
)

# In the order of reading: the others name the Crew sheet's people and ranks.
PEOPLE_SHEETS = (CREW_SHEET, ACTIVITIES_SHEET, STANDBY_SHEET, LIMITS_SHEET, REQUIREMENTS_SHEET, QUALIFICATIONS_SHEET)

_DEFERRED = Text(
    "{fault} Pairings do not depend on this, but a roster does. Faults in the roster's input: {count}.",
    "{fault} Las particiones no dependen de esto, pero un rol sí. Errores en los datos del rol: {count}.",
)
_NO_PEOPLE = Text(
    "A roster needs people. Fill in the Crew sheet with Name, Base and Rank (the template has it hidden: right-click a "
    "tab and choose Unhide), or name a file with --crew.",
    "Un rol necesita personas. Llene la hoja Tripulantes con Nombre, Base y Cargo (la plantilla la trae oculta: haga "
    "clic derecho en una pestaña y elija Mostrar), o indique un archivo con --crew.",
)
_BACKWARDS = Text(
    "The last day, {last}, is before the first day, {first}. Mend the one that is wrong.",
    "El último día, {last}, es anterior al primero, {first}. Corrija el que esté mal.",
)


def _scope_columns(headers: Mapping[int, str]) -> list[int]:
    """Return the columns that are headed by a rank or a fleet."""
    return [at for at, header in headers.items() if not meanings(header, _COLUMNS) and squeeze(header) not in _REMARKS]


def _read(table: InputTable, schedule: Schedule) -> Schedule:
    labels = {row: values.written(cell) for row, cell in table.cells(_RULE).items()}
    scopes: dict[int, str | None] = {table.places[_VALUE.key]: None}
    for column in _scope_columns(table.headers):
        scopes[column] = re.sub(r"(?i)^(rank|cargo|fleet|flota)[ .:]+", "", table.headers[column])
    settings = []
    for column in sorted(scopes.keys() | (table.raw.keys() - table.headers.keys())):
        for row, cell in table.filled(column).items():
            place, key = Place(table.grid.name, row, column), roster_key(labels.get(row, ""))
            if column not in scopes:
                if key and len(values.written(cell)) < 30:  # a longer text is a remark
                    table.log.error(_NO_HEADER.format(value=values.quoted(cell)), place)
            elif key:
                settings.append(Setting(key, cell, place, scopes[column]))
            else:
                table.log.error(unknown_roster_rule(labels.get(row, "")), table.place(row, _RULE.key))
    return with_roster_settings(schedule, settings, table.log)


def sets_no_rule(grid: Grid) -> bool:
    """Tell whether a Roster rules sheet has nothing under its first row but labels and remarks."""
    rows = [cells for _, cells in filled_rows(grid)] or [{}]
    inert = {at for at, cell in rows[0].items() if squeeze(values.written(cell)) in _REMARKS | spellings(RULE_HEADER)}
    return all(cells.keys() <= inert for cells in rows[1:])


def scopes_of(book: RosterRuleBook) -> list[str]:
    """Return the ranks and fleets that have rules of their own."""
    return list(dict.fromkeys([*book.by_rank, *book.by_fleet]))


def rule_cells(book: RosterRuleBook, key: str, scopes: list[str], language: str) -> list[str | None]:
    """Return a rule's value for all, then for each of these ranks or fleets, with None where it is not set."""
    by_scope = book.by_fleet if ROSTER_RULES[key].scope is Scope.FLEET else book.by_rank
    layers = [book.general, *(by_scope.get(scope, {}) for scope in scopes)]
    return [rule_text(key, layer[key], language) if key in layer else None for layer in layers]


def _released_label(key: str) -> Text:
    """Return a rule's label as the checksums of stored runs have it."""
    spec = ROSTER_RULES[key]
    return Text(spec.label.en, spec.former_es or spec.label.es)


def _write(schedule: Schedule) -> SheetRows:
    book, language = schedule.roster.rules, schedule.language
    scopes = scopes_of(book)
    if not book.general and not scopes:
        return SheetRows()
    cells = {key: rule_cells(book, key, scopes, language) for key in ROSTER_RULES}
    keys = [key for key in cells if not ROSTER_RULES[key].since or any(cells[key])]
    return SheetRows(
        [[_released_label(key).say(language), *cells[key]] for key in keys],
        more_columns=[replace(_VALUE, key=scope, label=Text(scope, scope), required=False) for scope in scopes],
    )


ROSTER_RULES_SHEET = InputSheet(
    key="roster_rules",
    name=Text("Roster rules", "Reglas del rol"),
    purpose=Text(
        "The period, the seats of a pairing, rest at base and days off.",
        "El periodo, los puestos de una partición, el descanso en base y los días libres.",
    ),
    columns=_COLUMNS,
    more_columns=_scope_columns,
    read=_read,
    write=_write,
    of_roster=True,
)
ROSTER_SHEETS = (*PEOPLE_SHEETS, ROSTER_RULES_SHEET)
USUAL_ROSTER_SHEETS = tuple(sheet for sheet in ROSTER_SHEETS if not sheet.rare)


def _with_table(schedule: Schedule, sheet: InputSheet, grid: Grid | None, log: ProblemLog) -> Schedule:
    if grid is None or sheet.read is None:
        return schedule
    errors_before, table = len(log.errors), None
    with log.at(Place(grid.name)):
        if sheet in ROLES:
            schedule, table = open_inferred_table(grid, sheet, schedule, log)
        else:
            table = open_table(grid, sheet.columns, log)
        # A table that is passed over would leave leave, standby or limits out of the roster. Earlier releases
        # took a workbook with any sheet of a rare one's name, so there it stays a warning.
        passed_over = [warning for warning in log.warnings if warning.place == Place(grid.name) and not warning.code]
        for warning in passed_over if table is None and not sheet.rare else ():
            log.warnings.remove(warning)
            log.error(warning.text, warning.place)
        if table:
            schedule = with_sheet(sheet, schedule, table)
    faulty = {key: copy for key, copy in schedule.roster.faulty_sheets.items() if key != sheet.key}
    if len(log.errors) > errors_before or (
        table is None and any(row.sheet == sheet.key and row.samples for row in schedule.roster.columns)
    ):
        faulty[sheet.key] = copy_of(grid)
    return schedule.with_roster(faulty_sheets=faulty)


def with_faults(schedule: Schedule, faults: Sequence[Problem]) -> Schedule:
    """Keep faults that stop a roster but no pairings, and warn of the first."""
    if not faults:
        return schedule
    warning = Problem(_DEFERRED.format(fault=faults[0].text, count=len(faults)), faults[0].place, "warning")
    return replace(schedule, warnings=(*schedule.warnings, warning)).with_roster(
        faults=(*schedule.roster.faults, *faults)
    )


def with_roster_input(
    schedule: Schedule, grids: Mapping[InputSheet, Grid], sources: Sequence[Sequence[Setting]], log: ProblemLog
) -> Schedule:
    """Add the roster's sheets and settings. Without people, sheets such as Limits are the planner's own."""
    schedule = _with_table(schedule, ROSTER_RULES_SHEET, grids.get(ROSTER_RULES_SHEET), log)
    for source in filter(None, sources):
        schedule = with_roster_settings(schedule, source, log)
    for sheet in PEOPLE_SHEETS if CREW_SHEET in grids or schedule.roster.people else ():
        schedule = _with_table(schedule, sheet, grids.get(sheet), log)
    return with_faults(schedule.with_source(warnings=(*schedule.warnings, *log.warnings)), log.listed_errors())


def _with_known_names(schedule: Schedule, log: ProblemLog) -> Schedule:
    """Give the rules the Crew sheet's spelling of ranks and the legs' of fleets, and note those that are unknown."""
    book, ranks = schedule.roster.rules, ranks_of(schedule)

    def rank(name: str, where: Place | None) -> str:
        with log.at(where):
            return known_name(name, ranks, NO_SUCH_RANK)
        return name

    def fleet(name: str) -> str:
        with log.at(book.place("complement", name)):
            return known_name(name, schedule.fleets, NO_SUCH_FLEET)
        return name

    def with_seats(rules: Mapping[str, Complement | None], scope: str | None) -> dict[str, Complement | None]:
        if not (seats := rules.get("complement")):
            return dict(rules)
        return {**rules, "complement": tuple((rank(name, book.place("complement", scope)), n) for name, n in seats)}

    by_rank = {rank(name, book.place(next(iter(own)), name)): own for name, own in book.by_rank.items()}
    by_fleet = {fleet(name): with_seats(own, name) for name, own in book.by_fleet.items()}
    spelling = {name_key(name): name for name in (*by_fleet, *by_rank)}
    spelt = replace(
        book,
        general=with_seats(book.general, None),
        by_rank=by_rank,
        by_fleet=by_fleet,
        limits=tuple(replace(each, rank=each.rank and rank(each.rank, each.place)) for each in book.limits),
        typed={(scope and spelling.get(name_key(scope), scope), key): t for (scope, key), t in book.typed.items()},
    )
    return replace(schedule, roster=replace(schedule.roster, rules=spelt))


def ready_for_roster(schedule: Schedule) -> Schedule:
    """Return the schedule for a roster's solver or checker, or raise InputError with all its faults."""
    roster, log = schedule.roster, ProblemLog()
    if roster.faults or not roster.people:
        raise refusal(roster.faults or [Problem(_NO_PEOPLE)], schedule)
    # The bases, or the people, may have been replaced since the sheets were read.
    read_base, find = base_reader(schedule), PeopleFinder(roster.people)
    for base, place in [(p.base, p.place) for p in roster.people] + [(s.base, s.place) for s in roster.standby]:
        with log.at(place):
            read_base(base)
    activities = []
    for activity in roster.activities:
        with log.at(activity.place):
            activities.append(replace(activity, name=find(activity.name)))
    qualifications = []
    for held in roster.qualifications:
        with log.at(held.place):
            qualifications.append(replace(held, name=find(held.name)))
    first, last = (roster.rules.general.get(key) for key in ("first_day", "last_day"))
    if first and last and last < first:
        fault = _BACKWARDS.format(first=first, last=last)
        log.error(IN_RULE.format(rule=ROSTER_RULES["last_day"].label, fault=fault), roster.rules.place("last_day"))
    ready = _with_known_names(
        schedule.with_roster(activities=tuple(activities), qualifications=tuple(qualifications)), log
    )
    log.raise_errors(schedule.language)
    return ready
