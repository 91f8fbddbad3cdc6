"""Three months of a small airline, run day by day through the public functions and held against a log of its own.

Most seeds cut each month to three days. `ROSTER_CASES=20` runs so many more, of which one has calendar months.
"""

import datetime as dt
import os
import random
from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

import pandas as pd
import pytest

import acpp_xl

DAY, REPORT, DEBRIEF, REST, WEEKLY_FLIGHT, STANDBY = 1440, 45, 15, 10 * 60, 14 * 60, (5 * 60, 13 * 60)
MORNING = 4 * 60
# One aircraft, which spends the night at PEI. Times are minutes of the day.
TIMETABLE = {
    "1": ("PEI", "BOG", 400, 450),
    "2": ("BOG", "CLO", 490, 550),
    "3": ("CLO", "BOG", 590, 650),
    "4": ("BOG", "MZL", 900, 955),
    "5": ("MZL", "BOG", 990, 1045),
    "6": ("BOG", "PEI", 1090, 1140),
}
RULES = {
    "bases": "BOG",
    "min_rest": "10:00",
    "max_duty_time": "13:00",
    "report_domestic": "0:45",
    "debrief": "0:15",
    "deadheads": True,
    "min_days_off": 4,
    "max_days_in_a_row": 5,
    "limits": "flight per 7 days 14",
    "time_limit": 3,
}


class Stint(NamedTuple):
    """A leg that a person flies or rides, or a standby, which has no flight."""

    person: str
    rank: str
    day: int
    flight: str | None
    rides: bool = False


def hhmm(minute):
    return f"{minute % DAY // 60:02}:{minute % 60:02}"


def date(day):
    return str(dt.date.fromordinal(day))


def stints(roster):
    found = set()
    for seat in roster.assignments:
        who, pairing = (seat.person.id, seat.rank), seat.work.pairing
        for step in pairing.steps if pairing else ():
            found.add(Stint(*who, step.leg.planned.calendar_day, step.leg.flight, step.deadhead))
        if not pairing:
            found.add(Stint(*who, seat.work.days[0], None))
    return found


