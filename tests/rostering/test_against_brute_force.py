"""Tiny random cases against every roster of every set of pairings. ROSTER_CASES sets how many."""

import os
import random
from dataclasses import replace

import pytest

from acpp_xl.cli.roster_lines import result_lines
from acpp_xl.model.roster.people import Person
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.rostering import build_roster
from tests.builders import schedule_of
from tests.rostering.every_roster import Oracle
from tests.rostering.small_rosters import FIRST, activity, small_roster, staffed, with_qualifications

SEEDS = range(int(os.environ.get("ROSTER_CASES", "8")))


def pairings_of(roster):
    return [pairing for part in roster.plan.instances for pairing in part.pairings]


def seats_of(oracle, assignments):
    standbys = {job.duties[0][0]: job for job in oracle.standbys}
    return [
        (a.person, oracle.job(a.work.pairing) if a.work.pairing else standbys[a.work.start], a.rank)
        for a in assignments
    ]


def assert_best(schedule, roster, pins=(), published=None, old=None, oracle=None):
    oracle, figures = oracle or Oracle(schedule), roster.figures
    oracle.on_call = {(person, job) for person, job, _ in published or () if not job.flown}
    jobs, seats = [*map(oracle.job, pairings_of(roster)), *oracle.standbys], seats_of(oracle, roster.assignments)
    assert set(seats) in map(set, oracle.rosters(jobs, pins))
    told = (
        figures.open_seats.value,
        figures.changes.value if figures.changes else 0,
        figures.stand_ins.value,
        figures.requests - figures.requests_granted.value,
        round(figures.unevenness_minutes.value, 4),
    )
    assert told == oracle.figures(jobs, seats, published)
    assert (told[0], oracle.pairing_rank(pairings_of(roster), old)) == oracle.best_rank(pins, old)
    assert oracle.ranking(jobs, seats, published) == oracle.best_ranking(pairings_of(roster), pins, published)
    assert_claims_hold(oracle, roster, told, pins, published, old)


def assert_claims_hold(oracle, roster, told, pins=(), published=None, old=None):
    """Every bound and proof holds over all pairings, and a bound on the roster's own pairings over those."""
    figures, rank = roster.figures, oracle.pairing_rank(pairings_of(roster), old)
    least = oracle.best_of_each(rank, told, pins, old, published)
    claims = (figures.open_seats, figures.changes, figures.stand_ins, None, figures.unevenness_minutes)
    for figure, value, best in zip(claims, told, least, strict=True):
        if figure:
            assert round(figure.bound, 4) <= best and (value == best or not figure.proven)
    granted = figures.requests_granted
    assert granted.bound >= figures.requests - least[3] and (told[3] == least[3] or not granted.proven)
    assert (roster.ended_by == "proof") == (roster.outcome == "optimal")
    if roster.outcome in ("optimal", "near_best"):
        assert list(told[:4]) == least[:4] and told[4] - least[4] <= roster.within_minutes + 1e-4
    assert_own_bounds_hold(oracle, roster, told, pins, published)
    if roster.plan.status == "optimal":
        plans = (
            plan for plan in oracle.plans() if {job for _, job, _ in pins if job.flown} <= set(map(oracle.job, plan))
        )
        assert rank == min(oracle.pairing_rank(plan, old) for plan in plans)


def assert_own_bounds_hold(oracle, roster, told, pins, published):
    figures, least = roster.figures, oracle.least_of_each(pairings_of(roster), told, pins, published)
    granted = figures.requests_granted.own_pairings_bound
    bounds = [f and f.own_pairings_bound for f in (figures.open_seats, figures.changes, figures.stand_ins)]
    bounds += [None if granted is None else figures.requests - granted, figures.unevenness_minutes.own_pairings_bound]
    assert all(round(bound or 0, 4) <= best for bound, best in zip(bounds, least, strict=True)), (bounds, least)
    if roster.outcome == "near_best_for_pairings":
        assert list(told[:4]) == least[:4] and told[4] - least[4] <= roster.within_minutes + 1e-4


