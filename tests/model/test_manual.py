"""Manual plans with positioning, other fleets' legs, variable rests and open ends."""

import datetime as dt
from collections import Counter
from dataclasses import replace

import pytest

from acpp_xl.model.checker import check_pairings
from acpp_xl.model.clock import Calendar
from acpp_xl.model.cost import Totals
from acpp_xl.model.legs import Airport, Positioning
from acpp_xl.model.manual.manual_copy import manual_rows_of
from acpp_xl.model.problems import InputError, Place
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.model.schedule import ManualRow
from acpp_xl.model.splitting import split
from acpp_xl.pairing import solve_schedule
from tests.builders import minutes, schedule_of
from tests.pairing.random_schedules import anywhere, by_road, some_operations
from tests.pairing.test_period_before import halves, schedule_for

VAN = Positioning(row=2, origin="MZL", destination="BOG", duration=180, cost=80.0)


def on(day, line, **more):
    return line, {"date": dt.date(2026, 3, day), **more}


def by_hand(schedule, *rows, positioning=()):
    """Each row is a flight, or that and a dict of more ManualRow fields. The crew is A by default."""
    pairs = [(row, {}) if isinstance(row, str) else row for row in rows]
    manual = [
        ManualRow(place=Place("M", n), **{"crew": "A", "flight": f, **more}) for n, (f, more) in enumerate(pairs, 2)
    ]
    return replace(schedule, manual_rows=tuple(manual), positioning=tuple(positioning))


def judged(schedule):
    """The manual pairings, and the keys of the rules that they break."""
    instances = split(schedule)
    broken = [v.rule for one in instances for v in check_pairings(one.manual, one.rules, one.calendar.period)]
    return [pairing for one in instances for pairing in one.manual], broken


def with_roads(seed):
    """Any calendar, zones and fleets, with three roads."""
    roads = [
        Positioning(row=20 + n, origin=a, destination=b, duration=60 + 35 * n)
        for n, (a, b) in enumerate(["AB", "BA", "CA"])
    ]
    schedule = anywhere(seed, some_operations(seed), extras={"deadheads"} if seed % 2 else set())
    return replace(schedule, positioning=(*schedule.positioning, *roads))


def second_half(seed):
    one, other = halves(schedule_for(seed))
    return replace(other, after=store_plan(solve_schedule(one, cures=False)))


@pytest.mark.long
def test_an_optimized_plan_comes_back_from_its_copy(seeds):
    seen = Counter()
    for seed in seeds(30):
        mixes = anywhere(seed, some_operations(seed)), with_roads(seed), by_road(seed, seed % 2)[0], second_half(seed)
        for number, schedule in enumerate(mixes):
            plan = solve_schedule(schedule, cures=False)
            again = split(replace(schedule, manual_rows=manual_rows_of(plan)))
            assert len(again) == len(plan.instances), (seed, number)
            for instance, part in zip(again, plan.instances, strict=True):
                assert not check_pairings(instance.manual, instance.rules, instance.calendar.period), (seed, number)
                totals = Totals.of(instance.manual, instance.rules, len(part.uncovered))
                assert totals == replace(part.totals, cost=pytest.approx(part.totals.cost)), (seed, number)
                if schedule.calendar is Calendar.DATED:
                    assert set(instance.manual) == set(part.pairings), (seed, number)
                for pairing in part.pairings:
                    rides = [step.leg for step in pairing.steps if step.leg.ride_only]
                    seen.update("road" if r.is_transfer else "ticket" if r.positioning else "fleet" for r in rides)
                    seen.update(open=bool(pairing.open_end), carried=bool(pairing.carried_crew))
    assert min(seen[kind] for kind in ("road", "ticket", "fleet", "open", "carried")) >= 2, seen


