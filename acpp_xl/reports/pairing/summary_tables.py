"""The Summary's tables: the model against the manual plan, the proof, and each fleet's peak."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from acpp_xl.model import input_columns as given
from acpp_xl.model.clock import Calendar, weekdays_label
from acpp_xl.model.cost import Totals
from acpp_xl.model.instances import Instance
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.layout.table import Record, ResultColumn, ResultTable, Unit
from acpp_xl.reports.pairing import figures
from acpp_xl.reports.pairing.contents import COST_FIGURES, Contents, is_costed
from acpp_xl.reports.pairing.figures import comparable_manual, figure, figure_column

_MANUAL = Text("Manual", "Manual")
_MANUAL_CREWS = Text("Manual crews", "Tripulaciones manual")
_MANUAL_IDLE = Text("Manual idle (min)", "Ocioso manual (min)")
_MODEL = Text("Model", "Modelo")
_METHOD = Text("Method used", "Método usado")
_IMPROVEMENT = Text("Improvement", "Mejora")
_BOUND = Text("Bound", "Cota")
_PLAN = Text("Plan", "Plan")
_TIMES_COUNTED = Text("Days", "Días")
_COMPARED = Text("Total where compared", "Total comparado")
_ILLEGAL = Text("illegal", "ilegal")
_INCOMPLETE = Text("incomplete", "incompleto")
MANUAL_PLAN_FLAGS = (_ILLEGAL, _INCOMPLETE)
_TERMS_ACROSS = 3
_WORK_FIGURES = ("crews", "deadheads", "idle_minutes", "duty_minutes")


def _manual_cell(part: InstancePlan, measure: str) -> Any:
    """Return the manual plan's figure, or a word that says why it has none."""
    if part.manual and not part.manual.comparable:
        return (_ILLEGAL if part.manual.violations else _INCOMPLETE).say(part.instance.rules.language)
    return part.manual and getattr(part.manual.totals, measure)


def _instance_record(part: InstancePlan, measure: str, phase: str | None) -> Record:
    manual = comparable_manual(part)
    return {
        "instance": part.instance.title,
        "legs": len(part.instance.legs),
        "manual": _manual_cell(part, measure),
        "model": figure(part, measure),
        "method": part.method,
        "seconds": part.phase_seconds.get(phase) if phase else None,
        "improvement": figures.saving(getattr(manual, measure), figure(part, measure)) if manual else None,
        "days": part.instance.repeats,
    }


def _total_record(label: str, parts: Sequence[InstancePlan], measure: str, phase: str | None) -> Record:
    """Sum the instances. The manual plan has a total only if it can be compared in all of them."""
    manuals = [(totals, part.instance.repeats) for part in parts if (totals := comparable_manual(part))]
    manual = getattr(Totals.weighted(manuals), measure) if parts and len(manuals) == len(parts) else None
    model = figures.total_figure(parts, measure)
    times = [part.phase_seconds[phase] for part in parts if phase and phase in part.phase_seconds]
    return {
        "instance": label,
        "legs": figures.total_legs(parts),
        "manual": manual,
        "model": model,
        "method": None,
        "seconds": sum(times) if times else None,
        "improvement": figures.saving(manual, model),
        "days": None,
    }


