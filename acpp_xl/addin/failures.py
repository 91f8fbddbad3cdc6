"""A fault of ours goes to a log, since a traceback is of no use to a planner."""

from __future__ import annotations

import contextlib
import traceback
from pathlib import Path

from acpp_xl.addin.setup.locations import Computer


def log_failure() -> Path:
    """Keep the exception that is being handled, in place of the one before."""
    log = Computer.here().log
    with contextlib.suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_text(traceback.format_exc(), encoding="utf-8")
    return log
