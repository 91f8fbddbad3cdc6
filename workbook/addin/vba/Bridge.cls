' Starts Python. The build puts xlwings' declarations above this text and its procedures below (see bridge.py).
' This is a class because a cell of any workbook can call the functions of a standard module.

Public Function Interpreter() As String
    #If Mac Then
        Interpreter = GetConfig("INTERPRETER_MAC")
    #Else
        Interpreter = GetConfig("INTERPRETER_WIN")
    #End If
End Function

' A run stops when it sees this file. See acpp_xl/addin/buttons/dispatch.py.
Public Function StopFile() As String
    StopFile = OwnFile("stop")
End Function

' On Windows this waits for Python, and raises what it wrote if it fails.
Public Sub RunPython(ByVal PythonCommand As String)
    #If Mac Then
        ExecuteMac PythonCommand, Interpreter(), "false" ' "false" keeps the workbook's folder off sys.path.
    #Else
        Const HIDDEN As Long = 0
        Dim status As Long
        Dim written As String
        If Not FileExists(Interpreter()) Then Err.Raise 1000, , _
            AcppSay("Python has moved. Run this in a terminal: acpp-xl install", _
                    "Python cambió de lugar. Ejecute en una terminal: acpp-xl install")
        On Error Resume Next ' There may be none, or another Excel's run may hold it.
        Kill OwnFile("err")
        On Error GoTo 0
        status = WScript.Run(ButtonCommand(PythonCommand), HIDDEN, True)
        If status = 0 Then Exit Sub
        If FileExists(OwnFile("err")) Then written = Right$(ReadFile(OwnFile("err")), 800)
        If written = "" Then written = AcppSay("Python ended with status ", "Python terminó con el estado ") & Hex$(status) & _
            AcppSay(". If a sheet is half written, press a Crew Pairing button in its workbook: that puts it back.", _
                    ". Si una hoja quedó a medias, presione un botón de Crew Pairing en su libro: así se restaura.")
        Err.Raise 1000, , written
    #End If
End Sub

' Defender's rule against Office's child processes can exempt Python, but nobody will exempt a shell.
' So there is none to redirect the errors, and Python does that itself before it imports anything that could fail.
Private Function ButtonCommand(ByVal PythonCommand As String) As String
    Const CAPTURE As String = "sys.stderr = open(sys.argv[1], 'w', buffering=1, encoding='locale', errors='replace'); " & _
        "os.dup2(sys.stderr.fileno(), 2); "
    ButtonCommand = PythonRunning(CAPTURE & PythonCommand) & " """ & OwnFile("err") & """ --hwnd=" & Application.Hwnd
End Function

' What xlwings' DLL starts for the formulas.
Private Function XLPyCommand() As String
    XLPyCommand = PythonRunning("import xlwings; xlwings.serve('$(CLSID)')")
End Function

' Excel's working directory may be a received workbook's folder: -P and chdir keep modules and DLLs from coming from there.
Private Function PythonRunning(ByVal code As String) As String
    PythonRunning = """" & Interpreter() & """ -P -B -c ""import os, sys; os.chdir(os.path.dirname(sys.executable)); " & code & """"
End Function

' The file beside the settings that has this ending. See acpp_xl/addin/setup/locations.py.
Private Function OwnFile(ByVal ending As String) As String
    Dim settings As String
    settings = GetConfigFilePath()
    OwnFile = Left$(settings, Len(settings) - Len("conf")) & ending
End Function

Public Function CallFormula(ByVal arguments As Variant) As Variant
    If Interpreter() = "" Then Err.Raise 1000, , "Run acpp-xl install"
    ' Given the planner's workbook, xlwings would look in it for sheets of Python code.
    ' The brackets pass by value, as xlwings' own wrappers do.
    CallFormula = XLPy.CallUDF("acpp_xl.addin.formulas.server", "answer", (arguments), ThisWorkbook, Application.Caller)
End Function

' The interpreter is the only setting, and the user's own file its only source: never a workbook or its folder.
Private Function GetConfig(configKey As String, Optional fallback As String = "") As Variant
    Dim found As String
    GetConfig = fallback
    If Left$(configKey, 12) = "INTERPRETER_" Then
        If GetConfigFromFile(GetConfigFilePath(), configKey, found) Then GetConfig = found
    End If
End Function