@pytest.mark.parametrize(
    ("legs", "road", "rows", "departure"),
    [
        (["1 BOG MZL 06:00 07:00"], VAN, ["1", "Transfer"], "07:20"),
        (["1 BOG MZL 06:00 07:00"], VAN, ["1", ("terrestre", {"dep": 540})], "09:00"),
        (["2 MZL BOG 05:00 06:00"], replace(VAN, origin="BOG", destination="MZL", name="Van"), ["Van", "2"], "01:40"),
    ],
)
def test_a_transfer_leaves_when_typed_or_next_to_its_leg(legs, road, rows, departure):
    (pairing,), broken = judged(by_hand(schedule_of(*legs), *rows, positioning=[road]))
    (transfer,) = (step.leg for step in pairing.steps if step.deadhead)
    assert (transfer.entry.dep, broken) == (minutes(departure), [])


def test_a_locked_transfer_stays_and_an_early_one_is_refused():
    schedule = schedule_of("1 BOG MZL 06:00 07:00")
    (part,) = solve_schedule(
        by_hand(schedule, "1", ("Transfer", {"dep": 600, "lock": True}), positioning=[VAN])
    ).instances
    assert part.pairings[0].steps[1].leg.entry.dep == 600
    with pytest.raises(InputError, match="ground time before Transfer"):
        solve_schedule(by_hand(schedule, "1", ("Transfer", {"dep": 425, "lock": True}), positioning=[VAN]))


@pytest.mark.parametrize(
    ("road", "row", "message"),
    [
        (replace(VAN, weekdays=(2,)), "Transfer", "M, row 3: No row of Positioning matches Transfer"),
        (replace(VAN, origin="CLO"), "Transfer", "M, row 3: The time of Transfer cannot be told"),
        (VAN, "Ticket", "M, row 3: No leg matches flight Ticket"),
        (VAN, ("Transfer", {"crew_fleet": "B737"}), "M, row 3: The fleet of the crew"),
    ],
)
def test_positioning_that_cannot_be_found(road, row, message):
    with pytest.raises(InputError, match=message):
        split(by_hand(schedule_of(on(2, "1 BOG MZL 06:00 07:00")), "1", row, positioning=[road]))


@pytest.mark.parametrize(("allowed", "broken"), [(True, []), (False, ["ride_other_fleets"])])
def test_a_crew_rides_another_fleet_under_its_own(allowed, broken):
    legs = ("1 BOG MZL 06:00 07:00", {"fleet": "AT42"}), ("2 MZL BOG 08:00 09:00", {"fleet": "E170"})
    schedule = schedule_of(*legs, deadheads=True, ride_other_fleets=allowed)
    (pairing,), found = judged(by_hand(schedule, "1", ("2", {"deadhead": True})))
    assert (len(pairing.steps), found) == (2, broken)


@pytest.mark.parametrize(
    ("rules", "hotel", "duties", "broken"),
    [
        ({}, True, 2, []),
        ({}, False, 1, []),
        ({"rest_covers_duty": True}, True, 1, []),
        ({"rest_covers_duty": True, "max_duty_time": 480}, True, 2, ["rest_covers_duty"]),
    ],
)
def test_a_gap_that_cannot_be_a_rest_is_a_sit_if_it_can_be(rules, hotel, duties, broken):
    legs = on(2, "1 BOG MZL 06:00 09:00"), on(2, "2 MZL BOG 13:30 14:30")
    schedule = schedule_of(*legs, max_days=2, min_rest=180, **rules)
    (pairing,), found = judged(by_hand(replace(schedule, airports={"MZL": Airport("MZL", overnight=hotel)}), "1", "2"))
    assert (len(pairing.duties), found) == (duties, broken)


def test_open_ends_need_no_column_of_their_own():
    legs = [on(2, "1 MZL BOG 06:00 07:00"), on(4, "2 BOG MZL 06:00 07:00"), on(6, "3 BOG CLO 06:00 07:00")]
    rows = "1", ("2", {"crew": "B"}), ("3", {"crew": "C"})
    pairings, broken = judged(by_hand(schedule_of(*legs, max_days=3, open_ends=True), *rows))
    assert [(p.base, p.starts_open, p.ends_open) for p in pairings] == [
        ("BOG", True, False), ("BOG", False, False), ("BOG", False, True),
    ]  # fmt: skip
    assert broken == ["bases"]
