"""Each preset at the edges of its bands, typed here apart from the source."""

import pytest

from acpp_xl.model.rules.presets import PRESETS
from tests.builders import minutes

FAA = """
00:00 03:59  9:00  9:00  9:00  9:00  9:00  9:00  9:00
04:00 04:59 10:00 10:00 10:00 10:00  9:00  9:00  9:00
05:00 05:59 12:00 12:00 12:00 12:00 11:30 11:00 10:30
06:00 06:59 13:00 13:00 12:00 12:00 11:30 11:00 10:30
07:00 11:59 14:00 14:00 13:00 13:00 12:30 12:00 11:30
12:00 12:59 13:00 13:00 13:00 13:00 12:30 12:00 11:30
13:00 16:59 12:00 12:00 12:00 12:00 11:30 11:00 10:30
17:00 21:59 12:00 12:00 11:00 11:00 10:00  9:00  9:00
22:00 22:59 11:00 11:00 10:00 10:00  9:00  9:00  9:00
23:00 23:59 10:00 10:00 10:00  9:00  9:00  9:00  9:00
"""
EASA = """
06:00 13:29 13:00 13:00 12:30 12:00 11:30 11:00 10:30 10:00 9:30 9:00
13:30 13:59 12:45 12:45 12:15 11:45 11:15 10:45 10:15 9:45 9:15 9:00
14:00 14:29 12:30 12:30 12:00
14:30 14:59 12:15 12:15 11:45
15:00 15:29 12:00 12:00 11:30
15:30 15:59 11:45 11:45 11:15
16:00 16:29 11:30 11:30 11:00
16:30 16:59 11:15 11:15 10:45
17:00 04:59 11:00 11:00 10:30 10:00 9:30 9:00 9:00 9:00 9:00 9:00
05:00 05:14 12:00 12:00 11:30
05:15 05:29 12:15 12:15 11:45
05:30 05:44 12:30 12:30 12:00
05:45 05:59 12:45 12:45 12:15
"""
COLOMBIA_A = f"03:01 14:59 {'12:30 ' * 6} 11:30\n15:00 03:00 {'11:30 ' * 6} 10:30"
COLOMBIA_B = f"03:01 14:59 {'12:30 ' * 10}\n15:00 03:00 {'11:30 ' * 10}"
TABLES = {"faa-117": FAA, "easa": EASA, "colombia-a": COLOMBIA_A, "colombia-b": COLOMBIA_B}


@pytest.mark.parametrize("name", PRESETS)
def test_both_edges_of_every_band(name):
    for line in TABLES[name].strip().splitlines():
        first, last, *limits = map(minutes, line.split())
        for report in (first, last):
            assert [PRESETS[name].limit(report, sectors + 1) for sectors in range(len(limits))] == limits, line


@pytest.mark.parametrize("name", PRESETS)
def test_every_minute_is_in_one_band_and_the_source_is_named(name):
    assert {sum(band.holds(minute) for band in PRESETS[name].bands) for minute in range(1440)} == {1}
    assert "leaves out" in PRESETS[name].source.en
    assert "approved scheme" in PRESETS[name].source.en


@pytest.mark.parametrize(
    ("name", "sectors", "limit"),
    [("colombia-a", 8, None), ("colombia-b", 11, None), ("easa", 11, None), ("faa-117", 12, 690)],
)
def test_more_sectors_than_the_table_has_columns(name, sectors, limit):
    assert PRESETS[name].limit(minutes("08:00"), sectors) == limit


def test_faa_flight_time():
    reports = ("04:59", "05:00", "19:59", "20:00")

    assert [PRESETS["faa-117"].flight_limit(minutes(report)) for report in reports] == [480, 540, 540, 480]
