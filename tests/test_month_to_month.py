"""One month follows another: people, history, totals and calendars, through files as a planner has them."""

import datetime as dt
import json

import openpyxl
import pandas as pd
import pytest
from icalendar import Calendar

import acpp_xl
from acpp_xl import InputError

RULES = {"bases": "CLO", "time_limit": 20}


def legs(*trips):
    """Each trip is "2027-05-31 20": out at that hour, and back two hours later."""
    rows = []
    for date, hour in map(str.split, trips):
        for number, route in enumerate((("CLO", "PSO"), ("PSO", "CLO"))):
            start = int(hour) + 2 * number
            rows.append((f"{hour}{number}", date, *route, f"{start:02}:00", f"{start + 1:02}:00"))
    return pd.DataFrame(rows, columns=["Flight", "Date", "From", "To", "Dep", "Arr"])


def crew(*names, **columns):
    return pd.DataFrame({"Name": names, "Base": "CLO", "Rank": "CP", **columns})


def build(source, people=None, **more):
    return acpp_xl.roster(source, crew=people, **RULES | more)


def flying(roster):
    return {line.person.name: len(line.assignments) for line in roster.lines}


def warned(roster):
    return " ".join(warning.say("en") for warning in (*roster.warnings, *roster.schedule.warnings))


def edited(path, name, **sheets):
    book = openpyxl.load_workbook(path)
    for sheet, cells in sheets.items():
        for address, value in cells.items():
            book[sheet][address] = value
    book.save(path.with_name(name))
    return path.with_name(name)


def cell_of(path, name, column):
    rows = openpyxl.load_workbook(path)["Roster"].iter_rows()
    return f"{column}{next(row[0].row for row in rows if row[0].value == name)}"


LATE_MAY, EARLY_JUNE = legs("2027-05-30 8", "2027-05-31 20"), legs("2027-06-01 5")
ON_1_JUNE = {"B2": "2027-06-01", "B3": "2027-06-01", "G2": "05:00", "H2": "06:00", "G3": "07:00", "H3": "08:00"}


@pytest.fixture
def may(tmp_path):
    return acpp_xl.write(build(LATE_MAY, crew("Inés Peña", ID=["0042"])), tmp_path / "may.xlsx")


@pytest.mark.parametrize("people", [crew("INES PENA"), crew("Peña, Inés"), crew("Inés Ruiz", ID=[42])])
def test_history_and_the_published_roster_follow_the_person(may, people):
    june = build(EARLY_JUNE, people, after=may)
    assert june.figures.open_seats.value == 2 and "not on the Crew sheet" not in warned(june)
    assert build(LATE_MAY, people, old=may).changes == ()
    checked = acpp_xl.check_roster(may, crew=people)
    assert (checked.breaches, list(flying(checked).values()), checked.schedule.roster.grid.added) == ((), [2], [])


@pytest.mark.parametrize("people", [crew("Inés Ruiz"), crew("Inés Peña", ID=[7])])
def test_history_that_matches_nobody_is_named_and_counts_for_nobody(may, people):
    june = build(EARLY_JUNE, people, after=may)
    assert not june.open_seats and "not on the Crew sheet: Inés Peña" in warned(june)


def test_someone_who_leaves_hands_no_history_to_a_name_with_the_same_words():
    busy = pd.DataFrame({"Name": ["Ruiz Gil"], "Kind": "leave", "First date": "2027-05-30", "Last date": "2027-05-31"})
    may = build(LATE_MAY, crew("Gil Ruiz", "Ruiz Gil"), activities=busy)
    assert flying(build(EARLY_JUNE, crew("Ruiz Gil"), after=may)) == {"Ruiz Gil": 1}


