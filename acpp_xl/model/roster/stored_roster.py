"""A roster as plain data, so that it outlives edits: the published roster, last month's, and pins."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field

from acpp_xl.model.problems import Place
from acpp_xl.model.repair.stored_plan import StoredPairing, StoredPlan
from acpp_xl.model.roster.work_times import WorkKind, WorkTimes


@dataclass(frozen=True, slots=True)
class StoredAssignment:
    """A person's seat on a pairing or a standby, or a fixed duty. `day` is the ordinal of its first day at the base."""

    name: str
    rank: str
    kind: WorkKind
    code: str
    day: int
    times: WorkTimes
    pairing: StoredPairing | None = None
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class StoredRoster:
    """`duties` are the fixed duties and the history that it was built around, which the next month needs too."""

    first_day: dt.date
    last_day: dt.date
    plan: StoredPlan
    assignments: tuple[StoredAssignment, ...]
    duties: tuple[StoredAssignment, ...] = ()
    known_from: dt.date | None = None  # how far back its own history reached
