"""Build a roster within one time limit: pairings, people for them, pairings rebuilt to fit, and then fairness."""

from __future__ import annotations

import datetime as dt
import functools
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from acpp_xl.model.clock import Calendar
from acpp_xl.model.cost import Totals
from acpp_xl.model.legs import Entry
from acpp_xl.model.plan import Plan
from acpp_xl.model.roster.evaluation import evaluate_roster
from acpp_xl.model.roster.people import Person, Standby
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.result import Fitting, Roster, RosterProgress, Stage
from acpp_xl.model.roster.stored_roster import StoredRoster
from acpp_xl.model.roster.work import Assignment, Work
from acpp_xl.model.rules.pairing_rules import Rules
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.schedule import RosterInput, Schedule
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.run import Cache
from acpp_xl.rostering.assignment.base_roster import BaseRoster
from acpp_xl.rostering.assignment.crew_tables import CrewTables
from acpp_xl.rostering.assignment.rounds import balance, improve
from acpp_xl.rostering.first_cause import early_changes, first_cause, sparing_earlier_days
from acpp_xl.rostering.head_count import shortages
from acpp_xl.rostering.open_seats import hopeless_seats, least_open_seats, with_reasons
from acpp_xl.rostering.pairings_first import InitialPairings
from acpp_xl.rostering.parameters import PARAMETERS
from acpp_xl.rostering.past_edits import past_edits
from acpp_xl.rostering.pins import Pins, work_key
from acpp_xl.rostering.proofs import bounded_figures, proven_outcome
from acpp_xl.rostering.reoptimization.instance_state import InstanceState
from acpp_xl.rostering.reoptimization.joint_solution import JointSolution, by_base, works_of
from acpp_xl.rostering.reoptimization.reoptimizer import Reoptimizer, with_published_pairings
from acpp_xl.rostering.under_way import UnderWay

Listener = Callable[[RosterProgress], None]

_PROGRESS_SECONDS = 0.5


