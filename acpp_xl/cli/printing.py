"""The flags --print, --daily-sheet, --days and --base, which several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

from acpp_xl import api
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import InputError, Problem
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.selecting import Choices
from acpp_xl.xlsx.atomic import ensure_writable

_NOTHING_TO_PRINT = Text(
    "--days and --base choose what is printed. Name a file for it with --print or, for a roster, --daily-sheet.",
    "--days y --base eligen lo que se imprime. Indique un archivo con --print o, para un rol, con --daily-sheet.",
)
_ONE_NAME = Text(
    '"{path}" is named for two files. Give each its own name.',
    '"{path}" se indicó para dos archivos. Use un nombre distinto para cada uno.',
)


class Printing(NamedTuple):
    """What a command is asked to write for printing."""

    printout: Path | None = None
    daily_sheet: Path | None = None
    days: str | None = None
    base: str | None = None

    @classmethod
    def taken_from(cls, options: dict[str, Any]) -> Printing:
        """Take these flags out of a command's options."""
        return cls(*(options.pop(name, None) for name in cls._fields))

    def vet(self, schedule: Schedule, period: range | None, *others: Path | None) -> None:
        """Raise before a search the InputError that writing would raise. `others` are the command's other files."""
        paths, language = list(filter(None, (self.printout, self.daily_sheet))), schedule.language
        if not paths:
            raise InputError([Problem(_NOTHING_TO_PRINT)], language)
        Choices(schedule, period).select(self.days, self.base)
        named = [path.resolve() for path in (*paths, *others) if path]
        for path in paths:
            if named.count(path.resolve()) > 1:
                raise InputError([Problem(_ONE_NAME.format(path=path))], language)
            api.vet_target(path, schedule, language)
            ensure_writable(path, language)

    def write(self, result: Plan | Roster) -> list[Path]:
        """Write the files, and return their paths."""
        written = [api.write_printout(result, self.printout, days=self.days, base=self.base)] if self.printout else []
        if self.daily_sheet and isinstance(result, Roster):
            written.append(api.write_daily_sheet(result, self.daily_sheet, days=self.days, base=self.base))
        return written
