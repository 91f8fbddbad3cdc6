"""The buttons that save files to hand out: Export hand-off and Export roster."""

from __future__ import annotations

from pathlib import Path

from acpp_xl import api
from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.buttons.roster_buttons import fit_to_hand_out, read_roster_book
from acpp_xl.addin.failures import RefusedError, in_a_message
from acpp_xl.model.text import Text
from acpp_xl.reports import words

_REPLACE_FILES = Text("Replace {names}?", "¿Reemplazar {names}?")
_IS_OPEN = Text(
    "A workbook called {name} is open. Choose another name, or close it.",
    "Hay un libro abierto llamado {name}. Elija otro nombre, o ciérrelo.",
)
_SAVED = Text("Saved:\n{workbook}\n{table}", "Se guardaron:\n{workbook}\n{table}")
_CALENDARS = Text("{stem} calendars", "{stem} calendarios")
_DUTY_RECORDS = Text("{stem} duty records.csv", "{stem} registro de servicios.csv")
_ROSTER_SAVED = Text(
    "Saved:\n{workbook}\n{table}\n{records}\n{folder} ({count} {count:calendar|calendars})\n\nThe workbook and the "
    "first CSV show everyone's leave. A person's calendar and page show only their own.\n\n{importing}",
    "Se guardaron:\n{workbook}\n{table}\n{records}\n{folder} ({count} {count:calendario|calendarios})\n\nEl libro y "
    "el primer CSV muestran las ausencias de todos. El calendario y la página de cada persona, solo las suyas.\n\n"
    "{importing}",
)


def _targets(context: ButtonContext, *more: Text) -> list[Path] | None:
    """Return the workbook, the CSV and `more` files of the chosen name, or None if the planner keeps older ones."""
    chosen = context.chosen_file()
    stem = chosen.stem if chosen.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".csv") else chosen.name.rstrip(".")
    names = (f"{stem}.xlsx", f"{stem}.csv", *(name.format(stem=stem).say(context.language) for name in more))
    paths = [chosen.with_name(name) for name in names]
    open_names = {book.name.lower() for book in context.app.books}
    for path in paths:
        if path.name.lower() in open_names:
            raise RefusedError(_IS_OPEN.format(name=path.name))
    present = [path.name for path in paths if path.exists()]
    if present and not context.confirm(_REPLACE_FILES.format(names=", ".join(present))):
        return None
    return paths


def export_hand_off(context: ButtonContext) -> None:
    """Save the last run as a values-only workbook and a CSV, both with the chosen name."""
    plan = context.current_plan()
    if targets := _targets(context):
        with in_a_message():
            workbook, table = api.write_hand_off(plan, targets[0]), api.write(plan, targets[1])
        context.tell(_SAVED.format(workbook=workbook, table=table))


def export_roster(context: ButtonContext) -> None:
    """Save the grid's roster as a workbook, a CSV, duty records and a folder of calendars, all with the chosen name."""
    roster = fit_to_hand_out(context, read_roster_book(context))
    if roster and (targets := _targets(context, _DUTY_RECORDS)):
        with in_a_message():
            workbook, table = api.write_hand_off(roster, targets[0]), api.write(roster, targets[1])
            records = api.write_duty_records(roster, targets[2])
            folder = workbook.with_name(_CALENDARS.format(stem=workbook.stem).say(context.language))
            count = len(api.write_calendars(roster, folder))
        places = {"workbook": workbook, "table": table, "records": records, "folder": folder}
        context.tell(_ROSTER_SAVED.format(**places, count=count, importing=words.IMPORTING_A_CALENDAR))
