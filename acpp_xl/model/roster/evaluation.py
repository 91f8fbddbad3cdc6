"""Evaluate assignments: their breaches, open seats, figures and warnings. Nothing here searches."""

from __future__ import annotations

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from acpp_xl.model.clock import DAY, Calendar
from acpp_xl.model.expansion import utc_offset
from acpp_xl.model.geography import zone_of
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import Problem
from acpp_xl.model.roster.availability import Availability
from acpp_xl.model.roster.base_clock import day_text, month_number, month_start
from acpp_xl.model.roster.expiries import expiring
from acpp_xl.model.roster.history import history_doubts
from acpp_xl.model.roster.hours import calendar_windows
from acpp_xl.model.roster.limits import Limit
from acpp_xl.model.roster.people import Person
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.record import IN_TIME, Record
from acpp_xl.model.roster.result import Figure, Figures, LimitUse, Line, OpenSeat, Roster
from acpp_xl.model.roster.seating import open_stretches
from acpp_xl.model.roster.snapshot import changes_from
from acpp_xl.model.roster.stored_roster import EARLY_BEFORE, StoredRoster
from acpp_xl.model.roster.work import Assignment, Work
from acpp_xl.model.rules.provisions import StandbyRule
from acpp_xl.model.rules.wording import source_of
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text

_SATURDAY = 6  # an ordinal's remainder by 7
_NOBODY = Text("Nobody is entered as {rank} on {work}.", "No hay nadie en el puesto de {rank} de {work}.")
_NO_SEAT = Text(
    "No pairing or standby has a seat for the rank {rank}, so these people get no work. Check the Complement.",
    "Ninguna partición ni reserva tiene puesto para el cargo {rank}: esas personas quedan sin asignaciones. Revise la "
    'regla "Conformación".',
)
_LEFT_AWAY = Text(
    "{name} was left at {airport} with {crew} of the earlier roster, and no pairing of theirs leads home. "
    "Book their way to {base}{in_time}.",
    "{name} quedó en {airport} con {crew} del rol anterior, y ninguna partición suya regresa a la base. "
    "Reserve su viaje a {base}{in_time}.",
)
_NO_KIND = Text(
    "Standby with no Kind is taken to be at home. The regulation is stricter on standby at the airport, so type home "
    "or airport under Kind.",
    "Una reserva sin Tipo se toma como en casa. La norma es más estricta con la reserva en aeropuerto, así que escriba "
    "casa o aeropuerto en Tipo.",
)
_REACHES_BACK = Text(
    "The limit on {limit} reaches back to {first}, but work is known only from {known}. Earlier days count as free. "
    "Give last month's roster, or enter the earlier work as duties on the Activities sheet.",
    "El límite de {limit} cuenta desde el {first}, pero solo se conocen las asignaciones desde el {known}. Los días "
    "anteriores cuentan como libres. Indique el rol del mes pasado, o anote esas asignaciones como servicios en la "
    "hoja Actividades.",
)
_CLOCKS_CHANGE = Text(
    "The clocks change at {bases} on {day}. The times were read on one clock, so if they are local, rest and duty "
    'across that night were counted an hour wrong. Then set the rule "Times" to local.',
    "En {bases} cambia la hora el {day}. Las horas se leyeron en un solo reloj, así que, si son locales, el descanso "
    'y el servicio de esa noche se contaron con una hora de error. Si es así, ponga la regla "Horas" en "local".',
)
_GAP = Text(
    "The earlier roster ends on {last}, and this one begins on {first}. The days between count as free.",
    "El rol anterior termina el {last} y este empieza el {first}. Los días intermedios cuentan como libres.",
)


