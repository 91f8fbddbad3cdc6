"""The legs of one fleet that are planned together, with all that bears on their plan."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field, replace
from functools import cached_property

from acpp_xl.model.clock import DAY, Calendar, weekdays_label
from acpp_xl.model.geography import Geography
from acpp_xl.model.legs import Leg, Positioning
from acpp_xl.model.pairings import OPEN_WINDOW, CarriedCrew, Edges, OpenEnd, Pairing
from acpp_xl.model.repair.changes import OldPairing
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text


@dataclass(frozen=True)
class Instance:
    """The legs of one fleet (or fleet group) on one operating day or, with overnights, on all days."""

    fleet: str | None
    calendar: Calendar
    rules: Rules
    legs: tuple[Leg, ...]  # by departure
    date: dt.date | None = None
    weekdays: tuple[int, ...] | None = None  # the legs are those of the first of these
    manual: tuple[Pairing, ...] = ()
    rides: tuple[Leg, ...] = ()  # other fleets' legs and tickets, which its crews can ride but not fly
    transfers: tuple[Positioning, ...] = ()  # by road, at any time
    edges: Edges | None = None  # of a dated schedule with overnights
    carried: tuple[CarriedCrew, ...] | None = None  # where the period before is given: the crews that it leaves away
    old: tuple[OldPairing, ...] | None = None  # in a repair
    frozen_until: int | None = None  # now, in a repair or a check of a roster, on the legs' one clock
    geography: Geography | None = field(default=None, compare=False, repr=False)

    @cached_property
    def day_label(self) -> str:
        """The name of its date, dates or weekdays, in the rules' language."""
        if self.weekdays:
            return weekdays_label(self.weekdays).say(self.rules.language)
        if self.calendar is Calendar.DATED:
            days = [leg.day for leg in self.legs]
            return "..".join(str(dt.date.fromordinal(day)) for day in sorted({min(days), max(days)}))
        whole = Text("Week", "Semana") if self.calendar is Calendar.WEEKLY else Text("Day", "Día")
        return whole.say(self.rules.language)

    @property
    def name(self) -> str:
        """Its id, in JSON, formulas and the Pairings table."""
        return "-".join(filter(None, (self.day_label, self.fleet, str(len(self.legs)))))

    @property
    def title(self) -> str:
        """Its day and fleet, as a planner reads them."""
        days = self.day_label.replace("..", Text(" to ", " a ").say(self.rules.language))
        if self.calendar is Calendar.TYPICAL_DAY:
            days = Text("Every day", "Cada día").say(self.rules.language)
        return " · ".join(filter(None, (days, self.fleet)))

    @property
    def repeats(self) -> int:
        """How often the instance counts in totals."""
        return len(self.weekdays or (1,))

    @property
    def locked(self) -> tuple[Pairing, ...]:
        return tuple(pairing for pairing in self.manual if pairing.locked)

    @property
    def fleets(self) -> set[str | None]:
        """Its fleets. A leg that has departed may since have moved to one that is not its own."""
        to_come = {leg.entry.fleet for leg in self.legs if not self.is_frozen(leg)}
        return to_come or {leg.entry.fleet for leg in self.legs}

    @property
    def day(self) -> int | None:
        """The one operating day of all its pairings, or None where they may stay overnight."""
        return None if self.rules.overnights else self.legs[0].day

    @property
    def period(self) -> int | None:
        """The days after which its legs repeat, where pairings may wrap around to the first."""
        return self.calendar.period if self.day is None else None

    @property
    def places(self) -> Geography:
        """The clocks and hotels of its airports."""
        return self.geography or Geography(
            Schedule(entries=(), calendar=self.calendar, rules=RuleBook(self.rules)), self.rules
        )

    @property
    def has_rides(self) -> bool:
        """Whether its pairings can hold a deadhead of any kind."""
        return self.rules.deadheads or bool(self.rides or self.transfers)

    def minute_of(self, moment: dt.datetime | None) -> int | None:
        """Convert a date and time at the first base to the legs' one clock."""
        if moment is None:
            return None
        local = moment.toordinal() * DAY + moment.hour * 60 + moment.minute
        return local - self.places.offset_at_local(self.rules.bases[0], local)

    def is_frozen(self, leg: Leg) -> bool:
        """Return whether a leg departs too early for a repair to change its crew."""
        return self.frozen_until is not None and leg.departure < self.frozen_until

    def transfer(self, row: Positioning, departure: int) -> Leg | None:
        """Build a road transfer that leaves at this minute, or return None if it does not run on that day."""
        leg = self.places.transfer(row, departure, self.day)
        return leg if self.places.runs_on(row, leg.day) else None

    def open_end(self, base: str, airport: str, at_start: bool, crew: CarriedCrew | None = None) -> OpenEnd:
        """Describe a pairing's start or end at an airport away from its base."""
        assert self.edges
        edge = self.edges.first_departure if at_start else self.edges.last_departure
        return OpenEnd(at_start, self.edges, self.places.offset(base, edge), self.places.hotel(airport), crew)

    def ways_to_open(self, pairing: Pairing, *, finished: bool = True) -> list[Pairing]:
        """Return the pairing, marked as open where it is away at an end that the rules let be open.

        There is one way for each crew of the period before that could begin it, the last to be rested first.
        """
        base, first, last = pairing.base, pairing.duties[0].first, pairing.duties[-1].last
        ends: list[OpenEnd] = []
        if self.edges and first.origin != base:
            if self.carried is not None:
                crews = [crew for crew in self.carried if (crew.base, crew.airport) == (base, first.origin)]
                crews.sort(key=lambda crew: (crew.rested_at > pairing.duties[0].report, -crew.rested_at))
                ends = [self.open_end(base, first.origin, True, crew) for crew in crews]
            elif self.rules.open_ends and first.departure < self.edges.first_departure + OPEN_WINDOW:
                ends = [self.open_end(base, first.origin, True)]
        elif self.edges and self.rules.open_ends and finished and last.destination != base:
            at_edge = last.departure > self.edges.last_departure - OPEN_WINDOW
            ends = [self.open_end(base, last.destination, False)] if at_edge else []
        return [replace(pairing, open_end=end) for end in ends] or [pairing]
