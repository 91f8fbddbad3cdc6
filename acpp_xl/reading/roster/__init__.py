"""The sheets and rules of a roster, the grid that a planner edits, and rosters that a workbook keeps."""
