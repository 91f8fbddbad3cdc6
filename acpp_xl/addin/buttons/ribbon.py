"""The Crew Pairing tab. Its XML, its words in VBA and the Help page are all built from these declarations.

After a change, rebuild the add-in: python -m workbook.addin.build
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from acpp_xl.model.text import Text
from acpp_xl.reading.sheets.registry import INPUT_SHEETS


@dataclass(frozen=True)
class OpenDialog:
    """Asks for an existing file before the button's function runs."""

    title: Text


@dataclass(frozen=True)
class SaveDialog:
    """Asks where to save a workbook before the button's function runs."""

    suggested_name: Text


@dataclass(frozen=True)
class Button:
    """A ribbon button. `action` is "module:function" in this package, and that function takes a `ButtonContext`.

    `icon` is one of Office's imageMso names. The function finds `argument` in `context.argument`, and the file that was
    picked in `dialog` in `context.chosen_file()`. A cancelled dialog runs nothing.
    """

    action: str
    label: Text
    tip: Text
    icon: str = ""
    large: bool = False
    argument: str = ""
    dialog: OpenDialog | SaveDialog | None = None

    @property
    def name(self) -> str:
        """The name of the function, by which VBA calls the button."""
        return self.action.rpartition(":")[2]

    @property
    def tag(self) -> str:
        """The name and the argument, which tell the buttons of one function apart."""
        return f"{self.name} {self.argument}".strip()


@dataclass(frozen=True)
class Menu:
    """A drop-down of buttons and further menus."""

    label: Text
    tip: Text
    icon: str
    buttons: tuple[Button | Menu, ...]
    large: bool = False


@dataclass(frozen=True)
class Group:
    """A labelled section of the tab."""

    label: Text
    controls: tuple[Button | Menu, ...]


TITLE = "Crew Pairing"  # Buttons.bas knows a run in progress by this start of the status bar

_METHODS = {
    "auto": Text("Exact, and the fastest.", "Exacto, y el más rápido."),
    "mip": Text(
        "The arc-flow integer program. Exact, for small instances.",
        "El programa entero de flujo en arcos. Exacto, para instancias pequeñas.",
    ),
    "mip+c": Text(
        "The arc-flow program with a lower bound on crews.",
        "El programa de flujo en arcos con una cota inferior de tripulaciones.",
    ),
    "sp": Text("Set partitioning by column generation.", "Partición de conjuntos por generación de columnas."),
    "sp+g": Text(
        "Set partitioning with extra columns from random duals.",
        "Partición de conjuntos con más columnas, de duales aleatorios.",
    ),
    "split": Text(
        "A heuristic: order the legs first, then cut the order into pairings.",
        "Una heurística: ordena los trayectos y luego corta ese orden en particiones.",
    ),
}

_CHECKS = (
    Button(
        "roster_buttons:check_roster",
        Text("Check roster", "Revisar rol"),
        Text(
            "Check the Roster sheet as you have edited it, and mark each broken rule in its cell.",
            "Revisa la hoja Rol tal como la editó, y marca cada regla incumplida en su celda.",
        ),
        icon="Spelling",
    ),
    Button(
        "pairing_buttons:check_plan",
        Text("Check plan", "Revisar plan"),
        Text(
            "Check the input and your manual plan against the rules, on the Problems sheet.",
            "Revisa los datos y su plan manual según las reglas, en la hoja Problemas.",
        ),
        icon="DataValidation",
    ),
    Button(
        "pairing_buttons:copy_to_manual",
        Text("Copy to Manual plan", "Copiar a Plan manual"),
        Text(
            "Put the optimized plan on the Manual plan sheet, to edit, lock and check by hand.",
            "Copia el plan optimizado a la hoja Plan manual, para editarlo, fijarlo y revisarlo a mano.",
        ),
        icon="Copy",
    ),
)

_EXPORTS = (
    Button(
        "exporting:print_pdf",
        Text("PDF to print", "PDF para imprimir"),
        Text(
            "Open a PDF of the roster or the plan, without the sheets that are only for looking up.",
            "Abre un PDF del rol o del plan, sin las hojas que son solo de consulta.",
        ),
        icon="FilePrint",
    ),
    Button(
        "exporting:export_hand_off",
        Text("Export hand-off", "Exportar resultados"),
        Text(
            "Save the results as a values-only workbook and a CSV, for colleagues and rostering tools.",
            "Guarda los resultados en un libro de solo valores y un CSV, para colegas y otros programas.",
        ),
        icon="ExportExcel",
        dialog=SaveDialog(Text("Hand-off", "Resultados")),
    ),
    Button(
        "exporting:export_roster",
        Text("Export roster", "Exportar rol"),
        Text(
            "Save the roster as a values-only workbook, a CSV, and a calendar for each person.",
            "Guarda el rol en un libro de solo valores, un CSV y un calendario por persona.",
        ),
        icon="ExportExcel",
        dialog=SaveDialog(Text("Roster", "Rol")),
    ),
)

