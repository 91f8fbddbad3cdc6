"""The record stays as it is when the legs, the rules or the grid are edited afterwards."""

import datetime as dt
import itertools
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import acpp_xl
from acpp_xl.model.problems import Place
from acpp_xl.model.roster import line_checker
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.model.schedule import ManualRow
from acpp_xl.model.text import Text
from acpp_xl.reports.roster.grid_cells import GridCells
from acpp_xl.reports.roster.grid_sheet import grid_sheet
from acpp_xl.reports.roster.verdicts import headline
from acpp_xl.rostering.assignment.base_roster import BaseRoster
from acpp_xl.rostering.assignment.crew_tables import CrewTables
from tests.rostering.test_record import NIGHT_STOP, Desk, faults, lines, trip


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def with_fleets(schedule, **flights):
    """Put the flights on these fleets, and all others on fleet A."""
    fleets = {flight: fleet for fleet, own in flights.items() for flight in own.split()}
    return replace(schedule, entries=tuple(replace(e, fleet=fleets.get(e.flight, "A")) for e in schedule.entries))


def two_fleets(desk):
    """Ana flies fleet A on two days, and Bo fleet B on the first."""
    desk.people.append("Bo,BOG,CP")
    schedule = desk.roster([*trip(10), *trip(11), "1 10 BOG MDE 07:00 08:00", "2 10 MDE BOG 09:00 10:00"]).schedule
    people = tuple(replace(p, fleets=(fleet,)) for p, fleet in zip(schedule.roster.people, "AB", strict=True))
    return with_fleets(schedule.with_roster(people=people), B="1 2")


@pytest.mark.parametrize("max_days", [1, 2])
@pytest.mark.parametrize(
    ("on_b", "now", "who"),
    [("1 2 101", "08:30", "Ana"), ("1 2 102", "20:00", "Ana"), ("1 2 101 102", "20:00", "Ana"), ("", "20:00", "Bo")],
)
def test_a_departed_leg_that_changes_fleet_stays_with_its_crew(desk, max_days, on_b, now, who):
    desk.rules["max_days"] = max_days
    schedule = two_fleets(desk)
    old = acpp_xl.roster(schedule)
    swapped = with_fleets(schedule, B=on_b).with_roster(people=schedule.roster.people)
    new = acpp_xl.roster(swapped, old=old, frozen_until=f"2027-05-10 {now}")
    later = acpp_xl.roster(swapped, old=new, frozen_until="2027-05-11 06:00")
    for roster in (new, later, *([acpp_xl.check_roster(desk.saved(new))] if on_b else [])):
        assert (lines(roster), roster.open_seats) == ({"Ana": "101 102 111 112", "Bo": "1 2"}, ())
        assert faults(roster) == [(who, 10, "fleet", True)]
    plan = acpp_xl.repair(swapped, old.plan, frozen_until=f"2027-05-10 {now}")
    assert plan.totals.uncovered == 0 and not any(part.repair.changed for part in plan.instances)


def test_a_locked_pairing_that_changes_fleet_is_flown_once(desk):
    schedule = two_fleets(desk)
    day = dt.date(2027, 5, 10)
    rows = (ManualRow(place=Place("Manual plan", 2), crew="X", flight=f, date=day, lock=True) for f in ("101", "102"))
    old = acpp_xl.solve(schedule := replace(schedule, manual_rows=tuple(rows)))
    plan = acpp_xl.repair(with_fleets(schedule, B="1 2 101 102"), old, frozen_until="2027-05-10 20:00")
    flown = [leg.flight for part in plan.instances for pairing in part.pairings for leg in pairing.flown]
    assert sorted(flown) == ["1", "101", "102", "111", "112", "2"]


def test_a_renamed_fleet_keeps_its_crews_under_way(desk):
    schedule = desk.roster(trip(10)).schedule
    old = acpp_xl.roster(with_fleets(schedule))
    new = acpp_xl.roster(with_fleets(schedule, C="101 102"), old=old, frozen_until="2027-05-10 08:30")
    assert (lines(new), new.open_seats, new.breaches) == ({"Ana": "101 102"}, (), ())


@pytest.mark.parametrize("now", ["11 13:30", "11 20:00"])
@pytest.mark.parametrize(
    "rules",
    [{"max_days": 1}, {"bases": "CLO"}, {"bases": "BOG, CLO"}, {"complement": "CP 2"}, {"complement": "FO 1"},
     {"max_days": 1, "day_starts_at": "08:30"}],
    ids=str,
)  # fmt: skip
@pytest.mark.long
def test_a_rule_that_changes_afterwards_leaves_the_record(desk, rules, now):
    desk.rules["max_days"] = 2
    legs = [
        *NIGHT_STOP,
        *trip(13, "09:00 10:00", "11:00 12:00"),
        "3 11 BOG MDE 15:00 16:00",
        "4 11 MDE BOG 17:00 18:00",
    ]
    old = desk.roster(legs[:4])
    desk.rules |= rules
    base = desk.rules["bases"][:3]
    desk.people = [f"Ana,{base},CP", f"Bo,{base},FO"]
    new = desk.roster(legs, old=old, now=now)
    for roster in (new, acpp_xl.check_roster(desk.saved(new))):
        assert lines(roster)["Ana"].startswith("7 8") and all(fault.happened for fault in roster.breaches)


