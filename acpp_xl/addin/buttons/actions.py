"""What the ribbon's buttons do."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from acpp_xl import pairing, reports, xlsx
from acpp_xl.addin.buttons.button_context import WRITING, Press
from acpp_xl.addin.buttons.help_sheet import help_sheet
from acpp_xl.addin.failures import log_failure
from acpp_xl.addin.workbook import last_run, macros, stored_plan
from acpp_xl.addin.workbook.checksum import checksums
from acpp_xl.addin.workbook.drawing import RefusedError, copy_in, draw, ensure_writable, held_still, scratch_folder
from acpp_xl.addin.workbook.own_sheets import LAST_RUN, mark_of, own_sheet
from acpp_xl.example import example_schedule
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.text import Text
from acpp_xl.reading import MANUAL_SHEET, read_airports_only, read_file
from acpp_xl.reports.layout.sheet import Area, SheetLayout
from acpp_xl.reports.pairing.summary import STALE_NAME

if TYPE_CHECKING:
    import xlwings as xw

_RESULTS = ("summary", "pairings", "timeline", "crew_sheets", "hotels", "problems", LAST_RUN)
_MOST_IN_A_MESSAGE = 6

_NO_HOTELS = Text("This plan has no overnights.", "Este plan no tiene pernoctas.")
_NO_FRESH_RUN = Text(
    "There are no results for the input as it is now. Press Optimize pairings first.",
    "No hay resultados para los datos actuales. Pulse primero Optimize pairings.",
)
_REPLACE_MANUAL = Text(
    "The sheet {name} is not empty. Replace all that it holds with the optimized plan?",
    "La hoja {name} no está vacía. ¿Reemplazar todo su contenido por el plan optimizado?",
)
_REPLACE_FILES = Text("Replace {names}?", "¿Reemplazar {names}?")
_IS_OPEN = Text(
    "A workbook called {name} is open. Choose another name, or close it.",
    "Hay un libro abierto llamado {name}. Elija otro nombre, o ciérrelo.",
)
_ON_THE_WEB = Text(
    "That place is on the web (OneDrive or SharePoint). Choose a folder on this computer.",
    "Ese lugar está en la web (OneDrive o SharePoint). Elija una carpeta de este equipo.",
)
_SAVED = Text("Saved:\n{workbook}\n{table}", "Se guardaron:\n{workbook}\n{table}")
_MORE = Text("And {count} more.", "Y {count} más.")
_FAILED = Text(
    "That did not finish: {error}\n\nYour input is as it was. The details are in {log}. "
    "To check the installation, run: acpp-xl doctor",
    "No se pudo terminar: {error}\n\nSus datos siguen como estaban. Los detalles están en {log}. "
    "Para revisar la instalación, ejecute: acpp-xl doctor",
)
_NEW_NAME = Text("Crew pairing", "Particiones")
_EXAMPLE_NAME = Text("Example", "Ejemplo")

Button = Callable[[Press], None]


def optimize(press: Press) -> None:
    """The argument is a method for this run alone, or empty."""
    book, method = press.book, press.argument
    schedule = press.schedule(_RESULTS)
    plan = pairing.solve_schedule(schedule.with_rules(method=method) if method else schedule, progress=press.progress)
    press.status(WRITING)
    watching = [formula for sheet in press.live.loaded for formula in checksums(sheet)]
    layouts = list(reports.result_sheets(plan, in_place=True))
    # Summary warns until the last step has put a formula there, so a run that fails midway does not look whole.
    row, column = layouts[0].names[STALE_NAME]
    layouts[0].rows[row - 1][column - 1] = last_run.STALE.say(press.language)
    layouts.append(last_run.layout(plan, stored_plan.digest(schedule), method, watching))
    if own_sheet(book, "hotels") and all(layout.key != "hotels" for layout in layouts):
        name, note = (text.say(press.language) for text in (reports.RESULT_NAMES["hotels"], _NO_HOTELS))
        layouts.append(SheetLayout(key="hotels", name=name, rows=[[note]], names={mark_of("hotels"): (1, 1)}))
    with held_still(book):
        last_run.forget(book)
        names = draw(book, layouts, press.live.date1904)
        last_run.stamp(press.live, names[LAST_RUN], len(watching))
        macros.enter(book, names["summary"], Area.cell(row, column).address, last_run.stale_formula(press.language))
    macros.show(book, names["summary"])


def check_plan(press: Press) -> None:
    press.show(reports.problems_sheet(pairing.check_schedule(press.schedule(["problems"])), in_place=True))


def compare_methods(press: Press) -> None:
    press.show(reports.methods_sheet(pairing.compare_methods(press.schedule(["methods"]), progress=press.progress)))


def what_if(press: Press) -> None:
    press.show(reports.what_if_sheet(pairing.what_if(press.schedule(["what_if"]), progress=press.progress)))


def _fresh_plan(press: Press) -> Plan:
    try:
        schedule = press.schedule()
    except InputError:
        raise RefusedError(_NO_FRESH_RUN) from None
    if plan := last_run.recall(press.book, schedule, stored_plan.digest(schedule)):
        return plan
    raise RefusedError(_NO_FRESH_RUN)


def copy_to_manual(press: Press) -> None:
    layout = reports.manual_plan_sheet(_fresh_plan(press))
    old = press.live.sheet_for(MANUAL_SHEET)
    name = old.name if old else None
    ensure_writable(press.book, [name])
    if old and old.holds_more_than_a_header and not press.agrees(_REPLACE_MANUAL.format(name=name)):
        return
    layout = replace(layout, name=name or layout.name)
    with held_still(press.book):
        copy_in(press.book, [layout], {layout.key: name}, press.live.date1904)
    macros.show(press.book, layout.name)


def _open_unsaved(press: Press, name: str, sheets: Sequence[SheetLayout]) -> None:
    with scratch_folder() as folder:
        macros.open_copy(press.book, xlsx.write_sheets(sheets, folder / f"{name}.xlsx", press.language))


def new_workbook(press: Press) -> None:
    press.learn_language()
    _open_unsaved(press, _NEW_NAME.say(press.language), reports.input_sheets(None, press.language))


def open_example(press: Press) -> None:
    press.learn_language()
    example = example_schedule(press.language, overnights=press.argument == "overnights")
    _open_unsaved(press, _EXAMPLE_NAME.say(press.language), reports.input_sheets(example, press.language))


def _listed(problems: Sequence[Problem]) -> Text:
    def said(language: str) -> str:
        lines = [problem.say(language) for problem in problems[:_MOST_IN_A_MESSAGE]]
        rest = len(problems) - len(lines)
        return "\n\n".join([*lines, *[_MORE.format(count=rest).say(language)] * bool(rest)])

    return Text(said("en"), said("es"))


def _chosen_file(press: Press) -> Path:
    """Excel's dialogs give a web address for a folder that OneDrive keeps."""
    if "://" in press.argument:
        raise RefusedError(_ON_THE_WEB)
    return Path(press.argument)


