import datetime as dt
from dataclasses import replace

import pytest

from acpp_xl.model.clock import weekdays_label
from acpp_xl.model.problems import InputError, Place
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.schedule import ManualRow
from acpp_xl.model.splitting import split
from tests.builders import schedule_of

OUT, BACK = "1 BOG MZL 23:00 23:55", "2 MZL BOG 00:25 01:20"


def flights(instance):
    return [leg.flight for leg in instance.legs]


def row(flight, crew="A", **more):
    return ManualRow(place=Place("Manual plan", 2), crew=crew, flight=flight, **more)


def test_a_leg_after_midnight_ends_a_typical_day():
    (instance,) = split(schedule_of(BACK, OUT))

    assert (instance.name, flights(instance)) == ("Day-2", ["1", "2"])


def test_early_monday_joins_sunday():
    (instance,) = split(schedule_of((BACK, {"weekdays": (1,)}), (OUT, {"weekdays": (7,)})))

    assert (instance.weekdays, flights(instance)) == ((7,), ["1", "2"])


def test_the_day_starts_at_the_minute_given():
    legs = [(f"{n} BOG BOG {dep} 04:00", {"date": dt.date(2026, 3, 17)}) for n, dep in enumerate(("02:59", "03:00"))]

    assert [instance.name for instance in split(schedule_of(*legs))] == ["2026-03-16-1", "2026-03-17-1"]


def test_weekdays_with_the_same_legs_are_one_instance_even_on_separate_rows():
    rows = [("1 BOG BOG 06:00 07:00", {"weekdays": days, "fleet": "D201"}) for days in ((1, 2, 3), (4, 5, 6))]
    schedule = schedule_of(*rows, ("2 BOG BOG 08:00 09:00", {"weekdays": (6,), "fleet": "D201"}), language="es")

    assert [(instance.name, instance.repeats) for instance in split(schedule)] == [("LV-D201-1", 5), ("S-D201-2", 1)]


@pytest.mark.parametrize(
    ("days", "english", "spanish"),
    [
        ((1, 3, 5), "MonWedFri", "LIV"),
        ((1, 5), "MonFri", "L+V"),
        ((6, 7), "SatSun", "SD"),
        (range(1, 8), "Mon-Sun", "LD"),
    ],
)
def test_weekday_labels(days, english, spanish):
    assert (weekdays_label(days).en, weekdays_label(days).es) == (english, spanish)


def test_fleets_of_a_group_are_one_instance_and_must_agree_on_limits():
    schedule = schedule_of((OUT, {"fleet": "X"}), (BACK, {"fleet": "Y"}), fleet_group="JETS")

    def with_y(**values):
        return replace(schedule, rules=RuleBook(schedule.rules.general, {"Y": values}))

    (instance,) = split(with_y(ground_time=45))
    assert (instance.fleet, [leg.ground_minutes for leg in instance.legs]) == ("JETS", [20, 45])
    with pytest.raises(InputError, match='X and Y share crews, but differ in "Max landings"'):
        split(with_y(max_landings=2))


def test_the_manual_plan_sheet_beats_the_column_only_on_its_own_days():
    legs = [(f"{n} BOG BOG 0{5 + 2 * n}:00 0{6 + 2 * n}:00", {"weekdays": (1, 2), "manual_crew": "C"}) for n in (0, 1)]

    monday, tuesday = split(schedule_of(*legs, manual_rows=[row("0", weekdays=(2,)), row("1", "B", weekdays=(2,))]))

    assert ([p.id for p in monday.manual], [p.id for p in tuesday.manual]) == (["C"], ["A", "B"])


def test_a_manual_night_stop_wraps_around_the_week():
    legs = ("1 BOG MZL 20:00 21:00", {"weekdays": (7,)}), ("2 MZL BOG 09:00 10:00", {"weekdays": (1,)})

    (instance,) = split(schedule_of(*legs, max_days=2, manual_rows=[row("1"), row("2")]))

    (pairing,) = instance.manual
    assert (pairing.days, [rest.minutes for rest in pairing.rests(instance.rules)]) == (range(6, 8), [645])


@pytest.mark.parametrize(("flight", "words"), [("9", "No leg matches flight 9"), ("1", "Fill in From")])
def test_a_manual_row_must_name_one_leg(flight, words):
    with pytest.raises(InputError, match=f"Manual plan, row 2: .*{words}"):
        split(schedule_of("1 BOG MZL 06:00 07:00", "1 MZL BOG 08:00 09:00", manual_rows=[row(flight)]))
