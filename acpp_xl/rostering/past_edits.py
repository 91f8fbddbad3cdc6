"""Warn of edits to the grid's past, which a repair passes over."""

from __future__ import annotations

from collections.abc import Iterator

from acpp_xl.model.problems import Problem
from acpp_xl.model.roster.base_clock import BaseClock, day_text
from acpp_xl.model.roster.manual_roster import check_grid
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.text import Text

_PAST_EDIT = Text(
    "The grid was edited for {name} on {day}, but a repair takes the past from the published roster. If the edit says "
    "who really flew, type it again and press Publish, or give that workbook with --from, before you repair.",
    "El rol se editó para {name} el {day}, pero una reparación toma el pasado del rol publicado. Si la edición dice "
    "quién voló en realidad, escríbala de nuevo y presione Publicar, o indique ese libro con --from, antes de reparar.",
)


def _record(roster: Roster, now: int) -> Iterator[tuple[str, int, str, object]]:
    """Yield the name, day and rank on each leg that has departed and each standby that has begun.

    The legs of a pairing come once for each of its days, on any of which it may be entered.
    """
    for seat in roster.assignments:
        work = seat.work
        own = [(leg.departure, leg.index) for leg in work.pairing.flown] if work.pairing else [(work.start, work.end)]
        yield from ((seat.person.name, day, seat.rank, each) for each in own if each[0] < now for day in work.days)


def past_edits(roster: Roster) -> list[Problem]:
    """Warn of each edited cell by which the grid tells another past than the repair has kept."""
    grid, now = roster.schedule.roster.grid, roster.now
    if grid is None or now is None:
        return []
    today = max(BaseClock(roster.plan.schedule, base).day(now) for base in {line.person.base for line in roster.lines})
    edited = {
        (entry.name, entry.day)
        for entry in (*grid.removed, *(own.identity for own in grid.added))
        if entry.day <= today
    }
    if not edited:
        return []
    differing = {each[:2] for each in set(_record(roster, now)) ^ set(_record(check_grid(roster.schedule), now))}
    return [
        Problem(_PAST_EDIT.format(name=name, day=day_text(day)), None, "warning")
        for name, day in sorted(edited & differing, key=lambda cell: cell[::-1])
    ]
