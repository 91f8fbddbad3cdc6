"""Ask for now, and offer the computer's clock."""

from __future__ import annotations

import datetime as dt
import re

from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.buttons.mending import set_rule
from acpp_xl.model.clock import Calendar
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.rules.rule_values import parse_rule

_WHAT_IS_NOW = Text(
    "What is the date and time now at {base}, by the clock of the legs' times? All that has departed by then stays as "
    "it is.\n\nOK sets the rule Frozen until. With Cancel, {otherwise}",
    "¿Qué fecha y hora es ahora en {base}, en la misma hora que usan los trayectos? Lo que ya salió queda como está."
    '\n\nCon Aceptar se guarda en la regla "Congelado hasta". Con Cancelar, {otherwise}',
)
_STAYS = Text("it stays at {moment}.", "la regla sigue en {moment}.")
_STAYS_EMPTY = Text("it stays empty, and past days may change.", "la regla sigue vacía y pueden cambiar días pasados.")
_NO_MOMENT = Text("Type a date and time, like 2026-03-16 14:30.", "Escriba una fecha con hora, como 2026-03-16 14:30.")
_TIME_ALONE = re.compile(r"\d\d?:?\d\d(?: ?[ap]\.? ?m\.?)?", re.IGNORECASE)
_FORMAT = "%Y-%m-%d %H:%M"


def computer_clock() -> dt.datetime:
    return dt.datetime.now()


def _moment_typed(typed: str, today: dt.date, date_order: str) -> dt.datetime:
    """Read a date and time as the rule takes them, or a time alone as today's. Raises Unreadable."""
    dated = f"{today} {typed}" if _TIME_ALONE.fullmatch(typed) else typed
    if not isinstance(moment := parse_rule(RULES["frozen_until"], dated, date_order), dt.datetime):
        raise Unreadable(_NO_MOMENT)
    return moment


def has_set_now(context: ButtonContext, schedule: Schedule, days: range | None = None) -> bool:
    """Ask if the clock lies within the `days`, by default the legs'. Once now is set, read the workbook again."""
    if days is None:
        flown = [leg.calendar_day for leg in schedule.legs] if schedule.calendar is Calendar.DATED else [0]
        days = range(min(flown), max(flown) + 1)
    now, rules = computer_clock(), schedule.rules.for_fleet(next(iter(schedule.fleets), None))
    # The last day's duties may run past midnight.
    if not days.start <= now.toordinal() <= days.stop:
        return False
    otherwise = _STAYS.format(moment=rules.frozen_until.strftime(_FORMAT)) if rules.frozen_until else _STAYS_EMPTY
    question = _WHAT_IS_NOW.format(base=rules.bases[0], otherwise=otherwise)
    while typed := context.ask(question, now.strftime(_FORMAT)):
        try:
            moment = _moment_typed(typed, now.date(), rules.date_order)
        except Unreadable as fault:
            context.tell(fault.text, bad=True)
        else:
            set_rule(context, "frozen_until", moment.strftime(_FORMAT))
            return True
    return False
