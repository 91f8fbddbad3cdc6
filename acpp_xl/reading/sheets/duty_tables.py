"""The planner's own duty table, from its sheet or from TOML."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from acpp_xl.model.clock import DAY, clock
from acpp_xl.model.duty_table import OWN_TABLE, DutyBand, DutyTable
from acpp_xl.model.problems import Place
from acpp_xl.model.rules import RuleBook
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import times, values
from acpp_xl.reading.grid import Grid
from acpp_xl.reading.rules.rule_values import duty_limit
from acpp_xl.reading.tables.columns import DUTY_TABLE_COLUMNS, ColumnKind, InputColumn
from acpp_xl.reading.tables.headers import open_table
from acpp_xl.reading.tables.rows import InputTable
from acpp_xl.reading.validation.problem_log import ProblemLog, Unreadable

DutyTables = Mapping[str | None, DutyTable]  # by fleet; None is for all

_FIRST, _LAST, _FLIGHT_TIME, _FLEET = DUTY_TABLE_COLUMNS
_SECTORS = re.compile(
    r"(?:sectors? |sectores )?(?P<up_to>up to |hasta |<= ?|≤ ?)?(?P<first>[1-9]\d?)"
    r"(?: ?(?:-|to|or|a|o) ?(?P<last>[1-9]\d?))? ?(?P<more>\+|or more|o mas)?(?: ?(?:sectors?|sectores|legs?))?"
)
_BAND_KEYS = ("from", "to", "limits", "max_flight_time", "open_ended")
_MOST_BANDS = 288

_NO_SECTORS = Text(
    "The duty table needs one column of limits for each number of sectors, headed 1, 2, 3 and so on with no gap. "
    "Only the last may read like 7+.",
    "La tabla de servicio necesita una columna de límites por número de sectores, con encabezados 1, 2, 3... sin "
    "saltos. Solo la última puede ser como 7+.",
)
_NO_END = Text(
    "This band has no end. Fill in Report to, or type the band like 0500-0559.",
    "Esta franja no tiene fin. Complete Presentación hasta, o escriba la franja como 0500-0559.",
)
_OVERLAP = Text(
    "The bands {one} and {other} overlap. Both ends count, so end one band a minute before the next, like 05:59.",
    "Las franjas {one} y {other} se cruzan. Ambos extremos cuentan: termine una un minuto antes de la otra, como "
    "05:59.",
)
_GAP = Text(
    "The duty table has no band for a report at {time}, so no duty may report then.",
    "La tabla de servicio no tiene franja para una presentación a las {time}: ningún servicio puede iniciar entonces.",
)
_TOO_MANY = Text("A duty table has 1 to {most} bands.", "Una tabla de servicio tiene de 1 a {most} franjas.")
_BAD_BAND = Text(
    'Band {number} needs from, to and limits, like from = "05:00", to = "05:59", limits = [12, 12, 11.5]. It may also '
    "have max_flight_time, and open_ended = true.",
    'La franja {number} necesita from, to y limits, como from = "05:00", to = "05:59", limits = [12, 12, 11.5]. '
    "También "
    "puede tener max_flight_time y open_ended = true.",
)


def _span(band: DutyBand) -> str:
    return f"{clock(band.first)}-{clock(band.last)}"


def _table(bands: Sequence[DutyBand], open_ended: bool, places: Sequence[Place] = ()) -> DutyTable:
    if not 0 < len(bands) <= _MOST_BANDS:
        raise Unreadable(_TOO_MANY, most=_MOST_BANDS)
    for (_, one), (at, other) in combinations(enumerate(bands), 2):
        if one.holds(other.first) or other.holds(one.first):
            raise Unreadable(_OVERLAP, places[at] if places else None, one=_span(one), other=_span(other))
    return DutyTable(OWN_TABLE, tuple(bands), open_ended)


def _limit_or_none(value: object) -> int | None:
    return None if values.is_dash(value) or values.folded(value) in ("none", "ninguno") else duty_limit(value)


def _last_minute(value: object) -> int:
    """A band that runs to 24:00 ends with its day."""
    minute = times.time_of_day(value)
    return DAY - 1 if not minute and values.folded(value).startswith("24") else minute


def table_from_bands(given: Sequence[object]) -> DutyTable:
    """From TOML's array of tables. open_ended lets a band's last limit hold for more sectors too."""
    bands = []
    for number, band in enumerate(given, start=1):
        if not isinstance(band, Mapping) or not set(_BAND_KEYS[:3]) <= band.keys() <= set(_BAND_KEYS):
            raise Unreadable(_BAD_BAND, number=number)
        limits = band["limits"]
        if not isinstance(limits, list | tuple) or not 0 < len(limits) < 100:
            raise Unreadable(_BAD_BAND, number=number)
        first, last = times.time_of_day(band["from"]), _last_minute(band["to"])
        read = DutyBand(first, last, tuple(map(_limit_or_none, limits)), _limit_or_none(band.get("max_flight_time")))
        bands.append(DutyTable(OWN_TABLE, (read,), values.yes_no(band.get("open_ended", False))))
    aligned = _aligned(bands)
    return _table([aligned[table].bands[0] for table in bands], any(table.open_ended for table in bands))


def _aligned(tables: Collection[DutyTable]) -> dict[DutyTable, DutyTable]:
    """The same limits under one set of columns. Among open-ended tables, a closed one ends in a forbidden column."""
    open_ended = any(table.open_ended for table in tables)
    widths = [len(band.limits) + (open_ended and not table.open_ended) for table in tables for band in table.bands]
    counts = range(1, max(widths, default=0) + 1)
    return {
        table: replace(
            table,
            bands=tuple(replace(b, limits=tuple(table.limit(b.first, n) for n in counts)) for b in table.bands),
            open_ended=open_ended,
        )
        for table in tables
    }


def on_one_sheet(book: RuleBook) -> RuleBook:
    """The same rules, with the fleets' own tables in a form that one Duty table sheet can hold."""
    tables = (book.for_fleet(fleet).duty_table for fleet in (None, *book.by_fleet))
    aligned = _aligned({table for table in tables if table and table.name == OWN_TABLE})
    if len(aligned) < 2:
        return book
    general = book.general.duty_table
    by_fleet = {
        fleet: {**own, "duty_table": aligned[own["duty_table"]]} if own.get("duty_table") in aligned else own
        for fleet, own in book.by_fleet.items()
    }
    return RuleBook(replace(book.general, duty_table=general and aligned.get(general, general)), by_fleet, book.typed)


