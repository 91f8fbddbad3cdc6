"""Duty records: each person's duties, planned against actual, as a table for a CSV file and a frame."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from acpp_xl.model.clock import DAY
from acpp_xl.model.pairings import Duty
from acpp_xl.model.roster.base_clock import BaseClock
from acpp_xl.model.roster.duty_periods import duty_periods, without_lead_ins
from acpp_xl.model.roster.lead_ins import with_lead_ins
from acpp_xl.model.roster.people import Person, code_of
from acpp_xl.model.roster.period import rules_for
from acpp_xl.model.roster.result import Breach, Line, Roster
from acpp_xl.model.roster.roster_rules import RosterRules
from acpp_xl.model.roster.stored_roster import DutyTimes
from acpp_xl.model.roster.work import Work
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.layout.table import Record, ResultColumn, ResultTable, Unit, own_columns
from acpp_xl.reports.roster.agenda import KIND_LABELS

NIGHT_FROM, NIGHT_TO = 22 * 60, 6 * 60

_PLANNED, _UNDER_WAY = Text("planned", "previsto"), Text("under way", "en curso")
_ACTUAL, _UNCONFIRMED = Text("actual", "real"), Text("no actuals", "sin horas reales")
_COLUMNS = (
    ResultColumn("id", Text("ID", "ID")),
    ResultColumn("name", words.NAME),
    ResultColumn("base", words.BASE),
    ResultColumn("rank", words.RANK),
    ResultColumn("date", words.DATE, Unit.DATE),
    ResultColumn("kind", words.KIND),
    ResultColumn("code", words.CODE),
    ResultColumn("seat", Text("Seat", "Puesto")),
    ResultColumn("route", words.ROUTE),
    ResultColumn("flights", words.FLIGHTS),
    ResultColumn("status", words.STATUS),
    ResultColumn("planned_report", Text("Planned report", "Presentación prevista"), Unit.CLOCK),
    ResultColumn("planned_release", Text("Planned release", "Liberación prevista"), Unit.CLOCK),
    ResultColumn("planned_release_date", Text("Planned release date", "Fecha de liberación prevista"), Unit.DATE),
    ResultColumn("actual_report", Text("Actual report", "Presentación real"), Unit.CLOCK),
    ResultColumn("actual_release", Text("Actual release", "Liberación real"), Unit.CLOCK),
    ResultColumn("actual_release_date", Text("Actual release date", "Fecha de liberación real"), Unit.DATE),
    ResultColumn("sectors", Text("Sectors", "Sectores"), Unit.COUNT),
    ResultColumn("flight_minutes", words.FLIGHT_TIME, Unit.DURATION),
    ResultColumn("flight_duty_minutes", Text("Flight duty time", "Tiempo de servicio de vuelo"), Unit.DURATION),
    ResultColumn("duty_minutes", words.DUTY_TIME, Unit.DURATION),
    ResultColumn("night_minutes", Text("Night time", "Tiempo nocturno"), Unit.DURATION),
    ResultColumn("rest_before_minutes", Text("Rest before", "Descanso previo"), Unit.DURATION),
    ResultColumn("away_minutes", Text("Time away from base", "Tiempo fuera de base"), Unit.DURATION),
    ResultColumn("standby_minutes", Text("Standby time", "Tiempo de reserva"), Unit.DURATION),
    ResultColumn("breach", Text("Breach", "Incumplimiento")),
)


class _OwnDuty(NamedTuple):
    """One duty of a person. Only a pairing's has `steps`, and only a pairing's or a standby's has a `seat`."""

    times: DutyTimes
    work: Work
    flight_duty: tuple[int, int] | None  # its start and end
    lead_in: Work | None  # the standby or ground duty with which it begins
    seat: str | None = None
    steps: Duty | None = None
    planned: Duty | None = None

    @property
    def has_activity(self) -> bool:
        return bool((self.lead_in or self.work).activity)


