"""The result of solving: a plan for each instance, with its bounds, uncovered legs and warnings."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from acpp_xl.model.checker import frozen_violations
from acpp_xl.model.clock import DAY, WEEKDAYS, Calendar, clock
from acpp_xl.model.cost import Totals
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Leg, Positioning
from acpp_xl.model.manual.verdict import Verdict, judge
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.problems import Problem
from acpp_xl.model.repair.changes import LegChange, Repair
from acpp_xl.model.repair.stored_plan import StoredPairing
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.model.violations import Violation

Status = Literal["optimal", "feasible", "no_plan"]
# Why a search ended. Only a thesis method that has no more to try ends by "method".
Ending = Literal["proof", "time_limit", "user", "good_enough", "method"]
Cause = Literal[
    "no_inbound", "no_onward", "rule", "competition", "crews_available", "day_boundary", "edge", "frozen", "not_found"
]

_RIDES_UNCOVERED = Text(
    "Crew {crew} in {name} rides {leg}, which is uncovered. That leg must be crewed some other way.",
    "La tripulación {crew} ({name}) va como tripadi en {leg}, que está sin cubrir. Hay que conseguirle tripulación a "
    "ese trayecto.",
)
_STRANDED = Text(
    "Crew {crew} is stranded at {airport}: no legal way brings it home to {base}. Book its way home, and enter it on "
    "the Positioning sheet.",
    "La tripulación {crew} queda varada en {airport}: no hay forma legal de llevarla a {base}. Reserve su regreso y "
    "anótelo en la hoja Posicionamiento.",
)
_HAPPENED = Text(
    "The frozen part of crew {crew} breaks a rule, and is kept as it is: {fault}.",
    "La parte congelada de la tripulación {crew} incumple una regla y se deja como está: {fault}.",
)
FROZEN_IGNORED = Text(
    '"Frozen until" was ignored, because this run is no repair: crews may have changed before that time too. Use '
    "Repair plan, or acpp-xl repair.",
    '"Congelado hasta" se ignoró, porque esta ejecución no es una reparación: también pudieron cambiar las '
    "tripulaciones de trayectos anteriores a esa hora. Use Reparar plan, o acpp-xl repair.",
)
_NOTE = Text("{name}: {note}", "{name}: {note}")


@dataclass(frozen=True, slots=True)
class Bounds:
    """Lower bounds, each given the objectives before it; None where nothing is known."""

    uncovered: int | None = None
    crews: int | None = None
    deadheads: int | None = None
    idle_minutes: int | None = None
    cost: float | None = None  # with overnights
    changed: int | None = None  # in a same-day repair
    stranded: int | None = None  # where crews away must be brought home
    tight_minutes: int | None = None  # same-day, under a change buffer


@dataclass(frozen=True, slots=True)
class Cure:
    """A change to the input after which some legal pairing flies an uncovered leg."""

    advice: Text
    rules: tuple[tuple[str, object], ...] = ()  # keys with their new values
    positioning: tuple[Positioning, ...] = ()  # new rows for the Positioning sheet
    hotels: tuple[str, ...] = ()  # airports at which to allow an overnight
    unlock: bool = False


@dataclass(frozen=True, slots=True)
class Uncovered:
    """A leg that no crew flies. `reason` is whole sentences: the leg, the cause, and what would help."""

    leg: Leg
    cause: Cause
    reason: Text
    cures: tuple[Cure, ...] = field(default=(), compare=False)  # those that the reason offers


@dataclass(frozen=True, slots=True)
class Stranded:
    """A crew away from its base that no legal pairing brings home."""

    label: str
    base: str
    airport: str


@dataclass(frozen=True)
class InstancePlan:
    """The result for one instance. With status no_plan it has no pairings, and every leg is uncovered."""

    instance: Instance
    pairings: tuple[Pairing, ...]
    uncovered: tuple[Uncovered, ...]
    method: str
    status: Status
    bounds: Bounds
    seconds: float
    phase_seconds: Mapping[str, float] = field(default_factory=dict)  # "crews" and "idle"
    notes: tuple[Text, ...] = ()
    ended_by: Ending = "proof"
    stranded: tuple[Stranded, ...] = ()
    repair: Repair | None = None

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.pairings, self.instance.rules, len(self.uncovered))

    @cached_property
    def manual(self) -> Verdict | None:
        """The verdict on the planner's own plan, whose coverage is judged against this one's."""
        stranded = len(self.stranded)
        # The bound counts legs that only the past keeps uncovered, and holds only given the fewest stranded crews.
        holds = self.instance.frozen_until is None and self.bounds.stranded in (None, stranded)
        return judge(self.instance, (self.bounds.uncovered or 0) if holds else 0, len(self.uncovered), stranded)

    @cached_property
    def happened(self) -> list[Violation]:
        """In a repair: the rules that the record breaks."""
        olds, rules = self.instance.old or (), self.instance.rules
        return [violation for old in olds if old.frozen for violation in frozen_violations(old.frozen, rules)]

    @property
    def gap(self) -> float | None:
        """With overnights: the share of the cost that lies above its bound."""
        if self.bounds.cost is None:
            return None
        return max(0.0, 1 - self.bounds.cost / self.totals.cost) if self.totals.cost else 0.0

    def departures(self, leg: Leg) -> set[tuple[int, int]]:
        """Return the row and calendar day of one of its legs, on each weekday that the instance stands for."""
        weekdays, period = self.instance.weekdays or (1,), self.instance.calendar.period
        days = (leg.calendar_day + weekday - weekdays[0] for weekday in weekdays)
        return {(leg.row, day % period if period else day) for day in days}

    def warnings(self, schedule: Schedule, unflown: Set[tuple[int, int]] = frozenset()) -> list[Problem]:
        """Return warnings of stranded crews, the search's notes, the record's breaches, and rides on uncovered legs.

        `unflown` are the `departures` of the whole plan's uncovered legs, since a crew may ride another fleet's.
        """
        name, gaps = self.instance.title, {gap.leg.index for gap in self.uncovered}
        rides = [
            (pairing.id, leg)
            for pairing in self.pairings
            for leg in pairing.ridden
            if not leg.positioning and (leg.index in gaps or (leg.ride_only and self.departures(leg) & unflown))
        ]
        stranded = [_STRANDED.format(crew=c.label, airport=c.airport, base=c.base) for c in self.stranded]
        notes = dict.fromkeys(
            (*stranded, *self.notes, *(_HAPPENED.format(crew=v.crew, fault=v.text) for v in self.happened))
        )
        return [Problem(_NOTE.format(name=name, note=note), None, "warning") for note in notes] + [
            Problem(_RIDES_UNCOVERED.format(crew=crew, name=name, leg=leg), schedule.place(leg), "warning")
            for crew, leg in rides
        ]


@dataclass(frozen=True)
class Plan:
    """The result for a whole schedule."""

    schedule: Schedule
    instances: tuple[InstancePlan, ...]
    interrupted: bool = False  # Ctrl-C or the caller's budget ended a search early
    schedule_changes: tuple[LegChange, ...] | None = None  # in a repair: how the legs differ from the old plan's
    dropped: tuple[StoredPairing, ...] = ()  # in a repair: old pairings of days and fleets that have no legs now
    urgent: tuple[Problem, ...] = ()  # in a repair: warnings that it may have changed the past

    @cached_property
    def totals(self) -> Totals:
        """The sum over days and fleets; an instance of several weekdays counts once for each."""
        return Totals.weighted((part.totals, part.instance.repeats) for part in self.instances)

    @property
    def status(self) -> Status:
        statuses = {part.status for part in self.instances}
        return "no_plan" if "no_plan" in statuses else "feasible" if "feasible" in statuses else "optimal"

    @property
    def ignores_frozen_time(self) -> bool:
        return any(part.instance.rules.frozen_until and part.instance.frozen_until is None for part in self.instances)

    @property
    def problems(self) -> list[Problem]:
        """The manual plan's broken rules, then all warnings. Uncovered legs are with their instances."""
        broken = [problem for part in self.instances if part.manual for problem in part.manual.problems(self.schedule)]
        unflown = {each for part in self.instances for gap in part.uncovered for each in part.departures(gap.leg)}
        warnings = [warning for part in self.instances for warning in part.warnings(self.schedule, unflown)]
        if self.ignores_frozen_time:
            warnings.append(Problem(FROZEN_IGNORED, self.schedule.rules.place("frozen_until"), "warning"))
        overlaps = _overlap_warnings(self.schedule, ((part.instance, part.pairings) for part in self.instances))
        return [*broken, *self.urgent, *self.schedule.warnings, *warnings, *overlaps]


