"""Compiled: measure one person's line against the rules."""

from __future__ import annotations

from acpp_xl.model.text import Text
from acpp_xl.optimize.compiler import Floats, Index, Ints, Records
from acpp_xl.rostering.assignment.arrays import (
    AFTER_GROUND_DUTY,
    CALL_OUT_SAVES,
    CAUSE,
    CHANGES,
    COMFORT,
    DAYS_ADDED,
    DAYS_OFF_USED,
    DAYS_WORKED,
    EXCESS,
    FIXED_LEAD_IN,
    FLOWN,
    HAS_FIXED_DUTY,
    MAY_BE_OFF,
    NEVER,
    NO_LEAD_IN,
    REFUSED,
    STAND_INS,
    People,
    Scratch,
    Seats,
    kernel,
    subroutine,
)
from acpp_xl.rostering.assignment.run_kernel import (
    BLOCKS,
    CLASH,
    RUN_OF_A_KIND,
    clashes,
    days_missing,
    minutes_late,
    order_duties,
    rest_missing,
    too_many_in_a_row,
)

# Why an eligible person cannot take a seat. From OVER_LIMIT on, the causes are the limits, then the rules on runs.
FITS, AT_WORK, KEPT_APART, UNSUPERVISED, IN_A_ROW, LONG_REST, DAYS_OFF, OVER_LIMIT = range(8)
CAUSE_TEXTS = {
    AT_WORK: Text("on other work or its rest", "en otra asignación o en su descanso"),
    KEPT_APART: Text("kept apart from its crew", "no pueden volar con su tripulación"),
    UNSUPERVISED: Text(
        "must fly with someone whom its crew lacks", "deben volar con alguien que no va en su tripulación"
    ),
    IN_A_ROW: Text("would work too many days in a row", "trabajarían demasiados días seguidos"),
    LONG_REST: Text("would miss their long rest", "perderían su descanso largo"),
    DAYS_OFF: Text("would have too few days off", "tendrían muy pocos días libres"),
}

_ROUNDING = 5e-7
_A_DAY, _ANY_BREACH = 150.0, 15.0  # in minutes of excess


@subroutine
def work_in_line(people: People, seats: Seats, who: Index, line: Ints, at: Index) -> int:
    """Return the work of a line's seat, as flown after a lead-in if the person has one there."""
    work = seats.seats[line[at]].work
    if people.persons[who].has_lead_ins and seats.joined[line[at], who] != NO_LEAD_IN:
        lead_in = seats.works[0, seats.joined[line[at], who]].lead_in
        if lead_in == FIXED_LEAD_IN or (at > 0 and seats.seats[line[at - 1]].work == lead_in):
            work = seats.joined[line[at], who]
    return int(work)


@subroutine
def seat_costs(people: People, seats: Seats, seat: Index, who: Index, work: Index) -> tuple[float, float]:
    """Return what a person in a seat counts as a change, and as a stand-in. `work` is how they fly it."""
    change, stand_in = float(seats.changes[seat, who]), 1.0 * (seats.seats[seat].rank != people.persons[who].rank)
    if work != seats.seats[seat].work:
        if seats.works[0, work].after_ground_duty:
            stand_in += AFTER_GROUND_DUTY
        elif change > 0:
            change -= CALL_OUT_SAVES
    return change, stand_in


@subroutine
def _days_too_many(people: People, seats: Seats, who: Index, line: Ints, length: Index) -> int:
    """Return the days too many in a row."""
    person, over = people.persons[who], 0
    own, fixed, run_first, run_last = 0, person.fixed, -NEVER, -NEVER
    while own < length or fixed < person.fixed_end:
        if own < length:
            work = seats.works[person.rule_set, line[own]]
        if own == length or (fixed < person.fixed_end and people.fixed[fixed].start < work.start):
            work = people.fixed[fixed]
            fixed += 1
        else:
            own += 1
        if work.first_day > run_last + 1:
            over += max(0, run_last - run_first + 1 - person.max_days_in_a_row)
            run_first = work.first_day
        run_last = max(run_last, work.last_day)
    return int(over + max(0, run_last - run_first + 1 - person.max_days_in_a_row))


