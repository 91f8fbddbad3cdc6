"""The Daily sheet, and the pages and calendars that a sick call changes."""

import datetime as dt
from dataclasses import replace
from itertools import pairwise

import pytest

import acpp_xl
from acpp_xl.model.legs import Positioning
from acpp_xl.model.roster.people import Standby
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.reports.roster.calendars import calendar_files
from acpp_xl.reports.roster.changed_pages import changed_pages
from acpp_xl.reports.roster.daily_sheet import daily_sheet
from acpp_xl.reports.roster.roster_sheets import roster_sheets
from tests.rostering.test_record import NIGHT_STOP, RIDE_THERE, Desk, trip
from tests.rosters import WEEK, by_hand, leave, small_week

MORNING = Standby(base="BOG", rank="CP", start=4 * 60, end=12 * 60, people=2)


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def may(day):
    return dt.date(2027, 5, day).toordinal()


def text(sheet):
    return [" | ".join(filter(None, row)) for row in sheet.rows]


def test_a_day_has_each_flight_with_its_people_open_seats_standby_and_broken_rules():
    schedule = small_week(leave("Dan", 1, 1), standby=(MORNING,))
    roster = acpp_xl.check_roster(by_hand(schedule, Ana="SBY,M1", Bea="SBY", Dan=". M1"))
    sheet = daily_sheet(roster)
    monday, tuesday, *rest = (text(sheet)[top - 1 : end - 1] for top, end in pairwise([1, *sheet.page_breaks, 999]))
    assert len(rest) == 5
    assert monday[:2] == ["Daily sheet, Mon 2027-03-01", "Flights: 2. Cancelled: 0. Open seats: 2."]
    assert monday[3:] == [
        "Flight | Route | Dep | Arr | Pairing | Report | CP | FO",
        "0012 | BOG-MZL | 06:00 | 07:00 | M1 | 05:00 | Ana | OPEN",
        "13 | MZL-BOG | 07:30 | 08:30 | M1 | 05:00 | Ana | OPEN",
        "Standby",
        "BOG CP 04:00-12:00: Ana (called out for M1 at 05:00), Bea",
    ]
    assert tuesday[4].endswith("OPEN | Dan !") and tuesday[-1].startswith("! Dan")
    assert "BOG CP 04:00-12:00: OPEN, OPEN" in tuesday


def test_a_seat_that_changes_hands_at_a_night_stop_shows_who_rides_there_and_who_flies_home(desk):
    desk.rules |= {"max_days": 2, "deadheads": True, "max_duty_time": "9:00"}
    desk.people = [f"{name},BOG,CP" for name in ("Ana", "Bea", "Cy")]
    old = desk.roster(legs := [*NIGHT_STOP, *RIDE_THERE])
    (sick,) = (seat.person.name for seat in old.assignments if seat.work.flown[0].flight == "7")
    new = desk.roster(legs, f"{sick} sick 11", old=old, now="10 20:00")
    (relief,) = (seat for seat in new.assignments if seat.work.whole and seat.person.name != sick)
    first, second = (text(daily_sheet(new, [may(day)])) for day in (10, 11))
    assert first[-1].startswith("7 | BOG-CLO") and first[-1].endswith(sick)
    assert sick not in str(second)
    assert second[5] == f"As passengers: {relief.person.name} (09:00)"
    assert next(line for line in second if line.startswith("8 |")).endswith(f"12:00 | {relief.person.name} (09:00)")
    assert changed_pages(new).days[sick] == {may(11)}


