"""What must be refused before solving: illegal locks, rules that a method cannot honour, and too many tickets."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Sequence

from acpp_xl.model.checker import check_pairings
from acpp_xl.model.clock import Calendar
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import MOST_POSITIONING_A_DAY
from acpp_xl.model.problems import Place, Problem
from acpp_xl.model.repair.repeats import for_dates_of
from acpp_xl.model.repair.stored_plan import StoredPlan, left_away
from acpp_xl.model.rules.pairing_rules import RULES, Rules
from acpp_xl.model.rules.provisions import Provision, SplitDuty
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.model.violations import Fault
from acpp_xl.pairing.pace import most_legs

_ILLEGAL_LOCK = Text(
    "Locked crew {crew} in {name} breaks a rule: {fault}. Mend the pairing, or clear its Lock.",
    "La tripulación fijada {crew} en {name} incumple una regla: {fault}. Corrija la partición o deje de fijarla.",
)
_CANNOT_HONOUR = Text(
    'The method {method} cannot honour "{label}" ({key}). Use the method auto, or switch that rule off.',
    'El método {method} no puede cumplir "{label}" ({key}). Use el método auto o desactive esa regla.',
)
_NOT_BY_LAW = Text(
    "The method {method} cannot honour the regulation's {paragraph}. Use the method auto.",
    "El método {method} no puede cumplir {paragraph} de la norma. Use el método auto.",
)
_NO_OVERNIGHTS = Text(
    'The method {method} cannot plan overnights. Use the method auto, or set "{label}" ({key}) to 1.',
    'El método {method} no puede planear pernoctas. Use el método auto o ponga "{label}" ({key}) en 1.',
)
_NO_POSITIONING = Text(
    "The method {method} cannot honour the Positioning sheet. Use the method auto, or empty that sheet.",
    "El método {method} no puede usar la hoja Posicionamiento. Use el método auto o vacíe esa hoja.",
)
_NO_REPAIR = Text(
    "The method {method} cannot repair a plan. Use the method auto.",
    "El método {method} no puede reparar un plan. Use el método auto.",
)
_NEEDS_DATES = Text(
    '"{label}" ({key}) needs a schedule with dates. Give the legs their dates, or clear that rule.',
    '"{label}" ({key}) necesita un itinerario con fechas. Póngales fecha a los trayectos o borre esa regla.',
)
_OTHER_CALENDAR = Text(
    "The old plan and the schedule count their days differently: both must have dates, or weekdays, or neither. "
    "Choose the plan that was made for this schedule.",
    "El plan anterior y el itinerario cuentan los días de forma distinta: ambos deben tener fechas, o días de la "
    "semana, o ninguno. Elija el plan que se hizo para este itinerario.",
)
_CANNOT_FOLLOW = Text(
    "The plan of the period before leaves crew {crew} at {airport}. To bring it home, both periods need dates, and "
    'this one needs legs of its fleet, "Max days" above 1 and {base} as a base.',
    "El plan del periodo anterior deja a la tripulación {crew} en {airport}. Para traerla, ambos periodos necesitan "
    'fechas, y este necesita trayectos de su flota, "Máximo de días" mayor que 1 y {base} como base.',
)
_NOT_BEFORE = Text(
    "The plan given as the period before has {leg}, which does not depart before this schedule's first leg. Choose "
    "the plan of the period that ends where this one begins.",
    "El plan dado como periodo anterior tiene {leg}, que no sale antes del primer trayecto de este itinerario. Elija "
    "el plan del periodo que termina donde este empieza.",
)
_LOCK_IN_THE_PAST = Text(
    'Locked crew {crew} in {name} does not match what was flown before "Frozen until", at {leg}. Clear its Lock.',
    'La tripulación fijada {crew} en {name} no coincide con lo volado antes de "Congelado hasta", en {leg}. Deje de '
    "fijarla.",
)
_TOO_MANY_TICKETS = Text(
    "The Positioning sheet gives {count} {count:ticket|tickets} for these dates, more than can be planned within "
    '"{label}". Keep only those that crews may really use, or plan fewer days at a time.',
    "La hoja Posicionamiento da {count} {count:tiquete|tiquetes} para estas fechas, más de lo que se puede planear "
    'dentro del "{label}". Deje solo los que de verdad se usan o planee menos días a la vez.',
)

_LEAST_PRICINGS = 3  # that a first plan takes
# Beside overnights, which only auto plans.
_BEYOND = {
    "mip": ("deadheads", "duty_table", "change_buffer"),
    "mip+c": ("deadheads", "duty_table", "change_buffer"),
    "split": ("deadheads", "crews_available", "change_buffer"),
}


def _provisions_in_one_duty(rules: Rules) -> list[Provision]:
    from acpp_xl.pairing.network.law_tables import binding_in_one_duty  # it brings Numba

    return [*rules.law.of(SplitDuty), *binding_in_one_duty(rules)]


def _unhonoured(instance: Instance) -> list[tuple[str, Text]]:
    """Return the keys of the rules that the instance's method cannot honour, each with its message."""
    rules = instance.rules
    beyond = [(key, _CANNOT_HONOUR) for key in _BEYOND.get(rules.method, ()) if getattr(rules, key)]
    if rules.method != "auto":
        if rules.overnights:
            beyond.append(("max_days", _NO_OVERNIGHTS))
        if instance.old is not None:
            beyond.append(("method", _NO_REPAIR))
    if rules.method in _BEYOND and (provisions := _provisions_in_one_duty(rules)):
        beyond.append(("regulation", _NOT_BY_LAW.format(method="{method}", paragraph=provisions[0].paragraph)))
    positioning = instance.transfers or any(ride.positioning for ride in instance.rides)
    if positioning and "deadheads" in _BEYOND.get(rules.method, ()):
        beyond.append(("method", _NO_POSITIONING))
    return beyond


