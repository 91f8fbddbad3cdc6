"""Rosters from the legs alone, against their targets: `python -m tests.benchmarks.rosters [CASE]... [--time-limit S]`.

A case is aloha-month, aloha-month-57, or gerad-1 to gerad-7. Under a regulation it is aloha-month or gerad-2, a slash,
and easa, faa-117 or colombia-b. At their own time limits all take about 50 minutes.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from acpp_xl import pairing, rostering
from tests.benchmarks.measuring import case_files, print_header, print_row, run_python, verdict
from tests.shared_data import CASES, SHARED


class Target(NamedTuple):
    time_limit: float
    open_seats: int
    share_of_requests: float
    unevenness: float = float("inf")


REGULATIONS = ("easa", "faa-117", "colombia-b")
# GERAD's are the figures of the published rosters.
TARGETS = {
    "aloha-month": Target(30, 0, 0.5, 120),
    "aloha-month-57": Target(30, 0, 0.5, 120),
    "gerad-1": Target(60, 0, 0.5),
    "gerad-2": Target(60, 0, 0.5),
    "gerad-3": Target(60, 2, 0.5),
    "gerad-4": Target(600, 2, 0.48),
    "gerad-5": Target(600, 121, 0.42),
    "gerad-6": Target(600, 8, 0.48),
    "gerad-7": Target(600, 71, 0.34),
    **{f"{case}/{law}": Target(30, 0, 0) for case in ("aloha-month", "gerad-2") for law in REGULATIONS},
}
HEADER = (
    *("Case", "People", "Limit, s", "Seconds", "MB", "Open seats (target)", "Requests granted (target)"),
    *("Unevenness, min (bound)", "Ended", "Cost of the pairings", "Added by fitting", "Above the bound", ""),
)
NOTE = (
    "Our requests are another draw than GERAD's, and our 10 days off are a choice. What fitting added is counted from "
    "the best pairings found in the same run with no regard for people; it is at most the share above their bound. "
    "The bound on unevenness holds for the roster's own pairings."
)
_MOST_MEGABYTES = 4096
_ENDINGS = {
    "optimal": "proven optimal",
    "near_best": "proven within {} min",
    "near_best_for_pairings": "proven within {} min for its pairings",
    "no_gain": "no gain for long",
    "time_limit": "time limit",
}


def files_of(name, folder):
    """The legs, rules, crew and activities. Under a regulation Aloha has 57 people, and GERAD the law's rests."""
    case, _, regulation = name.partition("/")
    crew = f"{case}-57" if regulation and case == "aloha-month" else case
    case = case.removesuffix("-57")
    legs, rules = case_files(case, "gerad-roster" if case.startswith("gerad") else f"island-{regulation or 'roster'}")
    if regulation and case.startswith("gerad"):
        lines = [x for x in rules.read_text().splitlines() if not x.startswith(("min_rest", "max_days_in_a_row"))]
        rules = Path(folder) / "rules.toml"
        rules.write_text("\n".join([*lines, f'regulation = "{regulation}"', 'min_rest = "10:00"']))
    return legs, rules, CASES / "crew" / f"{crew}.csv", CASES / "activities" / f"{case}.csv"


def _checked_roster(name, time_limit, folder):
    """By the command line, and past the independent checker."""
    legs, rules, crew, activities = files_of(name, folder)
    flags = "--rules", rules, "--crew", crew, "--activities", activities, "--time-limit", time_limit, "--json"
    run = run_python("-m", "acpp_xl", "roster", legs, *flags)
    checker = "check_law.py" if "/" in name else "check_roster.py"
    command = [sys.executable, SHARED / "tools" / checker, legs, rules, crew, activities]
    checked = subprocess.run(command, input=run.output, capture_output=True, text=True, check=False)
    assert checked.stdout.startswith("0 faults"), checked.stdout + checked.stderr
    return json.loads(run.output), run


def _above_bound(instances):
    if all(instance["status"] == "optimal" for instance in instances):
        return "optimal"
    bounds = [instance.get("cost_bound") for instance in instances]
    return f"{sum(instance['cost'] for instance in instances) / sum(bounds) - 1:.2%}" if all(bounds) else "no bound"


def _unevenness(roster):
    bound = roster.get("unevenness_minutes_own_pairings_bound", roster["unevenness_minutes_bound"])
    return f"{roster['unevenness_minutes']} ({bound})"


def _ending(roster):
    said = _ENDINGS[roster["outcome"]].format(roster["within_minutes"])
    return said + "; pairings cut short" * (roster["ended_by"] == "time_limit" != roster["outcome"])


def small_airline(name="aloha-month-57"):
    """One run of a small airline's month: what it did, and whether it stopped by its bounds before the limit."""
    pairing.compile_kernels()
    rostering.compile_kernels()
    limit = TARGETS[name].time_limit
    with tempfile.TemporaryDirectory() as folder:
        roster = _checked_roster(name, limit, folder)[0]["roster"]
    return f"{roster['seconds']:.1f} s of {limit:g}: {_ending(roster)}", roster["within_minutes"] is not None


def rows(names=(), time_limit=None):
    """The cells of each case, under HEADER. Seconds are those that the time limit counts."""
    pairing.compile_kernels()
    rostering.compile_kernels()
    for name in names or TARGETS:
        target = TARGETS[name]
        limit = min(time_limit or target.time_limit, target.time_limit)
        with tempfile.TemporaryDirectory() as folder:
            result, run = _checked_roster(name, limit, folder)
        roster, fitting = result["roster"], result["roster"]["fitting"]
        granted, before, added = roster["requests_granted"], fitting["cost_before"], fitting["added_cost"]
        met = (
            roster["open_seats"] <= target.open_seats
            and granted >= target.share_of_requests * roster["requests"]
            and roster["unevenness_minutes"] < target.unevenness
            and roster["seconds"] <= max(1.05 * limit, limit + 1)
            and run.megabytes < _MOST_MEGABYTES
        )
        crews = sum(instance["crews"] for instance in result["instances"])
        yield (
            f"`{name}`", len(roster["people"]), f"{limit:g}", f"{roster['seconds']:.1f}", f"{run.megabytes:.0f}",
            f"{roster['open_seats']} ({target.open_seats})",
            f"{granted} of {roster['requests']} ({target.share_of_requests:.0%})",
            _unevenness(roster), _ending(roster),
            f"{before + added:,.0f}" if before else f"{crews} crews",
            f"{added:,.0f} ({added / before:.2%})" if before else f"{fitting['added_crews']} crews",
            _above_bound(result["instances"]),
            verdict(met),
        )  # fmt: skip


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--time-limit", type=float, help="seconds, where a case allows more")
    arguments = parser.parse_args()
    print_header(*HEADER)
    for row in rows(arguments.cases, arguments.time_limit):
        print_row(*row)
    print(f"\n{NOTE}")


if __name__ == "__main__":
    main()
