"""Every job, once. The command line, the buttons and the formulas only gather its arguments and show its result."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping, MutableMapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from acpp_xl import pairing, reports, rostering, xlsx
from acpp_xl.model.plan import Plan, Progress
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.replay import Replay
from acpp_xl.model.roster.manual_roster import check_grid, with_pins
from acpp_xl.model.roster.period import dated, has_first_day
from acpp_xl.model.roster.result import Roster, RosterProgress
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import split
from acpp_xl.model.studies import Check, Comparison, WhatIf
from acpp_xl.model.text import LANGUAGES, Text
from acpp_xl.pairing.refusals import refusals_to_follow
from acpp_xl.reading.assembly import FilePath
from acpp_xl.reading.delays import with_delays
from acpp_xl.reading.loading import Earlier, Source, Table, actual_grids, earlier_plan, load
from acpp_xl.reading.memory import last_plan
from acpp_xl.reading.roster.earlier_rosters import earlier_roster, for_roster, repairing
from acpp_xl.reading.roster.roster_tables import USUAL_ROSTER_SHEETS
from acpp_xl.reading.roster.typed_grid import with_known_codes
from acpp_xl.reading.selecting import Choices
from acpp_xl.reading.validation.operations import with_period_before
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.reports.pairing.replay_sheet import replay_json
from acpp_xl.reports.printout import hand_off, printout
from acpp_xl.reports.roster.agenda import roster_table
from acpp_xl.reports.roster.daily_sheet import daily_sheet
from acpp_xl.reports.roster.duty_records import duty_records_table
from acpp_xl.reports.roster.duty_records_sheet import duty_records_sheet
from acpp_xl.reports.roster.json_roster import roster_json
from acpp_xl.storage import HISTORY, PUBLISHED_PLAN
from acpp_xl.template.workbooks import Result, problems_workbook, result_workbook, schedule_of, template_workbook
from acpp_xl.xlsx.atomic import make_folder, write_atomically

if TYPE_CHECKING:
    import pandas as pd

Listener = Callable[[Progress], None]
Days = str | dt.date | None

_IS_THE_INPUT = Text(
    '"{path}" is the input, which is never changed. Choose another name for the result.',
    '"{path}" es el archivo de entrada, que nunca se modifica. Elija otro nombre para el resultado.',
)
_WRONG_ENDING = Text(
    '"{path}" cannot be written: its name must end in {endings}.',
    'No se puede guardar "{path}": su nombre debe terminar en {endings}.',
)
_NO_SUCH_LANGUAGE = Text('"{language}" is not one of en, es.', '"{language}" no es una de las opciones en, es.')
NO_GRID = Text(
    "No roster of this period was found. It needs a sheet Roster, with a row of dates and under it a row for each "
    "person.",
    "No se encontró un rol de este periodo. Necesita una hoja Rol, con una fila de fechas y debajo una fila por "
    "persona.",
)
_UNPINNED = Text(
    "Edits of the grid that are not pinned, and that the new roster need not keep: {count}. Pin an entry with *, as "
    "in P03*.",
    "Cambios hechos a mano y sin fijar, que pueden perderse en el nuevo rol: {count}. Para fijar una asignación, "
    "agréguele *, como en P03*.",
)
_IS_HELD = Text(
    "This workbook shows an earlier result. Do the crews already hold it? With yes, it changes as little as possible.",
    "Este libro muestra un resultado anterior. ¿Ya lo tienen las tripulaciones? Si responde sí, se cambiará lo menos "
    "posible.",
)
_PIN_EDITS = Text(
    "Entries that you have typed in the roster, and not pinned: {count}. Pin them, and build the rest around them?",
    "Asignaciones que escribió en el rol y no fijó: {count}. ¿Fijarlas y generar el resto sin moverlas?",
)


class Job(NamedTuple):
    """What a workbook calls for, with the arguments of `solve`, `repair` or `roster`."""

    kind: Literal["pairings", "repair", "roster"]
    schedule: Schedule
    old: StoredPlan | None = None
    pin_edits: bool = False


def _known(language: str) -> str:
    if language not in LANGUAGES:
        raise InputError([Problem(_NO_SUCH_LANGUAGE.format(language=language))])
    return language


def _loaded(source: Source, settings: dict[str, Any], **more: Any) -> Schedule:
    """Load a source under a call's keywords, of which `rules`, `after` and `actuals` are no rules."""
    given = {key: settings.pop(key, None) for key in ("rules", "after", "actuals")}
    return load(source, settings, **given, **more)


