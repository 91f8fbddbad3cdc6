"""A small roster for tests: one rotation a day for a week, for three captains and three first officers."""

import datetime as dt
from dataclasses import replace

from acpp_xl.model.roster.people import Activity, Person
from acpp_xl.model.roster.roster_input import RosterInput
from acpp_xl.model.roster.roster_rules import RosterRuleBook
from tests.builders import schedule_of

MONDAY = dt.date(2027, 3, 1)
WEEK = [MONDAY + dt.timedelta(days) for days in range(7)]
CAPTAINS, OFFICERS = ("Ana", "Bea", "Carl"), ("Dan", "Eva", "Félix")


def leave(name, first, last, kind="leave", code="VAC"):
    """Days are counted from Monday as 0."""
    return Activity(name=name, kind=kind, code=code, first_date=WEEK[first], last_date=WEEK[last])


def small_week(*activities, legs=("0012 BOG MZL 06:00 07:00", "13 MZL BOG 07:30 08:30"), standby=(), **rules):
    people = [Person(name=name, base="BOG", rank="CP" if name in CAPTAINS else "FO") for name in CAPTAINS + OFFICERS]
    book = RosterRuleBook({"first_day": WEEK[0], "last_day": WEEK[-1], "max_days_in_a_row": 4})
    roster = RosterInput(people=tuple(people), activities=activities, standby=standby, rules=book)
    return replace(schedule_of(*legs, **{"time_limit": 20.0, **rules}), roster=roster)