class PersonRecords(NamedTuple):
    """A person's duties of the period in order of time, and the breaches that each one has."""

    person: Person
    duties: list[Record]
    breaches: list[list[Breach]]


def _own_duties(line: Line, rules: RosterRules) -> Iterator[_OwnDuty]:
    """Yield a person's duties as the checker sees them, with the history's and without those that are handed on."""
    fixed = with_lead_ins(line.duties, (), rules)
    seated = with_lead_ins([seat.work for seat in line.assignments], fixed, rules)
    ranks = {work: seat.rank for work, seat in zip(seated, line.assignments, strict=True)}
    for work in without_lead_ins([*fixed, *seated]):
        periods, pairing = duty_periods([work], rules), work.pairing
        steps = pairing.duties if pairing else ()
        planned = pairing.with_legs(lambda leg: leg.planned).duties if pairing else ()
        for at, (period, times) in enumerate(zip(periods[: len(periods) - work.handed_on], work.duties, strict=False)):
            own = _OwnDuty(times, work, period.flight_duty, None if at else work.lead_in, ranks.get(work))
            yield own._replace(steps=steps[at], planned=planned[at]) if pairing else own


def _is_of_period(duty: _OwnDuty, roster: Roster) -> bool:
    """Tell whether a duty is this period's to record."""
    return bool(duty.seat or (duty.work.activity and duty.work.days[0] in roster.period))


def _night_minutes(times: DutyTimes, clock: BaseClock) -> int:
    days = range(clock.day(times.report) - 1, clock.day(times.release) + 1)
    nights = (clock.span(day, NIGHT_FROM, NIGHT_TO) for day in days)
    return sum(max(0, min(times.release, morning) - max(times.report, evening)) for evening, morning in nights)


def _status(duty: _OwnDuty, now: int | None) -> Text:
    if now is None or duty.times.report >= now:
        return _PLANNED
    legs = [step.leg for step in duty.steps.steps] if duty.steps else []
    if legs and legs[-1].departure >= now:
        return _UNDER_WAY
    # A ticket or a transfer has no actual times to wait for.
    landed = [leg.scheduled is not None and leg.actual_arrival is not None for leg in legs if not leg.positioning]
    return _ACTUAL if landed and all(landed) else _UNDER_WAY if duty.times.release > now else _UNCONFIRMED


