"""Branch and price on totals against brute force, with lists so short that the totals must do the work."""

import datetime as dt
import random
import subprocess
import sys
from collections import OrderedDict
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from acpp_xl.model.clock import Calendar
from acpp_xl.model.legs import Entry, Positioning
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import split
from acpp_xl.optimize import proof, proof_tree
from acpp_xl.optimize.bounds import SearchState, trivial_certificate
from acpp_xl.optimize.branching import BranchAndCut
from acpp_xl.optimize.deadline import Deadline, Pace
from acpp_xl.optimize.interior import InteriorMaster
from acpp_xl.optimize.listing import ColumnEnumerator
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.proof import Prover
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.optimize.simplex import SimplexMaster
from acpp_xl.optimize.subset_rows import NO_CUTS
from acpp_xl.pairing import solve_schedule
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.pricing.pricers import pricer_for
from acpp_xl.pairing.tasks.reduction import Reduction
from tests.pairing.brute_force import best_score
from tests.pairing.random_schedules import MONDAY

NO_HURRY = Deadline.after(3600)


def shuttle_schedule(seed):
    """Round trips from one or two bases, under limits so tight that crews must ride."""
    rng, entries = random.Random(seed), []
    bases = ("A", "B")[: rng.choice([1, 1, 2])]
    for trip in range(rng.randint(5, 6)):
        home, block, out = rng.choice(bases), rng.choice([30, 40, 55]), rng.randrange(360, 900, 5)
        away, back = rng.choice([port for port in "ABC" if port != home]), out + block + rng.randrange(20, 90, 5)
        for origin, destination, dep in ((home, away, out), (away, home, back)):
            row, facts = len(entries) + 2, {"dep": dep, "arr": dep + block, "tail": f"T{trip}"}
            entries.append(Entry(row=row, flight=f"F{row}", origin=origin, destination=destination, **facts))
    limits = {"max_landings": rng.choice([3, 3, 5]), "max_flight_time": rng.choice([130, 160, 200]), "ground_time": 15}
    rules = Rules(bases=bases, deadheads=True, max_duty_time=rng.choice([480, 720]), **limits)
    return Schedule(entries=tuple(entries), calendar=Calendar.TYPICAL_DAY, rules=RuleBook(rules))


def shuttles(seed):
    (instance,) = split(shuttle_schedule(seed))
    return instance, pricer_for(Network(Reduction(instance).task))


def with_tickets(schedule):
    rng = random.Random(len(schedule.entries) + schedule.entries[0].dep)
    rides = [(*rng.sample("ABC", 2), rng.randrange(330, 1000, 5)) for _ in range(4)]
    rows = [
        Positioning(row=row, name=f"T{row}", origin=origin, destination=destination, dep=dep, arr=dep + 40)
        for row, (origin, destination, dep) in enumerate(rides, start=2)
    ]
    return replace(schedule, positioning=tuple(rows))


def with_roads(schedule):
    roads = (Positioning(row=row, origin=a, destination=b, duration=150) for row, (a, b) in enumerate(["AC", "BA"], 2))
    return replace(schedule, positioning=tuple(roads))


def under_way(schedule):
    """The instance of a repair in the morning, when some crews have left."""
    entries = tuple(replace(entry, date=MONDAY) for entry in schedule.entries)
    dated = replace(schedule, entries=entries, calendar=Calendar.DATED)
    later = dated.with_rules(frozen_until=dt.datetime.combine(MONDAY, dt.time(8)))
    return solve_schedule(later, old=store_plan(solve_schedule(dated, cures=False)), cures=False).instances[0].instance


@pytest.fixture
def notes(monkeypatch):
    """Make every tree split at once, and collect what it notes."""
    eager = replace(PARAMETERS, first_enumerated=3, work_per_reach=1e300, work_per_listed=1, work_per_round=1)
    monkeypatch.setattr(proof_tree, "PARAMETERS", eager)
    noted = []
    monkeypatch.setattr(SearchLog, "note", lambda _, what: noted.append(what))
    return noted


def a_leaf_was_searched(notes):
    return any("nodes bound" in note and not note.endswith("1 of 1") for note in notes)


def proven_score(pricer, terms=None):
    """The first so many terms of the best plan, proven from no plan at all."""
    state, terms = SearchState(pricer.problem), terms or len(pricer.problem.terms)
    prover = Prover(pricer, state, pricer.problem.no_columns(), SearchLog(), terms)
    for _ in range(40):
        if all(map(state.proven, range(terms))):
            return tuple(state.score[:terms])
        prover.advance(NO_HURRY)
    return None


def test_interior_points_reach_the_bounds_of_simplex(seeds):
    for seed in seeds(15):
        _, pricer = shuttles(seed)
        nothing, given = pricer.problem.no_columns(), np.zeros(4)
        simplex = SimplexMaster(pricer, nothing)
        for term in range(4):
            simplex.set_objective(term, given)
            simplex.generate(NO_HURRY, lambda _: False)

            certificate = InteriorMaster(pricer, nothing, term, given).generate(NO_HURRY, lambda _: False)

            assert simplex.value - 0.02 < certificate.bound(term, given) < simplex.value + 1e-6, f"seed {seed}"
            given[term] = np.ceil(simplex.value - 1e-6)


def test_leaves_of_branches_on_totals_prove_the_optimum_from_no_plan(seeds, notes):
    for seed in (2, 190, 220, 477, *seeds(8)):  # few schedules have a target that is too low
        instance, pricer = shuttles(seed)

        assert proven_score(pricer) == best_score(instance), f"seed {seed}"
    assert a_leaf_was_searched(notes)
    assert any("branching on totals raises" in note for note in notes), "no target was refuted"


