"""Which days of which people's pages differ from those of the published roster."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from acpp_xl.model.roster.base_clock import BaseClock
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.model.roster.stored_roster import StoredAssignment


class ChangedPages(NamedTuple):
    """The days on which each person's own work has changed, and the other people whose pages name new colleagues."""

    days: dict[str, set[int]]
    colleagues_only: list[str]


class _PageDuty(NamedTuple):
    """A duty as its person's page has it."""

    report: int
    release: int
    what: Hashable
    flown: frozenset[Hashable]


def _duties(seat: StoredAssignment) -> Iterator[_PageDuty]:
    for times, duty in zip(seat.times.duties, seat.flown.duties if seat.flown else [None], strict=True):
        legs = [(x.flight, x.origin, x.scheduled_departure, x.deadhead) for x in (duty.legs if duty else ())]
        flown = frozenset(leg for leg in legs if not leg[-1])
        yield _PageDuty(times.report, times.release, (seat.rank, *legs), flown)


def _colleagues(seats: Sequence[StoredAssignment], now: int) -> dict[str, set[tuple[int, str]]]:
    """Return each person's colleagues, each with the report of a duty that they share and that has not ended."""
    duties = [(seat.name, duty) for seat in seats for duty in _duties(seat)]
    on_board, found = defaultdict[Hashable, set[str]](set), defaultdict[str, set[tuple[int, str]]](set)
    for name, duty in duties:
        for leg in duty.flown:
            on_board[leg].add(name)
    for name, duty in duties:
        if duty.release > now:
            found[name] |= {(duty.report, other) for leg in duty.flown for other in on_board[leg]}
    return found


def _with_new_colleagues(old: Sequence[StoredAssignment], new: Sequence[StoredAssignment], now: int) -> set[str]:
    """Return those who have other colleagues on a duty that they keep."""
    before, after, found = _colleagues(old, now), _colleagues(new, now), set()
    for name in before.keys() & after.keys():
        kept = {report for report, _ in before[name]} & {report for report, _ in after[name]}
        if any(report in kept for report, _ in before[name] ^ after[name]):
            found.add(name)
    return found


def _differing(old: StoredAssignment | None, new: StoredAssignment | None, now: int) -> set[_PageDuty]:
    """Return the duties that only one of two seats has. Those that are over count only if there are no others."""
    duties = set(_duties(old) if old else ()) ^ set(_duties(new) if new else ())
    return {duty for duty in duties if duty.release > now} or duties


def changed_pages(roster: Roster) -> ChangedPages:
    """Compare each person's page with the published one, duty by duty."""
    published, days = roster.schedule.roster.published, defaultdict[str, set[int]](set)
    if not (published and roster.changes):
        return ChangedPages({}, [])
    seats, now = store_roster(roster).assignments, roster.now or 0
    stored = dict(zip(roster.assignments, seats, strict=True))
    bases = {line.person.name: line.person.base for line in roster.lines}
    clocks = {base: BaseClock(roster.plan.schedule, base) for base in set(bases.values())}
    for change in (change for change in roster.changes if change.name in bases):
        duties = _differing(change.before, stored[change.after] if change.after else None, now)
        days[change.name] |= {clocks[bases[change.name]].day(duty.report) for duty in duties} or {change.day}
    others = _with_new_colleagues(published.assignments, seats, now) - days.keys()
    return ChangedPages(dict(days), [name for name in bases if name in others])
