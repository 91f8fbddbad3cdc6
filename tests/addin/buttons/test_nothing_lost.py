"""No button loses part of a workbook."""

import random

import pytest

from tests.full_workbook import full_workbook, state_of

BUTTONS = ("optimize", "repair", "check_plan", "what_if", "build_roster", "check_roster", "import_schedule")


@pytest.mark.long
def test_a_workbook_full_of_state_comes_whole_through_every_button_in_any_order(desk, seeds):
    path = full_workbook(desk.folder)
    state = state_of(path)
    (legs := desk.folder / "legs.csv").write_text(
        "Flight,From,To,Dep,Arr,Memo\n0012,BOG,MZL,06:00,07:00,gate 4\n13,MZL,BOG,07:30,08:30,"
    )
    for seed in seeds(1):
        book, order = desk.open(path), random.Random(seed).sample(BUTTONS, len(BUTTONS))
        for step, button in enumerate(order):
            book.press(button, legs if button == "import_schedule" else "")
            book = desk.newest
            assert state_of(book.save(f"{seed} {step}.xlsx")) == state, f"seed {seed}: {order[: step + 1]}"