@pytest.mark.parametrize(
    ("changed", "terms"),
    [
        (lambda schedule: schedule.with_rules(crews_available=(("A", 3),)), None),
        (lambda schedule: schedule.with_rules(change_buffer=60), None),
        (with_tickets, None),
        (lambda schedule: schedule, 3),
    ],
    ids=["a cap", "a change buffer", "tickets", "only through deadheads"],
)
def test_totals_prove_the_optimum_with(changed, terms, seeds, notes):
    for seed in (2, 190, 220, *seeds(0)):
        (instance,) = split(changed(shuttle_schedule(seed)))

        found = proven_score(pricer_for(Network(Reduction(instance).task)), terms)

        assert found == best_score(instance)[:terms], f"seed {seed}"
    assert a_leaf_was_searched(notes)


@pytest.mark.parametrize(
    "instance_of", [lambda schedule: split(with_roads(schedule))[0], under_way], ids=["roads", "crews under way"]
)
def test_totals_prove_what_lists_alone_do_with(instance_of, seeds, notes, monkeypatch):
    of_totals = []
    for seed in (2, 190, 220, *seeds(0)):
        pricer = pricer_for(Network(Reduction(instance_of(shuttle_schedule(seed))).task.without_old_plan()))
        with monkeypatch.context() as patch:
            patch.setattr(proof, "PARAMETERS", replace(PARAMETERS, max_interior_rows=0))
            patch.setattr(proof_tree, "PARAMETERS", PARAMETERS)
            by_lists = proven_score(pricer)
        notes.clear()

        assert proven_score(pricer) == by_lists is not None, f"seed {seed}"
        of_totals += notes
    assert a_leaf_was_searched(of_totals)


def tree_of_searches(relaxed_bounds):
    """A tree whose leaves tie in their rounded bounds, each with the search of a whole list and three saved bases."""
    _, pricer = shuttles(2)
    state, given, leaves = SearchState(pricer.problem), np.zeros(4), []
    nothing = trivial_certificate(pricer.problem, 0)
    listing = ColumnEnumerator(pricer, nothing, 0, given).widest(0, 10**5, NO_HURRY)
    for relaxed in relaxed_bounds:
        search = BranchAndCut(pricer, SearchState(pricer.problem), listing, NO_CUTS)
        search.run(0, NO_HURRY)
        search._saved = OrderedDict.fromkeys(range(3), search._root)
        certificate = nothing._replace(inequalities=[(nothing.weights, relaxed)])
        leaves.append(proof_tree.Leaf(pricer, certificate, None, 1, search=search, listed=search.columns))
    tree = proof_tree.ProofTree(state, leaves[0], 0, given, Pace(), SearchLog())
    tree._leaves = leaves
    return tree, leaves


def test_the_leaf_that_is_next_keeps_its_list_among_leaves_of_equal_bound(monkeypatch):
    tree, leaves = tree_of_searches([0.9, 0.2, 0.5])
    monkeypatch.setattr(proof_tree, "PARAMETERS", replace(PARAMETERS, max_enumerated=0))

    tree._free_memory()

    assert [leaf.search is not None for leaf in leaves] == [False, True, False]


def test_the_bases_of_all_leaves_share_one_limit_on_memory(monkeypatch):
    tree, leaves = tree_of_searches([0.1, 0.2, 0.3, 0.4, 0.5, 0.6])
    room = 4.5 * leaves[0].search.root_bytes
    monkeypatch.setattr(proof_tree, "PARAMETERS", replace(PARAMETERS, leaves_basis_bytes=room))

    tree._free_memory()

    assert [leaf.search and len(leaf.search._saved) for leaf in leaves] == [3, 1, 0, 0, 0, None]


def test_totals_take_little_memory_however_many_times_the_roads_have():
    rng = random.Random(0)
    ports = ["A", *(f"P{number}" for number in range(7))]
    routes = [(*rng.sample(ports, 2), rng.randrange(360, 1200)) for _ in range(150)]
    entries = tuple(
        Entry(row=row, flight=f"F{row}", origin=origin, destination=destination, dep=dep, arr=dep + 45)
        for row, (origin, destination, dep) in enumerate(routes, start=2)
    )
    roads = tuple(
        Positioning(row=row, origin=origin, destination=destination, duration=rng.randrange(60, 110))
        for row, (origin, destination) in enumerate(permutations(ports, 2), start=2)
    )
    rules = RuleBook(Rules(bases=("A",), time_limit=600))
    (instance,) = split(Schedule(entries=entries, calendar=Calendar.TYPICAL_DAY, rules=rules, positioning=roads))

    totals, marks = pricer_for(Network(Reduction(instance).task)).totals.shape

    assert marks > 10_000
    assert 0 < totals * marks <= PARAMETERS.max_total_entries


def test_the_kernels_of_interior_points_are_ready_before_a_search_with_tickets_alone():
    script = """
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.optimize import interior_kernel as kernels
from acpp_xl.pairing.warming import warm_up_for
warm_up_for(Rules(bases=("A",)), rides=True)
assert all(getattr(kernels, name).signatures for name in ("advance", "factorize", "forward", "times", "worth"))
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_work_that_cannot_be_interrupted_is_sized_by_its_measured_pace():
    quick, slow, minute = Pace(), Pace(), Deadline.after(60)
    quick.record(1000, 0.01)
    slow.record(1000, 1)

    assert [pace.in_time(10**6, minute) for pace in (quick, slow, Pace())] == [True, False, True]
