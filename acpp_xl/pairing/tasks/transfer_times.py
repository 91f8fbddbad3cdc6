"""The times at which a road transfer, which can leave at any time, is worth trying.

In a best plan a transfer can be moved until something stops it: the leg before or after it, a rest, the start of an
operating day, a band of the duty table, or another transfer that is itself so stopped. Those are the times tried, for
transfers in a row that do not lead straight back within one duty. More than two in a row must lie in one duty and
pass no airport twice.

They are taken kind by kind, the most useful first. Where there is no time or room for a kind, the rest are left out,
and nothing can be proven.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

from acpp_xl.model.clock import DAY, days_around
from acpp_xl.model.duty_limits import least_rest
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Leg, Positioning
from acpp_xl.model.pairings import OPEN_WINDOW, CarriedCrew, Pairing, fare
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.rules.provisions import TableOnBaseClock
from acpp_xl.optimize.deadline import Deadline, OutOfTimeError
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.pairing.pace import most_legs

_Timed = tuple[Positioning, int]  # a transfer and its departure
_NEAR = 4  # days: no transfer of a date leaves further from it, on any clock and in any duty
_FEW_TIMES, _FEW_SECONDS = 500, 0.2  # which any time limit allows
_MOST_TIMES = 400_000  # over all instances, at about 1 KB each
_PRICINGS = 10  # that must fit in the transfers' share of the time, for a search to get anywhere


class _Chain(NamedTuple):
    """Transfers in a row."""

    airports: tuple[str, ...]
    departure: int
    arrival: int
    ground_minutes: int  # after the last
    price: float

    @classmethod
    def of(cls, leg: Leg, rules: Rules) -> _Chain:
        return cls((leg.origin, leg.destination), leg.departure, leg.arrival, leg.ground_minutes, fare(leg, rules))


class _Anchors:
    def __init__(self, instance: Instance, under_way: Sequence[Pairing], deadline: Deadline) -> None:
        self._instance, self._rules, self._deadline = instance, instance.rules, deadline
        days = (leg.day for leg in (*instance.legs, *(pairing.duties[-1].last for pairing in under_way)))
        self.days = range(instance.period) if instance.period else days_around(days, instance.rules.max_days)
        self._rests_after, self._rests_at = cache(self._rests_after_transfer), cache(self._rests_from)
        self._reports_under_way = [pairing.duties[-1].report for pairing in under_way]
        # Only then is it worth going home as early as the rules allow.
        self._hurried = instance.rules.overnights and instance.rules.uses_time_away
        # Each transfer at some time, for its length and its report and ground times.
        self._samples = [instance.places.transfer(row, instance.legs[0].departure) for row in instance.transfers]
        self._leaving, self._reaching, self._daily = defaultdict(list), defaultdict(list), defaultdict(list)
        for row, sample in zip(instance.transfers, self._samples, strict=True):
            if not (row.date or row.weekdays):
                self._daily[row.origin, row.destination].append(sample)
            self._leaving[sample.origin].append(sample)
            self._reaching[sample.destination].append(sample)

    def _rests_after_transfer(self, origin: str, report_minutes: int, minutes: int) -> set[int]:
        """Return the least rests after a duty of such a transfer alone, or of one more before it."""
        own = minutes + self._rules.debrief
        lengths = [report_minutes + own] + [
            other.report_minutes + other.arrival - other.departure + other.ground_minutes + own
            for other in self._reaching[origin]
        ]
        return {least_rest(length, 0, self._rules)[0] for length in lengths}

    def _reports_for(self, first: Leg) -> Iterator[int]:
        """Yield the reports of a duty that begins with this leg, or with a transfer to it."""
        yield first.departure - first.report_minutes
        for x in self._reaching[first.origin]:
            yield first.departure - (x.report_minutes + x.arrival - x.departure + x.ground_minutes)

    @cached_property
    def _reports(self) -> list[int]:
        """When a duty with a leg can begin, in order. Where the legs repeat, these lie in the first period."""
        reports = {at for leg in (*self._instance.legs, *self._instance.rides) for at in self._reports_for(leg)}
        period = (self._instance.period or 0) * DAY
        return sorted({report % period for report in reports} if period else reports)

    def _rests_from(self, length: int) -> set[int]:
        rules = self._rules
        flights = [0, *(band.most_flown for band in rules.rest_table.bands)] if rules.rest_table else [0]
        return {least_rest(length, flight, rules)[0] for flight in flights}

    def _rests_after_leg(self, leg: Leg) -> set[int]:
        """Return every least rest that a duty which ends with this leg can need."""
        rules, release, period = self._rules, leg.arrival + self._rules.debrief, (self._instance.period or 0) * DAY
        longest = max(rules.max_duty_time, DAY * bool(self._reports_under_way))
        lengths = {0, *(release - report for report in self._reports_under_way)}
        if rules.rest_covers_duty:
            reports = [*self._reports_for(leg)]
            for end in (release % period, release % period + period) if period else (release,):
                reports += self._reports[bisect_left(self._reports, end - longest) : bisect_right(self._reports, end)]
            lengths.update((release - report) % period if period else release - report for report in reports)
        return {rest for length in lengths if 0 <= length <= longest for rest in self._rests_at(length)}

    def _following(self, leg: Leg, sample: Leg, rests: Iterable[int]) -> Iterator[_Timed]:
        rules = self._rules
        assert sample.positioning
        if not (leg.is_transfer and sample.destination == leg.origin):
            yield sample.positioning, leg.arrival + leg.ground_minutes
            if rules.max_sit is not None:
                yield sample.positioning, leg.arrival + rules.max_sit
        for rest in rests:
            yield sample.positioning, leg.arrival + rules.debrief + rest + sample.report_minutes

    def _preceding(self, leg: Leg, sample: Leg, rests: Iterable[int]) -> Iterator[_Timed]:
        rules, arriving_then = self._rules, leg.departure - (sample.arrival - sample.departure)
        assert sample.positioning
        if not (leg.is_transfer and sample.origin == leg.destination):
            yield sample.positioning, arriving_then - sample.ground_minutes
            if rules.max_sit is not None:
                yield sample.positioning, arriving_then - rules.max_sit
        for rest in rests:
            yield sample.positioning, arriving_then - leg.report_minutes - rest - rules.debrief

    def with_a_base(self, leg: Leg) -> Iterator[_Timed]:
        """Yield the transfers that join a leg straight to a base: in its duty, or across a rest."""
        rules = self._rules
        rests = [max(self._rests_at(rules.max_duty_time))] if rules.overnights else []
        for sample in self._leaving[leg.destination]:
            if sample.destination in rules.bases:
                yield from self._following(leg, sample, rests)
        for sample in self._reaching[leg.origin]:
            if sample.origin in rules.bases:
                length = sample.report_minutes + sample.arrival - sample.departure + rules.debrief
                yield from self._preceding(leg, sample, [min(self._rests_at(length))] if rests else [])

    def beside(self, leg: Leg) -> Iterator[_Timed]:
        """Yield the transfers that follow or precede a leg as closely, or as loosely, as the rules allow."""
        self._deadline.check()
        leaving = self._leaving[leg.destination]
        rests = self._rests_after_leg(leg) if self._hurried and leaving else ()
        for sample in leaving:
            yield from self._following(leg, sample, rests)
        for sample in self._reaching[leg.origin]:
            kind = sample.origin, sample.report_minutes, sample.arrival - sample.departure
            yield from self._preceding(leg, sample, self._rests_after(*kind) if self._rules.overnights else ())

    def chains(self, chain: _Chain, *, onward: bool) -> Iterator[_Timed]:
        """Yield the transfers to new airports that lengthen a chain within its duty, after it or before it."""
        self._deadline.check()
        airports, rules = chain.airports, self._rules
        for sample in self._leaving[airports[-1]] if onward else self._reaching[airports[0]]:
            row, length = sample.positioning, sample.arrival - sample.departure
            assert row
            if (row.destination if onward else row.origin) in airports:
                continue
            price = chain.price + fare(sample, rules)
            for sit in {chain.ground_minutes if onward else sample.ground_minutes, rules.max_sit} - {None}:
                assert sit is not None
                if onward:
                    leaves, ground = chain.arrival + sit, sample.ground_minutes
                    longer = _Chain((*airports, row.destination), chain.departure, leaves + length, ground, price)
                else:
                    leaves = chain.departure - sit - length
                    longer = _Chain((row.origin, *airports), leaves, chain.arrival, chain.ground_minutes, price)
                if longer.arrival - longer.departure <= rules.max_duty_time and not self._dominated(longer):
                    yield row, leaves
                    yield from self.chains(longer, onward=onward)

    def _dominated(self, chain: _Chain) -> bool:
        """Return whether one daily transfer goes the same way as fast and as cheaply, where waiting is free."""
        return self._rules.max_sit is None and any(
            sample.arrival - sample.departure <= chain.arrival - chain.departure
            and fare(sample, self._rules) <= chain.price
            for sample in self._daily[chain.airports[0], chain.airports[-1]]
        )

    def by_the_clock(self) -> Iterator[_Timed]:
        """Yield the transfers at the edges of operating days, of the duty table's bands, and of the schedule."""
        instance, rules, edges = self._instance, self._rules, self._instance.edges
        for sample in self._samples:
            row, length = sample.positioning, sample.arrival - sample.departure
            assert row
            for midnight in (day * DAY for day in self.days):
                for band in rules.duty_table.bands if rules.duty_table else ():
                    clocks = {row.origin, *(rules.bases if rules.law.of(TableOnBaseClock) else ())}
                    for airport, report in product(clocks, (band.last, band.first)[: 1 + self._hurried]):
                        local = midnight + report + sample.report_minutes
                        yield row, local - instance.places.offset_at_local(airport, local)
                local = midnight + rules.day_starts_at
                for airport in {row.origin, row.destination, *rules.bases} if rules.overnights else ():
                    yield row, local - 1 - instance.places.offset_at_local(airport, local)
                if rules.overnights:
                    yield row, local - instance.places.offset_at_local(row.origin, local)
                    yield row, local - length - instance.places.offset_at_local(row.destination, local)
            if edges and rules.open_ends:
                yield row, edges.first_departure + OPEN_WINDOW - 1
                yield row, edges.last_departure - OPEN_WINDOW + 1

    def at_once(self, crews: Sequence[CarriedCrew]) -> Iterator[_Timed]:
        """Yield the transfers that leave now, or as soon as a crew of the period before is rested."""
        for sample in self._samples:
            row = sample.positioning
            assert row
            if self._instance.frozen_until is not None:
                yield row, self._instance.frozen_until
            yield from ((row, crew.rested_at + sample.report_minutes) for crew in crews if crew.airport == row.origin)


