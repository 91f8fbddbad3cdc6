"""What is printed for some days and a base."""

import datetime as dt

import openpyxl
import pytest
from click.testing import CliRunner

from acpp_xl import api
from acpp_xl.cli import cli
from acpp_xl.model.problems import InputError
from acpp_xl.model.roster.people import Person
from acpp_xl.model.roster.roster_rules import RosterRuleBook
from acpp_xl.model.selection import Selection
from acpp_xl.reading.selecting import Choices
from acpp_xl.reports.roster.personal_pages import personal_pages
from tests.builders import schedule_of
from tests.rosters import CAPTAINS, WEEK, small_week

BOG = ("101 BOG MZL 06:00 07:00", "102 MZL BOG 07:30 08:30")
MDE = ("201 MDE CLO 09:00 10:00", "202 CLO MDE 10:30 11:30")
PAISAS = ("Gil", "Hugo", "Inés", "Juan")
MARCH = range(dt.date(2027, 3, 1).toordinal(), dt.date(2027, 4, 3).toordinal())


def texts(path):
    return {
        sheet.title: "\n".join(str(c) for row in sheet.values for c in row if c)
        for sheet in openpyxl.load_workbook(path)
    }


def weekly(*legs, **rules):
    return schedule_of(*((leg, {"weekdays": days}) for leg, days in legs), **rules)


@pytest.fixture(scope="module")
def roster():
    week = small_week(legs=BOG + MDE, bases=("BOG", "MDE"), time_limit=2.0)
    more = [Person(name=name, base="MDE", rank=("CP", "FO")[at % 2]) for at, name in enumerate(PAISAS)]
    return api.roster(week.with_roster(people=(*week.roster.people, *more)))


@pytest.mark.parametrize(
    ("answer", "days", "base"),
    [
        ("all", None, None),
        ("Todo mde", None, "MDE"),
        ("MDE", None, "MDE"),
        ("16", [16], None),
        ("BOG, 16-18", [16, 17, 18], "BOG"),
        ("16 al 17 y 20", [16, 17, 20], None),
        ("2027-03-16", [16], None),
        ("2027-03-16 to 2027-03-17, 5 MDE", [5, 16, 17], "MDE"),
        ("03/04/2027", [4], None),
        ("16 mar 2027", [16], None),
        ("sáb-dom", [6, 7, 13, 14, 20, 21, 27, 28], None),
    ],
)
def test_an_answer_names_days_and_a_base(answer, days, base):
    choices = Choices(schedule_of(*BOG, bases=("BOG", "MDE")), MARCH)
    assert choices.select(*choices.split(answer)) == Selection(days and tuple(MARCH[day - 1] for day in days), base)


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ("soon", "not understood"),
        ("16 CLO", "The bases are BOG"),
        ("16,", "not understood"),
        ("20-16", "earlier day first"),
        ("2027-05-01", "2027-03-01 to 2027-04-02"),
        ("2", "more than one day"),
    ],
)
def test_any_other_answer_is_refused_with_its_cure(answer, said):
    choices = Choices(schedule_of(*BOG), MARCH)
    with pytest.raises(InputError, match=said):
        choices.select(*choices.split(answer))


def test_tomorrow_is_a_date_or_a_weekday():
    today = dt.date.today()
    around = range(today.toordinal() - 3, today.toordinal() + 4)
    assert Choices(schedule_of(*BOG), around).select("Mañana", None).days == (today.toordinal() + 1,)
    week = Choices(weekly((BOG[0], (1, 2))))
    assert week.select("tomorrow", None).days == ((today.weekday() + 1) % 7,)
    assert (week.select("Sat-Mon", None).days, week.select("2", None).days) == ((0, 5, 6), (1,))


def test_a_weekday_takes_the_instance_that_stands_for_it(tmp_path):
    legs = [(leg, (1, 2, 3)) for leg in BOG] + [(leg, (6,)) for leg in MDE]
    plan = api.solve(weekly(*legs, bases=("BOG", "MDE")))
    whole = texts(api.write_printout(plan, tmp_path / "all.xlsx"))
    assert "Summary" in whole and "Pairings" not in whole
    wednesday = texts(api.write_printout(plan, tmp_path / "wed.xlsx", days="Wed"))
    assert list(wednesday) == ["Timeline", "Crew sheets"]
    assert all("101" in text and "201" not in text and "only a part: Wed" in text for text in wednesday.values())
    assert "101" not in texts(api.write_hand_off(plan, tmp_path / "mde.xlsx", base="mde"))["Pairings"]
    assert "101" not in texts(api.write_printout(plan, tmp_path / "none.xlsx", days="Sun"))["Crew sheets"]


