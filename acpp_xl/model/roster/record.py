"""Tell a roster's record from its plans: check each line with its past as a fact, and say where each person is."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from acpp_xl.model.clock import DAY, clock
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import Problem
from acpp_xl.model.roster.availability import Availability
from acpp_xl.model.roster.base_clock import day_text
from acpp_xl.model.roster.line_checker import breach, check_line
from acpp_xl.model.roster.parts import Parts, steps_of
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.result import Breach, LimitUse, Line
from acpp_xl.model.roster.seating import crew_breaches, supervision_breaches
from acpp_xl.model.roster.work import Assignment, Work
from acpp_xl.model.text import Text
from acpp_xl.model.violations import Violation

_IN_PAIRING = Text("in {work}, {fault}", "en {work}, {fault}")
_LEFT_AWAY = Text(
    "{name} is at {airport} from {time} on {day}, after {work}, and no work of theirs leads home. Book their way to "
    "{base}{in_time}.",
    "{name} queda en {airport} desde las {time} del {day}, tras {work}, y ninguna asignación suya regresa a la base. "
    "Reserve su viaje a {base}{in_time}.",
)
IN_TIME = Text(", in time to rest before {work} on {day}", ", con tiempo para descansar antes de {work} el {day}")


def with_fixed(member: Availability, seats: Sequence[Assignment]) -> Availability:
    """Return the person with the work of these seats among their fixed duties."""
    duties = (*member.duties, *(replace(seat.work, seats=()) for seat in seats))
    return replace(member, duties=tuple(sorted(duties, key=lambda duty: (duty.start, duty.end)))) if seats else member


class Record:
    """What has departed or begun of a plan's work. A plan that is made with no regard for `now` has no record."""

    def __init__(self, problem: RosterProblem, plan: Plan) -> None:
        self._period, self._members = problem.period, problem.members_by_name
        self._parts = {part.instance.name: Parts(problem, part.instance) for part in plan.instances}
        moments = (part.instance.frozen_until for part in plan.instances)
        self.now = min((moment for moment in moments if moment is not None), default=None)
        # The verdict on a manual plan says what its pairings are still to break.
        self._manual = {part.instance.name for part in plan.instances if part.pairings == part.instance.manual}
        self._violations: dict[Work, tuple[list[Violation], list[Violation]]] = {}

    def parts(self, work: Work) -> Parts:
        return self._parts[work.instance or ""]

    def has_begun(self, work: Work) -> bool:
        """Tell whether a pairing's first leg has departed, or a standby has started."""
        if work.pairing:
            return self.parts(work).instance.is_frozen(work.pairing.duties[0].first)
        return self.now is not None and work.start < self.now

    def is_settled(self, work: Work) -> bool:
        """Tell whether all of the work is in the record."""
        if work.pairing:
            return self.parts(work).instance.is_frozen(work.pairing.duties[-1].last)
        return self.has_begun(work)

    def _so_far(self, seat: Assignment) -> Assignment:
        work = seat.work
        if not work.pairing or self.is_settled(work) or not (past := self.parts(work).departed(work.pairing)):
            return seat
        return replace(seat, work=replace(self.parts(work).work(work.source, past), code=work.code))

    def _still_to_fly(self, seat: Assignment) -> Assignment:
        work, parts = seat.work, self.parts(seat.work)
        assert work.pairing
        steps = [own for own in steps_of(work.pairing) if not parts.instance.is_frozen(own[0].leg)]
        return replace(seat, work=replace(parts.work(work.source, parts.pairing(work.pairing, steps)), code=work.code))

    def _pairing_faults(self, member: Availability, seats: Sequence[Assignment]) -> Iterator[Breach]:
        """Yield the rules of pairings that the person's own steps break."""
        for work in (seat.work for seat in seats if seat.work.pairing):
            if work not in self._violations:
                self._violations[work] = self.parts(work).violations(work)
            for violations, happened in zip(self._violations[work], (True, False), strict=True):
                for fault in violations if happened or work.whole or work.instance not in self._manual else ():
                    text, day = (
                        _IN_PAIRING.format(work=work.code, fault=fault.text),
                        member.clock.day(fault.leg.departure),
                    )
                    own = breach(member.person.name, day, "pairing", text)
                    yield replace(own, happened=happened, paragraph=fault.paragraph)

    def _past_faults(self, member: Availability, past: Sequence[Assignment]) -> list[Breach]:
        """Return what the record breaks. What it will break together with a later fixed duty is a warning."""
        assert self.now is not None
        # Someone who falls sick after flying has leave on the day of that flying, on every later day's reading too.
        last_days = {member.clock.day(self.now), *(seat.work.days[-1] for seat in past)}
        # Active has no date, so it says nothing of the past.
        member = replace(member, person=replace(member.person, active=True))
        faults = check_line(member, past, self._period)[0]
        faults = [f for f in faults if not (f.rule == "leave" and f.day in last_days and f.day - 1 not in member.leave)]
        if all(fault.warning for fault in faults):
            return faults
        so_far = replace(member, duties=tuple(duty for duty in member.duties if duty.start < self.now))
        certain = {(fault.rule, fault.day) for fault in check_line(so_far, past, self._period)[0] if not fault.warning}
        return [
            replace(fault, happened=True)
            if (fault.rule, fault.day) in certain and not fault.warning
            else replace(fault, warning=True)
            for fault in faults
        ]

    def later_faults(self, member: Availability, seats: Sequence[Assignment]) -> tuple[list[Breach], list[LimitUse]]:
        """Return the rules that a line breaks beyond those that its record does, and each limit's fullest window."""
        fixed = with_fixed(member, [seat for seat in seats if self.is_settled(seat.work)])
        later, excused = [], set[Hashable]()
        for seat in (seat for seat in seats if not self.is_settled(seat.work)):
            if self.has_begun(seat.work):
                # Going on cannot mend a rest that was too short, but leave or a lapsed rank stop it.
                so_far, alone = self._so_far(seat), replace(member, duties=())
                again = {(f.rule, f.subject) for f in check_line(alone, [self._still_to_fly(seat)], self._period)[0]}
                past = (f for f in check_line(fixed, [so_far], self._period)[0] if f.rule != "limit")
                excused |= {f.identity for f in past if (f.rule, f.subject) not in again}
                seat = replace(seat, work=replace(seat.work, recorded=so_far.work))
            later.append(seat)
        faults, uses = check_line(fixed, later, self._period)
        faults = [fault for fault in faults if not fault.warning and fault.identity not in excused]
        return [*faults, *(fault for fault in self._pairing_faults(member, seats) if not fault.happened)], uses

    def check_line(self, member: Availability, seats: Sequence[Assignment]) -> tuple[list[Breach], list[LimitUse]]:
        """Return a line's breaches, with those of its record marked as happened, and each limit's fullest window."""
        if not (past := [self._so_far(seat) for seat in seats if self.has_begun(seat.work)]):
            faults, uses = check_line(member, seats, self._period)
            return [*faults, *self._pairing_faults(member, seats)], uses
        faults, uses = self.later_faults(member, seats)
        faults += [*self._past_faults(member, past), *(f for f in self._pairing_faults(member, seats) if f.happened)]
        return sorted(faults, key=lambda fault: fault.day), uses

    def crew_faults(self, work: Work, crew: Sequence[Assignment]) -> list[Breach]:
        """Return the rules that the people of one pairing or standby break together."""
        faults = crew_breaches(work, crew)
        past = crew_breaches(work, [seat for seat in crew if self.has_begun(seat.work)]) if faults else []
        faults = [replace(fault, happened=fault in past) for fault in faults]
        if any(seat.person.fly_with for seat in crew):
            flown = [self._so_far(seat) for seat in crew if self.has_begun(seat.work)]
            faults += [replace(fault, happened=True) for fault in supervision_breaches(flown, self._members)]
            faults += supervision_breaches(list(self.ahead(crew).values()), self._members)
        return faults

    def ahead(self, crew: Sequence[Assignment]) -> dict[Assignment, Assignment]:
        """Return each seat that is not all in the record, with what is still to be done of it."""
        later = (seat for seat in crew if not self.is_settled(seat.work))
        return {seat: self._still_to_fly(seat) if self.has_begun(seat.work) else seat for seat in later}

    def airport_of(self, member: Availability, seats: Sequence[Assignment]) -> str | None:
        """Return where a person is now, or is flying to. Work that began later shows that they came home."""
        if self.now is None:
            return None
        if not (begun := [seat for seat in seats if self.has_begun(seat.work)]):
            return member.away_with.legs[-1].destination if member.away_with else member.person.base
        pairing = self._so_far(begun[-1]).work.pairing
        return pairing.duties[-1].last.destination if pairing else member.person.base

    def left_away(self, line: Line) -> Iterator[Problem]:
        """Warn where a person's work ends away from base, unless later work shows that they came home."""
        person, works = line.person, [seat.work for seat in line.assignments]
        for work, after in zip(works, [*works[1:], None], strict=False):
            if not work.pairing or work.pairing.ends_open or (after and self.has_begun(after)):
                continue
            if (leg := work.pairing.duties[-1].last).destination != work.base:
                in_time = IN_TIME.format(work=after.code, day=day_text(after.days[0])) if after else ""
                when = {"time": clock(leg.local_arrival), "day": day_text(leg.local_arrival // DAY)}
                text = _LEFT_AWAY.format(
                    name=person.name, airport=leg.destination, work=work.code, base=work.base, in_time=in_time, **when
                )
                yield Problem(text, person.place, "warning")
