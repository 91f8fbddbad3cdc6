"""The buttons that make a roster or check one: Build roster and Check roster."""

from __future__ import annotations

from typing import NamedTuple

from acpp_xl import api
from acpp_xl.addin.buttons.asking_now import has_set_now
from acpp_xl.addin.buttons.button_context import ButtonContext
from acpp_xl.addin.buttons.result_writing import ROSTER_KEYS, write_roster
from acpp_xl.addin.buttons.showing_sheets import bring_out
from acpp_xl.addin.failures import RefusedError
from acpp_xl.addin.workbook.own_sheets import ensure_writable, own_sheet
from acpp_xl.model.roster.grid import RosterGrid
from acpp_xl.model.roster.manual_roster import check_grid
from acpp_xl.model.roster.period import dated
from acpp_xl.model.roster.result import Roster, RosterProgress
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text, join
from acpp_xl.reading.roster.crew_table import CREW_SHEET
from acpp_xl.reading.roster.earlier_rosters import for_roster
from acpp_xl.reading.roster.roster_tables import USUAL_ROSTER_SHEETS
from acpp_xl.reading.roster.typed_grid import manual_labels, with_known_codes
from acpp_xl.reports.roster import verdicts
from acpp_xl.reports.roster.roster_sheets import GRID

_SHEETS_SHOWN = Text(
    "A roster needs people, so these sheets are now in view: {names}.\n\nOn {crew}, give each person's name, base and "
    "rank. If the legs have no dates, set the first and last day on the roster's rules. The rest is optional. Then "
    "press Build roster again.",
    "Un rol necesita personas, así que ahora se ven estas hojas: {names}.\n\nEn {crew}, indique el nombre, la base y "
    "el cargo de cada persona. Si los trayectos no tienen fechas, indique el primer y el último día en las reglas del "
    "rol. Lo demás es opcional. Luego presione otra vez Generar rol.",
)
_PIN_EDITS = Text(
    "Entries that you have typed in the roster, and not pinned: {count}.\n\nPin them, and build the rest around them? "
    "With No the roster is built afresh, and your version is kept on a sheet of its own.",
    "Entradas que escribió en el rol y no fijó: {count}.\n\n¿Fijarlas y construir el resto a su alrededor? Si "
    "responde No, el rol se genera de nuevo y su versión queda en una hoja aparte.",
)
_NO_PAIRINGS = Text(
    "A roster names pairings, and this workbook has none yet. Press Build roster; or, to make the roster by hand, "
    "press Optimize pairings or fill in the manual plan.",
    "Un rol asigna particiones, y este libro aún no las tiene. Presione Generar rol; o, para hacerlo a mano, presione "
    "Optimizar particiones o llene el plan manual.",
)
_NO_ROSTER = Text(
    "This workbook has no roster of this period. Press Build roster first.",
    "Este libro no tiene un rol de este periodo. Presione primero Generar rol.",
)
_GO_ON = Text("Check roster shows where. Go on all the same?", "Revisar rol muestra dónde. ¿Continuar de todos modos?")
_CHECKING = Text("checking the roster", "revisando el rol")
_MAY_STOP = Text(
    "{doing}, {seconds:.0f} of {limit:.0f} s. Stop keeps it",
    "{doing}, {seconds:.0f} de {limit:.0f} s. Si presiona Detener, se conserva lo logrado",
)


def _asked_for_people(context: ButtonContext) -> bool:
    """Bring out the roster's sheets in a workbook that has no people yet, and say what to fill in."""
    if context.live.uses(CREW_SHEET):
        return False
    names = bring_out(context, USUAL_ROSTER_SHEETS)
    context.tell(_SHEETS_SHOWN.format(names=", ".join(names), crew=names[0]))
    return True


class RosterBook(NamedTuple):
    """An open workbook's input as it was read, the same completed for a roster, and the grid in that."""

    as_read: Schedule
    completed: Schedule
    grid: RosterGrid


def read_roster_book(context: ButtonContext) -> RosterBook:
    """Read the workbook for a roster, and refuse it if a sheet that will be written is protected."""
    schedule = context.schedule(ROSTER_KEYS)
    completed = for_roster(schedule)
    grid = completed.roster.grid
    assert grid
    ensure_writable(context.book, [grid.typed.sheet if grid.typed else None])
    return RosterBook(schedule, completed, grid)


def read_book_to_check(context: ButtonContext) -> RosterBook:
    """Read the workbook for a check, and ask for now if a day away was typed over work that may have begun."""
    book = read_roster_book(context)
    days = [entry.day for entry in book.grid.typed_over] if book.completed.roster.published else []
    if days and has_set_now(context, book.completed, range(min(days), dated(book.completed)[1].stop)):
        return read_roster_book(context)
    return book


def has_roster(context: ButtonContext) -> bool:
    """Tell whether the workbook has people, and a grid of ours."""
    return bool(own_sheet(context.book, GRID)) and context.live.uses(CREW_SHEET)


def grid_roster(book: RosterBook) -> Roster:
    """Return the roster that the grid shows, or refuse if it has no entry."""
    if not book.grid.entries:
        raise RefusedError(_NO_ROSTER)
    return api.check_roster(book.completed)


def roster_to_hand_out(context: ButtonContext) -> Roster:
    """Return the roster that the grid shows. A workbook with no people is refused as it is, with no sheet written."""
    if not context.live.uses(CREW_SHEET):
        context.learn_language()
        raise RefusedError(_NO_ROSTER)
    return grid_roster(read_roster_book(context))


def may_hand_out(context: ButtonContext, roster: Roster) -> bool:
    """Ask whether to go on if the roster breaks a rule or has open seats."""
    is_whole = not verdicts.avoidable_count(roster) and not roster.open_seats
    return is_whole or context.confirm(join("\n\n", (verdicts.headline(roster), _GO_ON)))


def build_roster(context: ButtonContext) -> None:
    """Build the roster around its pinned entries and, once one is published, as near to that as can be."""
    if _asked_for_people(context):
        return
    book = read_roster_book(context)
    if book.completed.roster.published and has_set_now(context, book.completed, dated(book.completed)[1]):
        book = read_roster_book(context)
    unpinned = sum(not entry.pinned for entry in book.grid.added)
    pin_edits = unpinned > 0 and context.confirm(_PIN_EDITS.format(count=unpinned))

    def progress(now: RosterProgress) -> None:
        doing = verdicts.progress_text(now)
        context.search_status(_MAY_STOP.format(doing=doing, seconds=now.seconds, limit=now.time_limit))

    roster = api.roster(book.completed, progress=progress, stop=context.stop, pin_edits=pin_edits)
    write_roster(context, book.as_read, roster)


def check_roster(context: ButtonContext) -> None:
    """Check the grid as it stands. With no grid, draw an empty one to fill in by hand."""
    if _asked_for_people(context):
        return
    book = read_book_to_check(context)
    if book.grid.pairings is None and not manual_labels(book.completed):
        raise RefusedError(_NO_PAIRINGS)
    context.status(_CHECKING)
    write_roster(context, book.as_read, check_grid(with_known_codes(book.completed)))
