"""A task as a set-partitioning problem whose columns are paths of its graph."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from acpp_xl.model.clock import DAY
from acpp_xl.model.cost import CHANGED, COST, CREWS, DEADHEADS, IDLE, STRANDED, TIGHT, UNCOVERED, Term
from acpp_xl.optimize.columns import Columns, SetPartitioning
from acpp_xl.optimize.compiler import Flags, Floats, Ints
from acpp_xl.pairing.network import scoring
from acpp_xl.pairing.network.connections import graph_of, starts_and_ends
from acpp_xl.pairing.network.graph import AFTER_REST, NODE, RIDE, UNLIMITED
from acpp_xl.pairing.network.law_tables import law_tables
from acpp_xl.pairing.network.tariff import tariff_of
from acpp_xl.pairing.tasks.task import CARRIED, OWN, UNDER_WAY, Move, Route, Task

_MEASURED = {
    CREWS: scoring.CREWS,
    DEADHEADS: scoring.RIDES,
    TIGHT: scoring.TIGHT,
    IDLE: scoring.IDLE,
    COST: scoring.COST,
}
_KEPT = 0x3C6EF372FE94F82B  # mixed with an old pairing's row into the key of a column that keeps it


class Network:
    """A task's graph, tariff and master problem, and the conversions between its routes and columns.

    The rows are, in order: each leg or crew away that needs a pairing; each old pairing of a repair, whose slack is a
    change; each capped base and day; and the limit on all crews of a same-day repair.
    """

    def __init__(self, task: Task) -> None:
        self.task, self.rules, self.graph = task, task.rules, graph_of(task)
        self.nodes, self.limits = self.graph.nodes, self.graph.limits
        self.starts, self.ends = starts_and_ends(task, self.nodes)
        self.law = law_tables(task, self.nodes, self.starts, self.limits.landings)
        self._term_places = {term.key: at for at, term in enumerate(task.terms)}
        self.row_legs = np.flatnonzero(task.needs_crew)
        self.cover_rows = len(self.row_legs)
        days = np.concatenate(
            [self.starts["first_day"], self.starts["last_day"], self.ends.days[self.ends.days < UNLIMITED]]
        )
        # Tables by day have so many columns, from this first day.
        self.first_day = int(days.min()) if len(days) else 0
        self.days = int(days.max(initial=self.first_day)) + 3 - self.first_day
        self.tariff, cost_unit = tariff_of(task, self.graph, self.starts)
        self.capacities, limits = self._capacities()
        self._measures = np.array(
            [[_MEASURED.get(term) == measure for term in task.terms] for measure in scoring.MEASURES], float
        )
        self.problem = self._problem(limits, cost_unit)

    def _capacities(self) -> tuple[scoring.Capacities, list[int]]:
        task, first_row = self.task, self.cover_rows + len(self.task.old_routes or ())
        rows, limits = np.full((len(task.airports), self.days), -1, np.int32), list[int]()
        days = np.arange(self.first_day, self.first_day + self.days)
        for base in np.unique(self.ends.bases).tolist() if self.rules.crews_available else ():
            if (cap := self.rules.crews_at(code := task.airports[base])) is not None:
                at_work = days[(days >= self.starts["first_day"].min()) & (days <= self.starts["last_day"].max())]
                distinct, which = np.unique(at_work % task.period if task.period else at_work, return_inverse=True)
                rows[base, at_work - self.first_day] = first_row + len(limits) + which
                # Frozen pairings can be more than the cap, which then leaves no crew.
                limits += [max(0, cap - task.crews_taken.get((code, day), 0)) for day in distinct.tolist()]
        longest = int((self.starts["last_day"] - self.starts["first_day"]).max(initial=0)) + 3 if limits else 0
        total_row = -1 if task.most_crews is None else first_row + len(limits)
        if task.most_crews is not None:
            limits.append(task.most_crews)
        return scoring.Capacities(rows, self.first_day, total_row, longest + (total_row >= 0)), limits

    def _problem(self, limits: list[int], cost_unit: float) -> SetPartitioning:
        terms, old_rows = self.task.terms, len(self.task.old_routes or ())
        demand = np.concatenate([np.ones(self.cover_rows + old_rows), limits])
        slack_scores = np.zeros((len(demand), len(terms)))
        crews_away = self.task.legs["kind"][self.row_legs] >= UNDER_WAY
        for term, rows, score in (
            (UNCOVERED, np.flatnonzero(~crews_away), 1.0),
            (STRANDED, np.flatnonzero(crews_away), 1.0),
            (CHANGED, self.cover_rows + np.arange(old_rows), 1.0),
            (COST, self.cover_rows + np.arange(old_rows), self.rules.cost_change),
        ):
            if term in terms:
                slack_scores[rows, terms.index(term)] = score
        units = np.array([cost_unit if term == COST else 1.0 for term in terms])
        return SetPartitioning(tuple(term.key for term in terms), units, demand, slack_scores, self.cover_rows)

    @cached_property
    def daily_price(self) -> float:
        """About the most that a day at work costs, with its share of what is charged on a pairing's ends."""
        tariff = self.tariff
        one_leg = (tariff.opening + tariff.closing[self.starts["node"]]).max(initial=0)
        return float(tariff.day + max(one_leg, 0) + DAY * self.rules.cost_away_hour / 60)

    @cached_property
    def daily_pay(self) -> float:
        """About the most that a day's credit costs."""
        rigs = self.graph.rigs
        return self.tariff.credit * max(DAY / 3, rigs.guarantee, rigs.duty * DAY / 2, rigs.trip * DAY)

    @cached_property
    def flying_pay(self) -> Floats:
        """By cover row: what its leg's flight time costs in credit."""
        legs = self.task.legs.take(self.row_legs)
        return np.where(legs["kind"] == OWN, self.tariff.credit * legs["flight"], 0.0)

    @cached_property
    def least_cost(self) -> float:
        """What every new pairing costs at least: a day, with the credit and per diem of one leg."""
        legs, rules = self.task.legs.compress(self.task.legs["kind"] == OWN), self.rules
        flight, block = (
            int(each.min()) if len(legs) else 0 for each in (legs["flight"], legs["arrival"] - legs["departure"])
        )
        credit = max(flight, rules.duty_guarantee) + rules.credit_pairing
        return self.tariff.day + self.tariff.credit * credit + rules.cost_away_hour * block / 60

    def weights(self, by_term: Mapping[Term, float]) -> Floats:
        """Return these weights as a vector over the objective's terms."""
        return np.array([by_term.get(term, 0.0) for term in self.task.terms], float)

    def weight(self, weights: Floats, term: Term) -> float:
        """Return a term's weight, or 0 if the objective lacks it."""
        return float(weights[self._term_places[term.key]]) if term.key in self._term_places else 0.0

    def columns(self, starts: Ints, steps: Ints) -> Columns:
        """Return the columns of the pairings that have these starts and coded steps."""
        starts, steps = starts.astype(np.int32), np.ascontiguousarray(steps)
        rows, measures, keys = scoring.describe(
            self.nodes, self.starts, self.ends.days, self.tariff, self.capacities, starts, steps
        )
        return Columns(starts, steps, rows, measures @ self._measures, keys)

    def one_duty_plan(self, paths: Sequence[Sequence[int]]) -> Columns:
        """Return the pairings that fly these lists of legs, each in one duty."""
        origins = self.task.legs["origin"]
        return self.plan([Route(int(origins[path[0]]), tuple(map(Move, path))) for path in paths])

    @cached_property
    def opens_pairing(self) -> Flags:
        """Whether a pairing can begin with each node."""
        return np.isin(np.arange(len(self.nodes)), self.starts["node"])

    def routes(self, plan: Columns) -> list[Route]:
        """Decode a plan's columns."""
        nodes, carried_rows = plan.steps >> NODE, self.starts["carried_row"][plan.starts].tolist()
        legs, days_later = self.nodes["leg"][nodes].tolist(), self.nodes["days_later"][nodes].tolist()
        routes = []
        for at, base in enumerate(self.starts["base"][plan.starts].tolist()):
            crew = [Move(int(self.row_legs[carried_rows[at]]))] if carried_rows[at] >= 0 else []
            steps = zip(legs[at], days_later[at], plan.steps[at].tolist(), strict=True)
            moves = [Move(leg, later, bool(s & RIDE), bool(s & AFTER_REST)) for leg, later, s in steps if s >= 0]
            routes.append(Route(base, (*crew, *moves)))
        return routes

    @cached_property
    def _places(self) -> tuple[dict[tuple[int, int], int], dict[tuple[int, int, int], int]]:
        """Each node by its leg and shift, and each start by its node, base and carried crew's leg."""
        crews = np.append(self.row_legs, -1)[self.starts["carried_row"]].tolist()
        keys = zip(self.starts["node"].tolist(), self.starts["base"].tolist(), crews, strict=True)
        nodes = {place: node for node, place in enumerate(self.nodes[["leg", "days_later"]].tolist())}
        return nodes, {key: start for start, key in enumerate(keys)}

    def _plain_columns(self, routes: Sequence[Route]) -> Columns:
        node_at, start_at = self._places
        steps = np.full((len(routes), max((len(route.moves) for route in routes), default=1)), -1, np.int32)
        starts = np.empty(len(routes), np.int32)
        for at, (base, moves) in enumerate(routes):
            crew = moves[0].leg if self.task.legs["kind"][moves[0].leg] == CARRIED else -1
            coded = [node_at[m[:2]] << NODE | AFTER_REST * m.after_rest | RIDE * m.deadhead for m in moves[crew >= 0 :]]
            starts[at], steps[at, : len(coded)] = start_at[coded[0] >> NODE, base, crew], coded
        return self.columns(starts, steps)

    @cached_property
    def _old_paths(self) -> Columns:
        return self._plain_columns([route for ways in self.task.old_routes or () for route in ways])

    @cached_property
    def keeping_columns(self) -> Columns:
        """The columns that keep an old pairing: its path, with its row as well."""
        old, plain = self.task.old_routes or (), self._old_paths
        rows = np.pad(plain.rows, ((0, 0), (0, 1)), constant_values=-1)
        old_rows = self.cover_rows + np.repeat(np.arange(len(old)), [len(ways) for ways in old])
        rows[np.arange(len(rows)), (rows >= 0).sum(axis=1)] = old_rows
        return Columns(plain.starts, plain.steps, rows, plain.scores, plain.keys ^ (old_rows.astype(np.int64) * _KEPT))

    def crediting_kept(self, plan: Columns) -> Columns:
        """Return the plan with each old pairing's path exchanged for the column that keeps it."""
        if not self.task.old_routes:
            return plan
        # Crews that ride home together have equal paths, and each old pairing is kept by only one of them.
        paths = self._old_paths.keys
        room = self.problem.residual(plan[~np.isin(plan.keys, paths)])
        kept = self.keeping_columns.packed(np.flatnonzero(np.isin(paths, plan.keys)), room)
        return plan[~np.isin(plan.keys, paths[kept])] + self.keeping_columns[kept]

    def plan(self, routes: Sequence[Route]) -> Columns:
        """Encode routes as a plan's columns."""
        return self.crediting_kept(self._plain_columns(routes))

    def days_at_work(self, plan: Columns) -> tuple[Ints, Ints]:
        """Return each pairing's first and last day."""
        starts = self.starts.take(plan.starts)
        return starts["first_day"], self.ends.days[starts["layer"], plan.steps.max(axis=1) >> NODE]

    def shifts(self, plan: Columns) -> Counter[tuple[str, int]]:
        """Count the crews that a plan takes, by base and day."""
        period, bases = self.task.period, [self.task.airports[base] for base in self.starts["base"][plan.starts]]
        spans = zip(bases, *(days.tolist() for days in self.days_at_work(plan)), strict=True)
        return Counter(
            (base, d % period if period else d) for base, first, last in spans for d in range(first, last + 1)
        )


