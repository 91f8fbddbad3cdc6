"""What to tell each crew after a repair."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from acpp_xl.model.clock import DAY, Calendar, clock
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import Plan
from acpp_xl.model.repair.stored_plan import LegIdentity, StoredLeg, StoredPairing
from acpp_xl.model.repair.storing import store_plan, stored_leg
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.pairing.crew_changes import CrewChange

DO_NOT_REPORT = Text(
    "Do not report: this pairing is no longer flown.", "No se presente: esta partición ya no se opera."
)
_NEW = Text("This pairing is new, and needs a crew.", "Esta partición es nueva y necesita tripulación.")
_OTHER_BASE = Text(
    "This pairing moves from base {before} to {now}, and needs a crew there.",
    "Esta partición pasa de la base {before} a {now}, y necesita una tripulación allí.",
)
_REPORT = Text("Report at {airport} at {time}{day}.", "Preséntese en {airport} a las {time}{day}.")
_SAME_REPORT = Text("Report as before.", "Preséntese como antes.")
_RELEASE = Text("Release is at {airport} at {time}{day}.", "La liberación es en {airport} a las {time}{day}.")
_LOST = Text("No longer: {legs}.", "Ya no lleva: {legs}.")
_GAINED = Text("Now: {legs}.", "Ahora lleva: {legs}.")
_MOVED = Text("New times: {legs}.", "Nuevo horario: {legs}.")
_LAYOVERS = Text("Layovers are now at {airports}.", "Las pernoctas son ahora en {airports}.")
_NO_LAYOVER = Text("There is no layover any more.", "Ya no hay pernocta.")
_STRANDED = Text(
    "Stay at {airport} until a way home is booked.", "Permanezca en {airport} hasta que se reserve su regreso."
)
_WITH_REMARKS = Text("{leg} ({remarks})", "{leg} ({remarks})")
_AS_DEADHEAD = Text("deadhead", "tripadi")
_CANCELLED = Text("cancelled", "cancelado")
_UNCOVERED = Text("uncovered", "sin cubrir")
_GOES_TO = Text("goes to {crew}", "pasa a {crew}")


def times_of(leg: StoredLeg) -> str:
    """Return a leg's departure and arrival, as in 06:00–06:50."""
    return f"{clock(leg.dep)}–{clock(leg.arr)}"


def _named(leg: StoredLeg) -> str:
    return f"{leg.flight} {leg.origin}-{leg.destination}"


def _layovers(pairing: StoredPairing) -> list[str]:
    return [duty.legs[-1].destination for duty in pairing.duties[:-1]]


@dataclass(frozen=True, slots=True)
class LegDifferences:
    """How a crew's legs differ. `lost` are legs of its old pairing, and the others of its new one."""

    lost: list[StoredLeg]
    gained: list[StoredLeg]
    moved: list[StoredLeg]


