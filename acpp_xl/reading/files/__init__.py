"""Open a file by what it holds, whatever it is called. Each format's reader is imported only when it is needed."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZipFile

from acpp_xl.model.text import Text
from acpp_xl.reading.files.delimited import decode, delimited_grid
from acpp_xl.reading.files.package import ENCRYPTED, Package, damage_reported
from acpp_xl.reading.files.ssim import is_ssim
from acpp_xl.reading.grid import FILE_TOO_LARGE, MAX_FILE_BYTES, MAX_UNZIPPED_BYTES, UNZIPPED_TOO_LARGE, Grid
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.tables.headers import Choice
from acpp_xl.storage.journal import JOURNAL_SHEET

_ZIP, _OLE = b"PK", b"\xd0\xcf\x11\xe0"

_HARD_SPACES = str.maketrans("\xa0\u2007\u2009\u202f\u3000", " " * 5, "\u200b")  # from a web page or a word processor

_NOT_FOUND = Text(
    "There is no such file. Check its name and folder.", "No existe ese archivo. Revise su nombre y carpeta."
)
_A_FOLDER = Text("This is a folder. Name a file in it.", "Esto es una carpeta. Indique un archivo.")
_CANNOT_OPEN = Text(
    "The file cannot be opened ({reason}). Close any program that has locked it, or read a copy.",
    "No se puede abrir el archivo ({reason}). Cierre el programa que lo tenga bloqueado, o lea una copia.",
)
_EMPTY = Text("The file is empty.", "El archivo está vacío.")
_HALF_WRITTEN = Text(
    "This workbook was saved while a run was writing its sheets. Open it in Excel and press a Crew Pairing button, "
    "which puts them back. Then save it again.",
    "Este libro se guardó mientras una ejecución escribía sus hojas. Ábralo en Excel y presione un botón de Crew "
    "Pairing, que las restaura. Luego guárdelo otra vez.",
)
_WEB_PAGE = Text(
    "This is a web page or XML, whatever its name says. Open it in Excel and save it as .xlsx.",
    "Esto es una página web o XML, aunque su nombre indique otra cosa. Ábralo en Excel y guárdelo como .xlsx.",
)
_OTHER_FORMAT = Text(
    "The file is damaged, or is no workbook, CSV or SSIM file. Save the schedule again as .xlsx or .csv.",
    "El archivo está dañado, o no es un libro, un CSV ni un SSIM. Guarde de nuevo el itinerario como .xlsx o .csv.",
)
_NO_WORKBOOK = Text(
    "This is a zip file or another program's document, not a workbook. Unzip it, or export it as .xlsx or .csv.",
    "Esto es un zip o un documento de otro programa, no un libro. Descomprímalo, o expórtelo como .xlsx o .csv.",
)
_BAD_TOML = Text(
    'This is not valid TOML: {reason}. Times and names go in quotes, like max_duty_time = "12:00".',
    'Esto no es TOML válido: {reason}. Las horas y los nombres van entre comillas, como max_duty_time = "12:00".',
)


@dataclass(frozen=True)
class Contents:
    """A file's sheets, or the text of an SSIM file."""

    grids: Sequence[Grid] = ()
    ssim: str | None = None


def _open_shared(path: str, flags: int) -> int:
    """Open a file for reading. Python's own way fails on Windows while a program has the right to delete the file."""
    if sys.platform != "win32":
        return os.open(path, flags)
    import ctypes
    import msvcrt
    from ctypes import wintypes

    generic_read, share_read_write_delete, open_existing = wintypes.DWORD(0x80000000), 0b111, 3
    create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
    create.restype = wintypes.HANDLE
    handle = create(os.fspath(path), generic_read, share_read_write_delete, None, open_existing, 0, None)
    if handle == wintypes.HANDLE(-1).value:
        raise ctypes.WinError(ctypes.get_last_error())
    return msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT)


def file_bytes(path: Path) -> bytes:
    """Read a file's bytes, refusing one that is missing, locked or too large."""
    try:
        if path.is_dir():
            raise Unreadable(_A_FOLDER)
        with open(path, "rb", opener=_open_shared) as file:
            # A pipe has no size, and is read up to the limit.
            size = path.stat().st_size or MAX_FILE_BYTES
            if size > MAX_FILE_BYTES:
                raise Unreadable(FILE_TOO_LARGE)
            data = file.read(size + 1)
    except FileNotFoundError:
        raise Unreadable(_NOT_FOUND) from None
    except OSError as error:
        raise Unreadable(_CANNOT_OPEN, reason=error.strerror or error) from None
    if len(data) > MAX_FILE_BYTES:
        raise Unreadable(FILE_TOO_LARGE)
    return data


def _zipped_grids(data: bytes) -> list[Grid]:
    """Return the sheets of a zipped workbook in any of these formats."""
    with damage_reported():
        archive = ZipFile(io.BytesIO(data))
        # zipfile stops at the size that an entry declares, so a false size gets no further.
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNZIPPED_BYTES:
            raise Unreadable(UNZIPPED_TOO_LARGE)
        if any(entry.flag_bits & 1 for entry in archive.infolist()):
            raise Unreadable(ENCRYPTED)
        package = Package(archive)
        if package.has("meta-inf/manifest.xml"):
            from acpp_xl.reading.files.ods import ods_grids

            return ods_grids(package)
        main = next((part for kind, part in package.links("").values() if kind == "officeDocument"), "")
        if main.endswith(".bin"):
            from acpp_xl.reading.files.xls import xlsb_grids

            return xlsb_grids(package, main)
        if not main or main.startswith(("word/", "ppt/")):
            raise Unreadable(_NO_WORKBOOK)
        from acpp_xl.reading.files.xlsx import xlsx_grids

        return xlsx_grids(package, main)


def _whole(grids: list[Grid]) -> list[Grid]:
    """Refuse a workbook that was saved in the middle of a redraw, when any sheet of ours may be empty."""
    if any(grid.name == JOURNAL_SHEET and grid.cell(1, 1) for grid in grids):
        raise Unreadable(_HALF_WRITTEN)
    return grids


def load(path: Path, log: ProblemLog, encoding: Choice | None = None) -> Contents:
    """Open a workbook, a delimited text file or an SSIM file."""
    data = file_bytes(path)
    if data.startswith(_OLE):
        from acpp_xl.reading.files.xls import xls_grids

        return Contents(xls_grids(data))
    if data.startswith(_ZIP) and data[2:3] < b"\x09":
        return Contents(_whole(_zipped_grids(data)))
    text = decode(data, path.name, log, encoding)
    start = text[:2000].lstrip().lower()
    if not start and not text.strip():
        raise Unreadable(_EMPTY)
    if start.startswith(("<?xml", "<html", "<!doctype", "<table", "<head", "<meta", "mime-version")):
        raise Unreadable(_WEB_PAGE)
    if is_ssim(text):
        return Contents(ssim=text)
    if start.startswith("%pdf") or sum(letter < "\t" for letter in start) > 2 or text.count("\0") > 20:
        raise Unreadable(_OTHER_FORMAT)
    return Contents([delimited_grid(text, path.name)])


def load_toml(path: Path) -> dict[str, object]:
    """Read a TOML file in any usual encoding."""
    import tomllib

    try:
        text = decode(file_bytes(path), path.name, ProblemLog()).replace("\r\n", "\n").replace("\r", "\n")
        return tomllib.loads(text.translate(_HARD_SPACES))
    except Unreadable:
        raise
    except (ValueError, RecursionError) as error:
        raise Unreadable(_BAD_TOML, reason=error) from None
