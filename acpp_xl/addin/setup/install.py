"""Put the add-in where Excel loads it, for this user and this Python, and take it away again."""

from __future__ import annotations

import shlex
from dataclasses import dataclass
from importlib.metadata import distribution
from pathlib import Path

from acpp_xl.addin.setup import windows
from acpp_xl.addin.setup.locations import BUILT_ADDIN, LAUNCHER_WORD, Computer

NO_EXCEL = "Excel's add-in runs on Windows and macOS only. Here, use: acpp-xl solve FILE"
_CLOSE_EXCEL = "Close Excel and try again."


@dataclass(frozen=True)
class Outcome:
    ok: bool
    lines: list[str]


class CannotInstallError(Exception):
    """Its text says why, and what to do."""


def _windows_setting(interpreter: Path) -> bytes:
    """VBA reads the file, and xlwings starts Python, in the system's code page and through cmd.exe."""
    for path in (str(interpreter), windows.short_path(interpreter)):
        line = f'"INTERPRETER_WIN","{path}"\r\n'
        if (encoded := windows.in_code_page(line)) and "%" not in path and "$(" not in path:
            return encoded
    raise CannotInstallError(
        f"Excel cannot start a Python whose path has these characters: {interpreter}. "
        r"Install acpp-xl in a folder such as C:\acpp-xl and try again."
    )


def _applescript(computer: Computer) -> tuple[Path, Path]:
    """xlwings' script: where it is in the package, and where Excel looks for it."""
    xlwings = distribution("xlwings")
    name = f"xlwings-{xlwings.version}.applescript"
    return Path(str(xlwings.locate_file(f"xlwings/{name}"))), computer.launcher.with_name(name)


def wanted_files(computer: Computer) -> dict[Path, bytes]:
    """Every file of a sound installation. The add-in is first, since that is the one that an open Excel holds."""
    files = {computer.addin: BUILT_ADDIN.read_bytes()}
    if computer.windows:
        return files | {computer.settings: _windows_setting(computer.interpreter)}
    source, target = _applescript(computer)
    # -P keeps the working directory off sys.path.
    launcher = f'#!/bin/sh\nexec {shlex.quote(str(computer.interpreter))} -P "$@"\n'
    return files | {
        computer.settings: f'"INTERPRETER_MAC","{LAUNCHER_WORD}"\n'.encode(),
        computer.launcher: launcher.encode(),
        target: source.read_bytes(),
    }


def holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def ensure_visible(computer: Computer) -> None:
    """Windows keeps what the Microsoft Store's Python writes under AppData in a private copy."""
    if computer.windows and "LocalCache" in computer.addin.resolve().parts:
        raise CannotInstallError(
            "Excel cannot see files that the Microsoft Store's Python installs. "
            "Install Python from python.org, then acpp-xl with it, and run: acpp-xl install"
        )


def _refused(error: OSError, computer: Computer) -> Outcome:
    cure = _CLOSE_EXCEL + (" If macOS asks whether Terminal may use other apps' data, allow it." * computer.mac)
    return Outcome(False, [f"Cannot change {error.filename}: {error.strerror}. {cure}"])


def install(computer: Computer | None = None) -> Outcome:
    computer = computer or Computer.here()
    if not (computer.windows or computer.mac):
        return Outcome(False, [NO_EXCEL])
    try:
        for path, content in wanted_files(computer).items():
            if not holds(path, content):
                path.parent.mkdir(parents=True, exist_ok=True)
                # Written anew, not copied, so that no mark of a download comes along and blocks the macros.
                path.unlink(missing_ok=True)
                path.write_bytes(content)
        ensure_visible(computer)
        if computer.mac:
            computer.launcher.chmod(0o755)
    except CannotInstallError as error:
        return Outcome(False, [str(error)])
    except OSError as error:
        return _refused(error, computer)

    from acpp_xl.pairing import compile_kernels

    compile_kernels()
    lines = [
        f"Installed {computer.addin}",
        f"It runs {computer.interpreter}",
        "Restart Excel for the Crew Pairing tab.",
    ]
    if computer.mac:
        lines.append("At the first click, macOS asks whether Excel may be controlled. Allow it.")
    return Outcome(True, lines)


def uninstall(computer: Computer | None = None) -> Outcome:
    """xlwings' AppleScript stays, since other add-ins may use it."""
    computer = computer or Computer.here()
    if not (computer.windows or computer.mac):
        return Outcome(False, [NO_EXCEL])
    present = [path for path in (computer.addin, computer.settings, computer.launcher, computer.log) if path.exists()]
    try:
        for path in present:
            path.unlink()
    except OSError as error:
        return _refused(error, computer)
    return Outcome(True, [f"Removed {path}" for path in present] or ["The add-in is not installed."])


def doctor(computer: Computer | None = None) -> Outcome:
    from acpp_xl.addin.setup.doctor import findings

    computer = computer or Computer.here()
    if not (computer.windows or computer.mac):
        return Outcome(False, [NO_EXCEL])
    found = list(findings(computer))
    return Outcome(all(finding.mark != "FIX" for finding in found), [str(finding) for finding in found])
