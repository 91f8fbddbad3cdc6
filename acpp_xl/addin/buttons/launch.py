"""Where Python starts when a ribbon button is pressed."""

from __future__ import annotations

import sys

import xlwings as xw

from acpp_xl.addin import exit_hooks
from acpp_xl.addin.buttons.actions import run_button


def _plain(digits: str) -> str:
    return bytes.fromhex(digits).decode("utf-16-be")


def _excel() -> xw.App:
    """The Excel whose button was pressed. `Book.caller()` would need the workbook's name on the command line."""
    if sys.platform == "darwin":
        return xw.apps.active
    from xlwings import _xlwindows

    window = next(argument for argument in sys.argv if argument.startswith("--hwnd="))
    return xw.App(impl=_xlwindows.App(xl=int(window.removeprefix("--hwnd="))))  # type: ignore[no-untyped-call]


def main(button: str, book: str, argument: str, language: str) -> None:
    """All but Excel's own language come as hexadecimal, so that no shell can read anything into them."""
    exit_hooks.spare_other_excels()
    run_button(_plain(button), _excel().books(_plain(book)), _plain(argument), language)
    exit_hooks.end_quietly()
