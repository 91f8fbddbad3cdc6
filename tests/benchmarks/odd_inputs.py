"""An invented month of a small airline, with one sheet at a time made far larger, or given a far-off date."""

import datetime as dt
import random
from itertools import permutations
from typing import NamedTuple

import openpyxl

FIRST, FAR, LONG_AGO = dt.date(2026, 3, 1), dt.date(2062, 3, 1), dt.date(1996, 3, 1)
DAYS = [FIRST + dt.timedelta(day) for day in range(31)]
HEADERS = {
    "Legs": (
        "Flight",
        "Date",
        "From",
        "To",
        "Dep",
        "Arr",
        "Actual dep",
        "Actual arr",
        "Fleet",
        "Days",
        "First date",
        "Last date",
    ),
    "Rules": ("Rule", "Value"),
    "Positioning": ("From", "To", "Duration", "Dep", "Arr", "Date", "Days"),
    "Airports": ("Airport", "Country", "Time zone", "Hotel cost"),
    "Manual plan": ("Crew", "Day", "Flight", "Lock"),
    "Period before": (
        "Crew",
        "Base",
        "First day",
        "Flight",
        "Date",
        "From",
        "To",
        "Dep",
        "Arr",
        "Duty time",
        "Flight time",
    ),
    "Duty table": ("Report from", "Report to", *map(str, range(1, 9))),
    "Rest table": ("Flown up to", "Rest away", "Rest at base"),
    "Crew": ("Name", "Base", "Rank", "Start date", "End date", "Keep apart"),
    "Activities": ("Name", "Kind", "First date", "Last date", "Start", "End", "Flight time"),
    "Standby": ("Base", "Rank", "Start", "End", "People", "Date"),
    "Limits": ("Of", "Per", "Max"),
    "Requirements": ("Qualification", "Airport"),
    "Qualifications": ("Name", "Qualification", "Valid from", "Valid until"),
    "Roster": ("Name", *DAYS),
}
_GIVEN = str.split("Ana Bruno Clara Diego Elena Felipe Gloria Hugo Irene Jorge Karen Luis Marta Nelson Olga")
_FAMILY = str.split("Rueda Salcedo Mora Cely Linares Pardo Vega Ospina Duarte Rincon Acosta Barrera Cano Gaitan Tovar")


class Input(NamedTuple):
    """The rows of a workbook by sheet, and what to run on it."""

    command: str
    sheets: dict
    settings: tuple = ()

    def write(self, path):
        book = openpyxl.Workbook(write_only=True)
        for name, rows in self.sheets.items():
            sheet = book.create_sheet(name)
            for row in (HEADERS[name], *rows):
                sheet.append(row)
        book.save(path)
        return path


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def station(number):
    return f"S{number:02}"


def legs(trips=5, days=DAYS, stations=15, late=None):
    """Round trips from BOG. With `late`, each leg has actual times so many minutes after its own."""
    for day in days:
        for trip in range(trips):
            start, away = 360 + trip * 60 % 720 + trip // 12, station(trip % stations)
            for flight, ends, dep in ((2 * trip, ("BOG", away), start), (2 * trip + 1, (away, "BOG"), start + 120)):
                actual = () if late is None else (clock(dep + late), clock(dep + 60 + late))
                yield str(100 + flight), day, *ends, clock(dep), clock(dep + 60), *actual


def routes(count, stations):
    return random.Random(1).sample(list(permutations(["BOG", *map(station, range(stations))], 2)), count)


def roads(count, stations=15):
    return [(*ends, clock(60 + at * 37 % 150)) for at, ends in enumerate(routes(count, stations))]


def tickets(count):
    ways = routes(30, 5)
    return [(*ways[at % 30], None, clock(300 + at * 7 % 900), clock(360 + at * 7 % 900)) for at in range(count)]


def name(number):
    return f"{_GIVEN[number % 15]} {_FAMILY[number // 15 % 15]} {_FAMILY[number // 225 % 15]}"


def crew(count=24):
    return [(name(at), "BOG", ("CP", "FO")[at % 2]) for at in range(count)]


def leave(count, people=24):
    return [(name(at % people), ("request", "leave")[at % 9 == 0], DAYS[at * 7 % 31]) for at in range(count)]


def strangers(count):
    return [(f"{name(at)}ez Junior", "leave", FIRST) for at in range(count)]


def manual_plan(trips, lock=None):
    return [(f"C{flight // 2}", day, str(100 + flight), lock) for day in DAYS for flight in range(2 * trips)]


def crews_away(count, day=FIRST - dt.timedelta(1)):
    return [
        (f"A{at}", "BOG", day, f"9{at}", day, "BOG", station(at % 5), "10:00", "11:00", "2:00", "1:00")
        for at in range(count)
    ]


