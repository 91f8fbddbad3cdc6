"""Plans as sheet layouts, tables, JSON and frames."""

from acpp_xl.reports.json_plan import plan_json

__all__ = ["plan_json"]
