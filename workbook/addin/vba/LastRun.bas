' Answers from the hidden sheet that Optimize leaves. acpp_xl/addin/workbook/answers.py describes its rows and does the same.
Option Explicit
Option Private Module

Private Const KEY_COLUMN As Long = 6

' Within a row, from its key.
Private Const AT_HEIGHT As Long = 2
Private Const AT_WIDTH As Long = 3
Private Const AT_DAYS As Long = 4
Private Const AT_FLEETS As Long = 5
Private Const AT_REPEATS As Long = 6
Private Const AT_VALUES As Long = 7

' storedAs is "shape|key|role|role...", as declared in Python: see Stored and Argument in formulas/declaration.py.
Public Function AcppFromLastRun(ByVal book As Workbook, ByVal storedAs As String, ByVal arguments As Variant) As Variant
    Dim fresh As Range
    Dim parts As Variant, facts As Variant, days As Variant
    Dim key As String, fleet As String
    Dim position As Long

    ' Whatever is missing, stale or no match ends in #N/A.
    AcppFromLastRun = CVErr(xlErrNA)
    If storedAs = "" Then Exit Function
    On Error GoTo Unanswered
    Set fresh = book.Names("_acpp_last_run").RefersToRange
    If fresh.Value <> True Then Exit Function

    parts = Split(storedAs, "|")
    key = parts(1)
    days = Array("", "")
    For position = 0 To UBound(arguments)
        Select Case parts(position + 2)
            Case "flight"
                key = key & FlightKey(arguments(position))
            Case "key"
                key = key & Given(arguments(position))
            Case "day"
                days = DayKeys(book, arguments(position))
            Case "fleet"
                fleet = Given(arguments(position))
            Case Else
                If Given(arguments(position)) <> "" Then Exit Function
        End Select
    Next position

    facts = FactsOf(fresh.Worksheet, key)
    Select Case parts(0)
        Case "text"
            AcppFromLastRun = facts(1, AT_VALUES)
        Case "table"
            AcppFromLastRun = Spill(facts, days, fleet)
        Case "labels"
            AcppFromLastRun = Labels(facts, days, fleet)
        Case "total"
            AcppFromLastRun = Total(facts, days, fleet)
    End Select
Unanswered:
End Function

Private Function FactsOf(ByVal sheet As Worksheet, ByVal key As String) As Variant
    Dim first As Range
    Dim literal As String
    literal = Replace(Replace(Replace(key, "~", "~~"), "*", "~*"), "?", "~?")
    Set first = sheet.Cells(Application.WorksheetFunction.Match(literal, sheet.UsedRange.Columns(KEY_COLUMN), 0), KEY_COLUMN)
    FactsOf = first.Resize(first.Cells(1, AT_HEIGHT).Value, AT_VALUES - 1 + first.Cells(1, AT_WIDTH).Value).Value
End Function

' An argument as lower-case text, empty when it is left out. An error or several cells raise.
Private Function Given(Optional argument As Variant) As String
    Dim content As Variant
    If IsMissing(argument) Then Exit Function
    If IsObject(argument) Then content = argument.Value Else content = argument
    If IsError(content) Or IsArray(content) Then Err.Raise 13
    If VarType(content) = vbDate Then
        Given = Format$(content, "yyyy-mm-dd")
    Else
        Given = LCase$(Trim$(CStr(content)))
    End If
End Function

Private Function FlightKey(Optional flight As Variant) As String
    Dim key As String
    key = Replace(Given(flight), " ", "")
    Do While Len(key) > 1 And Left$(key, 1) = "0"
        key = Mid$(key, 2)
    Loop
    FlightKey = key
End Function

' The keys that a day goes by. A date has a second one, for a schedule that repeats.
Private Function DayKeys(ByVal book As Workbook, Optional argument As Variant) As Variant
    Dim key As String
    Dim calendarDay As Date
    key = Given(argument)
    DayKeys = Array(key, key)
    If key Like "####-##-##" Then
        calendarDay = DateSerial(CInt(Left$(key, 4)), CInt(Mid$(key, 6, 2)), CInt(Right$(key, 2)))
    ElseIf key Like "#####" Then
        calendarDay = CDate(CLng(key) + IIf(book.Date1904, 1462, 0))
    Else
        Exit Function
    End If
    DayKeys = Array(Format$(calendarDay, "yyyy-mm-dd"), "date " & Weekday(calendarDay, vbMonday))
End Function

Private Function Holds(ByVal keys As String, ByVal key As String) As Boolean
    Holds = (key = "") Or (InStr(keys, "|" & key & "|") > 0)
End Function

Private Function OnDay(facts As Variant, ByVal row As Long, days As Variant) As Boolean
    OnDay = Holds(facts(row, AT_DAYS), days(0)) Or Holds(facts(row, AT_DAYS), days(1))
End Function

Private Function Total(facts As Variant, days As Variant, ByVal fleet As String) As Variant
    Dim row As Long
    Dim sum As Double
    Dim dayKnown As Boolean, fleetKnown As Boolean
    Dim dayFits As Boolean, fleetFits As Boolean
    For row = 1 To UBound(facts, 1)
        dayFits = OnDay(facts, row, days)
        fleetFits = Holds(facts(row, AT_FLEETS), fleet)
        dayKnown = dayKnown Or dayFits
        fleetKnown = fleetKnown Or fleetFits
        If dayFits And fleetFits Then
            If IsEmpty(facts(row, AT_VALUES)) Then Err.Raise 13
            sum = sum + facts(row, AT_VALUES) * IIf(days(0) = "", facts(row, AT_REPEATS), 1)
        End If
    Next row
    If dayKnown And fleetKnown Then Total = sum Else Total = CVErr(xlErrNA)
End Function

' The first row is the header.
Private Function Spill(facts As Variant, days As Variant, ByVal fleet As String) As Variant
    Dim chosen() As Long
    Dim table() As Variant
    Dim row As Long, column As Long, height As Long
    ReDim chosen(1 To UBound(facts, 1))
    For row = 1 To UBound(facts, 1)
        If row = 1 Or (OnDay(facts, row, days) And Holds(facts(row, AT_FLEETS), fleet)) Then
            height = height + 1
            chosen(height) = row
        End If
    Next row
    If height = 1 Then Err.Raise 13
    ReDim table(1 To height, 1 To UBound(facts, 2) - AT_VALUES + 1)
    For row = 1 To height
        For column = 1 To UBound(table, 2)
            table(row, column) = facts(chosen(row), AT_VALUES + column - 1)
            If IsEmpty(table(row, column)) Then table(row, column) = ""
        Next column
    Next row
    Spill = table
End Function

Private Function Labels(facts As Variant, days As Variant, ByVal fleet As String) As Variant
    Dim row As Long
    Dim listed As String
    For row = 1 To UBound(facts, 1)
        If OnDay(facts, row, days) And Holds(facts(row, AT_FLEETS), fleet) Then
            If InStr(listed & ", ", ", " & facts(row, AT_VALUES) & ", ") = 0 Then listed = listed & ", " & facts(row, AT_VALUES)
        End If
    Next row
    If listed = "" Then Labels = CVErr(xlErrNA) Else Labels = Mid$(listed, 3)
End Function
