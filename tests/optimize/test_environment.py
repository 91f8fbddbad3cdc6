"""The solver in places that it does not control."""

import os
import subprocess
import sys

import pytest

MODULE = """
from acpp_xl.optimize.compiler import kernel

@kernel
def double(x):
    return 2 * x

print(double(21), double.stats.cache_path, sum(double.stats.cache_hits.values()), sep="|")
"""
OTHER_THREADS = """
import highspy
from acpp_xl.pairing import solve_schedule
from tests.builders import schedule_of

theirs = highspy.Highs()
theirs.silent()
theirs.setOptionValue("threads", 3)
theirs.minimize(theirs.addVariable())
print(solve_schedule(schedule_of("1 BOG BOG 06:00 07:00", method="mip")).status)
"""


def python(*arguments, **options):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True, **options).stdout


def test_a_read_only_install_folder_still_gets_a_cache(tmp_path):
    (tmp_path / "kernels.py").write_text(MODULE)
    (tmp_path / "__pycache__").write_text("A file in its place stops even an administrator from writing there.")
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    environment["XDG_CACHE_HOME"] = str(tmp_path / "cache")

    first, second = (python(tmp_path / "kernels.py", env=environment).strip().split("|") for _ in range(2))

    assert (first[0], first[2], second[2]) == ("42", "0", "1")
    assert "__pycache__" not in first[1]


@pytest.mark.long
def test_a_disk_too_full_for_the_cache_stops_nothing_and_leaves_no_older_code_in_use(tmp_path):
    pytest.importorskip("resource")
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)); import kernels"
    (tmp_path / "kernels.py").write_text(MODULE)
    python("-c", "import kernels", cwd=tmp_path)
    (tmp_path / "kernels.py").write_text(MODULE.replace("2 * x", "20 * x"))

    assert [python("-c", code, cwd=tmp_path)[:4] for code in (full, "import kernels")] == ["420|", "420|"]


def test_highs_works_after_the_caller_has_run_it_on_other_threads(request):
    assert python("-c", OTHER_THREADS, cwd=request.config.rootpath).strip() == "optimal"
