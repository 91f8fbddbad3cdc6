"""Branch and price on totals against brute force, with lists so short that the totals must do the work."""

import random
from dataclasses import replace

import numpy as np

from acpp_xl.model.clock import Calendar
from acpp_xl.model.legs import Entry
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.splitting import split
from acpp_xl.optimize import proof_tree
from acpp_xl.optimize.bounds import SearchState
from acpp_xl.optimize.deadline import Deadline, Pace
from acpp_xl.optimize.interior import InteriorMaster
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.proof import Prover
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.optimize.simplex import SimplexMaster
from acpp_xl.pairing.network.columns_and_rows import Network
from acpp_xl.pairing.pricing.pricers import pricer_for
from acpp_xl.pairing.tasks.reduction import Reduction
from tests.pairing.brute_force import best_score

NO_HURRY = Deadline.after(3600)


def shuttles(seed):
    """Round trips from one or two bases, under limits so tight that crews must ride."""
    rng, entries = random.Random(seed), []
    bases = ("A", "B")[: rng.choice([1, 1, 2])]
    for _ in range(rng.randint(5, 6)):
        home, block, out = rng.choice(bases), rng.choice([30, 40, 55]), rng.randrange(360, 900, 5)
        away, back = rng.choice([port for port in "ABC" if port != home]), out + block + rng.randrange(20, 90, 5)
        for origin, destination, dep in ((home, away, out), (away, home, back)):
            row, times = len(entries) + 2, {"dep": dep, "arr": dep + block}
            entries.append(Entry(row=row, flight=f"F{row}", origin=origin, destination=destination, **times))
    limits = {"max_landings": rng.choice([3, 3, 5]), "max_flight_time": rng.choice([130, 160, 200]), "ground_time": 15}
    rules = Rules(bases=bases, deadheads=True, max_duty_time=rng.choice([480, 720]), **limits)
    (instance,) = split(Schedule(entries=tuple(entries), calendar=Calendar.TYPICAL_DAY, rules=RuleBook(rules)))
    return instance, pricer_for(Network(Reduction(instance).task))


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


def test_leaves_of_branches_on_totals_prove_the_optimum_from_no_plan(seeds, monkeypatch):
    eager = replace(PARAMETERS, first_enumerated=3, work_per_reach=1e300, work_per_listed=1, work_per_round=1)
    monkeypatch.setattr(proof_tree, "PARAMETERS", eager)
    notes = []
    monkeypatch.setattr(SearchLog, "note", lambda _, what: notes.append(what))
    for seed in (2, 190, 220, 477, *seeds(8)):  # few schedules have a target that is too low
        instance, pricer = shuttles(seed)
        state = SearchState(pricer.problem)
        prover = Prover(pricer, state, pricer.problem.no_columns(), SearchLog(), 4)
        for _ in range(40):
            if not state.optimal:
                prover.advance(NO_HURRY)

        assert (state.optimal, tuple(state.score)) == (True, best_score(instance)), f"seed {seed}"
    assert any("nodes bound" in note and not note.endswith("1 of 1") for note in notes), "no leaf was searched"
    assert any("branching on totals raises" in note for note in notes), "no target was refuted"


def test_work_that_cannot_be_interrupted_is_sized_by_its_measured_pace():
    quick, slow, minute = Pace(), Pace(), Deadline.after(60)
    quick.record(1000, 0.01)
    slow.record(1000, 1)

    assert [pace.in_time(10**6, minute) for pace in (quick, slow, Pace())] == [True, False, True]
