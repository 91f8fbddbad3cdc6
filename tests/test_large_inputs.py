"""Inputs that are far larger than usual, or have a far-off date, take no more work than the job needs."""

import datetime as dt
import difflib

import pytest

import acpp_xl
from acpp_xl.model.plan import Bounds
from acpp_xl.model.splitting import split
from acpp_xl.pairing import pace
from acpp_xl.pairing.methods import fewest_uncovered
from acpp_xl.pairing.tasks.reduction import Reduction
from tests.benchmarks import odd_inputs as odd
from tests.benchmarks.odd_inputs import DAYS, FAR, FIRST, LONG_AGO

FEW_DAYS = list(odd.legs(2, DAYS[:3]))


@pytest.fixture
def read(tmp_path):
    def read(given):
        return acpp_xl.read(given.write(tmp_path / "input.xlsx"), **dict(each.split("=") for each in given.settings))

    return read


@pytest.fixture(autouse=True)
def known_pace(monkeypatch):
    monkeypatch.setattr(pace, "_pace", lambda: 1e-5)


def far_dates(problems):
    return [(problem.place.label(), problem.text.en[:10]) for problem in problems if "is far from" in problem.text.en]


@pytest.mark.parametrize("day", [FAR, LONG_AGO, dt.date(2027, 3, 2)])
def test_legs_in_another_year_are_named_with_their_cells(read, day):
    schedule = read(odd.pairings({"Legs": [*FEW_DAYS, *odd.legs(1, [day])]}))

    assert far_dates(schedule.warnings) == [("Legs!B14", str(day)), ("Legs!B15", str(day))]
    assert (
        f"the nearest is {DAYS[2 if day > FIRST else 0]}. Check its day, month and year."
        in schedule.warnings[0].text.en
    )
    assert far_dates(acpp_xl.check(schedule, max_days=1).schedule.warnings) == far_dates(schedule.warnings)


def test_a_leg_that_is_alone_for_weeks_is_named_and_another_season_is_not(read):
    summer = list(odd.legs(1, [dt.date(2026, 7, 1)]))

    assert far_dates(read(odd.pairings({"Legs": FEW_DAYS + summer[:1]})).warnings) == [("Legs!B14", "2026-07-01")]
    assert not far_dates(read(odd.pairings({"Legs": FEW_DAYS + summer})).warnings)


def test_a_roster_that_a_mistyped_year_makes_too_long_is_refused_with_that_cell(read):
    with pytest.raises(acpp_xl.InputError) as refusal:
        acpp_xl.roster(read(odd.roster({"Legs": [*FEW_DAYS, *odd.legs(1, [FAR])][:-1]})))

    assert far_dates(refusal.value.problems) == [("Legs!B14", "2062-03-01")]


def test_a_far_date_on_another_sheet_is_named_and_a_long_history_is_not(read):
    history = [(odd.name(0), "leave", FIRST - dt.timedelta(days)) for days in range(100, 1500, 100)]
    sheets = {
        "Legs": FEW_DAYS,
        "Positioning": [(*odd.tickets(1)[0], FAR)],
        "Activities": [(odd.name(0), "leave", FAR), *history],
        "Standby": [("BOG", "CP", "05:00", "13:00", 1, LONG_AGO)],
    }

    roster = acpp_xl.roster(read(odd.roster(sheets, "time_limit=1", days=1)))

    places = {place for place, _ in far_dates([*roster.schedule.warnings, *roster.warnings])}
    assert places == {"Positioning!F2", "Activities!C2", "Standby!F2"}


@pytest.mark.parametrize("rows", [odd.roads(3, 2), odd.tickets(3)], ids=["roads", "tickets"])
def test_the_years_before_a_far_date_get_no_positioning(read, rows):
    def task(day):
        schedule = read(odd.pairings({"Legs": [*FEW_DAYS, *odd.legs(1, [day])], "Positioning": rows}))
        return Reduction(split(schedule)[0]).task

    near, far = task(dt.date(2026, 5, 1)), task(FAR)

    assert far.has_all_times and len(far.legs) == len(near.legs) > 20


@pytest.mark.parametrize("days", [1, 3])
def test_too_many_roads_give_a_plan_that_uses_them_and_claims_no_proof(read, days):
    one_way = list(odd.legs(2, DAYS[:1]))[::2]
    rows = [*odd.roads(150), ("S00", "BOG", "1:00"), ("S01", "BOG", "1:00")]
    schedule = read(odd.pairings({"Legs": one_way, "Positioning": rows}, "time_limit=0.5", days=days))

    task = Reduction(split(schedule)[0]).task
    (part,) = acpp_xl.solve(schedule, time_limit=2).instances

    assert not task.has_all_times and len(task.legs) < 1000
    assert (part.status, part.uncovered, part.bounds) == ("feasible", (), Bounds())
    assert "A better plan may exist" in part.notes[0].en


def test_too_many_roads_prove_no_leg_unflyable(read):
    legs = [("1", FIRST, "BOG", "ISL", "08:00", "09:00")]
    schedule = read(odd.pairings({"Legs": legs, "Positioning": odd.roads(150)}, "time_limit=1"))

    assert fewest_uncovered(split(schedule)[0], 1) == (0, 1)


def test_a_slower_machine_takes_on_fewer_legs(monkeypatch):
    quick = pace.most_legs(1, 30, 10, 10**6)
    assert pace.seconds_for(quick, 30, 10) <= 1 < pace.seconds_for(quick + 1, 30, 10)

    monkeypatch.setattr(pace, "_pace", lambda: 1e-4)
    assert 0 < pace.most_legs(1, 30, 10, 10**6) < quick / 3
    assert pace.most_legs(float("inf"), None, 10, 777) == 777


def test_more_positioning_than_a_run_has_time_for_is_read_whole_with_a_warning(read):
    weekly = [
        (*row, None, weekday) for row in odd.tickets(100) for weekday in ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat")
    ]
    assert len(read(odd.pairings({"Legs": FEW_DAYS, "Positioning": weekly})).positioning) == 600

    daily = read(odd.pairings({"Legs": FEW_DAYS, "Positioning": odd.tickets(600)}))
    assert len(daily.positioning) == 600
    assert [w.place.row for w in daily.warnings if w.text.en.startswith("More than 500 rows run on one day")] == [502]


def test_more_tickets_than_the_time_limit_allows_are_refused_before_any_search(read, monkeypatch):
    monkeypatch.setattr(pace, "_pace", lambda: 1.0)
    few, many = (read(odd.pairings({"Legs": FEW_DAYS, "Positioning": odd.tickets(count)})) for count in (20, 600))

    assert acpp_xl.solve(few, time_limit=0.1).instances
    with pytest.raises(acpp_xl.InputError, match=r"Positioning sheet gives [\d,]+ tickets for these dates"):
        acpp_xl.solve(many, time_limit=0.1)


def test_unknown_names_are_compared_with_few_people_and_only_where_shown(read, monkeypatch):
    compared, closest = [], difflib.get_close_matches
    monkeypatch.setattr(
        difflib, "get_close_matches", lambda word, known, **more: compared.extend(known) or closest(word, known, **more)
    )

    with pytest.raises(acpp_xl.InputError) as refusal:
        acpp_xl.roster(read(odd.roster({"Legs": FEW_DAYS, "Crew": odd.crew(300), "Activities": odd.strangers(300)})))

    *shown, more = refusal.value.problems
    assert all(f"The nearest is {odd.name(at)}." in problem.text.en for at, problem in enumerate(shown))
    assert len(shown) == 25 and "275 more" in more.text.en and len(compared) < 1000
