' The worksheet functions. On Windows acpp_xl/addin/formulas/server.py answers; on macOS, the last Optimize run.
' The build adds a public function below for each formula that is declared in Python.
Option Explicit

' Python gives an Excel error as its COM code, and this when the last run is to answer.
Private Const COM_ERROR_BASE As Long = -2146828288
Private Const ASK_LAST_RUN As Long = -1
Private Const NO_PYTHON As Long = 1000

Private nextTry As Date
Private failure As String

' storedAs is for AcppFromLastRun.
Private Function Answer(ByVal formulaName As String, ByVal storedAs As String, ByVal arguments As Variant) As Variant
    Dim reply As Variant

    Answer = CVErr(xlErrNA)
    If TypeName(Application.Caller) <> "Range" Then Exit Function
    If AwaitsCalculation(arguments) Then Exit Function

    #If Mac Then
        reply = ASK_LAST_RUN
    #Else
        reply = AskPython(formulaName, arguments)
    #End If

    If IsArray(reply) Or VarType(reply) = vbString Then
        Answer = reply
    ElseIf reply = ASK_LAST_RUN Then
        Answer = AcppFromLastRun(Application.Caller.Worksheet.Parent, storedAs, arguments)
    ElseIf reply < 0 Then
        Answer = CVErr(reply - COM_ERROR_BASE)
    Else
        Answer = reply
    End If
End Function

Private Function AskPython(ByVal formulaName As String, ByVal arguments As Variant) As Variant
    Dim python As Bridge
    If Now >= nextTry Then
        On Error GoTo Failed
        Set python = New Bridge
        AskPython = python.CallFormula(ForPython(formulaName, arguments))
        Exit Function
    End If

Unanswered:
    If formulaName = "ACPP_STATUS" Then AskPython = Left$("acpp-xl doctor: " & failure, 255) Else AskPython = ASK_LAST_RUN
    Exit Function

Failed:
    failure = Err.Description
    ' xlwings waits a minute for a Python that does not start, and every formula would wait in turn.
    If Err.Number = NO_PYTHON Then nextTry = Now + TimeSerial(0, 10, 0)
    Resume Unanswered
End Function

' The arguments of server.answer. A single cell goes as its value, which spares Python a dozen calls back into Excel.
Private Function ForPython(ByVal formulaName As String, ByVal arguments As Variant) As Variant
    Const FIRST As Long = 4
    Dim passed() As Variant
    Dim position As Long
    ReDim passed(0 To FIRST + UBound(arguments))
    passed(0) = ACPP_STAMP
    passed(1) = formulaName
    passed(2) = Application.Caller.Address(True, True, xlA1, True)
    Set passed(3) = Application.Caller
    For position = 0 To UBound(arguments)
        If Not IsObject(arguments(position)) Then
            passed(FIRST + position) = arguments(position)
        ElseIf IsOneCell(arguments(position)) Then
            passed(FIRST + position) = arguments(position).Value
        Else
            Set passed(FIRST + position) = arguments(position)
        End If
    Next position
    ForPython = passed
End Function

Private Function IsOneCell(ByVal argument As Object) As Boolean
    IsOneCell = (argument.Rows.Count = 1 And argument.Columns.Count = 1)
End Function

' Excel may call a function before its arguments are calculated, and then calls it again.
Private Function AwaitsCalculation(ByVal arguments As Variant) As Boolean
    Dim position As Long
    Dim cell As Variant
    For position = 0 To UBound(arguments)
        If TypeName(arguments(position)) = "Range" Then
            If arguments(position).Rows.Count <= 100 And arguments(position).Columns.Count <= 100 Then
                For Each cell In arguments(position).Cells
                    If IsEmpty(cell.Value) Then
                        If cell.HasFormula Or AcppIsSpilled(cell) Then AwaitsCalculation = True
                    End If
                Next cell
            End If
        End If
    Next position
End Function
