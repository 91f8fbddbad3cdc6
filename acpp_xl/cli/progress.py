"""A progress bar on standard error, which appears only once a run has proved long."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from acpp_xl.cli.terminal import harmless, warn
from acpp_xl.model.plan import Progress

_LONG_SECONDS = 1.5
_REFRESH_SECONDS = 0.2


def _draw(latest: list[Progress], finished: threading.Event) -> None:
    if finished.wait(_LONG_SECONDS):
        return
    if not sys.stderr.isatty():
        shown = None
        while not finished.wait(_REFRESH_SECONDS):
            if latest and latest[-1] != shown:
                shown = latest[-1]
                warn([f"[{shown.done}/{shown.total}] {shown.name}"])
        return

    from rich import progress as rich
    from rich.console import Console

    name = rich.TextColumn("{task.description}", markup=False)
    parts = (rich.SpinnerColumn("line"), name, rich.BarColumn(), rich.MofNCompleteColumn(), rich.TimeElapsedColumn())
    with rich.Progress(*parts, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        while not finished.wait(_REFRESH_SECONDS):
            if latest:
                bar.update(
                    task, completed=latest[-1].done, total=latest[-1].total, description=harmless(latest[-1].name)
                )


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    latest: list[Progress] = []
    finished = threading.Event()
    painter = threading.Thread(target=_draw, args=(latest, finished), daemon=True)
    painter.start()
    try:
        yield latest.append
    finally:
        finished.set()
        painter.join()