class Briefing:
    """The writer of the message that each crew gets after a repair."""

    def __init__(self, plan: Plan) -> None:
        self._calendar, self._language = plan.schedule.calendar, plan.schedule.language
        self._edited = {
            self._key(change.before): stored_leg(change.after) if change.after else None
            for change in plan.schedule_changes or ()
            if change.before
        }
        pairings = store_plan(plan).pairings
        self._flown_by = {self._key(leg): one for one in pairings for leg in one.legs if not leg.deadhead}

    def _key(self, leg: StoredLeg) -> Hashable:
        return LegIdentity.of(leg.flight, leg.day, leg.origin, leg.destination, self._calendar), leg.dep

    def _current_leg(self, old: StoredLeg) -> StoredLeg | None:
        """Return an old pairing's leg as the schedule has it now, or None if it is cancelled."""
        return self._edited.get(self._key(old), old)

    def _is_same(self, old: StoredLeg, new: StoredLeg) -> bool:
        if old.positioning or new.positioning:
            return old.positioning == new.positioning and _named(old) == _named(new)
        now = self._current_leg(old)
        return now is not None and old.deadhead == new.deadhead and self._key(now) == self._key(new)

    def differences(self, change: CrewChange) -> LegDifferences:
        """Compare a crew's old and new pairings leg by leg."""
        after = change.stored_after
        found = LegDifferences(change.before.legs if change.before else [], [], [])
        for new in after.legs if after else ():
            old = next((old for old in found.lost if self._is_same(old, new)), None)
            if old is None:
                found.gained.append(new)
                continue
            found.lost.remove(old)
            if (self._key(old), old.arr) != (self._key(new), new.arr):
                found.moved.append(new)
        return found

    def _outcome(self, old: StoredLeg, crew: StoredPairing) -> Text | None:
        """Say what has become of a leg that a crew has lost."""
        if (now := self._current_leg(old)) is None:
            return _CANCELLED
        if old.deadhead:
            return None
        if (new_crew := self._flown_by.get(self._key(now))) is None:
            return _UNCOVERED
        if new_crew.fleet != crew.fleet:
            return _GOES_TO.format(crew=f"{new_crew.label}, {new_crew.fleet}")
        return _GOES_TO.format(crew=new_crew.label)

    @staticmethod
    def _leg(name: str, leg: StoredLeg, fate: Text | None = None) -> Text:
        remarks = list(filter(None, [_AS_DEADHEAD if leg.deadhead else None, fate]))
        return _WITH_REMARKS.format(leg=name, remarks=join(", ", remarks)) if remarks else Text(name, name)

    def _on_day(self, minute: int, pairing: Pairing, change: CrewChange) -> str:
        """Name the day of a local time, unless it is plainly the pairing's only day."""
        overnights, day = change.part and change.part.instance.rules.overnights, minute // DAY
        if not overnights and (self._calendar is not Calendar.DATED or day == pairing.first_day):
            return ""
        day -= pairing.days[0] if self._calendar is Calendar.TYPICAL_DAY else 0
        return f" ({words.day_name(day, self._calendar, self._language)})"

    def _reports(self, change: CrewChange, pairing: Pairing) -> Iterator[Text]:
        """Yield a sentence for each report that has changed, or one that says that none has."""
        period = self._calendar.period

        def start(leg: StoredLeg) -> tuple[str, int, int]:
            return leg.origin, leg.day % period if period else leg.day, leg.dep

        known = {start(duty.legs[0]) for duty in change.before.duties} if change.before else set()
        new = [duty for duty in pairing.duties if start(stored_leg(duty.first)) not in known]
        for duty in new:
            day = self._on_day(duty.local_report, pairing, change)
            yield _REPORT.format(airport=duty.first.origin, time=clock(duty.local_report), day=day)
        if not new:
            yield _SAME_REPORT

    def _layovers_and_release(self, change: CrewChange, pairing: Pairing, after: StoredPairing) -> Iterator[Text]:
        before, last, end = change.before, pairing.duties[-1], after.legs[-1]
        if _layovers(after) != (_layovers(before) if before else []):
            yield _LAYOVERS.format(airports=", ".join(_layovers(after))) if _layovers(after) else _NO_LAYOVER
        old = before.legs[-1] if before else None
        if old is None or (old.day, old.arr, old.destination) != (end.day, end.arr, end.destination):
            day = self._on_day(last.local_release, pairing, change)
            yield _RELEASE.format(airport=end.destination, time=clock(last.local_release), day=day)
        if end.destination != pairing.base and not pairing.ends_open:
            yield _STRANDED.format(airport=end.destination)

    def _sentences(self, change: CrewChange) -> Iterator[Text]:
        before, after, legs = change.before, change.stored_after, self.differences(change)
        if not after:
            yield DO_NOT_REPORT
        elif not before:
            yield _NEW
        elif before.base != after.base:
            yield _OTHER_BASE.format(before=before.base, now=after.base)
        if change.after:
            yield from self._reports(change, change.after)
        if before and legs.lost:
            yield _LOST.format(legs=join(", ", (self._leg(_named(g), g, self._outcome(g, before)) for g in legs.lost)))
        if before and legs.gained:
            yield _GAINED.format(legs=join(", ", (self._leg(f"{_named(g)} {clock(g.dep)}", g) for g in legs.gained)))
        if legs.moved:
            yield _MOVED.format(legs=", ".join(f"{_named(leg)} {times_of(leg)}" for leg in legs.moved))
        if change.after and after:
            yield from self._layovers_and_release(change, change.after, after)

    def message(self, change: CrewChange) -> Text:
        """Return what the crew must be told, in a few sentences."""
        return join(" ", self._sentences(change))
