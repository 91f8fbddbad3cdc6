from dataclasses import replace

from acpp_xl.reports.pairing.hotels import hotels_table
from tests.builders import schedule_of
from tests.reports.plans import plan_of


def test_a_stay_of_two_nights_takes_a_room_on_each():
    out, back = ("1 BOG CTG 18:00 19:30", {"weekdays": (7,)}), ("2 CTG BOG 08:00 09:30", {"weekdays": (1,)})
    plan = plan_of(schedule_of(out, back, max_days=3), "1 | 2")
    (part,) = plan.instances
    (pairing,) = part.pairings
    first, second = pairing.duties
    next_week = replace(second, steps=(replace(second.steps[0], leg=second.first.later(7)),))
    plan = replace(plan, instances=(replace(part, pairings=(replace(pairing, duties=(first, next_week)),)),))
    assert hotels_table(plan).plain()[1:] == [["CTG", "Mon", 1, "P01"], ["CTG", "Sun", 1, "P01"]]
