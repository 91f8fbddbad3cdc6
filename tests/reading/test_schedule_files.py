"""Exports whose days, clocks or airports are easy to misread, and others of their kinds."""

import datetime as dt

import pytest

from acpp_xl.api import write_template
from acpp_xl.reading.assembly import apply_settings
from acpp_xl.reading.sources import read_file
from tests.reading.inputs import HEADER, SAMPLES, essence, read, refusal, times_of, warnings_of


def sample(name, base, **settings):
    return read_file(SAMPLES / "schedules" / f"{name}.csv", settings={"bases": base, **settings})


def lengths(schedule):
    return [leg.arrival - leg.departure for leg in schedule.legs]


def test_weekday_columns_beat_digits_that_count_from_sunday():
    legs = sample("sunday-is-1", "LIS").legs
    assert [dt.date.fromordinal(leg.day).day for leg in legs if leg.flight == "10"] == [15, 21]


@pytest.mark.parametrize("frequency", ["13", "24", "2", "Mon Wed"])
def test_weekday_columns_beside_any_way_of_saying_the_same(frequency):
    rows = f"{HEADER},Mon,Tue,Wed,Thu,Fri,Sat,Sun,Frequency", f"1,BOG,MZL,06:05,06:55,Y,N,Y,N,N,N,N,{frequency}"
    assert read(*rows).entries[0].weekdays == (1, 3)


def test_weekday_columns_that_contradict_the_frequency_are_a_question():
    rows = f"{HEADER},Mon,Tue,Wed,Thu,Fri,Sat,Sun,Frequency", "1,BOG,MZL,06:05,06:55,Y,N,Y,N,N,N,N,12345"
    assert "columns.days=F+G+H+I+J+K+L" in refusal(read, *rows)[0]
    assert read(*rows, columns={"days": "Frequency"}).entries[0].weekdays == (1, 2, 3, 4, 5)


def test_a_header_may_say_that_sunday_is_one():
    rows = f"{HEADER},Days (1=Sun)", "1,BOG,MZL,06:05,06:55,1.3...7", "2,MZL,BOG,07:20,08:10,Mon-Tue"
    assert [entry.weekdays for entry in read(*rows).entries] == [(2, 6, 7), (1, 2)]


def test_flight_times_show_that_times_are_local():
    for skip in (False, True):
        (message,) = refusal(sample, "local-times-flight-hours", "EWR", skip_bad_rows=skip)
        assert "times=local" in message and "skip_bad_rows" not in message
    assert lengths(sample("local-times-flight-hours", "EWR", times="local")) == [120, 120, 240, 240, 90, 90, 90, 90]


def test_flight_times_show_one_clock_and_a_single_row_gets_a_hint():
    header = f"{HEADER},Flight time"
    eastward = "1,MDW,EWR,07:00,09:00,1:50", "2,MDW,EWR,11:00,13:00,1:50"
    assert '"Times" to one_clock' in refusal(read, header, *eastward, times="local")[0]
    assert '"Times" to local' in refusal(read, header, "1,EWR,MDW,07:00,08:00,1:50")[0]
    assert "local" not in refusal(read, header, "1,EWR,MDW,07:00,08:00,5:50")[0]


def test_offset_columns_are_read():
    assert lengths(sample("offset-columns", "QQA")) == [130, 130, 90, 90, 55, 55, 130, 130]


@pytest.mark.parametrize(
    "headers", ["Dep TZ,Arr TZ", "OriginUTCOffset,DestUTCOffset", "Desfase salida,Desfase llegada"]
)
@pytest.mark.parametrize(("east", "west"), [("-4", "-5"), ("-04:00", "-05:00"), ("-240", "-300"), ("UTC-4", "UTC-5")])
def test_offsets_apply_only_where_the_times_are_local(headers, east, west):
    def legs(*times):
        out = f"1,QQA,QQB,07:00,{times[0]},{east},{west}"
        return f"{HEADER},{headers}", out, f"2,QQB,QQA,11:00,{times[1]},{west},{east}"

    assert lengths(read(*legs("08:10", "14:10"))) == lengths(read(*legs("09:10", "13:10"))) == [130, 130]
    assert "looks like Dep UTC offset" in refusal(read, *legs("08:10", "14:10")[:2])[0]


def test_both_airports_are_in_one_kind_of_code_and_a_gate_is_none():
    entries = sample("iata-from-icao-to", "LIS").entries
    assert [(entry.origin, entry.destination) for entry in entries[:2]] == [("LIS", "OPO"), ("LIS", "FAO")]
    assert sample("iata-from-icao-to", "LPPT").entries[0].destination == "LPPR"


def test_a_flight_that_leaves_twice_at_once_gets_one_warning():
    (warning,) = warnings_of(sample("overlapping-periods", "LIS"))
    assert "row 3: Flight 10 leaves LIS twice on one day: at 07:00 by row 2, and at 07:00" in warning
    for dep, arr, count in (("06:10", "07:00", 1), ("09:05", "09:55", 0)):
        found = warnings_of(read(HEADER, "1,BOG,MZL,06:05,06:55", f"1,BOG,MZL,{dep},{arr}"))
        assert sum("twice" in warning for warning in found) == count


def test_one_uneven_route_among_even_ones_does_not_look_local():
    assert warnings_of(sample("utc-called-local", "EGKK")) == []


@pytest.mark.parametrize(
    ("header", "cells"), [("Duration", "0:50 1:10"), ("Block mins", "50 70"), ("Flight time", "0h50 1h10")]
)
def test_a_duration_stands_in_for_the_arrival(header, cells, tmp_path):
    out, back = cells.split()
    schedule = read(f"Flight,From,To,STD,{header}", f"1,BOG,MZL,06:05,{out}", f"2,MZL,BOG,23:20,{back}")
    assert (times_of(schedule), warnings_of(schedule)) == (["06:05-06:55", "23:20-00:30"], [])
    assert essence(read_file(write_template(tmp_path / "legs.xlsx", schedule))) == essence(schedule)


def test_a_missing_duration_is_named():
    (message,) = refusal(read, "Flight,From,To,Dep,Duration", "1,BOG,MZL,06:05,50", "2,MZL,BOG,07:20,")
    assert "E3: The duration is missing" in message


def test_an_arrival_by_duration_is_on_the_clock_of_the_rule():
    rows = "Flight,From,To,Dep,Duration,First date,Last date", "1,BOG,MIA,08:00,3:40,2026-03-07,2026-03-08"
    one_clock = read(*rows)
    assert "worked out from durations" in warnings_of(one_clock)[0]
    for local in (read(*rows, times="local"), apply_settings(one_clock, {"times": "local"})):
        assert (times_of(local), lengths(local), local.warnings) == (["08:00-11:40", "08:00-12:40"], [220, 220], ())
    assert lengths(apply_settings(local, {"times": "one_clock"})) == [220, 220]
    in_utc = read("Flight,Date,From,To,STD UTC,Duration", "1,2026-03-16,BOG,MIA,13:00,3:40", times="local")
    assert times_of(in_utc) == ["08:00-12:40"]
