from dataclasses import replace

import pytest

from acpp_xl.model.plan import Bounds
from acpp_xl.model.problems import Place
from acpp_xl.model.rules.presets import PRESETS
from acpp_xl.model.rules.rulebook import Typed
from acpp_xl.pairing import solve_schedule
from acpp_xl.reports.layout import look
from acpp_xl.reports.pairing.figures import saving
from acpp_xl.reports.pairing.summary import summary_sheet
from tests.builders import schedule_of
from tests.reports.plans import named, plan_of, rows_under, shuttle, text_of
from tests.reports.test_template import everything

CREWS, IDLE, DUTY = "a) Crews required", "b) Idle time (min)", "c) Total duty time (min)"


def test_tables_compare_manual_and_model_with_each_phase_time():
    sheet = summary_sheet(plan_of(shuttle(), "1 2 3 4"))
    assert rows_under(sheet, CREWS)["Instance"] == ["Legs", "Manual", "Model", "Method used", "CPU s", "Improvement"]
    assert rows_under(sheet, CREWS)["Every day"] == [4, 2, 1, "auto", 0.5, 0.5]
    assert rows_under(sheet, IDLE)["Every day"] == [4, 50, 60, 0.25, -0.2]
    assert rows_under(sheet, DUTY)["Total"] == [4, 440, 395, pytest.approx(45 / 440)]


def test_spanish_has_the_headings_of_the_thesis():
    sheet = summary_sheet(plan_of(shuttle(language="es"), "1 2 3 4"))
    crews = rows_under(sheet, "a) Tripulaciones requeridas")
    assert crews["Instancia"][1:] == ["Manual", "Modelo", "Método usado", "Tiempo CPU (s)", "Mejora"]
    assert "Tiempo ocioso" in rows_under(sheet, "b) Tiempo ocioso (min)")[None]


def test_without_a_manual_plan_its_cells_are_empty():
    crews = rows_under(summary_sheet(plan_of(shuttle("...."), "1 2 3 4")), CREWS)
    assert crews["Every day"] == [4, None, 1, "auto", 0.5, None]
    assert crews["Total"] == [4, None, 1, None, 0.5, None]


@pytest.mark.parametrize(
    ("manual", "flag", "why"), [("AAAB", "illegal", "not at its base BOG"), ("AA..", "incomplete", "no crew for 3")]
)
def test_an_unsound_manual_plan_is_flagged_and_not_compared(manual, flag, why):
    sheet = summary_sheet(plan_of(shuttle(manual), "1 2 3 4"))
    assert rows_under(sheet, CREWS)["Every day"] == [4, flag, 1, "auto", 0.5, None]
    assert rows_under(sheet, CREWS)["Total"][1] is None
    assert why in text_of(sheet)


def test_a_model_that_covers_fewer_legs_than_the_manual_plan_claims_no_improvement():
    assert rows_under(summary_sheet(plan_of(shuttle(), "1 2", status="feasible")), CREWS)["Every day"][-1] is None


def test_totals_compare_only_instances_with_a_sound_manual_plan():
    monday, tuesday = shuttle(more={"weekdays": (1,)}), shuttle("....", {"weekdays": (2,)})
    crews = rows_under(
        summary_sheet(plan_of(replace(monday, entries=monday.entries + tuesday.entries), "1 2 3 4")), CREWS
    )
    assert crews["Total"][:3] == [8, None, 2]
    assert crews["Total where compared"][:6] == [4, 2, 1, None, 0.5, 0.5]


def test_weekdays_count_once_each_in_totals_but_not_in_the_peak():
    sheet = summary_sheet(plan_of(shuttle(more={"weekdays": (1, 2, 3), "fleet": "AT42"}), "1 2 3 4"))
    assert [named(sheet, f"ACPP_Total_{name}") for name in ("Legs", "Crews", "Idle_Minutes")] == [12, 3, 180]
    assert rows_under(sheet, "Peak day of each fleet")["AT42"] == ["Mon-Wed", 2, 1, "BOG 1"]


def test_no_plan_has_no_totals():
    sheet = summary_sheet(plan_of(shuttle(), status="no_plan"))
    assert (named(sheet, "ACPP_Plan_Status"), named(sheet, "ACPP_Total_Crews")) == ("no plan", None)
    assert rows_under(sheet, CREWS)["Every day"][2] is None


def test_a_feasible_plan_shows_its_bounds_and_is_not_called_optimal():
    sheet = summary_sheet(plan_of(shuttle(), "1 2", "3 4", status="feasible", bounds=Bounds(0, 1)))
    assert rows_under(sheet, "Status and bounds")["Every day"] == ["feasible", 0, 0, 2, 1, 50, None]
    assert "Proven" not in text_of(sheet)