def import_schedule(press: Press) -> None:
    """The file's problems go in a message, since they are not about the cells of this workbook."""
    rules = press.rules()
    airports = read_airports_only(press.live.grids, press.language) if rules else None
    try:
        schedule = read_file(_chosen_file(press), base_rules=rules, base_airports=airports, need_bases=False)
    except InputError as error:
        raise RefusedError(_listed(error.problems)) from None
    _open_unsaved(press, _NEW_NAME.say(press.language), reports.input_sheets(schedule, press.language))
    if schedule.warnings:
        press.tell(_listed(schedule.warnings))


def export_hand_off(press: Press) -> None:
    plan, chosen = _fresh_plan(press), _chosen_file(press)
    stem = chosen.stem if chosen.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".csv") else chosen.name.rstrip(".")
    workbook, table = chosen.with_name(f"{stem}.xlsx"), chosen.with_name(f"{stem}.csv")
    open_names = {book.name.lower() for book in press.app.books}
    for path in (workbook, table):
        if path.name.lower() in open_names:
            raise RefusedError(_IS_OPEN.format(name=path.name))
    present = [path.name for path in (workbook, table) if path.exists()]
    if present and not press.agrees(_REPLACE_FILES.format(names=", ".join(present))):
        return
    try:
        xlsx.write_hand_off(plan, workbook)
        xlsx.write_pairings_csv(plan, table)
    except InputError as error:
        raise RefusedError(_listed(error.problems)) from None
    press.tell(_SAVED.format(workbook=workbook, table=table))


def show_help(press: Press) -> None:
    press.learn_language()
    sheet = help_sheet(press.language)
    _open_unsaved(press, sheet.name, [sheet])


BUTTONS: dict[str, Button] = {
    button.__name__: button
    for button in (
        *(optimize, check_plan, copy_to_manual, compare_methods, what_if),
        *(new_workbook, open_example, import_schedule, export_hand_off, show_help),
    )
}


def run_button(button: str, book: xw.Book, argument: str = "", language: str = "en") -> None:
    """Bad input lands on the Problems sheet and all else in a message. Nothing reaches standard error."""
    press = Press(book, argument, language)
    try:
        try:
            BUTTONS[button](press)
        except InputError as error:
            press.show(reports.problems_sheet(error, in_place=True))
    except RefusedError as refusal:
        press.tell(refusal.text, bad=True)
    except Exception as error:
        press.tell(_FAILED.format(error=f"{type(error).__name__}: {error}"[:300], log=log_failure()), bad=True)
    finally:
        press.app.status_bar = False