def test_stand_ins_that_other_pairings_would_save_are_not_proven():
    legs = ("1 BOG CLO 06:00 07:00", "2 BOG CLO 07:00 08:00", "3 CLO BOG 09:00 10:00", "4 CLO BOG 15:00 16:00")
    captains = [Person(name=name, base="BOG", rank="CP", stands_in_as=("FO",)) for name in ("Ana", "Bea")]
    # Between her two courses, Ines can fly only 2 and 3.
    courses = [activity("Ines", "duty", -1, start=960, end=1170), activity("Ines", "duty", 0, start=1260, end=1320)]
    schedule = schedule_of(*((leg, {"date": FIRST}) for leg in legs))
    rules = {"complement": (("FO", 1),), "min_days_off": 0}
    schedule = staffed(schedule, "Ines BOG FO", *captains, activities=courses, **rules)
    roster, oracle = build_roster(schedule), Oracle(schedule)
    oracle.ranks = ("FO",)
    told = oracle.figures(list(map(oracle.job, pairings_of(roster))), seats_of(oracle, roster.assignments))
    assert oracle.best_of_each(oracle.pairing_rank(pairings_of(roster)), told)[2] == 1
    assert_claims_hold(oracle, roster, told)
    assert not any("Stand-ins" in line and "proven best" in line for line in result_lines(roster))


@pytest.fixture(params=["plain", "qualified"])
def case(request):
    return small_roster if request.param == "plain" else lambda seed: with_qualifications(small_roster(seed), seed)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_new_roster_is_the_best(case, seed):
    schedule = case(seed)
    assert_best(schedule, build_roster(schedule))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.long
def test_the_rest_is_the_best_around_a_pin(seed):
    schedule = small_roster(1000 + seed)
    # A roster for one person alone holds work that the best for all would often not give them.
    alone = replace(schedule.roster, people=schedule.roster.people[:1], standby=schedule.roster.standby)
    other = build_roster(replace(schedule, roster=alone).with_rules(max_landings=1 + seed % 3))
    at = random.Random(seed).randrange(len(other.assignments) or 1)
    pinned = replace(schedule, roster=replace(schedule.roster, pins=store_roster(other).assignments[at : at + 1]))
    roster = build_roster(pinned)
    assert sum(seat.pinned for seat in roster.assignments) == len(pinned.roster.pins)
    assert_best(pinned, roster, seats_of(Oracle(pinned), other.assignments[at : at + 1]))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.long
def test_the_rest_is_the_best_around_a_pinned_trainee(seed):
    schedule = with_qualifications(small_roster(3000 + seed, trips=2), seed)
    other = build_roster(schedule.with_rules(max_landings=1 + seed % 3))
    seats = sorted(enumerate(other.assignments), key=lambda pair: not (pair[1].person.fly_with and pair[1].work.flown))
    pinned = schedule.with_roster(pins=tuple(store_roster(other).assignments[at] for at, _ in seats[:1]))
    assert_best(pinned, build_roster(pinned), seats_of(Oracle(pinned), [seat for _, seat in seats[:1]]))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.long
def test_a_repair_is_the_best(case, seed):
    schedule, rng = case(2000 + seed), random.Random(seed)
    before = build_roster(schedule)
    sick = [activity(a.person.name, "leave", a.work.days[0] - FIRST.toordinal()) for a in before.assignments]
    activities = (*schedule.roster.activities, *rng.sample(sick, min(1, len(sick))))
    entries = list(schedule.entries)
    if seed % 2:
        at, delay = rng.randrange(len(entries)), rng.choice((5, 45))
        if entries[at].dep + delay < 1440 and not 130 <= entries[at].dep < 180:
            entries[at] = replace(entries[at], dep=entries[at].dep + delay, arr=(entries[at].arr + delay) % 1440)
    changed = replace(schedule, entries=tuple(entries), roster=replace(schedule.roster, activities=activities))
    roster = build_roster(changed, published=store_roster(before))
    assert_best(changed, roster, published=seats_of(Oracle(schedule), before.assignments), old=pairings_of(before))
