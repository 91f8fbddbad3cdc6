"""What the product writes, it reads back as the same schedule."""

import datetime as dt
from dataclasses import replace

import openpyxl
import pytest

from acpp_xl.api import write, write_template
from acpp_xl.example import example_schedule
from acpp_xl.model.plan import Bounds, InstancePlan, Plan, Uncovered
from acpp_xl.model.problems import InputError
from acpp_xl.model.splitting import split
from acpp_xl.model.text import Text
from acpp_xl.reading.assembly import apply_settings
from acpp_xl.reading.sources import read_file
from tests.reading.files.test_ssim import carrier, record
from tests.reading.inputs import BASES, HEADER, OUT_AND_BACK, TWO_FLEETS, read, refusal, sheet
from tests.reading.rules.test_rules import TYPED


def understood(schedule):
    return {
        "entries": [replace(entry, row=0) for entry in schedule.entries],
        "legs": schedule.legs,
        "rules": [schedule.rules.for_fleet(fleet) for fleet in (None, *schedule.fleets)],
        "manual": [replace(row, place=None) for row in schedule.manual_rows],
        "rest": (schedule.calendar, schedule.airports, schedule.extra_headers, schedule.notice),
    }


def manual_as_plan(schedule):
    parts = []
    for instance in split(schedule):
        flown = {leg.index for pairing in instance.manual for leg in pairing.flown}
        gaps = tuple(Uncovered(leg, "not_found", Text("-", "-")) for leg in instance.legs if leg.index not in flown)
        parts.append(InstancePlan(instance, instance.manual, gaps, "auto", "feasible", Bounds(), 0.0))
    return Plan(schedule, tuple(parts))


def own_columns(_):
    cells = ["=1+1", "0012", "06:15", dt.time(6, 30), dt.date(2026, 3, 1), 1.5, True, dt.timedelta(hours=30), "DH8"]
    return read(
        f"{HEADER},Note,Gate,ETD,Slot,Sold,Load,Full,Due,Fleet",
        [*OUT_AND_BACK[1].split(","), *cells],
        columns={"fleet": "none"},
    )


def periods_and_a_manual_plan(_):
    more = (
        "Days,First date,Last date,Tail,Landings,Flight time,Ground time,International",
        *["1.3,16MAR26,25MAR26,HK-1,2,0:40,0,no"] * 2,
    )
    plan = sheet(
        "Manual plan",
        "Crew,Day,Flight,Deadhead,Lock",
        "A,2026-03-16,1,,yes",
        "A,2026-03-16,2",
        "B,Wed,1,yes",
        "B,Wed,2",
    )
    return read(*map(",".join, zip(OUT_AND_BACK, more, strict=True)), sheets=[plan], deadheads=True)


def every_rule(_):
    airports = sheet(
        "Airports", "Airport,Name,Country,Ground time,Time zone", "BOG,El Dorado,CO,25,America/Bogota", "MZL,,,,-5"
    )
    return read(*OUT_AND_BACK, sheets=[airports], **TYPED)


def rules_by_fleet(_):
    bands = [{"from": "00:00", "to": "23:59", "limits": [13, 12], "open_ended": True}]
    own = {"duty_table": [{**bands[0], "limits": [11, 10, 9], "open_ended": False}], "max_sit": "none", "bases": "MZL"}
    return read(*TWO_FLEETS, duty_table=bands, max_sit=90, crews_available="BOG 2, * 1", fleet={"D300": own})


def ssim(folder):
    (folder / "a.ssim").write_text("\n".join([carrier("U"), record(), record("01APR2630APR26", rate="2"), "5"]))
    return read_file(folder / "a.ssim", settings=BASES)


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("make", [own_columns, periods_and_a_manual_plan, every_rule, rules_by_fleet, ssim])
@pytest.mark.long
def test_a_result_workbook(tmp_path, make, language):
    schedule = replace(apply_settings(make(tmp_path), {"language": language}), notice="Invented.")
    again = read_file(write(manual_as_plan(schedule), tmp_path / "result.xlsx"))
    assert understood(again) == understood(schedule)


@pytest.mark.parametrize(("language", "overnights"), [("en", False), ("es", False), ("es", True)])
def test_the_examples(tmp_path, language, overnights):
    schedule = example_schedule(language, overnights)
    again = read_file(write_template(tmp_path / "example.xlsx", schedule, language=language))
    assert (understood(again), again.warnings) == (understood(schedule), ())


@pytest.mark.parametrize(
    "settings",
    [{}, {"duty_table": "easa"}, {"fleet.D201.duty_table": "workbook"}, {"fleet.D300.duty_table": "workbook"}],
)
def test_duty_table_rows_that_no_rule_uses_are_kept(tmp_path, settings):
    table = sheet("Duty table", "Report from,Report to,Fleet,1,2+", "00:00,23:59,,13,12", "00:00,23:59,d-300,11,10")
    schedule = read(*TWO_FLEETS, sheets=[table], **settings)

    again = read_file(write_template(tmp_path / "again.xlsx", schedule, language="en"))
    switched_on = apply_settings(again, {"duty_table": "workbook"})

    assert understood(again) == understood(schedule)
    limits = [switched_on.rules.for_fleet(fleet).duty_table.limit(360, 5) for fleet in ("D201", "D300")]
    assert (limits, switched_on.warnings) == ([720, 600], ())


def test_an_unused_duty_table_that_cannot_be_kept_says_so():
    (warning,) = read(*OUT_AND_BACK, sheets=[sheet("Duty table", "Report,1", "0000-2359,long")]).warnings
    assert str(warning).startswith("Duty table!B2: This table is not used, and is left out of a result workbook")


def test_the_empty_template_asks_for_legs_and_bases(tmp_path):
    bases, legs = sorted(refusal(read_file, write_template(tmp_path / "new.xlsx")), key=lambda text: "legs" in text)
    assert ("No bases" in bases, "has no legs" in legs) == (True, True)


def test_missing_bases_are_reported_at_their_empty_cell(tmp_path):
    path = write_template(tmp_path / "empty.xlsx")
    with pytest.raises(InputError) as raised:
        read_file(path)
    (place,) = (problem.place for problem in raised.value.problems if "No bases" in str(problem))
    rules = openpyxl.load_workbook(path)[place.sheet]
    assert (rules.cell(place.row, 1).value, place.column) == ("Bases", 2)
