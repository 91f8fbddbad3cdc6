"""The roster's sheets, table and calendars."""

import datetime as dt
from dataclasses import replace
from itertools import pairwise
from typing import get_args

import pytest
from icalendar import Calendar

import acpp_xl
from acpp_xl import check_roster
from acpp_xl.model.legs import Airport
from acpp_xl.model.roster.grid import BREACH
from acpp_xl.model.roster.people import Standby
from acpp_xl.model.roster.result import Breach, BreachCode
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.model.text import Text
from acpp_xl.reading.assembly import apply_settings
from acpp_xl.reports.roster.calendars import calendar_files, file_names
from acpp_xl.reports.roster.grid_cells import DayCell
from acpp_xl.reports.roster.roster_sheets import roster_sheets
from tests.rosters import WEEK, by_hand, grids_of, leave, small_week, with_manual_crew, with_sheets

NIGHT_STANDBY = Standby(base="BOG", rank="CP", start=22 * 60, end=6 * 60, weekdays=(2, 3))
NOON = dt.datetime(2027, 2, 20, 12, tzinfo=dt.UTC)


def sheets_of(source):
    return roster_sheets(check_roster(source))


def row_of(sheet, label, number=0):
    return [row for row in sheet.rows if row[:1] == [label]][number]


def events(roster, name, now=NOON):
    return list(Calendar.from_ical(calendar_files(roster, now)[f"{name}.ics"]).walk("VEVENT"))


def test_the_grid_has_codes_hours_limits_open_seats_and_spare_people():
    schedule = apply_settings(
        small_week(leave("Bea", 0, 1), standby=(NIGHT_STANDBY,)), {"limits": "flight per 7 days 3"}
    )
    source = by_hand(schedule, Ana="M1* M1", Carl=". SBY SBY", Dan="M1")
    grid = sheets_of(source)["roster"]
    assert row_of(grid, "Name")[1:8] == WEEK
    assert row_of(grid, "Ana")[1:3] == ["M1*\n›MZL", "M1\n›MZL\n!limit"]
    assert [round(hours * 24, 6) for hours in (row_of(grid, "Ana")[8], row_of(grid, "Ana")[11])] == [4, 4]
    assert row_of(grid, "BOG  ·  CP")[11] == "≤3"
    assert row_of(grid, "Carl")[1:5] == [None, "SBY", "SBY", "→"]
    assert (row_of(grid, "CP")[1:4], row_of(grid, "FO")[1:4]) == ([0, 0, 2], [0, 2, 2])
    assert row_of(grid, "BOG CP")[1:4] == [1, 0, 2]
    (hint,) = grid.hints
    assert hint.text.startswith("Ana")
    assert grid.rows[hint.area.top - 1][hint.area.left - 1] == "M1\n›MZL\n!limit"
    again = with_sheets(with_manual_crew(schedule), grids_of(check_roster(source)))
    assert len(check_roster(again).assignments) == 5


def test_open_seats_and_summary_say_what_is_missing_and_what_is_proven():
    sheets = sheets_of(by_hand(small_week(), Ana="M1"))
    assert [WEEK[0], "BOG", "FO", "M1", 5 / 24, 1, 2, "Nobody is entered as FO on M1."] in sheets["open_seats"].rows
    summary = sheets["summary"]
    assert row_of(summary, "Open seats") == ["Open seats", 26, 0, "not proven"]
    assert row_of(summary, "Stand-ins") == ["Stand-ins", 0, None, "proven best"]
    (chart,) = summary.charts
    assert summary.rows[chart.data.top : chart.data.bottom] == [
        ["BOG CP", 0, 0, 2 / 24, 3, 80 / 1440],
        ["BOG FO", 0, 0, 0, 3, 0],
    ]
    assert row_of(summary, "Unevenness (h:mm)")[1] == "0:27"


def test_a_persons_page_and_calendar_have_nobody_elses_leave_or_requests():
    away = leave("Dan", 2, 3, code="SECRET"), leave("Dan", 0, 0, "request", "WEDDING"), leave("Ana", 4, 4)
    source = by_hand(small_week(*away), Ana="M1", Dan="M1")
    sheet, roster = sheets_of(source)["personal_rosters"], check_roster(source)
    pages = [sheet.rows[top - 1 : end - 1] for top, end in pairwise([1, *sheet.page_breaks, len(sheet.rows) + 1])]
    assert [page[0] for page in pages] == [[line.person.name] for line in roster.lines]
    for own, secrets in (
        (str(pages[0]), str(pages[3])),
        [str(calendar_files(roster)[f"{n}.ics"]) for n in ("Ana", "Dan")],
    ):
        assert "VAC" in own and "Dan" in own and "SECRET" in secrets
        assert not any(word in own for word in ("SECRET", "WEDDING", "request"))
    assert "was not granted" in str(pages[3])