def _clock_times(duty: _OwnDuty, status: Text, clock: BaseClock) -> Record:
    """Return the local times. No actual time is given that is only the planned one."""
    steps, planned = duty.steps, duty.planned
    report = planned.local_report if planned and not duty.lead_in else clock.local(duty.times.report)
    release = planned.local_release if planned else clock.local(duty.times.release)
    is_confirmed = status is not _PLANNED and steps and any(step.leg.scheduled for step in steps.steps)
    actual = steps.local_release if steps and status is _ACTUAL else None
    return {
        "date": words.date_of(report // DAY),
        "planned_report": report,
        "planned_release": release,
        "planned_release_date": words.date_of(release // DAY),
        "actual_report": (report if duty.lead_in else steps.local_report) if steps and is_confirmed else None,
        "actual_release": actual,
        "actual_release_date": None if actual is None else words.date_of(actual // DAY),
    }


def _lengths(duty: _OwnDuty, before: _OwnDuty | None, clock: BaseClock, rules: RosterRules) -> Record:
    times, pairing = duty.times, duty.work.pairing
    rest = times.report - before.times.release if before else None
    rested_away = before and pairing and (before.work is duty.work or pairing.carried_crew)
    own_report = duty.work.start if duty.lead_in else times.report
    away = times.release - own_report + ((rest or 0) if rested_away else 0)
    parts = [(duty.work, times.release - own_report)]
    parts += [(duty.lead_in, own_report - times.report)] if duty.lead_in else []
    return {
        "sectors": duty.steps.landings if duty.steps else 0,
        "flight_minutes": times.flight_minutes,
        "flight_duty_minutes": duty.flight_duty[1] - duty.flight_duty[0] if duty.flight_duty else 0,
        "duty_minutes": round(sum(work.share_of("duty", rules) * minutes for work, minutes in parts)),
        "night_minutes": _night_minutes(times, clock),
        "rest_before_minutes": rest and max(0, rest),  # duties that overlap had none, and have a breach
        "away_minutes": away if pairing else 0,
        "standby_minutes": sum(minutes for work, minutes in parts if work.kind == "standby"),
    }


def _what(duty: _OwnDuty, language: str) -> Record:
    work, steps = duty.work, duty.steps.steps if duty.steps else ()
    codes = (code_of(own.activity, language) if own.activity else own.code for own in (duty.lead_in, work) if own)
    return {
        "kind": KIND_LABELS[work.kind].say(language),
        "code": "+".join(codes),
        "seat": duty.seat,
        "route": "-".join([steps[0].leg.origin, *(step.leg.destination for step in steps)]) if steps else None,
        "flights": ", ".join(step.leg.flight + " DH" * step.deadhead for step in steps) or None,
    }


def _by_duty(breaches: Sequence[Breach], duties: Sequence[_OwnDuty], clock: BaseClock) -> list[list[Breach]]:
    """Give each breach to the last duty that begins by its day, or else to the first.

    One that is only a warning belongs to a duty from Activities. With none, it is an earlier period's.
    """
    found: list[list[Breach]] = [[] for _ in duties]
    for breach in breaches if duties else ():
        begun = [at for at, duty in enumerate(duties) if clock.day(duty.times.report) <= breach.day]
        entered = [at for at in begun if duties[at].has_activity]
        entered = [
            at for at in entered if breach.rule == "limit" or breach.day in (duties[at].lead_in or duties[at].work).days
        ]
        for at in entered[-1:] if breach.warning else begun[-1:] or [0]:
            found[at].append(breach)
    return found


def person_records(roster: Roster, language: str) -> Iterator[PersonRecords]:
    """Yield the records of each person, in the order of the Crew sheet."""
    for line in roster.lines:
        person, clock = line.person, BaseClock(roster.plan.schedule, line.person.base)
        who = {"id": person.id, "name": person.shared_name or person.name, "base": person.base, "rank": person.rank}
        records, duties, before = list[Record](), list[_OwnDuty](), None
        rules, _ = rules_for(roster.plan.schedule, person)
        for duty in sorted(_own_duties(line, rules), key=lambda duty: duty.times):
            if _is_of_period(duty, roster):
                status = _status(duty, roster.now)
                times = _clock_times(duty, status, clock) | _lengths(duty, before, clock, rules)
                records.append(who | _what(duty, language) | times | {"status": status.say(language)})
                duties.append(duty)
            before = duty if before is None or duty.times.release > before.times.release else before
        broken = [breach for breach in roster.breaches if breach.name == person.name]
        breaches = _by_duty([*broken, *line.fixed_breaches], duties, clock)
        for record, own in zip(records, breaches, strict=True):
            record["breach"] = " ".join(breach.text.say(language) for breach in own) or None
        yield PersonRecords(person, records, breaches)


def duty_records_table(roster: Roster, language: str | None = None) -> ResultTable:
    """Return a row for each person and duty, followed by the person's cells in the Crew sheet's own columns."""
    language, carried = language or roster.schedule.language, roster.schedule.carried.get("crew")
    own = own_columns(carried.headers if carried else (), _COLUMNS, language)
    rows = []
    for person, records, _ in person_records(roster, language):
        cells = carried.rows[person.place][0] if carried and person.place in carried.rows else [None] * len(own)
        rows += [[*(record[column.key] for column in _COLUMNS), *cells] for record in records]
    return ResultTable([*_COLUMNS, *own], rows, language)
