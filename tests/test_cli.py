import json
import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numba
import openpyxl
import pytest
from click.testing import CliRunner

from acpp_xl import api
from acpp_xl.cli import cli, progress
from acpp_xl.model.plan import Progress
from acpp_xl.pairing import run as running

LEGS = """Flight,From,To,Dep,Arr,Manual crew
0012,BOG,MZL,06:00,07:00,A
0013,MZL,BOG,07:30,08:30,A
0020,BOG,CLO,09:00,10:00,B
0021,CLO,BOG,10:30,11:30,B
0099,BOG,CTG,21:00,22:30,
"""
INPUT = ("legs.csv", "--set", "bases=BOG")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("legs.csv").write_text(LEGS)


def run(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


def files():
    return sorted(path.name for path in Path().iterdir())


def test_demo_writes_and_names_its_workbook():
    result = run("demo")

    assert result.exit_code == 0
    assert "invented" in result.stdout
    assert result.stdout.count("optimal") == 9
    assert str(Path("acpp-xl-example-result.xlsx").absolute()) in result.stdout
    assert "Summary" in openpyxl.load_workbook("acpp-xl-example-result.xlsx").sheetnames


def test_json_stands_alone_and_uncovered_legs_are_a_warning():
    result = run("solve", *INPUT, "--json")

    (instance,) = json.loads(result.stdout)["instances"]
    assert (result.exit_code, instance["crews"], instance["uncovered"][0]["row"]) == (0, 1, 6)
    assert "row 6: 0099 BOG-CTG 21:00 is uncovered" in result.stderr
    assert files() == ["legs.csv"]


def test_no_older_file_is_replaced_unless_it_is_named():
    run("solve", *INPUT)
    run("solve", *INPUT)

    assert files() == ["legs-result-2.xlsx", "legs-result.xlsx", "legs.csv"]


def test_a_result_workbook_solves_to_the_same_plan():
    first = json.loads(run("solve", *INPUT, "--json", "--out", "plan.xlsx").stdout)

    again = json.loads(run("solve", "plan.xlsx", "--json").stdout)

    assert again["instances"][0]["pairings"] == first["instances"][0]["pairings"]


def test_out_csv_is_the_pairings_table():
    assert run("solve", *INPUT, "--out", "plan.csv").exit_code == 0

    assert Path("plan.csv").read_text(encoding="utf-8-sig").count("P01") == 4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("solve", *INPUT, "--out", "legs.csv"), "is the input"),
        (("solve", *INPUT, "--out", "plan.pdf"), "must end in .xlsx / .csv"),
        (("solve", *INPUT, "--out", "nowhere/plan.xlsx"), "folder does not exist"),
        (("solve", *INPUT, "--set", "max_duty"), "Type it like max_duty_time=11:00"),
        (("solve", *INPUT, "--set", "max_landing=3"), "max_landings"),
        (("solve", *INPUT, "--method", "best"), "sp+g"),
        (("solve", *INPUT, "--time-limit", "soon"), "soon"),
        (("solve", *INPUT, "--method", "mip", "--set", "max_days=2"), "mip cannot plan overnights"),
        (("solve", "missing.csv"), "missing.csv"),
        (("solve", "."), ".: This is a folder"),
        (("check", "legs.csv"), "bases"),
        (("new", "legs.csv"), "already exists"),
    ],
)
def test_bad_input_exits_2_and_changes_nothing(arguments, words):
    result = run(*arguments)

    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
    assert (files(), Path("legs.csv").read_text()) == (["legs.csv"], LEGS)


def test_no_plan_in_time_exits_1():
    result = run("solve", *INPUT, "--method", "mip", "--time-limit", "0.000001", "--json")

    assert (result.exit_code, json.loads(result.stdout)["instances"][0]["status"]) == (1, "no_plan")


def test_check_exits_1_for_a_broken_rule():
    assert run("check", *INPUT).exit_code == 0

    result = run("check", *INPUT, "--set", "max_sit=25", "--set", "language=es")

    assert result.exit_code == 1
    assert "fila 3: Tripulación manual A" in result.stdout


