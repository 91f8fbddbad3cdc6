"""Find every message of the package."""

import ast
import dataclasses
import importlib
import re
from collections.abc import Mapping
from enum import EnumMeta
from functools import cache
from pathlib import Path
from string import Formatter

import acpp_xl
from acpp_xl.model.text import Text

PACKAGE = Path(acpp_xl.__file__).parent


def _held_by(thing, seen):
    if id(thing) in seen:
        return
    seen[id(thing)] = thing
    if isinstance(thing, Text):
        yield thing
    elif isinstance(thing, EnumMeta):
        yield from _held_by([member.value for member in thing], seen)
    elif isinstance(thing, Mapping):
        yield from _held_by(list(thing.values()), seen)
    elif isinstance(thing, list | tuple):
        for each in thing:
            yield from _held_by(each, seen)
    elif dataclasses.is_dataclass(thing) and not isinstance(thing, type):
        yield from _held_by([getattr(thing, field.name, None) for field in dataclasses.fields(thing)], seen)


@cache
def messages():
    """Return each Text that is written out in the source, or that a module's declarations make."""
    found, seen = set(), {}
    for path in PACKAGE.rglob("*.py"):
        source = path.read_text("utf-8")
        if not re.search(r"\b(Text|rule|input_column)\(", source):
            continue
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Text":
                halves = [each.value for each in node.args if isinstance(each, ast.Constant)]
                found.update([Text(*halves)] if len(halves) == 2 else [])
        name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
        found.update(_held_by(list(vars(importlib.import_module(name)).values()), seen))
    return sorted(found, key=str)


def fields_of(half):
    """Return the names of the fields in one language of a message."""
    return {name for _, name, _, _ in Formatter().parse(half) if name is not None}


def prose_of(half):
    """Return a message's words, without its fields and without what is typed in a terminal or a rule file."""
    half = re.sub(r"\{\w+:([^{}|]*)\|([^{}]*)\}", r"\1 \2", half)
    typed = r"acpp-xl( [a-z]+\b(?<! [a-z]\b))?|--[\w-]+|\"?[\w.{}]+ ?= ?\S+|\(\w+(, \w+)*\)|\{[^{}]*\}"
    return re.sub(typed, " ", half)
