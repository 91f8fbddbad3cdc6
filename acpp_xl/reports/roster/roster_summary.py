"""The roster's part of Summary: its figures and what is proven of them, a chart of hours, and the rules used."""

from __future__ import annotations

from collections import defaultdict
from statistics import median

from acpp_xl.model.clock import duration
from acpp_xl.model.input_columns import RULE_HEADER, VALUE_HEADER
from acpp_xl.model.roster.period import rules_for
from acpp_xl.model.roster.result import Line, Roster
from acpp_xl.model.roster.roster_rules import ROSTER_RULES
from acpp_xl.model.rules.declarations import Scope
from acpp_xl.model.rules.wording import rule_text
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page
from acpp_xl.reports.layout.sheet import Area, Chart
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit
from acpp_xl.reports.roster import verdicts

_HEADING = Text("The roster's figures", "Cifras del rol")
_SPREAD = Text("How the flying is shared", "Reparto de las horas de vuelo")
_CHART = Text("Flight hours of the people in each group", "Horas de vuelo de las personas de cada grupo")
_BY_PERSON = Text("Hours by person", "Horas por persona")
_RULES = Text("Roster rules used", "Reglas del rol usadas")
_EXPIRING = Text(
    "Qualifications that expire in this period or the next", "Habilitaciones que vencen en este periodo o el siguiente"
)
_RANKING = Text(
    "A figure is proven best if no legal roster with the same pins and locks betters it without doing worse in one "
    "above it, or in its pairings. Unevenness is the mean distance of a person's flight time from a fair "
    "share.",
    "Una cifra es óptima si, respetando las reglas y lo fijado, solo se puede mejorar a costa de una cifra de más "
    "arriba o de las particiones. El desbalance es la diferencia promedio entre el tiempo de vuelo de cada persona y "
    "su carga equitativa.",
)
_OWN_PAIRINGS = Text(
    "not proven: best for these pairings, but others may do better",
    "sin demostrar: lo mejor con estas particiones, pero otras podrían mejorarlo",
)
_FIGURE_COLUMNS = (
    ResultColumn("figure", Text("Figure", "Cifra")),
    ResultColumn("value", VALUE_HEADER, Unit.COUNT),
    ResultColumn("bound", Text("Bound", "Cota"), Unit.COUNT),
    ResultColumn("status", words.STATUS, Unit.REMARK),
)
_HOURS_COLUMNS = (
    ResultColumn("name", words.NAME),
    ResultColumn("flown", Text("Flight hours", "Horas de vuelo"), Unit.DURATION),
    ResultColumn("fair", Text("Fair share", "Carga equitativa"), Unit.DURATION),
    ResultColumn("duty", Text("Duty hours", "Horas de servicio"), Unit.DURATION),
    ResultColumn("days_off", words.DAYS_OFF, Unit.COUNT),
    ResultColumn("weekends", Text("Weekends off", "Fines de semana libres"), Unit.COUNT),
    ResultColumn("nights", Text("Nights away", "Noches fuera"), Unit.COUNT),
    ResultColumn("early", Text("Early starts", "Madrugadas"), Unit.COUNT),
)
_SPREAD_COLUMNS = (
    ResultColumn("group", Text("Base, rank and fleets", "Base, cargo y flotas")),
    ResultColumn("least", Text("Least", "Mínimo"), Unit.DURATION),
    ResultColumn("median", Text("Median", "Mediana"), Unit.DURATION),
    ResultColumn("most", Text("Most", "Máximo"), Unit.DURATION),
    ResultColumn("people", Text("People", "Personas"), Unit.COUNT),
    ResultColumn("furthest", Text("Furthest from fair share", "Mayor desbalance"), Unit.DURATION),
)
_EXPIRY_COLUMNS = (
    ResultColumn("name", words.NAME),
    ResultColumn("valid_until", Text("Valid until", "Válida hasta"), Unit.DATE),
    ResultColumn("qualification", Text("Qualification", "Habilitación"), Unit.REMARK),
)
_SPAN, _CHART_ROWS = 8, 15


def figures_table(roster: Roster) -> ResultTable:
    """Tabulate each objective's value, bound and proof."""
    language, rows = roster.schedule.language, []
    for key, label, figure in verdicts.named_figures(roster):
        shown = duration if key.endswith("_minutes") else int
        bound = None if figure.proven or figure.bound is None else shown(round(figure.bound))
        unproven = _OWN_PAIRINGS if figure.value == figure.own_pairings_bound else verdicts.UNPROVEN
        status = verdicts.PROVEN if figure.proven else unproven
        rows.append([label.say(language), shown(round(figure.value)), bound, status.say(language)])
    return ResultTable(_FIGURE_COLUMNS, rows, language)


