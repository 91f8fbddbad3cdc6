"""The roster's sheets and rules."""

import datetime as dt
from dataclasses import replace

import pandas as pd
import pytest

from acpp_xl.api import write_template
from acpp_xl.model.problems import InputError
from acpp_xl.model.roster.limits import Limit, Window
from acpp_xl.model.roster.people import Activity, Person, Standby
from acpp_xl.model.roster.roster_rules import ALL_RULES, ROSTER_RULES
from acpp_xl.reading.assembly import apply_settings, read_grids
from acpp_xl.reading.loading import with_tables
from acpp_xl.reading.roster import roster_cells
from acpp_xl.reading.roster.roster_tables import ready_for_roster
from acpp_xl.reading.sheets.registry import watched_rows
from acpp_xl.reading.sources import read_file
from acpp_xl.template.inputs import input_sheets
from tests.reading.inputs import sheet

LEGS = sheet(
    "Legs",
    "Flight,Date,Fleet,From,To,Dep,Arr",
    "1,2026-03-02,AT42,BOG,MZL,06:00,07:00",
    "2,2026-03-02,AT42,MZL,BOG,08:00,09:00",
)
CREW = sheet("Crew", "Name,Base,Rank", "Ana Pérez,BOG,CP", "Luis Gil,BOG,FO")
ACTIVITY_HEADER = "Name,Kind,Code,First date,Last date,Start,End,Flight time"
MARCH = [dt.date(2026, 3, day) for day in range(1, 32)]


def read(*sheets, **settings):
    return read_grids([LEGS, *sheets], settings={"bases": "BOG", **settings})


def faults(*sheets, **settings):
    with pytest.raises(InputError) as refusal:
        ready_for_roster(read(*sheets, **settings))
    return [str(problem) for problem in refusal.value.problems]


def whole():
    return read(
        sheet(
            "tripulantes",
            "Lista de marzo",
            "Nombre completo,Teléfono,Base,Cargo,Flotas,Suple como,Dedicación,No juntar,Horas trimestre,Horas año",
            "Ana Pérez,555,bog,cp,at-42,fo,50 %,Nuevo,180,1000:30",
            "Luis Gil,556,BOG,FO,todas,,,nuevo,,",
        ),
        sheet(
            "Actividades",
            "Tripulante,Tipo,Código,Desde,Hasta,Hora inicio,Hora fin,Horas de vuelo",
            "PEREZ ANA,Vacaciones,VAC,02/03/2026,05/03/2026,,,",
            "luis gil,simulador,SIM,04/03/2026,,0800,1600,4",
        ),
        sheet("Reservas", "Base,Cargo,Flota,Días,Inicio,Fin,Personas", "BOG,fo,at42,L-V,22:00,06:00,2"),
        sheet("Límites", "De,Por,Máximo,Cargo", "tiempo de vuelo,28 días consecutivos,100,", "PSV,semana,60:00,cp"),
        sheet(
            "Reglas del rol",
            "Regla,Valor,FO,Flota AT42",
            "Dotación,1 CP + 1 FO,,CP 2",
            "Mínimo de días libres,9,10,",
            "Descanso largo cada,168,,",
            "Crédito por traslados,50%,,",
            "Primer día,2026-03-01,,",
        ),
    )


