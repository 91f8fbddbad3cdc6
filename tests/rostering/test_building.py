"""What a planner sees of a built roster. The people are invented."""

import datetime as dt
import threading
from dataclasses import replace

import pytest

from acpp_xl.model.problems import InputError, Place
from acpp_xl.model.roster.grid import HandEntry
from acpp_xl.model.roster.manual_roster import check_roster
from acpp_xl.model.roster.people import Person
from acpp_xl.model.roster.result import Shortage
from acpp_xl.model.roster.snapshot import pins_of, store_roster
from acpp_xl.model.schedule import ManualRow
from acpp_xl.rostering import build_roster
from tests.builders import schedule_of
from tests.rostering.small_rosters import activity, day, staffed

TRIP = ("1 BOG MDE 08:00 09:00", "2 MDE BOG 10:00 11:00")
# Crews of BOG fly this with no overnight. Those of MDE must stay at BOG.
SHUTTLE = [(leg, {"date": day(number)}) for number in range(2) for leg in TRIP]


def week(*people, days=6, legs=TRIP, pairing_rules=None, **more):
    dates = {"first_day": day(0), "last_day": day(days - 1), "min_days_off": 0}
    return staffed(schedule_of(*legs, **pairing_rules or {}), *people, **dates | more)


def with_input(schedule, **values):
    return replace(schedule, roster=replace(schedule.roster, **values))


def who_flies(roster):
    return [seat.person.name for seat in sorted(roster.assignments, key=lambda seat: seat.work.start)]


def test_an_undated_schedule_is_shared_evenly_and_that_is_proven():
    roster = build_roster(week("Ana BOG CP", "Bo BOG CP", activities=[activity("Ana", "request", 0, 2)]))
    assert who_flies(roster) == ["Bo"] * 3 + ["Ana"] * 3
    assert (roster.ended_by, roster.figures.requests_granted.proven, roster.fitting.rebuilt) == ("proof", True, 0)


def test_pairings_give_way_to_fill_seats_but_locks_hold():
    schedule = staffed(
        schedule_of(*SHUTTLE, bases=("BOG", "MDE"), max_days=2, deadheads=True), "Ana MDE CP", min_days_off=0
    )
    roster = build_roster(schedule)
    assert (roster.figures.open_seats.value, roster.fitting.before.cost, roster.plan.status) == (2, 1240, "feasible")
    assert roster.plan.instances[0].bounds.cost == 1240 < roster.fitting.after.cost
    lock = tuple(ManualRow(place=Place("Manual plan", 2), crew="L", flight=f, date=day(0), lock=True) for f in "12")
    locked = build_roster(replace(schedule, manual_rows=lock))
    assert [len(p.flown) for p in locked.plan.instances[0].pairings if p.locked] == [2]
    assert locked.figures.open_seats.value == 3  # Ana rides to BOG, and flies home the next day


def test_an_open_seat_has_its_reason_and_the_people_who_would_fill_it():
    schedule = week("Ana BOG CP", max_days_in_a_row=2, days=3, complement=(("CP", 1), ("CC", 2)))
    roster = build_roster(schedule)
    reasons = {gap.rank: gap.reason.en for gap in roster.open_seats}
    assert "nobody at BOG has that rank" in reasons["CC"] and "too many days in a row" in reasons["CP"]
    assert roster.shortages == (Shortage("BOG", "CC", 3, 12), Shortage("BOG", "CP", 1, 2))
    assert (roster.figures.open_seats.value, roster.figures.open_seats.bound) == (14, 12)
    assert not roster.figures.open_seats.proven


def test_the_complement_and_the_people_differ_by_fleet():
    legs = [(leg, {"fleet": fleet}) for fleet in ("AT42", "A320") for leg in TRIP]
    people = [Person(name=name, base="BOG", rank="CP", fleets=(name,)) for name in ("AT42", "A320")]
    schedule = week(*people, "Cy BOG CC", legs=legs, days=1, complement=(("CP", 1),))
    book = replace(schedule.roster.rules, by_fleet={"A320": {"complement": (("CP", 1), ("CC", 1))}})
    roster = build_roster(with_input(schedule, rules=book))
    assert {(seat.person.name, seat.work.code) for seat in roster.assignments} == {
        ("AT42", "AT42/P02"),
        ("A320", "A320/P01"),
        ("Cy", "A320/P01"),
    }


def test_pins_hold_and_bad_ones_are_told():
    schedule = week("Ana BOG CP", "Bo BOG CP", days=4)
    plan, typed = (
        store_roster(build_roster(schedule)).plan,
        [HandEntry("Ana", day(n).toordinal(), "P01", pinned=True) for n in range(3)],
    )
    pinned = with_input(schedule, pins=pins_of(check_roster(schedule, typed, plan)))
    roster = build_roster(pinned)
    assert who_flies(roster) == ["Ana"] * 3 + ["Bo"]
    assert roster.plan.problems == [] and pins_of(roster) == pinned.roster.pins
    with pytest.raises(InputError, match=r"Ana, 2026-03-28: .* falls on leave\. Unpin"):
        build_roster(with_input(pinned, activities=(activity("Ana", "leave", 1),)))
    assert "was left out" in str(build_roster(with_input(pinned, people=pinned.roster.people[1:])).warnings[0])


