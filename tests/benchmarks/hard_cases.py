"""The hard cases against their targets: `python -m tests.benchmarks.hard_cases [RELEASE_2 [RELEASE_1]]`.

The arguments are checkouts of those releases, which are then timed beside this one. It takes about 15 minutes.
"""

import sys
from pathlib import Path

from acpp_xl.pairing import compile_kernels
from tests.benchmarks.large import above_bound, checked
from tests.benchmarks.measuring import print_header, print_row, verdict
from tests.benchmarks.rosters import small_airline
from tests.benchmarks.timings import in_checkout, mixes_proven, proof_seconds

HERE = Path(__file__).parents[2]
FIRST_MIX, MIXES = 10_000, 300  # nothing was tuned on these seeds
MONTHS = [(1, 10, 0.01), (2, 10, 0.01), *((n, 60, 0.005 if n <= 3 else 0.007) for n in range(1, 8))]
DAYS = {"small": "island", "atlanta-day": "atlanta", "northern-day": "northern"}


def rows(release_2=None, release_1=None):
    def beside(words, *measure):
        now, then = in_checkout(HERE, *measure), release_2 and in_checkout(release_2, *measure)
        return now, words(now), words(then) if release_2 else ""

    proven, *cells = beside(lambda count: f"{count} of {MIXES}", mixes_proven, FIRST_MIX, MIXES, 3)
    yield "Mixes of rules with deadheads, proven in 3 s", *cells, "98%", verdict(proven >= 0.98 * MIXES)
    seconds, *cells = beside("{:.2f} s".format, proof_seconds, "two-airlines-day", "hard-2", 3)
    yield "`hard-2`", *cells, "1 s", verdict(seconds <= 1)
    plan, seconds = checked("atlanta-day", "hard-5", 60)
    ending = f"{plan.status} in {seconds:.0f} s: {plan.totals.crews} crews of at least {plan.instances[0].bounds.crews}"
    yield "`hard-5`", ending, "", "proven in 60 s", verdict(plan.status == "optimal")
    for number, limit, target in MONTHS:
        plan = checked(f"gerad-{number}", "gerad", limit)[0]
        (part,), gap = plan.instances, above_bound(plan)
        measured = f"{part.totals.cost:,.0f}, {gap:.2%} above {part.bounds.cost:,.0f}"
        met = gap <= target and part.bounds.uncovered == len(part.uncovered)
        yield f"`gerad-{number}` at {limit} s", measured, "", f"{target:.1%}", verdict(met)
    for case in DAYS.items():
        seconds, *cells = beside(lambda seconds: f"{1000 * seconds:.0f} ms", proof_seconds, *case)
        first = release_1 and in_checkout(release_1, proof_seconds, *case)
        target = (f"release 1's {1000 * first:.0f} ms", verdict(seconds <= first)) if first else ("release 1's", "")
        yield f"`{case[0]}`", *cells, *target
    ending, met = small_airline()
    yield "`aloha-month`, 57 people", ending, "", "stops by its bounds", verdict(met)


def main():
    compile_kernels()
    print_header("Work", "Measured", "Release 2", "Target", "")
    for row in rows(*sys.argv[1:]):
        print_row(*row)


if __name__ == "__main__":
    main()
