"""Each call into Excel fails in turn, and the workbook ends whole: as it was, or as a sound run leaves it.

By default a sample of the calls fails. `--cases 100000` takes every one.
"""

import itertools
import random
import time
from types import SimpleNamespace

import pytest

from acpp_xl import api
from acpp_xl.addin import xlwings_patches
from acpp_xl.addin.buttons import button_context, dispatch, new_workbooks, result_writing, roster_buttons
from acpp_xl.addin.failures import Outcome, failure_message
from acpp_xl.addin.setup.locations import Computer
from acpp_xl.addin.workbook import drawing, last_run
from acpp_xl.storage.journal import JOURNAL_SHEET
from tests.addin.com_model import AUTOMATIC, IGNORED, REJECTED, RETRY_LATER, Com, turn_away
from tests.addin.desk import DAY
from tests.addin.memory_office import MemoryOffice
from tests.addin.pywin32_stub import ComError
from tests.builders import schedule_of
from tests.rosters import small_week

SOUND = (True, AUTOMATIC, True, 1)  # screen updating, calculation, events, and open workbooks


@pytest.fixture
def office(monkeypatch):
    monkeypatch.setattr(xlwings_patches, "time", SimpleNamespace(monotonic=time.monotonic, sleep=lambda _: None))
    monkeypatch.setattr(Com, "fault", None)
    return MemoryOffice()


def plan(desk):
    """The results are replaced and renamed, and one sheet that the planner had deleted is added."""
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    book.ask("remove_sheet", "Timeline")
    book.ask("remove_name", "_acpp_timeline")
    book[book.rule("Max duty time")], book[book.rule("Language")] = "10:00", "es"
    return book, "optimize"


def roster(desk):
    book = desk.book(small_week())
    book.press("build_roster")
    book[f"Roster!H{[row[0] for row in book.cells('Roster')].index('Dan') + 1}"] = "ZZ9"
    book["Roster!P3"] = "call Ana"
    return book, "check_roster"


def publish(desk):
    book = desk.book(schedule_of(*DAY))
    book.press("optimize")
    book.press("publish")
    book[book.at("Legs", "Dep", 5)], book[book.at("Legs", "Arr", 5)] = "16:30", "17:30"
    book.press("repair")
    return book, "publish"


def _once(function):
    results = []
    return lambda *given, **named: results[0] if results else results.append(function(*given, **named)) or results[0]


class Trial:
    """One press, which can be made again and again from the same workbook."""

    def __init__(self, desk, office, scenario, monkeypatch):
        xlwings_patches.wait_while_excel_is_busy()
        self.desk, self.office = desk, office
        self.book, self.button = scenario(desk)
        self.start = office.books[self.book.com.name].copy()
        self.old = self.state()
        # The search and the staged file are the same each time, with their timings, and progress goes by the clock.
        write = drawing.write_sheets
        staged = _once(lambda sheets, path, **more: write(sheets, path, **more).read_bytes())
        monkeypatch.setattr(drawing, "write_sheets", lambda s, to, **m: to.write_bytes(staged(s, to, **m)) and to)
        monkeypatch.setattr(api, "solve", _once(api.solve))
        monkeypatch.setattr(result_writing, "roster_sheets", _once(result_writing.roster_sheets))
        monkeypatch.setattr(button_context.ButtonContext, "progress", lambda *_: None)
        monkeypatch.setattr(new_workbooks, "new_workbook", lambda _: None)
        self.said = self.note_uses()
        self.new = self.state()
        assert self.new != self.old
        assert self.excel_state() == SOUND
        assert JOURNAL_SHEET not in self.book.sheets
        assert not [name for name in self.book.sheets if name.startswith("Before")]
        monkeypatch.setattr(button_context, "log_failure", lambda: None)
        desk.may_fail = True

    def note_uses(self):
        self.uses = []
        return self.press(lambda member, act: self.uses.append(member) or act())

    def skip_to_the_redraw(self, monkeypatch):
        """From now on a press does not read the input again, which would take most of the time and changes nothing."""
        context = button_context.ButtonContext
        language, live = self.book[self.book.rule("Language")], _once(context.live.func)
        monkeypatch.setattr(context, "live", property(live))
        monkeypatch.setattr(context, "learn_language", lambda each: setattr(each, "language", language))
        schedule = _once(context.schedule)
        monkeypatch.setattr(context, "schedule", lambda each, *a, **k: each.learn_language() or schedule(each, *a, **k))
        for module, name in ((roster_buttons, "for_roster"), (roster_buttons, "check_grid"), (last_run, "layout")):
            monkeypatch.setattr(module, name, _once(getattr(module, name)))
        for _ in range(2):
            assert (self.note_uses(), self.state()) == (self.said, self.new)

    def state(self):
        """Every sheet's cells and visibility, whether it is still the same sheet, and every name."""
        document, known = self.office.books[self.book.com.name], {sheet.identity for sheet in self.start.sheets}
        sheets = [(s.Name, s.cells, s.IsVisible, s.identity in known and s.identity) for s in document.sheets]
        return sheets, {name: self.book.ask("name", name) for name in document.names}

    def excel_state(self):
        excel = self.desk.excel
        return excel.ScreenUpdating, excel.Calculation, excel.EnableEvents, len(excel.books)

    def press(self, fault, button=None):
        """With no button named, it is the trial's own, on the workbook as it was at the start."""
        if not button:
            self.office.books[self.book.com.name] = self.start.copy()
        Com.fault, self.desk.excel.ran = fault, []
        try:
            return self.book.press(button or self.button)
        except Exception as error:  # Excel did not show the message either, so launch.main says it
            return [failure_message(error).en]
        finally:
            Com.fault = None

    def recover(self, fault=None):
        """Press a button that has been made to do nothing of its own."""
        return self.press(fault, "new_workbook")


