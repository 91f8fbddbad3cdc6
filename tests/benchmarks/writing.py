"""Time and memory to write a result workbook, as the legs grow: python -m tests.benchmarks.writing"""

import datetime as dt
import statistics
import tempfile
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

from acpp_xl.example import example_schedule
from acpp_xl.excel.files import write_result
from acpp_xl.model.clock import Calendar
from acpp_xl.solvers import solve_schedule

A_MONDAY = dt.date(2026, 1, 5)


def season(days):
    """The example's week on so many dates, with a row for each leg."""
    week = example_schedule()
    dates = [A_MONDAY + dt.timedelta(days=day) for day in range(days)]
    flown = [(entry, date) for date in dates for entry in week.entries if date.isoweekday() in entry.weekdays]
    entries = tuple(replace(entry, row=row, date=date, weekdays=None) for row, (entry, date) in enumerate(flown, 2))
    return replace(week, entries=entries, calendar=Calendar.DATED)


def measure(schedule, path):
    plan = solve_schedule(schedule)
    seconds = []
    for _ in range(3):
        start = time.process_time()
        write_result(replace(plan, instances=tuple(map(replace, plan.instances))), path)
        seconds.append(time.process_time() - start)
    tracemalloc.start()
    write_result(plan, path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return statistics.median(seconds), peak / 1e6, path.stat().st_size / 1e6


if __name__ == "__main__":
    print(f"{'Schedule':<10}{'Rows':>8}{'CPU s':>8}{'Peak MB':>9}{'File MB':>9}")
    with tempfile.TemporaryDirectory() as scratch:
        for name, schedule in (("example", example_schedule()), ("22 days", season(22)), ("222 days", season(222))):
            seconds, memory, size = measure(schedule, Path(scratch, "result.xlsx"))
            print(f"{name:<10}{len(schedule.entries):>8,}{seconds:>8.2f}{memory:>9.0f}{size:>9.1f}")