def pairings(sheets, *settings, days=3, command="solve"):
    return Input(command, {"Legs": list(legs())} | sheets, ("bases=BOG", f"max_days={days}", *settings))


def roster(sheets, *settings, days=3, command="roster"):
    return pairings({"Crew": crew()} | sheets, *settings, days=days, command=command)


def with_far_trip(day):
    return {"Legs": [*legs(), *legs(1, [day])]}


def _timetable(last):
    rows = enumerate(legs(5, [None]))
    return [
        (*row, None, None, None, "1234567" if at > 1 else "Mon", FIRST, DAYS[-1] if at > 1 else last)
        for at, row in rows
    ]


def _fleets(count):
    return [(*row, None, None, f"F{at // 2 % count}") for at, row in enumerate(legs(count))]


def _history(days):
    before = [FIRST - dt.timedelta(day) for day in range(2, days)]
    return [(name(at), "duty", day, None, "08:00", "12:00", "1:00") for at in range(24) for day in before]


def _grid(people):
    return [(name(at), *("OFF*" if (at + day) % 7 < 2 else None for day in range(31))) for at in range(people)]


def _qualified(kinds):
    return {
        "Requirements": [(f"Q{kind}", station(kind % 5)) for kind in range(kinds)],
        "Qualifications": [(name(at), f"Q{kind}", None, DAYS[-1]) for at in range(24) for kind in range(kinds)],
    }


