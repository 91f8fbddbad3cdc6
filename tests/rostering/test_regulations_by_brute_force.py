"""Random lines and tiny rosters under each regulation, against the rules written plainly. See ROSTER_CASES."""

import random
from dataclasses import replace

import pytest

from acpp_xl.model.clock import Calendar, clock
from acpp_xl.model.legs import Entry
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.schedule import Schedule
from acpp_xl.rostering import build_roster
from tests.rostering.lines import Line, duty, fixed, leave, standby
from tests.rostering.plain_law import RUN_CODES, RUNS, LawOracle
from tests.rostering.small_rosters import activity, day, staffed
from tests.rostering.test_against_brute_force import SEEDS, assert_best

FEW_SEEDS = SEEDS[: len(SEEDS) // 4]
# The rules that random lines must come to break.
REACHED = {
    "easa": {"long_rest", "sectors_in_a_row", "rest_between", "days_off_blocks"},
    "faa-117": {"long_rest", "kind_in_a_row"},
    "faa-135": {"long_rest", "rest_by_hours_flown"},
    "colombia-b": {"second_assignment", "days_off_blocks"},
}


def _times(rng, hours, lengths=(180, 300, 420, 600)):
    start = 60 * rng.choice(hours) + rng.choice((0, 0, 30, 59))
    return f"{clock(start)}-{clock((start + rng.choice(lengths)) % 1440)}"


def _random_month(rng, regulation, lead_ins):
    """Work on every day, some of it twice, which no line could hold."""
    hours, work = rng.choice(((4, 5, 5, 6), (0, 4, 5, 6, 12, 19, 22), (5, 13, 15, 21), (2, 4, 4, 20))), []
    for number in (*range(1, 31), *rng.sample(range(1, 31), 8)):
        work.append(duty(number, _times(rng, hours), rng.choice((2, 5, 6)), 30, rides=rng.random() < 0.1))
        if regulation == "faa-135":
            work[-1] = duty(number, _times(rng, hours, (360, 420)), rng.choice((3, 5, 6)), 60)
    for number in rng.sample(range(2, 31), 6 if lead_ins else 0):
        work.append(standby(number, _times(rng, (0, 3, 4, 11, 18)), rng.choice(("home", "airport"))))
        work.append(fixed(rng.randint(1, 30), _times(rng, (2, 3, 10, 17), (60, 120))))
    first = rng.randint(-8, 0)
    work += [
        fixed(first, _times(rng, hours), "2:00", rng.randint(first, 0)),
        fixed(rng.randint(9, 25), _times(rng, hours), "1:00"),
    ]
    return Line(regulation, *work, *[leave(first + 20, first + 23)] * (rng.random() < 0.3), month=True, stays=rng)


def _growing_lines(line, rng):
    """Offer the works in some order to a line that keeps most of those that fit. Yield each line and its codes."""
    kept, spread = [], rng.choice((0, 3000, 50000))
    for work in sorted(line.works, key=lambda work: work.start + rng.uniform(0, spread)):
        codes = {breach.rule for breach in line.breaches([*kept, work]) if not breach.warning}
        yield [*kept, work], {code.replace("longer_", "long_") for code in codes}
        kept += [work] * (not codes and rng.random() < 0.95)


@pytest.mark.parametrize("regulation", RUNS)
@pytest.mark.long
def test_the_checker_the_kernels_and_the_plain_rules_agree_on_lines(regulation):
    seen = set()
    for seed in range(len(SEEDS) // 2):
        line = _random_month(rng := random.Random(seed), regulation, lead_ins=False)
        oracle, person = LawOracle(line.problem.schedule), line.member.person
        for works, codes in _growing_lines(line, rng):
            assert line.search_takes_it(works) == (not codes), (seed, codes)
            seen |= codes
            is_plain = codes <= RUN_CODES and not oracle.broken_runs(person, [])
            if is_plain and (codes or rng.random() < 0.2):
                assert oracle.broken_runs(person, [oracle.job(work.pairing) for work in works]) == codes, seed
    assert seen >= REACHED[regulation]


@pytest.mark.parametrize("regulation", RUNS)
@pytest.mark.parametrize("seed", FEW_SEEDS)
def test_the_kernels_take_no_line_with_lead_ins_that_the_checker_refuses(regulation, seed):
    line = _random_month(rng := random.Random(seed), regulation, lead_ins=True)
    for works, codes in _growing_lines(line, rng):
        # The kernels keep the rest after the planned end of a standby that is called out, and the checker need not.
        waits = [own for own in works if own.standby]
        is_called = any(own.start <= work.start <= own.end for own in waits for work in works if work.pairing)
        assert line.search_takes_it(works) == (not codes) or (is_called and not codes), codes


def _small_roster(seed, regulation):
    rng, entries = random.Random(seed), []
    for trip in range(4):
        minute = rng.randrange(4) * 1440 + 60 * rng.choice((5, 6, 6, 7, 13, 20, 22)) + rng.choice((0, 30))
        for origin, destination in ("AX", "XA"):
            length = rng.choice((60, 150, 240))
            times = {"date": day(minute // 1440), "dep": minute % 1440, "arr": (minute + length) % 1440}
            entries.append(
                Entry(row=len(entries), flight=f"{trip}{origin}", origin=origin, destination=destination, **times)
            )
            minute += length + 30
    rules = RuleBook(Rules(bases=("A",), regulation=regulation, max_days=rng.choice((1, 2)), seed=seed))
    history = [
        activity(name, "duty", -rng.randint(2, 5), -1, start=start, end=start + 360, flight_minutes=120)
        for name, start in zip("NO", rng.choices((270, 330, 720, 1020), k=2), strict=True)
    ]
    schedule = staffed(Schedule(entries=tuple(entries), calendar=Calendar.DATED, rules=rules), "N A CP", "O A CP")
    oracle = LawOracle(with_history := schedule.with_roster(activities=tuple(history)))
    lawful = [
        own for own, person in zip(history, schedule.roster.people, strict=True) if not oracle.broken_runs(person, [])
    ]
    return replace(with_history, roster=replace(schedule.roster, activities=tuple(lawful)))


@pytest.mark.parametrize("regulation", RUNS)
@pytest.mark.parametrize("seed", FEW_SEEDS)
def test_a_new_roster_is_the_best(regulation, seed):
    schedule = _small_roster(seed, regulation)
    assert_best(schedule, build_roster(schedule), oracle=LawOracle(schedule))
