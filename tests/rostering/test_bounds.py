"""The bounds on a roster's figures, and how its search ends. ROSTER_CASES sets how many random cases."""

import datetime as dt
import random
from dataclasses import replace
from itertools import combinations, product
from types import SimpleNamespace

import numpy as np
import pytest

import acpp_xl
from acpp_xl.cli.roster_lines import result_lines
from acpp_xl.model.roster.limits import Limit, Window
from acpp_xl.model.roster.people import Person
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.rostering import build_roster, building
from acpp_xl.rostering.assignment import rounds
from acpp_xl.rostering.assignment.unevenness import Flying, least_distance
from tests.rostering.every_roster import Oracle
from tests.rostering.small_rosters import FIRST, activity, day, small_roster, with_qualifications
from tests.rostering.test_against_brute_force import SEEDS, assert_own_bounds_hold, pairings_of, seats_of
from tests.rostering.test_building import TRIP, week

TWO_AT_ONCE = (*TRIP, "8 BOG CLO 06:00 07:00", "9 CLO BOG 07:30 08:30")


def least_by_trying(flying, members):
    ways = [
        [crew for size in range(seats + 1) for crew in combinations(np.flatnonzero(allowed).tolist(), size)]
        for seats, allowed in zip(flying.seats, flying.allowed, strict=True)
    ]
    least, pieces = np.inf, list(zip(*(each.tolist() for each in flying[:3]), strict=True))
    for crews in product(*ways):
        flown, left_open = flying.fixed.tolist(), 0
        for crew, (minutes, seats, legs) in zip(crews, pieces, strict=True):
            left_open += legs * (seats - len(crew))
            for who in crew:
                flown[who] += minutes
        if left_open <= flying.spare and (flown <= flying.fixed + flying.most).all():
            total = 0
            for own, member in zip(flown, members, strict=True):
                group = [
                    (f, m.weight) for f, m in zip(flown, members, strict=True) if m.person.rank == member.person.rank
                ]
                total += abs(own - member.weight * sum(f for f, _ in group) / (sum(w for _, w in group) or 1))
            least = min(least, total)
    return least


@pytest.mark.parametrize("seed", SEEDS)
def test_no_sharing_of_pieces_is_more_even_than_the_bound(seed):
    rng, met = np.random.default_rng(seed), 0
    for _ in range(25):
        pieces, people = rng.integers(1, 5), rng.integers(2, 5)
        allowed = rng.random((pieces, people)) < 0.8
        flying = Flying(
            minutes=rng.choice((0, 45, 60, 60, 120, 133, 400), pieces),
            seats=np.minimum(rng.choice((1, 1, 1, 2), pieces), allowed.sum(axis=1)),
            legs=rng.integers(1, 4, pieces),
            spare=int(rng.choice((0, 0, 1, 3))),
            allowed=allowed,
            fixed=rng.choice((0, 0, 0, 70, 300), people),
            most=rng.choice((100, 400, 2000, 2000), people),
        )
        ranks, weights = rng.choice(("CP", "CP", "CP", "FO"), people), rng.choice((0, 1.5, 3, 3, 3), people)
        members = [
            SimpleNamespace(person=Person(name="N", base="A", rank=rank), weight=weight)
            for rank, weight in zip(ranks, weights, strict=True)
        ]
        bound, least = least_distance(flying, members, Deadline.after(np.inf)), least_by_trying(flying, members)
        assert bound <= least + 1e-6, (flying, members)
        met += 0 < least < bound + 1e-6
    assert met >= 4


def told_by(oracle, roster, published=None):
    jobs = [*map(oracle.job, pairings_of(roster)), *oracle.standbys]
    return oracle.figures(jobs, seats_of(oracle, roster.assignments), published)


def random_case(seed):
    schedule = small_roster(seed, trips=4)
    return with_qualifications(schedule, seed) if seed % 3 == 0 else schedule


@pytest.fixture
def first_pairings(monkeypatch):
    monkeypatch.setattr(building.RosterRun, "_reoptimize", lambda _self, _problem, first, _least: first)
    monkeypatch.setattr(building, "shortages", lambda *_: ())


@pytest.mark.usefixtures("first_pairings")
@pytest.mark.parametrize("seed", SEEDS)
def test_the_bounds_hold_for_a_roster_that_was_never_improved(seed, monkeypatch):
    monkeypatch.setattr(building, "improve", lambda *_: None)
    schedule = random_case(4000 + seed)
    roster, oracle = build_roster(schedule), Oracle(schedule)
    assert_own_bounds_hold(oracle, roster, told_by(oracle, roster), (), None)