def test_names_may_repeat_where_ids_differ(tmp_path):
    people = crew("Luis Gil", "Luis Gil", ID=["A1", "A2"])
    leave = pd.DataFrame({"Name": ["a1"], "Kind": "leave", "First date": "2027-05-30", "Last date": "2027-05-31"})
    may = acpp_xl.write(build(LATE_MAY, people, activities=leave), tmp_path / "may.xlsx")
    assert [row[0] for row in openpyxl.load_workbook(may)["Crew"].values] == ["Name", "Luis Gil", "Luis Gil"]
    assert flying(acpp_xl.check_roster(may)) == {"Luis Gil (A1)": 0, "Luis Gil (A2)": 2}
    assert flying(build(EARLY_JUNE, people[::-1], after=may)) == {"Luis Gil (A1)": 1, "Luis Gil (A2)": 0}
    assert flying(build(EARLY_JUNE, people[1:], after=may)) == {"Luis Gil": 0}
    assert flying(build(LATE_MAY, people, activities=leave.assign(Name="Luis Gil", ID="A2")))["Luis Gil (A1)"] == 2
    with pytest.raises(InputError, match=r"Several people are called .* Luis Gil \(A1\); Luis Gil \(A2\)"):
        build(LATE_MAY, people, activities=leave.assign(Name="Gil, Luis"))


@pytest.mark.parametrize(
    ("people", "fault"),
    [(crew("Luis", "Eva", ID=["07", "7"]), "ID 7 is also on row 2"), (crew("Luis", "Luis", ID=["1", None]), "an ID")],
)
def test_people_who_cannot_be_told_apart_are_refused(people, fault):
    with pytest.raises(InputError, match=fault):
        build(LATE_MAY, people)


def test_an_id_alone_is_still_the_name():
    assert flying(build(EARLY_JUNE, crew("C17").rename(columns={"Name": "ID"}))) == {"C17": 1}


@pytest.mark.parametrize("door", ["json", "schedule", "plan", "solved", "repaired"])
def test_history_comes_through_every_door(may, door):
    (as_json := may.with_name("may.json")).write_text(json.dumps(acpp_xl.to_json(acpp_xl.check_roster(may))))
    after = {
        "json": lambda: as_json,
        "schedule": lambda: acpp_xl.read(may),
        "plan": lambda: acpp_xl.solve(may),
        "solved": lambda: acpp_xl.write(acpp_xl.solve(may), may.with_name("solved.xlsx")),
        "repaired": lambda: acpp_xl.write(acpp_xl.repair(may), may.with_name("repaired.xlsx")),
    }[door]()
    assert build(EARLY_JUNE, crew("Inés Peña"), after=after).figures.open_seats.value == 2


def test_a_period_before_with_no_roster_says_so():
    assert "came with no roster" in warned(build(EARLY_JUNE, crew("Eva"), after=acpp_xl.solve(LATE_MAY, **RULES)))


@pytest.mark.parametrize(("per", "gap"), [("quarter", "2027-05-31"), ("2 years", "2028-05-31")])
def test_history_keeps_the_absent_as_far_back_as_a_limit_reaches(tmp_path, per, gap):
    limits = f"flight per {per} 5"
    april = build(legs("2027-04-01 8", "2027-04-30 8"), crew("Eva"), limits=limits)
    between = acpp_xl.write(build(legs(f"{gap} 8"), crew("Luis"), after=april, limits=limits), tmp_path / "b.xlsx")
    assert flying(build(legs(f"{gap[:4]}-06-02 8"), crew("Eva"), after=between, limits=limits)) == {"Eva": 0}


def test_stated_totals_lie_before_the_history_and_lapse(tmp_path):
    people, limits = (
        crew("Eva", **{"Flown this quarter": [10], "Flown this year": [30]}),
        "flight per quarter 50; flight per year 90",
    )
    before, used = None, []
    for date in ("2027-08-31", "2027-09-30", "2027-10-31", "2028-01-31"):
        roster = build(legs(f"{date} 8"), people, after=before, limits=limits)
        before = acpp_xl.write(roster, tmp_path / f"{date}.xlsx")
        used.append([use.used / 60 for use in roster.lines[0].limits])
        assert "went from" not in warned(roster)
    assert used == [[12, 32], [14, 34], [2, 36], [2, 2]]
    both = crew("Eva", "Luis", **{"Flown this quarter": [2, 20]})
    roster = build(legs("2028-04-01 8"), both, after=before, limits=limits)
    assert "Eva this quarter or year went from 10:00 / 30:00 to 2:00 / -" in warned(roster)
    assert roster.lines[1].limits[0].used >= 20 * 60  # a newcomer's history begins now