class RosterRun:
    """One run of the search, stage by stage. Setting `stop` ends it with the best roster so far."""

    def __init__(
        self,
        schedule: Schedule,
        published: StoredRoster | None,
        listener: Listener | None,
        stop: threading.Event,
        spent: float = 0.0,
    ) -> None:
        self._started, self._limit = time.perf_counter(), max(schedule.rules.general.time_limit - spent, 0.0)
        self._spent = spent  # of the time limit, before this run
        self._published, self._listener, self._stop, self._reported = published, listener, stop, -np.inf
        self._random, self._cut_short = np.random.default_rng(schedule.rules.general.seed), False
        self._problem = problem = RosterProblem(schedule, published)
        self._pins = Pins(problem, published is not None)
        self._first = InitialPairings(problem, self._pins.pairings, published.plan if published else None)
        self._crews: dict[str, CrewTables] = {}
        self._for_head_count = 0.0  # the share of the time that is kept back
        # Checking the result takes about as long as setting out did.
        self._closing = time.perf_counter() - self._started

    def _until(self, share: float) -> Deadline:
        return Deadline(self._started + share * (1 - self._for_head_count) * (self._limit - self._closing), self._stop)

    def _report(self, stage: Stage, open_seats: int | None = None) -> None:
        if self._listener and time.perf_counter() - self._reported > _PROGRESS_SECONDS:
            self._reported = time.perf_counter()
            self._listener(RosterProgress(stage, self._reported - self._started, self._limit, open_seats))

    def _keep_time_back(self, solution: JointSolution) -> None:
        """Keep time for the head count: none if no seat is open, and the more the more are."""
        seats = sum(work.legs for roster in solution.rosters.values() for work, _ in roster.places)
        self._for_head_count = PARAMETERS.head_count_share * (solution.unfilled / max(1, seats)) ** 0.25

    def _first_pairings(self, cache: Cache) -> list[InstanceState]:
        self._report("pairings")
        listener = (lambda _: self._report("pairings")) if self._listener else None
        return self._first.solve(self._until(PARAMETERS.pairings_by).left, listener, self._stop, cache)

    def _first_solution(
        self, problem: RosterProblem, states: list[InstanceState], reliefs: list[Work]
    ) -> JointSolution:
        started, schedule = time.perf_counter(), problem.schedule
        bases = [base for fleet in (None, *schedule.fleets) for base in schedule.rules.for_fleet(fleet).bases]
        bases += [member.person.base for member in problem.members] + [work.base for work in problem.standbys]
        self._crews = {
            base: CrewTables(problem, base, problem.members, self._published) for base in dict.fromkeys(bases)
        }
        self._closing += time.perf_counter() - started
        routes, standbys = tuple(state.first for state in states), [*problem.standbys, *reliefs]
        works = by_base(works_of(states, routes, standbys))
        rosters = {
            base: BaseRoster(crew, works[base], self._pins.crews(crew, works[base]), self._random)
            for base, crew in self._crews.items()
        }
        return JointSolution(states, standbys, routes, rosters)

    def _seat(self, solution: JointSolution, least: int) -> None:
        """Fill seats with growing effort, but give up where many stay open: only other pairings will help."""
        for effort in (0.5, 1, 2):
            self._report("seats", before := solution.open_seats)
            solution.fill(effort, self._until(PARAMETERS.assignment_by))
            if solution.open_seats > max(least + PARAMETERS.few_open_seats, 0.8 * before):
                break

    def _reoptimize(self, problem: RosterProblem, solution: JointSolution, least: int) -> JointSolution:
        back = with_published_pairings(solution) if self._published else solution
        starts = [back] if back.objective <= solution.objective else [solution, back]
        for start in starts:
            self._seat(start, least)
        self._keep_time_back(min(starts, key=lambda start: start.rank))
        if self._until(PARAMETERS.reoptimization_while_short_by).passed:
            return min(starts, key=lambda start: start.rank)
        reoptimizer = Reoptimizer(problem, starts, least, self._random)
        deadlines = self._until(PARAMETERS.reoptimization_by), self._until(PARAMETERS.reoptimization_while_short_by)
        self._cut_short = reoptimizer.run(*deadlines, lambda open_seats: self._report("fitting", open_seats))
        return reoptimizer.incumbent

    def _on_the_plan(self, solution: JointSolution, works: Sequence[Work]) -> dict[str, BaseRoster]:
        """Move the solution's people to the plan's own pairings, which have their labels."""
        named, own = {work_key(work): work for work in works}, by_base(works)
        return {
            base: BaseRoster(old.crew, own[base], {named[work_key(w)]: c for w, c in old.crews().items()}, self._random)
            for base, old in solution.rosters.items()
        }

    def _fitting(self, plan: Plan, first: JointSolution, reoptimized: JointSolution) -> Fitting:
        rebuilt = sum(len(set(own) - set(old)) for own, old in zip(reoptimized.routes, first.routes, strict=True))
        if reoptimized.objective <= first.objective:
            return Fitting(plan.totals, plan.totals, 0)
        parts = zip(self._first.plans, first.objectives, strict=True)
        totals = (Totals.of(part.pairings, part.instance.rules, round(own.uncovered)) for part, own in parts)
        return Fitting(Totals.weighted((own, 1) for own in totals), plan.totals, rebuilt)

    def _ended(self, roster: Roster, out_of_time: bool) -> Roster:
        """Say how the search ended. It is `out_of_time` if the limit ended its last stage."""
        outcome, minutes = proven_outcome(roster) or ("time_limit" if out_of_time else "no_gain", None)
        ended_by: Literal["user", "proof", "time_limit", "no_gain"] = "no_gain"
        if self._stop.is_set():
            ended_by, outcome, minutes = "user", "user", None
        elif outcome == "optimal":
            ended_by = "proof"
        elif outcome == "time_limit" or self._cut_short or any(p.ended_by == "time_limit" for p in self._first.plans):
            ended_by = "time_limit"
        seconds = time.perf_counter() - self._started + self._spent
        return replace(roster, ended_by=ended_by, outcome=outcome, within_minutes=minutes, seconds=seconds)

    def run(self, cache: Cache) -> Roster:
        """Return the best roster found, once the checker has passed it."""
        problem, states = self._problem, self._first_pairings(cache)
        under_way = UnderWay(problem, Plan(problem.schedule, tuple(self._first.plans)), self._published)
        record, rest = under_way.record, under_way.search_problem()
        first = self._first_solution(rest, states, under_way.reliefs)
        least = least_open_seats(rest, self._first.plans, self._crews)
        reoptimized = self._reoptimize(rest, first, least + hopeless_seats(under_way.reliefs, self._crews))
        self._keep_time_back(reoptimized)
        deadline = self._until(PARAMETERS.plan_by).within(0.02 * self._limit)
        plan = self._first.plan(reoptimized.states, reoptimized.routes, deadline, cache)
        works = under_way.among(problem.works(plan))
        later = [*(work for work in works if not record.has_begun(work)), *under_way.reliefs]
        rosters, deadline = self._on_the_plan(reoptimized, later), self._until(PARAMETERS.improvement_by)
        uncovered = reoptimized.open_seats - reoptimized.unfilled
        bases = list(rosters.values())
        improve(bases, deadline, lambda: self._report("fairness", uncovered + sum(own.open_seats for own in bases)))
        out_of_time = deadline.passed
        cause = first_cause(problem, self._published, plan) if self._published and record.now is None else None
        if cause:
            rosters = {base: sparing_earlier_days(own, cause, deadline) for base, own in rosters.items()}
        self._for_head_count = 0.0
        lacking = tuple(shortages(rest, [*rosters.values()], self._published, self._until(PARAMETERS.improvement_by)))
        found = [
            Assignment(own.crew.members[who].person, work, rank, pinned)
            for own in rosters.values()
            for work, crew in own.crews().items()
            for who, rank, pinned in crew
        ]
        under_way.seats = list(map(self._pins.marked, under_way.seats))
        seats = under_way.completed(found)
        roster = evaluate_roster(problem, plan, works, seats, self._published)
        if illegal := next((fault for fault in roster.breaches if not fault.happened), None):
            raise RuntimeError(f"The search made an illegal roster: {illegal.text}")
        figures = bounded_figures(problem, roster, [*rosters.values()], under_way, least, self._until(1))
        early = [*early_changes(roster, cause), *past_edits(roster)]
        roster = replace(
            roster,
            open_seats=with_reasons(roster.open_seats, rosters, record),
            shortages=lacking,
            figures=figures,
            fitting=self._fitting(plan, first, reoptimized),
            warnings=(*self._pins.warnings, *self._pins.not_held(seats), *early, *roster.warnings),
            urgent=(*early, *roster.urgent),
        )
        return self._ended(roster, out_of_time)


@functools.cache
def compile_assignment() -> None:
    """Compile the kernels, or load them from the cache, by calling each on a tiny roster."""
    entry = Entry(row=2, flight="1", origin="A", destination="A", dep=400, arr=450, date=dt.date(2026, 1, 1))
    people, standby = Person(name="A", base="A", rank="CP"), Standby(base="A", rank="CP", start=0, end=60, people=2)
    roster_input, rules = RosterInput(people=(people,), standby=(standby,)), RuleBook(Rules(bases=("A",)))
    problem = RosterProblem(Schedule(entries=(entry,), calendar=Calendar.DATED, rules=rules, roster=roster_input))
    roster = BaseRoster(CrewTables(problem, "A", problem.members), problem.standbys, {}, np.random.default_rng(0))
    balance(roster, 1, Deadline.after(np.inf))
    roster.causes(next(roster.open_places())[0])
