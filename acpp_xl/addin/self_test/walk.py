"""The self-test's steps: one for each declared button and formula, on scratch copies of parts of the examples."""

from __future__ import annotations

import datetime as dt
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from acpp_xl import api, reports
from acpp_xl.addin.buttons.help_sheet import help_sheet
from acpp_xl.addin.buttons.ribbon import EVERY_BUTTON, Button
from acpp_xl.addin.formulas import FORMULAS
from acpp_xl.addin.self_test.session import Session, expect, expect_sheet, live, named_cell, schedule_in
from acpp_xl.addin.workbook import last_run
from acpp_xl.addin.workbook.checksum import input_digest
from acpp_xl.addin.workbook.ranges import values_of
from acpp_xl.model.clock import DAY, Calendar
from acpp_xl.model.plan import Plan
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.timetable import on_date
from acpp_xl.reading.rules.rules_sheet import cells_of_rule
from acpp_xl.reading.sheets.registry import RULES_SHEET
from acpp_xl.reports.layout.sheet import Area
from acpp_xl.reports.pairing.replay_sheet import replay_sheet
from acpp_xl.reports.pairing.summary import STALE_NAME
from acpp_xl.reports.roster.roster_sheets import GRID, roster_sheets
from acpp_xl.storage import HISTORY, PUBLISHED_PLAN

if TYPE_CHECKING:
    import xlwings as xw

_TAIL = "A1"  # one of the example's aircraft has so few legs that every method ends by itself
_ROSTER_DAYS = 3
_TIGHTER = ("max_landings", 4)
_FLOWN_ON, _MINUTES_LATE = dt.date(2026, 3, 16).toordinal(), 90
_CREWS = "ACPP_Total_Crews"


class Step(NamedTuple):
    """A name for the report, and a function that raises if the step fails."""

    name: str
    run: Callable[[], None]


def _one_aircraft(schedule: Schedule) -> Schedule:
    entries = tuple(replace(entry, manual_crew=None) for entry in schedule.entries if entry.tail == _TAIL)
    return replace(schedule, entries=entries, manual_rows=())


def _roster_days(days_before: int) -> Schedule:
    month = api.example_schedule(roster=True)
    general = month.roster.rules.general
    first = general["first_day"]
    assert isinstance(first, dt.date)
    days = [first + dt.timedelta(days_before + day) for day in range(_ROSTER_DAYS)]
    rules = replace(month.roster.rules, general={**general, "first_day": days[0], "last_day": days[-1]})
    return _one_aircraft(month.with_roster(rules=rules))


def _flown_late(schedule: Schedule) -> Schedule:
    """Return one date of a schedule, on which every leg was late."""
    dated = (on_date(entry, day) for entry, day in schedule.departures(range(_FLOWN_ON, _FLOWN_ON + 1)))
    late = (replace(e, actual_dep=e.dep + _MINUTES_LATE, actual_arr=(e.arr + _MINUTES_LATE) % DAY) for e in dated)
    return replace(schedule, entries=tuple(late), calendar=Calendar.DATED)


def _flights(schedule: Schedule) -> list[str]:
    return [f"{leg} {leg.day}" for leg in schedule.legs]


