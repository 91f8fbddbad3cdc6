"""The page that the Help button opens."""

from __future__ import annotations

from importlib.metadata import version

from acpp_xl.addin.formulas.formula_help import FORMULAS
from acpp_xl.model.text import Text
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page
from acpp_xl.reports.layout.sheet import SheetLayout, Style
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit

_BUTTONS = {
    "Optimize pairings": Text(
        "Builds the best pairings for the legs and rules of the open workbook, and writes the result sheets.",
        "Construye las mejores particiones para los trayectos y reglas del libro abierto, y escribe los resultados.",
    ),
    "Optimize with": Text("The same, with one method for this run.", "Lo mismo, con un método para esta vez."),
    "Check plan": Text(
        "Checks the input and your manual plan, on the Problems sheet.",
        "Revisa los datos y su plan manual, en la hoja Problemas.",
    ),
    "Copy to Manual plan": Text(
        "Puts the optimized plan on the Manual plan sheet, to edit, lock and check by hand.",
        "Copia el plan optimizado a la hoja Plan manual, para editarlo, fijarlo y revisarlo a mano.",
    ),
    "What-if": Text(
        "Moves each limit one step, to show which rule costs a crew.",
        "Mueve cada límite un paso, para mostrar qué regla cuesta una tripulación.",
    ),
    "Compare methods": Text("Runs every method, side by side.", "Ejecuta todos los métodos y los compara."),
    "New workbook": Text("Opens an empty workbook.", "Abre un libro vacío."),
    "Open example": Text("Opens an invented schedule to try.", "Abre un itinerario inventado para probar."),
    "Import schedule": Text(
        "Opens a workbook, CSV or SSIM file as a new workbook with the current rules.",
        "Abre un libro, un CSV o un archivo SSIM como libro nuevo con las reglas actuales.",
    ),
    "Export hand-off": Text(
        "Saves the results as a workbook and a CSV that need no add-in.",
        "Guarda los resultados en un libro y un CSV que no necesitan el complemento.",
    ),
}
_MEANING = Text("What it does", "Qué hace")
_NOTES = (
    Text(
        "When a formula gives an error, =ACPP_STATUS() says why. On macOS formulas answer from the last Optimize run.",
        "Si una fórmula da error, =ACPP_STATUS() dice por qué. En macOS responden con la última optimización.",
    ),
    Text(
        "If a button fails, run this in a terminal: acpp-xl doctor",
        "Si un botón falla, ejecute en una terminal: acpp-xl doctor",
    ),
)


def help_sheet(language: str) -> SheetLayout:
    page = Page("help", language, Text("Help", "Ayuda"))
    page.title(Text("Crew Pairing {version}", "Crew Pairing {version}").format(version=version("acpp-xl")))
    formulas = {f"={name}({', '.join(formula.arguments)})": formula.meaning for name, formula in FORMULAS.items()}
    arguments = {name: text for formula in FORMULAS.values() for name, text in formula.arguments.items()}
    for heading, entries in (
        (Text("Button", "Botón"), _BUTTONS),
        (Text("Formula", "Fórmula"), formulas),
        (Text("Argument", "Argumento"), arguments),
    ):
        columns = [ResultColumn("name", heading), ResultColumn("meaning", _MEANING, Unit.PROSE)]
        rows = [[name, text.say(language)] for name, text in entries.items()]
        page.table(ResultTable(columns, rows, language), body=Style(vertical="top").over(look.BODY))
        page.sheet.add()
    page.note(*_NOTES)
    page.sheet.landscape = True
    return page.finish()
