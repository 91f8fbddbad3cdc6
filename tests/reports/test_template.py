"""What is written as input reads back as it was."""

import datetime as dt
import runpy
from dataclasses import replace
from pathlib import Path

import pytest

from acpp_xl import reports
from acpp_xl.api import write, write_template
from acpp_xl.example import example_schedule
from acpp_xl.model.clock import Calendar
from acpp_xl.model.legs import Airport
from acpp_xl.model.problems import Place
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.rules.presets import PRESETS
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.rules.tables import DutyBand, DutyTable
from acpp_xl.model.schedule import ManualRow, Schedule
from acpp_xl.model.splitting import split
from acpp_xl.pairing import solve_schedule
from acpp_xl.reading.sources import read_file
from acpp_xl.template.inputs import input_sheets, manual_plan_sheet, template_places
from acpp_xl.xlsx import write_sheets
from tests.builders import entry, schedule_of
from tests.reports.plans import shuttle
from tests.shared_data import CASES, INPUTS, needs_shared

HERE = Path(__file__).parent
MONDAY = dt.date(2026, 3, 16)


def everything(language="en"):
    """A schedule that uses every part of format 1."""
    own = ("=1+1", 12.5, dt.date(2026, 1, 2), dt.time(6, 5))
    common = {"date": MONDAY, "fleet": "AT42", "tail": "HK-1", "extras": own}
    jet = {"date": MONDAY, "fleet": "E170", "manual_crew": "007", "extras": (None,) * 4}
    entries = (
        entry(2, "0012 BOG MZL 06:00 06:50", ground_minutes=25, **common),
        entry(3, "3E2 MZL BOG 07:20 09:10", landings=2, flight_minutes=90, international=False, **common),
        entry(4, "14 BOG MZL 10:00 10:50", **common),
        entry(5, "15 MZL BOG 11:30 12:20", **common),
        entry(6, "700 BOG PTY 20:00 21:30", **jet),
        entry(7, "701 PTY BOG 22:40 00:10", international=True, **jet),
    )
    table = DutyTable(
        "workbook", (DutyBand(300, 899, (780, 750, 720), 540), DutyBand(900, 299, (660, 630, None))), True
    )
    general = Rules(
        bases=("BOG", "MZL"), max_flight_time=450, ground_time=15, debrief=0, day_starts_at=150, time_limit=12.5,
        seed=3, language=language, deadheads=True, duty_table=table, max_sit=240, aircraft_change_time=10,
        max_aircraft_changes=0, crews_available=(("BOG", 10), ("*", 3)), min_rest=26 * 60, cost_idle_hour=12.25,
    )  # fmt: skip
    by_fleet = {"E170": {"bases": ("BOG",), "max_landings": 4, "duty_table": PRESETS["easa"], "max_sit": None}}
    manual = [("A", "0012", {"lock": True}), ("A", "3E2", {"origin": "MZL"}), ("B", "14", {"dep": 600})]
    manual += [("B", "15", {}), ("C", "0012", {"deadhead": True, "fleet": "AT42"})]
    return Schedule(
        entries=entries,
        calendar=Calendar.DATED,
        rules=RuleBook(general, by_fleet),
        airports={"BOG": Airport("BOG", "Bogotá", "CO", 30, "America/Bogota"), "PTY": Airport("PTY", country="PA")},
        manual_rows=tuple(
            ManualRow(place=Place("Manual plan", row), crew=crew, flight=flight, date=MONDAY, **more)
            for row, (crew, flight, more) in enumerate(manual, start=2)
        ),
        extra_headers=("Note", "Load", "Checked", "Catering"),
        notice="Invented.",
    )


def content(schedule):
    """All that the planner entered, wherever it stood."""
    return {
        "entries": [replace(row, row=0) for row in schedule.entries],
        "manual": [replace(row, place=None) for row in schedule.manual_rows],
        "rules": [schedule.rules.for_fleet(fleet) for fleet in (None, *schedule.fleets)],
        **{key: getattr(schedule, key) for key in ("calendar", "airports", "extra_headers", "notice")},
    }


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("make", [everything, example_schedule, lambda language: example_schedule(language, True)])
@pytest.mark.long
def test_a_result_workbook_reads_back_to_its_schedule(tmp_path, make, language):
    schedule = make(language)
    again = read_file(write(solve_schedule(schedule), tmp_path / "result.xlsx"))
    assert content(again) == content(schedule)
    assert ["no Country for MZL" in str(warning) for warning in again.warnings] == [True] * (make is everything)
    for source, target in template_places(again).items():
        assert source == target