def _old_times(instance: Instance) -> Iterator[_Timed]:
    """Yield the transfers of every way to keep an old pairing."""
    legs = (leg for old in instance.old or () for version in old.versions for leg in version.ridden)
    yield from ((leg.positioning, leg.departure) for leg in legs if leg.positioning and leg.is_transfer)


class _Transfers:
    """The transfers at the times taken so far."""

    def __init__(self, instance: Instance, legs: Sequence[Leg]) -> None:
        self._instance, reach = instance, instance.rules.max_days * DAY
        self._span = range(min(leg.departure for leg in legs) - reach, max(leg.arrival for leg in legs) + reach + 1)
        self._seen: set[tuple[int, int]] = set()
        self.legs: list[Leg] = []

    def add(self, times: Iterable[_Timed], most: float = math.inf) -> None:
        """Take all these times, or raise OutOfTimeError and take none if that would make more than `most`."""
        instance, period, new = self._instance, self._instance.period, dict[tuple[int, int], Positioning]()
        for row, departure in times:
            if period:
                local = departure + instance.places.offset(row.origin, departure)
                departure -= (local - instance.rules.day_starts_at) // (period * DAY) * period * DAY
            elif departure not in self._span or (row.date and abs(departure // DAY - row.date.toordinal()) > _NEAR):
                continue
            if (row.row, departure) not in self._seen:
                new[row.row, departure] = row
                if len(self.legs) + len(new) > most:
                    raise OutOfTimeError
        self._seen.update(new)
        self.legs += filter(None, (instance.transfer(row, departure) for (_, departure), row in new.items()))


def transfer_legs(
    instance: Instance, under_way: Sequence[Pairing], carried: Sequence[CarriedCrew], seconds: float, among: int
) -> tuple[list[Leg], bool]:
    """Return each road transfer at the times worth trying, and whether a search of so many seconds can take all.

    The instance is one `among` so many, which share the memory. The times that an old plan needs are always returned,
    as are some that join each leg to a base.
    """
    if not instance.transfers:
        return [], True
    seconds *= PARAMETERS.transfers_share
    anchors = _Anchors(instance, under_way, Deadline.after(max(seconds, _FEW_SECONDS)))
    legs = [*instance.legs, *instance.rides, *(pairing.duties[-1].last for pairing in under_way)]
    days = len(anchors.days) if instance.rules.overnights else None
    most = max(most_legs(seconds, days, _PRICINGS, _MOST_TIMES // among) - len(legs), _FEW_TIMES)
    found = _Transfers(instance, legs)
    try:
        found.add(anchors.at_once(carried))
        found.add((timed for leg in legs for timed in anchors.beside(leg)), most)
        found.add(anchors.by_the_clock(), most)
        stopped = found.legs.copy()
        found.add((timed for leg in stopped for timed in anchors.beside(leg)), most)
        chains = (anchors.chains(_Chain.of(leg, instance.rules), onward=on) for leg in stopped for on in (True, False))
        found.add((timed for chain in chains for timed in chain), most)
        has_all = True
    except OutOfTimeError:
        found.add(timed for leg in legs for timed in anchors.with_a_base(leg))
        has_all = False
    found.add(_old_times(instance))
    return found.legs, has_all
