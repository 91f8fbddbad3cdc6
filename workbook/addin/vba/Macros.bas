' What Python needs of Excel and xlwings does not offer alike on Windows and macOS. See acpp_xl/addin/workbook/macros.py.
Option Explicit
Option Private Module

Private spillList As String

' What a macro that changes anything returns: "done" or its error. An unhandled error would show VBA's own dialog, and on
' macOS might pass for success. Each macro clears Err when it succeeds, since an error that a helper passed over stays there.
Public Function AcppOutcome(ByVal number As Long, ByVal description As String) As String
    If number = 0 Then AcppOutcome = "done" Else AcppOutcome = Left$(number & " " & description, 250)
End Function

Public Function AcppUses1904(ByVal bookName As String) As Boolean
    AcppUses1904 = Workbooks(bookName).Date1904
End Function

' What the planner types, after a "=" that keeps the reply from being empty. Cancel gives the "=" alone.
Public Function AcppAsk(ByVal prompt As String, ByVal caption As String, ByVal offered As String) As String
    AcppAsk = "=" & Left$(InputBox(prompt, caption, offered), 200)
End Function

' The workbook's folder, after a "=" that keeps the reply from being empty.
Public Function AcppFolderOf(ByVal bookName As String) As String
    AcppFolderOf = "=" & Workbooks(bookName).Path
End Function

' Why sheets cannot be copied into the workbook: "protected", "shared", "old format" or "nothing".
Public Function AcppObstacle(ByVal bookName As String) As String
    AcppObstacle = "nothing"
    If Workbooks(bookName).Worksheets(1).Rows.Count <= 65536 Then AcppObstacle = "old format"
    If Workbooks(bookName).MultiUserEditing Then AcppObstacle = "shared" ' It takes new sheets, but gives none up.
    If Workbooks(bookName).ProtectStructure Then AcppObstacle = "protected"
End Function

Public Function AcppIsProtected(ByVal bookName As String, ByVal sheetName As String) As Boolean
    AcppIsProtected = Workbooks(bookName).Worksheets(sheetName).ProtectContents
End Function

' What a name of the whole workbook refers to, or "nothing".
Public Function AcppRefersTo(ByVal bookName As String, ByVal definedName As String) As String
    Dim book As Workbook
    Dim found As Object, other As Object
    Set book = Workbooks(bookName)
    AcppRefersTo = "nothing"
    On Error Resume Next
    Set found = book.Names(definedName)
    On Error GoTo 0
    If found Is Nothing Then Exit Function
    If InStr(found.Name, "!") = 0 Then
        AcppRefersTo = found.RefersTo
    Else ' A copy of a result sheet has its own names, which Excel may prefer.
        For Each other In book.Names
            If LCase$(other.Name) = LCase$(definedName) Then AcppRefersTo = other.RefersTo
        Next other
    End If
End Function

' Whether a sheet has a comment, a formula, a conditional format, or a colour that is not in "RRGGBB,RRGGBB".
Public Function AcppIsMarked(ByVal bookName As String, ByVal sheetName As String, ByVal ownColours As String) As Boolean
    Const MOST_CELLS As Double = 200000 ' No grid of ours is this large.
    Dim sheet As Worksheet
    Dim used As Range, cell As Range
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    Set used = sheet.UsedRange
    AcppIsMarked = True
    If IsCommented(sheet) Or sheet.Cells.FormatConditions.Count > 0 Then Exit Function
    If CDbl(used.Rows.Count) * used.Columns.Count > MOST_CELLS Then Exit Function
    For Each cell In used.Cells
        If cell.HasFormula Or Not IsAmong(cell.Interior.Color, ownColours) Then Exit Function
        If Not IsEmpty(cell.Value) Then
            If Not IsAmong(cell.Font.Color, ownColours) Then Exit Function
        End If
    Next cell
    AcppIsMarked = False
End Function

