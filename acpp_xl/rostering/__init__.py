"""Build a roster from a schedule with people. NumPy and Numba are imported only when one is built."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, MutableMapping

from acpp_xl.model.roster.result import Roster, RosterProgress
from acpp_xl.model.roster.stored_roster import StoredRoster
from acpp_xl.model.schedule import Schedule

__all__ = ["build_roster", "compile_kernels"]


def compile_kernels() -> None:
    """Compile the roster's own kernels into Numba's cache, or load them from there."""
    from acpp_xl.rostering.building import compile_assignment

    compile_assignment()


def build_roster(
    schedule: Schedule,
    *,
    published: StoredRoster | None = None,
    progress: Callable[[RosterProgress], None] | None = None,
    stop: threading.Event | None = None,
    cache: MutableMapping[str, object] | None = None,
) -> Roster:
    """Return the best roster found or, given the `published` one, the best repair. Raises InputError.

    The rule `time_limit` is for the whole run, once the kernels are compiled. Setting `stop` ends it with the best
    roster so far. `cache` keeps proven pairings, as in `solve_schedule`.
    """
    from acpp_xl.pairing.running import ctrl_c_sets
    from acpp_xl.pairing.warming import warm_up_for
    from acpp_xl.rostering.building import RosterRun
    from acpp_xl.rostering.looking_ahead import looking_ahead

    for rules in map(schedule.rules.for_fleet, schedule.fleets or (None,)):
        warm_up_for(rules, rides=bool(schedule.positioning))
    compile_kernels()
    with ctrl_c_sets(stop := stop or threading.Event()):
        started, cache = time.perf_counter(), {} if cache is None else cache
        schedule = looking_ahead(schedule, published, stop, cache)
        return RosterRun(schedule, published, progress, stop, time.perf_counter() - started).run(cache)
