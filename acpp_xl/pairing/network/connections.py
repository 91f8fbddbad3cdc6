"""Build a task's graph: its nodes, what may follow what, each duty's limits, and how pairings begin and end."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.model.clock import DAY
from acpp_xl.model.rules.provisions import RestByHoursFlown, SplitDuty, TableToLastArrival
from acpp_xl.optimize.compiler import Flags, Ints, Records
from acpp_xl.pairing.network.graph import NODE_FIELDS, START_FIELDS, UNLIMITED, Graph, Limits, Rigs
from acpp_xl.pairing.network.law_tables import break_credits, next_reports, table_by_minute, table_clocks
from acpp_xl.pairing.network.trips import set_trips
from acpp_xl.pairing.tasks.task import CARRIED, DAY_FIELDS, LEG_FIELDS, TIME_FIELDS, UNDER_WAY, Task

_CLOCKS_APART = 2  # the most days by which two airports' dates can differ


def _unrolled(task: Task) -> Records:
    """Return a node for each leg, repeating a periodic schedule for as long as its first pairings can last."""
    legs, period = np.flatnonzero(task.legs["kind"] != CARRIED), task.period
    shifts = np.zeros(1, int)
    if period:
        apart = _CLOCKS_APART if task.rules.times == "local" else 0
        shifts = np.arange(-apart // period * period, period + task.rules.max_days + apart, period)
    nodes = np.zeros(len(legs) * len(shifts), NODE_FIELDS)
    nodes["leg"], nodes["days_later"] = np.tile(legs, len(shifts)), np.repeat(shifts, len(legs))
    # Records are taken, since indexing them is many times slower.
    nodes[[name for name, _ in LEG_FIELDS]] = task.legs.take(nodes["leg"])
    nodes["row"] = np.where(task.needs_crew, np.cumsum(task.needs_crew) - 1, -1)[nodes["leg"]]
    nodes["rideable"] = task.rideable[nodes["leg"]]
    if not period or not len(nodes):
        return nodes
    for name in TIME_FIELDS:
        nodes[name] += nodes["days_later"] * DAY
    for name in DAY_FIELDS:
        nodes[name] += nodes["days_later"]
    nodes = nodes.take(np.argsort(nodes["departure"], kind="stable"))
    may_close = (nodes["closing_day"] < period + task.rules.max_days - 1) | (nodes["days_later"] <= 0)
    if not task.rules.overnights:  # one duty, which may run into the next period
        may_close |= nodes["departure"] < task.legs["departure"].max() + task.rules.max_duty_time
    return nodes[np.flatnonzero(nodes["days_later"] == 0)[0] : np.flatnonzero(may_close)[-1] + 1]


def _link(task: Task, nodes: Records) -> None:
    none = len(nodes)
    order = np.append(np.argsort(nodes["origin"], kind="stable"), none)
    origins = np.append(nodes["origin"][order[:-1]], -1)
    nodes["next_departure"][order[:-1]] = np.where(origins[1:] == origins[:-1], order[1:], none)
    keys = (origins[:-1].astype(np.int64) << 32) + nodes["departure"][order[:-1]]
    nodes["next_report"] = rested = next_reports(task, nodes)
    for name, earliest in (("first_onward", nodes["ready"]), ("first_rested", rested)):
        found = np.searchsorted(keys, (nodes["destination"].astype(np.int64) << 32) + earliest)
        nodes[name] = np.where(origins[found] == nodes["destination"], order[found], none)
    nodes["first_rested"][np.isinf(task.night_costs[nodes["destination"]])] = none
    nodes["clock_day"] = np.minimum.accumulate(np.minimum(nodes["day"], nodes["closing_day"])[::-1])[::-1]


def _table_ends_duties(task: Task, rides: bool) -> bool:
    """Tell whether no leg of a duty can arrive later than the duty table's limit."""
    law = task.rules.law
    return not law.of(SplitDuty) and (not rides or bool(law.of(TableToLastArrival)))


