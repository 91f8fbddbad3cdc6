"""The add-in's own VBA, run in pyopenvba's Excel."""

import datetime as dt
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from acpp_xl import api, reports, xlsx
from acpp_xl.addin.setup.locations import Computer
from acpp_xl.addin.workbook import last_run, macros
from acpp_xl.addin.workbook.answers import Answers, Signal, wanted_days
from acpp_xl.pairing import solve_schedule
from acpp_xl.reports.layout.sheet import Area, SheetLayout, Style
from acpp_xl.reports.roster.grid_sheet import GRID_COLOURS
from acpp_xl.template.inputs import input_sheets
from tests.addin.desk import DAY, night_stop, week
from tests.addin.vba import Excel, built_modules, windows_bridge
from tests.builders import schedule_of

NOT_AVAILABLE = "Error 2042"
DATED = schedule_of(*((leg, {"date": dt.date(2026, 3, day), "fleet": "717"}) for day in (2, 3, 9) for leg in DAY[:3]))


def with_last_run(schedule, folder, **system):
    plan = solve_schedule(schedule)
    excel = Excel(**system)
    excel.open_workbook(xlsx.write_sheets([replace(last_run.layout(plan, "", ""), hidden=False)], folder / "run.xlsx"))
    excel.do('Range("A1").Value = True')
    return excel, Answers(plan)


def test_names_reach_python_as_digits(tmp_path):
    excel, name = Excel(), "O'Neil $(año) & 100%.xlsx"
    excel.open_workbook(api.write_template(tmp_path / name))
    excel.do(
        'ProbeCountry = 34: ProbePicked = "C:\\a b\\" & ChrW(-10179) & ChrW(-8704)', 'ProbePress "import_schedule"'
    )
    assert excel.python_arguments() == ["import_schedule", name, "C:\\a b\\😀", "es"]
    assert excel.evaluate("Application.StatusBar") is False


def test_a_cancelled_dialog_is_quiet_and_a_missing_install_is_told():
    excel = Excel()
    excel.do("ProbePicked = False", 'ProbePress "export_hand_off"')
    assert excel.dialogs == []
    excel.do('ProbeInterpreter = "": ProbeCountry = 34', 'ProbePress "optimize"')
    assert "no está configurado" in excel.dialogs[0][1]
    assert excel.evaluate("ProbeCommands") == ""


@pytest.mark.parametrize("typed", ["14:30", ""])
def test_a_question_never_gives_an_empty_reply(typed):
    excel = Excel(mac=True)
    excel.do(f'ProbePicked = "{typed}"')
    assert excel.run("AcppAsk", "Now?", "Title", "09:00") == f"={typed}"


def test_a_press_moves_off_a_copy_of_a_result_sheet():
    excel = Excel()
    excel.add_workbook()
    excel.do('Sheets.Add.Name = "Kept"', 'ActiveSheet.Names.Add "_acpp_summary", "=Kept!$A$1"', 'ProbePress "optimize"')
    assert excel.evaluate("ActiveSheet.Name") == "Sheet1"


def test_on_a_mac_a_second_press_during_a_run_asks_first():
    excel = Excel(mac=True)
    excel.answer_dialogs(7)
    excel.do('ProbePress "new_workbook"', 'ProbePress "optimize"')
    assert excel.python_arguments()[0] == "new_workbook"
    assert "has not ended" in excel.dialogs[0][1]


def test_stop_leaves_a_request_during_a_run_and_the_next_run_forgets_it():
    excel = Excel(mac=True)
    excel.do('ProbePress "stop"')
    assert (excel.dialogs[0][1], excel.evaluate("ProbeFiles")) == ("Nothing is running.", "")
    excel.do('ProbePress "optimize"', 'ProbePress "stop"')
    assert (excel.python_arguments()[0], excel.evaluate("ProbeFiles")) == ("optimize", "acpp-xl.stop")
    excel.do("Application.StatusBar = False", 'ProbePress "optimize"')
    assert excel.evaluate("ProbeFiles") == ""