def test_hotels_has_only_the_nights_that_it_knows_in_full(tmp_path):
    legs = ("31 BOG LET 19:00 21:00", (7,)), ("32 LET BOG 09:00 11:00", (1,))
    plan = api.solve(weekly(*legs, max_days=2))
    monday, sunday = (texts(api.write_printout(plan, tmp_path / "a.xlsx", days=day)) for day in ("Mon", "Sun"))
    assert "LET" in monday["Crew sheets"] and "Hotels" not in monday and "LET" in sunday["Hotels"]


def test_a_base_gets_nothing_of_the_others_people(roster, tmp_path):
    assert list(texts(api.write_printout(roster, tmp_path / "mde.xlsx", base="MDE"))) == ["Roster", "Personal rosters"]
    sheets = texts(api.write_hand_off(roster, tmp_path / "all.xlsx", base="MDE"))
    assert {"Daily sheet", "Timeline", "Crew sheets"} < set(sheets)
    assert all(name in sheets["Roster"] and name in sheets["Personal rosters"] for name in PAISAS)
    assert not [name for name in CAPTAINS for text in sheets.values() if name in text]


def test_one_day_is_its_daily_sheet_and_its_crews(roster, tmp_path):
    sheets = texts(api.write_printout(roster, tmp_path / "day.xlsx", days=WEEK[2]))
    assert list(sheets) == ["Daily sheet", "Timeline", "Crew sheets"]
    on_duty = {seat.person.name for seat in roster.assignments if seat.work.days[0] == WEEK[2].toordinal()}
    for name in ("Daily sheet", "Crew sheets"):
        assert {line.person.name for line in roster.lines if line.person.name in sheets[name]} == on_duty
    pages = texts(api.write_printout(roster, tmp_path / "two.xlsx", days="3-4"))["Personal rosters"]
    assert "2027-03-04 00" in pages and "2027-03-05 00" not in pages


def test_the_command_line_prints_a_saved_roster_and_refuses_before_any_work(roster, tmp_path):
    saved, daily = str(api.write(roster, tmp_path / "march.xlsx")), str(tmp_path / "daily.xlsx")
    done = CliRunner().invoke(cli, ["check", saved, "--daily-sheet", daily, "--days", "3", "--base", "MDE"])
    (sheet,) = texts(daily).values()
    assert done.exit_code == 0 and "201" in sheet and "101" not in sheet
    for flags, said in (
        (["--days", "3"], "--print"),
        (["--print", daily, "--base", "CLO"], "not a base"),
        (["--print", saved], "never changed"),
        (["--print", daily, "--out", daily], "two files"),
    ):
        refused = CliRunner().invoke(cli, ["roster", saved, *flags])
        assert (refused.exit_code, said in refused.stderr) == (2, True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["daily.xlsx", "march.xlsx"]
    plain = api.write_template(tmp_path / "legs.xlsx", weekly(*((leg, (1,)) for leg in BOG)))
    assert CliRunner().invoke(cli, ["solve", str(plain), "--print", daily, "--days", "Mon"]).exit_code == 0
    assert list(texts(daily)) == ["Timeline", "Crew sheets"]


def test_a_full_roster_prints_no_page_of_open_seats(roster, tmp_path):
    assert not roster.open_seats and "Open seats" not in texts(api.write_printout(roster, tmp_path / "full.xlsx"))
    week = small_week(time_limit=2.0)
    short = api.roster(week.with_roster(people=week.roster.people[2:]))
    assert "Open seats" in texts(api.write_printout(short, tmp_path / "short.xlsx"))


def test_duty_records_in_a_file_of_their_own_print_whole(roster, tmp_path, monkeypatch):
    monkeypatch.setattr("acpp_xl.reports.layout.printing._MOST_LOOK_UP_PAGES", 0)
    assert not openpyxl.load_workbook(api.write_duty_records(roster, tmp_path / "duties.xlsx")).active.print_area


def test_a_month_of_long_flight_numbers_takes_one_page_for_each_person():
    stops = ("BOG MZL", "MZL BOG") * 3
    legs = [f"XA10{at} {stop} {6 + at:02}:00 {6 + at:02}:30" for at, stop in enumerate(stops)]
    month = small_week(legs=legs, time_limit=2.0)
    rules = RosterRuleBook({"first_day": WEEK[0], "last_day": dt.date(2027, 3, 31)})
    people = month.roster.people[1:5]  # two captains and two first officers
    sheet = personal_pages(api.roster(month.with_roster(people=people, rules=rules)))
    assert len(sheet.page_breaks) == len(people) - 1
