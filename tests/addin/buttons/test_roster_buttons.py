"""The roster's buttons and formulas, through xlwings' Windows engine on live LibreOffice documents."""

import datetime as dt
from dataclasses import replace

import pytest

import acpp_xl
from acpp_xl.addin.buttons import asking_now
from acpp_xl.addin.setup.locations import Computer
from acpp_xl.addin.workbook import macros
from acpp_xl.model.problems import InputError, column_letters
from acpp_xl.model.roster.manual_roster import check_grid
from acpp_xl.model.roster.roster_rules import RosterRuleBook
from acpp_xl.reports.roster.grid_sheet import GRID_COLOURS
from acpp_xl.reports.roster.roster_sheets import GRID, roster_sheets
from tests.addin.desk import NO, NOT_AVAILABLE, week
from tests.rosters import CAPTAINS, MONDAY, by_hand, leave, small_week


def cell(book, name, day, sheet="Roster"):
    """The address of a person's day, from Monday as 0."""
    return f"{sheet}!{column_letters(day + 2)}{[row[0] for row in book.cells(sheet)].index(name) + 1}"


def captain_on(book, day):
    (name,) = (name for name in CAPTAINS if str(book[cell(book, name, day)]).startswith("P01"))
    return name


def test_a_workbook_without_people_gets_the_sheets_and_is_told_what_to_fill_in(desk):
    book = desk.book(week(language="es"))
    before = book.visible_sheets
    (message,) = book.press("build_roster")
    assert book.visible_sheets == [*before, "Tripulantes", "Actividades", "Reservas", "Límites", "Reglas del rol"]
    assert "En Tripulantes, indique el nombre" in message
    book["Tripulantes!A2:C2"] = [["Ana", "MZL", "CP"]]
    book.press("build_roster")
    assert "Tripulantes!B2" in book.text("Problemas")
    assert "MZL no es una base" in book.text("Problemas")


@pytest.mark.long
def test_build_edit_check_and_build_around_the_edits(desk):
    book = desk.book(small_week(leave("Ana", 0, 1)))
    assert book.press("build_roster") == []
    assert (desk.excel.shown, book["Roster!A2"]) == ("Roster", "No rule is broken. Every seat is filled.")
    assert (book[cell(book, "Ana", 0)], book.named("ACPP_Stale")) == ("VAC", None)
    assert any("making pairings" in str(text) for text in desk.excel.status)
    monday = captain_on(book, 0)
    assert book.formula("ACPP_WHO", 12, "2027-03-01", "cp") == monday
    assert book.formula("ACPP_WHO", 12, "2027-04-01") == NOT_AVAILABLE
    assert sum(book.formula("ACPP_HOURS", name) for name in CAPTAINS) == 14

    book[cell(book, monday, 0)] = ""
    book[cell(book, "Ana", 0)] = "p01"
    book[cell(book, "Dan", 6)] = "ZZ9"
    assert "Check roster" in book.named("ACPP_Stale")
    assert book.formula("ACPP_WHO", 12, "2027-03-01", "CP") == "Ana"
    assert book.press("check_roster") == []
    assert (book[cell(book, "Ana", 0)], book[cell(book, "Dan", 6)]) == ("VAC\nP01\n›MZL\n!leave", "ZZ9\n!code")
    assert cell(book, "Ana", 0) in book.text("Problems")

    # Pinning an illegal edit is refused, and the grid stays.
    book.press("build_roster")
    assert "A pinned entry must be legal" in book.text("Problems")
    book[cell(book, "Ana", 0)] = book[cell(book, "Dan", 6)] = ""
    other = "Bea" if monday == "Carl" else "Carl"
    book[cell(book, other, 0)] = "P01"
    (question,) = book.press("build_roster")
    assert "not pinned: 1" in question
    assert (book[cell(book, other, 0)], book[cell(book, "Ana", 0)]) == ("P01*\n›MZL", "VAC")
    assert book["Roster!A2"] == "No rule is broken. Every seat is filled."


@pytest.mark.long
def test_what_a_new_grid_would_lose_is_kept_on_a_copy(desk):
    book = desk.book(small_week())
    book.press("build_roster")
    book["Roster!P3"] = "call Ana"
    (message,) = book.press("check_roster")
    assert "Roster kept 1" in message
    assert book["Roster kept 1!P3"] == "call Ana"
    assert book.press("check_roster") == []
    book[cell(book, "Dan", 6)] = "ZZ9"
    desk.reply = NO
    book.press("build_roster")
    assert "ZZ9" in book.text("Roster kept 2")
    assert "ZZ9" not in book.text("Roster")


@pytest.mark.long
def test_a_comment_on_the_grid_is_kept_on_a_copy(desk):
    book = desk.book(small_week())
    book.press("build_roster")
    book.ask("add_comment", "Roster", book.range(cell(book, "Ana", 2)).area, "swapped with Bea")
    (message,) = book.press("check_roster")
    assert "Roster kept 1" in message
    assert book.ask("comments", "Roster kept 1") == ["swapped with Bea"]
    assert book.press("check_roster") == []


