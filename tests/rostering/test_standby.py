"""Standby and ground duty: their limits, what they take from a flight, and calling out in a repair."""

import datetime as dt
import random
from dataclasses import replace

import openpyxl
import pytest

import acpp_xl
from acpp_xl.model.roster.duty_periods import duty_periods
from acpp_xl.model.roster.limits import Limit, Window
from acpp_xl.model.roster.people import Standby
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.reports.roster.roster_changes import changes_table
from acpp_xl.rostering import build_roster
from tests.builders import minutes
from tests.rostering.lines import Line, duty, fixed, standby
from tests.rostering.test_against_brute_force import SEEDS
from tests.rosters import CAPTAINS, WEEK, leave, small_week
from tests.test_roster_doors import run

# The regulation, the work before, a duty from its report to the last legal release, and the paragraph.
LONGEST_DUTIES = [
    (None, standby(2, "05:00-15:00"), "09:00-17:00", None),
    ("easa", standby(2, "08:00-16:00", "airport"), "12:00-00:00", "CS FTL.1.225(a)"),  # 16:00 in all
    ("easa", standby(2, "12:00-18:00", "airport"), "17:00-03:00", "CS FTL.1.225(a)"),  # 11:00 less 1:00
    ("easa", standby(2, "07:00-19:00"), "15:00-01:00", "CS FTL.1.225(b)"),  # 12:00 less 2:00
    ("easa", standby(2, "04:00-19:00"), "15:00-01:00", "CS FTL.1.225(b)"),  # the night is not counted
    ("easa", fixed(2, "06:00-10:00"), "14:00-19:00", "ORO.FTL.225(d)"),
    ("faa-117", standby(2, "05:00-13:00", "airport"), "08:00-17:00", "117.21(b)"),  # the table at 05:00
    ("faa-117", standby(2, "05:00-13:00"), "10:00-21:00", "117.21(c)"),  # 16:00 in all
    ("faa-117", standby(2, "17:00-23:30"), "23:00-07:00", "117.21(c)"),  # 10:00 and 4:00
    ("faa-117", fixed(2, "05:00-08:00"), "09:00-17:00", "117.3"),
    ("colombia-a", standby(2, "06:00-16:00"), "15:30-18:30", "art. 1(2)(a)"),
    ("colombia-b", fixed(2, "06:00-08:00"), "08:00-18:30", "art. 1(6)"),
]


def a_minute_longer(times):
    end = minutes(times[-5:]) + 1
    return f"{times[:6]}{end // 60}:{end % 60}"


@pytest.mark.parametrize(("regulation", "before", "times", "paragraph"), LONGEST_DUTIES)
def test_what_comes_before_a_flight_shortens_its_duty(regulation, before, times, paragraph):
    assert Line(regulation, before, duty(2, times)).broken() == set()
    too_long = Line(regulation, before, duty(2, a_minute_longer(times))).broken()
    # After a long wait, the breach is told as a short rest.
    assert too_long == {("before_flight", paragraph)} or (times, len(too_long)) == ("14:00-19:00", 1)


@pytest.mark.parametrize(
    ("regulation", "kind", "times", "paragraph"),
    [
        ("easa", None, "05:00-21:00", "CS FTL.1.225(b)"),
        ("colombia-b", "home", "05:00-17:30", "art. 1(2)(a)"),
        ("faa-117", "home", "05:00-19:00", "117.21(c)"),
        ("faa-117", "airport", "05:00-17:00", "117.21(b)"),
    ],
)
def test_a_standby_lasts_no_longer_than_its_kind_may(regulation, kind, times, paragraph):
    assert Line(regulation, standby(2, times, kind)).broken() == set()
    assert Line(regulation, standby(2, a_minute_longer(times), kind)).broken() == {("standby", paragraph)}