def test_new_writes_a_template_that_solves_once_it_is_filled():
    run("new", "empty")
    run("new", "semana.xlsx", "--example", "--language", "es")

    assert run("solve", "empty.xlsx").exit_code == 2
    assert "Tripulaciones" in run("solve", "semana.xlsx").stdout


@pytest.mark.parametrize(
    ("command", "sheet", "words"), [("compare", "Methods", "sp+g"), ("what-if", "What-if", "looser")]
)
def test_studies_write_their_sheet(command, sheet, words):
    result = run(command, *INPUT, "--out", "study.xlsx")

    assert result.exit_code == 0
    assert words in result.stdout
    assert openpyxl.load_workbook("study.xlsx").active.title == sheet


@pytest.mark.parametrize("command", ["compare", "what-if"])
def test_studies_warn_of_the_input_and_of_an_early_stop(command, monkeypatch):
    solve = running.solve_schedule
    monkeypatch.setattr(running, "solve_schedule", lambda *a, **k: replace(solve(*a, **k), interrupted=True))

    warnings = run(command, "legs.csv", "--set", "bases=BOG,MLZ").stderr

    assert "No leg touches the base MLZ" in warnings
    assert "Stopped early" in warnings


def test_an_uncovered_leg_names_its_instance_where_there_are_several():
    Path("legs.csv").write_text("Flight,From,To,Dep,Arr,Date\n1,BOG,MZL,6:00,7:00,16MAR26\n1,BOG,MZL,6:00,7:00,17MAR26")

    assert "row 3: 2026-03-17-1: 1 BOG-MZL 06:00 is uncovered" in run("solve", *INPUT, "--json").stderr


def test_a_closed_pipe_does_not_cost_the_workbook():
    reader, writer = os.pipe()
    os.close(reader)

    done = subprocess.run([sys.executable, "-m", "acpp_xl", "solve", *INPUT], stdout=writer, stderr=writer)
    os.close(writer)

    assert (done.returncode, files()) == (0, ["legs-result.xlsx", "legs.csv"])


def test_quitting_is_not_taken_for_a_broken_rule(monkeypatch):
    def quit_now(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(api, "check", quit_now)

    assert run("check", *INPUT).exit_code == 130


def test_a_planners_text_cannot_steer_the_terminal():
    Path("legs.csv").write_text(LEGS.replace("0099", "\x1b[2J99"))

    result = CliRunner().invoke(cli, ["solve", *INPUT], color=True)

    assert "99 BOG-CTG" in result.stderr
    assert "\x1b" not in result.output


@pytest.mark.parametrize("terminal", [True, False])
def test_a_long_run_shows_its_progress(terminal, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_LONG_SECONDS", 0)
    monkeypatch.setattr(progress, "_REFRESH_SECONDS", 0.001)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    shown = ""

    with progress.progress_bar() as report:
        report(Progress(3, 8, "Sat-D300-26"))
        for _ in range(3000):
            if "3/8" in (shown := shown + capsys.readouterr().err):
                break
            time.sleep(0.01)

    assert "Sat-D300-26" in shown


def imported_by(*arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "acpp_xl", *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-2000:]
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_help_imports_nothing_heavy():
    modules = imported_by("--help")

    assert "click" in modules
    assert not modules & {"pandas", "openpyxl", "numba", "highspy", "numpy", "xlwings", "pulp"}


def test_solve_does_without_pandas_pulp_and_xlwings():
    modules = imported_by("solve", *INPUT)

    assert "numba" in modules
    assert not modules & {"pandas", "xlwings", "pulp"}


def test_deadheads_by_positioning_alone_are_shown():
    Path("road.toml").write_text('[[positioning]]\nfrom = "CTG"\nto = "BOG"\nduration = "2:00"\n')
    headings, figures = run("solve", *INPUT, "--rules", "road.toml").stdout.splitlines()[:2]
    end = headings.index("Deadheads") + len("Deadheads")
    assert figures[:end].split()[-1] == "1"


def test_a_terminal_is_told_once_that_the_solver_is_being_compiled(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    kernel = numba.njit(lambda number: number + 1)
    for numbers, notices in (((1, 1.5), 1), ((2, 2.5), 0)):
        with progress.progress_bar("es"):
            assert [kernel(number) for number in numbers] == [number + 1 for number in numbers]
        assert capsys.readouterr().err.count("Compilando") == notices
