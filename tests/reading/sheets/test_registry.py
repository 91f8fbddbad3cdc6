"""One declaration is all that a new input sheet needs."""

from dataclasses import replace

import pytest

from acpp_xl.api import write_template
from acpp_xl.model.input_columns import ColumnKind, input_column
from acpp_xl.model.text import Text
from acpp_xl.reading import assembly
from acpp_xl.reading.cells import values
from acpp_xl.reading.sheet_finder import used_columns
from acpp_xl.reading.sheets import registry
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows
from acpp_xl.reading.sheets.registry import watched_rows
from acpp_xl.reading.sources import read_file
from acpp_xl.template import inputs
from tests.reading.inputs import OUT_AND_BACK, read, sheet

MOTTO = input_column("motto", ColumnKind.TEXT, ("Motto", "Lema"), ("Any words.", "Lo que sea."), required=True)
MOTTOS = InputSheet(
    key="mottos",
    name=Text("Mottos", "Lemas"),
    columns=(MOTTO,),
    read=lambda table, schedule: replace(schedule, notice=" ".join(table.read(MOTTO, values.label).values())),
    write=lambda schedule: SheetRows([[word] for word in (schedule.notice or "").split()]),
)


@pytest.fixture(autouse=True)
def declared(monkeypatch):
    sheets = (*registry.INPUT_SHEETS, MOTTOS)
    for module in (registry, assembly, inputs):
        monkeypatch.setattr(module, "INPUT_SHEETS", sheets)


def test_it_is_read_written_back_and_watched(tmp_path):
    grid = sheet("lemas", "Lema,Note", "Fly,a", "high,b")
    schedule = read(*OUT_AND_BACK, sheets=[grid])
    assert schedule.notice == "Fly high"
    # This sheet names no rows, so its own cells follow on rows of their own.
    written = [["Lema", "Note"], ["Fly", None], ["high", None], [None, "a"], [None, "b"]]
    assert inputs.input_sheets(schedule, "es")[-1].rows == written
    assert read_file(write_template(tmp_path / "again.xlsx", schedule, language="en")).notice == "Fly high"
    assert (used_columns(grid), watched_rows(schedule)[-1]) == ((1, [1]), [["Fly"], ["high"]])


def test_the_plain_template_hides_it_unless_asked():
    for asked_for, hidden in (([], True), ([MOTTOS], False)):
        assert [s.hidden for s in inputs.input_sheets(None, asked_for=asked_for) if s.name == "Mottos"] == [hidden]
