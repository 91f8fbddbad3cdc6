"""What `doctor` checks: the failures that users of xlwings add-ins report most, each with its cure."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import requires, version
from pathlib import Path
from typing import Literal

from acpp_xl.addin.setup import windows
from acpp_xl.addin.setup.install import CannotInstallError, ensure_visible, holds, wanted_files
from acpp_xl.addin.setup.locations import ADDIN_NAME, Computer

_INSTALL = "Close Excel and run: acpp-xl install"
_ASK_IT = "Change it in File > Options > Trust Center, or ask whoever manages this computer."
_EXCEL_KEYS = (r"Software\Policies\Microsoft\Office\16.0", r"Software\Microsoft\Office\16.0")

# Under an Office key: the subkey, the value that blocks the add-in when it is 1, and what it does.
_BLOCKS = (
    ("Common", "vbaoff", "VBA is turned off for Office"),
    (r"Excel\Security", "disablealladdins", "Excel disables all add-ins"),
    (r"Excel\Security", "requireaddinsig", "Excel takes signed add-ins only, and this one is not signed"),
    (r"Excel\Security\Trusted Locations", "alllocationsdisabled", "Excel trusts no folder, not even XLSTART"),
    (r"Common\Toolbars\Excel", "noextensibilitycustomizationfromdocument", "Excel hides the ribbon tabs of add-ins"),
)


@dataclass(frozen=True)
class Finding:
    mark: Literal["ok", "FIX", "note"]
    text: str

    def __str__(self) -> str:
        return f"{self.mark:5}{self.text}"


def _check(passed: bool, good: str, bad: str) -> Finding:
    return Finding("ok", good) if passed else Finding("FIX", bad)


def _files(computer: Computer) -> Iterator[Finding]:
    try:
        for path, content in wanted_files(computer).items():
            fault = "belongs to another version or another Python" if path.exists() else "is missing"
            yield _check(holds(path, content), str(path), f"{path} {fault}. {_INSTALL}")
        ensure_visible(computer)
    except CannotInstallError as error:
        yield Finding("FIX", str(error))
    except OSError as error:
        yield Finding("FIX", f"Cannot read {error.filename}: {error.strerror}. Allow it, and run doctor again.")


def _pip(computer: Computer) -> str:
    """A bare python is seldom the one in acpp-xl's own environment."""
    return f'"{computer.interpreter}" -m pip install'


def _xlwings_version(computer: Computer) -> Finding:
    pinned = next(line for line in requires("acpp-xl") or () if line.startswith("xlwings=="))
    here = f"xlwings=={version('xlwings')}"
    return _check(here == pinned, here, f"The add-in needs {pinned}, not {here}. Run: {_pip(computer)} {pinned}")


def failure_of(*command: str | Path) -> str | None:
    """The last line of a command's complaint, or None if it ran well."""
    try:
        ran = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=120, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    return (ran.stderr.strip().splitlines() or [f"exit status {ran.returncode}"])[-1] if ran.returncode else None


def _python_starts(computer: Computer) -> Finding:
    # xlwings hides a broken pywin32 or appscript until Excel calls, so its own module for each is imported here.
    bridge = "xlwings._xlwindows, xlwings.com_server" if computer.windows else "xlwings._xlmac"
    start = (computer.interpreter, "-P") if computer.windows else (computer.launcher,)
    failure = failure_of(*start, "-c", f"import {bridge}, acpp_xl.addin.buttons.launch, acpp_xl.addin.formulas.server")
    package = "pywin32" if computer.windows else "appscript"
    cure = f"Run: {_pip(computer)} --force-reinstall {package}, then: acpp-xl install"
    if computer.windows:
        cure += r". If the message names gen_py, delete the folder %TEMP%\gen_py."
    return _check(not failure, "Python starts and can talk to Excel", f"Python does not start ({failure}). {cure}")


def _libraries(computer: Computer) -> Finding:
    """The formulas need one of xlwings' two DLLs, whichever fits Excel."""
    folders = (computer.interpreter.parent, computer.interpreter.parent.parent)
    names = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)]
    missing = [name for name in names if not any((folder / name).is_file() for folder in folders)]
    return _check(
        not missing,
        "xlwings' DLLs are beside Python",
        f"The formulas need {' and '.join(missing)} in {folders[0]} or its parent. "
        "Install acpp-xl in a virtual environment, not with --user, then run: acpp-xl install",
    )


def _office_settings() -> Iterator[Finding]:
    faults = [
        f"{effect} ({name} under {root}). {_ASK_IT}"
        for root in _EXCEL_KEYS
        for key, name, effect in _BLOCKS
        if windows.user_settings(rf"{root}\{key}").get(name) == 1
    ]
    disabled = windows.user_settings(rf"{_EXCEL_KEYS[1]}\Excel\Resiliency\DisabledItems").values()
    if any(isinstance(item, bytes) and ADDIN_NAME.encode("utf-16-le") in item for item in disabled):
        faults.append("Excel has disabled the add-in. Enable it in File > Options > Add-ins > Manage: Disabled Items.")
    yield from [Finding("FIX", fault) for fault in faults] or [Finding("ok", "No Office setting blocks the add-in")]


def _automation() -> Finding:
    cure = "In System Settings > Privacy & Security > Automation, allow whatever is listed to control Microsoft Excel."
    return Finding("note", f"macOS does not tell whether Python may control Excel. If a button says -1743: {cure}")


def findings(computer: Computer) -> Iterator[Finding]:
    yield from _files(computer)
    yield _xlwings_version(computer)
    yield _python_starts(computer)
    if computer.windows:
        yield _libraries(computer)
        yield from _office_settings()
    else:
        yield _automation()
    if any(part.lower().startswith("onedrive") for part in computer.interpreter.parts):
        yield Finding("note", "Python lies in OneDrive, which may take its files offline. Install it somewhere else.")
    if os.path.isfile(computer.log):  # noqa: PTH113 - Path.is_file raises where macOS denies the folder
        yield Finding("note", f"The last failure of a button is described in {computer.log}")
    yield Finding("note", "A workbook that came by mail opens in Protected View. Press Enable Editing first.")
