"""The benchmarks' own instruments."""

import sys

import pytest

from tests.benchmarks.measuring import run_python


@pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks measure memory on Linux only")
def test_a_process_is_charged_its_own_memory_and_not_its_callers():
    held = b"x" * 2**28
    small, large = run_python("-c", "print('done')"), run_python("-c", "b'x' * 2**27")
    assert small.output == "done\n"
    assert small.megabytes < 128 < large.megabytes < len(held) / 2**20