@pytest.mark.long
def test_formulas_and_colours_on_the_grid_are_kept_on_a_copy(desk):
    book = desk.book(small_week(leave("Ana", 0, 1)))
    book.press("build_roster")
    book["Roster!P6"] = "=ACPP_HOURS(A6)"
    assert "Roster kept 1" in book.press("check_roster")[0]
    assert book.range("Roster kept 1!P6").Formula.upper() == "=ACPP_HOURS(A6)"
    for number, part in enumerate(("CellBackColor", "CharColor"), start=2):
        book.ask("paint", "Roster", book.range(cell(book, "Bea", 2)).area, part, "FFFF00")
        assert f"Roster kept {number}" in book.press("check_roster")[0]
        assert "FFFF00" in book.ask("colours", f"Roster kept {number}")
    assert book.press("check_roster") == []


def test_none_of_a_grids_own_colours_is_taken_for_the_planners():
    typed = by_hand(small_week(leave("Ana", 3, 6)), Bea="M1 M1 M1 M1 M1 M1 OFF", Dan="OFF ZZ9 . . . M1 M1")
    grid = roster_sheets(check_grid(typed))[GRID]
    assert {colour for _, style in grid.styles for colour in (style.fill, style.colour) if colour} <= set(GRID_COLOURS)


@pytest.mark.long
def test_a_workbook_saved_in_the_middle_of_a_redraw_gets_its_grid_back(desk, monkeypatch):
    book = desk.book(small_week())
    book.press("build_roster")
    edit = cell(book, "Dan", 6)
    book[edit], book["Start!H1"] = "ZZ9", f"={edit}"
    grid = desk.open(book.save("before.xlsx")).cells("Roster")  # LibreOffice saves only 15 digits of a number
    sheets, strip = book.sheets, macros.strip

    def auto_save(xw_book, sheet, with_charts):
        if sheet == "Roster":
            book.ask("clear", sheet)
            book.save("autosaved.xlsx")
        strip(xw_book, sheet, with_charts)

    with monkeypatch.context() as saving:
        saving.setattr(macros, "strip", auto_save)
        book.press("check_roster")
    with pytest.raises(InputError, match="saved while a run was writing"):
        acpp_xl.read(desk.folder / "autosaved.xlsx")
    saved = desk.open(desk.folder / "autosaved.xlsx")
    assert "cut off" in saved.press("build_roster")[0]
    assert (saved.sheets, saved.cells("Roster"), saved["Start!H1"]) == ([*sheets, "Kept 1"], grid, "ZZ9")


@pytest.mark.long
def test_a_sick_call_after_publish_changes_one_seat_and_is_handed_out(desk):
    book = desk.book(small_week())
    book.press("build_roster")
    assert book.press("publish")[0].startswith("The roster of 6 people is published.")
    sick = captain_on(book, 2)
    book[cell(book, sick, 2)] = "SICK"
    assert book.press("repair") == []
    cover = captain_on(book, 2)
    assert (desk.excel.shown, book[cell(book, sick, 2)]) == ("Changes", "SICK")
    assert f"Tell {', '.join(sorted([sick, cover]))}." in book.text("Changes")
    assert "Changes to the published roster: 2" in book.text("Changes")
    assert book.press("export_roster", desk.folder / "March.xlsx")[-1].startswith("Saved")
    assert f"{sick},BOG,CP,2027-03-03,leave,SICK" in (desk.folder / "March.csv").read_text(encoding="utf-8-sig")
    assert f",{cover},BOG,CP,2027-03-03,pairing" in (desk.folder / "March duty records.csv").read_text("utf-8-sig")
    assert len(list((desk.folder / "March calendars").glob("*.ics"))) == 6

    (legs := desk.folder / "new legs.csv").write_text(
        "Flight,From,To,Dep,Arr\n1,BOG,MZL,06:00,07:00\n2,MZL,BOG,08:00,09:00"
    )
    book.press("import_schedule", legs)
    assert "Félix" in desk.newest.text("Crew")
    assert desk.newest.cells("ACPP published roster") == book.cells("ACPP published roster")


@pytest.mark.long
def test_stop_keeps_a_legal_roster(desk):
    book, request = desk.book(small_week()), Computer.here().stop_file
    request.parent.mkdir(parents=True, exist_ok=True)
    request.touch()
    assert book.press("build_roster") == []
    assert "Stopped early: this is the best roster" in book.text("Summary")
    assert book["Roster!A2"].startswith("No rule is broken.")


