"""How much of the machine is ours."""

from __future__ import annotations

import os


def cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)  # Linux only
    return len(affinity(0)) if affinity else os.cpu_count() or 1
