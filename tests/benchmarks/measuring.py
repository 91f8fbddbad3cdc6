"""What the benchmarks share."""

import json
import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

import acpp_xl
from tests.shared_data import CASES, check_plan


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
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        assert process.returncode == 0, arguments
        output.seek(0)
        return Run(output.read(), seconds, usage.ru_maxrss / 1024)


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
