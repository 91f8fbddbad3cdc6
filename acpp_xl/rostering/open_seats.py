"""Explain open seats, and bound their number."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from acpp_xl.model.plan import InstancePlan
from acpp_xl.model.roster.problem import RosterProblem
from acpp_xl.model.roster.record import Record
from acpp_xl.model.roster.result import OpenSeat
from acpp_xl.model.roster.work import Work
from acpp_xl.model.rules import provisions as kind
from acpp_xl.model.rules.wording import cited
from acpp_xl.model.text import Text, join
from acpp_xl.rostering.assignment.base_roster import BaseRoster
from acpp_xl.rostering.assignment.crew_tables import CrewTables
from acpp_xl.rostering.assignment.eligibility import REASON_TEXTS, Reason
from acpp_xl.rostering.assignment.line_kernel import CAUSE_TEXTS, DAYS_OFF, IN_A_ROW, LONG_REST

_NOBODY = Text(
    "{work} has no {rank}: nobody at {base} has that rank{fleet}. Add someone on the Crew sheet.",
    "{work} no tiene {rank}: nadie en {base} tiene ese cargo{fleet}. Agregue a alguien a la hoja Tripulantes.",
)
_WITH_FLEET = Text(" and flies {fleet}", " y vuela {fleet}")
_OVER = Text("{work} had no {rank}, and it is over.", "{work} no tuvo {rank} y ya terminó.")
_NO_RELIEF = Text(
    "{work} lacks a {rank} from {airport} on, and nobody was found who can legally get there, fly it and come home. "
    "A ticket on the Positioning sheet may help, and so may deadheads if they are off.",
    "En {work} falta cubrir un puesto de {rank} desde {airport}, y no se encontró a nadie que pueda llegar allí, "
    "volar y regresar legalmente. Puede servir un tiquete en la hoja Posicionamiento, o "
    'activar "Tripadis" si esa regla está desactivada.',
)
_NONE_CAN = Text(
    "{work} lacks a {rank}. People at {base} who could take the seat: {count}. Of them, {causes}.",
    "En {work} falta cubrir un puesto de {rank}. Personas de {base} que podrían ocuparlo: {count}. Por qué no pueden: "
    "{causes}.",
)
_COUNTED = Text("{cause}: {count}", "{cause}: {count}")
_OVER_LIMIT = Text("would pass the limit on {limit}", "superarían el límite de {limit}")
_RULE_OF_CAUSE = {LONG_REST: "long_rest_every", IN_A_ROW: "max_days_in_a_row", DAYS_OFF: "min_days_off"}
_RUN_TEXTS: dict[type[kind.Provision], Text] = {
    kind.DaysOffBlocks: Text("would lose their blocks of days off", "perderían sus bloques de días libres"),
    kind.MostInARow: Text(
        "would have too many such duties in a row", "tendrían demasiados servicios seguidos de ese tipo"
    ),
    kind.SectorsInARow: Text(
        "would fly too many sectors on such duties in a row",
        "volarían demasiados sectores en servicios seguidos de ese tipo",
    ),
    kind.RestBetween: Text("would miss a local night's rest", "perderían una noche local de descanso"),
    kind.OneAssignmentADay: Text("would have two assignments in a day", "tendrían dos asignaciones en un día"),
    kind.RestByHoursFlown: Text(
        "would rest too little for the hours flown", "descansarían muy poco para las horas voladas"
    ),
}


def _cause_text(crew: CrewTables, who: int, cause: int) -> Text:
    """Say what in a person's line keeps them from a seat, with any paragraph of the regulation."""
    if limit := crew.limit_of(cause):
        text, paragraph = _OVER_LIMIT.format(limit=limit.label), limit.paragraph
    elif rule := crew.provision_of(cause):
        text, paragraph = _RUN_TEXTS[type(rule)], rule.paragraph
    else:
        key, rules = _RULE_OF_CAUSE.get(cause), crew.members[who].rules
        text, paragraph = CAUSE_TEXTS[cause], key and rules.law.paragraph_of(key, getattr(rules, key))
    return cited(text, paragraph) if paragraph else text


