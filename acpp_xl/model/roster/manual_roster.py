"""Check a roster that a planner made or edited."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace

from acpp_xl.model.instances import Instance
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import Bounds, InstancePlan, Plan, Uncovered
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.repair.changes import OldPairing
from acpp_xl.model.repair.old_plan import PairingMatcher
from acpp_xl.model.repair.record import deleted_rows
from acpp_xl.model.repair.repeats import on_dates
from acpp_xl.model.repair.stored_plan import StoredPlan
from acpp_xl.model.roster.base_clock import day_text
from acpp_xl.model.roster.edges import with_legs_of
from acpp_xl.model.roster.evaluation import evaluate_roster
from acpp_xl.model.roster.grid import HandEntry, RosterGrid
from acpp_xl.model.roster.line_checker import breach
from acpp_xl.model.roster.parts import PART, steps_of
from acpp_xl.model.roster.people import Person
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.record import Record
from acpp_xl.model.roster.result import Breach, Roster
from acpp_xl.model.roster.seating import flies
from acpp_xl.model.roster.snapshot import kept_version, match_stored_pairings, pins_of
from acpp_xl.model.roster.stored_roster import StoredAssignment, StoredRoster
from acpp_xl.model.roster.trip_numbers import names_of, without_day
from acpp_xl.model.roster.work import Assignment, Work
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text

_PART = re.compile(rf"(.+?) ?{PART} ?(\d{{1,3}})(?: ?[-–] ?(\d{{1,3}}))?")
_IN_NO_PAIRING = Text("{leg} is in no pairing.", "{leg} no está en ninguna partición.")
_OUTDATED = Text(
    "Pairing {label} of {day} no longer fits the legs or the rules. Build the roster again to mend it.",
    "La partición {label} del {day} ya no se ajusta a los trayectos o las reglas. Genere de nuevo el rol.",
)
_BAD_PIN = Text(
    "{breach} A pinned entry must be legal: mend it, or leave it unpinned.",
    "{breach} Una asignación fijada debe ser legal: corríjala o déjela sin fijar.",
)
_NO_SUCH_PERSON = Text("this name is not on the Crew sheet", "este nombre no está en la hoja Tripulantes")
_NO_SUCH_WORK = Text(
    '"{code}" is no pairing or standby of this day. Enter other work on the Activities sheet',
    '"{code}" no es una partición ni una reserva de este día. Anote las demás asignaciones en la hoja Actividades',
)


def _as_it_is(instance: Instance, pairings: Sequence[Pairing]) -> InstancePlan:
    flown = {leg.index for pairing in pairings for leg in pairing.flown}
    missing = (leg for leg in instance.legs if leg.index not in flown)
    uncovered = tuple(Uncovered(leg, "not_found", _IN_NO_PAIRING.format(leg=leg)) for leg in missing)
    return InstancePlan(instance, tuple(pairings), uncovered, "manual", "feasible", Bounds(), 0.0, ended_by="method")


class GridPlan:
    """The pairings that a grid names, on today's legs. One that has begun, or has only moved, stays though illegal."""

    def __init__(
        self, problem: RosterProblem, stored: StoredPlan | None, olds: Sequence[StoredAssignment] = ()
    ) -> None:
        schedule, pairings = problem.schedule, on_dates(stored, problem.period) if stored else []
        self._parts = {(old.name, old.day, old.code.casefold()): old.part for old in reversed(olds) if old.part}
        instances, self._match = match_stored_pairings(schedule, pairings, self._parts.values())
        lost, parts = {pairing for pairing in pairings if pairing.first_day in problem.period}, []
        for instance in instances:
            found = {old.stored: self._pairing(instance, old, old.stored in lost) for old in instance.old or ()}
            lost -= {old.stored for old in instance.old or () if old.versions or old.frozen}
            own = list(filter(None, found.values())) if stored else instance.manual
            parts.append(_as_it_is(replace(instance, old=None), own))
        self.plan = Plan(schedule, tuple(parts), urgent=deleted_rows(schedule, self._match.gone))
        self.record = Record(problem, self.plan)
        self.warnings = [
            Problem(_OUTDATED.format(label=p.label, day=day_text(p.first_day)), None, "warning")
            for p in pairings
            if p in lost
        ]

    def _pairing(self, instance: Instance, old: OldPairing, is_of_period: bool) -> Pairing | None:
        if (kept := kept_version(old)) or not is_of_period:
            return kept
        pairing = PairingMatcher(instance, self._match).as_it_is(old.stored)
        return pairing if old.frozen or (pairing and len(pairing.steps) == len(old.stored.legs)) else None

    def part(self, whole: Work, person: Person, entry: HandEntry, first: int, last: int) -> Work | None:
        """Return a part of a pairing as it was drawn, or else from and to these legs, with any rides that it needs."""
        assert whole.pairing
        parts, legs = self.record.parts(whole), whole.pairing.flown[first - 1 : last]
        stored = self._parts.get((entry.name, entry.day, entry.code.strip().casefold()))
        if stored and (own := PairingMatcher(parts.instance, self._match).as_it_is(stored)):
            return parts.work(whole, own)
        if not 0 < first <= last <= whole.legs:
            return None
        if first == 1 and person.base == whole.base:
            return parts.bare(whole, legs)
        return parts.relief(whole, legs, person.base) or parts.bare(whole, legs, person.base)