def refusals_to_follow(schedule: Schedule, instances: Sequence[Instance]) -> list[Problem]:
    """Return the reasons why the schedule cannot follow on from its period before."""
    before = schedule.after
    stated = schedule.stated_days[0]
    # A timetable's own plan repeats, and has no edges. It follows on only in a roster, which gives it dates.
    if before is None or (stated and schedule.calendar is not Calendar.DATED):
        return []
    if before.calendar is schedule.calendar is Calendar.DATED:
        first_day = min(leg.calendar_day for leg in schedule.legs)
        # The periods may share a date, and the next too where their airports' clocks differ.
        if late := next((leg for leg in before.scheduled_legs if leg.day > first_day + 1), None):
            named = f"{late.flight} {late.origin}-{late.destination} {dt.date.fromordinal(late.day)}"
            return [Problem(_NOT_BEFORE.format(leg=named))]
    taken_on = {(i.fleet, crew.label) for i in instances for crew in i.carried or () if crew.base in i.rules.bases}
    return [
        Problem(_CANNOT_FOLLOW.format(crew=pairing.label, airport=pairing.legs[-1].destination, base=pairing.base))
        for pairing in left_away(before)
        if (pairing.fleet, pairing.label) not in taken_on
    ]


def refusals_of_repair(schedule: Schedule, old: StoredPlan) -> list[Problem]:
    """Return the reasons why the old plan cannot be repaired for this schedule."""
    if for_dates_of(schedule, old).calendar is not schedule.calendar:
        return [Problem(_OTHER_CALENDAR)]
    frozen = any(schedule.rules.for_fleet(fleet).frozen_until for fleet in (None, *schedule.fleets))
    if frozen and schedule.calendar is not Calendar.DATED:
        text = _NEEDS_DATES.format(label=RULES["frozen_until"].label, key="frozen_until")
        return [Problem(text, schedule.rules.place("frozen_until"))]
    return []


def _too_many_tickets(instance: Instance) -> int:
    """Return the instance's tickets if they are past the sheet's limit, and too many for the time or the memory."""
    tickets = [ride.day for ride in instance.rides if ride.positioning]
    if max(Counter(tickets).values(), default=0) <= MOST_POSITIONING_A_DAY:
        return 0
    days = len(set(tickets)) if instance.rules.overnights else None
    possible = most_legs(instance.rules.time_limit, days, _LEAST_PRICINGS, len(tickets))
    return len(tickets) if possible < len(tickets) else 0


def _lock_place(schedule: Schedule, crew: str, flight: str) -> Place | None:
    rows = [row for row in schedule.manual_rows if row.crew.casefold() == crew.casefold()]
    return next((row.place for row in sorted(rows, key=lambda row: row.flight != flight)), None)


def refusals(schedule: Schedule, instances: Sequence[Instance]) -> list[Problem]:
    """Return the reasons why these instances cannot be solved."""
    problems = refusals_to_follow(schedule, instances)
    for instance in instances:
        rules, fleet = instance.rules, instance.legs[0].entry.fleet
        for key, message in _unhonoured(instance):
            text = message.format(method=rules.method, label=RULES[key].label, key=key)
            problems.append(Problem(text, schedule.rules.place(key, fleet)))
        if tickets := _too_many_tickets(instance):
            text = _TOO_MANY_TICKETS.format(count=tickets, label=RULES["time_limit"].label)
            problems.append(Problem(text, schedule.rules.place("time_limit", fleet)))
        locks = [lock for lock in instance.locked if not instance.is_frozen(lock.duties[-1].last)]  # not yet flown
        begun = {duty.first for lock in locks for duty in lock.duties if instance.is_frozen(duty.first)}
        for violation in check_pairings(locks, rules, instance.calendar.period):
            if violation.code is Fault.IN_MARGIN and violation.subject in begun:
                continue
            text = _ILLEGAL_LOCK.format(crew=violation.crew, name=instance.name, fault=violation.text)
            problems.append(Problem(text, _lock_place(schedule, violation.crew, violation.leg.flight)))
        frozen = [old.frozen.steps for old in instance.old or () if old.frozen]
        for lock in instance.locked:
            if (past := [step for step in lock.steps if instance.is_frozen(step.leg)]) and past not in frozen:
                text = _LOCK_IN_THE_PAST.format(crew=lock.id, name=instance.name, leg=past[0].leg)
                problems.append(Problem(text, _lock_place(schedule, lock.id, past[0].leg.flight)))
    return list(dict.fromkeys(problems))
