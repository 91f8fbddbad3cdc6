"""What a file does not settle is asked, once, and the advice leads to the right schedule."""

import re

import pytest

from acpp_xl.model.clock import Calendar
from tests.reading.inputs import HEADER, OUT_AND_BACK, essence, read, refusal, times_of, warnings_of

LEGS = OUT_AND_BACK[1:]


def beside(header, *cells):
    return [f"{HEADER},{header}", *map(",".join, zip(LEGS, cells, strict=True))]


def answered(rows):
    """The schedule after following the first advice of each message."""
    advice = [re.search(r'--set "([^=]+)=([^"]+)"', message).groups() for message in refusal(read, *rows)]
    return read(*rows, **dict(advice))


@pytest.mark.parametrize(
    ("header", "label", "cells"),
    [
        ("Muster", "Fleet", ("319", "332")),
        ("Quand", "Date", ("2026-03-16", "2026-03-17")),
        ("Jour", "Days", ("Mon", "Tue")),
        ("Jours", "Days", ("1356", "2467")),
        ("Quand", "Period", ("16MAR26-17MAR26",) * 2),
        ("Von,Bis", "First date,Last date", ("2026-03-16,2026-03-29",) * 2),
        ("Jahr,Monat,Tag", "Year,Month,Day", ("2026,3,16", "2026,3,17")),
        ("a1,b1,c1,d9,e1,f1,g1", "Mon,Tue,Wed,Thu,Fri,Sat,Sun", ("x,,x,,x,x,x", "x,x,x,x,,,x")),
    ],
)
def test_an_unread_column_that_could_change_the_plan(header, label, cells):
    assert essence(answered(beside(header, *cells))) == essence(read(*beside(label, *cells)))


def test_a_date_beside_weekdays_and_an_end_may_start_a_period():
    assert len(answered(beside("Frequency,Date,Until", *["1.3....,2026-03-16,2026-03-29"] * 2)).legs) == 8


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("Days,Operates", ("Daily,16 Mar - 29 Mar",) * 2, "looks like Period"),
        ("Days,Ab,Bis", ("Daily,16MAR,29MAR",) * 2, "looks like First date"),
        ("AC", ("CSTNA", "CSTNB"), "seems to hold tails"),
    ],
)
def test_more_that_is_not_passed_over(header, cells, words):
    assert words in refusal(read, *beside(header, *cells))[0]


def test_minutes_since_midnight_are_not_read_as_hhmm():
    assert "no Dep column" in refusal(read, "Flight,From,To,DepMinutes,ArrMinutes", "1,BOG,MZL,605,655")[0]


def test_a_fleet_called_all_is_not_every_day():
    schedule = read(*beside("Equipment", "ALL", "ALL"))
    assert (schedule.fleets, schedule.calendar) == (("ALL",), Calendar.TYPICAL_DAY)


def test_none_answers_it_too():
    schedule = read(*beside("Quand", "2026-03-16", "2026-03-17"), columns={"date": "none"})
    assert (schedule.calendar, schedule.warnings) == (Calendar.TYPICAL_DAY, ())


def test_a_faint_sign_in_a_plain_table_is_a_warning():
    assert "looks like Days" in warnings_of(read(*beside("Jours", "135", "246")))[0]


def test_a_fleet_for_each_tail():
    rows = ["Flight,From,To,Dep,Arr,Aircraft"]
    rows += [f"{name}{leg},{name}" for name in ("Alba", "Brisa", "Cielo") for leg in LEGS]
    assert "seems to hold tails" in refusal(read, *rows)[0]
    assert (answered(rows).fleets, answered(rows).entries[0].tail) == ((), "ALBA")
    assert "seems to hold tails" in refusal(read, *beside("Equipment", "HK-4501", "HK-4502"))[0]


def test_unnamed_airports_are_settled_only_where_legs_chain_one_way():
    assert "which is From" in refusal(read, "Flight,Ecke,Ort,Dep,Arr", *LEGS)[0]
    stops = ["BOG", "MDE", "CLO", "PEI", "CTG", "BAQ", "SMR", "CUC", "BGA", "BOG"]
    tour = [f"{n},{stops[n + 1]},{stops[n]},{6 + n}:00,{6 + n}:35" for n in range(9)]
    assert str(read("Flight,Ecke,Ort,Dep,Arr", *tour).legs[0]) == "0 BOG-MDE 06:00"


def test_unnamed_times_are_settled_by_the_legs_lengths():
    assert (
        times_of(read("Flight,From,To,Zeit,Uhr", "1,BOG,MZL,06:55,06:05", "2,MZL,BOG,08:10,07:20"))[0] == "06:05-06:55"
    )


def test_a_flight_number_beats_a_row_id():
    rows = [f"{n},ZZ70{n},BOG,BOG,0{n}:00,0{n}:30" for n in range(4, 8)]
    assert read("ID,Kennung,From,To,Dep,Arr", *rows).entries[0].flight == "ZZ704"


def test_repeats_that_an_unread_column_tells_apart_are_one_question():
    rows = [f"{HEADER},Row,Woche", *(f"{leg},r{n}{leg[0]},{week}" for n, week in enumerate("ab") for leg in LEGS)]
    (message,) = refusal(read, *rows)
    assert 'differ in "Woche"' in message and "Delete" not in message


def test_days_that_overlap_in_part_are_not_to_be_deleted_or_skipped():
    rows = (f"{HEADER},Days", f"{LEGS[0]},Mon-Fri", f"{LEGS[0]},Fri-Sun", f"{LEGS[1]},Daily")
    assert "Mend the Days" in refusal(read, *rows, skip_bad_rows=True)[0]


def test_several_airlines_get_a_warning():
    assert "names 2 airlines" in warnings_of(read(*beside("Carrier", "ZZ", "YY")))[0]


def test_columns_are_joined_on_request():
    schedule = read(*beside("Carrier", "ZZ", "YY"), columns={"flight": "Carrier+Flight"})
    assert [entry.flight for entry in schedule.entries] == ["ZZ1", "YY2"]


def test_weekday_columns_may_start_on_sunday_and_hold_only_marks():
    assert read(*beside("S,M,T,W,T,F,S", "x,x,,,,,", "1,0,0,0,0,0,1")).entries[1].weekdays == (6, 7)
    (message,) = refusal(read, *beside("Mon,Tue,Wed,Thu,Fri", "x,maybe,,,", "x,,,,"))
    assert '"Tue: maybe"' in message


def test_half_a_leg_after_a_blank_row_is_no_footer():
    assert "Legs!C5" in refusal(read, *OUT_AND_BACK, "", "3,BOG")[0]
