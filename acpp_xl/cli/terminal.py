"""Results as lines for a terminal."""

from __future__ import annotations

import errno
import os
import re
import sys
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TextIO

import click

from acpp_xl import reports
from acpp_xl.model.cost import CHANGED, TIGHT
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.replay import Replay
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.studies import Comparison, WhatIf
from acpp_xl.model.text import Text, number_text
from acpp_xl.reports import words
from acpp_xl.reports.pairing import repair_wording, replay_sheet
from acpp_xl.reports.pairing.briefing import Briefing
from acpp_xl.reports.pairing.crew_changes import crew_changes, is_repair
from acpp_xl.reports.pairing.figures import total_legs
from acpp_xl.reports.regulation import Statement

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_REASONS_SHOWN = _CREWS_SHOWN = 10

_BOUNDS = Text("Lower bounds", "Cotas inferiores")
_MORE_UNCOVERED = Text(
    "{count} more {count:leg is|legs are} uncovered. The Problems sheet and --json give each one's reason.",
    "Hay {count} {count:trayecto|trayectos} más sin cubrir. La hoja Problemas y --json dan el motivo de cada uno.",
)
_INTERRUPTED = Text(
    "Stopped early: this is the best plan found so far.",
    "Búsqueda detenida: este es el mejor plan encontrado hasta ahora.",
)
_STUDY_CUT_SHORT = Text(
    "Stopped early: the last run was cut short, and the others were not made.",
    "Estudio detenido: la última ejecución quedó incompleta y las demás no se hicieron.",
)
_NOT_PRINTED = Text("The output could not be written: {reason}.", "No se pudo escribir la salida: {reason}.")
_YES_OR_NO = Text("{question} (y/N)", "{question} (s/N)")
_PRESS_A_KEY = Text("Press any key to close this window.", "Presione cualquier tecla para cerrar esta ventana.")
_METHOD = Text("Method", "Método")

_CREW = Text("  {crew} ({where}): {message}", "  {crew} ({where}): {message}")
_MORE = Text(
    "  And {count} more, on the Changes sheet and in --json.", "  Y {count} más, en la hoja Cambios y en --json."
)


def harmless(text: str) -> str:
    """Replace control characters, so that a planner's text cannot steer the terminal."""
    return _CONTROL.sub(" ", text)


def _print(lines: Iterable[str], stream: TextIO) -> None:
    """Print lines. A closed pipe, as after `head`, is no error, so that the workbook is still written."""
    try:
        for line in lines:
            print(harmless(line), file=stream, flush=True)
    except OSError as error:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is Windows's closed pipe
            raise InputError([Problem(_NOT_PRINTED.format(reason=error.strerror))]) from None


def tell(lines: Iterable[str]) -> None:
    """Print lines on standard output."""
    _print(lines, sys.stdout)


def warn(lines: Iterable[str]) -> None:
    """Print lines on standard error."""
    _print(lines, sys.stderr)


def confirm(question: Text, language: str) -> bool:
    """Ask a yes-or-no question until it is answered. Enter, or no input at all, means no."""
    while True:
        warn([_YES_OR_NO.format(question=question).say(language)])
        answer = sys.stdin.readline().strip().lower()
        if answer in ("", "n", "no", "y", "yes", "s", "si", "sí"):
            return answer[:1] in ("y", "s")


@contextmanager
def window_kept(wanted: bool, language: str) -> Iterator[None]:
    """Pause after the block if that is wanted, also where it fails, since the traceback would close with the window."""
    try:
        yield
    except Exception:
        if not wanted:
            raise
        traceback.print_exc()
        sys.exit(1)
    finally:
        if wanted:
            click.pause(_PRESS_A_KEY.say(language))


def _cell_text(cell: object, language: str) -> str:
    return "" if cell is None else number_text(cell, ",.2f", language) if isinstance(cell, float) else str(cell)


def aligned(rows: Sequence[Sequence[object]], language: str) -> list[str]:
    """Align a table, with numbers to the right. A column that is empty below its heading is left out."""
    columns = []
    for cells in zip(*rows, strict=True):
        texts = [_cell_text(cell, language) for cell in cells]
        if any(texts[1:]):
            align = str.rjust if any(isinstance(cell, int | float) for cell in cells) else str.ljust
            columns.append([align(text, max(map(len, texts))) for text in texts])
    return ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]


def _headings(first: Text, language: str) -> list[object]:
    rest = (words.LEGS, words.UNCOVERED, words.CREWS, words.DEADHEADS, words.IDLE_MINUTES, words.COST, words.CPU)
    return [heading.say(language) for heading in (first, *rest, words.STATUS, _BOUNDS)]


def _figures(label: str, plan: Plan) -> list[object]:
    parts, totals = plan.instances, plan.totals
    deadheads = totals.deadheads if any(part.instance.has_rides for part in parts) else None
    cost = float(totals.cost) if any(part.instance.rules.overnights for part in parts) else None
    figures = [totals.uncovered, totals.crews, deadheads, totals.idle_minutes, cost]
    return [
        label,
        total_legs(parts),
        *(None if plan.status == "no_plan" else figure for figure in figures),
        sum(part.seconds for part in parts),
        words.STATUSES[plan.status].say(plan.schedule.language),
    ]


