"""Seeded mixes of rules with deadheads, on the real days of up to 237 legs."""

import random

from tests.benchmarks.measuring import read_case

ISLAND_DAYS = ("aloha-day", "hawaiian-day", "through-flights", "two-airlines-day")


def mix(seed):
    rng = random.Random(seed)
    legs = rng.choice([*ISLAND_DAYS, "turkish-day"])
    schedule = read_case(legs, "island" if legs in ISLAND_DAYS else "turkish")
    bases = rng.choice([("HNL",), ("HNL", "OGG")]) if legs in ISLAND_DAYS else schedule.rules.general.bases
    least_flight = 210 if legs in ISLAND_DAYS else 360
    return legs, schedule.with_rules(
        bases=bases,
        deadheads=True,
        max_landings=rng.randint(4, 9),
        max_flight_time=rng.randrange(least_flight, least_flight + 241, 5),
        max_duty_time=rng.randrange(540, 841, 15),
        ground_time=rng.choice([15, 20, 25, 30]),
        report_domestic=rng.choice([30, 45, 60]),
        debrief=rng.choice([0, 15, 30]),
    )
