"""Deadheads, overnights and large months against their targets: `python -m tests.benchmarks.large [--quick] [PART]...`.

The parts are those of PARTS, `repairs` and `rosters`. All take under two hours; `--quick` leaves out the pairings' runs
of ten minutes, and gives a roster two at most.
"""

import datetime as dt
import json
import sys
import time
from dataclasses import replace

import acpp_xl
from acpp_xl.pairing import compile_kernels
from tests.benchmarks import repairs, rosters
from tests.benchmarks.measuring import print_header, print_row, read_case, verdict
from tests.shared_data import check_plan

HARD = {1: "hawaiian-day", 3: "two-airlines-day", 4: "atlanta-day"}
OVERRUNS = []  # for each run that a limit could end: the seconds taken, the limit, and the case


def timed(name, schedule, limit):
    """From the schedule in memory to the checked plan with its reasons."""
    started = time.perf_counter()
    plan = acpp_xl.solve(schedule, time_limit=limit)
    seconds = time.perf_counter() - started
    if len(plan.instances) == 1:
        OVERRUNS.append((seconds, limit, name))
    return plan, seconds


def checked(legs, rules, limit):
    plan, seconds = timed(legs, read_case(legs, rules), limit)
    report = check_plan(json.dumps(acpp_xl.to_json(plan)), legs, rules, legal_only=True)
    assert report.startswith("0 faults"), report
    return plan, seconds


def above_bound(plan):
    (part,) = plan.instances
    return part.totals.cost / part.bounds.cost - 1 if part.bounds.cost else float("inf")


def month_row(name, plan, limit, target):
    (part,), gap = plan.instances, above_bound(plan)
    above = f"{gap:.2%} above {part.bounds.cost:,.0f}"
    if plan.status == "optimal":
        above = f"proven in {part.seconds:.0f} s"
    measured = f"cost {part.totals.cost:,.0f}, {above}; {len(part.uncovered)} uncovered"
    met = gap <= target and part.bounds.uncovered == len(part.uncovered)
    return f"{name}, {limit} s", measured, f"within {target:.1%}", verdict(met)


def hard(quick):
    for number, legs in HARD.items():
        (plan, seconds), target = checked(legs, f"hard-{number}", 60), 2 if number <= 3 else 60
        met = plan.status == "optimal" and seconds <= target
        yield f"`hard-{number}`", f"{plan.status} in {seconds:.1f} s", f"proven in {target} s", verdict(met)


def gerad(quick):
    for number in () if quick else (4, 5, 6, 7):
        yield month_row(f"`gerad-{number}`", checked(f"gerad-{number}", "gerad", 600)[0], 600, 0.005)


def huawei(quick):
    yield month_row("`huawei-month`", checked("huawei-month", "huawei", 300)[0], 300, 0.03)


def long_season(quick):
    month = read_case("aloha-month", "island-overnight")
    first = min(leg.day for leg in month.legs) + 3
    week = [leg.entry for leg in month.legs if first <= leg.day < first + 7]
    entries = tuple(replace(entry, date=entry.date + dt.timedelta(weeks=k)) for k in range(46) for entry in week)
    plan, _ = timed("46 weeks", replace(month, entries=entries), 60)
    yield month_row(f"A week of `aloha-month` 46 times, {len(entries):,} legs", plan, 60, 0.02)


def operations(quick):
    plan, seconds = checked("french-day", "french-any-fleet", 60)
    measured = f"{plan.status} in {seconds:.1f} s; {plan.totals.uncovered} uncovered"
    yield "`french-day`, riding other fleets", measured, "proven", verdict(plan.status == "optimal")
    plan, _ = checked("huawei-month", "huawei-open", 60)
    measured = f"{plan.totals.uncovered} uncovered; cost {above_bound(plan):.2%} above its bound"
    yield "`huawei-month` with open ends, 60 s", measured, "under 15 uncovered", verdict(plan.totals.uncovered < 15)


def time_limits(quick):
    """Of the runs above, and of the largest cases at short limits."""
    for legs, rules in (("huawei-month", "huawei"), ("gerad-7", "gerad"), ("southwest-day", "southwest")):
        for limit in (2, 10):
            checked(legs, rules, limit)
    seconds, limit, name = max(OVERRUNS, key=lambda run: (run[0] - run[1]) / max(1, run[1] / 20))
    met = seconds - limit <= max(1, limit / 20)
    yield "The time limit", f"at worst {seconds:.1f} s of {limit} ({name})", "within 5% or one second", verdict(met)


PARTS = {part.__name__: part for part in (hard, gerad, huawei, long_season, operations, time_limits)}


def main():
    quick, names = "--quick" in sys.argv, [name for name in sys.argv[1:] if name != "--quick"]
    compile_kernels()
    print_header("Work", "Measured", "Target", "")
    for name in PARTS if not names else (name for name in names if name in PARTS):
        for row in PARTS[name](quick):
            print_row(*row)
    if not names or "repairs" in names:
        print_header(*repairs.HEADER)
        for row in repairs.repair_rows():
            print_row(*row)
    if not names or "rosters" in names:
        print_header(*rosters.HEADER)
        for row in rosters.rows(time_limit=120 if quick else None):
            print_row(*row)


if __name__ == "__main__":
    main()
