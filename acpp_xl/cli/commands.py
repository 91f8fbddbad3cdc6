"""What each command does. Each returns its exit status."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from itertools import count
from pathlib import Path
from typing import Any

from acpp_xl import api
from acpp_xl.addin.setup import windows
from acpp_xl.addin.setup.locations import user_language
from acpp_xl.addin.setup.onedrive import local_path
from acpp_xl.cli import roster_lines, terminal
from acpp_xl.cli.input_lines import check_lines, column_lines
from acpp_xl.cli.printing import Printing
from acpp_xl.cli.progress import progress_bar, steps_shown
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.roster.period import dated
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.assembly import RefusedInput
from acpp_xl.reading.loading import earlier_plan, load
from acpp_xl.reading.roster.earlier_rosters import for_roster
from acpp_xl.reports.roster.verdicts import broken_rule_count
from acpp_xl.reports.words import IMPORTING_A_CALENDAR
from acpp_xl.template.workbooks import Result, schedule_of
from acpp_xl.xlsx.atomic import ensure_writable, make_folder

DONE, FELL_SHORT, BAD_INPUT = 0, 1, 2
_NO_PRINTING = Printing()

_NOT_A_SETTING = Text(
    '"{text}" is not a setting. Type it like max_duty_time=11:00.',
    '"{text}" no tiene la forma regla=valor. Escríbalo como max_duty_time=11:00.',
)
_EXISTS = Text(
    '"{path}" already exists, and is left as it is. Choose another name.',
    '"{path}" ya existe y se deja como está. Elija otro nombre.',
)
_ONE_NAME = Text(
    '"{path}" is named for both the result and the duty records. Give each its own name.',
    '"{path}" se indicó para el resultado y también para el registro de servicios. Use un nombre distinto para cada '
    "uno.",
)
_AGAINST = Text("The old plan is {source} in {path}.", "El plan anterior es {source} de {path}.")
_REPAIR = Text("repair", "reparacion")
_REPLAY = Text("replay", "demoras")
_ROSTER = Text("roster", "rol")
_CALENDARS = Text(
    "Wrote {count} {count:calendar|calendars} in {path}",
    "Se {count:guardó|guardaron} {count} {count:calendario|calendarios} en {path}",
)
_WROTE = Text("Wrote {path}", "Se guardó {path}")
_RESULT, _METHODS, _WHAT_IF = Text("result", "resultado"), Text("methods", "metodos"), Text("what-if", "escenarios")


def run(command: Callable[..., int], options: dict[str, Any]) -> int:
    """Run a command, and turn bad input into messages and an exit status."""
    try:
        with steps_shown() if options.pop("verbose", False) else nullcontext():
            paths = {name: local_path(value) for name, value in options.items() if isinstance(value, Path)}
            return command(**options | paths)
    except InputError as error:
        terminal.warn(problem.say(error.language) for problem in error.problems)
        return BAD_INPUT
    except (ImportError, OSError):
        if not windows.lacks_cpp_runtime():
            raise
        terminal.warn([windows.NO_CPP_RUNTIME.say(user_language())])
        return FELL_SHORT


def _typed(settings: Sequence[str]) -> dict[str, str]:
    if malformed := [text for text in settings if "=" not in text]:
        raise InputError(Problem(_NOT_A_SETTING.format(text=text), Place("--set")) for text in malformed)
    return {key.strip(): value for key, _, value in (text.partition("=") for text in settings)}


def _read(
    file: Path, settings: Sequence[str], method: str | None = None, time_limit: str | None = None, **more: Any
) -> Schedule:
    flags = {key: value for key, value in (("method", method), ("time_limit", time_limit)) if value is not None}
    return load(file, _typed(settings) | flags, **more)


def _target(out: Path | None, schedule: Schedule, word: Text, endings: tuple[str, ...] = (".xlsx",)) -> Path:
    """Choose the file to write, and check it before the search. Without --out, no older file is replaced."""
    if out is None:
        source = schedule.path or Path("acpp-xl-example")
        stem = f"{source.stem}-{word.say(schedule.language)}"
        names = (source.with_name(f"{stem}-{n}.xlsx" if n > 1 else f"{stem}.xlsx") for n in count(1))
        out = next(name for name in names if not os.path.lexists(name))
    api.vet_target(out, schedule, schedule.language, endings)
    ensure_writable(out, schedule.language)
    return out


def tell_written(path: Path, language: str) -> None:
    """Say where a file was written."""
    terminal.tell([_WROTE.format(path=path.absolute()).say(language)])


def _write(result: Result, target: Path, quietly: bool = False) -> None:
    api.write(result, target)
    if not quietly:
        tell_written(target, schedule_of(result).language)


def _vet_duty_records(path: Path | None, out: Path | None, schedule: Schedule) -> None:
    if path and out and path.resolve() == out.resolve():
        raise InputError([Problem(_ONE_NAME.format(path=path))], schedule.language)
    if path:
        _target(path, schedule, _ROSTER, (".csv", ".xlsx"))


def _write_duty_records(roster: Roster, path: Path, quietly: bool = False) -> None:
    api.write_duty_records(roster, path)
    if not quietly:
        tell_written(path, roster.schedule.language)


def _print(printing: Printing, result: Plan | Roster, quietly: bool = False) -> None:
    for path in printing.write(result):
        if not quietly:
            tell_written(path, result.schedule.language)


def plan_status(plan: Plan) -> int:
    """Return the exit status for a plan."""
    return FELL_SHORT if plan.status == "no_plan" else DONE


def plan_aloud(schedule: Schedule, old: StoredPlan | None, as_json: bool = False) -> Plan:
    """Solve, or repair `old`, and print the progress, the warnings and the figures."""
    with progress_bar(schedule.language) as progress:
        plan = api.repair(schedule, old, progress=progress) if old else api.solve(schedule, progress=progress)
    terminal.warn(terminal.plan_warnings(plan))
    terminal.tell([json.dumps(api.to_json(plan))] if as_json else terminal.plan_lines(plan))
    return plan


def roster_aloud(schedule: Schedule, as_json: bool = False, **options: Any) -> Roster:
    """Build a roster, and print the progress, the warnings and the figures."""
    language = schedule.language
    with progress_bar(language) as show:
        built = api.roster(schedule, progress=lambda now: show(roster_lines.as_progress(now, language)), **options)
    terminal.warn(roster_lines.warning_lines(built))
    terminal.tell([json.dumps(api.to_json(built))] if as_json else roster_lines.result_lines(built))
    return built


def _solve(
    schedule: Schedule, out: Path | None, as_json: bool = False, old: StoredPlan | None = None,
    printing: Printing = _NO_PRINTING,
) -> int:  # fmt: skip
    target = None if as_json and not out else _target(out, schedule, _REPAIR if old else _RESULT, (".xlsx", ".csv"))
    if any(printing):
        printing.vet(schedule, None, target)
    plan = plan_aloud(schedule, old, as_json)
    if target:
        _write(plan, target, quietly=as_json)
    _print(printing, plan, quietly=as_json)
    return plan_status(plan)


def _roster(
    schedule: Schedule, out: Path | None, as_json: bool = False, calendars: Path | None = None, old: Path | None = None,
    duty_records: Path | None = None, printing: Printing = _NO_PRINTING,
) -> int:  # fmt: skip
    schedule, language = for_roster(schedule).made_from(old), schedule.language
    target = None if as_json and not out else _target(out, schedule, _ROSTER, (".xlsx", ".csv"))
    _vet_duty_records(duty_records, target, schedule)
    if any(printing):
        printing.vet(*dated(schedule), target, duty_records)
    if calendars:
        make_folder(calendars, language)
    built = roster_aloud(schedule, as_json, old=old)
    if target:
        _write(built, target, quietly=as_json)
    if duty_records:
        _write_duty_records(built, duty_records, quietly=as_json)
    _print(printing, built, quietly=as_json)
    if calendars:
        wrote = _CALENDARS.format(count=len(api.write_calendars(built, calendars)), path=calendars.absolute())
        (terminal.warn if as_json else terminal.tell)(text.say(language) for text in (wrote, IMPORTING_A_CALENDAR))
    return DONE


def demo(out: Path | None, language: str, overnights: bool, roster: bool) -> int:
    """Solve or roster an example, and write its workbook."""
    return (_roster if roster else _solve)(api.example_schedule(language, overnights=overnights, roster=roster), out)


def new(file: Path, example: bool, overnights: bool, roster: bool, language: str) -> int:
    """Write the template under a name that is not taken."""
    target = file if file.suffix or not file.name else file.with_suffix(".xlsx")
    if os.path.lexists(target):
        raise InputError([Problem(_EXISTS.format(path=target))], language)
    schedule = None
    if example or overnights:
        schedule = api.example_schedule(language, overnights=overnights, roster=roster and not overnights)
    tell_written(api.write_template(target, schedule, language=language, roster=roster), language)
    return DONE


def solve(out: Path | None, as_json: bool, **source: Any) -> int:
    """Optimize the pairings of a file."""
    printing = Printing.taken_from(source)
    return _solve(_read(**source), out, as_json, printing=printing)


def repair(old: Path | None, out: Path | None, as_json: bool, **source: Any) -> int:
    """Repair the plan in `old`, or else the file's own."""
    printing = Printing.taken_from(source)
    schedule = _read(**source, repairing=True).made_from(old)
    found = earlier_plan(old or schedule, schedule, _typed(source["settings"]), source["rules"])
    terminal.warn([_AGAINST.format(source=found.source.value, path=old or schedule.path).say(schedule.language)])
    return _solve(schedule, out, as_json, found.plan, printing)