def test_a_spanish_workbook_with_its_own_headers_is_read():
    roster = ready_for_roster(whole()).roster
    assert roster.people == (
        Person(name="Ana Pérez", base="BOG", rank="CP", fleets=("AT42",), stands_in_as=("FO",), share=0.5,
               keep_apart="Nuevo", flown_quarter=10_800, flown_year=60_030),
        Person(name="Luis Gil", base="BOG", rank="FO", keep_apart="Nuevo"),
    )  # fmt: skip
    assert roster.activities == (
        Activity(name="Ana Pérez", kind="leave", code="VAC", first_date=MARCH[1], last_date=MARCH[4]),
        Activity(name="Luis Gil", kind="duty", code="SIM", first_date=MARCH[3], last_date=MARCH[3], start=480, end=960,
                 flight_minutes=240),
    )  # fmt: skip
    weekdays = (1, 2, 3, 4, 5)
    assert roster.standby == (
        Standby(base="BOG", rank="FO", fleet="AT42", weekdays=weekdays, start=1320, end=360, people=2),
    )
    rules = roster.rules
    assert rules.limits == (
        Limit("flight", Window("days", 28), 6000),
        Limit("flight_duty", Window("days", 7), 3600, "CP"),
    )
    assert rules.general == {
        "complement": (("CP", 1), ("FO", 1)), "min_days_off": 9, "long_rest_every": 10_080, "credit_deadhead": 0.5,
        "first_day": MARCH[0],
    }  # fmt: skip
    assert (rules.by_rank, rules.by_fleet) == ({"FO": {"min_days_off": 10}}, {"AT42": {"complement": (("CP", 2),)}})


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_template_gives_it_all_back(tmp_path, language):
    again = read_file(write_template(tmp_path / "again.xlsx", whole(), language=language))
    assert again.roster == whole().roster
    assert again.warnings == ()


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Ana Peres,leave,,2026-03-02,,,,", 'Activities!A2: Nobody on the Crew sheet is called "Ana Peres". The near'),
        ("Luis Gil,party,,2026-03-02,,,,", 'Activities!B2: What kind of activity is "party"? Choose leave, off'),
        ("Luis Gil,off,,2026-03-05,2026-03-02,,,", "Activities!E2: The last date, 2026-03-02, is before the first"),
        ("Luis Gil,off,,2026-03-05,2062-03-06,,,", "Activities!E2: From 2026-03-05 to 2062-03-06 is more than"),
        ("Luis Gil,duty,,2026-03-05,,08:00,,", "Activities!G2: A duty needs its End."),
        ("Luis Gil,duty,,2026-03-05,,08:00,12:00,5:00", "Activities!H2: 5:00 of flight does not fit in a duty of 4:00"),
        ("Luis Gil,off,,07/08/2026,,,,", 'Activities!D2: "07/08/2026" could be 7 August or 8 July.'),
    ],
)
def test_a_bad_activity_has_its_cell_and_cure(row, message):
    (fault,) = faults(CREW, sheet("Activities", ACTIVITY_HEADER, row))
    assert fault.startswith(message)


def test_all_faults_come_at_once_and_stop_no_pairings():
    sheets = (
        sheet("Crew", "Name,Base,Rank,Share", "Ana,BOG,CP,", "ANA,BOG,CP,", "Eva,MZL,CP,", "Leo,BOG,,3"),
        sheet("Activities", ACTIVITY_HEADER, "Eva,off,,2026-03-05,,,,"),
        sheet("Limits", "Of,Per,Max", "flight,28,100"),
    )
    assert [fault.split(":")[0] for fault in faults(*sheets)] == [
        "Crew!A3",
        "Crew!B4",
        "Crew!C5",
        "Crew!D5",
        "Limits!B2",
    ]
    (warning,) = read(*sheets).warnings
    assert "Faults in the roster's input: 5." in str(warning)


def test_a_table_of_leave_with_no_header_is_not_passed_over():
    found = faults(CREW, sheet("Activities", "Luis Gil,off,2026-03-05", "Luis Gil,off,2026-03-06"))
    assert found[0].startswith("Activities: The table has no First date column")


def test_without_a_crew_sheet_the_others_are_the_planners_own():
    schedule = read(sheet("Activities", "Name,Kind,First date", "x,y,z"), sheet("Limits", "Max landings,6", "a,b"))
    assert [str(warning) for warning in schedule.warnings] == [
        "Limits: This sheet was not read. If it is the Rules sheet, give it that name."
    ]
    assert [layout.name for layout in input_sheets(schedule)] == [layout.name for layout in input_sheets(read())]


