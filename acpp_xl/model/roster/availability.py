"""What holds for each person before any roster is made: rules, limits, leave, fixed duties and history."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from acpp_xl.model.repair.stored_plan import StoredPairing
from acpp_xl.model.roster.base_clock import BaseClock, month_number, month_start
from acpp_xl.model.roster.history import known_since
from acpp_xl.model.roster.lead_ins import with_lead_ins
from acpp_xl.model.roster.limits import Limit
from acpp_xl.model.roster.people import KIND_NAMES, Activity, ActivityKind, Person
from acpp_xl.model.roster.period import law_for, rules_for
from acpp_xl.model.roster.qualifications import Qualification, Requirement, held_by, required_of
from acpp_xl.model.roster.roster_rules import RosterRules
from acpp_xl.model.roster.stored_roster import DutyTimes, StoredAssignment, Stretch, WorkTimes
from acpp_xl.model.roster.work import Work
from acpp_xl.model.rules.law import Law
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.schedule import Schedule

_QUARTER_DAYS = 90


@dataclass(frozen=True, eq=False)
class Availability:
    """One crew member, with all that is fixed before the roster is made."""

    person: Person
    clock: BaseClock
    rules: RosterRules
    limits: tuple[Limit, ...]
    law: Law
    activities: tuple[Activity, ...]
    duties: tuple[Work, ...]  # by start
    leave: frozenset[int]
    off: frozenset[int]
    requests: tuple[Activity, ...]  # those that touch the period
    weight: float  # its share of the flying: Share times the days employed and not on leave
    flown_before: tuple[Stretch, ...]  # hours of this quarter and year that no fixed duty shows, at their starts
    away_with: StoredPairing | None = None  # the pairing with which last month's roster leaves the person away
    hours_away: tuple[tuple[int, int, ActivityKind], ...] = ()  # leave and off for part of a day: start, end and kind
    qualifications: Mapping[str, Sequence[Qualification]] = field(default_factory=dict)  # by their key
    requirements: tuple[Requirement, ...] = ()  # everyone's, and one for each of the person's expiries on Crew

    def is_present_on(self, day: int) -> bool:
        """Tell whether the person is employed and not on leave, so that the day is either worked or off."""
        return day not in self.leave and self.person.is_employed_on(day)

    @cached_property
    def duty_days(self) -> frozenset[int]:
        return _days_of(self.duties)

    @cached_property
    def joined_duties(self) -> list[Work]:
        """The fixed duties, with the lead-ins that they give each other."""
        return with_lead_ins(self.duties, (), self.rules)

    def brings_home(self, work: Work) -> bool:
        """Return whether the work is the rest of the pairing with which the person is away."""
        crew = work.pairing.carried_crew if work.pairing else None
        if crew is None or self.away_with is None:
            return False
        return (crew.label, crew.base) == (self.away_with.label, self.person.base)

    def day_stretches(self, days: Iterable[int]) -> list[Stretch]:
        """Return work days as they count toward a limit: one in the first minute of each."""
        return [Stretch(midnight, midnight + 1, 1) for midnight in map(self.clock.minute, days)]

    def fixed_stretches(self, limit: Limit) -> list[Stretch]:
        """Return what counts toward a limit before any work is assigned."""
        if limit.counts_days:
            return self.day_stretches(self.duty_days)
        stretches = [stretch for duty in self.joined_duties for stretch in duty.stretches(limit.of, self.rules)]
        stretches = [s for s in stretches if s.end > s.start]  # release 2 stored duties in a skipped hour as empty
        unit, length = limit.per
        days = length / 24 if unit == "hours" else length * (30 * limit.per.months or 1)
        return stretches + list(self.flown_before if limit.of == "flight" and days >= _QUARTER_DAYS else ())


def _days_of(spans: Iterable[Activity | Work]) -> frozenset[int]:
    return frozenset(day for span in spans for day in span.days)


def _hours_away(activities: Iterable[Activity], clock: BaseClock) -> tuple[tuple[int, int, ActivityKind], ...]:
    return tuple((*clock.span(a.days[0], a.start or 0, a.end or 0), a.kind) for a in activities if a.is_part_of_a_day)


def _duties(activity: Activity, base: str, clock: BaseClock, rules: Rules) -> Iterator[Work]:
    assert activity.start is not None and activity.end is not None
    flown = activity.flight_minutes or 0
    for day in activity.days:
        start, end = clock.span(day, activity.start, activity.end)
        # Its flight time belongs to the day on which it starts.
        midnight = next(minute for days in (1, 2) if (minute := clock.minute(day + days)) > start)
        flights = (Stretch(start, min(end, midnight), flown),) if flown else ()
        times = WorkTimes((DutyTimes(start, end, end if flown else start, flown),), flights)
        yield Work("duty", activity.code or "", base, clock.days(start, end), times, rules, activity=activity)


def _history(schedule: Schedule, period: range) -> dict[str, list[StoredAssignment]]:
    history, by_name = schedule.roster.history, defaultdict(list)
    for past in history.all_work if history else ():
        assert history
        # A pairing of the last operating day can start after midnight.
        if past.day < period.start or (past.pairing and history.last_day.toordinal() <= period.start):
            by_name[past.name].append(past)
    return by_name


def _flown_before(person: Person, duties: Sequence[Work], clock: BaseClock, since: int) -> Iterator[Stretch]:
    """Yield the stated hours in the quarter and year in which the history begins, so that they lapse with those."""
    month, end, added = month_number(since), clock.minute(since), 0
    for months, stated in ((3, person.flown_quarter), (12, person.flown_year)):
        start = clock.minute(month_start(month - month % months))
        unseen = (stated or 0) - added - sum(duty.flight_minutes for duty in duties if start <= duty.start < end)
        if unseen > 0:
            added += unseen
            yield Stretch(start, start + 1, unseen)


def _left_away_with(past: StoredAssignment) -> StoredPairing | None:
    """Return a seat's pairing if that ends away, and the person is still on it."""
    pairing = past.pairing
    is_away = pairing and pairing.ends_away and (not past.part or past.part.legs[-1] == pairing.legs[-1])
    return pairing if is_away else None


