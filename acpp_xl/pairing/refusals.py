"""What must be refused before solving: illegal locks, and rules that a method cannot honour."""

from __future__ import annotations

from collections.abc import Sequence

from acpp_xl.model.checker import check_pairings
from acpp_xl.model.instances import Instance
from acpp_xl.model.problems import Place, Problem
from acpp_xl.model.rules import RULES, Rules
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text

_ILLEGAL_LOCK = Text(
    "Locked crew {crew} in {name} breaks a rule: {fault}. Mend the pairing, or clear its Lock.",
    "La tripulación fijada {crew} en {name} incumple una regla: {fault}. Corrija la partición o deje de fijarla.",
)
_CANNOT_HONOUR = Text(
    'The method {method} cannot honour "{label}" ({key}). Use the method auto, or switch that rule off.',
    'El método {method} no puede cumplir "{label}" ({key}). Use el método auto o desactive esa regla.',
)
_NO_OVERNIGHTS = Text(
    'The method {method} cannot plan overnights. Use the method auto, or set "{label}" ({key}) to 1.',
    'El método {method} no puede planear pernoctas. Use el método auto o ponga "{label}" ({key}) en 1.',
)

# Beside overnights, which only auto plans.
_BEYOND = {
    "mip": ("deadheads", "duty_table"),
    "mip+c": ("deadheads", "duty_table"),
    "split": ("deadheads", "crews_available"),
}


def _unhonoured(rules: Rules) -> list[tuple[str, Text]]:
    beyond = [(key, _CANNOT_HONOUR) for key in _BEYOND.get(rules.method, ()) if getattr(rules, key)]
    return [*beyond, ("max_days", _NO_OVERNIGHTS)] if rules.overnights and rules.method != "auto" else beyond


def _lock_place(schedule: Schedule, crew: str, flight: str) -> Place | None:
    rows = [row for row in schedule.manual_rows if row.crew.casefold() == crew.casefold()]
    return next((row.place for row in sorted(rows, key=lambda row: row.flight != flight)), None)


def refusals(schedule: Schedule, instances: Sequence[Instance]) -> list[Problem]:
    problems = []
    for instance in instances:
        rules, fleet = instance.rules, instance.legs[0].entry.fleet
        for key, message in _unhonoured(rules):
            text = message.format(method=rules.method, label=RULES[key].label, key=key)
            problems.append(Problem(text, schedule.rules.place(key, fleet)))
        for violation in check_pairings(instance.locked, rules, instance.calendar.period):
            text = _ILLEGAL_LOCK.format(crew=violation.crew, name=instance.name, fault=violation.text)
            problems.append(Problem(text, _lock_place(schedule, violation.crew, violation.leg.flight)))
    return list(dict.fromkeys(problems))