def test_a_sick_call_changes_two_people_and_the_past_nobody():
    schedule = week("Ana BOG CP", "Bo BOG CP", max_days_in_a_row=3, activities=[activity("Ana", "request", 0, 2)])
    published = store_roster(build_roster(schedule))
    assert build_roster(schedule, published=published).changes == ()
    roster = build_roster(with_input(schedule, activities=(activity("Ana", "leave", 5),)), published=published)
    assert [(change.name, change.after is None) for change in roster.changes] == [("Ana", True), ("Bo", False)]
    assert (roster.figures.changes.own_pairings_bound, roster.figures.changes.proven) == (2, False)
    # Bo could take the fourth day only by giving up one of the first three.
    sick = with_input(schedule, activities=(activity("Ana", "leave", 3),))
    assert build_roster(sick, published=published).figures.open_seats.value == 0
    frozen = build_roster(sick.with_rules(frozen_until=dt.datetime.combine(day(3), dt.time())), published=published)
    assert (who_flies(frozen)[:3], frozen.figures.open_seats.value) == (["Bo"] * 3, 2)


def following_on():
    """A roster that leaves someone at MDE, and the schedule of the three days after it."""
    night_stop = ("1 BOG MDE 20:00 21:00", "2 MDE BOG 09:00 10:00")
    people, rules = [f"{name} BOG CP" for name in "ABC"], {"max_days": 3, "open_ends": True}
    schedule = week(*people, legs=night_stop, days=3, pairing_rules=rules, min_rest_at_base=14 * 60)
    before = build_roster(schedule)
    history, book = store_roster(before), schedule.roster.rules
    later = replace(book, general={**book.general, "first_day": day(3), "last_day": day(5)})
    return before, replace(with_input(schedule, rules=later, history=history), after=history.plan)


def left_away(roster):
    return [str(warning.text) for warning in roster.warnings if "was left at" in str(warning.text)]


def test_those_who_are_away_at_the_months_end_bring_their_pairing_home():
    before, schedule = following_on()
    roster = build_roster(schedule)
    assert roster.figures.open_seats.value == 0
    assert who_flies(roster)[0] == who_flies(before)[-1]
    assert left_away(roster) == []


def test_someone_away_who_misses_the_pairing_home_is_reported():
    before, schedule = following_on()
    away = who_flies(before)[-1]
    roster = build_roster(with_input(schedule, activities=(activity(away, "leave", 3),)))
    (warning,) = left_away(roster)
    assert warning.startswith(f"{away} was left at MDE with P")
    assert "Book their way to BOG" in warning


@pytest.mark.parametrize("regulation", ["easa", "faa-117", "colombia-a"])
def test_one_person_flies_as_much_as_a_regulation_allows(regulation):
    legs = ("1 BOG MDE 08:00 11:30", "2 MDE BOG 12:00 15:30")
    schedule = week("Ana BOG CP", legs=legs, days=15, pairing_rules={"regulation": regulation})
    roster = build_roster(schedule.with_rules(time_limit=2))
    # Seven hours a day: six days a week under the first two, and 50 hours a fortnight in Colombia.
    assert len(roster.assignments) == (7 if regulation == "colombia-a" else 13)


def test_a_run_that_is_stopped_at_once_gives_a_legal_roster_and_a_seed_the_same_one():
    schedule, stop, heard = week(*(f"{name} BOG CP" for name in "ABCD"), days=7), threading.Event(), []
    stop.set()
    stopped = build_roster(schedule, stop=stop, progress=heard.append)
    assert (stopped.ended_by, stopped.breaches, heard[0].stage) == ("user", (), "pairings")
    assert build_roster(schedule.with_rules(time_limit=1e-6)).figures.open_seats.value == 0
    assert who_flies(build_roster(schedule)) == who_flies(build_roster(schedule))


@pytest.mark.parametrize("weekly", [True, False])
def test_a_locked_night_stop_of_an_undated_schedule_is_locked_on_each_repeat(weekly):
    when = [{"weekdays": (7,)}, {"weekdays": (1,)}] if weekly else [{}, {}]
    legs = list(zip(("1 BOG MDE 20:00 21:00", "2 MDE BOG 09:00 10:00"), when, strict=True))
    rows = [
        ManualRow(
            place=Place("Manual plan", 2 + n), crew="L", flight=str(1 + n), lock=True, **days or {"day_number": 1 + n}
        )
        for n, days in enumerate(when)
    ]
    rules = {"max_days": 2, "manual_rows": rows, "time_limit": 1}
    roster = build_roster(week("Ana BOG CP", "Bo BOG CP", legs=legs, days=14 if weekly else 4, pairing_rules=rules))
    locked = [work.days[0] - day(0).toordinal() for work in roster.works if work.pairing.locked]
    assert locked == ([2, 9] if weekly else [0, 1, 2])
