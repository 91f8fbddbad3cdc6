"""A planner's own columns on the sheets beside Legs reach the workbooks that are written, each cell on its row."""

import datetime as dt
from dataclasses import replace

import openpyxl
import pytest

import acpp_xl
from acpp_xl.addin.workbook.checksum import input_digest
from acpp_xl.reading.assembly import read_grids
from acpp_xl.reading.sheets.registry import watched_rows
from tests.reading.inputs import BASES, OUT_AND_BACK
from tests.reading.inputs import sheet as grid_of
from tests.reading.sheets.test_operations import BEFORE, read


def own_cells(path, sheet, count):
    return [row[-count:] for row in openpyxl.load_workbook(path)[sheet].values]


@pytest.mark.parametrize("sheet", ["Crew", "Activities", "Standby", "Positioning", "Manual plan"])
@pytest.mark.long
def test_own_columns_are_written_again_and_change_no_plan(tmp_path, sheet):
    with_people = sheet in ("Crew", "Activities", "Standby")
    example = acpp_xl.example_schedule(roster=with_people, overnights=not with_people)
    path = acpp_xl.write_template(tmp_path / "plan.xlsx", example)
    before = input_digest(acpp_xl.read(path))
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
    assert input_digest(acpp_xl.read(twice)) == before


@pytest.mark.parametrize(
    ("sheet", "typed", "written"),
    [
        (
            "Airports",
            "Airport,Hotel cost,Source\nMZL,90,\nPEI,80,contract 7\nMZL,90,contract 12",
            {"MZL": "contract 12", "PEI": "contract 7"},
        ),
        (
            "Duty table",
            "Report from,Report to,1,2+,Source\n12:00,23:59,10:00,9:00,page 2\n00:00,11:59,12:00,11:00,page 1",
            {dt.time(12): "page 2", dt.time(0): "page 1"},
        ),
        (
            "Rest table",
            "Flown up to,Rest away,Source\n9:00,12:00,long\n4:00,10:00,short",
            {dt.timedelta(hours=4): "short", dt.timedelta(hours=9): "long"},
        ),
        (
            "Period before",
            BEFORE.strip() + ",Source\nP07,BOG,2026-03-01,9,2026-03-01,BOG,MZL,20:00,21:00,9:00,5:00,February",
            {"P07": "February"},
        ),
    ],
    ids=["airports", "duty", "rest", "before"],
)
def test_an_own_cell_follows_its_row_where_rows_are_sorted_or_merged(tmp_path, sheet, typed, written):
    schedule = read({"max_days": 3}, **{sheet.replace(" ", "_"): typed})
    for name in ("once.xlsx", "twice.xlsx"):
        path = acpp_xl.write_template(tmp_path / name, schedule)
        header, *rows = openpyxl.load_workbook(path)[sheet].values
        assert (header[-1], {row[0]: row[-1] for row in rows}) == ("Source", written)
        schedule = acpp_xl.read(path)


AWAY = "P07,BOG,2026-03-01,9,2026-03-01,BOG,MZL,20:00,21:00,9:00,5:00"
HOME = "P08,BOG,2026-03-01,8,2026-03-01,MZL,BOG,20:00,21:00,9:00,5:00"
NOBODY = "none" + "," * 10


@pytest.mark.parametrize(
    ("sheet", "typed", "written"),
    [
        ("Period before", f"{BEFORE.strip()},Source\n{NOBODY},all home", [("none", "all home")]),
        ("Period before", f"{BEFORE.strip()},Source\n{HOME},back", [("none", None), ("P08", "back")]),
        ("Period before", f"{BEFORE.strip()},Source\n{NOBODY},old\n{AWAY},new", [("P07", "new"), ("none", "old")]),
        (
            "Airports",
            "Airport,Source\nMZL,one\nPEI,\nMZL,two\nMZL,one",
            [("MZL", "one"), ("PEI", None), ("MZL", "two")],
        ),
        ("Airports", "Airport,Source\n,ask Ana\nMZL,\nAirport,Source", [("MZL", None), (None, "ask Ana")]),
        ("Positioning", "From,To,Duration,Source\nMZL,BOG,1:30,van\n,,,call", [("MZL", "van"), (None, "call")]),
        (
            "Duty table",
            "Report from,Report to,1,2+,Source\n00:00,23:59,12:00,11:00,page 1\n,,,,see annex",
            [(dt.time(0), "page 1"), (None, "see annex")],
        ),
        ("Crew", "Name,Base,Rank,Source\nAna,BOG,CP,\n,,,two to hire", [("Ana", None), (None, "two to hire")]),
    ],
    ids=["none", "home", "none-and-away", "twice", "airport-note", "positioning-note", "duty-note", "crew-note"],
)
@pytest.mark.long
def test_own_cells_survive_on_rows_that_give_no_record_of_their_own(tmp_path, sheet, typed, written):
    first = schedule = read({"max_days": 3}, **{sheet.replace(" ", "_"): typed})
    for name in ("once.xlsx", "twice.xlsx"):
        path = acpp_xl.write_template(tmp_path / name, schedule)
        header, *rows = openpyxl.load_workbook(path)[sheet].values
        assert (header[-1], [(row[0], row[-1]) for row in rows]) == ("Source", written)
        schedule = acpp_xl.read(path)
        assert watched_rows(schedule) == watched_rows(first)


def test_own_cells_outlast_the_rows_that_they_stood_beside(tmp_path):
    schedule = read({"max_days": 3}, Period_before=f"{BEFORE.strip()},Source\n{AWAY},February")
    path = acpp_xl.write_template(tmp_path / "plan.xlsx", replace(schedule, after=None))
    assert own_cells(path, "Period before", 1) == [("Source",), ("February",)]
    assert acpp_xl.read(path).after is None


@pytest.mark.parametrize(
    ("name", "rows", "written"),
    [
        ("Airports", ["Airport,Source", ",to do"], ["to do"]),
        ("Duty table", ["Report from,Report to,1,Source", ",,,to do"], ["to do"]),
        ("Rest table", ["Flown up to,Rest away,Source", ",,to do"], ["to do"]),
        ("Period before", [BEFORE.strip() + ",Source", "," * 11 + "to do"], ["to do"]),
        ("Crew", ["Name,Base,Rank,Source", ",,,to do"], ["to do"]),
        ("Legs", [f"{OUT_AND_BACK[0]},Source", ",,,,,to do", *OUT_AND_BACK[1:]], [None, None, "to do"]),
    ],
)
@pytest.mark.long
def test_a_row_of_notes_survives_among_the_legs_and_on_a_sheet_with_no_other_rows(tmp_path, name, rows, written):
    grids = {"Legs": grid_of("Legs", *OUT_AND_BACK), name: grid_of(name, *rows)}
    schedule = read_grids(grids.values(), settings=BASES)
    for file in ("once.xlsx", "twice.xlsx"):
        path = acpp_xl.write_template(tmp_path / file, schedule)
        assert [cell for (cell,) in own_cells(path, name, 1)] == ["Source", *written]
        schedule = acpp_xl.read(path)
        assert (len(schedule.legs), schedule.after, schedule.warnings) == (2, None, ())
