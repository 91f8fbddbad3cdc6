import datetime as dt
import random
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from acpp_xl.model.problems import InputError
from acpp_xl.reading.sources import read_file, read_frame
from tests.reading.inputs import BASES, CLEAN, HEADER, SAMPLES, essence, is_clean, read, refusal, warnings_of

TEXT = CLEAN.read_text()
ROWS = [line.split(",") for line in TEXT.splitlines()]


def refusal_of(path, **settings):
    return refusal(read_file, path, settings={**BASES, **settings})


def saved(path, data):
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return path


def workbook(path, rows, change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if change:
        change(book.active)
    book.save(path)
    return path


def rewritten(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in parts.items():
            archive.writestr(name, change(data) if name == part else data)
    return path


def test_the_clean_file():
    schedule = read_file(CLEAN, settings=BASES)
    assert [(leg.row, str(leg), leg.flight_minutes) for leg in schedule.legs[::9]] == [
        (2, "0012 BOG-MZL 06:05", 50),
        (11, "0051 PEI-BOG 00:25", 55),
    ]
    assert {dt.date.fromordinal(leg.day) for leg in schedule.legs} == {dt.date(2026, 3, 16)}


@pytest.mark.parametrize(
    "path", [*sorted((SAMPLES / "same").iterdir()), *sorted(SAMPLES.glob("resaved.*"))], ids=lambda path: path.name
)
def test_the_same_schedule_in_other_forms(path):
    assert is_clean(path)


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("blank-arrival", ["!G4: The arrival time (Arr) is missing"]),
        ("day-or-month", ['!B2: "03/04/2026" could be 3 April or 4 March. Set the rule "Date order"']),
        (
            "three-faults",
            [
                '!F3: "07:70" is not a time',
                "!G5: 0021 NVA-BOG 10:55 arrives at 10:00, which makes it 23:05",
                "row 9: 0040 BOG-CLO 19:10 repeats row 8",
            ],
        ),
    ],
)
def test_refused_samples(name, parts):
    assert all(
        part in message for part, message in zip(parts, refusal_of(SAMPLES / "refused" / f"{name}.csv"), strict=True)
    )


@pytest.mark.parametrize("suffix", ["xls", "xlsx", "ods"])
def test_workbooks_saved_by_libreoffice(suffix):
    schedule = read_file(SAMPLES / f"resaved.{suffix}")
    rules = schedule.rules.general
    assert (rules.max_duty_time, rules.max_flight_time, rules.deadheads, schedule.warnings) == (1440, 450, False, ())
    assert [(entry.row, entry.extras) for entry in schedule.entries[:2]] == [(4, ("#DIV/0!",)), (5, (2,))]
    assert refusal_of(SAMPLES / f"resaved.{suffix}", sheet="Old")[0].startswith("Old!H2: The cell shows the error #N/A")
    assert "encrypted with a password" in refusal_of(SAMPLES / f"encrypted.{suffix}")[0]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"]
)
@pytest.mark.parametrize(("separator", "newline"), [(",", "\n"), (";", "\r\n"), ("\t", "\r"), ("|", "\n")])
def test_encodings_and_separators(tmp_path, encoding, separator, newline):
    rows = [[*row, "Tripulación manual" if row is ROWS[0] else "Muñoz"] for row in ROWS]
    text = newline.join(["Itinerario, versión 3", *map(separator.join, rows)])
    schedule = read_file(saved(tmp_path / "a.txt", text.encode(encoding)), settings=BASES)
    assert ([(e.row, e.manual_crew) for e in schedule.entries], schedule.warnings) == (
        [(row, "Muñoz") for row in range(3, 13)],
        (),
    )


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\r\n" + TEXT.replace(",", ";"),
        TEXT.replace(",", "   "),
        TEXT.replace(",", ", "),
        TEXT.replace("0012", '="0012"'),
        TEXT.replace("0012", "'0012"),
        TEXT + "\x1a",
        "".join(f'"{line}"\n' for line in TEXT.splitlines()),
        TEXT.replace("\n", ",,,\r\r\n") + ",,,\n" * 999,
    ],
)
def test_csv_habits(tmp_path, text):
    assert is_clean(saved(tmp_path / "named-wrongly.xls", text))


def test_a_foreign_code_page_gets_a_warning_and_a_stray_byte_spoils_nothing(tmp_path):
    rows = f"{HEADER},Note\n1,BOG,MZL,06:05,06:55,"
    assert (
        "CSV UTF-8"
        in warnings_of(read_file(saved(tmp_path / "a.csv", f"{rows}Москва".encode("cp1251")), settings=BASES))[0]
    )
    assert read_file(tmp_path / "a.csv", settings={**BASES, "encoding": "cp1251"}).entries[0].extras == ("Москва",)
    assert 'cannot be read as "klingon"' in refusal_of(tmp_path / "a.csv", encoding="klingon")[0]
    mixed = saved(tmp_path / "b.csv", f"{rows}Bogotá Medellín ".encode() + b"caf\xe9")
    assert read_file(mixed, settings=BASES).entries[0].extras == ("Bogotá Medellín café",)


