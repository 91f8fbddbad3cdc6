"""The tuning of the pairing search."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class SearchParameters:
    """What steers the search's speed and path. No bound or proof rests on any of these.

    A constant that a kernel reads stays beside it: Numba compiles it in, and would not see a change made here.
    """

    # Dividing the time limit.
    explaining_share: float = 0.04  # of the limit, kept to check the plan and explain uncovered legs
    min_explaining_seconds: float = 0.2
    transfers_share: float = 0.25  # of the limit, that building road transfers and their first pricings may take
    min_cure_seconds: float = 0.25  # for trying the cures of uncovered legs
    max_cure_seconds: float = 5.0
    max_fair_shares: int = 3  # of a shared time limit, that one instance may take
    repair_share: float = 0.85  # with overnights; the rest is for the fresh plan
    min_fresh_seconds: float = 0.3
    min_fresh_seconds_overnight: float = 2.0
    max_fresh_seconds_overnight: float = 5.0
    min_legs_for_threads: int = 200  # a smaller instance spends its time in Python, where threads only wait

    # The steps of auto.
    greedy_crew_gain: int = 10  # what bringing a crew home is worth to the greedy plan, in legs
    root_rounds: int = 150  # of column generation
    simplex_legs: int = 1500  # beyond this, simplex waits until the incumbent stops improving
    simplex_legs_overnight: int = 800
    many_legs_a_day: int = 120  # with more, fractional crews gain the relaxation little, and cuts can wait
    good_enough_seconds: float = 5.0  # before which no gap is good enough
    shorter_limits: int = 3  # lower values of max_days to try on a repeating schedule
    steps_per_shorter_limit: int = 5

    # The masters and their dives. A scale is about what one cover row adds to the objective.
    sweeps: int = 40  # of coordinate descent between pricings
    pool_per_row: int = 4  # columns kept
    damping: float = 0.5  # the share of a column's profit that is taken off its rows, so that the next differs
    rounds_per_bound: int = 3
    max_dual_repairs: int = 25
    max_dual_shifts: int = 3
    min_penalty: float = 0.02  # of the augmented Lagrangian, in scales
    first_penalty: float = 0.08
    little_profit: float = 0.02  # of new columns per cover row, in scales, below which the pool is good
    settled_violation: float = 0.002  # a row's mean violation at which the master counts as solved
    limit_penalty: int = 100  # for each unit over an earlier term's limit, in dearest columns
    nearly_whole: float = 0.95  # a dive fixes every column of this value
    pinned_share: float = 0.15  # of the fractional duties, at each step of a dive by duties
    chaining_share: float = 0.1  # and then of the fractional pairings
    backtracks: int = 6  # of a simplex dive

    # Interior points, and branch and price.
    max_interior_rows: int = 1000  # beyond this, a dense factor is slower than simplex
    max_interior_steps: int = 50  # between two pricings
    max_interior_rounds: int = 300
    interior_precision: float = 1e-3  # in the term's units, like the next
    root_precision: float = 0.2  # of the duals by which columns are listed
    inherited_per_row: int = 8  # columns that a master hands on
    least_fraction: float = 0.08  # of a total that is branched on
    centring_steps: int = 2  # before the totals are ranked
    leaf_precision: float = 0.05  # in reaches, like the next; see `ProofTree`
    far_reaches: float = 3.0
    work_per_reach: float = 6.0  # the factor by which a leaf's work is taken to grow with each reach of its gap
    max_split_tries: int = 4
    gap_per_try: float = 8.0
    max_leaves: int = 200
    leaves_basis_bytes: float = 400_000_000.0  # for the saved bases of all leaves' searches, and again for their roots
    max_total_entries: int = 20_000_000  # totals times marks. Road transfers at many times would make gigabytes

    # Pricing.
    max_moves: int = 50_000_000  # of the depth-first search in one call, which cannot be interrupted
    max_duties: int = 1_000_000  # that are enumerated
    rollouts_per_row: float = 0.3
    most_unlawful: float = 0.25  # the share of priced paths that may break a regulation before others are sought
    lawful_listing: int = 20_000  # the most duties of one start to list in search of a lawful one
    pool_pricings: int = 3  # quick pricings from the duty pool after each full one
    pool_memory: int = 6  # pricings for which a duty is kept after it was last chosen
    table_density: float = 0.25  # the table pays where a duty can reach this share of the nodes in its hours
    table_min_nodes: int = 20  # and at least so many
    min_visits_for_threads: int = 300_000
    rig_mixes: tuple[float, ...] = (0.0, 0.3, 1.0)  # the trip rig's share of the pay, in each backward pass
    max_counted_duties: int = 9  # a higher limit on duties is left out of those passes
    trip_effort: int = 300  # duties and departures weighed for each pairing made from the pool

    # Column enumeration, and branch and cut. In its work, one column at one pivot counts 1.
    first_enumerated: int = 7500  # columns
    enumeration_growth: int = 3
    max_enumerated: int = 1_000_000
    enumeration_tries: int = 12  # cutoffs tried for one enumeration
    enumeration_surplus: int = 6  # columns that the pricer may list for each that is not dominated
    work_per_listed: int = 300
    work_per_round: int = 2000  # of pricing by interior points, for each row
    max_rows: int = 2500  # beyond this, a dense inverse is too slow
    first_work: int = 30_000_000  # about a quarter of a second. The effort multiplies it, and doubles each round
    doubt_effort: int = 4  # from which the term before the last is searched first
    dive_effort: int = 16  # from which a simplex dive is tried
    max_effort: int = 64
    cut_rounds: int = 20  # at the root
    cuts_per_round: int = 40  # subset-row cuts, and as many again for each 300 rows
    cuts_per_row: int = 3
    min_parity_violation: float = 0.3
    max_odd_share: float = 0.3  # of the columns: a parity cut that half of them meet oddly bounds little
    min_cut_gain: float = 0.02  # in three rounds, as a share of the gap
    parallel_plunges: int = 3  # whatever the number of cores, so that the result does not depend on it
    saved_basis_bytes: float = 100_000_000.0
    pivots_per_call: int = 300  # the clock is read between calls
    work_per_call: int = 20_000_000
    call_overhead: int = 10_000  # as work
    probe_candidates: int = 16  # for strong branching
    probe_pivots: int = 25
    probe_columns_per_row: int = 20  # with fewer, many a child seems to have no solution
    quick_mip_nodes: int = 30  # for HiGHS on a subproblem
    max_presolve_columns: int = 3000  # beyond this, HiGHS' presolve can run far past the time limit

    # Cuts with overnights.
    rounds_per_separation: int = 6
    days_around: int = 1  # a day, whose legs must be flown when its crews are bounded
    crews_per_leg: float = 0.25  # a first guess of the duals

    # Large neighbourhood search.
    few_legs: int = 60  # with overnights and no more legs, simplex goes first
    min_patience: int = 10  # subproblems in a row that may bring nothing
    patience_when_perturbed: int = 10
    perturbation_size: float = 2.0  # a perturbation frees so many times the legs
    legs_per_attempt: int = 700  # of the instance, for each subproblem that is solved side by side
    max_attempts: int = 4
    subproblem_rounds: int = 21  # of column generation
    max_mip_columns: int = 1500
    legs_freed: tuple[int, int] = (120, 400)  # the range, which the reach multiplies
    reach_growth: float = 1.08  # after a subproblem that was too small
    reach_decay: float = 0.96  # after one that was too hard
    max_reach: float = 6.0
    uncovered_chance: float = 0.3  # of freeing the pairings around an uncovered leg
    moment_chance: float = 0.8  # or else, around a moment
    link_chance: float = 0.3  # of following each of the relaxation's pairings
    max_hops: int = 30

    # The thesis's methods.
    mip_max_arcs: int = 1_000_000
    mip_writing_share: float = 0.2  # handing the model to HiGHS takes a few times as long, and cannot be interrupted
    sp_first_phase_share: float = 0.8
    sp_random_pricings: int = 10  # in each round of sp+g
    split_bounding_share: float = 0.2
    split_first_temperature: tuple[int, int] = (3, 15)  # a range, in idle minutes
    split_last_temperature: float = 0.5
    split_moves_per_leg: int = 12_000
    split_min_stages: int = 10  # the clock is read between stages
    split_moves_per_stage: int = 300_000
    split_patience: int = 100  # annealing runs in a row that may bring nothing
    split_patience_per_flow: int = 4
    flow_crew_cost: float = 1000.0  # in idle minutes
    flow_uncovered_cost: float = 20_000.0
    flow_noise: float = 60.0


PARAMETERS = SearchParameters()