@kernel
def allow_for_fixed_duties(people: People, seats: Seats, scratch: Scratch) -> None:
    """Note in the tables what each person's fixed duties break by themselves."""
    for who in range(len(people.persons)):
        person, order = people.persons[who], scratch.duties
        person.fixed_over = _days_too_many(people, seats, who, scratch.works, 0)
        count = order_duties(people, seats, who, scratch.works, 0, order)
        minutes_late(person, seats.duties, order, count, True)
        for at in range(person.runs, person.runs_end):
            if people.runs[at].form == BLOCKS:
                people.runs[at].limit = days_missing(people, people.runs[at], seats.duties, order, count)


@subroutine
def _sum_by_day(people: People, seats: Seats, who: Index, line: Ints, length: Index, sums: Floats) -> None:
    """Set sums[measure, day] to the line's total before that day."""
    person, days = people.persons[who], sums.shape[1]
    for measure in range(DAYS_WORKED + 1):
        if not person.measures >> measure & 1:
            continue
        for day in range(days):
            sums[measure, day] = 0
        for at in range(length):
            work = seats.works[person.rule_set, line[at]]
            for day in range(work.first_day, work.last_day + 1):
                if measure < DAYS_OFF_USED:
                    sums[measure, day + 1] += seats.amounts[
                        person.rule_set, work.amounts + day - work.first_day, measure
                    ]
                elif measure == DAYS_ADDED:
                    sums[measure, day + 1] = people.day_flags[who, day] & HAS_FIXED_DUTY == 0
                elif measure == DAYS_WORKED or people.day_flags[who, day] == MAY_BE_OFF:
                    sums[measure, day + 1] = 1
        total = 0.0
        for day in range(days):
            total += sums[measure, day]
            sums[measure, day] = total


@subroutine
def _add_edges(edges: Floats, count: int, stretch: Records, assigned: int) -> int:
    """Put a stretch's start and end in their places among the edges, and return the number of those."""
    rate = stretch.minutes / (stretch.end - stretch.start)
    for edge in range(2):
        moment, at = stretch.end if edge else stretch.start, count + edge
        while at and edges[at - 1, 0] > moment:
            edges[at, 0], edges[at, 1], edges[at, 2] = edges[at - 1, 0], edges[at - 1, 1], edges[at - 1, 2]
            at -= 1
        edges[at, 0], edges[at, 1], edges[at, 2] = moment, rate, rate * assigned
        rate = -rate
    return count + 2


@subroutine
def _over_rolling(edges: Floats, count: int, limit: Records) -> float:
    """Slide a window over the edges. Return the most by which it is over the limit with assigned work in it."""
    worst, over, assigned, slope, assigned_slope = 0.0, -1.0 * limit.most, 0.0, 0.0, 0.0
    entering, leaving, start = 0, 0, edges[0, 0] - limit.length
    while leaving < count:
        enters = entering < count and edges[entering, 0] - limit.length <= edges[leaving, 0]
        at, sign = (entering, 1) if enters else (leaving, -1)
        step = edges[at, 0] - limit.length * enters - start
        if step > 0 and max(over, over + slope * step) > 0:
            for minutes in (1.0, step - 1, step):
                worst = max(worst, min(over + slope * minutes, assigned + assigned_slope * minutes))
        start, over, assigned = start + step, over + slope * step, assigned + assigned_slope * step
        slope, assigned_slope = slope + sign * edges[at, 1], assigned_slope + sign * edges[at, 2]
        entering, leaving = entering + enters, leaving + 1 - enters
    return worst


@subroutine
def _breach(figures: Floats, row: Index, excess: float, cause: int) -> None:
    if excess > _ROUNDING:
        figures[row, EXCESS] += _ANY_BREACH + excess
        figures[row, CAUSE] = cause


