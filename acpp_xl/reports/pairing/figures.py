"""The Summary's tables: the model against the manual plan, the proof, and each fleet's peak."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from acpp_xl.model.clock import Calendar, weekdays_label
from acpp_xl.model.instances import Instance
from acpp_xl.model.pairings import Pairing, Totals
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.text import Text
from acpp_xl.reading.tables import columns as given
from acpp_xl.reports import words
from acpp_xl.reports.layout.table import ResultColumn, ResultTable, Unit

_MANUAL = Text("Manual", "Manual")
_MODEL = Text("Model", "Modelo")
_METHOD = Text("Method used", "Usado")
_IMPROVEMENT = Text("Improvement", "Mejora")
_BOUND = Text("Bound", "Cota")
_PLAN = Text("Plan", "Plan")
_TIMES_COUNTED = Text("Days", "Días")
_COMPARED = Text("Total where compared", "Total comparado")
_ILLEGAL = Text("illegal", "ilegal")
_INCOMPLETE = Text("incomplete", "incompleto")
FLAGS = (_ILLEGAL, _INCOMPLETE)
_OBJECTIVES = {
    "uncovered": words.UNCOVERED,
    "crews": words.CREWS,
    "deadheads": words.DEADHEADS,
    "idle_minutes": words.IDLE_MINUTES,
}


def saving(before: float | None, after: float | None) -> float | None:
    """(before - after) / before, as in the thesis. From nothing to something there is no share."""
    if before is None or after is None:
        return None
    return (before - after) / before if before else None if after else 0.0


def total_legs(parts: Iterable[InstancePlan]) -> int:
    return sum(len(part.instance.legs) * part.instance.repeats for part in parts)


def figure(part: InstancePlan, measure: str) -> Any:
    """Without a plan there is no figure; zero crews would flatter."""
    return None if part.status == "no_plan" else getattr(part.totals, measure)


def total_figure(parts: Sequence[InstancePlan], measure: str) -> Any:
    figures = [figure(part, measure) for part in parts]
    return None if None in figures else sum(f * part.instance.repeats for f, part in zip(figures, parts, strict=True))


def compared(part: InstancePlan) -> Totals | None:
    """The manual plan's figures, where it is sound and covers as many legs as the model."""
    manual = part.manual
    fair = manual and manual.sound and part.status != "no_plan" and manual.totals.uncovered == part.totals.uncovered
    return manual.totals if manual and fair else None


def _manual_cell(part: InstancePlan, measure: str) -> Any:
    if part.manual and not part.manual.sound:
        return (_ILLEGAL if part.manual.violations else _INCOMPLETE).say(part.instance.rules.language)
    return part.manual and getattr(part.manual.totals, measure)


def _improvement(part: InstancePlan, measure: str) -> float | None:
    manual = compared(part)
    return saving(getattr(manual, measure), figure(part, measure)) if manual else None


def _total_row(label: str, parts: Sequence[InstancePlan], measure: str, phase: str | None) -> list[Any]:
    manuals = [(totals, part.instance.repeats) for part in parts if (totals := compared(part))]
    manual = getattr(Totals.weighted(manuals), measure) if parts and len(manuals) == len(parts) else None
    model = total_figure(parts, measure)
    times = [part.phase_seconds[phase] for part in parts if phase and phase in part.phase_seconds]
    return [label, total_legs(parts), manual, model, None, sum(times) if times else None, saving(manual, model), None]


def against_manual(
    parts: Sequence[InstancePlan], measure: str, group: Text, phase: str | None, language: str
) -> ResultTable:
    """The thesis's Table 1 for one measure, with its totals as the last rows."""
    unit = Unit.MONEY if measure == "cost" else Unit.COUNT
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
    rows = [
        [
            *(part.instance.name, len(part.instance.legs), _manual_cell(part, measure), figure(part, measure)),
            *(part.method, part.phase_seconds.get(phase or ""), _improvement(part, measure), part.instance.repeats),
        ]
        for part in parts
    ]
    rows.append(_total_row(words.TOTAL.say(language), parts, measure, phase))
    fair = [part for part in parts if compared(part)]
    if 0 < len(fair) < len(parts):
        rows.append(_total_row(_COMPARED.say(language), fair, measure, phase))
    return ResultTable(columns, rows, language)


def proof_table(plan: Plan) -> ResultTable:
    language = plan.schedule.language
    same_day = not all(part.instance.rules.overnights for part in plan.instances)
    deadheads = any(part.instance.rules.deadheads for part in plan.instances)
    columns = [ResultColumn("instance", words.INSTANCE), ResultColumn("status", words.STATUS, Unit.WORD)]
    for measure, group in _OBJECTIVES.items():
        # With overnights the cost is bounded in their place.
        wanted = measure == "uncovered" or (same_day and (deadheads or measure != "deadheads"))
        columns += [
            ResultColumn(measure, _PLAN, Unit.COUNT, group, wanted),
            ResultColumn("bound", _BOUND, Unit.COUNT, group, wanted),
        ]
    rows = [
        [
            *(part.instance.name, words.STATUSES[part.status].say(language)),
            *(cell for measure in _OBJECTIVES for cell in (figure(part, measure), getattr(part.bounds, measure))),
        ]
        for part in plan.instances
    ]
    return ResultTable(columns, rows, language)


