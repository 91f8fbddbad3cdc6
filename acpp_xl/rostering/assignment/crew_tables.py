"""Build the kernels' tables of one base's people, and of each piece of work."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from acpp_xl.model.clock import DAY
from acpp_xl.model.repair.record import now_of
from acpp_xl.model.roster.availability import Availability
from acpp_xl.model.roster.hours import calendar_windows
from acpp_xl.model.roster.limits import Limit, Window
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.roster_rules import RosterRules
from acpp_xl.model.roster.snapshot import coverage, is_unaltered, stored_coverage
from acpp_xl.model.roster.stored_roster import EARLY_BEFORE, StoredAssignment, StoredRoster
from acpp_xl.model.roster.work import Work
from acpp_xl.model.rules.provisions import LongerRestAfter, Provision
from acpp_xl.optimize.compiler import Flags, Floats, Records
from acpp_xl.rostering.assignment import arrays
from acpp_xl.rostering.assignment.arrays import MEASURES, NEVER, People
from acpp_xl.rostering.assignment.eligibility import Eligibility
from acpp_xl.rostering.assignment.horizon import Horizon, days_of
from acpp_xl.rostering.assignment.lead_ins import LeadIns
from acpp_xl.rostering.assignment.line_kernel import DAYS_OFF, OVER_LIMIT
from acpp_xl.rostering.assignment.run_tables import DutyArrays, RunTables, duty_table


class WorkArrays(NamedTuple):
    """A work's arrays, by distinct set of rules."""

    rows: Records
    amounts: Floats
    stretches: Records
    duties: list[DutyArrays]


class EncodedWork(NamedTuple):
    """A work's arrays, and who may fly it and with what change, by its ranks and person."""

    arrays: WorkArrays
    allowed: Flags
    changes: NDArray[np.int8]
    after_lead_ins: dict[Work, tuple[WorkArrays, list[int]]]  # by lead-in: as flown after it, and by whom
    after_fixed: list[int]  # the people whose lead-in is a fixed duty
    supervisors: Flags


