"""The worksheet formulas about pairings."""

from __future__ import annotations

from acpp_xl.addin.formulas.arguments import (
    DAY,
    FLEET,
    FLIGHT,
    WHAT_IF,
    chosen_days,
    chosen_fleets,
    rows_of,
    single_value,
    what_if_settings,
)
from acpp_xl.addin.formulas.declaration import Argument, Stored, formula
from acpp_xl.addin.formulas.recalculation import Recalculation
from acpp_xl.addin.workbook.answers import CHANGES, FLIGHT_PREFIX, FormulaValue, Signal
from acpp_xl.model.text import Text

_CHOICE = {"day": DAY, "fleet": FLEET, "what_if": WHAT_IF}
_FLIGHTS = Text(
    "The flights in order, in cells or as one text with commas. 205 BOG is its leg from BOG; 205 DH is a deadhead.",
    "Los vuelos en orden, en celdas o en un texto con comas. 205 BOG es su trayecto desde BOG; 205 DH es un tripadi.",
)


def _total(name: str, now: Recalculation, day: object, fleet: object, what_if: object) -> FormulaValue:
    """Sum a figure over the chosen days and fleets. A what-if that saves crews by covering fewer legs gives #N/A."""
    choice, settings = (chosen_days(now, day), chosen_fleets(fleet)), what_if_settings(now, what_if)
    answers = now.answers(settings)
    if settings and name != "ACPP_UNCOVERED":
        with_it, without = (each.total("ACPP_UNCOVERED", *choice) for each in (answers, now.answers({})))
        if with_it > without:
            return Signal.NOT_AVAILABLE
    return answers.total(name, *choice)


def _table(name: str, now: Recalculation, day: object, fleet: object, what_if: object) -> FormulaValue:
    return now.answers(what_if_settings(now, what_if)).spill(name, chosen_days(now, day), chosen_fleets(fleet))


@formula(
    Text(
        "Crews in the best plan, summed over days and fleets.",
        "Tripulaciones del mejor plan, sumadas por días y flotas.",
    ),
    Stored("total"),
    **_CHOICE,
)
def ACPP_CREWS(now: Recalculation, day: object = None, fleet: object = None, what_if: object = None) -> FormulaValue:
    return _total("ACPP_CREWS", now, day, fleet, what_if)


@formula(Text("Idle minutes in the best plan.", "Minutos de tiempo ocioso del mejor plan."), Stored("total"), **_CHOICE)
def ACPP_IDLE(now: Recalculation, day: object = None, fleet: object = None, what_if: object = None) -> FormulaValue:
    return _total("ACPP_IDLE", now, day, fleet, what_if)


@formula(
    Text(
        "Cost of the best plan, when Max days is above 1.",
        "Costo del mejor plan, cuando el Máximo de días es mayor que 1.",
    ),
    Stored("total"),
    **_CHOICE,
)
def ACPP_COST(now: Recalculation, day: object = None, fleet: object = None, what_if: object = None) -> FormulaValue:
    return _total("ACPP_COST", now, day, fleet, what_if)


@formula(Text("How many legs no crew flies.", "Cuántos trayectos quedan sin cubrir."), Stored("total"), **_CHOICE)
def ACPP_UNCOVERED(
    now: Recalculation, day: object = None, fleet: object = None, what_if: object = None
) -> FormulaValue:
    return _total("ACPP_UNCOVERED", now, day, fleet, what_if)


@formula(
    Text("The pairings as a table, a row for each leg.", "Las particiones como tabla, con una fila por trayecto."),
    Stored("table"),
    **_CHOICE,
)
def ACPP_PAIRINGS(now: Recalculation, day: object = None, fleet: object = None, what_if: object = None) -> FormulaValue:
    return _table("ACPP_PAIRINGS", now, day, fleet, what_if)


@formula(
    Text("The results as a table, a row for each instance.", "Los resultados como tabla, con una fila por instancia."),
    Stored("table"),
    **_CHOICE,
)
def ACPP_SUMMARY(now: Recalculation, day: object = None, fleet: object = None, what_if: object = None) -> FormulaValue:
    return _table("ACPP_SUMMARY", now, day, fleet, what_if)


@formula(
    Text(
        "Optimal or feasible, how many legs are uncovered, or what is wrong with the input.",
        "Óptimo o factible, cuántos trayectos quedan sin cubrir, o qué falla en los datos.",
    ),
    Stored("text"),
    what_if=WHAT_IF,
)
def ACPP_STATUS(now: Recalculation, what_if: object = None) -> FormulaValue:
    return now.answers(what_if_settings(now, what_if)).status


@formula(
    Text("The crew that flies a flight.", "La tripulación que opera un vuelo."),
    Stored("labels", FLIGHT_PREFIX),
    flight=FLIGHT,
    day=DAY,
)
def ACPP_CREW_OF(now: Recalculation, flight: object, day: object = None) -> FormulaValue:
    return now.answers({}).crew_of(single_value(flight), chosen_days(now, day))


@formula(
    Text("OK, or the rule that a pairing of your own breaks.", "OK, o la regla que incumple una partición suya."),
    None,
    flights=Argument(_FLIGHTS),
    day=DAY,
)
def ACPP_CHECK(now: Recalculation, flights: object, day: object = None) -> FormulaValue:
    return now.hand_check.verdict([cell for row in rows_of(flights) for cell in row], chosen_days(now, day))


@formula(
    Text(
        "How many pairings Repair plan would change now, of the published plan or else the last run.",
        "Cuántas particiones cambiaría ahora Reparar plan, del plan publicado o, si no hay, de la última ejecución.",
    ),
    Stored("total"),
    day=DAY,
    fleet=FLEET,
)
def ACPP_CHANGES(now: Recalculation, day: object = None, fleet: object = None) -> FormulaValue:
    return now.repair_answers().total(CHANGES, chosen_days(now, day), chosen_fleets(fleet))