' Where a sheet's contents end, for when formats make its used range far larger.
Public Function AcppLastCell(ByVal bookName As String, ByVal sheetName As String) As String
    Dim sheet As Worksheet
    Dim lowest As Range, rightmost As Range
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    AcppLastCell = sheet.UsedRange.Address
    If sheet.FilterMode Then Exit Function ' Find would miss the rows that a filter hides.
    Set lowest = LastFilled(sheet, xlByRows)
    Set rightmost = LastFilled(sheet, xlByColumns)
    If lowest Is Nothing Then AcppLastCell = "$A$1" Else AcppLastCell = sheet.Cells(lowest.Row, rightmost.Column).Address
End Function

' The addresses that formulas spill over, as "A1:C9,K3:K4,.". It comes in pieces, since Excel for Mac may cut a long text.
Public Function AcppSpills(ByVal bookName As String, ByVal sheetName As String, ByVal lengthSoFar As Long) As String
    Dim column As Object
    If lengthSoFar = 0 Then
        spillList = ""
        For Each column In Workbooks(bookName).Worksheets(sheetName).UsedRange.Columns
            If AcppIsSpilled(column) Then spillList = spillList & SpillsStartingIn(column)
        Next column
        spillList = spillList & "."
    End If
    AcppSpills = Mid$(spillList, lengthSoFar + 1, 250)
End Function

' Before a sheet is filled again: take away what would outlive Clear or deflect a paste.
Public Function AcppStrip(ByVal bookName As String, ByVal sheetName As String, ByVal withCharts As Boolean) As String
    Dim sheet As Worksheet
    Dim position As Long
    On Error GoTo Ended
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    For position = sheet.ListObjects.Count To 1 Step -1
        sheet.ListObjects(position).Unlist
    Next position
    sheet.AutoFilterMode = False
    sheet.Cells.EntireRow.Hidden = False
    If withCharts Then
        For position = sheet.ChartObjects.Count To 1 Step -1
            sheet.ChartObjects(position).Delete
        Next position
    End If
    Err.Clear
Ended:
    AcppStrip = AcppOutcome(Err.Number, Err.Description)
End Function

' After it is filled again: bring over what a copy of cells leaves behind.
Public Function AcppDress(ByVal bookName As String, ByVal sheetName As String, ByVal sourceBookName As String) As String
    Dim sheet As Worksheet, source As Worksheet
    On Error GoTo Ended
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    Set source = Workbooks(sourceBookName).Worksheets(sheetName)
    If source.AutoFilterMode Then sheet.Range(source.AutoFilter.Range.Address).AutoFilter
    PointAtOwnBook sheet, sourceBookName
    Err.Clear
Ended:
    AcppDress = AcppOutcome(Err.Number, Err.Description)
End Function

Public Function AcppSetView(ByVal bookName As String, ByVal sheetName As String, ByVal sourceBookName As String, _
                            ByVal frozenRows As Long, ByVal frozenColumns As Long, ByVal pageBreaks As String) As String
    Dim sheet As Worksheet, source As Worksheet
    On Error GoTo Ended
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    Set source = Workbooks(sourceBookName).Worksheets(sheetName)
    If sheet.Visible = xlSheetVisible Then Freeze sheet, frozenRows, frozenColumns
    If source.Tab.ColorIndex <> xlColorIndexNone Then sheet.Tab.Color = source.Tab.Color
    SetPages sheet, source, pageBreaks
    Err.Clear
Ended:
    AcppSetView = AcppOutcome(Err.Number, Err.Description)
End Function

' From VBA a formula is English in every Excel.
Public Function AcppEnter(ByVal bookName As String, ByVal sheetName As String, ByVal cell As String, ByVal entry As String) As String
    On Error GoTo Ended
    Workbooks(bookName).Worksheets(sheetName).Range(cell).Formula = entry
    Err.Clear
Ended:
    AcppEnter = AcppOutcome(Err.Number, Err.Description)
End Function

' Turns texts into formulas, and keeps each one's value on its right. Excel calculates a formula as it is entered.
Public Function AcppEnterAndKeep(ByVal bookName As String, ByVal sheetName As String, ByVal area As String) As String
    Dim cell As Range
    On Error GoTo Ended
    For Each cell In Workbooks(bookName).Worksheets(sheetName).Range(area).Cells
        cell.Formula = cell.Value
        cell.Offset(0, 1).Value = cell.Value2
    Next cell
    Err.Clear
