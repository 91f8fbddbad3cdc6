"""Read a schedule from a file or a frame, alone or as an import into the active workbook."""

from __future__ import annotations

import datetime as dt
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from acpp_xl.model.input_columns import CarriedColumns
from acpp_xl.model.legs import Airport
from acpp_xl.model.problems import Place
from acpp_xl.model.rules.rulebook import RuleBook
from acpp_xl.model.schedule import Memory, Schedule
from acpp_xl.reading.assembly import FilePath, Reading, Settings, read_columns_only, read_grids, read_without_legs
from acpp_xl.reading.files import Contents, load
from acpp_xl.reading.files.ssim import read_ssim
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.memory import read_memory
from acpp_xl.reading.plans.moving_on import thawed
from acpp_xl.reading.problem_log import ProblemLog
from acpp_xl.reading.roles.choices import SavedColumn
from acpp_xl.reading.roster.roster_tables import ROSTER_SHEETS, with_roster_input
from acpp_xl.reading.sheet_finder import SheetFinder
from acpp_xl.reading.sheets.airports import AIRPORTS_SHEET
from acpp_xl.reading.sheets.columns_sheet import COLUMNS_SHEET, read_people_rows
from acpp_xl.reading.tables.headers import LEGS, meanings

if TYPE_CHECKING:
    import pandas as pd


def read_file(
    path: FilePath,
    rules_file: FilePath | None = None,
    settings: Settings | None = None,
    *,
    base_rules: RuleBook | None = None,
    base_airports: Mapping[str, Airport] | None = None,
    base_columns: Sequence[SavedColumn] | None = None,
    need_bases: bool = True,
    repairing: bool = False,
) -> Schedule:
    """Settings beat the rules file, which beats the Rules sheet, which beats `base_rules`.

    An import passes `base_columns`, the choices made for the last file, and is then asked every question at once.
    """
    path, reading = Path(path), Reading(log=ProblemLog(repairing), asks_everything=base_columns is not None)
    contents: Contents | None = None
    with reading.log.at(Place(path.name or str(path))):
        # A text file has no Rules sheet, so its encoding is known before it is opened.
        contents = load(path, reading.log, Reading().options(rules_file, settings, None).encoding)
        reading.workbook = SheetFinder(contents.grids)
    options = reading.options(rules_file, settings, base_rules)
    if contents is None:
        reading.log.raise_errors(options.book.general.language)
    ssim = contents and contents.ssim
    legs = read_ssim(ssim, path.name, reading.log) if ssim else reading.legs(options, base_columns or ())
    memory = Memory()
    with reading.log.at(Place(path.name)):
        memory = read_memory(reading.workbook.grids, options.book)
    schedule = reading.schedule(legs, options, path, base_airports or {}, need_bases)
    return schedule.with_source(memory=memory).made_from(path)


def grids_in(path: FilePath, language: str) -> Sequence[Grid]:
    """Return the sheets of a file. Raises InputError."""
    log, grids = ProblemLog(), list[Grid]()
    with log.at(Place(Path(path).name or str(path))):
        grids += load(Path(path), log).grids
    log.raise_errors(language)
    return grids


def _cell(value: object) -> object:
    """A frame's value as one of the plain types that a sheet holds."""
    import numpy as np
    import pandas as pd

    if value is None or value is pd.NaT or value is pd.NA:
        return None
    if isinstance(value, np.datetime64 | np.timedelta64):
        return _cell(pd.Timestamp(value) if isinstance(value, np.datetime64) else pd.Timedelta(value))
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime(warn=False)
    if isinstance(value, pd.Timedelta):
        return value.to_pytimedelta()
    if isinstance(value, np.float32 | Decimal):
        return float(str(value))
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, list | tuple | set):
        return ", ".join(map(str, value))
    return value if isinstance(value, str | int | float | dt.date | dt.time | dt.timedelta) else str(value)


def frame_rows(frame: pd.DataFrame) -> list[Sequence[object]]:
    """A frame's header and rows, as a sheet would hold them."""
    header = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    rows = [
        [value if type(value) is str else _cell(value) for value in row]
        for row in frame.itertuples(index=False, name=None)
    ]
    return [header, *rows]


def read_frame(
    frame: pd.DataFrame,
    rules_file: FilePath | None = None,
    settings: Settings | None = None,
    *,
    need_bases: bool = True,
) -> Schedule:
    """Rows are numbered as in the frame's CSV: the header is row 1."""
    indexed = [name for name in frame.index.names if name not in frame.columns and meanings(str(name), LEGS)]
    frame = frame.reset_index(level=indexed) if indexed else frame
    return read_grids([Grid("Legs", frame_rows(frame))], rules_file, settings, need_bases=need_bases)


def _joined(active: CarriedColumns, imported: CarriedColumns) -> CarriedColumns:
    """Join two workbooks' own columns of one sheet, with the rows of both under the headers of both."""
    headers = tuple(dict.fromkeys((*active.headers, *imported.headers)))
    joined: dict[Hashable, list[tuple[object, ...]]] = {}
    for own in (active, imported):
        for key, rows in own.rows.items():
            widened = (tuple(map(dict(zip(own.headers, row, strict=True)).get, headers)) for row in rows)
            joined[key] = list(dict.fromkeys((*joined.get(key, ()), *widened)))
    return CarriedColumns(headers, joined)


class ActiveWorkbook:
    """The workbook from which an import starts, or none if `grids` is empty. What the file has of its own wins."""

    def __init__(self, grids: Sequence[Grid]) -> None:
        self.grids = grids
        self.schedule = read_without_legs(grids)

    def imported(self, path: FilePath) -> Schedule:
        """Return a file's schedule with the active workbook's rules, columns and all else. Raises InputError."""
        # Each file's bad rows are asked about anew: a filled template would not have them, so none could be mended.
        rules = self.schedule.rules.with_values(skip_bad_rows=False) if self.grids else None
        columns = read_columns_only(self.grids, self.schedule.language)
        airports = self.schedule.airports
        return self.carried_into(
            read_file(path, base_rules=rules, base_airports=airports, base_columns=columns, need_bases=False)
        )

    def carried_into(self, schedule: Schedule) -> Schedule:
        """Give an imported schedule the active workbook's positioning, people, own columns and memory."""
        active, dates = self.schedule, {entry.date for entry in schedule.entries}
        carried = {**active.carried, **schedule.carried}
        if (key := AIRPORTS_SHEET.key) in active.carried.keys() & schedule.carried.keys():  # its rows come from both
            carried[key] = _joined(active.carried[key], schedule.carried[key])
        if not schedule.positioning:
            rows = tuple(row for row in active.positioning if not row.date or row.date in dates)
            schedule = replace(schedule, positioning=rows, positioning_sheet=active.positioning_sheet)
        schedule = replace(
            schedule,
            published=schedule.published or active.published,
            memory=replace(
                schedule.memory if schedule.memory.roster_sheets else active.memory,
                packed={**active.memory.packed, **schedule.memory.packed},
            ),
            carried=carried,
        )
        if (now := active.rules.general.frozen_until) and now == schedule.rules.general.frozen_until:
            schedule = thawed(schedule)
        if schedule.roster.people:
            return schedule
        log, saved = ProblemLog(), SheetFinder(self.grids).sheet(COLUMNS_SHEET)
        schedule = schedule.with_roster(columns=read_people_rows(saved, ProblemLog())) if saved else schedule
        return with_roster_input(schedule, SheetFinder(self.grids).roster_grids(ROSTER_SHEETS, log), (), log)
