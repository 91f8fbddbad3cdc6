"""The Methods sheet: the thesis's Table 2, then every method side by side."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from acpp_xl.model.plan import InstancePlan
from acpp_xl.model.studies import Comparison
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.sheet import Area, Chart, SheetLayout, Style
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit
from acpp_xl.reports.pairing.figures import figure, saving

METHODS_SHEET = ResultSheet("methods", Text("Methods", "Métodos"))

_TITLE = Text("Methods compared", "Comparación de métodos")
_SPLIT_HEADING = Text("Split against the exact method", "Split frente al método exacto")
_SPLIT_NOTE = Text(
    "Difference = (exact − Split) / exact, so a negative one means that Split did worse or took longer. The exact "
    "method is the fastest of those that proved the optimum, and its time is both phases together. Crews and idle "
    "time are compared only where both plans cover as many legs.",
    "Diferencia = (exacto − Split) / exacto: si es negativa, Split fue peor o tardó más. El método exacto es el más "
    "rápido de los que demostraron el óptimo, y su tiempo suma las dos fases. Las tripulaciones y el tiempo ocioso "
    "solo se comparan si ambos planes cubren igual número de trayectos.",
)
_OUR_SPLIT = Text(
    "This Split goes beyond the thesis's: it improves its permutations by simulated annealing, and uses a bound from "
    "the set-partitioning relaxation to know when to stop. Its CPU time includes both, so its figures cannot be "
    "compared directly with the thesis's.",
    "Este Split va más allá del de la tesis: mejora sus permutaciones con recocido simulado y usa una cota de la "
    "relajación de partición de conjuntos para saber cuándo parar. Su tiempo CPU incluye ambos, así que sus cifras no "
    "se pueden comparar directamente con las de la tesis.",
)
_SPLIT = Text("Split", "Split")
_DIFFERENCE = Text("Difference", "Diferencia")
_CREWS = Text("Crews", "Trip.")
_UNPROVEN = Text("none proven", "sin demostrar")
_REFUSED_HEADING = Text("Methods that did not run", "Métodos que no se ejecutaron")
_REFUSAL = Text("{method}: {reason}", "{method}: {reason}")
_SECONDS_CHART = Text("CPU seconds (logarithmic scale)", "Tiempo CPU en segundos (escala logarítmica)")

_CHART_ROWS = 18
_COLUMNS = 9
_SHORTEST_SECONDS = 0.001  # a logarithmic axis cannot show zero

Runs = Mapping[str, InstancePlan]  # one instance, by method


def _split_row(runs: Runs, language: str) -> list[Any]:
    """Return Split's figures for an instance, and how they differ from the fastest method that proved the optimum."""
    split = runs["split"]
    proven = [part for method, part in runs.items() if method != "split" and part.status == "optimal"]
    exact = min(proven, key=lambda part: part.seconds, default=None)
    row = [split.instance.title, len(split.instance.legs), figure(split, "crews"), figure(split, "idle_minutes")]
    if exact is None:
        return [*row, split.seconds, None, None, None, _UNPROVEN.say(language)]
    differences: list[float | None] = [None, None]
    if len(exact.uncovered) == len(split.uncovered):
        differences = [saving(figure(exact, key), figure(split, key)) for key in ("crews", "idle_minutes")]
    return [*row, split.seconds, *differences, saving(exact.seconds, split.seconds), exact.method]


def _split_table(instances: list[Runs], language: str) -> ResultTable:
    columns = [
        ResultColumn("instance", words.INSTANCE),
        ResultColumn("legs", words.LEGS, Unit.COUNT),
        ResultColumn("crews", _CREWS, Unit.COUNT, _SPLIT),
        ResultColumn("idle_minutes", words.IDLE_MINUTES, Unit.COUNT, _SPLIT),
        ResultColumn("seconds", words.CPU, Unit.SECONDS, _SPLIT),
        ResultColumn("crews_difference", _CREWS, Unit.PERCENT, _DIFFERENCE),
        ResultColumn("idle_difference", words.IDLE_TIME, Unit.PERCENT, _DIFFERENCE),
        ResultColumn("seconds_difference", Text("CPU time", "Tiempo CPU"), Unit.PERCENT, _DIFFERENCE),
        ResultColumn("exact", Text("Exact method", "Método exacto"), Unit.WORD),
    ]
    return ResultTable(columns, [_split_row(runs, language) for runs in instances], language)


def _side_by_side(
    page: Page, instances: list[Runs], heading: Text, unit: Unit, cell: Callable[[InstancePlan], Any]
) -> Area:
    """Add a table with a row for each instance and a column for each method, and give its area."""
    methods = (ResultColumn(name, Text(name, name), unit) for name in instances[0])
    columns = [ResultColumn("instance", words.INSTANCE), *methods]
    rows = [[next(iter(runs.values())).instance.title, *map(cell, runs.values())] for runs in instances]
    page.heading(heading)
    return page.table(ResultTable(columns, rows, page.language))


def _add_all_methods(page: Page, instances: list[Runs]) -> None:
    sheet = page.sheet
    if any(part.uncovered for runs in instances for part in runs.values()):
        _side_by_side(page, instances, words.UNCOVERED, Unit.COUNT, lambda part: len(part.uncovered))
    _side_by_side(page, instances, words.CREWS, Unit.COUNT, lambda part: figure(part, "crews"))
    _side_by_side(page, instances, words.IDLE_MINUTES, Unit.COUNT, lambda part: figure(part, "idle_minutes"))
    statuses = _side_by_side(page, instances, words.STATUS, Unit.WORD, lambda p: page.say(words.STATUSES[p.status]))
    cells = Area(statuses.top + 1, 2, statuses.bottom, statuses.right)
    colours = {"optimal": look.GREEN, "no_plan": look.RED}
    sheet.paint_values(cells, {page.say(words.STATUSES[key]): Style(colour=colour) for key, colour in colours.items()})
    seconds = _side_by_side(page, instances, words.CPU, Unit.SECONDS, lambda p: max(p.seconds, _SHORTEST_SECONDS))
    page.block_starts.append(sheet.add())
    place = Area(len(sheet.rows) + 1, 1, len(sheet.rows) + _CHART_ROWS, _COLUMNS)
    sheet.rows += [[] for _ in range(_CHART_ROWS)]
    sheet.charts.append(Chart(page.say(_SECONDS_CHART), seconds, place, logarithmic=True))


def methods_sheet(comparison: Comparison) -> SheetLayout:
    """Lay out a comparison of methods."""
    plans = comparison.plans
    schedule = next(iter(plans.values())).schedule
    page = Page(METHODS_SHEET, schedule.language)
    page.title(_TITLE)
    page.notice(schedule)
    # A comparison that was stopped has fewer instances for its last method.
    by_instance = zip(*(plan.instances for plan in plans.values()), strict=False)
    instances: list[Runs] = [dict(zip(plans, parts, strict=True)) for parts in by_instance]
    if "split" in plans:
        page.heading(_SPLIT_HEADING)
        page.table(_split_table(instances, page.language))
        page.note(_SPLIT_NOTE, _OUR_SPLIT)
    if comparison.refusals:
        page.heading(_REFUSED_HEADING)
        refusals = [_REFUSAL.format(method=m, reason=p.text) for m, found in comparison.refusals.items() for p in found]
        page.note(*dict.fromkeys(refusals), style=look.FAULT)
    if instances:
        _add_all_methods(page, instances)
    for column in range(1, _COLUMNS + 1):
        page.widen(column, 11)
    return page.finish()
