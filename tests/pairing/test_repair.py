import datetime as dt
import random
from collections import Counter
from dataclasses import replace

import pytest

from acpp_xl.example import example_schedule
from acpp_xl.model.checker import check_pairing
from acpp_xl.model.clock import DAY, Calendar
from acpp_xl.model.legs import Positioning
from acpp_xl.model.pairings import Duty, Pairing, Step
from acpp_xl.model.problems import InputError
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.pairing import solve_schedule
from tests.builders import schedule_of
from tests.pairing.brute_force import best_repair, flights, repair_rank, score
from tests.pairing.random_schedules import (
    REGULATIONS,
    anywhere,
    some_extras,
    some_operations,
    under_regulation,
    with_delays_and_pay,
)

MONDAY = dt.date(2026, 3, 16)
DAY_OF_FLYING = ("1 BOG MZL 06:00 07:00", "2 MZL BOG 07:30 08:30", "3 BOG CLO 09:00 10:00", "4 CLO BOG 10:30 11:30")


def dated(*legs, **rules):
    return schedule_of(*((leg, {"date": MONDAY}) for leg in legs), **rules)


def repaired(before, after):
    return solve_schedule(after, old=store_plan(solve_schedule(before)))


def edited(schedule, rng):
    """Delays and cancellations. Leaving legs out of the old schedule stands for adding them."""
    entries = []
    for entry in schedule.entries:
        delay = rng.choice([0, 0, 0, 0, 30, 60, -30])
        if not 0 <= entry.dep + delay < DAY:
            delay = 0
        entries.append(replace(entry, dep=entry.dep + delay, arr=(entry.arr + delay) % DAY))
    before, after = ([entry for entry in own if rng.random() < 0.9] or list(own) for own in (schedule.entries, entries))
    rng.shuffle(after)
    return replace(schedule, entries=tuple(before)), replace(schedule, entries=tuple(after))


def frozen_part(pairing, instance):
    """What the new schedule still has of a pairing before the frozen time, found by flight number."""
    legs = {(leg.flight, leg.calendar_day): leg for leg in (*instance.rides, *instance.legs)}
    duties = [
        [
            Step(legs[key], step.deadhead)
            for step in duty.steps
            if (key := (step.leg.flight, step.leg.calendar_day)) in legs
        ]
        for duty in pairing.duties
    ]
    duties = [
        [s for s in duty if s.leg.departure < instance.frozen_until and (s.deadhead or not s.leg.ride_only)]
        for duty in duties
    ]
    made = tuple(Duty(tuple(steps), instance.rules.debrief) for steps in duties if steps)
    away = made and made[0].first.origin != pairing.base and instance.rules.open_ends and instance.rules.overnights
    start = instance.open_end(pairing.base, made[0].first.origin, True) if away else None
    return Pairing("", made, home=pairing.base, open_end=start) if made else None


def first_edit(before, after):
    old, new = ({(leg.departure, leg.flight) for leg in schedule.legs} for schedule in (before, after))
    return min(old ^ new)[0]


def is_unfinished_but_legal(part, rules):
    return all(
        v.text.en.startswith(("it ends at", "it flies no leg"))
        for v in check_pairing(part, rules)
        if v.rule != "duty_margin"
    )


