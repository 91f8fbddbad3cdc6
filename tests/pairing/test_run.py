import datetime as dt
import multiprocessing
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import pytest

from acpp_xl.example import example_schedule
from acpp_xl.model.problems import InputError, Place
from acpp_xl.model.schedule import ManualRow
from acpp_xl.pairing import check_schedule, running, solve_schedule, what_if
from acpp_xl.pairing.search import auto
from acpp_xl.pairing.tasks.task import Move, Route, Solution
from tests.builders import schedule_of

DAY = ("1 BOG MZL 06:00 07:00", "2 MZL BOG 07:30 08:30", "3 BOG CLO 09:00 10:00", "4 CLO BOG 10:30 11:30")


@pytest.fixture
def solved_tasks(monkeypatch):
    tasks, solve = [], auto.solve
    monkeypatch.setattr(auto, "solve", lambda task, *more: tasks.append(task) or solve(task, *more))
    return tasks


def three_days(last_leg=DAY[-1]):
    days = {16: DAY, 17: DAY, 18: (*DAY[:-1], last_leg)}
    return schedule_of(*((leg, {"date": dt.date(2026, 3, day)}) for day, legs in days.items() for leg in legs))


def manual(*flights, **more):
    return [ManualRow(place=Place("Manual plan", row), crew="A", flight=f, **more) for row, f in enumerate(flights, 2)]


def test_identical_days_are_solved_once(solved_tasks):
    plan = solve_schedule(three_days())

    assert len(solved_tasks) == 1
    assert [[leg.row for leg in part.pairings[0].flown] for part in plan.instances] == [
        [2, 3, 4, 5],
        [6, 7, 8, 9],
        [10, 11, 12, 13],
    ]


def test_with_a_cache_an_edit_solves_one_instance_again(solved_tasks):
    cache = {}
    solve_schedule(three_days(), cache=cache)

    plan = solve_schedule(three_days("4 CLO BOG 10:45 11:45"), cache=cache)

    assert len(solved_tasks) == 2
    assert [part.totals.idle_minutes for part in plan.instances] == [30, 30, 45]


def test_a_search_that_the_budget_cuts_short_is_not_cached():
    cache = {}

    plan = solve_schedule(example_schedule(), cache=cache, budget=0)

    assert (plan.status, plan.interrupted, cache) == ("feasible", True, {})


def test_ctrl_c_gives_the_best_plan_so_far():
    def press_after_the_first(progress):
        if progress.done == 1:
            signal.raise_signal(signal.SIGINT)

    plan = solve_schedule(example_schedule(), progress=press_after_the_first)

    assert plan.interrupted
    assert [part.status for part in plan.instances] == ["optimal"] + ["feasible"] * 7
    assert all(part.pairings and part.bounds.uncovered == 0 for part in plan.instances)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_an_illegal_plan_never_comes_out(monkeypatch):
    monkeypatch.setattr(auto, "solve", lambda *_: Solution((Route(0, (Move(0),)),), "optimal"))

    with pytest.raises(RuntimeError, match="illegal plan"):
        solve_schedule(schedule_of(*DAY))


def outcome(plan):
    return [(part.status, part.pairings, part.bounds, part.uncovered) for part in plan.instances]


@pytest.fixture(scope="module")
def in_series():
    return outcome(solve_schedule(example_schedule()))


def test_own_threads_give_the_same_plan(in_series, monkeypatch):
    monkeypatch.setattr(running, "_workers", lambda tasks: 3)

    assert outcome(solve_schedule(example_schedule())) == in_series


@pytest.mark.parametrize(
    "make", [ThreadPoolExecutor, lambda workers: ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))]
)
@pytest.mark.long
def test_an_executor_gives_the_same_plan(in_series, make):
    with make(2) as executor:
        assert outcome(solve_schedule(example_schedule(), executor=executor)) == in_series


@pytest.mark.long
def test_a_dask_cluster_gives_the_same_plan(in_series, solved_tasks):
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        assert outcome(solve_schedule(example_schedule(), executor=client.get_executor())) == in_series
    assert not solved_tasks


def test_a_locked_pairing_is_kept_and_counted_in_the_bounds():
    (part,) = solve_schedule(schedule_of(*DAY, manual_rows=manual("1", "2", lock=True))).instances

    assert [(p.locked, len(p.flown)) for p in part.pairings] == [(True, 2), (False, 2)]
    assert (part.status, part.bounds.crews, part.bounds.idle_minutes) == ("optimal", 2, 20)


def test_an_illegal_lock_is_refused_with_its_row_and_rule():
    with pytest.raises(InputError, match=r"Manual plan, row 5: Locked crew A .* 4 landings are over the limit of 3"):
        solve_schedule(schedule_of(*DAY, manual_rows=manual(*"1234", lock=True), max_landings=3))


def test_check_excuses_only_legs_that_no_plan_covers():
    stranded = schedule_of(*DAY, "5 BOG CTG 21:00 22:30", manual_rows=manual(*"1234"))

    assert check_schedule(stranded).ok
    incomplete = check_schedule(replace(stranded, manual_rows=tuple(manual("1", "2"))))
    assert not incomplete.ok
    assert "no crew for 3 BOG-CLO 09:00" in str(incomplete.problems[0])


def test_what_if_finds_the_rule_that_costs_a_crew():
    study = what_if(schedule_of(*DAY, max_landings=3, max_sit=30))

    changes = {(trial.rule, trial.looser): trial.plan.totals for trial in study.trials}
    assert [move for move, totals in changes.items() if totals.crews == 1] == [("max_landings", True)]
    assert changes["max_sit", False].uncovered == 4
    assert not {"min_rest", "max_days", "crews_available"} & {rule for rule, _ in changes}
