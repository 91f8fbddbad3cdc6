"""A stored plan as text for a workbook's cells: versioned JSON, compressed. It is data only, and never a pickle."""

from __future__ import annotations

import base64
import json
import re
import zlib
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from acpp_xl.model.clock import Calendar
from acpp_xl.model.repair.stored_plan import StoredDuty, StoredLeg, StoredPairing, StoredPlan
from acpp_xl.model.text import Text
from acpp_xl.reading.plans.fields import checked
from acpp_xl.reading.problem_log import Unreadable
from acpp_xl.reading.size_limits import MAX_FILE_BYTES

T = TypeVar("T")

PLAN_FORMAT = 1
_PIECE = 240  # characters to a cell; Excel for Mac has been known to cut longer texts
_NUMBERED_PIECE = re.compile(r"p(\d{6}):(\S*)")

_DAMAGED = Text(
    "The plan that is stored on this hidden sheet is damaged. Use an earlier copy of the workbook, or optimize and "
    "publish again.",
    "El plan guardado en esta hoja oculta está dañado. Use una copia anterior del libro, u optimice y publique de "
    "nuevo.",
)
TOO_NEW = Text(
    "This plan was stored by a later version of acpp-xl. Update acpp-xl to use it.",
    "Este plan se guardó con una versión posterior de acpp-xl. Actualice acpp-xl para usarlo.",
)


def plan_data(plan: StoredPlan) -> dict[str, Any]:
    """The plan as data for `json.dumps`. A leg is the list of StoredLeg's fields, so a new field goes last."""
    pairings = [[p.label, p.fleet, p.base, p.first_day, p.duties] for p in plan.pairings]
    return {"format": PLAN_FORMAT, "calendar": plan.calendar.value, "pairings": pairings, "uncovered": plan.uncovered}


def _legs(rows: list[list[Any]]) -> tuple[StoredLeg, ...]:
    return tuple(StoredLeg(*row) for row in rows)


def plan_of_data(data: dict[str, Any]) -> StoredPlan:
    pairings = tuple(
        StoredPairing(label, fleet, base, day, tuple(StoredDuty(_legs(legs), minutes) for legs, minutes in duties))
        for label, fleet, base, day, duties in data["pairings"]
    )
    return checked(StoredPlan(Calendar(data["calendar"]), pairings, _legs(data["uncovered"])))


def pack_plan(plan: StoredPlan) -> tuple[str, ...]:
    return pack_data(plan_data(plan))


def pack_data(data: dict[str, Any]) -> tuple[str, ...]:
    """Cut the data into texts that each fit a cell. They are numbered, so that sorting them does no harm."""
    text = base64.b64encode(zlib.compress(json.dumps(data, separators=(",", ":")).encode())).decode()
    starts = range(0, len(text), _PIECE)
    return tuple(f"p{number:06d}:{text[start : start + _PIECE]}" for number, start in enumerate(starts))


def pieces_among(cells: Iterable[object]) -> tuple[str, ...]:
    """Those cells that hold a piece of a packed plan, in order."""
    return tuple(sorted({cell for cell in cells if isinstance(cell, str) and _NUMBERED_PIECE.fullmatch(cell)}))


def unpack_plan(pieces: Iterable[str]) -> StoredPlan:
    return unpack_data(pieces, plan_of_data)


def unpack_data(pieces: Iterable[str], make: Callable[[dict[str, Any]], T]) -> T:
    """Undo `pack_data`. Raises Unreadable if a piece is lost or altered, which zlib's checksum shows."""
    try:
        packed = base64.b64decode("".join(piece.partition(":")[2] for piece in sorted(pieces)), validate=True)
        inflater = zlib.decompressobj()
        data = json.loads(inflater.decompress(packed, MAX_FILE_BYTES))
        if inflater.eof and data["format"] <= PLAN_FORMAT:
            return make(data)
    except (ValueError, TypeError, LookupError, RecursionError, zlib.error):
        raise Unreadable(_DAMAGED) from None
    raise Unreadable(TOO_NEW if inflater.eof else _DAMAGED)
