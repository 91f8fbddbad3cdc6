"""The buttons that save files to hand out: Daily sheet, PDF to print, Export hand-off and Export roster."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from acpp_xl import api
from acpp_xl.addin.buttons import asking_now
from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.buttons.roster_buttons import has_roster, may_hand_out, roster_to_hand_out
from acpp_xl.addin.failures import RefusedError, in_a_message
from acpp_xl.addin.setup import viewer
from acpp_xl.addin.setup.onedrive import local_path
from acpp_xl.addin.workbook import macros
from acpp_xl.addin.workbook.drawing import scratch_folder
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import InputError
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.selection import Selection, run_text
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.roster.daily_sheet import DAILY_SHEET
from acpp_xl.xlsx.atomic import ensure_writable, write_atomically

_WHICH_PART = Text(
    "Which days, from {days}? Type all, tomorrow, 16-20, Mon-Fri or a date.\n\nFor one base only, add its code, as in: "
    "tomorrow {base}",
    "¿Qué días necesita ({days})? Escriba todo, mañana, 16-20, lun-vie o una fecha.\n\nPara una sola base, agregue su "
    "código, como en: mañana {base}",
)
_WHICH_BASE = Text(
    "Which base? Type all, or a code such as {base}.",
    "¿Qué base? Escriba todo, o un código como {base}.",
)
_ALL = Text("all", "todo")
_PRINTOUT = Text("Printout", "Para imprimir")
_MAKING_PDF = Text("making the PDF", "generando el PDF")
_SAVED_ONE = Text("Saved:\n{path}", "Se guardó:\n{path}")
_PART_SAVED = Text(
    "Saved:\n{path}\n\nThe files for other programs are saved only with all the days and bases.",
    "Se guardó:\n{path}\n\nLos archivos para otros programas solo se guardan con todos los días y todas las bases.",
)
_REPLACE_FILES = Text("Replace {names}?", "¿Reemplazar {names}?")
_IS_OPEN = Text(
    "A workbook called {name} is open. Choose another name, or close it.",
    "Hay un libro abierto llamado {name}. Elija otro nombre, o ciérrelo.",
)
_SAVED = Text("Saved:\n{workbook}\n{table}", "Se guardaron:\n{workbook}\n{table}")
_CALENDARS = Text("{stem} calendars", "{stem} calendarios")
_TABLE = Text("{stem}.csv", "{stem}.csv")
_DUTY_RECORDS = Text("{stem} duty records.csv", "{stem} registro de servicios.csv")
_ROSTER_SAVED = Text(
    "Saved:\n{workbook}\n{table}\n{records}\n{folder} ({count} {count:calendar|calendars})\n\nThe workbook and the "
    "first CSV show everyone's leave. A person's calendar and page show only their own.\n\n{importing}",
    "Se guardaron:\n{workbook}\n{table}\n{records}\n{folder} ({count} {count:calendario|calendarios})\n\nEl libro y "
    "el primer CSV muestran las ausencias de todos. El calendario y la página de cada persona, solo las suyas.\n\n"
    "{importing}",
)


class _Part(NamedTuple):
    """The days and the base as the planner typed them, and as they were read."""

    days: str
    base: str | None
    selection: Selection


def _asked_part(context: ButtonContext, result: Plan | Roster, offered: str | None = None) -> _Part | None:
    """Ask for the days and the base until they can be read, if there is any choice. None means Cancel."""
    choices, typed = api.choices_in(result), offered or _ALL.say(context.language)
    if len(choices.days) == len(choices.bases) == 1:
        return _Part("", None, Selection())
    question = _WHICH_PART if len(choices.days) > 1 else _WHICH_BASE
    question = question.format(days=run_text(choices.days, choices.calendar), base=choices.bases[0])
    while answer := context.ask(question, typed):
        days, base = choices.split(typed := answer)
        try:
            return _Part(days, base, choices.select(days, base))
        except InputError as error:
            context.tell(error.problems[0].text, bad=True)
    return None


def _pdf_folder(context: ButtonContext) -> Path:
    """Return the workbook's folder or, where no file can be written there, the planner's own."""
    with suppress(InputError):
        if place := macros.folder_of(context.book):
            ensure_writable(trial := local_path(f"{place}/acpp-xl.pdf"), context.language)
            return trial.parent
    return documents if (documents := Path.home() / "Documents").is_dir() else Path.home()


def _open_as_pdf(
    context: ButtonContext, write: Callable[..., Path], result: Plan | Roster, part: _Part, title: Text
) -> None:
    """Have Excel make a PDF of what `write` gives. Save it under a name that is free, and open it."""
    context.status(_MAKING_PDF)
    days, calendar = part.selection.days, api.choices_in(result).calendar
    named = title.say(context.language), days and run_text(days, calendar).say(context.language), part.base
    stem, folder = re.sub(r"[^\w -]", "", " ".join(word for word in named if word)), _pdf_folder(context)
    names = (folder / (f"{stem} ({number}).pdf" if number > 1 else f"{stem}.pdf") for number in count(1))
    # Excel on macOS can write only inside its sandbox, and cannot have two workbooks of one name open.
    with scratch_folder() as scratch, in_a_message():
        book = context.app.books.open(write(result, scratch / f"{scratch.name}.xlsx", days=part.days, base=part.base))
        try:
            book.to_pdf(draft := scratch / "draft.pdf")
        finally:
            book.close()
        path = write_atomically(draft.read_bytes(), next(name for name in names if not name.exists()), context.language)
    if not viewer.show(path):
        context.tell(_SAVED_ONE.format(path=path))


def print_daily_sheet(context: ButtonContext) -> None:
    """Open the daily sheet as a PDF. It offers tomorrow, or the period's day that is nearest to it."""
    roster = roster_to_hand_out(context)
    day = min(max(asking_now.computer_clock().toordinal() + 1, roster.period[0]), roster.period[-1])
    part = _asked_part(context, roster, dt.date.fromordinal(day).isoformat())
    if part and may_hand_out(context, part.selection.of_roster(roster)):
        _open_as_pdf(context, api.write_daily_sheet, roster, part, DAILY_SHEET.name)


