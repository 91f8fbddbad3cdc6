"""Every cure that a reason offers must let a legal pairing fly the leg. Brute force is the judge."""

from collections import Counter
from dataclasses import replace

import pytest

from acpp_xl.model.checker import check_pairings
from acpp_xl.model.legs import Airport
from acpp_xl.model.splitting import each_day_and_fleet
from acpp_xl.pairing import solve_schedule
from tests.pairing.brute_force import all_pairings
from tests.pairing.random_schedules import anywhere, same_day, some_extras, some_operations


def cured(schedule, cure):
    hotels = {code: replace(schedule.airports.get(code, Airport(code)), overnight=True) for code in cure.hotels}
    return replace(
        schedule.with_rules(**dict(cure.rules)),
        airports={**schedule.airports, **hotels},
        positioning=(*schedule.positioning, *(replace(row, row=100 + at) for at, row in enumerate(cure.positioning))),
        manual_rows=() if cure.unlock else schedule.manual_rows,
    )


def can_be_flown(schedule, gap):
    (instance,) = (i for i in each_day_and_fleet(schedule) if any(leg.index == gap.leg.index for leg in i.legs))
    if instance.transfers:  # too many times to try, so the search names some for the checker
        alone = replace(schedule, entries=(gap.leg.entry,), manual_rows=())
        return solve_schedule(alone, cures=False).totals.uncovered == 0
    return any(
        any(leg.index == gap.leg.index for leg in pairing.flown)
        and not check_pairings([*instance.locked, pairing], instance.rules, instance.calendar.period)
        for pairing in all_pairings(instance)
    )


@pytest.mark.long
def test_every_cure_makes_its_leg_coverable(seeds):
    kinds = Counter()
    for seed in seeds(80):
        operations = some_operations(seed) if seed % 2 else ()
        schedule = anywhere(seed, operations) if seed % 4 else same_day(seed, some_extras(seed), legs=8)
        if seed % 3 and not schedule.rules.general.fleet_group:
            schedule = schedule.with_rules(ride_other_fleets=False)
        for gap in (gap for part in solve_schedule(schedule).instances for gap in part.uncovered):
            for cure in gap.cures:
                assert cure.advice.en[1:] in gap.reason.en and cure.advice.es[1:] in gap.reason.es
                assert can_be_flown(cured(schedule, cure), gap), f"seed {seed}: {gap.reason}: {cure.advice}"
                kinds.update([*dict(cure.rules), *(k for k in ("positioning", "hotels", "unlock") if getattr(cure, k))])
    rules = {"bases", "max_days", "day_starts_at", "deadheads", "ride_other_fleets", "open_ends", "crews_available"}
    assert set(kinds) >= rules | {"max_duty_time", "positioning", "hotels", "unlock"}