def _open_seats(
    problem: RosterProblem, plan: Plan, record: Record, crews: Mapping[Work, Sequence[Assignment]]
) -> Iterator[OpenSeat]:
    for work, crew in crews.items():
        if work.pairing and (any(seat.work.whole for seat in crew) or not work.pairing.flown):
            for (rank, legs), missing in open_stretches(work, crew, work.pairing.flown).items():
                part = record.parts(work).bare(work, legs)
                yield OpenSeat(rank, part.days[0], missing, _NOBODY.format(rank=rank, work=part.code), part)
            continue
        for rank, seats in work.seats:
            if (missing := seats - sum(seat.rank == rank for seat in crew)) > 0:
                yield OpenSeat(rank, work.days[0], missing, _NOBODY.format(rank=rank, work=work.code), work)
    for gap in (gap for part in plan.instances for gap in part.uncovered):
        for rank, seats in problem.complement([gap.leg.entry.fleet]):
            yield OpenSeat(rank, gap.leg.calendar_day, seats, gap.reason, leg=gap.leg)


def _fair_minutes(problem: RosterProblem, seats: Mapping[str, Sequence[Assignment]]) -> dict[str, float]:
    groups, fair = defaultdict(list), dict[str, float]()
    for member in problem.members:
        groups[member.person.base, member.person.rank, frozenset(member.person.fleets)].append(member)
    for group in groups.values():
        flown = sum(seat.work.period_flight_minutes for member in group for seat in seats[member.person.name])
        weights = sum(member.weight for member in group) or 1
        fair |= {member.person.name: member.weight * flown / weights for member in group}
    return fair


def _credit_minutes(work: Work, member: Availability) -> float:
    end = work.times.duties[-work.handed_on].report if work.handed_on else work.end
    return sum(stretch.minutes for stretch in work.stretches("credit", member.rules) if stretch.start < end)


def _line(
    member: Availability, seats: Sequence[Assignment], period: range, fair: float, uses: Sequence[LimitUse]
) -> Line:
    works = [seat.work for seat in seats]
    worked = member.duty_days.union(*(work.days for work in works))
    duties = [duty for work in works for duty in work.duties_to_count(works)]
    saturdays = [day for day in period if day % 7 == _SATURDAY and day + 1 in period]
    return Line(
        person=member.person,
        assignments=tuple(seats),
        duties=member.duties,
        activities=member.activities,
        granted=tuple(request for request in member.requests if worked.isdisjoint(request.days)),
        refused=tuple(request for request in member.requests if not worked.isdisjoint(request.days)),
        work_days=worked,
        days_off=sum(day not in worked and member.is_present_on(day) for day in period),
        flight_minutes=sum(duty.flight_minutes for duty in duties),
        duty_minutes=sum(duty.release - duty.report for duty in duties),
        credit_minutes=sum(_credit_minutes(work, member) for work in works),
        fair_minutes=fair,
        limits=tuple(uses),
        weekends_off=sum(worked.isdisjoint((day, day + 1)) for day in saturdays),
        nights_away=len(duties) - sum(not work.handed_on for work in works),
        early_starts=sum(member.clock.local(work.start) % DAY < EARLY_BEFORE for work in works),
    )


def _spare(problem: RosterProblem, lines: Sequence[Line]) -> dict[tuple[str, str, int], int]:
    """Count the people with neither work, leave nor a fixed day off. The rules may still keep them from flying."""
    spare = Counter[tuple[str, str, int]]()
    for member, line in zip(problem.members, lines, strict=True):
        taken = line.work_days | member.leave | member.off
        for day in problem.period:
            spare[line.person.base, line.person.rank, day] += (
                day not in taken and line.person.name not in problem.former and line.person.is_employed_on(day)
            )
    return dict(spare)


def _ranks_without_seats(schedule: Schedule, works: Sequence[Work]) -> Iterator[Problem]:
    needed = {rank for work in works for rank, _ in work.seats}
    idle = {p.rank: p for p in reversed(schedule.roster.people) if needed.isdisjoint((p.rank, *p.stands_in_as))}
    if any(work.pairing for work in works):
        yield from (Problem(_NO_SEAT.format(rank=rank), person.place, "warning") for rank, person in idle.items())


