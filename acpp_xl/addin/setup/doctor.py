"""`acpp-xl doctor`: looks for the failures that users of xlwings add-ins report most, and names each one's cure."""

from __future__ import annotations

import os
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import requires, version
from pathlib import Path

from acpp_xl.addin.setup import policies, windows
from acpp_xl.addin.setup.install import NO_EXCEL, CannotInstallError, Outcome, ensure_visible, has_content, wanted_files
from acpp_xl.addin.setup.locations import Computer
from acpp_xl.model.text import Text

_OK, _FIX, _NOTE = Text("ok", "bien"), Text("FIX", "FALLA"), Text("note", "nota")
_MARK_WIDTH = {"en": 5, "es": 6}

_EXCEL_FOUND = Text("Excel is installed", "Excel está instalado")
_EXCEL_MISSING = Text(
    "Desktop Excel was not found. Install Excel 2016 or later, or repair Office. Excel in a browser cannot run the "
    "add-in; acpp-xl solve needs no Excel.",
    "No se encontró Excel de escritorio. Instale Excel 2016 o posterior, o repare Office. Excel en el navegador no "
    "ejecuta el complemento; acpp-xl solve no necesita Excel.",
)
_FILE_MISSING = Text(
    "{path} is missing. Close Excel and run: acpp-xl install", "Falta {path}. Cierre Excel y ejecute: acpp-xl install"
)
_FILE_DIFFERS = Text(
    "{path} belongs to another version or another Python. Close Excel and run: acpp-xl install",
    "{path} es de otra versión o de otro Python. Cierre Excel y ejecute: acpp-xl install",
)
_UNREADABLE = Text(
    "Cannot read {path}: {why}. Allow it, and run doctor again.",
    "No se puede leer {path}: {why}. Dé permiso de lectura y ejecute de nuevo acpp-xl doctor.",
)
_RUN_PIP = Text(
    'Run: "{python}" -m pip install {what}, then: acpp-xl install',
    'Ejecute: "{python}" -m pip install {what}, y luego: acpp-xl install',
)
_RUN_INSTALLER = Text("Run acpp-xl-setup.exe again.", "Ejecute de nuevo acpp-xl-setup.exe.")
_OTHER_XLWINGS = Text(
    "The add-in needs {pinned}, not {here}. {cure}", "El complemento necesita {pinned}, no {here}. {cure}"
)
_PYTHON_STARTS = Text("Python starts, with its link to Excel", "Python inicia y puede comunicarse con Excel")
_PYTHON_FAILS = Text("Python does not start ({why}). {cure}", "Python no inicia ({why}). {cure}")
_SOLVER_LOADS = Text("The solver's libraries load", "Las bibliotecas del optimizador cargan")
_SOLVER_FAILS = Text(
    "The solver's libraries do not load ({why}). {cure}", "Las bibliotecas del optimizador no cargan ({why}). {cure}"
)
_DLLS_FOUND = Text("xlwings' DLLs are beside Python", "Las DLL de xlwings están junto a Python")
_DLLS_MISSING = Text(
    "The formulas need {names} in {folder} or its parent. {cure}",
    "Las fórmulas necesitan {names} en {folder} o en su carpeta superior. {cure}",
)
_USE_A_VENV = Text(
    "Install acpp-xl in a virtual environment, not with --user, then run: acpp-xl install",
    "Instale acpp-xl en un entorno virtual, no con --user, y luego ejecute: acpp-xl install",
)
_NO_OBSTACLE = Text(
    "No setting of Office or Defender is known to block the add-in",
    "No se encontró ningún ajuste de Office o de Defender que bloquee el complemento",
)
_WITHOUT_MACROS = Text(
    "You can plan without the add-in, and with no macros: run acpp-xl open FILE, or drop the saved workbook on the "
    "installer's acpp-xl icon on the desktop.",
    "Puede planear sin el complemento y sin macros: ejecute acpp-xl open ARCHIVO, o arrastre el libro guardado al "
    "ícono acpp-xl que el instalador deja en el escritorio.",
)
_AUTOMATION = Text(
    "macOS does not tell whether Python may control Excel. If a button says -1743: In System Settings > "
    "Privacy & Security > Automation, allow whatever is listed to control Microsoft Excel.",
    "macOS no dice si Python puede controlar Excel. Si un botón muestra -1743: en Ajustes del Sistema > "
    "Privacidad y seguridad > Automatización, permita que lo que aparezca controle Microsoft Excel.",
)
_IN_ONEDRIVE = Text(
    "Python lies in OneDrive, which may take its files offline. Install it somewhere else.",
    "Python está en OneDrive, que puede dejar sus archivos solo en la nube. Instálelo en otro lugar.",
)
_LAST_FAILURE = Text(
    "The last failure of a button is described in {log}", "La última falla de un botón se describe en {log}"
)
_PROTECTED_VIEW = Text(
    "A workbook that came by mail opens in Protected View. Press Enable Editing first.",
    "Un libro recibido por correo se abre en Vista protegida. Presione primero Habilitar edición.",
)


@dataclass(frozen=True)
class Finding:
    """One line of doctor's report, marked ok, FIX or note."""

    mark: Text
    text: Text

    @property
    def is_fault(self) -> bool:
        """Whether something needs fixing."""
        return self.mark == _FIX

    def say(self, language: str) -> str:
        """Return the marked line in a language."""
        return self.mark.say(language).ljust(_MARK_WIDTH[language]) + self.text.say(language)


def _check(passed: bool, good: Text, bad: Text) -> Finding:
    return Finding(_OK, good) if passed else Finding(_FIX, bad)


