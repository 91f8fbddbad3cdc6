"""Crew sheets, Changed sheets and Hotels carry the names of the roster as it is now."""

import datetime as dt
from dataclasses import replace

import openpyxl
import pytest

import acpp_xl
from acpp_xl.model.legs import Positioning
from acpp_xl.model.selection import Selection
from acpp_xl.reports.printout import hand_off
from acpp_xl.reports.roster.roster_sheets import roster_sheets
from tests.reports.layout.cut_lines import cut_lines
from tests.reports.plans import text_of
from tests.rostering.test_record import NIGHT_STOP, RIDE_THERE, Desk, trip


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def blocks(roster, key):
    """The lines of text of each block, by its day and any mark in its heading."""
    found, lines = {}, []
    for row in roster_sheets(roster)[key].rows:
        if len(row) == 1 and row[0].startswith("Crew P"):
            lines = found.setdefault(" ".join(row[0].split("2027-05-")[1].replace("·", "").split()), [])
        elif len(row) == 1 and not row[0].startswith(("Landings", "Layover")):
            lines.append(row[0])
    return found


def rooms(roster):
    rows = roster_sheets(roster)["hotels"].rows
    return [(row[0], row[1].day, row[2], row[4]) for row in rows if len(row) > 1 and isinstance(row[1], dt.date)]


def test_a_block_names_its_people_by_rank_and_its_open_seats_and_each_gets_a_room(desk):
    desk.people = ["Zoe,BOG,FA", "Bo,BOG,FA", "Ana,BOG,CP"]
    desk.rules |= {"max_days": 2, "complement": "CP 1, FA 3"}
    roster = desk.roster(NIGHT_STOP)
    assert blocks(roster, "crew_sheets") == {"10": ["CP: Ana · FA: Zoe, Bo", "Open seat: FA"]}
    assert rooms(roster) == [("CLO", 10, 4, "Ana (CP), Zoe (FA), Bo (FA), open seat (FA)")]


def test_after_a_sick_call_only_the_page_whose_people_changed_is_listed(desk):
    desk.people.append("Bo,BOG,CP")
    legs = [*trip(10), *trip(11), *trip(12)]
    old = desk.roster(legs, "Bo off 10", "Bo off 11", "Ana off 12")
    # The first leg left late, while its pairing is under way.
    legs[0] += " 08:05 09:05"
    new = desk.roster(legs, "Ana sick 11", old=old, now="10 09:30")
    news = "Now on this crew: Bo (CP). No longer on this crew: Ana (CP)."
    assert blocks(new, "changed_sheets") == {"11 CHANGED": [news, "CP: Bo"]}
    assert blocks(new, "crew_sheets") == {"10": ["CP: Ana"], "11 CHANGED": ["CP: Bo"], "12": ["CP: Bo"]}
    assert "Kept with new times" not in text_of(roster_sheets(new)["summary"])
    again = desk.roster(legs, "Ana sick 11", old=new, now="10 09:40")
    assert "No crew is affected." in text_of(roster_sheets(again)["changed_sheets"])


def test_a_delay_to_come_and_a_cancelled_pairing_are_listed_once_each_also_when_checked(desk):
    old = desk.roster([*trip(10), *trip(11), *trip(12)])
    new = desk.roster([*trip(10, back="10:30 11:30"), *trip(12)], old=old, now="10 09:30")
    changed = blocks(new, "changed_sheets")
    assert list(changed) == ["10 RETIMED", "11 DROPPED"]
    assert "No longer on this crew: Ana (CP)." in " ".join(changed["11 DROPPED"])
    checked = acpp_xl.check_roster(desk.saved(new))
    assert list(blocks(checked, "changed_sheets")) == ["10 CHANGED", "11 DROPPED"]


def test_a_seat_that_changes_hands_names_both_people_with_their_legs(desk):
    desk.people += ["Bo,BOG,CP", "Cy,BOG,CP"]
    desk.rules["max_days"] = 2
    old = desk.roster(NIGHT_STOP, "Bo request 10", "Cy request 10")
    desk.rules["deadheads"] = True
    new = desk.roster((*NIGHT_STOP, *RIDE_THERE), "Ana sick 11", old=old, now="10 20:00")
    (relief,) = (seat.person.name for seat in new.assignments if seat.work.pairing.ridden)
    names = [
        "CP: Ana, only on 7 BOG-CLO 08:00 (2027-05-10)",
        f"CP: {relief}, only on 5 DH BOG-CLO 10:00, 8 CLO-BOG 13:00 (2027-05-11)",
    ]
    for roster in (new, acpp_xl.check_roster(desk.saved(new))):
        assert blocks(roster, "crew_sheets")["10 CHANGED"] == names
        assert rooms(roster) == [("CLO", 10, 1, "Ana (CP, left away)")]
        assert cut_lines(roster_sheets(roster)["changed_sheets"]) == []


def test_a_relief_has_the_nights_of_their_own_way_and_a_part_left_open_says_which_legs(desk):
    desk.people.append("Bo,CLO,CP")
    desk.rules |= {"max_days": 2, "bases": "BOG, CLO"}
    legs = (NIGHT_STOP[0], "8 11 CLO BOG 13:00 19:00")
    old = desk.roster(legs, "Bo off 10")
    new = desk.roster(legs, "Ana sick 11", old=old, now="10 20:00")
    assert blocks(new, "crew_sheets")["10 CHANGED"][1:] == ["Open seat: CP, on 8"]
    road = Positioning(row=2, origin="BOG", destination="CLO", duration=400)
    relieved = acpp_xl.roster(replace(new.schedule, positioning=(road,)), old=old)
    assert rooms(relieved) == [("BOG", 11, 1, "Bo (CP)"), ("CLO", 10, 1, "Ana (CP, left away)")]
    of_one_base = {sheet.key: text_of(sheet) for sheet in hand_off(relieved, Selection(None, "BOG"))}
    assert "CP: Bo, only on 8 CLO-BOG" in of_one_base["crew_sheets"] and "Bo (CP)" in of_one_base["hotels"]


def test_names_follow_a_grid_that_is_edited_and_checked(desk):
    desk.people.append("Bo,BOG,CP")
    desk.rules["max_days"] = 2
    path = desk.saved(desk.roster(NIGHT_STOP, "Bo request 10"))
    workbook = openpyxl.load_workbook(path)
    ana, bo = ([*row[1:3]] for row in workbook["Roster"].iter_rows() if row[0].value in ("Ana", "Bo"))
    for hers, his in zip(ana, bo, strict=True):
        hers.value, his.value = None, hers.value
    workbook.save(path)
    checked = acpp_xl.check_roster(path)
    assert (blocks(checked, "crew_sheets"), rooms(checked)) == ({"10": ["CP: Bo"]}, [("CLO", 10, 1, "Bo (CP)")])
