"""Progress on standard error: a bar, which appears only once a run has proved long, or the search's log."""

from __future__ import annotations

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from acpp_xl.cli.terminal import harmless, warn
from acpp_xl.model.plan import Progress
from acpp_xl.model.text import Text

_logger = logging.getLogger("acpp_xl")
_LONG_SECONDS = 1.5
_REFRESH_SECONDS = 0.2
_COMPILING = Text(
    "Compiling the solver for this computer. Later runs start at once.",
    "Compilando el optimizador para este equipo. Las próximas ejecuciones empiezan de inmediato.",
)
_WITH_GAP = Text("{name}, gap {gap:.1%}", "{name}, brecha {gap:.1%}")


class _LogLines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn([record.getMessage()])


@contextmanager
def steps_shown() -> Iterator[None]:
    """Print the search's log while the block runs."""
    handler, level = _LogLines(), _logger.level
    _logger.addHandler(handler)
    _logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        _logger.removeHandler(handler)
        _logger.setLevel(level)


@contextmanager
def _compiling_told(language: str) -> Iterator[None]:
    """Say once why a first run stands still. Numba has no such event when it loads from its cache."""
    from numba.core import event

    class Listener(event.Listener):
        told = False

        def on_start(self, event: object) -> None:
            if not self.told:
                self.told = True
                warn([_COMPILING.say(language)])

        def on_end(self, event: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def _described(progress: Progress, language: str) -> str:
    gap = progress.gap
    return harmless(progress.name if gap is None else _WITH_GAP.format(name=progress.name, gap=gap).say(language))


def _draw(latest: list[Progress], finished: threading.Event, language: str) -> None:
    if finished.wait(_LONG_SECONDS) or _logger.isEnabledFor(logging.INFO):
        return
    if not sys.stderr.isatty():
        shown = None
        while not finished.wait(_REFRESH_SECONDS):
            now = latest[-1] if latest else None
            if now and (line := f"[{now.done}/{now.total}] {_described(now, language)}") != shown:
                warn([shown := line])
        return

    from rich import progress as rich
    from rich.console import Console

    name = rich.TextColumn("{task.description}", markup=False)
    parts = (rich.SpinnerColumn("line"), name, rich.BarColumn(), rich.MofNCompleteColumn(), rich.TimeElapsedColumn())
    with rich.Progress(*parts, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        while not finished.wait(_REFRESH_SECONDS):
            if latest:
                now = latest[-1]
                bar.update(task, completed=now.done, total=now.total, description=_described(now, language))


@contextmanager
def progress_bar(language: str = "en") -> Iterator[Callable[[Progress], None]]:
    """Yield a progress callback, whose reports are drawn once the run has proved long."""
    latest: list[Progress] = []
    finished = threading.Event()
    painter = threading.Thread(target=_draw, args=(latest, finished, language), daemon=True)
    painter.start()
    try:
        with _compiling_told(language) if sys.stderr.isatty() else nullcontext():
            yield latest.append
    finally:
        finished.set()
        painter.join()
