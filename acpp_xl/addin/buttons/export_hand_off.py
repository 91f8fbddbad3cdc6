"""The Export hand-off button."""

from __future__ import annotations

from pathlib import Path

from acpp_xl import xlsx
from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.failures import RefusedError, problems_message
from acpp_xl.model.problems import InputError
from acpp_xl.model.text import Text

_REPLACE_FILES = Text("Replace {names}?", "¿Reemplazar {names}?")
_IS_OPEN = Text(
    "A workbook called {name} is open. Choose another name, or close it.",
    "Hay un libro abierto llamado {name}. Elija otro nombre, o ciérrelo.",
)
_SAVED = Text("Saved:\n{workbook}\n{table}", "Se guardaron:\n{workbook}\n{table}")


def export_targets(context: ButtonContext) -> tuple[Path, Path] | None:
    """The workbook and the CSV of the chosen name, or None if the planner will not have them replaced."""
    chosen = context.chosen_file()
    stem = chosen.stem if chosen.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".csv") else chosen.name.rstrip(".")
    workbook, table = chosen.with_name(f"{stem}.xlsx"), chosen.with_name(f"{stem}.csv")
    open_names = {book.name.lower() for book in context.app.books}
    for path in (workbook, table):
        if path.name.lower() in open_names:
            raise RefusedError(_IS_OPEN.format(name=path.name))
    present = [path.name for path in (workbook, table) if path.exists()]
    if present and not context.confirm(_REPLACE_FILES.format(names=", ".join(present))):
        return None
    return workbook, table


def export_hand_off(context: ButtonContext) -> None:
    """Save the last run as a values-only workbook and a CSV, both with the chosen name."""
    plan = context.current_plan()
    if not (targets := export_targets(context)):
        return
    workbook, table = targets
    try:
        xlsx.write_hand_off(plan, workbook)
        xlsx.write_pairings_csv(plan, table)
    except InputError as error:
        raise RefusedError(problems_message(error.problems)) from None
    context.tell(_SAVED.format(workbook=workbook, table=table))
