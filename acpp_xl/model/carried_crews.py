"""The crews that the plan of the period before leaves away from their bases."""

from __future__ import annotations

from acpp_xl.model.checker import least_rest
from acpp_xl.model.clock import DAY
from acpp_xl.model.geography import Geography
from acpp_xl.model.open_ends import CarriedCrew
from acpp_xl.model.repair.stored_plan import StoredPairing, StoredPlan
from acpp_xl.model.rules.rulebook import Rules


def left_away(before: StoredPlan) -> list[StoredPairing]:
    return [pairing for pairing in before.pairings if pairing.ends_away]


def _crew(pairing: StoredPairing, rules: Rules, geography: Geography) -> CarriedCrew:
    duty = pairing.duties[-1]
    leg = duty.legs[-1]
    local = leg.day * DAY + leg.dep
    departure = local - geography.offset_at_local(leg.origin, local)
    arrival = departure
    for _ in range(2):  # the second time with the offset at the arrival, in case the clocks change in flight
        arrival = departure + (leg.arr - geography.offset(leg.destination, arrival) - departure) % DAY
    rest, _ = least_rest(duty.duty_minutes, sum(leg.flight_minutes for leg in duty.legs if not leg.deadhead), rules)
    return CarriedCrew(pairing.label, pairing.base, leg.destination, pairing.first_day, arrival + rules.debrief + rest)


def carried_crews(before: StoredPlan, fleet: str | None, rules: Rules, geography: Geography) -> tuple[CarriedCrew, ...]:
    """Those of one fleet or fleet group."""
    return tuple(_crew(pairing, rules, geography) for pairing in left_away(before) if pairing.fleet == fleet)
