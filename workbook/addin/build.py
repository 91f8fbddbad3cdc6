"""Build acpp_xl/addin/setup/acpp-xl.xlam from this folder and Python's declarations: python -m workbook.addin.build"""

from __future__ import annotations

import hashlib
import re
import tempfile
import zipfile
from pathlib import Path

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.cfb import CFB

from acpp_xl.addin.setup.locations import BUILT_ADDIN
from workbook.addin import generated
from workbook.addin.bridge import bridge

HERE = Path(__file__).parent
RIBBON_PART = "customUI/customUI.xml"
_RIBBON_RELATIONSHIP = (
    '<Relationship Id="ribbon" Type="http://schemas.microsoft.com/office/2006/relationships/ui/extensibility" '
    f'Target="{RIBBON_PART}"/>'
)
# MS-OVBA 2.3.4.1: a writer gives the version 0xFFFF and no cache, so that Office compiles the source.
_PROJECT_WITHOUT_CACHE = bytes.fromhex("CC61 FFFF 00 0000")


def _sources() -> dict[str, str]:
    texts = {path.name: path.read_text("utf-8") for path in sorted((HERE / "vba").iterdir())}
    return texts | {
        "Bridge.cls": bridge(texts["Bridge.cls"]),
        "Formulas.bas": texts["Formulas.bas"] + generated.formula_wrappers(),
        "Ribbon.bas": generated.ribbon_module(),
        "Wizard.bas": generated.wizard_module(),
    }


def stamp() -> str:
    """A digest of the VBA, by which Python knows an add-in file of another build."""
    return hashlib.sha256(ascii(_sources()).encode()).hexdigest()[:12]


def modules() -> dict[str, str]:
    """Each module's code by its file name, in ASCII so that no code page can garble an accent."""
    texts = _sources() | {"Stamp.bas": generated.stamp_module(stamp())}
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
    parts[RIBBON_PART] = generated.ribbon_xml()
    project = CFB.from_bytes(parts["xl/vbaProject.bin"])
    project.write_stream_in_storage("VBA", "_VBA_PROJECT", _PROJECT_WITHOUT_CACHE)
    parts["xl/vbaProject.bin"] = project.to_bytes()
    end = b"</Relationships>"
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(end, _RIBBON_RELATIONSHIP.encode() + end)
    # The empty file that pyopenvba starts from names its author.
    parts["docProps/core.xml"] = re.sub(
        rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rb"\1acpp-xl", parts["docProps/core.xml"]
    ).replace(b"</dc:creator>", f"</dc:creator><dc:identifier>{stamp()}</dc:identifier>".encode())
    with zipfile.ZipFile(target, "w") as package:
        for name, content in parts.items():
            package.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    build(BUILT_ADDIN)
    print(BUILT_ADDIN)