@subroutine
def _measure_runs(
    people: People, seats: Seats, who: Index, length: Index, scratch: Scratch, figures: Floats, row: Index
) -> None:
    person, duties, order = people.persons[who], seats.duties, scratch.duties
    count = order_duties(people, seats, who, scratch.works, length, order)
    fixed = people.persons[len(people.persons) - 1].duties_end
    for at in range(person.runs, person.runs_end):
        rule = people.runs[at]
        if rule.form == CLASH:
            excess = _A_DAY * clashes(rule, duties, order, count, fixed)
        elif rule.form == RUN_OF_A_KIND:
            excess = _A_DAY * too_many_in_a_row(rule, duties, order, count, fixed)
        elif rule.form == BLOCKS:
            excess = _A_DAY / 2 * (days_missing(people, rule, duties, order, count) - rule.limit)
        else:
            excess = rest_missing(people, rule, seats, order, count, fixed)
        _breach(figures, row, excess, rule.cause)
    if person.long_rest and person.long_rest_every:
        _breach(figures, row, minutes_late(person, duties, order, count, False) / 8, LONG_REST)


@kernel
def measure_line(
    people: People, seats: Seats, who: Index, held: Ints, length: Index, scratch: Scratch, figures: Floats, row: Index
) -> None:
    """Fill a `row` of `figures` for a person who holds these seats."""
    person, changes, stand_ins, flown, nights, early = people.persons[who], 0.0, 0.0, 0, 0, 0
    line, sums, edges = scratch.works, scratch.sums, scratch.edges
    for at in range(length):
        line[at] = work_in_line(people, seats, who, held, at)
        work = seats.works[person.rule_set, line[at]]
        change, stand_in = seat_costs(people, seats, held[at], who, line[at])
        changes, stand_ins = changes + change, stand_ins + stand_in
        flown, nights, early = flown + work.flight, nights + work.nights, early + work.early
    figures[row, CHANGES], figures[row, STAND_INS], figures[row, FLOWN] = changes, stand_ins, flown
    figures[row, EXCESS], figures[row, CAUSE], figures[row, REFUSED] = 0, FITS, 0

    if person.long_rest or person.runs_end > person.runs:
        _measure_runs(people, seats, who, length, scratch, figures, row)
    _breach(figures, row, (_days_too_many(people, seats, who, line, length) - person.fixed_over) * _A_DAY, IN_A_ROW)

    _sum_by_day(people, seats, who, line, length, sums)
    worst = 0.0
    for at in range(person.windows, person.windows_end):
        window = people.windows[at]
        worst = max(worst, sums[window.measure, window.day_end] - sums[window.measure, window.day] - window.room)
        if at + 1 == person.windows_end or people.windows[at + 1].cause != window.cause:
            _breach(figures, row, worst * (_A_DAY if window.measure >= DAYS_OFF_USED else 1), window.cause)
            worst = 0.0
    for at in range(person.rolling, person.rolling_end):
        limit, count, total = people.rolling[at], 0, 0.0
        for fixed in range(person.stretches, person.stretches_end):
            if people.stretches[fixed].measure == limit.measure:
                count = _add_edges(edges, count, people.stretches[fixed], 0)
                total += max(0.0, people.stretches[fixed].minutes)
        for place in range(length):
            work = seats.works[person.rule_set, line[place]]
            for own in range(work.stretches, work.stretches_end):
                if seats.stretches[person.rule_set, own].measure == limit.measure:
                    count = _add_edges(edges, count, seats.stretches[person.rule_set, own], 1)
                    total += max(0.0, seats.stretches[person.rule_set, own].minutes)
        if total > limit.most:
            _breach(figures, row, _over_rolling(edges, count, limit), limit.cause)

    for at in range(person.requests, person.requests_end):
        request = people.requests[at]
        worked = sums[DAYS_WORKED, request.day_end] - sums[DAYS_WORKED, request.day]
        figures[row, REFUSED] += worked > 0
        figures[row, EXCESS] += request.insisted * worked * _A_DAY
    weekends = 0
    for at in range(len(people.saturdays)):
        day = people.saturdays[at]
        fixed_duty = (people.day_flags[who, day] | people.day_flags[who, day + 1]) & HAS_FIXED_DUTY
        weekends += fixed_duty > 0 or sums[DAYS_WORKED, day + 2] > sums[DAYS_WORKED, day]
    # Squares are least when the burdens are shared evenly.
    figures[row, COMFORT] = (4 * weekends**2 + nights**2 + early**2) * sums.shape[1] / (person.weight + 1)
