"""No job, through any door, loses part of a workbook or writes over one of its inputs."""

import random
import subprocess
import sys

import openpyxl
import pytest

import acpp_xl
from acpp_xl.model.schedule import Memory
from tests.full_workbook import OWN_CELLS, full_workbook, state_of
from tests.test_roster_doors import run

FUNCTIONS = ("solve", "repair", "check", "compare", "what_if", "roster", "check_roster")
COMMANDS = ("solve", "repair", "check", "compare", "what-if", "roster")
LEGS = "Flight,Date,From,To,Dep,Arr\n1,{0},BOG,MZL,{1}:00,{1}:40\n2,{0},MZL,BOG,{2}:10,{2}:50\n"


def by_command(command):
    def job(source, target):
        assert run(command, source, "--out", target).exit_code == 0

    return job


JOBS = {
    **{name: lambda a, b, name=name: acpp_xl.write(getattr(acpp_xl, name)(a), b) for name in FUNCTIONS},
    **{f"read, {n}": lambda a, b, n=n: acpp_xl.write(getattr(acpp_xl, n)(acpp_xl.read(a)), b) for n in FUNCTIONS},
    **{f"acpp-xl {command}": by_command(command) for command in COMMANDS},
    "write_template": lambda source, target: acpp_xl.write_template(target, acpp_xl.read(source)),
}


@pytest.mark.long
def test_a_workbook_full_of_state_comes_whole_through_every_job_in_any_order(tmp_path, seeds):
    first = full_workbook(tmp_path)
    state = state_of(first)
    assert all(state.values())
    assert (state["own cells"], {away.code for away in state["activities"]}) == (set(OWN_CELLS), {"VAC", "SICK"})
    for seed in seeds(2):
        source, order = first, random.Random(seed).sample(list(JOBS), len(JOBS))
        for step, name in enumerate(order):
            JOBS[name](source, source := tmp_path / f"{seed} {step}.xlsx")
            assert state_of(source) == state, f"seed {seed}: {order[: step + 1]}"


def test_a_grid_that_was_only_copied_is_not_called_legal(tmp_path):
    full = full_workbook(tmp_path)
    copied = acpp_xl.write(acpp_xl.solve(full), tmp_path / "solved.xlsx")
    before, after = (openpyxl.load_workbook(path)["Roster"]["A2"].value for path in (full, copied))
    assert (before[:18], after[:33]) == ("No rule is broken.", "Copied as it was, and not checked")


