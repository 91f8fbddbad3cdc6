"""Large neighbourhood search: improve the incumbent by freeing some pairings and solving their legs again."""

from __future__ import annotations

from collections import Counter, deque
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acpp_xl.model.cost import COST
from acpp_xl.optimize.bounds import SearchState
from acpp_xl.optimize.columns import Columns
from acpp_xl.optimize.compiler import Flags, Floats, Ints, cores
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.optimize.diving import dive_lagrangian
from acpp_xl.optimize.highs import best_among
from acpp_xl.optimize.lagrangian import LagrangianMaster
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.pricing.pairing_pricer import network_of
from acpp_xl.pairing.pricing.pricers import pricer_for
from acpp_xl.pairing.search.cuts import CutMaster, CutPricer
from acpp_xl.pairing.search.day_bounds import crews_at_work
from acpp_xl.pairing.search.duty_dive import dive
from acpp_xl.pairing.tasks.task import CARRIED


class Neighbourhoods:
    """Chooses pairings that are near in time, or linked by the pairings of the `root` relaxation."""

    def __init__(self, network: Network, root: LagrangianMaster) -> None:
        self._network, self._root = network, root
        self._spans_days = np.ptp(network.nodes["day"]) > 0
        self._reach = 1.0  # scales the legs freed
        self._tries = Counter[int]()  # by a pairing's key: how often it has been freed
        self._links = self._cover_rows(root.columns[root.columns.are_paths & (root.values > 1e-3)])

    def _cover_rows(self, columns: Columns) -> Ints:
        return np.where(columns.rows < self._network.cover_rows, columns.rows, -1)

    def _distances_in_time(self, plan: Columns, centre: int, random: np.random.Generator) -> Floats:
        """Return each pairing's distance in days from a random moment of the `centre` one."""
        period, (first, last) = self._network.task.period, self._network.days_at_work(plan)
        moment = random.uniform(min(first[centre], last[centre]), last[centre] + 1)
        shifts = (-period, 0, period) if period else (0,)
        away = np.min([np.maximum(first - moment - shift, moment + shift - last - 1) for shift in shifts], axis=0)
        distances: Floats = np.maximum(away, 0) + random.uniform(0, 0.5, len(plan))
        return distances

    def _distances_by_links(self, legs: Ints, seed: int, size: float, random: np.random.Generator) -> Floats:
        """Return each pairing's hops from the `seed` row along the relaxation's pairings. `legs` are its rows."""
        reached = np.zeros(self._network.cover_rows + 1, bool)  # the last stands for padding
        reached[seed] = True
        distances = np.full(len(legs), float(PARAMETERS.max_hops))
        for hop in range(PARAMETERS.max_hops):
            links = np.flatnonzero(reached[self._links].any(axis=1))
            reached[self._links[links[random.random(len(links)) < PARAMETERS.link_chance]]] = True
            reached[-1] = False
            met = reached[legs].any(axis=1)
            distances[met] = np.minimum(distances[met], hop)
            reached[legs[met]] = True
            reached[-1] = False
            if reached.sum() > size:
                break
        distances += random.random(len(legs))
        return distances

    def failed(self, had_room: bool) -> None:
        """Adapt the size after a failure: shrink it if the relaxation showed room, and grow it if not."""
        self._reach = min(
            max(self._reach * (PARAMETERS.reach_decay if had_room else PARAMETERS.reach_growth), 1),
            PARAMETERS.max_reach,
        )

    def choose(
        self, plan: Columns, among: Flags, uncovered: Flags, growth: float, random: np.random.Generator
    ) -> Flags:
        """Flag the pairings to free, around one of those `among` or an `uncovered` row. `growth` scales the size."""
        legs, size = (
            self._cover_rows(plan),
            growth * self._reach * np.exp(random.uniform(*np.log(PARAMETERS.legs_freed))),
        )
        # The plan's distance from the bound is the sum of its reduced costs, so that is where to look; but less so
        # where it has been looked for in vain.
        waste = np.maximum(plan.reduced_costs(self._root.weights, self._root.duals), 0) + 0.05 * self._root.scale
        waste /= np.square(1 + np.array([self._tries[key] for key in plan.keys.tolist()]))
        centre = int(random.choice(np.flatnonzero(among), p=waste[among] / waste[among].sum()))
        if uncovered.any() and random.random() < PARAMETERS.uncovered_chance:
            distances = self._distances_by_links(legs, int(random.choice(np.flatnonzero(uncovered))), size, random)
        elif self._spans_days and random.random() < PARAMETERS.moment_chance:
            distances = self._distances_in_time(plan, centre, random)
        else:
            distances = self._distances_by_links(legs, int(legs[centre, 0]), size, random)
        order, freed = np.argsort(distances), np.zeros(len(plan), bool)
        freed[order[: np.searchsorted(np.cumsum((legs >= 0).sum(axis=1)[order]), size) + 1]] = True
        self._tries.update(plan.keys[freed].tolist())
        return freed


