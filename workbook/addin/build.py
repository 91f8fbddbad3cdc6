"""Build acpp_xl/addin/setup/acpp-xl.xlam from the text in this folder: python -m workbook.addin.build"""

from __future__ import annotations

import re
import tempfile
import zipfile
from pathlib import Path

from pyopenvba import ExcelFile, VBAModuleKind

from acpp_xl.addin.formulas.formula_help import FORMULAS
from acpp_xl.addin.setup.locations import BUILT_ADDIN
from acpp_xl.model.text import Text
from workbook.addin.bridge import bridge

HERE = Path(__file__).parent
RIBBON_PART = "customUI/customUI.xml"
_RIBBON_RELATIONSHIP = (
    '<Relationship Id="ribbon" Type="http://schemas.microsoft.com/office/2006/relationships/ui/extensibility" '
    f'Target="{RIBBON_PART}"/>'
)

_WIZARD = """' Made by build.py from acpp_xl/addin/formulas/formula_help.py.
Option Explicit
Option Private Module

Public Sub AcppDescribeFormulas()
{calls}
End Sub

Private Sub Describe(ByVal formulaName As String, ByVal meaning As String, ByVal arguments As Variant)
    Dim macroName As String
    macroName = "'" & ThisWorkbook.Name & "'!" & formulaName
    #If Mac Then
        Application.MacroOptions Macro:=macroName, Description:=meaning
    #Else
        Application.MacroOptions Macro:=macroName, Description:=meaning, Category:="Crew Pairing", _
            ArgumentDescriptions:=arguments
    #End If
End Sub
"""


def _said(text: Text) -> str:
    english, spanish = (words.replace('"', '""') for words in (text.en, text.es))
    return f'AcppSay("{english}", _\n            "{spanish}")'


def _wizard() -> str:
    calls = []
    for name, formula in FORMULAS.items():
        arguments = ", _\n        ".join(map(_said, formula.arguments.values()))
        calls.append(f'    Describe "{name}", {_said(formula.meaning)}, Array( _\n        {arguments})')
    return _WIZARD.format(calls="\n".join(calls))


def modules() -> dict[str, str]:
    """Each module's code by its file name, in ASCII so that no code page can garble an accent."""
    texts = {path.name: path.read_text("utf-8") for path in sorted((HERE / "vba").iterdir())}
    texts |= {"Bridge.cls": bridge(texts["Bridge.cls"]), "Wizard.bas": _wizard()}
    return {
        name: re.sub(r"[^\x00-\x7f]", lambda letter: f'" & ChrW({ord(letter[0])}) & "', text).replace("\n", "\r\n")
        for name, text in texts.items()
    }


def _write_project(path: Path) -> None:
    with ExcelFile.create_new(path) as addin:
        project = addin.vba_project()
        project.delete_module("Module1")
        for file_name, code in modules().items():
            name, extension = file_name.split(".")
            if name == "ThisWorkbook":
                addin.set_module(name, addin.get_module(name) + code)
            else:
                project.add_module(
                    name, code, kind=VBAModuleKind.other if extension == "cls" else VBAModuleKind.standard
                )
        addin.save()


def build(target: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        bare = Path(folder) / target.name
        _write_project(bare)
        with zipfile.ZipFile(bare) as package:
            parts = {name: package.read(name) for name in package.namelist()}
    parts[RIBBON_PART] = (HERE / "ribbon.xml").read_text("utf-8").encode()
    end = b"</Relationships>"
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(end, _RIBBON_RELATIONSHIP.encode() + end)
    # The empty file that pyopenvba starts from names its author.
    parts["docProps/core.xml"] = re.sub(
        rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rb"\1acpp-xl", parts["docProps/core.xml"]
    )
    with zipfile.ZipFile(target, "w") as package:
        for name, content in parts.items():
            package.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    build(BUILT_ADDIN)
    print(BUILT_ADDIN)