@pytest.mark.parametrize("header", ["Start date", "Until", "STD", "Equipment", "Route"])
def test_an_own_column_that_sounds_like_one_of_ours_stays_the_planners(tmp_path, header):
    schedule = replace(shuttle(more={"extras": (MONDAY,)}), extra_headers=(header,))
    assert content(read_file(write_template(tmp_path / "own.xlsx", schedule, language="en"))) == content(schedule)


@needs_shared
@pytest.mark.parametrize(
    ("legs", "rules", "settings"),
    [
        (INPUTS / "reunion.ssim", None, {"bases": "RUN"}),
        (INPUTS / "alaska-local-times.csv", None, {"bases": "SEA,ANC", "times": "local"}),
        (CASES / "legs/through-flights.csv", CASES / "rules/island.toml", {}),
        (CASES / "legs/turkish-day.csv", CASES / "rules/turkish.toml", {"language": "es"}),
    ],
)
def test_real_schedules_read_back(tmp_path, legs, rules, settings):
    schedule = read_file(legs, rules, settings)
    again = read_file(write_template(tmp_path / "filled.xlsx", schedule))
    assert (content(again), again.legs) == (content(schedule), schedule.legs)


def test_a_workbook_of_format_1_opens_whole():
    """The file is frozen: it stands for those that planners have saved. Never write it again."""
    assert content(read_file(HERE / "samples" / "format-1.xlsx")) == content(everything())


def twins():
    legs = ("1 BOG MZL 06:00 06:50", "2 MZL BOG 07:20 08:10", "1 BOG MZL 15:00 15:50", "2 MZL BOG 16:20 17:10")
    return schedule_of(*legs)


def night_stop():
    return schedule_of(
        "1 BOG CTG 18:00 19:30", "2 CTG BOG 08:00 09:30", "3 CTG BOG 09:00 10:30", max_days=2, deadheads=True
    )


@pytest.mark.parametrize(
    "make", [everything, twins, night_stop, example_schedule, lambda: example_schedule("es", True)]
)
def test_a_plan_copied_to_the_manual_plan_is_sound_and_as_good(tmp_path, make):
    schedule = make()
    plan = solve_schedule(schedule)
    copied = manual_plan_sheet(plan)
    sheets = [copied if s.key == copied.key else s for s in input_sheets(schedule, schedule.language)]
    again = solve_schedule(read_file(write_sheets(sheets, tmp_path / "copied.xlsx")))
    assert [(part.manual.sound, part.manual.totals) for part in again.instances] == [
        (True, p.totals) for p in plan.instances
    ]


def test_the_example_is_what_it_says():
    schedule = example_schedule()
    plan = solve_schedule(schedule)
    assert sorted(len(instance.legs) for instance in split(schedule)) == [22, 26, 28, 42, 46, 73, 79, 99]
    assert (len(schedule.fleets), plan.status, plan.totals.uncovered, plan.problems) == (3, "optimal", 0, [])
    assert any(leg.international for leg in schedule.legs)
    assert any(leg.landings > 1 for leg in schedule.legs)
    manual_crews = sum(part.manual.totals.crews * part.instance.repeats for part in plan.instances)
    assert 0.9 * manual_crews < plan.totals.crews < manual_crews
    for sheet in (input_sheets(schedule)[0], *reports.hand_off_sheets(plan)):
        assert any("schedule is invented" in str(cell) for row in sheet.rows for cell in row), sheet.name


def test_the_second_example_needs_its_night_stops():
    schedule = example_schedule(overnights=True)
    (part,) = solve_schedule(schedule).instances
    assert (part.totals.uncovered, part.totals.hotel_nights, part.manual.sound) == (0, 14, True)
    assert (part.status, part.instance.rules.regulation) == ("optimal", "easa")
    assert sum(step.leg.is_transfer for pairing in part.pairings for step in pairing.steps) == 2
    assert part.totals.cost < part.manual.totals.cost
    assert solve_schedule(replace(schedule.with_rules(max_days=1), manual_rows=())).totals.uncovered


@pytest.mark.long
def test_the_committed_workbooks_are_up_to_date(tmp_path):
    build = runpy.run_path(str(HERE.parents[1] / "workbook" / "build_workbooks.py"))
    assert not [path.name for path, _ in build["out_of_date"]()], "run: python workbook/build_workbooks.py"
    write_template(tmp_path / "template.xlsx", language="es")
    assert next(build["out_of_date"](tmp_path))[0].name == "template.xlsx"


def test_only_the_sheets_of_the_three_steps_have_coloured_tabs():
    assert [sheet.key for sheet in input_sheets(example_schedule()) if sheet.tab_colour and not sheet.hidden] == [
        "start", "legs", "rules"
    ]  # fmt: skip
