"""The roster command, and the roster's part of check."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path

from acpp_xl import rostering
from acpp_xl.cli import terminal
from acpp_xl.cli.progress import progress_bar
from acpp_xl.model.plan import Progress
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.roster.result import Roster, RosterProgress
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.roster.roster_source import RosterSource, holds_a_grid
from acpp_xl.reading.roster.roster_tables import ready_for_roster
from acpp_xl.reports.roster import roster_words, verdicts
from acpp_xl.reports.roster.json_roster import roster_json
from acpp_xl.reports.roster.roster_changes import whom_to_tell
from acpp_xl.reports.roster.roster_summary import figures_table
from acpp_xl.xlsx import roster_files

_REASONS_SHOWN = 10
_STAGES = ("pairings", "seats", "fitting", "fairness")

_TITLE = Text("Roster of {people} people, {period}. {headline}", "Rol de {people} personas, {period}. {headline}")
_OPEN = Text("{date}: {reason}", "{date}: {reason}")
_MORE_OPEN = Text(
    "And {count} more. The sheet Open seats and --json give each one's reason.",
    "Y {count} más. La hoja Puestos vacíos y --json dan el motivo de cada uno.",
)
_UNPINNED = Text(
    "Edits of the grid that are not pinned, and that the new roster need not keep: {count}. Pin an entry with *, as "
    "in P03*.",
    "Ediciones del rol sin fijar, que el nuevo rol puede no conservar: {count}. Fije una entrada con *, como en P03*.",
)
_CALENDARS = Text("Wrote {count} calendars in {path}", "Se escribieron {count} calendarios en {path}")


def has_roster(schedule: Schedule) -> bool:
    """Whether the schedule's workbook has people and a sheet with the grid's name."""
    return bool(schedule.roster.people and schedule.path and holds_a_grid(schedule.path))


def fault_lines(schedule: Schedule) -> list[str]:
    """What would stop a roster, less the first fault of its sheets, which is among the schedule's warnings."""
    try:
        if schedule.roster.people or schedule.roster.faults:
            ready_for_roster(schedule)
    except InputError as error:
        return [fault.say(schedule.language) for fault in error.problems if fault not in schedule.roster.faults[:1]]
    return []


def _title(roster: Roster) -> Text:
    period = roster_words.period_text(roster)
    return _TITLE.format(people=len(roster.lines), period=period, headline=verdicts.headline(roster))


def _open_seat_lines(roster: Roster) -> list[Text]:
    seats = [seat for seat in roster.open_seats if seat.work]  # an uncovered leg has its own warning
    lines = [_OPEN.format(date=roster_words.date_of(seat.day), reason=seat.reason) for seat in seats[:_REASONS_SHOWN]]
    return lines + ([_MORE_OPEN.format(count=len(seats) - len(lines))] if len(seats) > len(lines) else [])


def _result_lines(roster: Roster) -> list[str]:
    language, table = roster.schedule.language, figures_table(roster)
    after = [*verdicts.shortages(roster), *verdicts.remarks(roster), *whom_to_tell(roster)]
    figures = terminal.aligned([table.header, *table.rows])
    notice = filter(None, [roster.schedule.notice])
    return [*notice, _title(roster).say(language), *figures, *(line.say(language) for line in after)]


def check_lines(roster: Roster) -> list[str]:
    lines = [Problem(_title(roster)), *verdicts.roster_problems(roster), *map(Problem, _open_seat_lines(roster))]
    return [line.say(roster.schedule.language) for line in lines + list(map(Problem, whom_to_tell(roster)))]


def build(source: RosterSource, as_json: bool) -> Roster:
    """Build the roster with a progress bar, and print it."""
    language = source.schedule.language
    if unpinned := sum(not entry.pinned for entry in source.added):
        terminal.warn([_UNPINNED.format(count=unpinned).say(language)])
    with progress_bar(language) as show:

        def progress(now: RosterProgress) -> None:
            show(Progress(_STAGES.index(now.stage), len(_STAGES), verdicts.progress_text(now).say(language)))

        roster = rostering.build_roster(source.pinned_schedule(), published=source.published, progress=progress)
    terminal.warn(terminal.plan_warnings(replace(roster.plan, interrupted=False)))
    terminal.warn(problem.say(language) for problem in (*roster.warnings, *map(Problem, _open_seat_lines(roster))))
    terminal.tell([json.dumps(roster_json(roster))] if as_json else _result_lines(roster))
    return roster


def write_calendars(roster: Roster, folder: Path) -> str:
    """Write them, and give a line that says so."""
    written = roster_files.write_calendars(roster, folder)
    return _CALENDARS.format(count=len(written), path=folder.absolute()).say(roster.schedule.language)