def test_quotes(tmp_path):
    rows = f'{HEADER},Note\n1,BOG,MZL,06:05,06:55,"two\nlines{{}}\n2,MZL,BOG,07:20,08:10,\n'
    assert [entry.row for entry in read_file(saved(tmp_path / "a.csv", rows.format('"')), settings=BASES).entries] == [
        2,
        3,
    ]
    assert "row 2: A quotation mark" in refusal_of(saved(tmp_path / "a.csv", rows.format("")))[0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"%PDF-1.4", "no workbook, CSV or SSIM"),
        (b"<html><table>", "web page"),
        (b"a,b\n1,2", "No table of legs"),
        (b"PK\x03\x04 cut", "damaged or incomplete"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged or incomplete"),
        (b"PK\x05\x06" + bytes(18), "not a workbook"),
        (b"Flight,From,To,Dep\n1,A,B,6:00", "no Arr column"),
    ],
)
def test_files_that_are_no_schedule(tmp_path, data, words):
    (message,) = refusal_of(saved(tmp_path / "a.xlsx", data))
    assert words in message


def test_a_missing_file_and_a_folder(tmp_path):
    assert refusal_of(tmp_path / "a.csv", language="es") == [
        "a.csv: No existe ese archivo. Revise su nombre y carpeta."
    ]
    assert "is a folder" in refusal_of(tmp_path)[0]


@pytest.mark.parametrize("suffix", ["xls", "xlsx", "ods"])
def test_damage_anywhere_gives_a_message_or_a_schedule(tmp_path, suffix):
    data, chance, refused = (SAMPLES / f"resaved.{suffix}").read_bytes(), random.Random(1), 0
    for _ in range(40):
        at = chance.randrange(len(data))
        try:
            read_file(saved(tmp_path / "a", data[:at] + chance.randbytes(6) + data[at + 6 :]))
        except InputError:
            refused += 1
    assert refused


@pytest.mark.parametrize("value", [b"", b"<v>0</v>"], ids=["none", "a library's zero"])
def test_a_formula_with_no_saved_value(tmp_path, value):
    path = workbook(tmp_path / "a.xlsx", [ROWS[0], [*ROWS[1][:6], "=F2+0.1"]])
    rewritten(
        path,
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"<v></v>", value).replace(b"<v />", value).replace(b"<v/>", value),
    )
    assert refusal_of(path)[0].startswith("Sheet!G2: The cell has a formula with no saved value")


@pytest.mark.parametrize(("code", "right"), [("0000", "0012"), ('"AV"000', "AV012"), ("General", "12"), ("0.00", "12")])
def test_a_flight_number_by_its_format(tmp_path, code, right):
    path = workbook(
        tmp_path / "a.xlsm", [ROWS[0], [12, *ROWS[1][1:]]], lambda page: setattr(page["A2"], "number_format", code)
    )
    assert read_file(path, settings=BASES).entries[0].flight == right


def test_3e2_that_excel_made_a_number_is_refused(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx",
        [ROWS[0], [300, *ROWS[1][1:]]],
        lambda page: setattr(page["A2"], "number_format", "0.00E+00"),
    )
    assert 'A2: Excel has turned this text into "3.00E+02"' in refusal_of(path)[0]


def test_a_leg_far_below_formatted_rows_is_found(tmp_path):
    empty = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (row, row) for row in range(11, 40_000))
    path = workbook(tmp_path / "a.xlsx", [*ROWS[:-1], dict(enumerate(ROWS[-1], start=1))])

    def spread(xml):
        head, tail = xml.split(b'<row r="11"')
        return head + empty + b'<row r="40000"' + tail.replace(b'11"', b'40000"')

    assert read_file(rewritten(path, "xl/worksheets/sheet1.xml", spread), settings=BASES).entries[-1].row == 40_000