_WORKBOOKS = (
    Button(
        "new_workbooks:new_workbook",
        Text("New workbook", "Libro nuevo"),
        Text("Open an empty workbook for legs and rules.", "Abre un libro vacío para trayectos y reglas."),
        icon="FileNew",
    ),
    Button(
        "new_workbooks:import_schedule",
        Text("Import schedule", "Importar itinerario"),
        Text(
            "Open a workbook, CSV or SSIM file as a new workbook with the current rules. Nothing is overwritten.",
            "Abre un libro, un CSV o un archivo SSIM como libro nuevo con las reglas actuales. No sobrescribe nada.",
        ),
        icon="ImportExcel",
        dialog=OpenDialog(Text("Choose a schedule", "Elija un itinerario")),
    ),
    Menu(
        Text("Open example", "Abrir ejemplo"),
        Text(
            "Open an invented schedule that is ready to optimize.",
            "Abre un itinerario inventado, listo para optimizar.",
        ),
        icon="FileOpen",
        buttons=(
            Button(
                "new_workbooks:open_example",
                Text("A week of same-day pairings", "Una semana de particiones de un día"),
                Text(
                    "An invented week of a small Bogotá airline.",
                    "Una semana inventada de una aerolínea de Bogotá.",
                ),
            ),
            Button(
                "new_workbooks:open_example",
                Text("With overnights", "Con pernoctas"),
                Text(
                    "A small invented schedule with night stops.",
                    "Un pequeño itinerario inventado, con pernoctas.",
                ),
                argument="overnights",
            ),
            Button(
                "new_workbooks:open_example",
                Text("A month with people", "Un mes con personas"),
                Text(
                    "Invented people and leave, ready for Build roster.",
                    "Personas y ausencias inventadas, para Generar rol.",
                ),
                argument="roster",
            ),
        ),
    ),
    Button(
        "following_on:follow_on",
        Text("Follow on from", "Continuar desde"),
        Text(
            "Choose last period's workbook. The crews that its plan leaves away are listed here, to be brought home. "
            "Its roster becomes the history.",
            "Elija el libro del periodo anterior. Las tripulaciones que su plan deja fuera se anotan aquí, para "
            "traerlas a su base. Su rol pasa a ser el historial.",
        ),
        icon="CalendarInsert",
        dialog=OpenDialog(Text("Choose last period's workbook", "Elija el libro del periodo anterior")),
    ),
)

_STUDIES = (
    Button(
        "pairing_buttons:what_if",
        Text("What-if", "Escenarios"),
        Text(
            "Move each limit one step looser and one tighter, to see which rule costs a crew.",
            "Prueba cada límite un poco más holgado y un poco más estricto, para mostrar qué regla cuesta una "
            "tripulación.",
        ),
        icon="WhatIfAnalysisMenu",
    ),
    Menu(
        Text("Replay", "Simular demoras"),
        Text(
            "Lay real delays over the plan, to see which connections are missed and what a buffer would cost.",
            "Aplica demoras reales al plan, para ver qué conexiones se pierden y cuánto costaría una holgura.",
        ),
        icon="StartAfterPrevious",
        buttons=(
            Button(
                "pairing_buttons:replay",
                Text("From Legs", "De Trayectos"),
                Text(
                    "Replay the actual times on the Legs sheet.",
                    "Aplica las horas reales de la hoja Trayectos.",
                ),
            ),
            Button(
                "pairing_buttons:replay_export",
                Text("From an export", "De un archivo"),
                Text(
                    "Replay a file of actual times, of this period or an earlier one.",
                    "Aplica un archivo de horas reales, de este periodo o de uno anterior.",
                ),
                dialog=OpenDialog(Text("Choose an export of actual times", "Elija un archivo de horas reales")),
            ),
        ),
    ),
    Button(
        "pairing_buttons:compare_methods",
        Text("Compare methods", "Comparar métodos"),
        Text(
            "Run every method and set their results side by side. This can take minutes.",
            "Ejecuta todos los métodos y compara sus resultados. Puede tardar minutos.",
        ),
        icon="ChartTypeColumnInsertGallery",
    ),
    Menu(
        Text("Optimize with", "Optimizar con"),
        Text(
            "Optimize with one method, for this run only. The Rules sheet stays as it is.",
            "Optimiza con un método, solo por esta vez. La hoja Reglas queda como está.",
        ),
        icon="FunctionWizard",
        buttons=tuple(
            Button("pairing_buttons:optimize", Text(method, method), tip, argument=method)
            for method, tip in _METHODS.items()
        ),
    ),
)

