"""Times to a proof, through the public functions alone, so that an earlier release's checkout can be timed alike."""

import json
import statistics
import subprocess
import sys
import time
from dataclasses import replace

import acpp_xl
from tests.benchmarks.measuring import read_case
from tests.benchmarks.mixes import mix

_ELSEWHERE = """
import json, sys
sys.path.insert(0, sys.argv[1])
import acpp_xl
sys.path.pop(0)
from tests.benchmarks import timings
print(json.dumps(getattr(timings, sys.argv[2])(*json.loads(sys.argv[3]))))
"""


def _timed(schedule, **settings):
    """From the schedule in memory to the checked plan, with the reasons for uncovered legs."""
    started = time.perf_counter()
    return acpp_xl.solve(schedule, **settings).status, time.perf_counter() - started


def largest_instance(legs, rules):
    schedule = read_case(legs, rules)
    parts = acpp_xl.solve(schedule, time_limit=0.01).instances
    return replace(schedule, entries=tuple(leg.entry for leg in max((p.instance.legs for p in parts), key=len)))


def proof_seconds(legs, rules, runs=9):
    """The median for a case's largest instance, after one run that loads the kernels."""
    schedule = largest_instance(legs, rules)
    statuses, seconds = zip(*(_timed(schedule) for _ in range(runs + 1)), strict=True)
    assert set(statuses) == {"optimal"}
    return statistics.median(seconds[1:])


def mixes_proven(first_seed, count, limit):
    _timed(read_case("hawaiian-day", "hard-1"))
    runs = [_timed(mix(seed)[1], time_limit=limit) for seed in range(first_seed, first_seed + count)]
    return sum(status == "optimal" and seconds <= limit for status, seconds in runs)


def in_checkout(checkout, measure, *arguments):
    """One of the functions above, in a process of its own, on the package of that checkout."""
    command = [sys.executable, "-c", _ELSEWHERE, str(checkout), measure.__name__, json.dumps(arguments)]
    return json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
