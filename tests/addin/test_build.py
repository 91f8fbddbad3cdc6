"""The built add-in: it is current, it compiles, and a received workbook has no say in what it runs."""

import pkgutil
import re
import zipfile
from xml.etree import ElementTree

import pytest
import pyvbaanalysis
from pyopenvba.cfb import CFB
from pyvbaanalysis.parser import parse_module

from acpp_xl.addin.buttons.ribbon import BUTTONS
from acpp_xl.addin.formulas import FORMULAS
from acpp_xl.addin.setup.locations import BUILT_ADDIN
from acpp_xl.model.rules.pairing_rules import METHODS
from tests.addin.vba import Excel, built_modules
from workbook.addin.build import RIBBON_PART, build

SYSTEMS = {
    "windows 64": {"Mac": 0, "Win32": 1, "Win64": 1},
    "windows 32": {"Mac": 0, "Win32": 1, "Win64": 0},
    "mac": {"Mac": 1, "Win32": 0, "Win64": 0},
}


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def code_of(module):
    return re.sub(r"(?m)^\s*'.*", "", built_modules()[module])


def controls():
    return [element for element in ElementTree.fromstring(parts(BUILT_ADDIN)[RIBBON_PART]).iter() if element.get("id")]


def test_the_committed_file_is_up_to_date(tmp_path):
    build(tmp_path / BUILT_ADDIN.name)
    assert parts(tmp_path / BUILT_ADDIN.name) == parts(BUILT_ADDIN), "run: python -m workbook.addin.build"


@pytest.mark.parametrize("constants", SYSTEMS.values(), ids=SYSTEMS)
@pytest.mark.long
def test_the_vba_compiles(constants):
    environment = pyvbaanalysis.ConditionalCompilationEnvironment(
        compiler_constants={**pyvbaanalysis.DEFAULT_COMPILER_CONSTANTS, **constants}
    )
    found = pyvbaanalysis.analyze_office_file(BUILT_ADDIN, conditional_compilation=environment)
    assert found.keys() == built_modules().keys()
    faults = [
        (module, diagnostic.message)
        for module, diagnostics in found.items()
        for diagnostic in diagnostics
        # Bridge is xlwings' code, which has warnings of its own.
        if diagnostic.severity.name == "ERROR" or (diagnostic.severity.name == "WARNING" and module != "Bridge")
    ]
    assert faults == []
    # Only the parser sees a missing End If.
    assert not [fault for code in built_modules().values() for fault in parse_module(code).diagnostics]


def test_the_vba_keeps_within_the_editors_limits():
    for code in built_modules().values():
        assert code.isascii()
        assert max(map(len, code.splitlines())) < 1023
        assert not re.search(r"(?:[^\n]* _\r\n){24}", code)


def test_every_control_has_tips_and_reaches_a_python_function():
    assert RIBBON_PART.encode() in parts(BUILT_ADDIN)["_rels/.rels"]
    assert len({control.get("id") for control in controls()}) == len(controls())
    excel, reached = Excel(), []
    excel.add_workbook()
    for control in (
        control for control in controls() if control.tag.endswith("}button") and control.get("tag") != "stop"
    ):
        assert control.get("onAction") == "AcppPressed" and control.get("getScreentip") and control.get("getSupertip")
        excel.do('ProbeCommands = "": ProbePicked = "a file"', f'ProbePress "{control.get("tag")}"')
        reached.append(excel.python_arguments())
    assert {button for button, *_ in reached} == BUTTONS.keys() - {"stop"}
    assert [argument for button, _, argument, _ in reached if button == "optimize"] == ["", *METHODS]
    assert all(callable(pkgutil.resolve_name(f"acpp_xl.addin.buttons.{BUTTONS[name].action}")) for name, *_ in reached)


@pytest.mark.parametrize(
    ("country", "label", "tip"), [(1, "Compare methods", "Run every"), (34, "Comparar métodos", "Ejecuta")]
)
def test_the_ribbon_speaks_excels_language(country, label, tip):
    excel, said = Excel(), {}
    for control in controls():
        words = []
        for callback in filter(None, map(control.get, ("getLabel", "getSupertip"))):
            excel.do(
                f'ProbeCountry = {country}: Dim c As New Control: c.ID = "{control.get("id")}"',
                f"{callback} c, ProbePicked",
            )
            words.append(excel.evaluate("ProbePicked"))
        assert all(words) and (words or control.get("label"))
        said[control.get("tag")] = words
    assert said["compare_methods"][0] == label and said["compare_methods"][1].startswith(tip)


def test_the_tab_leads_with_optimize_and_its_buttons_keep_their_released_ids():
    on_the_tab = [control for group in controls() if group.tag.endswith("}group") for control in group]
    assert (on_the_tab[0].get("tag"), on_the_tab[0].get("size")) == ("optimize", "large") and len(on_the_tab) <= 12
    assert not [each for menu in controls() if menu.tag.endswith("}menu") for each in menu if each.get("size")]
    tags = {control.get("id"): control.get("tag") for control in controls()}
    assert [tags[f"acpp_{place}"] for place in ("2_1", "4_1", "6_3_2")] == ["optimize", "publish", "optimize mip"]


def test_vba_python_and_the_wizard_agree_on_the_formulas():
    declared = re.findall(
        r'Function (ACPP_\w+)\((.*)\) As.*\s+Application.Volatile\s+\1 = Answer\("\1", ".*", Array\((.*)\)\)',
        code_of("Formulas"),
    )
    assert [name for name, _, _ in declared] == list(FORMULAS)
    assert ("ACPP_CREW_OF", "flight As Variant, Optional day As Variant", "flight, day") in declared
    for name, _, passed in declared:
        assert passed == ", ".join(FORMULAS[name].arguments)
        assert f'Describe "{name}"' in code_of("Wizard")
        texts = (FORMULAS[name].meaning, *(argument.help for argument in FORMULAS[name].arguments.values()))
        assert all(len(words) <= 255 for text in texts for words in (text.en, text.es))


def test_the_project_has_no_compiled_cache():
    project = CFB.from_bytes(parts(BUILT_ADDIN)["xl/vbaProject.bin"])
    stream = project.get_stream_in_storage("VBA", "_VBA_PROJECT")
    assert (stream[:5], len(stream)) == (b"\xcc\x61\xff\xff\x00", 7)
    assert not [name for name in project.list_streams_in_storage("VBA") if name.startswith("__SRP_")]


def test_no_workbook_or_folder_has_a_say_in_what_runs():
    bridge = code_of("Bridge")
    # The branch that is left of ActiveWorkbook is for a setting that GetConfig never gives.
    outside_show_error = re.sub(r"(?s)Sub ShowError.*?End Sub", "", bridge)
    assert not re.search(r'ActiveWorkbook|GetConfigFromSheet|GetDirectoryConfig|"\.py"|embedded', outside_show_error)
    assert bridge.count(" -c ") == bridge.count(" -P -B -c ") == 1
    assert "cmd" not in re.sub("CondaCmd", "", bridge).lower()
    assert "BSD 3-clause license" in built_modules()["Bridge"]


def test_all_that_starts_a_program_is_in_the_class_that_no_cell_can_call():
    assert "VB_Base" in built_modules()["Bridge"]
    for module in built_modules().keys() - {"Bridge"}:
        assert not re.search(r"\b(Declare|Shell|WScript|MacScript|AppleScriptTask|XLPy)\b", code_of(module))
