"""split: route first, cluster second."""

from __future__ import annotations

import time
from itertools import pairwise

import numpy as np

from acpp_xl.optimize.bounds import Ledger
from acpp_xl.optimize.columns import CREWS, Columns
from acpp_xl.optimize.compiler import Ints
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.network import Network
from acpp_xl.pairing.task import Move, Solution, Task
from acpp_xl.pairing.thesis.flow import Flow
from acpp_xl.pairing.thesis.partitioning import Relaxation
from acpp_xl.pairing.thesis.split_kernels import anneal, cut

_HOTTEST, _COLDEST = (3, 15), 0.5  # in idle minutes
_MOVES_PER_LEG = 12_000
_LEAST_STAGES, _MOST_MOVES_A_STAGE = 10, 300_000  # the clock is read between stages
_PATIENCE_WITH_A_FLOW, _PATIENCE = 4, 100  # runs in a row that bring nothing
_BOUNDING_SHARE = 0.2


def pairings_in(network: Network, order: Ints) -> Columns:
    """The best way to cut a permutation into legal pairings."""
    _, lengths = cut(network.nodes, network.limits, network.latest_landing, network.opens_pairing, order)
    routes, end = [], len(order)
    while end:
        if lengths[end]:
            routes.append(tuple(map(Move, order[end - lengths[end] : end].tolist())))
        end -= lengths[end] or 1
    return Columns.of(network, network.steps(routes))


def improve(
    ledger: Ledger, paths: list[list[int]], crews: int, random: np.random.Generator, deadline: Deadline
) -> None:
    network = ledger.network
    ledger.offer(pairings_in(network, np.concatenate(paths).astype(np.int32)))
    table = np.zeros((network.leg_rows + 1, max(*map(len, paths), 2 * network.limits.steps)), np.int32)
    sizes = np.zeros(len(table), np.int32)
    for row, path in enumerate(paths):
        table[row, : len(path)], sizes[row] = path, len(path)
    moves = _MOVES_PER_LEG * network.leg_rows
    stages = max(_LEAST_STAGES, moves // _MOST_MOVES_A_STAGE)
    for hot, cold in pairwise(np.geomspace(random.uniform(*_HOTTEST), _COLDEST, stages + 1)):
        if deadline.passed:
            return
        _, order = anneal(
            network.nodes, network.limits, network.latest_landing, network.opens_pairing, table, sizes,
            crews, hot, cold, moves // stages, int(random.integers(2**31)),
        )  # fmt: skip
        ledger.offer(pairings_in(network, order))


def _best_paths(ledger: Ledger) -> list[list[int]]:
    network = ledger.network
    paths = [[move.leg for move in network.route(steps)] for steps in ledger.plan.steps]
    return paths + [[leg] for leg in network.row_legs[ledger.plan.use(network.leg_rows) == 0].tolist()]


def solve(task: Task, deadline: Deadline) -> Solution:
    started = time.perf_counter()
    network = Network(task)
    ledger, random = Ledger(network), np.random.default_rng(task.rules.seed)
    # The relaxation lends its bounds, which say when to stop. None of its pairings is used.
    relaxed, bounding = Relaxation(ledger), deadline.share(_BOUNDING_SHARE)
    for part in ledger.ranking:
        relaxed.solve(part, bounding)
    flow, fruitless = Flow(network), 0
    line, stalled = Ledger(network), _PATIENCE_WITH_A_FLOW  # the best that has come of the latest flow
    while fruitless < _PATIENCE and not ledger.optimal and not deadline.passed:
        if stalled < _PATIENCE_WITH_A_FLOW:
            paths = _best_paths(line)
        elif paths := flow.paths(random, deadline):
            line = Ledger(network)
        else:
            break
        # Aim at the bound, or at the best count so far in case the bound cannot be met.
        least = int(max(relaxed.targets[CREWS], ledger.bound(CREWS)))
        most, before = max(least, int(ledger.score[CREWS])), line.rank(line.score)
        improve(line, paths, int(random.choice([least, least, max(least, most - 1), most])), random, deadline)
        stalled = 0 if line.rank(line.score) < before else stalled + 1
        fruitless = 0 if ledger.offer(line.plan) else fruitless + 1
    # The arc costs weigh crews and idle time at once, so there is only one phase.
    return ledger.solution({"crews": time.perf_counter() - started, "idle": 0.0})