@pytest.mark.parametrize("checked", [False, True])
@pytest.mark.long
def test_a_workbook_that_moves_on_keeps_the_edits_of_its_grid(tmp_path, checked):
    may = acpp_xl.write(roster := build(legs("2027-05-31 20"), crew("Eva", "Luis")), tmp_path / "may.xlsx")
    idle, busy = sorted(flying(roster), key=flying(roster).get)
    may = edited(may, "swapped.xlsx", Roster={cell_of(may, busy, "B"): None, cell_of(may, idle, "B"): "P01"})
    may = acpp_xl.write(acpp_xl.check_roster(may), tmp_path / "checked.xlsx") if checked else may
    june = edited(may, "june.xlsx", Legs=ON_1_JUNE)
    assert flying(build(june)) == flying(build(june, after=may)) == {busy: 1, idle: 0}


def test_an_entry_that_cannot_be_timed_once_the_legs_are_gone_is_named(tmp_path):
    may = acpp_xl.write(build(legs("2027-05-31 20"), crew("Eva")), tmp_path / "may.xlsx")
    june = edited(may, "june.xlsx", Legs=ON_1_JUNE, Roster={cell_of(may, "Eva", "B"): "P01, P77"})
    assert '"P77" of Eva on 2027-05-31 was typed in the earlier grid' in warned(build(june))


def test_a_workbook_that_moves_on_brings_home_the_crews_of_its_own_last_period(tmp_path):
    def month(first, last):
        rows = [("4", first, "PSO", "CLO", "12:00", "13:00"), ("3", last, "CLO", "PSO", "20:00", "21:00")]
        return pd.DataFrame(rows, columns=LATE_MAY.columns)

    people, rules = crew("Eva", "Luis"), {"max_days": 3, "open_ends": True}
    april = build(month("2027-04-01", "2027-04-30"), people, **rules)
    may = acpp_xl.write(build(month("2027-05-01", "2027-05-31"), people, after=april, **rules), tmp_path / "may.xlsx")
    june = edited(may, "june.xlsx", Legs={"B2": "2027-06-01", "B3": "2027-06-30"})
    away = next(seat.person.name for seat in acpp_xl.check_roster(may).assignments if seat.work.pairing.ends_open)
    as_in_excel = acpp_xl.read(june).with_source(after=acpp_xl.read(may).after)
    for roster in (build(june), build(as_in_excel), build(june, after=may)):
        first = min(roster.assignments, key=lambda seat: seat.work.start)
        assert not roster.open_seats and first.person.name == away and first.work.pairing.carried_crew
    assert acpp_xl.solve(june).totals == acpp_xl.solve(june, after=may).totals
    assert build(month("2027-05-01", "2027-05-31"), people, old=may, **rules).schedule.after


def events(path):
    return {str(event["uid"]): event for event in Calendar.from_ical(path.read_bytes()).walk("VEVENT")}


@pytest.mark.parametrize(("hour", "day_starts_at"), [("02:00", "03:00"), ("00:20", "00:00")])
def test_calendars_of_two_months_share_no_id(tmp_path, hour, day_starts_at):
    both = legs("2027-05-30 8", "2027-05-31 8", "2027-06-03 8")
    both.loc[len(both)] = ("9", "2027-06-01", "CLO", "CLO", hour, "02:50")
    may = build(both, crew("Eva"), last_day="2027-05-31", day_starts_at=day_starts_at)
    june = build(both, crew("Eva"), first_day="2027-06-01", after=may, day_starts_at=day_starts_at)
    one, other = (events(*acpp_xl.write_calendars(r, tmp_path / name)) for r, name in ((may, "may"), (june, "june")))
    assert not one.keys() & other.keys()
    assert sum("CLO-CLO" in event["summary"] for event in (*one.values(), *other.values())) == 1