def test_vba_and_python_mean_the_same_files():
    computer = Computer.here()
    excel = windows_bridge("python.exe", computer.settings)
    assert excel.run("StopFile") == str(computer.stop_file)
    assert excel.run("ButtonCommand", "pass").endswith(f' "{computer.error_output}" --hwnd=7')


def test_the_self_tests_press_opens_no_dialog_and_no_message_box(tmp_path):
    excel = Excel()
    excel.open_workbook(api.write_template(tmp_path / "a.xlsx"))
    excel.add_workbook()
    excel.do('ProbePicked = False: ProbeFailure = "a" & vbCrLf & "b"', 'AcppTry "a.xlsx", "export_hand_off"')
    assert excel.python_arguments("unattended") == ["export_hand_off", "a.xlsx", "", "en"]
    assert (excel.dialogs, excel.evaluate("Application.StatusBar")) == ([], "! a b")
    excel.do('ProbePress "optimize"')
    assert re.fullmatch(r"a\s+b\s+To find the cause, run: acpp-xl doctor", excel.dialogs[0][1])
    assert excel.evaluate("Application.StatusBar") is False


@pytest.mark.parametrize(
    ("shell", "said"),
    [
        ("ShellRun = 0", ""),
        ('ShellRun = 1: ProbeFiles = "No module named xlwings"', "No module named xlwings"),
        ("ShellRun = -1073741515", "Python ended with status C0000135. If a sheet is half written, .*"),
    ],
)
def test_on_windows_a_failed_python_is_told_with_what_it_wrote(shell, said):
    excel = windows_bridge("python.exe", "acpp-xl.conf", shell)
    excel.do('ProbeFiles = "older"', "On Error Resume Next", 'RunPython "pass"', "ProbePicked = Err.Description")
    assert re.fullmatch(said, excel.evaluate("ProbePicked"))


def test_the_buttons_command_starts_python_itself_and_keeps_its_errors(tmp_path):
    (tmp_path / "json.py").write_text("print('beside the workbook')")
    code = "import json; os.write(2, json.dumps(sys.argv[2:]).encode()); import nowhere"
    command = windows_bridge(sys.executable, tmp_path / "O'Neil & año.conf").run("ButtonCommand", code)
    assert command.startswith(f'"{sys.executable}" ')
    words = command if sys.platform == "win32" else shlex.split(command)
    python = subprocess.run(words, cwd=tmp_path, capture_output=True)
    assert (python.returncode, python.stdout, python.stderr) == (1, b"", b"")
    assert re.fullmatch(r'(?s)\["--hwnd=7"\]Traceback.*nowhere.*', (tmp_path / "O'Neil & año.err").read_text())


@pytest.mark.parametrize(("country", "menus", "language"), [(1, 0x240A, "es"), (34, 0x0409, "en")])
def test_on_windows_the_language_of_excels_menus_decides(country, menus, language):
    excel = Excel()
    excel.do(f"ProbeCountry = {country}: ProbeLanguage = {menus}")
    assert excel.run("AcppSay", "en", "es") == language


def test_pythons_signals_become_real_errors(tmp_path):
    excel, _ = with_last_run(week(), tmp_path)
    replies = {3: 3, '"OK"': "OK", int(Signal.NOT_AVAILABLE): NOT_AVAILABLE, int(Signal.BAD_VALUE): "Error 2015"}
    for reply, shown in (replies | {int(Signal.ASK_LAST_RUN): 7}).items():
        excel.do(f"ProbeReply = {reply}")
        assert excel.answer("ACPP_CREWS()") == shown


def test_python_gets_a_single_cell_as_its_value():
    excel = Excel()
    excel.add_workbook()
    excel.do('ProbeReply = 1: Range("A1").Value = "Mon"')
    excel.answer('ACPP_CREWS(Range("A1"), 717, Range("B1:C1"))')
    assert excel.evaluate("ProbeCommands").split()[3:] == ["Range", "String", "Integer", "Range"]