_YEAR = [FIRST + dt.timedelta(day) for day in range(310)]
_BANDS = [(clock(at), clock(at + 9), *[clock(660 + at // 10 % 60)] * 8) for at in range(0, 1440, 10)]
_RESTS = [(clock(10 * at), clock(540 + at), clock(600 + at)) for at in range(1, 61)]
_PAID_AWAY = ("cost_away_hour=3", "rest_covers_duty=yes")

INPUTS = {
    "the usual month: 310 legs": lambda: pairings({}),
    "its roster: 24 people": lambda: roster({}),
    "3,100 legs": lambda: pairings({"Legs": list(legs(50))}),
    "3,100 legs, over 310 days": lambda: pairings({"Legs": list(legs(5, _YEAR))}),
    "3,100 legs that no crew can fly": lambda: pairings({"Legs": list(legs(100))[::2]}),
    "3,100 legs with actual times": lambda: pairings({"Legs": list(legs(50, late=20))}, command="replay"),
    "200 road transfers": lambda: pairings({"Positioning": roads(200)}),
    "200 road transfers, on one day": lambda: pairings(
        {"Legs": list(legs(15, DAYS[:1])), "Positioning": roads(200)}, days=1
    ),
    "200 road transfers, in a roster": lambda: roster({"Positioning": roads(200)}),
    "200 road transfers, in a roster with no overnights": lambda: roster({"Positioning": roads(200)}, days=1),
    "500 road transfers": lambda: pairings({"Positioning": roads(500, 25)}),
    "3,100 road transfers, each on its date": lambda: pairings(
        {"Positioning": [(*row, None, None, day) for row in roads(100) for day in DAYS]}
    ),
    "20 road transfers, and time away is paid": lambda: pairings({"Positioning": roads(20, 5)}, *_PAID_AWAY),
    "20 road transfers and 3,100 legs": lambda: pairings(
        {"Legs": list(legs(50)), "Positioning": roads(20, 5)}, *_PAID_AWAY
    ),
    "200 daily tickets": lambda: pairings({"Positioning": tickets(200)}),
    "500 daily tickets": lambda: pairings({"Positioning": tickets(500)}),
    "3,100 tickets, each on its date": lambda: pairings(
        {"Positioning": [(*row, day) for row in tickets(100) for day in DAYS]}
    ),
    "700 unknown rules": lambda: pairings({"Rules": [(f"Most {name(at)}", 1) for at in range(700)]}),
    "2,000 daily tickets": lambda: pairings({"Positioning": tickets(2000)}),
    "2,000 airports": lambda: pairings({"Airports": [(station(at), "CO", "America/Bogota", 90) for at in range(2000)]}),
    "2,000 airports with mistyped zones": lambda: pairings(
        {"Airports": [(station(at), "CO", f"Amerika/Bogot{at}") for at in range(2000)]}
    ),
    "a manual plan of 3,100 rows": lambda: pairings({"Legs": list(legs(50)), "Manual plan": manual_plan(50)}),
    "3,100 locked rows": lambda: pairings({"Legs": list(legs(51))[:-1], "Manual plan": manual_plan(50, "yes")}),
    "a repair of 3,100 rows": lambda: pairings(
        {"Legs": list(legs(50))[1:], "Manual plan": manual_plan(50)}, command="repair"
    ),
    "a manual plan of 3,100 unknown flights": lambda: pairings(
        {"Legs": list(legs(50)), "Manual plan": [(c, d, f"X{f}") for c, d, f, _ in manual_plan(50)]}
    ),
    "200 crews left away": lambda: pairings({"Period before": crews_away(200)}, "deadheads=yes"),
    "a duty table of 144 bands": lambda: pairings(
        {"Duty table": _BANDS, "Positioning": roads(20, 5)}, "duty_table=sheet"
    ),
    "a rest table of 60 bands": lambda: pairings({"Rest table": _RESTS}, "rest_table=sheet"),
    "240 people and 3,100 legs": lambda: roster({"Legs": list(legs(50)), "Crew": crew(240)}),
    "24 people and 3,100 legs": lambda: roster({"Legs": list(legs(50))}),
    "240 people, kept apart in pairs": lambda: roster(
        {"Crew": [(*row, None, None, name(at ^ 1)) for at, row in enumerate(crew(240))]}
    ),
    "a roster of 310 days": lambda: roster({"Legs": list(legs(5, _YEAR))}),
    "3,000 activities": lambda: roster({"Crew": crew(240), "Activities": leave(3000, 240)}),
    "3,000 unknown names, against 3,000 people": lambda: roster({"Crew": crew(3000), "Activities": strangers(3000)}),
    "3,000 unknown kinds of activity": lambda: roster(
        {"Activities": [(name(0), f"K{at}", FIRST) for at in range(3000)]}
    ),
    "240 people, kept apart from unknown names": lambda: roster(
        {"Crew": [(*row, None, None, f"{row[0]}ez Junior") for row in crew(240)]}
    ),
    "300 days of earlier duties": lambda: roster(
        {"Activities": _history(300), "Limits": [("flight", "365 days", "900:00")]}
    ),
    "40 daily standbys": lambda: roster(
        {"Standby": [("BOG", ("CP", "FO")[at % 2], clock(15 * at), clock(480 + 15 * at), 1) for at in range(40)]}
    ),
    "40 limits": lambda: roster({"Limits": [("duty", f"{days} days", f"{10 * days}:00") for days in range(2, 42)]}),
    "2,400 qualifications": lambda: roster(_qualified(100)),
    "a pinned grid of 240 people": lambda: roster({"Crew": crew(240), "Roster": _grid(240)}),
    "a grid of 240 unknown names": lambda: roster(
        {"Crew": crew(240), "Roster": [(f"{row[0]}ez Junior", *row[1:]) for row in _grid(240)]}
    ),
    "a round trip in 2062": lambda: pairings(with_far_trip(FAR), "crews_available=BOG 9"),
    "a round trip in 2062, and 20 road transfers": lambda: pairings(with_far_trip(FAR) | {"Positioning": roads(20, 5)}),
    "a round trip in 1996, and 20 daily tickets": lambda: pairings(
        with_far_trip(LONG_AGO) | {"Positioning": tickets(20)}
    ),
    "a round trip in 2062, in a roster": lambda: roster(with_far_trip(FAR)),
    "a ticket in 2062": lambda: pairings({"Positioning": [(*tickets(1)[0], FAR)]}),
    "a manual row in 2062": lambda: pairings({"Manual plan": [*manual_plan(5), ("C0", FAR, "100")]}),
    "a crew left away in 1996": lambda: pairings({"Period before": crews_away(1, LONG_AGO)}, "deadheads=yes"),
    "people from 1996 to 2062": lambda: roster({"Crew": [(*row, LONG_AGO, FAR) for row in crew()]}),
    "activities in 1996 and 2062": lambda: roster(
        {
            "Activities": [
                (name(at), "duty", day, None, "08:00", "12:00", "1:00") for at in range(24) for day in (LONG_AGO, FAR)
            ],
            "Limits": [("flight", "28 days", "100:00")],
        }
    ),
    "a standby in 2062": lambda: roster({"Standby": [("BOG", "CP", "05:00", "13:00", 1, FAR)]}),
    "qualifications from 1996 to 2062": lambda: roster(
        {"Requirements": [("Q", "S00")], "Qualifications": [(name(at), "Q", LONG_AGO, FAR) for at in range(24)]}
    ),
    "a weekly round trip until 2062": lambda: pairings({"Legs": _timetable(FAR)}),
    "20 bases": lambda: pairings(
        {"Legs": list(legs(20, stations=19))}, f"bases=BOG,{','.join(map(station, range(19)))}", "deadheads=yes"
    ),
    "30 fleets that ride on each other": lambda: pairings(
        {"Legs": _fleets(30)}, "deadheads=yes", "ride_other_fleets=yes"
    ),
    "pairings of up to 30 days": lambda: pairings({"Positioning": roads(4, 2)}, "deadheads=yes", days=30),
    "a last day in 2062": lambda: roster({}, f"last_day={FAR}"),
}