Ended:
    AcppEnterAndKeep = AcppOutcome(Err.Number, Err.Description)
End Function

Public Function AcppShow(ByVal bookName As String, ByVal sheetName As String) As String
    Dim sheet As Worksheet
    On Error GoTo Ended
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    If sheet.Visible <> xlSheetVisible Then sheet.Visible = xlSheetVisible
    Workbooks(bookName).Activate
    sheet.Select ' Unlike Activate, this also ungroups sheets.
    Err.Clear
Ended:
    AcppShow = AcppOutcome(Err.Number, Err.Description)
End Function

' Brings a sheet into view without going to it, and its rows that are listed as "0,12,40".
Public Function AcppUnhide(ByVal bookName As String, ByVal sheetName As String, ByVal rowList As String) As String
    Dim sheet As Worksheet
    Dim row As Variant
    On Error GoTo Ended
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    If sheet.Visible <> xlSheetVisible And Not Workbooks(bookName).ProtectStructure Then sheet.Visible = xlSheetVisible
    For Each row In Split(rowList, ",")
        If Val(row) > 0 And Not sheet.ProtectContents Then
            If sheet.Rows(CLng(row)).Hidden Then sheet.Rows(CLng(row)).Hidden = False
        End If
    Next row
    Err.Clear
Ended:
    AcppUnhide = AcppOutcome(Err.Number, Err.Description)
End Function

' Opens the file as a new, unsaved workbook.
Public Function AcppOpenCopy(ByVal fileName As String) As String
    On Error GoTo Ended
    Workbooks.Add fileName
    Err.Clear
Ended:
    AcppOpenCopy = AcppOutcome(Err.Number, Err.Description)
End Function

' Whether any of the cells shows part of a spilled array. An Excel before 2021 has no such cells, and no HasSpill.
Public Function AcppIsSpilled(ByVal area As Object) As Boolean
    Dim spilled As Variant
    spilled = False
    On Error Resume Next
    spilled = area.HasSpill
    On Error GoTo 0
    If IsNull(spilled) Then AcppIsSpilled = True Else AcppIsSpilled = spilled
End Function

' Excel's colours are BBGGRR, and Null for a text in several.
Private Function IsAmong(ByVal colour As Variant, ByVal colours As String) As Boolean
    Dim digits As String
    If IsNull(colour) Then Exit Function
    digits = Right$("00000" & Hex$(colour), 6)
    IsAmong = InStr(colours, Right$(digits, 2) & Mid$(digits, 3, 2) & Left$(digits, 2)) > 0
End Function

Private Function IsCommented(ByVal sheet As Object) As Boolean
    IsCommented = sheet.Comments.Count > 0
    If IsCommented Then Exit Function
    On Error Resume Next ' Older versions of Excel have no threaded comments.
    IsCommented = sheet.CommentsThreaded.Count > 0
End Function

Private Function SpillsStartingIn(ByVal column As Object) As String
    Dim cell As Object, spill As Object
    Dim position As Long, height As Long
    Dim listed As String
    height = column.Rows.Count
    position = 1
    Do While position <= height
        Set cell = column.Cells(position, 1)
        If cell.HasSpill Then
            Set spill = cell.SpillParent.SpillingToRange
            If spill.Column = cell.Column Then listed = listed & spill.Address(False, False) & ","
            position = position + spill.Rows.Count
            ' A used range may run to the sheet's last row.
            If position <= height Then
                If Not AcppIsSpilled(column.Cells(position, 1).Resize(height - position + 1, 1)) Then Exit Do
            End If
        Else
            position = position + 1
        End If
    Loop
    SpillsStartingIn = listed
End Function

Private Function LastFilled(ByVal sheet As Worksheet, ByVal order As Long) As Range
    Set LastFilled = sheet.Cells.Find(What:="*", After:=sheet.Cells(1, 1), LookIn:=xlFormulas, LookAt:=xlPart, _
                                      SearchOrder:=order, SearchDirection:=xlPrevious)
