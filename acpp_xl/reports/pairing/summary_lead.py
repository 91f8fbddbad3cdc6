"""What Summary leads with: the answer in one line, how far it is proven, and what to do next."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from acpp_xl.model.cost import Totals
from acpp_xl.model.plan import Plan
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.sheet import Style
from acpp_xl.reports.pairing import figures, repair_wording
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.pairing.crew_changes import crew_changes, is_repair
from acpp_xl.reports.pairing.summary_tables import most_crews

_HAIR = 0.01  # a plan within this share of its bounds is as good as a planner needs
_SMALLEST_SHOWN = 0.0001

_TITLE = Text("Crew pairing summary", "Resumen de particiones")
_COVERED = Text("Every leg has a crew.", "Todos los trayectos tienen tripulación.")
_UNCOVERED = Text(
    "{count:,} of {legs:,} {legs:leg|legs} {count:has|have} no crew.",
    "{count:,} de {legs:,} {legs:trayecto|trayectos} no {count:tiene|tienen} tripulación.",
)
_CREWS = Text("The plan takes {count} {count:crew|crews}.", "El plan usa {count} {count:tripulación|tripulaciones}.")
_PEAK = Text(
    "The busiest day takes {count} {count:crew|crews}.", "El día pico usa {count} {count:tripulación|tripulaciones}."
)
_NO_PLAN = Text(
    "Some days or fleets have no plan, so the totals are left empty.",
    "Hay días o flotas sin plan, y los totales quedan vacíos.",
)
_PROVEN = Text(
    "Proven optimal: no legal plan does better under these rules.",
    "Óptimo demostrado: ningún plan legal es mejor con estas reglas.",
)
_NEAR = Text(
    "The plan is legal, and within {gap:.2%} of the best possible, though not proven optimal.",
    "El plan es legal y está como máximo a {gap:.2%} del mejor posible, aunque no se demostró que sea óptimo.",
)
_UNPROVEN = Text(
    "The plan is legal, but not proven optimal. The bounds below say how much better a plan could be.",
    "El plan es legal, pero no se demostró que sea óptimo. Las cotas de abajo dicen cuánto podría mejorar.",
)
_UNAVOIDABLE = Text("None covers every leg.", "Ningún plan cubre todos los trayectos.")
_AGAINST_MANUAL = Text(
    "Crews in all: {ours.crews:,}, against {theirs.crews:,} in the manual plan. Idle minutes: {ours.idle_minutes:,}, "
    "against {theirs.idle_minutes:,}.",
    "Tripulaciones en total: {ours.crews:,}, frente a {theirs.crews:,} del plan manual. Minutos ociosos: "
    "{ours.idle_minutes:,}, frente a {theirs.idle_minutes:,}.",
)
_FIND_A_PLAN = Text(
    'Raise "{rule}" on Rules, or use the method auto, and run again.',
    'Aumente "{rule}" en Reglas, o use el método auto, y ejecute de nuevo.',
).format(rule=RULES["time_limit"].label)
_SEARCH_LONGER = Text(
    'For a better plan or a proof, raise "{rule}" on Rules and run again.',
    'Para mejorar el plan o demostrar que es óptimo, aumente "{rule}" en Reglas y ejecute de nuevo.',
).format(rule=RULES["time_limit"].label)
_COVER = Text(
    "Read under Uncovered legs, below, why each has no crew and what would help. Then run again.",
    "Lea abajo, en Trayectos sin cubrir, por qué cada uno no tiene tripulación y qué ayudaría. Luego ejecute de nuevo.",
)
_TELL = Text(
    "Tell each crew what Changes says, hand out Changed sheets, and press Publish.",
    "Dígale a cada tripulación lo que indica la hoja Cambios, entregue las Hojas cambiadas y presione Publicar.",
)
_NOBODY_TO_TELL = Text("No crew needs to be told anything.", "No hay que avisar a ninguna tripulación.")
_HAND_OUT = Text(
    "Look the plan over on Timeline, and hand out Crew sheets.",
    "Revise el plan en Cronograma y entregue las Hojas de tripulación.",
)
_BOOK_ROOMS = Text("Book the rooms on Hotels.", "Reserve las habitaciones de la hoja Hoteles.")
_BOOK_TRAVEL = Text("Book the travel on Tickets.", "Reserve los viajes de la hoja Tiquetes.")


@dataclass(frozen=True)
class Lead:
    """The top of Summary. The `answer` must fit on one line, since the named cells under it never move."""

    title: Text
    answer: Text
    style: Style
    steps: Sequence[Text]
    details: Sequence[Text] = ()


def is_in_doubt(plan: Plan) -> bool:
    """Return whether a plan is neither proven nor within a hair of its bounds."""
    gap = figures.open_gap(plan)
    return plan.status != "optimal" and (gap is None or gap > _HAIR)


def proof_sentences(plan: Plan) -> list[Text]:
    """Say how far the plan is proven, and what ended a search that has no proof."""
    said = []
    if plan.status == "optimal":
        said = [repair_wording.PROVEN_REPAIR if is_repair(plan) else _PROVEN]
        said += [_UNAVOIDABLE] * bool(plan.totals.uncovered)
    elif plan.status == "feasible":
        gap = max(figures.open_gap(plan) or 0, _SMALLEST_SHOWN)
        said = [_UNPROVEN if is_in_doubt(plan) else _NEAR.format(gap=gap)]
    endings = {part.ended_by for part in plan.instances}
    return said + [sentence for ending, sentence in words.ENDINGS.items() if ending in endings]


def bookings(plan: Plan) -> list[Text]:
    """Say what must be booked for a plan, if anything."""
    travels = any(step.leg.ride_only for part in plan.instances for one in part.pairings for step in one.steps)
    said = [_BOOK_ROOMS] * bool(plan.totals.hotel_nights) + [_BOOK_TRAVEL] * travels
    return [join(" ", said)] if said else []


def _steps(plan: Plan) -> Iterator[Text]:
    if plan.totals.uncovered:
        yield _COVER
    if is_in_doubt(plan) and any(part.ended_by == "time_limit" for part in plan.instances):
        yield _SEARCH_LONGER
    if is_repair(plan):
        yield _TELL if crew_changes(plan) else _NOBODY_TO_TELL
    elif plan.totals.crews:
        yield _HAND_OUT
    yield from bookings(plan)


def _against_manual(plan: Plan) -> list[Text]:
    manuals = [
        (totals, part.instance.repeats) for part in plan.instances if (totals := figures.comparable_manual(part))
    ]
    is_whole = manuals and len(manuals) == len(plan.instances)
    return [_AGAINST_MANUAL.format(ours=plan.totals, theirs=Totals.weighted(manuals))] if is_whole else []


def plan_lead(plan: Plan, contents: Contents) -> Lead:
    """Say whether every leg has a crew, how many crews that takes, and what the planner should do now."""
    if plan.status == "no_plan":
        return Lead(_TITLE, _NO_PLAN, look.ALARM, [_FIND_A_PLAN])
    uncovered = plan.totals.uncovered
    coverage = _UNCOVERED.format(count=uncovered, legs=figures.total_legs(plan.instances)) if uncovered else _COVERED
    crews = (_PEAK if contents.days else _CREWS).format(count=most_crews(plan))
    style = look.ALARM if uncovered else look.GOOD_NEWS
    return Lead(_TITLE, join(" ", [coverage, crews]), style, list(_steps(plan)), _against_manual(plan))
