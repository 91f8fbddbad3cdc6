"""The best roster of a tiny case, by trying everything.

The rules are written here once more, minute by minute, from their definitions. Only which pairings are legal is the
product's word. It knows one clock and one fleet.
"""

import calendar
import datetime as dt
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from acpp_xl.model.cost import Totals
from acpp_xl.model.roster.roster_rules import RosterRules
from acpp_xl.model.splitting import split
from tests.pairing.brute_force import all_pairings, flights

DAY = 1440


class Job(NamedTuple):
    base: str
    duties: tuple  # of report, release and last landing
    flown: tuple = ()  # of departure and arrival
    ridden: tuple = ()
    numbers: tuple = ()  # of the flights flown
    seats: tuple = ()  # ranks
    fixed_flight: int = 0
    waited: int = 0  # on standby, at the start of its first duty
    airports: frozenset = frozenset()  # of the flights flown

    @property
    def days(self):
        return set(range(self.duties[0][0] // DAY, (self.duties[-1][1] - 1) // DAY + 1))

    @property
    def legs(self):
        return len(self.flown) or 1


def _month(day):
    date = dt.date.fromordinal(day)
    return date.year, date.month


def _within(day, first, last):
    date = dt.date.fromordinal(day)
    return (first or date) <= date <= (last or date)


def _is_employed(person, day):
    return person.active and _within(day, person.start_date, person.end_date)


class Oracle:
    def __init__(self, schedule):
        self.schedule, self.given, self.rules = schedule, schedule.roster, schedule.rules.general
        self.own = RosterRules(**self.given.rules.general)
        days = [leg.departure // DAY for leg in schedule.legs]
        self.period, self.zero = range(min(days), max(days) + 1), (min(days) - 8) * DAY
        self.ranks = tuple(dict.fromkeys(person.rank for person in self.given.people))
        needed = Counter(
            (row.base, row.date.toordinal() * DAY + row.start, (row.end - row.start) % DAY, row.rank)
            for row in self.given.standby
            if row.date.toordinal() in self.period
        )
        self.standbys = [
            Job(base, ((at, at + long, at),), seats=(rank,) * n) for (base, at, long, rank), n in needed.items()
        ]
        self.crews = cache(lambda job: list(self._crews(job)))
        self.on_call = set()  # each person and standby that may be called out
        self.is_legal, self.fixed, self.days_of = cache(self._is_legal), cache(self._fixed), cache(self._days_of)

    def job(self, pairing):
        duties = tuple((d.report, d.release, d.flown[-1].arrival if d.flown else d.report) for d in pairing.duties)
        flown, ridden = (
            tuple((s.leg.departure, s.leg.arrival) for s in pairing.steps if s.deadhead == r) for r in (0, 1)
        )
        airports = frozenset(airport for leg in pairing.flown for airport in (leg.origin, leg.destination))
        numbers = tuple(leg.flight for leg in pairing.flown)
        return Job(pairing.base, duties, flown, ridden, numbers, self.ranks, airports=airports)

    def _present(self, person):
        """The days of the period on which the person is employed and not on leave."""
        return {day for day in self.period if _is_employed(person, day)} - self.days_of(person, "leave")

    def _holds(self, person, name, job):
        spans = [
            (q.valid_from, q.valid_until)
            for q in self.given.qualifications
            if (q.name, q.qualification) == (person.name, name)
        ]
        spans += [(None, last) for own, last in person.expiries if own == name]
        return all(any(_within(day, *span) for span in spans) for day in job.days)

    def _may_sit(self, person, rank, job):
        needed = [name for name, _ in person.expiries] + [
            row.qualification
            for row in self.given.requirements
            if row.rank in (None, rank)
            if not row.airports or job.airports & set(row.airports)
            if not row.flights or set(job.numbers) & set(row.flights)
        ]
        has_rank, employed = rank in (person.rank, *person.stands_in_as), all(_is_employed(person, d) for d in job.days)
        return has_rank and employed and all(self._holds(person, name, job) for name in needed)

    def _activities(self, person, kind):
        own = (a for a in self.given.activities if (a.name, a.kind) == (person.name, kind))
        return [(a, range(a.first_date.toordinal(), a.last_date.toordinal() + 1)) for a in own]

    def _days_of(self, person, kind):
        return {day for _, days in self._activities(person, kind) for day in days}

    def _fixed(self, person):
        jobs = []
        for a, days in self._activities(person, "duty"):
            for start in (day * DAY + a.start for day in days):
                end = start + (a.end - a.start) % DAY
                jobs.append(
                    Job("", ((start, end, end if a.flight_minutes else start),), fixed_flight=a.flight_minutes or 0)
                )
        return jobs

    def _minutes(self, jobs, measure):
        minutes = np.zeros((len(self.period) + 16) * DAY)

        def add(start, end, rate=1.0):
            minutes[start - self.zero : end - self.zero] += rate

        for day in set().union(*(job.days for job in jobs)) if measure == "work_days" else ():
            add(day * DAY, day * DAY + 1)
        for job in jobs if measure != "work_days" else ():
            start = job.duties[0][0]
            for report, release, landing in job.duties if "duty" in measure else ():
                flying_from = min(landing, report + job.waited * (report == start))
                add(*((report, release) if measure == "duty" else (flying_from, landing)))
            for span in job.flown if "duty" not in measure else ():
                add(*span)
            if job.fixed_flight and "duty" not in measure:
                end = min(job.duties[0][1], (start // DAY + 1) * DAY)
                add(start, end, job.fixed_flight / (end - start))
            if measure == "credit" and job.flown:
                add(start + job.waited, start + job.waited + 1, self.own.credit_pairing)
                for span in job.ridden:
                    add(*span, self.own.credit_deadhead)
        return np.append(0, np.cumsum(minutes))

    def _over_a_limit(self, fixed, jobs):
        for limit in self.given.rules.limits:
            before, added = self._minutes(fixed, limit.of), self._minutes(jobs, limit.of)
            if limit.of == "work_days":
                added = self._minutes([*fixed, *jobs], limit.of) - before
            (unit, length), midnights = limit.per, np.arange(0, len(added), DAY)
            if unit in ("hours", "days"):
                width = length * (60 if unit == "hours" else DAY)
                starts = np.arange(0, len(added) - width, 1 if unit == "hours" else DAY)
                ends = starts + width
            else:
                months = [(_month((self.zero + m) // DAY)[1] - 1) // (3 if unit == "quarter" else 1) for m in midnights]
                starts = midnights[np.append(True, np.diff(months) != 0)]
                ends = np.append(starts[1:], midnights[-1])
            own = added[ends] - added[starts]
            if ((own > 1e-6) & (own + before[ends] - before[starts] > limit.most + 1e-6)).any():
                return True
        return False

    def _lateness(self, jobs):
        """By duty: how long after the last long rest it ends."""
        duties, late = sorted(duty for job in jobs for duty in job.duties), {}
        for at, duty in enumerate(duties):
            rest = range(max(d[1] for d in duties[:at]), duty[0]) if at else range(0)
            night_minutes = Counter((m + 120) // DAY for m in rest if not 480 <= m % DAY < 1320)
            nights = sum(count >= 480 for count in night_minutes.values())
            if at == 0 or (len(rest) >= self.own.long_rest and nights >= self.own.long_rest_nights):
                since = duty[0]
            late[duty] = duty[1] - since
        return late

    def _too_little_rest(self, one, other):
        first, second = sorted((one, other), key=lambda job: job.duties)
        report, release, _ = first.duties[-1]
        least = self.rules.min_rest if self.own.min_rest_at_base is None else self.own.min_rest_at_base
        return second.duties[0][0] - release < max(least, (release - report) * self.rules.rest_covers_duty)

    def _call_outs(self, person, jobs):
        standbys = (job for job in jobs if (person, job) in self.on_call)
        pairs = product(standbys, (job for job in jobs if job.flown))
        return [(wait, job) for wait, job in pairs if wait.duties[0][0] <= job.duties[0][0] <= wait.duties[0][1]]

    def _as_worked(self, person, jobs):
        """A standby and the flying called from it are one duty. None if that is too long."""
        jobs = set(jobs)
        for wait, job in dict(self._call_outs(person, jobs)).items():
            start, (report, release, landing), later = wait.duties[0][0], job.duties[0], job.duties[1:]
            short_rest = later and self.rules.rest_covers_duty and later[0][0] - release < release - start
            if release - start > self.rules.max_duty_time or short_rest:
                return None
            duties = ((start, release, landing), *later)
            jobs = jobs - {wait, job} | {job._replace(duties=duties, waited=report - start)}
        return jobs

    def _is_legal(self, person, jobs):
        fixed, leave = self.fixed(person), self.days_of(person, "leave")
        own, fixed_days = (set().union(*(job.days for job in some)) for some in (jobs, fixed))
        if (jobs := self._as_worked(person, jobs)) is None:
            return False
        worked, added, most = own | fixed_days, own - fixed_days, self.own.max_days_in_a_row
        if own & (leave | self.days_of(person, "off")) or any(job.base != person.base for job in jobs):
            return False
        if any(self._too_little_rest(*pair) for pair in (*combinations(jobs, 2), *product(jobs, fixed))):
            return False
        if any(worked >= (run := set(range(day, day + most + 1))) and run & added for day in worked):
            return False
        for month in set(map(_month, self.period)):
            days = {day for day in self._present(person) if _month(day) == month}
            if (
                days & added
                and len(days - worked) < self.own.min_days_off * len(days) // calendar.monthrange(*month)[1]
            ):
                return False
        if self.own.long_rest:
            alone = self._lateness(fixed)
            if any(
                late > max(self.own.long_rest_every, alone.get(d, 0))
                for d, late in self._lateness([*fixed, *jobs]).items()
            ):
                return False
        return not self._over_a_limit(fixed, jobs)

    def _crews(self, job):
        """Each way to fill some of its seats."""
        options = [[None, *(p for p in self.given.people if self._may_sit(p, rank, job))] for rank in job.seats]
        for people in product(*options):
            crew = [(person, rank) for person, rank in zip(people, job.seats, strict=True) if person]
            labels = [person.keep_apart for person, _ in crew if person.keep_apart and job.flown]
            alone = any(
                not any(self._holds(other, person.fly_with, job) for other, _ in crew if other != person)
                for person, _ in crew
                if person.fly_with and job.flown
            )
            if not alone and len({person for person, _ in crew}) == len(crew) and len(set(labels)) == len(labels):
                yield crew

    def rosters(self, jobs, pins, seats=()):
        """Each legal roster, as its (person, job, rank). `pins` are such too."""
        if not jobs:
            yield seats
            return
        job, pinned = jobs[0], {(person, rank) for person, own, rank in pins if own == jobs[0]}
        for crew in self.crews(job):
            lines = ((p, frozenset([job, *(own for q, own, _ in seats if q == p)])) for p, _ in crew)
            if pinned <= set(crew) and all(self.is_legal(*line) for line in lines):
                yield from self.rosters(jobs[1:], pins, (*seats, *((p, job, rank) for p, rank in crew)))

    def open_seats(self, jobs, seats):
        uncovered = len(self.schedule.legs) - sum(len(job.flown) for job in jobs)
        return uncovered * len(self.ranks) + sum(j.legs * len(j.seats) for j in jobs) - sum(j.legs for _, j, _ in seats)

    def changes(self, seats, published):
        """Work that is taken away, given or altered. Altered work shares a flight, or a standby's day, with the old."""
        old, new = [seat for seat in published if seat not in seats], [seat for seat in seats if seat not in published]
        count = len(old) + len(new)
        for person, job, _ in new:
            for before in old:
                alike = set(before[1].numbers) & set(job.numbers) if job.flown else not before[1].flown
                if before[0] == person and alike:
                    old.remove(before)
                    count -= 1
                    break
        return count

    def figures(self, jobs, seats, published=None):
        """Open seats, changes, stand-ins, requests refused and unevenness."""
        refused, groups = 0, defaultdict(list)
        for person in self.given.people:
            own = [job for who, job, _ in seats if who == person]
            worked = set().union(*(job.days for job in (*own, *self.fixed(person))))
            wishes = [set(days) for _, days in self._activities(person, "request") if set(days) & set(self.period)]
            refused += sum(bool(days & worked) for days in wishes)
            weight = person.share * len(self._present(person))
            groups[person.base, person.rank].append((sum(b - a for job in own for a, b in job.flown), weight))
        distances = [
            abs(flown - weight * sum(f for f, _ in group) / (sum(w for _, w in group) or 1))
            for group in groups.values()
            for flown, weight in group
        ]
        changes = 0 if published is None else self.changes(seats, published)
        stand_ins = sum(person.rank != rank for person, _, rank in seats)
        return self.open_seats(jobs, seats), changes, stand_ins, refused, round(sum(distances) / len(distances), 4)

    def ranking(self, jobs, seats, published=None):
        """The figures, in which new work that is called from standby is a lesser change."""
        open_seats, changes, *others = self.figures(jobs, seats, published)
        for person in {person for person, _ in self.on_call}:
            flown = {number for who, job, _ in published if who == person for number in job.numbers}
            called = self._call_outs(person, [job for who, job, _ in seats if who == person])
            changes -= sum(flown.isdisjoint(job.numbers) for _, job in called) / 4
        return open_seats, changes, *others

    def best_ranking(self, pairings, pins=(), published=None):
        jobs = [*map(self.job, pairings), *self.standbys]
        return min(self.ranking(jobs, seats, published) for seats in self.rosters(jobs, pins))

    def plans(self):
        """Every set of legal pairings that flies no leg twice."""
        plans = [((), frozenset())]
        for pairing in dict.fromkeys(p for instance in split(self.schedule) for p in all_pairings(instance)):
            legs = {leg.index for leg in pairing.flown}
            plans += [((*plan, pairing), flown | legs) for plan, flown in plans if flown.isdisjoint(legs)]
        return [plan for plan, _ in plans]

    def pairing_rank(self, plan, old=None):
        """`old` are the published pairings."""
        totals = Totals.of(plan, self.rules, len(self.schedule.legs) - sum(len(p.flown) for p in plan))
        changed = len(set(map(flights, old or ())) - set(map(flights, plan)))
        if self.rules.overnights:
            return totals.uncovered, round(totals.cost + self.rules.cost_change * changed, 4)
        more = Counter(p.first_day for p in plan) - Counter(p.first_day for p in (plan if old is None else old))
        return totals.uncovered, more.total(), changed, totals.crews, totals.deadheads, totals.idle_minutes

    def least_of_each(self, plan, figures, pins=(), published=None):
        """The least of each figure over the rosters of these pairings, given the figures before it."""
        least, jobs = list(figures), [*map(self.job, plan), *self.standbys]
        for seats in self.rosters(jobs, pins) if all(job in jobs for _, job, _ in pins) else ():
            if self.open_seats(jobs, seats) <= figures[0]:
                for at, value in enumerate(self.figures(jobs, seats, published)):
                    least[at] = min(least[at], value)
                    if value > figures[at]:
                        break
        return least

    def best_of_each(self, rank, figures, pins=(), old=None, published=None):
        """Likewise, over all pairings of no worse a rank."""
        plans = (plan for plan in self.plans() if self.pairing_rank(plan, old) <= rank)
        found = (self.least_of_each(plan, figures, pins, published) for plan in plans)
        return list(map(min, zip(figures, *found, strict=True)))

    def best_rank(self, pins=(), old=None):
        """The fewest open seats over all pairings, and the best pairings that have so few."""
        best = (np.inf,)
        for plan in sorted(self.plans(), key=lambda plan: self.pairing_rank(plan, old)):
            jobs, rank = [*map(self.job, plan), *self.standbys], self.pairing_rank(plan, old)
            if rank[0] * len(self.ranks) < best[0] and all(job in jobs for _, job, _ in pins):
                best = min(best, (min(self.open_seats(jobs, seats) for seats in self.rosters(jobs, pins)), rank))
        return best
