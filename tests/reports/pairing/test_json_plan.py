import datetime as dt
import json

from acpp_xl import reports
from tests.builders import schedule_of
from tests.reports.plans import MARCH_16, plan_of, shuttle


def test_json_gives_a_leg_after_midnight_its_own_date_and_the_operating_day_before():
    out, back = ("1 BOG CTG 22:00 23:30", {"date": MARCH_16}), ("2 CTG BOG 00:10 01:40", {"date": dt.date(2026, 3, 17)})
    document = json.loads(json.dumps(reports.plan_json(plan_of(schedule_of(out, back), "1 2"))))
    (instance,) = document["instances"]
    assert (document["format"], instance["day"], instance["fleet"], instance["idle_minutes"]) == (
        1,
        "2026-03-16",
        None,
        20,
    )
    assert instance["pairings"][0]["duties"][0]["legs"][1] == {
        "row": 3, "flight": "2", "from": "CTG", "to": "BOG", "day_offset": 0, "date": "2026-03-17", "dep": "00:10",
        "arr": "01:40", "flight_minutes": 90, "deadhead": False,
    }  # fmt: skip


def test_json_of_a_week_has_weekdays():
    (instance,) = reports.plan_json(plan_of(shuttle(more={"weekdays": (2, 4)}), "1 2"))["instances"]
    gap = instance["uncovered"][0]
    assert (instance["day"], instance["weekdays"], gap["row"], gap["date"], gap["weekday"]) == (
        None,
        [2, 4],
        4,
        None,
        2,
    )
