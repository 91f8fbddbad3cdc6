"""The real schedules, which lie beside the checkout and are not part of the project."""

import subprocess
import sys
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
CASES = SHARED / "cases"
INPUTS = SHARED / "inputs"

needs_shared = pytest.mark.skipif(not CASES.is_dir(), reason="the real schedules in ../shared are not here")
needs_releases = pytest.mark.skipif(not SHARED.is_dir(), reason="the released workbooks in ../shared are not here")


def check_plan(plan_json, legs, rules, legal_only=False):
    """What the independent checker prints: each fault, then a line that counts them."""
    files = [CASES / "legs" / f"{legs}.csv", CASES / "rules" / f"{rules}.toml"]
    command = [sys.executable, SHARED / "tools" / "check_plan.py", *files, *(["--legal-only"] if legal_only else [])]
    done = subprocess.run(command, input=plan_json, capture_output=True, text=True, check=False)
    return done.stderr + done.stdout