def read(
    source: FilePath | pd.DataFrame, rules: FilePath | Mapping[str, Any] | None = None, **settings: Any
) -> Schedule:
    """Read a schedule from a file or a frame of legs. Raises InputError with every problem found.

    `rules` is a TOML file or a mapping, and `settings` are single rules such as `max_duty_time="11:00"`. Values are
    typed as on the Rules sheet. Settings beat `rules`, which beats the workbook's own Rules sheet. The bases may wait
    until `solve`. `after=` gives the period before: a Roster, or any form in which `repair` takes an old plan.
    `actuals=` is a file or a frame with the legs' actual times and cancellations.
    """
    return _loaded(source, {**settings, "rules": rules}, need_bases=False)


def solve(
    source: Source,
    *,
    progress: Listener | None = None,
    executor: Executor | None = None,
    stop: Event | None = None,
    budget: float | None = None,
    cache: MutableMapping[str, object] | None = None,
    **settings: Any,
) -> Plan:
    """Return the best plan for a schedule, or for anything that `read` takes. `settings` are as in `read`.

    Distinct instances go to the `executor`, if one is given, and a `cache` keeps their results between calls. Ctrl-C,
    setting `stop`, or the end of a `budget` of seconds for the whole call returns the best plan so far.
    """
    schedule = _loaded(source, settings)
    return pairing.solve_schedule(schedule, progress=progress, executor=executor, stop=stop, budget=budget, cache=cache)


def repair(
    source: Source,
    old: Earlier | StoredPlan | None = None,
    *,
    progress: Listener | None = None,
    executor: Executor | None = None,
    stop: Event | None = None,
    budget: float | None = None,
    cache: MutableMapping[str, object] | None = None,
    **settings: Any,
) -> Plan:
    """Return the plan for an edited schedule that changes the old plan least. Other arguments are as in `solve`.

    `old` is a Plan, the path of a result workbook or of the JSON of `solve`, or a schedule with a manual plan. Without
    it, the old plan is the source's own: its published plan, or else its result, or else its manual plan.
    """
    schedule = _loaded(source, settings, repairing=True).made_from(old)
    if not isinstance(old, StoredPlan):
        old = earlier_plan(schedule if old is None else old, schedule, settings).plan
    return pairing.solve_schedule(
        schedule, old=old, progress=progress, executor=executor, stop=stop, budget=budget, cache=cache
    )


def check(source: Source, **settings: Any) -> Check:
    """Judge a schedule's manual plan, and find what would stop a roster of it."""
    schedule = _loaded(source, settings)
    result = pairing.check_schedule(schedule)
    try:
        if schedule.roster.people or schedule.roster.faults:
            for_roster(schedule)
    except InputError as error:
        return replace(result, roster_faults=error.problems)
    return result


def compare(
    source: Source, *, progress: Listener | None = None, stop: Event | None = None, **settings: Any
) -> Comparison:
    """Solve by every method."""
    return pairing.compare_methods(_loaded(source, settings), progress, stop)


def what_if(source: Source, *, progress: Listener | None = None, stop: Event | None = None, **settings: Any) -> WhatIf:
    """Solve with each limit one step looser and one step tighter."""
    return pairing.what_if(_loaded(source, settings), progress, stop)


def replay(
    source: Source,
    *,
    actuals: Table | None = None,
    progress: Listener | None = None,
    stop: Event | None = None,
    **settings: Any,
) -> Replay:
    """Lay recorded delays over the best plan and the manual one, and try other buffers and margins.

    `actuals` is an export of this period or an earlier one. Without it, the legs' own actual times are used. The time
    limit is for the whole run.
    """
    from acpp_xl.pairing import replaying  # which brings NumPy, Numba and HiGHS

    schedule = _loaded(source, settings)
    schedule, days = with_delays(schedule, None if actuals is None else actual_grids(actuals, schedule.language))
    return replaying.replay(schedule.made_from(actuals), days, progress, stop)


def roster(
    source: Source,
    *,
    crew: Table | None = None,
    activities: Table | None = None,
    old: Roster | FilePath | None = None,
    progress: Callable[[RosterProgress], None] | None = None,
    stop: Event | None = None,
    pin_edits: bool = False,
    **settings: Any,
) -> Roster:
    """Return the best roster for anything that `solve` takes. The time limit is for the whole run.

    `crew` and `activities` are files or frames that replace those sheets. `old` is a Roster or a roster's workbook, to
    change as little as possible; by default, the source's own published roster. `after=` is last month's, as history.
    A grid's pinned entries stay, and with `pin_edits` all its edits. Ctrl-C or `stop` returns the best roster so far.
    """
    schedule = for_roster(_loaded(source, settings, crew=crew, activities=activities)).made_from(old)
    if old is not None:
        schedule = repairing(schedule, earlier_roster(old, schedule.language))
    schedule, grid = with_pins(schedule, pin_edits), schedule.roster.grid
    built = rostering.build_roster(schedule, published=schedule.roster.published, progress=progress, stop=stop)
    if grid and not pin_edits and (unpinned := sum(not entry.pinned for entry in grid.added)):
        return replace(built, warnings=(Problem(_UNPINNED.format(count=unpinned), None, "warning"), *built.warnings))
    return built