def _reason(roster: BaseRoster, seat: int, work: Work, rank: str) -> Text:
    crew, named = roster.crew, {"work": work.code, "rank": rank, "base": work.base}
    encoded = crew.encoded(work)
    reasons = crew.eligibility.reasons(work, rank, encoded.after_fixed)
    qualified = [who for who, reason in enumerate(reasons) if reason not in (Reason.RANK, Reason.FLEET)]
    if not qualified:
        fleet = _WITH_FLEET.format(fleet=", ".join(sorted(work.fleets))) if Reason.FLEET in reasons else ""
        return _NOBODY.format(**named, fleet=fleet)
    causes, counts = roster.causes(seat).tolist(), Counter[Text]()
    lacking = list(crew.eligibility.lacking(work, rank))
    for who in qualified:
        if reason := reasons[who]:
            names = '", "'.join(dict.fromkeys(name for name, flags in lacking if flags[who]))
            counts[REASON_TEXTS[reason].format(names=names)] += 1
        else:
            counts[_cause_text(crew, who, causes[who])] += 1
    told = (_COUNTED.format(cause=cause, count=count) for cause, count in counts.most_common())
    return _NONE_CAN.format(**named, count=len(qualified), causes=join("; ", told))


def with_reasons(
    open_seats: Sequence[OpenSeat], rosters: Mapping[str, BaseRoster], record: Record
) -> tuple[OpenSeat, ...]:
    """Return the open seats, each with what keeps the base's people from it."""
    places = {
        (work.source, work.code, rank): (roster, seat, work)
        for roster in rosters.values()
        for seat, work, rank in roster.open_places()
    }

    def reason(work: Work, rank: str) -> Text:
        if place := places.get((work.source, work.code, rank)):
            return _reason(*place, rank)
        if record.is_settled(work) or not work.pairing:
            return _OVER.format(work=work.code, rank=rank)
        ahead = (leg for leg in work.pairing.flown if not record.parts(work).instance.is_frozen(leg))
        return _NO_RELIEF.format(work=work.code, rank=rank, airport=next(ahead, work.pairing.flown[-1]).origin)

    return tuple(replace(gap, reason=reason(gap.work, gap.rank)) if gap.work else gap for gap in open_seats)


def hopeless_seats(reliefs: Sequence[Work], crews: Mapping[str, CrewTables]) -> int:
    """Count the seats of reliefs that too few of their base's people may take. No other pairings would fill them."""
    short = ((work, work.seats[0][1] - int(crews[work.base].encoded(work).allowed.sum())) for work in reliefs)
    return sum(work.legs * max(0, people) for work, people in short)


def least_open_seats(problem: RosterProblem, plans: Sequence[InstancePlan], crews: Mapping[str, CrewTables]) -> int:
    """Return a bound over all pairings, from legs that none flies and seats that too few people may take."""
    least = 0
    for plan in plans:
        instance = plan.instance
        begun = {leg.index for p in plan.pairings if instance.is_frozen(p.duties[0].first) for leg in p.flown}
        fleets = Counter(leg.entry.fleet for leg in instance.legs if leg.index not in begun)
        fillable = []
        for fleet, legs in fleets.items():
            needs, seats = frozenset(filter(None, [fleet])), problem.complement([fleet])
            able = (crews[base].eligibility.qualified for base in instance.rules.bases)
            fillable.append(max(sum(min(n, int(own(rank, needs).sum())) for rank, n in seats) for own in able))
            least += legs * (sum(n for _, n in seats) - fillable[-1])
        least += min(fillable, default=0) * (plan.bounds.uncovered or 0)
    for work in problem.standbys:
        least += max(0, work.seats[0][1] - int(crews[work.base].encoded(work).allowed.sum()))
    return least
