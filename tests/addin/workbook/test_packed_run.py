from dataclasses import replace

import pytest

from acpp_xl.addin.workbook.packed_run import digest, pack, unpack
from acpp_xl.pairing import solve_schedule
from tests.addin.desk import DAY, night_stop, week
from tests.builders import schedule_of

WRAPS = schedule_of("31 BOG LET 19:00 21:00", "32 LET BOG 09:00 11:00", max_days=2)


@pytest.mark.parametrize("schedule", [week(), night_stop(), WRAPS, schedule_of(*DAY[:3])])
def test_a_plan_comes_back_whole(schedule):
    plan = solve_schedule(schedule)
    assert unpack(pack(plan, ""), schedule) == plan


def test_a_plan_that_is_damaged_illegal_or_partial_does_not():
    plan = solve_schedule(week())
    text = pack(plan, "")
    assert unpack(text[:100], week()) is None
    assert unpack(text, week(max_landings=2)) is None
    partial = replace(plan, instances=tuple(replace(part, pairings=()) for part in plan.instances))
    assert unpack(pack(partial, ""), week()) is None


def test_the_digest_ignores_the_planners_own_columns_alone():
    plain = digest(schedule_of(*DAY))
    assert digest(schedule_of(*((leg, {"extras": ("note",)}) for leg in DAY))) == plain
    assert digest(schedule_of(*((leg, {"tail": "HK1"}) for leg in DAY))) != plain
    assert digest(schedule_of(*DAY, seed=1)) != plain
