; acpp-xl for one Windows user, with its own Python. build.py gives the ${CAPITALS} that are not defined here.
; Exit status: 0 done, 1 cancelled, 2 failed, 3 Excel or acpp-xl is running.

Target amd64-unicode
SetCompressor /SOLID ${COMPRESSOR}
RequestExecutionLevel user
ManifestDPIAware true

!include LogicLib.nsh
!include MUI2.nsh

; The only folder that is ever removed with all that it holds, so its name must be nobody else's.
!define RUNTIME "acpp-xl-runtime"
!define PYTHON '"$INSTDIR\${RUNTIME}\python.exe"'
!define REGISTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\acpp-xl"
!define MENU "$SMPROGRAMS\acpp-xl"

Name "acpp-xl ${VERSION}"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\acpp-xl"
InstallDirRegKey HKCU "${REGISTRY}" InstallLocation
BrandingText " "

!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_FINISHPAGE_TEXT "$(Finished)"
!define MUI_FINISHPAGE_TEXT_LARGE
!define MUI_FINISHPAGE_SHOWREADME "$INSTDIR\${RUNTIME}\$(ExampleFile)"
!define MUI_FINISHPAGE_SHOWREADME_TEXT "$(OpenExample)"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES

; Windows' own language chooses, and the first is the fallback.
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE SpanishInternational

!macro Text name english spanish
    LangString ${name} ${LANG_ENGLISH} "${english}"
    LangString ${name} ${LANG_SPANISHINTERNATIONAL} "${spanish}"
!macroend

!insertmacro Text Code "en" "es"
!insertmacro Text Welcome \
    "This adds the Crew Pairing tab to Excel, for you alone. It needs no administrator and no network.$\n$\nClose Excel before you go on." \
    "Esto agrega la pestaña Crew Pairing a Excel, solo para usted. No necesita administrador ni conexión.$\n$\nCierre Excel antes de continuar."
!insertmacro Text Finished \
    "Open the example, and click Optimize pairings on the Crew Pairing tab.$\n$\nIf that does not work, run acpp-xl doctor from the Start menu." \
    "Abra el ejemplo y presione Optimizar particiones en la pestaña Crew Pairing.$\n$\nSi no funciona, ejecute acpp-xl doctor desde el menú Inicio."
!insertmacro Text OpenExample "Open the example" "Abrir el ejemplo"
!insertmacro Text ExampleFile "example.xlsx" "ejemplo.xlsx"
!insertmacro Text ExampleLink "acpp-xl example" "Ejemplo de acpp-xl"
!insertmacro Text SelfTestLink "acpp-xl self-test" "Autoprueba de acpp-xl"
!insertmacro Text DropHere \
    "Drop a saved workbook here to plan it. Needs no macros." \
    "Arrastre aquí un libro guardado para planearlo. No necesita macros."
!insertmacro Text ExcelIsOpen \
    "Excel is open. Save your work, close Excel, and click Retry." \
    "Excel está abierto. Guarde su trabajo, cierre Excel y presione Reintentar."
!insertmacro Text PythonIsRunning \
    "acpp-xl is still running. Close its windows, or restart Windows, and try again." \
    "acpp-xl sigue en ejecución. Cierre sus ventanas, o reinicie Windows, e intente de nuevo."
!insertmacro Text Compiling \
    "Installing the add-in and compiling the solver. This takes a minute or two." \
    "Instalando el complemento y compilando el optimizador. Tarda uno o dos minutos."
!insertmacro Text Checking "Checking this computer." "Revisando este equipo."
!insertmacro Text Obstacle \
    "acpp-xl is installed, but something on this computer will keep it from working in Excel. Run acpp-xl doctor from the Start menu to see what.$\n$\nYou can still plan by dropping a workbook on the acpp-xl icon on the desktop." \
    "acpp-xl está instalado, pero algo en este equipo le impedirá funcionar en Excel. Ejecute acpp-xl doctor desde el menú Inicio para ver qué es.$\n$\nAun así puede planear: arrastre un libro al ícono acpp-xl del escritorio."

