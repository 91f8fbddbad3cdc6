"""The worksheet functions on Windows. Formulas.bas calls them through xlwings' COM server."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any

import xlwings as xw
from xlwings.conversion import Accessor, Pipeline, ValueAccessor

from acpp_xl.addin import exit_hooks
from acpp_xl.addin.failures import log_failure
from acpp_xl.addin.formulas.answers import FormulaValue, Keys, Signal, key_of, wanted_days
from acpp_xl.addin.formulas.recalculation import NoAnswerError, Recalculation, Recalculations, no_answer
from acpp_xl.addin.workbook.live import area_of, as_rows, number_formats, values_of
from acpp_xl.model.problems import InputError
from acpp_xl.model.text import Text
from acpp_xl.reading.cells.formats import as_shown, plain
from acpp_xl.reading.grid import ErrorCell, Grid

_MOST_CELLS = 2_000  # in one argument
_BAD_WHAT_IF = Text(
    "what_if needs two columns, of rules and their values.", "what_if necesita dos columnas, de reglas y sus valores."
)

_recalculations = Recalculations()
exit_hooks.spare_other_excels()  # for the COM server, and for doctor's trial of it


class _Untouched(Accessor):
    """Hands over a range as a range, since 24:00 and 1 differ only in their format, and a constant as it is."""

    @classmethod
    def reader(cls, options: Any) -> Any:
        def keep(context: Any) -> None:
            context.value = context.value if context.range is None else context.range

        return Pipeline([keep])


def _formula(function: Callable[..., FormulaValue]) -> Callable[..., FormulaValue]:
    """`caller` arrives as the calling cell and goes on as its recalculation. No exception gets to the cell as text."""

    @functools.wraps(function)
    def guarded(caller: xw.Range, *arguments: object) -> FormulaValue:
        try:
            # xlwings' own kind of range for a caller has made get_address a coroutine.
            answer = function(_recalculations.of(xw.Range(impl=caller.impl)), *arguments)
        except (NoAnswerError, InputError) as error:
            refusal = no_answer(error) if isinstance(error, InputError) else error
            answer = refusal.reason if refusal.reason and function.__name__ == "ACPP_STATUS" else refusal.signal
        except Exception:
            log_failure()
            answer = Signal.BAD_VALUE
        finally:
            _recalculations.call_ended()
        return int(answer) if isinstance(answer, Signal) else answer

    # xlwings would take the type hints for converters.
    for name in inspect.signature(function).parameters:
        xw.arg(name, _Untouched)(guarded)
    xw.ret(ValueAccessor)(guarded)
    return guarded


def _rows(argument: object) -> list[list[Any]]:
    """An argument's cells, with times as times."""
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


def _one(argument: object) -> object:
    (cell, *more) = (cell for row in _rows(argument) for cell in row)
    if more:
        raise NoAnswerError(Signal.BAD_VALUE)
    return cell


def _settings(now: Recalculation, what_if: object) -> dict[str, object]:
    """Two rows do as well, for a rule over its value. A rule with an empty value stays as it is."""
    rows = _rows(what_if)
    if len(rows) == 2 != len(rows[0]):
        rows = [list(column) for column in zip(*rows, strict=True)]
    if rows != [[None]] and (len(rows[0]) != 2 or any(rule is None and value is not None for rule, value in rows)):
        raise NoAnswerError(Signal.BAD_VALUE, _BAD_WHAT_IF.say(now.schedule.language))
    return {str(row[0]): row[-1] for row in rows if row[-1] is not None}


def _days(now: Recalculation, day: object) -> Keys:
    return wanted_days(_one(day), now.date1904)


def _choice(now: Recalculation, day: object, fleet: object) -> tuple[Keys, Keys]:
    return _days(now, day), frozenset(filter(None, [key_of(_one(fleet))]))


def _total(formula: str, now: Recalculation, day: object, fleet: object, what_if: object) -> FormulaValue:
    """Leaving legs uncovered saves crews, so a what-if that does gives #N/A."""
    choice, settings = _choice(now, day, fleet), _settings(now, what_if)
    answers = now.answers(settings)
    if settings and formula != "ACPP_UNCOVERED":
        with_it, without = (each.total("ACPP_UNCOVERED", *choice) for each in (answers, now.answers({})))
        if with_it > without:
            return Signal.NOT_AVAILABLE
    return answers.total(formula, *choice)


@_formula
def ACPP_CREWS(caller: Recalculation, day: object = None, fleet: object = None, what_if: object = None) -> FormulaValue:
    return _total("ACPP_CREWS", caller, day, fleet, what_if)


@_formula
def ACPP_IDLE(caller: Recalculation, day: object = None, fleet: object = None, what_if: object = None) -> FormulaValue:
    return _total("ACPP_IDLE", caller, day, fleet, what_if)


@_formula
def ACPP_COST(caller: Recalculation, day: object = None, fleet: object = None, what_if: object = None) -> FormulaValue:
    return _total("ACPP_COST", caller, day, fleet, what_if)


@_formula
def ACPP_UNCOVERED(
    caller: Recalculation, day: object = None, fleet: object = None, what_if: object = None
) -> FormulaValue:
    return _total("ACPP_UNCOVERED", caller, day, fleet, what_if)


@_formula
def ACPP_PAIRINGS(
    caller: Recalculation, day: object = None, fleet: object = None, what_if: object = None
) -> FormulaValue:
    return caller.answers(_settings(caller, what_if)).spill("ACPP_PAIRINGS", *_choice(caller, day, fleet))


@_formula
def ACPP_SUMMARY(
    caller: Recalculation, day: object = None, fleet: object = None, what_if: object = None
) -> FormulaValue:
    return caller.answers(_settings(caller, what_if)).spill("ACPP_SUMMARY", *_choice(caller, day, fleet))


@_formula
def ACPP_STATUS(caller: Recalculation, what_if: object = None) -> FormulaValue:
    return caller.answers(_settings(caller, what_if)).status


@_formula
def ACPP_CREW_OF(caller: Recalculation, flight: object, day: object = None) -> FormulaValue:
    return caller.answers({}).crew_of(_one(flight), _days(caller, day))


@_formula
def ACPP_CHECK(caller: Recalculation, flights: object, day: object = None) -> FormulaValue:
    return caller.hand_check.verdict([cell for row in _rows(flights) for cell in row], _days(caller, day))
