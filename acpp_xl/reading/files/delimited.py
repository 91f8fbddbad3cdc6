"""CSV and its kin: any usual encoding, any usual separator."""

from __future__ import annotations

import codecs
import csv
import io
import re
from itertools import islice
from typing import TYPE_CHECKING

from acpp_xl.model.problems import Place
from acpp_xl.model.text import Text
from acpp_xl.reading.cells.values import quoted
from acpp_xl.reading.grid import LAST_COLUMN, LAST_ROW, MAX_CELLS, MAX_FILLED_ROWS, TOO_MANY_CELLS, TOO_MANY_LEGS, Grid
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.sheet_finder import NEEDED, find_legs_header
from acpp_xl.reading.tables.headers import Choice

if TYPE_CHECKING:
    from _csv import Reader

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows, then what Excel writes for "CSV (Macintosh)" and "CSV (MS-DOS)".
_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
# What western text seldom has: other letters, a sign or a capital inside a word, or a run of accents.
_STRANGE = re.compile(
    r"[^\x00-\x7fáéíóúñüçãõâêôàèëîïûäößÁÉÍÓÚÑÇÃÕÂÊÔÜÖÄºª°¿¡€–—“”’·\xa0]"
    r"|(?<=[a-z])[ÁÉÍÓÚÑÇÃÕÂÊÔÜÖÄ¿¡€–—“”·\xa0](?=[a-z])|[^\x00-\x7f]{4}"
)
_SEPARATORS = ",;\t| "
_SAMPLE = 50_000
# How other programs keep Excel from changing text: ="0012", and an apostrophe before a sign or a zero.
_GUARDED = re.compile(r"""="(.*)"|'([-=+@\d\t].*)""", re.DOTALL)

_CODE_PAGE = Text(
    'The file does not say how its letters are stored, and some may be wrong, as in "{sample}". If so, save it as '
    '"CSV UTF-8", or name its code page: --set encoding=cp1251.',
    'El archivo no indica su codificación y algunas letras pueden estar mal, como en "{sample}". Si es así, guárdelo '
    'como "CSV UTF-8", o indique su página de códigos: --set encoding=cp1251.',
)
_WRONG_ENCODING = Text(
    'The file cannot be read as "{name}". Name its code page like cp1250, or save it as "CSV UTF-8".',
    'El archivo no se puede leer como "{name}". Indique su página de códigos, como cp1250, o guárdelo como "CSV '
    'UTF-8".',
)
_ENDLESS_CELL = Text(
    'A cell of this row never ends. Look for a quotation mark (") that is not closed.',
    'Una celda de esta fila no termina. Busque unas comillas (") sin cerrar.',
)
_OPEN_QUOTE = Text(
    'A quotation mark (") opens in this row and swallows the rows after it. Close it or remove it.',
    'En esta fila se abren unas comillas (") que abarcan las filas siguientes. Ciérrelas o quítelas.',
)