@pytest.mark.long
def test_a_grid_of_the_planners_own_is_checked_against_the_optimized_pairings(desk):
    book = desk.book(small_week())
    book.press("optimize")
    book.ask("add_sheet", "Roster")
    book["Roster!A1:I3"] = [["Who", "Phone", *range(1, 8)], ["ana", 5, *["P01"] * 7], ["Dan", 6, "P01", *["OFF"] * 6]]
    (message,) = book.press("check_roster")
    assert "Roster kept 1" in message
    assert book.cells("Roster kept 1")[0][:2] == ["Who", "Phone"]
    assert "!in a row" in book.text("Roster")
    assert (book[cell(book, "Dan", 0)], book[cell(book, "Dan", 1)]) == ("P01\n›MZL", "OFF")
    assert book["Roster!A2"].endswith("Open seats: 12.")


@pytest.mark.long
def test_follow_on_takes_last_months_roster_as_the_history(desk):
    alone = [leave(name, 3, 6) for name in ("Bea", "Carl")]
    last_week = acpp_xl.write(acpp_xl.roster(small_week(*alone)), desk.folder / "last.xlsx")
    schedule, monday = small_week(), MONDAY + dt.timedelta(7)
    rules = RosterRuleBook({"first_day": monday, "last_day": monday + dt.timedelta(6), "max_days_in_a_row": 4})
    book = desk.book(replace(schedule, roster=replace(schedule.roster, rules=rules)))
    assert "is now this workbook's history" in book.press("follow_on", last_week)[0]
    book.press("build_roster")
    book[cell(book, captain_on(book, 0), 0)] = ""
    book[cell(book, "Ana", 0)] = "P01"  # her fifth day
    book.press("check_roster")
    assert "!in a row" in book.text("Roster")


@pytest.mark.long
def test_a_repair_offers_the_computers_clock_as_now_within_the_period(desk, monkeypatch):
    book = desk.book(small_week())
    book.press("build_roster")
    book.press("publish")
    monkeypatch.setattr(asking_now, "computer_clock", lambda: dt.datetime(2027, 3, 3, 6, 30))
    sick = captain_on(book, 2)
    book[cell(book, sick, 2)] = "P01, SICK"
    (question,) = book.press("build_roster")
    assert "now at BOG" in question and question.endswith("[2027-03-03 06:30]")
    assert "P01:1" in book[cell(book, sick, 2)] and f"{sick} is at MZL" in book.text("Changes")
    assert "before 2027-03-03 06:30" in book.text("Changes")
    desk.reply = NO
    assert "it stays at 2027-03-03 06:30" in book.press("repair")[0]


@pytest.mark.long
def test_publishing_asks_for_now_where_sick_is_typed_over_work_and_takes_another_time(desk, monkeypatch):
    book = desk.book(small_week())
    book.press("build_roster")
    book.press("publish")
    monkeypatch.setattr(asking_now, "computer_clock", lambda: dt.datetime(2027, 3, 3, 1, 0))
    sick = captain_on(book, 2)
    book[cell(book, sick, 2)] = "SICK"
    desk.typed = ["soon", "6:30"]
    assert '"soon" is not a date and time' in book.press("publish")[1]
    assert book[cell(book, sick, 2)].split() == ["SICK", "P01:1", "›MZL"]
    assert "2027-03-03 06:30" in book.press("repair")[0].partition("[")[0]


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_question_for_now_fits_a_macros_argument(language):
    for otherwise in (asking_now._STAYS.format(moment="2027-03-03 06:30"), asking_now._STAYS_EMPTY):
        assert len(asking_now._WHAT_IS_NOW.format(base="SKBO", otherwise=otherwise).say(language)) < 256


def test_imports_of_actual_times_and_of_the_next_period_accuse_nobody_of_typing(desk):
    def export(name, days, more=""):
        legs = ("0012,BOG,MZL,06:00,07:00", "13,MZL,BOG,07:30,08:30")
        rows = [f"{MONDAY + dt.timedelta(day)},{leg}{more and leg[-12:]}" for day in days for leg in legs]
        (desk.folder / name).write_text("\n".join([f"Date,Flight,From,To,STD,STA{more}", *rows]))
        return desk.folder / name

    schedule = small_week(frozen_until=dt.datetime(2027, 3, 3, 12))
    desk.book(replace(schedule, roster=replace(schedule.roster, rules=RosterRuleBook({})))).press(
        "import_schedule", export("week.csv", range(7))
    )
    book = desk.newest
    book.press("build_roster")
    book.press("import_schedule", export("flown.csv", range(2), ",ATD,ATA"))
    flown = desk.newest
    assert "No rule is broken" not in flown.text("Roster")
    assert flown.press("check_roster") == [] and "Roster kept 1" not in flown.sheets

    book.press("import_schedule", export("revised.csv", range(7)))
    assert desk.newest[book.rule("Frozen until")] == book[book.rule("Frozen until")] != "none"
    book.press("import_schedule", export("next.csv", range(7, 14)))
    assert desk.newest[book.rule("Frozen until")] == "none"
    (message,) = desk.newest.press("build_roster")
    assert "showed another period" in message