def check_roster(
    path: Source, *, crew: Table | None = None, activities: Table | None = None, **settings: Any
) -> Roster:
    """Return the roster on a workbook's Roster sheet, as it stands. Its `breaches` are the rules that it breaks."""
    schedule = for_roster(_loaded(path, settings, crew=crew, activities=activities))
    if not (schedule.roster.grid and schedule.roster.grid.is_current):
        raise InputError([Problem(NO_GRID, Place(schedule.path.name) if schedule.path else None)], schedule.language)
    return check_grid(with_known_codes(schedule))


def _roster_job(schedule: Schedule, confirm: Callable[[Text], bool]) -> Job:
    schedule = for_roster(schedule)
    grid = schedule.roster.grid
    assert grid
    if grid.drawn.roster and grid.drawn.roster != schedule.roster.published and confirm(_IS_HELD):
        schedule = schedule.with_roster(published=grid.drawn.roster)
    unpinned = sum(not entry.pinned for entry in grid.added)
    return Job("roster", schedule, pin_edits=unpinned > 0 and confirm(_PIN_EDITS.format(count=unpinned)))


def job_for(path: FilePath, confirm: Callable[[Text, str], bool]) -> Job:
    """Decide what a file calls for: a roster if it has people, a repair if crews hold a plan, or else pairings.

    Publishing takes the add-in, so `confirm` is asked, with a language, whether crews hold an unpublished result.
    """
    schedule = load(path, repairing=True)
    language = schedule.language
    if schedule.roster.people or schedule.roster.faults:
        return _roster_job(load(path) if schedule.outdated_rows else schedule, lambda text: confirm(text, language))
    held, shown = PUBLISHED_PLAN.recall(schedule), last_plan(schedule.memory, language)
    if shown and shown != held and confirm(_IS_HELD, language):
        held = shown
    if held:
        return Job("repair", schedule.with_rules(method="auto"), held)  # no other method repairs
    # Only a repair passes over rows of the manual plan whose legs are gone.
    return Job("pairings", load(path) if schedule.outdated_rows else schedule)


def follow_on(schedule: Schedule, before: StoredPlan) -> Schedule:
    """Return the schedule with the crews that the period before leaves away, if they can start in it."""
    schedule = with_period_before(schedule, before)
    planned = dated(schedule)[0] if schedule.roster.people and has_first_day(schedule) else schedule
    if refused := refusals_to_follow(planned, split(planned)):
        raise InputError(refused, schedule.language)
    return schedule


def compile_kernels(*, for_rosters: bool = True) -> None:
    """Compile the searches into Numba's cache, or load them from there, so that no job spends its time limit on it."""
    pairing.compile_kernels()
    if for_rosters:
        rostering.compile_kernels()


def example_schedule(language: str = "en", *, overnights: bool = False, roster: bool = False) -> Schedule:
    """Return an invented week of a small Bogotá airline, a smaller one with night stops, or a month with people."""
    from acpp_xl import example
    from acpp_xl.example.roster_month import roster_month

    if roster:
        return roster_month(_known(language))
    return example.example_schedule(_known(language), overnights)


def to_json(plan: Plan | Roster | Replay) -> dict[str, Any]:
    """Return what `solve`, `roster` or `replay` prints with `--json`."""
    if isinstance(plan, Replay):
        return replay_json(plan)
    if isinstance(plan, Roster):
        return roster_json(plan, HISTORY.pack(store_roster(plan)))
    return reports.plan_json(plan)


def vet_target(path: FilePath, schedule: Schedule | None, language: str, endings: tuple[str, ...] = (".xlsx",)) -> None:
    """Raise InputError for a name of the wrong kind, or for any file that the schedule was made from."""
    for source in filter(None, [schedule.path, *schedule.input_files]) if schedule else ():
        with suppress(OSError):
            if source.samefile(path):
                raise InputError([Problem(_IS_THE_INPUT.format(path=path))], language)
    if Path(path).suffix.lower() not in endings:
        raise InputError([Problem(_WRONG_ENDING.format(path=path, endings=" / ".join(endings)))], language)