def test_toml_beats_the_sheets_and_settings_beat_toml(tmp_path):
    rules = tmp_path / "rules.toml"
    rules.write_text(
        'min_days_off = 7\nmax_days_in_a_row = 5\nlimits = [{ of = "credit", per = "month", max = "85:00" }]\n'
        "[rank.FO]\nmax_days_in_a_row = 4\n[fleet.AT42]\nmax_landings = 3\ncomplement = { CP = 1, FO = 2 }\n"
    )
    schedule = read_file(
        write_template(tmp_path / "in.xlsx", whole(), language="en"), rules, {"rank.cp.long_rest": "36"}
    )
    book = ready_for_roster(schedule).roster.rules
    assert book.general["min_days_off"] == 7
    assert book.by_rank == {"FO": {"max_days_in_a_row": 4}, "CP": {"long_rest": 2160}}
    assert book.by_fleet == {"AT42": {"complement": (("CP", 1), ("FO", 2))}}
    assert book.limits == (Limit("credit", Window("month"), 5100),)
    assert schedule.rules.for_fleet("AT42").max_landings == 3
    later = apply_settings(schedule, {"limits": "flight per year 900; duty per 168 hours 60:00"}).roster.rules
    assert later.limits == (Limit("flight", Window("year"), 54_000), Limit("duty", Window("hours", 168), 3600))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"complement": "CP 1, CC 2"}, "Nobody on the Crew sheet has the rank CC."),
        ({"rank.XX.min_days_off": 3}, "Nobody on the Crew sheet has the rank XX."),
        ({"fleet.B737.complement": "CP 1"}, "No leg has the fleet B737."),
        ({"fleet.AT42.min_days_off": 3}, "min_days_off may differ by rank, but not for the fleet AT42."),
        ({"min_days_of": 3}, 'There is no roster rule "min_days_of". The nearest is min_days_off'),
        ({"limits": [{"of": "flight", "max": 3}]}, 'limits: "of flight, max 3" is not a limit.'),
        ({"first_day": "2026-03-05", "last_day": "2026-03-01"}, "Last day: The last day, 2026-03-01, is before"),
    ],
)
def test_a_bad_rule_is_named(settings, message):
    (fault,) = faults(CREW, **settings)
    assert fault.startswith(message)


@pytest.mark.parametrize("bad", [{"limits": "nonsense"}, {"min_days_off": 32}, {"rank.FO.first_day": "2026-03-02"}])
def test_a_bad_roster_setting_stops_a_roster_but_no_pairings(bad):
    assert read(CREW, **bad).rules == read(CREW).rules
    assert len(faults(CREW, **bad)) == 1


def test_a_new_roster_rule_changes_a_stored_runs_checksum_only_once_it_is_set(monkeypatch):
    schedule = read(CREW, min_days_off=3)
    before = watched_rows(schedule)
    for specs in (ROSTER_RULES, ALL_RULES):
        monkeypatch.setitem(specs, "new", replace(ROSTER_RULES["min_days_off"], key="new", since=3))
    assert watched_rows(schedule) == before
    book = replace(schedule.roster.rules, general={"min_days_off": 3, "new": 0})
    assert watched_rows(replace(schedule, roster=replace(schedule.roster, rules=book))) != before


def test_a_file_or_a_frame_replaces_a_sheet(tmp_path):
    activities = sheet("Activities", ACTIVITY_HEADER, "Eva,off,,2026-03-05,,,,")
    (crew := tmp_path / "people.csv").write_text("Nombre;Base;Cargo\nEva;BOG;CP\n")
    replaced = ready_for_roster(with_tables(read(CREW, activities), [CREW, activities], crew))
    assert ([p.name for p in replaced.roster.people], len(replaced.roster.activities)) == (["Eva"], 1)
    assert replaced.warnings == ()
    frame = pd.DataFrame({"Name": ["Eva"], "Kind": ["leave"], "Date": pd.to_datetime(["2026-03-09"])})
    (activity,) = with_tables(replaced, [], activities=frame).roster.activities
    assert (activity.kind, activity.last_date) == ("leave", MARCH[8])


@pytest.mark.parametrize(
    "typed", ["CP 1, FO 1, CC 2", "cp=1; fo=1; cc=2", "1 CP + 1 FO + 2 CC", "CP 1 FO 1 CC 2", "CP, FO, 2xCC"]
)
def test_seats_are_read_as_planners_write_them(typed):
    assert roster_cells.seats(typed) == (("CP", 1), ("FO", 1), ("CC", 2))
