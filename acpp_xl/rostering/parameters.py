"""The tuning of the roster search. No value here changes what is legal or how rosters are ranked."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class RosterParameters:
    """The search's settings. Those of single moves stand in the kernels, because Numba compiles them in."""

    # The share of the time limit by which each stage ends.
    looking_ahead_share: float = 0.2  # comes first, and the shares below are of the time that it leaves
    pairings_by: float = 0.3
    assignment_by: float = 0.4
    reoptimization_by: float = 0.8
    reoptimization_while_short_by: float = 0.88
    plan_by: float = 0.9
    improvement_by: float = 0.985
    head_count_share: float = 0.2  # at most; the stages before give it up as the open seats' share of all grows
    unchanged_repair_seconds: float = 3.0  # for pairings, where every published one can be kept

    # Annealing.
    few_open_seats: int = 20  # above the bound; with more, only other pairings will help
    moves_per_seat: int = 60
    least_filling_moves: int = 1500
    least_improving_moves: int = 3000
    moves_per_call: int = 4000  # of the kernel, at one temperature
    least_calls: int = 8
    open_leg_weight: float = 300.0  # while rules may be broken, and a minute of excess weighs 1
    lenient_temperatures: tuple[float, float] = (25.0, 4.0)  # likewise: the first and the last
    improvement_patience: int = 4  # passes without a gain
    large_repair_seats: int = 100  # above this, one such pass ends a repair that has met its bounds
    large_repair_patience: int = 2  # and so many end one that has filled all the seats that it can
    head_count_patience: int = 3  # trials with fewer newcomers that fail
    effort_growth: float = 1.7  # from pass to pass
    most_effort: float = 40

    # When to stop.
    minutes_that_matter: float = 5.0  # of unevenness: the search ends this near its bound, and a lesser gain is none
    quick_pass_moves: int = 100_000  # a pass of no more takes a moment, so it runs for any gain
    bound_share: float = 0.1  # of the time that is left, at most, for one bound
    most_totals_tried: int = 2_000_000  # by all the people of a group; beyond that, its unevenness has the bound 0

    # Reoptimization of pairings. A pair is a range to draw from.
    legs_freed: tuple[int, int] = (90, 300)  # in a subproblem with capacity prices
    legs_for_free_people: tuple[int, int] = (3, 60)
    rideable_legs: tuple[int, int] = (250, 900)
    legs_per_subproblem: int = 900  # an epoch solves two subproblems, and one more for so many legs
    trials_per_epoch: int = 3  # of each kind of change to the incumbent
    most_repeats: int = 2  # of one subproblem for free people
    reoptimization_patience: int = 25  # epochs without a gain, or two for each leg if that is less
    candidate_pricings: int = 6
    most_candidates: int = 60
    change_crew_days: int = 3  # what changing a published pairing costs besides, in an unproven repair
    pricing_rounds: int = 14  # of column generation in a subproblem
    fixed_price_rounds: int = 4  # of those, before the capacity prices follow the usage

    # Capacity prices. Usage is in average crew-days, and a price in the usual cost of one.
    usable_hours: float = 0.992  # the share of the limits that a roster can use
    usable_days: float = 0.97
    price_slope: float = 0.35
    daily_price_slope: float = 0.4
    highest_price: float = 2.5  # 0 turns the prices off
    price_damping: float = 0.3  # within a subproblem
    multiplier_step: float = 0.6  # after an epoch
    capacity_recovery: float = 0.15  # of what a capacity was lowered by, after an epoch with all seats filled
    seats_sampled: int = 12  # open ones at a base, to find the scarce resource


PARAMETERS = RosterParameters()