def against_manual(
    parts: Sequence[InstancePlan], measure: str, group: Text, phase: str | None, language: str
) -> ResultTable:
    """Compare one field of Totals with the manual plan's, as the thesis's Table 1 does. The last rows are totals.

    `phase` names the solver's phase whose CPU time is shown, if any.
    """
    unit = figure_column(measure).unit
    columns = [
        ResultColumn("instance", words.INSTANCE),
        ResultColumn("legs", words.LEGS, Unit.COUNT),
        ResultColumn("manual", _MANUAL, unit, group),
        ResultColumn("model", _MODEL, unit, group),
        ResultColumn("method", _METHOD, Unit.WORD, group, wanted=measure == "crews"),
        ResultColumn("seconds", words.CPU, Unit.SECONDS, wanted=phase is not None),
        ResultColumn("improvement", _IMPROVEMENT, Unit.PERCENT),
        ResultColumn("days", _TIMES_COUNTED, Unit.COUNT, wanted=any(part.instance.weekdays for part in parts)),
    ]
    records = [_instance_record(part, measure, phase) for part in parts]
    records.append(_total_record(words.TOTAL.say(language), parts, measure, phase))
    comparable = [part for part in parts if comparable_manual(part)]
    if 0 < len(comparable) < len(parts):
        records.append(_total_record(_COMPARED.say(language), comparable, measure, phase))
    return ResultTable.from_records(columns, records, language)


def proof_tables(plan: Plan, contents: Contents) -> Iterator[ResultTable]:
    """Yield each instance's status, and its figures beside their bounds, in as many tables as a page's width needs."""
    language = plan.schedule.language
    for first in range(0, len(contents.bounded), _TERMS_ACROSS):
        terms = contents.bounded[first : first + _TERMS_ACROSS]
        columns = [ResultColumn("instance", words.DAY_AND_FLEET), ResultColumn("status", words.STATUS, Unit.WORD)]
        for term in terms:
            heading = figures.FIGURE_LABELS.get(term.key, term.label)
            columns.append(ResultColumn(term.key, _PLAN, Unit.COUNT, heading))
            columns.append(ResultColumn(f"{term.key}_bound", _BOUND, Unit.COUNT, heading))
        rows = []
        for part in plan.instances:
            row = [part.instance.title, words.STATUSES[part.status].say(language)]
            for term in terms:
                row += [figure(part, term.key), getattr(part.bounds, term.key)]
            rows.append(row)
        yield ResultTable(columns, rows, language)


def overnights_table(parts: Sequence[InstancePlan], language: str) -> ResultTable:
    """Return what each instance's cost is made of, with its bound and gap. The last row is the total."""
    measures = ("crew_days", "hotel_nights", "deadheads", "cost")
    columns = [
        ResultColumn("instance", words.DAY_AND_FLEET),
        *map(figure_column, measures),
        ResultColumn("cost_bound", _BOUND, Unit.MONEY),
        ResultColumn("gap", words.GAP, Unit.PERCENT),
    ]

    def row(name: str, summed: Sequence[InstancePlan]) -> list[Any]:
        sums = [figures.total_figure(summed, measure) for measure in measures]
        return [name, *sums, figures.total_cost_bound(summed), figures.total_gap(summed)]

    rows = [row(part.instance.title, [part]) for part in parts]
    rows.append(row(words.TOTAL.say(language), parts))
    return ResultTable(columns, rows, language)


def _crews_by_day(pairings: Iterable[tuple[Pairing, Instance]]) -> dict[int, Counter[str]]:
    """Count the crews at work on each day, by base. Days wrap round if the schedule repeats."""
    crews: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for pairing, instance in pairings:
        period = instance.calendar.period
        for day in [weekday - 1 for weekday in instance.weekdays] if instance.weekdays else pairing.days:
            crews[day % period if period else day][pairing.base] += 1
    return crews


def most_crews(plan: Plan) -> int:
    """Return the most crews, of all fleets together, that are at work on one day."""
    crews = _crews_by_day((pairing, part.instance) for part in plan.instances for pairing in part.pairings)
    return max(map(Counter.total, crews.values()), default=0)


