"""Nothing that a release offered is lost. The files in tests/releases list it, and are never edited."""

import datetime as dt
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import acpp_xl
from acpp_xl.addin.workbook.checksum import input_digest
from acpp_xl.model.roster.roster_rules import ROSTER_RULES
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.reports.pairing.pairings_sheet import pairings_table
from acpp_xl.reports.pairing.summary_tables import summary_table
from tests.public_surface import LEGS, public_surface
from tests.shared_data import SHARED, needs_releases

TESTS = Path(__file__).resolve().parent
RELEASES = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in sorted(TESTS.glob("releases/*.toml"))}

# Every rule key of release 1: a value as it is typed in a rule file, and as it is read.
RULE_KEYS = {
    "bases": ('["BOG", "CTG"]', ("BOG", "CTG")),
    "max_landings": ("5", 5),
    "max_flight_time": ('"7:30"', 450),
    "max_duty_time": ('"11:00"', 660),
    "ground_time": ("25", 25),
    "report_domestic": ("50", 50),
    "report_international": ("100", 100),
    "debrief": ("10", 10),
    "day_starts_at": ('"02:30"', 150),
    "times": ('"local"', "local"),
    "date_order": ('"mdy"', "mdy"),
    "language": ('"es"', "es"),
    "method": ('"sp+g"', "sp+g"),
    "time_limit": ("12.5", 12.5),
    "seed": ("7", 7),
    "deadheads": ("true", True),
    "max_sit": ("200", 200),
    "aircraft_change_time": ("15", 15),
    "max_aircraft_changes": ("2", 2),
    "crews_available": ('"BOG 10"', (("BOG", 10),)),
    "max_days": ("3", 3),
    "min_rest": ('"11:30"', 690),
    "cost_crew_day": ("500", 500),
    "cost_hotel_night": ("120", 120),
    "cost_deadhead": ("80", 80),
    "cost_idle_hour": ("12.5", 12.5),
}


@pytest.fixture(scope="module")
def today():
    return public_surface()


@pytest.fixture(params=RELEASES)
def released(request):
    return RELEASES[request.param]


@pytest.mark.parametrize("section", ["attributes", "flags", "json", "frames", "sheets", "named_cells"])
def test_no_name_is_lost(today, released, section):
    assert released[section].keys() <= today[section].keys()
    lost = [(owner, name) for owner, names in released[section].items() for name in {*names} - {*today[section][owner]}]
    assert lost == []


def test_arguments_of_functions_classes_and_formulas_keep_their_positions(today, released):
    leading = {owner: today["positions"][owner][: len(names)] for owner, names in released["positions"].items()}
    assert leading == released["positions"]


def test_keyword_arguments_are_still_taken(today, released):
    for owner, names in released["keywords"].items():
        assert set(names) <= {*today["keywords"][owner], *today["positions"][owner]}, owner


def test_no_argument_has_become_required(today, released):
    for owner, names in released["required"].items():
        assert set(today["required"][owner]) <= set(names), owner


def test_a_rule_file_with_every_key_reads_as_it_did(tmp_path):
    lines = [f"{key} = {typed}" for key, (typed, _) in RULE_KEYS.items()]
    lines += ['duty_table = "easa"', "[fleet.AT42]", 'fleet_group = "ATR"']
    (tmp_path / "rules.toml").write_text("\n".join(lines), encoding="utf-8")
    rules = acpp_xl.read(LEGS.assign(Fleet="AT42"), tmp_path / "rules.toml").rules.for_fleet("AT42")
    assert {key: getattr(rules, key) for key in RULE_KEYS} == {key: read for key, (_, read) in RULE_KEYS.items()}
    assert (rules.duty_table.name, rules.fleet_group) == ("easa", "ATR")
    assert {*RULE_KEYS, "duty_table", "fleet_group"} == {
        *RELEASES["1"]["positions"]["Rules"],
        *RELEASES["1"]["keywords"]["Rules"],
    }


def test_every_rule_after_release_2_is_marked_so_that_stored_digests_hold():
    pairing_rules = {*RELEASES["2"]["positions"]["Rules"], *RELEASES["2"]["keywords"]["Rules"]}
    assert {key for key, spec in RULES.items() if not spec.since} == pairing_rules
    assert sum(not spec.since for spec in ROSTER_RULES.values()) == 11


