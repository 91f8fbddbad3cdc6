"""A planner's desk for tests: workbooks open in LibreOffice, with the add-in's buttons and formulas."""

import xlwings as xw

from acpp_xl import api, pairing
from acpp_xl.addin.buttons.dispatch import run_button
from acpp_xl.addin.formulas import FORMULAS
from acpp_xl.addin.setup.locations import Computer, built_stamp
from tests.addin.com_model import Application, Worksheet
from tests.addin.pywin32_stub import MISSING
from tests.builders import schedule_of

NOT_AVAILABLE, BAD_VALUE, ASK_LAST_RUN = -2146826246, -2146826273, -1
YES, NO = 6, 7

# Two rotations. One crew flies both in 11:45 of duty; 10 or 11 hours need two.
DAY = ("0012 BOG MZL 06:00 07:00", "13 MZL BOG 07:30 08:30", "14 BOG CLO 14:00 15:00", "15 CLO BOG 15:30 16:30")


def week(**rules):
    """Fleet A flies DAY on weekdays, and fleet B one rotation on Mondays and Saturdays."""
    weekdays = [(leg, {"fleet": "A", "weekdays": (1, 2, 3, 4, 5)}) for leg in DAY]
    rotation = ("21 BOG MDE 09:00 10:00", "22 MDE BOG 10:30 11:30")
    return schedule_of(*weekdays, *((leg, {"fleet": "B", "weekdays": (1, 6)}) for leg in rotation), **rules)


def night_stop(**rules):
    legs = [("31 BOG LET 19:00 21:00", (1, 4)), ("32 LET BOG 09:00 11:00", (2, 5))]
    return schedule_of(*((leg, {"weekdays": days}) for leg, days in legs), max_days=2, **rules)


class Book:
    def __init__(self, desk, com):
        self.desk, self.com, self.ask = desk, com, com.ask
        self.xw = xw.Book(impl=xw._xlwindows.Book(xw._xlwindows.COMRetryObjectWrapper(com)))

    @property
    def sheets(self):
        return self.ask("sheets")

    @property
    def visible_sheets(self):
        return [sheet for sheet in self.sheets if self.ask("sheet_property", sheet, "IsVisible")]

    def range(self, address):
        sheet, _, cells = address.rpartition("!")
        return Worksheet(self.com, sheet).at(cells)

    def __getitem__(self, address):
        return self.range(address).Value

    def __setitem__(self, address, value):
        self.range(address).Value = value

    def cells(self, sheet):
        return self.ask("values", sheet, [1, 1, *self.ask("used", sheet)[2:]])

    def text(self, sheet):
        return "\n".join(str(cell) for row in self.cells(sheet) for cell in row if cell != "")

    def at(self, sheet, header, row):
        """The address of a table's cell."""
        return f"{sheet}!{chr(65 + self.cells(sheet)[0].index(header))}{row}"

    def rule(self, label, sheet="Rules"):
        return f"{sheet}!B{[row[0] for row in self.cells(sheet)].index(label) + 1}"

    def named(self, name):
        return self[self.ask("name", name)[1:].replace("'", "")]

    def save(self, name="saved.xlsx"):
        self.ask("save", str(self.desk.folder / name))
        return self.desk.folder / name

    def press(self, button, argument="", language="en"):
        """Gives the messages that it showed. A fault of the product's own fails the test."""
        self.desk.messages.clear()
        run_button(button, self.xw, str(argument), language)
        log = Computer.here().log
        assert self.desk.may_fail or not log.exists(), log.read_text()
        return list(self.desk.messages)

    def formula(self, name, *arguments, cell="Start!H1"):
        """As Formulas.bas calls it. From one cell, each call is a recalculation of its own."""
        left_out = [MISSING] * (len(FORMULAS[name].arguments) - len(arguments))
        given = (*(MISSING if argument is None else argument for argument in arguments), *left_out)
        caller = self.range(cell.replace("Start", self.sheets[0]))
        address = f"'[{self.com.name}]{caller.sheet.name}'!{caller.Address}"
        passed = (built_stamp(), name, address, caller, *given)
        answer = xw.com_server.XLPython().CallUDF("acpp_xl.addin.formulas.server", "answer", passed, None, caller)
        log = Computer.here().log
        assert self.desk.may_fail or not log.exists(), log.read_text()
        return answer


class Desk:
    def __init__(self, office, folder, monkeypatch):
        self.excel, self.folder = Application(office), folder
        self.messages, self.reply, self.may_fail = [], YES, False
        self.typed, self.excel.input_box, self.viewed = [], self._input_box, []
        pairing.compile_kernels()
        xw._xlwindows.win32api.MessageBox = self._message_box

        from acpp_xl.addin.formulas import recalculation, server

        # A busy test machine must not look like a slow solve, or like a pause between two recalculations.
        monkeypatch.setattr(recalculation, "PATIENCE_SECONDS", 60)
        monkeypatch.setattr(recalculation, "_PAUSE_SECONDS", 60)
        monkeypatch.setattr(server, "_recalculations", recalculation.Recalculations())

    def _message_box(self, window, text, title, style):
        self.messages.append(text)
        return self.reply if style & 4 else 1

    def _input_box(self, prompt, offered):
        """Types the next text that is waiting, or else presses OK, or Cancel where the reply is no."""
        self.messages.append(f"{prompt} [{offered}]")
        return self.typed.pop(0) if self.typed else offered if self.reply == YES else ""

    def open(self, path):
        return Book(self, self.excel.open(path))

    def book(self, schedule):
        path = self.folder / f"plan {len(self.excel.books)}.xlsx"
        return self.open(api.write_template(path, schedule))

    @property
    def newest(self):
        return Book(self, self.excel.books[-1])
