"""Proven-optimal airline crew pairings in Excel.

What `__all__` lists is public and stays. Each name is imported on first use, so that `--help` is instant.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from acpp_xl.api import (
        check,
        check_roster,
        compare,
        example_schedule,
        read,
        repair,
        replay,
        roster,
        solve,
        to_json,
        what_if,
        write,
        write_calendars,
        write_daily_sheet,
        write_duty_records,
        write_printout,
        write_template,
    )
    from acpp_xl.model.cost import Totals
    from acpp_xl.model.instances import Instance
    from acpp_xl.model.legs import Leg
    from acpp_xl.model.manual.verdict import Verdict
    from acpp_xl.model.pairings import Duty, Pairing, Step
    from acpp_xl.model.plan import Bounds, InstancePlan, Plan, Progress, Uncovered
    from acpp_xl.model.problems import InputError, Problem
    from acpp_xl.model.replay import Replay
    from acpp_xl.model.roster.result import Roster, RosterProgress
    from acpp_xl.model.rules.pairing_rules import Rules
    from acpp_xl.model.schedule import Schedule
    from acpp_xl.model.studies import Check, Comparison, Trial, WhatIf
    from acpp_xl.reports.frames import (
        duty_records_frame,
        hotels_frame,
        open_ends_frame,
        open_seats_frame,
        pairings_frame,
        problems_frame,
        roster_frame,
        summary_frame,
        tickets_frame,
        uncovered_frame,
    )

__version__ = "0.1.0"

__all__ = [
    "Bounds",
    "Check",
    "Comparison",
    "Duty",
    "InputError",
    "Instance",
    "InstancePlan",
    "Leg",
    "Pairing",
    "Plan",
    "Problem",
    "Progress",
    "Replay",
    "Roster",
    "RosterProgress",
    "Rules",
    "Schedule",
    "Step",
    "Totals",
    "Trial",
    "Uncovered",
    "Verdict",
    "WhatIf",
    "check",
    "check_roster",
    "compare",
    "duty_records_frame",
    "example_schedule",
    "hotels_frame",
    "open_ends_frame",
    "open_seats_frame",
    "pairings_frame",
    "problems_frame",
    "read",
    "repair",
    "replay",
    "roster",
    "roster_frame",
    "solve",
    "summary_frame",
    "tickets_frame",
    "to_json",
    "uncovered_frame",
    "what_if",
    "write",
    "write_calendars",
    "write_daily_sheet",
    "write_duty_records",
    "write_printout",
    "write_template",
]  # fmt: skip

# Cheapest first: only the last imports pandas.
_HOMES = ("model.problems", "model.cost", "model.plan", "model.pairings", "model.studies", "api", "reports.frames")


def __getattr__(name: str) -> object:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"{__name__}.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
