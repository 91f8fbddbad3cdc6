import datetime as dt

import pytest

from acpp_xl.reading.cells import times, values
from acpp_xl.reading.cells.dates import DateReader
from acpp_xl.reading.cells.days import DaysReader
from acpp_xl.reading.problem_log import Unreadable
from tests.builders import minutes
from tests.reading.inputs import HEADER, read, refusal, times_of

TIMES = {
    "06:05": ["6:05", "06:05:00", "605", "0605", 605, "6.05", "6,05", 6.05, "6h05", "06H05", "6:05 AM", "6:05a.m.",
              "06:05 hrs", "0605L", "６:０５", dt.time(6, 4, 59, 999000), 365 / 1440 - 1e-9, "0.2535",
              dt.timedelta(hours=6, minutes=5)],
    "18:05": ["6:05 PM", "6:05 p. m.", "6:05\u202fp.\xa0m.", "6.05pm", "605p", "18h05", 1805, "18:05 PM"],
    "12:00": ["12:00 PM", "12 pm", "12:00 m.", "noon", "12h"],
    "00:00": ["12:00 AM", "0000", "0:00", 0],
    "24:00": ["24:00", "2400", "00:00+1", "24:00+1", dt.timedelta(days=1), "23:59:59"],
    "25:10": ["25:10", "01:10+1", "0110 (+1)", "1:10 AM +1", 2510, 1510 / 1440],
}  # fmt: skip


@pytest.mark.parametrize(("right", "cell"), [(right, cell) for right, cells in TIMES.items() for cell in cells])
def test_times(right, cell):
    found = times.moment(cell)
    assert found.days * 1440 + found.minute == minutes(right)


@pytest.mark.parametrize(
    "cell", ["07:70", "770", "7", 7, "13:00 AM", "6:5", "48:00", "-0.25", "TBA", True, "6.75", "0.731"]
)
def test_not_times(cell):
    with pytest.raises(Unreadable):
        times.moment(cell)


@pytest.mark.parametrize(
    ("cells", "right"),
    [
        ([2300, 25], "23:00-00:25"),
        ([23, 0.25, 6.05, 6.5], "23:00-00:25"),
        ([0.25, 0.2881944], "06:00-06:55"),
        ([0.25, "06:55"], "06:00-06:55"),
        (["1.230", "1,325", "605", "655"], "12:30-13:25"),
        ([0.9583333, 1], "23:00-00:00"),
        (["6.50", "7.25"], "06:50-07:25"),
    ],
)
def test_the_column_settles_a_bare_number(cells, right):
    rows = [[str(at), "BOG", "MZL", *cells[at : at + 2]] for at in range(0, len(cells), 2)]
    assert times_of(read(HEADER, *rows))[0] == right


@pytest.mark.parametrize("cells", [(6.5, 7.25), (6.25, 7.75), (6, 7), ("06:00", 7)])
def test_numbers_that_may_be_decimal_hours_are_refused(cells):
    assert "could be" in refusal(read, HEADER, ["1", "BOG", "MZL", *cells])[0]


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-16",
        "2026/3/16",
        "16MAR26",
        "16mar2026",
        "16-Mar-26",
        20260316,
        "20260316",
        "16032026",
        "16/03/2026",
        "3/16/26",
        "16.03.2026",
        "March 16th, 2026",
        "Mon 16 Mar 2026",
        "lunes, 16 de marzo de 2026",
        "16 de março de 2026",
        "16-mar.-26",
        "2026-03-16 00:00:00",
        "2026-03-16T00:00:00Z",
        "3/16/2026 12:00:00 AM",
        46097,
        "46097",
        46097.25,
        dt.datetime(2026, 3, 15, 23, 59, 59, 999000),
    ],
)
def test_dates(cell):
    reader = DateReader([cell])
    assert (reader(cell), reader.question) == (dt.date(2026, 3, 16), None)


def test_a_serial_date_follows_the_workbooks_epoch():
    assert DateReader([], date1904=True)(46097 - 1462) == dt.date(2026, 3, 16)


@pytest.mark.parametrize("cell", ["16MAR", "16/03", "31/02/2026", "2026-13-01", 160326, 12, "March 2026", "16/03/202"])
def test_not_dates(cell):
    with pytest.raises(Unreadable):
        DateReader([cell])(cell)


def dates_of(*cells, **settings):
    schedule = read(
        f"{HEADER},Date", *([str(n), "BOG", "MZL", "06:00", "07:00", c] for n, c in enumerate(cells)), **settings
    )
    return [str(entry.date) for entry in schedule.entries]


