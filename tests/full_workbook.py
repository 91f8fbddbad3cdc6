"""A workbook with every kind of state in it, and what a job must leave of that state."""

import datetime as dt
from dataclasses import replace

import openpyxl

import acpp_xl
from acpp_xl.model.repair.storing import store_plan
from acpp_xl.model.roster.snapshot import store_roster
from acpp_xl.reading.roster.earlier_rosters import for_roster
from acpp_xl.storage import PUBLISHED_PLAN
from tests.rosters import CAPTAINS, MONDAY, leave, small_week

OWN_CELLS = {"Legs": "gate 4", "Airports": "call the hotel", "Crew": "555 0100", "Activities": "asked in May"}


def full_workbook(folder):
    """A published plan and roster, last week's history, own columns, and a pin and a sick day typed in the grid."""
    last_week = acpp_xl.roster(small_week(), first_day=MONDAY - dt.timedelta(7), last_day=MONDAY - dt.timedelta(1))
    schedule = small_week(leave("Dan", 0, 1))
    roster = acpp_xl.roster(schedule, after=last_week)
    published = PUBLISHED_PLAN.pack(store_plan(acpp_xl.solve(schedule)))
    known = replace(roster.schedule, published=published).with_roster(published=store_roster(roster))
    path = acpp_xl.write(replace(roster, schedule=known), folder / "full.xlsx")

    workbook = openpyxl.load_workbook(path)
    workbook["Airports"]["A2"] = "MZL"
    for name, text in OWN_CELLS.items():
        sheet = workbook[name]
        column = sheet.max_column + 2
        sheet.cell(1, column, "Memo"), sheet.cell(2, column, text)
    rows = [row for row in workbook["Roster"].iter_rows() if row[0].value in CAPTAINS]
    next(row[3] for row in rows if row[3].value is None).value = "SICK"
    next(row[5] for row in rows if row[5].value).value += "*"
    workbook.save(path)
    return path


def state_of(path):
    """All of a workbook that no job may change, read as a later job would read it."""
    schedule = for_roster(acpp_xl.read(path))
    workbook, roster = openpyxl.load_workbook(path), schedule.roster
    return {
        "legs": [str(leg) for leg in schedule.legs],
        "rules": (schedule.rules, roster.rules),
        "people": roster.people,
        "activities": set(roster.activities),
        "pins": [entry.identity for entry in roster.grid.entries if entry.pinned],
        "published plan": PUBLISHED_PLAN.recall(schedule),
        "published roster": roster.published,
        "history": roster.history,
        "own cells": {name for name, text in OWN_CELLS.items() if any(text in row for row in workbook[name].values)},
    }


def smallest_points(path):
    """Each visible sheet's smallest font times its print scale. A sheet that is fitted to its pages has no floor."""
    points = {}
    for sheet in openpyxl.load_workbook(path):
        sizes = [cell.font.sz for row in sheet.iter_rows() for cell in row if cell.value is not None]
        fitted = sheet.sheet_properties.pageSetUpPr and sheet.sheet_properties.pageSetUpPr.fitToPage
        if sheet.sheet_state == "visible":
            points[sheet.title] = 0 if fitted else min(sizes) * sheet.page_setup.scale / 100
    return points
