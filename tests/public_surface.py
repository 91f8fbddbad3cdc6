"""What programs and workbooks can rely on, read from the running version through its public doors alone.

`python -m tests.public_surface` prints it as TOML, to be kept in tests/releases/ when a version is released.
"""

import inspect
import json
import re
import tempfile
from pathlib import Path

import click
import openpyxl
import pandas as pd
from pyopenvba import ExcelFile

import acpp_xl
from acpp_xl.cli import cli

FRAMES = ("summary", "pairings", "uncovered", "hotels", "problems")
# Flight 3 cannot be covered, and crew B breaks a rule, so that results have every optional part.
LEGS = pd.DataFrame(
    [
        ("1", "1234567", "BOG", "CTG", "08:00", "09:00", "A"),
        ("2", "1234567", "CTG", "BOG", "10:00", "11:00", "A"),
        ("3", "1234567", "MDE", "CLO", "12:00", "13:00", "B"),
    ],
    columns=["Flight", "Days", "From", "To", "Dep", "Arr", "Manual crew"],
)
NIGHT_STOP = pd.DataFrame(
    [("4", "1234567", "BOG", "NVA", "20:00", "21:00", "C"), ("5", "1234567", "NVA", "BOG", "09:00", "10:00", "C")],
    columns=LEGS.columns,
)


def python_surface():
    surface = {"positions": {}, "keywords": {}, "required": {}, "attributes": {"acpp_xl": sorted(acpp_xl.__all__)}}
    for name in acpp_xl.__all__:
        thing = getattr(acpp_xl, name)
        parameters = inspect.signature(thing).parameters.values()
        surface["positions"][name] = [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
        surface["keywords"][name] = [
            "**" if p.kind is p.VAR_KEYWORD else p.name for p in parameters if p.kind in (p.KEYWORD_ONLY, p.VAR_KEYWORD)
        ]
        surface["required"][name] = [p.name for p in parameters if p.default is p.empty and p.kind is not p.VAR_KEYWORD]
        if inspect.isclass(thing):
            members = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())} - set(dir(Exception))
            surface["attributes"][name] = sorted(member for member in members if not member.startswith("_"))
    return surface


def command_flags():
    commands = {"acpp-xl": cli, **cli.commands}
    return {
        name: [flag for option in command.params if isinstance(option, click.Option) for flag in option.opts]
        for name, command in commands.items()
    }


def formulas():
    """Each worksheet function of the built add-in, with its arguments and those that are required."""
    (path,) = Path(acpp_xl.__file__).parent.rglob("*.xlam")
    with ExcelFile(path) as addin:
        code = "\n".join(addin.get_module(name) for name in addin.module_names())
    for name, declared in re.findall(r"^Public Function (ACPP_\w+)\(([^)]*)\)", code, re.MULTILINE):
        arguments = re.findall(r"(Optional )?(?:ByVal )?(\w+) As \w+", declared)
        yield name, [name for _, name in arguments], [name for optional, name in arguments if not optional]


def add_json_keys(value, path, keys):
    if isinstance(value, list):
        for item in value:
            add_json_keys(item, path, keys)
    elif isinstance(value, dict):
        keys[path] = sorted({*keys.get(path, ()), *value})
        for key, inner in value.items():
            add_json_keys(inner, f"{path}.{key}", keys)


def result_surface(folder):
    plans = {
        "same_day": acpp_xl.solve(LEGS, bases="BOG"),
        "overnights": acpp_xl.solve(pd.concat([LEGS, NIGHT_STOP]), bases="BOG", max_days=2, language="es"),
    }
    surface = {"json": {}, "frames": {}, "sheets": {}, "named_cells": {}}
    for name, plan in plans.items():
        add_json_keys(acpp_xl.to_json(plan), name, surface["json"])
        book = openpyxl.load_workbook(acpp_xl.write(plan, folder / f"{name}.xlsx"))
        surface["sheets"][name] = book.sheetnames
        surface["named_cells"][name] = sorted(cell for cell in book.defined_names if not cell.startswith("_"))
    for frame in FRAMES:
        surface["frames"][frame] = list(getattr(acpp_xl, f"{frame}_frame")(plans["same_day"]).columns)
    return surface


def public_surface():
    """Sections, each of which maps an owner (a function, class, command, formula or result) to its names."""
    with tempfile.TemporaryDirectory() as folder:
        surface = {**python_surface(), "flags": command_flags(), **result_surface(Path(folder))}
    for name, arguments, required in formulas():
        surface["positions"][name], surface["required"][name] = arguments, required
    return surface


if __name__ == "__main__":
    for section, owners in public_surface().items():
        print(f"\n[{section}]")
        for owner, names in owners.items():
            print(json.dumps(owner), "=", json.dumps(names))