def total_gap(parts: Sequence[InstancePlan]) -> tuple[float | None, float | None]:
    """The bound on the cost of instances with overnights, and the gap to it. Both need a bound on every instance."""
    bounds = [part.bounds.cost for part in parts if part.bounds.cost is not None]
    if not parts or len(bounds) < len(parts):
        return None, None
    gap = saving(total_figure(parts, "cost"), sum(bounds))
    return sum(bounds), gap and max(0.0, gap)


def overnights_table(parts: Sequence[InstancePlan], language: str) -> ResultTable:
    measures = {"crew_days": words.CREW_DAYS, "hotel_nights": words.HOTEL_NIGHTS, "deadheads": words.DEADHEADS}
    columns = [
        ResultColumn("instance", words.INSTANCE),
        *(ResultColumn(measure, label, Unit.COUNT) for measure, label in measures.items()),
        ResultColumn("cost", words.COST, Unit.MONEY),
        ResultColumn("cost_bound", _BOUND, Unit.MONEY),
        ResultColumn("gap", words.GAP, Unit.PERCENT),
    ]
    groups = [*((part.instance.name, [part]) for part in parts), (words.TOTAL.say(language), parts)]
    rows = [[name, *(total_figure(some, m) for m in (*measures, "cost")), *total_gap(some)] for name, some in groups]
    return ResultTable(columns, rows, language)


def _days_at_work(pairing: Pairing, instance: Instance) -> list[int]:
    if instance.weekdays:
        return [weekday - 1 for weekday in instance.weekdays]
    period = instance.calendar.period
    return [day % period if period else day for day in pairing.days]


def _peak_row(parts: Sequence[InstancePlan], language: str) -> list[Any]:
    instance = parts[0].instance
    bases_on: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for part in parts:
        for pairing in part.pairings:
            for day in _days_at_work(pairing, part.instance):
                bases_on[day][pairing.base] += 1
    most = max((bases.total() for bases in bases_on.values()), default=0)
    days = sorted(day for day, bases in bases_on.items() if bases.total() == most)
    when: object = None
    if days and instance.calendar is Calendar.WEEKLY:
        when = weekdays_label(day + 1 for day in days).say(language)
    elif days and instance.calendar is Calendar.DATED:
        when = words.day_name(days[0], instance.calendar, language)
    manuals = [part.instance for part in parts if compared(part)]
    manual = Counter(day for own in manuals for pairing in own.manual for day in _days_at_work(pairing, own))
    by_base = ", ".join(f"{base} {crews}" for base, crews in sorted(bases_on[days[0]].items())) if days else None
    manual_peak = max(manual.values()) if len(manuals) == len(parts) else None
    return [instance.fleet or words.TOTAL.say(language), when, manual_peak, most, by_base]


def peaks_table(plan: Plan) -> ResultTable:
    """For each fleet, the most crews at work on one day."""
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


def summary_table(plan: Plan) -> ResultTable:
    """A row for each instance, with all of its figures."""
    language = plan.schedule.language
    overnights = any(part.instance.rules.overnights for part in plan.instances)
    manual = any(part.manual for part in plan.instances)
    measures = _OBJECTIVES | {"duty_minutes": words.DUTY_MINUTES}
    priced = {"crew_days": words.CREW_DAYS, "hotel_nights": words.HOTEL_NIGHTS, "cost": words.COST}
    columns = [
        ResultColumn("instance", words.INSTANCE),
        ResultColumn("day", words.DAY, Unit.DATE),
        ResultColumn("fleet", given.FLEET.label),
        ResultColumn("days", _TIMES_COUNTED, Unit.COUNT, wanted=plan.schedule.calendar is Calendar.WEEKLY),
        ResultColumn("legs", words.LEGS, Unit.COUNT),
        *(ResultColumn(key, label, Unit.COUNT) for key, label in measures.items()),
        ResultColumn("status", words.STATUS),
        ResultColumn("method", _METHOD),
        ResultColumn("seconds", words.CPU, Unit.SECONDS),
        ResultColumn("manual_crews", Text("Manual crews", "Tripulaciones manual"), Unit.COUNT, wanted=manual),
        ResultColumn(
            "manual_idle_minutes", Text("Manual idle (min)", "Ocioso manual (min)"), Unit.COUNT, wanted=manual
        ),
        *(
            ResultColumn(key, text, Unit.MONEY if key == "cost" else Unit.COUNT, None, overnights)
            for key, text in priced.items()
        ),
        ResultColumn("gap", words.GAP, Unit.PERCENT, wanted=overnights),
    ]
    rows = []
    for part in plan.instances:
        instance, sound = part.instance, compared(part)
        rows.append([
            instance.name, instance.date or instance.day_label, instance.fleet, instance.repeats, len(instance.legs),
            len(part.uncovered), *(figure(part, key) for key in measures if key != "uncovered"),
            words.STATUSES[part.status].say(language), part.method, round(part.seconds, 3),
            sound and sound.crews, sound and sound.idle_minutes,
            *(figure(part, key) if instance.rules.overnights else None for key in priced), part.gap,
        ])  # fmt: skip
    return ResultTable(columns, rows, language)