def failing(first, last=None, *, carried_out=False):
    """Fail the calls from `first` to `last`. `carried_out` is a call that takes effect but times out."""
    numbers = itertools.count()

    def fault(member, act):
        number = next(numbers)
        if not first <= number <= (first if last is None else last):
            return act()
        if carried_out:
            act()
        raise ComError(f"{member} failed")

    return fault


def says(text, messages):
    return any(words in message for words in (text.en, text.es) for message in messages)


def sample(numbers, seeds, usual):
    draws = seeds(usual)
    return sorted(random.Random(draws[0]).sample(list(numbers), min(len(draws), len(numbers))))


def changing(trial):
    """The calls that may change something. Failing for good from any other leaves what failing from the next does."""
    return [number for number, use in enumerate(trial.uses) if use[-1] in "=)" and use != "Range()"]


def turn_every_call_away(trial):
    """Each call, the reading too, is refused with every code in every form before it gets through."""
    forms = ({}, {"carried": True}, {"at_lookup": True})
    refusals, refused = itertools.cycle([*itertools.product((REJECTED, RETRY_LATER, IGNORED), forms), None]), []

    def busy(member, act):
        if member != "StatusBar=" and (refusal := next(refusals)):  # progress is not repeated, and has its own test
            refused.append(member)
            turn_away(member, refusal[0], **refusal[1])
        return act()

    assert trial.press(busy) == trial.said
    assert (trial.state(), trial.excel_state()) == (trial.new, SOUND)
    assert refused == [use for use in trial.uses if use != "StatusBar=" for _ in range(9)]


def fail_one_call(trial, numbers, carried_out):
    for number in numbers:
        said = trial.press(failing(number, carried_out=carried_out))
        where = number, trial.uses[number], said
        assert trial.excel_state() == SOUND, where
        if said == trial.said or says(Outcome.WRITTEN.value, said):
            assert trial.state() == trial.new, where
        elif says(Outcome.UNCHANGED.value, said):
            assert trial.state() == trial.old, where
        else:  # only where it fails as it looks for an earlier run, or as it shows its last message
            assert trial.state() == trial.old and "AcppAddSheet" not in str(trial.desk.excel.ran), where


def without_kept(trial):
    sheets, names = trial.state()
    return [sheet for sheet in sheets if not sheet[0].startswith("Kept ")], names