def test_a_python_that_does_not_start_is_tried_once_and_the_last_run_answers(tmp_path):
    excel, _ = with_last_run(week(), tmp_path)
    assert (excel.answer("ACPP_CREWS()"), excel.answer("ACPP_STATUS()")) == (7, "acpp-xl doctor: no server")
    assert excel.evaluate("ProbeCalls") == 1


@pytest.mark.parametrize("schedule", [week(), night_stop(), DATED], ids=["weekly", "overnights", "dated"])
def test_a_mac_answers_as_python_does(schedule, tmp_path):
    excel, answers = with_last_run(schedule, tmp_path, mac=True)
    monday = dt.date(2026, 3, 2)
    days = {"": None, '"Mon"': "Mon", "2": 2, '"Sunday"': "Sunday", "#3/2/2026#": monday, "46083": monday, '"x"': "x"}
    fleets = {"": "", '" B"': "b", "717": "717"}

    def agree(formula, expected):
        expected = NOT_AVAILABLE if expected is Signal.NOT_AVAILABLE else expected
        if isinstance(expected, list):
            expected = [["" if cell is None else cell for cell in row] for row in expected]
        assert excel.answer(formula.replace(", )", ")")) == expected, formula

    for day_code, day in days.items():
        wanted = wanted_days(day, False)
        for fleet_code, fleet in fleets.items():
            for name in ("ACPP_CREWS", "ACPP_COST"):
                agree(f"{name}({day_code}, {fleet_code})", answers.total(name, wanted, {fleet} - {""}))
        for flight in (12, 32):
            agree(f"ACPP_CREW_OF({flight}, {day_code})", answers.crew_of(flight, wanted))
    for name in ("ACPP_IDLE", "ACPP_UNCOVERED"):
        agree(f"{name}()", answers.total(name, set(), set()))
    for name in ("ACPP_PAIRINGS", "ACPP_SUMMARY"):
        agree(f"{name}(1)", answers.spill(name, {"1"}, set()))
    agree("ACPP_STATUS()", answers.status)
    assert excel.evaluate("ProbeCalls") == 0


def test_a_mac_gives_an_error_when_it_cannot_answer(tmp_path):
    excel, _ = with_last_run(week(), tmp_path, mac=True)
    excel.do('Range("X1").Value = "max_landings": Range("X2").Value = "Sat"')
    assert excel.answer('ACPP_CREWS(Range("X2"), Range("X3"))') == 1
    for formula in (
        'ACPP_CREWS(, , Range("X1:Y1"))',
        'ACPP_CHECK("12, 13")',
        'ACPP_CREW_OF("*")',
        "ACPP_IDLE(CVErr(2023))",
    ):
        assert excel.answer(formula) == NOT_AVAILABLE
    excel.do('Range("A1").Value = False')
    assert excel.answer("ACPP_CREWS()") == excel.answer("ACPP_STATUS()") == NOT_AVAILABLE
    excel.add_workbook()
    assert excel.answer("ACPP_CREWS()") == NOT_AVAILABLE


def test_the_macros_that_python_runs(tmp_path):
    excel, pairings = Excel(), reports.result_sheets(solve_schedule(week()))[1]
    excel.open_workbook(xlsx.write_sheets([*input_sheets(week()), pairings], tmp_path / "a.xlsx"))
    assert excel.run("AcppObstacle", "a.xlsx") == "nothing"
    assert excel.run("AcppLastCell", "a.xlsx", "Legs").endswith("$7")
    excel.run("AcppShow", "a.xlsx", "Pairings")
    assert excel.evaluate("ActiveSheet.Name") == "Pairings"
    excel.do('Worksheets("Rules").Rows(15).Hidden = True', 'Worksheets("Crew").Visible = xlSheetHidden')
    assert excel.evaluate('Worksheets("Crew").Visible') == 0
    assert {excel.run("AcppUnhide", "a.xlsx", *shown) for shown in (("Rules", "0,15"), ("Crew", "0"))} == {"done"}
    assert excel.evaluate('Worksheets("Crew").Visible') and not excel.evaluate('Worksheets("Rules").Rows(15).Hidden')
    assert excel.evaluate("ActiveSheet.Name") == "Pairings"
    excel.do("ActiveSheet.Rows(6).Hidden = True")
    excel.run("AcppStrip", "a.xlsx", "Pairings", False)
    assert not excel.evaluate("ActiveSheet.AutoFilterMode Or ActiveSheet.Rows(6).Hidden")
    assert not excel.run("AcppIsProtected", "a.xlsx", "Pairings")
    excel.do("ProbeShared = True")
    assert excel.run("AcppObstacle", "a.xlsx") == "shared"
    excel.do("ActiveSheet.Protect: ActiveWorkbook.Protect , True")
    assert excel.run("AcppIsProtected", "a.xlsx", "Pairings")
    assert excel.run("AcppObstacle", "a.xlsx") == "protected"


