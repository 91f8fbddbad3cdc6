' What Python needs of Excel and xlwings does not offer alike on Windows and macOS. See acpp_xl/addin/workbook/macros.py.
Option Explicit
Option Private Module

Public Function AcppUses1904(ByVal bookName As String) As Boolean
    AcppUses1904 = Workbooks(bookName).Date1904
End Function

' Why sheets cannot be copied into the workbook: "protected", "old format" or "nothing".
Public Function AcppObstacle(ByVal bookName As String) As String
    AcppObstacle = "nothing"
    If Workbooks(bookName).Worksheets(1).Rows.Count <= 65536 Then AcppObstacle = "old format"
    If Workbooks(bookName).ProtectStructure Then AcppObstacle = "protected"
End Function

Public Function AcppIsProtected(ByVal bookName As String, ByVal sheetName As String) As Boolean
    AcppIsProtected = Workbooks(bookName).Worksheets(sheetName).ProtectContents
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

' Before a sheet is filled again: take away what would outlive Clear or deflect a paste.
Public Sub AcppStrip(ByVal bookName As String, ByVal sheetName As String, ByVal withCharts As Boolean)
    Dim sheet As Worksheet
    Dim position As Long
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
End Sub

' After it is filled again: bring over what a copy of cells leaves behind.
Public Sub AcppDress(ByVal bookName As String, ByVal sheetName As String, ByVal sourceBookName As String, _
                     ByVal frozenRows As Long, ByVal frozenColumns As Long, ByVal pageBreaks As String)
    Dim sheet As Worksheet, source As Worksheet
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    Set source = Workbooks(sourceBookName).Worksheets(sheetName)
    If source.AutoFilterMode Then sheet.Range(source.AutoFilter.Range.Address).AutoFilter
    If sheet.Visible = xlSheetVisible Then Freeze sheet, frozenRows, frozenColumns
    If source.Tab.ColorIndex <> xlColorIndexNone Then sheet.Tab.Color = source.Tab.Color
    PointAtOwnBook sheet, sourceBookName
    SetPages sheet, source, pageBreaks
End Sub

' From VBA a formula is English in every Excel.
Public Sub AcppEnter(ByVal bookName As String, ByVal sheetName As String, ByVal cell As String, ByVal entry As String)
    Workbooks(bookName).Worksheets(sheetName).Range(cell).Formula = entry
End Sub

' Turns texts into formulas, and keeps each one's value on its right. Excel calculates a formula as it is entered.
Public Sub AcppEnterAndKeep(ByVal bookName As String, ByVal sheetName As String, ByVal area As String)
    Dim cell As Range
    For Each cell In Workbooks(bookName).Worksheets(sheetName).Range(area).Cells
        cell.Formula = cell.Value
        cell.Offset(0, 1).Value = cell.Value2
    Next cell
End Sub

Public Sub AcppShow(ByVal bookName As String, ByVal sheetName As String)
    Dim sheet As Worksheet
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    If sheet.Visible <> xlSheetVisible Then sheet.Visible = xlSheetVisible
    Workbooks(bookName).Activate
    sheet.Select ' Unlike Activate, this also ungroups sheets.
End Sub

' Opens the file as a new, unsaved workbook.
Public Sub AcppOpenCopy(ByVal fileName As String)
    Workbooks.Add fileName
End Sub

' Whether a cell shows part of a formula's spilled array. An Excel before 2021 has no such cells, and no HasSpill.
Public Function AcppIsSpilled(ByVal cell As Object) As Boolean
    On Error Resume Next
    AcppIsSpilled = cell.HasSpill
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

Private Sub SetPages(ByVal sheet As Worksheet, ByVal source As Worksheet, ByVal pageBreaks As String)
    Dim row As Variant
    On Error Resume Next ' Without a printer Excel refuses some of these, and the results matter more.
    sheet.ResetAllPageBreaks
    With sheet.PageSetup
        .PrintTitleRows = source.PageSetup.PrintTitleRows
        .Zoom = source.PageSetup.Zoom
        .FitToPagesWide = source.PageSetup.FitToPagesWide
        .FitToPagesTall = source.PageSetup.FitToPagesTall
    End With
    sheet.DisplayPageBreaks = False
    For Each row In Split(pageBreaks, ",")
        If Val(row) > 0 Then sheet.HPageBreaks.Add sheet.Cells(Val(row), 1)
    Next row
End Sub
