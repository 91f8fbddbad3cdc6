"""A roster as lines for a terminal."""

from __future__ import annotations

from dataclasses import replace

from acpp_xl.cli import terminal
from acpp_xl.model.plan import Progress
from acpp_xl.model.problems import Problem
from acpp_xl.model.roster.result import Roster, RosterProgress
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.roster import verdicts
from acpp_xl.reports.roster.roster_changes import whom_to_tell
from acpp_xl.reports.roster.roster_summary import figures_table

_REASONS_SHOWN = 10
_STAGES = ("pairings", "seats", "fitting", "fairness")

_TITLE = Text(
    "Roster of {people} {people:person|people}, {period}. {headline}",
    "Rol de {people} {people:persona|personas}, {period}. {headline}",
)
_OPEN = Text("{date}: {reason}", "{date}: {reason}")
_MORE_OPEN = Text(
    "And {count} more. The sheet Open seats and --json give each one's reason.",
    "Y {count} más. La hoja Puestos vacíos y --json dan el motivo de cada uno.",
)


def _title(roster: Roster) -> Text:
    period = words.period_text(roster)
    return _TITLE.format(people=len(roster.lines), period=period, headline=verdicts.headline(roster))


def _open_seat_lines(roster: Roster) -> list[Text]:
    seats = [seat for seat in roster.open_seats if seat.work]  # an uncovered leg has its own warning
    lines = [_OPEN.format(date=words.date_of(seat.day), reason=seat.reason) for seat in seats[:_REASONS_SHOWN]]
    return lines + ([_MORE_OPEN.format(count=len(seats) - len(lines))] if len(seats) > len(lines) else [])


def result_lines(roster: Roster) -> list[str]:
    """Return a roster's headline, figures and remarks."""
    language, table = roster.schedule.language, figures_table(roster)
    after = [*verdicts.shortages(roster), *verdicts.remarks(roster), *whom_to_tell(roster)]
    after += words.cancelled_legs(roster.plan.schedule)
    figures = terminal.aligned([table.header, *table.rows], language)
    notice = filter(None, [roster.schedule.notice])
    regulation = terminal.regulation_lines(roster.schedule, of_roster=True)
    return [*notice, _title(roster).say(language), *figures, *(line.say(language) for line in after), *regulation]


def check_lines(roster: Roster) -> list[str]:
    """Return a checked roster's headline, broken rules and open seats, and whom to tell."""
    lines = [Problem(_title(roster)), *verdicts.roster_problems(roster), *map(Problem, _open_seat_lines(roster))]
    said = [line.say(roster.schedule.language) for line in lines + list(map(Problem, whom_to_tell(roster)))]
    return said + terminal.regulation_lines(roster.schedule, of_roster=True)


def warning_lines(roster: Roster) -> list[str]:
    """Return the warnings of a roster and of its plan, and the reasons for its open seats."""
    own = (*roster.warnings, *map(Problem, _open_seat_lines(roster)))
    of_plan = terminal.plan_warnings(replace(roster.plan, interrupted=False))
    return of_plan + [problem.say(roster.schedule.language) for problem in own]


def as_progress(now: RosterProgress, language: str) -> Progress:
    """Put a roster's progress in the terms of the progress bar."""
    return Progress(_STAGES.index(now.stage), len(_STAGES), verdicts.progress_text(now).say(language))
