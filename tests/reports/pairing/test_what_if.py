from acpp_xl import reports
from acpp_xl.model.studies import Trial, WhatIf
from tests.reports.plans import plan_of, shuttle


def test_what_if_names_the_rule_that_costs_a_crew_and_not_a_saving_from_lost_legs():
    trials = (
        Trial("max_landings", True, plan_of(shuttle(max_landings=4), "1 2 3 4")),
        Trial("max_duty_time", False, plan_of(shuttle(max_landings=3, max_duty_time=210), "1 2")),
    )
    what_if = WhatIf(plan_of(shuttle(max_landings=3), "1 2", "3 4"), trials)
    assert reports.what_if_table(what_if).plain()[2:] == [
        ["Max landings", "looser", "3", "4", 0, 0, 1, -1, 60, 10, "optimal", "saves crews"],
        ["Max duty time", "tighter", "12:00", "3:30", 2, 2, 1, -1, 10, -40, "optimal", "covers fewer legs"],
    ]
    assert reports.what_if_sheet(what_if).rows[1] == ["Max landings at 4: saves crews (1)."]
