"""How a run learns that the planner wants it stopped: from the Stop button's file or, on Windows, the Esc key."""

from __future__ import annotations

import contextlib
import os
import sys
import threading
from collections.abc import Iterator

from acpp_xl.addin.setup.locations import Computer

_POLL_SECONDS = 0.05
_ESCAPE, _IS_DOWN = 0x1B, 0x8000


def _escape_is_down_in_excel() -> bool:
    """On Windows a macro waits for Python, and Excel may hold a click on the ribbon back until it has ended."""
    if sys.platform != "win32":
        return False
    import ctypes

    user, kind = ctypes.windll.user32, ctypes.create_unicode_buffer(16)
    if not user.GetAsyncKeyState(_ESCAPE) & _IS_DOWN:
        return False
    user.GetClassNameW(user.GetForegroundWindow(), kind, len(kind))
    return kind.value == "XLMAIN"


@contextlib.contextmanager
def stop_requests(stop: threading.Event) -> Iterator[None]:
    """Set `stop` if the planner asks for it meanwhile. Buttons.bas removes an older request before Python starts."""
    request, ended = Computer.here().stop_file, threading.Event()

    def watch() -> None:
        while not (os.path.exists(request) or _escape_is_down_in_excel()):  # noqa: PTH110 - Path's can raise
            if ended.wait(_POLL_SECONDS):
                return
        stop.set()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()
        with contextlib.suppress(OSError):
            request.unlink()
