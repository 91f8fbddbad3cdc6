"""How the columns of a table of legs were read, as `check` prints it."""

from __future__ import annotations

from acpp_xl.model.schedule import Schedule
from acpp_xl.reading.sheets.columns_sheet import ROLE, SAMPLES, SOURCE, role_label


def column_lines(schedule: Schedule) -> list[str]:
    """A line for each column that holds something. An SSIM file has no columns."""
    language = schedule.language
    rows = [
        (column.name, role_label(column, language) or "", column.samples)
        for column in schedule.source_columns
        if column.samples
    ]
    if not rows:
        return []
    rows.insert(0, (SOURCE.label.say(language), ROLE.label.say(language), SAMPLES.label.say(language)))
    names, roles = (min(40, max(len(row[index]) for row in rows)) for index in (0, 1))
    return [*(f"{name:{names}}  {role:{roles}}  {samples}" for name, role, samples in rows), ""]