class CutPolicy(NamedTuple):
    """Each day's bound on crews, and the share of subproblems to solve with cuts, which is slower but surer."""

    least_crews: Counter[int]
    share: float


class _Exchange(NamedTuple):
    """Some pairings of a plan, and others to take their place."""

    old: Columns
    new: Columns
    had_room: bool  # whether the subproblem's relaxation allowed a better plan

    def applied_to(self, plan: Columns) -> Columns:
        return plan[~np.isin(plan.keys, self.old.keys)] + self.new


def _moved(plan: Columns, source: Network, target: Network, numbers: NDArray[np.int64]) -> Columns:
    """Return the same pairings in another network, in which leg i of the source is numbers[i]."""
    return target.plan([route.renumbered(numbers) for route in source.routes(plan)])


def _without_cuts(subproblem: Network, columns: Columns) -> Columns:
    return subproblem.crediting_kept(subproblem.columns(columns.starts, columns.steps))


def _dive(master: LagrangianMaster, deadline: Deadline) -> Columns:
    """Dive in a subproblem. Without cuts it shrinks so quickly that pinning its duties first gains nothing."""
    with_cuts = isinstance(master, CutMaster)
    plan = dive(master, deadline) if with_cuts else dive_lagrangian(master, deadline, share=0.04, rounds=5)
    return _without_cuts(network_of(master.pricer), plan)


