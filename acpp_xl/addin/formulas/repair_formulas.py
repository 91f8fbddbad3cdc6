"""The worksheet formula about repair."""

from __future__ import annotations

from acpp_xl.addin.formulas.arguments import DAY, FLEET, chosen_days, chosen_fleets
from acpp_xl.addin.formulas.declaration import Stored, formula
from acpp_xl.addin.formulas.recalculation import Recalculation
from acpp_xl.addin.workbook.answers import CHANGES, FormulaValue
from acpp_xl.model.text import Text


@formula(
    Text(
        "How many pairings Repair plan would change now, of the published plan or else the last run.",
        "Cuántas particiones cambiaría ahora Reparar plan, del plan publicado o, si no hay, de la última corrida.",
    ),
    Stored("total"),
    day=DAY,
    fleet=FLEET,
)
def ACPP_CHANGES(now: Recalculation, day: object = None, fleet: object = None) -> FormulaValue:
    return now.repair_answers().total(CHANGES, chosen_days(now, day), chosen_fleets(fleet))