class Airline:
    """What really happens, and what the planner knows of it."""

    def __init__(self, chance, folder, first_day):
        self.chance, self.now, self.ready = chance, first_day * DAY, 0
        self.people = {f"{rank}{number}": rank for rank in ("CP", "FO") for number in range(5)}
        self.hired, self.leave, self.actual, self.cancelled, self.log = {}, set(), {}, set(), set()
        self.rules = RULES | {"max_days": chance.choice([2, 3]), "open_ends": chance.random() < 0.5}
        self.rules |= chance.choice([{}, {}, {"regulation": "easa"}, {"regulation": "faa-117"}])
        self.timetable = folder / "timetable.xlsx"
        rows = [(flight, *leg[:2], *map(hhmm, leg[2:]), "Daily") for flight, leg in TIMETABLE.items()]
        standby = {"Base": ["BOG"], "Rank": "CP", "Start": hhmm(STANDBY[0]), "End": hhmm(STANDBY[1])}
        with pd.ExcelWriter(self.timetable) as book:
            legs = pd.DataFrame(rows, columns=["Flight", "From", "To", "Dep", "Arr", "Days"])
            for name, table in {"Legs": legs, "Crew": self.crew(), "Standby": pd.DataFrame(standby)}.items():
                table.to_excel(book, sheet_name=name, index=False)

    def times(self, day, flight):
        planned = TIMETABLE[flight][2:] if flight else STANDBY
        return self.actual.get((day, flight), tuple(day * DAY + minute for minute in planned))

    def is_past(self, stint):
        return self.times(stint.day, stint.flight)[0] < self.now

    def fly_until(self, now):
        """Let the legs depart, some of them late. A delay passes on to the aircraft's next leg."""
        for day, flight in ((day, flight) for day in range(self.now // DAY, now // DAY + 1) for flight in TIMETABLE):
            departure, arrival = self.times(day, flight)
            if self.now <= departure < now and (day, flight) not in self.actual.keys() | self.cancelled:
                left = max(self.ready, departure + self.chance.choice([0] * 8 + [-3, 10, 25, 130]))
                self.actual[day, flight] = left, left + arrival - departure + self.chance.choice([0, -4, 7])
                self.ready = self.actual[day, flight][1] + 20
        self.now = now

    def upset(self):
        chance, today = self.chance, self.now // DAY
        if chance.random() < 0.25:
            day, trip = today + chance.randrange(2), chance.choice(["23", "45"])
            if self.times(day, trip[0])[0] >= self.now and (day, trip[0]) not in self.actual:
                self.cancelled |= {(day, flight) for flight in trip}
        if chance.random() < 0.4:
            who = chance.choice(sorted(self.people))
            self.leave |= {(who, today + days) for days in range(chance.randint(1, 3))}
        if chance.random() < 0.12:
            gone, new = chance.choice(sorted(self.people)), f"N{len(self.hired)}"
            self.people[new], self.hired[new] = self.people.pop(gone), today
            self.leave.add((new, today))

    def crew(self):
        rows = [(f"Person {who}", who, "BOG", rank) for who, rank in self.people.items()]
        return pd.DataFrame(rows, columns=["Name", "ID", "Base", "Rank"])

    def news(self, month):
        """The arguments that say all that the planner knows now."""
        leave = [(f"Person {who}", "leave", date(day)) for who, day in sorted(self.leave) if who in self.people]
        rows = [
            (*leg, hhmm(left), hhmm(on) if on < self.now else None, None) for leg, (left, on) in self.actual.items()
        ]
        rows += [(*leg, None, None, "yes") for leg in sorted(self.cancelled)]
        rows = [(flight, date(day), TIMETABLE[flight][0], *rest) for day, flight, *rest in rows]
        columns = ["Flight", "Date", "From", "Actual dep", "Actual arr", "Cancelled"]
        return self.rules | {
            "first_day": date(month[0]),
            "last_day": date(month[-1]),
            "frozen_until": f"{date(self.now // DAY)} {hhmm(self.now)}",
            "crew": self.crew(),
            "activities": pd.DataFrame(leave, columns=["Name", "Kind", "First date"]) if leave else None,
            "actuals": pd.DataFrame(rows, columns=columns) if rows else None,
        }

    def known_times(self, stint):
        """A leg that has not landed takes as long as planned."""
        start, end = self.times(stint.day, stint.flight)
        leg = TIMETABLE.get(stint.flight)
        return start, end if end < self.now or not leg else start + leg[3] - leg[2]

    def duties(self, work):
        """Return each person's duties as report, release and stints. A standby ends where a flight duty begins."""
        found = defaultdict(list)
        for stint in sorted(work, key=self.known_times):
            (start, end), own = self.known_times(stint), found[stint.person]
            if stint.flight and own and own[-1][2][-1].flight and own[-1][2][-1].day == stint.day:
                own[-1] = own[-1][0], end + DEBRIEF, [*own[-1][2], stint]
            elif stint.flight:
                report = stint.day * DAY + TIMETABLE[stint.flight][2] - REPORT
                if own and not own[-1][2][-1].flight and own[-1][0] <= report <= own[-1][1]:
                    own[-1] = own[-1][0], report, own[-1][2]
                own.append((report, end + DEBRIEF, [stint]))
            else:
                own.append((start, end, [stint]))
        return found

    def flight_minutes(self, stint):
        start, end = self.known_times(stint)
        return end - start if stint.flight and not stint.rides else 0


def assert_legal(airline, planned):
    """Whatever has not begun is legal, given all that the log holds of earlier months too."""
    everything = airline.log | planned
    assert max(Counter((s.rank, s.day, s.flight) for s in everything if not s.rides).values()) == 1
    for stint in planned:
        assert stint.person in airline.people and (stint.person, stint.day) not in airline.leave, stint
        assert (stint.day, stint.flight) not in airline.cancelled, stint
        if airline.flight_minutes(stint):
            own = [other for other in everything if other.person == stint.person]
            weeks = (range(first, first + 7) for first in range(stint.day - 6, stint.day + 1))
            flown = (sum(airline.flight_minutes(other) for other in own if other.day in week) for week in weeks)
            assert max(flown) <= WEEKLY_FLIGHT, stint
    for duties in airline.duties(everything).values():
        for (_, release, before), (report, _, after) in pairwise(duties):
            is_called_out = not before[0].flight and release == report
            assert after[0] not in planned or is_called_out or report - release >= REST, (before, after)


def plain_totals(airline):
    totals = defaultdict(Counter)
    for person, duties in airline.duties(airline.log).items():
        for report, release, own in duties:
            flown = list(filter(None, map(airline.flight_minutes, own)))
            totals[person].update(sectors=len(flown), flight_minutes=sum(flown), duty_minutes=release - report)
    return {person: dict(own) for person, own in totals.items()}


def months_of(seed):
    firsts = [(1, 1), (2, 1), (3, 1), (4, 1)] if seed % 20 == 1 else [(1, 29), (2, 1), (2, 4), (2, 7)]
    return [range(*ends) for ends in pairwise(dt.date(2027, *first).toordinal() for first in firsts)]


@pytest.mark.parametrize("seed", range(1 + int(os.environ.get("ROSTER_CASES", 0))))
@pytest.mark.long
def test_three_months_keep_their_record_stay_legal_and_add_up(seed, tmp_path):
    chance, months, records = random.Random(seed), months_of(seed), []
    airline = Airline(chance, tmp_path, months[0].start)
    after, coming = None, acpp_xl.roster(airline.timetable, **airline.news(months[0]))

    def repaired(held, month, now):
        """Repair what crews hold, now and then from its workbook."""
        airline.fly_until(now)
        airline.upset()
        given = {"source": airline.timetable, "old": held, "after": after}
        is_first = now == month.start * DAY + MORNING
        if chance.random() < 0.2:
            path = acpp_xl.write(held, tmp_path / f"{now}.xlsx")
            given = {"source": path, "old": path, "after": after if is_first else None}
        elif is_first and after and chance.random() < 0.5:  # last month's workbook is moved on
            given = {"source": after, "old": held}
        roster = acpp_xl.roster(**given, **airline.news(month))
        past = set(filter(airline.is_past, stints(roster)))
        assert past == set(filter(airline.is_past, stints(held))), (date(now // DAY), hhmm(now))
        assert all(breach.happened for breach in roster.breaches)
        airline.log |= past
        assert_legal(airline, stints(roster) - past)
        return roster

    for month, following in zip(months, [*months[1:], None], strict=True):
        held = coming
        for day in month:
            held = repaired(held, month, day * DAY + MORNING)
            if chance.random() < 0.3:
                held = repaired(held, month, day * DAY + chance.randrange(6 * 60, 20 * 60))
            if following and day == month[-2]:  # next month goes out before this one is over
                coming = acpp_xl.roster(airline.timetable, after=held, **airline.news(following))
        held = repaired(held, month, month.stop * DAY + 2 * 60)
        after = acpp_xl.write(held, tmp_path / f"closed-{month.start}.xlsx")
        records.append(acpp_xl.duty_records_frame(acpp_xl.check_roster(after)))
        pd.testing.assert_frame_equal(records[-1], acpp_xl.duty_records_frame(held))

    totals = pd.concat(records).groupby("id")[["sectors", "flight_minutes", "duty_minutes"]].sum()
    assert totals.to_dict("index") == plain_totals(airline)
    assert sum(own["sectors"] for own in plain_totals(airline).values()) > 1.5 * len(airline.actual)  # of two seats
    assert seed or (airline.cancelled and airline.hired)
