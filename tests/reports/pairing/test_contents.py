from dataclasses import replace

from acpp_xl import reports
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.reports.pairing.contents import Contents
from tests.builders import schedule_of
from tests.reports.plans import plan_of, shuttle


def test_a_plain_day_shows_nothing_optional():
    contents = Contents.of(plan_of(shuttle(), "1 2 3 4"))
    assert [name for name in Contents.__slots__ if getattr(contents, name)] == ["bounded"]


def test_one_fleet_with_overnights_adds_hotels_and_only_its_own_cost():
    legs = "1 BOG CTG 08:00 09:00", "2 CTG BOG 10:00 11:00"
    schedule = schedule_of(*((leg, {"fleet": fleet}) for fleet in ("AT42", "E170") for leg in legs))
    schedule = replace(schedule, rules=RuleBook(schedule.rules.general, {"E170": {"max_days": 2}}))
    plan = plan_of(schedule, "1 2")
    assert [term.key for term in Contents.of(plan).bounded] == ["uncovered", "crews", "idle_minutes"]
    assert "hotels" in [sheet.key for sheet in reports.result_sheets(plan)]
    costs = {instance["fleet"]: instance.get("cost") for instance in reports.plan_json(plan)["instances"]}
    assert costs == {"AT42": None, "E170": 620}