@dataclass(frozen=True, slots=True)
class Progress:
    """How far a run has come, in distinct instances, and one that is being solved."""

    done: int
    total: int
    name: str
    # Its incumbent, once it has one.
    uncovered: int | None = None
    crews: int | None = None
    cost: float | None = None  # with overnights
    gap: float | None = None  # the share of the first unproven figure that lies above its bound


Listener = Callable[[Progress], None]

_Shift = tuple[int, int, Pairing]  # first report, last release
_TOO_MANY_AT_ONCE = Text(
    "{count} {count:crew|crews} of {base} {count:is|are} at work at once at {when}, and only {cap} {cap:is|are} "
    'available: crews of neighbouring operating days overlap. Move "Day starts at" to a time when nobody is at work, '
    "or find one more crew.",
    "{count} {count:tripulación|tripulaciones} de {base} {count:trabaja|trabajan} a la vez a las {when} y solo hay "
    '{cap} {cap:disponible|disponibles}: se superponen las de días de operación vecinos. Mueva "Inicio del día" a una '
    "hora en que nadie trabaje, o consiga otra tripulación.",
)


def _when(local_minute: int, calendar: Calendar) -> Text:
    day, time = local_minute // DAY, clock(local_minute)
    if calendar is Calendar.TYPICAL_DAY:
        return Text(time, time)
    named = WEEKDAYS[day % 7] if calendar is Calendar.WEEKLY else dt.date.fromordinal(day)
    return Text("{time} on {day}", "{time} del {day}").format(time=time, day=named)


