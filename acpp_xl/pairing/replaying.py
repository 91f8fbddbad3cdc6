"""Replay recorded delays over the best plan, the manual one, and the best under other buffers and margins."""

from __future__ import annotations

import time
from collections.abc import Sequence
from threading import Event

from acpp_xl.model.plan import Listener, Plan, Progress
from acpp_xl.model.problems import InputError
from acpp_xl.model.replay import RecordedDay, Replay, ReplayTrial, delay_of, key_of, outcome_of
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.schedule import Schedule
from acpp_xl.pairing.run import Cache, solve_schedule
from acpp_xl.pairing.warming import warm_up_for

_MINUTES_TRIED = {"change_buffer": (0, 10, 20, 30, 45), "duty_margin": (0, 15, 30, 60)}
_SHARE_OF_THE_PLAN = 0.5  # of the time limit; the trials divide what it leaves


def _value_in_force(plan: Plan, rule: str) -> int | None:
    """Return a rule's value, or None where fleets differ."""
    values = {getattr(part.instance.rules, rule) for part in plan.instances}
    return values.pop() if len(values) == 1 else None


def _legs_recorded(plan: Plan, days: Sequence[RecordedDay]) -> int:
    known = set().union(*days)
    return sum(
        part.instance.repeats * (key_of(leg) in known if days else delay_of(leg) != (None, None))
        for part in plan.instances
        for leg in part.instance.legs
    )


def _plan_under(schedule: Schedule, budget: float, stop: Event, cache: Cache) -> Plan | None:
    """Return a trial's plan, or None if it has none, as when a margin makes a locked pairing illegal."""
    if budget <= 0 or stop.is_set():
        return None
    try:
        plan = solve_schedule(schedule, stop=stop, budget=budget, cache=cache, cures=False)
    except InputError:
        return None
    return None if plan.status == "no_plan" else plan


def _is_unfinished(trial: Plan, plan: Plan) -> bool:
    """Tell whether a trial covers fewer legs than the plan, and that may be only for lack of time."""
    is_proven = all(part.totals.uncovered == part.bounds.uncovered for part in trial.instances)
    return trial.interrupted and trial.totals.uncovered > plan.totals.uncovered and not is_proven


def _other_plans(plan: Plan, ends: float, progress: Listener | None, stop: Event) -> dict[tuple[str, int], Plan | None]:
    """Return the plan for each rule and value, the one in force included. Those to solve share the time left."""
    schedule = plan.schedule
    has_tails = len({entry.tail for entry in schedule.entries} - {None}) > 1
    varied = [rule for rule in _MINUTES_TRIED if has_tails or rule != "change_buffer"]
    plans: dict[tuple[str, int], Plan | None] = {
        (rule, value): plan for rule in varied if (value := _value_in_force(plan, rule)) is not None
    }
    wanted = [(rule, value) for rule in varied for value in _MINUTES_TRIED[rule] if (rule, value) not in plans]
    cache: Cache = {}
    for done, (rule, minutes) in enumerate(wanted):
        if progress:
            progress(Progress(done, len(wanted), RULES[rule].label.say(schedule.language)))
        budget = (ends - time.monotonic()) / (len(wanted) - done)
        plans[rule, minutes] = _plan_under(schedule.with_rules(**{rule: minutes}, method="auto"), budget, stop, cache)
    for key in wanted:  # what the quick ones left goes to those that were cut short
        if (cut := plans[key]) and cut.interrupted:
            again = _plan_under(cut.schedule, ends - time.monotonic(), stop, cache)
            plans[key] = again if again and not again.interrupted else None if _is_unfinished(cut, plan) else cut
    return {key: plans[key] for key in sorted(plans)}


def replay(
    schedule: Schedule, days: Sequence[RecordedDay], progress: Listener | None = None, stop: Event | None = None
) -> Replay:
    """Solve and replay the schedule, and then each other buffer and margin, all within one time limit."""
    regimes = [schedule.rules.for_fleet(fleet) for fleet in schedule.fleets or (None,)]
    for rules in regimes:
        warm_up_for(rules)
        warm_up_for(rules, "auto", rides=bool(schedule.positioning))
    limit, stop = max(rules.time_limit for rules in regimes), stop or Event()
    ends = time.monotonic() + limit
    plan = solve_schedule(schedule, progress=progress, stop=stop, budget=limit * _SHARE_OF_THE_PLAN)
    others = _other_plans(plan, ends, progress, stop)
    by_hand = [part for part in plan.instances if part.manual and not part.manual.only_locks]
    return Replay(
        plan=plan,
        outcome=outcome_of(plan.instances, days),
        manual=outcome_of(by_hand, days, lambda part: part.instance.manual) if by_hand else None,
        beside_manual=outcome_of(by_hand, days) if 0 < len(by_hand) < len(plan.instances) else None,
        trials=tuple(ReplayTrial(*key, own, outcome_of(own.instances, days)) for key, own in others.items() if own),
        untried=tuple(key for key, own in others.items() if own is None),
        recorded_days=len(days) or None,
        legs_recorded=_legs_recorded(plan, days),
    )
