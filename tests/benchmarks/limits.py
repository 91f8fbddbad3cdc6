"""The time limit on inputs that are far larger than usual, or have a far-off date: `python -m tests.benchmarks.limits`.

Each input is one whole process of the command line, from its start to the written workbook. Words after the command
choose the inputs whose names hold any of them. Memory is the resident peak. The address space, which the libraries'
threads make far larger, is not capped. Windows reports no peak.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.measuring import print_header, print_row, verdict
from tests.benchmarks.odd_inputs import INPUTS
from tests.shared_data import INPUTS as SHARED_INPUTS

LIMIT, GRACE, MEGABYTES, PATIENCE = 3, 2, 2048, 60
FAULTS = {"many-roads": ("m.csv", "road200.toml"), "typo-year-positioning": ("far2.csv", "road20.toml")}
ENDINGS = {0: "a result", 2: "refused"}

_COMMAND = """
import json, runpy, sys, time
try:
    runpy.run_module("acpp_xl", run_name="__main__")
finally:
    peak = None
    if sys.platform != "win32":
        import resource
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    print("\\n" + json.dumps([time.process_time(), peak]))
"""


def measure(name, arguments, folder):
    command = [sys.executable, "-c", _COMMAND, *arguments, "--time-limit", LIMIT, "--out", folder / "result.xlsx"]
    started = time.perf_counter()
    try:
        run = subprocess.run(list(map(str, command)), capture_output=True, timeout=PATIENCE, check=False)
    except subprocess.TimeoutExpired:
        return print_row(name, "stopped", f"over {PATIENCE} s", "", "", verdict(False))
    seconds = time.perf_counter() - started
    if run.returncode not in ENDINGS:
        return print_row(name, f"failed with code {run.returncode}", f"{seconds:.1f} s", "", "", verdict(False))
    processor, peak = json.loads(run.stdout.splitlines()[-1])
    met = seconds <= LIMIT + GRACE and (peak or 0) <= MEGABYTES
    memory = f"{peak} MB" if peak else "not measured"
    return print_row(name, ENDINGS[run.returncode], f"{seconds:.1f} s", f"{processor:.1f} s", memory, verdict(met))


def main():
    def is_chosen(name):
        return any(word in name for word in sys.argv[1:] or [""])

    # In a process of its own, since a child's peak starts at its parent's.
    subprocess.run([sys.executable, "-c", "from acpp_xl import api; api.compile_kernels()"], check=True)
    print_header("Input", "Ending", "Time", "Processor", "Memory", f"In {LIMIT + GRACE} s and 2 GB")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, (legs, rules) in FAULTS.items():
            if (case := SHARED_INPUTS / "faults" / name).is_dir() and is_chosen(name):
                measure(f"`{name}`", ["solve", case / legs, "--rules", case / rules], folder)
        for name in filter(is_chosen, INPUTS):
            given = INPUTS[name]()
            settings = [word for setting in given.settings for word in ("--set", setting)]
            measure(name, [given.command, given.write(folder / "input.xlsx"), *settings], folder)


if __name__ == "__main__":
    main()