class _Grid:
    """The entries of a grid, matched to their work and seats."""

    def __init__(self, plan: GridPlan, works: Sequence[Work], former: Container[str]) -> None:
        self._plan, self._former, self._named = plan, former, defaultdict(list)
        for work in works:
            for code in names_of(work.code, work.pairing.id if work.pairing else work.code):
                for day in work.days:
                    self._named[code, day].append(work)
        self.entries: dict[tuple[Person, Work], list[HandEntry]] = defaultdict(list)

    def _run_under_way(self, person: Person, code: str, work: Work, named: Sequence[Work]) -> Work:
        """Take a trip's number on one of its later days for the run that the person is on, and not for the next."""
        begun = (own for own in named if (person, own) in self.entries and own.start < work.start < own.end)
        return next(begun, work) if without_day(work.code) != work.code and without_day(code) == code else work

    def enter(self, person: Person, entry: HandEntry) -> bool:
        """Match an entry to the work of its code that suits the person best, and return whether there is any."""
        ranks, code = [entry.rank] if entry.rank else [person.rank, *person.stands_in_as], entry.code.strip().casefold()
        part = None if (code, entry.day) in self._named else _PART.fullmatch(code)
        # The rides to a part can begin before its pairing does.
        code, days = (part[1], range(entry.day, entry.day + 3)) if part else (code, range(entry.day, entry.day + 1))

        def misfit(work: Work) -> tuple[object, ...]:
            seats = dict(work.seats)
            rank = next((at for at, rank in enumerate(ranks) if rank in seats), len(ranks))
            other_fleet = bool(person.fleets and work.fleets.difference(person.fleets))
            inexact = work.code.casefold() != code
            return work.base != person.base, inexact, other_fleet, rank, work.days[0] != entry.day

        named: Sequence[Work] = next(filter(None, (self._named.get((code, day)) for day in days)), ())
        work = min((work for work in named if work.pairing or not part), key=misfit, default=None)
        if work and part:
            work = self._plan.part(work, person, entry, int(part[2]), int(part[3] or part[2]))
        elif work:
            work = self._run_under_way(person, code, work, named)
        if work is None or (person.name in self._former and not self._plan.record.is_settled(work)):
            return False
        if part:  # entered on several of its days, it is still one seat
            work = next((own for who, own in self.entries if who is person and own.pairing == work.pairing), work)
        self.entries[person, work].append(entry)
        return True

    def assignments(self) -> Iterator[Assignment]:
        """Yield the seats. Those who could stand in choose last, so that the others get their own rank's."""
        taken = Counter[tuple[Work, str]]()

        def choices(key: tuple[Person, Work]) -> list[str]:
            stated = [entry.rank for entry in self.entries[key] if entry.rank]
            return stated[:1] or [key[0].rank, *key[0].stands_in_as]

        for person, work in sorted(self.entries, key=lambda key: len(choices(key))):
            ranks, seats = choices((person, work)), dict(work.seats)
            rank = next((rank for rank in ranks if taken[work, rank] < seats.get(rank, 0)), ranks[0])
            taken[work, rank] += 1
            yield Assignment(person, work, rank, any(entry.pinned for entry in self.entries[person, work]))