def test_every_macro_that_changes_something_returns_its_error_and_shows_no_dialog():
    excel, code = Excel(), built_modules()["Macros"] + built_modules()["Backups"]
    changing = set(re.findall(r'_carry_out\(book, "(\w+)"', Path(macros.__file__).read_text("utf-8")))
    assert len(changing) >= 10 and "Public Sub" not in code
    for name in changing:
        kinds = re.findall(r"As (\w+)", re.search(rf"Function {name}\(([^)]*)\)", code)[1])
        reply = excel.run(name, *({"String": "absent", "Long": 0, "Boolean": False}[kind] for kind in kinds))
        assert re.match(r"\d+ ", reply), name
    assert excel.evaluate("Application.DisplayAlerts") and not excel.dialogs


def test_a_sheet_is_kept_whole_through_a_filter_and_put_back(tmp_path):
    excel, rows, names = Excel(), [["Crew"], ["P01"], ["P02"]], {"_acpp_pairings": (1, 1)}
    pairings = SheetLayout(key="pairings", name="Pairings", rows=rows, names=names, filter=Area(1, 1, 3, 1))
    excel.open_workbook(xlsx.write_sheets([pairings], tmp_path / "a.xlsx"))
    last = f"A{len(pairings.rows)}"
    excel.do('Range("Z1").Formula = "=Pairings!Z2+1"', 'ActiveSheet.AutoFilter.Range.AutoFilter 1, "no such"')
    before = excel.evaluate(f'Range("{last}").Text')
    assert excel.run("AcppAddSheet", "a.xlsx", "Before", True) == "done"
    assert excel.run("AcppCopyCells", "a.xlsx", "Pairings", "Before", False) == "done"
    assert (excel.evaluate("ActiveSheet.Name"), excel.evaluate('Sheets("Before").Visible')) == ("Pairings", 0)
    excel.run("AcppStrip", "a.xlsx", "Pairings", False)
    excel.do("Cells.Clear")
    assert excel.run("AcppCopyCells", "a.xlsx", "Before", "Pairings", False) == "done"
    assert excel.run("AcppDeleteSheet", "a.xlsx", "Before") == "done"
    assert excel.evaluate(f'Range("{last}").Text') == before != ""
    assert excel.evaluate('Range("Z1").Formula') == "=Pairings!Z2+1"
    assert excel.evaluate("ActiveSheet.AutoFilter.Range.Address(False, False)") == pairings.filter.address
    assert excel.run("AcppCopySheet", "a.xlsx", "Pairings", "Kept 1") == "done"
    assert (excel.evaluate("ActiveSheet.Name"), excel.evaluate("Sheets(2).Name")) == ("Pairings", "Kept 1")
    excel.do('Sheets("Kept 1").Activate', 'ActiveSheet.Names.Add "_acpp_pairings", "=\'Kept 1\'!$A$1"')
    assert excel.run("AcppDeleteSheet", "a.xlsx", "Before").startswith("9 ")
    assert excel.evaluate("Application.DisplayAlerts") and not excel.dialogs
    assert excel.run("AcppRefersTo", "a.xlsx", "_acpp_pairings") == "='Pairings'!$A$1"
    assert excel.run("AcppRefersTo", "a.xlsx", "_acpp_roster") == "nothing"