@pytest.mark.parametrize("per", [Window("days", 7), Window("hours", 168)])
@pytest.mark.parametrize(
    ("regulation", "work", "measure", "counted"),
    [
        ("easa", [standby(2, "07:00-19:00")], "duty", "3:00"),
        ("easa", [standby(2, "07:00-19:00", "airport")], "duty", "12:00"),
        ("easa", [standby(2, "07:00-19:00"), duty(2, "11:00-14:00")], "duty", "4:00"),
        ("easa", [fixed(2, "07:00-09:00"), duty(2, "11:00-14:00")], "duty", "7:00"),
        ("faa-117", [standby(2, "07:00-19:00", "airport")], "flight_duty", "12:00"),
        ("faa-117", [standby(2, "07:00-12:00", "airport"), duty(2, "11:00-14:00")], "flight_duty", "7:00"),
        ("faa-117", [standby(2, "07:00-19:00"), duty(2, "11:00-14:00")], "flight_duty", "3:00"),
        ("faa-117", [fixed(2, "07:00-09:00"), duty(2, "11:00-14:00")], "flight_duty", "7:00"),
    ],
)
def test_it_counts_toward_limits_by_its_kind(regulation, work, measure, counted, per):
    assert Line(regulation, *work, limits=[Limit(measure, per, minutes(counted))]).broken() == set()
    assert Line(regulation, *work, limits=[Limit(measure, per, minutes(counted) - 1)]).broken() == {("limit", None)}


def test_only_a_standby_that_covers_the_report_leads_into_a_flight():
    assert Line(None, standby(2, "05:00-09:00"), duty(2, "09:00-11:00")).broken() == set()
    assert Line(None, standby(2, "05:00-08:59"), duty(2, "09:00-11:00")).broken() == {("min_rest_at_base", None)}
    assert Line(None, standby(2, "09:01-12:00"), duty(2, "09:00-11:00")).broken() == {("min_rest_at_base", None)}
    assert Line(None, fixed(2, "07:00-09:00"), duty(2, "09:00-11:00")).broken() == {("min_rest_at_base", None)}


@pytest.mark.parametrize("to", ["A", "X"])
def test_the_rest_after_covers_the_whole_duty(to):
    both = fixed(2, "06:00-10:00"), duty(2, "11:00-19:00", to=to)
    assert Line("easa", *both, duty(3, "08:00-10:00")).broken() == set()
    assert len(Line("easa", *both, duty(3, "07:59-10:00")).broken()) == 1


DAILY = (Standby(base="BOG", rank="CP", start=240, end=720),)


def on_day(roster, day, kind):
    seats = (seat for seat in roster.assignments if (seat.work.days[0], seat.rank) == (WEEK[day].toordinal(), "CP"))
    return [seat.person.name for seat in seats if seat.work.kind == kind]


def with_captains(schedule, *names):
    more = (replace(schedule.roster.people[0], name=name) for name in names)
    return schedule.with_roster(people=(*schedule.roster.people, *more))


def test_a_first_roster_never_fills_a_standby_with_someone_who_flies():
    roster = build_roster(small_week(*(leave(name, 2, 2) for name in CAPTAINS[1:]), standby=DAILY))
    assert (on_day(roster, 2, "pairing"), on_day(roster, 2, "standby")) == (["Ana"], [])


@pytest.mark.parametrize("now", [None, dt.time(4, 30)])
@pytest.mark.parametrize("day", [1, 4])
def test_standby_is_called_out_before_anyone_loses_a_day_off(day, now):
    schedule = with_captains(small_week(standby=DAILY), "Gil", "Hugo", "Inés")
    before = build_roster(schedule)
    (sick,), (waiting,) = on_day(before, day, "pairing"), on_day(before, day, "standby")
    today = schedule.with_roster(activities=(leave(sick, day, day),))
    today = today.with_rules(frozen_until=now and dt.datetime.combine(WEEK[day], now))
    roster = build_roster(today, published=store_roster(before))
    assert on_day(roster, day, "pairing") == on_day(roster, day, "standby") == [waiting]
    assert (roster.open_seats, len(roster.changes)) == ((), 2)
    assert {row[3] for row in changes_table(roster).rows} == {"called out", "taken away"}
    rows = acpp_xl.roster_frame(roster).query("name == @waiting")
    (line,) = (line for line in roster.lines if line.person.name == waiting)
    assert list(rows[rows.date == WEEK[day]].duty_minutes) == [60, 225]
    assert line.duty_minutes == rows.duty_minutes.sum()
    assert line.duty_minutes == acpp_xl.duty_records_frame(roster).query("name == @waiting").duty_minutes.sum()
    again = build_roster(today, published=store_roster(roster))
    assert (again.open_seats, again.changes, again.breaches) == ((), (), ())


