"""Every sheet of a plan, a repair and a study, with each optional part, in both languages."""

import datetime as dt
from dataclasses import replace

import pytest

import acpp_xl
from acpp_xl import reports
from acpp_xl.reports.layout.printing import print_setup
from acpp_xl.reports.pairing.methods_sheet import methods_sheet
from acpp_xl.reports.pairing.replay_sheet import replay_sheet
from acpp_xl.reports.pairing.what_if import what_if_sheet
from acpp_xl.reports.registry import RESULT_SHEETS
from tests.builders import schedule_of
from tests.reports.layout.cut_lines import cut_lines
from tests.reports.pairing.test_delays_and_pay import LEGS
from tests.reports.pairing.test_operations import march
from tests.reports.plans import plan_of, shuttle
from tests.reports.test_template import everything
from tests.test_replay import RULES, flown, written


def every_sheet(language, folder):
    pay = {"change_buffer": 15, "duty_guarantee": 240, "language": language}
    old = acpp_xl.solve(march(cost_credit_hour=80, **pay))
    first, second, *others = old.schedule.entries
    later = replace(first, dep=first.dep + 30, arr=first.arr + 30)
    edited = replace(old.schedule, entries=(later, replace(second, date=dt.date(2026, 3, 6)), *others))
    plans = [
        acpp_xl.solve(schedule_of(*LEGS, "9 LET ADZ 10:00 12:00", regulation="colombia-b", deadheads=True, **pay)),
        acpp_xl.repair(edited, old),
        acpp_xl.solve(everything(language)),
        plan_of(shuttle("AAAB", language=language), status="no_plan"),
    ]
    delays = written(folder / "delays.csv", flown("2026-03-16", {"2": "07:40,08:30"}))
    return [
        *(sheet for plan in plans for sheet in reports.result_sheets(plan)),
        replay_sheet(acpp_xl.replay(delays, language=language, **RULES)),
        what_if_sheet(acpp_xl.what_if(march(language=language))),
        methods_sheet(acpp_xl.compare(shuttle(language=language))),
    ]


@pytest.mark.parametrize("language", ["en", "es"])
def test_no_line_is_cut_off_and_all_that_is_printed_fits_across_one_page(language, tmp_path):
    sheets = every_sheet(language, tmp_path)
    assert len({sheet.key for sheet in sheets}) == 13
    assert [cut for sheet in sheets for cut in cut_lines(sheet)] == []
    printed = (sheet for sheet in sheets if not RESULT_SHEETS[sheet.key].look_up)
    assert [sheet.name for sheet in printed if print_setup(replace(sheet, frozen=(0, 1))).title_columns] == []