@pytest.mark.parametrize(
    "mark", ['AddComment "call Ana"', 'Formula = "=1"', "Interior.Color = vbYellow", "Font.Color = vbBlue"]
)
def test_the_planners_marks_on_a_grid_are_told_from_ours(tmp_path, mark):
    excel = Excel()
    rows = [[colour] for colour in GRID_COLOURS]
    styles = [(Area.cell(row, 1), Style(fill=own, colour=own)) for row, own in enumerate(GRID_COLOURS, start=1)]
    excel.open_workbook(
        xlsx.write_sheets([SheetLayout(key="a", name="A", rows=rows, styles=styles)], tmp_path / "a.xlsx")
    )
    assert not excel.run("AcppIsMarked", "a.xlsx", "A", ",".join(GRID_COLOURS))
    excel.do(f'Range("A2").{mark}')
    assert excel.run("AcppIsMarked", "a.xlsx", "A", ",".join(GRID_COLOURS))


def test_formulas_are_entered_and_their_values_kept(tmp_path):
    excel, sheet = Excel(), SheetLayout(key="run", name="Run", rows=[[None, "=1+1"], [None, "=SUM(2,0.5)"]])
    excel.open_workbook(xlsx.write_sheets([sheet], tmp_path / "a.xlsx"))
    excel.run("AcppEnterAndKeep", "a.xlsx", "Run", "B1:B2")
    excel.run("AcppEnter", "a.xlsx", "Run", "A1", "=C1+C2")
    assert [excel.evaluate(f'Range("{cell}").HasFormula') for cell in ("B2", "C2")] == [True, False]
    assert excel.evaluate('Range("A1").Value') == 4.5


def test_a_refilled_sheet_gets_its_filter_and_panes_back(tmp_path):
    excel, pairings = Excel(), reports.result_sheets(solve_schedule(week()))[1]
    excel.open_workbook(xlsx.write_sheets([replace(pairings, filter=None, frozen=(1, 0))], tmp_path / "a.xlsx"))
    excel.open_workbook(xlsx.write_sheets([pairings], tmp_path / "source.xlsx"))
    assert excel.run("AcppDress", "a.xlsx", "Pairings", "source.xlsx") == "done"
    assert excel.run("AcppSetView", "a.xlsx", "Pairings", "source.xlsx", *pairings.frozen, "0") == "done"
    assert excel.evaluate("ActiveWorkbook.Name") == "a.xlsx"
    assert excel.evaluate("ActiveSheet.AutoFilter.Range.Address(False, False)") == pairings.filter.address
    assert (excel.evaluate("ActiveWindow.SplitRow"), excel.evaluate("ActiveWindow.SplitColumn")) == pairings.frozen


def test_links_to_the_add_in_of_another_computer_are_mended_and_no_others():
    relink = re.search(r"(?s)Private Sub Relink.*?End Sub", built_modules()["ThisWorkbook"])[0]
    excel = Excel()
    for real, stand_in in {"Private": "", "As Workbook": "", "ThisWorkbook.FullName": r'"C:\Me\acpp-xl.xlam"'}.items():
        relink = relink.replace(real, stand_in)
    excel.add_module(relink, name="Opening")
    mailed = r"""
        Public Function LinkSources(kind)
            LinkSources = Array("C:\Ana\ACPP-XL.xlam", "/Users/b/acpp-xl.xlam", "c:\me\acpp-xl.xlam", _
                "D:\my-acpp-xl.xlam")
        End Function
        Public Sub ChangeLink(old, fresh, kind): ProbeCommands = ProbeCommands & old & ">" & fresh & " ": End Sub
    """
    excel.add_module(mailed, name="Mailed", kind="class")
    excel.do("Relink New Mailed")
    assert excel.evaluate("ProbeCommands").split() == [
        r"C:\Ana\ACPP-XL.xlam>C:\Me\acpp-xl.xlam",
        r"/Users/b/acpp-xl.xlam>C:\Me\acpp-xl.xlam",
    ]
