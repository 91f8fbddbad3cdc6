"""Changes to the pinned xlwings and to pywin32, for the processes that Excel starts. Each does nothing elsewhere."""

from __future__ import annotations

import atexit
import functools
import sys
import time
from collections.abc import Callable
from typing import Any

BUSY_PATIENCE_SECONDS = 600.0
_BUSY_PAUSE_SECONDS = 0.05
# VBA_E_IGNORE, while a mouse button is down or a cell is being edited, and RPC_E_SERVERCALL_RETRYLATER.
_BUSY_CODES = (0x800AC472 - 2**32, 0x8001010A - 2**32)


def _drop_exit_hook(engine: str) -> None:
    if module := sys.modules.get(f"xlwings.{engine}"):
        atexit.unregister(module.cleanup)


def _wrap_once(owner: object, name: str, wrapper: Callable[[Callable[..., Any]], Callable[..., Any]]) -> None:
    original = getattr(owner, name)
    if not hasattr(original, "__wrapped__"):
        setattr(owner, name, functools.wraps(original)(wrapper(original)))


def _or_late_bound(find_class: Callable[..., Any]) -> Callable[..., Any]:
    def find(clsid: object) -> Any:
        try:
            return find_class(clsid)
        except Exception:  # half-deleted generated code can raise anything
            return None

    return find


def apply() -> None:
    """Make xlwings safe to use on Windows.

    As Python ends, xlwings would kill each Excel that has no workbook window, with programs sought in the working
    directory. And pywin32 would fail on its generated wrappers, which lie in the temporary folder and are often half
    cleaned away, where it can do without them.
    """
    _drop_exit_hook("_xlwindows")
    if cache := sys.modules.get("win32com.client.gencache"):
        _wrap_once(cache, "GetClassForCLSID", _or_late_bound)


def _means_busy(error: Exception) -> bool:
    """Whether a COM error has a busy code, as its own or as that of the exception that it carries."""
    carried = getattr(error, "excepinfo", None)
    return getattr(error, "hresult", None) in _BUSY_CODES or bool(carried and carried[5] in _BUSY_CODES)


def _patiently(call: Callable[..., Any]) -> Callable[..., Any]:
    def retry(*arguments: object, **keywords: object) -> Any:
        give_up = time.monotonic() + BUSY_PATIENCE_SECONDS
        while True:
            try:
                return call(*arguments, **keywords)
            except Exception as error:
                if not _means_busy(error) or time.monotonic() > give_up:
                    raise
            time.sleep(_BUSY_PAUSE_SECONDS)

    return retry


def wait_while_excel_is_busy() -> None:
    """Repeat any call that Excel turns away because the planner is clicking. xlwings does so only to set a property.

    This is not for formulas: Excel waits for those, and so would stay busy.
    """
    if engine := sys.modules.get("xlwings._xlwindows"):
        _wrap_once(engine.COMRetryMethodWrapper, "__call__", _patiently)
        _wrap_once(engine.COMRetryObjectWrapper, "__call__", _patiently)
        _wrap_once(engine.COMRetryObjectWrapper, "__getattr__", _patiently)
        _wrap_once(engine.COMRetryObjectWrapper, "__iter__", lambda each: _patiently(lambda of: iter(list(each(of)))))


def end_quietly() -> None:
    """Keep xlwings on macOS from running a macro called CleanUp, which may be the planner's, after a sound run."""
    _drop_exit_hook("_xlmac")