def roster(
    old: Path | None, calendars: Path | None, duty_records: Path | None, out: Path | None, as_json: bool, **source: Any
) -> int:
    """Build the roster of a file."""
    printing = Printing.taken_from(source)
    return _roster(_read(**source), out, as_json, calendars, old, duty_records, printing)


def _checked_grid(schedule: Schedule) -> Roster | None:
    if not (schedule.roster.grid and schedule.roster.grid.is_current):
        terminal.warn([api.NO_GRID.say(schedule.language)])
        return None
    terminal.tell(roster_lines.check_lines(roster := api.check_roster(schedule)))
    return roster


def _read_to_check(source: dict[str, Any]) -> Schedule:
    """Read a file, and show how its columns were read if there is a question about them."""
    try:
        return _read(**source)
    except RefusedInput as refusal:
        if refusal.partly_read.questions:
            terminal.warn(column_lines(refusal.partly_read.draft))
        raise


def check(out: Path | None, duty_records: Path | None, **source: Any) -> int:
    """Check a file's input, manual plan and Roster sheet."""
    printing = Printing.taken_from(source)
    schedule = _read_to_check(source)
    if out:
        api.vet_target(out, schedule, schedule.language)
    _vet_duty_records(duty_records, out, schedule)
    if any(printing):
        printing.vet(*dated(for_roster(schedule)), out, duty_records)
    terminal.tell(column_lines(schedule))
    result = api.check(schedule)
    # The first fault of the roster's sheets is among the schedule's warnings.
    faults = (fault for fault in result.roster_faults if fault not in schedule.roster.faults[:1])
    wants_roster = source["crew"] or source["activities"] or (schedule.roster.people and schedule.memory.roster_sheets)
    terminal.warn(problem.say(schedule.language) for problem in (*schedule.warnings, *(() if wants_roster else faults)))
    terminal.tell(check_lines(result))
    roster = _checked_grid(for_roster(schedule)) if wants_roster else None
    if out:
        _write(roster or result, out)
    if duty_records:
        _write_duty_records(roster or api.check_roster(schedule), duty_records)  # which says why there is none
    if any(printing):
        _print(printing, roster or api.check_roster(schedule))
    return DONE if result.ok and not (roster and broken_rule_count(roster)) else FELL_SHORT