@pytest.mark.parametrize(
    ("frozen", "regulated", "paid"),
    [(False, False, False), (True, False, False), (True, True, False), (True, False, True)],
)
@pytest.mark.long
def test_against_brute_force(frozen, regulated, paid, seeds):
    seen = Counter()
    for seed in seeds(80):
        rng, extras = random.Random(seed), set(some_extras(seed)) - {"locks"} | ({"deadheads"} if seed % 3 else set())
        calendar = Calendar.DATED if frozen or seed % 3 else Calendar.WEEKLY
        before, after = edited(
            anywhere(seed, some_operations(seed) if seed % 2 else (), calendar=calendar, extras=extras), rng
        )
        if regulated:
            before, after = (under_regulation(each, REGULATIONS[seed % 4], seed) for each in (before, after))
        if paid:
            before, after = (with_delays_and_pay(each, seed) for each in (before, after))
        if frozen:
            minute = rng.choice(after.legs).local_departure + 1
            after = after.with_rules(
                frozen_until=dt.datetime.fromordinal(minute // DAY) + dt.timedelta(minutes=minute % DAY)
            )
        old_plan = solve_schedule(before, cures=False)
        for part in solve_schedule(after, old=store_plan(old_plan)).instances:
            instance, rules = part.instance, part.instance.rules
            old = [
                pairing
                for earlier in old_plan.instances
                for pairing in earlier.pairings
                if (earlier.instance.fleet, earlier.instance.date, earlier.instance.weekdays)
                == (instance.fleet, instance.date, instance.weekdays)
            ]
            assert part.status == "optimal", f"seed {seed}"
            parts = [found for pairing in old if frozen and (found := frozen_part(pairing, instance))]
            if not all(is_unfinished_but_legal(found, rules) for found in parts):
                seen["illegal past"] += 1
                assert part.happened, f"seed {seed}"
                continue
            legal = [p for p in part.pairings if all(v.rule == "duty_margin" for v in check_pairing(p, rules))]
            changed = len(set(map(flights, old)) - set(map(flights, legal)))
            assert part.repair.changed == changed, f"seed {seed}"
            rank = repair_rank(rules, len(old), len(part.stranded), changed, score(part.totals, rules))
            best = best_repair(instance, set(map(flights, old)), parts)
            if rank != best and not frozen and calendar is Calendar.DATED and not rules.overnights:
                # Of equally few changes, it has taken those that spare the legs before the first cause.
                assert rank[:4] == best[:4], f"seed {seed}"
                held = replace(instance, frozen_until=first_edit(before, after))
                best = best_repair(
                    held, set(map(flights, old)), list(filter(None, (frozen_part(p, held) for p in old)))
                )
            assert rank == best, f"seed {seed}"
            seen.update(changed=changed, kept=len(part.repair.kept), stranded=len(part.stranded), frozen=len(parts))
    assert all(seen[what] for what in ("changed", "kept", *(("stranded", "frozen", "illegal past") if frozen else ())))


@pytest.mark.parametrize("overnights", [False, True])
def test_an_unchanged_schedule_changes_nothing(overnights):
    schedule = example_schedule(overnights=overnights)
    old = solve_schedule(schedule)

    new = solve_schedule(replace(schedule, entries=schedule.entries[::-1]).with_rules(seed=5), old=store_plan(old))

    assert (new.status, new.schedule_changes) == ("optimal", ())
    assert [[(p.id, flights(p)) for p in part.pairings] for part in new.instances] == [
        [(p.id, flights(p)) for p in part.pairings] for part in old.instances
    ]
    assert not any(part.repair.changes for part in new.instances)


def test_a_changed_pairing_passes_its_label_on_and_a_new_one_gets_its_own():
    (part,) = repaired(
        dated(*DAY_OF_FLYING), dated("0 BOG BOG 05:30 08:00", *DAY_OF_FLYING[:2], max_landings=2)
    ).instances

    assert [(p.id, [leg.flight for leg in p.flown]) for p in part.pairings] == [("P02", ["0"]), ("P01", ["1", "2"])]
    assert [(change.label, bool(change.before), bool(change.after)) for change in part.repair.changes] == [
        ("P01", True, True),
        ("P02", False, True),
    ]


def test_the_changes_to_the_schedule_are_listed():
    after = dated(*DAY_OF_FLYING[:2], "3 BOG CLO 09:05 10:05", "5 CLO BOG 10:30 11:30")

    changes = repaired(dated(*DAY_OF_FLYING), after).schedule_changes

    assert [(c.before and c.before.flight, c.after and c.after.flight, c.retimed) for c in changes] == [
        ("3", "3", True),
        ("4", None, False),
        (None, "5", False),
    ]


def test_a_delay_past_midnight_is_still_the_same_leg():
    before = dated("1 BOG MZL 22:00 23:00", "2 MZL BOG 23:50 00:50")
    after = schedule_of(
        ("1 BOG MZL 22:00 23:00", {"date": MONDAY}), ("2 MZL BOG 00:10 01:10", {"date": MONDAY + dt.timedelta(1)})
    )

    assert repaired(before, after).instances[0].repair.kept == ("P01",)


def test_a_crew_that_a_cancellation_strands_is_reported_or_brought_home():
    before, noon = dated(*DAY_OF_FLYING), dt.datetime.combine(MONDAY, dt.time(9, 30))
    after = dated(*DAY_OF_FLYING[:3], frozen_until=noon)

    stranded = repaired(before, after)
    road = Positioning(row=2, origin="CLO", destination="BOG", duration=180)
    (part,) = repaired(before, replace(after, positioning=(road,))).instances

    assert "Crew P01 is stranded at CLO" in str(stranded.problems[0])
    assert stranded.totals.uncovered == 0
    assert (part.stranded, part.pairings[0].id, part.pairings[0].steps[-1].leg.positioning) == ((), "P01", road)


def test_a_diverted_leg_stays_with_its_crew_which_goes_on_by_the_actual_times():
    out, back = "1 BOG MZL 08:00 09:00", "2 MZL BOG 10:00 11:00"
    after = schedule_of(
        ("1X BOG PEI 08:00 08:50", {"date": MONDAY, "actual_dep": 8 * 60 + 20, "actual_arr": 9 * 60 + 20}),
        ("3 PEI MZL 10:20 10:40", {"date": MONDAY}),
        (back, {"date": MONDAY, "actual_dep": 12 * 60}),
        frozen_until=dt.datetime.combine(MONDAY, dt.time(9)),
    )
    (part,) = repaired(dated(out, back), after).instances
    ((duty,),) = (pairing.duties for pairing in part.pairings)
    assert (part.pairings[0].id, len(duty.flown), part.happened) == ("P01", 3, [])
    assert (duty.report % DAY, duty.release % DAY, duty.flight_minutes) == (7 * 60, 13 * 60 + 15, 140)


def test_a_frozen_part_that_a_delay_made_illegal_is_reported_and_kept():
    late = ("1 BOG MZL 06:20 07:20", *DAY_OF_FLYING[1:])

    plan = repaired(dated(*DAY_OF_FLYING), dated(*late, frozen_until=dt.datetime.combine(MONDAY, dt.time(8))))

    assert plan.instances[0].repair.kept == ("P01",)
    assert "frozen part of crew P01 breaks a rule" in str(plan.problems[0])


def test_a_transfer_moves_along_with_its_leg():
    road = (Positioning(row=2, origin="MZL", destination="BOG", duration=240),)

    plan = repaired(
        *(replace(dated(leg), positioning=road) for leg in ("1 BOG MZL 06:00 07:00", "1 BOG MZL 06:40 07:40"))
    )

    assert plan.instances[0].repair.kept == ("P01",)


def test_what_cannot_be_repaired_is_refused():
    with pytest.raises(InputError, match="count their days differently"):
        repaired(dated(*DAY_OF_FLYING), schedule_of(*DAY_OF_FLYING))
    with pytest.raises(InputError, match="method sp cannot repair"):
        repaired(dated(*DAY_OF_FLYING), dated(*DAY_OF_FLYING, method="sp"))
    with pytest.raises(InputError, match=r"\(frozen_until\) needs a schedule with dates"):
        repaired(schedule_of(*DAY_OF_FLYING), schedule_of(*DAY_OF_FLYING, frozen_until=dt.datetime(2026, 3, 16)))


@pytest.mark.parametrize(("flying", "changed"), [("45", 0), ("4", 1), ("5", 2)])
def test_crews_that_ride_home_together_are_each_kept_once(flying, changed):
    out = [(f"{n} BOG MZL 08:{n}0 09:{n}0", {"date": MONDAY - dt.timedelta(1)}) for n in (1, 2, 3)]
    early = ("0 BOG BOG 08:00 09:00", {"date": MONDAY - dt.timedelta(4)})
    before = store_plan(solve_schedule(schedule_of(early, *out, max_days=3, open_ends=True)))
    home = {"4": "4 MZL BOG 08:00 09:00", "5": "5 MZL BOG 10:00 11:00"}

    plan = repaired(
        *(replace(dated(*map(home.get, legs), max_days=3, deadheads=True), after=before) for legs in ("45", flying))
    )

    (part,) = plan.instances
    assert (part.status, part.repair.changed, part.bounds.cost) == ("optimal", changed, part.totals.cost)


def early_warnings(plan):
    return [problem.text.en for problem in plan.problems if "frozen_until" in problem.text.en]


def crews(plan):
    return {p.id: " ".join(leg.flight for leg in p.flown) for part in plan.instances for p in part.pairings}


def test_with_no_now_the_legs_before_the_first_cause_change_last():
    morning = ("1 BOG BOG 06:00 07:00", "2 BOG BOG 06:30 07:30", "3 BOG BOG 08:00 09:00", "4 BOG BOG 08:30 09:30")
    before = dated(*morning, "5 BOG BOG 12:00 13:00", "6 BOG BOG 12:30 13:30")
    old = solve_schedule(before)
    for seed in range(4):
        new = solve_schedule(dated(*morning, "7 BOG BOG 15:00 16:00", seed=seed), old=store_plan(old))
        assert all(crews(new)[label][:3] == flown[:3] for label, flown in crews(old).items())
        assert (new.status, early_warnings(new)) == ("optimal", [])


def test_a_change_before_the_first_cause_gets_a_warning_that_names_the_rule():
    morning = ("1 BOG BOG 05:00 06:00", "2 BOG MZL 09:00 10:00")
    before, after = (dated(*morning, f"3 MZL BOG {times}") for times in ("11:00 12:00", "17:00 18:00"))
    (warning,) = early_warnings(repaired(before, after))
    assert "1 BOG-BOG 05:00 of 2026-03-16" in warning
    assert not early_warnings(repaired(before, after.with_rules(frozen_until=dt.datetime(2026, 3, 16, 4))))