@pytest.mark.usefixtures("first_pairings")
@pytest.mark.parametrize("seed", SEEDS)
def test_the_bounds_of_a_repair_count_the_record(seed):
    schedule, now = random_case(5000 + seed), day(1).toordinal() * 1440
    # Nothing is under way at midnight, and no seat before it is open, so that the record is as a set of pins.
    flights = {entry.flight[0] for entry in schedule.entries if entry.date == FIRST and entry.flight[1] == "1"}
    flights |= {entry.flight[0] for entry in schedule.entries if entry.date > FIRST and entry.flight[1] == "0"}
    schedule = replace(
        schedule, entries=tuple(e for e in schedule.entries if e.flight[0] in flights) or schedule.entries
    )
    before = build_roster(schedule.with_roster(standby=()))
    later = [seat for seat in before.assignments if seat.work.start >= now]
    if not later or any(seat.work and seat.work.start < now for seat in before.open_seats):
        return
    sick = random.Random(seed).choice(later)
    leave = activity(sick.person.name, "leave", sick.work.days[0] - FIRST.toordinal())
    changed = before.schedule.with_roster(activities=(*schedule.roster.activities, leave))
    changed = changed.with_rules(frozen_until=dt.datetime.combine(day(1), dt.time()))
    roster, oracle = build_roster(changed, published=store_roster(before)), Oracle(changed)
    published = seats_of(oracle, before.assignments)
    record = [seat for seat in published if seat[1].flown[0][0] < now]
    assert_own_bounds_hold(oracle, roster, told_by(oracle, roster, published), record, published)


def test_pairings_that_do_not_divide_are_proven_for_those_pairings_only():
    roster = build_roster(week("Ana BOG CP", "Bo BOG CP", days=5))
    uneven, said = roster.figures.unevenness_minutes, acpp_xl.to_json(roster)["roster"]
    assert (uneven.value, uneven.own_pairings_bound, uneven.bound, uneven.proven) == (60, 60, 0, False)
    assert (said["outcome"], said["within_minutes"], said["ended_by"]) == ("near_best_for_pairings", 0, "no_gain")
    assert any("no roster of these pairings has better figures" in line for line in result_lines(roster))


@pytest.mark.parametrize(
    ("given", "unevenness"),
    [
        ({"activities": [activity("Ana", "off", 1, 5)]}, 240),
        ({"limits": [Limit("flight", Window("month"), 240, rank="CP")], "days": 4, "share": 0.25}, 144),
    ],
)
def test_unevenness_that_days_off_or_a_limit_force_is_proven_over_all_pairings(given, unevenness):
    more = {key: value for key, value in given.items() if key != "share"}
    roster = build_roster(
        week(Person(name="Ana", base="BOG", rank="CP", share=given.get("share", 1)), "Bo BOG CP", **more)
    )
    uneven = roster.figures.unevenness_minutes
    assert (uneven.value, uneven.bound, roster.outcome) == (pytest.approx(unevenness), uneven.value, "optimal")
    assert any("proven optimal" in line for line in result_lines(roster))


def test_requests_that_a_day_cannot_spare_and_stand_ins_that_days_off_force_are_bounded():
    wishes = [activity(name, "request", 1) for name in ("Ana", "Bo", "Cy")]
    roster = build_roster(week("Ana BOG CP", "Bo BOG CP", "Cy BOG CP", legs=TWO_AT_ONCE, activities=wishes))
    granted = roster.figures.requests_granted
    assert (granted.value, granted.own_pairings_bound, granted.bound) == (1, 1, 3)
    helper, limit = (
        Person(name="Bo", base="BOG", rank="CP", stands_in_as=("FO",)),
        Limit("work_days", Window("days", 7), 4),
    )
    stand_ins = build_roster(week("Ana BOG FO", helper, limits=[limit], complement=(("FO", 1),))).figures.stand_ins
    assert (stand_ins.value, stand_ins.own_pairings_bound, stand_ins.proven) == (2, 2, False)
    short = build_roster(week("Ana BOG FO", limits=[limit])).figures.open_seats
    assert (short.value, short.own_pairings_bound, short.proven) == (4, 4, False)


def test_the_example_stops_within_minutes_of_its_bound_and_says_so(monkeypatch):
    passes, goes_on = [], rounds._BaseSearch.goes_on
    monkeypatch.setattr(rounds._BaseSearch, "goes_on", lambda *given: passes.append(1) or goes_on(*given))
    roster = acpp_xl.roster(acpp_xl.example_schedule(roster=True), time_limit=300)
    assert roster.outcome in ("near_best", "near_best_for_pairings") and 0 < roster.within_minutes <= 5
    assert len(passes) <= 12 and any("proven to be within" in line for line in result_lines(roster))


def test_a_search_with_no_time_claims_nothing():
    roster = build_roster(week("Ana BOG CP", "Bo BOG CP", days=5, pairing_rules={"time_limit": 1e-6}))
    assert (roster.outcome, roster.ended_by, roster.within_minutes) == ("time_limit", "time_limit", None)
