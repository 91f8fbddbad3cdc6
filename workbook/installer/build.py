"""Build the Windows installer, on Linux with NSIS: python -m workbook.installer.build python-3.12.10-embed-amd64.zip"""

from __future__ import annotations

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from acpp_xl import __version__
from workbook.installer.wheels import CHECKOUT, install_for_windows, pip, project_requirements

HERE = Path(__file__).parent
_CPP_RUNTIME = "msvc-runtime"  # Microsoft's redistributable DLLs, as a wheel
_PACKAGES = r"Lib\site-packages"


def python_version(embeddable: Path) -> str:
    """Return the version, such as "3.12", of python.org's embeddable zip, or exit if the file is something else."""
    names = zipfile.ZipFile(embeddable).namelist() if zipfile.is_zipfile(embeddable) else []
    minors = [found[1] for name in names if (found := re.fullmatch(r"python3(\d+)\._pth", name))]
    if not minors or int(minors[0]) < 11 or not _is_amd64(zipfile.ZipFile(embeddable).read("python.exe")):
        sys.exit(f'{embeddable} is not python.org\'s "Windows embeddable package (64-bit)" of Python 3.11 or later.')
    return f"3.{minors[0]}"


def _is_amd64(program: bytes) -> bool:
    header = int.from_bytes(program[0x3C:0x40], "little")
    return program[header : header + 6] == b"PE\0\0\x64\x86"


def _lay_out_runtime(embeddable: Path, runtime: Path) -> None:
    """Fill a folder with Python, acpp-xl and all that they need."""
    version, packages = python_version(embeddable), runtime / "Lib/site-packages"
    shutil.unpack_archive(embeddable, runtime, "zip")
    install_for_windows([*project_requirements(), _CPP_RUNTIME], version, packages)
    shutil.rmtree(packages / "bin", ignore_errors=True)
    pip("install", "--no-deps", "--no-compile", "--target", packages, CHECKOUT)
    (packages / f"acpp_xl-{__version__}.dist-info/direct_url.json").unlink()  # it names the builder's folder

    # Windows finds a DLL beside python.exe, and so does the add-in.
    for folder in (packages, packages / "Scripts", packages / "pywin32_system32"):
        for library in folder.glob("*.dll"):
            library.replace(runtime / library.name)
    for unused in (packages / "bin", packages / "Scripts", *packages.glob("*/**/tests")):
        shutil.rmtree(unused, ignore_errors=True)

    # With this file, and no "import site" in it, Python sees no package of the user's and no PYTHONPATH.
    stem = f"python{version.replace('.', '')}"
    path = [f"{stem}.zip", ".", _PACKAGES, rf"{_PACKAGES}\win32", rf"{_PACKAGES}\win32\lib"]
    (runtime / f"{stem}._pth").write_text("\n".join([*path, ""]), newline="\r\n")


def build(embeddable: Path, out: Path, compressor: str) -> None:
    if not (makensis := shutil.which("makensis")):
        sys.exit("makensis was not found. On Debian or Ubuntu: apt-get install nsis")
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        _lay_out_runtime(embeddable, Path(folder))
        size = sum(path.stat().st_size for path in Path(folder).rglob("*"))
        defines = {
            "VERSION": __version__,
            "CHECKOUT": CHECKOUT,
            "PAYLOAD": folder,
            "KILOBYTES": size // 1024,
            "COMPRESSOR": compressor,
            "OUT": out.resolve(),
        }
        options = [f"-D{name}={value}" for name, value in defines.items()]
        subprocess.run([makensis, "-V2", "-WX", "-INPUTCHARSET", "UTF8", *options, HERE / "setup.nsi"], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Build acpp-xl-setup.exe.")
    parser.add_argument("embeddable", type=Path, help="python.org's Windows embeddable package (64-bit)")
    parser.add_argument("--out", type=Path, default=Path("dist/acpp-xl-setup.exe"))
    parser.add_argument("--compressor", choices=["lzma", "zlib"], default="lzma", help="zlib is quicker, and larger")
    options = parser.parse_args()
    build(options.embeddable, options.out, options.compressor)
    print(options.out)


if __name__ == "__main__":
    main()