def compare(out: Path | None, **source: Any) -> int:
    """Solve a file by every method."""
    schedule = _read(**source)
    target = _target(out, schedule, _METHODS)
    with progress_bar(schedule.language) as progress:
        comparison = api.compare(schedule, progress=progress)
    terminal.warn(terminal.study_warnings(list(comparison.plans.values())))
    terminal.warn(p.say(schedule.language) for problems in comparison.refusals.values() for p in problems)
    terminal.tell(terminal.comparison_lines(comparison))
    _write(comparison, target)
    return DONE


def what_if(out: Path | None, **source: Any) -> int:
    """Solve a file with each limit one step looser and one tighter."""
    schedule = _read(**source)
    target = _target(out, schedule, _WHAT_IF)
    with progress_bar(schedule.language) as progress:
        study = api.what_if(schedule, progress=progress)
    terminal.warn(terminal.study_warnings([study.plan, *(trial.plan for trial in study.trials)]))
    terminal.tell(terminal.what_if_lines(study))
    _write(study, target)
    return plan_status(study.plan)


def replay(actuals: Path | None, out: Path | None, as_json: bool, **source: Any) -> int:
    """Lay recorded delays over a file's plans."""
    schedule = _read(**source).made_from(actuals)
    target = None if as_json and not out else _target(out, schedule, _REPLAY)
    with progress_bar(schedule.language) as progress:
        study = api.replay(schedule, actuals=actuals, progress=progress)
    terminal.warn(terminal.replay_warnings(study))
    terminal.tell([json.dumps(api.to_json(study))] if as_json else terminal.replay_lines(study))
    if target:
        _write(study, target, quietly=as_json)
    return plan_status(study.plan)
