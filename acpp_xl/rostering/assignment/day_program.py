"""Bound open seats, stand-ins and refusals by a linear program over who works on which day."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from acpp_xl.optimize.compiler import Flags
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.highs import new_highs, run_linear
from acpp_xl.rostering.assignment.arrays import (
    DAYS_ADDED,
    DAYS_OFF_USED,
    HAS_FIXED_DUTY,
    MAY_BE_OFF,
    OPEN,
    REFUSED,
    STAND_INS,
)
from acpp_xl.rostering.assignment.choices import Choices

_ROUNDING = 1e-3  # far above the solver's tolerances


def _peak(choices: Choices, day: int) -> Flags:
    """Flag the places of a day that keep people busy, or resting, at its fullest moment. Nobody can take two."""
    works, seats = choices.works, choices.left + choices.seated.sum(axis=1)
    of_day = (works["first_day"] <= day) & (day <= works["last_day"]) & (seats > 0)
    if choices.roster.crew.people.persons["has_lead_ins"].any():
        of_day &= ~choices.is_standby  # one who is called out has both
    if not of_day.any():
        return np.asarray(of_day)
    moments = np.concatenate([choices.free_at[of_day], works["needs_from"][of_day]])
    order = np.argsort(moments, kind="stable")
    fullest = moments[order[np.argmax(np.cumsum(np.concatenate([-seats[of_day], seats[of_day]])[order]))]]
    return np.asarray(of_day & (works["needs_from"] <= fullest) & (fullest < choices.free_at))


class DayProgram:
    """A relaxation: each day's peak needs its people, who have only so many work days and lose requests by them."""

    def __init__(self, choices: Choices) -> None:
        self._choices, self._people, self._highs = choices, choices.roster.crew.people, new_highs()
        self._costs: dict[int, list[float]] = {OPEN: [], STAND_INS: [], REFUSED: []}  # by term and column
        # By person and day, the columns of working as each rank.
        self._working: list[dict[int, list[int]]] = [{} for _ in self._people.persons]
        peaks = np.array([_peak(choices, day) for day in range(self._people.day_flags.shape[1])])
        # A pairing of several days may be in several peaks, and must count only once.
        self._shares = 1 / np.maximum(peaks.sum(axis=0), 1)
        for day, peak in enumerate(peaks):
            for rank in np.unique(choices.ranks[peak]).tolist():
                self._add_demand(day, rank, peak & (choices.ranks == rank))

    def _add_columns(self, lower: ArrayLike, upper: float, term: int, costs: ArrayLike) -> list[int]:
        least, first = np.asarray(lower, float), self._highs.getNumCol()
        self._highs.addVars(len(least), least, np.full(len(least), upper, float))
        for own, known in self._costs.items():
            known += np.broadcast_to(costs if own == term else 0.0, len(least)).tolist()
        return list(range(first, first + len(least)))

    def _add_row(self, lower: float, upper: float, columns: ArrayLike, values: ArrayLike = 1.0) -> None:
        numbers = np.asarray(columns, np.int32)
        self._highs.addRow(lower, upper, len(numbers), numbers, np.full(len(numbers), values, float))

    def _add_demand(self, day: int, rank: int, places: Flags) -> None:
        choices, shares = self._choices, self._shares[places]
        seated = np.asarray(choices.seated[places].any(axis=0))
        able = np.flatnonzero(seated | choices.allowed[places].any(axis=0))
        stands_in = self._people.persons["rank"][able] != rank
        columns = self._add_columns(seated[able], 1, STAND_INS, stands_in * shares.min())
        for who, column in zip(able.tolist(), columns, strict=True):
            self._working[who].setdefault(day, []).append(column)
        columns += self._add_columns([0], np.inf, OPEN, (choices.legs[places] * shares).min())
        seats = float(choices.left[places].sum() + choices.seated[places].sum())
        self._add_row(seats, seats, columns)

    def _add_person(self, who: int) -> None:
        people, person, working = self._people, self._people.persons[who], self._working[who]
        for columns in (columns for columns in working.values() if len(columns) > 1):
            self._add_row(0, 1, columns)
        flags, windows = people.day_flags[who], people.windows[person["windows"] : person["windows_end"]]
        for measure, counts in ((DAYS_OFF_USED, flags == MAY_BE_OFF), (DAYS_ADDED, flags & HAS_FIXED_DUTY == 0)):
            for _, _, first, end, room in windows[windows["measure"] == measure].tolist():
                self._add_row(0, room, [c for day in range(first, end) if counts[day] for c in working.get(day, ())])
        for first, end, _ in people.requests[person["requests"] : person["requests_end"]].tolist():
            refused = self._add_columns([0], 1, REFUSED, 1.0)
            for columns in filter(None, map(working.get, range(first, end))):
                self._add_row(-1, 0, refused + columns, [-1] + [1] * len(columns))

    def least(self, term: int, at_most: Mapping[int, float], deadline: Deadline) -> int:
        """Return a bound on a term, given limits on others, or 0 if time runs out. Call it only once.

        Open seats count from the choices' `least_open`.
        """
        for who in range(len(self._working)):
            if deadline.passed:
                return 0
            self._add_person(who)
        for other, most in at_most.items():
            costs = np.array(self._costs[other])
            self._add_row(0, most, np.flatnonzero(costs), costs[costs != 0])
        if not any(costs := np.array(self._costs[term])):
            return 0
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        return math.ceil(self._highs.getObjectiveValue() - _ROUNDING) if run_linear(self._highs, deadline) else 0
