import datetime as dt

import pytest

import acpp_xl
from acpp_xl.model.problems import InputError
from tests.reading.inputs import read, sheet, warnings_of

CREW = sheet("Crew", "Name,Base,Rank", *(f"{name},BOG,CP" for name in ("Ana", "Beto", "Caro", "Dani", "Eva")))
RULES = {"max_days": 3, "min_rest": "10:00", "min_days_off": 0, "time_limit": 20}
MARCH = {"first_day": "2027-03-26", "last_day": "2027-03-31"}
APRIL = {"first_day": "2027-04-01", "last_day": "2027-04-05"}
# The night at ADZ is too short for a rest, so each crew stays two.
LAYOVER = ("718,BOG,ADZ,19:10,21:25", "713,ADZ,BOG,06:00,08:15")
TIMETABLE = ("Flight,From,To,Dep,Arr,Days,Date,Cancelled", *(f"{row},Daily,," for row in LAYOVER))


def ordinal(text):
    return dt.date.fromisoformat(text).toordinal()


def dated_rows(first, days):
    dates = (dt.date.fromisoformat(first) + dt.timedelta(day) for day in range(days))
    return ("Flight,From,To,Dep,Arr,Date", *(f"{row},{date}" for date in dates for row in LAYOVER))


def schedule(rows, **rules):
    return read(*rows, sheets=[CREW], **RULES | rules)


def flyers(roster):
    """Return who flies each leg, by its flight and date."""
    legs = ((leg, seat.person.name) for seat in roster.assignments for leg in seat.work.pairing.flown)
    return {(leg.flight, str(dt.date.fromordinal(leg.day))): name for leg, name in legs}


def gaps(roster):
    uncovered = (gap for part in roster.plan.instances for gap in part.uncovered)
    return {(gap.leg.flight, str(dt.date.fromordinal(gap.leg.day))): gap for gap in uncovered}


@pytest.mark.parametrize("rows", [TIMETABLE, dated_rows("2027-03-26", 14)], ids=["timetable", "dated"])
@pytest.mark.parametrize("open_ends", [False, True])
@pytest.mark.long
def test_night_stops_at_the_edge_are_flown_and_the_next_month_takes_them_over(rows, open_ends, tmp_path):
    march = acpp_xl.roster(schedule(rows, open_ends=open_ends, **MARCH))
    assert all(date < "2027-03-28" and gap.cause == "edge" for (_, date), gap in gaps(march).items())
    assert {leg for leg in flyers(march) if leg[1] > "2027-03-31"} == {("713", "2027-04-01"), ("713", "2027-04-02")}
    assert not any("no effect" in str(problem) for problem in march.plan.problems)
    path = acpp_xl.write(march, tmp_path / "march.xlsx")
    checked = acpp_xl.check_roster(path)
    assert (flyers(checked), checked.breaches) == (flyers(march), ())
    assert acpp_xl.roster(path, old=path).changes == ()

    april = acpp_xl.roster(schedule(rows, open_ends=open_ends, **APRIL), after=path)
    assert (april.open_seats, april.breaches) == ((), ())
    for left, back in (("2027-03-30", "2027-04-01"), ("2027-03-31", "2027-04-02")):
        assert flyers(march)["718", left] == flyers(march)["713", back]
    assert {flyers(april)["713", f"2027-04-0{day}"] for day in (1, 2)} == {
        flyers(march)["718", f"2027-03-{day}"] for day in (30, 31)
    }
    in_hotel = next(line for line in april.lines if line.person.name == flyers(march)["718", "2027-03-31"])
    assert {ordinal("2027-04-01"), ordinal("2027-04-02")} <= in_hotel.work_days
    # The way home counts once, in April.
    assert all(duty.end < ordinal("2027-04-01") * 1440 for line in april.lines for duty in line.duties)
    moved_on = acpp_xl.roster(path, **APRIL)
    assert (moved_on.open_seats, flyers(moved_on)["713", "2027-04-02"]) == ((), in_hotel.person.name)
    again = acpp_xl.check_roster(acpp_xl.write(april, tmp_path / "april.xlsx"))
    assert (flyers(again), again.breaches) == (flyers(april), ())


def test_with_nothing_in_sight_the_reason_names_the_edge_and_a_hotel_day_is_no_day_off():
    march = acpp_xl.roster(schedule(dated_rows("2027-03-26", 6), open_ends=True))
    assert {leg: gap.cause for leg, gap in gaps(march).items()} == {
        ("713", "2027-03-27"): "edge",
        ("718", "2027-03-30"): "edge",
    }
    april = acpp_xl.roster(schedule(dated_rows("2027-04-01", 6), open_ends=True), after=march)
    away = next(line for line in april.lines if line.person.name == flyers(march)["718", "2027-03-31"])
    assert gaps(april)["713", "2027-04-01"].cause == "edge"
    assert flyers(april)["713", "2027-04-02"] == away.person.name
    assert ordinal("2027-04-01") in away.work_days


