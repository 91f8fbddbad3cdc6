"""Check one person's line against the rules. This shares no code with the search."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations
from math import ceil

from acpp_xl.model.clock import duration
from acpp_xl.model.roster.availability import Availability
from acpp_xl.model.roster.base_clock import day_text
from acpp_xl.model.roster.days_off import block_faults
from acpp_xl.model.roster.duty_periods import long_ride, rest_at_base, without_lead_ins
from acpp_xl.model.roster.faults import Fault, named
from acpp_xl.model.roster.hours import WindowUse, calendar_windows, window_uses
from acpp_xl.model.roster.lead_ins import overruns, standby_overrun, with_lead_ins
from acpp_xl.model.roster.limits import MEASURES, Limit, Window
from acpp_xl.model.roster.qualifications import qualification_key
from acpp_xl.model.roster.result import Breach, BreachCode, LimitUse
from acpp_xl.model.roster.roster_rules import RosterRules
from acpp_xl.model.roster.run_checker import run_faults
from acpp_xl.model.roster.work import Assignment, Work
from acpp_xl.model.rules.provisions import RestAfterLongRide
from acpp_xl.model.rules.wording import cited
from acpp_xl.model.text import Text

_ROUNDING = 1e-6

_SENTENCE = Text("{name}, {day}: {fault}.", "{name}, {day}: {fault}.")
_OTHER_BASE = Text("{work} belongs to {base}, not to {own}", "{work} es de la base {base} y no de {own}")
_OTHER_FLEET = Text("{work} needs someone who flies {fleet}", "{work} necesita a alguien que vuele {fleet}")
_OTHER_RANK = Text(
    "the seat on {work} is for {rank}, and this person does not stand in as that",
    "el puesto en {work} es de {rank}, y esta persona no suple ese cargo",
)
_NOT_ACTIVE = Text("{work} is given to someone who is not active", "{work} se asignó a una persona inactiva")
_NOT_EMPLOYED = Text(
    "{work} falls outside this person's Start date and End date",
    "{work} cae fuera de las fechas de ingreso y de retiro de esta persona",
)
_NOT_HELD = Text(
    '{work} needs the qualification "{name}", which this person does not hold',
    '{work} exige la habilitación "{name}", que esta persona no tiene',
)
_NOT_VALID = Text(
    '{work} needs the qualification "{name}", which is not valid on that day',
    '{work} exige la habilitación "{name}", que no está vigente ese día',
)
_BLOCKED: dict[BreachCode, Text] = {
    "leave": Text("{work} falls on leave", "{work} se cruza con una ausencia"),
    "off": Text("{work} falls on a fixed day off", "{work} se cruza con un día libre fijo"),
}
_OVERLAP = Text("{work} overlaps {before}", "{work} se cruza con {before}")
_AWAY = Text(
    "the person is away from base between {before} and {work}",
    "la persona está fuera de su base entre {before} y {work}",
)
_SHORT_REST = Text(
    "the rest between {before} and {work} is {rest}, under the {least} needed",
    "el descanso entre {before} y {work} es de {rest}, y el mínimo es {least}",
)
_LONG_STANDBY = Text(
    "the standby {work} lasts {used}, over the limit of {limit}",
    "la reserva {work} dura {used} y supera el límite de {limit}",
)
_AFTER_LEAD_IN = Text(
    "{work} follows {before} with no rest, so {fault}", "{work} sigue a {before} sin descanso, y {fault}"
)
_OVER_AFTER_LEAD_IN = Text(
    "its {measure} of {used} is over the limit of {limit}", "su {measure} de {used} supera el límite de {limit}"
)
_REST_AFTER_LEAD_IN = Text(
    "its first rest of {used} is under the {limit} needed",
    "su primer descanso es de {used}, y el mínimo es {limit}",
)
_NOT_IN_TABLE = Text("the duty table has no value for it", "la tabla de servicio no tiene valor para ese servicio")
_LEAD_IN_MEASURES = {
    "duty_time": MEASURES["duty"],
    "flight_duty_time": MEASURES["flight_duty"],
    "flight_time": MEASURES["flight"],
    "joint_time": Text("time on standby and flight duty", "tiempo de reserva y servicio de vuelo"),
}
_IN_A_ROW = Text(
    "{days} work {days:day|days} in a row {days:is|are} over the limit of {limit}",
    "{days} {days:día de trabajo supera|días de trabajo seguidos superan} el límite de {limit}",
)
_DAYS_OFF = Text(
    "{days} {days:day|days} off in this month {days:is|are} under the {least} needed",
    "tiene {days} {days:día libre|días libres} en este mes, y el mínimo es {least}",
)
_OVER_WORK_DAYS = Text(
    "{used} work {used:day|days} from {first} to {last} {used:is|are} over the limit of {limit} per {per}",
    "{used} {used:día|días} de trabajo del {first} al {last} {used:supera|superan} el límite de {limit} por {per}",
)
_OVER_LIMIT = Text(
    "{of} of {used} from {first} to {last} is over the limit of {limit} per {per}",
    "el {of} de {used} entre {first} y {last} supera el límite de {limit} por {per}",
)


def breach(
    name: str,
    day: int,
    rule: BreachCode,
    fault: Text,
    warning: bool = False,
    paragraph: str | None = None,
    subject: Hashable = None,
) -> Breach:
    """Return a breach whose sentence names the person, the day and any paragraph of the regulation."""
    fault = cited(fault, paragraph) if paragraph else fault
    return Breach(
        name,
        day,
        rule,
        _SENTENCE.format(name=name, day=day_text(day), fault=fault),
        warning,
        paragraph=paragraph,
        subject=subject,
    )


def first_day_without(member: Availability, qualification: str, days: range) -> int | None:
    """Return the first of these days on which the person holds no valid qualification of this name."""
    rows = member.qualifications.get(qualification_key(qualification), ())
    return next((day for day in days if not any(day in row.days for row in rows)), None)


def _qualification_faults(member: Availability, seat: Assignment) -> Iterator[Fault]:
    person, work = member.person, seat.work
    if outside := [day for day in work.days if not person.is_employed_on(day)]:
        text = _NOT_EMPLOYED if person.active else _NOT_ACTIVE
        yield Fault(outside[0], "employment", text.format(work=work.code), subject=work.code)
    needed = (row.qualification for row in member.requirements if row.applies(seat.rank, work.fleets, work.flown))
    for key, name in {qualification_key(name): name for name in needed}.items():
        if day := first_day_without(member, name, work.days):
            text = _NOT_VALID if key in member.qualifications else _NOT_HELD
            yield Fault(day, "qualification", text.format(work=work.code, name=name), subject=(work.code, key))


def _seat_faults(member: Availability, seat: Assignment) -> Iterator[Fault]:
    person, work, day = member.person, seat.work, seat.work.days[0]
    if work.base != person.base:
        yield Fault(day, "base", _OTHER_BASE.format(work=work.code, base=work.base, own=person.base), subject=work.code)
    if person.fleets and (lacking := work.fleets.difference(person.fleets)):
        text = _OTHER_FLEET.format(work=work.code, fleet=", ".join(sorted(lacking)))
        yield Fault(day, "fleet", text, subject=(work.code, lacking))
    if seat.rank not in (person.rank, *person.stands_in_as):
        yield Fault(day, "rank", _OTHER_RANK.format(work=work.code, rank=seat.rank), subject=work.code)
    yield from _qualification_faults(member, seat)


def _blocked_days(member: Availability, works: Sequence[Work], period: range) -> Iterator[Fault]:
    for (rule, text), days in zip(_BLOCKED.items(), (member.leave, member.off), strict=True):
        for work in (*works, *(duty for duty in member.duties if duty.days[0] in period)):
            hours = (s for s, end, kind in member.hours_away if kind == rule and s < work.end and work.start < end)
            if clash := days.intersection(work.days) or {member.clock.day(max(s, work.start)) for s in hours}:
                yield Fault(min(clash), rule, text.format(work=named(work)), work not in works, subject=work.code)


def _standbys_and_lead_ins(member: Availability, works: Sequence[Work]) -> Iterator[Fault]:
    for work in works:
        if over := standby_overrun(work, member.rules, member.clock):
            text = _LONG_STANDBY.format(work=work.code, used=duration(over.used), limit=duration(over.limit or 0))
            yield Fault(work.days[0], "standby", text, paragraph=over.paragraph, subject=work.code)
        for measure, used, limit, paragraph in overruns(work, member.rules):
            assert work.lead_in
            text = _NOT_IN_TABLE if limit is None else _REST_AFTER_LEAD_IN if measure == "rest" else _OVER_AFTER_LEAD_IN
            text = text.format(measure=_LEAD_IN_MEASURES.get(measure), used=duration(used), limit=duration(limit or 0))
            text = _AFTER_LEAD_IN.format(work=work.code, before=named(work.lead_in), fault=text)
            yield Fault(
                work.days[0], "before_flight", text, paragraph=paragraph, subject=(work.start, measure, used, limit)
            )


def _is_away_between(before: Work, after: Work) -> bool:
    return bool((before.pairing and before.pairing.ends_open) or (after.pairing and after.pairing.starts_open))


def _paragraph_of_rest(rules: RosterRules, before: Work, rule: BreachCode) -> str | None:
    if rule == "rest_after_ride":
        return rules.law.of(RestAfterLongRide)[0].paragraph
    if rule == "min_rest_at_base" and rules.min_rest_at_base is not None:
        return rules.law.paragraph_of(rule, rules.min_rest_at_base)
    key = "min_rest" if rule == "min_rest_at_base" else rule
    return before.rules.law.paragraph_of(key, getattr(before.rules, key))


def _rests(member: Availability, works: Sequence[Work], period: range) -> Iterator[Fault]:
    assigned, recent = set(works), [duty for duty in member.joined_duties if duty.days[-1] > period.start - 15]
    needs = {
        work: rest_at_base(work, member.rules, long_ride(work, member.rules, member.clock))
        for work in without_lead_ins((*recent, *works))
    }
    for before, work in combinations(sorted(needs, key=lambda work: (work.start, work.end)), 2):
        (least, rule), rest = needs[before], work.duties[0].report - before.end
        fixed = assigned.isdisjoint((before, work))
        if fixed and work.days[0] not in period:
            continue
        if before not in assigned and not before.activity and member.brings_home(work) and rest >= 0:
            continue  # a rest away, which the checker of pairings judges
        if rest >= least and not (assigned.issuperset((before, work)) and _is_away_between(before, work)):
            continue
        text = _OVERLAP if rest < 0 else _SHORT_REST if rest < least else _AWAY
        text = text.format(before=named(before), work=named(work), rest=duration(rest), least=duration(least))
        day = work.days[0] if fixed or work in assigned else before.days[-1]
        paragraph = _paragraph_of_rest(member.rules, before, rule) if 0 <= rest < least else None
        yield Fault(day, rule, text, fixed, paragraph, (before.start, work.start, rest, least))


def _days_in_a_row(member: Availability, worked: frozenset[int], added: set[int], period: range) -> Iterator[Fault]:
    most = member.rules.max_days_in_a_row
    for first in sorted(day for day in worked if day - 1 not in worked):
        last = first
        while last + 1 in worked:
            last += 1
        run = range(first, last + 1)
        own = [day for day in run if day in added]
        if len(run) > most and (own or any(day in period for day in run)):
            day = next((day for day in own if day >= run[most]), own[-1]) if own else max(run[most], period.start)
            paragraph = member.law.paragraph_of("max_days_in_a_row", most)
            text = _IN_A_ROW.format(days=len(run), limit=most)
            yield Fault(day, "max_days_in_a_row", text, not own, paragraph, run)


def _days_off(member: Availability, worked: frozenset[int], added: set[int], period: range) -> Iterator[Fault]:
    for month in calendar_windows(Window("month"), period):
        days = [day for day in month if day in period and member.is_present_on(day)]
        least, off = member.rules.min_days_off * len(days) // len(month), sum(day not in worked for day in days)
        if off < least and (at_work := [day for day in days if day in worked]):
            own = [day for day in at_work if day in added]
            text, paragraph = (
                _DAYS_OFF.format(days=off, least=least),
                member.law.paragraph_of("min_days_off", member.rules.min_days_off),
            )
            yield Fault((own or at_work)[-1], "min_days_off", text, not own, paragraph, least - off)


def _over_limit(member: Availability, limit: Limit, use: WindowUse, works: Sequence[Work], period: range) -> Fault:
    """Return a limit's fault, dated on the window's last day of assigned work."""
    days = member.clock.days(use.start, use.end)
    own = [day for work in works for day in work.days if day in days and use.assigned]
    text = (_OVER_WORK_DAYS if limit.counts_days else _OVER_LIMIT).format(
        of=MEASURES[limit.of],
        used=limit.amount_text(ceil(use.total - _ROUNDING)),
        first=day_text(days[0]),
        last=day_text(days[-1]),
        limit=limit.amount_text(limit.most),
        per=limit.per.label,
    )
    return Fault(max(own, default=min(days[-1], period[-1])), "limit", text, use.assigned <= 0, limit.paragraph)


def check_line(member: Availability, seats: Sequence[Assignment], period: range) -> tuple[list[Breach], list[LimitUse]]:
    """Return the breaches, which are warnings if fixed duties alone cause them, and each limit's fullest window."""
    works = with_lead_ins(list(dict.fromkeys(seat.work for seat in seats)), member.joined_duties, member.rules)
    added = {day for work in works for day in work.days} - member.duty_days
    faults = [fault for seat in seats for fault in _seat_faults(member, seat)]
    faults += [*_blocked_days(member, works, period), *_rests(member, works, period)]
    faults += [
        *_standbys_and_lead_ins(member, works),
        *run_faults(member, works, period),
        *block_faults(member, works, period),
    ]
    faults += _days_in_a_row(member, member.duty_days | added, added, period)
    faults += _days_off(member, member.duty_days | added, added, period)
    fullest = []
    for limit in member.limits:
        uses = sorted(window_uses(member, limit, works, period), key=lambda use: -use.total)
        fullest.append(LimitUse(limit, uses[0].total, member.clock.day(uses[0].start)))
        if over := [use for use in uses if use.total > limit.most + _ROUNDING]:
            faults.append(_over_limit(member, limit, min(over, key=lambda use: use.assigned <= 0), works, period))
    return [breach(member.person.name, *fault) for fault in sorted(faults, key=lambda fault: fault.day)], fullest