def _limits(task: Task, nodes: Records) -> Limits:
    rules, rides = task.rules, bool(nodes["rideable"].any())
    landings, longest, table = rules.max_landings, rules.max_duty_time, rules.duty_table
    # A regulation may have no flat limits, so take what its table allows at most.
    if rules.law and table and not (nodes["kind"] == UNDER_WAY).any():
        landings = landings if table.open_ended else min(landings, max(len(band.limits) for band in table.bands))
        if _table_ends_duties(task, rides):
            longest = min(longest, max(limit or 0 for band in table.bands for limit in band.limits))
    # No duty holds more legs than the quickest ones end to end, which keeps the kernels' tables small.
    turns = np.sort(np.maximum(nodes["ready"] - nodes["departure"], 1))
    steps = int(np.searchsorted(np.cumsum(turns), longest)) + 1
    if not rides and nodes["landings"].min(initial=1) > 0:
        steps = min(steps, landings)
    blocks = np.maximum(nodes["arrival"] - nodes["departure"], 1)
    return Limits(
        landings=min(landings, steps * int(nodes["landings"].max(initial=1))),
        steps=steps,
        sit=UNLIMITED if rules.max_sit is None else min(rules.max_sit, UNLIMITED),
        change_time=rules.aircraft_change_time or 0,
        changes=UNLIMITED if rules.max_aircraft_changes is None else min(rules.max_aircraft_changes, UNLIMITED),
        rides=int(rides),
        debrief=rules.debrief,
        rest=rules.min_rest,
        rest_covers_duty=int(rules.rest_covers_duty),
        flight_rate=int(np.ceil((nodes["flight"] / blocks).max(initial=1))),
        buffer=rules.change_buffer,
    )


def _duty_limits(task: Task, nodes: Records, limits: Limits) -> tuple[Ints, Ints]:
    rules = task.rules
    margins = np.where(nodes["kind"] == UNDER_WAY, 0, rules.duty_margin)  # a duty that has begun may use its own
    longest = np.minimum(rules.max_duty_time - margins, rules.max_time_away or UNLIMITED)
    nodes["last_arrival"] = nodes["report"] + longest - rules.debrief
    latest = np.full((len(nodes), limits.landings + 1), UNLIMITED, np.int32)
    flight = np.full(latest.shape, rules.max_flight_time, np.int32)
    if rules.duty_table:
        (spans, flights), clocks = table_by_minute(rules.duty_table, limits.landings), table_clocks(task, nodes)
        latest[:, 1:] = (nodes["report"] - margins)[:, None] + spans[clocks, 1:].max(axis=0)
        flight = np.minimum(flight, flights[clocks].max(axis=0))
    for rule in rules.law.of(RestByHoursFlown):  # its least rest must fit in before the report
        latest[:, 1:] = np.minimum(latest[:, 1:], nodes["report"][:, None] + rule.window - min(rule.rests))
    if _table_ends_duties(task, bool(limits.rides)):
        nodes["last_arrival"] = np.minimum(nodes["last_arrival"], latest[:, 1:].max(axis=1))
    # A frozen part stands as it is, even where a delay has put it over a limit. Then nothing can be added to it.
    frozen = np.flatnonzero(nodes["kind"] == UNDER_WAY)
    nodes["last_arrival"][frozen] = np.maximum(nodes["last_arrival"], nodes["arrival"])[frozen]
    nodes["landings"][frozen] = landings = np.minimum(nodes["landings"][frozen], limits.landings)
    latest[frozen, landings] = np.maximum(latest[frozen, landings], nodes["last_landing"][frozen])
    flight[frozen, landings] = np.maximum(flight[frozen, landings], nodes["flight"][frozen])
    nodes["flight_limit"] = np.maximum(
        flight[:, 1:].max(axis=1), np.where(nodes["kind"] == UNDER_WAY, nodes["flight"], 0)
    )
    return latest, flight


def graph_of(task: Task) -> Graph:
    """Build the graph of a task."""
    nodes = _unrolled(task)
    _link(task, nodes)
    limits, table = _limits(task, nodes), task.rules.rest_table
    bands = [(band.most_flown, band.away) for band in table.bands] if table else [(UNLIMITED, 0)]
    rules, frozen = task.rules, nodes["kind"] == UNDER_WAY
    nodes["ridden"][frozen] = [task.begun[past].ridden for past in nodes["past"][frozen].tolist()]
    rigs = Rigs(*map(float, (rules.credit_deadhead, rules.duty_rig, rules.duty_guarantee, rules.trip_rig)))
    return Graph(
        nodes, limits, *_duty_limits(task, nodes, limits), np.array(bands, np.int32), break_credits(task, nodes), rigs
    )


class Ends(NamedTuple):
    """Where the pairings of each layer can end."""

    bases: Ints  # by layer
    days: Ints  # by layer and last node: the pairing's last day, with that of an open end; else UNLIMITED


def _starts(nodes: NDArray[np.int64], base: int | Ints, **fields: object) -> Records:
    starts = np.zeros(len(nodes), START_FIELDS)
    starts["node"], starts["base"], starts["crews"], starts["carried_row"], starts["crew_row"] = nodes, base, 1, -1, -1
    for name, values in fields.items():
        starts[name] = values
    return starts


