"""Everything that a planner enters: legs, rules, airports, the manual plan and the input of a roster."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from acpp_xl.model.clock import Calendar
from acpp_xl.model.expansion import expand
from acpp_xl.model.input_columns import CarriedColumns, SourceColumn
from acpp_xl.model.legs import Airport, Entry, Leg, Positioning
from acpp_xl.model.problems import Place, Problem
from acpp_xl.model.repair.stored_plan import LegIdentity, StoredPlan
from acpp_xl.model.roster.grid import RosterGrid
from acpp_xl.model.roster.people import Activity, Person, Standby
from acpp_xl.model.roster.qualifications import Qualification, Requirement
from acpp_xl.model.roster.roster_rules import RosterRuleBook
from acpp_xl.model.roster.stored_roster import StoredAssignment, StoredRoster
from acpp_xl.model.rules.pairing_rules import CREDIT_RULES
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.rules.tables import DutyTable, RestTable
from acpp_xl.model.timetable import departures, is_open_ended


@dataclass(frozen=True, kw_only=True)
class RosterInput:
    """The people, their activities, standby, roster rules and pins, and the roster before this one."""

    people: tuple[Person, ...] = ()
    activities: tuple[Activity, ...] = ()
    standby: tuple[Standby, ...] = ()
    rules: RosterRuleBook = field(default_factory=RosterRuleBook)
    pins: tuple[StoredAssignment, ...] = ()  # a pinned pairing is locked, and keeps its person
    history: StoredRoster | None = None  # the roster of the period before
    published: StoredRoster | None = None  # the roster that people hold, to change as little as possible
    grid: RosterGrid | None = field(default=None, compare=False)  # None until it is read for a roster's period
    faults: tuple[Problem, ...] = ()  # in this input; they stop a roster, but no pairings
    legs_ahead: frozenset[LegIdentity] = frozenset()  # after Last day, that the pairings of the period fly
    # The sheets that have faults, by key. They are written back as typed, so that no unread row is lost.
    faulty_sheets: Mapping[str, SheetCopy] = field(default_factory=dict, compare=False)
    qualifications: tuple[Qualification, ...] = ()
    requirements: tuple[Requirement, ...] = ()
    not_granted: tuple[Activity, ...] = ()  # rows of Activities whose status keeps them from holding
    columns: tuple[SourceColumn, ...] = field(default=(), compare=False)  # the people's rows of the Columns sheet
    # The header that a setting names for each sheet's role, by their keys. None says that there is no such column.
    named_columns: Mapping[tuple[str, str], str | None] = field(default_factory=dict, compare=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class ManualRow:
    """A row of the Manual plan sheet. Its Day is an operating day; with no Day it holds whenever the leg flies."""

    place: Place
    crew: str
    flight: str
    date: dt.date | None = None
    weekdays: tuple[int, ...] | None = None
    day_number: int | None = None  # in a typical day with overnights: the pairing's day, from 1
    origin: str | None = None
    dep: int | None = None  # tells apart legs that share flight, day and origin
    fleet: str | None = None  # likewise
    duty: int | None = None  # with overnights; without it, a gap that is long enough for a rest is one
    deadhead: bool = False
    lock: bool = False
    destination: str | None = None  # with `arr`, tells apart tickets and road transfers
    arr: int | None = None
    crew_fleet: str | None = None  # the crew's own fleet or group, where its label and the leg do not show it
    base: str | None = None  # of a pairing that begins away
    continues: str | None = None  # the crew of the period before that it brings home


class SheetCopy(NamedTuple):
    """The cells of a sheet, from A1."""

    name: str
    rows: tuple[tuple[object, ...], ...]
    date1904: bool = False


@dataclass(frozen=True)
class Memory:
    """What a workbook holds besides its input. Every job carries it along, whether that job uses it or not."""

    packed: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by the key of a slot in `storage`
    roster_sheets: tuple[SheetCopy, ...] = ()  # those with the name of the roster's grid
    plan_fault: Problem | None = None  # why the Pairings sheet cannot be read, where no plan is packed


class Sight(NamedTuple):
    """Of a schedule that is cut to a period while later legs are known."""

    last_day: int  # the last operating day on which a pairing may begin
    last_departure: int  # of all the legs in sight


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """A planner's input as it was understood."""

    entries: tuple[Entry, ...]
    calendar: Calendar
    rules: RuleBook
    airports: Mapping[str, Airport] = field(default_factory=dict)
    zones: Mapping[str, str] = field(default_factory=dict)  # each airport's zone, where times are local
    manual_rows: tuple[ManualRow, ...] = ()
    duty_tables: Mapping[str | None, DutyTable] = field(default_factory=dict)  # the sheet's by fleet, used or not
    extra_headers: tuple[str, ...] = ()
    source_columns: tuple[SourceColumn, ...] = ()  # how the table of legs was read
    imported_columns: tuple[SourceColumn, ...] = ()  # likewise the file from which this workbook was filled
    utc_times: bool = False  # the source says that its times are UTC
    rows_left_out: int = 0  # under skip_bad_rows; each has a warning
    warnings: tuple[Problem, ...] = ()
    notice: str | None = None  # a line that results must repeat, such as that an example is invented
    legs_sheet: str = "Legs"
    path: Path | None = None
    positioning: tuple[Positioning, ...] = ()
    positioning_sheet: str = "Positioning"
    after: StoredPlan | None = None  # the plan of the period before, whose crews away must be brought home
    rest_tables: Mapping[str | None, RestTable] = field(default_factory=dict)  # like duty_tables
    published: tuple[str, ...] = ()  # the plan that crews hold, packed
    outdated_rows: tuple[ManualRow, ...] = ()  # of the manual plan: rows whose legs are gone since a plan was made
    roster: RosterInput = field(default_factory=RosterInput)
    carried: Mapping[str, CarriedColumns] = field(default_factory=dict, compare=False)  # by the sheet's key
    memory: Memory = field(default_factory=Memory, compare=False, repr=False)
    input_files: frozenset[Path] = field(default=frozenset(), compare=False)  # no result is written over these
    sight: Sight | None = None

    def __post_init__(self) -> None:
        # A regulation's limits on a pairing depend on who is in it.
        book, everyone = self.roster.rules, [(person.rank, 1) for person in self.roster.people]
        seats: dict[str | None, Any] = {None: book.general.get("complement") or everyone}
        seats |= {fleet: own["complement"] for fleet, own in book.by_fleet.items() if own.get("complement")}
        crews = {at: tuple(sorted({book.crew_of(rank) for rank, n in own if n})) for at, own in seats.items() if own}
        replaced = frozenset[object]().union(book.general, *book.by_rank.values(), ((x.of, x.per) for x in book.limits))
        credit = {key: book.general[key] for key in CREDIT_RULES if book.general.get(key)}
        if (crews, replaced, credit) != (self.rules.crews, self.rules.replaced, self.rules.credit):
            object.__setattr__(self, "rules", replace(self.rules, crews=crews, replaced=replaced, credit=credit))

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        """The departures to plan. Cancelled ones are not among them."""
        flying = ((entry, day) for entry, day in self.departures() if not entry.cancelled)
        return tuple(expand(flying, self.calendar, self.rules, self.airports, self.zones))

    @property
    def cancelled_legs(self) -> int:
        """How many departures are marked as cancelled."""
        has_any = any(entry.cancelled for entry in self.entries)
        return sum(bool(entry.cancelled) for entry, _ in self.departures()) if has_any else 0

    @property
    def is_timetable_with_dates(self) -> bool:
        """Whether rows with Days alone stand among dated ones, so that First day and Last day say when they fly."""
        return self.calendar is Calendar.DATED and any(map(is_open_ended, self.entries))

    @property
    def stated_days(self) -> tuple[int | None, int | None]:
        """The rules First day and Last day, as ordinals."""
        first, last = (self.roster.rules.general.get(key) for key in ("first_day", "last_day"))
        return first and first.toordinal(), last and last.toordinal()

    @property
    def named_dates(self) -> list[dt.date]:
        """The dates on the rows of legs, and the rules First day and Last day."""
        dates = [date for entry in self.entries for date in (entry.date, entry.first_date, entry.last_date)]
        return list(filter(None, (*dates, *map(self.roster.rules.general.get, ("first_day", "last_day")))))

    def departures(self, days: range | None = None) -> Iterator[tuple[Entry, int]]:
        """Yield each entry with each calendar day on which it holds: all, or the dates of these operating days."""
        if days is None and self.is_timetable_with_dates:
            # Until the rules say otherwise, a timetable is read over the dates that it names.
            named = [d.toordinal() for e in self.entries for d in (e.date, e.first_date, e.last_date) if d]
            first, last = self.stated_days
            days = range(first or min(named, default=1) - 1, (last or max(named, default=1) + 6) + 1)
        if days is None:
            return departures(self.entries)
        starts_at = {fleet: self.rules.for_fleet(fleet).day_starts_at for fleet in (None, *self.fleets)}
        dated = departures(self.entries, range(days.start, days.stop + 1))
        return ((entry, day) for entry, day in dated if day - (entry.dep < starts_at[entry.fleet]) in days)

    @property
    def language(self) -> str:
        return self.rules.general.language

    @property
    def fleets(self) -> tuple[str, ...]:
        return tuple(sorted({entry.fleet for entry in self.entries if entry.fleet}))

    def place(self, leg: Leg) -> Place:
        return Place(self.positioning_sheet if leg.positioning else self.legs_sheet, leg.row)

    def with_rules(self, **values: Any) -> Schedule:
        """The same legs with these values, already parsed, for every fleet."""
        return replace(self, rules=self.rules.with_values(**values))

    def with_roster(self, **values: Any) -> Schedule:
        """Return the schedule with these fields of the roster's input replaced."""
        return self.with_source(roster=replace(self.roster, **values))

    def with_source(self, **values: Any) -> Schedule:
        """Return the schedule with other values of fields that no leg depends on, so that none is expanded again."""
        changed = replace(self, **values)
        if "legs" in vars(self) and changed.stated_days == self.stated_days:
            vars(changed)["legs"] = self.legs
        return changed

    def made_from(self, *sources: object) -> Schedule:
        """Return the schedule with the sources that are paths, or schedules' files, added to its input files."""
        paths = (source.path if isinstance(source, Schedule) else source for source in sources)
        files = {Path(path).absolute() for path in paths if isinstance(path, str | os.PathLike)}
        return self if files <= self.input_files else self.with_source(input_files=self.input_files | files)