@pytest.mark.parametrize(
    ("changes", "report"),
    [
        ({}, dt.datetime(2027, 3, 1, 10, tzinfo=dt.UTC)),
        ({"utc_times": True}, dt.datetime(2027, 3, 1, 5, tzinfo=dt.UTC)),
        ({"airports": {"BOG": Airport("BOG", zone="UTC+05:30")}}, dt.datetime(2027, 2, 28, 23, 30, tzinfo=dt.UTC)),
    ],
)
def test_one_clock_is_the_bases_in_a_calendar(changes, report):
    event, *_ = events(check_roster(by_hand(replace(small_week(), **changes), Ana="M1")), "Ana")
    assert (event.start, event.end - event.start, event["summary"]) == (
        report,
        dt.timedelta(minutes=225),
        "M1 BOG-MZL-BOG",
    )


def test_local_times_are_local_on_the_page_and_exact_in_the_calendar():
    schedule = small_week(legs=("1 BOG CCS 06:00 09:00", "2 CCS BOG 10:00 11:00"))
    roster = check_roster(by_hand(apply_settings(schedule, {"times": "local"}), Ana="M1"))
    event, *_ = events(roster, "Ana")
    assert event.start == dt.datetime(2027, 3, 1, 10, tzinfo=dt.UTC)
    frame = acpp_xl.roster_frame(roster)
    assert frame[["name", "date", "report", "release", "flight_minutes"]].to_numpy().tolist() == [
        ["Ana", WEEK[0], "05:00", "11:15", 240]
    ]


def test_a_new_calendar_replaces_every_event_of_the_published_one():
    schedule = small_week(standby=(NIGHT_STANDBY,))
    before = check_roster(by_hand(schedule, Ana="M1 M1,SBY . M1"))
    source = by_hand(schedule, Ana="M1 . . SICK", Bea=". M1").with_roster(published=store_roster(before))
    old, new = events(before, "Ana"), events(check_roster(source), "Ana", NOON + dt.timedelta(minutes=1))
    assert [event["uid"] for event in old] == [event["uid"] for event in new]
    summaries = ["M1 BOG-MZL-BOG", "Day off", "Cancelled", "Day off", "SICK leave", *["Day off"] * 3]
    assert ([event["summary"] for event in new], new[2]["status"]) == (summaries, "CANCELLED")
    assert new[0]["sequence"] > old[0]["sequence"]
    assert not {event["uid"] for event in new} & {event["uid"] for event in events(check_roster(source), "Bea")}
    assert ["Tell Ana, Bea."] in sheets_of(source)["changes"].rows


def test_file_names_are_safe_and_distinct():
    names = file_names(["Ana Pérez", "../x", "CON", "a/b", "A:B", "???", "x" * 300])
    assert (names["Ana Pérez"], names["../x"]) == ("Ana Pérez.ics", "x.ics")
    assert len({name.casefold() for name in names.values()}) == 7
    assert all(len(name) < 80 and not set(name) & set('\\/:*?"<>|') and name != "CON.ics" for name in names.values())


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("code", get_args(BreachCode))
def test_every_kind_of_breach_has_a_word_in_its_cell(code, language):
    text = DayCell(breaches=[Breach("Ana", 1, code, Text("", ""))]).text(language)
    assert text.startswith(BREACH) and text.removeprefix(BREACH).strip()


def test_changes_says_in_spanish_what_is_proven_of_their_number():
    schedule = apply_settings(small_week(), {"language": "es"})
    published = store_roster(check_roster(by_hand(schedule, Ana="M1")))

    def said(line):
        roster = check_roster(by_hand(schedule.with_roster(published=published), Ana=line))
        return " ".join(str(cell) for row in roster_sheets(roster)["changes"].rows for cell in row if cell)

    assert "Cambios al rol publicado: 0 (el mínimo posible)." in said("M1")
    assert "Cambios al rol publicado: 1 (no se demostró que sea el mínimo)." in said("M1 M1")
