' The worksheet functions. On Windows acpp_xl/addin/formulas/functions.py answers; on macOS, the last Optimize run.
Option Explicit

' Python gives an Excel error as its COM code, and this when the last run is to answer.
Private Const COM_ERROR_BASE As Long = -2146828288
Private Const ASK_LAST_RUN As Long = -1
Private Const NO_PYTHON As Long = 1000

Private nextTry As Date
Private failure As String

Public Function ACPP_CREWS(Optional day As Variant, Optional fleet As Variant, Optional what_if As Variant) As Variant
    Application.Volatile
    ACPP_CREWS = Answer("ACPP_CREWS", Array(Nothing, day, fleet, what_if))
End Function

Public Function ACPP_IDLE(Optional day As Variant, Optional fleet As Variant, Optional what_if As Variant) As Variant
    Application.Volatile
    ACPP_IDLE = Answer("ACPP_IDLE", Array(Nothing, day, fleet, what_if))
End Function

Public Function ACPP_COST(Optional day As Variant, Optional fleet As Variant, Optional what_if As Variant) As Variant
    Application.Volatile
    ACPP_COST = Answer("ACPP_COST", Array(Nothing, day, fleet, what_if))
End Function

Public Function ACPP_UNCOVERED(Optional day As Variant, Optional fleet As Variant, Optional what_if As Variant) As Variant
    Application.Volatile
    ACPP_UNCOVERED = Answer("ACPP_UNCOVERED", Array(Nothing, day, fleet, what_if))
End Function

Public Function ACPP_PAIRINGS(Optional day As Variant, Optional fleet As Variant, Optional what_if As Variant) As Variant
    Application.Volatile
    ACPP_PAIRINGS = Answer("ACPP_PAIRINGS", Array(Nothing, day, fleet, what_if))
End Function

Public Function ACPP_SUMMARY(Optional day As Variant, Optional fleet As Variant, Optional what_if As Variant) As Variant
    Application.Volatile
    ACPP_SUMMARY = Answer("ACPP_SUMMARY", Array(Nothing, day, fleet, what_if))
End Function

Public Function ACPP_STATUS(Optional what_if As Variant) As Variant
    Application.Volatile
    ACPP_STATUS = Answer("ACPP_STATUS", Array(Nothing, what_if))
End Function

Public Function ACPP_CREW_OF(flight As Variant, Optional day As Variant) As Variant
    Application.Volatile
    ACPP_CREW_OF = Answer("ACPP_CREW_OF", Array(Nothing, flight, day))
End Function

Public Function ACPP_CHECK(flights As Variant, Optional day As Variant) As Variant
    Application.Volatile
    ACPP_CHECK = Answer("ACPP_CHECK", Array(Nothing, flights, day))
End Function

' The first of the arguments is a place for xlwings to put the calling cell.
Private Function Answer(ByVal formulaName As String, ByVal arguments As Variant) As Variant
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
        Answer = AcppFromLastRun(Application.Caller.Worksheet.Parent, formulaName, arguments)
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
        AskPython = python.CallFormula(formulaName, WithValues(arguments))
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

' A single cell goes as its value, which spares Python a dozen calls back into Excel for each formula.
Private Function WithValues(ByVal arguments As Variant) As Variant
    Dim passed() As Variant
    Dim position As Long
    ReDim passed(0 To UBound(arguments))
    For position = 0 To UBound(arguments)
        If Not IsObject(arguments(position)) Then
            passed(position) = arguments(position)
        ElseIf IsOneCell(arguments(position)) Then
            passed(position) = arguments(position).Value
        Else
            Set passed(position) = arguments(position)
        End If
    Next position
    WithValues = passed
End Function

Private Function IsOneCell(ByVal argument As Object) As Boolean
    If Not argument Is Nothing Then IsOneCell = (argument.Rows.Count = 1 And argument.Columns.Count = 1)
End Function

' Excel may call a function before its arguments are calculated, and then calls it again.
Private Function AwaitsCalculation(ByVal arguments As Variant) As Boolean
    Dim position As Long
    Dim cell As Variant
    For position = 1 To UBound(arguments)
        If TypeName(arguments(position)) = "Range" Then
            If arguments(position).Rows.Count <= 100 And arguments(position).Columns.Count <= 100 Then
                For Each cell In arguments(position).Cells
                    If cell.HasFormula And IsEmpty(cell.Value) Then AwaitsCalculation = True
                Next cell
            End If
        End If
    Next position
End Function
