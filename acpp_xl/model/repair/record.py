"""Now, and the legs by their actual times. What departs before now is the record, which no search changes."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace

from acpp_xl.model.clock import DAY, Calendar
from acpp_xl.model.geography import Geography
from acpp_xl.model.legs import Leg
from acpp_xl.model.problems import Place, Problem
from acpp_xl.model.repair.stored_plan import StoredLeg
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text

_NOW_IS_STALE = Text(
    'Legs that depart after "Frozen until" already have an Actual arr: {count}, such as {leg}. They are not in the '
    "record, so a repair may change who flew them. Set that rule (frozen_until) to now, or clear it.",
    'Trayectos que salen después de "Congelado hasta" y ya tienen Llegada real: {count}, como {leg}. No están en el '
    "registro, así que una reparación puede cambiar quién los voló. Ponga esa regla (frozen_until) en la fecha y hora "
    "actuales, o bórrela.",
)
_DELETED = Text(
    "Legs that were to depart before now are no longer among the legs, and count for nobody's hours: {count}. The "
    "first is {flight} {origin}-{destination} of {day}. Put back those that flew, and repair again before you publish. "
    "Mark the others as Cancelled instead of deleting them.",
    "Trayectos que debían salir antes de ahora ya no figuran, y no cuentan en las horas de nadie: {count}. El primero "
    "es {flight} {origin}-{destination} del {day}. Vuelva a incluir los que se volaron y repare de nuevo antes de "
    "publicar. Marque los demás como Cancelado en vez de borrarlos.",
)


def now_of(schedule: Schedule, fleet: str | None = None) -> int | None:
    """Return now on the legs' one clock: Frozen until, or else just after the last leg that has landed departed."""
    if schedule.calendar is not Calendar.DATED:
        return None
    rules = schedule.rules.for_fleet(fleet or next(iter(schedule.fleets), None))
    if moment := rules.frozen_until:
        local = moment.toordinal() * DAY + moment.hour * 60 + moment.minute
        return local - Geography(schedule, rules).offset_at_local(next(iter(rules.bases), ""), local)
    landed = (leg for leg in schedule.legs if leg.actual_arrival is not None)
    return max((departure_of(leg) + 1 for leg in landed), default=None)


def stale_now(schedule: Schedule) -> Iterator[tuple[Text, Place | None]]:
    """Warn where legs have landed that depart after Frozen until, as when that rule is still yesterday's."""
    landed = [leg for leg in schedule.legs if leg.actual_arrival is not None]
    now = {fleet: now_of(schedule, fleet) for fleet in {leg.entry.fleet for leg in landed}}
    if later := [leg for leg in landed if (own := now[leg.entry.fleet]) is not None and departure_of(leg) >= own]:
        text = _NOW_IS_STALE.format(count=len(later), leg=max(later, key=departure_of))
        yield text, schedule.rules.place("frozen_until")


def deleted_rows(schedule: Schedule, gone: Sequence[StoredLeg]) -> tuple[Problem, ...]:
    """Warn of old legs of the past whose rows are gone, since only a planner can tell whether they flew.

    Days that are cut off the start of the schedule get no warning.
    """
    if not gone or not schedule.legs or (now := now_of(schedule)) is None:
        return ()
    places = Geography(schedule, schedule.rules.for_fleet(next(iter(schedule.fleets), None)))
    first_day, last_day = min(leg.calendar_day for leg in schedule.legs), schedule.stated_days[1]
    marked = {(entry.flight.casefold(), entry.origin, day) for entry, day in schedule.departures() if entry.cancelled}
    deleted = [
        leg
        for leg in gone
        if first_day <= leg.scheduled_day <= (last_day or leg.scheduled_day)
        if (leg.flight.casefold(), leg.origin, leg.scheduled_day) not in marked
        if (local := leg.day * DAY + leg.dep) - places.offset_at_local(leg.origin, local) < now
    ]
    if not deleted:
        return ()
    leg = min(deleted, key=lambda leg: leg.scheduled_departure)
    named = {"flight": leg.flight, "origin": leg.origin, "destination": leg.destination}
    text = _DELETED.format(count=len(deleted), day=dt.date.fromordinal(leg.scheduled_day), **named)
    return (Problem(text, None, "warning"),)


def departure_of(leg: Leg) -> int:
    """Return a leg's actual departure, or else its scheduled one."""
    return leg.departure if leg.actual_departure is None else leg.actual_departure


def as_flown(leg: Leg, now: int | None) -> Leg:
    """Move a leg to its actual times, which after `now` are a known delay. Its report stays as planned."""
    if leg.actual_departure is leg.actual_arrival is None:
        return leg
    departure, block = departure_of(leg), leg.arrival - leg.departure
    arrival = departure + block if leg.actual_arrival is None else leg.actual_arrival
    delay = departure - leg.departure
    # Without overnights, a leg stays on the operating day of its crew.
    days, minute = (0, None) if leg.minute_of_day is None else divmod(leg.minute_of_day + delay, DAY)
    return replace(
        leg,
        day=leg.day + days,
        minute_of_day=minute,
        departure=departure,
        arrival=arrival,
        flight_minutes=max(0, leg.flight_minutes + arrival - departure - block),
        report_minutes=max(0, leg.report_minutes + delay),
        scheduled=leg,
        has_left=leg.actual_departure is not None and now is not None and departure < now,
    )
