"""The macros about spills, printing and threaded comments, which pyopenvba lacks, on stand-ins written in VBA."""

import re

import pytest
from pyopenvba.interpreter._preprocess import strip_directives

from tests.addin.vba import Excel, built_modules

# A range on a sheet where formulas spill over B2:C4 and B9:B10.
RANGE = """
Public Top, Column, Height, Width
Private Function Part(t, c, h, w)
    Dim made As New Block
    made.Top = t: made.Column = c: made.Height = h: made.Width = w
    Set Part = made
End Function
Public Property Get Rows(): Set Rows = Me: End Property
Public Property Get Count(): Count = Height: End Property
Public Function Cells(down, across): Set Cells = Part(Top + down - 1, Column, 1, 1): End Function
Public Function Resize(h, w): Set Resize = Part(Top, Column, h, w): End Function
Public Property Get HasSpill()
    Dim r, spilled
    ProbeCalls = ProbeCalls + 1
    For r = Top To IIf(Top + Height > 20, 20, Top + Height - 1)
        If (r >= 2 And r <= 4 And (Column = 2 Or Column = 3)) Then spilled = spilled + 1
        If r >= 9 And r <= 10 And Column = 2 Then spilled = spilled + 1
    Next
    If spilled = 0 Then HasSpill = False Else HasSpill = IIf(spilled = Height, True, Null)
End Property
Public Property Get SpillParent(): Set SpillParent = Me: End Property
Public Property Get SpillingToRange()
    If Top <= 4 Then Set SpillingToRange = Part(2, 2, 3, 2) Else Set SpillingToRange = Part(9, 2, 2, 1)
End Property
Public Function Address(a, b)
    Address = Chr(64 + Column) & Top & ":" & Chr(63 + Column + Width) & (Top + Height - 1)
End Function
"""

# A sheet that is its own page set-up, list of page breaks and page break, and notes each change.
SHEET = """
Public Titles, Turned, Zoom, PrintTitleColumns, PrintArea, CenterHeader, DisplayPageBreaks, Row
Public Property Get PageSetup(): Set PageSetup = Me: End Property
Public Property Get HPageBreaks(): Set HPageBreaks = Me: End Property
Public Property Get Location(): Set Location = Me: End Property
Public Property Get Count(): Count = IIf(Row > 0, 1, 0): End Property
Public Function Item(position): Set Item = Me: End Function
Public Property Get Kind(): Kind = xlPageBreakManual: End Property
Public Function Cells(down, across): Cells = down: End Function
Public Sub Add(before): ProbeCommands = ProbeCommands & "break " & before & ";": End Sub
Public Sub ResetAllPageBreaks(): ProbeCommands = ProbeCommands & "reset;": End Sub
Public Property Get PrintTitleRows(): PrintTitleRows = Titles: End Property
Public Property Let PrintTitleRows(v): ProbeCommands = ProbeCommands & "titles " & ProbeReply & ";": End Property
Public Property Get Orientation(): Orientation = Turned: End Property
Public Property Let Orientation(v): ProbeCommands = ProbeCommands & "turn " & ProbeReply & ";": End Property
"""
# A sheet with no notes. Its threaded comments are counted by `Threads`, unless this Excel has none.
THREADED = """
Public Count, Threads
Public Property Get Comments(): Count = 0: Set Comments = Me: End Property
Public Property Get CommentsThreaded()
    If Threads < 0 Then Err.Raise 438
    Count = Threads: Set CommentsThreaded = Me
End Property
"""


def excel_with(stand_in, *procedures):
    code = strip_directives(built_modules()["Macros"], constants={"Mac": False})
    found = [re.search(rf"(?s)Private (Sub|Function) {name}\(.*?End \1", code)[0] for name in procedures]
    code = "\n".join(found).replace("Private ", "Public ").replace("Application.PrintCommunication", "ProbeReply")
    excel = Excel()
    excel.add_module(code.replace(".Type", ".Kind"), name="Opened")
    excel.add_module(stand_in, name="Block", kind="class")
    return excel


@pytest.mark.parametrize(("threads", "commented"), [(1, True), (0, False), (-1, False)])
def test_threaded_comments_count_where_excel_has_them(threads, commented):
    excel = excel_with(THREADED, "IsCommented")
    excel.do(f"Dim b As New Block: b.Threads = {threads}", "ProbePicked = IsCommented(b)")
    assert excel.evaluate("ProbePicked") is commented


@pytest.mark.parametrize(("column", "listed"), [(2, "B2:C4,B9:B10,"), (3, "")])
def test_each_spill_is_listed_once_without_a_walk_to_the_last_row(column, listed):
    excel = excel_with(RANGE, "SpillsStartingIn")
    excel.do(
        f"Dim b As New Block: b.Top = 1: b.Column = {column}: b.Height = 1048576", "ProbePicked = SpillsStartingIn(b)"
    )
    assert excel.evaluate("ProbePicked") == listed
    assert excel.evaluate("ProbeCalls") < 20


@pytest.mark.parametrize(
    ("change", "breaks", "sent"),
    [
        ("", "0,12", ""),
        ("wanted.Turned = 2", "0,12", "turn False;"),
        ('wanted.PrintTitleColumns = "$A:$B"', "0,12", "titles False;"),
        ('wanted.Titles = "$1:$1"', "0,12,40", "reset;titles False;break 12;break 40;"),
    ],
)
def test_the_printer_hears_only_of_what_differs_and_not_at_each_setting(change, breaks, sent):
    excel = excel_with(SHEET, "SetPages", "ManualBreaks", "CopyPageSetup")
    excel.do(
        "Dim old As New Block, wanted As New Block",
        "old.Row = 12: ProbeReply = True",
        change,
        f'SetPages old, wanted, "{breaks}"',
    )
    assert (excel.evaluate("ProbeCommands"), excel.evaluate("ProbeReply")) == (sent, True)


def test_a_sheet_that_was_fitted_to_its_pages_takes_the_scale_columns_and_area_of_the_new_one():
    excel = excel_with(SHEET, "SetPages", "ManualBreaks", "CopyPageSetup")
    excel.do(
        "Dim old As New Block, wanted As New Block",
        'old.Zoom = False: wanted.Zoom = 73: wanted.PrintTitleColumns = "$A:$B"',
        'wanted.PrintArea = "$A$1:$B$9": wanted.CenterHeader = "Top"',
        'SetPages old, wanted, "0"',
        'ProbePicked = old.Zoom & " " & old.PrintTitleColumns & " " & old.PrintArea & " " & old.CenterHeader',
    )
    assert excel.evaluate("ProbePicked") == "73 $A:$B $A$1:$B$9 Top"
