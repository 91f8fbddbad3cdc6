"""What one period hands to the next: everyone's past work, and the time of which the Crew sheet's totals speak."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from acpp_xl.model.clock import duration
from acpp_xl.model.problems import Problem
from acpp_xl.model.roster.base_clock import day_text
from acpp_xl.model.roster.grid import RosterGrid
from acpp_xl.model.roster.limits import Limit
from acpp_xl.model.roster.people import Person
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.roster.stored_roster import StoredAssignment, StoredPerson, StoredRoster
from acpp_xl.model.roster.trip_numbers import names_of
from acpp_xl.model.schedule import RosterInput
from acpp_xl.model.text import Text

_LEAST_DAYS_KEPT = 366  # so that a yearly limit can be added at any time

_NOBODY = Text(
    "The history has work of people who are not on the Crew sheet: {names}. It is kept, and counts for nobody. If one "
    "of them is there under another name or ID, mend that.",
    "El historial tiene asignaciones de personas que no están en la hoja Tripulantes: {names}. Se conserva y no "
    "cuenta para nadie. Si alguna figura allí con otro nombre u otro ID, corríjalo.",
)
_TOTAL_MOVED = Text(
    "The hours flown by {name} this quarter or year went from {old} to {new} on the Crew sheet. They stand for the "
    "time before {day}, in the quarter and year of that day, and the history adds all flying since. Leave them as "
    "they were, unless they were wrong.",
    "Las horas voladas por {name} en el trimestre o el año pasaron de {old} a {new} en la hoja Tripulantes. "
    "Corresponden a lo volado antes del {day} en el trimestre y el año de ese día, y el historial suma lo volado "
    "después. Déjelas como estaban, salvo que fueran erróneas.",
)
_UNKNOWN_TIMES = Text(
    '"{code}" of {name} on {day} was typed in the earlier grid and never checked, so the history lacks it. If it was '
    "work, enter it as a duty on the Activities sheet.",
    '"{code}" de {name} el {day} se escribió en el rol anterior y nunca se revisó, así que falta en el historial. Si '
    "fue trabajo, anótelo como servicio en la hoja Actividades.",
)


def _days_reached(limit: Limit) -> int:
    unit, length = limit.per
    return length // 24 + 1 if unit == "hours" else length * (31 * limit.per.months or 1)


def _as_fixed(old: StoredAssignment) -> StoredAssignment:
    return replace(old, pairing=None, part=None)


def known_since(history: StoredRoster | None) -> dict[str, int]:
    """Return the day on which each person's history begins."""
    return {person.name: person.since for person in history.everyone} if history else {}


def past_to_keep(roster: Roster) -> tuple[tuple[StoredAssignment, ...], tuple[StoredPerson, ...]]:
    """Return the fixed and earlier work that any limit may still reach, and its people, the absent ones too."""
    history, period, present = roster.schedule.roster.history, roster.period, {x.person.name for x in roster.lines}
    limits = (*roster.schedule.roster.rules.limits, *(use.limit for line in roster.lines for use in line.limits))
    kept = range(period.stop - max([_LEAST_DAYS_KEPT, *map(_days_reached, limits)]), period.stop)
    duties = [
        StoredAssignment(line.person.name, line.person.rank, duty.kind, duty.code, duty.days[0], duty.times)
        for line in roster.lines
        for duty in line.duties
        if duty.days[-1] >= kept.start and duty.days[0] < kept.stop
    ]
    since = known_since(history)
    people = [
        StoredPerson(p.name, p.id, since.get(p.name, period.start), p.flown_quarter, p.flown_year)
        for p in (line.person for line in roster.lines)
    ]
    if history:
        absent = [_as_fixed(old) for old in history.all_work if old.name not in present and old.day in kept]
        names = {old.name for old in absent}
        duties, people = duties + absent, people + [person for person in history.everyone if person.name in names]
    return tuple(duties), tuple(people)


def _totals(person: Person | StoredPerson) -> str:
    return " / ".join("-" if flown is None else duration(flown) for flown in (person.flown_quarter, person.flown_year))


def history_doubts(given: RosterInput) -> Iterator[Problem]:
    """Warn of history that matches nobody or could not be read, and of totals that were moved on by hand."""
    if (history := given.history) is None:
        return
    today = {person.name: person for person in given.people}
    if unmatched := sorted({old.name for old in history.all_work} - today.keys()):
        yield Problem(_NOBODY.format(names="; ".join(unmatched)), None, "warning")
    for old in history.people:
        new = today.get(old.name)
        if new and (new.flown_quarter or new.flown_year) and _totals(new) != _totals(old):
            text = _TOTAL_MOVED.format(name=new.name, old=_totals(old), new=_totals(new), day=day_text(old.since))
            yield Problem(text, new.place, "warning")
    for name, day, code in history.unread:
        yield Problem(_UNKNOWN_TIMES.format(code=code, name=name, day=day_text(day)), None, "warning")


def with_work_of_leavers(roster: StoredRoster, before: StoredRoster | None, people: Sequence[Person]) -> StoredRoster:
    """Add the work that an earlier version of the roster gave to people who are no longer on the Crew sheet."""
    present = {person.name for person in people} | {seat.name for seat in roster.assignments}
    if before is None or not (work := [old for old in before.assignments if old.name not in present]):
        return roster
    names = {old.name for old in work} - {person.name for person in roster.people}
    return replace(
        roster,
        duties=(*roster.duties, *map(_as_fixed, work)),
        people=(*roster.people, *(person for person in before.everyone if person.name in names)),
    )


def _alike(seats: Iterable[StoredAssignment], code: str, day: int, base: str) -> StoredAssignment | None:
    """Return the work of a base that a code names on a day, if all such seats agree on its times."""
    named = {
        seat.times: seat
        for seat in seats
        if seat.day == day and code in names_of(seat.code, seat.pairing.label if seat.pairing else seat.code)
        if not seat.pairing or seat.pairing.base == base
    }
    return next(iter(named.values())) if len(named) == 1 else None


def with_grid_edits(roster: StoredRoster, grid: RosterGrid, people: Sequence[Person]) -> StoredRoster:
    """Apply a grid's edits to its roster once the legs are gone, so that only the stored times are known."""
    if not grid.entries:  # it was cleared for the next period
        return roster
    today = {person.name: person for person in people}
    gone = [(entry, today[entry.name].base) for entry in grid.removed if entry.name in today]
    taken = [_alike((s for s in roster.assignments if s.name == e.name), e.code, e.day, base) for e, base in gone]
    seats, unread = [seat for seat in roster.assignments if seat not in taken], []
    for entry in grid.added:
        person = today.get(entry.name)
        if person and (same := _alike(roster.assignments, entry.code.casefold(), entry.day, person.base)):
            seats.append(replace(same, name=person.name, rank=entry.rank or person.rank))
        else:
            unread.append((entry.name, entry.day, entry.code))
    newcomers = sorted({seat.name for seat in seats} - {person.name for person in roster.everyone})
    known = (*roster.everyone, *(StoredPerson(n, today[n].id, roster.first_day.toordinal()) for n in newcomers))
    return replace(roster, assignments=tuple(dict.fromkeys(seats)), people=known, unread=tuple(unread))