def write(result: Result, path: FilePath) -> Path:
    """Write a new workbook with the input, the results, and all that the input's workbook remembered.

    A name in .csv gives a plan's or a roster's flat table. No file that the result was made from is written over.
    """
    if not isinstance(result, Result):
        raise TypeError(f"Expected a result, not {type(result).__name__}. For a Schedule, use write_template.")
    schedule, has_table = schedule_of(result), isinstance(result, Plan | Roster)
    vet_target(path, schedule, schedule.language, (".xlsx", ".csv") if has_table else (".xlsx",))
    if isinstance(result, Plan | Roster) and Path(path).suffix.lower() == ".csv":
        table = roster_table(result) if isinstance(result, Roster) else reports.pairings_table(result)
        return xlsx.write_csv(table, path)
    sheets, opens_on = result_workbook(result)
    return xlsx.write_sheets(sheets, path, schedule.language, opens_on=opens_on)


def write_problems(error: InputError, path: FilePath) -> Path:
    """Write the Problems sheet of bad input. Where a choice mends that, write its cells and the questions too."""
    sheets, opens_on = problems_workbook(error)
    return xlsx.write_sheets(sheets, path, error.language, opens_on=opens_on)


def choices_in(result: Plan | Roster) -> Choices:
    """Return the days and the bases for which a result can be printed."""
    return Choices(result.plan.schedule, result.period) if isinstance(result, Roster) else Choices(result.schedule)


def _write_part(sheets: list[SheetLayout], schedule: Schedule, path: FilePath) -> Path:
    vet_target(path, schedule, schedule.language)
    return xlsx.write_sheets(sheets, path, schedule.language)


def write_hand_off(result: Plan | Roster, path: FilePath, *, days: Days = None, base: str | None = None) -> Path:
    """Write the result sheets for crews and managers, without the input. The rest is as in `write_printout`."""
    return _write_part(hand_off(result, choices_in(result).select(days, base)), result.schedule, path)


def write_printout(result: Plan | Roster, path: FilePath, *, days: Days = None, base: str | None = None) -> Path:
    """Write a workbook of only the sheets to print, for all the days and bases or for some.

    `days` is a date, or text such as "tomorrow", "16-20", "Mon-Fri" or "2026-03-16 to 2026-03-20, 2026-03-25".
    """
    return _write_part(printout(result, choices_in(result).select(days, base)), result.schedule, path)


def write_daily_sheet(result: Roster, path: FilePath, *, days: Days = None, base: str | None = None) -> Path:
    """Write a roster's daily sheet alone, for the days and the base as in `write_printout`."""
    chosen = choices_in(result).select(days, base)
    return _write_part([daily_sheet(result, chosen.days, chosen.base)], result.schedule, path)


def write_template(
    path: FilePath, schedule: Schedule | None = None, *, language: str | None = None, roster: bool = False
) -> Path:
    """Write the template workbook, empty or filled with a schedule. With `roster` it has the roster's sheets too."""
    language = _known(language or (schedule.language if schedule else "en"))
    vet_target(path, schedule, language)
    return xlsx.write_sheets(
        template_workbook(schedule, language, USUAL_ROSTER_SHEETS if roster else ()).sheets, path, language
    )


def write_duty_records(result: Roster, path: FilePath) -> Path:
    """Write a roster's duty records: to a .csv with each person's ID and own columns, or to an .xlsx as the sheet."""
    vet_target(path, result.schedule, result.schedule.language, (".csv", ".xlsx"))
    if Path(path).suffix.lower() == ".csv":
        return xlsx.write_csv(duty_records_table(result), path)
    sheet = duty_records_sheet(result)
    sheet.look_up_notice = None  # in a file of its own it prints whole
    return xlsx.write_sheets([sheet], path, result.schedule.language)


def write_calendars(result: Roster, folder: FilePath) -> list[Path]:
    """Write an .ics file for each person into a folder, which is made if need be.

    Events that the folder's earlier files have for the period, and the roster no longer has, are cancelled. A file
    in which nothing has changed is not touched.
    """
    from acpp_xl.reports.roster.calendars import calendar_files  # icalendar is slow to import

    language = result.schedule.language
    made = make_folder(folder, language)
    present = {path.name: path.read_bytes() for path in made.glob("*.ics") if path.is_file()}
    files = {made / name: content for name, content in calendar_files(result, present=present).items()}
    for path in files:
        vet_target(path, result.schedule, language, (".ics",))
    return [
        path if content == present.get(path.name) else write_atomically(content, path, language)
        for path, content in files.items()
    ]