def _past_duties(
    history: Sequence[StoredAssignment], entered: Sequence[Work], period: range, base: str, clock: BaseClock,
    general: Rules, fleet_rules: Mapping[str | None, Rules],
) -> Iterator[Work]:  # fmt: skip
    """Yield the history's work, except where a duty that is `entered` on Activities takes its place."""
    for past in history:
        start, end = past.times.duties[0].report, past.times.duties[-1].release
        if not any(duty.start < end and start < duty.end for duty in entered):
            rules = fleet_rules.get(past.pairing.legs[0].fleet, general) if past.pairing else general
            days = clock.days(start, end)
            if _left_away_with(past) and days.stop < period.start <= days.start + rules.max_days:
                days = range(days.start, period.start)  # in a hotel since
            yield Work(past.kind, past.code, base, days, past.times, rules)


def _availability(
    schedule: Schedule, period: range, person: Person, activities: Sequence[Activity],
    history: Sequence[StoredAssignment], since: int, clock: BaseClock, fleet_rules: Mapping[str | None, Rules],
) -> Availability:  # fmt: skip
    general = fleet_rules.get(person.fleets[0]) if len(person.fleets) == 1 else None
    general = general or schedule.rules.for_people_of(person.fleets or [fleet for fleet in fleet_rules if fleet])
    of_kind = {kind: [a for a in activities if a.kind == kind and not a.is_part_of_a_day] for kind in KIND_NAMES}
    entered = [duty for activity in of_kind["duty"] for duty in _duties(activity, person.base, clock, general)]
    history = sorted(history, key=lambda past: past.times)
    duties = [*entered, *_past_duties(history, entered, period, person.base, clock, general, fleet_rules)]
    leave = _days_of(of_kind["leave"])
    return Availability(
        person,
        clock,
        *rules_for(schedule, person),
        law=law_for(schedule, person),
        activities=tuple(activities),
        duties=tuple(sorted(duties, key=lambda duty: (duty.start, duty.end))),
        leave=leave,
        off=_days_of(of_kind["off"]),
        requests=tuple(a for a in of_kind["request"] if a.days[0] <= period[-1] and a.days[-1] >= period[0]),
        weight=person.share * sum(day not in leave and person.is_employed_on(day) for day in period),
        flown_before=tuple(_flown_before(person, duties, clock, since)),
        away_with=_left_away_with(history[-1]) if history else None,
        hours_away=_hours_away(activities, clock),
        qualifications=held_by(person, schedule.roster.qualifications),
        requirements=required_of(person, schedule.roster.requirements),
    )


def availabilities(schedule: Schedule, period: range) -> list[Availability]:
    """Return each person's availability, in the order of the Crew sheet."""
    activities: dict[str, list[Activity]] = defaultdict(list)
    history, people = _history(schedule, period), schedule.roster.people
    for activity in schedule.roster.activities:
        activities[activity.name] += activity.occurrences()
    clocks = {base: BaseClock(schedule, base) for base in {person.base for person in people}}
    rules = {fleet: schedule.rules.for_fleet(fleet) for fleet in (None, *schedule.fleets)}
    since = defaultdict(lambda: period.start, known_since(schedule.roster.history))
    return [
        _availability(schedule, period, p, activities[p.name], history[p.name], since[p.name], clocks[p.base], rules)
        for p in people
    ]