def _excesses(shifts: list[_Shift], cap: int, period: int | None) -> Iterator[tuple[int, int, Pairing]]:
    """Yield each report that takes the crews at work past the cap: its minute, their number, and the pairing."""
    longest = max(end - start for start, end, _ in shifts)
    repeats = range(-(longest // DAY + 3), 4) if period else range(1)
    events = [
        (minute + repeat * (period or 0) * DAY, change, repeat, pairing)
        for start, end, pairing in shifts
        for repeat in repeats
        for minute, change in ((start, 1), (end, -1))
    ]
    at_work = 0
    for minute, change, repeat, pairing in sorted(events, key=lambda event: event[:2]):
        at_work += change
        if change > 0 and at_work > cap and repeat == 0:
            yield minute, at_work, pairing


def _overlap_warnings(schedule: Schedule, parts: Iterable[tuple[Instance, Sequence[Pairing]]]) -> Iterator[Problem]:
    """Yield a warning for each base, fleet and day with more crews at work at one moment than are available."""
    shifts: dict[tuple[str | None, str, int], list[_Shift]] = defaultdict(list)
    for instance, pairings in parts:
        weekdays = instance.weekdays or (1,)
        for pairing in pairings if instance.rules.crews_available else ():
            if (cap := instance.rules.crews_at(pairing.base)) is not None:
                shifts[instance.fleet, pairing.base, cap] += [
                    (pairing.duties[0].report + later, pairing.duties[-1].release + later, pairing)
                    for later in ((weekday - weekdays[0]) * DAY for weekday in weekdays)
                ]
    for (fleet, base, cap), own in shifts.items():
        worst = {}
        for minute, count, pairing in sorted(_excesses(own, cap, schedule.calendar.period), key=lambda found: found[1]):
            local = minute + pairing.duties[0].first.departure_offset
            worst[local // DAY] = local, count, pairing
        for _, (local, count, pairing) in sorted(worst.items()):
            named = f"{base} ({fleet})" if fleet else base
            text = _TOO_MANY_AT_ONCE.format(count=count, base=named, when=_when(local, schedule.calendar), cap=cap)
            yield Problem(text, schedule.place(pairing.duties[0].first), "warning")