class LargeNeighbourhoodSearch:
    """Solves subproblems, starting from the duals of the `root` relaxation. `uncoverable` is by cover row.

    Attempts start and are applied in a fixed order, so the result does not depend on the number of cores.
    """

    def __init__(
        self, state: SearchState, root: LagrangianMaster, uncoverable: Flags, cut_policy: CutPolicy | None = None
    ) -> None:
        self._state, self._network, self._root, self._uncoverable = state, network_of(root.pricer), root, uncoverable
        self._neighbourhoods, self._cut_policy = (
            Neighbourhoods(self._network, root),
            cut_policy or CutPolicy(Counter(), 0),
        )

    @property
    def _attempts_at_once(self) -> int:
        return min(max(self._network.cover_rows // PARAMETERS.legs_per_attempt, 3), PARAMETERS.max_attempts)

    def _subproblem(self, plan: Columns, freed: Flags, uncovered: Flags) -> tuple[Network, NDArray[np.int64]]:
        """Return the network of the freed legs and the uncovered ones of their days, and its legs' numbers."""
        network, task = self._network, self._network.task
        days = task.legs["day"][
            [m.leg for route in network.routes(plan[freed]) for m in route.moves if task.legs["kind"][m.leg] != CARRIED]
        ]
        first, last, row_days = int(days.min()), int(days.max()), task.legs["day"][network.row_legs]
        nearby = ((row_days >= first) & (row_days <= last)) | bool(task.period)
        open_rows = (uncovered & nearby) | (plan[freed].use(network.problem.rows)[: network.cover_rows] > 0)
        needs_crew = np.zeros(len(task.legs), bool)
        needs_crew[network.row_legs[open_rows]] = True
        if network.capacities.most:
            task = task.after(network.routes(plan[~freed]), network.shifts(plan[~freed]).elements())
        task, legs = task.part(needs_crew, first, last)
        return Network(task), legs

    def _master(
        self, subproblem: Network, legs: NDArray[np.int64], kept: Columns, current: Columns, random: np.random.Generator
    ) -> LagrangianMaster:
        root = self._root
        guess = root.duals[np.searchsorted(self._network.row_legs, legs[subproblem.row_legs])]
        guess += random.normal(0, 0.03 * root.scale, len(guess))
        with_cuts = random.random() < self._cut_policy.share
        if with_cuts and (master := CutMaster.start(CutPricer(subproblem), root.weights, root.scale, guess, random)):
            master.require(self._cut_policy.least_crews - crews_at_work(self._network, kept))
            return master
        return LagrangianMaster(pricer_for(subproblem), root.weights, root.scale, current, guess, random)

    def _solve(self, master: LagrangianMaster, current: Columns, deadline: Deadline) -> Columns | None:
        """Solve a subproblem by a dive and, with overnights, by HiGHS over the cheapest columns.

        Return None if the relaxation shows no room for a better plan.
        """
        root, subproblem, problem = self._root, network_of(master.pricer), master.problem
        value = float(problem.score(current) @ root.weights)
        master.relax(
            0.2 * root.scale,
            PARAMETERS.subproblem_rounds,
            deadline,
            lambda found: value - master.bound_of(found) < 0.1 * root.scale,
        )
        master.resolve(4, deadline)
        gap = value - master.estimate
        if gap < 0.02 * root.scale or deadline.passed:
            return None

        def better(one: Columns, other: Columns) -> Columns:
            return min(one, other, key=lambda plan: problem.rank(problem.score(plan)))

        pool = master.columns[master.fixable]
        reduced = pool.reduced_costs(root.weights, master.duals)
        dived = _dive(master, deadline)
        best = better(dived, current)
        if COST not in subproblem.task.terms:
            return best
        pool = pool[np.argsort(reduced)[: min(PARAMETERS.max_mip_columns, np.count_nonzero(reduced < gap))]]
        pool, score = current + dived + _without_cuts(subproblem, pool), problem.score(best)
        chosen = best_among(
            problem, pool, len(score) - 1, score, deadline, below=score[-1], seed=subproblem.rules.seed, quick=True
        )
        return best if chosen is None else better(chosen, best)

    def _uncovered(self, plan: Columns) -> Flags:
        flags: Flags = (self._network.problem.residual(plan)[: self._network.cover_rows] > 0) & ~self._uncoverable
        return flags

    def _attempt(
        self, plan: Columns, freed: Flags, random: np.random.Generator, deadline: Deadline, perturb: bool = False
    ) -> _Exchange:
        """Find pairings to replace the `freed` ones. To `perturb`, they may be worse."""
        network, uncovered = self._network, self._uncovered(plan)
        subproblem, legs = self._subproblem(plan, freed, uncovered)
        if perturb:
            master = self._master(subproblem, legs, plan[~freed], subproblem.problem.no_columns(), random)
            master.relax(0, PARAMETERS.subproblem_rounds, deadline)
            found: Columns | None = _dive(master, deadline)
        else:
            current = _moved(plan[freed], network, subproblem, np.searchsorted(legs, np.arange(len(network.task.legs))))
            found = self._solve(self._master(subproblem, legs, plan[~freed], current, random), current, deadline)
        if found is None:
            return _Exchange(plan[:0], plan[:0], had_room=False)
        old, new = plan[freed], _moved(found, subproblem, network, legs)
        return _Exchange(old[~np.isin(old.keys, new.keys)], new[~np.isin(new.keys, old.keys)], had_room=True)

    def _descend(self, state: SearchState, patience: int, pool: ThreadPoolExecutor, deadline: Deadline) -> None:
        """Go on until so many attempts in a row bring nothing. A perturbed plan is worked on where it differs."""
        failures, attempts = 0, deque[tuple[Columns, Future[_Exchange]]]()
        while failures < patience and not state.optimal and not deadline.passed:
            plan = state.incumbent
            among = ~np.isin(plan.keys, self._state.incumbent.keys) | (state is self._state)
            if not among.any():
                break
            while len(attempts) < self._attempts_at_once:
                # Two attempts that change the same pairing cannot both be taken up.
                idle = np.flatnonzero(~np.isin(plan.keys, [key for busy, _ in attempts for key in busy.keys.tolist()]))
                if not among[idle].any() or (attempts and len(idle) < len(plan) / 2):
                    break
                (random,), freed = self._root.random.spawn(1), np.zeros(len(plan), bool)
                freed[idle] = self._neighbourhoods.choose(plan[idle], among[idle], self._uncovered(plan), 1, random)
                attempts.append((plan[freed], pool.submit(self._attempt, plan, freed, random, deadline)))
            exchange = attempts.popleft()[1].result()
            swapped = exchange.applied_to(plan)
            # Another attempt may have taken an uncovered leg, or the last crew of a base.
            fits = (state.problem.residual(swapped) >= 0).all()
            failures = 0 if fits and state.offer(swapped) else failures + 1
            if failures:
                self._neighbourhoods.failed(exchange.had_room)
        for _, attempt in attempts:
            attempt.cancel()

    def run(self, patience: int, perturbations: int, deadline: Deadline) -> None:
        """Descend. Then perturb the incumbent and descend again, until so many in a row bring nothing."""
        state, random, failures = self._state, self._root.random, 0
        with ThreadPoolExecutor(min(cores(), self._attempts_at_once)) as pool:
            self._descend(state, patience, pool, deadline)
            while failures < perturbations and len(state.incumbent) and not state.optimal and not deadline.passed:
                plan, trial = state.incumbent, SearchState(state.problem)
                anywhere = np.ones(len(plan), bool)
                freed = self._neighbourhoods.choose(
                    plan, anywhere, self._uncovered(plan), PARAMETERS.perturbation_size, random
                )
                trial.offer(self._attempt(plan, freed, random, deadline, perturb=True).applied_to(plan))
                self._descend(trial, PARAMETERS.patience_when_perturbed, pool, deadline)
                failures = 0 if state.offer(trial.incumbent) else failures + 1