def _result_and_part(context: ButtonContext, of_roster: bool) -> tuple[Plan | Roster, _Part | None]:
    result = roster_to_hand_out(context) if of_roster else context.current_plan()
    part = _asked_part(context, result)
    if part and isinstance(result, Roster) and not may_hand_out(context, part.selection.of_roster(result)):
        return result, None
    return result, part


def print_pdf(context: ButtonContext) -> None:
    """Open the roster's sheets to print, or else the last run's, as a PDF."""
    result, part = _result_and_part(context, has_roster(context))
    if part:
        _open_as_pdf(context, api.write_printout, result, part, _PRINTOUT)


def _targets(context: ButtonContext, *more: Text) -> list[Path] | None:
    """Return the workbook and `more` files of the chosen name, or None if the planner keeps older ones."""
    chosen = context.chosen_file()
    stem = chosen.stem if chosen.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".csv") else chosen.name.rstrip(".")
    names = (f"{stem}.xlsx", *(name.format(stem=stem).say(context.language) for name in more))
    paths = [chosen.with_name(name) for name in names]
    open_names = {book.name.lower() for book in context.app.books}
    for path in paths:
        if path.name.lower() in open_names:
            raise RefusedError(_IS_OPEN.format(name=path.name))
    present = [path.name for path in paths if path.exists()]
    if present and not context.confirm(_REPLACE_FILES.format(names=", ".join(present))):
        return None
    return paths


def _export_part(context: ButtonContext, result: Plan | Roster, part: _Part) -> None:
    """Save only a workbook. A program, or a calendar, would take what a part lacks for cancelled."""
    if targets := _targets(context):
        with in_a_message():
            path = api.write_hand_off(result, targets[0], days=part.days, base=part.base)
        context.tell(_PART_SAVED.format(path=path))


def export_hand_off(context: ButtonContext) -> None:
    """Save the last run as a values-only workbook and a CSV, both with the chosen name."""
    plan, part = _result_and_part(context, of_roster=False)
    if part and not part.selection.is_whole:
        _export_part(context, plan, part)
    elif part and (targets := _targets(context, _TABLE)):
        with in_a_message():
            workbook, table = api.write_hand_off(plan, targets[0]), api.write(plan, targets[1])
        context.tell(_SAVED.format(workbook=workbook, table=table))


def export_roster(context: ButtonContext) -> None:
    """Save the grid's roster as a workbook, a CSV, duty records and a folder of calendars, all with the chosen name."""
    roster, part = _result_and_part(context, of_roster=True)
    assert isinstance(roster, Roster)
    if part and not part.selection.is_whole:
        _export_part(context, roster, part)
    elif part and (targets := _targets(context, _TABLE, _DUTY_RECORDS)):
        with in_a_message():
            workbook, table = api.write_hand_off(roster, targets[0]), api.write(roster, targets[1])
            records = api.write_duty_records(roster, targets[2])
            folder = workbook.with_name(_CALENDARS.format(stem=workbook.stem).say(context.language))
            written = len(api.write_calendars(roster, folder))
        places = {"workbook": workbook, "table": table, "records": records, "folder": folder}
        context.tell(_ROSTER_SAVED.format(**places, count=written, importing=words.IMPORTING_A_CALENDAR))