def test_a_crew_rides_home_on_a_leg_of_the_next_period(tmp_path):
    rows = (*TIMETABLE, "720,BOG,ADZ,18:00,20:15,,2027-03-31,")
    march = acpp_xl.roster(schedule(rows, deadheads=True, open_ends=True, **MARCH))
    assert ("720", "2027-03-31") in flyers(march) and ("718", "2027-03-31") in flyers(march)
    assert not any(work.pairing.ends_open or work.pairing.first_day > ordinal("2027-03-31") for work in march.works)
    assert flyers(acpp_xl.check_roster(acpp_xl.write(march, tmp_path / "march.xlsx"))) == flyers(march)


def test_a_duty_that_began_last_month_keeps_its_legs():
    rows = (TIMETABLE[0], "1,BOG,ADZ,01:00,02:50,Daily,,", "2,ADZ,BOG,03:30,05:20,Daily,,")
    march = acpp_xl.roster(schedule(rows, max_days=2, **MARCH))
    assert ("2", "2027-04-01") in flyers(march)
    april = acpp_xl.roster(schedule(rows, max_days=2, **APRIL), after=march)
    assert (("2", "2027-04-01") in flyers(april), april.open_seats) == (False, ())


ONE_DATE = (
    *TIMETABLE,
    "718,BOG,ADZ,20:00,22:15,,2027-04-02,",
    "713,ADZ,BOG,06:00,08:15,,2027-04-03,yes",
    "900,BOG,BOG,10:00,11:00,,2027-04-04,",
    "900,BOG,BOG,10:00,11:00,,2027-03-04,",
)


def test_a_row_with_a_date_replaces_adds_or_removes_one_flight_of_a_timetable(tmp_path):
    typed = read(*ONE_DATE, **APRIL)
    right = {("718", day, 1200 if day == 2 else 1150) for day in range(1, 6)}
    right |= {("713", day, 360) for day in (1, 2, 4, 5)} | {("900", 4, 600)}
    for each in (typed, acpp_xl.read(acpp_xl.write_template(tmp_path / "filled.xlsx", typed))):
        legs = [(leg.flight, dt.date.fromordinal(leg.day).day, leg.departure % 1440) for leg in each.legs]
        assert (sorted(legs), each.cancelled_legs, len(each.entries)) == (sorted(right), 1, 6)


def test_a_timetable_with_single_dates_needs_its_period():
    with pytest.raises(InputError, match='"First day" and "Last day"'):
        read(*ONE_DATE)


def test_a_cancelled_date_that_is_no_flight_of_the_timetable_gets_a_warning():
    (warning,) = warnings_of(read(*TIMETABLE, "731,ADZ,BOG,06:00,08:15,,2027-04-03,yes", **APRIL))
    assert "no flight 731 from ADZ on 2027-04-03" in warning


@pytest.mark.parametrize("rules", [{}, {"max_days": 2, "open_ends": True}], ids=["same day", "night stop"])
@pytest.mark.parametrize("days", ["Daily", "12345"])
def test_a_weekly_plan_is_repaired_for_one_date(rules, days, tmp_path):
    legs = ["1,BOG,MZL,09:00,10:00", "2,MZL,BOG,10:30,11:30"]
    legs += ["3,BOG,PEI,20:00,21:00", "4,PEI,BOG,13:00,14:00"] if rules else []
    week = (TIMETABLE[0], *(f"{leg},{days if leg < '3' else 'Daily'},," for leg in legs))
    old = acpp_xl.write(acpp_xl.solve(read(*week, **rules)), tmp_path / "week.xlsx")
    cancelled = (f"{leg},,2027-04-09,yes" for leg in legs[:2])
    edited = read(*week, *cancelled, first_day="2027-04-01", last_day="2027-04-12", **rules)
    plan = acpp_xl.repair(edited, old)
    assert [(c.before.flight, c.before.day, c.after) for c in plan.schedule_changes] == [
        (flight, ordinal("2027-04-09"), None) for flight in "12"
    ]
    kept = [label for part in plan.instances for label in part.repair.kept]
    assert len(kept) >= plan.totals.crews - 1 and not any(part.uncovered for part in plan.instances)
    assert all(len({p.id for p in part.pairings}) == len(part.pairings) for part in plan.instances)
    assert acpp_xl.repair(acpp_xl.write(plan, tmp_path / "repaired.xlsx")).schedule_changes == ()
