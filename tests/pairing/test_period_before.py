"""One period follows on from the one before."""

import datetime as dt
from collections import Counter
from dataclasses import replace

import pytest

from acpp_xl.model.checker import check_pairing
from acpp_xl.model.clock import Calendar
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.problems import InputError
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.pairing import solve_schedule
from acpp_xl.reading.validation.operations import with_period_before
from tests.builders import schedule_of
from tests.pairing.brute_force import best_score, score
from tests.pairing.random_schedules import anywhere, some_extras, some_operations


def halves(schedule):
    ordered = sorted(schedule.legs, key=lambda leg: leg.departure)
    middle = len(ordered) // 2
    return (
        replace(schedule, entries=tuple(leg.entry for leg in legs)) for legs in (ordered[:middle], ordered[middle:])
    )


def joined(first, second):
    """The second half's pairings, each after the one whose crew it brings home."""
    earlier = {pairing.id: pairing for pairing in first.pairings}
    return [
        Pairing("", earlier[pairing.carried_crew.label].duties + pairing.duties)
        for pairing in second.pairings
        if pairing.carried_crew
    ]


def schedule_for(seed):
    operations = set(some_operations(seed)) - {"ride_other_fleets"} | {"open_ends"}
    extras = set(some_extras(seed)) - {"locks"} | {"deadheads"}
    return anywhere(seed, sorted(operations), calendar=Calendar.DATED, overnights=True, extras=extras).with_rules(
        max_days=3
    )


@pytest.mark.parametrize("limits", [{}, {"max_duties": 2, "max_time_away": 2100, "cost_away_hour": 9.0}])
@pytest.mark.long
def test_against_brute_force(limits, seeds):
    seen = Counter()
    for seed in seeds(100):
        one, other = halves(schedule_for(seed).with_rules(**limits))
        plan = solve_schedule(one, cures=False)
        (first,), (second,) = plan.instances, solve_schedule(replace(other, after=store_plan(plan))).instances
        rules = second.instance.rules

        stranded = (len(second.stranded),) if second.instance.carried else ()
        assert (second.status, stranded + score(second.totals, rules)) == ("optimal", best_score(second.instance)), seed
        assert all(pairing.carried_crew for pairing in second.pairings if pairing.starts_open)
        for pairing in joined(first, second):
            assert not check_pairing(pairing, rules), f"seed {seed}"
        seen.update(home=len(joined(first, second)), stranded=len(second.stranded))
    assert seen["home"] >= (2 if limits else 5) and seen["stranded"] >= 5


def test_a_crew_away_is_stranded_where_every_leg_is_frozen():
    def flying(day, *legs):
        dated = ((leg, {"date": dt.date(2026, 3, day)}) for leg in legs)
        return schedule_of(*dated, max_days=3, open_ends=True)

    before = store_plan(solve_schedule(flying(16, "1 BOG MZL 18:00 19:00")))
    schedule = replace(flying(17, "2 BOG CLO 06:00 07:00", "3 CLO BOG 08:00 09:00"), after=before)
    old = store_plan(solve_schedule(schedule))

    (part,) = solve_schedule(schedule.with_rules(frozen_until=dt.datetime(2026, 3, 19)), old=old).instances

    assert (part.status, [crew.airport for crew in part.stranded], part.repair.changed) == ("optimal", ["MZL"], 0)


def test_crews_away_cannot_be_left_out_in_silence():
    plans = (solve_schedule(next(halves(schedule_for(seed)))) for seed in range(100))
    plan = next(plan for plan in plans if any(pairing.ends_open for pairing in plan.instances[0].pairings))

    with pytest.raises(InputError, match=r"leaves crew P0\d at"):
        solve_schedule(replace(plan.schedule, after=store_plan(plan)).with_rules(max_days=1))


def test_a_crew_left_away_is_rested_to_the_minute():
    def on(day, leg, **more):
        return schedule_of((leg, {"date": dt.date(2026, 3, day)}), max_days=2, open_ends=True, **more)

    before = store_plan(solve_schedule(on(1, "1 BOG MDE 20:00 21:00")))
    (part,) = solve_schedule(replace(on(2, "2 MDE BOG 09:00 10:00"), after=before)).instances
    (pairing,) = part.pairings

    def faults(minutes_early):
        crew = replace(pairing.carried_crew, rested_at=pairing.duties[0].report + minutes_early)
        moved = replace(pairing, open_end=replace(pairing.open_end, crew=crew))
        return [violation.rule for violation in check_pairing(moved, part.instance.rules)]

    assert (faults(0), faults(1)) == ([], ["min_rest"])


def test_a_first_leg_just_after_midnight_does_not_undo_the_last_day_of_the_period_before():
    def dated(*legs):
        return schedule_of(*((leg, {"date": dt.date(2026, 3, day)}) for day, leg in legs), max_days=3, open_ends=True)

    before = solve_schedule(dated((1, "1 BOG MDE 20:00 21:00"), (2, "2 MDE CLO 12:00 13:00")))
    following = with_period_before(
        dated((3, "3 BOG BOG 00:30 01:30"), (3, "4 CLO BOG 09:00 10:00")), store_plan(before)
    )
    assert [pairing.legs[-1].destination for pairing in following.after.pairings] == ["CLO"]
