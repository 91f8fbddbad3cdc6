"""What the formulas say of a roster. LastRun.bas gives the same answers from `RosterAnswers.rows`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from acpp_xl.addin.workbook.answers import Fact, FormulaValue, Keys, Signal, day_keys, fact_rows, flight_key, key_of
from acpp_xl.model.clock import Calendar
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.roster.work import Assignment
from acpp_xl.reading.roster.roster_cells import PeopleFinder

WHO_PREFIX, HOURS_PREFIX = "who ", "hours "


class RosterAnswers:
    def __init__(self, roster: Roster) -> None:
        self._hours = {line.person.name: line.flight_minutes / 60 for line in roster.lines}
        self._people = PeopleFinder(self._hours)
        self._flying: defaultdict[str, list[Fact]] = defaultdict(list)
        for seat in sorted(roster.assignments, key=_by_seat):
            for leg in seat.work.pairing.flown if seat.work.pairing else ():
                # A fact's fleets hold the rank, which chooses among facts in the same way.
                days, rank = day_keys(Calendar.DATED, [leg.calendar_day]), frozenset([key_of(seat.rank)])
                self._flying[flight_key(leg.flight)].append(Fact(days, rank, [seat.person.name]))

    def who(self, flight: object, days: Keys, ranks: Keys) -> FormulaValue:
        facts = self._flying.get(flight_key(flight), ())
        chosen = (fact for fact in facts if (not days or days & fact.days) and (not ranks or ranks & fact.fleets))
        return ", ".join(dict.fromkeys(fact.values[0] for fact in chosen)) or Signal.NOT_AVAILABLE

    def hours(self, name: object) -> FormulaValue:
        found = self._people.find(key_of(name))
        return self._hours[found] if found else Signal.NOT_AVAILABLE

    def rows(self) -> Iterator[list[Any]]:
        hours = {HOURS_PREFIX + key_of(n): [Fact(frozenset(), frozenset(), [h])] for n, h in self._hours.items()}
        return fact_rows(hours | {WHO_PREFIX + flight: facts for flight, facts in self._flying.items()})


def _by_seat(seat: Assignment) -> tuple[int, int]:
    """Work in order of time, and its people in the order of the complement."""
    ranks = [rank for rank, _ in seat.work.seats]
    return seat.work.start, ranks.index(seat.rank) if seat.rank in ranks else len(ranks)
