"""What the words of a list of activities mean: kinds, statuses, and the codes that the planner has explained."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from acpp_xl.model.clock import clock
from acpp_xl.model.input_columns import UNDECIDED, SourceColumn
from acpp_xl.model.problems import Place, Problem
from acpp_xl.model.roster.people import KIND_NAMES, ActivityKind
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import fold, squeeze
from acpp_xl.model.text import Text, join
from acpp_xl.reading.cells import times, values
from acpp_xl.reading.problem_log import IN_COLUMN_ROW, Unreadable

Decision = Literal["pending", "refused", "granted"]

CODES = "codes"  # stands for a sheet in the rows of the Columns sheet that explain a code

_KIND_WORDS: dict[ActivityKind, str] = {
    "leave": "leave lve annualleave vacation vac holiday holidays sick sickleave sickness ausencia aus vacaciones "
    "licencia permiso incapacidad inc enf enfermo enferma enfermedad baja ferias",
    "off": "off dayoff daysoff free rest libre lib dialibre diaslibres descanso folga",
    "duty": "duty training office ground groundduty simulator sim course flying flight servicio entrenamiento "
    "capacitacion oficina simulador curso vuelo treinamento",
    "request": "request req wish bid preference solicitud sol peticion deseo preferencia pedido",
}
# The first that is found holds, since "not approved" and "pending approval" say approved too.
_DECISIONS: dict[Decision, str] = {
    "pending": r"pend|request|submit|draft|a?wait|tentativ|to (?:be )?approv|solicitad|por aprob|borrador|tramite|"
    r"espera|analise|aguard|rascunho|(?:in|under|en) revi",
    "refused": r"reject|den[iy]|declin|refus|cancel|withdraw|revo[kc]|void|delet|(?:un|dis)approv|rechaz|(?:de)?negad|"
    r"anulad|desaprob|rejeit|recus|indefer|repro[vb]ad|(?:no|not|nao|sin) a(?:p|ut)|(?:no|nao|n|false|falso|0)$",
    "granted": r"^(?:approved|granted|confirm|accepted|taken|valid|authori|booked|activ|planned|scheduled|complet|"
    r"apro[bv]ad|autoriz|conced|ace[pi]t|deferid|disfrut|goz|programad|(?:ok|yes|y|x|si|s|sim|true|verdade[a-z]+|1)$)",
}

_WHAT_IS = Text('What kind of activity is "{code}"?', '¿Qué tipo de actividad es "{code}"?')
_SAY_ONCE = Text(
    'Choose leave, off, duty or request on the Columns sheet, or use --set "codes.{code}=leave". A duty may bring its '
    "hours: duty 08:00-17:00.",
    'Elija ausencia, libre, servicio o solicitud en la hoja Columnas, o use --set "codes.{code}=ausencia". Un servicio '
    "puede llevar su horario: servicio 08:00-17:00.",
)
_NO_MEANING = Text(
    '"{value}" is not one of leave, off, duty, request, or a duty with its hours, like duty 08:00-17:00.',
    '"{value}" no es ausencia, libre, servicio ni solicitud, ni un servicio con horario, como servicio 08:00-17:00.',
)


class Meaning(NamedTuple):
    """What a code stands for. The hours hold where a row or a cell gives none."""

    kind: ActivityKind
    start: int | None = None
    end: int | None = None

    def say(self, language: str) -> str:
        hours = "" if self.start is None or self.end is None else f" {clock(self.start)}-{clock(self.end)}"
        return KIND_NAMES[self.kind].say(language) + hours


def kind_named(word: str) -> ActivityKind | None:
    """Return the kind of activity that a word stands for, if any."""
    return next((kind for kind, names in _KIND_WORDS.items() if squeeze(word) in names.split()), None)


def decision_of(cell: object) -> Decision | None:
    """Return what a status says, if it is a known one."""
    text = values.folded(cell)
    return next((decision for decision, stems in _DECISIONS.items() if re.search(rf"\b(?:{stems})", text)), None)


def meaning_in(cell: object) -> Meaning:
    """Read an answer such as leave, or duty 08:00-17:00."""
    found = re.fullmatch(r"(\D+?)(?: (\d[\d:]*) ?- ?(\d[\d:]*))?", values.folded(cell))
    if not found or not (kind := kind_named(found[1])):
        raise Unreadable(_NO_MEANING, value=values.quoted(cell))
    return Meaning(kind, *(times.time_of_day(hour) for hour in found.groups()[1:] if hour))


def explained_codes(schedule: Schedule) -> dict[str, Meaning]:
    """Return what the planner has said of each code, in lower case."""
    rows = (row for row in schedule.roster.columns if row.sheet == CODES)
    return {fold(row.name): meaning_in(row.role) for row in rows if row.role not in (None, UNDECIDED)}


def with_code_questions(
    schedule: Schedule, cells: Iterable[tuple[str, Place | None]]
) -> tuple[Schedule, list[Problem]]:
    """Give each unknown code a row of the Columns sheet, and return one question for it, at its first cell."""
    first: dict[str, tuple[str, Place | None]] = {}
    for code, place in cells:
        first.setdefault(fold(code), (code, place))
    rows = [row for row in schedule.roster.columns if row.sheet != CODES or fold(row.name) not in first]
    questions = []
    for code, place in first.values():
        asked, how = (text.format(code=values.quoted(code)) for text in (_WHAT_IS, _SAY_ONCE))
        rows.append(SourceColumn(code, UNDECIDED, note=asked, sheet=CODES))
        questions.append(Problem(join(" ", (asked, how)), place, code=IN_COLUMN_ROW))
    return schedule.with_roster(columns=tuple(rows)), questions
