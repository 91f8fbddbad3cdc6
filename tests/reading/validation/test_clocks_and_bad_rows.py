import datetime as dt
import zipfile

import pytest

from acpp_xl import api, reports
from acpp_xl.api import write_template
from acpp_xl.reading.assembly import apply_settings
from acpp_xl.reading.sources import read_file
from tests.reading.inputs import (
    BASES,
    CLEAN,
    HEADER,
    OUT_AND_BACK,
    SAMPLES,
    read,
    refusal,
    sheet,
    times_of,
    warnings_of,
)

IN_UTC = "Flight,From,To,STD UTC,STA UTC"
GOOD = [f"{n},BOG,BOG,{n}:00,{n}:30" for n in range(6, 12)]


def local_moments(schedule):
    return [
        f"{dt.date.fromordinal(leg.calendar_day):%d} {time}"
        for leg, time in zip(schedule.legs, times_of(schedule), strict=True)
    ]


def test_utc_stays_utc_through_the_template_and_can_be_made_local_later(tmp_path):
    schedule = read(HEADER, "1,BOG,MIA,2026-03-17T01:00Z,2026-03-17T04:40Z")
    again = read_file(write_template(tmp_path / "utc.xlsx", schedule, language="es"), settings={"times": "local"})
    assert local_moments(schedule) == ["17 01:00-04:40"]
    assert local_moments(again) == local_moments(apply_settings(schedule, {"times": "local"})) == ["16 20:00-00:40"]


def test_a_period_in_utc_is_cut_where_the_clocks_change():
    rows = ("All times in UTC", f"{HEADER},First date,Last date", "1,JFK,BOS,13:00,14:00,2026-03-07,2026-03-09")
    assert local_moments(read(*rows, times="local")) == ["07 08:00-09:00", "08 09:00-10:00", "09 09:00-10:00"]


@pytest.mark.parametrize(
    ("header", "row", "times", "right"),
    [
        (f"{IN_UTC},Date LT", "1,BOG,MZL,01:00,01:50,2026-03-16", "one_clock", "17 01:00-01:50"),
        (f"{IN_UTC},Date LT", "1,BOG,MZL,01:00,01:50,2026-03-16", "local", "16 20:00-20:50"),
        ("Flight,From,To,STD LT,STA LT,Date UTC", "1,BOG,MZL,20:00,20:50,2026-03-17", "one_clock", "16 20:00-20:50"),
        (f"{IN_UTC},STD LT,STA LT,Date UTC", "1,BOG,MZL,01:00,01:50,20:00,20:50,2026-03-17", "local", "16 20:00-20:50"),
    ],
)
def test_a_date_on_one_clock_and_times_on_the_other(header, row, times, right):
    assert local_moments(read(header, row, times=times)) == [right]


def test_a_date_that_names_no_clock_between_two_is_a_question():
    rows = (f"{IN_UTC},STD LT,STA LT,Date", "1,BOG,MZL,01:00,01:50,20:00,20:50,2026-03-16")
    assert "on which clock" in refusal(read, *rows)[0]
    assert local_moments(read(*rows, columns={"dep": "STD LT"})) == ["16 20:00-20:50"]
    assert local_moments(read(*rows, columns={"dep": "STD UTC"})) == ["16 01:00-01:50"]


def test_local_times_beside_utc_ones_need_no_rule():
    (leg,) = read(f"{IN_UTC},STD LT,STA LT", "1,SYD,AKL,22:00,01:10,09:00,14:10").legs
    assert (leg.flight_minutes, leg.departure_offset, leg.arrival_offset) == (190, 660, 780)


def test_a_stale_utc_column_beside_the_template_is_not_used():
    rows = (f"{HEADER},STD UTC,STA UTC", "1,BOG,MZL,06:00,08:00,11:00,12:00")
    assert read(*rows, sheets=[sheet("Rules", "Format version,1")]).legs[0].flight_minutes == 120


def test_short_legs_to_the_west_are_one_question_and_are_never_skipped():
    rows = (HEADER, *GOOD, "1,ATL,BHM,08:00,07:50", "2,ATL,HSV,09:00,08:55")
    for skip in (False, True):
        (message,) = refusal(read, *rows, skip_bad_rows=skip)
        assert 'set the rule "Times" to local' in message


def test_a_duration_may_wait_for_the_rule_until_solving():
    schedule = api.read(SAMPLES / "field" / "one-way-local-times.csv", bases="SYD")
    assert "look local" in warnings_of(schedule)[0]
    assert "look local" in refusal(api.solve, schedule)[0]
    assert api.check(schedule, times="local").ok


@pytest.mark.parametrize("cell", ["30", "0:30", "0.5", "30m", "1800"])
def test_one_odd_duration_is_a_warning_in_any_unit(cell):
    rows = [f"{HEADER},Block", *(f"{row},{cell}" for row in GOOD), f"1,BOG,BOG,13:00,15:00,{cell}"]
    (warning,) = warnings_of(read(*rows))
    assert warning == 'Legs, row 8: 1 BOG-BOG 13:00 takes 2:00 from Dep to Arr, but "Block" says 0:30.'


def test_a_day_cut_in_the_flying_names_the_night():
    rows = [f"{n},BOG,BOG,{n % 24}:00,{n % 24}:30" for n in range(21, 35)]
    assert "The quietest time is around 16:00" in warnings_of(read(HEADER, *rows))[0]
    assert read(HEADER, *rows, day_starts_at="16:00").warnings == ()


def test_each_row_left_out_is_listed_and_counted_beside_the_status():
    bad = ["a,BOG,BOG,07:70,", "b,BOG,BOG,13:00,13:00", GOOD[0]]
    plan = api.solve(read(HEADER, *GOOD, *bad, skip_bad_rows=True))
    sheets = {sheet.key: str(sheet.rows) for sheet in reports.result_sheets(plan)}
    assert ([problem.place.row for problem in plan.problems], len(plan.schedule.legs)) == ([8, 9, 10], 6)
    assert (api.to_json(plan)["rows_left_out"], sheets["problems"].count("was left out")) == (3, 3)
    assert "Bad rows left out: 3" in sheets["summary"]


def test_most_rows_are_never_skipped():
    assert (
        "too many to skip" in refusal(read, *OUT_AND_BACK[:2], "2,BOG,BOG,x,y", "3,BOG,BOG,x,y", skip_bad_rows=True)[0]
    )


def test_hard_spaces_in_toml(tmp_path):
    (tmp_path / "rules.toml").write_text('bases\xa0=\xa0["BOG"]\n\xa0\xa0max_landings\u202f= 4\n', encoding="utf-8")
    assert read_file(CLEAN, tmp_path / "rules.toml").rules.general.max_landings == 4


def test_an_empty_style_attribute(tmp_path):
    source = SAMPLES / "field" / "parameter-footer.xlsx"
    with zipfile.ZipFile(source) as before, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as after:
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(b'<c r="', b'<c s="" r="'))
    assert len(read_file(tmp_path / "a.xlsx", settings=BASES).legs) == 40