def _flown_before_leaving(record: Record, lost: Iterable[Assignment], seats: list[Assignment]) -> list[Assignment]:
    """Return the seats with what has departed of the `lost` ones, as far as nobody else is entered in their place."""
    seats = list(seats)
    for seat in (seat for seat in lost if record.has_begun(seat.work)):
        work, whole = seat.work, seat.work.source
        crew = [other for other in seats if other.work.source is whole]
        if any(other.person is seat.person for other in crew):
            continue
        room, peers = dict(whole.seats).get(seat.rank, 0), [other for other in crew if other.rank == seat.rank]
        if not work.pairing:
            seats += [seat] * (len(peers) < room)
            continue
        parts, steps = record.parts(work), []
        for own in steps_of(work.pairing):
            is_taken = not own[0].deadhead and sum(flies(other, own[0].leg) for other in peers) >= room
            if is_taken or not parts.instance.is_frozen(own[0].leg):
                break
            steps.append(own)
        if steps:
            seats.append(replace(seat, work=parts.work(whole, parts.pairing(work.pairing, steps))))
    return seats


def check_roster(
    schedule: Schedule,
    entries: Iterable[HandEntry],
    pairings: StoredPlan | None = None,
    published: StoredRoster | None = None,
    typed_over: Iterable[HandEntry] = (),
) -> Roster:
    """Return the roster of these entries, with its breaches. They name `pairings`, or else the manual plan's.

    Of the entries that a day away was `typed_over`, what is in the record stays.
    """
    drawn = schedule.roster.grid.drawn.roster if schedule.roster.grid else None
    problem = RosterProblem(with_legs_of(schedule, pairings), drawn, published)
    named = GridPlan(
        problem, pairings, [old for roster in filter(None, (drawn, published)) for old in roster.assignments]
    )
    plan, warnings = named.plan, named.warnings
    works, unknown, places = problem.works(plan), list[Breach](), {}
    grid = _Grid(named, works, problem.former)
    for entry in entries:
        places[entry.name, entry.day] = entry.place
        member = problem.members_by_name.get(entry.name)
        if not (member and grid.enter(member.person, entry)):
            fault = (
                _NO_SUCH_WORK.format(code=entry.code)
                if member and entry.name not in problem.former
                else _NO_SUCH_PERSON
            )
            unknown.append(breach(entry.name, entry.day, "unknown", fault))
    for (person, work), own in grid.entries.items():
        for day in work.days:
            places.setdefault((person.name, day), own[0].place)
    lost = _Grid(named, works, problem.former)
    for entry in typed_over:
        lost.enter(problem.members_by_name[entry.name].person, entry)
    seats = _flown_before_leaving(named.record, lost.assignments(), list(grid.assignments()))
    roster = evaluate_roster(problem, plan, works, seats, published)
    breaches = sorted((*unknown, *roster.breaches), key=lambda fault: (fault.name, fault.day))
    return replace(
        roster,
        breaches=tuple(replace(fault, place=places.get((fault.name, fault.day))) for fault in breaches),
        warnings=(*warnings, *roster.warnings),
    )


def check_grid(schedule: Schedule) -> Roster:
    """Return the roster as the schedule's grid has it."""
    grid = schedule.roster.grid or RosterGrid()
    return check_roster(schedule, grid.entries, grid.pairings, schedule.roster.published, grid.typed_over)


def with_pins(schedule: Schedule, also_edits: bool = False) -> Schedule:
    """Pin the grid's marked entries, and its other edits if asked. Raises InputError for a pin that breaks a rule."""
    grid = schedule.roster.grid or RosterGrid()
    edits = set(grid.added if also_edits else ())
    if not (entries := [replace(entry, pinned=True) for entry in grid.entries if entry.pinned or entry in edits]):
        return schedule
    pinned = check_roster(schedule, entries, grid.pairings)
    if breaches := [fault for fault in pinned.breaches if not fault.happened]:
        faults = (Problem(_BAD_PIN.format(breach=fault.text), fault.place) for fault in breaches)
        raise InputError(faults, schedule.language)
    return schedule.with_roster(pins=pins_of(pinned))