def _peak_row(parts: Sequence[InstancePlan], language: str) -> list[Any]:
    """Return the busiest day of one fleet's instances, with its crews in both plans and by base."""
    instance = parts[0].instance
    crews = _crews_by_day((pairing, part.instance) for part in parts for pairing in part.pairings)
    most = max(map(Counter.total, crews.values()), default=0)
    days = sorted(day for day, bases in crews.items() if bases.total() == most)
    when: object = None
    if days and instance.calendar is Calendar.WEEKLY:
        when = weekdays_label(day + 1 for day in days).say(language)
    elif days and instance.calendar is Calendar.DATED:
        when = words.day_name(days[0], instance.calendar, language)
    manual = _crews_by_day((pairing, part.instance) for part in parts for pairing in part.instance.manual)
    manual_peak = max(map(Counter.total, manual.values())) if all(map(comparable_manual, parts)) else None
    by_base = ", ".join(f"{base} {count}" for base, count in sorted(crews[days[0]].items())) if days else None
    return [instance.fleet or words.TOTAL.say(language), when, manual_peak, most, by_base]


def peaks_table(plan: Plan) -> ResultTable:
    """Return a row for each fleet, with the most crews that are at work on one day."""
    by_fleet = defaultdict(list)
    for part in plan.instances:
        by_fleet[part.instance.fleet or ""].append(part)
    columns = [
        ResultColumn("fleet", given.FLEET.label),
        ResultColumn("day", words.DAY, Unit.DATE),
        ResultColumn("manual", _MANUAL, Unit.COUNT, words.CREWS),
        ResultColumn("model", _MODEL, Unit.COUNT, words.CREWS),
        ResultColumn("bases", Text("By base", "Por base"), Unit.REMARK),
    ]
    language = plan.schedule.language
    return ResultTable(columns, [_peak_row(parts, language) for _, parts in sorted(by_fleet.items())], language)


def _summary_record(part: InstancePlan, optional: Sequence[str], language: str) -> Record:
    instance, manual = part.instance, comparable_manual(part)
    record = {
        "instance": instance.name,
        "day": instance.date or instance.day_label,
        "fleet": instance.fleet,
        "days": instance.repeats,
        "legs": len(instance.legs),
        "uncovered": len(part.uncovered),
        "status": words.STATUSES[part.status].say(language),
        "method": part.method,
        "seconds": round(part.seconds, 3),
        "manual_crews": manual.crews if manual else None,
        "manual_idle_minutes": manual.idle_minutes if manual else None,
        "gap": part.gap,
    }
    record |= {key: figure(part, key) for key in (*_WORK_FIGURES, *optional)}
    record |= {key: figure(part, key) if is_costed(instance.rules) else None for key in COST_FIGURES}
    return record


def summary_table(plan: Plan) -> ResultTable:
    """Return a row for each instance, with all of its figures, under the headers that its formula was released with."""
    language = plan.schedule.language
    contents = Contents.of(plan)
    costed, optional = bool(contents.costed), contents.figures
    manual = any(part.manual for part in plan.instances)
    columns = [
        ResultColumn("instance", words.INSTANCE),
        ResultColumn("day", words.DAY, Unit.DATE),
        ResultColumn("fleet", given.FLEET.label),
        ResultColumn("days", _TIMES_COUNTED, Unit.COUNT, wanted=plan.schedule.calendar is Calendar.WEEKLY),
        ResultColumn("legs", words.LEGS, Unit.COUNT),
        figure_column("uncovered"),
        figure_column("crews"),
        ResultColumn("deadheads", Text("Deadheads", "Traslados"), Unit.COUNT),
        *map(figure_column, ("idle_minutes", "duty_minutes")),
        ResultColumn("status", words.STATUS),
        ResultColumn("method", Text("Method used", "Usado")),
        ResultColumn("seconds", words.CPU, Unit.SECONDS),
        ResultColumn("manual_crews", _MANUAL_CREWS, Unit.COUNT, wanted=manual),
        ResultColumn("manual_idle_minutes", _MANUAL_IDLE, Unit.COUNT, wanted=manual),
        *(figure_column(key, wanted=costed) for key in COST_FIGURES),
        ResultColumn("gap", words.GAP, Unit.PERCENT, wanted=costed),
        *map(figure_column, optional),
    ]
    return ResultTable.from_records(
        columns, (_summary_record(part, optional, language) for part in plan.instances), language
    )