@needs_releases
@pytest.mark.parametrize("release", RELEASES)
def test_workbooks_saved_by_a_release_give_the_same_plans_and_surface(release):
    saved = SHARED / "released" / release
    command = [sys.executable, "-X", "utf8", SHARED / "tools" / "surface.py", saved]
    facts = subprocess.check_output(command, cwd=TESTS.parent, encoding="utf-8").splitlines()
    assert set((saved / "surface.txt").read_text(encoding="utf-8").splitlines()) - set(facts) == set()


@needs_releases
@pytest.mark.parametrize(
    ("workbook", "settings", "digest"),
    [
        ("1/ejemplo-pernoctas.xlsx", {"rest_table": "colombia"}, "8daae4e3b0e1"),
        ("1/week-result.xlsx", {}, "9e19dbb4b7a7"),
        ("2/week-published.xlsx", {}, "97faccaf61bb"),
        ("2/rol-publicado.xlsx", {}, "4b45693c0a45"),
        ("2/rol-con-historia.xlsx", {}, "7141de98d3ba"),
        ("2/rol-con-historia.xlsx", {"language": "en"}, "5fb9582fd49f"),
    ],
)
def test_a_released_workbook_has_the_digest_under_which_release_2_stored_its_run(workbook, settings, digest):
    assert input_digest(acpp_xl.read(SHARED / "released" / workbook, settings)).startswith(digest)


@pytest.mark.parametrize(("language", "digest"), [("en", "396c53c7c990"), ("es", "a0cc710aecc9")])
def test_every_sheet_and_roster_rule_of_release_2_is_digested_as_it_was(language, digest):
    assert input_digest(acpp_xl.read(TESTS / "releases" / f"2-every-sheet-{language}.xlsx")).startswith(digest)


def test_a_later_column_or_a_rule_of_credit_changes_the_digest():
    schedule = acpp_xl.read(TESTS / "releases" / "2-every-sheet-en.xlsx")
    standby = tuple(replace(row, kind="airport") for row in schedule.roster.standby)
    credited = acpp_xl.read(TESTS / "releases" / "2-every-sheet-en.xlsx", credit_pairing="1:00")
    assert len({input_digest(each) for each in (schedule, schedule.with_roster(standby=standby), credited)}) == 3


def test_spanish_csv_files_and_formulas_keep_their_released_headers():
    plan = acpp_xl.solve(acpp_xl.read(LEGS, {"bases": "BOG", "language": "es"}))
    assert ",".join(pairings_table(plan).header) == (
        "Instancia,Día,Flota,Tripulación,Base,Servicio,N.º,Vuelo,Traslado,Fecha,Origen,Destino,Salida,Llegada,Espera,"
        "Ocioso (min),Matrícula,Presentación,Liberación,Aterrizajes,Máx. aterrizajes,Tiempo de vuelo,Máx. de vuelo,"
        "Tiempo de servicio,Máx. de servicio,Hasta el último aterrizaje,Límite de la tabla,Cambios de avión,"
        "Máx. de cambios,Límite más ajustado,Descanso posterior,Pernocta,Fijada,Fila de origen"
    )
    assert ",".join(summary_table(plan).header) == (
        "Instancia,Día,Flota,Días,Trayectos,Sin cubrir,Tripulaciones,Traslados,Tiempo ocioso (min),"
        "Tiempo de servicio (min),Estado,Usado,Tiempo CPU (s),Tripulaciones manual,Ocioso manual (min),"
        "Días de tripulación,Noches de hotel,Costo,Brecha"
    )


def table_headers(path):
    tables = (table for sheet in openpyxl.load_workbook(path) for table in sheet.tables.values())
    return {table.name: table.column_names for table in tables}


@pytest.mark.parametrize("language", ["en", "es"])
def test_named_tables_keep_their_released_columns(language, tmp_path):
    released = TESTS / "releases" / f"2-every-sheet-{language}.xlsx"
    today = table_headers(acpp_xl.write_template(tmp_path / "today.xlsx", acpp_xl.read(released)))
    lost = {(name, header) for name, own in table_headers(released).items() for header in {*own} - {*today[name]}}
    assert lost == set()


@needs_releases
def test_an_entry_that_a_check_moves_to_its_pairings_first_day_is_no_edit(tmp_path):
    checked = acpp_xl.check_roster(SHARED / "released/2/rol-con-historia.xlsx")
    grid = acpp_xl.check_roster(acpp_xl.write(checked, tmp_path / "checked.xlsx")).schedule.roster.grid
    days = [{e.day for e in each.entries if e.code == "P02"} for each in (checked.schedule.roster.grid, grid)]
    assert days == [{dt.date(2027, 4, 2).toordinal()}, {dt.date(2027, 4, 1).toordinal()}]
    assert (grid.added, grid.removed) == ([], frozenset())
