"""Zones, positioning, open ends, caps and locks, with too few people, so that pairings are rebuilt."""

import os
import random
from dataclasses import replace

import pytest

from acpp_xl.model.checker import check_pairings
from acpp_xl.model.clock import Calendar
from acpp_xl.model.roster.grid import HandEntry
from acpp_xl.model.roster.limits import Limit, Window
from acpp_xl.model.roster.manual_roster import check_roster
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.rostering import build_roster
from tests.pairing.random_schedules import anywhere, some_operations
from tests.rostering.small_rosters import day, staffed


@pytest.mark.parametrize("seed", range(int(os.environ.get("ROSTER_CASES", "8"))))
@pytest.mark.long
def test_a_roster_is_legal_reads_back_and_can_be_repaired(seed):
    legs, rng = anywhere(seed, some_operations(seed)).with_rules(time_limit=0.6), random.Random(seed)
    dates = {} if legs.calendar is Calendar.DATED else {"first_day": day(0), "last_day": day(legs.calendar.period + 2)}
    people = [f"N{number} {rng.choice(legs.rules.general.bases)} {rank}" for number, rank in enumerate("PPPQQ")]
    schedule = staffed(legs, *people, limits=[Limit("duty", Window("hours", 48), 900)], min_days_off=0, **dates)
    roster = build_roster(schedule)
    stored = store_roster(roster)
    typed = [HandEntry(seat.name, seat.day, seat.code) for seat in stored.assignments]
    checked = check_roster(schedule, typed, stored.plan, stored)
    assert (checked.breaches, checked.changes) == ((), ())
    assert checked.figures.open_seats.value == roster.figures.open_seats.value >= roster.figures.open_seats.bound
    fewer = replace(schedule.roster, people=schedule.roster.people[1:])
    repaired = build_roster(replace(schedule, roster=fewer), published=stored)
    changes = repaired.figures.changes
    assert changes.value >= (changes.own_pairings_bound or changes.value) >= len(roster.lines[0].assignments)
    assert changes.value >= changes.bound
    for part in (*roster.plan.instances, *repaired.plan.instances):
        assert check_pairings(part.pairings, part.instance.rules) == []
