"""The What-if sheet: what moving each limit by one step does to the plan."""

from __future__ import annotations

from typing import Any

from acpp_xl.model import input_columns as given
from acpp_xl.model.plan import Plan
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.rules.wording import rule_text
from acpp_xl.model.studies import Trial, WhatIf
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.sheet import Area, SheetLayout, Style
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.pairing.figures import FIGURE_LABELS, total_figure

WHAT_IF_SHEET = ResultSheet("what_if", Text("What-if", "Escenarios"))

_TITLE = Text("What if a limit moved?", "¿Y si cambiara un límite?")
_GUIDE = Text(
    "Each row moves one limit by one step for every fleet, and solves again. Figures are sums over days and fleets. "
    "Fewer crews are no saving where more legs are left uncovered, and a row that is only feasible may understate "
    "what can be done. Idle time is what exceeds the ground time, so it rises when that rule falls.",
    "Cada fila mueve un límite un paso en todas las flotas y resuelve de nuevo. Las cifras suman días y flotas. Menos "
    "tripulaciones no son un ahorro si quedan más trayectos sin cubrir, y una fila solo factible puede quedarse corta. "
    "El tiempo ocioso es el que excede el tiempo en tierra, así que sube cuando esa regla baja.",
)
_HEADLINE = Text("{rule} at {value}: {effect} ({by:,.0f}).", "{rule} en {value}: {effect} ({by:,.0f}).")
_NO_RULE_COSTS = Text(
    "No limit, one step looser, covers more legs or saves a crew.",
    "Ningún límite, con un paso más de holgura, cubre más trayectos ni ahorra una tripulación.",
)
_CURRENT = Text("Current rules", "Reglas actuales")
_LOOSER = Text("looser", "más holgado")
_TIGHTER = Text("tighter", "más estricto")
_NO_CHANGE = Text("no change", "sin cambio")
_EFFECTS = {  # when the figure falls, and when it rises
    "uncovered": (Text("covers more legs", "cubre más trayectos"), Text("covers fewer legs", "cubre menos trayectos")),
    "cost": (Text("costs less", "cuesta menos"), Text("costs more", "cuesta más")),
    "crews": (Text("saves crews", "ahorra tripulaciones"), Text("needs more crews", "exige más tripulaciones")),
    "deadheads": (Text("fewer deadheads", "menos tripadis"), Text("more deadheads", "más tripadis")),
    "tight_minutes": (
        Text("changes less tight", "cambios más holgados"),
        Text("tighter changes", "cambios más ajustados"),
    ),
    "idle_minutes": (Text("less idle time", "menos tiempo ocioso"), Text("more idle time", "más tiempo ocioso")),
}
_SHOWN = ("uncovered", "crews", "idle_minutes", "cost")
_HEADLINE_MEASURES = ("uncovered", "cost", "crews")


def _change(before: Plan, after: Plan, measure: str) -> Any:
    old, new = total_figure(before.instances, measure), total_figure(after.instances, measure)
    return None if old is None or new is None else round(new - old, 2)


def _main_change(before: Plan, after: Plan) -> tuple[str | None, float, Text]:
    """Return the most important measure that differs between two plans, its change, and that effect in words."""
    for measure, (fell, rose) in _EFFECTS.items():
        if change := _change(before, after, measure):
            return measure, change, rose if change > 0 else fell
    return None, 0, _NO_CHANGE


def _value(plan: Plan, key: str) -> str:
    """Return a rule's value as text or, where fleets differ, each of their values."""
    language = plan.schedule.language
    return " / ".join(dict.fromkeys(rule_text(key, getattr(p.instance.rules, key), language) for p in plan.instances))


def _figures(before: Plan, after: Plan) -> list[Any]:
    """Return each total of the later plan beside its change, then its status."""
    cells = []
    for measure in _SHOWN:
        cells += [total_figure(after.instances, measure), _change(before, after, measure)]
    return [*cells, words.STATUSES[after.status].say(after.schedule.language)]


def _row(plan: Plan, trial: Trial) -> list[Any]:
    language = plan.schedule.language
    _, _, effect = _main_change(plan, trial.plan)
    return [
        RULES[trial.rule].label.say(language),
        (_LOOSER if trial.looser else _TIGHTER).say(language),
        _value(plan, trial.rule),
        _value(trial.plan, trial.rule),
        *_figures(plan, trial.plan),
        None if "no_plan" in (plan.status, trial.plan.status) else effect.say(language),
    ]


def what_if_table(what_if: WhatIf) -> ResultTable:
    """Return a row for the current rules, then one for each trial."""
    plan, language = what_if.plan, what_if.plan.schedule.language
    costed = bool(Contents.of(plan).costed)
    columns = [
        ResultColumn("rule", given.RULE_HEADER),
        ResultColumn("step", Text("Step", "Paso")),
        ResultColumn("now", Text("Now", "Actual"), Unit.WORD),
        ResultColumn("tried", Text("Tried", "Probado"), Unit.WORD),
    ]
    for key in _SHOWN:
        group = FIGURE_LABELS[key]
        wanted = costed or key != "cost"
        columns.append(ResultColumn(key, words.TOTAL, Unit.COUNT, group, wanted))
        columns.append(ResultColumn(f"{key}_change", words.CHANGE, Unit.CHANGE, group, wanted))
    columns += [
        ResultColumn("status", words.STATUS, Unit.WORD),
        ResultColumn("effect", Text("Effect", "Efecto"), Unit.WORD),
    ]
    current = [_CURRENT.say(language), None, None, None, *_figures(plan, plan), None]
    return ResultTable(columns, [current, *(_row(plan, trial) for trial in what_if.trials)], language)


def _headlines(what_if: WhatIf) -> list[Text]:
    """Return a sentence for each rule that, one step looser, covers more legs or saves crews or money."""
    lines = []
    for trial in what_if.trials:
        measure, change, effect = _main_change(what_if.plan, trial.plan)
        if trial.looser and measure in _HEADLINE_MEASURES and change < 0:
            rule, value = RULES[trial.rule].label, _value(trial.plan, trial.rule)
            lines.append(_HEADLINE.format(rule=rule, value=value, effect=effect, by=-change))
    return lines or [_NO_RULE_COSTS]


def what_if_sheet(what_if: WhatIf) -> SheetLayout:
    """Lay out the trials under the sentences that say which rules cost something."""
    page = Page(WHAT_IF_SHEET, what_if.plan.schedule.language, span=130)
    sheet = page.sheet
    page.title(_TITLE)
    page.note(*_headlines(what_if), style=look.LEAD)
    page.note(_GUIDE)
    page.notice(what_if.plan.schedule)
    sheet.add()
    area = page.table(what_if_table(what_if))
    sheet.styles.append((Area(area.top + 1, 1, area.top + 1, area.right), look.TOTAL))
    effects = Area(area.top + 1, area.right, area.bottom, area.right)
    colours = {
        page.say(text): Style(colour=colour, bold=True)
        for measure in _HEADLINE_MEASURES
        for text, colour in zip(_EFFECTS[measure], (look.GREEN, look.RED), strict=True)
    }
    sheet.paint_values(effects, colours)
    sheet.landscape = True
    return page.finish()
