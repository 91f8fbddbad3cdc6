"""Move the road transfers of a finished pairing to the times that a planner would choose."""

from __future__ import annotations

from dataclasses import replace

from acpp_xl.model.checker import check_pairing
from acpp_xl.model.clock import DAY
from acpp_xl.model.cost import Totals, objective
from acpp_xl.model.duty_limits import least_rest
from acpp_xl.model.instances import Instance
from acpp_xl.model.pairings import Duty, Pairing, Step


def _natural_times(instance: Instance, pairing: Pairing, duty: int, at: int) -> list[int]:
    """Return a transfer's preferred departures: straight after what comes before, or just in time for the next."""
    rules, steps = instance.rules, pairing.duties[duty].steps
    leg, times = steps[at].leg, []
    if at:
        times.append(steps[at - 1].leg.arrival + steps[at - 1].leg.ground_minutes)
    if at + 1 < len(steps):
        times.append(steps[at + 1].leg.departure - leg.ground_minutes - (leg.arrival - leg.departure))
    if not at and duty:
        before = pairing.duties[duty - 1]
        times.append(
            before.release + least_rest(before.duty_minutes, before.flight_minutes, rules)[0] + leg.report_minutes
        )
    if len(steps) == 1:
        # A crew that only travels that day need not do so in the small hours.
        noon = leg.departure + (12 * 60 - rules.day_starts_at) % DAY - (leg.minute_of_day or 0)
        times = [max([noon, *times])] if duty else [noon + hours * 60 for hours in (3, 0, -3)]
    return times


def with_natural_times(instance: Instance, pairing: Pairing) -> Pairing:
    """Move a pairing's transfers to the times that a planner would choose, where that is legal and no worse."""
    rules = instance.rules

    def measured(some: Pairing) -> tuple[object, ...]:
        totals = Totals.of([some], rules)
        return *(round(getattr(totals, term.key), 6) for term in objective(rules)), some.days

    places = [(d, at) for d, duty in enumerate(pairing.duties) for at, s in enumerate(duty.steps) if s.leg.is_transfer]
    for duty, at in places:
        steps = pairing.duties[duty].steps
        row = steps[at].leg.positioning
        assert row
        for departure in _natural_times(instance, pairing, duty, at):
            leg = instance.transfer(row, departure)
            if leg and not instance.is_frozen(leg) and not instance.is_frozen(steps[at].leg):
                moved = Duty((*steps[:at], Step(leg, True), *steps[at + 1 :]), rules.debrief)
                other = replace(pairing, duties=(*pairing.duties[:duty], moved, *pairing.duties[duty + 1 :]))
                if not check_pairing(other, rules) and measured(other) == measured(pairing):
                    pairing = other
                    break
    return pairing
