"""What each formula means, for Excel's function wizard and the Help button. The wizard takes 255 characters."""

from __future__ import annotations

from dataclasses import dataclass

from acpp_xl.model.text import Text


@dataclass(frozen=True)
class FormulaHelp:
    meaning: Text
    arguments: dict[str, Text]


DAY = Text(
    "A date, a weekday's name, or its number from 1 for Monday. Leave it out for all days.",
    "Una fecha, un día de la semana o su número desde 1 para el lunes. Omítalo para todos los días.",
)
FLEET = Text(
    "A fleet or fleet group. Leave it out for all fleets.", "Una flota o grupo de flota. Omítala para todas las flotas."
)
WHAT_IF = Text(
    "Two columns, of rules and of the values to try instead of those on the Rules sheet.",
    "Dos columnas, de reglas y de los valores que se prueban en vez de los de la hoja Reglas.",
)
_FLIGHT = Text("A flight number, as on the Legs sheet.", "Un número de vuelo, como en la hoja Trayectos.")
_FLIGHTS = Text(
    "The flights in order, in cells or as one text with commas. 205 BOG is its leg from BOG; 205 DH is a deadhead.",
    "Los vuelos en orden, en celdas o en un texto con comas. 205 BOG es su trayecto desde BOG; 205 DH es un traslado.",
)
_CHOICE = {"day": DAY, "fleet": FLEET, "what_if": WHAT_IF}

FORMULAS = {
    name: FormulaHelp(Text(english, spanish), arguments)
    for name, arguments, english, spanish in (
        ("ACPP_CREWS", _CHOICE, "Crews in the best plan, summed over days and fleets.",
         "Tripulaciones del mejor plan, sumadas por días y flotas."),
        ("ACPP_IDLE", _CHOICE, "Idle minutes in the best plan.", "Minutos de tiempo ocioso del mejor plan."),
        ("ACPP_COST", _CHOICE, "Cost of the best plan, when Max days is above 1.",
         "Costo del mejor plan, cuando el Máximo de días es mayor que 1."),
        ("ACPP_UNCOVERED", _CHOICE, "How many legs no crew flies.", "Cuántos trayectos quedan sin cubrir."),
        ("ACPP_PAIRINGS", _CHOICE, "The pairings as a table, a row for each leg.",
         "Las particiones como tabla, con una fila por trayecto."),
        ("ACPP_SUMMARY", _CHOICE, "The results as a table, a row for each instance.",
         "Los resultados como tabla, con una fila por instancia."),
        ("ACPP_STATUS", {"what_if": WHAT_IF},
         "Optimal or feasible, how many legs are uncovered, or what is wrong with the input.",
         "Óptimo o factible, cuántos trayectos quedan sin cubrir, o qué falla en los datos."),
        ("ACPP_CREW_OF", {"flight": _FLIGHT, "day": DAY}, "The crew that flies a flight.",
         "La tripulación que opera un vuelo."),
        ("ACPP_CHECK", {"flights": _FLIGHTS, "day": DAY}, "OK, or the rule that a pairing of your own breaks.",
         "OK, o la regla que incumple una partición suya."),
    )
}  # fmt: skip
