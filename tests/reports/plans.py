"""Plans put together by hand, so that the sheets' figures can be worked out on paper."""

import datetime as dt

from acpp_xl.model.pairings import Duty, Pairing, Step
from acpp_xl.model.plan import Bounds, InstancePlan, Plan, Uncovered
from acpp_xl.model.splitting import split
from acpp_xl.model.text import Text
from tests.builders import schedule_of

MARCH_16 = dt.date(2026, 3, 16)
LEGS = (
    "1 BOG MZL 06:00 06:50",
    "2 MZL BOG 07:20 08:10",
    "3 BOG NVA 08:40 09:30",
    "4 NVA BOG 10:30 11:20",
)


def shuttle(manual="AABB", more=None, **rules):
    """Four legs, which one crew flies with 60 idle minutes and two crews with 50."""
    crews = [None if crew == "." else crew for crew in manual]
    legs = [(leg, {"manual_crew": crew, **(more or {})}) for leg, crew in zip(LEGS, crews, strict=True)]
    return schedule_of(*legs, **rules)


def _pairing(name, text, instance):
    by_flight = {leg.flight: leg for leg in instance.legs}
    duties = [
        Duty(
            tuple(Step(by_flight[f.rstrip("*")].later(day), f.endswith("*")) for f in duty.split()),
            instance.rules.debrief,
        )
        for day, duty in enumerate(text.split("|"))
    ]
    return Pairing(name, tuple(duties))


def plan_of(schedule, *pairings, status="optimal", method="auto", seconds=0.75, bounds=None):
    """The same pairings in every instance. "1 2* | 3" flies 1, rides 2, and flies 3 on the next day."""
    parts = []
    for instance in split(schedule):
        built = tuple(_pairing(f"P{n:02d}", text, instance) for n, text in enumerate(pairings, start=1))
        flown = {leg.index for pairing in built for leg in pairing.flown}
        gaps = tuple(
            Uncovered(leg, "rule", Text(f"{leg} is uncovered.", f"{leg} está sin cubrir."))
            for leg in instance.legs
            if leg.index not in flown
        )
        phases = {"crews": 0.5, "idle": 0.25}
        parts.append(InstancePlan(instance, built, gaps, method, status, bounds or Bounds(), seconds, phases))
    return Plan(schedule, tuple(parts))


def rows_under(sheet, heading):
    """The rows of the table under a heading, by their first cell."""
    top = next(number for number, row in enumerate(sheet.rows) if row[:1] == [heading])
    found = {}
    for row in sheet.rows[top + 1 :]:
        if len(row) < 2:
            break
        found[row[0]] = row[1:]
    return found


def named(sheet, name):
    row, column = sheet.names[name]
    return [*sheet.rows[row - 1], *[None] * column][column - 1]


def text_of(sheet):
    return " ".join(cell for row in sheet.rows for cell in row if isinstance(cell, str))
