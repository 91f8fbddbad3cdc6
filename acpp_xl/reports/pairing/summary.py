"""The Summary sheet. Its totals are in fixed cells, so that formulas which point at them survive another run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from acpp_xl.model.plan import Plan
from acpp_xl.model.rules import RULES, RuleBook
from acpp_xl.model.text import Text, join
from acpp_xl.reading.tables import columns as given
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page
from acpp_xl.reports.layout.sheet import Area, SheetLayout, Style, Value
from acpp_xl.reports.layout.table import Unit
from acpp_xl.reports.pairing import figures
from acpp_xl.reports.template.rule_wording import describe_duty_table, rule_text

_TITLE = Text("Crew pairing summary", "Resumen de particiones")
_VERDICTS = {
    "optimal": Text(
        "Proven optimal: no legal plan does better under these rules.",
        "Óptimo demostrado: ningún plan legal es mejor con estas reglas.",
    ),
    "feasible": Text(
        "Legal, but not proven optimal everywhere. The bounds below say how much better a plan could be.",
        "Legal, pero sin demostrar que todo sea óptimo. Las cotas de abajo dicen cuánto podría mejorar.",
    ),
    "no_plan": Text(
        "Some instances have no plan, so the totals are left empty. Raise the time limit, or use the method auto.",
        "Hay instancias sin plan y los totales quedan vacíos. Aumente el límite de tiempo o use el método auto.",
    ),
}
_UNAVOIDABLE = Text("None covers every leg.", "Ninguno cubre todos los trayectos.")
_LOCKS = Text(
    "Locked pairings: {count}. The status and bounds speak only of plans that keep them.",
    "Particiones fijadas: {count}. El estado y las cotas valen solo entre los planes que las conservan.",
)
_INTERRUPTED = Text("The search was stopped early.", "La búsqueda se detuvo antes de tiempo.")
_SUMMED = Text("Totals are sums over days and fleets.", "Los totales suman días y flotas.")
_BY_WEEKDAYS = Text(
    "An instance counts once for each of its Days.", "Cada instancia cuenta una vez por cada uno de sus Días."
)
_FORMULA = Text("Improvement = (Manual − Model) / Manual.", "Mejora = (Manual − Modelo) / Manual.")
_CREWS_HEADING = Text("a) Crews required", "a) Tripulaciones requeridas")
_IDLE_HEADING = Text("b) Idle time (min)", "b) Tiempo ocioso (min)")
_DUTY_HEADING = Text("c) Total duty time (min)", "c) Tiempo total de servicio (min)")
_COST_HEADING = Text("d) Cost", "d) Costo")
_IDLE = Text("Idle time", "Tiempo ocioso")
_DUTY = Text("Duty time", "Tiempo de servicio")
_OVERNIGHTS_HEADING = Text("Overnights", "Pernoctas")
_PEAKS_HEADING = Text("Peak day of each fleet", "Día pico de cada flota")
_PROOF_HEADING = Text("Status and bounds", "Estado y cotas")
_PROOF_NOTE = Text(
    "No legal plan can go below a bound without doing worse in a figure to its left.",
    "Ningún plan legal puede bajar de una cota sin empeorar una cifra a su izquierda.",
)
_UNSOUND_HEADING = Text(
    "The manual plan is not compared where it breaks rules", "El plan manual no se compara donde incumple reglas"
)
_UNCOVERED_HEADING = Text("Uncovered legs", "Trayectos sin cubrir")
_IN_INSTANCE = Text("{name}: {reason}", "{name}: {reason}")
_MORE = Text("And {count} more, on the Problems sheet.", "Y {count} más, en la hoja Problemas.")
_RULES_HEADING = Text("Rules used", "Reglas usadas")
_READ_AS = Text("Read as", "Leído como")
_TYPED = Text("Typed", "Escrito")
_DEFAULT = Text("default", "por defecto")
_EXAMPLES_ONLY = Text(
    "The defaults are examples, not a regulation.", "Los valores por defecto son ejemplos, no una norma."
)

STALE_NAME = "ACPP_Stale"  # an empty cell, for the add-in's out-of-date formula
_MOST_LISTED = 8
_COLUMNS = 8
_TYPED_COLUMN = 5
_VALUE_WIDTH = 32

Tile = tuple[str, Text, Value, Unit]  # the cell's name after ACPP_, its label, its value


def _add_tiles(page: Page, tiles: Sequence[Tile], *, shown: bool = True) -> None:
    sheet = page.sheet
    labels = sheet.add(*(page.say(label) for _, label, _, _ in tiles if shown))
    values = sheet.add(*(value for _, _, value, _ in tiles if shown))
    sheet.names |= {f"ACPP_{tile[0]}": (values, column) for column, tile in enumerate(tiles, start=1)}
    sheet.heights |= {labels: 28, values: 28} if shown else {labels: 3, values: 3}
    if not shown:
        return
    plate = Style(fill=look.PALE_BLUE, align="center")
    sheet.styles += [
        (Area(labels, 1, labels, _COLUMNS), Style(size=10, colour=look.GREY, wrap=True, vertical="bottom").over(plate)),
        (Area(values, 1, values, _COLUMNS), Style(size=16, bold=True, colour=look.NAVY, vertical="center").over(plate)),
    ]
    for column, (_, _, value, unit) in enumerate(tiles, start=1):
        sheet.styles.append((Area.cell(values, column), Style(number_format=unit.number_format)))
        if isinstance(value, int | float):
            page.widen(column, 1.5 * look.text_width(f"{value:.2%}" if unit is Unit.PERCENT else f"{value:,.0f}") + 2)


def _add_totals(page: Page, plan: Plan) -> None:
    parts = plan.instances
    priced = [part for part in parts if part.instance.rules.overnights]

    def total(name: str, label: Text, measure: str) -> Tile:
        return f"Total_{name}", label, figures.total_figure(parts, measure), Unit.COUNT

    _add_tiles(
        page,
        [
            ("Plan_Status", words.STATUS, page.say(words.STATUSES[plan.status]), Unit.TEXT),
            ("Total_Legs", words.LEGS, figures.total_legs(parts), Unit.COUNT),
            ("Total_Uncovered", words.UNCOVERED, plan.totals.uncovered, Unit.COUNT),
            total("Crews", words.CREWS, "crews"),
            total("Deadheads", words.DEADHEADS, "deadheads"),
            total("Idle_Minutes", words.IDLE_MINUTES, "idle_minutes"),
            total("Duty_Minutes", words.DUTY_MINUTES, "duty_minutes"),
            total("Flight_Minutes", Text("Flight time (min)", "Tiempo de vuelo (min)"), "flight_minutes"),
        ],
    )
    for name, bad in (("Plan_Status", plan.status != "optimal"), ("Total_Uncovered", plan.totals.uncovered)):
        if bad:
            page.sheet.styles.append((Area.cell(*page.sheet.names[f"ACPP_{name}"]), look.ALARM))
    overnights = [
        total("Cost", words.COST, "cost"),
        ("Cost_Gap", words.GAP, figures.total_gap(priced)[1], Unit.PERCENT),
        total("Crew_Days", words.CREW_DAYS, "crew_days"),
        total("Hotel_Nights", words.HOTEL_NIGHTS, "hotel_nights"),
    ]
    _add_tiles(page, overnights, shown=bool(priced))


def _add_comparisons(page: Page, plan: Plan) -> None:
    priced = [part for part in plan.instances if part.instance.rules.overnights]
    for heading, parts, measure, group, phase in (
        (_CREWS_HEADING, plan.instances, "crews", words.CREWS, "crews"),
        (_IDLE_HEADING, plan.instances, "idle_minutes", _IDLE, "idle"),
        (_DUTY_HEADING, plan.instances, "duty_minutes", _DUTY, None),
        (_COST_HEADING, priced, "cost", words.COST, None),
    ):
        if parts:
            page.heading(heading)
            table = figures.against_manual(parts, measure, group, phase, page.language)
            area = page.table(table, totals=len(table.rows) - len(parts))
            manual = Area(area.top + 1, 3, area.bottom, 3)
            page.sheet.paint_values(manual, {page.say(flag): look.ALARM for flag in figures.FLAGS})
    if priced:
        page.heading(_OVERNIGHTS_HEADING)
        page.table(figures.overnights_table(priced, page.language), totals=1)


def _add_list(page: Page, heading: Text, texts: Sequence[Text]) -> None:
    if texts:
        page.heading(heading)
        page.note(*texts[:_MOST_LISTED], style=Style(colour=look.RED))
        page.note(*[_MORE.format(count=len(texts) - _MOST_LISTED)] * (len(texts) > _MOST_LISTED))


def _rule_rows(book: RuleBook, language: str) -> Iterator[list[Value]]:
    for key, spec in RULES.items():
        values = [(None, getattr(book.general, key))]
        for fleet, value in [*values, *((fleet, own[key]) for fleet, own in book.by_fleet.items() if key in own)]:
            typed = book.typed.get((fleet, key))
            source = _DEFAULT.say(language) if not fleet and value == spec.default else None
            if typed:
                text = typed.text if len(typed.text) <= _VALUE_WIDTH else f"{typed.text[: _VALUE_WIDTH - 1]}…"
                source = f'"{text}"' + (f"  ({typed.place.label(language)})" if typed.place else "")
            first, *more = look.wrapped(rule_text(key, value, language), _VALUE_WIDTH) or [""]
            label = spec.label.say(language) + (f" ({fleet})" if fleet else "")
            yield [label, first, *[None] * (_TYPED_COLUMN - 3), source]
            for line in more:
                yield [None, line]


def _add_rules(page: Page, plan: Plan) -> None:
    sheet = page.sheet
    page.heading(_RULES_HEADING)
    labels = page.say(given.RULE_HEADER), page.say(_READ_AS), *[None] * (_TYPED_COLUMN - 3), page.say(_TYPED)
    top = sheet.add(*labels, style=Style(wrap=False).over(look.HEADER), span=_COLUMNS) + 1
    rows = list(_rule_rows(plan.schedule.rules, page.language))
    sheet.rows += rows
    sheet.styles += [
        (Area(top, 1, len(sheet.rows), _COLUMNS), look.BODY),
        (Area(top, _TYPED_COLUMN, len(sheet.rows), _TYPED_COLUMN), look.NOTE),
    ]
    page.widen(1, max(look.text_width(str(row[0])) for row in rows) + 1)
    tables = dict.fromkeys(part.instance.rules.duty_table for part in plan.instances)
    page.note(_EXAMPLES_ONLY, *(line for table in tables if table for line in describe_duty_table(table)))


def summary_sheet(plan: Plan) -> SheetLayout:
    schedule = plan.schedule
    page = Page("summary", schedule.language, span=112)
    sheet = page.sheet
    page.title(_TITLE)
    left = [_UNAVOIDABLE] if plan.status == "optimal" and plan.totals.uncovered else []
    sheet.add(
        page.say(join(" ", [_VERDICTS[plan.status], *left])),
        style=look.NOTE if plan.status == "optimal" else look.ALARM,
    )
    sheet.names[STALE_NAME] = (sheet.add(None, style=look.ALARM), 1)
    _add_totals(page, plan)
    page.notice(schedule)
    weekly = any(part.instance.weekdays for part in plan.instances)
    locks = sum(pairing.locked for part in plan.instances for pairing in part.pairings)
    page.note(*[_LOCKS.format(count=locks)] * bool(locks), *[_INTERRUPTED] * plan.interrupted, style=look.NOTICE)
    notes = [_SUMMED, *[_BY_WEEKDAYS] * weekly, _FORMULA]
    page.note(join(" ", notes))
    _add_comparisons(page, plan)

    _add_list(page, _UNSOUND_HEADING, [p.text for p in plan.problems if p.severity == "broken_rule"])
    planned = [part for part in plan.instances if part.status != "no_plan" and part.uncovered]
    named = ((part.instance.name, part.uncovered) for part in planned)
    _add_list(page, _UNCOVERED_HEADING, [_IN_INSTANCE.format(name=n, reason=g.reason) for n, gs in named for g in gs])
    page.heading(_PEAKS_HEADING)
    page.table(figures.peaks_table(plan), span=_COLUMNS)
    page.heading(_PROOF_HEADING)
    page.table(figures.proof_table(plan))
    page.note(_PROOF_NOTE)
    _add_rules(page, plan)
    for column in range(2, _COLUMNS + 1):
        page.widen(column, 12)
    return page.finish()
