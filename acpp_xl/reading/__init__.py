"""Files, frames and live cells become grids, and grids become a Schedule. Bad input raises InputError."""

from __future__ import annotations

from acpp_xl.reading.assembly import apply_settings, read_airports_only, read_grids, read_rules_only
from acpp_xl.reading.grid import ErrorCell, Grid
from acpp_xl.reading.sources import read_file, read_frame
from acpp_xl.reading.tables.workbook import used_columns

__all__ = [
    "ErrorCell",
    "Grid",
    "apply_settings",
    "read_airports_only",
    "read_file",
    "read_frame",
    "read_grids",
    "read_rules_only",
    "used_columns",
]