def blended_weights(network: Network, strictness: int = 1) -> tuple[Floats, float]:
    """Return weights whose sum nearly always ranks plans as the objective does, and about what a leg adds to it.

    They only guide the search. Its bounds are valid at any weights. `strictness` sets the terms further apart.
    """
    tariff, rides = network.tariff, network.limits.rides
    if COST in network.task.terms:
        # Most credit is flight time, which all plans pay alike.
        usual_day = network.daily_price + network.daily_pay / 6 + network.rules.cost_hotel_night
        usual_day = max(usual_day, 240 * tariff.idle)
        change = network.rules.cost_change if network.task.old_routes else 0
        night, fare = tariff.nights.max(initial=0), tariff.fares.max(initial=0) * rides
        tight = 2 * tariff.tight * tariff.buffer
        dearest_day = max(usual_day, network.daily_price + network.daily_pay + night, fare, change, tight, 1e-3)
        leg = 4 * strictness * dearest_day * (min(network.rules.max_days, network.days) + 1)
        return network.weights({STRANDED: 4 * leg, UNCOVERED: leg, COST: 1}), (usual_day or dearest_day) / 3
    spread = 5 if TIGHT in network.task.terms else 1  # makes room for that term
    crew = spread * strictness * (2000 if rides else 600)
    leg = (30 if CHANGED in network.task.terms else 10) * crew
    by_term = {STRANDED: 4 * leg, UNCOVERED: leg, CHANGED: 3 * crew, CREWS: crew, DEADHEADS: 400 * rides * spread}
    return network.weights(by_term | {TIGHT: 12 * strictness**0.5, IDLE: 1}), crew / 6