def test_a_call_out_and_the_kind_of_standby_survive_the_workbook(tmp_path):
    schedule = with_captains(small_week(standby=(replace(DAILY[0], kind="airport"),)), "Gil", "Hugo")
    run("roster", week := acpp_xl.write_template(tmp_path / "week.xlsx", schedule), "--out", old := tmp_path / "a.xlsx")
    before = acpp_xl.check_roster(old)
    (sick,), (waiting,) = on_day(before, 3, "pairing"), on_day(before, 3, "standby")
    (ill := tmp_path / "sick.csv").write_text(f"Name,Kind,First date\n{sick},sick,{WEEK[3]}\n", encoding="utf-8")
    run("roster", week, "--activities", ill, "--from", old, "--out", new := tmp_path / "b.xlsx")
    row = next(row for row in openpyxl.load_workbook(new)["Roster"].iter_rows(values_only=True) if row[0] == waiting)
    assert row[4] == "SBY\nP01\n›MZL"
    checked = acpp_xl.check_roster(new)
    assert (checked.breaches, checked.open_seats, on_day(checked, 3, "pairing")) == ((), (), [waiting])
    assert all(work.times.at_airport for work in checked.works if work.standby)
    assert (
        "Changes to the published roster: 0" in run("roster", new, "--from", new, "--out", tmp_path / "c.xlsx").stdout
    )


def test_nobody_flies_after_a_ground_duty_just_to_even_out_the_hours():
    office = [replace(leave("Ana", 0, 3, "duty"), start=240, end=300)]
    assert "Ana" not in {
        on_day(build_roster(small_week(*office, regulation="faa-117")), d, "pairing")[0] for d in (0, 3)
    }
    others_away = (leave(name, 1, 1) for name in CAPTAINS[1:])
    assert on_day(build_roster(small_week(*office, *others_away, regulation="faa-117")), 1, "pairing") == ["Ana"]


@pytest.mark.parametrize(
    ("kind", "regulation", "warned"), [(None, "easa", 1), ("home", "easa", 0), (None, "colombia-a", 0)]
)
def test_a_standby_of_no_kind_is_warned_of_where_that_matters(kind, regulation, warned):
    roster = build_roster(small_week(standby=(replace(DAILY[0], kind=kind),), regulation=regulation))
    assert sum("no Kind" in warning.text.en for warning in roster.warnings) == warned


@pytest.mark.parametrize("seed", range(len(SEEDS) // 2))
@pytest.mark.long
def test_a_regulated_week_of_sick_calls_stays_legal_and_becomes_history(seed):
    rng, regulation = random.Random(seed), ("easa", "faa-117", "colombia-b", "faa-135")[seed % 4]
    waits = (replace(DAILY[0], start=rng.choice((0, 240)), kind=rng.choice(("home", "airport"))),)
    schedule = with_captains(small_week(standby=waits, regulation=regulation), "Gil")
    roster, called = build_roster(schedule), 0
    for day in range(7):
        sick = [leave(name, day, day) for name in on_day(roster, day, "pairing") if rng.random() < 0.7]
        schedule = schedule.with_roster(activities=(*schedule.roster.activities, *sick))
        now = dt.datetime.combine(WEEK[day], dt.time(rng.choice((0, 4)), 30))
        roster = build_roster(schedule.with_rules(frozen_until=now), published=store_roster(roster))
        assert roster.breaches == ()
        called += on_day(roster, day, "pairing") == on_day(roster, day, "standby") != []
    assert called
    book, days = (
        schedule.roster.rules,
        {"first_day": WEEK[-1] + dt.timedelta(1), "last_day": WEEK[-1] + dt.timedelta(7)},
    )
    later = schedule.with_roster(rules=replace(book, general=book.general | days), history=store_roster(roster))
    assert not [warning for warning in build_roster(later).warnings if "overlaps" in warning.text.en]
    for member in RosterProblem(later).members:
        (line,) = (line for line in roster.lines if line.person == member.person)
        counted = sum(duty.release - duty.report for duty in duty_periods(member.joined_duties, member.rules))
        assert counted == line.duty_minutes
