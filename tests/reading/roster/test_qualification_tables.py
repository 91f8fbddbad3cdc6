"""The Qualifications and Requirements sheets, and the Crew sheet's dates."""

import datetime as dt

from acpp_xl.api import write_template
from acpp_xl.model.roster.qualifications import Qualification, Requirement
from acpp_xl.reading.loading import with_tables
from acpp_xl.reading.roster.roster_tables import ready_for_roster
from acpp_xl.reading.sources import read_file
from acpp_xl.template.inputs import input_sheets
from tests.reading.inputs import sheet
from tests.reading.roster.test_roster_input import CREW, faults, read

SHEETS = (
    sheet(
        "Crew",
        "Name,Base,Rank,ID,Active,Start date,End date,Fly with",
        "Ana Pérez,BOG,CP,17,no,,2026-03-20,",
        "Luis Gil,BOG,FO,18,,2026-03-01,,Instructor",
    ),
    sheet(
        "Qualifications",
        "ID,Qualification,Valid from,Valid until,Examiner",
        "17,instructor,,2026-03-31,Ruiz",
        "18,MZL,2026-01-15,,",
    ),
    sheet("Requirements", "Qualification,Rank,Fleet,Airport,Flight", "MZL,fo,at-42,mzl,1"),
)


def test_the_sheets_are_read_and_written_back(tmp_path):
    schedule = read(*SHEETS)
    ana, luis = schedule.roster.people
    assert (ana.active, ana.end_date) == (False, dt.date(2026, 3, 20))
    assert (luis.active, luis.start_date, luis.fly_with) == (True, dt.date(2026, 3, 1), "Instructor")
    assert schedule.roster.qualifications == (
        Qualification(name="Ana Pérez", qualification="instructor", valid_until=dt.date(2026, 3, 31)),
        Qualification(name="Luis Gil", qualification="MZL", valid_from=dt.date(2026, 1, 15)),
    )
    needed = Requirement(qualification="MZL", rank="FO", fleets=("AT42",), airports=("MZL",), flights=("1",))
    assert schedule.roster.requirements == (needed,)
    assert not schedule.warnings
    for language in ("en", "es"):
        again = read_file(write_template(tmp_path / f"{language}.xlsx", schedule, language=language))
        for rows in ("people", "qualifications", "requirements"):
            assert getattr(again.roster, rows) == getattr(schedule.roster, rows)
        assert again.carried["qualifications"].headers == ("Examiner",)


def test_a_workbook_of_people_brings_them_along(tmp_path):
    whole = read(*SHEETS)
    given = with_tables(read(), (), crew=write_template(tmp_path / "people.xlsx", whole)).roster
    assert (given.qualifications, given.requirements) == (whole.roster.qualifications, whole.roster.requirements)


def test_they_are_out_of_sight_until_used():
    pages = {page.name: page for page in input_sheets(read(CREW))}
    assert pages["Qualifications"].hidden and pages["Requirements"].hidden
    assert not {"Active", "Fly with"} & set(pages["Crew"].rows[0])


def test_what_would_change_nothing_is_named():
    held = sheet("Qualifications", "Name,Qualification", "Luis Gil,Cat II", "Ana Pérez,CAT-II", "Ana Pérez,Hills")
    needed = sheet("Requirements", "Qualification,Airport", "Hills,MLZ")
    mistyped, idle = map(str, read(CREW, held, needed).warnings)
    assert "Requirements!B2" in mistyped and "MLZ" in mistyped
    assert "Nothing asks for Cat II" in idle


def test_a_sheet_of_the_planners_own_with_that_name_is_only_a_warning():
    schedule = ready_for_roster(read(CREW, sheet("Requirements", "Topic,Owner", "Audit,Ana", "Manuals,Luis")))
    assert [warning.place.sheet for warning in schedule.warnings] == ["Requirements"]


def test_faults_name_their_cells():
    header = "Name,Qualification,Valid from,Valid until"
    held = sheet("Qualifications", header, "Luis Gil,Hills,2026-03-02,2026-03-01", "Nobody,Hills,,")
    assert [fault.split(":")[0] for fault in faults(CREW, held)] == ["Qualifications!D2", "Qualifications!A3"]
