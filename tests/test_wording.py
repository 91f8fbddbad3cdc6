"""Faults of wording, by their kind, in every message and in what the Spanish jobs print and write."""

import re
from functools import cache

import openpyxl
import pytest
from click.testing import CliRunner

import acpp_xl
from acpp_xl.addin.workbook.checksum import input_digest
from acpp_xl.cli import cli
from acpp_xl.model.roster.roster_rules import ALL_RULES
from acpp_xl.model.rules.declarations import choice_word
from acpp_xl.model.rules.wording import rule_text
from acpp_xl.reading.rules.rule_values import parse_rule
from acpp_xl.reading.rules.settings import roster_key, rule_key
from acpp_xl.reading.sheets.registry import INPUT_SHEETS, watched_rows
from tests.messages import PACKAGE, fields_of, messages, prose_of
from tests.shared_data import SHARED, needs_releases

# The glossary in docs/maintainers/architecture.md has the terms to use.
NOT_COLOMBIAN = (
    r"puls(e|ar|ado)|añad\w+|imaginaria|guardia|retirad[oa]|desigualdad|parte justa|dotación|billete|boleto|retraso|"
    r"corridas?|días? operativos?|jornadas?|ordenador|fichero|construir rol|vacío es|de segunda mano|"
    r"traslados?(?! terrestres?| queda)|se traslada"
)
FAMILIAR = r"tú|tus?|te|puedes|tienes|debes|quieres|haz|pon|elige|presiona\b(?<!si presiona)|ingresa"
PRESUMED_GENDER = r"\b(un|el|al|del) \{(rank|person)\}|\b(un|el|al|del) tripulante\b"
SPANISH_NOT_PLURAL = "Los Las previas los las más es tras antes después menos sus mes dos pues"
NEVER_ONE = {"seconds", "minutes", "blocks", "most", "stem"}  # constants above 1, a list and a file's name


def said_in_spanish(pattern):
    return [text.es for text in messages() if re.search(rf"(?i)\b({pattern})\b", prose_of(text.es))]


def test_the_messages_of_declarations_and_of_functions_are_found():
    found = {text.en for text in messages()}
    assert {"Max landings", "row", "A rest lasts at least as long as the duty before it."} <= found


def test_both_languages_have_the_same_fields():
    assert [text for text in messages() if fields_of(text.en) != fields_of(text.es)] == []


def test_no_count_stands_before_a_fixed_plural():
    def is_fixed(field, word):
        return word not in SPANISH_NOT_PLURAL.split() and field not in NEVER_ONE

    before_plural = r"\{(\w*)(?::[^{}|]*)?\} (\w+s)\b"
    assert [text.es for text in messages() if any(is_fixed(*m) for m in re.findall(before_plural, text.es))] == []


def test_a_count_that_changes_the_spanish_changes_the_english():
    def counts(half):
        return set(re.findall(r"\{(\w+):[^{}]*\|", half))

    assert [text for text in messages() if counts(text.en) != counts(text.es)] == []


def test_a_condition_in_english_is_one_in_spanish():
    conditional = [text for text in messages() if re.search(r"(?i)(?<!as )(?<!-)\b(if|unless)\b", text.en)]
    assert len(conditional) > 20
    assert [
        text.es for text in conditional if not re.search(r"(?i)\b(si|cuando|salvo|menos que|donde)\b", text.es)
    ] == []


def test_the_spanish_keeps_to_the_glossary_and_to_usted():
    assert set(said_in_spanish(NOT_COLOMBIAN)) == {"Traslado", "Traslados"}  # released headers, which programs read
    assert said_in_spanish(FAMILIAR) == []
    assert [text.es for text in messages() if re.search(PRESUMED_GENDER, text.es)] == []


def test_no_spanish_message_has_an_english_choice_or_a_rules_bare_key():
    about_code = ("date_order, sheet", "open_ended")  # arguments in Python, and a rule file's tables
    codes = "|".join(["one_clock", "workbook", "dmy", "mdy", "regla times", *(key for key in ALL_RULES if "_" in key)])
    assert [message for message in said_in_spanish(codes) if not any(code in message for code in about_code)] == []


def test_every_tip_fits_excels_input_message():
    helps = [column.help for sheet in INPUT_SHEETS for column in sheet.columns]
    assert [text.es for text in helps + [spec.help for spec in ALL_RULES.values()] if len(text.es) > 255] == []


@pytest.mark.parametrize("key", [key for key, spec in ALL_RULES.items() if spec.choices])
def test_a_choice_reads_back_from_its_spanish_word(key):
    for choice in ALL_RULES[key].choices:
        value = parse_rule(ALL_RULES[key], choice)
        assert parse_rule(ALL_RULES[key], choice_word(choice).es) == value
        assert rule_text(key, value, "es") == choice_word(choice).es


