import datetime as dt

import pytest

from acpp_xl.model.repair.storing import store_plan
from acpp_xl.pairing import solve_schedule
from acpp_xl.reports import plan_json, result_sheets
from acpp_xl.reports.pairing.briefing import Briefing
from acpp_xl.reports.pairing.crew_changes import crew_changes
from tests.builders import schedule_of

MONDAY = dt.date(2026, 3, 16)
EARLY = ("1 BOG MZL 06:00 07:00", "2 MZL BOG 07:30 08:30")
LATE = ("3 BOG CLO 09:00 10:00", "4 CLO BOG 10:30 11:30")
DELAYED = ("1 BOG MZL 07:00 08:00", "2 MZL BOG 08:30 09:30")


def on(more, *legs, **rules):
    return schedule_of(*((leg, more) for leg in legs), **rules)


def repaired(before, after):
    return solve_schedule(after, old=store_plan(solve_schedule(before)))


def messages(plan):
    return {change.label: Briefing(plan).message(change).en for change in crew_changes(plan)}


def lines(plan, key):
    (sheet,) = (sheet for sheet in result_sheets(plan) if sheet.key == key)
    return [" ".join(str(cell) for cell in row if cell is not None) for row in sheet.rows]


def text(plan, key):
    return " ".join(lines(plan, key))


def test_a_crew_hears_what_it_loses_and_to_whom():
    plan = repaired(schedule_of(*EARLY, *LATE), schedule_of(*DELAYED, *LATE))

    heir, other = sorted(plan.instances[0].pairings, key=lambda pairing: pairing.id)
    assert [leg.flight for leg in heir.flown + other.flown] == ["1", "2", "3", "4"]
    assert messages(plan) == {
        "P01": "Report at BOG at 06:00. No longer: 3 BOG-CLO (goes to P02), 4 CLO-BOG (goes to P02). "
        "New times: 1 BOG-MZL 07:00–08:00, 2 MZL-BOG 08:30–09:30. Release is at BOG at 09:45.",
        "P02": "This pairing is new, and needs a crew. Report at BOG at 08:00. Release is at BOG at 11:45.",
    }
    assert "Retimed 1 BOG-MZL 06:00–07:00 07:00–08:00" in lines(plan, "changes")
    assert "1 BOG-MZL 06:00–07:00 1 (*) BOG-MZL 07:00–08:00" in lines(plan, "changes")
    assert [line[:5] for line in lines(plan, "timeline") if line.startswith("P0")] == ["P01 !", "P02 +"]


def test_only_affected_crews_are_marked_and_printed_again():
    plan = repaired(schedule_of(*EARLY, *LATE, max_landings=2), schedule_of(*DELAYED, *LATE, max_landings=2))

    def headings(key):
        return [line.split("   ·   ")[::3] for line in lines(plan, key) if line.startswith("Crew P")]

    assert headings("crew_sheets") == [["Crew P01", "RETIMED"], ["Crew P02"]]
    assert headings("changed_sheets") == [["Crew P01", "RETIMED"]]
    assert "Changed pairings: 0 of 2. Kept with new times: 1." in text(plan, "summary")
    assert "Changed pairings Crews" in text(plan, "summary")


def test_the_price_of_stability_is_set_against_a_fresh_optimum():
    plan = repaired(schedule_of(*EARLY, *LATE, max_landings=2), schedule_of(*EARLY, *LATE))

    assert "A fresh optimum would change 2. Against it, this repair has: crews +1, idle minutes -10." in text(
        plan, "changes"
    )
    assert {"Total Repair 0 0 2 20", "Fresh optimum 2 0 1 30", "Difference -2 0 1 -10"} < set(lines(plan, "changes"))


def test_weekdays_that_change_alike_share_a_row_and_count_each():
    plan = repaired(on({"weekdays": (1, 2, 3, 4, 5)}, *EARLY, *LATE), on({"weekdays": (1, 2, 3, 4)}, *EARLY))

    assert {"Cancelled Mon-Fri 3 BOG-CLO 09:00–10:00", "Cancelled Fri 1 BOG-MZL 06:00–07:00"} < set(
        lines(plan, "changes")
    )
    assert "Changed pairings: 5 of 5." in lines(plan, "changes")
    assert "Crew P01   ·   Fri   ·   DROPPED" in lines(plan, "changed_sheets")


def test_a_leg_that_moves_to_another_fleet_is_followed_there():
    after = schedule_of(*((leg, {"fleet": "A"}) for leg in EARLY), *((leg, {"fleet": "B"}) for leg in LATE))

    plan = repaired(on({"fleet": "A"}, *EARLY, *LATE), after)

    assert "Other fleet 3 BOG-CLO 09:00–10:00 09:00–10:00 A B" in lines(plan, "changes")
    assert "3 BOG-CLO (goes to P01, B)" in text(plan, "changes")


@pytest.mark.parametrize(
    ("language", "stranded"), [("en", "Crew P01 is stranded at CLO"), ("es", "queda varada en CLO")]
)
def test_a_stranded_crew_and_a_broken_frozen_part_come_first(language, stranded):
    late, frozen = ("1 BOG MZL 06:20 07:20", EARLY[1], LATE[0]), dt.datetime.combine(MONDAY, dt.time(9, 30))

    plan = repaired(
        on({"date": MONDAY}, *EARLY, *LATE), on({"date": MONDAY}, *late, frozen_until=frozen, language=language)
    )

    opening = text(plan, "changes").partition("Qué cambió" if language == "es" else "What changed")[0]
    assert stranded in opening
    assert ("parte congelada" if language == "es" else "frozen part") in opening
    assert messages(plan)["P01"].endswith("Stay at CLO until a way home is booked.")
    assert plan_json(plan)["instances"][0]["stranded"] == [{"id": "P01", "base": "BOG", "airport": "CLO"}]


def test_with_overnights_each_new_report_names_its_day():
    def night_stop(back):
        return schedule_of(("31 BOG LET 19:00 21:00", {"weekdays": (7,)}), (back, {"weekdays": (1,)}), max_days=2)

    plan = repaired(night_stop("32 LET BOG 09:00 11:00"), night_stop("32 LET BOG 10:00 12:00"))

    assert messages(plan) == {
        "P01": "Report at LET at 09:00 (Mon). New times: 32 LET-BOG 10:00–12:00. Release is at BOG at 12:15 (Mon)."
    }