End Function

Private Sub Freeze(ByVal sheet As Worksheet, ByVal frozenRows As Long, ByVal frozenColumns As Long)
    On Error Resume Next ' Page Layout view has no panes.
    sheet.Parent.Activate
    sheet.Activate
    sheet.Range("A1").Select
    With ActiveWindow
        .FreezePanes = False
        .ScrollRow = 1
        .ScrollColumn = 1
        .SplitRow = frozenRows
        .SplitColumn = frozenColumns
        .FreezePanes = (frozenRows + frozenColumns > 0)
    End With
End Sub

' Copied links and charts may still name the workbook that they came from.
Private Sub PointAtOwnBook(ByVal sheet As Worksheet, ByVal sourceBookName As String)
    Dim link As Object, frame As Object, plotted As Object
    For Each link In sheet.Hyperlinks
        If link.Address <> "" Then link.Address = ""
    Next link
    For Each frame In sheet.ChartObjects
        For Each plotted In frame.Chart.SeriesCollection
            plotted.Formula = Replace(plotted.Formula, "[" & sourceBookName & "]", "")
        Next plotted
    Next frame
End Sub

' Each setting and each break goes through the printer's driver, so only what differs is set.
Private Sub SetPages(ByVal sheet As Object, ByVal source As Object, ByVal pageBreaks As String)
    Dim row As Variant
    Dim breaksDiffer As Boolean
    On Error Resume Next ' Without a printer Excel refuses some of these, and the results matter more.
    breaksDiffer = (ManualBreaks(sheet) <> pageBreaks)
    If breaksDiffer Then sheet.ResetAllPageBreaks ' This also resets the scaling.
    CopyPageSetup sheet.PageSetup, source.PageSetup
    sheet.DisplayPageBreaks = False
    If Not breaksDiffer Then Exit Sub
    For Each row In Split(pageBreaks, ",")
        If Val(row) > 0 Then sheet.HPageBreaks.Add sheet.Cells(Val(row), 1)
    Next row
End Sub

' The rows of a sheet's own page breaks as "0,12,40", or nothing where Excel will not tell.
Private Function ManualBreaks(ByVal sheet As Object) As String
    Dim position As Long
    Dim listed As String
    On Error GoTo Unknown
    listed = "0"
    For position = 1 To sheet.HPageBreaks.Count
        With sheet.HPageBreaks.Item(position)
            If .Type = xlPageBreakManual Then listed = listed & "," & .Location.Row
        End With
    Next position
    ManualBreaks = listed
Unknown:
End Function

Private Sub CopyPageSetup(ByVal target As Object, ByVal wanted As Object)
    Dim titleRows As Variant, titleColumns As Variant, scaling As Variant, turned As Variant
    Dim printed As Variant, notice As Variant
    Dim titlesDiffer As Boolean, scalingDiffers As Boolean
    On Error Resume Next
    ' All reading comes first: with PrintCommunication off, Excel may give stale values.
    titleRows = wanted.PrintTitleRows
    titleColumns = wanted.PrintTitleColumns
    scaling = wanted.Zoom
    turned = wanted.Orientation
    titlesDiffer = (target.PrintTitleRows <> titleRows Or target.PrintTitleColumns <> titleColumns)
    scalingDiffers = (target.Zoom <> scaling Or target.Orientation <> turned)
    printed = wanted.PrintArea
    notice = wanted.CenterHeader
    ' With PrintCommunication off, Excel garbles a header.
    If target.PrintArea <> printed Then
        target.PrintArea = printed
        target.CenterHeader = notice
    End If
    If Not (titlesDiffer Or scalingDiffers) Then Exit Sub

    #If Not Mac Then
        Application.PrintCommunication = False
    #End If
    If titlesDiffer Then
        target.PrintTitleRows = titleRows
        target.PrintTitleColumns = titleColumns
    End If
    If scalingDiffers Then
        target.Orientation = turned
        target.Zoom = scaling
    End If
    #If Not Mac Then
        Application.PrintCommunication = True
    #End If
End Sub
