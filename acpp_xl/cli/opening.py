"""`acpp-xl open`: do what a dropped workbook calls for, write the result beside it, and open that."""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from pathlib import Path

from acpp_xl import api
from acpp_xl.addin.setup import viewer
from acpp_xl.addin.setup.locations import Computer, user_language
from acpp_xl.addin.setup.onedrive import local_path
from acpp_xl.cli import commands, terminal
from acpp_xl.model.problems import InputError
from acpp_xl.model.text import Text
from acpp_xl.xlsx.atomic import ensure_writable

_RESULT, _PROBLEMS = Text("result", "resultado"), Text("problems", "problemas")
_OUR_ENDING = re.compile(
    rf"(?P<stem>.+)-(?P<word>{_RESULT.en}|{_RESULT.es}|{_PROBLEMS.en}|{_PROBLEMS.es})(?:-(?P<number>[1-9]\d?))?"
)
_DIGESTS_KEPT = 500

_NO_FILE = Text(
    "Save your workbook, and drop its file on the acpp-xl icon. In a terminal, run: acpp-xl open FILE",
    "Guarde su libro y arrastre el archivo al ícono acpp-xl. En una terminal, ejecute: acpp-xl open ARCHIVO",
)
_AS_SAVED = Text(
    "{name} is open in Excel, and is read as it was last saved.",
    "{name} está abierto en Excel, y se lee como se guardó por última vez.",
)
_DOING = {
    "pairings": Text("Optimizing the pairings of {name}.", "Optimizando las particiones de {name}."),
    "repair": Text("Repairing the plan of {name}.", "Reparando el plan de {name}."),
    "roster": Text("Building the roster of {name}.", "Generando el rol de {name}."),
}
_MAY_STOP = Text(
    "Ctrl-C stops, and keeps the best so far.", "Ctrl-C detiene la búsqueda y conserva el mejor resultado."
)
_REPLACE = Text(
    "{name} exists, and may hold edits of yours. Replace it? With no, the new one gets another name.",
    "{name} ya existe y puede tener cambios suyos. ¿Reemplazarlo? Si responde no, el nuevo se guarda con otro nombre.",
)
_NOT_SHOWN = Text(
    "No program opened it. Open it yourself.", "No se pudo abrir automáticamente. Ábralo desde su carpeta."
)


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _known_digests() -> list[str]:
    try:
        return Computer.here().result_digests.read_text("ascii", "replace").split()
    except OSError:
        return []


def _remember(written: Path) -> None:
    """Note a file as ours and unedited. If that fails, the planner is only asked once more."""
    record = Computer.here().result_digests
    with contextlib.suppress(OSError):
        digests = [*_known_digests(), _digest(written)][-_DIGESTS_KEPT:]
        record.parent.mkdir(exist_ok=True)
        record.write_text("\n".join(digests), "ascii", "ignore")


def _names(source: Path, word: str) -> Iterator[Path]:
    """Yield week-result.xlsx, week-result-2.xlsx and so on. For a source among those, begin after it."""
    ours = _OUR_ENDING.fullmatch(source.stem)
    stem = ours["stem"] if ours else source.stem
    for number in count(int(ours["number"] or 1) + 1 if ours and ours["word"] == word else 1):
        yield source.with_name(f"{stem}-{word}-{number}.xlsx" if number > 1 else f"{stem}-{word}.xlsx")


def _free_name(source: Path, word: str) -> Path:
    return next(name for name in _names(source, word) if not os.path.lexists(name))


def _target(source: Path, word: str, language: str) -> Path:
    """Choose the first name, unless its file is the source, is open, or has edits that the planner wants to keep."""
    first = next(_names(source, word))
    with contextlib.suppress(InputError, OSError):
        if not first.samefile(source):
            ensure_writable(first, language)
            if _digest(first) in _known_digests() or terminal.confirm(_REPLACE.format(name=first.name), language):
                ensure_writable(first, language)  # the planner may have opened it to see, before answering
                return first
    return _free_name(source, word)


def _deliver(write: Callable[[Path], Path], source: Path, word: Text, language: str) -> None:
    """Write a workbook beside the source, and open it. The name is chosen last, since a search may take minutes."""
    written = write(_target(source, word.say(language), language))
    _remember(written)
    commands.tell_written(written, language)
    if not viewer.show(written):
        terminal.warn([_NOT_SHOWN.say(language)])


def _plan(source: Path) -> int:
    job = api.job_for(source, terminal.confirm)
    language = job.schedule.language
    ensure_writable(_free_name(source, _RESULT.say(language)), language)
    is_open = source.with_name(f"~${source.name}").exists()
    notes = [*([_AS_SAVED] if is_open else []), _DOING[job.kind], _MAY_STOP]
    terminal.warn(note.format(name=source.name).say(language) for note in notes)
    if job.kind == "roster":
        roster = commands.roster_aloud(job.schedule, pin_edits=job.pin_edits)
        _deliver(lambda target: api.write(roster, target), source, _RESULT, language)
        return commands.DONE
    plan = commands.plan_aloud(job.schedule, job.old)
    _deliver(lambda target: api.write(plan, target), source, _RESULT, language)
    return commands.plan_status(plan)


def _open_file(file: Path) -> int:
    source = local_path(file).absolute()
    try:
        return _plan(source)
    except InputError as error:
        if source.is_file():
            with contextlib.suppress(InputError):  # in a read-only folder, the terminal alone shows the problems
                _deliver(partial(api.write_problems, error), source, _PROBLEMS, error.language)
        raise


def open_files(files: Sequence[Path], pause: bool) -> int:
    """Plan each file in turn, and return the worst exit status."""
    language = user_language()
    with terminal.window_kept(pause, language):
        if not files:
            terminal.warn([_NO_FILE.say(language)])
        return max((commands.run(partial(_open_file, file), {}) for file in files), default=commands.BAD_INPUT)