def _as_windows(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _from_code_page(data: bytes, name: str, log: ProblemLog) -> str:
    mostly_utf8 = data.decode(errors="replace")
    strays = mostly_utf8.count("\ufffd")
    code_page = min(_CODE_PAGES, key=lambda page: len(_STRANGE.findall(data[:1_000_000].decode(page, "replace"))))
    text = data.decode(code_page, "replace")
    # A few bytes pasted into a UTF-8 file should not spoil all its other letters.
    if len(re.findall(r"[\xa0-\xff]", mostly_utf8)) > strays:
        text = re.sub("[\udc80-\udcff]", _as_windows, data.decode(errors="surrogateescape"))
    if strange := _STRANGE.search(text):
        around = text[max(0, strange.start() - 8) : strange.end() + 8]
        log.warn(_CODE_PAGE.format(sample=" ".join(around.split())), Place(name))
    return text


def _as_named(data: bytes, chosen: Choice) -> str:
    try:
        return data.decode(chosen.name or "")
    except (LookupError, ValueError):
        raise Unreadable(_WRONG_ENCODING, chosen.place, name=quoted(chosen.name)) from None


def decode(data: bytes, name: str, log: ProblemLog, chosen: Choice | None = None) -> str:
    """Decode a text file. What the file itself shows of its encoding beats the planner's choice."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    for unmarked, zeros in (("utf-16-le", data[1:400:2]), ("utf-16-be", data[0:400:2])):
        if not encoding and zeros.count(0) * 2 > len(zeros):
            encoding = unmarked
    if encoding:
        text = data.decode(encoding, "replace")
    else:
        data = data.removeprefix(codecs.BOM_UTF8)
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = _as_named(data, chosen) if chosen and chosen.name else _from_code_page(data, name, log)
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def _records(text: str, separator: str) -> Reader:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != "\t")


def _fit(sample: str, separator: str) -> int:
    """Score how much of a table of legs a separator reveals."""
    rows = list(islice(filter(None, _records(sample, separator)), 200))
    header = find_legs_header(Grid("", rows)) if any(len(row) > 1 for row in rows) else None
    if header is None:
        return 0
    if separator == " ":  # it cuts any other table's header into words too, some of which are names of columns
        return min(header.score, NEEDED - 1)
    return header.score + (NEEDED if header.over_legs or header.score == NEEDED else 0)


def _separator(sample: str) -> str:
    """Choose the separator that fits best, and among those the commonest. A space comes last."""
    best, most = ",", -1
    for separator in sorted((s for s in _SEPARATORS if s in sample), key=lambda s: (s == " ", -sample.count(s))):
        if most <= NEEDED or (separator != " " and most < 2 * NEEDED):
            fit = _fit(sample, separator)
            if fit > most and (fit or separator != " "):
                best, most = separator, fit
    return best


def _swallows_rows(cells: list[str], separator: str) -> bool:
    later_lines = (line for cell in cells for line in cell.splitlines()[1:])
    return any(line.count(separator) >= 3 and re.search(r"\d[:.h]?\d\d", line) for line in later_lines)


def _rows(text: str, separator: str, name: str) -> list[list[str]]:
    if text.count(separator) > MAX_CELLS:
        raise Unreadable(TOO_MANY_CELLS)
    rows: list[list[str]] = []
    records, filled, lines = _records(text, separator), 0, 0
    try:
        for cells in records:
            if records.line_num > lines + 1 and separator != " " and _swallows_rows(cells, separator):
                raise Unreadable(_OPEN_QUOTE, Place(name, len(rows) + 1))
            lines = records.line_num
            is_filled = any(cells)
            rows.append(cells if is_filled else [])
            filled += is_filled
            if filled > MAX_FILLED_ROWS or len(rows) > LAST_ROW or len(cells) > LAST_COLUMN:
                raise Unreadable(TOO_MANY_LEGS if filled > MAX_FILLED_ROWS else TOO_MANY_CELLS)
    except csv.Error:
        raise Unreadable(_ENDLESS_CELL, Place(name, len(rows) + 1)) from None
    return rows


def delimited_grid(text: str, name: str, unwrap: bool = True) -> Grid:
    """Read text as a grid, numbered as in Excel: neither a quoted line break nor a "sep=;" line makes a row."""
    declared = re.match(r'"?sep=([^\r\n"])"?[,;]*(?:\r\n|\r|\n)', text, re.IGNORECASE)
    text = text[declared.end() if declared else 0 :].rstrip("\r\n").replace("\r\r\n", "\r\n")
    separator = declared[1] if declared else _separator(text[:_SAMPLE])
    rows = _rows(text, separator, name)
    # Saved from a sheet in which each whole line sat in one cell.
    if unwrap and text.startswith('"') and all(len(row) <= 1 for row in rows):
        return delimited_grid("\n".join(map("".join, rows)), name, unwrap=False)
    if '="' in text or "'" in text:
        rows = [[m[m.lastindex or 0] if (m := _GUARDED.fullmatch(cell)) else cell for cell in row] for row in rows]
    return Grid(name, rows)
