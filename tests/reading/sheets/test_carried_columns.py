"""A planner's own columns on the sheets beside Legs reach the workbooks that are written, each cell on its row."""

import datetime as dt

import openpyxl
import pytest

import acpp_xl
from acpp_xl.addin.workbook.packed_run import digest


def own_cells(path, sheet, count):
    return [row[-count:] for row in openpyxl.load_workbook(path)[sheet].values]


@pytest.mark.parametrize("sheet", ["Crew", "Activities", "Standby", "Positioning", "Manual plan"])
def test_own_columns_are_written_again_and_change_no_plan(tmp_path, sheet):
    with_people = sheet in ("Crew", "Activities", "Standby")
    example = acpp_xl.example_schedule(roster=with_people, overnights=not with_people)
    path = acpp_xl.write_template(tmp_path / "plan.xlsx", example)
    before = digest(acpp_xl.read(path))
    workbook = openpyxl.load_workbook(path)
    page = workbook[sheet]
    rows, first = page.max_row, page.max_column + 1
    own = [("Phone", "Phone", None), *((f"00{n}", dt.datetime(2027, 1, 1 + n % 28), n) for n in range(1, rows))]
    for row, cells in enumerate(own, start=1):
        for column, cell in enumerate(cells, start=first):
            page.cell(row, column, cell)
    workbook.save(path)

    once = acpp_xl.write_template(tmp_path / "once.xlsx", acpp_xl.read(path))
    twice = acpp_xl.write_template(tmp_path / "twice.xlsx", acpp_xl.read(once))

    headers, *cells = own_cells(once, sheet, 3)
    assert (headers[0], len(set(headers)), cells) == ("Phone", 3, own[1:])
    assert own_cells(twice, sheet, 3) == [headers, *cells]
    assert digest(acpp_xl.read(twice)) == before
