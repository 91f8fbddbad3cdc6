"""The Replay sheet and its JSON: what recorded delays do to a plan, and what each buffer and margin would change."""

from __future__ import annotations

from typing import Any

from acpp_xl.model.clock import clock, duration
from acpp_xl.model.plan import Plan
from acpp_xl.model.replay import COUNTS, Outcome, Replay
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.sheet import Area, Chart, SheetLayout
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.pairing.figures import total_legs
from acpp_xl.reports.pairing.json_plan import plan_json

REPLAY_SHEET = ResultSheet("replay", Text("Replay", "Demoras"))

_CONNECTIONS_SHOWN, _CHART_ROWS, _COLUMNS = 10, 15, 8

_TITLE = Text("The plan under real delays", "El plan con demoras reales")
_OWN_PERIOD = Text(
    "The actual times of {recorded} of this period's {legs} {legs:leg|legs} were laid over the plan.",
    "Se aplicaron al plan las horas reales de {recorded} de {legs} {legs:trayecto|trayectos} de este periodo.",
)
_EARLIER_PERIOD = Text(
    "Recorded days: {days}. Each was laid over the whole plan, and the figures are their mean. Legs with a record: "
    "{recorded} of {legs}; a flight with none on a day is on time.",
    "Días registrados: {days}. Cada uno se aplicó a todo el plan, y las cifras son su promedio. Trayectos con "
    "registro: {recorded} de {legs}; un vuelo sin registro en un día se toma como a tiempo.",
)
_GUIDE = Text(
    "A connection is missed if the crew changes aircraft with less than the ground time. A duty is over if its planned "
    "report and actual release break a limit on duty time. No delay is passed on to a later leg.",
    "Una conexión se pierde si la tripulación cambia de avión con menos del tiempo en tierra. Un servicio se excede si "
    "su presentación planeada y su liberación real superan un límite de servicio. Ninguna demora pasa a otro trayecto.",
)
_NO_TAILS = Text(
    "The legs do not name two Tails, so no change of aircraft is known, and no buffer was tried.",
    "Los trayectos no indican dos Matrículas, así que no se conoce ningún cambio de avión ni se probó ninguna holgura.",
)
_UNPROVEN = Text(
    "A plan that is only feasible was not proven best in time, and may overstate the cost. Raise the time limit.",
    "En un plan que solo es factible faltó tiempo para demostrar el óptimo, y su costo puede ser mayor que el "
    "necesario. Aumente el límite de tiempo.",
)
_UNTRIED = Text(
    "Not tried, for lack of time or because a locked pairing breaks it: {values}.",
    "Sin probar, por falta de tiempo o porque una partición fijada lo incumple: {values}.",
)
_FAILING = Text("Connections that fail most", "Conexiones que más fallan")
_COST_AND_SAVING = Text("{rule}: what it saves and costs", "{rule}: lo que evita y lo que cuesta")
_AGAINST = Text(
    "Each row is planned anew. Extra figures are against the first row.",
    "Cada fila se planea de nuevo. Las cifras adicionales se comparan con la primera fila.",
)
_IN_FORCE = Text("{value} (now)", "{value} (actual)")
_PLAN = Text("Plan", "Plan")
_PLANS = {
    "manual": Text("Manual", "Manual"),
    "beside_manual": Text("Model, same days and fleets", "Modelo, mismos días y flotas"),
    "outcome": Text("Model", "Modelo"),
}
_LABELS = {
    "duties": Text("Duties", "Servicios"),
    "aircraft_changes": Text("Changes of aircraft", "Cambios de avión"),
    "missed_connections": Text("Missed connections", "Conexiones perdidas"),
    "duties_with_a_miss": Text("Duties with a miss", "Servicios afectados"),
    "duties_over_limit": Text("Duties over their limit", "Servicios excedidos"),
}
_SAVES = {"change_buffer": "missed_connections", "duty_margin": "duties_over_limit"}
_CONNECTION_COLUMNS = (
    ResultColumn("plan", _PLAN),
    ResultColumn("airport", words.AIRPORT, Unit.WORD),
    ResultColumn("arriving", Text("Arriving flight", "Vuelo que llega"), Unit.WORD),
    ResultColumn("leaving", Text("Leaving flight", "Vuelo que sale"), Unit.WORD),
    ResultColumn("departure", Text("Leaves at", "Sale a las"), Unit.WORD),
    ResultColumn("missed", Text("Times missed", "Veces perdida"), Unit.COUNT),
    ResultColumn("replayed", Text("Out of", "De un total de"), Unit.COUNT),
    ResultColumn("worst_minutes", Text("Worst shortfall (min)", "Mayor faltante (min)"), Unit.COUNT),
)


def _outcomes(replay: Replay) -> list[tuple[Text, Outcome]]:
    return [(label, outcome) for key, label in _PLANS.items() if (outcome := getattr(replay, key))]


def _count_column(replay: Replay, key: str) -> ResultColumn:
    is_mean = replay.recorded_days and key not in ("duties", "aircraft_changes")
    return ResultColumn(key, _LABELS[key], Unit.MEAN if is_mean else Unit.COUNT)


def outcomes_table(replay: Replay) -> ResultTable:
    """Return a row for the manual plan, if there is one, and a row for the model's."""
    language = replay.plan.schedule.language
    columns = [ResultColumn("plan", _PLAN), *(_count_column(replay, key) for key in COUNTS)]
    rows = [[label.say(language), *(getattr(own, key) for key in COUNTS)] for label, own in _outcomes(replay)]
    return ResultTable(columns, rows, language)


