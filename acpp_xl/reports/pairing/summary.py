"""The Summary sheet. Its totals are in fixed cells, so that formulas which point at them survive another run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from acpp_xl.model.cost import CREDIT
from acpp_xl.model.pairings import changes_aircraft, idle_between
from acpp_xl.model.plan import Plan
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet, two_line_width
from acpp_xl.reports.layout.sheet import Area, SheetLayout, Style, Value
from acpp_xl.reports.layout.table import Unit
from acpp_xl.reports.pairing import figures, repair_wording, summary_tables
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.pairing.summary_lead import Lead, is_in_doubt, plan_lead, proof_sentences
from acpp_xl.reports.pairing.summary_rules import add_rules
from acpp_xl.reports.regulation import Statement

SUMMARY_SHEET = ResultSheet("summary", Text("Summary", "Resumen"))

_STATUS = Text("Status of the pairings", "Estado de las particiones")
_NEXT_HEADING = Text("What to do next", "Qué sigue")
_PLAN_HEADING = Text("About the pairings", "Sobre las particiones")
_STEP = Text("{number}. {step}", "{number}. {step}")
_LOCKS = Text(
    "Locked pairings: {count}. The status and bounds speak only of plans that keep them.",
    "Particiones fijadas: {count}. El estado y las cotas se refieren solo a los planes que las conservan.",
)
_LEFT_OUT = Text(
    "Bad rows left out: {count}. The plan and its status do not cover them; Problems lists each.",
    "Filas con errores omitidas: {count}. El plan y su estado no las incluyen; aparecen en la hoja Problemas.",
)
_STRANDED = Text(
    "Stranded crews, which no legal pairing brings home: {count}. Problems names each.",
    "Tripulaciones varadas, que ninguna partición legal trae a su base: {count}. Aparecen en la hoja Problemas.",
)
_OPEN_ENDS = Text(
    "Crews that start away from their base: {starts}. Crews that end away: {ends}. Open ends says where.",
    "Tripulaciones que inician fuera de su base: {starts}. Que terminan fuera: {ends}. La hoja Extremos abiertos dice "
    "dónde.",
)
_ABOVE_FLYING = Text("Credit above flying", "Crédito sobre lo volado")
_NO_TIME_TO_SPARE = Text(
    "Changes of aircraft with no time to spare: {count} of {changes}. Any delay breaks one. To have fewer, set "
    'the rule "{rule}".',
    "Cambios de avión sin tiempo de sobra: {count} de {changes}. Cualquier demora hace perder esas conexiones. Para "
    'tener menos, use la regla "{rule}".',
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
_OVERNIGHTS_HEADING = Text("Overnights", "Pernoctas")
_PEAKS_HEADING = Text("Peak day of each fleet", "Día pico de cada flota")
_PROOF_HEADING = Text("Status and bounds", "Estado y cotas")
_PROOF_NOTE = Text(
    "No legal plan can go below a bound without doing worse in an earlier figure.",
    "Ningún plan legal puede bajar de una cota sin empeorar una cifra anterior.",
)
_ILLEGAL_HEADING = Text(
    "The manual plan is not compared where it breaks rules", "El plan manual no se compara donde incumple reglas"
)
_UNCOVERED_HEADING = Text("Uncovered legs", "Trayectos sin cubrir")
_MORE = Text("And {count} more, on the Problems sheet.", "Y {count} más, en la hoja Problemas.")
_CHECKED_HEADING = Text("What was checked", "Qué se revisó")

STALE_NAME = "ACPP_Stale"  # an empty cell, for the add-in's out-of-date formula
_MOST_LISTED = 8
_COLUMNS = 8
_PLAIN = Style(colour=look.BLACK)


class _Tile(NamedTuple):
    """A headline figure in a named cell."""

    name: str
    label: Text
    value: Value
    unit: Unit = Unit.COUNT


def _add_tiles(page: Page, tiles: Sequence[_Tile], *, shown: bool = True) -> None:
    """Add a row of labels over a row of large figures. If not `shown`, both are thin and empty, but stay named."""
    sheet = page.sheet
    labels = sheet.add(*(page.say(tile.label) for tile in tiles if shown))
    values = sheet.add(*(tile.value for tile in tiles if shown))
    sheet.heights |= dict.fromkeys((labels, values), 31 if shown else 3)
    sheet.names |= {tile.name: (values, column) for column, tile in enumerate(tiles, start=1)}
    if not shown:
        return
    plate = Style(fill=look.PALE_BLUE, align="center")
    sheet.styles += [
        (Area(labels, 1, labels, _COLUMNS), Style(colour=look.GREY, wrap=True, vertical="bottom").over(plate)),
        (Area(values, 1, values, _COLUMNS), Style(size=16, bold=True, colour=look.NAVY, vertical="center").over(plate)),
    ]
    for column, (_, label, value, unit) in enumerate(tiles, start=1):
        page.widen(column, two_line_width(page.say(label)) + 0.5)
        sheet.styles.append((Area.cell(values, column), Style(number_format=unit.number_format)))
        if isinstance(value, int | float):
            page.widen(column, 1.5 * look.text_width(f"{value:.2%}" if unit is Unit.PERCENT else f"{value:,.0f}") + 2)


def _optional_tiles(plan: Plan, contents: Contents) -> Iterator[_Tile]:
    for key in contents.figures:
        total = figures.total_figure(plan.instances, key)
        yield _Tile(f"ACPP_Total_{key.title()}", figures.FIGURE_LABELS[key], total)
        if key == CREDIT.key:
            share = None if total is None else plan.totals.credit_above_flying
            yield _Tile("ACPP_Credit_Above_Flying", _ABOVE_FLYING, share, Unit.PERCENT)


def _add_totals(page: Page, plan: Plan, contents: Contents) -> None:
    def total(name: str, measure: str) -> _Tile:
        return _Tile(name, figures.FIGURE_LABELS[measure], figures.total_figure(plan.instances, measure))

    tiles = [
        _Tile("ACPP_Plan_Status", _STATUS, page.say(words.STATUSES[plan.status]), Unit.TEXT),
        _Tile("ACPP_Total_Legs", words.LEGS, figures.total_legs(plan.instances)),
        _Tile("ACPP_Total_Uncovered", words.UNCOVERED, plan.totals.uncovered),
        total("ACPP_Total_Crews", "crews"),
        total("ACPP_Total_Deadheads", "deadheads"),
        total("ACPP_Total_Idle_Minutes", "idle_minutes"),
        total("ACPP_Total_Duty_Minutes", "duty_minutes"),
        total("ACPP_Total_Flight_Minutes", "flight_minutes"),
    ]
    _add_tiles(page, tiles)
    for name, bad in (("ACPP_Plan_Status", plan.status == "no_plan"), ("ACPP_Total_Uncovered", plan.totals.uncovered)):
        if bad:
            page.sheet.styles.append((Area.cell(*page.sheet.names[name]), look.ALARM))
    cost_tiles = [
        total("ACPP_Total_Cost", "cost"),
        _Tile("ACPP_Cost_Gap", words.GAP, figures.total_gap(contents.costed), Unit.PERCENT),
        total("ACPP_Total_Crew_Days", "crew_days"),
        total("ACPP_Total_Hotel_Nights", "hotel_nights"),
    ]
    _add_tiles(page, [*cost_tiles, *_optional_tiles(plan, contents)], shown=bool(contents.costed))
    if contents.figures and not contents.costed:
        _add_tiles(page, list(_optional_tiles(plan, contents)))


def _add_comparisons(page: Page, plan: Plan, contents: Contents) -> None:
    """Add the tables that compare the plan with the manual one, and the breakdown of the cost."""
    for heading, parts, measure, group, phase in (
        (_CREWS_HEADING, plan.instances, "crews", words.CREWS, "crews"),
        (_IDLE_HEADING, plan.instances, "idle_minutes", words.IDLE_TIME, "idle"),
        (_DUTY_HEADING, plan.instances, "duty_minutes", words.DUTY_TIME, None),
        (_COST_HEADING, contents.costed, "cost", words.COST, None),
    ):
        if parts:
            page.heading(heading)
            table = summary_tables.against_manual(parts, measure, group, phase, page.language)
            area = page.table(table, totals=len(table.rows) - len(parts))
            manual = Area(area.top + 1, 3, area.bottom, 3)
            page.sheet.paint_values(manual, {page.say(flag): look.ALARM for flag in summary_tables.MANUAL_PLAN_FLAGS})
    if contents.costed:
        page.heading(_OVERNIGHTS_HEADING)
        page.table(summary_tables.overnights_table(contents.costed, page.language), totals=1)


def _add_list(page: Page, heading: Text, texts: Sequence[Text]) -> None:
    """Add the first few texts in red under a heading, and say how many more there are."""
    if texts:
        page.heading(heading)
        page.note(*texts[:_MOST_LISTED], style=look.FAULT)
    if len(texts) > _MOST_LISTED:
        page.note(_MORE.format(count=len(texts) - _MOST_LISTED))


def _add_regulation(page: Page, statement: Statement) -> None:
    if statement.regulations:
        page.heading(_CHECKED_HEADING)
        page.note(*statement.headline(), style=look.BODY)
        page.note(*statement.changes(), style=look.NOTICE)
        page.note(*statement.omissions(), *statement.remarks())


def _changes_at_risk(plan: Plan) -> list[Text]:
    """Count the changes of aircraft that have no time to spare, in the instances that have no buffer."""
    spare = [
        idle_between(*pair) - (part.instance.rules.aircraft_change_time or 0)
        for part in plan.instances
        if not part.instance.rules.change_buffer
        for pairing in part.pairings * part.instance.repeats
        for duty in pairing.duties
        for pair in duty.connections
        if changes_aircraft(*pair)
    ]
    count = sum(minutes <= 0 for minutes in spare)
    return [_NO_TIME_TO_SPARE.format(count=count, changes=len(spare), rule=RULES["change_buffer"].label)] * bool(count)


def _add_notes(page: Page, plan: Plan, contents: Contents) -> None:
    if plan.schedule.rows_left_out:
        page.note(_LEFT_OUT.format(count=plan.schedule.rows_left_out), style=look.ALARM)
    page.note(*words.cancelled_legs(plan.schedule), style=look.NOTICE)
    page.note(*repair_wording.summary_notes(plan), style=look.NOTICE)
    if contents.locked_pairings:
        page.note(_LOCKS.format(count=contents.locked_pairings), style=look.NOTICE)
    pairings = [pairing for part in plan.instances for pairing in part.pairings]
    if stranded := sum(len(part.stranded) for part in plan.instances):
        page.note(_STRANDED.format(count=stranded), style=look.ALARM)
    if any(pairing.open_end for pairing in pairings):
        starts, ends = sum(p.starts_open for p in pairings), sum(p.ends_open for p in pairings)
        page.note(_OPEN_ENDS.format(starts=starts, ends=ends), style=look.NOTICE)
    if contents.tails:
        page.note(*_changes_at_risk(plan), style=look.NOTICE)
    if plan.interrupted:
        page.note(_INTERRUPTED, style=look.NOTICE)
    page.note(join(" ", [_SUMMED, _BY_WEEKDAYS, _FORMULA] if contents.repeats else [_SUMMED, _FORMULA]))


def _uncovered_reasons(plan: Plan) -> list[Text]:
    """Say why each leg is uncovered, in the instances that have a plan."""
    solved = (part for part in plan.instances if part.status != "no_plan")
    return [words.IN_INSTANCE.format(name=p.instance.title, reason=leg.reason) for p in solved for leg in p.uncovered]


class SummaryPart(Protocol):
    """What a roster adds: some figures under the totals, and some tables at the end."""

    def add_opening(self, page: Page) -> None: ...
    def add_ending(self, page: Page) -> None: ...


def _add_lead(page: Page, plan: Plan, contents: Contents, lead: Lead) -> None:
    """Add the answer, the totals and what to do next. Only what comes after the totals may vary in its rows."""
    sheet = page.sheet
    page.title(lead.title)
    sheet.heights[sheet.add(page.say(lead.answer), style=Style(size=14, vertical="center").over(lead.style))] = 24
    sheet.names[STALE_NAME] = (sheet.add(None, style=look.ALARM), 1)
    _add_totals(page, plan, contents)
    page.note(*lead.details, style=look.LEAD)
    page.notice(plan.schedule)
    page.heading(_NEXT_HEADING)
    steps = (_STEP.format(number=number, step=step) for number, step in enumerate(lead.steps, start=1))
    page.note(*(steps if len(lead.steps) > 1 else lead.steps), style=_PLAIN)


def summary_sheet(plan: Plan, more: SummaryPart | None = None, lead: Lead | None = None) -> SheetLayout:
    """Lay out the Summary: the answer, comparisons with the manual plan, what is proven, and the rules used.

    A roster gives `more` figures, and its own `lead`.
    """
    contents, statement = Contents.of(plan), Statement(plan.schedule, of_roster=bool(more))
    page = Page(SUMMARY_SHEET, plan.schedule.language, span=108)
    _add_lead(page, plan, contents, lead or plan_lead(plan, contents))
    if more:
        more.add_opening(page)
    page.heading(_PLAN_HEADING)
    proof = [*proof_sentences(plan), *Statement(plan.schedule, of_roster=False).headline()]
    page.note(join(" ", proof), style=look.CAUTION if is_in_doubt(plan) and not more else _PLAIN)
    _add_notes(page, plan, contents)
    _add_list(page, _UNCOVERED_HEADING, _uncovered_reasons(plan))
    _add_list(page, _ILLEGAL_HEADING, [problem.text for problem in plan.problems if problem.severity == "broken_rule"])
    _add_comparisons(page, plan, contents)
    page.heading(_PEAKS_HEADING)
    page.table(summary_tables.peaks_table(plan), span=_COLUMNS)
    page.heading(_PROOF_HEADING)
    for number, table in enumerate(summary_tables.proof_tables(plan, contents)):
        page.block_starts += [page.sheet.add()] if number else []
        page.table(table)
    page.note(_PROOF_NOTE)
    _add_regulation(page, statement)
    add_rules(page, plan, _COLUMNS)
    if more:
        more.add_ending(page)
    for column in range(2, _COLUMNS + 1):
        page.widen(column, 10)
    page.sheet.print_scale = 80  # about as in portrait, where a wide one turns to landscape
    return page.finish()