def _day_on_base_clock(nodes: Records, minutes: Ints, base: int, day_start: int) -> Ints:
    """Return each node's operating day on the base's clock, as `Pairing.day_of` does."""
    elsewhere = np.where(nodes["destination"] == base, nodes["closing_day"], (minutes - day_start) // DAY)
    return np.where(nodes["origin"] == base, nodes["day"], elsewhere)


def _open_starts(task: Task, nodes: Records, bases: list[int]) -> list[Records]:
    """Return the starts away from base: on the schedule's first day, or where the period before left a crew."""
    ends, found = task.open_ends, []
    if ends is None:
        return []
    for base in bases if ends.start_before is not None else ():
        away = (nodes["origin"] != base) & (nodes["kind"] != UNDER_WAY) & np.isfinite(task.night_costs[nodes["origin"]])
        firsts = np.flatnonzero(away & (nodes["departure"] < ends.start_before))
        day = _day_on_base_clock(nodes, nodes["departure"], base, ends.first_day_starts[base])[firsts] - 1
        found.append(_starts(firsts, base, first_day=day, last_day=day + task.rules.max_days - 1, nights=1))
    rows = np.cumsum(task.needs_crew) - 1
    for leg in np.flatnonzero((task.legs["kind"] == CARRIED) & task.needs_crew).tolist():
        crew, row = task.legs[leg], rows[leg]
        days = _day_on_base_clock(nodes, nodes["departure"], crew["base"], ends.first_day_starts[crew["base"]])
        can_take = (nodes["origin"] == crew["destination"]) & (nodes["report"] >= crew["ready"])
        firsts = np.flatnonzero(can_take & (days <= crew["last_day"] + 1) & (crew["base"] in bases))
        day = np.minimum(days[firsts] - 1, ends.first_day)
        extent = {"first_day": day, "last_day": crew["last_day"], "nights": days[firsts] - day}
        found.append(_starts(firsts, crew["base"], carried_row=row, crew_row=row, **extent))
    return found


def _end_days(task: Task, nodes: Records, base: int, may_end_open: bool) -> Ints:
    days = np.where(nodes["destination"] == base, nodes["closing_day"], UNLIMITED).astype(np.int32)
    if may_end_open and (ends := task.open_ends) and ends.end_after is not None:
        away = (nodes["destination"] != base) & np.isfinite(task.night_costs[nodes["destination"]])
        away &= nodes["last_departure"] > ends.end_after
        day = _day_on_base_clock(nodes, nodes["last_departure"], base, ends.last_day_starts[base])
        days[away] = np.where(nodes["kind"] == UNDER_WAY, nodes["closing_day"], day)[away] + 1
    return days


def starts_and_ends(task: Task, nodes: Records) -> tuple[Records, Ends]:
    """Return every way in which a pairing can begin, and where those of each layer can end."""
    bases = [number for number, code in enumerate(task.airports) if code in task.rules.bases]
    at_base = np.zeros(len(task.airports), bool)
    at_base[bases] = True
    in_period = nodes["day"] <= (UNLIMITED if task.last_start_day is None else task.last_start_day)
    firsts = np.flatnonzero(at_base[nodes["origin"]] & (nodes["days_later"] == 0) & in_period)
    days = nodes["day"][firsts]
    parts = [_starts(firsts, nodes["origin"][firsts], first_day=days, last_day=days + task.rules.max_days - 1)]
    frozen = np.flatnonzero((nodes["kind"] == UNDER_WAY) & (nodes["row"] >= 0))
    own = nodes[frozen]
    extent = {"first_day": own["closing_day"] + 1, "last_day": own["last_day"]}
    parts.append(_starts(frozen, own["base"], crews=0, crew_row=own["row"], **extent))
    parts = [part for part in (*parts, *_open_starts(task, nodes, bases)) if len(part)] or parts
    starts = np.concatenate(parts) if len(parts) > 1 else parts[0]
    # A pairing may be open at only one end.
    may_end_open: Flags = np.zeros(len(starts), bool)
    may_end_open[: len(firsts) + len(frozen)] = np.append(np.ones(len(firsts)), own["may_end_open"])

    layer_bases, layer_days = list[int](), list[Ints]()
    for base in np.unique(starts["base"]).tolist():
        days, closed = _end_days(task, nodes, base, True), _end_days(task, nodes, base, False)
        starts["layer"][starts["base"] == base] = len(layer_bases)
        layer_bases.append(base)
        layer_days.append(days)
        # A second layer is needed only where a pairing that must close could reach an open end.
        first_open = days[days != closed].min(initial=UNLIMITED)
        if (must_close := (starts["base"] == base) & ~may_end_open & (starts["last_day"] >= first_open)).any():
            starts["layer"][must_close] = len(layer_bases)
            layer_bases.append(base)
            layer_days.append(closed)
    end_days = np.array(layer_days, np.int32).reshape(len(layer_bases), len(nodes))
    set_trips(task, nodes, starts, end_days)
    return starts, Ends(np.array(layer_bases, np.int32), end_days)
