"""How the self-test presses a button with nobody at the desk: it leaves a request, and the button's Python a reply."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

import xlwings as xw

from acpp_xl.addin.setup import viewer
from acpp_xl.addin.setup.locations import ADDIN_NAME, Computer
from acpp_xl.addin.workbook import macros


def press(app: xw.App, book: str, tag: str) -> None:
    """Press a button through the VBA of a click, less its dialog. On Windows this waits for the button's Python."""
    app.macro(f"'{ADDIN_NAME}'!AcppTry")(book, tag)


@dataclass(frozen=True)
class Request:
    """One press on one workbook. It lies in the user's own folder, so that no workbook can make one."""

    book: str
    reply: str  # the file to write when the button has ended
    file: str = ""  # what the button's dialog would give
    stop: bool = False  # whether to press Stop as the run begins

    def leave(self) -> None:
        """Write the request where the next button's Python looks for it."""
        Computer.here().self_test_request.write_text(json.dumps(asdict(self)), "ascii")

    @classmethod
    def take(cls, book: str) -> Request | None:
        """Return and remove the request for a workbook, if there is one."""
        path = Computer.here().self_test_request
        if not path.exists() or (request := cls(**json.loads(path.read_bytes()))).book != book:
            return None
        path.unlink()
        return request

    @contextmanager
    def answering(self) -> Iterator[None]:
        """Say yes to every question of the block, take what it offers, open no PDF, and reply with its failures."""
        failures: list[str] = []

        def alert(app: xw.App, prompt: str, title: str, buttons: str = "ok", mode: str | None = None) -> str:
            if mode == "critical":
                failures.append(prompt)
            return "yes"

        shown, xw.App.alert = xw.App.alert, alert  # type: ignore[method-assign, assignment]
        asked, macros.ask = macros.ask, lambda book, prompt, title, offered: offered
        opened, viewer.show = viewer.show, lambda path: True
        try:
            yield
        except (Exception, SystemExit) as error:
            failures.append(str(error))
        finally:
            xw.App.alert = shown  # type: ignore[method-assign]
            macros.ask, viewer.show = asked, opened
        draft = Path(f"{self.reply}.tmp")  # on macOS the self-test is already looking for the reply
        draft.write_text(json.dumps(failures), "ascii")
        draft.replace(self.reply)

    def failures(self) -> list[str] | None:
        """Return the reply, or None while there is none."""
        reply = Path(self.reply)
        return list(json.loads(reply.read_bytes())) if reply.exists() else None