def test_limits(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(50 * 1024 * 1024 + 1)
    assert "50 MB" in refusal_of(tmp_path / "large.csv")[0]
    with zipfile.ZipFile(tmp_path / "swollen.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.getinfo("xl/workbook.xml").file_size = 501 * 1024 * 1024
    assert "500 MB" in refusal_of(tmp_path / "swollen.xlsx")[0]
    assert "200,000 legs" in refusal_of(saved(tmp_path / "long.csv", TEXT + "1\n" * 250_000))[0]
    century = [f"{n},BOG,MZL,06:00,07:00,2000-01-01,2100-01-01" for n in range(6)]
    assert "200,000 legs" in refusal(read, f"{HEADER},First date,Last date", *century)[0]


def test_a_lone_cell_in_the_far_corner_costs_nothing(tmp_path):
    assert is_clean(workbook(tmp_path / "a.xlsx", ROWS, lambda page: page.cell(1_048_576, 16_384, "x")))


def binary_workbook(path):
    """The clean schedule as .xlsb, with numbers for flights, merged dates and an error in a column of the planner's."""

    def record(kind, body=b""):
        sevens = [bytes([n]) if n < 128 else bytes([n & 127 | 128, n >> 7]) for n in (kind, len(body))]
        return b"".join(sevens) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(kind, column, style, body):
        return record(kind, struct.pack("<II", column, style) + body)

    def links(*targets):
        kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        found = "".join(f'<Relationship Id="{k}" Type="{kinds}/{k}" Target="{target}"/>' for k, target in targets)
        return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{found}</Relationships>'

    cells = record(0, bytes(17)) + b"".join(cell(7, at, 0, struct.pack("<I", at)) for at in range(8))
    for number, row in enumerate(ROWS[1:], start=1):
        cells += record(0, struct.pack("<I", number) + bytes(13)) + cell(
            2, 0, 1, struct.pack("<i", int(row[0]) << 2 | 2)
        )
        if number in (1, 10):
            cells += cell(2, 1, 2, struct.pack("<d", 46097 + (number == 10))[4:])
        cells += b"".join(cell(6, at, 0, text(row[at])) for at in (2, 3, 4))
        cells += b"".join(
            cell(5, at, 3, struct.pack("<d", (int(row[at][:2]) * 60 + int(row[at][3:])) / 1440)) for at in (5, 6)
        )
        cells += cell(3, 7, 0, b"\x2a")
    styles = b"".join(record(47, struct.pack("<HH", 0, code) + bytes(12)) for code in (0, 164, 14, 20))
    parts = {
        "_rels/.rels": links(("officeDocument", "xl/workbook.bin")),
        "xl/_rels/workbook.bin.rels": links(
            ("worksheet", "worksheets/sheet1.bin"), ("styles", "styles.bin"), ("sharedStrings", "sharedStrings.bin")
        ),
        "xl/workbook.bin": record(153, bytes(12))
        + record(156, struct.pack("<II", 0, 1) + text("worksheet") + text("March"))
        + record(144)
        + record(157, bytes(26))
        + record(132),
        "xl/sharedStrings.bin": record(159, struct.pack("<II", 8, 8))
        + b"".join(record(19, b"\0" + text(name)) for name in [*ROWS[0], "Note"])
        + record(160),
        "xl/styles.bin": record(615, struct.pack("<I", 1))
        + record(44, struct.pack("<H", 164) + text("0000"))
        + record(47, bytes(16))
        + record(617, struct.pack("<I", 4))
        + styles,
        "xl/worksheets/sheet1.bin": record(148, struct.pack("<4I", 0, 10, 0, 7))
        + record(145)
        + cells
        + record(146)
        + record(176, struct.pack("<4I", 1, 9, 1, 1)),
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path


def test_xlsb(tmp_path):
    path = binary_workbook(tmp_path / "a.xlsb")
    # Another reader's word that the file is a true .xlsb.
    row = CalamineWorkbook.from_path(path).get_sheet_by_name("March").to_python()[1]
    assert row[:7] == [12, dt.date(2026, 3, 16), "DH8", "BOG", "MZL", dt.time(6, 5), dt.time(6, 55)]
    schedule = read_file(path, settings=BASES)
    assert (is_clean(path), schedule.entries[0].extras, schedule.warnings) == (True, ("#N/A",), ())


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame.set_index("Flight").astype({"From": "category", "To": "string"}),
        lambda frame: frame.assign(
            Date=pd.to_datetime(frame.Date), Dep=pd.to_timedelta(frame.Dep + ":00"), Landings=pd.NA
        ),
        lambda frame: frame.assign(
            Dep=pd.to_datetime(frame.Dep, format="%H:%M"), Landings=float("nan"), Note=[[1]] * 10
        ),
        lambda frame: frame.assign(Dep=pd.to_datetime(frame.Date + " " + frame.Dep)).drop(columns="Date"),
    ],
)
def test_frames(change):
    schedule = read_frame(change(pd.read_csv(CLEAN, dtype=str)), settings=BASES)
    assert (essence(schedule), schedule.entries[0].row) == (essence(read_file(CLEAN, settings=BASES)), 2)


def test_reading_imports_nothing_heavy():
    script = (
        "import sys; from acpp_xl.reading.sources import read_file\n"
        "for path in sys.argv[1:]: read_file(path, settings={'bases': 'BOG'})\n"
        "print(*{'numpy', 'pandas', 'openpyxl', 'xlrd', 'airportsdata'} & set(sys.modules))"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, CLEAN, SAMPLES / "resaved.xlsx"], capture_output=True, check=True
    )
    assert run.stdout.split() == []
