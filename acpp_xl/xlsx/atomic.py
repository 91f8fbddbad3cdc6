"""Write a file whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
from pathlib import Path

from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.text import Text

_FAILED = Text('"{path}" was not written: {cause}', 'No se guardó "{path}": {cause}')
_IN_USE = Text(
    "it is open in Excel or read-only. Close it, or choose another name.",
    "está abierto en Excel o es de solo lectura. Ciérrelo o elija otro nombre.",
)
_CLOSED_FOLDER = Text(
    "its folder is read-only. Choose another folder.", "su carpeta es de solo lectura. Elija otra carpeta."
)
_NO_FOLDER = Text(
    "its folder does not exist. Create it, or choose another.", "su carpeta no existe. Créela o elija otra."
)
_FOLDER_NOT_MADE = Text(
    'The folder "{path}" cannot be made: {reason}. Choose another.',
    'No se puede crear la carpeta "{path}": {reason}. Elija otra.',
)
_NOT_A_FILE = Text(
    "that is a folder or a device. Give the name of a file.", "es una carpeta o un dispositivo. Indique un archivo."
)
_DISK_FULL = Text("the disk is full. Free some space.", "el disco está lleno. Libere espacio.")
_OTHER = Text("{reason}. Choose another name or folder.", "{reason}. Elija otro nombre u otra carpeta.")


def _is_open_in_excel(target: Path) -> bool:
    """Look for the owner file that Excel keeps beside an open workbook. Windows has a real lock instead."""
    return os.name != "nt" and target.with_name(f"~${target.name}").exists()


def _obstacle(target: Path) -> Text | None:
    """Say why the target cannot be written, as far as that shows without trying."""
    if not target.parent.is_dir():
        return _NO_FOLDER
    if not target.exists():
        return None
    if not target.is_file():
        return _NOT_A_FILE
    # A rename would replace a read-only file, so its permissions are checked here.
    protected = not target.stat().st_mode & 0o222 or not os.access(target, os.W_OK)
    return _IN_USE if protected or _is_open_in_excel(target) else None


def _replace(target: Path, content: bytes | None) -> Text | None:
    """Write a draft and rename it to the target, or say why that failed. With no content, only test access."""
    draft = target.with_name(f".acpp-xl-{os.urandom(6).hex()}.tmp")
    try:
        draft.write_bytes(content or b"")
        if target.exists():
            target.open("r+b").close()  # fails on Windows while Excel has the file
            with contextlib.suppress(OSError):  # not every drive keeps permissions
                shutil.copymode(target, draft)
        if content is not None:
            draft.replace(target)
    except PermissionError:
        return _IN_USE if draft.exists() else _CLOSED_FOLDER
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    return None


def _attempt(content: bytes | None, path: str | os.PathLike[str], language: str) -> None:
    try:
        target = Path(os.path.realpath(path))
        cause = _obstacle(target) or _replace(target, content)
    except OSError as error:
        known = {errno.ENOSPC: _DISK_FULL, errno.EDQUOT: _DISK_FULL, errno.EROFS: _CLOSED_FOLDER}
        cause = known.get(error.errno or 0) or _OTHER.format(reason=error.strerror or error)
    if cause:
        raise InputError([Problem(_FAILED.format(path=path, cause=cause))], language)


def ensure_writable(path: str | os.PathLike[str], language: str) -> None:
    """Raise the InputError that writing would raise, so that it comes before a long search. Changes nothing."""
    _attempt(None, path, language)


def write_atomically(content: bytes, path: str | os.PathLike[str], language: str) -> Path:
    """Write a file. If that fails, raise InputError and leave any older file as it was."""
    _attempt(content, path, language)
    return Path(path)


def make_folder(folder: str | os.PathLike[str], language: str) -> Path:
    """Make a folder if need be, and raise the InputError that writing in it would raise."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError([Problem(_FOLDER_NOT_MADE.format(path=folder, reason=error.strerror))], language) from None
    ensure_writable(Path(folder) / "calendar.ics", language)
    return Path(folder)
