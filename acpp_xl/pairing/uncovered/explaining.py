"""Give each uncovered leg its reason: the cause, and the cures that a trial and the checker have confirmed."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any

from acpp_xl.model.checker import check_pairing, check_together
from acpp_xl.model.clock import WEEKDAYS, Calendar, clock
from acpp_xl.model.legs import Leg, Positioning
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import Cause, Cure, InstancePlan, Uncovered
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text, join
from acpp_xl.model.violations import Fault
from acpp_xl.optimize.deadline import Deadline
from acpp_xl.pairing.tasks.reduction import Reduction
from acpp_xl.pairing.uncovered import wording
from acpp_xl.pairing.uncovered.diagnosis import HOTELS, LAW, Diagnosis
from acpp_xl.pairing.uncovered.travel import TravelAdviser
from acpp_xl.pairing.uncovered.trials import Found, Trials

Draft = tuple[Reduction, Mapping[int, Diagnosis], InstancePlan]
_Values = Mapping[str, Any]  # by rule key
_Reason = tuple[Cause, Text, list[Cure]]
_OPEN_ENDS = Cure(wording.OPEN_ENDS, (("open_ends", True),))
_NO_LEGAL_PAIRING = ("no_inbound", "no_onward", "other_base", "rule")


def _flights(pairing: Pairing, *, ridden: bool = False) -> str:
    return " + ".join(step.leg.flight for step in pairing.steps if step.deadhead or not ridden)


def _sentence(cures: Sequence[Cure]) -> Text:
    text = join(wording.OR, (cure.advice for cure in cures))
    return Text(*(f"{words[0].upper()}{words[1:]}." for words in (text.en, text.es)))


def _forbidden_stays(witness: Pairing) -> tuple[str, ...]:
    """Return the airports at which a pairing stays although the Airports sheet allows no overnight there."""
    airports = tuple(dict.fromkeys(d.last.destination for d in witness.duties[:-1] if not d.last.hotel.allowed))
    if witness.open_end and not witness.open_end.hotel.allowed and not witness.carried_crew:
        airports += (witness.duties[0].first.origin if witness.starts_open else witness.duties[-1].last.destination,)
    return airports


def _uncovered_legs(part: InstancePlan) -> list[Leg]:
    flown = {leg.index for pairing in part.pairings for leg in pairing.flown}
    return [leg for leg in part.instance.legs if leg.index not in flown]


class _Explainer:
    """Explains the uncovered legs of one instance."""

    def __init__(self, draft: Draft, trials: Trials, listed: Sequence[Positioning]) -> None:
        self._reduction, diagnoses, self._part = draft
        self._travel = TravelAdviser(self._reduction, listed)
        self._instance, self._rules, self._trials = self._part.instance, self._part.instance.rules, trials
        legs = ((self._reduction.sources[at], diagnosis) for at, diagnosis in diagnoses.items())
        self._diagnoses = {leg.index: (leg, diagnosis) for leg, diagnosis in legs if isinstance(leg, Leg)}
        self._rules_with = cache(partial(replace, self._rules))
        self._crew_of = {leg.index: pairing for pairing in self._part.pairings for leg in pairing.flown}
        self._period = self._instance.calendar.period
        # A trial over the whole schedule knows nothing of what is frozen.
        self._nothing_frozen = self._instance.frozen_until is None

    @cached_property
    def _at_work(self) -> Counter[tuple[str, int]]:
        return Counter(shift for pairing in self._part.pairings for shift in pairing.shifts(self._period))

    @cached_property
    def _airports_with_own_ground_times(self) -> set[str]:
        legs = (*self._instance.legs, *self._instance.rides)
        return {leg.destination for leg in legs if leg.ground_minutes != self._rules.ground_time}

    @cached_property
    def _with_deadheads(self) -> Found:
        contested = any(diagnosis.kind in ("competition", "rule") for _, diagnosis in self._diagnoses.values())
        return self._trials.with_deadheads(self._reduction) if contested else {}

    @cached_property
    def _new_bases(self) -> dict[int, str]:
        legs = (leg for leg, found in self._diagnoses.values() if found.kind in _NO_LEGAL_PAIRING)
        return self._trials.new_bases(self._reduction, [leg for leg in legs if not self._open_witness(leg)])

    @cached_property
    def _beyond_the_edges(self) -> Found:
        return self._trials.beyond_the_edges(self._reduction) if self._nothing_frozen else {}

    def _open_witness(self, leg: Leg) -> Pairing | None:
        may_open = self._instance.edges and not self._rules.open_ends and self._nothing_frozen
        return self._trials.with_open_ends.get(leg.index) if may_open else None

    def _crews_lacking(self, witness: Pairing) -> int:
        cap, wanted = self._rules.crews_at(witness.base), Counter(witness.shifts(self._period))
        return 0 if cap is None else max(0, *(self._at_work[shift] + crews - cap for shift, crews in wanted.items()))

    def _named(self, leg: Leg) -> Text:
        """Name a leg, with its day where the instance has many days whose flights read alike."""
        calendar, day = self._instance.calendar, leg.calendar_day
        if not self._rules.overnights or calendar is Calendar.TYPICAL_DAY:
            return Text(str(leg), str(leg))
        named = dt.date.fromordinal(day) if calendar is Calendar.DATED else WEEKDAYS[day % 7]
        return wording.ON_DAY.format(leg=leg, day=named)

    def _least_relaxation(self, witness: Pairing, loosened: _Values, fixed: Sequence[Pairing]) -> _Values | None:
        """Return those loosened rules, with the lifting of caps, that the witness needs; None if they do not do."""

        def suffice(values: _Values) -> bool:
            rules = self._rules_with(**values)
            found = check_pairing(witness, rules) + check_together([*fixed, witness], rules, self._period)
            return all(violation.code is Fault.NO_HOTEL for violation in found)

        values = {key: value for key, value in loosened.items() if key != HOTELS} | {"crews_available": None}
        if not suffice(values):
            return None
        for key in list(values):
            if suffice(fewer := {k: value for k, value in values.items() if k != key}):
                values = fewer
        return values

    def _cure_for(self, witness: Pairing, loosened: _Values) -> Cure | None:
        """Return the fewest changes to rules, hotels and locks that make the witness legal."""
        locks = {crew.id for leg in witness.flown if (crew := self._crew_of.get(leg.index)) and crew.locked}
        if (values := self._least_relaxation(witness, loosened, [] if locks else self._reduction.settled)) is None:
            return None
        rules = self._rules
        if LAW in values or any(rules.law.paragraph_of(key, getattr(rules, key)) for key in values):
            return None  # the regulation is not ours to advise against
        hotels = _forbidden_stays(witness)
        labels = (Text('"{x}"', '"{x}"').format(x=spec.label) for key, spec in RULES.items() if key in values)
        clauses = [wording.LOOSEN.format(rules=join(", ", labels))] if values else []
        clauses += [wording.ALLOW_HOTELS.format(airports=", ".join(hotels))] if hotels else []
        clauses += [wording.UNLOCK.format(crews=", ".join(sorted(locks)))] if locks else []
        if not clauses:
            return None
        return Cure(join(wording.AND, clauses), tuple(values.items()), hotels=hotels, unlock=bool(locks))

    def _competition(self, leg: Leg, witness: Pairing) -> Text:
        flown = [other for other in witness.flown if not self._instance.is_frozen(other)]
        at = next(i for i, other in enumerate(flown) if other.index == leg.index)
        taken = [i for i, other in enumerate(flown) if other.index in self._crew_of]
        if not taken:
            twice = len({other.index for other in flown}) < len(flown)
            return (wording.NEEDS_TWICE if twice else wording.NEEDS_CREW_AWAY).format(flights=_flights(witness))
        nearest = min(taken, key=lambda i: (abs(i - at), i < at))
        contested = flown[nearest]
        crew = self._crew_of[contested.index]
        legs = [step.leg for step in crew.steps]
        beside = [other.index for other in legs].index(contested.index) + (-1 if nearest > at else 1)
        if 0 <= beside < len(legs):
            words = wording.WAY_HOME if nearest > at else wording.WAY_OUT
            why = words.format(rival=legs[beside], contested=contested, crew=crew.id)
        else:
            why = wording.NEEDS_TAKEN.format(flights=_flights(witness), contested=contested, crew=crew.id)
        if self._crews_lacking(witness):
            cap = self._rules.crews_at(witness.base)
            why = join(" ", [why, wording.ALSO_AT_WORK.format(base=witness.base, cap=cap)])
        return why

    def _no_connection(self, leg: Leg, diagnosis: Diagnosis) -> _Reason:
        """Say that no crew can reach the leg, or get home from it."""
        if diagnosis.kind == "no_inbound":
            if leg.origin in self._airports_with_own_ground_times:
                return "no_inbound", wording.NOT_READY.format(airport=leg.origin, time=clock(leg.local_departure)), []
            latest = clock(leg.local_departure - self._rules.ground_time)
            return "no_inbound", wording.NO_INBOUND.format(airport=leg.origin, time=latest), []
        message = wording.NO_ONWARD if diagnosis.kind == "no_onward" else wording.OTHER_BASE
        ready = clock(leg.local_arrival + leg.ground_minutes)
        that_day = "" if self._rules.overnights else wording.THAT_DAY
        return "no_onward", message.format(airport=leg.destination, time=ready, that_day=that_day), []

    def _no_legal_pairing(self, leg: Leg, diagnosis: Diagnosis, witness: Pairing | None) -> _Reason:
        if edge := self._open_witness(leg):
            why = wording.FIRST_EDGE if edge.starts_open else wording.LAST_EDGE
            return "edge", why, [_OPEN_ENDS]
        # Where the known legs lead home, but against a rule on runs of duties, the edge is not the likely cause.
        violations = check_pairing(witness, self._rules) if witness else []
        only_the_law = violations and all(violation.code is Fault.AGAINST_REGULATION for violation in violations)
        if not only_the_law and (edge := self._beyond_the_edges.get(leg.index)):
            came = wording.CAME_EARLIER if self._instance.carried is None else wording.NOBODY_LEFT
            return "edge", came if edge.starts_open else wording.HOME_LATER, []
        if (
            not self._rules.overnights
            and self._nothing_frozen
            and (across := self._trials.with_another_day_start.get(leg.index))
        ):
            why = wording.DAY_BOUNDARY.format(flights=_flights(across[0]), time=clock(self._rules.day_starts_at))
            cure = Cure(wording.MOVE_DAY_START.format(time=clock(across[1])), (("day_starts_at", across[1]),))
            return "day_boundary", why, [cure]
        if diagnosis.kind != "rule":
            return self._no_connection(leg, diagnosis)
        if not witness or not violations:
            return "rule", wording.BEYOND_LIMITS, []
        why = wording.BREAKS.format(flights=_flights(witness), faults=join("; ", (v.text for v in violations)))
        return "rule", why, list(filter(None, [self._cure_for(witness, dict(diagnosis.loosened))]))

    def _overnight_and_base_cures(self, leg: Leg, cause: Cause) -> Iterator[Cure]:
        stays = None
        if (
            not self._rules.overnights
            and self._nothing_frozen
            and (witness := self._trials.with_overnights.get(leg.index))
        ):
            stays = ", ".join(dict.fromkeys(duty.last.destination for duty in witness.duties[:-1]))
            yield Cure(wording.STAY.format(airport=stays) if stays else wording.TWO_DAYS, (("max_days", 2),))
        if cause not in ("edge", "day_boundary") and (base := self._new_bases.get(leg.index)):
            advice = wording.MAKE_IT_A_BASE if base == stays else wording.MAKE_BASE.format(airport=base)
            yield Cure(advice, (("bases", (*self._rules.bases, base)),))

    def _deadhead_cures(self, leg: Leg) -> Iterator[Cure]:
        if witness := self._with_deadheads.get(leg.index):
            if any(step.deadhead and not step.leg.positioning for step in witness.steps):
                advice = wording.ALLOW_DEADHEADS.format(flights=_flights(witness, ridden=True))
                yield Cure(advice, (("deadheads", True),))
            return
        if not self._nothing_frozen or (self._rules.deadheads and self._rules.ride_other_fleets):
            return
        if witness := self._trials.with_other_fleets.get(leg.index):
            advice = wording.OTHER_FLEETS.format(flights=_flights(witness, ridden=True))
            yield Cure(advice, (("deadheads", True), ("ride_other_fleets", True)))

    def _cause(self, leg: Leg) -> _Reason:
        if self._instance.is_frozen(leg):
            return "frozen", wording.FROZEN, []
        _, diagnosis = self._diagnoses.get(leg.index, (leg, Diagnosis("unknown")))
        witness = self._reduction.pairing(diagnosis.witness) if diagnosis.witness else None
        if diagnosis.kind in _NO_LEGAL_PAIRING:
            cause, why, cures = self._no_legal_pairing(leg, diagnosis, witness)
            return cause, why, [*cures, *self._overnight_and_base_cures(leg, cause), *self._deadhead_cures(leg)]
        if witness is None:
            return "not_found", wording.NOT_FOUND, []
        if diagnosis.kind == "competition" or len({other.index for other in witness.flown}) < len(witness.flown):
            unlock = self._cure_for(witness, {})
            cures = [*self._deadhead_cures(leg), *([unlock] if unlock and unlock.unlock else [])]
            if self._open_witness(leg):
                cures.append(_OPEN_ENDS)
            return "competition", self._competition(leg, witness), cures
        if lacking := self._crews_lacking(witness):
            cap = self._rules.crews_at(witness.base) or 0
            caps = dict(self._rules.crews_available or ()) | {witness.base: cap + lacking}
            why = wording.ALL_AT_WORK.format(base=witness.base, cap=cap)
            return "crews_available", why, [Cure(wording.MORE_CREWS, (("crews_available", tuple(caps.items())),))]
        return "not_found", wording.NOT_FOUND, []

    def explain(self, leg: Leg) -> Uncovered:
        """Return an uncovered leg's cause, message and cures."""
        cause, why, cures = self._cause(leg)
        sentences = [wording.UNCOVERED.format(leg=self._named(leg), why=why), *([_sentence(cures)] if cures else [])]
        may_help = cause not in ("frozen", "not_found", "crews_available")
        if may_help and (travel := self._travel.cure(leg)):
            sentences.append(wording.POSITIONING.format(ways=travel.advice))
            cures.append(travel)
        return Uncovered(leg, cause, join(" ", sentences), tuple(cures))


def with_uncovered_legs(
    schedule: Schedule, drafts: Sequence[Draft], deadline: Deadline, cache: MutableMapping[str, object]
) -> tuple[InstancePlan, ...]:
    """Return each draft's plan with its uncovered legs and their reasons. `deadline` is for trying cures."""
    legs = [_uncovered_legs(part) for _, _, part in drafts]
    size = sum(len(part.instance.legs) + len(part.instance.rides) for _, _, part in drafts)
    trials = Trials(schedule, size, {leg.index for own in legs for leg in own}, deadline, cache)
    return tuple(
        replace(draft[2], uncovered=tuple(map(_Explainer(draft, trials, schedule.positioning).explain, own)))
        if own
        else draft[2]
        for draft, own in zip(drafts, legs, strict=True)
    )