def cut_off_the_run_and_its_recovery(trial, numbers):
    """Nothing reaches Excel from some call on, as when Python is killed or the putting back fails too."""
    for number in numbers:
        said = trial.press(failing(number, 10**9))
        where = number, trial.uses[number], said
        if not says(Outcome.IN_DOUBT.value, said):
            assert trial.state() == (trial.old if says(Outcome.UNCHANGED.value, said) else trial.new), where
        trial.recover(failing(random.Random(number).randrange(300), 10**9))
        was_put_back = says(dispatch._PUT_BACK, trial.recover())
        assert without_kept(trial) in ([trial.old] if was_put_back else [trial.old, trial.new]), where
        assert trial.excel_state() == SOUND, where


def cut_off_before_the_commit(trial):
    entries = [number for number, use in enumerate(trial.uses) if use == "Value="]
    trial.press(failing(entries[-1], 10**9))
    assert trial.book[f"{JOURNAL_SHEET}!A1"] == 1


def fail_one_call_of_a_recovery(trial, seeds):
    cut_off_before_the_commit(trial)
    name, excel, uses = trial.book.com.name, trial.desk.excel, []
    torn = trial.office.books[name].copy()
    assert says(dispatch._PUT_BACK, trial.recover(lambda member, act: uses.append(member) or act()))
    for number in sample([n for n, use in enumerate(uses) if use[-1] in "=)"], seeds, 2):
        trial.office.books[name], excel.EnableEvents = torn.copy(), False
        trial.recover(failing(number, carried_out=number % 2))
        trial.recover()
        assert (without_kept(trial), trial.excel_state()) == (trial.old, SOUND), (number, uses[number])


@pytest.mark.parametrize("scenario", [plan, roster, publish])
@pytest.mark.long
def test_the_workbook_ends_whole_and_the_message_is_true(desk, office, scenario, monkeypatch, seeds):
    trial = Trial(desk, office, scenario, monkeypatch)
    turn_every_call_away(trial)
    trial.skip_to_the_redraw(monkeypatch)
    print(f"{scenario.__name__}: {len(trial.uses)} calls, of which {len(changing(trial))} may change something")
    fail_one_call(trial, sample(range(len(trial.uses)), seeds, 5), carried_out=False)
    fail_one_call(trial, sample(changing(trial), seeds, 3), carried_out=True)
    cut_off_the_run_and_its_recovery(trial, sample(changing(trial), seeds, 3))
    fail_one_call_of_a_recovery(trial, seeds)


def test_what_the_planner_does_before_the_next_press_is_kept(desk, office, monkeypatch):
    trial = Trial(desk, office, roster, monkeypatch)
    cut_off_before_the_commit(trial)
    book = trial.book
    book["Roster!Q9"], book["Legs!A2"] = "typed afterwards", "77"
    book.ask("sheet_property", "Pairings", "Name", "March")
    (message,) = book.press("publish")
    assert "worked on Roster since" in message and '"Kept 1"' in message
    assert (book["Kept 1!Q9"], book["Roster!P3"], book["Legs!A2"]) == ("typed afterwards", "call Ana", "77")
    assert "0012" in book.text("Pairings") and "0012" in book.text("March")
    assert "ACPP published roster" not in book.sheets


def test_a_damaged_journal_is_refused_and_its_backups_stay(desk, office, monkeypatch):
    trial = Trial(desk, office, publish, monkeypatch)
    cut_off_before_the_commit(trial)
    trial.book[f"{JOURNAL_SHEET}!A2"] = "p000000:oops"
    torn = trial.state()
    assert "Before 1 (ACPP)" in trial.book.press("optimize")[0]
    assert trial.state() == torn


def test_no_progress_update_ends_a_run_or_holds_it_up(desk, monkeypatch):
    xlwings_patches.wait_while_excel_is_busy()
    book, desk.may_fail, tries = desk.book(small_week()), True, []

    def busy(member, act):
        if member == "StatusBar=" and JOURNAL_SHEET not in str(desk.excel.ran):
            tries.append(member)
            assert len(tries) < 1000
            turn_away(member, IGNORED, carried=True)
        return act()

    Com.fault = busy
    assert book.press("build_roster") == []
    assert tries and not Computer.here().log.exists()
    Com.fault = lambda member, act: failing(0)(member, act) if member == "StatusBar=" else act()
    assert book.press("optimize")[0].startswith("The sheet Roster is as it was")
    assert "StatusBar= failed" in Computer.here().log.read_text("utf-8")
