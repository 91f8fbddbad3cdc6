"""Run the self-test. Its short report is written at every step, since a hung Excel may never give control back."""

from __future__ import annotations

import platform
import re
import traceback
from collections.abc import Callable
from contextlib import ExitStack, closing
from importlib.metadata import version
from pathlib import Path

from acpp_xl import __version__
from acpp_xl.addin.failures import RefusedError
from acpp_xl.addin.self_test import session, walk
from acpp_xl.addin.setup import doctor
from acpp_xl.addin.setup.install import NO_EXCEL, Outcome
from acpp_xl.addin.setup.locations import Computer, built_stamp
from acpp_xl.addin.workbook.drawing import scratch_folder
from acpp_xl.model.text import Text

_TRACEBACK_LINES = 14

_HANDS_OFF = Text(
    "This starts an Excel of its own, and takes a few minutes. Leave that Excel alone, and start no run in another.",
    "Esto inicia un Excel aparte y tarda unos minutos. No toque ese Excel, ni inicie una ejecución en otro.",
)
_STARTING = Text("Start Excel", "Iniciar Excel")
_STEP = Text("Step {number}: {name}", "Paso {number}: {name}")
_UNENDED = Text("{step} did not end.", "{step} no terminó.")
_FAILED = Text("{step} FAILED. The steps before it passed.", "{step} FALLÓ. Los pasos anteriores salieron bien.")
_PASSED = Text("All {count} {count:step|steps} passed.", "Todo salió bien: {count} {count:paso|pasos}.")
_SEND = Text(
    "This report holds none of your data. Please send it to us: {path}",
    "Este informe no contiene datos suyos. Por favor, envíenoslo: {path}",
)


def _last_lines(text: str) -> list[str]:
    return text.splitlines()[-_TRACEBACK_LINES:]


class _Report:
    """The lines so far, and the step under way."""

    def __init__(self, computer: Computer, language: str, show: Callable[[str], None]) -> None:
        self._computer, self._language, self._show = computer, language, show
        self.lines = [
            f"acpp-xl {__version__} ({built_stamp()}), xlwings {version('xlwings')}",
            f"Python {platform.python_version()}, {platform.platform()}",
            *(finding.say(language) for finding in doctor.findings(computer) if finding.is_fault),
        ]
        self.count, self.step = 0, _STARTING

    def begin(self, name: str | Text) -> None:
        self.count += 1
        self.step = _STEP.format(number=self.count, name=name)
        self._show(self.step.say(self._language))
        self.write(_UNENDED.format(step=self.step))

    def write(self, verdict: Text, *details: str) -> list[str]:
        """Write the report without the user's own folder, whose name is often a person's, and return its lines."""
        home = re.compile(r"[\\/]+".join(map(re.escape, re.split(r"[\\/]", str(self._computer.home)))), re.IGNORECASE)
        lines = [home.sub("~", line) for line in (*self.lines, verdict.say(self._language), *details)]
        self._computer.own_folder.mkdir(parents=True, exist_ok=True)
        self._computer.self_test_report.write_text("\n".join([*lines, ""]), "utf-8")
        return lines


def _changed_at(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.exists() else None


def _walk(report: _Report, computer: Computer) -> None:
    report.begin(_STARTING)
    with ExitStack() as stack:
        folder = stack.enter_context(scratch_folder())
        app = stack.enter_context(session.own_excel(computer))
        report.lines.insert(2, session.excel_version(app))
        for step in walk.steps(stack.enter_context(closing(session.Session(app, folder)))):
            report.begin(step.name)
            step.run()


def self_test(show: Callable[[str], None], computer: Computer | None = None, language: str = "en") -> Outcome:
    """Try each button and formula until one fails, and write the report. `show` gets a line as each step begins."""
    computer = computer or Computer.here()
    if not (computer.windows or computer.mac):
        return Outcome.of(False, [NO_EXCEL], language)
    show(_HANDS_OFF.say(language))
    report, logged, details = _Report(computer, language, show), _changed_at(computer.log), []
    try:
        _walk(report, computer)
    except RefusedError as failure:
        details = list(filter(None, failure.text.say(language).splitlines()))
    except Exception:
        details = _last_lines(traceback.format_exc())
    if details and _changed_at(computer.log) != logged:  # an older log is about the planner's own work
        details += _last_lines(computer.log.read_text("utf-8"))
    verdict = _FAILED.format(step=report.step) if details else _PASSED.format(count=report.count)
    lines = report.write(verdict, *details)
    return Outcome(not details, [*lines, _SEND.format(path=computer.self_test_report).say(language)])