def test_overnights_add_their_figures_and_move_no_named_cell():
    schedule = schedule_of("1 BOG CTG 18:00 19:30", "2 CTG BOG 08:00 09:30", max_days=2)
    sheet = summary_sheet(plan_of(schedule, "1 | 2", status="feasible", bounds=Bounds(0, cost=1080.0)))
    assert rows_under(sheet, "Overnights")["Total"] == [2, 1, 0, 1350, 1080, 0.2]
    assert (named(sheet, "ACPP_Total_Cost"), named(sheet, "ACPP_Cost_Gap")) == (1350, 0.2)
    assert rows_under(sheet, "Peak day of each fleet")["Total"][2] == 2
    same_day = summary_sheet(plan_of(replace(shuttle(), notice="Invented."), "1 2 3 4"))
    assert same_day.names == sheet.names
    assert named(same_day, "ACPP_Total_Cost") is named(same_day, "ACPP_Stale") is None


def test_rules_show_how_they_were_read_and_where_a_preset_comes_from():
    schedule = shuttle(more={"fleet": "AT42"}, max_flight_time=450, duty_table=PRESETS["easa"])
    typed = {(None, "max_flight_time"): Typed("7,5", Place("Rules", 5, 2))}
    book = replace(schedule.rules, by_fleet={"AT42": {"max_landings": 6}}, typed=typed)
    sheet = summary_sheet(plan_of(replace(schedule, rules=book), "1 2 3 4"))
    rules = rows_under(sheet, "Rules used")
    assert rules["Max flight time"] == ["7:30", None, None, '"7,5"  (Rules!B5)']
    assert (rules["Max landings"][-1], rules["Max landings (AT42)"][0]) == ("default", "6")
    assert "ORO.FTL.205" in text_of(sheet)


def test_locks_and_an_own_duty_table_are_spelled_out():
    text = text_of(summary_sheet(solve_schedule(everything())))
    assert "Locked pairings: 1." in text
    assert "report 15:00 to 04:59, by sectors: 11:00, 10:30, - and so on. Flight time: -." in text


def test_saving_from_zero():
    assert (saving(0, 0), saving(0, 5), saving(898, 563)) == (0, None, pytest.approx(0.3731, abs=1e-4))


def steps(sheet):
    return text_of(sheet).partition("What to do next ")[2].partition(" About the pairings")[0]


def colours(sheet):
    return {style.colour for _, style in sheet.styles}


def test_it_leads_with_the_answer_and_what_to_do_next():
    whole, part = (summary_sheet(plan_of(shuttle(more={"fleet": "AT42"}), legs)) for legs in ("1 2 3 4", "1 2"))
    assert whole.rows[1] == ["Every leg has a crew. The plan takes 1 crew."]
    assert "Crews in all: 1, against 2 in the manual plan. Idle minutes: 60, against 50." in text_of(whole)
    assert steps(whole) == "Look the plan over on Timeline, and hand out Crew sheets."
    assert part.rows[1] == ["2 of 4 legs have no crew. The plan takes 1 crew."]
    assert steps(part).startswith("1. Read under Uncovered legs")
    assert "Every day · AT42" in rows_under(whole, CREWS) and "AT42-4" not in text_of(whole) + text_of(part)


def test_the_named_cells_are_where_they_were_released():
    names = summary_sheet(plan_of(shuttle(), "1 2 3 4")).names
    assert [names[f"ACPP_{name}"] for name in ("Stale", "Total_Crews", "Total_Cost")] == [(3, 1), (5, 4), (7, 1)]


@pytest.mark.parametrize(
    ("bounds", "gap"),
    [
        (Bounds(0, cost=1346.0), "0.30%"),
        (Bounds(0, cost=1349.999), "0.01%"),
        (Bounds(0, cost=1080.0), None),
        (Bounds(None, cost=1349.0), None),
        (Bounds(0), None),
    ],
)
def test_a_plan_within_a_hair_of_its_bound_is_calm_and_still_not_optimal(bounds, gap):
    schedule = schedule_of("1 BOG CTG 18:00 19:30", "2 CTG BOG 08:00 09:30", max_days=2)
    sheet = summary_sheet(plan_of(schedule, "1 | 2", status="feasible", bounds=bounds))
    assert (f"within {gap} of the best possible" if gap else "The bounds below say") in text_of(sheet)
    assert (look.AMBER in colours(sheet)) == (gap is None)
    assert named(sheet, "ACPP_Plan_Status") == "feasible" and "Proven" not in text_of(sheet)
    assert [area.top for area, style in sheet.styles if style.colour == look.RED] == [sheet.names["ACPP_Stale"][0]]


def test_a_crew_too_many_is_no_hair_whatever_the_later_bounds():
    sheet = summary_sheet(plan_of(shuttle(), "1 2", "3 4", status="feasible", bounds=Bounds(0, 1, 0, 50)))
    assert "The bounds below say" in text_of(sheet)
