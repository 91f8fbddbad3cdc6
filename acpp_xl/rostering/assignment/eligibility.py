"""Decide who may fly a piece of work, whatever else they are given. The checker has its own, separate test."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum, auto

import numpy as np

from acpp_xl.model.roster.availability import Availability
from acpp_xl.model.roster.lead_ins import standby_overrun
from acpp_xl.model.roster.people import Person
from acpp_xl.model.roster.qualifications import Requirement, qualification_key
from acpp_xl.model.roster.roster_rules import RosterRules
from acpp_xl.model.roster.work import Work
from acpp_xl.model.text import Text
from acpp_xl.optimize.compiler import Flags
from acpp_xl.rostering.assignment.horizon import Horizon


class Reason(Enum):
    """Why a person may not take a seat."""

    BASE = auto()
    RANK = auto()
    FLEET = auto()
    EMPLOYMENT = auto()
    QUALIFICATION = auto()
    NO_INSTRUCTOR = auto()  # the relief must be one
    LONG_STANDBY = auto()
    LEAVE = auto()  # or a fixed day off
    FIXED_DUTY = auto()
    OTHERS_AWAY = auto()  # the work brings other people home


# For counting the qualified people who cannot take an open seat.
REASON_TEXTS = {
    Reason.EMPLOYMENT: Text("not active, or not employed then", "inactivas o sin vinculación en esa fecha"),
    Reason.QUALIFICATION: Text('without a valid "{names}"', 'sin "{names}" vigente'),
    Reason.NO_INSTRUCTOR: Text(
        "not qualified to fly with the trainee on board", "no habilitadas para volar con quien va en entrenamiento"
    ),
    Reason.LONG_STANDBY: Text(
        "not allowed so long a standby by the regulation", "la norma no les permite una reserva tan larga"
    ),
    Reason.LEAVE: Text("on leave or a fixed day off", "con ausencia o día libre fijo"),
    Reason.FIXED_DUTY: Text("on a fixed duty or its rest", "en un servicio fijo o en su descanso"),
    Reason.OTHERS_AWAY: Text("not away with its crew", "no están fuera de la base con su tripulación"),
}


class Eligibility:
    """The conditions on a seat, a day and a piece of work. Each gives a reason and flags the people whom it bars."""

    def __init__(self, members: Sequence[Availability], horizon: Horizon, rule_sets: Sequence[RosterRules]) -> None:
        self._members, self._horizon, self._rule_sets = members, horizon, rule_sets
        self._bases = np.array([member.person.base for member in members], str)
        self._rule_set = [rule_sets.index(member.rules) for member in members]
        self._qualified: dict[tuple[str, frozenset[str]], Flags] = {}
        self._valid: dict[str, Flags] = {}
        self._subject: dict[Requirement, Flags] = {}  # the people for whom each holds
        for who, member in enumerate(members):
            for row in member.requirements:
                self._subject.setdefault(row, np.zeros(len(members), bool))[who] = True
        # The keys of the qualifications that someone must fly with.
        self.supervising = sorted({qualification_key(m.person.fly_with) for m in members if m.person.fly_with})
        shape = len(members), len(horizon.days)
        self._barred_days = {reason: np.array(days, bool).reshape(shape) for reason, days in self._day_conditions()}
        self.available_days: Flags = ~np.logical_or.reduce(list(self._barred_days.values()))  # by person and day
        for row, subject in self._subject.items():
            for who in np.flatnonzero(subject).tolist():
                person = members[who].person
                if all(row.applies(rank, frozenset()) for rank in (person.rank, *person.stands_in_as)):
                    self.available_days[who] &= self._valid_days(row.qualification)[who]
        duties = [
            (who, own, duty.duties[0].report, duty.end, horizon.rested_at(duty, member.rules), not duty.activity)
            for who, (member, own) in enumerate(zip(members, self._rule_set, strict=True))
            for duty in horizon.nearby_duties(member)
        ]
        hours = [(who, start, end) for who, member in enumerate(members) for start, end, _ in member.hours_away]
        self._hours_away = np.array(hours, np.int64).reshape(-1, 3).T.copy()
        self._duties = np.array(duties, np.int64).reshape(-1, 6).T.copy()

    def _valid_days(self, qualification: str) -> Flags:
        """Flag, by person and day, where a qualification is valid."""
        if qualification not in self._valid:
            valid = self._valid[qualification] = np.zeros((len(self._members), len(self._horizon.days)), bool)
            for who, member in enumerate(self._members):
                for row in member.qualifications.get(qualification_key(qualification), ()):
                    valid[who, slice(*self._horizon.clipped(row.days))] = True
        return self._valid[qualification]

    def holders(self, qualification: str, work: Work) -> Flags:
        """Flag the people whose qualification is valid on every day of the work."""
        return np.asarray(self._valid_days(qualification)[:, slice(*self._horizon.clipped(work.days))].all(axis=1))

    def lacking(self, work: Work, rank: str) -> Iterator[tuple[str, Flags]]:
        """Yield each qualification that a seat needs, with the people who lack it on some day."""
        for row, subject in self._subject.items():
            if row.applies(rank, work.fleets, work.flown):
                yield row.qualification, subject & ~self.holders(row.qualification, work)

    def must_fly_with(self, person: Person) -> int:
        """Return the place in `supervising` of the qualification that a person must fly with, or -1."""
        return self.supervising.index(qualification_key(person.fly_with)) if person.fly_with else -1

    def supervisors(self, work: Work) -> Flags:
        """Flag who holds each `supervising` qualification, and in a last column whether the work needs no holder."""
        flags = np.empty((len(self.supervising), len(self._members) + 1), bool)
        for at, key in enumerate(self.supervising):
            flags[at] = *self.holders(key, work), not work.flown or key in work.held_aboard
        return flags

    def _seat_conditions(self, rank: str, fleets: frozenset[str]) -> Iterator[tuple[Reason, Flags]]:
        """Yield the conditions that hold on every day. The bound on open seats and the capacities count by these."""
        people = [member.person for member in self._members]
        yield Reason.RANK, np.array([rank not in (p.rank, *p.stands_in_as) for p in people], bool)
        yield Reason.FLEET, np.array([bool(p.fleets and fleets.difference(p.fleets)) for p in people], bool)
        yield Reason.EMPLOYMENT, np.asarray(self._barred_days[Reason.EMPLOYMENT].all(axis=1))
        for row, subject in self._subject.items():
            if row.applies(rank, fleets):
                yield Reason.QUALIFICATION, subject & ~self._valid_days(row.qualification).any(axis=1)

    def _day_conditions(self) -> Iterator[tuple[Reason, list[list[bool]]]]:
        """Yield the conditions that bar all work on a day, by person and day. The capacities count by these too."""
        days = self._horizon.days
        yield Reason.EMPLOYMENT, [[not member.person.is_employed_on(day) for day in days] for member in self._members]
        yield Reason.LEAVE, [[day in member.leave or day in member.off for day in days] for member in self._members]

    def _work_conditions(self, work: Work, after_fixed: Sequence[int]) -> Iterator[tuple[Reason, Flags]]:
        """Yield all other conditions. A flag is by person, or by the work's ranks and person."""
        yield Reason.BASE, self._bases != work.base
        if work.kind == "standby":
            too_long = [standby_overrun(work, rules, self._horizon.clock) is not None for rules in self._rule_sets]
            yield Reason.LONG_STANDBY, np.array(too_long)[self._rule_set]
        first, end = self._horizon.clipped(work.days)
        for reason, barred in self._barred_days.items():
            yield reason, np.asarray(barred[:, first:end].any(axis=1))
        who, since, until = self._hours_away
        if len(who):
            overlapping = who[(since < work.end) & (work.start < until)]
            yield Reason.LEAVE, np.bincount(overlapping, minlength=len(self._members)) > 0
        unqualified = np.zeros((len(work.seats), len(self._members)), bool)
        for at, (rank, _) in enumerate(work.seats):
            for _, lacking in self.lacking(work, rank):
                unqualified[at] |= lacking
        yield Reason.QUALIFICATION, unqualified
        for key in work.needed_aboard:
            yield Reason.NO_INSTRUCTOR, ~self.holders(key, work)
        away = np.zeros(len(self._members), bool)
        if work.pairing and work.pairing.carried_crew:
            away[:] = [member.brings_home(work) for member in self._members]
        clashes = self.clashes_with_duties(work, away)
        clashes[list(after_fixed)] = False
        yield Reason.FIXED_DUTY, clashes
        if away.any():
            yield Reason.OTHERS_AWAY, ~away

    def clashes_with_duties(self, work: Work, away: Flags | None = None) -> Flags:
        """Flag those whose fixed duties, other than its lead-in, leave no rest around the work."""
        owner, rule_set, start, end, rested, from_history = self._duties
        rested_after_work = np.array([self._horizon.rested_at(work, rules) for rules in self._rule_sets])
        clash = (rested > work.duties[0].report) & (start < rested_after_work[rule_set])
        if work.lead_in and not work.lead_in.seats:
            clash &= (start != work.lead_in.start) | (end != work.lead_in.end)
        if away is not None:
            # The rest before the way home is one away from base, which the rules of pairings cover.
            clash &= ~(away[owner] & (from_history > 0) & (end <= work.start))
        return np.bincount(owner[clash], minlength=len(self._members)) > 0

    def qualified(self, rank: str, fleets: frozenset[str]) -> Flags:
        """Flag the people who may take a seat of this rank on these fleets, dates apart."""
        if (rank, fleets) not in self._qualified:
            barred = [flags for _, flags in self._seat_conditions(rank, fleets)]
            self._qualified[rank, fleets] = ~np.logical_or.reduce(barred)
        return self._qualified[rank, fleets]

    def allowed(self, work: Work, after_fixed: Sequence[int] = ()) -> Flags:
        """Flag who may fly the work, by its ranks and person.

        The people `after_fixed` go straight on to it from a fixed duty.
        """
        shape = len(work.seats), len(self._members)
        allowed = np.array([self.qualified(rank, work.fleets) for rank, _ in work.seats], bool).reshape(shape)
        for _, barred in self._work_conditions(work, after_fixed):
            allowed &= ~barred
        return allowed

    def reasons(self, work: Work, rank: str, after_fixed: Sequence[int] = ()) -> list[Reason | None]:
        """Return for each person the first reason why they may not take a seat, or None if they may."""
        row, shape = list(dict(work.seats)).index(rank), (len(work.seats), len(self._members))
        conditions = (*self._seat_conditions(rank, work.fleets), *self._work_conditions(work, after_fixed))
        barred = [(reason, np.broadcast_to(flags, shape)[row]) for reason, flags in conditions]
        return [next((reason for reason, flags in barred if flags[who]), None) for who in range(len(self._members))]
