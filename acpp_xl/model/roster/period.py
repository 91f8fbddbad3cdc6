"""The days of a roster, the schedule's legs on those days, and the rules in force for each person."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

from acpp_xl.model.clock import Calendar
from acpp_xl.model.problems import FAR_DATE, InputError, Problem
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.roster.base_clock import BaseClock, day_text
from acpp_xl.model.roster.edges import taking_over, with_legs_ahead
from acpp_xl.model.roster.limits import Limit
from acpp_xl.model.roster.people import Person
from acpp_xl.model.roster.roster_rules import ROSTER_RULES, Complement, RosterRules
from acpp_xl.model.rules.law import Law
from acpp_xl.model.rules.provisions import HoursLimit
from acpp_xl.model.rules.rulebook import values_of
from acpp_xl.model.schedule import ManualRow, Schedule
from acpp_xl.model.splitting import each_day_and_fleet
from acpp_xl.model.text import Text
from acpp_xl.model.timetable import on_date

_LONGEST = 366  # days
_NO_PEOPLE = Text(
    "A roster needs people. Enter each one's Name, Base and Rank on the Crew sheet.",
    "Un rol necesita personas. Anote el nombre, la base y el cargo de cada una en la hoja Tripulantes.",
)
_NO_DATES = Text(
    'The legs have no dates. Set the rules "First day" and "Last day" (first_day, last_day) for the roster.',
    'Los trayectos no tienen fechas. Indique los días del rol con "Primer día" y "Último día" (first_day, last_day).',
)
_NO_LEGS = Text(
    'No leg departs from {first} to {last}. Check the rules "First day" and "Last day".',
    'Ningún trayecto sale entre el {first} y el {last}. Revise las reglas "Primer día" y "Último día".',
)
_TOO_LONG = Text(
    'From {first} to {last} is more than a year. Narrow the roster with the rules "First day" and "Last day".',
    'Del {first} al {last} hay más de un año. Acorte el rol con las reglas "Primer día" y "Último día".',
)
_HALF_A_LONG_REST = Text(
    '"Long rest" and "Long rest every" work only together. Set both, or neither.',
    '"Descanso largo" y "Descanso largo cada" solo funcionan juntas. Llene las dos reglas o ninguna.',
)


def _refusal(schedule: Schedule, text: Text, key: str = "first_day") -> InputError:
    return InputError([Problem(text, schedule.roster.rules.place(key))], schedule.language)


def _too_long(schedule: Schedule, text: Text) -> InputError:
    """Refuse a period, first naming any far date, since a mistyped year is the likely cause."""
    far = [Problem(warning.text, warning.place) for warning in schedule.warnings if warning.code == FAR_DATE]
    return InputError([*far, *_refusal(schedule, text).problems], schedule.language)


def _manual_rows(schedule: Schedule, cut: Schedule) -> tuple[ManualRow, ...]:
    """Return the manual plan without the rows whose legs all lie outside the period."""

    def flies(row: ManualRow, legs: set[tuple[str, int]]) -> bool:
        days = (day for flight, day in legs if flight == row.flight.casefold())
        return any(Calendar.DATED.fits(day, row.date, row.weekdays) for day in days)

    if not schedule.manual_rows:
        return ()
    inside = {(leg.flight.casefold(), day) for leg in cut.legs for day in (leg.day, leg.calendar_day)}
    known = {entry.flight.casefold() for entry in schedule.entries}
    gone = {row for row in schedule.manual_rows if row.flight.casefold() in known and not flies(row, inside)}
    # A ticket or a transfer leaves with its crew's legs.
    days_gone = {(row.crew, row.date, row.weekdays) for row in gone}
    return tuple(
        row
        for row in schedule.manual_rows
        if row not in gone and (row.flight.casefold() in known or (row.crew, row.date, row.weekdays) not in days_gone)
    )


def _repeated_rows(schedule: Schedule, period: range, length: int) -> Iterator[ManualRow]:
    """Repeat a weekly or typical day's manual plan by date, omitting repeats that would leave the period."""
    places = {row.crew.casefold(): row.place for row in reversed(schedule.manual_rows)}
    for pairing in (pairing for instance in each_day_and_fleet(schedule) for pairing in instance.manual):
        days = [step.leg.day for step in pairing.steps]
        # The ordinal 1 is a Monday, as a weekly schedule's day 0 is.
        for shift in range(period.start - min(days), period.stop - max(days)):
            if (shift - 1) % length or pairing.id.casefold() not in places:
                continue
            # Repeats that are away at the same time are different crews.
            overlaps = len(pairing.duties) > 1 and max(days) - min(days) >= length
            crew = f"{pairing.id}-{shift + days[0] - period.start + 1}" if overlaps else pairing.id
            yield from (
                ManualRow(
                    place=places[pairing.id.casefold()], crew=crew, flight=step.leg.flight,
                    date=dt.date.fromordinal(step.leg.day + shift), origin=step.leg.origin, dep=step.leg.entry.dep,
                    fleet=step.leg.entry.fleet, duty=number, deadhead=step.deadhead, lock=pairing.locked,
                )
                for number, duty in enumerate(pairing.duties, start=1)
                for step in duty.steps
            )  # fmt: skip