def test_a_duty_that_the_next_month_takes_over_is_in_a_calendar_once(tmp_path):
    both = legs("2027-05-29 8", "2027-06-03 8")
    both.loc[4], both.loc[5] = (
        ("3", "2027-05-31", "CLO", "PSO", "20:00", "21:00"),
        ("4", "2027-06-01", "PSO", "CLO", "12:00", "13:00"),
    )
    may = build(both, crew("Eva"), last_day="2027-05-31", max_days=2)
    june = build(both, crew("Eva"), first_day="2027-06-01", after=may, max_days=2)
    one, other = (events(*acpp_xl.write_calendars(r, tmp_path / name)) for r, name in ((may, "may"), (june, "june")))
    for known in (one, one | other):
        assert sum(str(event["summary"]).endswith(" PSO-CLO") for event in known.values()) == 1
    assert sum(acpp_xl.duty_records_frame(r)["flight_minutes"].sum() for r in (may, june)) == 360
    assert [(x.flight_minutes, x.credit_minutes, x.nights_away) for r in (may, june) for x in r.lines] == [
        (180, 180, 1),
        (180, 180, 0),
    ]
    summary = openpyxl.load_workbook(acpp_xl.write(may, tmp_path / "may.xlsx"))["Summary"]
    assert "what is proven holds for the later legs" in " ".join(str(row[0]) for row in summary.values)


@pytest.mark.parametrize(("folder", "published"), [("first", False), ("second", True)])
def test_the_calendar_of_someone_who_has_left_is_cancelled(tmp_path, folder, published):
    before = build(LATE_MAY, crew("Eva"))
    old = events(*acpp_xl.write_calendars(before, tmp_path / "first"))
    (theirs := tmp_path / "first" / "holidays.ics").write_text("not ours")
    acpp_xl.write_calendars(build(LATE_MAY, crew("Luis"), old=before if published else None), tmp_path / folder)
    new = events(tmp_path / folder / "Eva.ics")
    assert old.keys() <= new.keys() and {event["status"] for event in new.values()} == {"CANCELLED"}
    assert theirs.read_text() == "not ours"


def test_a_new_name_cancels_nothing_and_an_earlier_month_stays(tmp_path):
    old = events(*acpp_xl.write_calendars(build(LATE_MAY, crew("Eva", ID=[1])), tmp_path))
    acpp_xl.write_calendars(build(LATE_MAY, crew("Eva Gil", ID=[1])), tmp_path)
    assert events(tmp_path / "Eva Gil.ics").keys() == old.keys() and not events(tmp_path / "Eva.ics")
    assert acpp_xl.write_calendars(build(EARLY_JUNE, crew("Luis")), tmp_path) == [tmp_path / "Luis.ics"]


@pytest.mark.parametrize(
    ("start", "end", "minutes"), [("02:00", "03:00", 60), ("02:30", "03:10", 40), ("01:00", "04:00", 120)]
)
def test_work_in_the_hour_that_the_clocks_skip_has_a_length(tmp_path, start, end, minutes):
    flights = pd.DataFrame(
        [("1", f"2027-03-{day}", "VLC", "VLC", "08:00", "09:00") for day in (27, 29)], columns=LATE_MAY.columns
    )
    duty = {
        "Name": ["Eva"],
        "Kind": "duty",
        "First date": "2027-03-28",
        "Start": start,
        "End": end,
        "Flight time": "0:20",
    }
    rules = {"bases": "VLC", "times": "local", "limits": "duty per 168 hours 60; flight per 7 days 30"}
    roster = build(flights, crew("Eva").assign(Base="VLC"), activities=pd.DataFrame(duty), **rules)
    (work,) = roster.lines[0].duties
    assert (work.end - work.start, work.days[0]) == (minutes, dt.date(2027, 3, 28).toordinal())
    assert roster.lines[0].limits[1].used == 140