def _connections(outcome: Outcome) -> list[dict[str, Any]]:
    return [
        {
            "airport": each.leaving.origin,
            "arriving": each.arriving.flight,
            "leaving": each.leaving.flight,
            "departure": clock(each.leaving.local_departure),
            "missed": each.missed,
            "replayed": each.replayed,
            "worst_minutes": each.worst_minutes,
        }
        for each in outcome.connections
    ]


def connections_table(replay: Replay) -> ResultTable:
    """Return the connections that each plan misses most."""
    language = replay.plan.schedule.language
    records = (
        {"plan": label.say(language), **record}
        for label, outcome in _outcomes(replay)
        if outcome is not replay.beside_manual
        for record in _connections(outcome)[:_CONNECTIONS_SHOWN]
    )
    return ResultTable.from_records(_CONNECTION_COLUMNS, records, language)


def _extra(first: Plan, plan: Plan, is_costed: bool) -> list[float | None]:
    old, new = first.totals, plan.totals
    dearer = (
        (100 * (new.cost / old.cost - 1) if old.cost else None)
        if is_costed
        else (new.idle_minutes - old.idle_minutes) / 60
    )
    return [new.crews - old.crews, new.uncovered - old.uncovered, dearer]


def trial_tables(replay: Replay) -> list[ResultTable]:
    """Return a table for each rule that was varied, with a row for each of its values."""
    language, is_costed, tables = replay.plan.schedule.language, bool(Contents.of(replay.plan).costed), []
    price = (
        Text("Extra cost (%)", "Costo adicional (%)")
        if is_costed
        else Text("Extra idle hours", "Horas ociosas adicionales")
    )
    for rule, saved in _SAVES.items():
        trials = [trial for trial in replay.trials if trial.rule == rule]
        columns = [
            ResultColumn(rule, RULES[rule].label),
            _count_column(replay, saved),
            ResultColumn("crews", Text("Extra crews", "Tripulaciones adicionales"), Unit.CHANGE),
            ResultColumn("uncovered", Text("Extra legs uncovered", "Sin cubrir adicionales"), Unit.CHANGE),
            ResultColumn("price", price, Unit.MEAN),
            ResultColumn("status", words.STATUS, Unit.WORD),
        ]
        rows = [
            [
                _IN_FORCE.format(value=duration(t.minutes)).say(language)
                if t.plan is replay.plan
                else duration(t.minutes),
                getattr(t.outcome, saved),
                *_extra(trials[0].plan, t.plan, is_costed),
                words.STATUSES[t.plan.status].say(language),
            ]
            for t in trials
        ]
        tables += [ResultTable(columns, rows, language)] if rows else []
    return tables


def what_was_replayed(replay: Replay) -> Text:
    """Say which delays were laid over the plan."""
    text = _EARLIER_PERIOD if replay.recorded_days else _OWN_PERIOD
    return text.format(days=replay.recorded_days, recorded=replay.legs_recorded, legs=total_legs(replay.plan.instances))


def caveats(replay: Replay) -> list[Text]:
    """Return what the figures leave out, or have not proven."""
    varied = {trial.rule for trial in replay.trials} | {rule for rule, _ in replay.untried}
    notes = [] if "change_buffer" in varied else [_NO_TAILS]
    if any(plan.status != "optimal" for plan in (replay.plan, *(trial.plan for trial in replay.trials))):
        notes.append(_UNPROVEN)
    values = [join(" ", (RULES[rule].label, Text(duration(value), duration(value)))) for rule, value in replay.untried]
    return [*notes, _UNTRIED.format(values=join(", ", values))] if values else notes


def replay_sheet(replay: Replay) -> SheetLayout:
    """Lay out the plans' counts, the connections that fail most, and a table and a chart for each rule."""
    schedule = replay.plan.schedule
    page = Page(REPLAY_SHEET, schedule.language, span=115)
    sheet = page.sheet
    page.title(_TITLE)
    page.note(what_was_replayed(replay), style=look.LEAD)
    page.note(_GUIDE)
    page.note(*caveats(replay), style=look.NOTICE)
    page.notice(schedule)
    sheet.add()
    page.table(outcomes_table(replay))
    if (failing := connections_table(replay)).rows:
        page.heading(_FAILING)
        page.table(failing)
    for table in trial_tables(replay):
        title = _COST_AND_SAVING.format(rule=table.columns[0].label)
        page.heading(title)
        page.note(_AGAINST)
        area = page.table(table)
        figures, top = Area(area.top, 1, area.bottom, area.right - 1), sheet.add() + 1
        sheet.rows += [[] for _ in range(_CHART_ROWS)]
        width = _COLUMNS if failing.rows else area.right
        sheet.charts.append(Chart(page.say(title), figures, Area(top, 1, len(sheet.rows), width)))
    return page.finish()


def _outcome_json(outcome: Outcome | None) -> dict[str, Any] | None:
    if outcome is None:
        return None
    return {**{key: getattr(outcome, key) for key in COUNTS}, "connections": _connections(outcome)}


def replay_json(replay: Replay) -> dict[str, Any]:
    """Return the object that `replay --json` prints: that of `solve`, with the key `replay`."""
    trials = [
        {
            "rule": trial.rule,
            "minutes": trial.minutes,
            "status": trial.plan.status,
            **{key: getattr(trial.plan.totals, key) for key in ("uncovered", "crews", "idle_minutes", "cost")},
            **{key: getattr(trial.outcome, key) for key in COUNTS},
        }
        for trial in replay.trials
    ]
    found = {
        "recorded_days": replay.recorded_days,
        "legs_recorded": replay.legs_recorded,
        "model": _outcome_json(replay.outcome),
        "manual": _outcome_json(replay.manual),
        "model_beside_manual": _outcome_json(replay.beside_manual),
        "trials": trials,
        "untried": [{"rule": rule, "minutes": minutes} for rule, minutes in replay.untried],
    }
    return {**plan_json(replay.plan), "replay": found}
