"""What xlwings does as Python ends, and a planner's computer is better without."""

from __future__ import annotations

import atexit
import sys


def _drop(engine: str) -> None:
    if module := sys.modules.get(f"xlwings.{engine}"):
        atexit.unregister(module.cleanup)


def spare_other_excels() -> None:
    """On Windows it kills each Excel that has no workbook window, with programs sought in the working directory."""
    _drop("_xlwindows")


def end_quietly() -> None:
    """On macOS it runs any macro called CleanUp, which may be the planner's. Ours shows standard error as a failure."""
    _drop("_xlmac")
