"""Find the pinned work in today's schedule, and refuse pins that break a rule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from acpp_xl.model.instances import Instance
from acpp_xl.model.problems import InputError, Place, Problem
from acpp_xl.model.roster.base_clock import day_text
from acpp_xl.model.roster.line_checker import check_line
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.seating import crew_breaches
from acpp_xl.model.roster.snapshot import coverage, kept_version, match_stored_pairings, stored_coverage
from acpp_xl.model.roster.stored_roster import StoredAssignment
from acpp_xl.model.roster.work import Assignment, Work
from acpp_xl.model.text import Text
from acpp_xl.rostering.assignment.base_roster import Holder
from acpp_xl.rostering.assignment.crew_tables import CrewTables
from acpp_xl.rostering.reoptimization.instance_state import pairing_key

_LAPSED = Text(
    "The pin of {name} on {code}, {day}, was left out: that person or that work is gone, or can no longer be flown.",
    "No se conservó la asignación fijada de {name} en {code}, el {day}: la persona o la asignación ya no existe, o ya "
    "no se puede volar.",
)
_BREAKS_A_RULE = Text(
    "Pinned work breaks a rule. {breach} Unpin it, or change the rule.",
    "Una asignación fijada incumple una regla. {breach} Quítele el * o cambie la regla.",
)


def _lapsed(name: str, code: str, day: int, place: Place | None) -> Problem:
    return Problem(_LAPSED.format(name=name, code=code, day=day_text(day)), place, "warning")


def work_key(work: Work) -> object:
    """Return a key that is the same for one pairing, however often it is made into work."""
    return pairing_key(work.pairing) if work.pairing and not work.whole else work


def _with_pinned_pairings(problem: RosterProblem, is_repair: bool) -> list[Instance]:
    """Return the instances with the pairings that are pinned whole as their old ones, if there are any."""
    pins = [pin for pin in problem.schedule.roster.pins if pin.name in problem.members_by_name]
    stored = [pin.pairing for pin in pins if pin.pairing and not pin.part]
    return match_stored_pairings(problem.schedule, stored, as_planned=not is_repair)[0] if stored else []


class Pins:
    """The pinned seats in today's schedule. Raises InputError if the checker finds that they break a rule."""

    def __init__(self, problem: RosterProblem, is_repair: bool) -> None:
        self._problem, members = problem, problem.members_by_name
        instances = _with_pinned_pairings(problem, is_repair)
        olds = [(number, old) for number, instance in enumerate(instances) for old in instance.old or ()]
        found = {old.stored: (number, own) for number, old in olds if not old.frozen and (own := kept_version(old))}
        works = {old: problem.work_of(pairing, instances[number]) for old, (number, pairing) in found.items()}
        begun = {old.stored for _, old in olds if old.frozen}
        self.pairings = [((instances[at].day, instances[at].fleet), pairing) for at, pairing in found.values()]
        self.warnings: list[Problem] = []
        self._seats: dict[Assignment, Place | None] = {}
        self._under_way: list[StoredAssignment] = []  # these lock nothing: the record decides their pairings
        for pin in problem.schedule.roster.pins:
            work = works.get(pin.pairing) if pin.pairing else problem.standby_of(pin)
            if pin.part or pin.pairing in begun:
                self._under_way.append(pin)
            elif work and pin.name in members:
                self._seats[Assignment(members[pin.name].person, work, pin.rank, True)] = pin.place
            else:
                self.warnings.append(_lapsed(pin.name, pin.code, pin.day, pin.place))
        self._refuse_breaches()

    def _refuse_breaches(self) -> None:
        problem, crews, lines = self._problem, defaultdict(list), defaultdict(list)
        for seat in self._seats:
            crews[seat.work].append(seat)
            lines[seat.person.name].append(seat)
        found = [breach for work, crew in crews.items() for breach in crew_breaches(work, crew)]
        for name, line in lines.items():
            found += check_line(problem.members_by_name[name], line, problem.period)[0]
        places = {(seat.person.name, day): place for seat, place in self._seats.items() for day in seat.work.days}
        if breaches := [breach for breach in found if not breach.warning]:
            problems = (Problem(_BREAKS_A_RULE.format(breach=b.text), places.get((b.name, b.day))) for b in breaches)
            raise InputError(problems, problem.schedule.language)

    def _is_on(self, pin: StoredAssignment, work: Work) -> bool:
        return work.pairing is not None and stored_coverage(pin) == coverage(work)

    def marked(self, seat: Assignment) -> Assignment:
        """Return a seat that the search did not give, as pinned if it is."""
        is_pinned = any((pin.person, pin.work) == (seat.person, seat.work) for pin in self._seats)
        is_pinned |= any(pin.name == seat.person.name and self._is_on(pin, seat.work) for pin in self._under_way)
        return replace(seat, pinned=is_pinned)

    def not_held(self, seats: Sequence[Assignment]) -> list[Problem]:
        """Warn of pins whose person was not eligible: the record is in the way, or the work's crew is away."""
        pinned = [seat for seat in seats if seat.pinned]
        held = {(seat.person, work_key(seat.work)) for seat in pinned}
        return [
            _lapsed(pin.person.name, pin.work.code, pin.work.days[0], place)
            for pin, place in self._seats.items()
            if (pin.person, work_key(pin.work)) not in held
        ] + [
            _lapsed(pin.name, pin.code, pin.day, pin.place)
            for pin in self._under_way
            if not any(seat.person.name == pin.name and self._is_on(pin, seat.work) for seat in pinned)
        ]

    def crews(self, crew: CrewTables, works: Sequence[Work]) -> dict[Work, list[Holder]]:
        """Return the pinned people of one base, on these works of a plan."""
        own, crews = {work_key(work): work for work in works}, defaultdict(list)
        pins = [(own.get(work_key(seat.work)), seat.person.name, seat.rank) for seat in self._seats]
        pins += [(w, pin.name, pin.rank) for pin in self._under_way for w in works if w.whole and self._is_on(pin, w)]
        for work, name, rank in pins:
            if work and name in crew.numbers:
                crews[work].append(Holder(crew.numbers[name], rank, True))
        return crews