def _bounds(part: InstancePlan, language: str) -> str | None:
    if part.status == "optimal":
        return None
    bounds = part.bounds
    named = [
        (words.UNCOVERED, bounds.uncovered),
        (CHANGED.label, bounds.changed),
        (words.CREWS, bounds.crews),
        (TIGHT.label, bounds.tight_minutes),
        (words.IDLE_MINUTES, bounds.idle_minutes),
        (words.COST, None if bounds.cost is None else int(bounds.cost)),
    ]
    return "; ".join(
        f"{word.say(language)} {number_text(value, ',', language)}" for word, value in named if value is not None
    )


def regulation_lines(schedule: Schedule, of_roster: bool = False) -> list[str]:
    """Return the planner's changes to the regulation, and what was not checked. A roster's headline names it."""
    statement = Statement(schedule, of_roster=of_roster)
    said = [*([] if of_roster else statement.headline()), *statement.changes(), *statement.omissions()]
    return [line.say(schedule.language) for line in said]


def plan_lines(plan: Plan) -> list[str]:
    """Return a table of each instance's figures with their total, and a repair's changes."""
    schedule, language = plan.schedule, plan.schedule.language
    rows = [_headings(words.INSTANCE, language)]
    for part in plan.instances:
        one_day = replace(part, instance=replace(part.instance, weekdays=None))
        rows.append([*_figures(part.instance.name, Plan(schedule, (one_day,))), _bounds(part, language)])
    if sum(part.instance.repeats for part in plan.instances) > 1:
        rows.append([*_figures(words.TOTAL.say(language), plan), None])
    notes = [*(line.say(language) for line in words.cancelled_legs(schedule)), *regulation_lines(schedule)]
    return [*filter(None, [schedule.notice]), *aligned(rows, language), *notes, *_repair_lines(plan)]


def plan_warnings(plan: Plan) -> list[str]:
    """Return a plan's warnings, the reasons for its first uncovered legs, and why its search ended early."""
    schedule, language = plan.schedule, plan.schedule.language
    gaps = [(part, gap) for part in plan.instances if part.status != "no_plan" for gap in part.uncovered]
    problems = plan.problems
    for part, gap in gaps[:_REASONS_SHOWN]:
        # One row may fly on many days, so its number alone does not say which.
        named = words.IN_INSTANCE.format(name=part.instance.name, reason=gap.reason)
        problems.append(Problem(named if len(plan.instances) > 1 else gap.reason, schedule.place(gap.leg)))
    if len(gaps) > _REASONS_SHOWN:
        problems.append(Problem(_MORE_UNCOVERED.format(count=len(gaps) - _REASONS_SHOWN)))
    if plan.interrupted:
        problems.append(Problem(_INTERRUPTED))
    endings = {part.ended_by for part in plan.instances}
    problems += [Problem(sentence) for ending, sentence in words.ENDINGS.items() if ending in endings]
    return [problem.say(language) for problem in problems]


def study_warnings(plans: Sequence[Plan]) -> list[str]:
    """Return the input's warnings, and a note if the study was stopped."""
    schedule = plans[0].schedule
    stopped = [Problem(_STUDY_CUT_SHORT)] if any(plan.interrupted for plan in plans) else []
    return [problem.say(schedule.language) for problem in (*schedule.warnings, *stopped)]


def comparison_lines(comparison: Comparison) -> list[str]:
    """Return a table of each method's figures."""
    language = comparison.plans["auto"].schedule.language
    rows = [[*_figures(method, plan), None] for method, plan in comparison.plans.items()]
    return aligned([_headings(_METHOD, language), *rows], language)


def what_if_lines(study: WhatIf) -> list[str]:
    """Return the What-if table, in whole numbers."""
    table = reports.what_if_table(study).trimmed()
    headings = [(c.group if c.group and c.label == words.TOTAL else c.label).say(table.language) for c in table.columns]
    rows = [[round(c) if isinstance(c, float) else c for c in row] for row in table.rows]
    return aligned([headings, *rows], table.language)


def replay_warnings(study: Replay) -> list[str]:
    """Return the input's warnings, and what the replay's figures leave out."""
    schedule = study.plan.schedule
    return [
        problem.say(schedule.language) for problem in (*schedule.warnings, *map(Problem, replay_sheet.caveats(study)))
    ]


def replay_lines(study: Replay) -> list[str]:
    """Return the tables of the Replay sheet."""
    lines = [replay_sheet.what_was_replayed(study).say(study.plan.schedule.language)]
    tables = (
        replay_sheet.outcomes_table(study),
        replay_sheet.connections_table(study),
        *replay_sheet.trial_tables(study),
    )
    for table in tables:
        lines += ["", *aligned(table.plain(), table.language)] if table.rows else []
    return lines


def _repair_lines(plan: Plan) -> list[str]:
    """Return a repair's first few changes, or nothing for a plan that is no repair."""
    if not is_repair(plan):
        return []
    changes, briefing = crew_changes(plan), Briefing(plan)
    lines = [repair_wording.headline(plan)]
    for change in changes[:_CREWS_SHOWN]:
        where = repair_wording.where(change, plan) or change.effect.value
        lines.append(_CREW.format(crew=change.label, where=where, message=briefing.message(change)))
    if len(changes) > _CREWS_SHOWN:
        lines.append(_MORE.format(count=len(changes) - _CREWS_SHOWN))
    lines += filter(None, [repair_wording.price_of_stability(plan)])
    return ["", *(line.say(plan.schedule.language) for line in lines)]