def test_the_spanish_labels_of_released_rules_are_still_read():
    pairing = {"Traslados": "deadheads", "Traslados en otras flotas": "ride_other_fleets"}
    pairing["Costo por traslado"] = "cost_deadhead"
    roster = {"Dotación": "complement", "Crédito por traslados": "credit_deadhead"}
    assert {label: rule_key(label) for label in pairing} == pairing
    assert {label: roster_key(label) for label in roster} == roster


@needs_releases
@pytest.mark.parametrize(
    ("preset", "digest"),
    [("none", "74eb891850e7"), ("colombia-b", "d375fe750c50"), ("faa-117", "0e7e4d13b655"), ("easa", "bea36bc22fd6")],
)
def test_rewording_leaves_the_digest_that_release_2_gave_a_workbook(preset, digest):
    schedule = acpp_xl.read(SHARED / "released/1/ejemplo-pernoctas.xlsx", {"duty_table": preset})
    assert input_digest(schedule).startswith(digest)


@needs_releases
def test_a_released_roster_rule_is_read_and_digested_under_its_old_label():
    schedule = acpp_xl.read(SHARED / "released/2/rol-publicado.xlsx")
    assert any(["Dotación", "CP 1, FO 1"] in rows for rows in watched_rows(schedule))
    assert schedule.warnings == ()


@pytest.mark.parametrize("header", ["Traslado", "Tripadi"])
def test_a_manual_plans_deadheads_are_read_under_either_header(header, tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Trayectos": [["Vuelo", "Origen", "Destino", "Salida", "Llegada"], ["1", "BOG", "MZL", "06:00", "07:00"]],
        "Plan manual": [["Tripulación", "Vuelo", header], ["A", "1", "sí"]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "plan.xlsx")
    assert [row.deadhead for row in acpp_xl.read(tmp_path / "plan.xlsx", {"bases": "BOG"}).manual_rows] == [True]


def test_the_spanish_start_page_names_real_buttons_sheets_and_rules():
    page = " ".join((PACKAGE.parent / "docs" / "inicio.md").read_text("utf-8").split())
    named = {name for path in re.findall(r"\*\*(.+?)\*\*", page) for name in path.split(" > ")}
    named |= set(re.findall("«(.+?)»", page))
    assert len(named) > 20
    assert named - {text.es for text in messages()} == {"Crew Pairing"}


@cache
def english_only():
    """Return the words that only the English messages have."""
    english, spanish = (
        {word for text in messages() for word in re.findall(r"[^\W\d]{3,}", getattr(text, language).lower())}
        for language in ("en", "es")
    )
    leaked_codes = {"workbook", "one_clock", "leave", "off", "duty", "flight", "none", "yes", "optimal", "gap", "crew"}
    return english - spanish | leaked_codes


def english_in(said):
    said = re.sub(r"Crew Pairing|\S+\.xlsx", "", prose_of(said))
    return set(re.findall(r"[^\W\d]{3,}", said.lower())) & english_only()


def test_english_is_noticed_among_spanish():
    assert english_in("Use one_clock, or el workbook with acpp-xl solve --set times=local") >= {"one_clock", "workbook"}


def shown_in(path):
    """Yield the words of each sheet, cell, tip and drop-down that a planner can see, but not the rules' keys."""
    for sheet in openpyxl.load_workbook(path):
        if not sheet.title.startswith("ACPP"):
            cells = (cell for row in sheet.values for cell in row if isinstance(cell, str))
            yield sheet.title
            yield from (cell for cell in cells if not cell.startswith("=") and cell not in ALL_RULES)
            for hint in sheet.data_validations.dataValidation:
                yield from filter(None, [hint.prompt, hint.formula1])


@pytest.mark.parametrize("example", [["--overnights"], ["--roster"]])
def test_a_spanish_job_prints_and_writes_no_english(example, tmp_path):
    given, result = str(tmp_path / "datos.xlsx"), str(tmp_path / "resultado.xlsx")
    job = ["roster", "--time-limit", "1", "--set", "last_day=2027-03-03"] if "--roster" in example else ["solve"]
    commands = [["new", given, "--example", *example, "--language", "es"], [*job, given, "--out", result]]
    runs = [CliRunner().invoke(cli, command, catch_exceptions=False) for command in commands]

    said = {line for run in runs for line in run.output.splitlines()} | set(shown_in(result))
    assert [run.exit_code for run in runs] == [0, 0]
    assert "Resumen" in said
    assert {line: words for line in said if (words := english_in(line))} == {}
