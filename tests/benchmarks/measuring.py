"""What the benchmarks share."""

import json
import subprocess
import sys
from typing import NamedTuple

import acpp_xl
from tests.shared_data import CASES, check_plan

# A child's peak memory starts at its parent's, so a small process must be the parent.
_LAUNCHER = """
import os, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(f"\\n{status} {time.perf_counter() - started} {usage.ru_maxrss}", file=sys.stderr)
"""


class Run(NamedTuple):
    output: str
    seconds: float
    megabytes: float


def case_files(legs, rules):
    return CASES / "legs" / f"{legs}.csv", CASES / "rules" / f"{rules}.toml"


def read_case(legs, rules, **settings):
    return acpp_xl.read(*case_files(legs, rules), **settings)


def run_python(*arguments):
    """A whole process, with its peak memory. Linux only, for the unit of that figure."""
    command = [sys.executable, "-S", "-c", _LAUNCHER, sys.executable, *map(str, arguments)]
    launcher = subprocess.run(command, capture_output=True, text=True, check=True)
    status, seconds, kilobytes = launcher.stderr.splitlines()[-1].split()
    assert status == "0", (arguments, launcher.stderr)
    return Run(launcher.stdout, float(seconds), int(kilobytes) / 1024)


def solve_files(legs_file, rules_file, *more):
    run = run_python("-m", "acpp_xl", "solve", legs_file, "--rules", rules_file, "--json", *more)
    return json.loads(run.output), run


def solve_case(legs, rules, *more):
    """By the command line, and past the independent checker."""
    plan, run = solve_files(*case_files(legs, rules), *more)
    report = check_plan(run.output, legs, rules, legal_only=True)
    assert report.startswith("0 faults"), report
    return plan, run


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells):
    print()
    print_row(*cells)
    print("|" + "---|" * len(cells))


def verdict(met):
    return "met" if met else "MISSED"
