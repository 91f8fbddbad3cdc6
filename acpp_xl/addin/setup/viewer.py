"""Open a file for the planner to see."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path


def show(path: Path) -> bool:
    """Open a file in the program that the system has for it, and return whether there was one."""
    try:
        if sys.platform == "win32":
            os.startfile(path)
        else:
            quiet = subprocess.DEVNULL
            opener = "open" if sys.platform == "darwin" else "xdg-open"
            subprocess.run([opener, path], stdin=quiet, stdout=quiet, stderr=quiet, check=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    return True
