import datetime as dt
from dataclasses import replace

import pytest

from acpp_xl.addin.formulas.hand_check import HandCheck
from acpp_xl.addin.workbook.answers import Signal, wanted_days
from acpp_xl.model.legs import Positioning
from tests.addin.desk import DAY, night_stop, week
from tests.builders import schedule_of

THROUGH = schedule_of(
    "7 BOG MZL 06:00 07:00", "7 MZL CLO 07:30 08:30", "8 CLO BOG 09:00 10:00", "9 MZL BOG 09:00 10:00"
)
NIGHT = ("31 BOG LET 19:00 21:00", "32 LET BOG 09:00 11:00")
DATED_NIGHT = schedule_of(*((leg, {"date": dt.date(2026, 3, 2 + n)}) for n, leg in enumerate(NIGHT)), max_days=2)
TRAVEL = replace(
    schedule_of(
        "1 BOG MZL 06:00 07:00", ("2 MZL BOG 12:00 13:00", {"fleet": "E170"}), deadheads=True, ride_other_fleets=True
    ),
    positioning=(
        Positioning(row=2, origin="MZL", destination="BOG", duration=180),
        Positioning(row=3, origin="MZL", destination="BOG", dep=600, arr=660, name="LA 40"),
    ),
)
LONG_NIGHT = (*NIGHT, "33 BOG LET 19:00 21:00")
OPEN = schedule_of(
    *((leg, {"date": dt.date(2026, 3, 2 + 2 * n)}) for n, leg in enumerate(LONG_NIGHT)), max_days=3, open_ends=True
)


@pytest.mark.parametrize(
    ("schedule", "flights", "day", "verdict"),
    [
        (week(), "12 13 14 15", None, "OK"),
        (week(), "0012; 13", "Tue", "OK"),
        (week(max_duty_time=600), "12, 13, 14, 15", None, "Max duty time: "),
        (week(max_sit=60, language="es"), "12, 13, 14, 15", None, "Espera máxima: "),
        (week(), "12, 13 DH", None, "Deadheads: "),
        (week(), "12, 13, 21, 22", None, "These legs are of fleets"),
        (week(), "12", None, "MZL"),
        (schedule_of(*DAY), "12, 15", None, "CLO"),
        (THROUGH, "7, 8", None, "OK"),
        (THROUGH, "7, 7, 8", None, "OK"),
        (THROUGH, "7 BOG, 9", None, "OK"),
        (night_stop(), "31, 32", None, "OK"),
        (night_stop(min_rest=12 * 60), "31, 32", "Thu", "Min rest: "),
        (schedule_of(*NIGHT, max_days=2), "31, 32", None, "OK"),
        (DATED_NIGHT, "31, 32", "2026-03-02", "OK"),
        (TRAVEL, "1, Transfer", None, "OK"),
        (TRAVEL, "1 Transfer 07:05", None, "Ground time: "),
        (TRAVEL, "1, LA 40", None, "OK"),
        (TRAVEL, "1, 2 DH", None, "OK"),
        (TRAVEL, "Transfer, 1", None, "Bases: "),
        (OPEN, "33", None, "OK"),
        (OPEN, "31", None, "Bases: "),
    ],
)
def test_verdicts(schedule, flights, day, verdict):
    assert verdict in HandCheck(schedule).verdict([flights], wanted_days(day, False))


@pytest.mark.parametrize(("flights", "day"), [("12, 99", None), ("12, 13", "Sun"), ("", None)])
def test_flights_that_do_not_fly(flights, day):
    assert HandCheck(week()).verdict([flights], wanted_days(day, False)) is Signal.NOT_AVAILABLE
