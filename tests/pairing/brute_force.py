"""The optimum of a tiny instance by trying everything. Legality is the checker's word alone."""

from collections import Counter
from functools import cache

from acpp_xl.model.checker import check_pairing
from acpp_xl.model.pairings import Duty, Pairing, Step, Totals

# A later leg can mend these (the days by one, on a clock further west); every other fault stays.
_MENDABLE = {"bases", "deadheads", "duty_table", "max_days"}


def all_pairings(instance):
    rules, period = instance.rules, instance.calendar.period
    shifts = range(0, period + rules.max_days + 1, period) if period and rules.overnights else [0]
    legs = [leg.later(days) for days in shifts for leg in instance.legs]
    modes = (False, True) if rules.deadheads else (False,)

    def grow(duties):
        pairing = Pairing("", tuple(Duty(steps, rules.debrief) for steps in duties))
        broken = {violation.rule for violation in check_pairing(pairing, rules)}
        flown = [leg.index for leg in pairing.flown]
        if broken - _MENDABLE or len(pairing.days) > rules.max_days + 1 or len(set(flown)) < len(flown):
            return
        if not broken:
            yield pairing
        last = duties[-1][-1].leg
        for leg in legs:
            if leg.origin == last.destination and leg.departure >= last.arrival:
                for deadhead in modes:
                    yield from grow((*duties[:-1], (*duties[-1], Step(leg, deadhead))))
                    if rules.overnights:
                        yield from grow((*duties, (Step(leg, deadhead),)))

    for leg in instance.legs:
        if leg.origin in rules.bases:
            for deadhead in modes:
                yield from grow(((Step(leg, deadhead),),))


def score(totals, rules):
    if rules.overnights:
        return totals.uncovered, round(totals.cost * 6000)
    return totals.uncovered, totals.crews, totals.deadheads, totals.idle_minutes


def best_score(instance):
    rules, period = instance.rules, instance.calendar.period

    def shifts(pairing):
        capped = rules.crews_at(pairing.base) is not None
        return tuple((pairing.base, day % period if period else day) for day in pairing.days if capped)

    cheapest = {}
    for pairing in all_pairings(instance):
        key = frozenset(leg.index for leg in pairing.flown), shifts(pairing)
        value = score(Totals.of([pairing], rules), rules)
        cheapest[key] = min(value, cheapest.get(key, value))

    def plus(a, b):
        return tuple(x + y for x, y in zip(a, b, strict=True))

    @cache
    def best(left, at_work):
        if not left:
            return score(Totals(), rules)
        first = min(left)
        options = [plus(score(Totals(uncovered=1), rules), best(left - {first}, at_work))]
        for (flown, days), value in cheapest.items():
            if first in flown and flown <= left:
                working = tuple(sorted(at_work + days))
                if all(crews <= rules.crews_at(base) for (base, _), crews in Counter(working).items()):
                    options.append(plus(value, best(left - flown, working)))
        return min(options)

    locked = instance.locked
    left = frozenset(leg.index for leg in instance.legs) - {leg.index for p in locked for leg in p.flown}
    at_work = tuple(sorted(shift for pairing in locked for shift in shifts(pairing)))
    return plus(score(Totals.of(locked, rules), rules), best(left, at_work))
