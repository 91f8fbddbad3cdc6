"""The hidden sheet on which a result keeps its plan, for a later repair, roster or next period."""

from __future__ import annotations

from acpp_xl.model.plan import Plan
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.reading.plans.packing import pack_plan
from acpp_xl.reading.stored_plans import RESULT_PLAN_SHEET
from acpp_xl.reports.layout.sheet import SheetLayout

PLAN_KEY = "plan"


def plan_sheet(plan: Plan) -> SheetLayout:
    sheet = SheetLayout(key=PLAN_KEY, name=RESULT_PLAN_SHEET, names={f"_acpp_{PLAN_KEY}": (1, 1)}, hidden=True)
    sheet.rows += [[piece] for piece in pack_plan(store_plan(plan))]
    return sheet