class Walk:
    """A method named after each button presses it and judges the outcome. They run in the order of their definition."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._plan: Plan  # the command line's, for the week as it now stands

    def _scratch(self, schedule: Schedule) -> tuple[Path, xw.Book]:
        path = api.write_template(self._session.path(), schedule)
        return path, self._session.open(path)

    @cached_property
    def _week(self) -> tuple[Path, xw.Book]:
        return self._scratch(_one_aircraft(api.example_schedule()))

    @cached_property
    def _month(self) -> tuple[Path, xw.Book]:
        return self._scratch(_roster_days(0))

    @cached_property
    def _regulated(self) -> tuple[Path, xw.Book]:
        return self._scratch(_one_aircraft(api.example_schedule()).with_rules(regulation="easa"))

    def _redraw(self, book: xw.Book, tag: str, *, stop: bool = False) -> None:
        """Press a button that writes Summary, having spoilt the old total so that it cannot pass for the new one."""
        if _CREWS in book.names:
            named_cell(book, _CREWS).value = -1
        self._session.press(book, tag, stop=stop)
        expect(STALE_NAME, values_of(named_cell(book, STALE_NAME))[0][0] or "", "")

    def _expect_plan(self, book: xw.Book, plan: Plan) -> None:
        expect(_CREWS, values_of(named_cell(book, _CREWS))[0][0], plan.totals.crews)
        expect_sheet(book, next(sheet for sheet in reports.result_sheets(plan) if sheet.key == "pairings"))

    def _expect_table(self, exported: Path, result: Plan | Roster) -> None:
        expect(".xlsx", exported.exists(), True)
        tables = exported.with_suffix(".csv"), api.write(result, self._session.path(".csv"))
        for found, wanted in zip(*(table.read_text("utf-8").splitlines() for table in tables), strict=True):
            expect(".csv", found, wanted)

    def _expect_legs(self, book: xw.Book, schedule: Schedule) -> None:
        for found, wanted in zip(_flights(live(book).schedule()), _flights(schedule), strict=True):
            expect(schedule.legs_sheet, found, wanted)

    def _checked_roster(self) -> Roster:
        return api.check_roster(schedule_in(self._month[1]))

    def macros(self) -> None:
        """See that the add-in's VBA runs, and that a workbook reads through Excel as it does from its file."""
        self._expect_legs(self._week[1], api.read(self._week[0]))

    def optimize(self, button: Button) -> None:
        path, book = self._week
        self._redraw(book, button.tag)
        self._plan = api.solve(path, method=button.argument or "auto")
        self._expect_plan(book, self._plan)

    def export_hand_off(self, button: Button) -> None:
        self._session.press(self._week[1], button.tag, target := self._session.path())
        self._expect_table(target, self._plan)

    def what_if(self, button: Button) -> None:
        path, book = self._week
        self._session.press(book, button.tag)
        expect_sheet(book, reports.what_if_sheet(api.what_if(path)))

    def replay(self, button: Button) -> None:
        path, book = self._scratch(_flown_late(_one_aircraft(api.example_schedule())))
        self._session.press(book, button.tag)
        expect_sheet(book, replay_sheet(api.replay(path)))

    def replay_export(self, button: Button) -> None:
        path, book = self._week
        export = api.write_template(self._session.path(), _flown_late(api.read(path)))
        self._session.press(book, button.tag, export)
        expect_sheet(book, replay_sheet(api.replay(path, actuals=export)))

    def compare_methods(self, button: Button) -> None:
        path, book = self._week
        self._session.press(book, button.tag)
        expect_sheet(book, reports.methods_sheet(api.compare(path)))

    def publish(self, button: Button) -> None:
        self._session.press(self._week[1], button.tag)
        expect(PUBLISHED_PLAN.sheet, PUBLISHED_PLAN.recall(schedule_in(self._week[1])) == store_plan(self._plan), True)

    def repair(self, button: Button) -> None:
        (path, book), (rule, value) = self._week, _TIGHTER
        rules = live(book).sheet_for(RULES_SHEET)
        assert rules
        row, _, column, _ = cells_of_rule(rules.grid(), rule)
        rules.sheet.range(Area.cell(row, column).address).value = value
        expect(STALE_NAME, values_of(named_cell(book, STALE_NAME))[0][0], last_run.STALE_SINCE_PUBLISHED.en)
        self._redraw(book, button.tag)
        self._plan = api.repair(api.read(path, {rule: value}), self._plan)
        self._expect_plan(book, self._plan)

    def copy_to_manual(self, button: Button) -> None:
        self._session.press(self._week[1], button.tag)
        verdicts = api.check(schedule_in(self._week[1])).verdicts
        expect("crews", sum(v.totals.crews * v.instance.repeats for v in verdicts), self._plan.totals.crews)

    def check_plan(self, button: Button) -> None:
        self._session.press(self._week[1], button.tag)
        expect_sheet(self._week[1], reports.problems_sheet(api.check(schedule_in(self._week[1]))))

    def stop(self, button: Button) -> None:
        book = self._week[1]
        self._redraw(book, "optimize", stop=True)
        schedule = schedule_in(book)
        plan = last_run.recall(book, schedule, input_digest(schedule))
        expect("interrupted", plan and plan.interrupted, True)

    def build_roster(self, button: Button) -> None:
        # The search ends by the clock, so two sound rosters may differ in all but these.
        self._redraw(self._month[1], button.tag)
        found, wanted = self._checked_roster(), api.roster(self._month[0])
        expect("breaches", len(found.breaches), 0)
        expect("open_seats", len(found.open_seats), len(wanted.open_seats))

    def check_roster(self, button: Button) -> None:
        book = self._month[1]
        self._redraw(book, button.tag)
        roster = self._checked_roster()
        self._expect_plan(book, roster.plan)
        expect_sheet(book, roster_sheets(roster)[GRID])

    def export_roster(self, button: Button) -> None:
        self._session.press(self._month[1], button.tag, target := self._session.path())
        self._expect_table(target, roster := self._checked_roster())
        expect(".ics", len(list(self._session.folder.glob("*/*.ics"))), len(roster.lines))

    def print_daily_sheet(self, button: Button) -> None:
        before = set(self._session.folder.glob("*.pdf"))
        self._session.press(self._month[1], button.tag)
        made = set(self._session.folder.glob("*.pdf")) - before
        expect(".pdf", [path.read_bytes()[:4] for path in made], [b"%PDF"])

    def print_pdf(self, button: Button) -> None:
        self.print_daily_sheet(button)

    def follow_on(self, button: Button) -> None:
        before, book = self._checked_roster(), self._scratch(_roster_days(_ROSTER_DAYS))[1]
        self._session.press(book, button.tag, api.write(before, self._session.path()))
        history = HISTORY.recall(schedule_in(book))
        expect(HISTORY.sheet, history and history.last_day, dt.date.fromordinal(before.period[-1]))

    def show_sheet(self, button: Button) -> None:
        self._session.press(book := self._regulated[1], button.tag)
        expect(button.label.en, [grid.hidden for grid in live(book).grids if grid.name == button.label.en], [False])

    def new_workbook(self, button: Button) -> None:
        with self._session.opened_by(self._week[1], button.tag) as book:
            expect(RULES_SHEET.name.en, bool(live(book).sheet_for(RULES_SHEET)), True)

    def open_example(self, button: Button) -> None:
        example = api.example_schedule(overnights=button.argument == "overnights", roster=button.argument == "roster")
        with self._session.opened_by(self._week[1], button.tag) as book:
            self._expect_legs(book, example)

    def import_schedule(self, button: Button) -> None:
        file = api.write_template(self._session.path(), schedule := _roster_days(0))
        with self._session.opened_by(self._week[1], button.tag, file) as book:
            self._expect_legs(book, schedule)

    def show_help(self, button: Button) -> None:
        with self._session.opened_by(self._week[1], button.tag) as book:
            expect("A1", live(book).sheets[0].cells[0][0], help_sheet("en").rows[0][0])

    @cached_property
    def _formulas(self) -> dict[str, tuple[xw.Book, str, object]]:
        """For each formula: a workbook, a call, and its value. Only a plan with overnights has a cost."""
        path, book = self._scratch(api.example_schedule(overnights=True))
        self._session.press(book, "optimize")
        plan, roster = api.solve(path), self._checked_roster()
        pairing = next(each for each in plan.instances[0].pairings if len(each.steps) == len(each.duties[0].flown))
        flights, weekday = [leg.flight for leg in pairing.flown], pairing.flown[0].day % 7 + 1
        seat = next(seat for seat in roster.assignments if seat.work.pairing and seat.rank == "CP")
        assert seat.work.pairing
        leg, line = seat.work.pairing.flown[0], next(line for line in roster.lines if line.person == seat.person)
        of_plan = {
            "ACPP_CREWS": ("ACPP_CREWS()", plan.totals.crews),
            "ACPP_IDLE": ("ACPP_IDLE()", plan.totals.idle_minutes),
            "ACPP_COST": ("ACPP_COST()", plan.totals.cost),
            "ACPP_UNCOVERED": ("ACPP_UNCOVERED()", plan.totals.uncovered),
            "ACPP_PAIRINGS": ("ROWS(ACPP_PAIRINGS())", len(reports.pairings_table(plan).plain())),
            "ACPP_SUMMARY": ("ROWS(ACPP_SUMMARY())", len(reports.summary_table(plan).plain())),
            "ACPP_STATUS": ("ACPP_STATUS()", plan.status),
            "ACPP_CREW_OF": (f'ACPP_CREW_OF("{flights[0]}",{weekday})', pairing.id),
            "ACPP_CHECK": (f'ACPP_CHECK("{", ".join(flights)}",{weekday})', "OK"),
            "ACPP_CHANGES": ("ACPP_CHANGES()", 0),
        }
        of_roster = {
            "ACPP_WHO": (f'ACPP_WHO("{leg.flight}","{dt.date.fromordinal(leg.calendar_day)}","CP")', seat.person.name),
            "ACPP_HOURS": (f'ACPP_HOURS("{seat.person.name}")', line.flight_minutes / 60),
        }
        books = ((book, of_plan), (self._month[1], of_roster))
        return {name: (where, *call) for where, calls in books for name, call in calls.items()}

    def formula(self, name: str) -> None:
        """Calculate a formula in a cell."""
        book, call, wanted = self._formulas[name]
        expect(f"={call}", self._session.calculate(book, f"={call}"), wanted)


def steps(session: Session) -> Iterator[Step]:
    """Yield a step for each declared button and formula. One that the walk does not know raises."""
    walk, order = Walk(session), list(vars(Walk))
    yield Step("VBA", walk.macros)
    for button in sorted(EVERY_BUTTON, key=lambda button: order.index(button.name)):
        yield Step(f"{button.label.en} ({button.tag})", partial(getattr(walk, button.name), button))
    for name, formula in FORMULAS.items():
        if formula.stored or sys.platform != "darwin":
            yield Step(f"={name}", partial(walk.formula, name))
