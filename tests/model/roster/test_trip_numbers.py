"""A trip keeps one number all month and through repairs, and grids that were saved earlier mean what they did."""

import datetime as dt
from collections import defaultdict
from pathlib import Path

import openpyxl
import pytest

import acpp_xl
from acpp_xl.model.roster.grid import Mark, description, marks_in
from tests.rostering.test_record import Desk, faults, trip
from tests.shared_data import SHARED

SAVED = Path(__file__).parents[2] / "reports" / "samples" / "roster-release-2.xlsx"


@pytest.fixture
def desk(tmp_path):
    desk = Desk(tmp_path)
    desk.people = [f"{name},BOG,CP" for name in ("Ana", "Bea", "Cy", "Dan", "Eva")]
    return desk


def early(day):
    return f"{day}3 {day} BOG PEI 06:00 07:00", f"{day}4 {day} PEI BOG 08:00 09:00"


def night_stop(day):
    return f"7 {day} BOG CLO 18:00 19:00", f"8 {day + 1} CLO BOG 19:00 20:00"


def labels(roster):
    """The labels of the pairings to each airport, by day."""
    found = defaultdict(list)
    for work in roster.works:
        found[work.flown[0].destination].append(work.pairing.id)
    return found


def seats(roster):
    return {(s.person.name, s.work.start, tuple(leg.flight for leg in s.work.flown)) for s in roster.assignments}


def edited(path, target, change):
    book = openpyxl.load_workbook(path)
    grid = book["Roster" if "Roster" in book else "Rol"]
    change(book, {row[0].value: row[1:] for row in grid.iter_rows()})
    book.save(target)
    return target


def test_a_trip_has_one_number_whatever_else_flies_that_day_and_a_repair_moves_none(desk):
    legs = [*trip(10), *trip(11), *early(11), *trip(12), *trip(13)]
    old = desk.roster(legs)
    assert labels(old) == {"PEI": ["P01"], "CLO": ["P02"] * 4}
    other = ("5 12 BOG MZL 07:00 08:00", "6 12 MZL BOG 08:40 09:40")
    new = desk.roster([*legs, *other, *early(13)], old=old, now="11 12:00")
    assert labels(new) == {"PEI": ["P01"] * 2, "CLO": ["P02"] * 4, "MZL": ["P03"]}
    assert sorted(change.after.work.code for change in new.changes) == ["P01", "P03"]
    assert sorted(c.label for part in new.plan.instances for c in part.repair.changes) == ["P01", "P03"]


def test_runs_of_a_night_stop_share_a_number_in_the_grid_and_are_told_apart_by_their_day(desk, tmp_path):
    desk.rules |= {"max_duty_time": "8:00", "max_days": 2, "deadheads": False}
    desk.rules["min_days_off"] = 0
    legs = [*night_stop(10), *night_stop(12), *night_stop(14)]
    roster = desk.roster(legs)
    assert labels(roster) == {"CLO": ["P01.10", "P01.12", "P01.14"]}
    grid = openpyxl.load_workbook(path := desk.saved(roster))["Roster"]
    assert {cell for row in grid.values for cell in row[1:7] if "›" in str(cell)} == {"P01\n›CLO", "→\n›BOG"}
    assert seats(acpp_xl.check_roster(path)) == seats(roster)
    assert labels(desk.roster([*legs, *night_stop(16)], old=roster))["CLO"][2:] == ["P01.14", "P01.16"]

    def retype(_, rows):
        for name in ("Ana", "Bea", "Cy", "Dan", "Eva"):
            for cell, code in zip(rows[name], ["p01", "P01", None, "P01.12", "P01", None], strict=False):
                cell.value = code if name == "Ana" else None

    typed = acpp_xl.check_roster(edited(path, tmp_path / "typed.xlsx", retype))
    assert ([seat.work.code for seat in typed.assignments], faults(typed)) == (["P01.10", "P01.12", "P01.14"], [])


def test_a_daily_night_stop_that_is_typed_on_both_its_days_is_one_run(desk, tmp_path):
    desk.rules |= {"max_duty_time": "8:00", "max_days": 2, "deadheads": False}
    legs = [*night_stop(10), *night_stop(11)]

    def retype(second):
        def change(_, rows):
            for name in ("Ana", "Bea", "Cy", "Dan", "Eva"):
                for cell, code in zip(rows[name], ["P01", second, None], strict=False):
                    cell.value = code if name == "Ana" else None

        return change

    path = desk.saved(desk.roster(legs))
    for second, codes in (("P01", ["P01.10"]), ("P01.11", ["P01.10", "P01.11"])):
        checked = acpp_xl.check_roster(edited(path, tmp_path / "typed.xlsx", retype(second)))
        again = acpp_xl.check_roster(acpp_xl.write(checked, tmp_path / "again.xlsx"))
        assert [seat.work.code for seat in checked.assignments] == [s.work.code for s in again.assignments] == codes