; Windows lets nobody write to a program that is running.
!macro RefuseWhileInUse folder
    ${Do}
        FindWindow $0 "XLMAIN"
        ${If} $0 <> 0
            StrCpy $1 "$(ExcelIsOpen)"
        ${ElseIfNot} ${FileExists} "${folder}\${RUNTIME}\python.exe"
            ${Break}
        ${Else}
            ClearErrors
            FileOpen $0 "${folder}\${RUNTIME}\python.exe" a
            ${IfNot} ${Errors}
                FileClose $0
                ${Break}
            ${EndIf}
            StrCpy $1 "$(PythonIsRunning)"
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION $1 /SD IDCANCEL IDRETRY`
            SetErrorLevel 3
            Quit
        ${EndIf}
    ${Loop}
!macroend

; Whatever else the planner has put in the folder stays, and the folder with it.
!macro RemoveFiles folder
    RMDir /r "${folder}\${RUNTIME}"
    Delete "${folder}\acpp-xl.cmd"
    Delete "${folder}\acpp-xl-licence.txt"
    Delete "${folder}\acpp-xl-uninstall.exe"
    RMDir "${folder}"
    Delete "${MENU}\acpp-xl doctor.lnk"
    Delete "${MENU}\acpp-xl terminal.lnk"
    Delete "${MENU}\acpp-xl example.lnk"
    Delete "${MENU}\Ejemplo de acpp-xl.lnk"
    Delete "${MENU}\acpp-xl self-test.lnk"
    Delete "${MENU}\Autoprueba de acpp-xl.lnk"
    RMDir "${MENU}"
    Delete "$DESKTOP\acpp-xl.lnk"
    Delete "$SENDTO\acpp-xl.lnk"
!macroend

!macro CommandShortcut link command tip
    CreateShortcut "${link}" "$INSTDIR\${RUNTIME}\python.exe" "-m acpp_xl ${command} --pause" "" 0 SW_SHOWNORMAL "" "${tip}"
!macroend

Section
    ReadRegStr $R0 HKCU "${REGISTRY}" InstallLocation
    ${If} $R0 == ""
        StrCpy $R0 $INSTDIR
    ${EndIf}
    !insertmacro RefuseWhileInUse $R0
    SetDetailsPrint textonly
    !insertmacro RemoveFiles $R0

    SetOutPath "$INSTDIR\${RUNTIME}"
    File /r "${PAYLOAD}/*"
    ; Read-only, so that Excel saves a planner's edits somewhere else, where an upgrade leaves them alone.
    File "${CHECKOUT}/workbook/example.xlsx" "${CHECKOUT}/workbook/ejemplo.xlsx"
    SetFileAttributes "$OUTDIR\example.xlsx" READONLY
    SetFileAttributes "$OUTDIR\ejemplo.xlsx" READONLY
    SetOutPath $INSTDIR
    File /oname=acpp-xl-licence.txt "${CHECKOUT}/LICENSE"
    FileOpen $0 "$INSTDIR\acpp-xl.cmd" w
    FileWrite $0 '@"%~dp0${RUNTIME}\python.exe" -m acpp_xl %*$\r$\n'
    FileClose $0

    ; Before anything that may fail, so that half an installation can be removed too.
    WriteUninstaller "$INSTDIR\acpp-xl-uninstall.exe"
    WriteRegStr HKCU "${REGISTRY}" DisplayName "acpp-xl"
    WriteRegStr HKCU "${REGISTRY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${REGISTRY}" InstallLocation $INSTDIR
    WriteRegStr HKCU "${REGISTRY}" UninstallString '"$INSTDIR\acpp-xl-uninstall.exe"'
    WriteRegStr HKCU "${REGISTRY}" QuietUninstallString '"$INSTDIR\acpp-xl-uninstall.exe" /S'
    WriteRegDWORD HKCU "${REGISTRY}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${REGISTRY}" NoModify 1
    WriteRegDWORD HKCU "${REGISTRY}" NoRepair 1

    CreateDirectory "${MENU}"
    SetOutPath $DOCUMENTS ; where the shortcuts start
    CreateShortcut "${MENU}\$(ExampleLink).lnk" "$INSTDIR\${RUNTIME}\$(ExampleFile)"
    ; These start Python itself, since a policy may disable the Command Prompt. Windows adds the dropped file.
    !insertmacro CommandShortcut "${MENU}\acpp-xl doctor.lnk" "doctor" ""
    !insertmacro CommandShortcut "${MENU}\$(SelfTestLink).lnk" "doctor --in-excel" ""
    !insertmacro CommandShortcut "$DESKTOP\acpp-xl.lnk" "open" "$(DropHere)"
    CreateDirectory $SENDTO
    !insertmacro CommandShortcut "$SENDTO\acpp-xl.lnk" "open" "$(DropHere)"
    CreateShortcut "${MENU}\acpp-xl terminal.lnk" "$SYSDIR\cmd.exe" '/K set "PATH=$INSTDIR;%PATH%"'
    SetOutPath $INSTDIR

    SetDetailsPrint both
    DetailPrint "$(Compiling)"
    nsExec::ExecToStack '${PYTHON} -m acpp_xl install --language $(Code)'
    Pop $0
    Pop $1
    ${If} $0 != 0
        MessageBox MB_ICONSTOP $1 /SD IDOK
        SetErrorLevel 2
        Abort
    ${EndIf}

    ; Excel starts Python with -B, so what is not turned into bytecode now is compiled anew at every click.
    ; Doctor's trial of Python does that for the libraries.
    DetailPrint "$(Checking)"
    nsExec::Exec '${PYTHON} -m compileall -q "$INSTDIR\${RUNTIME}\Lib\site-packages\acpp_xl"'
    Pop $0
    nsExec::ExecToLog '${PYTHON} -m acpp_xl doctor --language $(Code)'
    Pop $0
    ${If} $0 != 0
        MessageBox MB_ICONEXCLAMATION "$(Obstacle)" /SD IDOK
    ${EndIf}
SectionEnd

Section Uninstall
    !insertmacro RefuseWhileInUse $INSTDIR
    nsExec::ExecToLog '${PYTHON} -m acpp_xl uninstall --language $(Code)'
    Pop $0
    ${If} $0 != 0
        ; A Python that no longer starts must not leave Excel with a dead tab.
        Delete "$APPDATA\Microsoft\Excel\XLSTART\acpp-xl.xlam"
        Delete "$PROFILE\.acpp-xl\acpp-xl.conf"
    ${EndIf}
    SetDetailsPrint textonly
    SetOutPath $TEMP
    !insertmacro RemoveFiles $INSTDIR
    DeleteRegKey HKCU "${REGISTRY}"
SectionEnd
