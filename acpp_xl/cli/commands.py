"""What each command does. Each returns its exit status."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from itertools import count
from pathlib import Path
from typing import Any

from acpp_xl import api, pairing, reading, roster_api
from acpp_xl.addin.setup import windows
from acpp_xl.addin.setup.language import user_language
from acpp_xl.cli import roster_commands, terminal
from acpp_xl.cli.column_listing import column_lines
from acpp_xl.cli.progress import progress_bar, steps_shown
from acpp_xl.cli.repair_lines import AGAINST, repair_lines
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.roster.roster_source import NO_GRID, RosterSource
from acpp_xl.reading.stored_plans import find_plan, own_plan
from acpp_xl.reports.roster.verdicts import breaks_rules
from acpp_xl.xlsx import roster_files
from acpp_xl.xlsx.atomic import ensure_writable

DONE, FELL_SHORT, BAD_INPUT = 0, 1, 2

_NOT_A_SETTING = Text(
    '"{text}" is not a setting. Type it like max_duty_time=11:00.',
    '"{text}" no es un ajuste. Escríbalo como max_duty_time=11:00.',
)
_EXISTS = Text(
    '"{path}" already exists, and is left as it is. Choose another name.',
    '"{path}" ya existe y se deja como está. Elija otro nombre.',
)
_IS_THE_OLD_PLAN = Text(
    '"{path}" is the old plan, which is never changed. Choose another name for the result.',
    '"{path}" es el plan anterior, que nunca se modifica. Elija otro nombre para el resultado.',
)
_IS_THE_PERIOD_BEFORE = Text(
    '"{path}" is the period before, which is never changed. Choose another name for the result.',
    '"{path}" es el periodo anterior, que nunca se modifica. Elija otro nombre para el resultado.',
)
_REPAIR = Text("repair", "reparacion")
_ROSTER = Text("roster", "rol")
_WROTE = Text("Wrote {path}", "Se escribió {path}")
_RESULT, _METHODS, _WHAT_IF = Text("result", "resultado"), Text("methods", "metodos"), Text("what-if", "escenarios")


def run(command: Callable[..., int], options: dict[str, Any]) -> int:
    try:
        if options.get("after") and options.get("out") and api.same_file(options["after"], options["out"]):
            raise InputError([Problem(_IS_THE_PERIOD_BEFORE.format(path=options["out"]))], user_language())
        with steps_shown() if options.pop("verbose", False) else nullcontext():
            return command(**options)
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
    file: Path,
    rules: Path | None,
    settings: Sequence[str],
    after: Path | None,
    repairing: bool = False,
    **flags: str | None,
) -> Schedule:
    typed = _typed(settings) | {key: value for key, value in flags.items() if value is not None}
    schedule = reading.read_file(file, rules, typed, repairing=repairing)
    return api.following(schedule, after) if after else schedule


def _target(out: Path | None, schedule: Schedule, word: Text, endings: tuple[str, ...] = (".xlsx",)) -> Path:
    """Vetted before the search, so that none is wasted. Without --out, no older file is replaced."""
    if out is None:
        source = schedule.path or Path("acpp-xl-example")
        stem = f"{source.stem}-{word.say(schedule.language)}"
        names = (source.with_name(f"{stem}-{n}.xlsx" if n > 1 else f"{stem}.xlsx") for n in count(1))
        out = next(name for name in names if not os.path.lexists(name))
    api.vet_target(out, schedule, schedule.language, endings)
    ensure_writable(out, schedule.language)
    return out


def _wrote(path: Path, language: str) -> None:
    terminal.tell([_WROTE.format(path=path.absolute()).say(language)])


def _status(plan: Plan) -> int:
    return FELL_SHORT if plan.status == "no_plan" else DONE


def _solve(schedule: Schedule, out: Path | None, as_json: bool = False, old: StoredPlan | None = None) -> int:
    target = None if as_json and not out else _target(out, schedule, _REPAIR if old else _RESULT, (".xlsx", ".csv"))
    with progress_bar(schedule.language) as progress:
        plan = pairing.solve_schedule(schedule, old=old, progress=progress)
    terminal.warn(terminal.plan_warnings(plan))
    terminal.tell([json.dumps(api.to_json(plan))] if as_json else terminal.plan_lines(plan) + repair_lines(plan))
    if target:
        api.write(plan, target)
        if not as_json:
            _wrote(target, schedule.language)
    return _status(plan)


def _roster(source: RosterSource, out: Path | None, as_json: bool = False, calendars: Path | None = None) -> int:
    schedule = source.schedule
    target = None if as_json and not out else _target(out, schedule, _ROSTER, (".xlsx", ".csv"))
    if calendars:
        roster_files.make_folder(calendars, schedule.language)
    built = roster_commands.build(source, as_json)
    if target:
        roster_files.write_roster_file(built, source, target)
        if not as_json:
            _wrote(target, schedule.language)
    if calendars:
        (terminal.warn if as_json else terminal.tell)([roster_commands.write_calendars(built, calendars)])
    return DONE


def demo(out: Path | None, language: str, overnights: bool, roster: bool) -> int:
    if roster:
        return _roster(roster_api.source_of(api.example_schedule(language, roster=True), None), out)
    return _solve(api.example_schedule(language, overnights=overnights), out)


def new(file: Path, example: bool, overnights: bool, roster: bool, language: str) -> int:
    target = file if file.suffix or not file.name else file.with_suffix(".xlsx")
    if os.path.lexists(target):
        raise InputError([Problem(_EXISTS.format(path=target))], language)
    schedule = (
        api.example_schedule(language, overnights=overnights, roster=roster and not overnights)
        if example or overnights
        else None
    )
    _wrote(api.write_template(target, schedule, language=language, roster=roster), language)
    return DONE


def solve(out: Path | None, as_json: bool, **source: Any) -> int:
    return _solve(_read(**source), out, as_json)


def repair(old: Path | None, out: Path | None, as_json: bool, **source: Any) -> int:
    schedule = _read(**source, repairing=True)
    if old and out and api.same_file(old, out):
        raise InputError([Problem(_IS_THE_OLD_PLAN.format(path=out))], schedule.language)
    if old is None:
        found = own_plan(schedule)
    elif old.suffix.lower() == source["file"].suffix.lower():
        # Most likely an earlier export of the same system, which needs the same columns, sheet and encoding.
        found = find_plan(old, schedule.rules, _typed(source["settings"]), rules_file=source["rules"])
    else:
        found = find_plan(old, schedule.rules)
    terminal.warn([AGAINST.format(source=found.source.value, path=old or schedule.path).say(schedule.language)])
    return _solve(schedule, out, as_json, found.plan)


def roster(
    crew: Path | None,
    activities: Path | None,
    old: Path | None,
    calendars: Path | None,
    out: Path | None,
    as_json: bool,
    **source: Any,
) -> int:
    schedule = _read(**source)
    for given in (crew, activities, old):
        if given and out and api.same_file(given, out):
            raise InputError([Problem(api.IS_THE_INPUT.format(path=out))], schedule.language)
    found = roster_api.source_of(schedule, schedule.path, crew, activities, old, source["after"])
    return _roster(found, out, as_json, calendars)


def _check_roster(source: RosterSource, out: Path | None) -> bool:
    """Whether the grid keeps every rule. Open seats are said, and break none."""
    language, checked = source.schedule.language, source.checked()
    terminal.tell(roster_commands.check_lines(checked))
    if out:
        api.vet_target(out, source.schedule, language)
        _wrote(roster_files.write_roster_file(checked, source, out), language)
    return not breaks_rules(checked)


def check(out: Path | None, crew: Path | None, activities: Path | None, **source: Any) -> int:
    try:
        schedule = _read(**source)
    except reading.RefusedInput as refusal:
        if refusal.partly_read.questions:
            terminal.warn(column_lines(refusal.partly_read.draft))
        raise
    terminal.tell(column_lines(schedule))
    result = api.check(schedule)
    terminal.warn(warning.say(schedule.language) for warning in schedule.warnings)
    terminal.tell(terminal.check_lines(result))
    if crew or activities or roster_commands.has_roster(schedule):
        found = roster_api.source_of(schedule, schedule.path, crew, activities, after=source["after"])
        if found.has_grid:
            return DONE if _check_roster(found, out) and result.ok else FELL_SHORT
        terminal.warn([NO_GRID.say(schedule.language)])
    else:
        terminal.warn(roster_commands.fault_lines(schedule))
    if out:
        _wrote(api.write(result, out), schedule.language)
    return DONE if result.ok else FELL_SHORT


def compare(out: Path | None, **source: Any) -> int:
    schedule = _read(**source)
    target = _target(out, schedule, _METHODS)
    with progress_bar(schedule.language) as progress:
        comparison = api.compare(schedule, progress=progress)
    terminal.warn(terminal.study_warnings(list(comparison.plans.values())))
    terminal.warn(p.say(schedule.language) for problems in comparison.refusals.values() for p in problems)
    terminal.tell(terminal.comparison_lines(comparison))
    _wrote(api.write(comparison, target), schedule.language)
    return DONE


def what_if(out: Path | None, **source: Any) -> int:
    schedule = _read(**source)
    target = _target(out, schedule, _WHAT_IF)
    with progress_bar(schedule.language) as progress:
        study = api.what_if(schedule, progress=progress)
    terminal.warn(terminal.study_warnings([study.plan, *(trial.plan for trial in study.trials)]))
    terminal.tell(terminal.what_if_lines(study))
    _wrote(api.write(study, target), schedule.language)
    return _status(study.plan)


def set_up(action: str, language: str | None) -> int:
    from acpp_xl.addin.setup import doctor, install

    actions = {"install": install.install, "uninstall": install.uninstall, "doctor": doctor.doctor}
    outcome = actions[action](language=language or user_language())
    terminal.tell(outcome.lines)
    return DONE if outcome.ok else FELL_SHORT
