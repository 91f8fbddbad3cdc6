"""A roster, built or made by hand, with all that is said of it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from acpp_xl.model.cost import Totals
from acpp_xl.model.legs import Leg
from acpp_xl.model.plan import Plan
from acpp_xl.model.problems import Place, Problem
from acpp_xl.model.roster.limits import Limit
from acpp_xl.model.roster.people import Activity, Person
from acpp_xl.model.roster.qualifications import Qualification
from acpp_xl.model.roster.stored_roster import StoredAssignment
from acpp_xl.model.roster.work import Assignment, Work
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text

# What a breach is told by, here and in the JSON. The first line has the keys of rules.
BreachCode = Literal[
    "min_rest_at_base", "rest_covers_duty", "rest_table", "max_days_in_a_row", "min_days_off", "long_rest",
    "limit", "leave", "off", "base", "fleet", "rank", "seats", "keep_apart", "unknown",
    "standby", "before_flight", "rest_after_ride", "longer_rest", "kind_in_a_row", "sectors_in_a_row", "rest_between",
    "second_assignment", "rest_by_hours_flown", "days_off_blocks", "pairing", "employment", "qualification", "fly_with",
]  # fmt: skip
# What is proven of a whole roster or, failing that, why the search for its people ended. One that is near the best
# can be bettered only in unevenness, and by too little to matter.
Outcome = Literal["optimal", "near_best", "near_best_for_pairings", "no_gain", "time_limit", "user", "hand"]
Stage = Literal["pairings", "seats", "fitting", "fairness"]


@dataclass(frozen=True, slots=True)
class Breach:
    """A broken rule. `day` is an ordinal. One that fixed activities cause by themselves is only a warning."""

    name: str
    day: int
    rule: BreachCode
    text: Text  # a whole sentence, which names the person
    warning: bool = False
    place: Place | None = None  # of the entry made by hand, where there is one
    paragraph: str | None = field(default=None, kw_only=True)  # of the regulation, where the rule is its own
    happened: bool = False  # it lies in the record
    subject: Hashable = field(default=None, kw_only=True, repr=False, compare=False)

    @property
    def identity(self) -> Hashable:
        """What two checks of the same breach have in common, however it is worded."""
        return self.name, self.day, self.rule, self.paragraph, self.subject


@dataclass(frozen=True, slots=True)
class OpenSeat:
    """`people` of one rank are missing from a pairing or a standby, or from a leg that no pairing flies."""

    rank: str
    day: int
    people: int
    reason: Text
    work: Work | None = None
    leg: Leg | None = None

    @property
    def seats(self) -> int:
        return self.people * (self.work.legs if self.work else 1)


@dataclass(frozen=True, slots=True)
class Shortage:
    """The number of further full-time people with whom a trial filled these open seats. Fewer may do."""

    base: str
    rank: str
    people: int
    seats: int
    fleets: tuple[str, ...] = ()  # that each of them flies; none where the legs name none


@dataclass(frozen=True, slots=True)
class Figure:
    """A measure of a roster. No roster of any pairings beats its `bound` and does as well in the earlier figures.

    A `proven` figure meets its bound. `own_pairings_bound` holds only for rosters of the same pairings.
    """

    value: float
    proven: bool = False
    bound: float | None = None
    own_pairings_bound: float | None = None


@dataclass(frozen=True, slots=True)
class Figures:
    """A roster's figures, in the order of the objective. The pairings come second, and the plan has theirs."""

    open_seats: Figure
    changes: Figure | None  # from the published roster
    stand_ins: Figure
    requests_granted: Figure
    unevenness_minutes: Figure
    requests: int


@dataclass(frozen=True, slots=True)
class LimitUse:
    """The minutes or work days in a limit's fullest window, which begins on `first_day`."""

    limit: Limit
    used: float
    first_day: int


@dataclass(frozen=True)
class Line:
    """One person's period. The minutes are those of the assignments, less what the next period takes over."""

    person: Person
    assignments: tuple[Assignment, ...]  # by start
    duties: tuple[Work, ...]  # fixed: from Activities and from the history
    activities: tuple[Activity, ...]  # of all kinds
    granted: tuple[Activity, ...]  # requests
    refused: tuple[Activity, ...]
    work_days: frozenset[int]
    days_off: int
    flight_minutes: int
    duty_minutes: int
    credit_minutes: float
    fair_minutes: float  # of flight
    limits: tuple[LimitUse, ...]
    weekends_off: int
    nights_away: int
    early_starts: int
    airport: str | None = None  # where the person is now, or is flying to, if now is known
    fixed_breaches: tuple[Breach, ...] = ()  # those that no search can avoid, and that are so only warnings


@dataclass(frozen=True, slots=True)
class RosterChange:
    """What one person must be told: work taken away (no `after`), given (no `before`), or altered."""

    name: str
    day: int
    before: StoredAssignment | None
    after: Assignment | None


@dataclass(frozen=True, slots=True)
class Fitting:
    """The best pairings found with no regard for people, and those of the roster.

    Unless `before` is proven, cheaper pairings may exist, and fitting may have cost more than `added_cost`: at most
    the plan's distance from its bound.
    """

    before: Totals
    after: Totals
    rebuilt: int  # pairings of the roster that the first plan does not have

    @property
    def added_cost(self) -> float:
        return self.after.cost - self.before.cost


@dataclass(frozen=True)
class Roster:
    """A checked roster. `schedule` is the input as given; that of the `plan` is dated, and cut to the period."""

    schedule: Schedule
    plan: Plan
    period: range  # ordinals of days
    works: tuple[Work, ...]  # every pairing and standby, by start
    lines: tuple[Line, ...]  # in the order of the Crew sheet
    open_seats: tuple[OpenSeat, ...]
    figures: Figures
    breaches: tuple[Breach, ...] = ()  # a built roster has only those that happened; those of fixed duties are warnings
    warnings: tuple[Problem, ...] = ()  # the roster's own; the plan has its problems
    shortages: tuple[Shortage, ...] = ()
    changes: tuple[RosterChange, ...] | None = None  # where there is a published roster
    fitting: Fitting | None = None  # None for a roster made by hand
    spare: Mapping[tuple[str, str, int], int] = field(default_factory=dict)  # people by base, rank and day
    notes: tuple[Text, ...] = ()  # what a regulation's limits leave out
    known_from: dt.date | None = None  # how far back the history reaches
    seconds: float = 0.0
    ended_by: Literal["proof", "no_gain", "time_limit", "user", "hand"] = "hand"
    now: int | None = None  # on the legs' one clock; all that departs or begins before it is the record
    left_away: int = 0  # people whose work ends away from base, so that their way home and rest cannot be checked
    urgent: tuple[Problem, ...] = ()  # those warnings that Changes repeats, such as of someone who is left away
    expiring: tuple[Qualification, ...] = ()  # in this period or the next, by date
    outcome: Outcome = "hand"
    within_minutes: float | None = None  # the most unevenness that a proven outcome leaves to gain

    @property
    def assignments(self) -> list[Assignment]:
        return [assignment for line in self.lines for assignment in line.assignments]


@dataclass(frozen=True, slots=True)
class RosterProgress:
    """How far a run has come."""

    stage: Stage
    seconds: float
    time_limit: float
    open_seats: int | None = None
