"""How a roster's search ended, and what it proved."""

from __future__ import annotations

import math

from acpp_xl.model.roster.result import Outcome, Roster
from acpp_xl.model.text import Text
from acpp_xl.reports import words

_ENDINGS: dict[Outcome, Text] = {
    "optimal": Text(
        "This roster is proven optimal in every figure.", "Está demostrado que este rol es óptimo en todas las cifras."
    ),
    "near_best": Text(
        "The search ended with nothing that matters left to gain. Unevenness is proven to be within {minutes} min of "
        "the best possible, and every other figure is proven best.",
        "La búsqueda terminó porque ya no quedaba nada importante por mejorar. Está demostrado que el desbalance está "
        "a {minutes} min o menos del mejor posible y que las demás cifras son óptimas.",
    ),
    "near_best_for_pairings": Text(
        "The search ended with nothing that matters left to gain for these pairings. With them, unevenness is proven "
        "to be within {minutes} min of the best possible, and no other figure can improve. Other pairings may do "
        "better.",
        "La búsqueda terminó porque con estas particiones ya no quedaba nada importante por mejorar. Con ellas, está "
        "demostrado que el desbalance está a {minutes} min o menos del mejor posible y que ninguna otra cifra puede "
        "mejorar. Otras particiones podrían dar un mejor rol.",
    ),
    "no_gain": Text(
        "The search ended because it had long found nothing better that matters. A better roster may exist.",
        "La búsqueda terminó porque llevaba un buen rato sin encontrar mejoras importantes. Puede existir un rol "
        "mejor.",
    ),
    "time_limit": words.ENDINGS["time_limit"],
    "user": Text(
        "Stopped early: this is the best roster found so far.",
        "Búsqueda detenida: este es el mejor rol encontrado hasta ahora.",
    ),
    "hand": Text(
        "This roster was checked as it stands, with no search.", "Este rol se revisó tal como está, sin búsqueda."
    ),
}
_BEST_FOR_PAIRINGS = Text(
    "It is proven that no roster of these pairings has better figures. Other pairings may do better.",
    "Está demostrado que ningún rol con estas particiones tiene mejores cifras. Otras particiones podrían dar un "
    "mejor rol.",
)
_PAIRINGS_CUT_SHORT = Text(
    "The search for pairings used all its share of the time limit.",
    "La búsqueda de particiones agotó su parte del límite de tiempo.",
)


def ending(roster: Roster) -> list[Text]:
    """Say why the search ended, with the most that is proven of the whole roster."""
    said = _ENDINGS[roster.outcome].format(minutes=math.ceil(roster.within_minutes or 0))
    if roster.outcome == "near_best_for_pairings" and not roster.within_minutes:
        said = _BEST_FOR_PAIRINGS
    only_pairings_cut_short = roster.ended_by == "time_limit" and roster.outcome != "time_limit"
    return [said, _PAIRINGS_CUT_SHORT] if only_pairings_cut_short else [said]