def test_the_whole_column_shows_the_date_order():
    assert dates_of("03/04/2026", "13/04/2026") == ["2026-04-03", "2026-04-13"]
    assert dates_of("03/04/2026", "03/14/2026") == ["2026-03-04", "2026-03-14"]
    assert dates_of("03/04/2026", date_order="mdy") == ["2026-03-04"]
    assert dates_of("04/04/2026") == ["2026-04-04"]


@pytest.mark.parametrize(
    ("cells", "settings", "words"),
    [
        (("13/04/2026", "04/14/2026"), {}, "day first"),
        (("13/04/2026",), {"date_order": "mdy"}, "month first"),
        (("26-03-16", "26-03-17"), {}, "start with the year"),
        ((dt.date(2026, 12, 3), "13/03/2026"), {}, "swapped day and month"),
    ],
)
def test_dates_that_contradict_their_column(cells, settings, words):
    (message,) = refusal(dates_of, *cells, **settings)
    assert words in message


DAYS = {
    "1234567": ["1234567", 1234567, "Daily", "diario", "L-D", "Mon-Sun", "LMXJVSD", "MTWTFSS", "Todos los días", "1-7"],
    "12345": ["12345..", "Mon-Fri", "mon – fri", "L-V", "LV", "M-F", "Lunes a viernes", "seg-sex", "2ª a 6ª", "MTWTF--",
              "1111100", "YYYYYNN", "Weekdays", "X67", "1-5", "Monday to Friday", "Daily except Sat, Sun", ".MTWTF."],
    "135": ["1.3.5..", "1-3-5--", "1 3 5", "1,3,5", 135, "MonWedFri", "Mo We Fr", "LIV", "L,X,V", "MWF", "1030500",
            "lun, mié y vie", "x.x.x.."],
    "123457": ["Except Sat", "excepto sábado", "X6", "Sun-Fri", "exceto sáb", "Daily ex Sat"],
    "67": [".....67", "Sat/Sun", "S-D", "SD", "weekends", "Sáb-Dom"],
    "15": ["L+V", "Mon & Fri", 1.5],
    "35": [30500, "--3-5"],
}  # fmt: skip


@pytest.mark.parametrize(("right", "cell"), [(right, cell) for right, cells in DAYS.items() for cell in cells])
def test_days(right, cell):
    assert DaysReader([cell])(cell) == tuple(map(int, right))


@pytest.mark.parametrize(
    "cell",
    ["8", "0123456", "1123", "D", "M", "T", "S", "MJ", "L-M-V", "WTF", "Except Daily", "never", dt.date(2026, 1, 5)],
)
def test_days_that_are_wrong_or_ambiguous(cell):
    with pytest.raises(Unreadable):
        DaysReader([cell, "1234567"])(cell)


def test_other_cells_show_what_a_letter_means():
    reader = DaysReader(["L-V", "S", "D", "M", "X"])
    assert [reader(cell) for cell in ("S", "D", "M", "M-F")] == [(6,), (7,), (2,), (1, 2, 3, 4, 5)]
    assert DaysReader([1111100, 1])(1) == (7,)


@pytest.mark.parametrize(
    ("cell", "right"),
    [("8:00", 480), ("8h", 480), ("8 horas", 480), (8, 480), (480, 480), ("7,5", 450), (7.5, 450), ("7h30", 450),
     ("7.5 h", 450), ("450 min", 450), (24, 1440), (60, 60), ("30:00", 1800), (dt.time(8), 480), (1 / 3, 480)],
)  # fmt: skip
def test_limits(cell, right):
    assert times.limit(cell) == right


@pytest.mark.parametrize("cell", [25, "59", -8, "8:75", "eight", "", True, 60.5])
def test_not_limits(cell):
    with pytest.raises(Unreadable):
        times.limit(cell)


@pytest.mark.parametrize(("cell", "right"), [(20, 20), ("0:20", 20), ("1h", 60), ("45'", 45), (0, 0), ("0045", 45)])
def test_a_bare_ground_time_is_minutes(cell, right):
    assert times.short_span(cell) == right


@pytest.mark.parametrize(
    ("cell", "right"), [("$1,500.50", 1500.5), ("1.500.000", 1.5e6), ("12,5", 12.5), ("0.125", 0.125)]
)
def test_amounts(cell, right):
    assert values.amount(cell) == right


def test_thousands_or_decimals_is_not_guessed():
    with pytest.raises(Unreadable, match="thousands or decimals"):
        values.amount("1.500")
