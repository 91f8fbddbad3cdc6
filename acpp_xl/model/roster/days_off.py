"""Blocks of days off: which a month needs of a person, and whether a line has them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from acpp_xl.model.clock import DAY
from acpp_xl.model.roster.availability import Availability
from acpp_xl.model.roster.duty_periods import duty_periods
from acpp_xl.model.roster.faults import Fault
from acpp_xl.model.roster.hours import calendar_windows
from acpp_xl.model.roster.limits import Window
from acpp_xl.model.roster.work import Work
from acpp_xl.model.rules.provisions import DaysOffBlocks
from acpp_xl.model.text import Text

_NO_BLOCKS = Text(
    "this month needs its days off in blocks of {needed}, and has no room for {missing} of those days",
    "los días libres de este mes deben ir en bloques de {needed}, y no queda espacio para {missing} de esos días",
)


class BlocksNeeded(NamedTuple):
    """The blocks that one month needs, and its runs of days in which they can lie."""

    rule: DaysOffBlocks
    blocks: tuple[int, ...]
    runs: list[range]


def blocks_needed(member: Availability, period: range) -> Iterator[BlocksNeeded]:
    """Yield each month's needs. Part of a month needs the blocks that come nearest its share without passing it."""
    for rule in member.rules.law.of(DaysOffBlocks):
        choices = {own for size in range(len(rule.blocks) + 1) for own in combinations(sorted(rule.blocks), size)}
        for month in calendar_windows(Window("month"), period):
            counts = member.person.is_employed_on if rule.leave_counts else member.is_present_on
            days = [day for day in month if day in period and counts(day)]
            share = sum(rule.blocks) * len(days) // len(month)
            if blocks := max((own for own in choices if sum(own) <= share), key=lambda own: (sum(own), len(own), own)):
                runs = [[day for _, day in run] for _, run in groupby(enumerate(days), lambda pair: pair[1] - pair[0])]
                yield BlocksNeeded(rule, blocks, [range(run[0], run[-1] + 1) for run in runs])


def _days_off(member: Availability, works: Sequence[Work], need: BlocksNeeded) -> Iterator[int]:
    """Yield the whole days of each rest at base."""
    clock, after = member.clock, need.rule.begins_after
    duties = duty_periods([*member.joined_duties, *works], member.rules)
    for run in need.runs:
        free_from, end, at_base = clock.minute(run.start), clock.minute(run.stop), True
        for duty in (*duties, None):
            until = min(end, duty.report) if duty else end
            if at_base and (duty is None or duty.from_base) and until > free_from:
                whole_days = clock.day(until) - clock.day(free_from - 1) - 1
                yield whole_days if after is None else (until - free_from) // DAY
            if duty:
                free_from = max(free_from, duty.release if after is None else duty.last_arrival + after)
                at_base = duty.to_base


def _days_missing(blocks: Sequence[int], rests: Sequence[int]) -> int:
    """Return the fewest days in blocks that find no place in the rests."""
    if not blocks:
        return 0
    fewest = blocks[0] + _days_missing(blocks[1:], rests)
    for at in {days: at for at, days in enumerate(rests) if days >= blocks[0]}.values():
        fewest = min(fewest, _days_missing(blocks[1:], [*rests[:at], rests[at] - blocks[0], *rests[at + 1 :]]))
    return fewest


def block_faults(member: Availability, works: Sequence[Work], period: range) -> Iterator[Fault]:
    """Yield a fault for each month that lacks its blocks, dated on its last day of work."""
    for need in blocks_needed(member, period):
        if missing := _days_missing(need.blocks, list(_days_off(member, works, need))):
            fixed = missing <= _days_missing(need.blocks, list(_days_off(member, (), need)))
            last = need.runs[-1][-1]
            worked = (day for work in (member.duties if fixed else works) for day in work.days if day <= last)
            text = _NO_BLOCKS.format(missing=missing, needed="+".join(map(str, need.blocks)))
            yield Fault(max(worked, default=last), "days_off_blocks", text, fixed, need.rule.paragraph, missing)
