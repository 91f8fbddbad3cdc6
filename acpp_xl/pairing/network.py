"""The network of legs that all methods search: what may follow what, and each first leg's limits."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from acpp_xl.model.clock import DAY
from acpp_xl.optimize.compiler import Flags, Ints, Records
from acpp_xl.pairing.task import LEG_FIELDS, TIME_FIELDS, Move, Route, Task

UNLIMITED = 10**8

# Connections are not listed. The departures of an airport form a chain, and a leg points at its first onward one.
_NODE_FIELDS = [
    *LEG_FIELDS,
    *(
        (name, np.int32)
        for name in (
            *("leg", "days_later", "row"),  # row: in the master problem, or -1 for a leg that needs no crew
            *("next_departure", "first_onward", "first_rested"),  # the number of nodes stands for none
            *("last_arrival", "flight_limit"),  # of a duty that starts here
        )
    ),
]


class Limits(NamedTuple):
    """The rules as the kernels take them."""

    landings: int
    steps: int  # the most legs that a duty can hold
    sit: int
    change_time: int
    changes: int
    deadheads: int
    rest: int  # from arrival to the next report
    days: int
    flight_rate: int  # the most flight time that a minute of duty can hold


class Network:
    """A node for each leg, by departure. A repeating schedule is unrolled for as long as a pairing can last.

    A step of a pairing is coded as 4 * node + 2 * (it follows a rest) + (it is a deadhead). The master problem has a
    row for each leg that needs a crew, then one for each capped base and day.
    """

    def __init__(self, task: Task) -> None:
        self.task, self.rules = task, task.rules
        self.row_legs = np.flatnonzero(task.needs_crew)
        self.leg_rows = len(self.row_legs)
        self.bases = np.array([i for i, code in enumerate(task.airports) if code in task.rules.bases], np.int32)
        self.nodes = self._unroll()
        self._link()
        self.limits = self._limits()
        self.latest_landing = self._apply_duty_limits()
        self.cap_rows, caps = self._cap_rows()
        self.demand = np.concatenate([np.ones(self.leg_rows), caps])

    def _unroll(self) -> Records:
        task, count = self.task, len(self.task.legs)
        shifts = np.arange(0, task.period + self.rules.max_days + 1, task.period) if task.period else np.zeros(1, int)
        nodes = np.zeros(count * len(shifts), _NODE_FIELDS)
        nodes["leg"] = np.tile(np.arange(count), len(shifts))
        nodes["days_later"] = np.repeat(shifts, count)
        for name, _ in LEG_FIELDS:
            nodes[name] = task.legs[name][nodes["leg"]]
        nodes["row"] = np.where(task.needs_crew, np.cumsum(task.needs_crew) - 1, -1)[nodes["leg"]]
        if not task.period:
            return nodes
        for name in TIME_FIELDS:
            nodes[name] += nodes["days_later"] * DAY
        for name in ("day", "arrival_day"):
            nodes[name] += nodes["days_later"]
        nodes = nodes[np.argsort(nodes["departure"], kind="stable")]
        last = np.flatnonzero(nodes["day"] < task.period + self.rules.max_days - 1)[-1]
        return nodes[: last + 1]

    def _link(self) -> None:
        nodes, none = self.nodes, len(self.nodes)
        order = np.append(np.argsort(nodes["origin"], kind="stable"), none)
        origins = np.append(nodes["origin"][order[:-1]], -1)
        nodes["next_departure"][order[:-1]] = np.where(origins[1:] == origins[:-1], order[1:], none)
        keys = (origins[:-1].astype(np.int64) << 32) + nodes["departure"][order[:-1]]
        rested = nodes["arrival"] + self.rules.debrief + self.rules.min_rest
        for name, earliest in (("first_onward", nodes["ready"]), ("first_rested", rested)):
            found = np.searchsorted(keys, (nodes["destination"].astype(np.int64) << 32) + earliest)
            nodes[name] = np.where(origins[found] == nodes["destination"], order[found], none)

    def _limits(self) -> Limits:
        rules, legs = self.rules, self.task.legs
        # No duty holds more legs than the quickest ones end to end, which keeps the kernels' tables small.
        turns = np.sort(self.nodes["ready"] - self.nodes["departure"])
        steps = int(np.searchsorted(np.cumsum(turns), rules.max_duty_time)) + 1
        if not rules.deadheads and legs["landings"].min() > 0:
            steps = min(steps, rules.max_landings)
        return Limits(
            landings=min(rules.max_landings, steps * int(legs["landings"].max())),
            steps=steps,
            sit=UNLIMITED if rules.max_sit is None else min(rules.max_sit, UNLIMITED),
            change_time=rules.aircraft_change_time or 0,
            changes=UNLIMITED if rules.max_aircraft_changes is None else min(rules.max_aircraft_changes, UNLIMITED),
            deadheads=int(rules.deadheads),
            rest=rules.debrief + rules.min_rest,
            days=rules.max_days if self.task.period else min(rules.max_days, int(legs["day"].max()) + 1),
            flight_rate=int(np.ceil((legs["flight"] / (legs["arrival"] - legs["departure"])).max())),
        )

    def _apply_duty_limits(self) -> Ints:
        """By first leg and landings flown: the latest arrival of the last leg flown."""
        nodes, rules, table = self.nodes, self.rules, self.rules.duty_table
        nodes["last_arrival"] = nodes["report"] + (rules.max_duty_time - rules.debrief)
        nodes["flight_limit"] = rules.max_flight_time
        sectors = range(1, self.limits.landings + 1)
        latest = np.full((len(nodes), len(sectors) + 1), UNLIMITED, np.int32)
        if table:
            reports, which = np.unique(nodes["local_report"], return_inverse=True)
            spans = np.array([[table.limit(r, s) or -UNLIMITED for s in sectors] for r in reports.tolist()])
            latest[:, 1:] = nodes["report"][:, None] + spans[which]
            flight = [UNLIMITED if (limit := table.flight_limit(r)) is None else limit for r in reports.tolist()]
            nodes["flight_limit"] = np.minimum(nodes["flight_limit"], np.array(flight)[which])
            if not rules.deadheads:
                nodes["last_arrival"] = np.minimum(nodes["last_arrival"], latest[:, 1:].max(axis=1))
        return latest

    def _cap_rows(self) -> tuple[Ints, list[int]]:
        """By airport and day, the row that caps its crews or -1; and those rows' caps."""
        task, days = self.task, int(self.nodes["day"].max()) + 1
        rows = np.full((len(task.airports), days), -1, np.int32)
        caps: list[int] = []
        for base in self.bases:
            if (cap := self.rules.crews_at(task.airports[base])) is not None:
                distinct = task.period or days
                rows[base] = self.leg_rows + len(caps) + np.arange(days) % distinct
                caps += [cap - task.crews_taken.get((task.airports[base], day), 0) for day in range(distinct)]
        return rows, caps

    @cached_property
    def opens_pairing(self) -> Flags:
        at_base = np.zeros(len(self.task.airports), bool)
        at_base[self.bases] = True
        opens: Flags = at_base[self.nodes["origin"]] & (self.nodes["days_later"] == 0)
        return opens

    def route(self, steps: Ints) -> Route:
        used = steps[steps >= 0]
        nodes = self.nodes[used >> 2]
        return tuple(
            Move(leg, later, bool(step & 1), bool(step & 2))
            for leg, later, step in zip(nodes["leg"].tolist(), nodes["days_later"].tolist(), used.tolist(), strict=True)
        )

    @cached_property
    def _node_of(self) -> dict[tuple[int, int], int]:
        return {key: node for node, key in enumerate(self.nodes[["leg", "days_later"]].tolist())}

    def steps(self, routes: list[Route]) -> Ints:
        """The reverse of `route`, a row for each."""
        coded = np.full((len(routes), max(map(len, routes), default=1)), -1, np.int32)
        for row, route in zip(coded, routes, strict=True):
            row[: len(route)] = [4 * self._node_of[m.leg, m.days_later] + 2 * m.after_rest + m.deadhead for m in route]
        return coded