def _period(schedule: Schedule, first: int | None, last: int | None) -> range:
    """Return the days on which legs depart, narrowed to the first and last day where those are set."""
    if schedule.calendar is not Calendar.DATED or schedule.is_timetable_with_dates:
        if first is None or last is None:
            raise _refusal(schedule, _NO_DATES)
        return range(first, last + 1)
    bases = schedule.rules.for_fleet(next(iter(schedule.fleets), None)).bases
    clock, departures = BaseClock(schedule, next(iter(bases), "")), [leg.departure for leg in schedule.legs]
    whole = range(clock.day(min(departures)), clock.day(max(departures)) + 1)
    narrowed = range(max(first or 0, whole[0]), min(last or whole[-1], whole[-1]) + 1)
    return narrowed or range(first or whole[0], (last or whole[-1]) + 1)


def dated(schedule: Schedule) -> tuple[Schedule, range]:
    """Return the schedule with dates, cut to the roster's period, and the period's days."""
    if not schedule.roster.people:
        raise _refusal(schedule, _NO_PEOPLE, "")
    first, last = schedule.stated_days
    period = _period(schedule, first, last)
    ends = {"first": day_text(period.start), "last": day_text(period.stop - 1)}
    if len(period) > _LONGEST:
        raise _too_long(schedule, _TOO_LONG.format(**ends))
    if first is None and last is None:
        return taking_over(schedule, min(leg.day for leg in schedule.legs)), period
    # By operating day, so that a duty past midnight stays in one roster.
    days = range(first or period.start - 2, (last or period.stop + 1) + 1)
    entries = tuple(on_date(entry, day) for entry, day in schedule.departures(days))
    if all(entry.cancelled for entry in entries) or not period:
        raise _refusal(schedule, _NO_LEGS.format(**ends))
    cut = replace(schedule, entries=entries, calendar=Calendar.DATED)
    cut = with_legs_ahead(taking_over(cut, first or min(leg.day for leg in schedule.legs)), schedule)
    overnights = any(schedule.rules.for_fleet(fleet).overnights for fleet in schedule.fleets or (None,))
    if schedule.manual_rows and overnights and (length := schedule.calendar.period):
        return replace(cut, manual_rows=tuple(_repeated_rows(schedule, period, length))), period
    return replace(cut, manual_rows=_manual_rows(schedule, cut)), period


def within_period(plan: StoredPlan, schedule: Schedule) -> StoredPlan:
    """Drop from a published plan what lies outside a period that has been narrowed since."""
    general, starts_at = schedule.roster.rules.general, schedule.rules.general.day_starts_at
    days = range(
        (general.get("first_day") or dt.date.min).toordinal(), (general.get("last_day") or dt.date.max).toordinal() + 1
    )
    pairings = tuple(pairing for pairing in plan.pairings if pairing.first_day in days)
    return StoredPlan(
        plan.calendar, pairings, tuple(leg for leg in plan.uncovered if leg.operating_day(starts_at) in days)
    )


def has_first_day(schedule: Schedule) -> bool:
    """Tell whether the planner has set the roster's first day."""
    return bool(schedule.roster.rules.general.get("first_day"))


def law_for(schedule: Schedule, person: Person) -> Law:
    """Return the provisions in force for a person: those for the rank, of the regulation of each fleet flown."""
    book, fleets = schedule.rules, person.fleets or (schedule.fleets if schedule.rules.by_fleet else ())
    return book.law(fleets or (None,), map(schedule.roster.rules.crew_of, (person.rank, *person.stands_in_as)))


def rules_for(schedule: Schedule, person: Person) -> tuple[RosterRules, tuple[Limit, ...]]:
    """Return the rules and limits in force for a person.

    A rank's own values beat the general ones, which beat the regulation's. Of two regulations the stricter holds.
    """
    book, law = schedule.roster.rules, law_for(schedule, person)
    values, regulated = values_of(law, ROSTER_RULES), sorted(law.of(HoursLimit), key=lambda each: -each.most)
    if "min_rest_at_base" in values:  # it must not undercut a longer Min rest that the planner has typed
        fleets = [own for own in person.fleets or schedule.fleets or (None,) if schedule.rules.is_set("min_rest", own)]
        typed = (schedule.rules.for_fleet(fleet).min_rest for fleet in fleets)
        values["min_rest_at_base"] = max([values["min_rest_at_base"], *typed])
    limits = {(each.of, each.per): each.limit for each in regulated}
    for rank in (None, person.rank):
        own = sorted((limit for limit in book.limits if limit.rank == rank), key=lambda limit: -limit.most)
        limits |= {(limit.of, limit.per): limit for limit in own}
    rules = RosterRules(**values | book.set_for(person.rank), law=law)
    unset = "long_rest" if rules.long_rest is None else "long_rest_every" if rules.long_rest_every is None else None
    # A planner who sets one half to none turns a regulation's long rest off.
    if unset and (rules.long_rest or rules.long_rest_every) and unset not in values:
        raise _refusal(schedule, _HALF_A_LONG_REST, "long_rest")
    return rules, tuple(sorted(limits.values(), key=lambda limit: (limit.of, limit.most)))


def complement_for(schedule: Schedule, fleet: str | None) -> Complement | None:
    """Return the seats that the planner has set for a fleet's pairings, if any."""
    book = schedule.roster.rules
    seats: Complement | None = book.by_fleet.get(fleet or "", {}).get("complement") or book.general.get("complement")
    return seats