def _people_not_brought_home(problem: RosterProblem, lines: Sequence[Line]) -> Iterator[Problem]:
    """Warn of each person whom the history leaves away, and whose first work is not the pairing home."""
    for member, line in zip(problem.members, lines, strict=True):
        person, first = member.person, line.assignments[0].work if line.assignments else None
        if (away := member.away_with) and not (first and member.brings_home(first)):
            in_time = IN_TIME.format(work=first.code, day=day_text(first.days[0])) if first else ""
            text = _LEFT_AWAY.format(
                name=person.name, airport=away.legs[-1].destination, crew=away.label, base=person.base, in_time=in_time
            )
            yield Problem(text, person.place, "warning")


def _standby_of_no_kind(problem: RosterProblem) -> Iterator[Problem]:
    """Warn once of standby whose kind is not stated, where the regulation counts the kinds differently."""
    laws = (member.law.of(StandbyRule) for member in problem.members)
    matters = any(len({(rule.duty_share, rule.is_flight_duty, rule.longest) for rule in own}) > 1 for own in laws)
    if matters and (unstated := [row for row in problem.schedule.roster.standby if row.kind is None]):
        yield Problem(_NO_KIND, unstated[0].place, "warning")


def _clock_changes(problem: RosterProblem) -> Iterator[Problem]:
    """Warn where a base's clocks change in the period, and the times, being on one clock, may not show it."""
    schedule, period = problem.schedule, problem.period
    if schedule.utc_times or schedule.rules.for_fleet(next(iter(schedule.fleets), None)).times == "local":
        return
    changes = defaultdict[int, list[str]](list)
    for base in sorted({person.base for person in schedule.roster.people}):
        if zone := zone_of(base, schedule.airports):
            noons = {day: utc_offset(zone, day * DAY + DAY // 2, Calendar.DATED) for day in (period.start - 1, *period)}
            for day in (day for day in period if noons[day] != noons[day - 1]):
                changes[day].append(base)
    for day, bases in changes.items():
        text = _CLOCKS_CHANGE.format(bases=", ".join(bases), day=day_text(day))
        yield Problem(text, schedule.rules.place("times"), "warning")


def _known_from(problem: RosterProblem) -> int:
    """Return the first day of the history, or of the earliest fixed duty."""
    days = [problem.period.start, *(member.duties[0].days[0] for member in problem.members if member.duties)]
    if history := problem.schedule.roster.history:
        days.append((history.known_from or history.first_day).toordinal())
    return min(days)


def _stated_from(person: Person, limit: Limit, first_day: int) -> int:
    """Return the day from which the Crew sheet's totals give the hours that the limit counts."""
    month, stated = month_number(first_day), {"quarter": person.flown_quarter, "year": person.flown_year}
    if limit.of != "flight" or limit.per.length != 1 or stated.get(limit.per.unit) is None:
        return first_day
    return month_start(month - month % limit.per.months)


def _history_warnings(problem: RosterProblem) -> Iterator[Problem]:
    """Warn where a limit's window reaches further back than the history, or the history ends early."""
    known, first_day, history = _known_from(problem), problem.period.start, problem.schedule.roster.history
    short: dict[Text, tuple[Limit, int]] = {}
    for member in problem.members:
        for limit in member.limits:
            if limit.label in short:
                continue
            if limit.per.unit == "hours":
                reach = first_day + -limit.per.length // 24
            else:
                reach = calendar_windows(limit.per, range(first_day, first_day + 1))[0].start
            if reach < min(known, _stated_from(member.person, limit, first_day)):
                short[limit.label] = limit, reach
    for label, (limit, reach) in short.items():
        text = _REACHES_BACK.format(limit=label, first=day_text(reach), known=day_text(known))
        yield Problem(text, limit.place, "warning")
    if history and history.last_day.toordinal() < first_day - 1:
        yield Problem(_GAP.format(last=history.last_day, first=day_text(first_day)), None, "warning")


def _figures(lines: Sequence[Line], open_seats: Sequence[OpenSeat], changes: int | None, legal: bool) -> Figures:
    """Return the figures. Without a search, only one that leaves nothing to gain is proven."""

    def figure(value: float, best: float = 0) -> Figure:
        return Figure(value, legal and abs(value - best) < 1e-9, best)

    granted, refused = sum(len(line.granted) for line in lines), sum(len(line.refused) for line in lines)
    return Figures(
        open_seats=figure(sum(seat.seats for seat in open_seats)),
        changes=None if changes is None else figure(changes),
        stand_ins=figure(sum(seat.stands_in for line in lines for seat in line.assignments)),
        requests_granted=figure(granted, granted + refused),
        unevenness_minutes=figure(sum(abs(line.flight_minutes - line.fair_minutes) for line in lines) / len(lines)),
        requests=granted + refused,
    )


def _by_work_and_person(
    problem: RosterProblem, works: Sequence[Work], seats: Sequence[Assignment]
) -> tuple[dict[Work, list[Assignment]], dict[str, list[Assignment]]]:
    crews: dict[Work, list[Assignment]] = {work: [] for work in works}
    seats_of: dict[str, list[Assignment]] = {name: [] for name in problem.members_by_name}
    for seat in sorted(seats, key=lambda seat: seat.work.start):
        crews[seat.work.source].append(seat)
        seats_of[seat.person.name].append(seat)
    return crews, seats_of


def evaluate_roster(
    problem: RosterProblem,
    plan: Plan,
    works: Sequence[Work],
    seats: Sequence[Assignment],
    published: StoredRoster | None,
) -> Roster:
    """Check the seats and return their roster. `works` are `problem.works(plan)`."""
    crews, seats_of = _by_work_and_person(problem, works, seats)
    record = Record(problem, plan)
    found = [fault for work, crew in crews.items() for fault in record.crew_faults(work, crew)]
    fair, lines = _fair_minutes(problem, seats_of), []
    for name, member in problem.members_by_name.items():
        faults, uses = record.check_line(member, seats_of[name])
        line = _line(member, seats_of[name], problem.period, fair[name], uses)
        cautions = tuple(fault for fault in faults if fault.warning)
        lines.append(replace(line, airport=record.airport_of(member, seats_of[name]), fixed_breaches=cautions))
        found += faults
    breaches = tuple(fault for fault in found if not fault.warning)
    warnings = [Problem(fault.text, None, "warning") for fault in found if fault.warning]
    open_seats = sorted(_open_seats(problem, plan, record, crews), key=lambda seat: seat.day)
    changes = changes_from(published, seats, problem.period, record.now) if published else None
    regulations = dict.fromkeys(name for member in problem.members for name in member.law.regulations)
    left_away = tuple(warning for line in lines for warning in record.left_away(line))
    return Roster(
        schedule=problem.given,
        plan=plan,
        period=problem.period,
        works=tuple(works),
        lines=tuple(lines),
        open_seats=tuple(open_seats),
        figures=_figures(
            lines, open_seats, None if changes is None else len(changes), all(b.happened for b in breaches)
        ),
        breaches=breaches,
        warnings=(
            *warnings,
            *history_doubts(problem.schedule.roster),
            *_history_warnings(problem),
            *_standby_of_no_kind(problem),
            *_clock_changes(problem),
            *_people_not_brought_home(problem, lines),
            *left_away,
            *_ranks_without_seats(problem.schedule, works),
        ),
        changes=changes,
        spare=_spare(problem, lines),
        notes=tuple(map(source_of, regulations)),
        known_from=dt.date.fromordinal(_known_from(problem)),
        now=record.now,
        urgent=(*plan.urgent, *left_away),
        expiring=tuple(expiring(problem.members, problem.period)),
        left_away=sum(any(record.left_away(line)) for line in lines),
    )