def sector_columns(headers: Mapping[int, str]) -> list[tuple[int, range, bool]]:
    """Each column of limits: its position, the sectors that it holds for, and whether for more too."""
    found = [(position, _SECTORS.fullmatch(values.folded(header))) for position, header in headers.items()]
    return [
        (position, range(1 if m["up_to"] else int(m["first"]), int(m["last"] or m["first"]) + 1), bool(m["more"]))
        for position, m in found
        if m
    ]


def _reports(value: object) -> tuple[int, int | None]:
    halves = re.split(r" ?- ?| (?:to|a) ", values.folded(value)) if isinstance(value, str) else []
    if len(halves) == 2:
        return times.time_of_day(halves[0]), _last_minute(halves[1])
    return times.time_of_day(value), None


def _bands(table: InputTable, sectors: list[tuple[int, range, bool]]) -> dict[int, DutyBand]:
    reports, lasts = table.read(_FIRST, _reports), table.read(_LAST, _last_minute)
    flight_limits = table.read(_FLIGHT_TIME, _limit_or_none)
    limits = []
    for position, counts, _ in sectors:
        column = InputColumn(f"sectors {position}", ColumnKind.DURATION, _FIRST.label, _FIRST.help)
        table.places[column.key] = position
        limits += [table.read(column, _limit_or_none)] * len(counts)
    bands = {}
    for row, (first, last) in reports.items():
        last = lasts.get(row, last)
        if last is not None:
            bands[row] = DutyBand(first, last, tuple(found.get(row) for found in limits), flight_limits.get(row))
        elif row not in table.failed:
            table.fail(_NO_END, row, _LAST.key)
    return bands


def read_duty_sheet(grid: Grid, findings: ProblemLog) -> DutyTables:
    table = open_table(grid, DUTY_TABLE_COLUMNS, findings)
    if table is None:
        return {}
    sectors = sorted(sector_columns(table.headers), key=lambda column: column[1].start)
    counts = [count for _, span, _ in sectors for count in span]
    if not counts or counts != list(range(1, len(counts) + 1)) or any(more for _, _, more in sectors[:-1]):
        findings.error(_NO_SECTORS, table.place(table.header_row))
        return {}
    fleets = table.read(_FLEET, values.name)
    by_fleet: dict[str | None, dict[int, DutyBand]] = defaultdict(dict)
    for row, band in _bands(table, sectors).items():
        by_fleet[fleets.get(row)][row] = band
    tables = {}
    for fleet, bands in by_fleet.items():
        with findings.at(Place(grid.name)):
            own = tables[fleet] = _table(list(bands.values()), sectors[-1][2], [table.place(row) for row in bands])
            gaps = [band.last + 1 for band in own.bands if own.band(band.last + 1) is None]
            if gaps and not table.failed:
                findings.warn(_GAP.format(time=clock(gaps[0])), Place(grid.name))
    return tables
