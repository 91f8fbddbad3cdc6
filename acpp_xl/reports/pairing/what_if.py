"""The What-if sheet: what moving each limit by one step does to the plan."""

from __future__ import annotations

from typing import Any

from acpp_xl.model.plan import Plan
from acpp_xl.model.rules import RULES
from acpp_xl.model.studies import Trial, WhatIf
from acpp_xl.model.text import Text
from acpp_xl.reading.tables import columns as given
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page
from acpp_xl.reports.layout.sheet import Area, SheetLayout, Style
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit
from acpp_xl.reports.pairing.figures import total_figure
from acpp_xl.reports.template.rule_wording import rule_text

_TITLE = Text("What if a limit moved?", "¿Y si cambiara un límite?")
_GUIDE = Text(
    "Each row moves one limit by one step for every fleet, and solves again. Figures are sums over days and fleets. "
    "Fewer crews are no saving where more legs are left uncovered, and a row that is only feasible may understate "
    "what can be done. Idle time is what exceeds the ground time, so it rises when that rule falls.",
    "Cada fila mueve un límite un paso en todas las flotas y resuelve de nuevo. Las cifras suman días y flotas. Menos "
    "tripulaciones no son un ahorro si quedan más trayectos sin cubrir, y una fila solo factible puede quedarse corta. "
    "El tiempo ocioso es el que excede el tiempo en tierra, así que sube cuando esa regla baja.",
)
_COSTS = Text("{rule} at {value}: {effect}.", "{rule} en {value}: {effect}.")
_NO_RULE_COSTS = Text(
    "No limit, one step looser, covers more legs or saves a crew.",
    "Ningún límite, con un paso más de holgura, cubre más trayectos ni ahorra una tripulación.",
)
_CURRENT = Text("Current rules", "Reglas actuales")
_LOOSER = Text("looser", "más holgado")
_TIGHTER = Text("tighter", "más estricto")
_CHANGE = Text("Change", "Cambio")
_NO_CHANGE = Text("no change", "sin cambio")
_EFFECTS = {  # when the figure falls, and when it rises
    "uncovered": (Text("covers more legs", "cubre más trayectos"), Text("covers fewer legs", "cubre menos trayectos")),
    "cost": (Text("costs less", "cuesta menos"), Text("costs more", "cuesta más")),
    "crews": (Text("saves crews", "ahorra tripulaciones"), Text("needs more crews", "exige más tripulaciones")),
    "deadheads": (Text("fewer deadheads", "menos traslados"), Text("more deadheads", "más traslados")),
    "idle_minutes": (Text("less idle time", "menos tiempo ocioso"), Text("more idle time", "más tiempo ocioso")),
}
_SHOWN = {"uncovered": words.UNCOVERED, "crews": words.CREWS, "idle_minutes": words.IDLE_MINUTES, "cost": words.COST}
_WORTH_TELLING = ("uncovered", "cost", "crews")


def _change(before: Plan, after: Plan, measure: str) -> Any:
    old, new = total_figure(before.instances, measure), total_figure(after.instances, measure)
    return None if old is None or new is None else round(new - old, 2)


def _first_change(before: Plan, after: Plan) -> tuple[str, Any] | None:
    """The weightiest objective that moved, and by how much."""
    return next(((measure, change) for measure in _EFFECTS if (change := _change(before, after, measure))), None)


def _value(plan: Plan, key: str) -> str:
    """Each of the values that the fleets have."""
    language = plan.schedule.language
    return " / ".join(dict.fromkeys(rule_text(key, getattr(p.instance.rules, key), language) for p in plan.instances))


def _figures(before: Plan, after: Plan) -> list[Any]:
    cells = [c for key in _SHOWN for c in (total_figure(after.instances, key), _change(before, after, key))]
    return [*cells, words.STATUSES[after.status].say(after.schedule.language)]


def _row(plan: Plan, trial: Trial) -> list[Any]:
    language = plan.schedule.language
    moved = _first_change(plan, trial.plan)
    effect = _EFFECTS[moved[0]][moved[1] > 0] if moved else _NO_CHANGE
    return [
        *(RULES[trial.rule].label.say(language), (_LOOSER if trial.looser else _TIGHTER).say(language)),
        *(_value(plan, trial.rule), _value(trial.plan, trial.rule), *_figures(plan, trial.plan)),
        None if "no_plan" in (plan.status, trial.plan.status) else effect.say(language),
    ]


def what_if_table(what_if: WhatIf) -> ResultTable:
    plan, language = what_if.plan, what_if.plan.schedule.language
    overnights = any(part.instance.rules.overnights for part in plan.instances)
    columns = [
        ResultColumn("rule", given.RULE_HEADER),
        ResultColumn("step", Text("Step", "Paso")),
        ResultColumn("now", Text("Now", "Actual"), Unit.WORD),
        ResultColumn("tried", Text("Tried", "Probado"), Unit.WORD),
    ]
    for key, group in _SHOWN.items():
        wanted = overnights or key != "cost"
        columns.append(ResultColumn(key, words.TOTAL, Unit.COUNT, group, wanted))
        columns.append(ResultColumn(f"{key}_change", _CHANGE, Unit.CHANGE, group, wanted))
    columns += [
        ResultColumn("status", words.STATUS, Unit.WORD),
        ResultColumn("effect", Text("Effect", "Efecto"), Unit.WORD),
    ]
    current = [_CURRENT.say(language), None, None, None, *_figures(plan, plan), None]
    return ResultTable(columns, [current, *(_row(plan, trial) for trial in what_if.trials)], language)


def _answers(what_if: WhatIf) -> list[Text]:
    """Which rules cost legs, crews or money."""
    answers = []
    for trial in what_if.trials:
        moved = _first_change(what_if.plan, trial.plan)
        if trial.looser and moved and moved[0] in _WORTH_TELLING and moved[1] < 0:
            effect = Text("{what} ({by:,.0f})", "{what} ({by:,.0f})").format(what=_EFFECTS[moved[0]][0], by=-moved[1])
            answers.append(
                _COSTS.format(rule=RULES[trial.rule].label, value=_value(trial.plan, trial.rule), effect=effect)
            )
    return answers or [_NO_RULE_COSTS]


def what_if_sheet(what_if: WhatIf) -> SheetLayout:
    page = Page("what_if", what_if.plan.schedule.language, span=130)
    sheet = page.sheet
    page.title(_TITLE)
    page.note(*_answers(what_if), style=Style(bold=True, colour=look.NAVY))
    page.note(_GUIDE)
    page.notice(what_if.plan.schedule)
    sheet.add()
    area = page.table(what_if_table(what_if))
    sheet.styles.append((Area(area.top + 1, 1, area.top + 1, area.right), look.TOTAL))
    effects = Area(area.top + 1, area.right, area.bottom, area.right)
    colours = {
        page.say(text): Style(colour=colour, bold=True)
        for measure in _WORTH_TELLING
        for text, colour in zip(_EFFECTS[measure], (look.GREEN, look.RED), strict=True)
    }
    sheet.paint_values(effects, colours)
    sheet.landscape = True
    return page.finish()
