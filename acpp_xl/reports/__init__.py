"""Plans as sheet layouts, tables and JSON. Frames are in `frames`, which alone imports pandas."""

from acpp_xl.reports.figures import summary_table
from acpp_xl.reports.inputs import input_sheets, manual_plan_sheet
from acpp_xl.reports.json_plan import plan_json
from acpp_xl.reports.methods import methods_sheet
from acpp_xl.reports.pairings import pairings_table
from acpp_xl.reports.problems import problems_sheet, uncovered_table
from acpp_xl.reports.results import hand_off_sheets, result_sheets
from acpp_xl.reports.what_if import what_if_sheet, what_if_table
from acpp_xl.reports.words import RESULT_NAMES

__all__ = [
    "RESULT_NAMES",
    "hand_off_sheets",
    "input_sheets",
    "manual_plan_sheet",
    "methods_sheet",
    "pairings_table",
    "plan_json",
    "problems_sheet",
    "result_sheets",
    "summary_table",
    "uncovered_table",
    "what_if_sheet",
    "what_if_table",
]
