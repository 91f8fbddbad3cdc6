"""Who can still take the seats of one base, in any roster of its pairings that leaves no more of them open."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from acpp_xl.optimize.compiler import Flags
from acpp_xl.rostering.assignment.arrays import NO_LEAD_IN
from acpp_xl.rostering.assignment.base_roster import BaseRoster

Costs = NDArray[np.int8]  # by place and person

_BARRED = 127  # above any cost


class Choices:
    """The choices that are left, by place: the seats of one rank on one work, which need different people.

    The people who are `seated` hold a seat for certain. At most `left` more of those `allowed` join them.
    """

    def __init__(self, roster: BaseRoster) -> None:
        self.roster, seats, holders = roster, roster.seats.seats, roster.state.best_holders
        numbers = {place: number for number, place in enumerate(dict.fromkeys(roster.places))}
        place_of = np.array([numbers[place] for place in roster.places], int)
        _, self._first, wanted = np.unique(place_of, return_index=True, return_counts=True)
        self.legs, self.ranks = seats["legs"][self._first], seats["rank"][self._first]
        self.is_standby = np.array([work.pairing is None for work, _ in numbers], bool)
        self.allowed: Flags = roster.seats.allowed[self._first]
        self.seated: Flags = np.zeros_like(self.allowed)
        self.left = np.minimum(wanted, self.allowed.sum(axis=1))
        self.least_open = int(self.legs @ (wanted - self.left))
        self.spare = roster.open_seats - self.least_open  # the open seats that could lie elsewhere
        self.may_be_open = self.legs <= self.spare
        pinned, at = np.zeros_like(self.allowed), np.flatnonzero(seats["pinned"])
        pinned[place_of[at], holders[at]] = True
        self._seat(pinned)
        by_rule_set = roster.seats.works[:, seats["work"][self._first]]
        self.works, self.free_at = by_rule_set[0], by_rule_set["free_at"].min(axis=0)

    def _seat(self, certain: Flags) -> None:
        self.seated, self.left = self.seated | certain, self.left - certain.sum(axis=1)
        self.allowed = self.allowed & ~certain & (self.left > 0)[:, None]

    @property
    def changes(self) -> Costs:
        return self.roster.seats.changes[self._first]

    @property
    def call_outs(self) -> Flags:
        """Where new work could be called from standby."""
        seats = self.roster.seats
        joined, called_out = seats.joined[self._first], self.changes > 0
        called_out &= joined != NO_LEAD_IN
        called_out[called_out] = seats.works[0]["after_ground_duty"][joined[called_out]] == 0
        return called_out

    @property
    def stand_ins(self) -> Costs:
        return np.asarray(self.ranks[:, None] != self.roster.crew.people.persons["rank"], np.int8)

    def refusals(self) -> tuple[int, Costs]:
        """Count the requests that the seated people lose, and flag where anyone would lose another."""
        people, lost, costs = self.roster.crew.people, 0, np.zeros(self.allowed.shape, np.int8)
        for who, (day, day_end, _) in zip(self.roster.crew.requesters.tolist(), people.requests.tolist(), strict=True):
            touches = (self.works["first_day"] < day_end) & (self.works["last_day"] >= day)
            if self.seated[touches, who].any():
                lost += 1
            else:
                costs[touches, who] = 1
        return lost, costs

    def _ranked(self, costs: Costs) -> Costs:
        """Sort each place's offers, with one more column. Leaving a seat open is an offer that costs nothing."""
        offers = np.pad(np.where(self.allowed, costs, _BARRED), ((0, 0), (0, 1)), constant_values=_BARRED)
        offers.sort(axis=1, kind="stable")
        return np.where(self.may_be_open[:, None], np.minimum(offers, 0), offers)

    def least_cost(self, costs: Costs) -> int:
        """Return the cost if each seat went to the person for whom it costs least."""
        ranked = self._ranked(costs)
        return int(costs[self.seated].sum() + ranked[np.arange(ranked.shape[1]) < self.left[:, None]].sum())

    def keep_cheapest(self, costs: Costs) -> None:
        """Keep only the choices with which a roster can have the `least_cost`."""
        ranked, places = self._ranked(costs), np.arange(len(self.left))
        last_taken, first_passed = ranked[places, self.left - 1], ranked[places, self.left]
        self.allowed = self.allowed & (costs <= last_taken[:, None])
        self._seat(self.allowed & (costs < first_passed[:, None]))
