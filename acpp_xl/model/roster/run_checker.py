"""Check a line against the rules on runs of duties and on long rests. This shares no code with the search."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

from acpp_xl.model.clock import DAY, duration
from acpp_xl.model.roster.availability import Availability
from acpp_xl.model.roster.duty_periods import DutyPeriod, duty_periods
from acpp_xl.model.roster.faults import Fault, named
from acpp_xl.model.roster.result import BreachCode
from acpp_xl.model.roster.work import Work
from acpp_xl.model.rules import provisions as kind
from acpp_xl.model.rules.provisions import LOCAL_NIGHT, NIGHT_FROM, NIGHT_TO, Provision
from acpp_xl.model.text import Text, join

_ROUNDING = 1e-6
_ENDS_LATE = Text(
    "{work} ends {since} after the last long rest, over the limit of {limit}",
    "{work} termina {since} después del último descanso largo y supera el límite de {limit}",
)
_BEGINS_LATE = Text(
    "{work} begins {since} after the last long rest, over the limit of {limit}",
    "{work} inicia {since} después del último descanso largo y supera el límite de {limit}",
)
_NOT_LONG_ENOUGH = Text(
    "{fault}, because after {count} {count:duty|duties} of the kind {kinds} a long rest lasts {length}",
    "{fault}, porque tras {count} {count:servicio|servicios} de tipo {kinds} el descanso largo dura {length}",
)
_IN_A_ROW = Text(
    "{count} {count:duty|duties} in a row of the kind {kinds} {count:is|are} over the limit of {limit}",
    "{count} {count:servicio|servicios seguidos} de tipo {kinds} {count:supera|superan} el límite de {limit}",
)
_SECTORS = Text(
    "{before} and {work} are in a row and of the kind {kinds}, so {sectors} {sectors:sector is|sectors are} over the "
    "limit of {limit}",
    "{before} y {work} son seguidos y de tipo {kinds}, así que {sectors} {sectors:sector supera|sectores superan} el "
    "límite de {limit}",
)
_NO_NIGHT = Text(
    "the rest between {before}, a {kinds}, and the {then} of {work} holds {nights} local {nights:night|nights}, and "
    "needs {least}",
    "el descanso entre {before}, un {kinds}, y el {then} de {work} incluye {nights} {nights:noche local|noches "
    "locales}, y necesita {least}",
)
_SECOND = Text(
    "{work} is a second assignment on the day on which {before} ends",
    "{work} es una segunda asignación en el día en que termina {before}",
)
_LITTLE_REST = Text(
    "the {window} before an arrival of {work} hold {flown} of flight and a rest of {rest}, under the {least} needed",
    "las {window} previas a una llegada de {work} tienen {flown} de vuelo y un descanso de {rest}, y el mínimo es "
    "{least}",
)


def _names(rule: kind.OnKinds) -> Text:
    return join(" / ", (each.name for each in rule.kinds))


class _Runs:
    """A person's duties in order, both the fixed ones and those of the assigned `works`."""

    def __init__(self, member: Availability, works: Sequence[Work]) -> None:
        self._member, self._assigned, self._clock, self._rules = member, set(works), member.clock, member.rules
        self._duties = duty_periods([*member.joined_duties, *works], member.rules)
        # Fixed duties may overlap.
        self._free_from = [None, *accumulate((duty.release for duty in self._duties), max)]

    def _fault(
        self, rule: Provision, code: BreachCode, text: Text, duties: Sequence[DutyPeriod], *figures: int
    ) -> Fault:
        """Return a fault of these duties, dated on the last that is assigned."""
        own = [duty for duty in duties if duty.work in self._assigned]
        subject = rule, *(duty.report for duty in duties), *figures
        return Fault(self._clock.day((own or duties)[-1].report), code, text, not own, rule.paragraph, subject)

    def _local_nights(self, start: int, end: int) -> int:
        days = range(self._clock.day(start) - 1, self._clock.day(end) + 1)
        nights = (self._clock.span(day, NIGHT_FROM, NIGHT_TO) for day in days)
        return sum(min(end, morning) - max(start, evening) >= LOCAL_NIGHT for evening, morning in nights)

    def _is_long(self, start: int | None, end: int) -> bool:
        """Tell whether a rest is a long one. Where no rule says what that is, a day's rest ends a run."""
        length, nights = self._rules.long_rest or DAY, self._rules.long_rest_nights if self._rules.long_rest else 0
        return start is None or (end - start >= length and self._local_nights(start, end) >= nights)

    def since_long_rest(self, longer: kind.LongerRestAfter | None) -> Iterator[tuple[DutyPeriod, int]]:
        """Yield each duty that must be near a long rest, with its time since the last."""
        since = count = 0
        for duty, free in zip(self._duties, self._free_from, strict=False):
            too_short = longer and free and count >= longer.count and duty.report - free < longer.length
            if self._is_long(free, duty.report) and not too_short:
                since, count = duty.report, 0
            count += bool(longer and duty.is_of(longer.kinds, self._clock))
            if not self._rules.long_rest_to_report:
                yield duty, duty.release - since
            elif duty.flight_duty or duty.work.kind == "standby":
                yield duty, (duty.flight_duty[0] if duty.flight_duty else duty.report) - since

    def long_rests(self) -> Iterator[Fault]:
        rules, longer = self._rules, self._rules.law.first(kind.LongerRestAfter)
        if not (rules.long_rest and (every := rules.long_rest_every)):
            return
        if not (late := [pair for pair in self.since_long_rest(longer) if pair[1] > every]):
            return
        alone, plain = dict(_Runs(self._member, ()).since_long_rest(longer)), dict(self.since_long_rest(None))
        for duty, since in late:
            text = _BEGINS_LATE if rules.long_rest_to_report else _ENDS_LATE
            text = text.format(work=named(duty.work), since=duration(since), limit=duration(every))
            day = self._clock.day(duty.report if rules.long_rest_to_report else duty.release - 1)
            fixed = since <= alone.get(duty, 0)
            if longer and plain[duty] <= every:
                figures = {"count": longer.count, "kinds": _names(longer), "length": duration(longer.length)}
                text = _NOT_LONG_ENOUGH.format(fault=text, **figures)
                yield Fault(day, "longer_rest", text, fixed, longer.paragraph, since)
            else:
                yield Fault(day, "long_rest", text, fixed, rules.law.paragraph_of("long_rest_every", every), since)

    def most_in_a_row(self, rule: kind.MostInARow) -> Iterator[Fault]:
        runs = list[list[DutyPeriod]]()
        for duty, free in zip(self._duties, self._free_from, strict=False):
            if self._is_long(free, duty.report):
                runs.append([])
            if duty.is_of(rule.kinds, self._clock):
                runs[-1].append(duty)
            elif duty.flight_duty or not all(each.flying for each in rule.kinds):
                runs.append([])
        for run in (run for run in runs if len(run) > rule.most):
            text = _IN_A_ROW.format(count=len(run), kinds=_names(rule), limit=rule.most)
            yield self._fault(rule, "kind_in_a_row", text, run)

    def sectors_in_a_row(self, rule: kind.SectorsInARow) -> Iterator[Fault]:
        for pair in pairwise(self._duties):
            too_many = (sectors := max(duty.sectors for duty in pair)) > rule.most
            of_kind = too_many and all(duty.is_of(rule.kinds, self._clock) for duty in pair)
            if of_kind and not self._is_long(pair[0].release, pair[1].report):
                works = {"before": named(pair[0].work), "work": named(pair[1].work)}
                text = _SECTORS.format(**works, kinds=_names(rule), sectors=sectors, limit=rule.most)
                yield self._fault(rule, "sectors_in_a_row", text, pair, sectors)

    def rest_between(self, rule: kind.RestBetween) -> Iterator[Fault]:
        for before, duty in pairwise(self._duties):
            applies = duty.from_base and duty.is_of([rule.then], self._clock) and before.is_of(rule.kinds, self._clock)
            if applies and (nights := self._local_nights(before.release, duty.report)) < rule.nights:
                works = {"before": named(before.work), "work": named(duty.work)}
                text = _NO_NIGHT.format(
                    **works, kinds=_names(rule), then=rule.then.name, nights=nights, least=rule.nights
                )
                yield self._fault(rule, "rest_between", text, (before, duty))

    def one_assignment(self, rule: kind.OneAssignmentADay) -> Iterator[Fault]:
        for pair in pairwise(self._duties):
            if self._clock.day(pair[0].last_arrival) >= self._clock.day(pair[1].report):
                excepted = self._clock.local(pair[0].last_arrival) % DAY < rule.ends_before
                excepted &= sum(duty.last_arrival - duty.report for duty in pair) <= rule.most_duty
                if not (excepted and sum(duty.flight_minutes for duty in pair) <= rule.most_flight):
                    text = _SECOND.format(before=named(pair[0].work), work=named(pair[1].work))
                    yield self._fault(rule, "second_assignment", text, pair)

    def _too_little_rest(self, rule: kind.RestByHoursFlown, at: int, arrival: int) -> Fault | None:
        start, rest, within = arrival - rule.window, 0, list[DutyPeriod]()
        for number in range(at, -1, -1):
            duty, free = self._duties[number], self._free_from[number] or start
            within.insert(0, duty)
            rest = max(rest, duty.report - max(start, free))
            if free <= start:
                break
        flights = [flight for duty in within for flight in duty.flights if start < flight.end <= arrival]
        flown = sum(x.minutes * min(1, (x.end - start) / (x.end - x.start)) for x in flights)
        if rest >= (least := rule.rest_for(flown + _ROUNDING)):
            return None
        times = {"window": rule.window, "flown": round(flown), "rest": rest, "least": least}
        text = _LITTLE_REST.format(work=named(within[-1].work), **{k: duration(v) for k, v in times.items()})
        return self._fault(rule, "rest_by_hours_flown", text, within, *times.values())

    def rest_by_hours_flown(self, rule: kind.RestByHoursFlown) -> Iterator[Fault]:
        for at, duty in enumerate(self._duties):
            found = filter(None, (self._too_little_rest(rule, at, flight.end) for flight in duty.flights))
            yield from sorted(found, key=lambda fault: fault.warning)[:1]


RUN_CHECKS: dict[type[Provision], Callable[[_Runs, Any], Iterator[Fault]]] = {
    kind.MostInARow: _Runs.most_in_a_row,
    kind.SectorsInARow: _Runs.sectors_in_a_row,
    kind.RestBetween: _Runs.rest_between,
    kind.OneAssignmentADay: _Runs.one_assignment,
    kind.RestByHoursFlown: _Runs.rest_by_hours_flown,
}


def run_faults(member: Availability, works: Sequence[Work], period: range) -> list[Fault]:
    """Return the faults of the person's runs of duties, but none that fixed duties have outside the period."""
    if not (member.rules.law or member.rules.long_rest):
        return []
    runs = _Runs(member, works)
    faults = list(runs.long_rests())
    for kind_of_rule, check in RUN_CHECKS.items():
        faults += (fault for rule in member.rules.law.of(kind_of_rule) for fault in check(runs, rule))
    return [fault for fault in faults if fault.day in period or not fault.warning]