def _spread_table(roster: Roster) -> ResultTable:
    """Tabulate the flight time of each group of people who share their flying."""
    groups = defaultdict[str, list[Line]](list)
    for line in roster.lines:
        person = line.person
        groups[f"{person.base} {person.rank} {'/'.join(sorted(person.fleets))}".strip()].append(line)
    rows = []
    for name, lines in groups.items():
        flown, furthest = [x.flight_minutes for x in lines], max(abs(x.flight_minutes - x.fair_minutes) for x in lines)
        rows.append([name, min(flown), round(median(flown)), max(flown), len(lines), round(furthest)])
    return ResultTable(_SPREAD_COLUMNS, rows, roster.schedule.language)


def _rule_values(roster: Roster) -> dict[str, dict[str, list[str]]]:
    """Return the values in force of each rule and limit, each with the ranks that have it."""
    schedule, language = roster.schedule, roster.schedule.language
    found: dict[str, dict[str, list[str]]] = {}
    book = schedule.roster.rules
    for fleet, own in {"": book.general, **book.by_fleet}.items():
        seats = own.get("complement") or tuple(dict.fromkeys((line.person.rank, 1) for line in roster.lines))
        label = ROSTER_RULES["complement"].label.say(language) + (f" ({fleet})" if fleet else "")
        found[label] = {rule_text("complement", seats, language): []}
    for person in {(line.person.rank, line.person.fleets): line.person for line in roster.lines}.values():
        rules, limits = rules_for(schedule, person)
        by_rank = (spec for spec in ROSTER_RULES.values() if spec.scope is Scope.RANK)
        values = [(spec.label, rule_text(spec.key, getattr(rules, spec.key), language)) for spec in by_rank]
        for name, text in (*values, *((limit.label, limit.amount_text(limit.most)) for limit in limits)):
            ranks = found.setdefault(name.say(language).capitalize(), {}).setdefault(text, [])
            ranks += [] if person.rank in ranks else [person.rank]
    return found


class RosterSummary:
    """The roster's part of Summary: figures near the top, and long tables at the end."""

    def __init__(self, roster: Roster) -> None:
        self._roster = roster

    def add_opening(self, page: Page) -> None:
        """Add the verdict, the figures what expires, and the spread of hours with its chart."""
        roster, sheet = self._roster, page.sheet
        page.heading(_HEADING)
        bad = roster.open_seats or verdicts.broken_rule_count(roster)
        page.note(verdicts.headline(roster), style=look.ALARM if bad else look.GOOD_NEWS)
        page.note(*verdicts.shortages(roster), style=look.FAULT)
        page.table(figures_table(roster), span=_SPAN)
        page.note(_RANKING, *verdicts.remarks(roster))
        if roster.expiring:
            page.heading(_EXPIRING)
            rows = [[row.name, row.valid_until, row.qualification] for row in roster.expiring]
            page.table(ResultTable(_EXPIRY_COLUMNS, rows, page.language), span=_SPAN)
        page.heading(_SPREAD)
        area = page.table(_spread_table(roster))
        place = Area(area.bottom + 2, 1, area.bottom + _CHART_ROWS, _SPAN)
        data = Area(area.top, 1, area.bottom, 4)
        hours = max(line.flight_minutes for line in roster.lines) / 60
        step = next((step for step in (1, 2, 5, 10, 20, 50) if hours <= 10 * step), 100) / 24
        sheet.charts.append(Chart(page.say(_CHART), data, place, number_format=Unit.DURATION.number_format, step=step))
        sheet.rows += [[] for _ in range(_CHART_ROWS)]

    def add_ending(self, page: Page) -> None:
        """Add the rules used and each person's hours."""
        roster, every_rank = self._roster, {line.person.rank for line in self._roster.lines}
        page.heading(_RULES)
        rules = [
            [label, "; ".join(v + (f" ({', '.join(r)})" if r and set(r) != every_rank else "") for v, r in own.items())]
            for label, own in _rule_values(roster).items()
        ]
        columns = [ResultColumn("rule", RULE_HEADER), ResultColumn("value", VALUE_HEADER, Unit.REMARK)]
        page.table(ResultTable(columns, rules, page.language), span=_SPAN)
        page.heading(_BY_PERSON)
        rows = [
            [
                x.person.name,
                *(x.flight_minutes, round(x.fair_minutes), x.duty_minutes),
                x.days_off,
                x.weekends_off,
                x.nights_away,
                x.early_starts,
            ]
            for x in roster.lines
        ]
        page.table(ResultTable(_HOURS_COLUMNS, rows, page.language))
