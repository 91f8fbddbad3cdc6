"""The Problems sheet: errors, uncovered legs, broken rules and warnings, each linked to its row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from acpp_xl.model import input_columns as given
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.studies import Check
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.sheet import Area, Link, SheetLayout, Style
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit

PROBLEMS_SHEET = ResultSheet("problems", Text("Problems", "Problemas"), look_up=True)


class _KindLook(NamedTuple):
    label: Text
    plural: Text
    colour: str


_KINDS = {
    "error": _KindLook(Text("Error", "Error"), Text("Errors", "Errores"), look.RED),
    "uncovered": _KindLook(words.UNCOVERED, Text("Uncovered legs", "Trayectos sin cubrir"), look.RED),
    "broken_rule": _KindLook(
        Text("Broken rule", "Regla incumplida"), Text("Broken rules", "Reglas incumplidas"), look.PURPLE
    ),
    "warning": _KindLook(Text("Warning", "Advertencia"), Text("Warnings", "Advertencias"), look.AMBER),
}
_COUNT = Text("{kind}: {count}.", "{kind}: {count}.")
_NOTHING = Text(
    "No problems: every leg is covered and no rule is broken.",
    "Sin problemas: todos los trayectos están cubiertos y se cumplen las reglas.",
)
_BAD_INPUT = Text(
    "The input could not be used. Mend these and run again.",
    "No se pudieron usar los datos. Corrija esto e intente de nuevo.",
)
_SOUND = Text(
    "The manual plan is legal and complete (instances checked: {count}).",
    "El plan manual es legal y está completo (instancias revisadas: {count}).",
)
_LEGAL = Text(
    "The manual plan is legal (instances checked: {count}).", "El plan manual es legal (instancias revisadas: {count})."
)
_UNSOUND = Text("The manual plan breaks a rule or is incomplete.", "El plan manual incumple reglas o está incompleto.")
_NO_MANUAL_PLAN = Text(
    "The input is sound, and has no manual plan to check.", "Los datos son válidos y no tienen plan manual que revisar."
)
_MESSAGE = Text("What is wrong, and what would help", "Qué pasa y cómo resolverlo")

Source = Plan | Check | InputError


class ProblemRow(NamedTuple):
    """A row of the Problems sheet. `kind` is a problem's severity, or "uncovered"."""

    kind: str
    instance: str | None
    place: Place | None
    text: Text


def language_of(source: Source) -> str:
    return source.language if isinstance(source, InputError) else source.schedule.language


def problem_rows(source: Source) -> list[ProblemRow]:
    """List the uncovered legs, then every other problem."""
    rows = []
    if isinstance(source, Plan):
        for part in source.instances:
            name = part.instance.name
            for uncovered in part.uncovered:
                rows.append(ProblemRow("uncovered", name, source.schedule.place(uncovered.leg), uncovered.reason))
    return rows + [ProblemRow(problem.severity, None, problem.place, problem.text) for problem in source.problems]


def uncovered_table(plan: Plan) -> ResultTable:
    """Return a row for each uncovered leg, with its reason."""
    schedule = plan.schedule
    columns = [
        ResultColumn("instance", words.INSTANCE),
        ResultColumn("day", words.DAY, Unit.DATE),
        ResultColumn("flight", given.FLIGHT.label),
        ResultColumn("from", given.ORIGIN.label),
        ResultColumn("to", given.DESTINATION.label),
        ResultColumn("dep", given.DEP.label, Unit.CLOCK),
        ResultColumn("row", words.SOURCE_ROW, Unit.COUNT),
        ResultColumn("cause", Text("Cause", "Causa"), wanted=False),
        ResultColumn("reason", _MESSAGE, Unit.PROSE),
    ]
    rows = []
    for part in plan.instances:
        for gap in part.uncovered:
            leg, day = gap.leg, words.operating_day(gap.leg.day, gap.leg.day, part.instance)
            flight = [leg.flight, leg.origin, leg.destination, leg.local_departure, leg.row]
            rows.append([part.instance.name, day, *flight, gap.cause, gap.reason.say(schedule.language)])
    return ResultTable(columns, rows, schedule.language)


def _verdict(source: Source, found: list[ProblemRow]) -> tuple[Text, bool] | None:
    """Return a sentence on the whole, and whether it is good news."""
    if isinstance(source, InputError):
        return _BAD_INPUT, False
    if isinstance(source, Plan):
        return None if found else (_NOTHING, True)
    if not source.verdicts:
        return _NO_MANUAL_PLAN, True
    if not source.ok:
        return _UNSOUND, False
    complete = all(verdict.complete for verdict in source.verdicts)
    return (_SOUND if complete else _LEGAL).format(count=len(source.verdicts)), True


def problems_sheet(
    source: Source, moved: Mapping[Place, Place] | None = None, *, more: Sequence[Problem] = ()
) -> SheetLayout:
    """Lay out the problems of a plan, a check or bad input, each with a link to its row. `more` come first.

    Links lead to the planner's own sheets or, in a new workbook, to where `moved` says that their rows are written.
    """
    language, in_place = language_of(source), moved is None

    def link(place: Place | None) -> Link | None:
        cell = place if moved is None or not place else moved.get(place) or moved.get(Place(place.sheet, place.row))
        return Link(cell.label(language), cell.sheet, cell.row or 1, cell.column or 1) if cell else None

    found = [ProblemRow(each.severity, None, each.place, each.text) for each in more] + problem_rows(source)
    page = Page(PROBLEMS_SHEET, language, span=130, prose_width=80)
    page.title(PROBLEMS_SHEET.name)
    if verdict := _verdict(source, found):
        sentence, good_news = verdict
        page.note(sentence, style=look.GOOD_NEWS if good_news else look.ALARM)
    counts = Counter(row.kind for row in found)
    page.note(join(" ", (_COUNT.format(kind=_KINDS[kind].plural, count=count) for kind, count in counts.items())))
    columns = [
        ResultColumn("kind", words.KIND),
        ResultColumn("link", Text("Go to", "Ir a")),
        ResultColumn("source", Text("In the source", "En el original"), wanted=not in_place),
        ResultColumn("instance", words.DAY_AND_FLEET, wanted="uncovered" in counts),
        ResultColumn("message", _MESSAGE, Unit.PROSE),
    ]
    titles: dict[str | None, str] = {}
    if isinstance(source, Plan):
        titles = {part.instance.name: part.instance.title for part in source.instances}
    rows = [
        [
            _KINDS[kind].label.say(language),
            link(place),
            place and place.label(language),
            titles.get(name),
            text.say(language),
        ]
        for kind, name, place, text in found
    ]
    if rows:
        area = page.listing(ResultTable(columns, rows, language), look.PROSE_BODY)
        kinds = {label.say(language): Style(colour=colour) for label, _, colour in _KINDS.values()}
        page.sheet.paint_values(Area(area.top + 1, 1, area.bottom, 1), kinds)
        page.sheet.styles.append((Area(area.top + 1, 2, area.bottom, 2), look.LINK))
    if counts.keys() - {"warning"}:
        page.sheet.tab_colour = look.RED
    page.sheet.landscape = True
    return page.finish()
