"""The arguments that formulas share: their help, and how what Excel passes is read."""

from __future__ import annotations

import functools
from typing import Any

import xlwings as xw

from acpp_xl.addin.formulas.declaration import Argument
from acpp_xl.addin.formulas.recalculation import NoAnswerError, Recalculation
from acpp_xl.addin.workbook.answers import Keys, Signal, key_of, wanted_days
from acpp_xl.addin.workbook.ranges import area_of, as_rows, number_formats, values_of
from acpp_xl.model.text import Text
from acpp_xl.reading.cells.formats import as_shown, plain
from acpp_xl.reading.grid import ErrorCell, Grid

DAY = Argument(
    Text(
        "A date, a weekday's name, or its number from 1 for Monday. Leave it out for all days.",
        "Una fecha, un día de la semana o su número desde 1 para el lunes. Omítalo para todos los días.",
    ),
    role="day",
)
FLEET = Argument(
    Text(
        "A fleet or fleet group. Leave it out for all fleets.",
        "Una flota o grupo de flota. Omítala para todas las flotas.",
    ),
    role="fleet",
)
WHAT_IF = Argument(
    Text(
        "Two columns, of rules and of the values to try instead of those on the Rules sheet.",
        "Dos columnas, de reglas y de los valores que se prueban en vez de los de la hoja Reglas.",
    )
)
FLIGHT = Argument(
    Text("A flight number, as on the Legs sheet.", "Un número de vuelo, como en la hoja Trayectos."), role="flight"
)

_MOST_CELLS = 2_000  # in one argument
_BAD_WHAT_IF = Text(
    "what_if needs two columns, of rules and their values.",
    "El argumento what_if necesita dos columnas: las reglas y sus valores.",
)


def rows_of(argument: object) -> list[list[Any]]:
    """Return an argument's cells, with times as times. An error among them, or too many, gives #VALUE!."""
    if not isinstance(argument, xw.Range):
        grid = Grid("", as_rows(argument))
    else:
        area, sheet = area_of(argument.address), argument.sheet
        if (area.bottom - area.top + 1) * (area.right - area.left + 1) > _MOST_CELLS:
            raise NoAnswerError(Signal.BAD_VALUE)
        grid = Grid("", values_of(argument), area.top, area.left, functools.partial(number_formats, sheet))
    columns = [
        as_shown(grid, number, dict(enumerate(map(plain, cells), start=grid.first_row))).values()
        for number, cells in enumerate(zip(*grid.rows, strict=True), start=grid.first_column)
    ]
    if any(isinstance(cell, ErrorCell) for column in columns for cell in column):
        raise NoAnswerError(Signal.BAD_VALUE)
    return [list(row) for row in zip(*columns, strict=True)]


def single_value(argument: object) -> object:
    """Return the value of an argument that must be one cell, or None if it was left out."""
    (cell, *more) = (cell for row in rows_of(argument) for cell in row)
    if more:
        raise NoAnswerError(Signal.BAD_VALUE)
    return cell


def what_if_settings(now: Recalculation, what_if: object) -> dict[str, object]:
    """Read rules and values from two columns, or from two rows. A rule with an empty value is left out."""
    rows = rows_of(what_if)
    if len(rows) == 2 != len(rows[0]):
        rows = [list(column) for column in zip(*rows, strict=True)]
    if rows != [[None]] and (len(rows[0]) != 2 or any(rule is None and value is not None for rule, value in rows)):
        raise NoAnswerError(Signal.BAD_VALUE, _BAD_WHAT_IF.say(now.schedule.language))
    return {str(row[0]): row[-1] for row in rows if row[-1] is not None}


def chosen_days(now: Recalculation, day: object) -> Keys:
    """Return the keys of a day argument, or none if it was left out."""
    return wanted_days(single_value(day), now.date1904)


def chosen_fleets(fleet: object) -> Keys:
    """Return the key of a fleet argument, or none if it was left out."""
    return frozenset(filter(None, [key_of(single_value(fleet))]))
