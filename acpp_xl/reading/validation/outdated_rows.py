"""Rows of the manual plan that edits to a planned schedule have left without a leg."""

from __future__ import annotations

from dataclasses import replace

from acpp_xl.model.problems import InputError
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import split
from acpp_xl.model.text import Text
from acpp_xl.reading.problem_log import ProblemLog, capped_warnings

_PASSED_OVER = Text(
    "{fault} The row is passed over, since legs may have been cancelled after the plan was made.",
    "{fault} La fila se pasa por alto, porque pudieron cancelarse trayectos después de hacer el plan.",
)


def without_outdated_rows(schedule: Schedule, log: ProblemLog) -> Schedule:
    """In a repair, and once a plan is published, cancelling a leg must not wait on mending the manual plan."""
    if not ((schedule.published or log.repairing) and schedule.manual_rows):
        return schedule
    try:
        split(schedule)
    except InputError as error:
        faults = {problem.place: problem.text for problem in error.problems}
        outdated = tuple(row for row in schedule.manual_rows if row.place in faults)
        log.warnings += capped_warnings((_PASSED_OVER.format(fault=faults[row.place]), row.place) for row in outdated)
        current = tuple(row for row in schedule.manual_rows if row.place not in faults)
        return replace(schedule, manual_rows=current, outdated_rows=schedule.outdated_rows + outdated)
    return schedule