@pytest.mark.parametrize(
    ("added", "marks"),
    [
        ("", [Mark("P03")]),
        ("*", [Mark("P03", None, True)]),
        (" (FO)", [Mark("P03", "FO")]),
        (", SBY", [Mark("P03"), Mark("SBY")]),
        (" + SBY", [Mark("P03"), Mark("SBY")]),
        ("\nSICK", [Mark("P03"), Mark("SICK")]),
    ],
)
@pytest.mark.parametrize("fleets", [[], ["ATR 42 (old)", "B"]])
def test_a_description_is_never_read_but_what_is_typed_after_it_is(added, marks, fleets):
    lines = description(["MZL", "PEI", "AXM"], fleets)
    assert lines == ["›MZL+", "·ATR42old)+"][: 1 + bool(fleets)]
    assert marks_in("\n".join(["P03", *lines]) + added) == marks


def trips_of(roster, name):
    return [(s.work.code, s.work.flown[0].destination) for s in roster.assignments if s.person.name == name]


def test_a_grid_of_release_2_keeps_its_meaning_through_check_repair_a_new_build_and_the_next_month(tmp_path):
    def pin(_, rows):
        rows["Dan"][1].value += "*"

    checked = acpp_xl.check_roster(edited(SAVED, tmp_path / "pinned.xlsx", pin))
    assert trips_of(checked, "Dan") == [("AT42/P02", "MZL"), ("AT42/P01", "PEI")]
    assert trips_of(checked, "Cy") == [("AT42/P01", "PEI"), ("A320/P01", "CTG")]
    redrawn = acpp_xl.write(checked, tmp_path / "checked.xlsx")
    again = acpp_xl.check_roster(redrawn)
    assert seats(again) == seats(checked) and not again.schedule.roster.grid.added
    repaired = acpp_xl.roster(redrawn, old=SAVED)
    assert (labels(repaired), repaired.changes) == (labels(checked), ())

    built = acpp_xl.roster(redrawn)
    assert labels(built) == {"CTG": ["P01"] * 4, "PEI": ["P02"] * 2, "MZL": ["P03"] * 4}
    assert [(s.person.name, s.work.code, s.work.days[0]) for s in built.assignments if s.pinned] == [
        ("Dan", "AT42/P03", dt.date(2027, 5, 11).toordinal())
    ]
    drawn = openpyxl.load_workbook(acpp_xl.write(built, tmp_path / "built.xlsx"))["Roster"]
    assert next(row for row in drawn.values if row[0] == "Dan")[2] == "P03*\n›MZL\n·AT42"

    def move_on(book, rows):
        rows["Bea"][2].value, rows["Cy"][2].value = "P01", None
        for row in book["Legs"].iter_rows(min_row=2):
            row[1].value = row[1].value and row[1].value + dt.timedelta(4)

    history = acpp_xl.roster(edited(redrawn, tmp_path / "next.xlsx", move_on)).schedule.roster.history
    flown = [(seat.name, seat.pairing.legs[0].destination) for seat in history.assignments]
    assert (flown.count(("Dan", "MZL")), flown.count(("Dan", "PEI")), flown.count(("Cy", "CTG"))) == (1, 1, 0)


@pytest.mark.parametrize("name", ["rol-publicado.xlsx", "rol-con-historia.xlsx"])
@pytest.mark.long
def test_a_released_roster_is_drawn_again_with_the_same_numbers(name, tmp_path):
    if not (path := SHARED / "released" / "2" / name).exists():
        pytest.skip("the released workbooks are not here")
    checked = acpp_xl.check_roster(path)
    saved = {(s.name, s.times, s.code) for s in checked.schedule.roster.grid.drawn.roster.assignments}
    again = acpp_xl.check_roster(acpp_xl.write(checked, tmp_path / name))
    assert {(seat.person.name, seat.work.times, seat.work.code) for seat in again.assignments} == saved
    assert not (again.breaches or checked.schedule.roster.grid.added or checked.schedule.roster.grid.removed)