@pytest.fixture
def months(tmp_path, monkeypatch):
    """The only captain flies late on the last day of February, and so cannot fly early on the first of March."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "crew.csv").write_text("Name,Base,Rank\nAna,BOG,CP\n")
    (tmp_path / "feb.csv").write_text(LEGS.format("2027-02-28", 21, 22))
    (tmp_path / "mar.csv").write_text(LEGS.format("2027-03-01", "05", "06"))
    (tmp_path / "rules.csv").write_text('bases = ["BOG"]')
    acpp_xl.write(acpp_xl.roster("feb.csv", crew="crew.csv", bases="BOG"), "feb.xlsx")
    acpp_xl.write(acpp_xl.roster("mar.csv", crew="crew.csv", bases="BOG", after="feb.xlsx"), "mar.xlsx")
    return tmp_path


def test_the_history_comes_with_an_old_roster_and_through_a_plan(months):
    def open_seats(*arguments, **more):
        return acpp_xl.roster(*arguments, crew="crew.csv", bases="BOG", **more).figures.open_seats.value

    plan = acpp_xl.write(acpp_xl.solve("mar.csv", bases="BOG", after="feb.xlsx"), "plan.xlsx")
    assert (open_seats("mar.csv"), open_seats("mar.csv", old="mar.xlsx"), open_seats(plan)) == (0, 2, 2)


def test_a_day_off_typed_in_the_old_rosters_grid_still_holds(tmp_path):
    full = full_workbook(tmp_path)
    bare = acpp_xl.read(full).with_source(memory=Memory())
    assert "SICK" in {away.code for away in acpp_xl.roster(bare, old=full).schedule.roster.activities}


@pytest.mark.parametrize("name", ["mar.csv", "crew.csv", "rules.csv", "feb.xlsx", "mar.xlsx"])
@pytest.mark.long
def test_no_input_is_written_over(months, name, monkeypatch):
    before = (months / name).read_bytes()
    given = {"crew": "crew.csv", "rules": "rules.csv", "after": "feb.xlsx", "old": "mar.xlsx"}
    flags = [word for key, file in given.items() for word in (f"--{key.replace('old', 'from')}", file)]
    refused = run("roster", "mar.csv", *flags, "--out", name)
    assert (refused.exit_code, "is the input, which is never changed" in refused.stderr) == (2, True)
    roster = acpp_xl.roster("mar.csv", **given)
    monkeypatch.chdir(months.parent)
    with pytest.raises(acpp_xl.InputError, match="is the input"):
        acpp_xl.write(roster, months / name)
    assert (months / name).read_bytes() == before


def test_check_and_repair_write_over_no_input(months):
    assert run("check", "mar.xlsx", "--crew", "feb.xlsx", "--out", "feb.xlsx").exit_code == 2
    with pytest.raises(acpp_xl.InputError, match="is the input"):
        acpp_xl.write(acpp_xl.repair("mar.csv", "mar.xlsx", bases="BOG"), "mar.xlsx")


@pytest.mark.parametrize(("job", "keyword", "name"), [("repair", "old", "mar.xlsx"), ("solve", "after", "feb.xlsx")])
def test_the_file_of_a_schedule_that_was_read_first_is_not_written_over(months, job, keyword, name):
    plan = getattr(acpp_xl, job)("mar.csv", bases="BOG", **{keyword: acpp_xl.read(name)})
    with pytest.raises(acpp_xl.InputError, match="is the input"):
        acpp_xl.write(plan, name)


def test_check_says_what_the_input_is_sound_for(months):
    assert "sound for a roster too" in run("check", "mar.xlsx").stdout
    said = run("check", "mar.csv", "--set", "bases=BOG", "--set", "limits=nonsense").stdout
    assert "sound for pairings: 2 legs.\nIt is not sound for a roster." in said


@pytest.mark.long
def test_a_full_disk_is_said_without_a_traceback(months):
    resource = pytest.importorskip("resource")
    done = subprocess.run(
        [sys.executable, "-m", "acpp_xl", "solve", "mar.csv", "--set", "bases=BOG", "--out", "full.xlsx"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2048, 2048)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert '"full.xlsx" was not written' in done.stderr.splitlines()[-1]
    assert not [path for path in months.iterdir() if path.suffix == ".tmp" or path.name == "full.xlsx"]


def edited(path, sheet, change):
    book = openpyxl.load_workbook(path)
    change(book[sheet])
    book.save(path)
    return path


def texts_of(path, sheet):
    return {cell for row in openpyxl.load_workbook(path)[sheet].values for cell in row}


@pytest.mark.parametrize("job", [acpp_xl.solve, acpp_xl.check])
def test_leave_under_a_misspelt_name_still_stops_a_roster_after_another_job(tmp_path, job):
    source = edited(full_workbook(tmp_path), "Activities", lambda sheet: sheet.cell(2, 1, "Nobody"))
    result = acpp_xl.write(job(source), tmp_path / "result.xlsx")
    with pytest.raises(acpp_xl.InputError, match=r"Activities!A2.*Nobody"):
        acpp_xl.roster(result)
    mended = edited(result, "Activities", lambda sheet: sheet.cell(2, 1, "Ana"))
    assert not acpp_xl.check(mended).roster_faults


@pytest.mark.long
def test_a_note_under_the_grid_is_kept_on_a_copy_and_a_plain_grid_is_not_copied(tmp_path):
    source = full_workbook(tmp_path)
    plain = acpp_xl.write(acpp_xl.check_roster(source), tmp_path / "plain.xlsx")
    again = acpp_xl.write(acpp_xl.check_roster(plain), tmp_path / "again.xlsx")
    assert "Roster kept 1" not in openpyxl.load_workbook(again).sheetnames
    edited(plain, "Roster", lambda sheet: sheet.cell(40, 1, "Ask Bea about Friday"))
    noted = acpp_xl.write(acpp_xl.roster(plain), tmp_path / "noted.xlsx")
    assert "Ask Bea about Friday" in texts_of(noted, "Roster kept 1")


def test_an_entry_that_a_new_roster_drops_is_kept_on_a_copy_as_the_button_keeps_it(tmp_path):
    plain = acpp_xl.write(acpp_xl.check_roster(full_workbook(tmp_path)), tmp_path / "plain.xlsx")
    edited(plain, "Roster", lambda sheet: sheet.cell([cell.value for cell in sheet["A"]].index("Dan") + 1, 8, "ZZ9"))
    assert "ZZ9" in texts_of(acpp_xl.write(acpp_xl.roster(plain), tmp_path / "new.xlsx"), "Roster kept 1")


def test_a_grid_that_was_only_copied_is_not_kept_but_a_note_in_its_headline_is(tmp_path):
    plain = acpp_xl.write(acpp_xl.check_roster(full_workbook(tmp_path)), tmp_path / "plain.xlsx")
    copied = acpp_xl.write_template(tmp_path / "copied.xlsx", acpp_xl.read(plain))
    again = acpp_xl.write(acpp_xl.check_roster(copied), tmp_path / "again.xlsx")
    assert "Roster kept 1" not in openpyxl.load_workbook(again).sheetnames
    edited(plain, "Roster", lambda sheet: sheet.cell(2, 1, f"{sheet['A2'].value} Ask Bea."))
    copied = acpp_xl.write_template(tmp_path / "copied.xlsx", acpp_xl.read(plain))
    noted = acpp_xl.write(acpp_xl.check_roster(copied), tmp_path / "noted.xlsx")
    assert any(str(text).endswith("Ask Bea.") for text in texts_of(noted, "Roster kept 1"))
