"""Tell the planner why a leg is uncovered, and what would help."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from acpp_xl.model.checker import check_pairing
from acpp_xl.model.clock import clock
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import Uncovered
from acpp_xl.model.rules import RULES
from acpp_xl.model.text import Text, join
from acpp_xl.pairing.task import pairing_of
from acpp_xl.pairing.uncovered.diagnosis import Cause

_UNCOVERED = Text("{leg} is uncovered: {why}", "{leg} queda sin cubrir: {why}")
_NO_INBOUND = Text(
    "no crew can reach {airport} by {time}. {cure}", "ninguna tripulación puede llegar a {airport} a las {time}. {cure}"
)
_NO_ONWARD = Text(
    "no flight leads back to a base from {airport} at {time} or later. {cure}",
    "ningún vuelo lleva de {airport} a una base desde las {time}. {cure}",
)
_OTHER_BASE = Text(
    "the crews that can fly it have no flight back to their own base from {airport} at {time} or later. {cure}",
    "las tripulaciones que pueden operarlo no tienen vuelo de {airport} a su propia base desde las {time}. {cure}",
)
_STAY = Text(
    "Allow an overnight at {airport}, or make it a base.", "Permita pernoctar en {airport} o conviértalo en base."
)
_ADD_FLIGHT = Text(
    "Add a connecting flight to the schedule, or make {airport} a base.",
    "Agregue un vuelo de conexión al itinerario o convierta {airport} en base.",
)
_BREAKS = Text(
    "no legal pairing can hold it. In {flights}, for example, {faults}. Loosen {rules}{or_stay}.",
    "ninguna partición legal puede incluirlo. En {flights}, por ejemplo, {faults}. Flexibilice {rules}{or_stay}.",
)
_BEYOND_LIMITS = Text(
    "no pairing can hold it within the limits. Loosen the limits on a duty{or_stay}.",
    "ninguna partición puede incluirlo dentro de los límites. Flexibilice los límites del servicio{or_stay}.",
)
_OR_STAY = Text(", or allow overnights", " o permita pernoctas")
_WAY_HOME = Text(
    "it competes with {rival} for the same way home, {contested}, which crew {crew} flies. {cure}",
    "compite con {rival} por el mismo regreso, {contested}, que opera la tripulación {crew}. {cure}",
)
_WAY_OUT = Text(
    "it competes with {rival} for the same way out, {contested}, which crew {crew} flies. {cure}",
    "compite con {rival} por la misma ida, {contested}, que opera la tripulación {crew}. {cure}",
)
_NEEDS_TAKEN = Text(
    "it competes with crew {crew} for {contested}, which a pairing such as {flights} would need. {cure}",
    "compite con la tripulación {crew} por {contested}, que necesitaría una partición como {flights}. {cure}",
)
_NEEDS_TWICE = Text(
    "a pairing such as {flights} would fly one leg twice. {cure}",
    "una partición como {flights} operaría dos veces un trayecto. {cure}",
)
_ALLOW_DEADHEADS = Text(
    "Allow deadheads, so that two crews can share that flight.",
    "Permita traslados para que dos tripulaciones compartan ese vuelo.",
)
_UNLOCK = Text("That crew is locked: unlocking it may help.", "Esa tripulación está fijada: liberarla puede ayudar.")
_RETIME = Text("Add or retime a connecting flight.", "Agregue un vuelo de conexión o cambie su hora.")
_ALL_AT_WORK = Text(
    "{base} has no crew left of the {cap} available. Raise Crews available there.",
    "a {base} no le queda ninguna de sus {cap} tripulaciones disponibles. Aumente allí las Tripulaciones disponibles.",
)
_ALSO_AT_WORK = Text(
    "Also, {base} has no crew left of the {cap} available.",
    "Además, a {base} no le queda ninguna de sus {cap} tripulaciones disponibles.",
)
_NOT_FOUND = Text(
    "the search ended before it found a crew for it. Raise the time limit, with the method auto.",
    "la búsqueda terminó sin hallarle tripulación. Aumente el límite de tiempo, con el método auto.",
)
_NOTHING = Text("", "")


def _flights(pairing: Pairing) -> str:
    return " + ".join(step.leg.flight for step in pairing.steps)


class Explainer:
    """Explains the uncovered legs of one plan."""

    def __init__(self, instance: Instance, pairings: Sequence[Pairing]) -> None:
        self._instance, self._rules = instance, instance.rules
        self._crew_of = {leg.index: pairing for pairing in pairings for leg in pairing.flown}
        self._at_work = Counter(shift for pairing in pairings for shift in self._shifts(pairing))

    def _shifts(self, pairing: Pairing) -> list[tuple[str, int]]:
        period = self._instance.calendar.period
        return [(pairing.base, day % period if period else day) for day in pairing.days]

    def _cap_reached(self, witness: Pairing) -> int | None:
        cap = self._rules.crews_at(witness.base)
        wanted = Counter(self._shifts(witness))
        return cap if cap is not None and any(self._at_work[s] + n > cap for s, n in wanted.items()) else None

    def _stranded(self, message: Text, airport: str, time: int) -> Text:
        cure = _ADD_FLIGHT if self._rules.overnights else _STAY
        return message.format(airport=airport, time=clock(time), cure=cure.format(airport=airport))

    def _rule(self, witness: Pairing | None) -> Text:
        or_stay = _NOTHING if self._rules.overnights else _OR_STAY
        violations = check_pairing(witness, self._rules) if witness else []
        if not witness or not violations:
            return _BEYOND_LIMITS.format(or_stay=or_stay)
        labels = [
            Text('"{x}"', '"{x}"').format(x=RULES[key].label) for key in dict.fromkeys(v.rule for v in violations)
        ]
        faults = join("; ", (violation.text for violation in violations))
        return _BREAKS.format(flights=_flights(witness), faults=faults, rules=join(", ", labels), or_stay=or_stay)

    def _competition(self, leg: Leg, witness: Pairing) -> Text:
        flown = witness.flown
        at = next(i for i, other in enumerate(flown) if other.index == leg.index)
        taken = [i for i, other in enumerate(flown) if other.index in self._crew_of]
        cure = _RETIME if self._rules.deadheads else _ALLOW_DEADHEADS
        if not taken:
            return _NEEDS_TWICE.format(flights=_flights(witness), cure=cure)
        nearest = min(taken, key=lambda i: (abs(i - at), i < at))
        contested = flown[nearest]
        crew = self._crew_of[contested.index]
        legs = [step.leg for step in crew.steps]
        beside = [other.index for other in legs].index(contested.index) + (-1 if nearest > at else 1)
        notes = [cure, *([_UNLOCK] if crew.locked else [])]
        if (cap := self._cap_reached(witness)) is not None:
            notes.append(_ALSO_AT_WORK.format(base=witness.base, cap=cap))
        facts = {"contested": contested, "crew": crew.id, "cure": join(" ", notes)}
        if 0 <= beside < len(legs):
            return (_WAY_HOME if nearest > at else _WAY_OUT).format(rival=legs[beside], **facts)
        return _NEEDS_TAKEN.format(flights=_flights(witness), **facts)

    def explain(self, leg: Leg, cause: Cause) -> Uncovered:
        witness = pairing_of(self._instance, cause.witness) if cause.witness else None

        def because(why: Text) -> Text:
            return _UNCOVERED.format(leg=leg, why=why)

        if cause.kind == "no_inbound":
            latest = leg.local_departure - self._rules.ground_time
            return Uncovered(leg, "no_inbound", because(self._stranded(_NO_INBOUND, leg.origin, latest)))
        if cause.kind in ("no_onward", "other_base"):
            message = _NO_ONWARD if cause.kind == "no_onward" else _OTHER_BASE
            ready = leg.local_arrival + leg.ground_minutes
            return Uncovered(leg, "no_onward", because(self._stranded(message, leg.destination, ready)))
        if cause.kind == "rule":
            return Uncovered(leg, "rule", because(self._rule(witness)))
        if witness and cause.kind == "free" and (cap := self._cap_reached(witness)) is not None:
            return Uncovered(leg, "crews_available", because(_ALL_AT_WORK.format(base=witness.base, cap=cap)))
        if witness and (cause.kind == "competition" or len({x.index for x in witness.flown}) < len(witness.flown)):
            return Uncovered(leg, "competition", because(self._competition(leg, witness)))
        return Uncovered(leg, "not_found", because(_NOT_FOUND))
