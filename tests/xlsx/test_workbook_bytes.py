import datetime as dt
import re
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from acpp_xl import api, xlsx
from acpp_xl.model.studies import Comparison
from acpp_xl.reports.layout.sheet import Link, SheetLayout
from acpp_xl.template.inputs import input_sheets
from acpp_xl.xlsx.cell_xml import MOST_LINKS, hyperlinks
from tests.reports.plans import plan_of, shuttle

# The order that the file format's schema sets, and Excel enforces.
ELEMENTS = [
    "sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "autoFilter", "dataValidations",
    "hyperlinks", "printOptions", "pageMargins", "pageSetup", "headerFooter", "rowBreaks", "ignoredErrors", "drawing",
    "tableParts",
]  # fmt: skip


def with_own(headers, *cells):
    return plan_of(replace(shuttle(more={"extras": cells}), extra_headers=headers), "1 2")


def test_a_result_has_its_sheets_names_links_and_no_formula(tmp_path):
    book = openpyxl.load_workbook(api.write(plan_of(shuttle("...."), "1 2"), tmp_path / "r.xlsx"))
    assert [sheet.title for sheet in book if sheet.sheet_state == "visible"] == [
        "Start", "Legs", "Rules", "Summary", "Pairings", "Timeline", "Crew sheets", "Problems",
    ]  # fmt: skip
    assert book["ACPP plan"].sheet_state == "hidden"
    assert book.active.title == "Summary"
    ((sheet, cell),) = book.defined_names["ACPP_Total_Uncovered"].destinations
    assert book[sheet][cell].value == 2
    assert book.defined_names["_acpp_summary"].hidden
    assert book["Problems"]["B4"].hyperlink.location == "'Legs'!A4"
    assert (book["Legs"]["A4"].value, book["Legs"]["G4"].value) == ("3", dt.time(8, 40))
    assert not [c for sheet in book for row in sheet.iter_rows() for c in row if c.data_type == "f"]


def test_a_hand_off_has_no_input(tmp_path):
    book = openpyxl.load_workbook(api.write_hand_off(plan_of(shuttle(), "1 2 3 4"), tmp_path / "h.xlsx"))
    assert book.sheetnames == ["Summary", "Pairings", "Timeline", "Crew sheets"]


def test_the_template_has_tables_frozen_headers_hints_and_drop_downs(tmp_path):
    book = openpyxl.load_workbook(api.write_template(tmp_path / "t.xlsx"))
    legs = book["Legs"]
    assert (legs.freeze_panes, legs.tables["ACPP_Legs"].column_names) == ("A2", [cell.value for cell in legs[1]])
    assert (legs.column_dimensions["A"].number_format, "hh:mm" in legs.column_dimensions["G"].number_format) == (
        "@",
        True,
    )
    lists = {hint.promptTitle: hint.formula1 for hint in book["Rules"].data_validations.dataValidation}
    assert lists["Method"] == '"auto,mip,mip+c,sp,sp+g,split"'


@pytest.mark.parametrize("language", ["en", "es"])
def test_files_keep_to_what_excel_insists_on(tmp_path, language):
    plan = plan_of(shuttle(language=language, more={"fleet": "F" * 300}), "1 2")
    path = api.write(Comparison({"auto": plan, "split": plan}, {}), tmp_path / "r.xlsx")
    with ZipFile(path) as archive:
        parts = {name: ElementTree.fromstring(archive.read(name)) for name in archive.namelist()}
    listed = {entry.get("PartName") for entry in parts["[Content_Types].xml"]}
    assert {f"/{name}" for name in parts if re.match(r"xl/(\w+/)?(sheet|table|chart|shared)\w+\.xml$", name)} <= listed
    for name in filter(re.compile(r"xl/worksheets/sheet").match, parts):
        tags = [element.tag.split("}")[1] for element in parts[name]]
        assert tags == [tag for tag in ELEMENTS if tag in tags]
        spans = [(int(c.get("min")), int(c.get("max"))) for c in parts[name].iterfind(".//{*}col")]
        assert all(one[1] < other[0] for one, other in pairwise(spans))
        assert all(float(row.get("ht", 0)) <= 409 for row in parts[name].iterfind(".//{*}row"))
        for hint in parts[name].iterfind(".//{*}dataValidation"):
            assert len(hint.get("promptTitle")) <= 32
            assert len(hint.get("prompt")) <= 255
            assert len(hint.findtext("{*}formula1") or "") <= 257


@pytest.mark.parametrize("headers", [("Note", "NOTE"), ("Two\nlines", "B"), ("x" * 256, "B")])
def test_headers_that_no_table_can_have_are_kept_under_a_plain_filter(tmp_path, headers):
    legs = openpyxl.load_workbook(api.write(with_own(headers, 1, 2), tmp_path / "r.xlsx"))["Legs"]
    assert (tuple(cell.value for cell in legs[1][-2:]), len(legs.tables), legs.auto_filter.ref) == (headers, 0, "A1:P5")


@pytest.mark.parametrize(
    "text", ["=1+1", "0012", "3E2", "#N/A", " <a> & 'b' \"c\" ", "bell\x07\x00\uffff", "a\r\nb", "ñ✈😀"]
)
def test_text_stays_text_in_every_sheet(tmp_path, text):
    book = openpyxl.load_workbook(api.write(with_own(("Note",), text), tmp_path / "r.xlsx"))
    for sheet in (book["Legs"], book["Pairings"]):
        cell = sheet.cell(sheet.max_row, sheet.max_column)
        assert (unescape(cell.value), cell.data_type) == (text, "s")


def test_text_is_cut_only_at_the_limit_of_a_cell(tmp_path):
    sheet = SheetLayout(
        key="s", name="S", rows=[["x" * 40_000, "😀" * 20_000, True, 1, float("nan"), dt.date(1850, 1, 2)]]
    )
    (row,) = openpyxl.load_workbook(xlsx.write_sheets([sheet], tmp_path / "s.xlsx")).active.values
    assert row == ("x" * 32_767, "😀" * 16_383, True, 1, "nan", "1850-01-02")
    assert row[3] is not True


def test_dates_are_the_same_under_the_1904_epoch(tmp_path):
    sheets = input_sheets(shuttle(more={"date": dt.date(2026, 3, 16)}))
    book = openpyxl.load_workbook(xlsx.write_sheets(sheets, tmp_path / "s.xlsx", date1904=True))
    assert (book.epoch.year, book["Legs"]["B2"].value) == (1904, dt.datetime(2026, 3, 16))


def test_links_stop_at_excels_limit():
    sheet = SheetLayout(key="s", name="S", rows=[[Link("x", "Legs")]] * (MOST_LINKS + 5))
    assert hyperlinks(sheet).count("<hyperlink ") == MOST_LINKS


def test_csv_opens_in_excel_with_its_accents(tmp_path):
    path = api.write(plan_of(shuttle(language="es"), "1 2 3 4"), tmp_path / "p.csv")
    assert path.read_bytes().startswith("\ufeffInstancia,Día,".encode())