_PLAN = (
    Button(
        "pairing_buttons:optimize",
        Text("Optimize pairings", "Optimizar particiones"),
        Text(
            "Build the best pairings for this workbook's legs and rules, unsaved edits included, and write the result "
            "sheets.",
            "Arma las mejores particiones para los trayectos y reglas de este libro, incluidos los cambios sin "
            "guardar, y escribe los resultados.",
        ),
        icon="MacroPlay",
        large=True,
    ),
    Button(
        "roster_buttons:build_roster",
        Text("Build roster", "Generar rol"),
        Text(
            "Give each person their pairings, standby and days off. Entries pinned with * stay. After Publish, it "
            "changes as little as it can.",
            "Asigna a cada persona sus particiones, reservas y días libres. Las asignaciones fijadas con * se "
            "conservan. Tras Publicar, cambia lo menos posible.",
        ),
        icon="MeetingsWorkspace",
        large=True,
    ),
    Button(
        "stop",  # Buttons.bas handles it, with no Python of its own
        Text("Stop", "Detener"),
        Text(
            "End a long run now, and keep the best plan that it has found. On Windows, holding Esc for two "
            "seconds does the same.",
            "Termina ya una ejecución larga y conserva el mejor plan encontrado. En Windows también sirve mantener "
            "presionada Esc dos segundos.",
        ),
        icon="CancelRequest",
    ),
    Button(
        "publishing:repair",
        Text("Repair plan", "Reparar plan"),
        Text(
            "After the schedule has changed, plan again and change as few of the published pairings as possible.",
            "Tras un cambio de itinerario, planea de nuevo y cambia el menor número posible de particiones publicadas.",
        ),
        icon="Refresh",
    ),
    Menu(
        Text("Check", "Revisar"),
        Text(
            "Check a roster or a plan that you have made or edited by hand.",
            "Revisa un rol o un plan que usted hizo o editó a mano.",
        ),
        icon="DataValidation",
        buttons=_CHECKS,
    ),
)

_HAND_OUT = (
    Button(
        "publishing:publish",
        Text("Publish", "Publicar"),
        Text(
            "Mark the current plan or roster as the one that crews hold, and keep it in this workbook for a repair.",
            "Marca el plan o el rol actual como el que tienen las tripulaciones, y lo guarda para una reparación.",
        ),
        icon="AcceptInvitation",
        large=True,
    ),
    Button(
        "exporting:print_daily_sheet",
        Text("Daily sheet", "Programación diaria"),
        Text(
            "Open a PDF of one day's flights, with the names of their crews and who is on standby.",
            "Abre un PDF de los vuelos de un día, con los nombres de sus tripulantes y de quienes están de reserva.",
        ),
        icon="FilePrint",
        large=True,
    ),
    Menu(
        Text("Export", "Exportar"),
        Text(
            "Save the plan or the roster for other people, for the days and the base that you choose.",
            "Guarda el plan o el rol para otras personas, con los días y la base que usted elija.",
        ),
        icon="ExportExcel",
        large=True,
        buttons=_EXPORTS,
    ),
)

_MORE = (
    Menu(
        Text("Workbook", "Libro"),
        Text(
            "Start a workbook: empty, from your schedule, or from an example.",
            "Empieza un libro: vacío, con su itinerario o con un ejemplo.",
        ),
        icon="FileNew",
        buttons=_WORKBOOKS,
    ),
    Menu(
        Text("Sheets", "Hojas"),
        Text(
            "Go to an input sheet that is hidden, or add it if this workbook lacks it.",
            "Va a una hoja de datos que está oculta, o la agrega si este libro no la tiene.",
        ),
        icon="SheetInsert",
        buttons=tuple(
            Button("showing_sheets:show_sheet", sheet.name, sheet.purpose, argument=sheet.key)
            for sheet in sorted(INPUT_SHEETS, key=lambda sheet: not sheet.of_roster)
            if sheet.purpose
        ),
    ),
    Menu(
        Text("Study", "Estudios"),
        Text(
            "See what a rule costs, how the plan stands up to delays, and how the methods compare.",
            "Muestra cuánto cuesta una regla, cómo resiste el plan las demoras y cómo se comparan los métodos.",
        ),
        icon="WhatIfAnalysisMenu",
        buttons=_STUDIES,
    ),
    Button(
        "help_sheet:show_help",
        Text("Help", "Ayuda"),
        Text("Open a page on the buttons and the formulas.", "Abre una página sobre los botones y las fórmulas."),
        icon="Help",
    ),
)

GROUPS = (
    Group(Text("Plan", "Planear"), _PLAN),
    Group(Text("Hand out", "Entregar"), _HAND_OUT),
    Group(Text("More", "Más"), _MORE),
)


def _buttons_in(controls: Iterable[Button | Menu]) -> Iterator[Button]:
    for control in controls:
        yield from _buttons_in(control.buttons) if isinstance(control, Menu) else [control]


EVERY_BUTTON = tuple(button for group in GROUPS for button in _buttons_in(group.controls))
BUTTONS = {button.name: button for button in EVERY_BUTTON}
