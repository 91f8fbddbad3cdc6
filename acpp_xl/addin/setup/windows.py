"""The few things that only Windows can tell. Elsewhere each gives its harmless answer."""

from __future__ import annotations

import sys
from pathlib import Path

CODE_PAGE = "mbcs" if sys.platform == "win32" else "cp1252"


def in_code_page(text: str) -> bytes | None:
    try:
        return text.encode(CODE_PAGE)
    except UnicodeEncodeError:
        return None


def short_path(path: Path) -> str:
    """The path's 8.3 form, which is plain ASCII where the drive keeps one."""
    if sys.platform == "win32":
        import ctypes

        buffer = ctypes.create_unicode_buffer(1024)
        if ctypes.windll.kernel32.GetShortPathNameW(str(path.parent), buffer, len(buffer)):
            return str(Path(buffer.value, path.name))
    return str(path)


def user_settings(key: str) -> dict[str, object]:
    """The values under a key of the user's registry, by their names in lower case."""
    values: dict[str, object] = {}
    if sys.platform == "win32":
        import contextlib
        import winreg

        with contextlib.suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as handle:
            for number in range(winreg.QueryInfoKey(handle)[1]):
                name, value, _ = winreg.EnumValue(handle, number)
                values[name.lower()] = value
    return values