def _numbered(keys: Sequence[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


class CrewTables:
    """The people of one base as the kernels take them, with their eligibility and their published work."""

    def __init__(
        self, problem: RosterProblem, base: str, members: Sequence[Availability], published: StoredRoster | None = None
    ) -> None:
        self.members = members = [member for member in members if member.person.base == base]
        self.base, self._period = base, problem.period
        self.numbers = {member.person.name: number for number, member in enumerate(members)}
        self.limits = list(dict.fromkeys(limit for member in members for limit in member.limits))
        self.rule_sets = list(dict.fromkeys(member.rules for member in members)) or [RosterRules()]
        self.ranks = {rank: number for number, rank in enumerate(dict.fromkeys(m.person.rank for m in members))}
        schedule = problem.schedule
        margin = 3 + max(schedule.rules.for_fleet(fleet).max_days for fleet in (None, *schedule.fleets))
        self.horizon = Horizon(problem.clock(base), range(problem.period.start - margin, problem.period.stop + margin))
        self._rolling = sorted({limit.of for limit in self.limits if limit.per.unit == "hours"})
        self.has_published, self._published = published is not None, defaultdict[Hashable, list[StoredAssignment]](list)
        for old in published.assignments if published else ():
            for key in stored_coverage(old) if old.name in self.numbers else ():
                self._published[key].append(old)
        self.now = now_of(schedule) if published else None
        self._encoded: WeakKeyDictionary[Work, EncodedWork] = WeakKeyDictionary()
        self.eligibility = Eligibility(members, self.horizon, self.rule_sets)
        self._lead_ins = LeadIns(problem, members, published, self.eligibility)
        self._runs = RunTables(self.horizon, self.rule_sets)
        self.fixed_duties, self._duties_from = duty_table([self._runs.none, *map(self._runs.fixed, members)])
        self.people = self._people()
        persons = self.people.persons
        self.requesters = np.repeat(np.arange(len(members)), persons["requests_end"] - persons["requests"])

    def _day_flags(self, member: Availability) -> list[int]:
        return [
            arrays.MAY_BE_OFF * (day in self._period and member.is_present_on(day))
            + arrays.HAS_FIXED_DUTY * (day in member.duty_days)
            for day in self.horizon.days
        ]

    def _days_off_windows(self, member: Availability, flags: Sequence[int]) -> Iterator[tuple[float, ...]]:
        for month in calendar_windows(Window("month"), self._period):
            first, end = self.horizon.clipped(month)
            days = sum(flag & arrays.MAY_BE_OFF for flag in flags[first:end])
            room = flags[first:end].count(arrays.MAY_BE_OFF) - member.rules.min_days_off * days // len(month)
            yield arrays.DAYS_OFF_USED, DAYS_OFF, first, end, max(0, room)

    def _windows(self, member: Availability, limit: Limit) -> Iterator[tuple[float, ...]]:
        windows = calendar_windows(limit.per, self.horizon.days)
        days = range(windows[0].start, windows[-1].stop)
        before = np.append(0, np.cumsum(self.horizon.by_day(member.fixed_stretches(limit), days)))
        measure = arrays.DAYS_ADDED if limit.counts_days else MEASURES.index(limit.of)
        rooms: dict[tuple[int, int], float] = {}
        for window in windows:
            room = limit.most - before[window.stop - days.start] + before[window.start - days.start]
            place = self.horizon.clipped(window)
            rooms[place] = min(max(0.0, room), rooms.get(place, np.inf))
        for (first, end), room in rooms.items():
            # A window that lies within the next, and has as much room, says nothing more.
            if min(rooms.get((first, end + 1), np.inf), rooms.get((first - 1, end), np.inf)) > room:
                yield measure, self._cause(limit), first, end, room

    def _cause(self, limit: Limit) -> int:
        return OVER_LIMIT + self.limits.index(limit)

    def limit_of(self, cause: int) -> Limit | None:
        """Return the limit that a cause stands for, if it stands for one."""
        return self.limits[cause - OVER_LIMIT] if 0 <= cause - OVER_LIMIT < len(self.limits) else None

    def provision_of(self, cause: int) -> Provision | None:
        """Return the rule on runs of duties that a cause stands for, if it stands for one."""
        return self._runs.provisions[at] if (at := cause - OVER_LIMIT - len(self.limits)) >= 0 else None

    def _rows_of(self, member: Availability, flags: Sequence[int]) -> dict[str, list[tuple[float, ...]]]:
        horizon, rolling = self.horizon, [limit for limit in member.limits if limit.per.unit == "hours"]
        by_calendar = (row for limit in member.limits if limit not in rolling for row in self._windows(member, limit))
        longest = {limit.of: limit for limit in sorted(rolling, key=lambda limit: limit.per.length)}
        return {
            "fixed": [horizon.row(duty, member.rules) for duty in horizon.nearby_duties(member)],
            "stretches": [
                (MEASURES.index(measure), *stretch)
                for measure, limit in longest.items()
                for stretch in member.fixed_stretches(limit)
                if stretch.end > horizon.start - 60 * limit.per.length
            ],
            "windows": [*self._days_off_windows(member, flags), *by_calendar],
            "rolling": [(MEASURES.index(x.of), self._cause(x), 60 * x.per.length, x.most) for x in rolling],
            "runs": list(self._runs.rules_of(member, self._period, OVER_LIMIT + len(self.limits))),
            "requests": [(*horizon.clipped(r.days), 0) for r in member.requests if member.duty_days.isdisjoint(r.days)],
        }

    def _run_columns(self) -> dict[str, Sequence[float]]:
        longer = [member.law.first(LongerRestAfter) for member in self.members]
        return {
            "has_lead_ins": [who in self._lead_ins.people for who in range(len(self.members))],
            "duties": self._duties_from[1:-1].tolist(),
            "duties_end": self._duties_from[2:].tolist(),
            "longer_after": [rule.count if rule else NEVER for rule in longer],
            "longer_rest": [rule.length if rule else 0 for rule in longer],
        }

    def _people(self) -> People:
        members, people = self.members, [member.person for member in self.members]
        flags = [self._day_flags(member) for member in members]
        rows = [self._rows_of(member, own) for member, own in zip(members, flags, strict=True)]
        groups, weights = _numbered([(p.rank, frozenset(p.fleets)) for p in people]), [m.weight for m in members]
        totals = np.bincount(np.array(groups, int), weights)
        persons = np.zeros(len(members), arrays.PERSON)
        columns: dict[str, Sequence[float]] = {
            "rule_set": [self.rule_sets.index(member.rules) for member in members],
            "rank": [self.ranks[person.rank] for person in people],
            "group": groups,
            "apart": _numbered([None, *(person.keep_apart or None for person in people)])[1:],
            "fly_with": list(map(self.eligibility.must_fly_with, people)),
            **{key: [getattr(member.rules, key) or 0 for member in members] for key in arrays.WHOLE_RULES},
            "measures": [sum({1 << arrays.DAYS_WORKED, *(1 << int(w[0]) for w in own["windows"])}) for own in rows],
            **self._run_columns(),
            "weight": weights,
            "fair_share": [weight / (totals[group] or 1) for group, weight in zip(groups, weights, strict=True)],
        }
        for name, values in columns.items():
            persons[name] = values

        def table(name: str, dtype: np.dtype[np.void]) -> Records:
            ends = np.cumsum([0, *(len(own[name]) for own in rows)])
            persons[name], persons[f"{name}_end"] = ends[:-1], ends[1:]
            return np.array([row for own in rows for row in own[name]], dtype)

        saturdays = [day - self.horizon.days.start for day in self._period[:-1] if day % 7 == 6]
        return People(
            persons=persons,
            fixed=table("fixed", arrays.WORK),
            stretches=table("stretches", arrays.STRETCH),
            windows=table("windows", arrays.WINDOW),
            rolling=table("rolling", arrays.ROLLING),
            requests=table("requests", arrays.REQUEST),
            runs=table("runs", arrays.RUN),
            pairs=np.array(self._runs.pairs, np.int64).reshape(-1, 2),
            packings=self._runs.packings.table,
            day_flags=np.array(flags, np.int32).reshape(len(members), len(self.horizon.days)),
            saturdays=np.array(saturdays, np.int32),
        )

    def _changes(self, work: Work) -> NDArray[np.int8]:
        changes = np.full((len(work.seats), len(self.members)), self.has_published, np.int8)
        keys = coverage(work) if self._published else ()
        for old in {id(old): old for key in keys for old in self._published.get(key, ())}.values():
            for row, (rank, _) in enumerate(work.seats):
                number = self.numbers[old.name]
                changes[row, number] = min(changes[row, number], -int(is_unaltered(old, work, rank)))
        return changes

    def _arrays(self, work: Work) -> WorkArrays:
        horizon, lead_in, days = self.horizon, work.lead_in, days_of(work)
        if days[0] not in horizon.days or days[-1] not in horizon.days:
            raise RuntimeError("Work lies outside the days that the kernels have room for.")
        rows = np.array([horizon.row(work, rules) for rules in self.rule_sets], arrays.WORK)
        rows["early"] = horizon.clock.local(work.start) % DAY < EARLY_BEFORE
        if work.pairing and work.pairing.starts_open:
            rows["needs_from"] = -NEVER
        if work.pairing and work.pairing.ends_open:
            rows["free_at"] = NEVER
        if lead_in:
            rows["after_ground_duty"] = lead_in.kind == "duty"
        if lead_in and lead_in.seats:
            # The rest after the standby's planned end is kept too, so that the pairing can always be taken away again.
            rows["needs_from"] = NEVER
            rows["free_at"] = np.maximum(
                rows["free_at"], [horizon.rested_at(lead_in, rules) for rules in self.rule_sets]
            )
        amounts = [[horizon.by_day(work.stretches(m, rules), days) for m in MEASURES] for rules in self.rule_sets]
        stretches = [
            [(MEASURES.index(m), *stretch) for m in self._rolling for stretch in work.stretches(m, rules)]
            for rules in self.rule_sets
        ]
        # A standby counts toward a measure under some rules and not under others.
        padded = [own + [(-1, 0, 0, 0)] * (max(map(len, stretches)) - len(own)) for own in stretches]
        return WorkArrays(
            rows, np.array(amounts).transpose(0, 2, 1), np.array(padded, arrays.STRETCH), self._runs.of_work(work)
        )

    def _encode(self, work: Work) -> EncodedWork:
        changes, joined = self._changes(work), self._lead_ins.of(work)
        after_lead_ins = {lead: (self._arrays(replace(work, lead_in=lead)), whose) for lead, whose in joined.items()}
        after_fixed = [who for lead_in, whose in joined.items() if not lead_in.seats for who in whose]
        allowed = self.eligibility.allowed(work, after_fixed)
        return EncodedWork(
            self._arrays(work), allowed, changes, after_lead_ins, after_fixed, self.eligibility.supervisors(work)
        )

    def encoded(self, work: Work) -> EncodedWork:
        """Return the work's arrays, which are made only once."""
        if (known := self._encoded.get(work)) is None:
            known = self._encoded[work] = self._encode(work)
        return known
