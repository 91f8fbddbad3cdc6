"""The template's Start sheet: the three steps, and how to reach the rest."""

from __future__ import annotations

from collections.abc import Sequence

from acpp_xl.model import input_columns
from acpp_xl.model.text import Text
from acpp_xl.reading.legs.entries import LEGS_SHEET
from acpp_xl.reading.sheets.input_sheet import InputSheet
from acpp_xl.reading.sheets.registry import RULES_SHEET, START_SHEET
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import height_of
from acpp_xl.reports.layout.sheet import Area, Link, SheetLayout, Style, Value

_TITLE = Text("Crew pairing", "Particiones de tripulaciones")
_PURPOSE = Text(
    "From your schedule and rules to the fewest crews, with the least idle time.",
    "De su itinerario y sus reglas al menor número de tripulaciones, con el menor tiempo ocioso.",
)
_STEPS_HEADING = Text("Three steps", "Tres pasos")
_STEPS = (
    (LEGS_SHEET.name, Text(
        "Type or paste a row for each leg. The dark columns are needed. Add a Date, or Days for a weekly schedule, or "
        "neither for one typical day. Columns of your own are kept.",
        "Escriba o pegue una fila por trayecto. Las columnas oscuras son obligatorias. Agregue Fecha, o Días si el "
        "itinerario es semanal, o ninguna para un día típico. Sus propias columnas se conservan.",
    )),
    (RULES_SHEET.name, Text(
        "Name your bases and set your limits. The values that come with the workbook are examples, not a regulation. "
        "A fleet's column holds the rules in which that fleet differs.",
        "Indique sus bases y sus límites. Los valores que trae el libro son ejemplos, no una norma. La columna de una "
        "flota lleva las reglas en que esa flota difiere.",
    )),
)  # fmt: skip
_OPTIMIZE = Text("Optimize", "Optimizar")
_HOW_TO_RUN = Text(
    'On the Crew Pairing tab, click "Optimize pairings". Without the add-in, save and run: acpp-xl solve FILE.xlsx',
    'En la pestaña Crew Pairing, presione "Optimizar particiones". Sin el complemento, guarde y ejecute: acpp-xl '
    "solve ARCHIVO.xlsx",
)
_MORE = Text("When you need more", "Cuando necesite más")
_MORE_TEXT = Text(
    "Sheets for people, airports and the like are hidden until you need them. Choose one under Sheets on the Crew "
    "Pairing tab, or right-click a sheet's tab and choose Unhide. The + at the left of this row lists them.",
    "Las hojas de tripulantes, aeropuertos y demás están ocultas hasta que las necesite. Elija una en Hojas, en la "
    "pestaña Crew Pairing, o haga clic derecho en la pestaña de una hoja y elija Mostrar. El + a la izquierda de esta "
    "fila las enumera.",
)

_LABEL_WIDTH = 22
_TEXT_WIDTH = 100


def start_sheet(present: Sequence[InputSheet], notice: str | None, language: str) -> SheetLayout:
    """Lay out the Start sheet, with a folded list of the workbook's other input sheets."""
    sheet = SheetLayout(key="start", name=START_SHEET.name.say(language), tab_colour=look.NAVY, landscape=True)
    sheet.widths = [(1, 1, _LABEL_WIDTH), (2, 2, _TEXT_WIDTH)]

    def item(label: Value, text: str, style: Style = look.BODY) -> int:
        row = sheet.add(label, text, style=Style(wrap=True, vertical="center").over(style))
        colour = look.LINK.colour if isinstance(label, Link) else None
        sheet.styles.append((Area.cell(row, 1), Style(bold=True, colour=colour)))
        sheet.heights[row] = height_of(text, _TEXT_WIDTH) + 3
        return row

    sheet.heights[sheet.add(_TITLE.say(language), style=look.TITLE)] = 32
    sheet.heights[sheet.add(_PURPOSE.say(language), style=Style(vertical="top").over(look.NOTE))] = 20
    if notice:
        item(input_columns.NOTICE_LABEL.say(language), notice, Style(fill=look.PALE_AMBER, colour=look.AMBER))
    sheet.heights[sheet.add(_STEPS_HEADING.say(language), style=Style(line=look.NAVY).over(look.HEADING), span=2)] = 28
    for number, (name, text) in enumerate(_STEPS, start=1):
        item(Link(f"{number}. {name.say(language)}", name.say(language)), text.say(language))
    item(f"{len(_STEPS) + 1}. {_OPTIMIZE.say(language)}", _HOW_TO_RUN.say(language))
    sheet.add()
    item(_MORE.say(language), _MORE_TEXT.say(language), look.NOTE)
    # These are no links, since Excel follows none to a hidden sheet.
    sheet.folded = {item(each.name.say(language), each.purpose.say(language)) for each in present if each.purpose}
    return sheet