def _verbatim(thing: object) -> Text:
    return Text(str(thing), str(thing))


def _reinstall(computer: Computer, what: str) -> Text:
    """Say how to put packages right. A bare pip is seldom the one of acpp-xl's own Python."""
    return _RUN_INSTALLER if computer.bundled else _RUN_PIP.format(python=computer.interpreter, what=what)


def failure_of(*command: str | Path) -> str | None:
    """Run a command, and return the last line of its error output, or None if it succeeded."""
    # Not a pipe: whatever the command starts would inherit that, and reading it would wait for them all to end.
    with tempfile.TemporaryFile("w+", errors="replace") as stderr:
        try:
            quiet = subprocess.DEVNULL
            status = subprocess.call(command, stdin=quiet, stdout=quiet, stderr=stderr, timeout=300)
        except (OSError, subprocess.TimeoutExpired) as error:
            return str(error)
        stderr.seek(0)
        return (stderr.read().strip().splitlines() or [f"exit status {status}"])[-1] if status else None


def _import_failure(computer: Computer, modules: str) -> str | None:
    """Import modules in a Python that is started as Excel starts it."""
    start = (computer.interpreter, "-P") if computer.windows else (computer.launcher,)
    return failure_of(*start, "-c", f"import {modules}")


def _excel(computer: Computer) -> Finding:
    found = policies.excel_is_registered() if computer.windows else any(map(Path.exists, computer.mac_excels))
    return _check(found, _EXCEL_FOUND, _EXCEL_MISSING)


def _files(computer: Computer) -> Iterator[Finding]:
    try:
        for path, content in wanted_files(computer).items():
            fault = _FILE_DIFFERS if path.exists() else _FILE_MISSING
            yield _check(has_content(path, content), _verbatim(path), fault.format(path=path))
        ensure_visible(computer)
    except CannotInstallError as error:
        yield Finding(_FIX, error.text)
    except OSError as error:
        yield Finding(_FIX, _UNREADABLE.format(path=error.filename, why=error.strerror))


def _xlwings_version(computer: Computer) -> Finding:
    pinned = next(line for line in requires("acpp-xl") or () if line.startswith("xlwings=="))
    here = f"xlwings=={version('xlwings')}"
    fault = _OTHER_XLWINGS.format(pinned=pinned, here=here, cure=_reinstall(computer, pinned))
    return _check(here == pinned, _verbatim(here), fault)


def _python_starts(computer: Computer) -> Finding:
    # xlwings hides a broken pywin32 or appscript until Excel calls, so its own module for each is imported here.
    bridge = "xlwings._xlwindows, xlwings.com_server" if computer.windows else "xlwings._xlmac"
    why = _import_failure(computer, f"{bridge}, acpp_xl.addin.buttons.launch, acpp_xl.addin.formulas.server")
    cure = _reinstall(computer, f"--force-reinstall {'pywin32' if computer.windows else 'appscript'}")
    return _check(not why, _PYTHON_STARTS, _PYTHON_FAILS.format(why=why, cure=cure))


def _solver_loads(computer: Computer) -> Finding:
    if windows.lacks_cpp_runtime():
        return Finding(_FIX, windows.NO_CPP_RUNTIME)
    why = _import_failure(computer, "numba, highspy, pulp")
    cure = _reinstall(computer, "--force-reinstall --only-binary :all: numba highspy")
    return _check(not why, _SOLVER_LOADS, _SOLVER_FAILS.format(why=why, cure=cure))


def _xlwings_dlls(computer: Computer) -> Finding:
    """Check for xlwings' two DLLs, of which the formulas need whichever fits Excel."""
    folders = (computer.interpreter.parent, computer.interpreter.parent.parent)
    names = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)]
    missing = [name for name in names if not any((folder / name).is_file() for folder in folders)]
    cure = _RUN_INSTALLER if computer.bundled else _USE_A_VENV
    fault = _DLLS_MISSING.format(names=", ".join(missing), folder=folders[0], cure=cure)
    return _check(not missing, _DLLS_FOUND, fault)


def findings(computer: Computer) -> Iterator[Finding]:
    """Run every check that applies to this computer, and yield its result."""
    yield _excel(computer)
    yield from _files(computer)
    yield _xlwings_version(computer)
    yield _python_starts(computer)
    yield _solver_loads(computer)
    if computer.windows:
        yield _xlwings_dlls(computer)
        yield from (obstacles := [Finding(_FIX, obstacle) for obstacle in policies.obstacles()])
        yield Finding(_NOTE, _WITHOUT_MACROS) if obstacles else Finding(_OK, _NO_OBSTACLE)
    else:
        yield Finding(_NOTE, _AUTOMATION)
    if any(part.lower().startswith("onedrive") for part in computer.interpreter.parts):
        yield Finding(_NOTE, _IN_ONEDRIVE)
    if os.path.isfile(computer.log):  # noqa: PTH113 - Path.is_file raises where macOS denies the folder
        yield Finding(_NOTE, _LAST_FAILURE.format(log=computer.log))
    yield Finding(_NOTE, _PROTECTED_VIEW)


def doctor(computer: Computer | None = None, language: str = "en") -> Outcome:
    """Check the installation. The outcome is ok unless a finding needs fixing."""
    computer = computer or Computer.here()
    if not (computer.windows or computer.mac):
        return Outcome.of(False, [NO_EXCEL], language)
    found = list(findings(computer))
    return Outcome(not any(finding.is_fault for finding in found), [finding.say(language) for finding in found])
