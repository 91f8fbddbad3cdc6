"""The real schedules, which lie beside the checkout and are not part of the project."""

from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
CASES = SHARED / "cases"
INPUTS = SHARED / "inputs"

needs_shared = pytest.mark.skipif(not CASES.is_dir(), reason="the real schedules in ../shared are not here")
