"""Known schedules with their columns renamed, reordered and joined by others: the same schedule or a question."""

import datetime as dt
import random
from collections import Counter
from itertools import pairwise

import pytest

from acpp_xl.model.clock import DAY, Calendar, clock
from acpp_xl.reading.assembly import RefusedInput, read_grids
from acpp_xl.reading.roles.vocabulary import header_words
from acpp_xl.reading.tables.headers import meanings
from tests.reading.inputs import sheet

SEEDS = range(300)
UNLISTED = [
    "wibble", "zorp", "quux", "blarg", "kennung", "strecke", "abflug", "ankunft", "muster", "uhrzeit", "appareil",
    "tijd", "vertrek", "partenza", "giorno", "feld", "colonne", "thing", "ref", "item", "campo", "valor", "misc",
]  # fmt: skip
KNOWN = {
    "Flight": ["flt", "voo", "flight no"], "From": ["orig", "dep stn", "origem"], "To": ["dest", "arr stn", "destino"],
    "Dep": ["std", "dep time", "salida"], "Arr": ["sta", "arr time", "chegada"], "Date": ["date", "fecha"],
    "Days": ["freq", "dias"], "First date": ["start", "inicio"], "Last date": ["until", "fim"],
    "Fleet": ["equip", "aircraft", "tipo"],
}  # fmt: skip
FLEETS = [("319", "332"), ("AT76", "A320"), ("D201", "D300"), ("ATR 72", "Boeing 737-800"), ("E90", "73H", "DH4")]
AIRPORTS = ["BOG", "MDE", "CLO", "CTG", "PEI", "BAQ", "SMR"]


def known_schedule(rng):
    """Columns under the template's headers: a few aircraft that fly out and back, or round a triangle."""
    fleets, form = rng.choice(FLEETS), rng.choice([clock, lambda minute: clock(minute).replace(":", "")])
    prefix, calendar = rng.choice(["", "ZZ"]), rng.choice(["day", "date", "dates", "weekly", "period"])
    rows, number = [], rng.randrange(100, 900)
    for aircraft in range(rng.randint(2, 5)):
        minute, days = rng.randrange(300, 480, 5), rng.choice(["1234567", "12345..", "1.3.5..", ".....67"])
        for _ in range(rng.randint(1, 3)):
            stops = ["BOG", *rng.sample(AIRPORTS[1:], rng.choice([1, 1, 2])), "BOG"]
            for origin, destination in pairwise(stops):
                block, number = rng.randrange(40, 95, 5), number + 1
                row = {"Flight": f"{prefix}{number}", "From": origin, "To": destination, "Dep": form(minute)}
                row |= {"Arr": form(minute + block), "Fleet": fleets[aircraft % len(fleets)]}
                row |= {"Days": days} if calendar in ("weekly", "period") else {}
                row |= {"First date": "2026-03-16", "Last date": "2026-03-29"} if calendar == "period" else {}
                rows.append(row)
                minute += block + rng.randrange(25, 50, 5)
    if calendar in ("date", "dates"):
        rows = [
            row | {"Date": f"2026-03-{day}"} for day in range(16, 19 if calendar == "dates" else 17) for row in rows
        ]
    return {key: [row[key] for row in rows] for key in rows[0]}


def other_columns(rng, columns):
    """What exports carry besides, much of it shaped like what is needed."""
    size = len(columns["Dep"])

    def moved(key, minutes):
        return [clock(int(time[:2]) * 60 + int(time[-2:]) + minutes()) for time in columns[key]]

    return [
        [str(row + 1) for row in range(size)],
        [str(rng.randrange(20, 190)) for _ in range(size)],
        [f"{rng.uniform(50, 900):.2f}" for _ in range(size)],
        [rng.choice(["ok", "catering", "VIP on board", ""]) for _ in range(size)],
        [rng.choice("YN") for _ in range(size)],
        [rng.choice(AIRPORTS) for _ in range(size)],
        [f"{rng.choice('ABC')}{rng.randint(1, 30)}" for _ in range(size)],
        [str(dt.date(2026, 1, 1) + dt.timedelta(rng.randrange(40))) for _ in range(size)],
        ["2026-02-20"] * size,
        moved("Dep", lambda: -30),
        moved("Dep", lambda: rng.randint(1, 25)),
        moved("Arr", lambda: rng.randint(1, 25)),
        [clock(rng.randrange(1440)) for _ in range(size)],
        ["ZZ"] * size,
    ]


def disguised(rng, columns):
    unlisted = iter(rng.sample(UNLISTED, len(UNLISTED)))
    share = rng.choice([0.15, 0.4, 1])

    def header(label):
        if rng.random() > share:
            return rng.choice([label, *KNOWN[label]])
        return next(unlisted) if rng.random() < 0.5 else f"{rng.choice(KNOWN[label])}_{next(unlisted)}"

    named = [(header(label), cells) for label, cells in columns.items()]
    named += [(next(unlisted), cells) for cells in rng.sample(other_columns(rng, columns), rng.randint(0, 4))]
    rng.shuffle(named)
    return dict(named)


def flying(columns):
    grid = sheet("Export", list(columns), *map(list, zip(*columns.values(), strict=True)))
    schedule = read_grids([grid], settings={"bases": "BOG"})
    legs = [(str(leg), leg.departure, leg.arrival, leg.entry.fleet) for leg in schedule.legs]
    return (schedule.calendar, legs), any("If it is Date" in str(warning) for warning in schedule.warnings)


def outcome(seed):
    rng = random.Random(seed)
    columns = known_schedule(rng)
    (right, _), other = flying(columns), disguised(rng, columns)
    try:
        found, asks_for_the_date = flying(other)
    except RefusedInput as refusal:
        return "question" if refusal.partly_read.questions else f"NO QUESTION {seed}: {list(other)} {refusal}"
    if asks_for_the_date and len(set(columns.get("Date", ()))) == 1:  # a single day, read as a typical one
        midnight = dt.date(2026, 3, 16).toordinal() * DAY
        found = Calendar.DATED, [(name, dep + midnight, arr + midnight, fleet) for name, dep, arr, fleet in found[1]]
        return "question" if found == right else f"MISREAD {seed}: {list(other)}"
    return "same" if found == right else f"MISREAD {seed}: {list(other)}"


@pytest.mark.parametrize("word", UNLISTED)
def test_the_words_are_unknown_to_the_reader(word):
    assert (meanings(word), header_words(word).all_known, header_words(word).meanings.value) == ([], False, 0)


@pytest.mark.long
def test_never_another_schedule():
    outcomes = Counter(map(outcome, SEEDS))
    assert outcomes.keys() == {"same", "question"}
    assert outcomes["same"] > len(SEEDS) / 3  # asking every time would be safe, and useless
