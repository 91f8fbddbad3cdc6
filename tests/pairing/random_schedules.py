"""Seeded tiny schedules. Times and limits lie on one coarse grid, so limits are often met to the minute."""

import datetime as dt
import random
from dataclasses import replace

from acpp_xl.model.checker import check_pairings
from acpp_xl.model.clock import DAY, Calendar
from acpp_xl.model.duty_table import OWN_TABLE, DutyBand, DutyTable
from acpp_xl.model.instances import split
from acpp_xl.model.legs import Entry
from acpp_xl.model.rules import RuleBook, Rules
from acpp_xl.model.schedule import ManualRow, Schedule
from tests.pairing.brute_force import all_pairings

MONDAY = dt.date(2026, 3, 16)
EXTRA_RULES = ("deadheads", "duty_table", "max_sit", "aircraft_change_time", "max_aircraft_changes", "fleet_group",
               "crews_available", "locks")  # fmt: skip


def _duty_table(rng):
    def band(first, last):
        limits = [rng.choice([None, 180, 240, 300, 360, 480, 600, 720]) for _ in range(4)]
        if rng.random() < 0.6:
            limits.sort(key=lambda limit: -(limit or 0))
        return DutyBand(first, last, tuple(limits), rng.choice([None, 120, 180]))

    return DutyTable(OWN_TABLE, (band(300, 539), band(540, rng.choice([299, 900]))), open_ended=rng.random() < 0.5)


def _rules(rng, extras):
    bases = ("A", "B")[: rng.choice([1, 1, 2])]
    values = {
        "deadheads": True,
        "duty_table": _duty_table(rng),
        "max_sit": rng.choice([30, 60, 120]),
        "aircraft_change_time": rng.choice([30, 60]),
        "max_aircraft_changes": rng.choice([0, 1]),
        "fleet_group": "G",
        "crews_available": rng.choice([(("A", 1),), (("*", 1),), (("A", 2), ("B", 0))]),
    }
    return Rules(
        bases=bases,
        max_landings=rng.choice([2, 3, 4, 5, 8]),
        max_flight_time=rng.choice([120, 180, 240, 480]),
        max_duty_time=rng.choice([300, 420, 540, 720]),
        ground_time=rng.choice([0, 30]),
        report_domestic=30,
        report_international=60,
        debrief=rng.choice([0, 30]),
        **{key: value for key, value in values.items() if key in extras},
    )


def _entries(rng, count, days, gaps, extras):
    """Aircraft that hop about at random, and now and then come back to where they left."""
    legs = []
    while len(legs) < count:
        here, minute, tail = rng.choice("AAABC"), rng.randrange(days) * DAY + rng.randrange(300, 780, 30), len(legs)
        for _ in range(rng.randint(1, 5)):
            there, block = rng.choice([*"ABC".replace(here, "") * 2, "A", here]), rng.choice([30, 60, 90])
            fields = {
                "origin": here, "destination": there, "dep": minute % DAY, "arr": (minute + block) % DAY,
                "landings": rng.choice([1, 1, 1, 2]), "flight_minutes": rng.choice([block, block, 30]),
                "ground_minutes": rng.choice([None, None, 60]), "international": rng.random() < 0.2,
                "tail": rng.choice([f"T{tail}"] * 5 + [None]),
                "fleet": rng.choice("XY") if "fleet_group" in extras else None,
            }  # fmt: skip
            legs.append((minute // DAY, fields))
            here, minute = there, minute + block + rng.choice(gaps)
    return legs[:count]


def _with_lock(schedule, rng):
    instance = split(schedule)[0]
    legal = [p for p in all_pairings(instance) if not check_pairings([p], instance.rules, instance.calendar.period)]
    if not legal:
        return schedule
    pairing, rows = rng.choice(legal), []
    for number, duty in enumerate(pairing.duties, start=1):
        for step in duty.steps:
            day = {"day_number": step.leg.day + 1} if schedule.calendar is Calendar.TYPICAL_DAY else {}
            row = {"flight": step.leg.flight, "deadhead": step.deadhead, "duty": number, **day}
            rows.append(ManualRow(place=schedule.place(step.leg), crew="L", lock=True, **row))
    return replace(schedule, manual_rows=tuple(rows))


def same_day(seed, extras=(), legs=11):
    rng = random.Random(seed)
    rules = _rules(rng, extras)
    entries = _entries(rng, rng.randint(legs - 4, legs), 1, [30, 30, 60, 90], extras)
    entries = tuple(Entry(row=row, flight=f"F{row}", **fields) for row, (_, fields) in enumerate(entries, start=2))
    schedule = Schedule(entries=entries, calendar=Calendar.TYPICAL_DAY, rules=RuleBook(rules))
    return _with_lock(schedule, rng) if "locks" in extras else schedule


def with_overnights(seed, calendar, extras=(), local=False):
    rng = random.Random(seed)
    prices = rng.choice([{}, {"cost_hotel_night": 20.5, "cost_idle_hour": 200.0}, {"cost_crew_day": 0.0}])
    rules = replace(
        _rules(rng, extras), max_days=rng.choice([2, 3]), min_rest=rng.choice([240, 600, 840]),
        times="local" if local else "one_clock", day_starts_at=rng.choice([180, 540]), **prices,
    )  # fmt: skip
    if calendar is Calendar.TYPICAL_DAY and rules.deadheads:
        rules = replace(rules, max_days=2)  # or brute force takes minutes
    offsets = {"A": 0, "B": 180, "C": -300} if local else dict.fromkeys("ABC", 0)
    days, count = (
        (1, 4 if rules.deadheads else rng.randint(4, 6))
        if calendar is Calendar.TYPICAL_DAY
        else (3, rng.randint(6, 10))
    )
    entries = []
    for row, (day, fields) in enumerate(_entries(rng, count, days, [30, 60, 300, 720, 1080], extras), start=2):
        leaving, landing = offsets[fields["origin"]], offsets[fields["destination"]]
        day += (fields["dep"] + leaving) // DAY
        fields |= {"dep": (fields["dep"] + leaving) % DAY, "arr": (fields["arr"] + landing) % DAY}
        when = {
            Calendar.DATED: {"date": MONDAY + dt.timedelta(day)},
            Calendar.WEEKLY: {"weekdays": ((day + 5) % 7 + 1,)},  # from Saturday, so that pairings wrap
        }.get(calendar, {})
        entries.append(
            Entry(row=row, flight=f"F{row}", dep_utc_offset=leaving, arr_utc_offset=landing, **when, **fields)
        )
    schedule = Schedule(entries=tuple(entries), calendar=calendar, rules=RuleBook(rules))
    return _with_lock(schedule, rng) if "locks" in extras else schedule


def packed_round_trips(seed, **rules):
    """Round trips that must be packed into few duties, where the relaxation is often not tight."""
    rng, entries, minute = random.Random(seed), [], 300
    for row in range(2, rng.randint(10, 13)):
        minute, block = minute + rng.choice([10, 30, 50, 70]), rng.choice([30, 40, 50, 70, 80])
        entries.append(Entry(row=row, flight=f"F{row}", origin="A", destination="A", dep=minute, arr=minute + block))
    limits = {"max_landings": rng.choice([2, 3, 4]), "max_flight_time": rng.choice([110, 130, 150]), "ground_time": 10}
    rule_book = RuleBook(Rules(bases=("A",), **limits, **rules))
    return Schedule(entries=tuple(entries), calendar=Calendar.TYPICAL_DAY, rules=rule_book)


def some_extras(seed):
    rng = random.Random(-seed)
    return [rule for rule in EXTRA_RULES if rng.random() < 0.4]