def test_a_ride_that_was_taken_stays_when_deadheads_are_turned_off(desk):
    desk.people.append("Bo,BOG,CP")
    desk.rules |= {"deadheads": True, "ride_other_fleets": True}
    schedule = desk.roster([*trip(10), "9 10 CLO BOG 12:00 13:00"]).schedule
    old = acpp_xl.roster(schedule := with_fleets(schedule, B="9"))
    assert sorted(lines(old).values()) == ["(101) 9", "101 102"]
    new = acpp_xl.roster(schedule, old=old, deadheads=False, frozen_until="2027-05-10 20:00")
    assert lines(new) == lines(old) and {fault[2:] for fault in faults(new)} == {("pairing", True)}


def edited(desk, roster, **cells):
    """Save a roster, and type over the first day of these people."""
    book = openpyxl.load_workbook(path := desk.saved(roster))
    for row in book["Roster"].iter_rows():
        if row[0].value in cells:
            row[1].value = cells[row[0].value]
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("now", "typed_for_bo", "ana", "bo", "open_seats"),
    [
        ("07:30", None, "", "", 2),
        ("09:30", None, "101", "", 1),
        ("20:00", None, "101 102", "", 0),
        ("20:00", "P01:2", "101", "102", 0),
        ("20:00", "P01", "", "101 102", 0),
    ],
)
@pytest.mark.long
def test_sick_typed_over_a_code_leaves_the_legs_flown(desk, now, typed_for_bo, ana, bo, open_seats):
    desk.people.append("Bo,BOG,CP")
    old = desk.roster([*trip(10), *trip(11)], "Bo request 10", "Bo request 11")
    path, rule = edited(desk, old, Ana="SICK", Bo=typed_for_bo), {"frozen_until": f"2027-05-10 {now}"}
    checked = acpp_xl.check_roster(path, **rule)
    redrawn = acpp_xl.check_roster(acpp_xl.write(checked, desk.folder / "checked.xlsx"))
    for roster in (checked, redrawn):
        assert lines(roster) == {"Ana": f"{ana} 111 112".strip(), "Bo": bo}
        assert roster.figures.open_seats.value == open_seats
    if ana:
        repaired = acpp_xl.roster(path, old=checked, **rule)
        assert lines(repaired)["Ana"].startswith(ana)
        assert not any("was edited" in problem.text.en for problem in repaired.urgent)


@pytest.mark.parametrize(("now", "warned"), [("20:00", 2), ("05:00", 0)])
def test_a_swap_in_the_past_between_two_who_both_work_gets_a_warning(desk, now, warned):
    desk.people.append("Bo,BOG,CP")
    old = desk.roster([*trip(10), "1 10 BOG MDE 08:30 09:30", "2 10 MDE BOG 10:30 11:30", *trip(11)])
    ana, bo = (line.assignments[0].work.code for line in old.lines)
    new = acpp_xl.roster(edited(desk, old, Ana=bo, Bo=ana), old=old, frozen_until=f"2027-05-10 {now}")
    assert lines(new) == lines(old)
    assert sum("was edited" in problem.text.en for problem in new.urgent) == warned


def test_a_breach_in_the_record_is_known_however_it_is_worded(desk, monkeypatch):
    later = trip(11, "06:30 07:30", "12:00 13:00")
    old = desk.roster([*trip(10, "15:00 16:00", "17:00 18:00"), *later])
    real, numbers = line_checker.breach, itertools.count()

    def reworded(name, day, rule, text, *more):
        return real(name, day, rule, Text(str(next(numbers)), ""), *more)

    monkeypatch.setattr(line_checker, "breach", reworded)
    new = desk.roster([*trip(10, "15:00 16:00", "17:00 18:00 17:40 20:00"), *later], old=old, now="11 09:00")
    assert lines(new) == {"Ana": "101 102 111 112"}


@pytest.mark.parametrize("by_rule", [True, False])
def test_someone_who_has_reported_keeps_the_seat_by_the_records_now(desk, by_rule):
    desk.people.append("Bo,BOG,CP")
    legs = ["1 10 BOG MDE 07:30 08:30" + " 07:30 08:30" * (not by_rule), "2 10 MDE BOG 10:30 11:30", *trip(10)]
    old = desk.roster(legs)
    schedule = old.schedule.with_rules(frozen_until=dt.datetime(2027, 5, 10, 7, 31)) if by_rule else old.schedule
    problem, published = RosterProblem(schedule), store_roster(old)
    crew = CrewTables(problem, "BOG", problem.members, published)
    roster = BaseRoster(crew, old.works[1:], {}, np.random.default_rng(0))
    assert roster.seats.seats["pinned"].tolist() == [True]


@pytest.mark.parametrize(
    ("row", "now", "warned"), [("", "20:00", True), ("", "09:30", False), (",,,yes", "20:00", False)]
)
def test_a_deleted_row_of_the_past_gets_a_warning(desk, row, now, warned):
    old = desk.roster([*trip(10), *trip(11)])
    new = desk.roster([trip(10)[0], *[trip(10)[1] + row] * bool(row), *trip(11)], old=old, now=f"10 {now}")
    for problems in (new.urgent, acpp_xl.repair(new.schedule, old.plan).problems):
        assert any("102 CLO-BOG of 2027-05-10" in problem.text.en for problem in problems) == warned


def test_a_long_headline_is_wrapped_over_a_short_grid(desk):
    old = desk.roster(trip(10))
    late = desk.roster(trip(10, back="21:30 22:30"), old=old, now="10 23:00")
    texts = [row[0] for row in grid_sheet(late, GridCells(late)).rows if row and row[0]]
    assert headline(late).en in " ".join(texts) and headline(late).en not in texts
