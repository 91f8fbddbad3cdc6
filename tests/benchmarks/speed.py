"""auto against its speed targets, side by side from one run: `python -m tests.benchmarks.speed [--quick]`.

Figures are medians. `--quick` stops after the first row.
"""

import compileall
import statistics
import sys
import tempfile
from pathlib import Path

import acpp_xl
from acpp_xl.model.splitting import split
from acpp_xl.pairing import compile_kernels
from tests.benchmarks.baseline import solve_by_listing
from tests.benchmarks.measuring import case_files, print_header, print_row, read_case, run_python, solve_case, verdict
from tests.benchmarks.timings import largest_instance, proof_seconds
from tests.shared_data import CASES

HEAVY = ("pandas", "openpyxl", "numba", "highspy")
LIMIT = 2


def rules_for(legs):
    """The rule file that shares the case's first word, or else the islands'."""
    word = legs.split("-")[0]
    return word if (CASES / "rules" / f"{word}.toml").exists() else "island"


def median(measure, runs):
    return statistics.median(measure() for _ in range(runs))


def against_baseline(name, legs, times):
    schedule = largest_instance(legs, "island")
    totals = acpp_xl.solve(schedule).totals

    def once():
        seconds, *found = solve_by_listing(split(schedule)[0])
        assert found == [totals.crews, totals.idle_minutes]
        return seconds

    baseline, ours = median(once, 3), proof_seconds(legs, "island")
    measured = f"{ours:.4f} s against {baseline:.2f} s: {baseline / ours:.0f} times"
    print_row(name, measured, f"{times} times the baseline's speed", verdict(baseline / ours >= times))
    return baseline


def large_proofs(baseline):
    for legs, rules, share in (
        ("two-airlines-day", "island", 1),
        ("atlanta-day", "atlanta", 0.5),
        ("northern-day", "northern", 0.5),
    ):
        ours = proof_seconds(legs, rules)
        print_row(f"`{legs}`", f"{ours:.3f} s", f"proven in {share * baseline:.2f} s", verdict(ours < share * baseline))


def southwest():
    plan, run = solve_case("southwest-day", "southwest")
    (found,) = plan["instances"]
    covered, most = found["legs"] - len(found["uncovered"]), found["legs"] - found["bounds"]["uncovered"]
    gaps = 1 - covered / most, found["crews"] / found["bounds"]["crews"] - 1
    measured = (
        f"{covered} legs covered of at most {most} ({gaps[0]:.2%}); {found['crews']} crews of at least "
        f"{found['bounds']['crews']} ({gaps[1]:.2%}); {found['seconds']:.0f} s; {run.megabytes:.0f} MB"
    )
    print_row(
        "`southwest-day`, 60 s", measured, "within 2%, under 2 GB", verdict(max(gaps) <= 0.02 and run.megabytes < 2048)
    )


def whole_processes(folder):
    compileall.compile_dir(Path(acpp_xl.__file__).parent, quiet=1)  # as pip does, and as the libraries have it
    example = acpp_xl.write_template(folder / "example.xlsx", acpp_xl.example_schedule())
    legs, rules = case_files("hawaiian-month", "island")
    solve = ("-m", "acpp_xl", "solve", "--out", folder / "result.xlsx")
    commands = [("-c", f"import {', '.join(HEAVY)}"), (*solve, example), (*solve, legs, "--rules", rules)]
    rounds = [[run_python(*command).seconds for command in commands] for _ in range(7)]
    imports, *ours = map(statistics.median, zip(*rounds, strict=True))
    for name, seconds, times in zip(
        ("`solve` on the example", "`hawaiian-month` to a workbook"), ours, (2, 5), strict=True
    ):
        measured = f"{seconds:.2f} s against {imports:.2f} s: {seconds / imports:.2f} times"
        print_row(f"{name}, whole process", measured, f"{times} times the imports", verdict(seconds <= times * imports))
    script = "import sys; from acpp_xl.cli import cli; cli(['--help'], standalone_mode=False); print(*sys.modules)"
    run = run_python("-c", script)
    loaded = set(HEAVY) & set(run.output.splitlines()[-1].split())
    print_row(
        "`--help`", f"{run.seconds:.2f} s; imports {', '.join(loaded) or 'none'}", "none of those", verdict(not loaded)
    )


def time_limits():
    cases = [(path.stem, rules_for(path.stem)) for path in sorted((CASES / "legs").iterdir())]
    cases += [("aloha-month", "island-overnight"), ("hawaiian-month", "island-overnight")]
    longest = {
        f"{legs}, {rules}": max(
            part.seconds for part in acpp_xl.solve(read_case(legs, rules, time_limit=LIMIT)).instances
        )
        for legs, rules in cases
    }
    worst = max(longest, key=longest.get)
    measured = f"at most {longest[worst]:.2f} s ({worst})"
    print_row(f"A limit of {LIMIT} s, every case", measured, f"{LIMIT + 1} s", verdict(longest[worst] <= LIMIT + 1))


def main():
    compile_kernels()
    print_header("Work", "Measured", "Target", "")
    baseline = against_baseline("`small`, 99 legs", "small", 60)
    if "--quick" in sys.argv:
        return
    against_baseline("`hawaiian-day`", "hawaiian-day", 150)
    large_proofs(baseline)
    with tempfile.TemporaryDirectory() as folder:
        whole_processes(Path(folder))
    time_limits()
    southwest()


if __name__ == "__main__":
    main()
