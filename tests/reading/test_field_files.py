"""Layouts of real exports, with invented rows."""

import datetime as dt
from collections import Counter

import pytest

from acpp_xl import api
from acpp_xl.api import write_template
from acpp_xl.model.clock import Calendar
from acpp_xl.reading.sources import read_file
from tests.reading.inputs import SAMPLES, essence, refusal, times_of, warnings_of

FIELD = SAMPLES / "field"
SOUND = {
    "fleet-unread.csv": "LIS",
    "type-and-tail.csv": "LIS",
    "local-date-utc-times.csv": "YYZ",
    "bts-year-month-day.csv": "ORD",
    "period-unread-siros.csv": "SBKP",
    "hour-minute-columns.csv": "ORD",
    "gate-times.csv": "BOG",
    "dptr-date-repeats.csv": "BOG",
    "airport-iata-icao.csv": "BOG",
    "dotted-datetime.csv": "LIS",
    "every-day-name.csv": "DEL",
    "weekday-columns.csv": "BOG",
    "parameter-footer.xlsx": "BOG",
    "std-etd.csv": "BOG",
}
DAY_OF_EIGHT = [
    "06:10-07:15", "07:50-08:55", "09:35-10:45", "11:20-12:30", "13:10-14:20", "14:55-16:05", "16:45-17:50",
    "18:25-19:30",
]  # fmt: skip


def field(name, base=None, **settings):
    return read_file(FIELD / name, settings={"bases": base or SOUND[name], **settings})


def legs_by_date(schedule):
    return Counter(dt.date.fromordinal(leg.day).strftime("%d %b") for leg in schedule.legs)


def crews_and_uncovered(schedule):
    totals = api.solve(schedule).totals
    return totals.crews, totals.uncovered


def weekdays_of(schedule, flight):
    return next(entry.weekdays for entry in schedule.entries if entry.flight == flight)


@pytest.mark.parametrize("name", SOUND)
def test_it_raises_no_alarm_and_reads_back_from_the_template(tmp_path, name):
    schedule = field(name)
    again = read_file(write_template(tmp_path / "filled.xlsx", schedule, language="es"))
    assert ["footer" in warning for warning in warnings_of(schedule)] == [True] * ("footer" in name)
    assert (essence(again), again.legs, again.warnings) == (essence(schedule), schedule.legs, ())


def test_a_fleet_under_an_unlisted_header():
    schedule = field("fleet-unread.csv")
    assert (len(schedule.legs), schedule.fleets) == (8, ("319", "332"))


def test_type_and_tail_in_one_cell():
    schedule = field("type-and-tail.csv")
    assert (schedule.fleets, schedule.entries[0].flight, schedule.entries[0].tail) == (("320",), "ZZ 0701", "KQA")
    assert crews_and_uncovered(schedule) == (2, 0)


def test_a_local_date_goes_with_the_local_times():
    schedule = field("local-date-utc-times.csv")
    assert (legs_by_date(schedule), times_of(schedule)[-1]) == ({"15 Jun": 8}, "23:25-00:25")
    assert crews_and_uncovered(schedule) == (2, 0)


def test_utc_stamps():
    local = field("zulu-times.csv", "SGN", times="local")
    assert (legs_by_date(local), times_of(local)[0], local.warnings) == ({"16 Mar": 8}, "06:10-07:15", ())
    assert crews_and_uncovered(local) == (2, 0)
    (warning,) = warnings_of(field("zulu-times.csv", "SGN"))
    assert "cut at 10:00 local" in warning


def test_a_date_in_three_columns():
    assert legs_by_date(field("bts-year-month-day.csv")) == {"16 Mar": 4, "23 Mar": 4}


def test_a_period_beside_a_date_of_filing():
    days = legs_by_date(field("period-unread-siros.csv"))
    assert (days.total(), min(days), max(days)) == (52, "16 Mar", "29 Mar")


@pytest.mark.parametrize("name", ["hour-minute-columns.csv", "dotted-datetime.csv", "std-etd.csv", "gate-times.csv"])
def test_the_scheduled_times(name):
    schedule = field(name)
    assert (times_of(schedule), schedule.entries[0].flight) == (DAY_OF_EIGHT, "701")
    assert len(schedule.fleets) == (2 if name == "gate-times.csv" else 0)


def test_a_duration_shows_that_times_are_local():
    (message,) = refusal(field, "one-way-local-times.csv", "SYD")
    assert 'disagrees with "Block Mins"' in message and "The times look local" in message
    assert sum(leg.flight_minutes for leg in field("one-way-local-times.csv", "SYD", times="local").legs) == 2940


def test_a_duration_shows_that_arrivals_are_wrong():
    (message,) = refusal(field, "zero-arrival.csv", "BOG")
    assert 'Arr minus Dep disagrees with "Duration" on 8 of 8 rows' in message


def test_airstrips_that_share_a_code_with_far_airports():
    (message,) = refusal(field, "airstrip-codes.csv", "ARK", times="local")
    assert "zones found for FTI (Pacific/Pago_Pago), LAM (America/Denver) cannot be right" in message
    assert sum(leg.flight_minutes for leg in field("airstrip-codes.csv", "ARK").legs) == 410


def test_abbreviated_headers():
    assert sorted(legs_by_date(field("dptr-date-repeats.csv")).values()) == [4, 4]


def test_an_ambiguous_date_is_the_only_message():
    (message,) = refusal(field, "one-day-ambiguous-date.csv", "LIS")
    assert "date_order" in message


def test_a_file_of_code_shares():
    (message,) = refusal(field, "all-code-shares.ssim", "BOG")
    assert "Every record was left out (8): 8 as code shares" in message


def test_airports_by_name_and_two_codes():
    schedule = field("airport-iata-icao.csv")
    assert (len(schedule.legs), schedule.legs[0].origin, schedule.legs[0].destination) == (8, "BOG", "MDE")


@pytest.mark.parametrize(
    ("name", "legs", "flight", "weekday"), [("every-day-name.csv", 30, "703", 1), ("weekday-columns.csv", 26, "707", 2)]
)
def test_weekdays(name, legs, flight, weekday):
    schedule = field(name)
    assert (schedule.calendar, len(schedule.legs), weekdays_of(schedule, flight)) == (Calendar.WEEKLY, legs, (weekday,))


def test_a_reports_footer():
    assert legs_by_date(field("parameter-footer.xlsx")) == {f"{day} Mar": 8 for day in range(16, 21)}


def test_a_few_bad_rows():
    (fault,) = refusal(field, "few-bad-rows.csv", "LIS")
    assert fault.startswith("few-bad-rows.csv!E10") and "skip_bad_rows" in fault
    schedule = field("few-bad-rows.csv", "LIS", skip_bad_rows="yes")
    (warning,) = schedule.warnings
    assert (len(schedule.legs), schedule.rows_left_out, warning.place.row) == (8, 1, 10)
    assert "This row was left out" in str(warning)
