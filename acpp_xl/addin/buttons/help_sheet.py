"""The Help button, and the page that it opens."""

from __future__ import annotations

from importlib.metadata import version

from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.buttons.ribbon import GROUPS, Button, Menu
from acpp_xl.addin.formulas import FORMULAS
from acpp_xl.model.text import Text, join
from acpp_xl.reading.sheets.input_sheet import InputSheet
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page
from acpp_xl.reports.layout.sheet import SheetLayout
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit
from acpp_xl.template.workbooks import Workbook

_NAME = Text("Help", "Ayuda")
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


def _tips(control: Button | Menu) -> list[tuple[Text, Text]]:
    """Return the name and tip of a control on the tab, or of each entry if it is a menu."""
    if isinstance(control, Button):
        return [(control.label, control.tip)]
    return [(join(" > ", (control.label, entry.label)), entry.tip) for entry in control.buttons]


def help_sheet(language: str) -> SheetLayout:
    """Lay out the page that explains every button, formula and argument."""
    page = Page(InputSheet(key="help", name=_NAME), language)
    page.title(Text("Crew Pairing {version}", "Crew Pairing {version}").format(version=version("acpp-xl")))
    buttons = {
        name.say(language): tip for group in GROUPS for control in group.controls for name, tip in _tips(control)
    }
    formulas = {f"={name}({', '.join(formula.arguments)})": formula.meaning for name, formula in FORMULAS.items()}
    arguments = {name: each.help for formula in FORMULAS.values() for name, each in formula.arguments.items()}
    for heading, entries in (
        (Text("Button", "Botón"), buttons),
        (Text("Formula", "Fórmula"), formulas),
        (Text("Argument", "Argumento"), arguments),
    ):
        columns = [ResultColumn("name", heading), ResultColumn("meaning", _MEANING, Unit.PROSE)]
        rows = [[name, text.say(language)] for name, text in entries.items()]
        page.table(ResultTable(columns, rows, language), body=look.PROSE_BODY)
        page.sheet.add()
    page.note(*_NOTES)
    page.sheet.landscape = True
    return page.finish()


def show_help(context: ButtonContext) -> None:
    """Open the Help page as a new workbook."""
    context.learn_language()
    context.open_unsaved(_NAME, Workbook([help_sheet(context.language)]))
