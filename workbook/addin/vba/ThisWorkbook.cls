' What the add-in does as workbooks open.
Option Explicit

Private WithEvents Host As Application
Private described As Boolean

Private Sub Workbook_Open()
    Dim book As Workbook
    Set Host = Application
    For Each book In Workbooks
        Relink book
    Next book
    Describe
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    Relink Wb
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    Describe
End Sub

' Excel takes the function wizard's help only while some workbook is visible.
Private Sub Describe()
    If described Or ActiveWorkbook Is Nothing Then Exit Sub
    On Error Resume Next
    AcppDescribeFormulas
    described = (Err.Number = 0)
    ThisWorkbook.Saved = True
End Sub

' Formulas saved on another computer name the add-in by its path there.
Private Sub Relink(ByVal book As Workbook)
    Dim links As Variant, link As Variant
    On Error GoTo Done ' A protected workbook keeps its links.
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If LCase$(Replace("/" & link, "\", "/")) Like "*/acpp-xl.xlam" And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
            book.ChangeLink CStr(link), ThisWorkbook.FullName, xlLinkTypeExcelLinks
        End If
    Next link
Done:
End Sub