def test_actual_times_stand_beside_the_planned_ones_with_cancelled_and_uncovered_flights(desk):
    old = desk.roster([*trip(10, "20:00 21:00", "22:00 23:00"), *trip(11, "15:00 16:00", "17:00 18:00")])
    late = trip(10, "20:00 21:00 20:30 21:30", "22:00 23:00 23:20 00:20")
    cancelled = "111 11 BOG CLO 15:00 16:00,,,yes", "112 11 CLO BOG 17:00 18:00"
    lines = text(daily_sheet(desk.roster([*late, *cancelled], old=old, now="11 06:00")))
    assert "102 | CLO-BOG | 22:00 | 23:00 | 23:20-00:20+1 | P02 | 19:00 | Ana" in lines
    assert "Flights: 1. Cancelled: 1. Open seats: 1. As of 06:00 on 2027-05-11." in lines
    assert lines[-3:] == [
        "111 | BOG-CLO | 15:00 | 16:00 | CANCELLED",
        "112 | CLO-BOG | 17:00 | 18:00 | OPEN",
        "No pairing flies this leg.",
    ]


def test_a_ticket_has_a_row_and_a_flight_after_midnight_stays_with_its_day():
    schedule = small_week(legs=("1 MZL BOG 00:30 01:30",), day_starts_at=180)
    ticket = Positioning(row=2, origin="BOG", destination="MZL", name="AV9", dep=22 * 60, arr=23 * 60)
    lines = text(daily_sheet(acpp_xl.roster(replace(schedule, positioning=(ticket,))), [WEEK[1].toordinal()]))
    assert lines[4] == "AV9 | BOG-MZL | 22:00 | 23:00" and lines[5].startswith("Ticket. As passengers: ")
    assert lines[6].startswith("1 | MZL-BOG | 00:30+1 | 01:30+1 | P01 | 21:00 | ")


def test_a_base_gets_its_own_flights_and_a_long_day_repeats_its_title_and_header(desk):
    desk.rules["bases"], desk.people = "BOG, MDE", ["Ana,BOG,CP", "Bea,MDE,CP"]
    away = [f"9{n} 10 ADZ SMR {6 + n // 6:02}:{n % 6}0 {7 + n // 6:02}:{n % 6}0" for n in range(40)]
    roster = desk.roster([*trip(10), "5 10 MDE UIB 08:00 09:00", "6 10 UIB MDE 10:00 11:00", *away])
    lines = text(sheet := daily_sheet(roster, None, "MDE"))
    assert "Bea" in str(lines) and "Ana" not in str(lines) and str(lines).count("ADZ-SMR") == 40
    (second,) = sheet.page_breaks
    assert (lines[second - 1], lines[second + 1]) == ("Daily sheet, Mon 2027-05-10  ·  MDE", lines[3])


@pytest.fixture(scope="module")
def sick_call():
    before = acpp_xl.check_roster(by_hand(small_week(), Ana="M1 M1", Carl=". . M1", Dan="M1 . M1", Eva=". M1"))
    after = by_hand(small_week(), Ana="M1 SICK", Bea=". M1", Carl=". . M1", Dan="M1 . M1", Eva=". M1")
    return before, acpp_xl.check_roster(after.with_roster(published=store_roster(before)))


def test_only_the_pages_that_differ_are_listed_as_changed(sick_call):
    tuesday = {WEEK[1].toordinal()}
    assert changed_pages(sick_call[1]) == ({"Ana": tuesday, "Bea": tuesday}, ["Eva"])
    sheets = [roster_sheets(roster)["personal_rosters"] for roster in sick_call]
    old, new = ([s.rows[top - 1 : end - 1] for top, end in pairwise([1, *s.page_breaks, 999])] for s in sheets)
    assert [page[0][0] for page in new if page not in old] == ["Ana", "Bea", "Eva"]
    assert "calendars of Eva, only" in str(roster_sheets(sick_call[1])["changes"].rows)


def test_only_the_calendars_that_differ_are_written_again(sick_call, tmp_path):
    earlier = calendar_files(sick_call[0], dt.datetime(2026, 1, 1, tzinfo=dt.UTC))
    for name, content in earlier.items():
        (tmp_path / name).write_bytes(content)
    paths = acpp_xl.write_calendars(sick_call[1], tmp_path)
    assert len(paths) == 6
    assert [path.stem for path in paths if path.read_bytes() != earlier[path.name]] == ["Ana", "Bea", "Eva"]
